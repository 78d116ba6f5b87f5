"""The server's side of one worker process: its socket, and the hard limits on its time and memory."""

from __future__ import annotations

import asyncio
import contextlib
import io
import mmap
import os
import pickle
import socket
import subprocess
import sys
from collections.abc import Callable
from typing import Any, cast

from xfer.engine.workers.worker import LENGTH
from xfer.errors import LimitError, SetupError, TimeLimitError, XferError

_WEIGH_SECONDS = 0.05
# A worker that keeps this share of its memory limit after a call would make the next call fail in its place.
_BLOATED = 0.75
# A worker imports from where the server does; `-m` would look in the current folder first.
_BOOT = (
    "import sys; sys.path[:] = sys.argv[4:]; from xfer.engine.workers.worker import main; "
    "main(int(sys.argv[1]), int(sys.argv[2]))"
)


class WorkerLost(SetupError):
    """A worker process ended in the middle of a call."""

    code = "worker_lost"


class Undelivered(WorkerLost):
    """The worker ended before it had read the call, which therefore was not the cause."""


class Worker(asyncio.Protocol):
    """One process and the socket to it. It has at most one call open."""

    process: asyncio.subprocess.Process
    _transport: asyncio.WriteTransport
    _lifeline: int
    _limit: str
    _seconds: float
    _deadline: float
    _reply: asyncio.Future[Any]
    _then: Callable[[Worker], None]

    def __init__(self, max_memory: int) -> None:
        self._max_memory = max_memory
        self._statm: io.FileIO | None = None
        self.alive = True
        self._served = False
        self.lost = asyncio.Event()
        self._received = bytearray()
        self._timer: asyncio.TimerHandle | None = None

    @classmethod
    async def spawn(cls, role: str, max_memory: int) -> Worker:
        """`role` shows in the list of processes. `max_memory` is in MiB."""
        worker = cls(max_memory)
        with contextlib.ExitStack() as always, contextlib.ExitStack() as on_failure:
            ours, theirs = socket.socketpair()
            on_failure.enter_context(ours)
            always.enter_context(theirs)
            watched, worker._lifeline = os.pipe()
            on_failure.callback(os.close, worker._lifeline)
            always.callback(os.close, watched)
            descriptors = (theirs.fileno(), watched)
            worker.process = await asyncio.create_subprocess_exec(
                *(sys.executable, "-c", _BOOT, *map(str, descriptors), role, *sys.path),
                stdin=subprocess.DEVNULL,
                stdout=2,
                pass_fds=descriptors,
                start_new_session=True,  # Ctrl-C is for the server, which lets open requests finish.
            )
            await asyncio.get_running_loop().create_unix_connection(lambda: worker, sock=ours)
            on_failure.pop_all()
        return worker

    def ask(
        self, call: bytes, seconds: float, limit: str, then: Callable[[Worker], None]
    ) -> asyncio.Future[Any]:
        """Send a call. `then` runs when the worker is free again, even if the caller has given up.

        `limit` tells the caller which setting the seconds come from.
        """
        if not self.alive or self._transport.is_closing():
            raise Undelivered("the worker process has ended")
        loop = asyncio.get_running_loop()
        self._reply, self._limit, self._then = loop.create_future(), limit, then
        self._seconds, self._deadline = seconds, loop.time() + seconds
        self._timer = loop.call_later(min(seconds, _WEIGH_SECONDS), self._watch)
        self._transport.write(call)
        return self._reply

    async def end(self) -> int:
        """Kill the process if it still runs, and give its exit status."""
        self.kill()
        if self._lifeline >= 0:
            os.close(self._lifeline)
            self._lifeline = -1
        if self._statm:
            self._statm.close()
        return await self.process.wait()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.WriteTransport, transport)

    def data_received(self, data: bytes) -> None:
        received = self._received
        received += data
        if len(received) >= LENGTH.size and len(received) >= LENGTH.size + LENGTH.unpack_from(received)[0]:
            self._received = bytearray()
            self._settle(*pickle.loads(memoryview(received)[LENGTH.size :]))
            if self._served and self._megabytes() > _BLOATED * self._max_memory:
                self.kill()
            else:
                self._served = True
                self._then(self)

    def connection_lost(self, exc: Exception | None) -> None:
        # A socket that is closed with data unread resets; otherwise it just ends.
        kind = Undelivered if isinstance(exc, ConnectionError) else WorkerLost
        self.alive = False
        self._settle(kind("the worker process ended before it answered"))
        self.lost.set()

    def _megabytes(self) -> float:
        """Resident memory, or 0 where there is no /proc. Each call asks, so the file stays open."""
        if not self.alive:
            return 0
        try:
            self._statm = self._statm or io.FileIO(f"/proc/{self.process.pid}/statm")
            return int(os.pread(self._statm.fileno(), 200, 0).split()[1]) * mmap.PAGESIZE / 2**20
        except OSError:
            return 0

    def _watch(self) -> None:
        """One timer keeps both limits of the open call."""
        loop = asyncio.get_running_loop()
        if (left := self._deadline - loop.time()) <= 0:
            message = f"the worker was stopped after {self._seconds:g} seconds: {self._limit}"
            self._settle(TimeLimitError(message))
            self.kill()
        elif self._megabytes() > self._max_memory:
            self._settle(LimitError(f"out of memory: the limit max_memory is {self._max_memory} MiB"))
            self.kill()
        else:
            self._timer = loop.call_later(min(left, _WEIGH_SECONDS), self._watch)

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

    def kill(self) -> None:
        self.alive = False
        self._transport.abort()
        with contextlib.suppress(ProcessLookupError):
            self.process.kill()
