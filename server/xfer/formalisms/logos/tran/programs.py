"""Compiles a VTR line to the program that `prolog/logos/tran/actions.pl` runs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from xfer.formalisms.logos.clauses import Data
from xfer.formalisms.logos.grammar.model import END
from xfer.formalisms.logos.operands import value
from xfer.formalisms.logos.tran import actions, goals, switches
from xfer.formalisms.logos.tran.actions import Action
from xfer.formalisms.logos.tran.goals import NOTHING, Unsupported

_TESTS = ("test_cells", "test_scons")
_ENDS_SLOT = ("fill_slot", "label", "call_table_30", "call_table_40", "call_table_50")
_PASS_OVER_999 = (
    "call_rules",
    "call_semtab",
    "preset_swork",
    "fill_vc",
    "call_table_40",
    "call_table_50",
    "insert_swork",
)
_LAST_LABEL = 99
_BACKSPACE = next(code for code, switch in switches.SWITCHES.items() if switch.name == "backspace")


def live_actions(values: Sequence[int], report: Callable[[str], None]) -> list[Action]:
    """As in the original, most switches end their line if an operand is 999."""
    line, used = [], 0
    for action in actions.split(values):
        line.append(action)
        used += 1 + len(action.operands)
        if END in action.operands and action.name not in _PASS_OVER_999:
            break
    if rest := [value(each) for each in values[used:] if each != END]:
        report(f"999 ends the line, so this never runs: {' '.join(rest)}")
    return line


def required_tables(line: Sequence[Action]) -> Iterator[int]:
    """The 30 tables without which a rule does not match."""
    for name, _, operands in line:
        if name == "call_table_30" and operands[2] in actions.REQUIRED and min(operands) >= 0:
            yield goals.table_number(*operands[:2])


def compile_line(line: Sequence[Action], passes: Sequence[int], report: Callable[[str], None]) -> Data:
    """`passes` are those that may run the line. What none of them can do is reported."""
    return "program", list(_backspaces(line)), ("blocks", *_Compiler(line, passes, report).blocks())


def _backspaces(line: Sequence[Action]) -> Iterator[Data]:
    opens_clause = False
    for name, _, operands in line:
        if name == "clause":
            opens_clause |= switches.function(name, operands[0], 2) == "open_clause"
        elif name == "backspace":
            yield "back", operands[0], opens_clause
        elif name == "unknown" and _BACKSPACE in operands[:-1]:
            yield "back", operands[operands.index(_BACKSPACE) + 1], opens_clause


class _Compiler:
    def __init__(self, line: Sequence[Action], passes: Sequence[int], report: Callable[[str], None]) -> None:
        self._line, self._passes, self._report = line, passes, report
        labels = [action.operands[0] for action in line if action.name == "label"]
        self._labels = {label: block for block, label in enumerate(labels, 2)}
        self._end = self._labels[_LAST_LABEL] = len(labels) + 2
        self._block = 1

    def blocks(self) -> Iterator[list[Data]]:
        block: list[Data] = []
        at = 0
        while at < len(self._line):
            name = self._line[at].name
            if name == "label":
                yield block
                block, self._block, at = [], self._block + 1, at + 1
            elif name == "fill_slot":
                end = self._slot_end(at + 1)
                block += self._slot(at, end)
                at = end
            else:
                block += self._goals(at)
                at += 1
        yield block

    def _slot_end(self, start: int) -> int:
        for at, (name, _, operands) in enumerate(self._line[start:], start):
            if name in _ENDS_SLOT or (
                name == "flag" and switches.function(name, operands[0], 1) == "end_slot"
            ):
                return at
        return len(self._line)

    def _slot(self, at: int, end: int) -> list[Data]:
        slot = self._line[at].operands[0]
        contents = [goal for inner in range(at + 1, end) for goal in self._goals(inner, in_slot=True)]
        if slot == -99:
            message = "switch -11 with -99 (a line chosen by form) is not implemented, and does nothing"
            return [self._unsupported(message), *contents]
        after = self._line[at - 1].name if at else "start"
        return [("fill_slot", slot, after, contents, "last" if end == len(self._line) else "other")]

    def _unsupported(self, message: str) -> Data:
        self._report(message)
        return "unsupported", message

    def _goals(self, at: int, in_slot: bool = False) -> list[Data]:
        action = self._line[at]
        if action.name in _TESTS:
            if in_slot:
                return [self._unsupported("a test cannot be stored in a slot, and does nothing")]
            return [self._test(action)]
        if actions.high_constant(self._line, at + 1) is not None:
            return []
        if (constant := actions.high_constant(self._line, at)) is not None:
            return [("replace_target", constant, action.operands[1])]
        found: list[Data] = []
        problems = []
        for pass_ in self._passes:
            try:
                found.append(goals.goal(action, pass_))
            except Unsupported as problem:
                problems.append(str(problem))
                found.append(("unsupported", str(problem)))
        if len(problems) == len(found):
            self._report(problems[0])
        if any(goal != found[0] for goal in found):
            return [("by_pass", found)]
        return [] if found[0] == NOTHING else found[:1]

    def _test(self, action: Action) -> Data:
        paths, alternatives = actions.branching(action.name, action.operands)
        kind = "cell" if action.name == "test_cells" else "scon"
        condition = [[(kind, *comparison) for comparison in each] for each in alternatives]
        if paths[0] == 9:
            return "test", condition, ("jump", paths[1]), "next"
        if 940 <= paths[0] <= 959:
            return (
                "test",
                condition,
                ("leave", paths[0] // 10 % 10 * 10, paths[0] % 10 * 1000 + paths[1]),
                "next",
            )
        middle = actions.path_length(paths)
        return "test", condition, self._path(paths[:middle]), self._path(paths[middle:])

    def _path(self, values: Sequence[int]) -> Data:
        if values[0] == 56:
            return "carry_on"
        digits = values[0] // 100, values[0] // 10 % 10, values[0] % 10
        labels = values[1:] or [_LAST_LABEL if digit == 9 else digit for digit in digits]
        start, stop, resume = (self._labels.get(label, 0) for label in labels)
        written = " ".join(map(value, values))
        if values[0] < 0 or start <= self._block:
            message = f"the path {written} starts at no later label, so the line goes straight on"
            return "astray", self._unsupported(message), "carry_on"
        if stop == self._end:
            return "go", start, "none"
        if not start <= stop <= resume:
            message = f"the labels of the path {written} are missing or out of order, so it runs to the end"
            return "astray", self._unsupported(message), ("go", start, "none")
        return "go", start, ("until", stop, resume)
