"""The server's side of its worker processes: handing out calls, hard time limits and replacement."""

from __future__ import annotations

import asyncio
import contextlib
import logging
import os
import pickle
import socket
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any, cast

from xfer.engine.worker import LENGTH, frame
from xfer.errors import SetupError, TimeLimitError, XferError
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.sources import Sources

log = logging.getLogger("xfer")

_BOOT_SECONDS = 120.0
_RETRY_SECONDS = 1.0
# A worker imports from where the server does; `-m` would look in the current folder first.
_BOOT = (
    "import sys; sys.path[:] = sys.argv[3:]; from xfer.engine.worker import main; "
    "main(int(sys.argv[1]), int(sys.argv[2]))"
)


class WorkerLost(SetupError):
    """A worker process ended in the middle of a call."""

    code = "worker_lost"


class _Undelivered(WorkerLost):
    """The worker ended before it had read the call, which therefore was not the cause."""


class Pool:
    """A fixed number of workers. Each call has one to itself; calls wait their turn in order."""

    def __init__(self, size: int, limits: Limits, cache: str | None = None) -> None:
        self.size = size
        self.restarts = 0
        self._boot = frame((limits, cache))
        self._workers: set[_Worker] = set()
        self._idle: list[_Worker] = []
        self._waiting: deque[asyncio.Future[_Worker]] = deque()
        self._keepers: list[asyncio.Task[None]] = []
        self._down: XferError | None = SetupError("the workers have not been started")

    async def start(self) -> None:
        """Start every worker, or raise the reason why Prolog does not start."""
        outcomes = await asyncio.gather(*(self._spawn() for _ in range(self.size)), return_exceptions=True)
        self._keepers = [asyncio.create_task(self._keep(w)) for w in outcomes if isinstance(w, _Worker)]
        for outcome in outcomes:
            if isinstance(outcome, BaseException):
                await self.close()
                raise outcome

    async def close(self) -> None:
        self._refuse(SetupError("the server is shutting down"))
        for keeper in self._keepers:
            keeper.cancel()
        await asyncio.gather(*self._keepers, return_exceptions=True)
        workers, self._workers, self._idle = self._workers, set(), []
        await asyncio.gather(*(worker.end() for worker in workers))

    async def ping(self, seconds: float) -> bool:
        """Whether Prolog answers. Busy workers count, so that a probe never waits behind transfers."""
        if not any(worker.alive for worker in self._idle):
            return any(worker.alive for worker in self._workers)
        return bool(await self._call("ping", (), seconds))

    async def compile(
        self, sources: Sources, formalism: str | None, seconds: float
    ) -> tuple[Ruleset | XferError, Sources]:
        """The rule set or its errors, and a copy of the sources that knows which files were read."""
        outcome, read = await self._call("compile", (sources, formalism), seconds)
        return outcome, read

    async def run(self, chain: Sequence[Ruleset], job: Job, seconds: float) -> Result:
        return cast(Result, await self._call("run", (chain, job), seconds))

    async def _call(self, method: str, arguments: tuple[object, ...], seconds: float) -> Any:
        """Call a worker, and kill it if it has not answered `seconds` after it took the call."""
        call = frame((method, arguments))
        retries = self.size
        while True:
            worker = await self._take()
            try:
                return await worker.ask(call, seconds, then=self._release)
            except _Undelivered:
                retries -= 1
                if retries < 0:
                    raise

    async def _take(self) -> _Worker:
        while self._idle:
            # The worker used last is the likeliest to have the rules loaded.
            if (worker := self._idle.pop()).alive:
                return worker
        if self._down:
            raise SetupError(self._down.message)
        turn: asyncio.Future[_Worker] = asyncio.get_running_loop().create_future()
        self._waiting.append(turn)
        try:
            return await turn
        except asyncio.CancelledError:
            if turn.done() and not turn.cancelled() and not turn.exception():
                self._release(turn.result())
            raise

    def _release(self, worker: _Worker) -> None:
        while self._waiting:
            if not (turn := self._waiting.popleft()).done():
                turn.set_result(worker)
                return
        self._idle.append(worker)

    def _refuse(self, reason: XferError) -> None:
        self._down = reason
        while self._waiting:
            if not (turn := self._waiting.popleft()).done():
                turn.set_exception(SetupError(reason.message))

    async def _spawn(self) -> _Worker:
        try:
            worker = await _Worker.spawn()
        except OSError as fault:
            raise SetupError(f"cannot start a worker process: {fault.strerror}") from None
        try:
            await worker.ask(self._boot, _BOOT_SECONDS, then=lambda _: None)
        except BaseException:
            await worker.end()
            raise
        self._workers.add(worker)
        self._down = None
        self._release(worker)
        return worker

    async def _keep(self, worker: _Worker) -> None:
        """Replace a worker whenever it ends."""
        while True:
            await worker.lost.wait()
            status = await worker.end()
            self._workers.discard(worker)
            self._idle = [other for other in self._idle if other is not worker]
            self.restarts += 1
            log.warning("worker %d ended with status %d; starting another", worker.process.pid, status)
            worker = await self._respawn()

    async def _respawn(self) -> _Worker:
        while True:
            try:
                return await self._spawn()
            except XferError as error:
                log.error("a worker did not start: %s", error.message)
                if not self._workers:
                    self._refuse(error)
                await asyncio.sleep(_RETRY_SECONDS)


