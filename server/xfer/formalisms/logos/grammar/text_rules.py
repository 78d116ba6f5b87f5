"""Reads the text notation: rules, tables and the lines that say where they belong."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from xfer.errors import Diagnostic, RuleError, Severity, excerpt
from xfer.formalisms.logos.grammar import columns, lookups
from xfer.formalisms.logos.grammar.binary import TAGSET_GOES_ON
from xfer.formalisms.logos.grammar.columns import LineError, Number
from xfer.formalisms.logos.grammar.model import ANY, END, RES, STAGES, TRAN, Element, Rule, Table, parameter
from xfer.formalisms.logos.grammar.recognition import (
    BRACKETED_PATTERN,
    DIAGNOSTIC_HEADER,
    DIRECTIVE,
    PATTERN,
    REMARK,
    RULE_HEADER,
    TABLE_HEADER,
    plain,
)
from xfer.formalisms.logos.names import WC, WORD_CLASSES
from xfer.formalisms.logos.operands import chunks
from xfer.formalisms.logos.tran import actions

TAGSET = -2
VTR_GOES_ON = 888
SUPERFORM_KINDS = ("noun", "verb", "other", "res_noun", "res_verb")

_MAX_ERRORS = 50
_PADDED_TAGSET = 21
_SEMTAB_TAGSETS = range(1000, 7000, 1000)
_NEXT_RULE = re.compile(r"\s*0[1-9](?:\s|$)|\s*1?\d\s+(?:\d\d\s+)?(?!(?:[-=Aa]?\d+)+(?:\s|$)|# )\S", re.A)
_VALUES = re.compile(r"\s*(?:[-=\d]|[Aa]\d\d)")
_BRACED = re.compile(r"\{[^{}#]*\}")
_TAGSETS_BESIDE = re.compile(rf"([^{{#]*)(?:{_BRACED.pattern}\s*)+(?=#|$)")
_NUMBERED_REMARK = re.compile(r"(?:[-=\d\s]|[Aa]\d)*\d\s{6,}(?!999 )(-?\d{1,3}) [^\W\d_]{2}")
_STRAY_VALUES = re.compile(r"\s999(?:\s+-?\d+){10}")
_SEMTAB_INDEX = re.compile(r"\s*(\d\d) (\d{3}) (\d\d)\s+(?=[^\W\d_])")


@dataclass
class Content:
    """What one file gives a grammar. The keys are those of `Grammar`."""

    rules: dict[str, list[Rule]] = field(default_factory=dict)
    """In the order of the file."""
    commented_out: dict[str, list[Rule]] = field(default_factory=dict)
    as_written: set[str] = field(default_factory=set)
    """Stages whose rules are not to be sorted."""
    tables: dict[str, dict[int, Table]] = field(default_factory=dict)
    superforms: dict[str, dict[int, tuple[int, ...]]] = field(default_factory=dict)
    lookups: dict[str, lookups.Rows] = field(default_factory=dict)
    includes: list[tuple[str, Diagnostic]] = field(default_factory=list)
    """Each included name, with an error located at its line, to be raised if it cannot be loaded."""
    warnings: list[Diagnostic] = field(default_factory=list)


def read(text: str, file: str, stage: str | None = None) -> Content:
    """Rules belong to `stage` until a `stage` line in the text names another."""
    return _Reader(text, file, stage).content()


def salvage(text: str, file: str, stage: str | None) -> Content:
    """As `read`, but faulty items are left out."""
    reader = _Reader(text, file, stage)
    with suppress(RuleError):
        reader.content()
    return reader.found


def calling_level(stage: str, elements: tuple[Element, ...], comment: str) -> int:
    """What a comment says: the level of a WC9 or WC10 rule's caller, or a RES rule's added specificity."""
    if stage in TRAN and not any(element.word_class in (WC.JUMP_RULE, WC.SUBRULE) for element in elements):
        return -1
    found = re.match(r"\+([0-9]{1,4})" if stage in RES else "([0-9][0-9]?)", comment)
    return int(found[1]) if found and stage != "semtab" else 0


class _Reader:
    def __init__(self, text: str, file: str, stage: str | None) -> None:
        self.written, self.lines = text.split("\n"), plain(text).split("\n")
        self.file, self.stage = file, stage
        self.row = -1
        """The line last taken."""
        self.adjustment: tuple[int, Diagnostic] | None = None
        self.beside: list[str] = []
        """The tagsets on the pattern's own line that no element has taken yet."""
        self.lookup_ends: dict[str, int] = {}
        self.found = Content()
        self.errors: list[Diagnostic] = []

    def content(self) -> Content:
        while self.following() is not None and len(self.errors) < _MAX_ERRORS:
            try:
                self.item()
            except LineError as fault:
                self.errors.append(self.located("error", fault.message, fault.at))
                self.adjustment, self.beside = None, []
                while (row := self.following()) is not None and not self.starts_item(row):
                    self.row = row
        if self.adjustment:
            self.errors.append(self.adjustment[1])
        for name, row in self.lookup_ends.items():
            self.row = row
            rows, needed = len(self.found.lookups[name]), lookups.SHAPES[name][0]
            if rows != needed and name != "o3btab" and not self.errors:
                self.errors.append(self.located("error", f"{name} has {needed} rows, not {rows}", 0))
        if self.errors:
            raise RuleError(self.errors[0].message, self.errors)
        return self.found

    def located(self, severity: Severity, message: str, at: int) -> Diagnostic:
        shown = excerpt(self.written[self.row], at + 1)
        return Diagnostic(severity, message, self.file, self.row + 1, at + 1, shown)

    def following(self, row: int | None = None) -> int | None:
        """The next line that is neither blank nor a remark."""
        for later in range((self.row if row is None else row) + 1, len(self.lines)):
            if not REMARK.match(self.lines[later]) or TABLE_HEADER.match(self.lines[later]):
                return later
        return None

    def peek(self) -> str:
        row = self.following()
        return "" if row is None else self.lines[row]

    def take(self, expected: str) -> str:
        row = self.following()
        if row is None or any(head.match(self.lines[row]) for head in (DIRECTIVE, TABLE_HEADER)):
            raise LineError(f"{expected} must follow this line", len(self.lines[self.row].rstrip()))
        self.row = row
        return self.lines[row]

    def starts_item(self, row: int) -> bool:
        """Whether a line ends a VTR that has no 999."""
        line = self.lines[row]
        heads = (DIRECTIVE, TABLE_HEADER, DIAGNOSTIC_HEADER, BRACKETED_PATTERN, _NEXT_RULE)
        if any(head.match(line) for head in heads) or (self.stage == "semtab" and _SEMTAB_INDEX.match(line)):
            return True
        return (not _VALUES.match(line) or line.strip() == "10") and self.before_pattern(row)

    def before_pattern(self, row: int) -> bool:
        after = self.following(row)
        if after is None or BRACKETED_PATTERN.match(self.lines[after]):
            return after is not None
        try:
            return bool(PATTERN.match(self.lines[after]) and columns.pattern_numbers(self.lines[after]))
        except LineError:
            return False

    def item(self) -> None:
        row = self.following()
        assert row is not None
        self.row, line = row, self.lines[row]
        if found := DIRECTIVE.match(line):
            self.directive(found[1].lower(), line, found.end())
        elif found := TABLE_HEADER.match(line):
            self.table(found)
        else:
            self.rule(line)

    def directive(self, name: str, line: str, at: int) -> None:
        argument = re.split(r"(?:^|\s)#", self.written[self.row][at:])[0].strip()
        if name == "stage":
            stage, *rest = argument.lower().split() or [""]
            if stage not in STAGES or rest not in ([], ["as", "written"]):
                self.stage = self.stage or TRAN[0]  # So that the following rules do not repeat the error.
                raise LineError(f"expected one of the stages {', '.join(STAGES)}", at)
            self.stage = stage
            self.found.as_written.update([stage] if rest else [])
        elif name == "include":
            path = argument.strip('"').replace("\\", "/")
            if not path:
                raise LineError("expected the name of a file or folder", at)
            self.found.includes.append(
                (path, self.located("error", f"there is no file or folder {path}", at))
            )
        elif name == "adjust":
            numbers = columns.spaced_numbers(line, at)
            if len(numbers) != 1 or self.adjustment:
                raise LineError("expected one number, and then a rule", at)
            self.adjustment = numbers[0].value, self.located("error", "a rule must follow this line", at)
        else:
            self.table_row(name, line, at)

    def table_row(self, name: str, line: str, at: int) -> None:
        kinds = SUPERFORM_KINDS if name == "superform" else tuple(lookups.SHAPES)
        head = re.compile(r"(\w+)\s+([0-9]{1,4})\s*:").match(line, at)
        if not head or head[1].lower() not in kinds:
            raise LineError(f"expected one of {', '.join(kinds)}, then the row's number and a colon", at)
        kind, row, numbers = head[1].lower(), int(head[2]), columns.spaced_numbers(line, head.end())
        values = tuple(number.value for number in numbers)
        if name == "superform":
            table = self.found.superforms.setdefault(kind, {})
            if row not in lookups.SUPERFORMS or row in table:
                problem = "is defined twice" if row in table else "is not between 20 and 99"
                raise LineError(f"superform {row} {problem}", head.start(2))
            if wrong := next((number for number in numbers if not 0 <= number.value < 100), None):
                raise LineError("a form is between 0 and 99", wrong.at)
            table[row] = values
            return
        rows, width = self.found.lookups.get(kind, ()), lookups.SHAPES[kind][1]
        self.found.lookups[kind], self.lookup_ends[kind] = (*rows, values), self.row
        if row != len(rows) + 1:
            raise LineError(f"expected row {len(rows) + 1} of {kind}", head.start(2))
        if len(values) != width:
            raise LineError(f"a row of {kind} has {width} values, not {len(values)}", head.end())

    def table(self, head: re.Match[str]) -> None:
        kind, number, line = head["kind"], int(head["number"].replace(" ", "")), self.row + 1
        if self.adjustment:
            raise LineError("expected a rule after the adjust line", 0)
        key = {"30": self.stage, "31": "tran1", "32": "tran2", "33": "tran3", "34": "tran4"}.get(kind, kind)
        if key not in (*TRAN, "40", "50"):
            message = "a table is 31 to 34 (a 30 table of TRAN1 to TRAN4), 40 or 50; 30 needs a TRAN stage"
            raise LineError(message, head.start("kind"))
        assert key is not None
        tables = self.found.tables.setdefault(key, {})
        if number in tables:
            raise LineError(f"table {number} is already on line {tables[number].line}", head.start("number"))
        comment = self.written[self.row][head.end() :].strip()
        values, commented_out = self.vtr("table", copied=not head[0].lstrip().startswith("*"))
        if not commented_out:
            tables[number] = Table(number, values, comment, self.file, line)

    def rule(self, line: str) -> None:
        first, copied = self.row, DIAGNOSTIC_HEADER.match(line)
        stage = (copied and (copied[1] or copied[2]) or self.stage or "").lower()
        if not stage:
            self.stage = TRAN[0]  # So that the following rules do not repeat the error.
            message = (
                "the stage is unknown: put a line such as `stage tran1` first, or name it in the file's name"
            )
            raise LineError(message, 0)
        if copied and not (copied[1] or copied[2]) and stage not in TRAN:
            raise LineError(f"this TRAN rule stands in the stage {stage}", 0)
        level, comment = self.header(line, bool(copied))
        bracketed = bool(BRACKETED_PATTERN.match(self.peek()))
        level, fields = self.pattern(stage, level, bool(copied))
        if wrong := next((n for n in fields[::3] if not -9 <= n.value <= 99 and not n.exact), None):
            raise LineError(f"there is no word class {wrong.value}", wrong.at)
        if wrong := next((n for n in fields[1::3] if n.value < TAGSET and not n.exact), None):
            raise LineError("a type is -01 for any, -02 for a tagset, or positive", wrong.at)
        if stage != "semtab" and fields[0].value not in WORD_CLASSES and not fields[0].exact:
            raise LineError("a rule's first word class is between 1 and 20", fields[0].at)
        count = len(fields) // 3
        if stage == "semtab":
            index = _SEMTAB_INDEX.match(line)
            if index and list(map(int, index.groups())) == [number.value for number in fields[:3]]:
                comment = self.written[first][index.end() :].strip()
        elif level is not None and level != count and not (stage in RES and level == count + 10):
            message = f"the level is {level}, but the pattern has {count} element(s), so the level is {count}"
            self.found.warnings.append(self.located("warning", message, fields[0].at))
        level = level if stage in RES and level == count + 10 else count
        marks = (TAGSET, *_SEMTAB_TAGSETS) if copied and stage == "semtab" else (TAGSET,)
        elements = tuple(
            Element(
                word_class.value,
                self.tagset(stage) if any(map(kind.marks, marks)) else kind.value,
                form.value,
            )
            for word_class, kind, form in chunks(fields, 3)
        )
        if self.beside:
            raise LineError("this tagset has no -02 in the pattern", self.beside[0].index("{"))
        values, commented_out = self.vtr(stage, bool(copied), bracketed)
        calling = self.adjustment[0] if self.adjustment else calling_level(stage, elements, comment)
        self.adjustment = None
        rules = (self.found.commented_out if commented_out else self.found.rules).setdefault(stage, [])
        rules.append(Rule(0, elements, values, comment, self.file, first + 1, level, calling))

    def header(self, line: str, copied: bool) -> tuple[int | None, str]:
        """The level and the comment."""
        if copied:
            rows = (row for row in range(self.row + 1, len(self.lines)) if self.lines[row].strip())
            row = next(rows, None)
            stated = re.search(r"(?i)level\s*=\s*([0-9]{1,2})", line)
            if row is None or BRACKETED_PATTERN.match(self.lines[row]):
                return None, ""
            self.row = row
            return int(stated[1]) if stated else None, self.written[row].strip()
        if BRACKETED_PATTERN.match(line):
            self.row -= 1
            return None, ""
        head, bracketed = RULE_HEADER.match(line), BRACKETED_PATTERN.match(self.peek())
        if head and not (bracketed and bracketed[1]):
            return int(head[1]), self.written[self.row][head.end() :].strip()
        if bracketed or (not _VALUES.match(line) and self.before_pattern(self.row)):
            return None, self.written[self.row].strip()
        message = "expected a rule's level and comment, such as `02 DET N`, or a table, such as `* 40 000001`"
        raise LineError(message, len(line) - len(line.lstrip()))

    def pattern(self, stage: str, level: int | None, copied: bool) -> tuple[int | None, list[Number]]:
        line = self.take("a pattern")
        if bracketed := BRACKETED_PATTERN.match(line):
            fields = columns.pattern_numbers(self.without_tagsets(line), bracketed.end())
            while (more := BRACKETED_PATTERN.match(self.peek())) and not more[1] and not self.beside:
                fields += columns.pattern_numbers(self.without_tagsets(self.take("a pattern")))
            return int(bracketed[1]) if bracketed[1] else level, fields
        if not (copied and stage == "semtab"):
            return level, columns.pattern_numbers(line)
        fields = columns.spaced_numbers(line, 0)
        while len(fields) < 3 * (level or 1) or len(fields) % 3:
            fields += columns.spaced_numbers(self.take("the rest of the pattern"), 0)
        return level, [Number(number.value, number.at) for number in fields]

    def without_tagsets(self, line: str) -> str:
        """Sets aside each `{ ... }` tagset at the end of a pattern's line. Columns are kept for errors."""
        if found := _TAGSETS_BESIDE.match(line):
            self.beside = [" " * each.start() + each[0] for each in _BRACED.finditer(line, 0, found.end())]
            return found[1]
        return line

    def tagset(self, stage: str) -> tuple[int, ...]:
        values: list[int] = []
        braces = 0
        while True:
            line = self.beside.pop(0) if self.beside else self.take("a tagset line")
            numbers = columns.tagset_numbers(line)
            if not numbers:
                raise LineError("expected a tagset line: each -02 in the pattern needs one", 0)
            code = line.partition("#")[0]
            braces += code.count("{") - code.count("}")
            padded = "}" in code and len(numbers) == _PADDED_TAGSET
            ends = (-1, 0) if stage in RES else (-1,)
            mark = next((at for at in ends if numbers[at].marks(TAGSET_GOES_ON)), None)
            if mark is not None:
                del numbers[mark]
            values += [number.value for number in numbers]
            if mark is None and braces <= 0:
                return _unpadded(values) if padded else tuple(values)

    def vtr(self, stage: str, copied: bool, bracketed: bool = False) -> tuple[tuple[int, ...], bool]:
        """The values, and whether they are commented out. `copied` is for the original's diagnostics."""
        numbers: list[Number] = []
        goes_on = closed = False
        while not closed and (row := self.following()) is not None:
            if self.starts_item(row):
                break
            self.row = row
            line = self.without_remark(self.lines[row])
            dumped = copied or (bracketed and _STRAY_VALUES.search(line))
            if dumped and stage != "semtab" and (whole := _up_to_end(numbers, line, stage)) is not None:
                return whole, False
            more = columns.action_numbers(line, wide=stage == "semtab")
            if not more and not line[:1].isspace():
                raise LineError("expected VTR values; start a remark with #", 0)
            wrong = next((n for n in more if parameter(n.value) and not n.exact), None)
            if wrong and stage != "table":
                raise LineError("only a table has parameters", wrong.at)
            if more:
                numbers += more
                goes_on = _are_marks(more[-2:], VTR_GOES_ON)
                if goes_on:
                    del numbers[-2:]
                elif not (len(numbers) == 2 and _are_marks(numbers, END)):
                    closed = more[-1].marks(END)
        if goes_on:
            at = len(self.lines[self.row].rstrip())
            raise LineError("888888 continues the VTR, but nothing follows", at)
        values = tuple(number.value for number in (numbers[:-1] if closed else numbers))
        if copied and stage == "semtab":
            values = values[1:]  # The diagnostics count the values first.
        return values, _are_marks(numbers[:2], END)

    def without_remark(self, line: str) -> str:
        """A number far from the values and next to a word starts a remark, as in the manual."""
        if not (found := _NUMBERED_REMARK.match(line)):
            return line
        message = (
            f"{found[1]} is read as the start of a remark; put # before it, or after it if it is a value"
        )
        self.found.warnings.append(self.located("warning", message, found.start(1)))
        return line[: found.start(1)]


