"""The server's worker processes: handing out calls, and replacement."""

from __future__ import annotations

import asyncio
import contextlib
import logging
import pickle
from collections.abc import Callable, Sequence
from typing import Any, TypeVar, cast

from xfer.engine.workers.process import Undelivered, Worker
from xfer.engine.workers.queue import FairQueue
from xfer.engine.workers.queue import QueueFull as QueueFull
from xfer.engine.workers.worker import MOST_PICKLES, frame
from xfer.errors import SetupError, XferError
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import MAX_MEMORY, MAX_QUEUE, Limits
from xfer.rulefiles.sources import Sources

log = logging.getLogger("xfer")

_T = TypeVar("_T")

_BOOT_SECONDS = 120.0
_RETRY_SECONDS = 1.0
_IDLE_COMPILER_SECONDS = 60.0


async def _start(role: str, boot: bytes, max_memory: int) -> Worker:
    try:
        worker = await Worker.spawn(role, max_memory)
    except OSError as fault:
        raise SetupError(f"cannot start a worker process: {fault.strerror}") from None
    try:
        await worker.ask(boot, _BOOT_SECONDS, "Prolog did not start", then=lambda _: None)
    except BaseException:
        await worker.end()
        raise
    return worker


class _Compilers:
    """Processes that only compile, so that no transfer waits for that. They exist while there is work."""

    def __init__(self, size: int, boot: bytes, max_memory: int, max_queue: int) -> None:
        self._boot, self._max_memory = boot, max_memory
        # A rules folder is compiled all at once, and must load however short the queue is set.
        self.turns: FairQueue[int] = FairQueue(max(max_queue, MAX_QUEUE))
        self.turns.idle.extend(range(size))
        self._idle: dict[Worker, asyncio.TimerHandle] = {}
        self._keepers: set[asyncio.Task[None]] = set()

    async def call(self, call: bytes, seconds: float) -> Any:
        turn = await self.turns.take(())
        try:
            while self._idle:
                worker, expiry = self._idle.popitem()
                expiry.cancel()
                with contextlib.suppress(Undelivered):
                    return await self._ask(worker, call, seconds)
            worker = await _start("xfer-compiler", self._boot, self._max_memory)
            self._keepers.add(keeper := asyncio.create_task(self._keep(worker)))
            keeper.add_done_callback(self._keepers.discard)
            return await self._ask(worker, call, seconds)
        finally:
            self.turns.release(turn)

    async def close(self) -> None:
        for keeper in self._keepers:
            keeper.cancel()
        await asyncio.gather(*self._keepers, return_exceptions=True)

    async def _ask(self, worker: Worker, call: bytes, seconds: float) -> Any:
        try:
            return await worker.ask(call, seconds, "that is the limit load_timeout", then=self._rest)
        except asyncio.CancelledError:
            worker.lost.set()
            raise

    def _rest(self, worker: Worker) -> None:
        self._idle[worker] = asyncio.get_running_loop().call_later(_IDLE_COMPILER_SECONDS, worker.kill)

    async def _keep(self, worker: Worker) -> None:
        try:
            await worker.lost.wait()
        finally:
            if expiry := self._idle.pop(worker, None):
                expiry.cancel()
            await worker.end()


