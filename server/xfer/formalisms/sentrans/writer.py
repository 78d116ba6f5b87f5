"""Writes a sentence as ANA records."""

from __future__ import annotations

from collections.abc import Iterable

from xfer.formalisms.sentrans.items import CATEGORIES, MORPHEME_CATEGORIES, ROOT, Item, Reading
from xfer.formalisms.sentrans.records import values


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
    first = readings[0]
    count = 0 if word.kind == "x" else len(readings)
    if count == 1:
        head = f"\\a {first.analysis or _analysis(first)}\n"
    else:
        head = _line("a", count, [each.analysis or _analysis(each) for each in readings])
    head = head.replace(ROOT, word.root)
    if "d" in given:
        text = given["d"]
        head += f"\\d {text}\n" if count == 1 and "%" not in text else _kept("d", count, word)
    if root_categories and "cat" in given and first.category is not None:
        head += _kept("cat", count, word)
    elif style & CATEGORIES and first.category is not None:
        head += _line("cat", count, [_category(each, style) for each in readings])
    if "p" in given:
        head += _line("p", count, ["=".join([m[3] for m in each.morphemes]) for each in readings])
    if "u" in given:
        head += _kept("u", count, word)
    if "fd" in given:
        head += _kept("fd", count, word)
    return f"{head}\\w {given['w']}\n" if "w" in given else head


def _line(marker: str, count: int, texts: list[str]) -> str:
    return f"\\{marker} {texts[0]}\n" if count == 1 else f"\\{marker} %{count}%{'%'.join(texts)}%\n"


def _kept(marker: str, count: int, word: Item) -> str:
    """A field that rules do not change, with the values of the readings that are left."""
    text = word.fields[marker]
    if count == 1 and ("%" not in text or word.readings[0].place is None):
        return f"\\{marker} {text}\n"
    places = [each.place or 0 for each in word.readings]
    every = values(text, max(places) + 1)
    return _line(marker, count, [every[place] for place in places])


def _category(reading: Reading, style: int) -> str:
    slots = " " + "=".join([each[2] for each in reading.morphemes]) if style & MORPHEME_CATEGORIES else ""
    return (reading.category or "") + slots


def _analysis(reading: Reading) -> str:
    tokens, is_open = [], False
    for kind, name, category, _ in reading.morphemes:
        if (kind in "rc") != is_open:
            tokens.append(">" if is_open else "<")
            is_open = not is_open
        tokens.append(f"{category} {name}" if is_open else name)
    reading.analysis = " ".join(tokens) + (" >" if is_open else "")
    return reading.analysis
