"""What a formalism tells an editor. Places are offsets in a file's text, which has `\\n` line ends."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from xfer.limits import Limits
from xfer.rulefiles.sources import Sources

Icon = Literal["function", "class", "property", "variable", "list", "rule", "section", "file", "keyword"]


class Heading(NamedTuple):
    """An entry of a file's outline."""

    label: str
    icon: Icon
    start: int
    end: int
    detail: str = ""
    children: Sequence[Heading] = ()


class Mention(NamedTuple):
    """A name in a file."""

    subject: tuple[object, ...]
    """Equal in all mentions of one thing."""
    file: str
    start: int
    end: int
    definition: tuple[int, int] | None = None
    """Where the whole definition starts and ends, if this is the name in one."""


class Offer(NamedTuple):
    """A completion. `text` replaces what stands between `start` and the cursor."""

    text: str
    icon: Icon
    start: int
    detail: str = ""


class Index:
    """What is written where in a rule set. It passes over mistakes, and does not use Prolog.

    It reads every file through `sources`, so that it is made again when one of them changes.
    """

    def __init__(self, sources: Sources, limits: Limits) -> None:
        self.sources, self.limits = sources, limits

    def includes(self, file: str) -> Iterable[str]:
        """The files that one file names as further parts of the rule set."""
        return ()

    def outline(self, file: str) -> Iterable[Heading]:
        return ()

    def mentions(self) -> Sequence[Mention]:
        """The definitions and uses of names, in all files."""
        return ()

    def offers(self, file: str, offset: int) -> Iterable[Offer]:
        return ()

    def expansion(self, mention: Mention) -> str | None:
        """What a name stands for at this place. With None, the editor shows its definition."""
        return None


def one_line(text: str, width: int = 70) -> str:
    """The start of a text, as a label."""
    line = " ".join(text[: 8 * width].split())
    return line if len(line) <= width else line[: width - 1] + "…"
