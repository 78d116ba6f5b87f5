"""The words and marks of a sentence. Their text is bytes, held one to a character."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

AMBIGUOUS, NOT_A_WORD = 1, 2
"""The two bits of a mask that do not depend on the rules."""


class Morpheme(NamedTuple):
    kind: str
    """As `syntax.Kind`."""
    name: str
    category: str = ""
    properties: tuple[str, ...] = ()


class Reading(NamedTuple):
    place: int
    """The index of this reading's value in the word's other fields."""
    category: str | None
    morphemes: list[Morpheme]


@dataclass(slots=True)
class Item:
    kind: str
    """`w` for a word, `x` for a failed analysis, `f` or `n` for material from those fields."""
    text: str
    """The material itself, or a word's `\\c` line."""
    readings: list[Reading]
    fields: dict[str, list[str]]
    """A word's values by marker: one for each reading, or the only one of `\\w`."""
    style: int = -1
    head: str = ""
    """A word's fields up to `\\w`, as last written, in `style`."""


def readable(raw: str) -> tuple[str, str]:
    """Bytes as text, and the encoding that gives them back."""
    if raw.isascii():
        return raw, "utf-8"
    try:
        return raw.encode("latin-1").decode(), "utf-8"
    except UnicodeDecodeError:
        return raw, "latin-1"
