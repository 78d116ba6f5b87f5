"""Keeps messages out of the middle of an output line."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import BinaryIO


@contextlib.contextmanager
def writer(output: BinaryIO, flushes: bool, holds: bool) -> Iterator[Callable[[bytes], None]]:
    """Gives a way to write to `output`. If it `holds`, a line waits for its line break, or for a null."""
    held: list[bytes] = []

    def write(data: bytes) -> None:
        end = max(data.rfind(b"\n"), data.rfind(b"\0")) + 1 if holds else len(data)
        if end:
            output.writelines([*held, data[:end]])
            held.clear()
            if flushes:
                output.flush()
        if end < len(data):
            held.append(data[end:])

    try:
        yield write
    finally:
        output.writelines(held)
