"""What the formats of sentences share: words as nodes, their order, and their packed alternatives."""

from __future__ import annotations

import re
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from xfer.errors import RunError
from xfer.formats.base import Document, Format, Packed
from xfer.formats.readings import Readings, brief
from xfer.formats.visible import Excerpt, View
from xfer.jobs import Result
from xfer.limits import Limits
from xfer.terms import List, Term, functor
from xfer.terms.prolog import to_prolog

_NUMBER = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]+)?")


class WordFormat(Format):
    """A format of sentences. Rules get only the facts that they can see, and the text is patched."""

    name: str
    sentences_are_inputs = False
    """Whether `documents` cuts a file where `sentences` does."""

    @abstractmethod
    def text(self, readings: Readings, carried: object) -> str:
        """A whole sentence. `carried` is the document's, which may come from another format."""

    @abstractmethod
    def skimmer(self, view: View, limits: Limits) -> Callable[[str], Excerpt | None]:
        """What finds the visible part of a sentence. It gives None for one that `read` must look at."""

    def write(
        self, result: Result, document: Document, facts: Iterable[tuple[Term, Term]] | None = None
    ) -> None:
        """`facts` are as for `Readings`."""
        result.output = self.text(Readings(result, self.name, facts), document.carried)
        result.choices = result.facts = None


def node(number: int) -> Term:
    return ("var", str(number))


def feature_values(value: str) -> list[str]:
    """`Int,Rel` is two values. A comma with nothing beside it is text."""
    values = value.split(",")
    return values if all(values) else [value]


class Sentence(Packed):
    """Collects the facts of a sentence as terms."""

    def add(self, *fact: Term) -> None:
        self.fact(to_prolog(fact))

    def neighbours(self, words: Iterable[Term]) -> None:
        """`next` facts are for rules to match. No writer reads them."""
        for pair in pairwise(words):
            self.add("next", *pair)

    def one_of(self, label: str, alternatives: Sequence[Sequence[Term]]) -> None:
        """Each alternative is some facts. Those that all have stay outside the choice `label`."""
        common = [fact for fact in alternatives[0] if all(fact in other for other in alternatives[1:])]
        for fact in common:
            self.fact(to_prolog(fact))
        if len(alternatives) > 1:
            names = [f"{label}_{number}" for number in range(1, len(alternatives) + 1)]
            self.choice(names, "1")
            for name, facts in zip(names, alternatives, strict=True):
                for fact in facts:
                    if fact not in common:
                        self.fact(to_prolog(fact), self.context(name))


def in_order(positions: dict[Term, Term]) -> list[Term]:
    """Words by their positions. A position is a number or a list of them, so `[7,-1]` < `7` < `[7,1]`."""
    keys = {word: _numbers(position, word) for word, position in positions.items()}
    longest = max(map(len, keys.values()), default=0)
    keys = {word: key + [0.0] * (longest - len(key)) for word, key in keys.items()}
    words = sorted(keys, key=keys.__getitem__)
    for one, other in pairwise(words):
        if keys[one] == keys[other]:
            raise RunError(f"{brief(one)} and {brief(other)} both have the position {brief(positions[one])}")
    return words


def written_order(result: Result) -> list[tuple[Term, Term]]:
    """The node and the position of each word that a result's facts make. A chunk precedes its words."""
    values: dict[str, dict[Term, Term]] = {"position": {}, "in_chunk": {}}
    placing = [(name, 2) for name in values]
    facts: list[Any] = Readings(replace(result, warnings=[]), "").settle(
        lambda fact: functor(fact) in placing
    )
    for name, word, value in facts:
        values[name][word] = value
    positions = values["position"]
    members: dict[Term | None, dict[Term, Term]] = defaultdict(dict)
    for word, position in positions.items():
        chunk = values["in_chunk"].get(word)
        members[chunk if chunk in positions else None][word] = position
    return [
        (word, positions[word]) for top in in_order(members[None]) for word in (top, *in_order(members[top]))
    ]


def _numbers(position: Term, word: Term) -> list[float]:
    match position:
        case str() if _NUMBER.fullmatch(position):
            return [float(position)]
        case List(items, None) if items:
            return [number for item in items for number in _numbers(item, word)]
    raise RunError(f"the position of {brief(word)} must be a number or a list of them, not {brief(position)}")


def set_once(values: dict[Term, Term], word: Term, value: Term, what: str) -> None:
    if values.setdefault(word, value) != value:
        raise RunError(f"{brief(word)} has more than one {what}: {brief(values[word])} and {brief(value)}")


def text_of(term: Term) -> str:
    """An atom, or atoms joined by colons."""
    match term:
        case str():
            return term
        case (":", left, right):
            return f"{text_of(left)}:{text_of(right)}"
    raise RunError(f"{brief(term)} cannot be written where text is expected")
