"""A sentence of an ANA file as facts."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from xfer.errors import Diagnostic, InputError
from xfer.formats.ana import analyses, syntax
from xfer.formats.base import Document
from xfer.formats.words import Sentence, node
from xfer.terms import Term

WORD_FACTS = {"w": "form", "f": "before", "c": "capitals", "n": "after"}


class Reading(NamedTuple):
    facts: frozenset[Term]
    values: dict[str, str]


@dataclass
class Original:
    """The input's spelling, which its facts do not record. `head` is the text before the first record."""

    head: str = ""
    line_end: str = "\n"
    records: dict[Term, syntax.Record] = field(default_factory=dict)
    readings: dict[Term, list[Reading]] = field(default_factory=dict)


def read(text: str, file: str) -> Document:
    records = syntax.records(text)
    line_end = syntax.LINE_END.search(text)
    original = Original(text[: records[0].start] if records else text, line_end[0] if line_end else "\n")
    sentence = Sentence()
    faults = [] if records or not text.strip("\ufeff \t\r\n") else [("no line starts a word with \\a", 0)]
    for number, record in enumerate(records, 1):
        word = node(number)
        sentence.add("position", word, str(number))
        for marker, name in WORD_FACTS.items():
            if value := word_value(record, marker):
                sentence.add(name, word, value)
        try:
            failed, readings = _readings(record, faults)
            facts = [analyses.facts(word, values, failed) for values in readings]
        except ValueError as fault:
            raise InputError.at(str(fault), file, text, record.start) from None
        sentence.one_of(f"W{number}", list({frozenset(own): own for own in facts}.values()))
        original.records[word] = record
        original.readings[word] = list(map(Reading, map(frozenset, facts), readings))
        faults += [
            (f"the word already has a \\{other.marker}, so rules do not see this one", other.start)
            for other in record.others
            if other.marker in syntax.FIELDS
        ]
    sentence.neighbours(original.records)
    warnings = [Diagnostic.at("warning", message, file, text, at) for message, at in faults]
    return Document(sentence.term(), warnings, original, len(records))


def word_value(record: syntax.Record, marker: str) -> str:
    """The value of a field of the whole word. Spaces are significant only in the text around the word."""
    return record.value(marker) if marker in ("f", "n") else record.value(marker).strip(" \t")


def _readings(record: syntax.Record, faults: list[tuple[str, int]]) -> tuple[bool, list[dict[str, str]]]:
    count, listed = syntax.values(record.value("a"))
    if count and count != len(listed):
        raise ValueError(f"this \\a announces {count} readings, but has {len(listed)}")
    readings = [dict.fromkeys(syntax.READING_FIELDS, "") for _ in listed]
    for marker in syntax.READING_FIELDS:
        _, values = syntax.values(record.value(marker))
        if len(values) != len(readings) and any(values):
            message = f"this \\{marker} has {len(values)} value(s) for {len(readings)} reading(s)"
            faults.append((message, record.fields[marker].start))
        for reading, value in zip(readings, values, strict=False):
            reading[marker] = value
    return count == 0, readings
