"""Composed and decomposed letters. Databases answer in the composed form (NFC), whichever they hold."""

from __future__ import annotations

import itertools
import math
from unicodedata import combining, normalize

_MOST = 64
_MOST_MARKS = 3


def composed(text: str) -> str:
    return normalize("NFC", text)


def spellings(text: str) -> list[str]:
    """The texts that equal this one in Unicode, for searching an index that holds text as it came.

    Letters are spelt in every combination, unless that gives too many; then all are spelt alike.
    """
    if text.isascii():
        return [text]
    letters: list[str] = []
    for char in composed(text):
        letters.append(letters.pop() + char if letters and combining(char) else char)
    choices = list(map(_of_letter, letters))
    mixed = itertools.product(*choices) if math.prod(map(len, choices)) <= _MOST else ()
    return sorted({text, composed(text), normalize("NFD", text), *map("".join, mixed)})


def _of_letter(letter: str) -> set[str]:
    base, *marks = list(normalize("NFD", letter))
    orders = itertools.permutations(marks) if len(marks) <= _MOST_MARKS else ()
    forms = (
        composed(base + "".join(order[:joined])) + "".join(order[joined:])
        for order in orders
        for joined in range(len(order) + 1)
    )
    return {letter, *(form for form in forms if composed(form) == letter)}
