"""Orders a left side for matching: patterns, then attachments, then negations.

A disjunction takes part in all three phases. Its patterns set a selector variable, and its attachments and
negations run later, guarded by that selector. That means the same as multiplying the disjunctions out, at
no cost in size.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from xfer.formalisms.prs.expansion import Functor
from xfer.formalisms.prs.syntax import (
    Absent,
    Attachment,
    Condition,
    Conditions,
    Either,
    Ordered,
    Pattern,
    leaves,
    occurrences,
)
from xfer.terms import Term, Var, arguments, functor, variables

Guard: TypeAlias = tuple[Var, int] | None
"""A selector, and the branch that it must have chosen."""


@dataclass(frozen=True)
class Find:
    """Match a pattern. `index` is the known argument to look it up by, if that is not the first."""

    pattern: Pattern
    index: int | None


@dataclass(frozen=True)
class Choose:
    """Try each branch, with `selector` set to its number."""

    selector: Var
    branches: tuple[list[Step], ...]
    either: Either


@dataclass(frozen=True)
class Run:
    attachment: Attachment
    guard: Guard


@dataclass(frozen=True)
class Refute:
    """`shared` are the variables that may have values by now. The others are local to the negation."""

    steps: list[Step]
    shared: tuple[Var, ...]
    guard: Guard
    absent: Absent


Step: TypeAlias = Find | Choose | Run | Refute

COMPARISONS = {"\\=", "==", "\\==", "<", ">", "=<", ">=", "=:=", "=\\=", "@<", "@>", "@=<", "@>="}
_TESTS = {"\\+", "not", *COMPARISONS}
_STANDARD_MODES: dict[Functor, tuple[Term, ...]] = {
    ("is", 2): ("-", "+"),
    ("member", 2): ("-", "+"),
    ("memberchk", 2): ("+", "+"),
    ("strip_trailing_underscore", 2): ("+", "-"),
    ("concat_preds", 3): ("+", "+", "-"),
    ("new_constant", 2): ("+", "-"),
    ("wn_sense", 4): ("+",),
    ("wn_word", 2): ("+",),
    **{(name, 3): ("+",) for name in ("wn_synonym", "wn_hypernym", "wn_hyponym", "wn_is_a")},
}


@dataclass
class Planner:
    instantiation: Mapping[Functor, tuple[Term, ...]]
    indexes: set[tuple[str, int, int]]
    fixed: bool
    selectors: dict[int, Var] = field(default_factory=dict)
    """The selector of each disjunction planned, by its `id`."""

    def plan(self, conditions: Conditions, known: set[Var], possible: set[Var]) -> list[Step]:
        """`known` variables are sure to have values at the start, and `possible` ones may."""
        return self._plan(conditions, set(known), known | possible, self.fixed)

    def _plan(self, conditions: Conditions, known: set[Var], possible: set[Var], fixed: bool) -> list[Step]:
        if fixed:
            return self._as_written(conditions, known, possible)
        later: list[tuple[Attachment | Absent, Guard]] = []
        self._defer(conditions, None, later)
        steps = self._patterns(conditions, known, possible)
        steps += self._attachments(
            [(each, guard) for each, guard in later if isinstance(each, Attachment)], known, possible
        )
        for each, guard in later:
            if isinstance(each, Absent):
                steps.append(self._refute(each, guard, known, possible, False))
        return steps

    def _as_written(self, conditions: Conditions, known: set[Var], possible: set[Var]) -> list[Step]:
        steps: list[Step] = []
        for condition in conditions:
            match condition:
                case Pattern():
                    steps.append(self._find(condition, known, possible))
                case Attachment(goal):
                    steps.append(Run(condition, None))
                    possible.update(variables(goal))
                case Absent():
                    steps.append(self._refute(condition, None, known, possible, True))
                case Ordered(inner):
                    steps += self._as_written(inner, known, possible)
                case Either():
                    steps.append(self._choose(condition, known, possible, True))
        return steps

    def _selector(self, either: Either) -> Var:
        return self.selectors.setdefault(id(either), Var(f"Branch {len(self.selectors)}"))

    def _defer(
        self, conditions: Conditions, guard: Guard, later: list[tuple[Attachment | Absent, Guard]]
    ) -> None:
        for condition in conditions:
            if isinstance(condition, Attachment | Absent):
                later.append((condition, guard))
            elif isinstance(condition, Either):
                for number, branch in enumerate(condition.branches, 1):
                    self._defer(branch, (self._selector(condition), number), later)

    def _patterns(self, conditions: Conditions, known: set[Var], possible: set[Var]) -> list[Step]:
        waiting = [each for each in conditions if isinstance(each, Pattern | Either | Ordered)]
        steps: list[Step] = []
        while waiting:
            # Looking only so far ahead keeps a huge left side from taking quadratic time.
            best = waiting.pop(min(range(min(len(waiting), 50)), key=lambda n: self._cost(waiting[n], known)))
            if isinstance(best, Pattern):
                steps.append(self._find(best, known, possible))
            elif isinstance(best, Either):
                steps.append(self._choose(best, known, possible, False))
            else:
                steps += self._as_written(best.conditions, known, possible)
        return steps

    def _cost(self, condition: Condition, known: set[Var]) -> float:
        """Lower for what is likely to have fewer matches."""
        match condition:
            case Either(branches):
                return 0.5 + max(min((self._cost(each, known) for each in b), default=0) for b in branches)
            case Ordered(inner):
                waits = any(isinstance(each, Attachment) for each in leaves(inner)) or (
                    occurrences(inner) != occurrences(inner, negated=False)
                )
                return 20 if waits else self._cost(inner[0], known) if inner else 0
            case Pattern(term, _, mode):
                return self._pattern_cost(term, known) + 0.25 * (mode in ("static", "dynamic"))
        return 9

    def _pattern_cost(self, term: Term, known: set[Var]) -> int:
        if set(variables(term)) <= known:
            return 0
        key = functor(term)
        if key is None or key == ("qp", 2):
            return 8
        given = [n for n, part in enumerate(arguments(term), 1) if set(variables(part)) <= known]
        if any(mode == "+" and n not in given for n, mode in enumerate(self.instantiation.get(key, ()), 1)):
            return 10
        if any(variables(arguments(term)[n - 1]) for n in given):
            return 1
        if any((*key, n) in self.indexes for n in given):
            return 2
        return 3 if given else 5 if all(isinstance(part, Var) for part in arguments(term)) else 4

    def _find(self, pattern: Pattern, known: set[Var], possible: set[Var]) -> Find:
        parts = arguments(pattern.term) if functor(pattern.term) not in (None, ("qp", 2)) else ()
        given = [n for n, part in enumerate(parts, 1) if set(variables(part)) <= known]
        best = max(given, key=lambda n: (bool(variables(parts[n - 1])), n == 1, n), default=1)
        possible.update(variables(pattern.term))
        known.update(variables(pattern.term))
        return Find(pattern, None if best == 1 else best)

    def _choose(self, either: Either, known: set[Var], possible: set[Var], fixed: bool) -> Choose:
        knowns = [set(known) for _ in either.branches]
        order = self._as_written if fixed else self._patterns
        branches = tuple(order(b, each, possible) for b, each in zip(either.branches, knowns, strict=True))
        known.update(set.intersection(*knowns))
        return Choose(self._selector(either), branches, either)

    def _attachments(
        self, waiting: list[tuple[Attachment, Guard]], known: set[Var], possible: set[Var]
    ) -> list[Step]:
        """In written order, except that a call waits for a later one that gives it an argument it needs."""
        steps: list[Step] = []
        given = set(known)

        def ready(number: int) -> bool:
            others = (each.goal for n, (each, _) in enumerate(waiting[:50]) if n != number)
            coming = {v for goal in others for v in set(variables(goal)) - self._needs(goal)}
            return not (self._needs(waiting[number][0].goal) - given) & coming

        while waiting:
            attachment, guard = waiting.pop(next(filter(ready, range(min(len(waiting), 50))), 0))
            steps.append(Run(attachment, guard))
            possible.update(variables(attachment.goal))
            if guard is None:
                given.update(set(variables(attachment.goal)) - self._needs(attachment.goal))
        return steps

    def _needs(self, goal: Term) -> set[Var]:
        key = functor(goal)
        if key is None or key[0] in _TESTS:
            return set(variables(goal))
        modes = self.instantiation.get(key) or _STANDARD_MODES.get(key, ())
        return {
            v
            for mode, part in zip(modes, arguments(goal), strict=False)
            if mode == "+"
            for v in variables(part)
        }

    def _refute(
        self, absent: Absent, guard: Guard, known: set[Var], possible: set[Var], fixed: bool
    ) -> Refute:
        shared = tuple(each for each in dict.fromkeys(occurrences(absent.conditions)) if each in possible)
        return Refute(self._plan(absent.conditions, set(known), set(possible), fixed), shared, guard, absent)
