"""Regular expressions with possessive repeats, which scan without backtracking.

Before Python 3.11.5, and so on Debian 12, a possessive group keeps the text that its last, failed round had
passed over. A final alternative that fails at once puts the position back. Compile all such patterns here.
"""

from __future__ import annotations

import re

_END_OF_POSSESSIVE_GROUP = re.compile(r"\\.|\[\^?\]?(?:[^\\\]]|\\.)*\]|(\)[*+?]\+)", re.S)


def possessive(pattern: str, flags: int = 0) -> re.Pattern[str]:
    safe = _END_OF_POSSESSIVE_GROUP.sub(lambda found: f"|(?!){found[1]}" if found[1] else found[0], pattern)
    return re.compile(safe, flags)
