"""The facts of a sentence that rules can see, and its text after they have changed."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from xfer.errors import InputError
from xfer.formats.ana import analyses, reader, syntax, writer
from xfer.formats.edits import Property
from xfer.formats.skimming import Skimmer, Word
from xfer.formats.visible import Excerpt
from xfer.formats.words import node
from xfer.terms import Term

_WORD = node(1)
_FRAME = frozenset(reader.WORD_FACTS.values())


class AnaSkimmer(Skimmer):
    """Only a change to the analyses of words is patched in."""

    name = "ana"
    varying = analyses.FACTS
    of_words = analyses.FACTS | {(name, 2) for name in _FRAME}

    def __call__(self, text: str) -> Excerpt | None:
        head, *records = syntax.RECORD_START.split(text)
        # A new field gets the sentence's line end, so each record must show the same one.
        if "\r" in text and (len(set(syntax.LINE_END.findall(text))) > 1 or not text.endswith(("\r", "\n"))):
            return None
        return self.excerpt(text, records, partial(_joined, head))

    def word(self, spelling: str) -> Word | None:
        try:
            document = reader.read(spelling, "")
        except InputError:
            return None
        if document.warnings:
            return None
        record, readings = document.carried.records[_WORD], document.carried.readings[_WORD]
        values = ((name, reader.word_value(record, marker)) for marker, name in reader.WORD_FACTS.items())
        different = dict.fromkeys(reading.facts for reading in readings)
        return Word.of([each for each in values if each[1]], list(map(_properties, different)))

    def respelt(self, spelling: str, alternatives: list[list[Property]]) -> str | None:
        original: reader.Original = reader.read(spelling, "").carried
        record, old = original.records[_WORD], original.readings[_WORD]
        frame = {
            (name, v)
            for marker, name in reader.WORD_FACTS.items()
            if (v := reader.word_value(record, marker))
        }
        if {each for each in alternatives[0] if each[0] in _FRAME} != frame:
            return None
        new: list[frozenset[Term]] = [
            frozenset((f[0], _WORD, *f[1:]) for f in own if f[0] not in _FRAME) for own in alternatives
        ]
        # The order of several changed readings depends on the order in which they come.
        if len(set(new) - {reading.facts for reading in old}) > 1:
            return None
        warnings: list[str] = []
        fields = writer.reading_fields(_WORD, record, old, new, warnings.append)
        return None if warnings else writer.changed(_WORD, record, fields, original.line_end)


def _properties(facts: Iterable[Any]) -> list[Property]:
    return sorted(((fact[0], *fact[2:]) for fact in facts), key=repr)


def _joined(head: str, records: list[str]) -> str:
    return head + "".join(records)