class Pool:
    """A fixed number of workers. Each call has one to itself; rule sets share them fairly."""

    def __init__(
        self,
        size: int,
        limits: Limits,
        cache: str | None = None,
        max_memory: int = MAX_MEMORY,
        max_queue: int = MAX_QUEUE,
    ) -> None:
        self.size = size
        self.restarts = 0
        self._boot = frame((limits, cache))
        self._max_memory = max_memory
        # At least two, so that a small load need not wait for a big one.
        self._compilers = _Compilers(max(size, 2), self._boot, max_memory, max_queue)
        self._readers = _Compilers(2, self._boot, max_memory, max_queue)
        self._workers: set[Worker] = set()
        self._queue: FairQueue[Worker] = FairQueue(max_queue)
        self._pickles: dict[int, tuple[Ruleset, bytes]] = {}
        self._keepers: list[asyncio.Task[None]] = []
        self._down: XferError | None = SetupError("the workers have not been started")

    @property
    def queued(self) -> int:
        """Transfers and loads that wait for a process."""
        return len(self._queue) + len(self._compilers.turns)

    async def start(self) -> None:
        """Start every worker, or raise the reason why Prolog does not start."""
        outcomes = await asyncio.gather(*(self._spawn() for _ in range(self.size)), return_exceptions=True)
        self._keepers = [asyncio.create_task(self._keep(w)) for w in outcomes if isinstance(w, Worker)]
        for outcome in outcomes:
            if isinstance(outcome, BaseException):
                await self.close()
                raise outcome

    async def close(self) -> None:
        self._refuse(SetupError("the server is shutting down"))
        for keeper in self._keepers:
            keeper.cancel()
        await asyncio.gather(*self._keepers, return_exceptions=True)
        await self._compilers.close()
        await self._readers.close()
        workers, self._workers = self._workers, set()
        for worker in workers:
            self._queue.forget(worker)
        await asyncio.gather(*(worker.end() for worker in workers))

    async def ping(self, seconds: float) -> bool:
        """Whether Prolog answers. Busy workers count, so that a probe never waits behind transfers."""
        if not any(worker.alive for worker in self._queue.idle):
            return any(worker.alive for worker in self._workers)
        return bool(await self._call((), "ping", (), seconds))

    async def aside(self, function: Callable[..., Any], arguments: tuple[object, ...], seconds: float) -> Any:
        """Call a function in another process, without waiting for transfers or loads."""
        return await self._readers.call(frame(("apply", (function, arguments))), seconds)

    async def compile(
        self, sources: Sources, formalism: str | None, seconds: float
    ) -> tuple[Ruleset | XferError, Sources]:
        """The rule set or its errors, and a copy of the sources that knows which files were read."""
        outcome, read = await self._compilers.call(frame(("compile", (sources, formalism))), seconds)
        return outcome, read

    async def run(self, chain: Sequence[Ruleset], job: Job, seconds: float) -> Result:
        names = tuple([ruleset.name for ruleset in chain])
        return cast(Result, await self._call(names, "run", (list(map(self._pickled, chain)), job), seconds))

    async def prepare(
        self, function: Callable[..., object], arguments: tuple[object, ...], seconds: float
    ) -> None:
        """Call a function in a process that compiles, with its `Runtime` before the arguments."""
        await self._compilers.call(frame(("work", (function, arguments))), seconds)

    async def work(
        self, key: tuple[str, ...], function: Callable[..., _T], arguments: tuple[object, ...], seconds: float
    ) -> _T:
        """The same in a worker. Calls with one key share the workers as those to one rule set do."""
        return cast(_T, await self._call(key, "work", (function, arguments), seconds))

    def _pickled(self, ruleset: Ruleset) -> bytes:
        """A rule set's details can be large, so it is pickled once, and a worker keeps it unpickled."""
        kept = self._pickles.get(id(ruleset))
        if kept is None:
            if len(self._pickles) >= MOST_PICKLES:
                self._pickles.clear()
            kept = self._pickles[id(ruleset)] = ruleset, pickle.dumps(ruleset)
        return kept[1]

    async def _call(
        self, names: tuple[str, ...], method: str, arguments: tuple[object, ...], seconds: float
    ) -> Any:
        """Call a worker, and kill it if it has not answered `seconds` after it took the call."""
        call = frame((method, arguments))
        retries = self.size
        while True:
            if self._down:
                raise SetupError(self._down.message)
            if not (worker := await self._queue.take(names)).alive:
                self._queue.forget(worker)
                continue
            try:
                return await worker.ask(
                    call, seconds, "that is the limit timeout, plus grace", then=self._queue.release
                )
            except Undelivered:
                retries -= 1
                if retries < 0:
                    raise

    def _refuse(self, reason: XferError) -> None:
        self._down = reason
        self._queue.refuse_all(reason.message)

    async def _spawn(self) -> Worker:
        worker = await _start("xfer-worker", self._boot, self._max_memory)
        self._workers.add(worker)
        self._down = None
        self._queue.release(worker)
        return worker

    async def _keep(self, worker: Worker) -> None:
        """Replace a worker whenever it ends."""
        while True:
            await worker.lost.wait()
            self._queue.forget(worker)
            status = await worker.end()
            self._workers.discard(worker)
            self.restarts += 1
            log.warning("worker %d ended with status %d; starting another", worker.process.pid, status)
            worker = await self._respawn()

    async def _respawn(self) -> Worker:
        while True:
            try:
                return await self._spawn()
            except XferError as error:
                log.error("a worker did not start: %s", error.message)
                if not self._workers:
                    self._refuse(error)
                await asyncio.sleep(_RETRY_SECONDS)
