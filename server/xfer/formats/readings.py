"""For formats that hold less ambiguity than a result: one reading, or a list for each word."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import lru_cache
from typing import TypeVar

from xfer.errors import Diagnostic, LimitError, RunError
from xfer.formats.contexts import ALWAYS, NEVER, Contexts
from xfer.jobs import Result
from xfer.terms import Term, functor, notation, subterms

Key = TypeVar("Key", bound=Hashable)

_MOST_ALTERNATIVES = 1000
_MOST_COMBINATIONS = 4096


@lru_cache(maxsize=16384)
def _parse(text: str) -> Term:
    return notation.parse_output(text)


class Readings:
    """The readings of a result, which a writer narrows to what its format can say. A loss gets a warning."""

    def __init__(self, result: Result, format: str, facts: Iterable[tuple[Term, Term]] | None = None) -> None:
        """`facts` stand in for the result's own. They are terms, each after its context."""
        if result.solutions == 0:
            notes = "".join(f"; {warning.message}" for warning in result.warnings)
            raise RunError(f"no reading is left to write as {format}{notes}")
        self._result, self._format = result, format
        self._choices = result.choices or []
        self._contexts = Contexts(self._choices)
        self._kept = ALWAYS
        self._where: dict[Term, int] = {}
        self._written: dict[Term, list[Term]] = {}
        if facts is None:
            facts = ((_parse(each["context"]), _parse(each["fact"])) for each in result.facts or ())
        for context, fact in facts:
            where, before = self._contexts.of(context), self._where.get(fact)
            self._where[fact] = where if before is None else self._contexts.either(before, where)
            self._written.setdefault(fact, []).append(context)

    def facts(self) -> list[Term]:
        """The facts of any reading that is still kept."""
        both = self._contexts.both
        return [fact for fact, where in self._where.items() if both(where, self._kept) != NEVER]

    def settle(self, must_agree: Callable[[Term], bool] = lambda fact: True) -> list[Term]:
        """Keep only the readings that agree with the first reading on the facts that `must_agree` picks.

        Returns the picked facts that the first reading has.
        """
        both = self._contexts.both
        facts = list(filter(must_agree, self.facts()))
        if disputed := [fact for fact in facts if both(self._where[fact], self._kept) != self._kept]:
            first = self._first(self._kept)
            for fact in disputed:
                where = self._where[fact]
                self._kept = both(self._kept, where if both(where, first) != NEVER else self._not(where))
            self.warn(
                f"{self._format} cannot hold readings that differ in {brief(disputed[0])}, so the first is "
                "written; choose with a stop rule, or ask for the format facts to see them all"
            )
        return [fact for fact in facts if both(self._where[fact], self._kept) != NEVER]

    def alternatives(self, word_of: Callable[[Term], Key | None]) -> dict[Key, list[list[Term]]]:
        """The different sets of facts that each word has. `word_of` gives None for a fact of no word."""
        groups: dict[Key, list[Term]] = {}
        for fact in self.facts():
            if (word := word_of(fact)) is not None:
                groups.setdefault(word, []).append(fact)
        cells = {word: self._cells(facts) for word, facts in groups.items()}
        open_words = {word: groups[word] for word in groups if len(cells[word]) > 1}
        if not all(
            self._are_free([list(cells[word]) for word in linked]) for linked in self._linked(open_words)
        ):
            self.warn(
                f"{self._format} lists each word's alternatives on their own, "
                "so it does not say which of them go together"
            )
        return {word: list(own.values()) for word, own in cells.items()}

    def warn(self, message: str) -> None:
        self._result.warnings.append(Diagnostic("warning", message))

    def left_out(self, facts: Iterable[Term]) -> None:
        """Warn of facts that the format cannot hold. State facts need no warning: the result carries them."""
        if shown := sorted(brief(fact) for fact in facts if functor(fact) != ("state", 1)):
            more = f" and {len(shown) - 3} more" if len(shown) > 3 else ""
            self.warn(f"{self._format} has no place for {', '.join(shown[:3])}{more}; left out")

    def _not(self, context: int) -> int:
        return self._contexts.negation(context)

    def _first(self, context: int) -> int:
        for choice in self._choices:
            narrowed = (
                self._contexts.both(context, self._contexts.of(_parse(n))) for n in choice["alternatives"]
            )
            context = next((each for each in narrowed if each != NEVER), context)
        return context

    def _cells(self, facts: list[Term]) -> dict[int, list[Term]]:
        """The kept readings, divided into groups that have the same subset of the given facts."""
        both = self._contexts.both
        cells: dict[int, list[Term]] = {self._kept: []}
        for fact in facts:
            where = self._where[fact]
            sides: list[tuple[int, list[Term]]] = [(where, [fact]), (self._not(where), [])]
            cells = {
                part: [*own, *added]
                for cell, own in cells.items()
                for side, added in sides
                if (part := both(cell, side)) != NEVER
            }
            if len(cells) > _MOST_ALTERNATIVES:
                raise LimitError(f"the word of {brief(fact)} has more than {_MOST_ALTERNATIVES} alternatives")
        return cells

    def _linked(self, words: Mapping[Key, list[Term]]) -> list[list[Key]]:
        """Groups of words such that no choice bears on two groups."""
        numbers = {_parse(name): n for n, each in enumerate(self._choices) for name in each["alternatives"]}
        owners: dict[int, Key] = {}
        groups = {word: [word] for word in words}
        for word, facts in words.items():
            contexts = [each for fact in facts for each in self._written[fact]]
            while contexts:
                for number in [numbers[part] for part in subterms(contexts.pop()) if part in numbers]:
                    if number not in owners:
                        owners[number] = word
                        contexts.append(_parse(self._choices[number]["context"]))
                    elif groups[word] is not groups[owners[number]]:
                        small, large = sorted((groups[word], groups[owners[number]]), key=len)
                        large += small
                        groups.update(dict.fromkeys(small, large))
        return [members for word, members in groups.items() if len(members) > 1 and members[0] == word]

    def _are_free(self, words: list[list[int]]) -> bool:
        """Whether every combination of the words' alternatives is a reading.

        False if there are too many combinations to try.
        """
        if math.prod(map(len, words)) > _MOST_COMBINATIONS:
            return False
        combinations = [ALWAYS]
        for cells in words:
            combinations = [self._contexts.both(one, other) for one in combinations for other in cells]
        return NEVER not in combinations


def brief(term: Term) -> str:
    """A short spelling of a term, for a message."""
    return notation.show(term)[:80]
