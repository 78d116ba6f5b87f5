"""Cuts a stream that arrives in pieces into blanks and words."""

from __future__ import annotations

import re

from xfer.errors import Diagnostic, InputError, Severity


def _until(ends: str, *groups: str) -> str:
    """Text up to one of `ends` that has no backslash and is in none of `groups`. It has no null."""
    plain, escaped = rf"[^{ends}\\\0]*", r"\\[^\0]"
    return f"{plain}(?:(?:{'|'.join((escaped, *groups))}){plain})*"


TAG = f"<{_until('>')}>"
CHUNK = rf"\{{{_until('}')}\}}"
_LONE_BRACE = rf"\{{(?={_until('}^$')}\$)"
_CONTENT = _until("$<{", TAG, _LONE_BRACE, f"(?!{_LONE_BRACE}){CHUNK}")
_BOUND_BLANK = r"\[\[" + _until(r"\]", r"\](?!\])") + r"\]\]"
_SUPERBLANK = r"\[(?!\[)" + _until(r"\]") + r"\]"
_BETWEEN = re.compile(_until(r"\[^", _SUPERBLANK, _BOUND_BLANK, r"\0"))
_UNIT = re.compile(rf"\^({_CONTENT})\$")
_RESERVED = re.compile(r"[][{}^$/\\@<>]")
_UNCLOSED = {"<": "this tag has no closing >", "{": "this chunk has no closing }"}


class Splitter:
    """With `null_flush`, a fault is reported and the stream goes on. Otherwise it raises `InputError`."""

    def __init__(self, file: str, null_flush: bool, diagnostics: list[Diagnostic]) -> None:
        self._file, self._null_flush, self._diagnostics = file, null_flush, diagnostics
        self._held = ""
        self._counted, self._line, self._column = 0, 1, 1

    def feed(self, text: str, is_last: bool) -> list[str]:
        """Blanks and the contents of words in turn, as far as they are complete. A blank comes first."""
        text = self._held + text
        pieces: list[str] = []
        blank, position = "", 0
        while True:
            between = _BETWEEN.match(text, position)
            assert between
            blank, position = blank + between[0], between.end()
            if unit := _UNIT.match(text, position):
                pieces += blank, unit[1]
                blank, position = "", unit.end()
            elif (stop := text.find("\0", position)) < 0 and not (is_last and position < len(text)):
                break
            elif text[position] == "^":
                stop = len(text) if stop < 0 else stop
                if self._is_whole(text, position, stop):
                    pieces += blank, text[position + 1 : stop]
                    blank = ""
                else:
                    blank += _RESERVED.sub(r"\\\g<0>", text[position + 1 : stop])
                position = stop
            else:
                kept, position = self._open_blank(text, position, len(text) if stop < 0 else stop)
                blank += kept
        self._count(text, position)
        self._held, self._counted = text[position:], 0
        return [*pieces, blank]

    def _is_whole(self, text: str, start: int, stop: int) -> bool:
        """Report a word that is unfinished at `stop`, and say whether it lacks only its `$`."""
        content = re.compile(_CONTENT).match(text, start + 1)
        assert content
        if message := _UNCLOSED.get(text[content.end() : content.end() + 1]):
            self._fail(message, text, content.end())
        else:
            self._fail("this word has no closing $", text, start)
        return content.end() == stop

    def _open_blank(self, text: str, start: int, stop: int) -> tuple[str, int]:
        """What to write for a blank or an escape that is unfinished at `stop`, and where to go on."""
        kept = text[start:stop]
        if kept == "\\" and stop == len(text):
            self._fail("the stream ends with a backslash", text, start)
            return "", stop
        if kept == "\\":
            message = "a backslash cannot escape a null character"
        elif stop == len(text) or self._null_flush:
            message = "this blank has no closing ], so no word in it is looked up"
        else:
            message, stop = "a null character ends this blank and is dropped, as in lt-proc", stop + 1
        self._diagnostics.append(self._diagnostic("warning", message, text, start))
        return kept, stop

    def _fail(self, message: str, text: str, offset: int) -> None:
        diagnostic = self._diagnostic("error", message, text, offset)
        if not self._null_flush:
            raise InputError(message, [diagnostic])
        self._diagnostics.append(diagnostic)

    def _diagnostic(self, severity: Severity, message: str, text: str, offset: int) -> Diagnostic:
        self._count(text, offset)
        near = text[max(0, offset - 200) : offset + 200]
        excerpt = Diagnostic.at(severity, message, self._file, near, min(offset, 200)).excerpt
        return Diagnostic(severity, message, self._file, self._line, self._column, excerpt)

    def _count(self, text: str, offset: int) -> None:
        """Bring the line and the column forward to an offset."""
        newline = text.rfind("\n", self._counted, offset)
        self._line += text.count("\n", self._counted, offset)
        self._column = offset - newline if newline >= 0 else self._column + offset - self._counted
        self._counted = offset