class _Worker(asyncio.Protocol):
    """One process and the socket to it. It has at most one call open."""

    process: asyncio.subprocess.Process
    _transport: asyncio.WriteTransport
    _lifeline: int
    _reply: asyncio.Future[Any]
    _then: Callable[[_Worker], None]

    def __init__(self) -> None:
        self.alive = True
        self.lost = asyncio.Event()
        self._received = bytearray()
        self._timer: asyncio.TimerHandle | None = None

    @classmethod
    async def spawn(cls) -> _Worker:
        worker = cls()
        with contextlib.ExitStack() as always, contextlib.ExitStack() as on_failure:
            ours, theirs = socket.socketpair()
            on_failure.enter_context(ours)
            always.enter_context(theirs)
            watched, worker._lifeline = os.pipe()
            on_failure.callback(os.close, worker._lifeline)
            always.callback(os.close, watched)
            descriptors = (theirs.fileno(), watched)
            worker.process = await asyncio.create_subprocess_exec(
                *(sys.executable, "-c", _BOOT, *map(str, descriptors), *sys.path),
                stdin=subprocess.DEVNULL,
                stdout=2,
                pass_fds=descriptors,
                start_new_session=True,  # Ctrl-C is for the server, which lets open requests finish.
            )
            await asyncio.get_running_loop().create_unix_connection(lambda: worker, sock=ours)
            on_failure.pop_all()
        return worker

    def ask(self, call: bytes, seconds: float, then: Callable[[_Worker], None]) -> asyncio.Future[Any]:
        """Send a call. `then` runs when the worker is free again, even if the caller has given up."""
        if not self.alive or self._transport.is_closing():
            raise _Undelivered("the worker process has ended")
        loop = asyncio.get_running_loop()
        self._reply, self._then = loop.create_future(), then
        self._timer = loop.call_later(seconds, self._overdue, seconds)
        self._transport.write(call)
        return self._reply

    async def end(self) -> int:
        """Kill the process if it still runs, and give its exit status."""
        self._kill()
        if self._lifeline >= 0:
            os.close(self._lifeline)
            self._lifeline = -1
        return await self.process.wait()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.WriteTransport, transport)

    def data_received(self, data: bytes) -> None:
        received = self._received
        received += data
        if len(received) >= LENGTH.size and len(received) >= LENGTH.size + LENGTH.unpack_from(received)[0]:
            self._received = bytearray()
            self._settle(*pickle.loads(memoryview(received)[LENGTH.size :]))
            self._then(self)

    def connection_lost(self, exc: Exception | None) -> None:
        # A socket that is closed with data unread resets; otherwise it just ends.
        kind = _Undelivered if isinstance(exc, ConnectionError) else WorkerLost
        self.alive = False
        self._settle(kind("the worker process ended before it answered"))
        self.lost.set()

    def _overdue(self, seconds: float) -> None:
        self._settle(TimeLimitError(f"the worker was stopped after {seconds:g} seconds without an answer"))
        self._kill()

    def _settle(self, error: XferError | None, value: object = None) -> None:
        if self._timer is None:
            return
        self._timer.cancel()
        self._timer = None
        if self._reply.cancelled():
            return
        if error:
            self._reply.set_exception(error)
        else:
            self._reply.set_result(value)

    def _kill(self) -> None:
        self.alive = False
        self._transport.abort()
        with contextlib.suppress(ProcessLookupError):
            self.process.kill()
