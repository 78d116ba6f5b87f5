"""Reads a table that is saved as text. Its separator and quoting are those under which its rows fit."""

from __future__ import annotations

import csv
import itertools
import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xfer.errors import RuleError
from xfer.formalisms.prs.databases.headings import NUMBER
from xfer.formalisms.prs.databases.reading import Record, Report, Row, SourceFile, trimmed
from xfer.formalisms.prs.databases.records import Spec
from xfer.formalisms.prs.databases.tables import SAMPLE_ROWS, Table

_SEPARATORS = ",;\t|"
_RARE_SEPARATORS = ": "
_ANNOUNCED = re.compile(r'"?sep=([^\w"\n])"?(?:\1*|[,;\t]*)\n?', re.I)
_CODING_ROW = re.compile(r'"?[#%]\s*-\*-.*coding:')
_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_NEEDS_QUOTES = re.compile(r'[",;]')
_ERRORS = {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}
_WORDY_COMMA = re.compile(r"(?<![0-9]),|,(?![0-9])")


class _Dialect(NamedTuple):
    separator: str
    quoting: bool = True
    """Whether a quoted field can hold separators and line ends."""


class _Trial(NamedTuple):
    reach: float
    """The line of the first mistake."""
    titles: int


_PLAIN_TABS = _Dialect("\t", quoting=False)


def records(source: SourceFile, specs: Sequence[Spec], report: Report) -> Iterator[Record]:
    text = _Text(source, specs)
    return Table(source.stem, specs, source.layout, report).records(text.rows(text.dialect(report), report))


