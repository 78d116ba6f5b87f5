"""The cells of a workbook as text, through openpyxl and odfdo. Numbers and dates follow no locale."""

from __future__ import annotations

import datetime
import io
import re
import warnings
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any, TypeAlias

Rows: TypeAlias = Iterator[tuple[int, list[str], str]]
"""Each row's number, its values, and a warning about it, which may be empty."""
Sheets: TypeAlias = Iterator[tuple[str, bool, Rows]]
"""Each sheet's name, whether it is hidden, and its rows."""
Reader: TypeAlias = Callable[[str], Sheets]

_MOST_COLUMNS = 16384
_MOST_SPACES = 1000
_ERROR = "a cell shows an error, which is read as its value"
_UNCOMPUTED = "a formula has no saved result and is read as empty; open the workbook and save it again"
_ESCAPE = re.compile("_x(00[01][0-9A-F])_")
_DURATION = re.compile(r"PT(\d+)H(\d+)M(\d+)(?:\.0*)?S")


def of_xlsx(path: str) -> Sheets:
    import openpyxl

    with open(path, "rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They are about styles and extensions that openpyxl could not save.
        values, formulas = (
            openpyxl.load_workbook(file, read_only=True, data_only=on) for on in (True, False)
        )
        for sheet in values.worksheets:
            yield sheet.title, sheet.sheet_state != "visible", _xlsx_rows(sheet, formulas[sheet.title])


def _xlsx_rows(sheet: Any, with_formulas: Any) -> Rows:
    sheet.reset_dimensions()  # Some programs record too few rows.
    with_formulas.reset_dimensions()
    written, seen = enumerate(with_formulas.iter_rows(), 1), 0
    for line, row in enumerate(sheet.iter_rows(), 1):
        doubt = _ERROR if any(cell.data_type == "e" for cell in row) else ""
        # A formula without a result looks like an empty cell, so the formulas are read only as far as those.
        if blanks := [n for n, cell in enumerate(row) if cell.value is None and cell.data_type == "n"]:
            while seen < line:
                seen, formulas = next(written)
            doubt = _UNCOMPUTED if any(formulas[n].data_type == "f" for n in blanks) else doubt
        yield line, [_xlsx_text(cell) for cell in row], doubt


def _xlsx_text(cell: Any) -> str:
    match value := cell.value:
        case None:
            return ""
        case str():
            return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), value).replace("\r\n", "\n")
        case bool():
            return str(value).upper()
        case int() | float():
            zeros = cell.number_format or ""
            return _number(value).zfill(0 if zeros.strip("0") else len(zeros))
        case datetime.datetime():
            return _date(value.isoformat())
    return str(value)


def of_ods(path: str) -> Sheets:
    from odfdo import Document

    with open(path, "rb") as file:
        body = Document(io.BytesIO(file.read())).body
    hiding = "//style:style[style:table-properties/@table:display='false']"
    hidden = {style.get_attribute_string("style:name") for style in body.get_elements(hiding)}
    for table in body.get_elements("table:table"):
        is_hidden = table.get_attribute_string("table:style-name") in hidden
        yield table.get_attribute_string("table:name") or "", is_hidden, _ods_rows(table)


def _ods_rows(table: Any) -> Rows:
    """Runs of empty rows and cells, which reach to the sheet's edges, are counted and not made."""
    line = 1
    for row in table.get_elements("descendant::table:table-row"):
        values: list[str] = []
        column, doubt = 0, ""
        for cell in row.get_elements("table:table-cell|table:covered-table-cell"):
            start, column = column, column + _count(cell, "table:number-columns-repeated")
            if text := _ods_text(cell):
                if column > _MOST_COLUMNS:
                    raise ValueError("it has too many columns")
                values += [""] * (start - len(values)) + [text] * (column - start)
            if text[:1] in ("", "#") and cell.get_attribute_string("table:formula"):
                doubt = _ERROR if text else doubt if cell.children else _UNCOMPUTED
        start, line = line, line + _count(row, "table:number-rows-repeated")
        if values:
            yield from ((number, values, doubt) for number in range(start, line))


def _count(element: Any, attribute: str) -> int:
    return max(1, int(element.get_attribute_string(attribute) or 1))


def _ods_text(cell: Any) -> str:
    if any(_count(run, "text:c") > _MOST_SPACES for run in cell.get_elements("descendant::text:s")):
        raise ValueError("a cell has too many spaces")
    shown = "\n".join(paragraph.inner_text for paragraph in cell.get_elements("text:p"))
    value = cell.get_attribute_string
    match value("office:value-type"):
        case "float" | "percentage" | "currency":
            number = _number(float(value("office:value")))
            return shown if shown.isdigit() and shown.lstrip("0") == number else number
        case "date":
            return _date(value("office:date-value"))
        case "time" if time := _DURATION.fullmatch(value("office:time-value")):
            return ":".join(part.zfill(2) for part in time.groups())
        case "boolean":
            return str(value("office:boolean-value")).upper()
    return shown or value("office:string-value") or ""


def _number(value: float) -> str:
    """With the 15 digits that a spreadsheet shows, and without an exponent."""
    return str(value) if isinstance(value, int) else format(Decimal(f"{value:.15g}"), "f")


def _date(iso: str) -> str:
    return iso.removesuffix("T00:00:00").replace("T", " ")
