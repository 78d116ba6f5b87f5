"""The words and marks of a sentence. Their text is bytes, held one to a character."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

AMBIGUOUS, NOT_A_WORD = 1, 2
"""The two bits of a mask that do not depend on the rules."""

CATEGORIES, MORPHEME_CATEGORIES = 1, 2
"""The bits of a `style`, which records what the text's `\\cat` fields have held so far."""

ROOT = "\r*"
"""Stands for `Item.root` in a reading, so that words which differ only there share their readings."""

Morpheme = tuple[str, str, str, str]
"""The kind (as `syntax.Kind`), the name, the category, and the properties with spaces between them."""


@dataclass(slots=True)
class Reading:
    place: int | None
    """The index of this reading's value in the word's other fields, or None in a word that a rule made."""
    category: str | None
    morphemes: list[Morpheme]
    analysis: str = ""
    """The morphemes as `\\a` has them, once they have been written."""


@dataclass(slots=True)
class Item:
    kind: str
    """`w` for a word, `x` for a failed analysis, `f` or `n` for material from those fields."""
    text: str
    """The material itself, or a word's `\\c` line."""
    readings: Sequence[Reading]
    """Words with the same analysis share these."""
    fields: Mapping[str, str]
    """A word's fields by marker, as they were read."""
    root: str = ""
    """The name of a word's first root, if no rule tests for it."""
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
