"""The part of a batch that has arrived and not yet been run."""

from __future__ import annotations

import tempfile
from collections import deque
from typing import IO

_SEGMENT = 16 * 2**20
IN_MEMORY = 2**20


class Spool:
    """A queue of bytes that goes to temporary files when it grows, and frees them as it is read."""

    def __init__(self) -> None:
        self.size = 0
        self._pieces: deque[bytes | tuple[IO[bytes], int, int]] = deque()
        self._files: deque[IO[bytes]] = deque()

    def __bool__(self) -> bool:
        return bool(self._pieces)

    def put(self, data: bytes) -> None:
        if self.size <= IN_MEMORY:
            self._pieces.append(data)
        else:
            if not self._files or self._files[-1].seek(0, 2) >= _SEGMENT:
                self._files.append(tempfile.TemporaryFile())  # noqa: SIM115
            file = self._files[-1]
            start = file.tell()
            file.write(data)
            file.flush()
            self._pieces.append((file, start, len(data)))
        self.size += len(data)

    def take(self) -> bytes:
        """The oldest piece."""
        piece = self._pieces.popleft()
        if not isinstance(piece, bytes):
            file, start, length = piece
            while self._files[0] is not file:
                self._files.popleft().close()
            file.seek(start)
            piece = file.read(length)
        self.size -= len(piece)
        return piece

    def close(self) -> None:
        while self._files:
            self._files.pop().close()
