"""Bodies in gzip or deflate, unpacked a piece at a time, so that a limit can stop the work."""

from __future__ import annotations

import zlib
from collections.abc import Iterator

from xfer.errors import InputError

GZIP = b"\x1f\x8b\x08"
_DEFLATE = (b"\x78\x01", b"\x78\x5e", b"\x78\x9c", b"\x78\xda")
_EITHER_HEADER = 32 + zlib.MAX_WBITS
_PIECE = 2**16


def is_packed(head: bytes, coding: str, notes: list[str]) -> bool:
    """Whether to unpack what starts with `head`. `coding` is its Content-Encoding, which may be untrue."""
    if head.startswith(GZIP) or (coding == "deflate" and head.startswith(_DEFLATE)):
        return True
    if coding and coding != "identity":
        notes.append(
            f"Content-Encoding says {coding[:40]}, but the bytes are neither gzip nor deflate, "
            "so they are read as they are"
        )
    return False


class Inflater:
    """Takes several gzip files in a row as one, as `gunzip` does."""

    def __init__(self) -> None:
        self._stream = zlib.decompressobj(_EITHER_HEADER)

    def pieces(self, data: bytes, is_last: bool = True) -> Iterator[bytes]:
        for start in range(0, len(data), _PIECE):
            rest, piece = data[start : start + _PIECE], b""
            while rest or (len(piece) == _PIECE and not self._stream.eof):
                if self._stream.eof:
                    self._stream = zlib.decompressobj(_EITHER_HEADER)
                try:
                    piece = self._stream.decompress(rest, _PIECE)
                except zlib.error as fault:
                    reason = str(fault).rpartition(": ")[2]
                    raise InputError(f"the compressed body is damaged: {reason}") from None
                rest = self._stream.unused_data if self._stream.eof else self._stream.unconsumed_tail
                yield piece
        if is_last:
            self.end()

    def end(self) -> None:
        if not self._stream.eof:
            raise InputError(
                "the compressed body is cut short; curl needs --data-binary, not -d, to send one"
            )
