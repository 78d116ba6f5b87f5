"""ATR's feature structures in bracket notation. A file is one input, and each utterance a structure."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from xfer.errors import InputError
from xfer.formats.base import Document, Format, Packed
from xfer.formats.rws import brackets
from xfer.formats.rws.encoding import decode_input
from xfer.formats.rws.facts import facts_of, terms_of
from xfer.formats.wording import Wording
from xfer.jobs import Result
from xfer.limits import Limits
from xfer.terms.prolog import to_prolog

__all__ = ["FORMAT", "facts_of"]


class Rws(Format):
    comment = ";"
    keeps_encoding = True
    option_names = ("encoding",)

    def __init__(self, encoding: str | None = None) -> None:
        self._encoding = encoding

    def with_options(self, options: Mapping[str, Any]) -> Format:
        return Rws(str(options["encoding"])) if "encoding" in options else self

    def decode(self, data: bytes | str, file: str) -> str:
        return decode_input(data, file, self._encoding)

    def read(self, text: str, file: str, limits: Limits) -> Document:
        utterances = brackets.read(text, file, limits)
        if len(utterances) != 1:
            raise InputError.at(f"expected a structure, but found {len(utterances) or 'none'}", file, text, 0)
        packed = Packed()
        for fact in terms_of(utterances[0].root):
            packed.fact(to_prolog(fact))
        return Document(packed.term(), carried=utterances[0])

    def write(self, result: Result, document: Document) -> None:
        from xfer.formats.rws import writer

        carried = document.carried
        result.output = writer.write(result, carried if isinstance(carried, brackets.Utterance) else None)
        result.choices = result.facts = None

    def wording(self, text: str) -> Wording:
        return Wording(id=brackets.read(text, "", Limits())[0].number)

    def difference(self, expected: str, actual: str, file: str) -> list[str]:
        from xfer.formats.rws import comparison

        return comparison.difference(expected, actual, file)

    def documents(self, text: str) -> Iterator[tuple[str, int]]:
        return brackets.split(text)

    def sentences(self, text: str) -> Iterator[tuple[str, int]]:
        return brackets.split(text)


FORMAT = Rws()
