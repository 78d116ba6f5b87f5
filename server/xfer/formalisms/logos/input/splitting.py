"""Cuts an input of any size into its sentences, so that each is run, and can fail, by itself."""

from __future__ import annotations

import itertools
import json
import re
from collections.abc import Iterable, Iterator

from xfer.errors import InputError
from xfer.formalisms.logos.input.coded_words import START
from xfer.text.decoding import decode, marked_encoding

# Files that were joined may each have kept their byte-order mark, or DOS's end mark.
_SENTENCE = re.compile(rb"(?:\xef\xbb\xbf|\x1a)?" + START.encode())
_HEAD = 16


def is_json(text: str) -> bool:
    return text.lstrip().startswith(("{", "["))


def split(blocks: Iterable[bytes], file: str, format: str | None) -> Iterator[tuple[bytes, int]]:
    """Each part with the number of its first line. JSON is cut only if it has a value on each line."""
    lines = itertools.dropwhile(lambda pair: not pair[1].strip(), enumerate(_lines(blocks, file), 1))
    if (head := next(lines, None)) is None:
        return
    first, part = head[0], [head[1]]
    has_json = format == "json" or (format is None and is_json(head[1].decode(errors="replace")))
    by_line = has_json and _is_whole(head[1])
    for number, line in lines:
        if line.strip() if by_line else not has_json and _SENTENCE.match(line):
            yield b"".join(part), first
            first, part = number, []
        part.append(line)
    yield b"".join(part), first


def _lines(blocks: Iterable[bytes], file: str) -> Iterator[bytes]:
    """Lines with their ends. UTF-16 and UTF-32 are read whole, and become UTF-8."""
    blocks, head = iter(blocks), b""
    while len(head) < _HEAD and (block := next(blocks, None)) is not None:
        head += block
    if marked_encoding(head) not in (None, "utf-8-sig") or b"\0" in head[:_HEAD]:
        head = decode(head + b"".join(blocks), file, InputError).encode()
    rest: list[bytes] = []
    for block in itertools.chain([head.removeprefix(b"\xef\xbb\xbf")], blocks):
        rest.append(block)
        if b"\n" in block or b"\r" in block:
            *lines, last = b"".join(rest).splitlines(keepends=True)
            yield from lines
            rest = [last]
    yield from b"".join(rest).splitlines(keepends=True)


def _is_whole(line: bytes) -> bool:
    try:
        json.loads(line.decode(errors="replace"))
    except (ValueError, RecursionError):
        return False
    return True
