"""Reads a built database. The format is in docs/databases.md."""

from __future__ import annotations

import io
import os
import sqlite3
from collections.abc import Mapping, Sequence
from urllib.parse import quote

from xfer.errors import Diagnostic, SetupError
from xfer.formalisms.prs.databases.records import PAGE_ROWS, Page
from xfer.formalisms.prs.databases.spellings import composed, spellings

APPLICATION_ID = int.from_bytes(b"xfer", "big")
FORMAT = 1

_WARNINGS = """SELECT CAST(source AS INTEGER), CAST(message AS TEXT), CAST(file AS TEXT),
CAST(line AS INTEGER), CAST(col AS INTEGER), CAST(excerpt AS TEXT) FROM warnings LIMIT 500"""


def format_of(path: str) -> int | None:
    """The format version of a file that xfer built, or None for any other file."""
    with open(path, "rb") as file:
        head = file.read(72)
    if head.startswith(b"SQLite format 3\0") and int.from_bytes(head[68:], "big") == APPLICATION_ID:
        return int.from_bytes(head[60:64], "big")
    return None


class SqliteStore:
    """xfer never changes a built file in place, so it stays whole while it is open, even if replaced."""

    def __init__(self, path: str, label: str) -> None:
        self._label = label
        self._connection: sqlite3.Connection | None = None
        self._file: io.FileIO | None = None
        try:
            self._file = io.FileIO(path)
            self._opened = os.fstat(self._file.fileno())
            version = format_of(path)
            if version is None:
                raise self._unusable("xfer did not build this file; build it with `xfer db build`")
            if version > FORMAT:
                raise self._unusable(f"its format is {version}, which needs a later release of xfer")
            address = f"file:{quote(path, errors='surrogateescape')}?mode=ro&immutable=1"
            self._connection = connection = sqlite3.connect(address, uri=True, check_same_thread=False)
            connection.execute("PRAGMA trusted_schema = OFF")
            # An upload can bring a built file, and reading a view would run the uploader's SQL.
            others = "SELECT 1 FROM sqlite_master WHERE type NOT IN ('table', 'index') OR rootpage = 0"
            if connection.execute(others).fetchone():
                raise sqlite3.DatabaseError("it holds more than tables")
            self.stamp: str = connection.execute("SELECT max(stamp) FROM origin").fetchone()[0]
            listed = connection.execute("SELECT number, name, arity, records FROM predicates").fetchall()
            self._tables = {(name, arity): int(number) for number, name, arity, _ in listed}
            self.records = sum(int(row[3]) for row in listed)
            # A file without this table also holds its letters as the sources spelt them.
            self._is_composed = bool(connection.execute("PRAGMA table_info(warnings)").fetchall())
            self._warnings = connection.execute(_WARNINGS).fetchall() if self._is_composed else []
        except SetupError:
            self.close()
            raise
        except OSError as fault:
            self.close()
            raise self._unusable(fault.strerror or "it cannot be read") from None
        except (sqlite3.Error, ValueError, TypeError) as fault:
            self.close()
            raise self._unusable(f"the file is damaged ({fault})") from None

    def find(self, name: str, arity: int, known: Mapping[int, str], start: int) -> Page:
        assert self._connection is not None
        if (name, arity) not in self._tables:
            raise self._unusable(f"it was built without {name}/{arity}")
        tests, values = "", []
        for position, cell in known.items():
            forms = [composed(cell)] if self._is_composed else spellings(cell)
            tests += f"a{position} IN ({','.join('?' * len(forms))}) AND "
            values += forms
        query = f"SELECT rowid, * FROM t{self._tables[name, arity]} WHERE {tests}rowid > ? ORDER BY rowid"
        try:
            rows = self._connection.execute(f"{query} LIMIT {PAGE_ROWS}", (*values, start)).fetchall()
        except sqlite3.Error as fault:
            raise self._unusable(f"the file is damaged ({fault})") from None
        return [row[1:] for row in rows], rows[-1][0] if len(rows) == PAGE_ROWS else None

    def altered(self) -> bool:
        """Whether something has written into the file since it was opened. Deleting it does no harm."""
        assert self._file is not None
        then, now = self._opened, os.fstat(self._file.fileno())
        return (now.st_size, now.st_mtime_ns) != (then.st_size, then.st_mtime_ns) or (
            now.st_nlink > 0 and now.st_ctime_ns != then.st_ctime_ns
        )

    def warnings(self, label: str, sources: Sequence[str]) -> list[Diagnostic]:
        """Those of its build, placed in the sources that have these names now, or else in the database."""
        return [
            Diagnostic("warning", str(message), sources[number], line, column, shown)
            if number in range(len(sources))
            else Diagnostic(
                "warning", f"its source {file}{f', line {line}' if line else ''}: {message}", label
            )
            for number, message, file, line, column, shown in self._warnings
        ]

    def close(self) -> None:
        if self._file is not None:
            self._file.close()
        if self._connection is not None:
            self._connection.close()

    def _unusable(self, reason: str) -> SetupError:
        return SetupError(f"the database {self._label} is unavailable: {reason}")
