"""AMPLE's analysis files. A file is one input, and each of its sentences a structure."""

from __future__ import annotations

import codecs
from collections.abc import Iterator
from contextlib import suppress

from xfer.formats.ana import reader, syntax, writer
from xfer.formats.base import Document, Format
from xfer.jobs import Result
from xfer.limits import Limits
from xfer.text.decoding import decode

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKED = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
_SENTENCE_MARKS = frozenset(".?!:;")
_MOST_WORDS = 100


class Ana(Format):
    keeps_encoding = True

    def encoding(self, data: bytes | str) -> str:
        """ISO 8859-1 has a character for every byte, so any 8-bit text comes back as it was."""
        if isinstance(data, str):
            return "utf-8"
        for name in _MARKED:
            if data.startswith("\ufeff".encode(name)):
                return name
        for name in ("utf-8", "windows-1252"):
            with suppress(UnicodeDecodeError):
                codecs.decode(data, name)
                return name
        return "iso-8859-1"

    def decode(self, data: bytes | str, file: str) -> str:
        """The byte-order mark and the line ends are kept."""
        decode(data, file)  # It says where a text is damaged.
        return data if isinstance(data, str) else data.decode(self.encoding(data))

    def read(self, text: str, file: str, limits: Limits) -> Document:
        return reader.read(text, file)

    def write(self, result: Result, document: Document) -> None:
        result.output = writer.write(result, document.carried)
        result.choices = result.facts = None

    def sentences(self, text: str) -> Iterator[tuple[str, int]]:
        """They end where SenTrans ends them by default."""
        start, line, words, ended = 0, 1, 0, False
        for record in syntax.records(text):
            if ended:
                yield text[start : record.start], line
                start, line, words = record.start, line + text.count("\n", start, record.start), 0
            words += 1
            ended = words == _MOST_WORDS or not _SENTENCE_MARKS.isdisjoint(record.value("n"))
        yield text[start:], line


FORMAT = Ana()
