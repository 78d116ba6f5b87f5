"""Which facts the rules may make or take, and whether any in a range of rules may touch a certain fact."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from xfer.formalisms.prs.checks import may_match
from xfer.formalisms.prs.syntax import (
    Pattern,
    Rule,
    leaves,
)
from xfer.terms import Term, Var, arguments, functor, substitute

if TYPE_CHECKING:
    from xfer.formalisms.prs.program import Instance, Shape

_MOST_CHANGES = 50
"""With more facts than this that might be the one that a rule needs, it is not called starved."""


class Changes:
    """`of` is `made` or `taken`. The facts of a predicate are indexed when they are first asked for."""

    def __init__(self, rules: Sequence[Instance], of: Callable[[Rule], list[Term]]) -> None:
        self._rules = rules
        numbers: dict[Shape, list[int]] = defaultdict(list)
        for number, rule in enumerate(rules, 1):
            numbers[rule.shape].append(number)
        self._terms: dict[Any, list[tuple[Shape, Term, list[int]]]] = defaultdict(list)
        for shape, own in numbers.items():
            for term in of(shape.rule):
                self._terms[predicate(term)].append((shape, term, own))
        self._indexes: dict[tuple[Any, int | None], dict[str | None, list[tuple[int, Term]]]] = {}

    def any(self, pattern: Term, first: int, end: int) -> bool:
        """Whether a rule from `first` up to `end` may change a fact that fits the pattern."""
        key, parts = functor(pattern), arguments(pattern)
        atoms = [(place, part) for place, part in enumerate(parts) if isinstance(part, str)]
        lists = [self._between(key, place, (atom, None), first, end) for place, atom in atoms]
        found = min(lists, key=len) if lists else self._between(key, None, (None,), first, end)
        return (
            len(found) > _MOST_CHANGES
            or any(may_match(pattern, filled(term, self._rules[number - 1])) for number, term in found)
            or bool(self._between(None, None, (None,), first, end))
        )

    def _between(
        self, key: Any, place: int | None, atoms: Iterable[str | None], first: int, end: int
    ) -> list[tuple[int, Term]]:
        """Enough of the changes that have one of these atoms at a place. None stands for what is no atom."""
        if (key, place) not in self._indexes:
            self._indexes[key, place] = self._index(key, place)
        found = []
        for atom in atoms:
            changes = self._indexes[key, place].get(atom, [])
            start, stop = (bisect_left(changes, number, key=itemgetter(0)) for number in (first, end))
            found += changes[start : min(stop, start + _MOST_CHANGES + 1)]
        return found

    def _index(self, key: Any, place: int | None) -> dict[str | None, list[tuple[int, Term]]]:
        index: dict[str | None, list[tuple[int, Term]]] = defaultdict(list)
        for shape, term, numbers in self._terms.get(key, ()):
            part = None if place is None else arguments(term)[place]
            if part in shape.parameters:
                column = shape.parameters.index(part)
                for number in numbers:
                    index[self._rules[number - 1].row[column]].append((number, term))
            else:
                index[part if isinstance(part, str) else None] += [(number, term) for number in numbers]
        for changes in index.values():
            changes.sort(key=itemgetter(0))
        return index


def made(rule: Rule) -> list[Term]:
    back = given_back(rule)
    return [
        each.term
        for each in rule.right
        if isinstance(each, Pattern) and (each.mode != "plain" or each.term not in back)
    ]


def taken(rule: Rule) -> list[Term]:
    consumed = leaves(rule.conditions, negated=False)
    return [each.term for each in consumed if isinstance(each, Pattern) and each.mode == "plain"]


def given_back(rule: Rule) -> list[Term]:
    """The facts of the right side that the left side has matched."""
    matched = [
        each.term for each in rule.conditions if isinstance(each, Pattern) and each.mode in ("plain", "keep")
    ]
    return [
        each.term
        for each in rule.right
        if isinstance(each, Pattern) and each.mode == "plain" and each.term in matched
    ]


def predicate(term: Term) -> tuple[str, int] | None:
    """None if it is known only when the rule runs."""
    return None if (key := functor(term)) in (("qp", 2), ("$splice", 1)) else key


def filled(term: Term, rule: Instance) -> Term:
    values: dict[Var, Term] = dict(zip(rule.shape.parameters, rule.row, strict=True))
    return substitute(term, lambda variable: values.get(variable, variable)) if values else term
