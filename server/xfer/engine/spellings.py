"""Warns of an input that spells a letter differently from rules that compare bytes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from xfer.errors import Diagnostic
from xfer.formalisms.stages import Stage
from xfer.text.composition import code_points, composed, is_composed, letters

_UNFINISHED_WORD = re.compile(rb"[A-Za-z\x80-\xff]{0,200}")


class Watch:
    """Looks at one input, and leaves at most one warning in `warnings`."""

    def __init__(self, stages: Sequence[Stage], file: str, warnings: list[Diagnostic]) -> None:
        self._rules = [(s.ruleset.name, own) for s in stages if (own := s.ruleset.details.get("letters"))]
        self._file, self._warnings, self._line = file, warnings, 1

    def through(self, blocks: Iterable[bytes]) -> Iterator[bytes]:
        """The same blocks. They may be cut anywhere, so a last word waits for the next block."""
        held = b""
        for block in blocks:
            if self._rules:
                data = held + block
                word = _UNFINISHED_WORD.match(data[:-201:-1])
                end = len(data) - (word.end() if word else 0)
                self.see(data[:end])
                held = data[end:]
            yield block
        self.see(held)

    def see(self, data: bytes | str) -> None:
        if not self._rules:
            return
        text = data if isinstance(data, str) else data.decode(errors="replace")
        for name, own in () if text.isascii() else self._rules:
            if is_composed(own) and is_composed(text):
                continue
            written = set(own.split(" "))
            forms = {composed(letter): letter for letter in written}
            for letter, offset in letters(text):
                if letter not in written and (other := forms.get(composed(letter))):
                    message = (
                        f"the input spells {composed(letter)} as {code_points(letter)}, and {name} as "
                        f"{code_points(other)}, so they do not match; give both the same Unicode "
                        "normalisation, such as NFC"
                    )
                    line = self._line + text.count("\n", 0, offset)
                    self._warnings.append(Diagnostic("warning", message, self._file, line))
                    self._rules = []
                    return
        self._line += text.count("\n")
