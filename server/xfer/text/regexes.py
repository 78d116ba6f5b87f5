"""Regular expressions that are compiled on first use, since most commands use few of them.

Before Python 3.11.5, and so on Debian 12, a possessive group keeps the text that its last, failed round had
passed over. A final alternative that fails at once puts the position back. `possessive` adds it.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, cast

_END_OF_POSSESSIVE_GROUP = re.compile(r"\\.|\[\^?\]?(?:[^\\\]]|\\.)*\]|(\)[*+?]\+)", re.S)


class _Lazy:
    def __init__(self, compiled: Callable[[], re.Pattern[str]]) -> None:
        self._compiled = compiled

    def __getattr__(self, name: str) -> Any:
        setattr(self, name, value := getattr(self._compiled(), name))
        return value


def lazy(pattern: str, flags: int = 0) -> re.Pattern[str]:
    """It has the methods of a pattern, but the functions of `re` do not take it."""
    return cast("re.Pattern[str]", _Lazy(lambda: re.compile(pattern, flags)))


def possessive(pattern: str, flags: int = 0) -> re.Pattern[str]:
    return cast("re.Pattern[str]", _Lazy(lambda: re.compile(_mended(pattern), flags)))


def _mended(pattern: str) -> str:
    return _END_OF_POSSESSIVE_GROUP.sub(lambda found: f"|(?!){found[1]}" if found[1] else found[0], pattern)
