"""Handing over only the facts that rules can see: what a chain says of itself, and what a format answers."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from xfer.errors import Diagnostic
from xfer.terms import Term

Predicate: TypeAlias = tuple[str, int]
"""A name and an arity."""
Values: TypeAlias = "frozenset[Term] | None"
"""The ground terms that an argument may be. None allows any."""


class Need(NamedTuple):
    """A fact whose argument at `position` (from 1) is among `values`. With position 0, any fact will do."""

    predicate: Predicate
    position: int
    values: frozenset[Term]


@dataclass(frozen=True, eq=False)
class View:
    """What a chain of rule sets can see. Handing over more than this is harmless."""

    patterns: Mapping[Predicate, tuple[Values, ...]] | None
    """The facts that rules may match or add, by their arguments. None is every fact."""
    triggers: Sequence[Sequence[Need]]
    """No rule can fire, unless the input meets every need of one trigger."""

    def arguments(self, name: str, arity: int) -> tuple[Values, ...] | None:
        """What each argument of a visible fact may be. None if no fact of the predicate is visible."""
        return (None,) * arity if self.patterns is None else self.patterns.get((name, arity))

    def triggers_among(self, predicates: Collection[Predicate]) -> list[Sequence[Need]]:
        """The triggers that an input with no other predicates could meet."""
        return [needs for needs in self.triggers if all(need.predicate in predicates for need in needs)]


@dataclass(slots=True)
class Change:
    """What rules made of an excerpt. A context is an alternative, or `and`, `or` or `not` of contexts."""

    gone: list[Term] = field(default_factory=list)
    """The facts that every reading had, and that not every reading has now."""
    new: list[Term] = field(default_factory=list)
    """The facts that every reading has now, and that not every reading had."""
    open: list[tuple[Term, Term]] = field(default_factory=list)
    """Each fact that only some readings have now, changed or not, after its context."""
    choices: list[tuple[list[str], Term]] = field(default_factory=list)
    """The alternatives and the context of each choice that is left."""
    warnings: list[Diagnostic] = field(default_factory=list)
    """A format adds its writer's warnings here."""


@dataclass(slots=True)
class Excerpt:
    """The visible part of a sentence that reads without a warning, and is written back without one."""

    text: str
    """The output if no rule changes anything."""
    size: int
    """At least the number of the whole sentence's facts, and at least that of its choices."""
    solutions: int = 1
    """The number of readings of the choices that are not handed over."""
    facts: str | None = None
    """Prolog text, joined by commas: `Fact-Context`. None if no rule can fire."""
    choices: str = ""
    """Prolog text, joined by commas: `choice(Alternatives,Context)`."""
    nodes: int = 0
    """The highest N of any `var(N)` in the whole sentence."""

    def patched(self, change: Change) -> str | None:
        """The output after a change. None, or an `XferError`, has the sentence handed over whole."""
        return None
