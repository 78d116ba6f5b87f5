"""Apertium's stream, of words or of chunks. A file is one input, and each of its sentences a structure."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from xfer.errors import InputError
from xfer.formats.apertium import excerpts, reader, sentences, wording, writer
from xfer.formats.base import Batch, Document
from xfer.formats.readings import Readings
from xfer.formats.visible import Excerpt, View
from xfer.formats.wording import Wording
from xfer.formats.words import WordFormat
from xfer.limits import Limits


class Apertium(WordFormat):
    name = "apertium"

    def decode(self, data: bytes | str, file: str) -> str:
        """A carriage return is part of a blank, and is kept."""
        try:
            return (data if isinstance(data, bytes) else data.encode(errors="surrogatepass")).decode()
        except UnicodeDecodeError as fault:
            good = fault.object[: fault.start].decode()
            raise InputError.at(sentences.NOT_UTF8, file, good, len(good)) from None

    def read(self, text: str, file: str, limits: Limits) -> Document:
        return reader.read(text, file)

    def text(self, readings: Readings, carried: object) -> str:
        return writer.write(readings, carried)

    def wording(self, text: str) -> Wording:
        return wording.wording(text)

    def skimmer(self, view: View, limits: Limits) -> Callable[[str], Excerpt | None]:
        return excerpts.StreamSkimmer(view)

    def sentences(self, text: str) -> Iterator[tuple[str, int]]:
        return sentences.whole(text)

    def batches(self, blocks: Iterable[bytes], file: str) -> Iterator[Batch]:
        return sentences.arriving(blocks, file)


FORMAT = Apertium()