def _are_marks(numbers: Sequence[Number], mark: int) -> bool:
    return len(numbers) == 2 and all(number.marks(mark) for number in numbers)


def _up_to_end(before: list[Number], line: str, stage: str) -> tuple[int, ...] | None:
    """The whole VTR, if this line of the diagnostics closes it. They print stray values after the 999."""
    if re.search(r"-\d{5}", line.partition(" 999")[0]):
        return None  # Two values without a space between them: someone has written this line by hand.
    words = re.match(r"(?:\s*-?\d{1,5}(?!\S))*", line, re.A)
    values = [number.value for number in before] + [int(word) for word in (words[0] if words else "").split()]
    if END not in values[len(before) :]:
        return None
    end = 0
    for action in () if stage in RES else actions.split(values):
        end += 0 if action.name == "unknown" else 1 + len(action.operands)
    return tuple(values[: values.index(END, end)]) if END in values[end:] else None


def _unpadded(values: list[int]) -> tuple[int, ...]:
    """The diagnostics fill a tagset up with zeros. Those that complete a pair or a triple are its own."""
    end = max((at + 1 for at, value in enumerate(values) if value), default=1)
    start = max(
        (at + 1 for at, value in enumerate(values[:end]) if value in (1111, 5555, 7777, 9000)), default=0
    )
    kind = values[start] if start < end else ANY
    size = 3 if kind == 8000 else 2 if kind // 1000 in (1, 2, 4) and kind % 1000 < 100 else 1
    return tuple(values[: end + (start + 1 - end) % size])
