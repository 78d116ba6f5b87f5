"""AMPLE's analysis files. A file is one input, and each of its sentences a structure."""

from __future__ import annotations

import codecs
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache

from xfer.formats.ana import excerpts, reader, syntax, wording, writer
from xfer.formats.base import Document
from xfer.formats.readings import Readings
from xfer.formats.visible import Excerpt, View
from xfer.formats.wording import Wording
from xfer.formats.words import WordFormat
from xfer.limits import Limits
from xfer.text.decoding import decode

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKED = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
_SENTENCE_MARKS = frozenset(".?!:;")
_MOST_WORDS = 100


class Ana(WordFormat):
    name = "ana"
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

    def text(self, readings: Readings, carried: object) -> str:
        return writer.write(readings, carried)

    def wording(self, text: str) -> Wording:
        return wording.wording(text)

    def skimmer(self, view: View, limits: Limits) -> Callable[[str], Excerpt | None]:
        return excerpts.AnaSkimmer(view)

    def sentences(self, text: str) -> Iterator[tuple[str, int]]:
        """They end where SenTrans ends them by default."""
        head, *records = syntax.RECORD_START.split(text)
        start, end, line, words = 0, len(head), 1, 0
        for record in records[:-1]:
            end, words = end + len(record), words + 1
            if words == _MOST_WORDS or ("\\n" in record and _ends_sentence(record)):
                yield text[start:end], line
                start, line, words = end, line + text.count("\n", start, end), 0
        yield text[start:], line


@lru_cache(maxsize=4096)
def _ends_sentence(record: str) -> bool:
    return not _SENTENCE_MARKS.isdisjoint(syntax.records(record)[0].value("n"))


FORMAT = Ana()
