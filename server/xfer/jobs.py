"""What goes into a transfer and what comes out, on every face of xfer."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Final, NotRequired, Self, TypedDict

from xfer.errors import Diagnostic
from xfer.events import Answer, Best, Derivation, Discriminant, Event, Probability, Where

_SHOWN = 60
"""How many characters of its output a printed result shows."""

RANKING: Final = ("best", "probabilities", "select", "discriminants")
"""The fields of a job that rank or choose readings."""


class Choice(TypedDict):
    """Inside `context`, exactly one of the alternatives is true."""

    alternatives: list[str]
    context: str


class Fact(TypedDict):
    """A fact in rule notation, and the readings that have it."""

    context: str
    fact: str
    probability: NotRequired[float]


@dataclass(frozen=True)
class Ruleset:
    """A compiled rule set. It is small and can be sent to another process."""

    name: str
    formalism: str
    revision: str
    rules: int
    warnings: tuple[Diagnostic, ...]
    key: str
    """Names the compiled clauses, in the cache and in Prolog."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """What the formalism needs to know at run time, as JSON data. Each formalism gives it a type."""
    marks: Mapping[str, Sequence[Sequence[int]]] = field(default_factory=dict)
    """Named sets of rules, each as ordered ranges: [first, last]."""
    gaps: Sequence[int] = ()
    """Numbers below the highest that no rule has."""
    entry: str = ""
    """The file or folder that it was compiled from."""

    @property
    def highest(self) -> int:
        """The last rule's number."""
        return self.rules + len(self.gaps)

    def __repr__(self) -> str:
        parts = [self.formalism, counted(self.rules, "rule")]
        parts += [counted(len(self.warnings), "warning")] if self.warnings else []
        return f"<Ruleset {self.name}@{self.revision}: {', '.join(parts)}>"


@dataclass(frozen=True)
class Pick:
    """Keeps the readings that have a claim, or those that lack it. Stage 0 is the input."""

    stage: int
    claim: str
    holds: bool


@dataclass(frozen=True)
class Choosing:
    """What the playground asks about the readings of a chain. It may change in any release."""

    picks: Sequence[Pick]
    side: int
    """The stage whose discriminants are listed, and whose readings are ranked or exported."""
    reading: int = 0
    """Unless 0, only the reading of this rank is kept."""
    exports: bool = False
    """Whether the result is what is left of `side`, rather than a `choice`."""


@dataclass(frozen=True)
class Job:
    """One transfer. It has either `input`, a text in any format, or `facts` with their `choices`."""

    input: str | bytes | None = None
    facts: Sequence[str | Fact] | None = None
    choices: Sequence[Choice] = ()
    nogood: str | None = None
    from_format: str | None = None
    to_format: str | None = None
    file: str = "<input>"
    """What diagnostics call the input."""
    options: Mapping[str, Any] = field(default_factory=dict)
    state: Sequence[str] | None = None
    history: Sequence[Mapping[str, Any]] | None = None
    disable: Sequence[int | str] = ()
    readings: int | None = None
    trace: bool = False
    why: Sequence[int | str] = ()
    """Rule numbers. Here, in `disable` and in the names of options, `STAGE:` addresses one stage."""
    timeout: float | None = None
    only: str | None = None
    """The rules whose events the trace keeps, as in the option `active`."""
    explain: Sequence[str] = ()
    """Facts to follow back to the input."""
    best: int | None = None
    """How many of the highest-scoring readings to give."""
    probabilities: bool = False
    select: Sequence[str] = ()
    """Contexts over the input's alternatives, or over `has(FACT)` for facts of the result. All must hold."""
    discriminants: bool = False
    choosing: Choosing | None = None

    @property
    def ranks(self) -> bool:
        """Whether it has any of the fields in `RANKING`."""
        return bool(self.best is not None or self.probabilities or self.select or self.discriminants)

    def within(self, seconds: float) -> Self:
        """The same job, with a time limit of at most that. It is quicker than `dataclasses.replace`."""
        job = object.__new__(type(self))
        vars(job).update(vars(self), timeout=min(self.timeout or seconds, seconds))
        return job


@dataclass
class Result:
    """The outcome of a job. It has either `output`, or `choices` and `facts`."""

    rulesets: list[dict[str, str]] = field(default_factory=list)
    format: str = "json"
    output: str | None = None
    encoding: str = "utf-8"
    """How to write `output` as bytes."""
    choices: list[Choice] | None = None
    facts: list[Fact] | None = None
    options: Mapping[str, str] = field(default_factory=dict)
    """The options that were in force for the last rule set."""
    solutions: int = 1
    warnings: list[Diagnostic] = field(default_factory=list)
    readings: list[list[str]] | None = None
    state: list[str] | None = None
    history: list[dict[str, Any]] | None = None
    trace: list[Event] | None = None
    why: list[Answer] | None = None
    explain: list[Derivation] | None = None
    best: list[Best] | None = None
    """In a text format, `output` is then these readings, one after another."""
    probabilities: list[Probability] | None = None
    """Beside `output`, the facts that only some readings have. `facts` carry their own."""
    discriminants: list[Discriminant] | None = None
    choice: dict[str, Any] | None = None
    """The answer to a job's `choosing`."""

    def __repr__(self) -> str:
        parts = [self.format, counted(self.solutions, "solution")]
        parts += [counted(len(self.warnings), "warning")] if self.warnings else []
        parts += [counted(len(self.trace), "trace event")] if self.trace is not None else []
        if self.output is None:
            parts.append(counted(len(self.facts or ()), "fact"))
        else:
            parts.append(repr(self.output[:_SHOWN]) + ("..." if len(self.output) > _SHOWN else ""))
        return f"<Result: {', '.join(parts)}>"

    def reports(self) -> list[Where]:
        """Each event, answer and derivation, once."""
        found: list[Where] = [*(self.trace or ()), *(self.why or ())]
        for each in self.explain or ():
            found += [each, *each["steps"], *each.get("consumed", ())]
        return list({id(each): each for each in found}.values())

    def to_json(self) -> dict[str, Any]:
        """The reply of `/transfer` and `/trace`."""
        reply = {name: value for name, value in vars(self).items() if value is not None}
        del reply["format"], reply["encoding"], reply["options"]
        reply["warnings"] = [warning.to_json() for warning in self.warnings]
        return reply

    def text(self) -> str:
        """The output as a file would hold it. JSON is one line."""
        if self.output is not None:
            return self.output
        return json.dumps(self.to_json(), ensure_ascii=False) + "\n"


def counted(number: int, noun: str) -> str:
    if number >= 10**15:
        return f"about 10^{round(math.log10(number))} {noun}s"
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
