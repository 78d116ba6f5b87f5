"""Apertium's stream, of words or of chunks. A file is one input, and each of its sentences a structure."""

from __future__ import annotations

from collections.abc import Iterator

from xfer.errors import InputError
from xfer.formats.apertium import reader, syntax, writer
from xfer.formats.base import Document, Format
from xfer.jobs import Result
from xfer.limits import Limits


class Apertium(Format):
    def decode(self, data: bytes | str, file: str) -> str:
        """A carriage return is part of a blank, and is kept."""
        try:
            return (data if isinstance(data, bytes) else data.encode(errors="surrogatepass")).decode()
        except UnicodeDecodeError as fault:
            good = fault.object[: fault.start].decode()
            message = "an Apertium stream must be UTF-8, and this is not"
            raise InputError.at(message, file, good, len(good)) from None

    def read(self, text: str, file: str, limits: Limits) -> Document:
        return reader.read(text, file)

    def write(self, result: Result, document: Document) -> None:
        result.output = writer.write(result, document.carried)
        result.choices = result.facts = None

    def sentences(self, text: str) -> Iterator[tuple[str, int]]:
        """A sentence ends with the blank after a unit tagged `<sent>`, or with one that has a null character.

        A stream with a mistake is left whole, for `read` to say where.
        """
        try:
            units, _ = syntax.units(text, "")
        except InputError:
            units = []
        start, line = 0, 1
        for last, unit in zip(units, units[1:], strict=False):
            if "<sent>" in last.head or "\0" in unit.blank:
                yield text[start : unit.start], line
                start, line = unit.start, line + text.count("\n", start, unit.start)
        yield text[start:], line


FORMAT = Apertium()
