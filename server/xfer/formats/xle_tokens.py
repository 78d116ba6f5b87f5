"""Finds the places of a c-structure in its sentence.

Places count from 1, in bytes or in characters as the grammar was set up, and often cover only a word's stem.
So they are taken to the tokens that they touch, and a token is looked for by its form.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple


class Token(NamedTuple):
    form: str
    start: int
    end: int


class Tokens:
    def __init__(self, sentence: str, tokens: Iterable[Token]) -> None:
        self._sentence = sentence
        # A tokeniser marks a letter that it has lowered with `^ `.
        self._tokens = sorted({each._replace(form=each.form.replace("^ ", "")) for each in tokens})
        in_bytes = [at for at, char in enumerate(sentence) for _ in char.encode(errors="replace")]
        self._offsets = max([*range(len(sentence))], in_bytes, key=self._hits)

    def spans(self, start: int, end: int) -> list[tuple[int, int]]:
        """Offsets in the sentence."""
        touched = [each for each in self._tokens if each.start < max(end, start + 1) and start < each.end]
        # Readings may cut the text differently, and the token that starts with the place is the one meant.
        exact = [each for each in touched if (each.start, each.end) == (start, end)]
        found = [span for each in exact or touched if (span := self._span(each))]
        return [(min(found)[0], max(end for _, end in found))] if found else []

    def _hits(self, offsets: list[int]) -> int:
        starts = (
            (each.form, offsets[each.start - 1]) for each in self._tokens if 0 < each.start <= len(offsets)
        )
        return sum(self._sentence[at : at + len(form)].lower() == form.lower() for form, at in starts)

    def _span(self, token: Token) -> tuple[int, int] | None:
        """The nearest text that is spelt like the token."""
        if not token.form or not self._offsets:
            return None
        expected = self._offsets[max(0, min(token.start, len(self._offsets)) - 1)]
        spans = [found.span() for found in re.finditer(re.escape(token.form), self._sentence, re.I)]
        return min(spans, key=lambda span: abs(span[0] - expected), default=None)
