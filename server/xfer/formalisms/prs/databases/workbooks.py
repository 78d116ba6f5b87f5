"""Reads the sheets of an `.xlsx` or `.ods` workbook as tables."""

from __future__ import annotations

import itertools
import os
import zipfile
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xfer.errors import RuleError
from xfer.formalisms.prs.databases import cells
from xfer.formalisms.prs.databases.reading import Record, Report, Row, SourceFile, filled, trimmed
from xfer.formalisms.prs.databases.records import Spec
from xfer.formalisms.prs.databases.tables import Table

MOST_BYTES = 64 << 20
"""Of a workbook's XML, and also of the text of its cells, which the XML can repeat."""
MOST_CELLS = 5_000_000
_MOST_PACKING = 100
_SMALL_BYTES = 8 << 20
_INSTEAD = "save it as .xlsx, .ods or .csv"


class _Sheet(NamedTuple):
    name: str
    is_hidden: bool
    rows: list[Row]
    report: Report


def is_workbook(source: SourceFile) -> bool:
    """By content, since programs also give a workbook's extension to text."""
    with open(source.path, "rb") as file:
        return file.read(4) in (b"PK\3\4", b"\xd0\xcf\x11\xe0")


def records(source: SourceFile, specs: Sequence[Spec], report: Report) -> Iterator[Record]:
    sheets = _sheets(source, report)
    predicates = {spec[0].casefold(): spec[0] for spec in specs}
    chosen = _chosen(sheets, source, set(predicates), report)
    for sheet in chosen:
        name = sheet.name if chosen[1:] and not specs else source.stem
        name = predicates.get(sheet.name.strip().casefold(), name)
        report.warnings += sheet.report.warnings
        in_sheet = Report(source.label, report.warnings, sheet.name)
        found = Table(name, specs, source.layout, in_sheet).records(iter(sheet.rows))
        try:
            first = list(itertools.islice(found, 1))
        except RuleError as error:
            if not chosen[1:] or source.layout.sheet or sheet.name.strip().casefold() in predicates:
                raise
            report.warn(
                f"the sheet {sheet.name} is not read, since it starts with no record ({error.message})"
            )
            continue
        yield from itertools.chain(first, found)


def _chosen(sheets: list[_Sheet], source: SourceFile, predicates: set[str], report: Report) -> list[_Sheet]:
    if wanted := source.layout.sheet:
        if named := [sheet for sheet in sheets if sheet.name.casefold() == wanted.casefold()]:
            return named
        raise report.mistake(f"there is no sheet {wanted}, only {', '.join(each.name for each in sheets)}")
    sheets = [sheet for sheet in sheets if sheet.rows]
    named = [sheet for sheet in sheets if sheet.name.strip().casefold() in predicates]
    chosen = named or [sheet for sheet in sheets if not sheet.is_hidden]
    if others := [sheet.name for sheet in sheets if sheet not in chosen]:
        reason = "named after no predicate" if named else "hidden"
        report.warn(
            f"sheets that are {reason} are not read: {', '.join(others)}; "
            "choose sheets with table(File, sheet(Name))"
        )
    return chosen


def _sheets(source: SourceFile, report: Report) -> list[_Sheet]:
    sheets = []
    count = size = 0
    try:
        for name, is_hidden, found in _reader(source.path, report)(source.path):
            sheets.append(sheet := _Sheet(name, is_hidden, [], Report(source.label, sheet=name)))
            for line, values, doubt in found:
                count += max(1, len(values))
                size += sum(map(len, values))
                if count > MOST_CELLS or size > MOST_BYTES:
                    raise report.mistake(
                        f"a workbook may have {MOST_CELLS} cells and {MOST_BYTES >> 20} MB of text; "
                        "save this one as .csv"
                    )
                row = Row(line, list(map(trimmed, values)), "\t".join(values))
                if doubt:
                    sheet.report.warn(doubt, row)
                if filled(row.fields):
                    sheet.rows.append(row)
            count += _square(sheet.rows, MOST_CELLS - count, report)
    except (RuleError, MemoryError):
        raise
    except Exception as fault:  # The libraries raise errors of many classes for a damaged file.
        raise report.mistake(f"this workbook cannot be read ({fault}); {_INSTEAD} again") from None
    return sheets


def _square(rows: list[Row], most: int, report: Report) -> int:
    """Make the rows as wide as the columns in use, and return how many cells that adds."""
    used = {position for row in rows for position, field in enumerate(row.fields) if field} or {0}
    start, end = min(used), max(used) + 1
    added = sum(max(0, end - len(row.fields)) for row in rows)
    if added > most:
        raise report.mistake(f"a workbook may have {MOST_CELLS} cells; save this one as .csv")
    for row in rows:
        row.fields[:] = row.fields[start:end] + [""] * (end - len(row.fields))
    return added


def _reader(path: str, report: Report) -> cells.Reader:
    with open(path, "rb") as file:
        if file.read(2) != b"PK":
            raise report.mistake(f"this is an old Office file, such as .xls, or has a password; {_INSTEAD}")
    with zipfile.ZipFile(path) as archive:
        sizes = {part.filename: part.file_size for part in archive.infolist()}
        most = min(MOST_BYTES, max(_SMALL_BYTES, _MOST_PACKING * os.path.getsize(path)))
        if sum(part.file_size for part in archive.infolist()) > most:
            raise report.mistake(f"this workbook unpacks to more than {most >> 20} MB; save it as .csv")
        if "xl/workbook.xml" in sizes:
            return cells.of_xlsx
        if "mimetype" in sizes and b"opendocument.spreadsheet" in archive.read("mimetype"):
            return cells.of_ods
    raise report.mistake(f"this is a zip archive, but no workbook that xfer reads; {_INSTEAD}")
