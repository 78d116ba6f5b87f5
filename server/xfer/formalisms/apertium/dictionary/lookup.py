"""Asks Prolog about one dictionary, in the direction and variant that a job chose."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from xfer.errors import InputError
from xfer.formalisms.apertium.dictionary.words import Match, PlainWord, Translation, Word
from xfer.formalisms.running import Deadline
from xfer.jobs import Job, Ruleset
from xfer.prolog_host.calls import Prolog
from xfer.terms.prolog import from_prolog, quote

VARIANTS = ("alt", "v", "vl", "vr")


class Description(NamedTuple):
    """See `describe/4` in prolog/apertium_dictionary/lookup.pl."""

    line: str
    parts: Any
    obstacle: Any


class Lookup:
    def __init__(self, prolog: Prolog, ruleset: Ruleset, job: Job) -> None:
        self.ruleset = ruleset
        self.tags: list[str] = ruleset.details["tags"]
        self.direction = str(job.options.get("direction", "lr")).lower()
        if self.direction not in ("lr", "rl"):
            raise InputError(f"the option direction is lr or rl, not {job.options['direction']!r}")
        variants = ",".join(quote(str(job.options.get(name, ""))) for name in VARIANTS)
        self._view = f"view({ruleset.key},{self.direction},variants({variants}),{list(job.disable)})"
        self._prolog = prolog
        self._deadline = Deadline(job.timeout)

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
