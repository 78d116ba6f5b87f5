"""Text that is to be translated. Its line ends stay as they are, and its encoding is never guessed."""

from __future__ import annotations

import codecs
import itertools
from collections.abc import Iterable, Iterator

from xfer.errors import Diagnostic, InputError, excerpt
from xfer.text import decoding

_HEAD = 16
_SHOWN = 80


def texts(blocks: Iterable[bytes], file: str) -> Iterator[str]:
    """The characters of blocks that may be cut anywhere: UTF-8, unless a byte-order mark says otherwise."""
    blocks, head = iter(blocks), b""
    while len(head) < _HEAD and (block := next(blocks, None)) is not None:
        head += block
    marked = decoding.marked_encoding(head)
    if not marked and head.strip(b"\0"):
        decoding.decode(head[:_HEAD], file)  # It refuses UTF-16 that has no mark.
    codec = (marked or "utf-8").removesuffix("-sig")
    decoder = codecs.getincrementaldecoder(codec)()
    line, column, before = 1, 1, ""
    for block in itertools.chain([head], blocks, [None]):
        fault = None
        try:
            text = decoder.decode(block or b"", final=block is None)
        except UnicodeDecodeError as error:
            fault, text = error, error.object[: error.start].decode(error.encoding, "replace")
        if ends := text.count("\n"):
            line, column, before = line + ends, 1, ""
        last = text.rpartition("\n")[2]
        column, before = column + len(last), (before + last)[-_SHOWN:]
        if fault:
            after = fault.object[fault.start :][:_SHOWN].decode(fault.encoding, "replace").partition("\n")[0]
            message = f"these bytes are not {codec.upper()}; save the file as UTF-8"
            shown = excerpt(before + after, len(before) + 1)
            raise InputError(message, [Diagnostic("error", message, file, line, column, shown)])
        yield text
