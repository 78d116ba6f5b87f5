"""Prolog clauses as trees, laid out for people to read. Emitters build these and leave quoting here."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from xfer.terms import Term, Var, variables
from xfer.terms.prolog import to_prolog


@dataclass(frozen=True)
class AnyOf:
    branches: Sequence[Sequence[Goal]]


@dataclass(frozen=True)
class IfElse:
    condition: Term
    then: Sequence[Goal]
    otherwise: Sequence[Goal]


Goal: TypeAlias = "Term | AnyOf | IfElse"


def clause(head: Term, body: Sequence[Goal] = ()) -> str:
    """A clause with its final period and line break. A variable is named after the first word of its name."""
    if not body and not variables(head):
        return to_prolog(head) + ".\n"
    counts = Counter(variable for term in (head, *_terms(body)) for variable in variables(term))
    names: dict[Var, str] = {}
    taken: Counter[str] = Counter()
    for variable, count in counts.items():
        if count > 1:
            stem = re.sub(r"[^A-Za-z0-9]", "", variable.name.partition(" ")[0]).lstrip("0123456789") or "Any"
            stem = stem[0].upper() + stem[1:]
            names[variable] = f"{stem}_{taken[stem]}" if taken[stem] else stem
            taken[stem] += 1
    neck = " :-\n    " + _conjunction(body, names, "    ") if body else ""
    return f"{to_prolog(head, names)}{neck}.\n"


def _terms(goals: Sequence[Goal]) -> Iterator[Term]:
    for goal in goals:
        if isinstance(goal, AnyOf):
            for branch in goal.branches:
                yield from _terms(branch)
        elif isinstance(goal, IfElse):
            yield from _terms([goal.condition, *goal.then, *goal.otherwise])
        else:
            yield goal


def _conjunction(goals: Sequence[Goal], names: dict[Var, str], indent: str) -> str:
    return f",\n{indent}".join(_goal(goal, names, indent) for goal in goals) or "true"


def _goal(goal: Goal, names: dict[Var, str], indent: str) -> str:
    inner = indent + "    "
    match goal:
        case AnyOf(branches):
            shown = (_conjunction(branch, names, inner) for branch in branches)
            return "(   " + f"\n{indent};   ".join(shown) + f"\n{indent})"
        case IfElse(condition, then, otherwise):
            return (
                f"(   {_goal(condition, names, inner)}\n{indent}->  {_conjunction(then, names, inner)}\n"
                f"{indent};   {_conjunction(otherwise, names, inner)}\n{indent})"
            )
        case ("=" | "==" as operator, Var() as left, Var() | tuple() as right):
            return f"{to_prolog(left, names)} {operator} {to_prolog(right, names)}"
        case ("=" | "==" as operator, Var() as left, str(right)) if right.isalnum():
            return f"{to_prolog(left, names)} {operator} {to_prolog(right)}"
    return to_prolog(goal, names)
