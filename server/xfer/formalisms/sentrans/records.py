"""Reads one ANA record into items."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from xfer.formalisms.sentrans.items import Item, Morpheme, Reading

_PER_READING = ("a", "d", "cat", "p", "u", "fd")
_KNOWN = frozenset((*_PER_READING, "w", "f", "c", "n"))
_COUNTED = re.compile(r"%([0-9]{1,9})%")


class BadRecord(Exception):
    """The argument says what is wrong with the `\\a` field."""


class Punctuation:
    """Cuts the material around a word at the marks of a rule file."""

    def __init__(self, marks: Mapping[str, Sequence[str]]) -> None:
        self._closing = tuple(marks["sentpunc"])
        self._opening = sorted(marks["bpunc"], key=len, reverse=True)
        every = sorted({*marks["sentpunc"], *marks["punc"]}, key=len, reverse=True)
        self._mark = re.compile(f"({'|'.join(map(re.escape, every)) or '(?!)'})")

    def before(self, text: str) -> list[Item]:
        pieces, end = [], len(text)
        while mark := next((mark for mark in self._opening if text.endswith(mark, 0, end)), None):
            pieces.append(mark)
            end -= len(mark)
        return [Item("f", piece, [], {}) for piece in (text[:end], *reversed(pieces)) if piece]

    def after(self, text: str) -> tuple[list[Item], bool]:
        """The items, and whether they end the sentence."""
        pieces = self._mark.split(text)
        is_last = any(mark.startswith(self._closing) for mark in pieces[1::2])
        return [Item("n", piece, [], {}) for piece in pieces if piece], is_last


def fields(record: str) -> tuple[dict[str, str], list[str]]:
    """The fields of a record without its first backslash, and the markers of those that ANA does not have."""
    found, unknown = {}, []
    for field in record.split("\n\\"):
        field = field.rstrip("\n")
        marker, space, value = field.partition(" ")
        if marker not in _KNOWN:
            if (marker := field.partition("\n")[0].partition(" ")[0]) not in _KNOWN:
                unknown.append(marker)
        elif "\n" not in value:
            if space:
                found[marker] = value
        else:
            first, *rest = value.split("\n")
            if marker in ("f", "n"):
                found[marker] = "\n".join([first, *filter(None, rest)])
            else:
                found[marker] = " ".join([first, *filter(None, (line.strip(" \t") for line in rest))])
    return found, unknown


def word(found: Mapping[str, str], root_categories: bool) -> Item:
    counted = _COUNTED.match(found["a"])
    count = int(counted[1]) if counted else 1
    if counted:
        analyses = found["a"][counted.end() :].rstrip(" \t").removesuffix("%").split("%")
        if count and len(analyses) != count:
            raise BadRecord(f"the analysis announces {count} readings, and has {len(analyses)}")
        analyses = analyses if count else ["%".join(analyses)]
    else:
        analyses = [found["a"]]
    values = {name: _values(found[name], len(analyses)) for name in _PER_READING[1:] if name in found}
    readings = []
    for place, analysis in enumerate(analyses):
        morphemes = _morphemes(analysis) if count else [Morpheme("p", analysis)] * bool(analysis)
        if "cat" in values and not root_categories:
            category, _, slots = values["cat"][place].partition(" ")
            if slots := slots.lstrip(" \t"):
                names = slots.split("=")
                names += names[-1:] * len(morphemes)
                morphemes = [
                    each if each.kind in "rc" else Morpheme(each.kind, each.name, name)
                    for each, name in zip(morphemes, names, strict=False)
                ]
            reading = Reading(place, category, morphemes)
        else:
            reading = Reading(place, next((m.category for m in morphemes if m.kind == "r"), None), morphemes)
        if "p" in values:
            for index, text in enumerate(values["p"][place].split("=")[: len(morphemes)]):
                if text:
                    morphemes[index] = Morpheme(*morphemes[index][:3], tuple(filter(None, text.split(" "))))
        readings.append(reading)
    if "w" in found:
        values["w"] = [found["w"]]
    return Item("w" if count else "x", f"\\c {found['c']}\n" if "c" in found else "", readings, values)


def _values(text: str, count: int) -> list[str]:
    if counted := _COUNTED.match(text):
        return (text[counted.end() :].split("%") + [""] * count)[:count]
    return [text] * count


def _morphemes(analysis: str) -> list[Morpheme]:
    morphemes: list[Morpheme] = []
    tokens = iter(filter(None, analysis.split(" ")))
    last_root = -1
    for token in tokens:
        if token != "<":
            morphemes.append(Morpheme("p", token))
            continue
        while (category := next(tokens, None)) != ">":
            if category is None or (name := next(tokens, None)) is None:
                raise BadRecord("a root is written as < Category name >, with spaces")
            kind = "c" if morphemes and last_root == len(morphemes) - 1 else "r"
            last_root = len(morphemes)
            morphemes.append(Morpheme(kind, name, category))
    if last_root >= 0:
        morphemes[last_root + 1 :] = [Morpheme("s", each.name) for each in morphemes[last_root + 1 :]]
    return morphemes
