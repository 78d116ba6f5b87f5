"""What a formalism can ask of Prolog. Importing this does not start Prolog."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol


@dataclass(frozen=True)
class Reply:
    """What `prolog/replies.pl` describes. A record is its tag, then terms in Prolog's canonical syntax."""

    records: list[list[str]]
    output: str | None


class Prolog(Protocol):
    def call(self, goal: str, text: str = "", file: str | None = None) -> Reply:
        """Call a goal with two more arguments, `text` and the reply. A fault is raised as an `XferError`;
        one at an offset is located in `text`, which is the content of `file`."""

    def offer(self, name: str, answer: Callable[[str], str]) -> None:
        """Define `python:NAME(+Request, -Reply)`, on strings, unless it is defined already."""
