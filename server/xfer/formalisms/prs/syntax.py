"""The syntax tree of a PRS rule file."""

from __future__ import annotations

import bisect
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from xfer.errors import Diagnostic, Severity, excerpt
from xfer.terms import Term, Var, variables

ANONYMOUS = "%% "
"""The prefix of the name given to each `%%`. It has a bare space, which no written name can have."""


@dataclass(frozen=True, eq=False)
class Source:
    file: str
    text: str

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(end.end() for end in re.finditer("\n", self.text))]


class Place(NamedTuple):
    source: Source
    offset: int

    def line_and_column(self) -> tuple[int, int]:
        line = bisect.bisect_right(self.source.line_starts, self.offset)
        return line, self.offset - self.source.line_starts[line - 1] + 1

    def brief(self) -> str:
        return f"{self.source.file}:{self.line_and_column()[0]}"

    def diagnostic(self, severity: Severity, message: str) -> Diagnostic:
        line, column = self.line_and_column()
        text, start = self.source.text, self.offset - column + 1
        end = text.find("\n", start)
        shown = excerpt(text[start : end if end >= 0 else len(text)], column)
        return Diagnostic(severity, message, self.source.file, line, column, shown)


class Mistake(Exception):
    """Ends the statement that it is in. The rest of the file is still read.

    `lost` has the names that the statement may have been meant to define.
    """

    def __init__(self, message: str, place: Place, lost: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.message = message
        self.place = place
        self.lost = tuple(lost)


Mode: TypeAlias = Literal["plain", "keep", "everywhere", "static", "dynamic", "dynamic everywhere"]
"""`keep` is `+` and `everywhere` is `<1>`. Expansion marks non-resourced facts `static` or `dynamic`."""


@dataclass(frozen=True)
class Pattern:
    """A fact on either side of a rule, or a macro call. `called` says that it was written with `@`."""

    term: Term
    place: Place
    mode: Mode = "plain"
    called: bool = False


@dataclass(frozen=True)
class Attachment:
    """`{goal}`. Operators in the goal are ordinary compounds."""

    goal: Term
    place: Place


@dataclass(frozen=True)
class Absent:
    conditions: Conditions
    place: Place


@dataclass(frozen=True)
class Either:
    branches: tuple[Conditions, ...]
    place: Place


@dataclass(frozen=True)
class Ordered:
    """`![ ... ]!`"""

    conditions: Conditions
    place: Place


Condition: TypeAlias = Pattern | Attachment | Absent | Either | Ordered
Conditions: TypeAlias = tuple[Condition, ...]


@dataclass(frozen=True)
class Rule:
    """`arrow` is as written. With an `iterator` this is `iterator ** [ left arrow right ]`."""

    left: Conditions
    arrow: str
    right: Conditions
    place: Place
    iterator: Conditions | None = None

    @property
    def conditions(self) -> Conditions:
        return (*(self.iterator or ()), *self.left)


@dataclass(frozen=True)
class Call:
    """A template call. A bare word that names no template is a rule-set mark."""

    term: Term
    place: Place
    called: bool


@dataclass(frozen=True)
class Union:
    parts: tuple[Rule | Call, ...]
    place: Place


Rules: TypeAlias = Rule | Call | Union


@dataclass(frozen=True)
class Template:
    head: Term
    parts: tuple[Rules, ...]
    place: Place


@dataclass(frozen=True)
class Macro:
    """`right` is the definition for a rule's right side, if there is one."""

    head: Term
    left: Conditions
    right: Conditions | None
    place: Place


@dataclass(frozen=True)
class Declaration:
    """`key = value.`, `:- value.`, `|- value.`, `/- value.`, or the mark `+value.`: `key` says which."""

    key: str
    value: Term
    place: Place


Statement: TypeAlias = Rules | Template | Macro | Declaration


def leaves(conditions: Iterable[Condition], negated: bool = True) -> Iterator[Pattern | Attachment]:
    """The patterns and attachments in written order; those under a negation only if `negated`."""
    for condition in conditions:
        match condition:
            case Pattern() | Attachment():
                yield condition
            case Either(branches):
                for branch in branches:
                    yield from leaves(branch, negated)
            case Absent(inner) if negated:
                yield from leaves(inner, negated)
            case Ordered(inner):
                yield from leaves(inner, negated)


def occurrences(conditions: Iterable[Condition], negated: bool = True) -> list[Var]:
    """Every occurrence of a variable, in written order."""
    terms = (leaf.term if isinstance(leaf, Pattern) else leaf.goal for leaf in leaves(conditions, negated))
    return [variable for term in terms for variable in variables(term)]


def map_terms(conditions: Conditions, change: Callable[[Term], Term]) -> Conditions:
    def changed(condition: Condition) -> Condition:
        match condition:
            case Pattern(term, place, mode, called):
                return Pattern(change(term), place, mode, called)
            case Attachment(goal, place):
                return Attachment(change(goal), place)
            case Either(branches, place):
                return Either(tuple(map_terms(branch, change) for branch in branches), place)
            case _:
                return replace(condition, conditions=map_terms(condition.conditions, change))

    return tuple(map(changed, conditions))


def map_rule(rule: Rule, change: Callable[[Term], Term]) -> Rule:
    iterator = None if rule.iterator is None else map_terms(rule.iterator, change)
    return Rule(map_terms(rule.left, change), rule.arrow, map_terms(rule.right, change), rule.place, iterator)


def written_name(variable: Var) -> str:
    """A variable's name as written. Expansion adds a space and a suffix to keep variables apart."""
    return variable.name.partition(" ")[0]
