"""Regular expressions over a stream, in which a line break is an ordinary character."""

from __future__ import annotations

import re


def expression(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.S)
