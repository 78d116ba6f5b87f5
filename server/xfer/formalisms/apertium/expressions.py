"""Regular expressions over a stream, in which a line break is an ordinary character."""

from __future__ import annotations

import re

from xfer.text.regexes import possessive


def expression(pattern: str) -> re.Pattern[str]:
    return possessive(pattern, re.S)
