"""Reads compiled rule files (`.lgr`) and table files (`.lgr30`, `.lgr40`, `.lgr50`)."""

from __future__ import annotations

import struct
from itertools import accumulate
from typing import NamedTuple, NoReturn

from xfer.errors import Diagnostic, RuleError
from xfer.formalisms.logos.grammar.model import ANY, Element, Rule, Table
from xfer.formalisms.logos.grammar.recognition import RULES_MAGIC, TABLES_MAGIC

TAGSET_GOES_ON = 8888
_CONTROLS = dict.fromkeys((*range(32), *range(127, 160)), " ")


class Content(NamedTuple):
    source: int | None
    """The header's code for the source language."""
    stage: int | None
    """The header's code for the pass."""
    kind: str
    rules: list[Rule]
    tables: list[Table]


def read(data: bytes, file: str) -> Content:
    reader = _Reader(data, file)
    if not data.startswith((RULES_MAGIC, TABLES_MAGIC)):
        reader.fail(0, "this is not a compiled Logos file" if data else "the file is empty")
    source, _, stage = (reader.long() if reader.flag() else None for _ in range(3))
    _, kind, count = reader.text(), reader.text(), reader.count(1)
    content = Content(source, stage, kind, [], [])
    for record in range(1, count + 1):
        reader.part = f"record {record} of {count}"
        if data.startswith(RULES_MAGIC):
            content.rules.append(_rule(reader, record))
        else:
            content.tables.append(_table(reader, record))
    if data.startswith(RULES_MAGIC):
        _skip_trailer(reader)
    if reader.at < len(data):
        reader.fail(reader.at, f"the file should end here, but has {len(data)} bytes")
    return content


def damaged(file: str, offset: int, problem: str) -> RuleError:
    """An error at a byte of a file that has no lines."""
    message = f"at byte {offset}: {problem}"
    return RuleError(f"{file}: {message}", [Diagnostic("error", message, file)])


class _Reader:
    def __init__(self, data: bytes, file: str) -> None:
        self.data, self.file, self.at, self.part = data, file, len(RULES_MAGIC), "the header"

    def fail(self, offset: int, problem: str) -> NoReturn:
        raise damaged(self.file, offset, problem)

    def take(self, size: int) -> int:
        """Skips some bytes, and returns the offset of the first of them."""
        start = self.at
        self.at += size
        if self.at > len(self.data):
            self.fail(len(self.data), f"the file is cut short, in {self.part}")
        return start

    def shorts(self, count: int) -> tuple[int, ...]:
        return struct.unpack_from(f"<{count}h", self.data, self.take(2 * count))

    def long(self) -> int:
        return int(struct.unpack_from("<i", self.data, self.take(4))[0])

    def flag(self) -> bool:
        value = self.long()
        if value not in (0, 1):
            self.fail(self.at - 4, f"{self.part} is damaged: {value} stands where 0 or 1 belongs")
        return value == 1

    def count(self, size: int) -> int:
        """The number of the items that follow, which have at least `size` bytes each."""
        value, left = self.long(), len(self.data) - self.at
        if value < 0:
            self.fail(self.at - 4, f"{self.part} is damaged: it has the count {value}")
        if value * size > left:
            problem = f"{self.part} counts {value} items, and {left} bytes are left"
            self.fail(self.at - 4, f"the file is cut short or damaged: {problem}")
        return value

    def short_count(self, what: str, least: int, most: int) -> int:
        value = self.shorts(1)[0]
        if not least <= value <= most:
            self.fail(self.at - 2, f"{self.part} is damaged: it has {value} {what}")
        return value

    def text(self) -> str:
        start = self.take(self.count(1))
        return self.data[start : self.at].decode("latin-1")

    def comment(self) -> str:
        return self.text().translate(_CONTROLS).strip()

    def array(self) -> tuple[int, ...]:
        return self.shorts(self.count(2))

    def skip_edit(self) -> None:
        if self.flag():
            self.text(), self.long(), self.long(), self.text()

    def actions(self) -> tuple[int, ...]:
        return self.array() if self.short_count("VTR lines", 0, 1) else ()


def _rule(reader: _Reader, record: int) -> Rule:
    _, level, calling_level = reader.shorts(3)
    reader.skip_edit()
    elements = tuple(_element(reader) for _ in range(reader.short_count("pattern elements", 1, 99)))
    actions, comment = reader.actions(), reader.comment()
    return Rule(record, elements, actions, comment, reader.file, record, level, calling_level)


def _element(reader: _Reader) -> Element:
    form, word_class = reader.shorts(2)
    if not reader.flag():
        return Element(word_class, ANY, form)
    widths, types = reader.text(), reader.array()
    if not types:
        reader.fail(reader.at - 4, f"{reader.part} is damaged: it has an element without a type")
    if not widths:
        return Element(word_class, types[0] if len(types) == 1 else types, form)
    # A tagset, even of one value, records how many values each of its lines had.
    breaks = list(accumulate(map(ord, widths[:-1])))
    marks = {*(end - 1 for end in breaks), *[0, *breaks][:-1]}
    tagset = (value for at, value in enumerate(types) if value != TAGSET_GOES_ON or at not in marks)
    return Element(word_class, tuple(tagset), form)


def _table(reader: _Reader, record: int) -> Table:
    _, _, number = reader.shorts(3)
    reader.skip_edit()
    comment, actions = reader.comment(), reader.actions()
    if reader.flag():
        reader.array()
        for _ in range(reader.count(4)):
            reader.text()
    return Table(number, actions, comment, reader.file, record)


def _skip_trailer(reader: _Reader) -> None:
    """The trailer only says how the file was sorted. xfer goes by the order of the records."""
    reader.part = "the trailer"
    reader.flag(), reader.text()
    if reader.flag():
        reader.text()
        reader.take(20 * reader.count(20))