class _Text:
    def __init__(self, source: SourceFile, specs: Sequence[Spec]) -> None:
        self._source = source
        self._specs = specs
        self._announced = ""
        self._sample = list(itertools.islice(filter(str.strip, self._lines()), SAMPLE_ROWS))

    def dialect(self, report: Report) -> _Dialect:
        separator = self._source.layout.separator or self._announced
        has_tabs = any("\t" in line for line in self._sample)
        if has_tabs and separator == self._announced != "" and self._source.suffix == ".tsv":
            separator = separator if self._try(_Dialect(separator)).reach == math.inf else ""
        if self._source.suffix != ".csv" and separator in ("", "\t"):
            tabs = min(self._best([_PLAIN_TABS, _Dialect("\t")]), key=lambda each: self._try(each).titles)
            if has_tabs or self._source.suffix == ".tsv" and self._try(tabs).reach == math.inf:
                return tabs
        if separator:
            return _Dialect(separator)
        bare = [_QUOTED.sub("", line) for line in self._sample]
        present = [_Dialect(each) for each in _SEPARATORS if any(each in line for line in bare)]
        absent = [_Dialect(each) for each in _SEPARATORS if _Dialect(each) not in present]
        best = self._best(present + absent[:1])
        if self._try(best[0]).reach < math.inf:
            if present:  # The mistake is reported for a separator that the file has.
                return self._best(present)[0]
            rare = map(_Dialect, _RARE_SEPARATORS)
            return next((each for each in rare if self._try(each) == (math.inf, 0)), best[0])
        best = [each for each in best if each in present] or best
        return self._likeliest(best, bare, report) if best[1:] else best[0]

    def _best(self, dialects: list[_Dialect]) -> list[_Dialect]:
        """Those that read furthest. The whole file is read only if its first rows leave a real choice."""
        reaches = {each: self._try(each).reach for each in dialects}
        best = [each for each in dialects if reaches[each] == max(reaches.values())]
        if best[1:] and len(self._sample) == SAMPLE_ROWS:
            if _PLAIN_TABS in best and not any('"' in line for line in self._lines()):
                return [_PLAIN_TABS]
            reaches = {each: self._try(each, most=None).reach for each in best}
        return [each for each in best if reaches[each] == max(reaches.values())]

    def _likeliest(self, dialects: list[_Dialect], lines: list[str], report: Report) -> _Dialect:
        """Of separators that fit equally well, the one that looks least like a part of the values."""
        lines = lines[max(self._try(each).titles for each in dialects) :]
        if not any(map(_WORDY_COMMA.search, lines)):
            dialects = [each for each in dialects if each.separator != ","]

        def doubt(dialect: _Dialect) -> tuple[int, bool, bool]:
            mark = dialect.separator
            is_spaced = all(f"{mark} " in line or f"{mark}\t" in line for line in lines)
            is_padding = mark == "\t" and all(re.search(r"[,;]\t|\t$", line) for line in lines)
            return self._try(dialect).titles, mark != "\t" or is_padding, is_spaced

        chosen, *others = sorted(dialects, key=doubt)
        if others and self._try(chosen).reach == math.inf:
            report.warn(
                f"the rows are split at {chosen.separator!r}, but {others[0].separator!r} fits them too; "
                "name the separator in a first line such as sep=;"
            )
        return chosen

    def _try(self, dialect: _Dialect, most: int | None = SAMPLE_ROWS) -> _Trial:
        unheard = Report(self._source.label)
        table = Table(self._source.stem, self._specs, self._source.layout, unheard)
        try:
            for _ in table.records(itertools.islice(self.rows(dialect, unheard), most)):
                pass
        except RuleError as error:
            return _Trial(error.diagnostics[0].line or 0, table.titles)
        return _Trial(math.inf, table.titles)

    def _lines(self) -> Iterator[str]:
        """A coding line and a `sep=` line come out blank. Files that were joined keep byte-order marks."""
        with open(self._source.path, encoding="utf-8", newline="") as file:
            for line in file:
                if announced := _ANNOUNCED.fullmatch(line):
                    self._announced = announced[1]
                elif line.strip() and not _CODING_ROW.match(line):
                    yield line.removeprefix("\ufeff")
                    break
                yield "\n"
            for line in file:
                yield line.removeprefix("\ufeff")

    def rows(self, dialect: _Dialect, report: Report) -> Iterator[Row]:
        """Each row that is not blank. Spaces around a field count only inside quotes."""
        written: list[str] = []

        def remembered() -> Iterator[str]:
            for each in self._lines():
                written.append(each)
                yield each

        if dialect.quoting:
            reader = csv.reader(remembered(), delimiter=dialect.separator, strict=True, skipinitialspace=True)
        else:
            reader = csv.reader(remembered(), delimiter=dialect.separator, quoting=csv.QUOTE_NONE)
        line = 1
        try:
            for fields in reader:
                text = "".join(written)
                written.clear()
                if not dialect.quoting and '"' in text:
                    fields = _unquoted(Row(line, fields, text), report)
                if " " in text or not text.isascii():
                    fields = [_trimmed(field, text) for field in fields]
                if "#" in text and not _ERRORS.isdisjoint(fields):
                    report.warn(
                        "a field holds a spreadsheet's error, which is read as its value", Row(line, [], text)
                    )
                if any(fields) and text.strip():
                    yield Row(line, fields, text)
                line = reader.line_num + 1
        except csv.Error as fault:
            row = Row(line, [], "".join(written))
            raise report.mistake(f"this row cannot be read: {fault}", row) from None


def _unquoted(row: Row, report: Report) -> list[str]:
    """Quotation marks in TSV are syntax where a spreadsheet writes them: around all text, or where needed."""
    around_all = all(not each or _QUOTED.fullmatch(each) or NUMBER.fullmatch(each) for each in row.fields)
    fields = []
    for field in row.fields:
        if _QUOTED.fullmatch(field):
            if around_all or _NEEDS_QUOTES.search(field[1:-1]) or field[1:-1] != field[1:-1].strip():
                field = field[1:-1].replace('""', '"')
            else:
                report.warn("quotation marks are kept as part of a value, since other text has none", row)
        fields.append(field)
    return fields


def _trimmed(field: str, row: str) -> str:
    bare = trimmed(field)
    is_quoted = bare != field and '"' + field.replace('"', '""') + '"' in row
    return field.replace("\ufeff", "") if is_quoted else bare
