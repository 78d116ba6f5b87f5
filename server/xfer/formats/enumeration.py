"""The readings of a packed result, one at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from xfer.jobs import Choice
from xfer.terms import Term, notation

T = TypeVar("T")


def each_reading(choices: Sequence[Choice], items: Iterable[tuple[str, T]]) -> Iterator[list[T]]:
    """The items of each reading, given each item with its context. The last choice varies fastest."""
    # A reading is a number with a bit for each true alternative, and the bit 1 for the context `1`.
    bits = {"0": 0, "1": 1}
    for choice in choices:
        for name in choice["alternatives"]:
            bits[name] = 1 << len(bits)
    tests: dict[str, Callable[[int], object]] = {}
    placed = list(items)
    for context in [*(choice["context"] for choice in choices), *(context for context, _ in placed)]:
        if context not in tests:
            tests[context] = _test(notation.parse_output(context), bits)
    steps = [(tests[each["context"]], [bits[name] for name in each["alternatives"]]) for each in choices]
    pending = [(0, 1)]
    while pending:
        start, reading = pending.pop()
        for following, (applies, alternatives) in enumerate(steps[start:], start + 1):
            if applies(reading):
                pending += [(following, reading | bit) for bit in alternatives[:0:-1]]
                reading |= alternatives[0]
        holding = {context for context, test in tests.items() if test(reading)}
        yield [item for context, item in placed if context in holding]


def _test(context: Term, bits: dict[str, int]) -> Callable[[int], object]:
    if isinstance(context, str):
        return bits[context].__and__
    assert isinstance(context, tuple)
    operator, *parts = context
    if operator == "or" and all(isinstance(part, str) for part in parts):
        return sum({bits[part] for part in parts}).__and__
    tests = [_test(part, bits) for part in parts]
    if operator == "not":
        return lambda reading: not tests[0](reading)
    combine = all if operator == "and" else any
    return lambda reading: combine(test(reading) for test in tests)
