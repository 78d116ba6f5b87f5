"""Reads one ANA record into items."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from xfer.formalisms.sentrans.items import Item, Morpheme, Reading

_KNOWN = frozenset(("a", "d", "cat", "p", "u", "fd", "w", "f", "c", "n"))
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
        marker, space, value = field.rstrip("\n").partition(" ")
        if marker not in _KNOWN:
            if (marker := marker.partition("\n")[0]) not in _KNOWN:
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


def readings(
    text: str, categories: str | None, properties: str | None, root_categories: bool
) -> tuple[str, list[Reading]]:
    """The kind and the readings of a word with these `\\a`, `\\cat` and `\\p` fields."""
    count, analyses = 1, [text]
    if "%" in text and (counted := _COUNTED.match(text)):
        count = int(counted[1])
        analyses = text[counted.end() :].rstrip(" \t").removesuffix("%").split("%")
        if count and len(analyses) != count:
            raise BadRecord(f"the analysis announces {count} readings, and has {len(analyses)}")
        analyses = analyses if count else ["%".join(analyses)]
    found = []
    own_categories = values(categories or "", len(analyses))
    own_properties = values(properties, len(analyses)) if properties else None
    for place, analysis in enumerate(analyses):
        category, morphemes = (
            _morphemes(analysis) if count else (None, [("p", analysis, "", "")] * bool(analysis))
        )
        if categories is not None and not root_categories:
            category, _, slots = own_categories[place].partition(" ")
            if slots := slots.lstrip(" \t"):
                names = slots.split("=")
                names += names[-1:] * len(morphemes)
                morphemes = [
                    each if each[0] in "rc" else (each[0], each[1], name, "")
                    for each, name in zip(morphemes, names, strict=False)
                ]
        if own_properties:
            for index, listed in enumerate(own_properties[place].split("=")[: len(morphemes)]):
                if listed:
                    morphemes[index] = (*morphemes[index][:3], " ".join(filter(None, listed.split(" "))))
        found.append(Reading(place, category, morphemes))
    return "w" if count else "x", found


def values(text: str, count: int) -> list[str]:
    """A field's value for each of the first `count` readings."""
    if "%" in text and (counted := _COUNTED.match(text)):
        return (text[counted.end() :].split("%") + [""] * count)[:count]
    return [text] * count


def _morphemes(analysis: str) -> tuple[str | None, list[Morpheme]]:
    """The category of the first root, and the morphemes."""
    morphemes: list[Morpheme] = []
    affixes, first = [], None
    tokens = filter(None, analysis.split(" "))
    for token in tokens:
        if token != "<":
            affixes.append(token)
            continue
        while (category := next(tokens, None)) != ">":
            if category is None or (name := next(tokens, None)) is None:
                raise BadRecord("a root is written as < Category name >, with spaces")
            kind = "c" if first and not affixes else "r"
            if affixes:
                morphemes += [("p", each, "", "") for each in affixes]
                affixes = []
            morphemes.append((kind, name, category, ""))
            first = first or category
    kind = "s" if first else "p"
    for each in affixes:
        morphemes.append((kind, each, "", ""))
    return first, morphemes
