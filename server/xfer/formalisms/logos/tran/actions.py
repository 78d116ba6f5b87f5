"""Splits the numbers of a TRAN rule's or table's VTR line into actions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xfer.formalisms.logos.grammar.model import END, parameter
from xfer.formalisms.logos.tran.switches import SWITCHES

END_OF_TESTS = 60
AND = 777
REQUIRED = (0, 1, 4, 5, 6)
"""The last operands of a 30 table's call with which the table must exist."""
_LONG_PATH = 93
_CLAUSE_OPERANDS = {1: 10, 2: 5, 3: 5, 5: 2, 6: 5, 44: 5, 55: 4}


class Action(NamedTuple):
    name: str
    """A switch's name; `load` for an element, slot, VC or constant; `unknown` for other numbers."""
    code: int
    operands: tuple[int, ...]


def split(values: Sequence[int]) -> Iterator[Action]:
    """From the first number that makes no sense, the rest of the line is one `unknown` action."""
    at = 0
    while at < len(values) and values[at] != END:
        code, rest = values[at], values[at + 1 :]
        switch = SWITCHES.get(code)
        name = switch.name if switch else "load" if code >= -10 or parameter(code) else "unknown"
        try:
            count = switch.operands or _count(name, rest) if switch else 1
        except (IndexError, KeyError):
            count = -1
        if name == "unknown" or not 0 <= count <= len(rest):
            yield Action("unknown", code, tuple(rest))
            return
        yield Action(name, code, tuple(rest[:count]))
        at += 1 + count


def paths_length(values: Sequence[int]) -> int:
    """A test starts with the labels that it branches to. This is how many numbers they take up."""
    if values[0] == 9 or 940 <= values[0] <= 959:
        return 2
    first = path_length(values)
    return first + path_length(values[first:])


def path_length(values: Sequence[int]) -> int:
    return 4 if values[0] == _LONG_PATH else 1


def branching(switch: str, values: Sequence[int]) -> tuple[Sequence[int], list[list[Sequence[int]]]]:
    """A test's paths, and its alternatives: each a list of comparisons that must all hold.

    A comparison is a cell and a value, or a pointer, a SCON and a value.
    """
    of_cells = switch == "test_cells"
    operands = values[1:] if of_cells else values[:-1]
    # In a test of cells, AND takes up as many numbers as a comparison. In a test of SCONs it is one number.
    width, joint = (2, 2) if of_cells else (3, 1)
    at = length = paths_length(operands)
    alternatives: list[list[Sequence[int]]] = []
    joined = False
    while at < len(operands):
        if operands[at] == AND and (of_cells or (alternatives and not joined)):
            at, joined = at + joint, True
            continue
        if not (joined and alternatives):
            alternatives.append([])
        alternatives[-1].append(operands[at : at + width])
        at, joined = at + width, False
    return operands[:length], alternatives


def high_constant(line: Sequence[Action], at: int) -> int | None:
    """The whole constant of the action at `at`, if the action before it gives that constant's thousands."""
    match line[at - 1 : at + 1] if at else ():
        case [Action("high_constant", _, (-99, high)), Action("special", _, (low, _))] if min(high, low) >= 0:
            return high * 1000 + low
    return None


def semtab_elements(count: int) -> int:
    """The first operand of a semtab call, without its two flags."""
    count -= 900 if count > 900 else 0
    return count - 50 if count > 50 else count


def _repeats(count: int) -> int:
    if count < 0:
        raise IndexError
    return count


def _count(name: str, rest: Sequence[int]) -> int:
    match name:
        case "call_semtab":
            return 3 + 2 * _repeats(semtab_elements(rest[0]))
        case "fill_vc":
            return 3 + 2 * _repeats(rest[2]) if rest[0] == 2 else 4
        case "set_scons":
            return 4 if 100 <= rest[0] <= 120 else 2 + 2 * _repeats(rest[0])
        case "test_cells":
            return 1 + paths_length(rest[1:]) + 2 * _repeats(rest[0])
        case "test_scons":
            at = paths_length(rest)
            while rest[at] != END_OF_TESTS:
                at += 4 if rest[at + 3] == AND else 3
            return at + 1
        case "clause":
            return 3 + 2 * _repeats(rest[1]) if rest[0] == 54 else _CLAUSE_OPERANDS[rest[0]]
        case _:
            return 3 + _repeats(rest[2])
