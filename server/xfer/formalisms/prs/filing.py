"""Indexes each rule by a key that one of its facts must have, for `prolog/prs/agenda.pl`."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import TypeAlias

from xfer.formalisms.clauses import Goal, IfElse, clause
from xfer.formalisms.prs.program import Program, Shape
from xfer.formalisms.prs.syntax import Attachment, Conditions, Either, Ordered, Pattern, leaves
from xfer.terms import Term, Var, arguments, functor, list_of
from xfer.terms.prolog import to_prolog

Slot: TypeAlias = tuple[str, int, int]
"""A predicate, its arity, and an argument; 0 stands for the predicate alone."""
Key: TypeAlias = tuple[Slot, "str | int"]
"""A slot and its atom, or the number of the parameter that gives the atom."""


def clauses(program: Program, fixed: bool) -> Iterator[str]:
    """The clauses of `wakes/3` and `filed/2`."""
    counts = Counter(rule.shape for rule in program.rules)
    rarity = _rarity(program, counts)
    keys = {
        shape: None if fixed and _starts_with_goal(shape) else _best(shape.rule.conditions, shape, rarity)
        for shape in counts
    }
    numbers: dict[Slot, dict[str, int]] = defaultdict(dict)
    filed: dict[int | str, list[int]] = {}
    for number, (shape, row, _) in enumerate(program.rules, 1):
        chosen = keys[shape]
        if chosen is None:
            filed.setdefault("always", []).append(number)
        for slot, value in chosen or ():
            key = numbers[slot].setdefault(row[value] if isinstance(value, int) else value, len(filed) + 1)
            filed.setdefault(key, []).append(number)
    yield from _wakes(numbers)
    for index, ((_, _, position), values) in enumerate(numbers.items()):
        if position:
            yield from (f"keys_{index}({to_prolog(value)},{key}).\n" for value, key in values.items())
    yield from (f"filed({under},{rules}).\n" for under, rules in filed.items())


def _wakes(numbers: dict[Slot, dict[str, int]]) -> Iterator[str]:
    """One clause for each predicate, which lists a fact's keys without leaving a choice."""
    slots: dict[tuple[str, int], list[tuple[int, int]]] = defaultdict(list)
    for index, (name, arity, position) in enumerate(numbers):
        slots[name, arity].append((index, position))
    for (name, arity), own in slots.items():
        parts = [Var(f"Argument {n}") for n in range(arity)]
        lists = [Var(f"Keys {n}") for n in range(len(own) + 1)]
        body: list[Goal] = []
        for (index, position), (keys, rest) in zip(own, pairwise(lists), strict=True):
            key: Term = Var(f"Key {index}") if position else str(numbers[name, arity, 0][""])
            listed: Goal = ("=", keys, list_of(key, tail=rest))
            if position:
                listed = IfElse((f"keys_{index}", parts[position - 1], key), [listed], [("=", keys, rest)])
            body.append(listed)
        yield clause(("wakes", (name, *parts) if arity else name, lists[0], lists[-1]), body)


def _starts_with_goal(shape: Shape) -> bool:
    """Whether a fixed order puts an attachment first. It then runs, with its effects, on any input."""
    return isinstance(next(leaves(shape.rule.conditions), None), Attachment)


def _keys(pattern: Pattern, shape: Shape) -> list[Key]:
    key = functor(pattern.term)
    if pattern.mode not in ("plain", "keep") or key is None or key == ("qp", 2):
        return []
    keys: list[Key] = [((*key, 0), "")]
    for position, argument in enumerate(arguments(pattern.term), 1):
        if isinstance(argument, str):
            keys.append(((*key, position), argument))
        elif isinstance(argument, Var) and argument in shape.parameters:
            keys.append(((*key, position), shape.parameters.index(argument)))
    return keys


def _rarity(program: Program, counts: Counter[Shape]) -> dict[Slot, float]:
    """How rare each slot's keys are likely to be in an input: the more atoms rules name there, the rarer."""
    atoms: dict[Slot, set[str]] = defaultdict(set)
    rarity: dict[Slot, float] = defaultdict(float)
    for shape, count in counts.items():
        for leaf in leaves(shape.rule.conditions, negated=False):
            for slot, value in _keys(leaf, shape) if isinstance(leaf, Pattern) else ():
                if slot[2] == 0:
                    rarity[slot] -= count
                elif isinstance(value, int):
                    rarity[slot] += count
                else:
                    atoms[slot].add(value)
    for slot, named in atoms.items():
        rarity[slot] += len(named)
    for slot in {("PRED", 2, 2), *program.indexes}:
        rarity[slot] = 2 * rarity[slot] + 100
    return rarity


def _best(conditions: Conditions, shape: Shape, rarity: dict[Slot, float]) -> list[Key] | None:
    """Keys of which every match has at least one; None if there are no such keys."""
    options: list[list[Key]] = []
    for condition in conditions:
        match condition:
            case Pattern():
                options += [[key] for key in _keys(condition, shape)]
            case Ordered(inner):
                options += filter(None, [_best(inner, shape, rarity)])
            case Either(branches):
                each = [_best(branch, shape, rarity) for branch in branches]
                if all(each):
                    options.append([key for keys in each for key in keys or ()])
    return max(options, key=lambda keys: min(rarity[slot] for slot, _ in keys), default=None)
