"""Cuts an ANA file into records and fields, and changes a field without touching the rest."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from xfer.text.regexes import possessive

READING_FIELDS = ("a", "d", "cat", "p", "u", "fd")
FIELDS = (*READING_FIELDS, "w", "f", "c", "n")

COUNT = possessive(r"%([0-9]{1,9})%")
LINE_END = possessive(r"\r\n?|\n")
# Only ASCII spaces separate names: in an 8-bit text, the byte of another space can be a letter.
NAME = possessive(r"[^ \t\r\n]+")
RECORD_START = possessive(r"(?=\\a[ \t])(?:(?<![^\r\n])|(?<=\A\ufeff))")
_FIELD = possessive(
    r"(?:(?<![^\r\n])|(?<=\A\ufeff))\\([^ \t\r\n]*+)([ \t]?)"
    r"([^\r\n]*+(?:[\r\n](?:[ \t]*+[\r\n])*+(?!\\|[ \t\x1a]*+\Z)[^\r\n]++)*+)"
)


class Field(NamedTuple):
    """`start` and `end` are offsets in the text. Blank lines after the field are outside them."""

    marker: str
    value: str
    start: int
    end: int


@dataclass
class Record:
    """A word. `others` are the fields that mean nothing here: unknown ones, and repeated ones."""

    start: int = 0
    text: str = ""
    fields: dict[str, Field] = field(default_factory=dict)
    others: list[Field] = field(default_factory=list)

    def value(self, marker: str) -> str:
        return self.fields[marker].value if marker in self.fields else ""

    def changed(self, values: Mapping[str, str | None], line_end: str) -> str:
        """The record with some fields set, or removed by None. A new field goes in its place in `FIELDS`."""
        edits, end = [], 0
        for marker in FIELDS:
            old, value = self.fields.get(marker), values.get(marker)
            line = "" if value is None else f"\\{marker} {value}".replace("\n", line_end)
            if old:
                start, end = old.start - self.start, old.end - self.start
                if marker in values and value is None:
                    edits.append((start - 1 - self.text.endswith("\r\n", 0, start), end, ""))
                elif marker in values and value != old.value:
                    edits.append((start, end, line))
            elif line:
                edits.append((end, end, line if marker == "a" else line_end + line))
        parts, at = [], 0
        for start, end, line in sorted(edits, key=lambda edit: edit[:2]):
            parts += [self.text[at:start], line]
            at = end
        return "".join(parts) + self.text[at:]


def records(text: str) -> list[Record]:
    found: list[Record] = []
    for match in _FIELD.finditer(text):
        marker, space, value = match.groups()
        if marker == "a" and space:
            found.append(Record(match.start()))
        if found:
            value = LINE_END.sub("\n", value)
            if marker not in ("f", "n"):
                value = re.sub(r"\n[ \t\n]*", " ", value)
            each = Field(marker, value, *match.span())
            if marker in FIELDS and marker not in found[-1].fields:
                found[-1].fields[marker] = each
            else:
                found[-1].others.append(each)
    for record, end in zip(found, [*(each.start for each in found[1:]), len(text)], strict=False):
        record.text = text[record.start : end]
    return found


def values(text: str) -> tuple[int, list[str]]:
    """The stated count of a field's readings, and their values. A failure has the count 0 and one value."""
    if not (count := COUNT.match(text := text.strip(" \t"))):
        return 1, [text]
    rest = text[count.end() :].removesuffix("%")
    return int(count[1]), rest.split("%") if int(count[1]) > 1 else [rest]
