"""A cursor over part of a rule file. What a word is depends on whether it stands in brackets."""

from __future__ import annotations

import bisect
import re
from collections.abc import Iterator
from contextlib import contextmanager

from xfer.errors import Diagnostic, Severity, excerpt
from xfer.limits import Limits

_GAP = re.compile(r"(?:\s+|;.*)*")
TOKEN = re.compile(
    r"(?i)(?:in|out)[ \t]*=|-->|==>|->|=>|=[=?!]?|" r'\\".*?\\"|' r"(?:\|[^|\n]*\||\\.|[^\s\[\]()<>=;\\])+|\S"
)
INSIDE = re.compile(r'\\".*?\\"|' r"(?:\|[^|\n]*\||\\.|[^\s\[\];\\])+|\S")


class Mistake(Exception):  # noqa: N818
    def __init__(self, message: str, offset: int) -> None:
        self.message, self.offset = message, offset


class File:
    def __init__(self, name: str, text: str, diagnostics: list[Diagnostic]) -> None:
        self.name, self.text, self._diagnostics = name, text, diagnostics
        self._starts = [0, *(end.end() for end in re.finditer("\n", text)), len(text) + 1]

    def line(self, offset: int) -> int:
        return bisect.bisect(self._starts, offset)

    def locate(self, message: str, offset: int, severity: Severity = "error") -> Diagnostic:
        line = self.line(offset)
        start, end = self._starts[line - 1 : line + 1]
        column = offset - start + 1
        return Diagnostic(
            severity, message, self.name, line, column, excerpt(self.text[start : end - 1], column)
        )

    def report(self, message: str, offset: int, severity: Severity = "error") -> None:
        self._diagnostics.append(self.locate(message, offset, severity))


class Scanner:
    def __init__(self, file: File, start: int, end: int, limits: Limits) -> None:
        self.file, self._end, self._limits, self._depth = file, end, limits, 0
        self.move(start)

    def move(self, offset: int) -> None:
        """Go to the first token from an offset on."""
        gap = _GAP.match(self.file.text, offset, self._end)
        self.at: int = gap.end() if gap else offset

    def peek(self, kind: re.Pattern[str] = TOKEN) -> str:
        """The next token, or nothing at the end."""
        token = kind.match(self.file.text, self.at, self._end)
        return token[0] if token else ""

    def keyword(self) -> str:
        return "".join(self.peek().lower().split())

    def take(self, kind: re.Pattern[str] = TOKEN) -> str:
        token = self.peek(kind)
        self.move(self.at + len(token))
        return re.sub(r"\\(.)", r"\1", token) if "\\" in token else token

    def accept(self, *keywords: str) -> bool:
        return self.keyword() in keywords and bool(self.take())

    def expect(self, keyword: str) -> None:
        if not self.accept(keyword):
            raise self.expected(repr(keyword))

    def expected(self, what: str) -> Mistake:
        found = repr(self.peek()[:40]) if self.peek() else "the end of the rule"
        return Mistake(f"expected {what}, but found {found}", self.at)

    @contextmanager
    def nested(self) -> Iterator[None]:
        if self._depth >= self._limits.max_nesting:
            raise RecursionError
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1
