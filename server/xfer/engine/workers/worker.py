"""A worker process: one Prolog, answering the pool's calls one at a time.

Calls and replies are pickles, each after its length, on a socket of their own, so that nothing which
Prolog prints can be taken for a reply. The first call carries the arguments of `Runtime`.
"""

from __future__ import annotations

import fcntl
import os
import pickle
import signal
import socket
import struct
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

from xfer.engine.workers import parcels
from xfer.errors import LimitError, XferError
from xfer.jobs import Ruleset
from xfer.rulefiles.sources import Sources

if TYPE_CHECKING:
    from xfer.engine.runtime import Runtime

LENGTH = struct.Struct("!Q")
MOST_PICKLES = 32
_unpickled = lru_cache(MOST_PICKLES)(pickle.loads)


class InternalError(XferError):
    """A fault in xfer itself. Its traceback is in the server's log."""

    code = "internal_error"

    @classmethod
    def of(cls, fault: BaseException) -> InternalError:
        return cls(f"xfer failed on this request ({type(fault).__name__}); the server's log has the details")


def frame(message: object) -> bytes:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return LENGTH.pack(len(data)) + data


def main(channel_fd: int, lifeline_fd: int) -> None:
    from xfer.engine.runtime import Runtime

    sys.set_int_max_str_digits(0)
    _end_with_parent(lifeline_fd)
    # A service manager signals every process at once, and the server needs its workers to drain.
    signal.signal(signal.SIGTERM, lambda *_: None)
    channel = socket.socket(fileno=channel_fd)
    try:
        calls = _calls(channel)
        runtime = Runtime(*next(calls))
        channel.sendall(_answer(runtime.start))
        methods: dict[str, Callable[..., object]] = {
            "ping": runtime.ping,
            "run": lambda chain, job: parcels.run(partial(runtime.run, list(map(_unpickled, chain))), job),
            "apply": lambda function, arguments: function(*arguments),
            "work": lambda function, arguments: function(runtime, *arguments),
            "compile": lambda sources, formalism: _compile(runtime, sources, formalism),
        }
        for method, arguments in calls:
            channel.sendall(_answer(methods[method], *arguments))
    except (ConnectionError, StopIteration):
        pass  # The server has gone.
    os._exit(0)


def _calls(channel: socket.socket) -> Iterator[Any]:
    with channel.makefile("rb") as stream:
        while len(head := stream.read(LENGTH.size)) == LENGTH.size:
            yield pickle.loads(stream.read(LENGTH.unpack(head)[0]))


def _answer(method: Callable[..., object], *arguments: object) -> bytes:
    """The framed pair of an error and a value, one of them None."""
    try:
        return frame((None, method(*arguments)))
    except XferError as error:
        return frame((error, None))
    except RecursionError:
        return frame((LimitError("the rules or the input are nested too deeply"), None))
    except MemoryError:
        return frame((LimitError("the worker ran out of memory"), None))
    except Exception as fault:
        traceback.print_exc()
        return frame((InternalError.of(fault), None))


def _compile(
    runtime: Runtime, sources: Sources, formalism: str | None
) -> tuple[Ruleset | XferError, Sources]:
    """The sources go back too, even after an error: they now know which files were read."""
    sources.digests.clear()
    try:
        return runtime.compile(sources, formalism), sources
    except XferError as error:
        return error, sources


def _end_with_parent(lifeline_fd: int) -> None:
    """Nothing is written to the lifeline, so its only event is the server's end."""

    def watch() -> None:
        os.read(lifeline_fd, 1)
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
    if sys.platform == "linux":
        # The thread cannot run while C code holds the interpreter's lock. SIGIO ends the process regardless.
        signal.signal(signal.SIGIO, signal.SIG_DFL)
        fcntl.fcntl(lifeline_fd, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline_fd, fcntl.F_SETFL, fcntl.fcntl(lifeline_fd, fcntl.F_GETFL) | os.O_ASYNC)
