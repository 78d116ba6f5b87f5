"""A stage that is an outside program: keeps a process ready, and replaces one that cannot be trusted."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Iterator
from itertools import chain

from xfer.pipelines import habits
from xfer.pipelines.definition import Program, StageError
from xfer.pipelines.lookups import LONGEST_TEXT, Lookups, plain_length
from xfer.pipelines.processes import Clock, Died, Process
from xfer.pipelines.stamps import Stamps

_MOST_TEXTS, _MOST_BYTES = 5000, 32 << 20
"""A process is replaced after so much work, because some programs leak memory."""
_PATIENCE, _FIRST_PATIENCE = 2.0, 10.0
"""After so many silent seconds, one of Apertium's programs is taken to have read past the end of its text."""


class Outside:
    def __init__(self, program: Program, mark_unknown: bool) -> None:
        self.name, self.program = program.name, program
        flag = "-g" if mark_unknown else "-n"
        self._command = [flag if word == "$1" else word for word in program.command if word != "$2"]
        self.process: Process | None = None
        self._habit: habits.Habit | None = None
        self._stamps: Stamps | None = None
        self._is_by_word = program.flushes is None and habits.is_by_word(self._command)
        self._lookups = Lookups()
        self._texts = self._bytes = 0
        self._tries: float = 2
        """A program that has never answered under `-z` gets so many more tries."""

    def start(self) -> Process:
        """Have a process ready for the next text."""
        if not self._stamps or not self._stamps.are_current():
            self.stop()
            self._lookups = Lookups()
            paths = (os.path.join(self.program.folder or "", word) for word in self._command)
            self._stamps = Stamps(filter(os.path.isfile, paths))
            if self.program.flushes is None:
                self._habit = habits.of(self._command, self.program.folder)
        if self.process and not self.process.is_idle():
            self.stop()
        if not self.process:
            program, *arguments = self._command
            flags = [flag for flag in self._habit.flags if flag not in arguments] if self._habit else []
            self.process = Process(self.name, [program, *flags, *arguments], self.program.folder)
            self._texts = self._bytes = 0
        return self.process

    def stop(self) -> None:
        if process := self.process:
            self.process = None
            process.stop()

    def run(self, data: bytes, clock: Clock) -> bytes:
        """What a new process would write for this input."""
        if not (self._is_by_word and self._stamps and self._stamps.are_current()):
            return self._ask(data, clock)
        return self._lookups.answer(data, lambda words: self._ask(words, clock))

    def _ask(self, data: bytes, clock: Clock) -> bytes:
        waiting = self.process
        try:
            try:
                return self._answer(self.start(), data, clock)
            except Died:
                if not waiting or self.process is not waiting:
                    raise
            self.stop()  # It may have been dying before this text came.
            return self._answer(self.start(), data, clock)
        except BaseException:
            self.stop()
            raise

    def stream(self, blocks: Iterable[bytes], clock: Clock) -> Iterator[bytes]:
        if self._is_by_word:
            self.start()
            blocks, held = iter(blocks), b""
            for block in blocks:
                if end := plain_length(held := held + block):
                    yield self.run(held[:end], clock)
                if len(held := held[end:]) > LONGEST_TEXT or 0 in held:
                    break
            if not held:
                return
            blocks = chain([held], blocks)  # From something unusual on, the program gets the stream as it is.
        process = Process(self.name, self._command, self.program.folder)
        try:
            yield from process.through(blocks, clock)
        finally:
            process.stop()

    def _answer(self, process: Process, data: bytes, clock: Clock) -> bytes:
        self._texts += 1
        self._bytes += len(data)
        is_spent = self._texts >= _MOST_TEXTS or self._bytes >= _MOST_BYTES
        if not self._habit and not self.program.flushes:
            answer, is_spent = process.finish(data, clock), True
        elif 0 in data:
            answer = self._alone(data, clock)
        elif not self._habit:
            answer = self._flushed(process, data, clock)
        elif (marked := self._marked(process, data, clock)) is not None:
            answer, remembers = marked, self._habit.remembers
            is_spent |= bool(remembers and remembers(process.all_errors()))
        else:
            self.stop()
            answer = self._alone(data, clock)
        if is_spent:  # The next one loads its data while the later stages work.
            self.stop()
            self.start()
        return answer

    def _flushed(self, process: Process, data: bytes, clock: Clock) -> bytes:
        answer, nul, rest = (process.exchange(data + b"\0", 1, clock) or b"").partition(b"\0")
        if rest or not nul:
            raise StageError.of(self.name, f"failed: {self._command[0]} wrote a NUL before its answer's end")
        return answer

    def _marked(self, process: Process, data: bytes, clock: Clock) -> bytes | None:
        """A second text, of one blank, shows that the answer to the first is whole. None if it does not."""
        mark = b"\0[%d]\0" % self._texts
        patience = _PATIENCE if self._texts > 1 else _FIRST_PATIENCE
        reply = process.exchange(data + mark, 2, clock, patience) or b""
        if reply.endswith(mark) and 0 not in (answer := reply[: -len(mark)]):
            self._tries = math.inf
            return answer
        self._tries -= 1
        if not self._tries:
            self._habit = None
        return None

    def _alone(self, data: bytes, clock: Clock) -> bytes:
        process = Process(self.name, self._command, self.program.folder)
        try:
            return process.finish(data, clock)
        finally:
            process.stop()
