"""A progress bar over the bytes of a batch's files."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Sequence
from itertools import accumulate


class Progress(contextlib.AbstractContextManager["Progress"]):
    """It shows only on a terminal, and not on one that the results or the input use."""

    def __init__(self, paths: Sequence[str], uses_stdout: bool) -> None:
        self._bar = None
        shared = (uses_stdout and sys.stdout.isatty()) or ("-" in paths and sys.stdin.isatty())
        if sys.stderr.isatty() and not shared:
            from tqdm import tqdm

            sizes = [os.path.getsize(path) if os.path.isfile(path) else 0 for path in paths]
            self._starts = [0, *accumulate(sizes)]
            piped = any(path == "-" or (os.path.exists(path) and not os.path.isfile(path)) for path in paths)
            total = None if piped else self._starts[-1]
            self._bar = tqdm(total=total, unit="B", unit_scale=True, leave=False, dynamic_ncols=True)

    def advance(self, index: int, size: int) -> None:
        """`size` more of the file at `index` is done, and so are the files before it."""
        if self._bar is not None:
            self._bar.update(max(0, self._starts[index] - self._bar.n) + size)

    def say(self, text: str) -> None:
        """Write to standard error, above the bar."""
        if self._bar is None:
            sys.stderr.write(text)
        elif text:
            self._bar.write(text, sys.stderr, end="")

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
