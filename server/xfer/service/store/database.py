"""Runs the store's queries off the event loop, and keeps an index that is never behind a finished write."""

from __future__ import annotations

import asyncio
import uuid
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError, SQLAlchemyError

from xfer.errors import SetupError
from xfer.service.store import migrations, queries, schema
from xfer.service.store.backends import WAIT_SECONDS, WRITE_SECONDS, Postgres, Sqlite

T = TypeVar("T")

_STATE = f"SELECT stamp, version_num FROM {schema.state.name}, {schema.VERSION_TABLE}"


class Database:
    """Any failure of the database is a SetupError, and the next call tries afresh."""

    def __init__(self, backend: Sqlite | Postgres) -> None:
        self._backend = backend
        # Separate threads, so that neither a long write nor a large read holds up transfers.
        self._checker, self._reader, self._writer = (ThreadPoolExecutor(n, "xfer-store") for n in (1, 2, 1))
        self._version = ""
        self._known: tuple[str | None, queries.Index] = (None, {})
        self._glanced: int | None = None
        self._checking = asyncio.Lock()
        self._begun = self._finished = 0
        self._failure: str | None = None

    async def open(self) -> None:
        self._version = await self._run(self._writer, migrations.migrate, None, locked=True)

    async def close(self) -> None:
        for threads in (self._checker, self._reader, self._writer):
            threads.shutdown(wait=False, cancel_futures=True)
        self._backend.close()

    async def index(self) -> queries.Index:
        """It shows every write that any server had finished when this was called."""
        glanced = self._backend.glance()
        if glanced is not None and glanced == self._glanced:
            return self._known[1]
        arrived = self._begun
        async with self._checking:
            # Concurrent callers share one check, but only if it began after they arrived.
            if self._finished <= arrived:
                self._begun += 1
                try:
                    self._known = await self._run(self._checker, self._refresh, WAIT_SECONDS)
                    self._glanced, self._failure = glanced, None
                except SetupError as error:
                    self._failure = error.message
                self._finished = self._begun
            if self._failure:
                raise SetupError(self._failure)
            return self._known[1]

    async def read(self, query: Callable[[Connection], T]) -> T:
        return await self._run(self._reader, query, WRITE_SECONDS)

    async def write(self, change: Callable[[Connection], T]) -> T:
        """Returns once the change is committed."""

        def stamped(connection: Connection) -> T:
            self._stamp(connection)
            connection.execute(schema.state.update().values(stamp=uuid.uuid4().hex))
            return change(connection)

        return await self._run(self._writer, stamped, 2 * WRITE_SECONDS, locked=True)

    def _stamp(self, connection: Connection) -> str:
        stamp, version = connection.exec_driver_sql(_STATE).one()
        if version != self._version:
            raise migrations.too_new(version)
        return str(stamp)

    def _refresh(self, connection: Connection) -> tuple[str | None, queries.Index]:
        stamp, known = self._stamp(connection), self._known
        return known if stamp == known[0] else (stamp, queries.index(connection))

    async def _run(
        self,
        threads: ThreadPoolExecutor,
        work: Callable[[Connection], T],
        seconds: float | None,
        locked: bool = False,
    ) -> T:
        running = asyncio.get_running_loop().run_in_executor(threads, self._attempt, work, locked)
        try:
            return await asyncio.wait_for(running, seconds)
        except TimeoutError:
            reason = "it does not answer"
        except (SQLAlchemyError, self._backend.fault) as fault:
            reason = self._backend.explain(getattr(fault, "orig", None) or fault)
        raise SetupError(f"the rule store is unavailable: {reason}")

    def _attempt(self, work: Callable[[Connection], T], locked: bool, again: bool = True) -> T:
        with self._backend.engine.connect() as connection:
            try:
                if locked:
                    self._backend.lock(connection)
                else:
                    connection.execution_options(isolation_level="AUTOCOMMIT")
                outcome = work(connection)
            except DBAPIError as fault:
                # A kept connection may be to a server that has restarted. Nothing is committed yet.
                if not (again and fault.connection_invalidated):
                    raise
            else:
                connection.commit()
                return outcome
        return self._attempt(work, locked, again=False)
