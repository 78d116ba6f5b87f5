"""Looks records up in the PostgreSQL tables that the operator has bound to a database's name."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import unquote

from xfer.errors import SetupError
from xfer.formalisms.prs.databases.records import PAGE_ROWS, Declared, Page, binding_variable
from xfer.formalisms.prs.databases.spellings import spellings
from xfer.terms.prolog import from_prolog, to_prolog

_WAIT_SECONDS = 5
_DEFAULTS: dict[str, Any] = {
    "application_name": "xfer",
    "connect_timeout": _WAIT_SECONDS,
    "tcp_user_timeout": _WAIT_SECONDS * 1000,
    "keepalives_idle": _WAIT_SECONDS,
}
_INTEGER_TYPES = {20, 21, 23}
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")
# The driver's messages can quote the URL and its password, so xfer words the errors itself.
_REASONS = {
    "42P01": "the bound table does not exist",
    "3F000": "the bound table's schema does not exist",
    "42501": "the user may not read the bound table",
    "57014": "the query ran out of time; does the table have an index?",
}


class PostgresStore:
    def __init__(self, declared: Declared) -> None:
        self._label = declared["name"]
        self._variable = binding_variable(self._label)
        address, _, query = os.environ[self._variable].partition("?")
        kept, self._tables = [], {}
        for parameter in filter(None, query.split("&")):
            key, _, value = map(unquote, parameter.partition("="))
            if key == "table" or key.startswith("table."):
                self._tables[key] = value
            else:
                kept.append(parameter)
        self._url = f"{address}?{'&'.join(kept)}" if kept else address
        self._one_predicate = len({(spec[0], len(spec)) for spec in declared["specs"]}) == 1
        self._connection: Any = None
        self._timeout = ""
        self._columns: dict[str, list[tuple[str, int]]] = {}

    def find(self, name: str, arity: int, known: Mapping[int, str], start: int) -> Page:
        try:
            import psycopg
        except ImportError:
            raise self._unavailable("the driver is missing; install xfer-server[postgres]") from None
        while True:
            reused = self._connection is not None
            try:
                return self._query(name, arity, known, start)
            except psycopg.Error as fault:
                self.close()
                # A kept connection may be to a server that has restarted, or know a table's old columns.
                if reused and fault.sqlstate != "57014":
                    continue
                if fault.sqlstate:
                    reason = _REASONS.get(fault.sqlstate, f"the query failed with SQLSTATE {fault.sqlstate}")
                elif "unsupported startup parameter" in str(fault):
                    reason = "the connection pooler refuses a parameter of the URL, such as options"
                elif isinstance(fault, psycopg.OperationalError):
                    reason = "the PostgreSQL server is down, or it refused the user, password or database"
                else:
                    reason = "the value is not a PostgreSQL URL"
                raise self._unavailable(reason) from None

    def close(self) -> None:
        if self._connection is not None:
            self._connection.close()
        self._connection = None
        self._columns.clear()

    def _query(self, name: str, arity: int, known: Mapping[int, str], start: int) -> Page:
        table = self._table(name, arity)
        columns = self._describe(table)
        if len(columns) != arity:
            self.close()
            raise self._unavailable(f"the bound table has {len(columns)} columns, but {name} has {arity}")
        is_unicode = self._connection.info.parameter_status("server_encoding") in ("UTF8", "SQL_ASCII")
        tests, values = ["TRUE"], []
        for position, cell in known.items():
            test, parameters = _test(*columns[position], from_prolog(cell), cell, is_unicode)
            tests.append(test)
            values += parameters
        rows = self._select(
            f"SELECT {', '.join(f'{column}::text' for column, _ in columns)} FROM {table} "
            f"WHERE {' AND '.join(tests)} ORDER BY {', '.join(str(n + 1) for n in range(arity))} "
            f"LIMIT {PAGE_ROWS} OFFSET %s",
            (*values, start),
        ).fetchall()
        cells: list[Sequence[str]] = [[to_prolog(value or "") for value in row] for row in rows]
        return cells, start + PAGE_ROWS if len(rows) == PAGE_ROWS else None

    def _table(self, name: str, arity: int) -> str:
        """The table bound to a predicate.

        Only the operator may name it, since the predicate may be uploaded.
        """
        keys = [f"table.{name}/{arity}", f"table.{name}", *["table"] * self._one_predicate]
        for key in keys:
            if table := self._tables.get(key):
                return ".".join(map(_identifier, table.split(".")))
        raise self._unavailable(f"no table is bound to {name}/{arity}; add {keys[-1]}=NAME to the URL")

    def _select(self, query: str, values: Sequence[object]) -> Any:
        """A cursor on the rows. Nothing is left in the session, since a pooler may give it to others.

        The time limit and the query go as one message, which is one transaction. So the driver, not
        the server, fills in the values.
        """
        import psycopg

        if self._connection is None:
            given = psycopg.conninfo.conninfo_to_dict(self._url)
            settings: dict[str, Any] = _DEFAULTS | given | {"client_encoding": "utf8"}
            self._connection = psycopg.connect(
                autocommit=True, prepare_threshold=None, cursor_factory=psycopg.ClientCursor, **settings
            )
            self._timeout = "" if "options" in given else f"SET LOCAL statement_timeout = '{_WAIT_SECONDS}s';"
        cursor = self._connection.execute(self._timeout + query, values)
        cursor.nextset()
        return cursor

    def _describe(self, table: str) -> list[tuple[str, int]]:
        if table not in self._columns:
            described = self._select(f"SELECT * FROM {table} LIMIT %s", (0,)).description
            self._columns[table] = [(_identifier(each.name), each.type_code) for each in described or ()]
        return self._columns[table]

    def _unavailable(self, reason: str) -> SetupError:
        return SetupError(f"the database {self._label} is unavailable: {reason} (see {self._variable})")


def _identifier(name: str) -> str:
    return '"' + name.replace('"', '""').replace("%", "%%") + '"'


def _test(column: str, kind: int, value: object, cell: str, is_unicode: bool) -> tuple[str, list[object]]:
    """An SQL condition that a column, read as text, equals the value. Its form lets an index be used."""
    if not isinstance(value, str) or "\0" in value or to_prolog(value) != cell:
        return "FALSE", []
    if not value:
        return f"({column} IS NULL OR {column}::text = '')", []
    if kind in _INTEGER_TYPES:
        return (f"{column} = %s", [int(value)]) if _INTEGER.fullmatch(value) else ("FALSE", [])
    forms: list[object] = [*spellings(value)] if is_unicode else [value]
    return f"{column}::text IN ({', '.join(['%s'] * len(forms))})", forms
