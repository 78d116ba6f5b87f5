"""Finds the structures of a file of any size, holding only a window of it."""

from __future__ import annotations

import codecs
import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from xfer import formats
from xfer.errors import Diagnostic, XferError
from xfer.formats.base import Format
from xfer.text.decoding import carrying_guess, coding_label, decode, guess, marked_encoding

WINDOW = 1 << 18

_Cut = Callable[[str], Iterator[tuple[str, int]]]

# Each byte-order mark with its line end. UTF-32's little-endian mark starts with UTF-16's.
_LINE_ENDS = {
    codecs.BOM_UTF32_LE: b"\n\0\0\0",
    codecs.BOM_UTF32_BE: b"\0\0\0\n",
    codecs.BOM_UTF16_LE: b"\n\0",
    codecs.BOM_UTF16_BE: b"\0\n",
    codecs.BOM_UTF8: b"\n",
    b"": b"\n",
}


def documents(blocks: Iterable[bytes], file: str, format: str | None) -> Iterator[tuple[str | bytes, int]]:
    """What `Format.documents` gives for the whole text. The first window decides the format.

    The last two structures of a window are looked at again with the next, since what follows can change
    where they end.
    """
    windows = _windows(blocks)
    head = next(windows)
    source = formats.get(format or formats.recognise(decode(head, file)))
    if source.keeps_encoding:
        yield b"".join([head, *windows]), 1
        return
    yield from _parts(source, source.documents, itertools.chain([head], windows), file)


def sentences(
    blocks: Iterable[bytes], file: str, format: str | None, options: Mapping[str, Any]
) -> tuple[str, Iterator[tuple[str, int]]]:
    """A file's format, and the texts that its `read` takes, each with its first line.

    It is for a reader that writes nothing back, so no format needs its file whole.
    """
    waiting, head = iter(blocks), bytearray()
    while len(head) <= WINDOW and (block := next(waiting, None)) is not None:
        head += block
    name = formats.canonical(format or format_of(bytes(head), file))
    source, blocks = formats.get(name).with_options(options), itertools.chain([bytes(head)], waiting)
    if name in formats.STREAMED:
        return name, (each for batch in source.batches(blocks, file) for each in batch.sentences)
    cut = source.sentences if source.keeps_encoding else source.documents
    return name, _parts(source, cut, _windows(blocks), file)


def format_of(head: bytes, file: str) -> str:
    """The format of a file, from its first bytes."""
    codec = marked_encoding(head) or "utf-8"
    return formats.recognise(decode(head[: 2 * WINDOW].decode(codec, "replace"), file))


def _parts(source: Format, cut: _Cut, windows: Iterable[bytes], file: str) -> Iterator[tuple[str, int]]:
    guesses: list[Diagnostic] = []
    return carrying_guess(_structures(cut, _texts(source, windows, file, guesses)), guesses)


def peek(blocks: Iterable[bytes]) -> tuple[str | None, Iterator[bytes]]:
    """The format of a file, unless it is UTF-16 or UTF-32, and all its blocks.

    It waits for a window, except for a stream that has reached a null character.
    """
    waiting, head = iter(blocks), bytearray()

    def recognised(data: bytes) -> str | None:
        is_wide = _LINE_ENDS[_mark(data)] != b"\n"
        return None if is_wide else formats.recognise(data.decode("utf-8-sig", "replace"))

    for block in waiting:
        head += block
        if 0 in block and (format := recognised(bytes(head[: head.rindex(0)]))) in formats.STREAMED:
            break
        if len(head) > WINDOW:
            format = recognised(bytes(head[:WINDOW]))
            break
    else:
        format = recognised(bytes(head))
    return format, itertools.chain([bytes(head)], waiting)


def _structures(cut: _Cut, parts: Iterable[str]) -> Iterator[tuple[str, int]]:
    text, line, enough = "", 1, WINDOW // 4  # A small file is scanned once.
    for part in parts:
        text += part
        if len(text) < enough:
            continue
        found = list(cut(text))
        if len(found) > 2:
            for each, start in found[:-2]:
                yield each, line + start - 1
            (first, start), (second, _) = found[-2:]
            text = first + second if text.endswith(first + second) else text.split("\n", start - 1)[-1]
            line += start - 1
        enough = 2 * len(text)  # One huge structure is thus scanned only a few times.
    for each, start in cut(text):
        yield each, line + start - 1


def _texts(source: Format, windows: Iterable[bytes], file: str, guesses: list[Diagnostic]) -> Iterator[str]:
    """Whole lines. Each window is decoded with the file's byte-order mark or coding line before it.

    The first warning of a guessed encoding is added to `guesses`.
    """
    lead, lines = b"", 0
    for number, data in enumerate(windows):
        try:
            text = source.decode(lead + data, file).removeprefix(source.decode(lead, file))
        except XferError as error:
            error.diagnostics = tuple(
                replace(each, line=each.line and each.line + lines) for each in error.diagnostics
            )
            raise
        if not guesses and "encoding" not in source.option_names:
            guesses += [replace(each, line=lines + (each.line or 1)) for each in guess(lead + data, file)]
        if number == 0:
            lead = _mark(data) or _coding_line(data)
        lines += text.count("\n")
        yield text


def _windows(blocks: Iterable[bytes]) -> Iterator[bytes]:
    held, line_end, searched = bytearray(), b"", WINDOW
    for block in blocks:
        held += block
        while len(held) > searched:
            line_end = line_end or _LINE_ENDS[_mark(bytes(held[:4]))]
            at = held.find(line_end, searched)
            if at < 0:
                searched = max(searched, len(held) - len(line_end))
                break
            if at % len(line_end):
                searched = at + 1
                continue
            yield bytes(held[: at + len(line_end)])
            del held[: at + len(line_end)]
            searched = WINDOW
    yield bytes(held)


def _mark(data: bytes) -> bytes:
    return next(mark for mark in _LINE_ENDS if data.startswith(mark))


def _coding_line(data: bytes) -> bytes:
    label = coding_label(data)
    return b"" if label is None else b"-*- coding: " + label.encode() + b" -*-\n"
