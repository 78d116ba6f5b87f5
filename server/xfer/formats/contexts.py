"""The contexts of a result as decision diagrams, so that a writer can tell when two are the same."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction

from xfer.jobs import Choice
from xfer.terms import Term, notation, subterms

NEVER, ALWAYS = 0, 1

_WIDEST_NODE = 8
_NEAR = 8
_DIGITS = 16  # levels set aside for each choice


class Contexts:
    """A context is a number. Two contexts hold in the same readings only if they are the same number."""

    def __init__(self, choices: Sequence[Choice]) -> None:
        # A node is a choice's level and a context for each alternative. Higher levels are nearer the root.
        self._nodes: list[tuple[int, tuple[int, ...]]] = [(-1, ()), (-1, ())]
        self._numbers: dict[tuple[int, tuple[int, ...]], int] = {}
        self._results: dict[tuple[int, int, int], int] = {}
        self._named = {"0": NEVER, "1": ALWAYS}
        parents = [notation.parse_output(choice["context"]) for choice in choices]
        for choice, parent, level in zip(choices, parents, _levels(choices, parents), strict=True):
            inside, names = self.of(parent), choice["alternatives"]
            for name, literal in zip(
                names, self._literals(level * _DIGITS + _DIGITS - 1, len(names)), strict=True
            ):
                self._named[name] = self.both(inside, literal)

    def of(self, expression: Term) -> int:
        if isinstance(expression, str):
            return self._named[expression]
        assert isinstance(expression, tuple)
        parts = [self.of(part) for part in expression[1:]]
        if expression[0] == "not":
            return self._choose(parts[0], NEVER, ALWAYS)
        return self._combine(self.both if expression[0] == "and" else self.either, parts)

    def both(self, first: int, second: int) -> int:
        if second == ALWAYS:
            return first
        return self._choose(first, second, NEVER)

    def negation(self, context: int) -> int:
        return self._choose(context, NEVER, ALWAYS)

    def either(self, first: int, second: int) -> int:
        return self._choose(first, ALWAYS, second)

    def _combine(self, operation: Callable[[int, int], int], parts: list[int]) -> int:
        """Neighbours first, in a balanced tree. One at a time, each step could copy all the earlier ones."""
        parts.sort(key=lambda part: self._nodes[part][0])
        while len(parts) > 1:
            parts = [*map(operation, parts[::2], parts[1::2]), *parts[len(parts) & ~1 :]]
        return parts[0]

    def _literals(self, level: int, count: int, width: int = 0) -> list[int]:
        """Contexts that divide everything into `count` parts. A wide choice takes a level for each digit."""
        if count == 1:
            return [ALWAYS]
        width = width or min(count, _WIDEST_NODE)
        size = -(-count // width)
        starts = range(0, count, size)
        groups = [min(branch, len(starts) - 1) for branch in range(width)]
        return [
            self._node(level, tuple(rest if other == group else NEVER for other in groups))
            for group, start in enumerate(starts)
            for rest in self._literals(level - 1, min(size, count - start), _WIDEST_NODE)
        ]

    def _choose(self, test: int, yes: int, no: int) -> int:
        """If-then-else. It keeps its own stack, since a diagram is as deep as there are choices."""
        pending = [(test, yes, no)]
        while (result := self._known(test, yes, no)) is None:
            key = pending[-1]
            level, widest = max(self._nodes[each] for each in key)
            rows = [self._nodes[n][1] if self._nodes[n][0] == level else (n,) * len(widest) for n in key]
            known, columns = [], len(pending)
            for column in zip(*rows, strict=True):
                if (branch := self._known(*column)) is None:
                    pending.append(column)
                else:
                    known.append(branch)
            if len(pending) == columns:
                self._results[pending.pop()] = self._node(level, tuple(known))
        return result

    def _known(self, test: int, yes: int, no: int) -> int | None:
        if test == ALWAYS or yes == no:
            return yes
        if test == NEVER:
            return no
        if (yes, no) == (ALWAYS, NEVER):
            return test
        return self._results.get((test, yes, no))

    def _node(self, level: int, branches: tuple[int, ...]) -> int:
        if len(set(branches)) == 1:
            return branches[0]
        if (level, branches) not in self._numbers:
            self._numbers[level, branches] = len(self._nodes)
            self._nodes.append((level, branches))
        return self._numbers[level, branches]


def _levels(choices: Sequence[Choice], parents: Sequence[Term]) -> list[int]:
    """Order the choices so that each stays beside those that its context names.

    In their declared order, nested choices would give diagrams of exponential size.
    """
    numbers = {name: number for number, choice in enumerate(choices) for name in choice["alternatives"]}
    named = [
        {numbers[part] for part in subterms(parent) if isinstance(part, str) and part in numbers}
        for parent in parents
    ]
    levels = _as_nests([max(each, default=-1) for each in named])
    if all(len(each) < 2 for each in named):
        return levels

    if any(len(choice["alternatives"]) == 1 for choice in choices):
        return _downwards(named)  # Abbreviations stand for contexts too tangled to read upwards.

    def distance(order: list[int]) -> int:
        return sum(abs(order[number] - order[other]) for number, each in enumerate(named) for other in each)

    downwards = _downwards(named)
    if distance(levels) <= 2 * distance(downwards):
        return levels
    # In a chain of near neighbours, each choice can go above the last, and share its nodes.
    is_chain = all(number - other <= _NEAR for number, each in enumerate(named) for other in each)
    return list(range(len(named))) if is_chain else downwards


def _downwards(named: Sequence[set[int]]) -> list[int]:
    """Each choice goes right below the lowest one that it names. This suits contexts that name many."""
    places: list[Fraction] = []
    rooms: list[Fraction] = []
    for number, each in enumerate(named):
        if each:
            above = max(each, key=places.__getitem__)
            rooms[above] /= 2
            places.append(places[above] + rooms[above])
            rooms.append(rooms[above])
        else:
            places.append(Fraction(number))
            rooms.append(Fraction(1))
    levels = [0] * len(named)
    for level, number in enumerate(sorted(range(len(named)), key=places.__getitem__, reverse=True)):
        levels[number] = level
    return levels


def _as_nests(outer: Sequence[int]) -> list[int]:
    """The largest nest in a choice goes above it, the others below, so a chain's contexts share nodes."""
    inside: dict[int, list[int]] = {}
    sizes = [1] * (len(outer) + 1)
    for number in reversed(range(len(outer))):
        inside.setdefault(outer[number], []).append(number)
        sizes[outer[number]] += sizes[number]
    levels, level, pending = [0] * len(outer), len(outer), inside.pop(-1, [])
    while pending:
        number = pending.pop()
        if nests := sorted(inside.pop(number, ()), key=sizes.__getitem__):
            pending += [*nests[:-1], number, nests[-1]]
        else:
            levels[number] = level = level - 1
    return levels
