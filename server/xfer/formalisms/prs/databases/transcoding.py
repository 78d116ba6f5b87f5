"""Copies a database's source as UTF-8, a piece at a time."""

from __future__ import annotations

import re
from collections.abc import Iterator

from xfer.errors import RuleError
from xfer.formalisms.prs.databases.reading import Report, Row
from xfer.text import decoding
from xfer.text.western import Evidence, windows_1252

_BLOCK = 1 << 16
_DIRECTIVE = re.compile(rb"^:-\s*encoding\(\s*'?([-\w]+)'?\s*\)", re.M)
_GUESSED = (
    "this file is not UTF-8, so its encoding is guessed to be windows-1252; save it as UTF-8, or name its "
    "encoding in a comment on the first line, as in -*- coding: windows-1252 -*-"
)


def transcode(path: str, target: str, report: Report) -> None:
    """Warns if the encoding is a guess, and raises a located `RuleError` if the guess would be doubtful."""
    with open(target, "w", encoding="utf-8", newline="") as copy:
        copy.writelines(_pieces(path, report))


def _pieces(path: str, report: Report) -> Iterator[str]:
    label = report.label
    with open(path, "rb") as file:
        head = file.read(4096)
    if marked := decoding.marked_encoding(head):
        yield from _marked(path, label, marked)
        return
    decoding.decode(head, label, RuleError)  # Raises an error for UTF-16 without a byte-order mark.
    codec = _codec(path, label, head)
    for data, line in _blocks(path):
        yield (text := decoding.decode_as(data, codec or "iso8859-1", label, RuleError, line))
        if not codec and not text.isascii():
            number, shown = next(each for each in enumerate(text.split("\n"), line) if not each[1].isascii())
            report.warn(_GUESSED, Row(number, [], shown))


def _codec(path: str, label: str, head: bytes) -> str | None:
    """None if Windows-1252 is a safe guess."""
    for data, line in _blocks(path):
        try:
            data.decode()
        except UnicodeDecodeError as fault:
            refusal = decoding.undecodable(decoding.UNDECLARED, fault, label, RuleError, line)
            break
    else:
        return "utf-8"
    directive = _DIRECTIVE.search(head)
    named = directive[1].decode().replace("iso_latin", "latin") if directive else ""
    if codec := decoding.declared_codec(head) or decoding.legacy_codec(named):
        return codec
    evidence = Evidence()
    for data, _ in _blocks(path):
        evidence.add(windows_1252(data))
    if not evidence.is_western(beyond_doubt=True):
        raise refusal
    return None


def _blocks(path: str) -> Iterator[tuple[bytes, int]]:
    """Whole lines, whatever ends them, with the number of the first."""
    with open(path, encoding="latin-1") as file:
        line = 1
        while lines := file.readlines(_BLOCK):
            yield "".join(lines).encode("latin-1"), line
            line += len(lines)


def _marked(path: str, label: str, encoding: str) -> Iterator[str]:
    try:
        with open(path, encoding=encoding) as file:
            while lines := file.readlines(_BLOCK):
                yield "".join(lines)
    except UnicodeError:
        with open(path, "rb") as damaged:
            decoding.decode(damaged.read(), label, RuleError)  # Raises an error with the place of the damage.
        raise
