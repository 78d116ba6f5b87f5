"""Writes a database file from its sources. Readers see the old file or the new one, never a part."""

from __future__ import annotations

import contextlib
import itertools
import os
import shutil
import sqlite3
from collections.abc import Iterable, Iterator, Sequence

from xfer import drafts, locks
from xfer.errors import SetupError
from xfer.formalisms.prs.databases import sources
from xfer.formalisms.prs.databases.reading import Report
from xfer.formalisms.prs.databases.records import Spec
from xfer.formalisms.prs.databases.sqlite import APPLICATION_ID, FORMAT, SqliteStore, format_of
from xfer.prolog_host.calls import Prolog

_SCHEMA = f"""
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT};
PRAGMA analysis_limit = 1000;
CREATE TABLE origin (stamp TEXT);
CREATE TABLE predicates (number INTEGER PRIMARY KEY, name TEXT, arity INTEGER, records INTEGER);
CREATE TABLE warnings (source INTEGER, message TEXT, file TEXT, line INTEGER, col INTEGER, excerpt TEXT);
"""
READING = 2
"""Raise this when a source may be read differently, so that databases built before are built again."""


def replaceable(path: str) -> bool:
    """Whether building at a path would lose nothing that this release could not build again."""
    try:
        return os.path.isfile(path) and not os.path.getsize(path) or format_of(path) in range(FORMAT + 1)
    except FileNotFoundError:
        return True
    except OSError:
        return False


def current(path: str, label: str, stamp: str) -> SqliteStore | None:
    """The database, if it was built from the sources that `stamp` stands for."""
    try:
        store = SqliteStore(path, label)
    except SetupError:
        return None
    if store.stamp == stamp:
        return store
    store.close()
    return None


@contextlib.contextmanager
def workspace(path: str, label: str) -> Iterator[str]:
    """An empty folder beside a database, for one builder at a time. Clears what a killed builder left."""
    folder, name = os.path.split(path)
    scratch = os.path.join(folder, f".{name}.building")
    try:
        os.makedirs(folder, exist_ok=True)
        with locks.exclusive(folder), drafts.draft(scratch):
            shutil.rmtree(scratch, ignore_errors=True)
            os.mkdir(scratch)
            yield scratch
    except (OSError, sqlite3.Error) as fault:
        raise SetupError(f"cannot build the database {label}: {fault}") from None


def write(
    prolog: Prolog,
    path: str,
    files: Iterable[sources.SourceFile],
    specs: Sequence[Spec],
    stamp: str,
    scratch: str,
) -> None:
    """Build `path`. `scratch` is its `workspace`."""
    draft = os.path.join(scratch, "draft")
    with contextlib.closing(sqlite3.connect(draft)) as connection:
        connection.executescript(_SCHEMA)
        connection.execute("INSERT INTO origin VALUES (?)", (stamp,))
        tables: dict[tuple[str, int], str] = {}

        def table(name: str, arity: int) -> str:
            if (name, arity) not in tables:
                tables[name, arity] = f"t{len(tables)}"
                columns = ", ".join(f"a{position} TEXT" for position in range(arity))
                connection.execute(f"CREATE TABLE {tables[name, arity]} ({columns})")
            return tables[name, arity]

        for spec in specs:
            table(spec[0], len(spec) - 1)
        for number, file in enumerate(files):
            records = sources.records(prolog, file, specs, scratch, report := Report(file.label))
            for (name, arity), run in itertools.groupby(records, lambda record: (record[0], len(record[1]))):
                insert = f"INSERT INTO {table(name, arity)} VALUES ({','.join('?' * arity)})"
                connection.executemany(insert, (cells for _, cells in run))
            for each in report.warnings:
                kept = (
                    number,
                    each.message,
                    os.path.basename(file.label),
                    each.line,
                    each.column,
                    each.excerpt,
                )
                connection.execute("INSERT INTO warnings VALUES (?, ?, ?, ?, ?, ?)", kept)
        for number, ((name, arity), stored) in enumerate(tables.items()):
            entry = f"INSERT INTO predicates SELECT ?, ?, ?, count(*) FROM {stored}"
            connection.execute(entry, (number, name, arity))
            for index, positions in enumerate(_indexes(name, arity, specs)):
                columns = ", ".join(f"a{position}" for position in positions)
                connection.execute(f"CREATE INDEX {stored}_{index} ON {stored} ({columns})")
        connection.execute("ANALYZE")
        connection.commit()
    with open(draft, "r+b") as written:  # Windows syncs only a file that is open for writing.
        os.fsync(written.fileno())
    os.replace(draft, path)


def _indexes(name: str, arity: int, specs: Sequence[Spec]) -> list[tuple[int, ...]]:
    """The indexes to build: one on the `+` arguments of each spec or, without any, one on each argument."""
    keys = {
        tuple(position for position, mode in enumerate(spec[1:]) if mode == "+")
        for spec in specs
        if (spec[0], len(spec) - 1) == (name, arity)
    }
    if not keys or () in keys:
        keys = keys - {()} | {(position,) for position in range(arity)}
    return sorted(keys)
