"""What differs between SQLite and PostgreSQL: connecting, locking, and saying what went wrong."""

from __future__ import annotations

import os
import sqlite3
import time
from typing import Any

from sqlalchemy import Connection, QueuePool, create_engine

from xfer.errors import SetupError

WAIT_SECONDS = 5
WRITE_SECONDS = 60


class Sqlite:
    def __init__(self, folder: str) -> None:
        try:
            os.makedirs(folder, 0o700, exist_ok=True)
        except OSError as fault:
            raise SetupError(f"cannot make the folder {folder}: {fault.strerror}; see --data") from None
        self._path = os.path.join(folder, "rulesets.sqlite")
        self.engine = create_engine("sqlite://", creator=self._connect, poolclass=QueuePool)
        self.fault: type[Exception] = sqlite3.Error
        self._observer: sqlite3.Connection | None = None

    def lock(self, connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN IMMEDIATE")

    def glance(self) -> int | None:
        """A number that changes with any process's commit. It never waits; None means that it cannot tell."""
        try:
            self._observer = self._observer or sqlite3.connect(self._path, timeout=0, isolation_level=None)
            return int(self._observer.execute("PRAGMA data_version").fetchall()[0][0])
        except sqlite3.Error:
            return None

    def explain(self, fault: BaseException) -> str:
        return f"{fault} (see --data)"

    def close(self) -> None:
        if self._observer:
            self._observer.close()
        self.engine.dispose()

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(
            self._path, timeout=WRITE_SECONDS, isolation_level=None, check_same_thread=False
        )
        deadline = time.monotonic() + WAIT_SECONDS
        while True:
            try:
                connection.execute("PRAGMA journal_mode=WAL")
                connection.execute("PRAGMA synchronous=FULL")
                return connection
            except sqlite3.Error as fault:
                # SQLite does not wait for the lock when two processes switch a new file to WAL together.
                if "locked" not in str(fault) or time.monotonic() > deadline:
                    connection.close()
                    raise
                time.sleep(0.02)


class Postgres:
    _LOCK = int.from_bytes(b"xfer", "big")
    _DEFAULTS: dict[str, Any] = {
        "application_name": "xfer",
        "connect_timeout": WAIT_SECONDS,
        "tcp_user_timeout": WAIT_SECONDS * 1000,
        "keepalives_idle": WAIT_SECONDS,
    }
    _REASONS = {
        "25006": "the database is read-only",
        "42501": "the user lacks a privilege on the schema or its tables",
        "42P01": "its tables are missing; restart the server to make them",
        "53100": "the database's disk is full",
    }

    def __init__(self, url: str) -> None:
        try:
            import psycopg
        except ImportError:
            raise SetupError("--database needs a driver; install xfer-server[postgres]") from None
        try:
            given = psycopg.conninfo.conninfo_to_dict(
                url.replace("postgresql+psycopg://", "postgresql://", 1)
            )
        except (psycopg.Error, UnicodeError):
            raise SetupError("--database is not of the form postgresql://USER:PASSWORD@HOST/NAME") from None
        settings: dict[str, Any] = self._DEFAULTS | given | {"client_encoding": "utf8"}
        settings["prepare_threshold"] = None  # Behind a pooler, each transaction may get another session.
        self.engine = create_engine("postgresql+psycopg://", creator=lambda: psycopg.connect(**settings))
        self.fault: type[Exception] = psycopg.Error

    def lock(self, connection: Connection) -> None:
        # The timeouts keep a server that freezes in mid-write from holding up the others for good.
        connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
        connection.exec_driver_sql(f"SET LOCAL idle_in_transaction_session_timeout = '{WRITE_SECONDS}s'")
        connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{WRITE_SECONDS}s'")
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({self._LOCK})")

    def glance(self) -> int | None:
        return None

    def explain(self, fault: BaseException) -> str:
        """Describe a failure without the driver's message, which can quote the URL and its password."""
        reason = "PostgreSQL is down, or it refused the user, password or database"
        if "unsupported startup parameter" in str(fault):
            reason = "the connection pooler refuses a parameter of the URL, such as options"
        elif state := getattr(fault, "sqlstate", None):
            reason = self._REASONS.get(state, f"PostgreSQL answered with SQLSTATE {state}")
        return f"{reason} (see --database)"

    def close(self) -> None:
        self.engine.dispose()
