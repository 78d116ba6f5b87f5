"""Reads the records of a source: Prolog facts, a table in text, or a workbook."""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Iterator, Sequence

from xfer import resources
from xfer.errors import RuleError
from xfer.formalisms.prs.databases import delimited, workbooks
from xfer.formalisms.prs.databases.reading import Record, Report, Row
from xfer.formalisms.prs.databases.reading import SourceFile as SourceFile
from xfer.formalisms.prs.databases.records import MOST_ARGUMENTS, Layout, Spec, cell
from xfer.formalisms.prs.databases.spellings import composed
from xfer.formalisms.prs.databases.transcoding import transcode
from xfer.prolog_host.calls import Prolog
from xfer.terms.prolog import from_prolog, quote, to_prolog

_LIKE_PROLOG = re.compile(r"^\s*(?::-|/\*|(?:[a-z]\w*|'[^'\n]*')\(.*(?:\)\s*\.|[,(]\s*$))", re.M)


def records(
    prolog: Prolog, source: SourceFile, specs: Sequence[Spec], scratch: str, report: Report
) -> Iterator[Record]:
    """Each record's predicate and cells, with composed letters. Raises `RuleError` at the first mistake."""
    found = _records(prolog, source, specs, scratch, report)
    if first := next(found, None):
        return itertools.chain([first], found)
    report.warn("this source has no record")
    return found


def _records(
    prolog: Prolog, source: SourceFile, specs: Sequence[Spec], scratch: str, report: Report
) -> Iterator[Record]:
    if workbooks.is_workbook(source):
        return _as_cells(workbooks.records(source, specs, report))
    if source.layout.sheet:
        raise report.mistake("a sheet is named, but this file is not a workbook")
    text = source._replace(path=os.path.join(scratch, "text"))
    transcode(source.path, text.path, report)
    if source.suffix not in (".csv", ".tsv") and source.layout == Layout():
        try:
            return _terms(prolog, text, os.path.join(scratch, "records"), report)
        except RuleError:
            with open(text.path, encoding="utf-8") as file:
                if source.suffix == ".pl" or _LIKE_PROLOG.search(file.read(4096)):
                    raise
    return _as_cells(delimited.records(text, specs, report))


def _as_cells(found: Iterator[Record]) -> Iterator[Record]:
    return ((composed(name), [to_prolog(composed(field)) for field in fields]) for name, fields in found)


def _terms(prolog: Prolog, source: SourceFile, spool: str, report: Report) -> Iterator[Record]:
    prolog.call("loader:load_runtime", os.path.join(resources.PROLOG, "prs", "databases.pl"))
    reply = prolog.call(f"prs_databases:spool({quote(spool)},{MOST_ARGUMENTS})", source.path)
    for _, message, number, column in reply.records:
        line = max(1, int(number))
        with open(source.path, encoding="utf-8") as file:
            row = Row(line, [], next(itertools.islice(file, line - 1, None), ""))
        raise report.mistake(from_prolog(message), row, max(1, int(column)))
    return _spooled(spool)


def _spooled(spool: str) -> Iterator[Record]:
    with open(spool, encoding="utf-8", newline="\n") as file:
        for record in file:
            _, name, *fields = record[:-1].split("\t")
            name = from_prolog(name) if name[0] == "'" else name
            yield composed(name), [composed(cell(field)) for field in fields]
