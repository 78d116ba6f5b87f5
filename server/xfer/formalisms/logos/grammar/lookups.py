"""Reads the superform tables and the four small tables of a grammar."""

from __future__ import annotations

import re
import struct

from xfer.errors import Diagnostic, RuleError
from xfer.formalisms.logos.grammar.binary import damaged
from xfer.formalisms.logos.operands import chunks
from xfer.text.decoding import decode

SUPERFORMS = range(20, 100)
SHAPES = {"sw38": (4, 100), "sw36": (9, 18), "form25": (10, 3), "o3btab": (47, 11)}
"""Rows and columns. `o3btab` may have fewer rows."""

Rows = tuple[tuple[int, ...], ...]
_FORMS = re.compile(r"[ \t]*((?:[0-9]{1,2}[ \t]*,[ \t]*)*(?:[0-9]{1,2})?)[ \t]*(?=/)")
_UNCLOSED_FORMS = re.compile(r"((?:[0-9]{1,2},)*(?:[0-9]{1,2})?)(?=\s|$)")


def superforms(data: bytes, file: str, warnings: list[Diagnostic]) -> dict[int, tuple[int, ...]]:
    """Line 1 lists the forms of superform 20, and so on. Empty rows are left out."""
    most = 26 if file.lower().endswith(".resform") else 45
    text = decode(data, file, RuleError).rstrip("\x1a\n \t")
    rows, offset, lines = {}, 0, text.split("\n")
    for number, line in enumerate(lines, SUPERFORMS.start):
        row = _FORMS.match(line) or (None if "/" in line else _UNCLOSED_FORMS.match(line))
        if row is None:
            raise RuleError.at("expected forms below 100 with commas between, then /", file, text, offset)
        if forms := tuple(map(int, re.findall("[0-9]+", row[1]))):
            rows[number] = forms[:most]
        if len(forms) > most:
            left_out = " ".join(map(str, forms[most:]))
            message = (
                f"as in the original, superform {number} has room for {most} forms; left out: {left_out}"
            )
            warnings.append(Diagnostic("warning", message, file, number - SUPERFORMS.start + 1))
        offset += len(line) + 1
    if len(lines) != len(SUPERFORMS):
        message = f"a superform table has 80 lines, one each for 20 to 99; this one has {len(lines)}"
        raise RuleError.at(message, file, text, len(text))
    return rows


def compiled_rows(data: bytes, file: str, name: str) -> Rows:
    rows, columns = SHAPES[name]
    size = 2 * rows * columns
    if len(data) != size:
        raise damaged(file, min(size, len(data)), f"a .{name} file has {size} bytes, not {len(data)}")
    return chunks(struct.unpack(f"<{rows * columns}h", data), columns)


def overrides(data: bytes, file: str) -> Rows:
    """The rows of an `.o3btab` that its last number says are in use, without their row numbers."""
    text = decode(data, file, RuleError).rstrip("\x1a")
    rows: list[tuple[int, ...]] = []
    used = None
    for line in re.finditer(r"^[ \t]*([^#\s][^#\n]*)", text, re.M):
        if used is not None:
            raise RuleError.at("nothing may follow the count of rows in use", file, text, line.start(1))
        for word in re.finditer(r"\S+", line[1]):
            if not re.fullmatch("-?[0-9]{1,4}", word[0]):
                raise RuleError.at("expected a whole number", file, text, line.start(1) + word.start())
        values = tuple(map(int, line[1].split()))
        if len(values) == 1 and 0 <= values[0] <= len(rows):
            used = values[0]
        elif len(values) == 1 + SHAPES["o3btab"][1]:
            rows.append(values[1:])
        else:
            message = f"expected a row number and 11 values, or how many of the {len(rows)} rows are in use"
            raise RuleError.at(message, file, text, line.start(1))
    if used is None:
        raise RuleError.at("the table ends without the count of rows in use", file, text, len(text))
    return tuple(rows[:used])
