"""Excerpts of sentences that are rows of words, each with its own alternatives.

Text repeats its words, so whatever is worked out for a word is kept under its spelling.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from operator import or_
from typing import NamedTuple, TypeAlias

from xfer.formats.edits import Edit, Property, edits, take_blanks, take_order
from xfer.formats.visible import Change, Excerpt, Predicate, View
from xfer.terms import Term
from xfer.terms.prolog import to_prolog

REMEMBERED = 8192
MOST_ALTERNATIVES = 100
# Stands for the number of a word. Prolog text has no null character of its own.
_NUMBER = "\0"

_Arrange: TypeAlias = Callable[[dict[int, str], dict[int, str]], str | None]
"""Makes a sentence of its words' spellings, in order, and of its new blanks, each by word number."""


class Word(NamedTuple):
    """What all of a word's alternatives have, and what each has besides."""

    common: Sequence[Property]
    alternatives: Sequence[Sequence[Property]] = ()

    @classmethod
    def of(cls, frame: Sequence[Property], alternatives: Sequence[Sequence[Property]]) -> Word:
        if len(alternatives) == 1:
            return cls([*frame, *alternatives[0]])
        common = [each for each in alternatives[0] if all(each in other for other in alternatives[1:])]
        return cls([*frame, *common], [[each for each in own if each not in common] for own in alternatives])


class _Shown(NamedTuple):
    """What is handed over of a word. `needs` has a bit for each need that it meets."""

    needs: int
    facts: str
    choice: str
    readings: int
    hidden_readings: int
    size: int


