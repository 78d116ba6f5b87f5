"""Turns the rows of a table, from text or from a workbook, into records."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Iterator, Sequence

from xfer.formalisms.prs.databases import headings
from xfer.formalisms.prs.databases.reading import Record, Report, Row, filled
from xfer.formalisms.prs.databases.records import MOST_ARGUMENTS, Layout, Spec

SAMPLE_ROWS = 200
_MOST_TITLE_ROWS = 10
_INVISIBLE = re.compile(r"(?<=\w)[\xa0\xad\u200b\u202f\u2060](?=\w)")


class Table:
    def __init__(self, name: str, specs: Sequence[Spec], layout: Layout, report: Report) -> None:
        self.titles = 0
        """How many rows were taken for a title."""
        self._name = name
        self._layout = layout
        self._report = report
        self._declared = {(spec[0], len(spec) - 1) for spec in specs}
        self._by_width: dict[int, list[str]] = {}
        for predicate, arity in self._declared:
            self._by_width.setdefault(arity, []).append(predicate)

    def records(self, rows: Iterator[Row]) -> Iterator[Record]:
        """Each record's predicate and its fields as plain text. `rows` has no blank rows."""
        rows = itertools.dropwhile(lambda row: row.line <= self._layout.skip, rows)
        for row in itertools.chain(self._body(list(itertools.islice(rows, SAMPLE_ROWS))), rows):
            if not self._declared and len(row.fields) <= MOST_ARGUMENTS:
                self._declared = {(self._name, len(row.fields))}
            if not (record := self._record(row.fields)):
                raise self._report.mistake(self._misfit(row.fields), row)
            if not row.text.isascii() and (found := _INVISIBLE.search(row.text)):
                character = f"U+{ord(found[0]):04X} {unicodedata.name(found[0])}"
                self._report.warn(f"a value holds {character}, so only text with it will match", row)
            yield record

    def _body(self, top: list[Row]) -> list[Row]:
        """The first rows, without the title and a declared header."""
        header = self._layout.header
        if header is not False and not self._layout.skip and (titles := self._title_rows(top)):
            self.titles = titles
            lines = top[titles].line - 1
            where = "line 1 is" if lines == 1 else f"lines 1 to {lines} are"
            self._report.warn(f"{where} skipped as a title; if that is right, declare skip({lines})", top[0])
            top = top[titles:]
        if header is not None or not top:
            return top[1:] if header else top
        if _starts_with_header(top):
            fits = self._fits(top[0]) or len(top) == 1
            self._report.warn(
                f"this row looks like a header, {'but is read as a record' if fits else 'and is skipped'}; "
                "declare the source as table(File, header) or table(File, no_header), "
                "or give `xfer db build` --header or --no-header",
                top[0],
            )
            return top if fits else top[1:]
        if self._is_lone(top[0]) and top[1:] and all(filled(row.fields) > 1 for row in top[1:]):
            message = f"this row may be a title, but is read as a record; declare skip({top[0].line})"
            self._report.warn(f"{message} or no_header", top[0])
        return top

    def _title_rows(self, top: list[Row]) -> int:
        """A row that could be a record is a title only if a blank row or a header shows it."""
        for count in range(min(_MOST_TITLE_ROWS, len(top) - 1), 0, -1):
            above, below = top[:count], top[count:]
            if filled(below[0].fields) < 2:
                continue
            has_gap = below[0].line > above[-1].line + 1 + above[-1].text.rstrip("\n").count("\n")
            are_lone = all(map(self._is_lone, above))
            if self._declared:
                are_misfits = not any(map(self._fits, above))
            else:
                are_misfits = all(len(row.fields) < len(below[0].fields) for row in above)
            if are_lone and (are_misfits or has_gap or self._layout.header or _starts_with_header(below)):
                return count
            if has_gap and are_misfits and self._fits(below[-1]):
                return count
        return 0

    def _is_lone(self, row: Row) -> bool:
        return filled(row.fields) == 1 and bool(row.fields[0]) and 1 not in self._by_width

    def _fits(self, row: Row) -> bool:
        return not self._declared or self._record(row.fields) is not None

    def _record(self, fields: list[str]) -> Record | None:
        fields = self._unpadded(fields)
        if (self._name, len(fields)) in self._declared:
            return self._name, fields
        if (fields[0], len(fields) - 1) in self._declared:
            return fields[0], fields[1:]
        names = self._by_width.get(len(fields), ())
        return (names[0], fields) if len(names) == 1 else None

    def _unpadded(self, fields: list[str]) -> list[str]:
        """A spreadsheet pads its rows with empty fields."""
        width = len(fields)
        while (
            self._by_width
            and not fields[width - 1]
            and width not in self._by_width
            and (fields[0], width - 1) not in self._declared
        ):
            width -= 1
        return fields[:width]

    def _misfit(self, fields: list[str]) -> str:
        width = len(self._unpadded(fields))
        listed = ", ".join(f"{name}/{arity}" for name, arity in sorted(self._declared))
        if width in self._by_width:
            return f"this row fits several of {listed}; name the file or sheet after its predicate"
        return f"this row has {width} field{'s' * (width != 1)}, but the records are {listed or 'narrower'}"


def _starts_with_header(rows: list[Row]) -> bool:
    return headings.is_likely(rows[0].fields, [row.fields for row in rows[1:]])
