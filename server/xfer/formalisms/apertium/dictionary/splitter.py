"""Cuts a stream that arrives in pieces into blanks and words."""

from __future__ import annotations

import re

from xfer.errors import Diagnostic, InputError, Severity

_STOPS = r"\0\udc80-\udcff"
"""Nothing reaches across a null character, or a byte that is not UTF-8."""


def _until(ends: str, *groups: str) -> str:
    """Text up to one of `ends` that has no backslash and is in none of `groups`."""
    plain, escaped = rf"[^{ends}\\{_STOPS}]*", rf"\\[^{_STOPS}]"
    return f"{plain}(?:(?:{'|'.join((escaped, *groups))}){plain})*"


TAG = f"<{_until('>')}>"
CHUNK = rf"\{{{_until('}')}\}}"
_LONE_BRACE = rf"\{{(?={_until('}^$')}\$)"
_CONTENT = _until("$<{", TAG, _LONE_BRACE, f"(?!{_LONE_BRACE}){CHUNK}")
_BOUND_BLANK = r"\[\[" + _until(r"\]", r"\](?!\])") + r"\]\]"
_SUPERBLANK = r"\[(?!\[)" + _until(r"\]") + r"\]"
_BETWEEN = re.compile(_until(r"\[^", _SUPERBLANK, _BOUND_BLANK, r"\0"))
_UNIT = re.compile(rf"\^({_CONTENT})\$")
_STOP = re.compile(f"[{_STOPS}]")
_UNCLOSED = {"<": "this tag has no closing >", "{": "this chunk has no closing }"}


class Splitter:
    """With `null_flush`, a fault costs only the rest of its segment. Otherwise it raises `InputError`."""

    def __init__(self, file: str, null_flush: bool, diagnostics: list[Diagnostic]) -> None:
        self._file, self._null_flush, self._diagnostics = file, null_flush, diagnostics
        self._held = ""
        self._is_skipping = False
        self._counted, self._line, self._column = 0, 1, 1

    def feed(self, text: str, is_last: bool) -> list[str]:
        """Blanks and the contents of words in turn, as far as they are complete. A blank comes first."""
        text = self._held + text
        pieces, blank, position = [], "", 0
        while True:
            if self._is_skipping:
                if (position := text.find("\0", position)) < 0:
                    position = len(text)
                    break
                self._is_skipping = False
            between = _BETWEEN.match(text, position)
            assert between
            blank, position = blank + between[0], between.end()
            if unit := _UNIT.match(text, position):
                pieces += blank, unit[1]
                blank, position = "", unit.end()
            elif (stop := _STOP.search(text, position)) or (is_last and position < len(text)):
                kept, position = self._recover(text, position, stop.start() if stop else len(text))
                blank += kept
            else:
                break
        self._count(text, position)
        self._held, self._counted = text[position:], 0
        return [*pieces, blank]

    def _recover(self, text: str, start: int, stop: int) -> tuple[str, int]:
        """What to write for something that is unfinished at `stop`, and where to go on."""
        if text[stop : stop + 1] > "\0":
            message, offset = "an Apertium stream must be UTF-8, and these bytes are not", stop
        elif text[start] == "[":
            is_swallowed = stop < len(text) and not self._null_flush
            message = "this blank has no closing ], so no word in it is looked up"
            if is_swallowed:
                message = "a null character ends this blank and is dropped, as in lt-proc"
            self._diagnostics.append(self._diagnostic("warning", message, text, start))
            return text[start:stop], stop + is_swallowed
        elif text[start] == "\\" and stop < len(text):
            message = "a backslash cannot escape a null character"
            self._diagnostics.append(self._diagnostic("warning", message, text, start))
            return "\\", stop
        elif text[start] == "\\":
            message, offset = "the stream ends with a backslash", start
        else:
            content = re.compile(_CONTENT).match(text, start + 1)
            assert content
            opener = text[content.end() : content.end() + 1]
            message = _UNCLOSED.get(opener, "this word has no closing $")
            offset = content.end() if opener in _UNCLOSED else start
        if not self._null_flush:
            raise InputError(message, [self._diagnostic("error", message, text, offset)])
        message += "; the rest of this segment is left out"
        self._diagnostics.append(self._diagnostic("error", message, text, offset))
        self._is_skipping = True
        return "", stop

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