class Skimmer(ABC):
    name: str
    of_words: Collection[Predicate]
    """The predicates that `word` gives."""
    of_sentences: Collection[Predicate] = (("position", 2), ("next", 2))
    """Those that the reader adds."""
    varying: Collection[Predicate]
    """Those that may differ between a word's alternatives."""

    def __init__(self, view: View) -> None:
        self.view = view
        self.triggers = [
            [need for need in needs if need.predicate in self.of_words and need.position != 1]
            for needs in view.triggers_among({*self.of_words, *self.of_sentences})
        ]
        self._needs: dict[str, dict[int, dict[Term, int]]] = {}
        """The bits of the needs that a predicate meets, by a place and its value. Place 0 has the name."""
        self._masks, bit = [], 1
        for needs in self.triggers:
            self._masks.append((bit << len(needs)) - bit)
            for need in needs:
                bits = self._needs.setdefault(name := need.predicate[0], {})
                own = bits.setdefault(max(need.position - 1, 0), {})
                for value in need.values if need.position else [name]:
                    own[value] = own.get(value, 0) | bit
                bit <<= 1
        self._visible = {
            name: [(place, values) for place, values in enumerate(arguments) if place and values is not None]
            for name, arity in (*self.of_words, *self.of_sentences)
            if (arguments := view.arguments(name, arity)) is not None
        }
        self._word = lru_cache(REMEMBERED)(self.word)
        self._shown = lru_cache(REMEMBERED)(self._show)
        self._edited = lru_cache(REMEMBERED)(self._edit)

    @abstractmethod
    def __call__(self, text: str) -> Excerpt | None: ...

    @abstractmethod
    def word(self, spelling: str) -> Word | None:
        """None if reading or writing it has anything to report, or would change it."""

    @abstractmethod
    def respelt(self, spelling: str, alternatives: list[list[Property]]) -> str | None:
        """A word that now has these alternatives, in no certain order. None leaves it to the writer."""

    def sees(self, name: str) -> bool:
        return name in self._visible

    def excerpt(
        self,
        text: str,
        spellings: Sequence[str],
        join: Callable[[list[str]], str],
        more: Iterable[Term] = (),
        arrange: _Arrange | None = None,
    ) -> Excerpt | None:
        """`join` makes the sentence of its words' spellings, and `more` are its other facts.

        Without `arrange`, it is handed over whole if its words come, go or move.
        """
        shown = list(filter(None, map(self._shown, spellings)))
        if not shown or len(shown) < len(spellings):
            return None
        needs, facts, choices, readings, hidden, sizes = zip(*shown, strict=True)
        met, size = reduce(or_, needs), sum(sizes)
        if all(met & mask != mask for mask in self._masks):
            return Excerpt(text, size, math.prod(readings))
        if self.view.patterns is None:
            return None
        numbers = list(map(str, range(1, len(shown) + 1)))
        listed = [each.replace(_NUMBER, number) for each, number in zip(facts, numbers, strict=True) if each]
        if self.sees("next") and len(shown) > 1:
            listed.append(_neighbours(len(shown)))
        listed += [f"{_spelt(fact)}-1" for fact in more]
        declared = {n: each.replace(_NUMBER, n) for each, n in zip(choices, numbers, strict=True) if each}
        return _Row(
            text,
            size,
            math.prod(hidden),
            ",".join(listed),
            ",".join(declared.values()),
            len(shown),
            skimmer=self,
            spellings=spellings,
            join=join,
            arrange=arrange,
            ambiguous=declared,
        )

    def _show(self, spelling: str) -> _Shown | None:
        """If one of the facts that tell the alternatives apart is visible, they are all handed over."""
        if (word := self._word(spelling)) is None or len(word.alternatives) > MOST_ALTERNATIVES:
            return None
        varying = [each for own in word.alternatives for each in own]
        needs = 0
        for each in (*word.common, *varying):
            if bits := self._needs.get(each[0]):
                for place, own in bits.items():
                    needs |= own.get(each[place], 0)
        facts = [f"{_fact(each)}-1" for each in word.common if self._is_visible(each)]
        if self.sees("position"):
            facts.append(f"position(var({_NUMBER}),{_NUMBER})-1")
        count = len(word.alternatives) or 1
        size = len(word.common) + len(varying) + len(self.of_sentences)
        if not varying or not any(map(self._is_visible, varying)):
            return _Shown(needs, ",".join(facts), "", count, count, size)
        names = [f"'W{_NUMBER}_{number}'" for number in range(1, len(word.alternatives) + 1)]
        facts += [
            f"{_fact(each)}-{name}"
            for name, own in zip(names, word.alternatives, strict=True)
            for each in own
        ]
        return _Shown(needs, ",".join(facts), f"choice([{','.join(names)}],1)", count, 1, size)

    def _is_visible(self, fact: Property) -> bool:
        if (tests := self._visible.get(fact[0])) is None:
            return False
        return not tests or all(fact[place] in values for place, values in tests)

    def patched(self, row: _Row, change: Change) -> str | None:
        blanks = take_blanks(change) if row.arrange else {}
        order = take_order(change, len(row.spellings), self.varying) if row.arrange else None
        ambiguous = row.ambiguous if order is None else [n for n in row.ambiguous if int(n) in order]
        if (found := edits(change, self.name, self.of_words, self.varying, ambiguous)) is None:
            return None
        old = dict(enumerate(row.spellings, 1))
        words = old if order is None else {number: old.get(number, "") for number in order}
        if not words.keys() <= old.keys() | found.keys():
            return None
        for number, edit in found.items():
            if number not in words or not (new := self._edited(old.get(number), edit)):
                return None
            words[number] = new
        if row.arrange and (blanks or order is not None):
            return row.arrange(words, blanks)
        return row.join(list(words.values()))

    def _edit(self, spelling: str | None, edit: Edit) -> str | None:
        """A new word has no spelling yet."""
        if spelling is None:
            return self.respelt("", [[*edit.new, *own] for own in edit.alternatives])
        word, shown = self._word(spelling), self._shown(spelling)
        assert word and shown
        is_same = {*map(frozenset, edit.alternatives)} == {*map(frozenset, word.alternatives)}
        if is_same and not (edit.gone or edit.new):
            return spelling
        alternatives: Sequence[Sequence[Property]] = edit.alternatives
        if shown.hidden_readings > 1:
            if len(alternatives) > 1:
                return None
            alternatives = word.alternatives
        common = [each for each in word.common if each not in edit.gone]
        return self.respelt(spelling, [[*common, *edit.new, *own] for own in alternatives])


@dataclass(slots=True, kw_only=True)
class _Row(Excerpt):
    skimmer: Skimmer
    spellings: Sequence[str]
    join: Callable[[list[str]], str]
    arrange: _Arrange | None
    ambiguous: Collection[str]
    """The numbers of the words whose choices are handed over."""

    def patched(self, change: Change) -> str | None:
        return self.skimmer.patched(self, change)


_spelt = lru_cache(1024)(to_prolog)


@lru_cache(REMEMBERED)
def _fact(fact: Property) -> str:
    return f"{fact[0]}(var({_NUMBER}),{','.join(map(to_prolog, fact[1:]))})"


@lru_cache(128)
def _neighbours(count: int) -> str:
    return ",".join([f"next(var({number}),var({number + 1}))-1" for number in range(1, count)])
