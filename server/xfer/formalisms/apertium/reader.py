"""Apertium's stream format: cuts text that arrives in any pieces into words and the blanks after them."""

from __future__ import annotations

import re
from typing import Literal

from xfer.errors import Diagnostic, InputError, Severity, excerpt
from xfer.formalisms.apertium.expressions import expression

START, FLUSH = "\0start", "\0flush"
"""These stand for a word at the start of the stream, and at a NUL."""

Token = tuple[str, str, str]
"""A word without its final `$`, the blank after it, and an empty string."""

_BRACKETS = r"\[(?:[^\\\]]++|\\.)*+\]"
_BOUND = r"\[\[(?:[^\\\]]++|\\.|\](?!\]))*+\]\]"
_CONTENT = r"\{(?:[^\\}]++|\\.|\}(?!\$))*+"


class _Syntax:
    def __init__(self, blank: str, opening: str, inside: str, unfinished: str) -> None:
        self.blank = expression(blank)
        self.tokens = expression(rf"({opening}{inside})\$({blank})|(.+)")
        self.opened = expression(rf"(?:{opening}{inside})?")
        self.unfinished = expression(rf"(?:{unfinished})?\\?\Z")


_WORDS = _Syntax(
    rf"(?:[^\\\[^$]++|\\.|(?!{_BOUND}\^){_BRACKETS})*+",
    rf"(?:{_BOUND})?\^",
    rf"(?:[^\\\[^$]++|\\.|{_BRACKETS})*+",
    r"\[(?:[^\\\]]++|\\.)*+",
)
_CHUNKS = _Syntax(
    rf"(?:[^\\\[^]++|\\.|{_BRACKETS})*+",
    r"\^",
    rf"(?:[^\\\[^${{]++|\\.|{_BRACKETS}|{_CONTENT}\}})*+",
    rf"\[(?:[^\\\]]++|\\.)*+|{_CONTENT}\}}?",
)
# Real rules put an <lu> in an <lu> and write ^^word$$. Apertium reads the word, and then an empty one.
_DOUBLED = expression(r"(?<!\\)\^(\^[^^$\0]*\$)\$")
_HALF_DOUBLED = expression(r"(?<!\\)\^\^[^^$\0]{0,4096}\$?\Z")
_CUT_SUPERBLANK = "a null character ends this superblank before its ]"
_MISTAKES = {
    "$": "this $ ends no word; write \\$ for the character",
    "^": "a word starts inside another; end that with $, or write \\^ for the character",
    "[": "this [ is never closed; write \\[ for the character",
    "{": "this chunk is never closed with }$",
    "\\": "nothing follows this backslash",
    "": "this word is never closed with $",
}


class Reader:
    """The last word waits until the next one, a NUL or the end shows that its blank is whole."""

    def __init__(self, has_chunks: bool, file: str, mends: bool = False) -> None:
        """If it `mends`, the first mistake of a segment goes to `diagnostics`, and reading goes on."""
        self.diagnostics: list[Diagnostic] = []
        self._mends = mends
        self._syntax = _CHUNKS if has_chunks else _WORDS
        self._file = file
        self._pause: str | None = START
        self._held = self._doubled = ""
        self._tried = 0
        self._line = self._column = 1

    def feed(self, text: str, is_last: bool) -> list[Token]:
        whole, self._doubled = self._held + self._doubled + text, ""
        if self._syntax is _WORDS and "^^" in whole:
            whole = _DOUBLED.sub(r"\1^$", whole)
            if not is_last and (found := _HALF_DOUBLED.search(whole)):
                whole, self._doubled = whole[: found.start()], found[0]
        *flushed, rest = whole.split("\0")
        tokens: list[Token] = []
        for segment in flushed:
            tokens += self._cut(segment, "flush")
            tokens.append((FLUSH, "", ""))
            self._pause = START
            self._column += 1
        if flushed or is_last or len(rest) > 2 * self._tried:  # A huge blank is not read again and again.
            tokens += self._cut(rest, "end" if is_last else None)
            self._tried = len(self._held) if len(self._held) > 4096 else 0
        else:
            self._held = rest
        return tokens

    def _cut(self, text: str, ending: Literal["flush", "end"] | None) -> list[Token]:
        tokens: list[Token] = []
        start = 0
        if self._pause and (blank := self._syntax.blank.match(text)):
            start = blank.end()
            tokens.append((self._pause, blank[0], ""))
        tokens += self._syntax.tokens.findall(text, start)
        end = len(text)
        if tokens and tokens[-1][2]:
            end -= len(tokens.pop()[2])
            self._check(text, end, ending)
            if ending:
                self._mend(tokens, text, end)
                end = len(text)
        if not ending and tokens:
            word, after, _ = tokens.pop()
            end -= len(after) + (0 if word == START else len(word) + 1)
        if tokens:
            self._pause = None
        self._held = text[end:]
        self._line, self._column = self._place(text, end)
        return tokens

    def _check(self, text: str, start: int, ending: Literal["flush", "end"] | None) -> None:
        """The text from `start` is no word. That is a mistake, unless more text could make it one."""
        stop = _end(self._syntax.opened, text, start)
        if not ending and (self._mends or self._syntax.unfinished.match(text, stop)):
            return
        if ending == "flush" and text[start] == "[" and stop == start:
            self.diagnostics.append(self._diagnostic("warning", _CUT_SUPERBLANK, text, start))
            return
        message = _MISTAKES[text[stop : stop + 1]]
        mistake = self._diagnostic("error", message, text, stop if stop < len(text) else start)
        if not self._mends:
            raise InputError(message, [mistake])
        self.diagnostics.append(mistake)

    def _mend(self, tokens: list[Token], text: str, start: int) -> None:
        """Read the rest of a segment as Apertium does.

        A stray `$` makes a word of the blank before it. What is never closed is a blank, without its `^`.
        """
        word, blank, _ = tokens.pop()
        while start < len(text):
            stop = _end(self._syntax.opened, text, start)
            opened = text[start:stop]
            if text.startswith("$", stop):
                tokens.append((word, blank if opened else "", ""))
                word, blank, stop = opened or f"^{blank}", "", stop + 1
            else:
                blank += opened.replace("^", "", 1)
                if not text.startswith("^", stop):
                    blank, stop = blank + text[stop:], len(text)
            start = _end(self._syntax.blank, text, stop)
            blank += text[stop:start]
        tokens.append((word, blank, ""))

    def _place(self, text: str, offset: int) -> tuple[int, int]:
        newline = text.rfind("\n", 0, offset)
        return self._line + text.count(
            "\n", 0, offset
        ), offset - newline if newline >= 0 else self._column + offset

    def _diagnostic(self, severity: Severity, message: str, text: str, offset: int) -> Diagnostic:
        start = text.rfind("\n", 0, offset) + 1
        shown = excerpt(text[start:].partition("\n")[0], offset - start + 1)
        return Diagnostic(severity, message, self._file, *self._place(text, offset), shown)


def _end(pattern: re.Pattern[str], text: str, start: int) -> int:
    return found.end() if (found := pattern.match(text, start)) else start
