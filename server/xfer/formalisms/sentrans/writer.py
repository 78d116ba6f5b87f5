"""Writes a sentence as ANA records."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from xfer.formalisms.sentrans.items import Item, Morpheme, Reading
from xfer.formalisms.sentrans.segmentation import CATEGORIES, MORPHEME_CATEGORIES
from xfer.terms.prolog import from_prolog

_LINE_BREAK = Item("n", "\\n", [], {})


def changed(term: str, items: Mapping[str, Item]) -> Item:
    """The item that rules have made or changed."""
    if term == "line_break":
        return _LINE_BREAK
    _, name, kind, capital, terms = from_prolog(term)
    readings = [
        Reading(int(place), category, [Morpheme(m[1], m[2], m[3], m[4].items) for m in morphemes.items])
        for _, place, category, morphemes in terms.items
    ]
    if kind in "fn":
        return Item(kind, readings[0].morphemes[0].name, [], {})
    if isinstance(name, tuple):
        return Item(kind, capital, readings, dict.fromkeys(("d", "u", "w"), [name[1]]))
    source = items[name]
    for index, reading in enumerate(readings):
        if source.readings[reading.place].category is None:
            readings[index] = reading._replace(category=None)
    return Item(kind, capital, readings, source.fields)


def write(items: Iterable[Item], style: int, root_categories: bool, output: list[str]) -> None:
    """Between two words, material up to the last `\\n` item goes with the first."""
    after = before = ""
    is_open = False
    for item in items:
        kind = item.kind
        if kind == "n" and is_open:
            after, before = after + before + item.text, ""
        elif kind in "nf":
            before += item.text
        else:
            if is_open:
                output.append(f"\\n {after}\n\n" if after else "\n")
            if item.style != style:
                item.head, item.style = _head(item, style, root_categories), style
            output.append(f"{item.head}\\f {before}\n{item.text}" if before else item.head + item.text)
            after = before = ""
            is_open = True
    if is_open:
        output.append(f"\\n {after}\n\n" if after else "\n")


def _head(word: Item, style: int, root_categories: bool) -> str:
    readings, given = word.readings, word.fields
    fields = {"a": [_analysis(each.morphemes) for each in readings]}
    for marker in ("d", "cat", "p", "u", "fd"):
        if marker == "cat" and not (root_categories and marker in given and readings[0].category is not None):
            if style & CATEGORIES and readings[0].category is not None:
                fields[marker] = [_category(each, style) for each in readings]
        elif marker == "p" and marker in given:
            fields[marker] = ["=".join([" ".join(m.properties) for m in each.morphemes]) for each in readings]
        elif marker in given:
            fields[marker] = [given[marker][each.place] for each in readings]
    count = 0 if word.kind == "x" else len(readings)
    if count == 1:
        lines = [f"\\{marker} {values[0]}\n" for marker, values in fields.items()]
    else:
        lines = [f"\\{marker} %{count}%{'%'.join(values)}%\n" for marker, values in fields.items()]
    return "".join(lines) + (f"\\w {given['w'][0]}\n" if "w" in given else "")


def _category(reading: Reading, style: int) -> str:
    slots = (
        " " + "=".join([each.category for each in reading.morphemes]) if style & MORPHEME_CATEGORIES else ""
    )
    return (reading.category or "") + slots


def _analysis(morphemes: list[Morpheme]) -> str:
    tokens, is_open = [], False
    for kind, name, category, _ in morphemes:
        if (kind in "rc") != is_open:
            tokens.append(">" if is_open else "<")
            is_open = not is_open
        tokens.append(f"{category} {name}" if is_open else name)
    return " ".join(tokens) + (" >" if is_open else "")
