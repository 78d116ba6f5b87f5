"""Regular expressions with possessive repeats, which scan a stream much faster."""

from __future__ import annotations

import re
import sys


def expression(pattern: str) -> re.Pattern[str]:
    """`.` matches anything. Python 3.10 gets plain repeats, so `++` belongs inside a repeated group."""
    if sys.version_info < (3, 11):
        pattern = pattern.replace("++", "").replace("*+", "*")
    return re.compile(pattern, re.S)
