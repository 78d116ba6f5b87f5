"""The contexts of a result as decision diagrams, so that a writer can tell when two are the same."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from xfer import notation
from xfer.jobs import Choice
from xfer.terms import Term

NEVER, ALWAYS = 0, 1


class Contexts:
    """A context is a number. Two contexts hold in the same readings only if they are the same number."""

    def __init__(self, choices: Sequence[Choice]) -> None:
        # A node is a choice and a context for each of its alternatives. Later choices are nearer the root.
        self._nodes: list[tuple[int, tuple[int, ...]]] = [(-1, ()), (-1, ())]
        self._numbers: dict[tuple[int, tuple[int, ...]], int] = {}
        self._results: dict[tuple[int, int, int], int] = {}
        self._named = {"0": NEVER, "1": ALWAYS}
        for level, choice in enumerate(choices):
            parent, names = self.of(notation.parse(choice["context"], 1000)), choice["alternatives"]
            for name in names:
                branches = tuple(parent if other == name else NEVER for other in names)
                self._named[name] = self._node(level, branches)

    def of(self, expression: Term) -> int:
        if isinstance(expression, str):
            return self._named[expression]
        assert isinstance(expression, tuple)
        parts = [self.of(part) for part in expression[1:]]
        if expression[0] == "not":
            return self._choose(parts[0], NEVER, ALWAYS)
        return reduce(self.both if expression[0] == "and" else self.either, parts)

    def both(self, first: int, second: int) -> int:
        return self._choose(first, second, NEVER)

    def negation(self, context: int) -> int:
        return self._choose(context, NEVER, ALWAYS)

    def either(self, first: int, second: int) -> int:
        return self._choose(first, ALWAYS, second)

    def _choose(self, test: int, yes: int, no: int) -> int:
        if test == ALWAYS or yes == no:
            return yes
        if test == NEVER:
            return no
        if (yes, no) == (ALWAYS, NEVER):
            return test
        if (key := (test, yes, no)) not in self._results:
            level, widest = max(self._nodes[each] for each in key)
            rows = [self._nodes[n][1] if self._nodes[n][0] == level else (n,) * len(widest) for n in key]
            branches = [self._choose(*column) for column in zip(*rows, strict=True)]
            self._results[key] = self._node(level, tuple(branches))
        return self._results[key]

    def _node(self, level: int, branches: tuple[int, ...]) -> int:
        if len(set(branches)) == 1:
            return branches[0]
        if (level, branches) not in self._numbers:
            self._numbers[level, branches] = len(self._nodes)
            self._nodes.append((level, branches))
        return self._numbers[level, branches]
