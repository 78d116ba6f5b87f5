"""Reads records from Prolog, CSV and TSV files, without holding a file in memory."""

from __future__ import annotations

import csv
import itertools
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from xfer import resources
from xfer.errors import Diagnostic, RuleError, excerpt
from xfer.formalisms.prs.databases.records import MOST_ARGUMENTS, Spec, cell
from xfer.formalisms.prs.databases.transcoding import transcode
from xfer.prolog_host.calls import Prolog
from xfer.terms.prolog import from_prolog, quote, to_prolog

Record = tuple[str, list[str]]

_ANNOUNCED = re.compile(r"sep=([,;|\t])\n?")
_QUOTED = re.compile(r'"(?:[^"]|"")*"')


class SourceFile(NamedTuple):
    path: str
    label: str
    """The source's name in messages."""


def records(prolog: Prolog, source: SourceFile, specs: Sequence[Spec], scratch: str) -> Iterator[Record]:
    """Each record's predicate and cells. Raises `RuleError` at the first mistake."""
    text = os.path.join(scratch, "text")
    is_table = source.label.lower().endswith((".csv", ".tsv"))
    transcode(source.path, source.label, text, is_table)
    source = SourceFile(text, source.label)
    if is_table:
        return _table(source, specs)
    return _terms(prolog, source, os.path.join(scratch, "records"))


def _mistake(message: str, source: SourceFile, line: int, column: int = 1) -> RuleError:
    with open(source.path, encoding="utf-8") as file:
        shown = excerpt(next(itertools.islice(file, line - 1, None), "").rstrip("\n"), column)
    diagnostic = Diagnostic("error", message, source.label, line, column, shown)
    return RuleError(f"{source.label}:{line}: {message}", [diagnostic])


def _terms(prolog: Prolog, source: SourceFile, spool: str) -> Iterator[Record]:
    prolog.call("loader:load_runtime", os.path.join(resources.PROLOG, "prs", "databases.pl"))
    reply = prolog.call(f"prs_databases:spool({quote(spool)},{MOST_ARGUMENTS})", source.path)
    for _, message, line, column in reply.records:
        raise _mistake(from_prolog(message), source, max(1, int(line)), max(1, int(column)))
    with open(spool, encoding="utf-8", newline="\n") as file:
        for record in file:
            _, name, *fields = record[:-1].split("\t")
            yield from_prolog(name) if name[0] == "'" else name, list(map(cell, fields))


def _table(source: SourceFile, specs: Sequence[Spec]) -> Iterator[Record]:
    stem, suffix = os.path.splitext(os.path.basename(source.label))
    declared = {(spec[0], len(spec) - 1) for spec in specs}
    by_width = {arity: [name for name, other in declared if other == arity] for _, arity in declared}
    widths = set(by_width)
    for line, row in _rows(source, suffix.lower() == ".tsv", widths):
        if not declared and len(row) <= MOST_ARGUMENTS:
            declared = {(stem, len(row))}
        # A spreadsheet pads its rows with empty fields.
        while widths and not row[-1] and len(row) not in widths and (row[0], len(row) - 1) not in declared:
            row.pop()
        if (stem, len(row)) in declared:
            name = stem
        elif (row[0], len(row) - 1) in declared:
            name = row.pop(0)
        elif len(by_width.get(len(row), ())) == 1:
            name = by_width[len(row)][0]
        else:
            raise _mistake(_misfit(len(row), declared), source, line)
        yield name, [to_prolog(field) for field in row]


def _rows(source: SourceFile, tabs: bool, widths: set[int]) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not blank, with its line. Spaces around a field count only inside quotes."""
    written: list[str] = []

    def remembered(lines: Iterable[str]) -> Iterator[str]:
        for each in lines:
            written.append(each)
            yield each

    with open(source.path, encoding="utf-8", newline="") as file:
        first = next((each for each in file if each.strip()), "")
        file.seek(0)
        announced = _ANNOUNCED.fullmatch(first)
        if tabs:
            reader = csv.reader(remembered(file), delimiter="\t", quoting=csv.QUOTE_NONE)
        else:
            separator = announced[1] if announced else _separator(first, widths)
            reader = csv.reader(remembered(file), delimiter=separator, strict=True, skipinitialspace=True)
        line = 1
        try:
            for row in reader:
                text = "".join(written)
                written.clear()
                if tabs and all(map(_QUOTED.fullmatch, row)):
                    row = [field[1:-1].replace('""', '"') for field in row]
                if " " in text:
                    row = [_trimmed(field, text) for field in row]
                if any(row) and not (announced and text == first):
                    yield line, row
                line = reader.line_num + 1
        except csv.Error as fault:
            raise _mistake(f"this row cannot be read: {fault}", source, line) from None


def _separator(first: str, widths: set[int]) -> str:
    """The separator that gives the first row a declared width, or else the first that splits it at all."""
    bare = _QUOTED.sub("", first)
    counts = {separator: bare.count(separator) + 1 for separator in ",;\t"}
    fitting = [separator for separator, count in counts.items() if count in widths]
    return next(iter(fitting or [separator for separator, count in counts.items() if count > 1]), ",")


def _trimmed(field: str, row: str) -> str:
    bare = field.strip(" ")
    return field if bare != field and '"' + field.replace('"', '""') + '"' in row else bare


def _misfit(width: int, declared: set[tuple[str, int]]) -> str:
    listed = ", ".join(f"{name}/{arity}" for name, arity in sorted(declared))
    if any(arity == width for _, arity in declared):
        return f"this row fits several of {listed}; name the file after its predicate"
    return f"this row has {width} field{'s' * (width != 1)}, but the records are {listed or 'narrower'}"
