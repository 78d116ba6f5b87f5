"""Sentences on their way to `prolog/sentrans/encoding.pl` and back. That file describes the texts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from xfer.formalisms.sentrans import records
from xfer.formalisms.sentrans.items import (
    AMBIGUOUS,
    CATEGORIES,
    MORPHEME_CATEGORIES,
    NOT_A_WORD,
    Item,
    Morpheme,
    Reading,
)
from xfer.terms.prolog import to_prolog

BOUNDARY = "b([])"

SENTENCE, ITEM, _READING, _PART = "\r0", "\r1", "\r2", "\r3"
"""The separators of a reply. No text has a carriage return, since reading makes each a line break."""

_LINE_BREAK = Item("n", "\\n", [], {})
_remembered = lru_cache(maxsize=8192)

atom = _remembered(to_prolog)


class Sentence(NamedTuple):
    items: list[Item]
    term: str
    analyses: list[str]
    """The term of each word's analysis."""
    style: int


class Encoder:
    """Makes masks and terms for one rule set. Analyses and morphemes recur, so both are cached."""

    def __init__(self, bits: Mapping[str, int], root_categories: bool) -> None:
        self._bits, self._root_categories = bits.get, root_categories
        self.word = _remembered(self._word)
        self._morpheme = _remembered(self._new_morpheme)

    def material(self, item: Item, name: str) -> tuple[int, str]:
        mask = NOT_A_WORD | self._bits("r" + item.text, 0)
        return mask, f"t({mask},{item.kind},{to_prolog(item.text)},{name},[])"

    def _word(
        self, analysis: str, categories: str | None, properties: str | None
    ) -> tuple[str, list[Reading], int, int, str]:
        """The kind, the readings, the mask, the style, and the term of the analysis."""
        kind, readings = records.readings(analysis, categories, properties, self._root_categories)
        mask = AMBIGUOUS if len(readings) > 1 else 0
        terms = []
        for reading in readings:
            mask |= self._bits(f"k{reading.category}", 0)
            parts = []
            for bits, term in map(self._morpheme, reading.morphemes):
                mask |= bits
                parts.append(term)
            terms.append(f"r({reading.place},{atom(reading.category or '')},[{','.join(parts)}])")
        style = 0
        if categories is not None:
            has_more = not self._root_categories and " " in "".join(records.values(categories, len(readings)))
            style = CATEGORIES | (MORPHEME_CATEGORIES if has_more else 0)
        return kind, readings, mask, style, f"a({mask},{kind},[{','.join(terms)}])"

    def _new_morpheme(self, morpheme: Morpheme) -> tuple[int, str]:
        kind, name, category, properties = morpheme
        mask, listed = self._bits(kind + name, 0) | self._bits("k" + category, 0), ""
        if properties:
            for each in properties.split(" "):
                mask |= self._bits("h" + each, 0)
            listed = ",".join(map(atom, properties.split(" ")))
        return mask, f"m({kind},{to_prolog(name)},{atom(category)},[{listed}])"


def request(sentences: Sequence[Sentence]) -> str:
    """Reading terms is slow in Prolog, so each analysis is sent once."""
    analyses = [each for sentence in sentences for each in sentence.analyses]
    places = {each: str(place) for place, each in enumerate(dict.fromkeys(analyses), 1)}
    uses = ",".join(map(places.__getitem__, analyses))
    return f"text(analyses({','.join(places)}),[{uses}],[{','.join([each.term for each in sentences])}])"


def with_blank(term: str, blank: str) -> str:
    """An item's term, with one more invisible item after it."""
    return f"{term[:-2]}{'' if term.endswith('[])') else ','}{blank}])"


def changed(text: str, items: Mapping[str, Item]) -> Item:
    """The item that rules have made or changed."""
    if text == "line_break":
        return _LINE_BREAK
    origin, name, rest = text.split(_PART, 2)
    kind, capital, readings = _content(rest)
    if kind in "fn":
        return Item(kind, readings[0].morphemes[0][1], [], {})
    if origin == "new":
        made = [Reading(None, each.category, each.morphemes) for each in readings]
        return Item(kind, capital, made, {"d": name, "u": name, "w": name})
    source = items[name]
    for each in source.readings:
        if each.category is None:
            readings = [Reading(r.place, None, r.morphemes) if r.place == each.place else r for r in readings]
    return Item(kind, capital, readings, source.fields, source.root)


@_remembered
def _content(text: str) -> tuple[str, str, list[Reading]]:
    """The kind, the capital and the readings."""
    head, *rest = text.split(_READING)
    kind, capital = head.split(_PART)
    readings = [
        Reading(int(next(parts)), next(parts), list(zip(parts, parts, parts, parts, strict=True)))
        for parts in (iter(each.split(_PART)) for each in rest)
    ]
    return kind, capital, readings
