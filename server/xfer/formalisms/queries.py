"""Searching a corpus: what a search finds, and what the formalism of patterns does for it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol, TypedDict

from xfer.errors import Diagnostic, InputError, XferError
from xfer.formalisms.stages import Deadline, Stage
from xfer.jobs import Job, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog

PATTERN = "<pattern>"
"""What diagnostics call a pattern."""


class Mark(TypedDict):
    """Words of a match, as offsets in its `text`, and the variables that stand for them."""

    start: int
    end: int
    variables: list[str]


class Match(TypedDict):
    """docs/corpus.md describes the fields."""

    file: str
    line: int
    sentence: int
    id: str | None
    text: str
    marks: list[Mark]
    values: dict[str, str]
    bindings: dict[str, str]
    facts: list[str]
    context: str
    readings: int
    solutions: int


class Found(NamedTuple):
    """The number of matches, and the matches themselves unless they were only counted."""

    total: int = 0
    matches: Sequence[Match] = ()
    warnings: Sequence[Diagnostic] = ()


class Searcher(Protocol):
    """A formalism whose rule sets are patterns. Their `details` list their `variables`."""

    def search(
        self,
        prolog: Prolog,
        stage: Stage,
        job: Job,
        limits: Limits,
        texts: Sequence[str],
        lists: bool,
        deadline: Deadline,
    ) -> Iterator[Found | XferError]:
        """An outcome for each of some sentences in the job's `from_format`. Lines count from the sentence's.

        The matches are only counted unless it `lists` them.
        """


def variables(query: Ruleset) -> list[str]:
    """The named variables that a match can give a value, as they are written."""
    return [name for name in query.details["variables"] if name]


def resolved(query: Ruleset, names: Iterable[str]) -> list[str]:
    """The variables that a user means by some names, with or without their `%`."""
    known, found = variables(query), []
    for name in names:
        meant = next((each for each in (name, "%" + name, "%%" + name) if each in known), None)
        if meant is None:
            local = any(each in query.details["negated"] for each in (name, "%" + name, "%%" + name))
            fault = (
                "is only under a negation, so it has no value" if local else "is no variable of the pattern"
            )
            choice = f"choose from {', '.join(known)}" if known else "the pattern names none that has a value"
            raise InputError(f"cannot group by {name!r}, which {fault}; {choice}")
        found.append(meant)
    return list(dict.fromkeys(found))
