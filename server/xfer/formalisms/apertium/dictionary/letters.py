"""Case as lttoolbox has it: one character for one, whatever the locale."""

from __future__ import annotations

import unicodedata
from functools import lru_cache


def is_capital(char: str) -> bool:
    return unicodedata.category(char) == "Lu"


@lru_cache(maxsize=4096)
def small(char: str) -> str:
    return char.lower()[0]


def capital(char: str) -> str:
    return next((other for other in (char.upper(), char.title()) if len(other) == 1), char)


def folded(text: str) -> str:
    return text.lower() if text.isascii() else "".join(map(small, text))
