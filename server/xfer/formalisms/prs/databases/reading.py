"""What the readers of sources share: a source, its rows, and the mistakes and warnings found in them."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from xfer.errors import Diagnostic, RuleError, Severity, excerpt
from xfer.formalisms.prs.databases.records import Layout

Record: TypeAlias = tuple[str, list[str]]
"""A predicate and its cells."""


class SourceFile(NamedTuple):
    path: str
    label: str
    """The source's name in messages."""
    layout: Layout = Layout()

    @property
    def stem(self) -> str:
        return os.path.splitext(os.path.basename(self.label))[0]

    @property
    def suffix(self) -> str:
        return os.path.splitext(self.label)[1].lower()


class Row(NamedTuple):
    line: int
    fields: list[str]
    text: str
    """The row as messages show it."""


class Report:
    """The warnings of one source. Each is given once, at its first place, however many rows deserve it."""

    def __init__(self, label: str, warnings: list[Diagnostic] | None = None, sheet: str = "") -> None:
        self.label = label
        self.warnings = [] if warnings is None else warnings
        self._prefix = f"sheet {sheet}: " if sheet else ""
        self._said: set[str] = set()

    def warn(self, message: str, row: Row | None = None) -> None:
        if message not in self._said:
            self._said.add(message)
            self.warnings.append(self._diagnostic("warning", message, row))

    def mistake(self, message: str, row: Row | None = None, column: int = 1) -> RuleError:
        found = self._diagnostic("error", message, row, column)
        return RuleError(f"{self.label}{f':{row.line}' if row else ''}: {found.message}", [found])

    def _diagnostic(self, severity: Severity, message: str, row: Row | None, column: int = 1) -> Diagnostic:
        place = (row.line, column, excerpt(row.text.partition("\n")[0], column)) if row else ()
        return Diagnostic(severity, self._prefix + message, self.label, *place)


def filled(fields: Sequence[str]) -> int:
    return len(fields) - fields.count("")


def trimmed(field: str) -> str:
    """Without the spaces around it. Invisible ones stay beside punctuation alone, as in French « and !."""
    if field.isascii():
        return field.strip(" ")
    bare = field.replace("\ufeff", "").strip(" \xa0\u2007\u2009\u200b\u202f\u2060\u3000")
    return bare if any(map(str.isalnum, bare)) else field.replace("\ufeff", "").strip(" ")
