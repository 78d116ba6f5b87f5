"""Rules as the parser leaves them. Patterns, templates and tests are terms of `prolog/rws/operations.pl`."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeAlias

from xfer.errors import Diagnostic
from xfer.terms import Term


@dataclass(frozen=True)
class Action:
    """A call of the run time, without its first argument, the frame."""

    name: str
    arguments: tuple[Term, ...]
    is_final: bool = False


@dataclass(frozen=True)
class Branch:
    test: Term
    then: list[Statement]
    otherwise: list[Statement]


Statement: TypeAlias = "Action | Branch"


@dataclass
class Rule:
    name: str
    file: str
    line: int
    text: str
    path: tuple[str, ...] = ()
    value: str | None = None
    """The symbol at the end of the path; None for any value."""
    is_main: bool = False
    constraints: dict[str, str] = field(default_factory=dict)
    body: list[Statement] = field(default_factory=list)
    slots: int = 0
    sets: set[tuple[str, str]] = field(default_factory=set)
    """The constraints that the body can put into effect."""
    types: list[tuple[str, Diagnostic]] = field(default_factory=list)
    """Each type that it names, with the error to give if there is no such type."""


@dataclass
class Program:
    rules: dict[str, Rule] = field(default_factory=dict)
    parents: dict[str, set[str]] = field(default_factory=dict)
    """The direct supertypes of each type and typed symbol, without colons."""
    diagnostics: list[Diagnostic] = field(default_factory=list)

    def supertypes(self, name: str) -> set[str]:
        """A type and all those above it."""
        found, waiting = {name}, [name]
        while waiting:
            new = self.parents.get(waiting.pop(), set()) - found
            found |= new
            waiting += new
        return found
