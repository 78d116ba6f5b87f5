"""Diagnostics and the errors that carry them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any, Literal

Severity = Literal["error", "warning"]

_EXCERPT_WIDTH = 160


@dataclass(frozen=True)
class Diagnostic:
    """A message about a place in a user's file. Lines and columns count from 1.

    `excerpt` is two lines: the source line, and a caret under the column.
    """

    severity: Severity
    message: str
    file: str | None = None
    line: int | None = None
    column: int | None = None
    excerpt: str | None = None

    @classmethod
    def at(
        cls, severity: Severity, message: str, file: str, text: str, offset: int, first_line: int = 1
    ) -> Diagnostic:
        """Locate a message at a character offset of `text`, which starts on `first_line` of `file`."""
        start = text.rfind("\n", 0, offset) + 1
        end = text.find("\n", offset)
        line = text[start : end if end >= 0 else len(text)]
        number = first_line + text.count("\n", 0, start)
        return cls(severity, message, file, number, offset - start + 1, excerpt(line, offset - start + 1))

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    def __str__(self) -> str:
        place = "".join(f"{part}:" for part in (self.file, self.line, self.column) if part is not None)
        heading = f"{place} {self.severity}: {self.message}".lstrip()
        return f"{heading}\n{self.excerpt}" if self.excerpt else heading


def excerpt(line: str, column: int) -> str:
    """The part of a line around a column, and a caret under it."""
    start = max(0, column - 1 - _EXCERPT_WIDTH // 2) if len(line) > _EXCERPT_WIDTH else 0
    shown = "".join(
        char if char.isprintable() or char == "\t" else " "
        for char in line[start : start + _EXCERPT_WIDTH].rstrip("\r")
    )
    indent = "".join("\t" if char == "\t" else " " for char in shown[: column - 1 - start])
    return f"{shown}\n{indent}^"


class XferError(Exception):
    """Anything that xfer reports to its user. `code` is stable; `message` is for people."""

    code = "error"

    def __init__(self, message: str, diagnostics: Iterable[Diagnostic] = ()) -> None:
        self.message = message
        self.diagnostics = tuple(diagnostics)
        super().__init__(message, self.diagnostics)

    @classmethod
    def at(cls, message: str, file: str, text: str, offset: int, first_line: int = 1) -> XferError:
        """An error with one diagnostic; the arguments are those of `Diagnostic.at`."""
        return cls(message, [Diagnostic.at("error", message, file, text, offset, first_line)])

    def to_json(self) -> dict[str, Any]:
        """The contents of the HTTP error envelope."""
        diagnostics = [diagnostic.to_json() for diagnostic in self.diagnostics]
        return {"code": self.code, "message": self.message, "diagnostics": diagnostics}

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics)) or f"error: {self.message}"


class RuleError(XferError):
    """The rules do not compile."""

    code = "bad_rules"


class InputError(XferError):
    """The input, or an option that came with it, cannot be read or written."""

    code = "bad_input"


class RunError(XferError):
    """A rule went wrong on this input."""

    code = "rule_failed"


class LimitError(XferError):
    """Something is larger than a limit allows. The message names the limit."""

    code = "limit_exceeded"


class TimeLimitError(XferError):
    """The work took longer than its time limit."""

    code = "timeout"


class SetupError(XferError):
    """Something that xfer needs is missing from this machine, or is down."""

    code = "unavailable"
