"""The outline of a rule file: its categories, classes, patterns and numbered rules."""

from __future__ import annotations

from collections.abc import Iterator

from xfer.formalisms.editing import Heading, Icon, Index, one_line
from xfer.formalisms.sentrans.parser import FIELD, RULES
from xfer.text.decoding import decode

_DECLARES: dict[str, tuple[Icon, str]] = {
    "ca": ("class", "categories"),
    **dict.fromkeys(("mp", "ap"), ("property", "properties")),
    **dict.fromkeys(("cl", "mcl", "ccl"), ("list", "class")),
    "pat": ("function", "pattern"),
}


class SenTransIndex(Index):
    def outline(self, file: str) -> Iterator[Heading]:
        number = 0
        for field in FIELD.finditer(decode(self.sources.read(file) or b"")):
            marker, content = field.groups()
            if content[:1] not in (" ", "\t"):
                continue
            span = field.start(), field.start() + len(field[0].rstrip())
            words = [word for line in content.split("\n") for word in line.partition("|")[0].split()]
            if marker in RULES:
                number += 1
                yield Heading(one_line(f"{number}: {' '.join(words)}"), "rule", *span, f"\\{marker}")
            elif marker in _DECLARES and words:
                icon, kind = _DECLARES[marker]
                names = words[:1] if kind in ("class", "pattern") else words
                yield Heading(one_line(" ".join(names)), icon, *span, kind)
