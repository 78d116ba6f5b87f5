"""Spares a dictionary program the words that it has looked up before. Most words of a text are such."""

from __future__ import annotations

import re
from collections.abc import Callable

_WORD = rb"\^(?=[^$]{1,200}\$)[^\\\[\]^$\0\n]*(?:\\[^\0\n][^\\\[\]^$\0\n]*)*\$"
_MARKED_BLANK = rb"\\[\\\[\]^$/<>@{}]|\[(?:[^\\\[\]^$\0]|\\[^\0])*\]"
"""An escape or a superblank. `lt-proc` may look up a word inside a superblank, so that is unusual."""
_TOKEN = re.compile(rb"(%s|%s)" % (_WORD, _MARKED_BLANK))
_PLAIN = re.compile(
    rb"(?:%s|[^\\\[\]^$/<>@{}\0\x80-\xff]|[\x80-\xff]+(?=[\0-\x7f])|%s)*" % (_WORD, _MARKED_BLANK)
)
_MOST_WORDS = 8192
LONGEST_TEXT = 1 << 18


def plain_length(data: bytes) -> int:
    """How far a stream has only whole words, whole characters and ordinary blanks."""
    return found.end() if (found := _PLAIN.match(data)) else 0


class Lookups:
    """For a program that copies blanks, and writes for each word what it writes for that word alone."""

    def __init__(self) -> None:
        self._known: dict[bytes, bytes] = {}

    def answer(self, data: bytes, ask: Callable[[bytes], bytes]) -> bytes:
        """What `ask(data)` gives. A text with any unusual syntax is passed on whole."""
        if len(data) > LONGEST_TEXT or plain_length(data + b" ") <= len(data):
            return ask(data)
        if len(known := self._known) > _MOST_WORDS:
            known.clear()
        parts = _TOKEN.split(data)
        tokens = parts[1::2]
        if new := [each for each in dict.fromkeys(tokens) if each not in known and each.startswith(b"^")]:
            *answers, rest = ask(b"\n".join(new) + b"\n").split(b"\n")
            if rest or len(answers) != len(new):
                return ask(data)
            known.update(zip(new, answers, strict=True))
        parts[1::2] = map(known.get, tokens, tokens)
        return b"".join(parts)
