"""A structure's sentence as people read it, and where its nodes are in it."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from xfer.terms import Term


class Word(NamedTuple):
    """What a node stands for. The words of a multiword token have their own `text`, and the token's span."""

    text: str
    spans: tuple[tuple[int, int], ...] = ()
    """Offsets in the sentence. There are none if the input does not say where the word is."""
    line: int = 0
    """How many of the structure's lines come before it."""


class Wording(NamedTuple):
    text: str = ""
    word: Callable[[Term], Word | None] = lambda node: None
    id: str | None = None


def number_of(node: Term, count: int) -> int | None:
    """The N of `var(N)`, if that is one of `count` words."""
    number = _number(node)
    return number if 0 < number <= count else None


@lru_cache(1024)
def _number(node: Term) -> int:
    match node:
        case ("var", str(digits)) if digits.isdecimal():
            return int(digits)
    return 0
