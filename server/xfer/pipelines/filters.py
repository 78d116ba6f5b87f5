"""Apertium's own deformatters and reformatters, for the formats that `markup` does not have."""

from __future__ import annotations

import contextlib
import os
import re
import secrets
import subprocess
import time
from collections.abc import Callable

from xfer.errors import InputError, SetupError, TimeLimitError
from xfer.text.regexes import lazy

# A deformatter moves a long blank to a temporary file, which the reformatter would read and delete.
_LONG_BLANK = lazy(r"\[@([^\]]+)\]")
# Apertium 3.8 writes the letter of an escape, such as RTF's \'e9, as its UTF-8 bytes plus 0xFF00.
_BROKEN_LETTER = lazy("[\uffc2-\uffdf][\uff80-\uffbf]|\uffe2[\uff80-\uffbf]{2}")
_ENDS_INPUT = lazy("[\0\uffff]")


class Filters:
    """Runs the programs for one document, within one time limit."""

    def __init__(self, file: str, timeout: float | None) -> None:
        self._file = file
        self._deadline = None if timeout is None else time.monotonic() + timeout

    def seconds_left(self) -> float | None:
        return None if self._deadline is None else max(0.001, self._deadline - time.monotonic())

    def around(self, translate: Callable[[str], str], text: str, format: str) -> str:
        """Deformat a text, have its stream translated, and reformat that."""
        if found := _ENDS_INPUT.search(text):
            message = f"Apertium's {format} filter cannot carry the character U+{ord(found[0]):04X}"
            raise InputError.at(message, self._file, text, found.start())
        if format == "latex":
            text = self.run(self.run(text, "apertium-prelatex"), "apertium-utils-fixlatex")
        kept: list[str] = []
        mark = f"blank{secrets.token_hex(8)}:"

        def keep(found: re.Match[str]) -> str:
            with open(found[1], encoding="utf-8", newline="") as file:
                kept.append(file.read())
            os.remove(found[1])
            return f"[{mark}{len(kept) - 1}:]"

        stream = _LONG_BLANK.sub(keep, self.run(text, f"apertium-des{format}"))
        stream = _BROKEN_LETTER.sub(lambda found: found[0] if found[0] in text else _mended(found[0]), stream)
        # Whatever a stage wrote, the reformatter is given no file's name.
        stream = translate(stream).replace("[@", "[\\@")
        text = self.run(stream, "apertium-rehtml-noent" if format == "html-alt" else f"apertium-re{format}")
        text = re.sub(f"{mark}([0-9]+):", lambda found: kept[int(found[1])], text)
        if format == "latex":
            lines = text.replace("</CONTENTS-noeos>", "</CONTENTS>").removesuffix("\n") + "\n"
            text = self.run(lines, "apertium-postlatex-raw")
        return text

    def run(self, text: str, *command: str, folder: str | None = None) -> str:
        try:
            done = subprocess.run(
                command,
                input=text.encode(),
                capture_output=True,
                cwd=folder,
                env=os.environ | {"LC_ALL": "C.UTF-8"},
                timeout=self.seconds_left(),
            )
        except FileNotFoundError:
            raise SetupError(f"{command[0]} is not installed; it is in the package apertium") from None
        except subprocess.TimeoutExpired:
            raise TimeLimitError(f"{command[0]} did not finish {self._file} within the time limit") from None
        if not done.returncode:
            with contextlib.suppress(UnicodeDecodeError):
                return done.stdout.decode()
        said = done.stderr.decode(errors="replace").strip()[-400:]
        fault = f"it ended with status {done.returncode}" if done.returncode else "its output is not UTF-8"
        raise InputError(f"{command[0]} failed on {self._file}: {said or fault}")


def _mended(letter: str) -> str:
    return bytes(ord(char) & 0xFF for char in letter).decode()
