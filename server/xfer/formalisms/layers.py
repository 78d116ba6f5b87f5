"""A stage's output, with where each of its words comes from."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from xfer.events import Event
from xfer.formats.apertium.marks import Span


class Origin(NamedTuple):
    sources: Sequence[int] = ()
    """The words of the stage's input that this one was made of. There are none if a rule wrote it itself."""
    events: Sequence[Event] = ()
    """The rules that made it, in order."""
    is_lost: bool = False
    """Whether nothing is known of it."""


LOST = Origin(is_lost=True)


class Layer(NamedTuple):
    text: str
    """A stream without word-bound blanks, or the plain text that a generator has made of one."""
    spans: Sequence[Span]
    origins: Sequence[Origin] = ()
    """One for each span."""
    stage: str = ""
    program: str | None = None

    def word(self, index: int) -> str:
        return self.text[self.spans[index].start : self.spans[index].end]

    def unit(self, index: int) -> str:
        """The word, or the chunk that it is in."""
        return self.text[self.spans[index].outer_start : self.spans[index].outer_end]
