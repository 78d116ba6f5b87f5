"""Asks Prolog about one dictionary, in the direction and variant that a job chose."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from xfer.formalisms.apertium.dictionary import VARIANTS
from xfer.formalisms.apertium.dictionary.details import details_of
from xfer.formalisms.apertium.dictionary.words import Match, PlainWord, Style, Translation, Word
from xfer.formalisms.stages import Deadline, Stage
from xfer.prolog_host.calls import Prolog
from xfer.terms.prolog import from_prolog, quote


class Description(NamedTuple):
    """See `describe/4` in prolog/apertium_dictionary/lookup.pl."""

    line: str
    parts: Any
    obstacle: Any
    comment: str


class Lookup:
    def __init__(self, prolog: Prolog, stage: Stage, deadline: Deadline) -> None:
        self._prolog, self.ruleset, self._deadline = prolog, stage.ruleset, deadline
        self.style = Style(details_of(stage.ruleset)["tags"], *map(stage.option, Style._fields[1:]))
        self.direction: str = stage.option("direction")
        variants = ",".join(quote(stage.option(name) or "") for name in VARIANTS)
        self._view = f"view({stage.ruleset.key},{self.direction},variants({variants}),{list(stage.disabled)})"

    def matches(self, words: Sequence[Word]) -> list[list[Match]]:
        """For each word, the matches of its prefixes, the longest first."""
        seconds = self._deadline.left()
        questions = f"[{','.join(word.question() for word in words)}]"
        reply = self._prolog.call(f"dictionary_lookup:look_up({self._view},{seconds})", questions)
        return [
            [Match(length, [Translation(*row) for row in rows]) for length, rows in found]
            for found in json.loads(reply.output or "")
        ]

    def plain_answers(self, words: Sequence[PlainWord]) -> list[str]:
        """What `PlainWord.unit` takes, for each word."""
        questions = f"[{','.join(word.question() for word in words)}]"
        goal = f"dictionary_lookup:look_up_plain({self._view},{self._deadline.left()})"
        return (self._prolog.call(goal, questions).output or "").split("\1")[:-1]

    def describe(self, numbers: Iterable[int]) -> dict[int, Description]:
        reply = self._prolog.call(f"dictionary_lookup:describe({self._view},{sorted(set(numbers))})")
        return {int(number): Description(*map(from_prolog, fields)) for _, number, *fields in reply.records}
