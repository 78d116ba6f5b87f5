"""Reads compiled rule files (`.lgr`) and table files (`.lgr30`, `.lgr40`, `.lgr50`)."""

from __future__ import annotations

import struct
from typing import NamedTuple

from xfer.formalisms.logos.model import Element, Rule, Table

RULES_MAGIC = b"\x37\x41\xee\xee"
TABLES_MAGIC = b"\x48\x52\xee\xee"


class Content(NamedTuple):
    stage: int | None
    kind: str
    rules: list[Rule]
    tables: list[Table]


def read(data: bytes, file: str) -> Content:
    reader = _Reader(data)
    _, _, stage = (reader.long() if reader.long() else None for _ in range(3))
    _, kind, records = reader.text(), reader.text(), range(1, reader.long() + 1)
    if data.startswith(RULES_MAGIC):
        return Content(stage, kind, [_rule(reader, file, record) for record in records], [])
    return Content(stage, kind, [], [_table(reader, file, record) for record in records])


class _Reader:
    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, len(RULES_MAGIC)

    def shorts(self, count: int) -> tuple[int, ...]:
        self.at += 2 * count
        return struct.unpack_from(f"<{count}h", self.data, self.at - 2 * count)

    def long(self) -> int:
        self.at += 4
        return int(struct.unpack_from("<i", self.data, self.at - 4)[0])

    def text(self) -> str:
        length = self.long()
        self.at += length
        return self.data[self.at - length : self.at].decode("latin-1")

    def array(self) -> tuple[int, ...]:
        return self.shorts(self.long())

    def skip_edit(self) -> None:
        if self.long():
            self.text(), self.long(), self.long(), self.text()

    def actions(self) -> tuple[int, ...]:
        return tuple(value for _ in range(self.shorts(1)[0]) for value in self.array())


def _rule(reader: _Reader, file: str, record: int) -> Rule:
    _, level, calling_level = reader.shorts(3)
    reader.skip_edit()
    elements = []
    for _ in range(reader.shorts(1)[0]):
        form, word_class = reader.shorts(2)
        types: tuple[int, ...] = (-1,)
        if reader.long():
            _, types = reader.text(), reader.array()
        elements.append(Element(word_class, types[0] if len(types) == 1 else types, form))
    return Rule(
        record, tuple(elements), reader.actions(), reader.text().strip(), file, record, level, calling_level
    )


def _table(reader: _Reader, file: str, record: int) -> Table:
    _, _, number = reader.shorts(3)
    reader.skip_edit()
    comment, actions = reader.text().strip(), reader.actions()
    if reader.long():
        reader.array()
        for _ in range(reader.long()):
            reader.text()
    return Table(number, actions, comment, file, record)
