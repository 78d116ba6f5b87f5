"""One running outside program. Its three pipes are served together, so no text is too long for them."""

from __future__ import annotations

import contextlib
import math
import os
import select
import signal
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator, Sequence

from xfer.errors import SetupError, TimeLimitError
from xfer.pipelines import packages
from xfer.pipelines.definition import StageError

_BLOCK = 1 << 16
# A flood is more output than this, plus so many bytes for each byte of input, or this much in one answer.
_FREE_OUTPUT, _OUTPUT_PER_BYTE, _LARGEST_ANSWER = 8 << 20, 1000, 1 << 30


class Died(StageError):
    """The program ended before it had answered."""


class Clock:
    """A request's time limit."""

    def __init__(self, seconds: float | None) -> None:
        self._seconds, self._end = seconds, time.monotonic() + (seconds or math.inf)

    def left(self, stage: str) -> float:
        if (seconds := self._end - time.monotonic()) <= 0:
            raise self.error(stage)
        return seconds

    def error(self, stage: str) -> TimeLimitError:
        return TimeLimitError(f"the time limit of {self._seconds:g} s passed in the stage {stage}")


class Process:
    def __init__(self, stage: str, command: Sequence[str], folder: str | None) -> None:
        if not hasattr(os, "killpg"):
            raise SetupError(f"the stage {stage} needs Linux or macOS; on Windows, run it in WSL or Docker")
        self._stage, self._program, self._owner = stage, command[0], os.getpid()
        (stdin, self._input), (self._output, stdout), (self._errors, stderr) = os.pipe(), os.pipe(), os.pipe()
        lifeline, held = os.pipe()
        self._open = {self._input, self._output, self._errors, held}
        try:
            self._child = subprocess.Popen(
                command,
                stdin=stdin,
                stdout=stdout,
                stderr=stderr,
                cwd=folder,
                env=_environment(),
                pass_fds=[lifeline],
                start_new_session=True,
            )
            _kill_on_close(lifeline, self._child.pid)
        except OSError as fault:
            self._close(*self._open)
            raise _cannot_start(stage, command[0], fault) from None
        finally:
            for end in (stdin, stdout, stderr, lifeline):
                os.close(end)
        self.pid = self._child.pid
        self.errors = bytearray()
        """What it has printed on standard error for the present text. A stream keeps only the end."""
        self._poll = select.poll()
        self._poll.register(self._output, select.POLLIN)
        self._poll.register(self._errors, select.POLLIN)
        os.set_blocking(self._input, False)
        os.set_blocking(self._errors, False)
        self._unsent = memoryview(b"")
        self._room = _FREE_OUTPUT
        self._is_waiting_to_send = self._has_ended = self._is_deaf = False

    def is_idle(self) -> bool:
        """Whether it is ours, alive, and has written nothing unasked."""
        return self._owner == os.getpid() and all(end != self._output for end, _ in self._poll.poll(0))

    def exchange(self, data: bytes, nuls: int, clock: Clock, patience: float = math.inf) -> bytes | None:
        """Send a text, and read as far as so many NULs. None if the program falls silent for `patience`."""
        self.errors.clear()
        self._room = _FREE_OUTPUT
        self._send(data)
        self._room = min(self._room, _LARGEST_ANSWER)
        parts: list[bytes] = []
        while nuls > 0:
            part = self._turn(min(patience, left := clock.left(self._stage)))
            if self._has_ended:
                raise self._death(clock)
            if part:
                parts.append(part)
                nuls -= part.count(0)
            elif part is None and patience < left:
                return None
        return None if self._unsent else b"".join(parts)

    def all_errors(self) -> bytes:
        while self._errors in self._open and self._read_errors():
            pass
        return bytes(self.errors)

    def finish(self, data: bytes, clock: Clock) -> bytes:
        """The answer to a text that is the program's whole input."""
        answer = bytearray()
        for part in self.through([data], clock):
            answer += part
            if len(answer) > _LARGEST_ANSWER:
                raise self._flood()
        return bytes(answer)

    def through(self, blocks: Iterable[bytes], clock: Clock) -> Iterator[bytes]:
        """The output for a whole input, as it comes. It ends with an error unless the program succeeds."""
        for block in blocks:
            self._send(block)
            while not self._has_ended:
                if part := self._turn(clock.left(self._stage) if self._unsent else 0):
                    yield part
                elif not self._unsent:
                    break
                clock.left(self._stage)
                del self.errors[:-_BLOCK]
            if self._has_ended or self._is_deaf:
                raise self._death(clock)
        self._close(self._input)
        while not self._has_ended:
            if part := self._turn(clock.left(self._stage)):
                yield part
        if self._wait(clock, 3600) != 0:
            raise self._death(clock)

    def stop(self) -> None:
        if self._owner == os.getpid() and self._child.returncode is None:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self.pid, signal.SIGKILL)
            self._child.wait()
        self._close(*self._open)

    def _close(self, *ends: int) -> None:
        for end in ends:
            self._open.remove(end)
            os.close(end)

    def _send(self, data: bytes) -> None:
        self._unsent = memoryview(data)
        self._room += _OUTPUT_PER_BYTE * len(data)
        self._write()

    def _write(self) -> None:
        try:
            self._unsent = self._unsent[os.write(self._input, self._unsent) :]
        except BlockingIOError:
            pass
        except BrokenPipeError:
            self._unsent, self._is_deaf = memoryview(b""), True
        if self._unsent and not self._is_waiting_to_send:
            self._poll.register(self._input, select.POLLOUT)
        elif self._is_waiting_to_send and not self._unsent:
            self._poll.unregister(self._input)
        self._is_waiting_to_send = bool(self._unsent)

    def _turn(self, seconds: float) -> bytes | None:
        """Wait for the pipes, and serve those that are ready. Returns any output, or None if none was."""
        part = None
        for end, _ in self._poll.poll(min(seconds, 3600) * 1000):
            part = part or b""
            if end == self._output:
                part = os.read(end, _BLOCK)
                self._has_ended = not part
                self._room -= len(part)
            elif end == self._errors:
                self._read_errors()
            else:
                self._write()
        if self._room < 0:
            raise self._flood()
        return part

    def _read_errors(self) -> bool:
        try:
            part = os.read(self._errors, _BLOCK)
        except BlockingIOError:
            return False
        if not part:
            self._poll.unregister(self._errors)
            self._close(self._errors)
        self.errors += part
        self._room -= len(part)
        return bool(part) and self._room >= 0

    def _wait(self, clock: Clock, most: float) -> int | None:
        with contextlib.suppress(subprocess.TimeoutExpired):
            return self._child.wait(min(clock.left(self._stage), most))
        clock.left(self._stage)
        return None

    def _flood(self) -> StageError:
        return StageError.of(self._stage, f"failed: {self._program} flooded its output")

    def _death(self, clock: Clock) -> StageError:
        status = self._wait(clock, 1)
        if not status:
            how = "stopped before it had answered the whole text"
        else:
            how = f"ended with status {status}" if status > 0 else f"was ended by signal {-status}"
        words = " ".join(self.all_errors()[-400:].decode(errors="replace").split())
        return Died.of(self._stage, f"failed: {self._program} {how}{': ' * bool(words)}{words}")


def _environment() -> dict[str, str]:
    """As under `apertium`: a UTF-8 locale, and its own programs first."""
    environment = {**os.environ, "LC_CTYPE": "C.UTF-8" if sys.platform == "linux" else "UTF-8"}
    if folder := environment.get("APERTIUM_PATH"):
        environment["PATH"] = folder + os.pathsep + environment.get("PATH", os.defpath)
    return environment


def _kill_on_close(lifeline: int, group: int) -> None:
    """Have Linux kill a process group once the pipe's other end closes, as it does however its owner ends.

    Elsewhere, a program ends because its input does.
    """
    if sys.platform == "linux":
        import fcntl

        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, -group)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)


def _cannot_start(stage: str, program: str, fault: OSError) -> SetupError:
    if not isinstance(fault, FileNotFoundError) or fault.filename != program:
        return SetupError(f"the stage {stage} cannot start {program}: {fault.strerror}")
    advice = f"; install the package {package}" if (package := packages.of_program(program)) else ""
    return SetupError(f"the stage {stage} needs the program {program}, which is not installed{advice}")
