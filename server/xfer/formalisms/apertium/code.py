"""Prolog goals as text. Users' text enters through `terms.quote` alone, so that `1` stays an atom."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

Reading = tuple[str, ...]
"""Identifies a value that a rule reads: first its kind, such as a side or "variable", then which one."""


@dataclass
class Block:
    """A sequence of goals. `known` has the Prolog variable of each value that is read and still valid."""

    goals: list[str] = field(default_factory=list)
    known: dict[Reading, str] = field(default_factory=dict)

    def branch(self) -> Block:
        return Block([], dict(self.known))

    def forget(self, *prefix: str) -> None:
        self.known = {key: name for key, name in self.known.items() if key[: len(prefix)] != prefix}


def listed(items: Iterable[str], tail: str | None = None) -> str:
    inside = ", ".join(items)
    if tail is None:
        return f"[{inside}]"
    return f"[{inside}|{tail}]" if inside else tail


def conjunction(goals: Sequence[str]) -> str:
    return ",\n".join(goals).replace("\n", "\n    ") or "true"


def if_else(condition: Sequence[str], then: Sequence[str], otherwise: Sequence[str]) -> str:
    return f"(   {conjunction(condition)}\n->  {conjunction(then)}\n;   {conjunction(otherwise)}\n)"


def any_of(branches: Sequence[Sequence[str]]) -> str:
    return "(   " + "\n;   ".join(map(conjunction, branches)) + "\n)" if branches else "fail"


def clause(head: str, goals: Sequence[str]) -> str:
    return f"{head} :-\n    {conjunction(goals)}.\n"
