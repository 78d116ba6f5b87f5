"""A structure's sentence as people read it, and where its nodes are in it."""

from __future__ import annotations

from collections.abc import Callable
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
