"""The standard streams, made to fail once and by name when they are closed or their disk is full."""

from __future__ import annotations

import errno
import io
import os
import sys
from typing import Any


class StreamError(Exception):
    """Ends the command. It is no `OSError` or `XferError`, which would be blamed on a file or an input."""

    def __init__(self, name: str, fault: OSError) -> None:
        super().__init__(f"error: cannot write {name}: {reason(fault)}")
        self.reader_left = isinstance(fault, BrokenPipeError)


def reason(fault: OSError) -> str:
    return "it is closed" if fault.errno == errno.EBADF else fault.strerror or str(fault)


def prepare() -> None:
    """Make the outputs UTF-8, and guard them unless the caller has put others in their place."""
    # A closed stream's number would go to the next file that is opened. The null device holds it instead:
    # the wrong way round for the data, so that using it fails, and the right way for the messages.
    for name, flags in (("stdin", os.O_WRONLY), ("stdout", os.O_RDONLY), ("stderr", os.O_WRONLY)):
        if getattr(sys, name) is None:
            os.set_inheritable(number := os.open(os.devnull, flags), True)
            stream = os.fdopen(number, "r" if name == "stdin" else "w", encoding="utf-8", closefd=False)
            setattr(sys, name, stream)
            setattr(sys, f"__{name}__", stream)
    sys.stdout = _guarded(sys.stdout, sys.__stdout__, "standard output")
    sys.stderr = _guarded(sys.stderr, sys.__stderr__, "standard error")


def _guarded(stream: Any, original: Any, name: str) -> Any:
    if stream is original:
        stream.flush()
        guard = _Guard(getattr(stream.buffer, "raw", stream.buffer), name)
        buffer: Any = guard if stream.write_through else io.BufferedWriter(guard)
        stream = io.TextIOWrapper(
            buffer, "utf-8", line_buffering=stream.line_buffering, write_through=stream.write_through
        )
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    return stream


class _Guard(io.RawIOBase):
    """After a failure it discards what it is given, so that flushing at exit does not fail again."""

    def __init__(self, raw: io.RawIOBase, name: str) -> None:
        self._raw, self.name, self._failed = raw, name, False

    def write(self, data: Any) -> int:
        rest = memoryview(data)
        try:
            while rest and not self._failed:
                if (written := self._raw.write(rest)) is None:  # Another program made it non-blocking.
                    import select

                    select.select([], [self._raw], [])
                rest = rest[written:]
        except OSError as fault:
            self._failed = True
            raise StreamError(self.name, fault) from None
        return len(data)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._raw.fileno()

    def isatty(self) -> bool:
        return self._raw.isatty()
