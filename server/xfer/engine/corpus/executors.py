"""Where the chunks of a batch are run: in processes of this machine, or on a Dask cluster."""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import cache, lru_cache
from typing import Any, NamedTuple

from xfer import drafts
from xfer.engine.corpus.batch import Work
from xfer.engine.corpus.inputs import Input
from xfer.engine.runtime import Restorable, Runtime
from xfer.errors import LimitError, SetupError, XferError
from xfer.jobs import Ruleset
from xfer.limits import Limits
from xfer.prolog_host.bridge import Bridge
from xfer.prolog_host.cache import Cache, CacheMiss

Task = Work[Any]
Chunk = list[Input | XferError]
Outcomes = list[Any]

DIED = "a worker process died; it may have run out of memory"
_WORKERS_WAIT_SECONDS = 60

_runtime = cache(Runtime)
# A Dask worker may have many threads, and a process has one Prolog.
_prolog_thread = ThreadPoolExecutor(1)


class Executor(NamedTuple):
    size: Callable[[], int]
    submit: Callable[[Task, Chunk], Callable[[], Outcomes]]
    """Starts a chunk, and returns a function that waits for its outcomes."""


@contextlib.contextmanager
def processes(engine: Runtime, jobs: int) -> Iterator[Executor]:
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), end_with_parent)

    def start(task: Task, chunk: Chunk) -> Callable[[], Outcomes]:
        with interrupts_held():
            return pool.submit(_work, engine.limits, engine.cache.folder, task, chunk).result

    def submit(task: Task, chunk: Chunk) -> Callable[[], Outcomes]:
        first = start(task, chunk)

        def outcomes() -> Outcomes:
            if not any(isinstance(outcome, CacheMiss) for outcome in first()):
                return first()
            chain = [Restorable.of(r, *origin) if (origin := engine.origin(r)) else r for r in task.chain]
            return start(task._replace(chain=chain), chunk)()

        return outcomes

    try:
        yield Executor(lambda: jobs, submit)
    except BrokenExecutor:
        raise LimitError(DIED) from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextlib.contextmanager
def interrupts_held() -> Iterator[None]:
    """A worker that starts in this block inherits the hold, so Ctrl-C cannot break into its imports."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def end_with_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # At once and in silence: the parent reports it.
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _work(limits: Limits, folder: str | None, task: Task, chunk: Chunk) -> Outcomes:
    return list(task.outcomes(_runtime(limits, folder), chunk))


class _Rules(NamedTuple):
    """Compiled rules for a machine that has neither their files nor this one's cache."""

    versions: str
    clauses: dict[str, bytes]


@contextlib.contextmanager
def cluster(engine: Runtime, chain: Sequence[Ruleset], address: str) -> Iterator[Executor]:
    try:
        import distributed
    except ImportError:
        raise SetupError("--dask needs Dask: pip install 'xfer-server[dask]'") from None
    clauses = {ruleset.key + ".qlf": _clauses(engine, ruleset) for ruleset in chain}
    try:
        client = distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as fault:
        raise SetupError(f"cannot reach a Dask scheduler at {address}: {fault}") from None
    with client:
        try:
            client.wait_for_workers(1, _WORKERS_WAIT_SECONDS)
        except distributed.TimeoutError:
            raise SetupError(f"the Dask scheduler at {address} has no workers") from None
        rules = client.submit(_Rules, _versions(), clauses, pure=False)

        @lru_cache(1)
        def size(_second: int) -> int:
            return max(1, sum(client.nthreads().values()))

        def submit(task: Task, chunk: Chunk) -> Callable[[], Outcomes]:
            future = client.submit(_Parcel(engine.limits, task, chunk).work, rules, pure=False)

            def outcomes() -> Outcomes:
                try:
                    done: Outcomes = future.result()
                except XferError:
                    raise
                except distributed.KilledWorker:
                    raise LimitError(DIED) from None
                except Exception as fault:  # Dask passes on whatever went wrong on the way, or there.
                    raise SetupError(f"the Dask cluster at {address} failed: {fault!r}") from None
                return done

            return outcomes

        yield Executor(lambda: size(int(time.monotonic())), submit)


def _clauses(engine: Runtime, ruleset: Ruleset) -> bytes:
    """The compiled file of a rule set. If the cache lacks it, it is made in a temporary one."""
    name, usual = ruleset.key + ".qlf", engine.cache
    data = usual.read(name)
    if data is None and (origin := engine.origin(ruleset)):
        with drafts.folder("xfer-") as folder:
            engine.cache = Cache(folder)
            try:
                engine.compile(*origin)
                data = engine.cache.read(name)
            finally:
                engine.cache = usual
    if data is None:
        raise CacheMiss(ruleset.key)
    return data


class _Parcel:
    """A chunk for a cluster. Dask would search plain lists and tuples for tasks of its own."""

    def __init__(self, limits: Limits, task: Task, chunk: Chunk) -> None:
        self.limits, self.task, self.chunk = limits, task, chunk

    def work(self, rules: _Rules) -> Outcomes:
        return _prolog_thread.submit(self._work, rules).result()

    def _work(self, rules: _Rules) -> Outcomes:
        runtime = _runtime(self.limits, None)
        runtime.start()
        if rules.versions != _versions():
            raise SetupError(f"a Dask worker has {_versions()}, and this machine has {rules.versions}")
        try:
            return self._work_in(runtime, rules)
        except OSError:
            with drafts.folder("xfer-") as folder:
                return self._work_in(Runtime(self.limits, folder), rules)

    def _work_in(self, runtime: Runtime, rules: _Rules) -> Outcomes:
        for name, data in rules.clauses.items():
            if not runtime.cache.whole(name):
                runtime.cache.write(name, data)
        return list(self.task.outcomes(runtime, self.chunk))


@cache
def _versions() -> str:
    from importlib.metadata import version

    return f"xfer {version('xfer-server')} on SWI-Prolog {Bridge.shared().version}"
