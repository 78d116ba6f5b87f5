"""Numbers the words of a stream, and finds the numbers again in what a stage has made of it.

A number goes in a word-bound blank, such as `[[w:7]]`, which all of Apertium's programs carry along with its
word. In plain text, `[[/]]` closes it.
"""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from xfer.formats.apertium import syntax
from xfer.text.regexes import lazy, possessive

FENCE = "\uffff"
"""No stream has this character, so a stage may put it between the parts of its output."""

_TOKEN = possessive(
    rf"\\.|(?P<bound>{syntax.BOUND_BLANK})|\[(?:[^\\\]]++|\\.)*+\]|(?P<sign>[\^${FENCE}{{]|\}}\$)", re.S
)
_NUMBER = lazy(r"\bw:([0-9]+)")
_PLAIN = possessive(r"\[(?:[^\\\]]++|\\.)*+\]|((?:[^\\\[\s\0]++|\\.)++)", re.S)


class Span(NamedTuple):
    """Where a word is, and the chunk that it is in. Without a chunk, those are the same."""

    start: int
    end: int
    outer_start: int
    outer_end: int

    @classmethod
    def alone(cls, start: int, end: int) -> Span:
        return cls(start, end, start, end)

    def moved(self, by: int) -> Span:
        return Span(*(offset + by for offset in self))


@dataclass
class Words:
    """A stream without its word-bound blanks and fences."""

    text: str = ""
    spans: list[Span] = field(default_factory=list)
    """Its units. If it has none, the stretches of text that numbers enclose."""
    numbers: list[tuple[int, ...]] = field(default_factory=list)
    """Those that each span had."""
    fences: list[int] = field(default_factory=list)
    has_units: bool = False
    cuts: list[int] = field(default_factory=list)
    """Where something was taken out."""
    lost: list[int] = field(default_factory=lambda: [0])
    """How much had been taken out before each cut, and at the end."""

    def original(self, span: Span) -> tuple[int, int]:
        """Where a word was in the stream as it came."""
        start = span.start + self.lost[bisect_right(self.cuts, span.start)]
        return start, span.end + self.lost[bisect_left(self.cuts, span.end)]


def read(stream: str) -> Words:
    """It accepts any text, since stages write what they like."""
    words, pieces, done = Words(), [], 0
    regions: list[tuple[Span, tuple[int, ...]]] = []
    numbers: tuple[int, ...] = ()
    region = start = chunk = -1
    first = 0
    for token in _TOKEN.finditer(stream):
        at, sign = token.start() - words.lost[-1], token["sign"]
        if token["bound"] or sign == FENCE:
            pieces.append(stream[done : token.start()])
            done = token.end()
            words.cuts.append(at)
            words.lost.append(words.lost[-1] + len(token[0]))
            if sign:
                words.fences.append(at)
            elif token[0] != "[[/]]":
                region, numbers = region if numbers else at, (*numbers, *map(int, _NUMBER.findall(token[0])))
            elif numbers:
                regions.append((Span.alone(region, at), numbers))
                numbers = ()
        elif sign == "^":
            start = at
        elif sign == "{" and start >= 0 and chunk < 0:
            chunk, first, start = start, len(words.spans), -1
        elif sign == "}$" and chunk >= 0:
            words.spans[first:] = [Span(each.start, each.end, chunk, at + 2) for each in words.spans[first:]]
            chunk, numbers = -1, ()
        elif sign in ("$", "}$") and start >= 0:
            words.spans.append(Span.alone(start, at + len(sign)))
            words.numbers.append(tuple(dict.fromkeys(numbers)))
            start, numbers = -1, ()
    words.text, words.has_units = "".join(pieces) + stream[done:], bool(words.spans)
    if not words.has_units:
        words.spans, words.numbers = [span for span, _ in regions], [own for _, own in regions]
    return words


def numbered(text: str, spans: Sequence[Span], closes: bool = False) -> str:
    """The text with each word's index before it. A stage that writes plain text needs them closed."""
    pieces: list[str] = []
    done = 0
    for index, span in enumerate(spans):
        pieces += text[done : span.start], f"[[w:{index}]]", text[span.start : span.end], "[[/]]" * closes
        done = span.end
    return "".join(pieces) + text[done:]


def plain_words(text: str, start: int, end: int) -> Iterator[Span]:
    """What stands between the spaces and the blanks in a stretch of plain text."""
    return (Span.alone(*found.span()) for found in _PLAIN.finditer(text, start, end) if found[1])


def sides(unit: str) -> list[str]:
    return syntax.sides(unit.removeprefix("^").removesuffix("$"))
