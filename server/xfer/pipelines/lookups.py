"""Spares a dictionary program the words that it has looked up before. Most words of a sentence are such."""

from __future__ import annotations

import re
from collections.abc import Callable

_WORD = re.compile(rb"(\^[^\\\[\]^$\0\n]{1,200}\$)")
_BLANKS = re.compile(rb"(?:[^\\\[\]^$/<>@{}\0]|\[[^\\\[\]\0]*\])*")
_MOST_WORDS, _LONGEST_TEXT = 8192, 1 << 14


class Lookups:
    """For a program that copies blanks, and writes for each word what it writes for that word alone."""

    def __init__(self) -> None:
        self._known: dict[bytes, bytes] = {}

    def answer(self, data: bytes, ask: Callable[[bytes], bytes]) -> bytes:
        """What `ask(data)` gives. A text with escapes or any unusual syntax is passed on whole."""
        if len(data) > _LONGEST_TEXT:
            return ask(data)
        parts = _WORD.split(data)
        if not all(map(_BLANKS.fullmatch, set(parts[::2]))):
            return ask(data)
        if len(known := self._known) > _MOST_WORDS:
            known.clear()
        if new := [word for word in dict.fromkeys(parts[1::2]) if word not in known]:
            *answers, rest = ask(b"\n".join(new) + b"\n").split(b"\n")
            if rest or len(answers) != len(new):
                return ask(data)
            known.update(zip(new, answers, strict=True))
        parts[1::2] = map(known.__getitem__, parts[1::2])
        return b"".join(parts)
