"""The lookup in a compiled dictionary that `apertium-transfer` does without `-b` or `-n`."""

from __future__ import annotations

import os
import re
import subprocess
import threading
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import IO

from xfer.cli import common
from xfer.cli.compat.apertium_prefixes import Prefixes
from xfer.errors import InputError, SetupError
from xfer.formalisms.apertium.decoder import Decoder
from xfer.formalisms.apertium.reader import FLUSH, START, Reader

_BLOCK = 1 << 16
_PAUSES = {START: "", FLUSH: "\0"}
_UNKNOWN = re.compile(rb"\^\*((?:[^\\/$^]|\\.)+)/\*\1\$")


class Lookup:
    def __init__(self, dictionary: str, flags: Mapping[str, str]) -> None:
        self._dictionary, self._flags = dictionary, flags
        self.has_mistakes = False
        self._nulls_given = 0

    def read(self, source: str) -> Iterator[bytes]:
        """The words of a file with their translations. `-` is standard input."""
        dictionary, flags = self._dictionary, self._flags
        for path in (dictionary, flags.get("x", dictionary)):
            if not os.access(path, os.R_OK):
                raise InputError(f"cannot read {path}")
        try:
            # Unbuffered, since a thread that waits on a buffer keeps Python from ending.
            given = open(0 if source == "-" else source, "rb", buffering=0, closefd=source != "-")  # noqa: SIM115
        except OSError:
            raise InputError(f"cannot read {source}") from None
        command = [
            "lt-proc",
            "-b",
            *(f"-{flag}" for flag in "cz" if flag in flags),
            os.path.abspath(dictionary),
        ]
        reading, writing = os.pipe() if "z" in flags else (os.dup(given.fileno()), None)
        try:
            process = subprocess.Popen(command, stdin=reading, stdout=subprocess.PIPE, bufsize=0)
        except OSError:
            raise SetupError("a compiled dictionary needs lt-proc; install lttoolbox, or use -b") from None
        finally:
            os.close(reading)
        if writing is not None:
            threading.Thread(
                target=self._mend, args=(given, common.input_name(source), writing), daemon=True
            ).start()
        with process:
            try:
                assert process.stdout
                blocks = iter(partial(process.stdout.read, _BLOCK), b"")
                found = Prefixes(os.path.abspath(dictionary), "c" in flags).emptied(blocks)
                nulls = 0
                for block in _extended(flags["x"], found) if "x" in flags else found:
                    nulls += block.count(0)
                    yield block
                if "z" in flags and nulls == self._nulls_given:
                    yield b"\0"  # lt-proc 3.7 adds this one at the end, and 3.8 does not.
            except (GeneratorExit, InputError, SetupError):
                process.kill()
                raise
        if process.returncode:
            raise InputError(f"lt-proc failed on {dictionary}")
        given.close()

    def _mend(self, given: IO[bytes], name: str, pipe: int) -> None:
        """Pass a stream on without its mistakes, at which lt-proc would end or join two segments."""
        decoder, reader, is_last = Decoder(name, True), Reader(False, name, True), False
        with suppress(BrokenPipeError), open(pipe, "wb") as output:
            while not is_last:
                block = given.read(_BLOCK)
                text, mistakes = decoder.decode(block, is_last := not block)
                tokens = reader.feed(text, is_last)
                mistakes += [each for each in reader.diagnostics if each.severity == "error"]
                reader.diagnostics.clear()
                common.report(mistakes)
                self.has_mistakes = self.has_mistakes or bool(mistakes)
                self._nulls_given += sum(word == FLUSH for word, _, _ in tokens)
                output.write(
                    "".join([_PAUSES.get(word, word + "$") + blank for word, blank, _ in tokens]).encode()
                )
                output.flush()


def _extended(dictionary: str, blocks: Iterator[bytes]) -> Iterator[bytes]:
    """An unknown word that this dictionary has gets its translation, marked with `%`.

    No block ends inside a word.
    """
    for block in blocks:
        if unknown := sorted(set(_UNKNOWN.findall(block))):
            asked = b"".join(b"^%s$\0" % word for word in unknown)
            done = subprocess.run(
                ["lt-proc", "-bz", os.path.abspath(dictionary)], input=asked, capture_output=True
            )
            if done.returncode:
                raise InputError(f"lt-proc failed on {dictionary}")
            for word, answer in zip(unknown, done.stdout.split(b"\0"), strict=False):
                if not (target := answer[len(word) + 2 :]).startswith(b"@"):
                    block = block.replace(b"^*%s/*%s$" % (word, word), b"^*%s/%%%s" % (word, target))
        yield block
