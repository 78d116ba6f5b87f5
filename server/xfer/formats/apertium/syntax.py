"""Cuts a stream into units and blanks, and a unit into analyses."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from xfer.errors import InputError
from xfer.text.regexes import possessive

# The parts that patterns are made of.
BOUND_BLANK = r"\[\[(?:[^\\\]]++|\\.|\](?!\]))*+\]\]"
SUPERBLANK = rf"(?!{BOUND_BLANK}\^)\[(?:[^\\\]]++|\\.)*+\]"
OUTER_BLANK = rf"(?:[^\\\[^$]++|\\.|{SUPERBLANK})*+"
INNER_BLANK = rf"(?:[^\\\[^$}}]++|\\.|\}}(?!\$)|{SUPERBLANK})*+"
HEAD = r"(?:[^\\^${\0]++|\\.)*+"
_TAG = r"<(?:[^<>\\]++|\\.)++>"

BOUND = possessive(BOUND_BLANK, re.S)
BLANK = possessive(OUTER_BLANK, re.S)
TAIL = possessive(r"(?:<(?:[^<>\\^${\0]|\\.)++>|[^\\/^${\0]|\\.)*+", re.S)
_INNER_BLANK = possessive(INNER_BLANK, re.S)
_HEAD = possessive(rf"({BOUND_BLANK})?\^({HEAD})", re.S)
_SIDES = possessive(rf"/((?:[^\\/<]++|{_TAG}|<|\\.)*+)", re.S)
_ANALYSIS = possessive(rf"((?:[^\\<]++|\\.)*+)((?:{_TAG})*+)(.*)", re.S)
_TAGS = possessive(_TAG, re.S)
_ESCAPED = possessive(r"\\(.)", re.S)
_MISTAKES = {
    "$": "this $ ends no word; write \\$ for the character",
    "^": "a word starts inside another; end that with $, or write \\^ for the character",
    "[": "this [ is never closed; write \\[ for the character",
    "{": "a chunk cannot be inside another; write \\{ for the character",
    "\\": "nothing follows this backslash",
}


class Unit(NamedTuple):
    """A word, or a chunk if it has `words`. `blank` is before it, and `closing` after its last word."""

    start: int
    blank: str
    bound: str
    head: str
    words: list[Unit] | None
    closing: str


class Analysis(NamedTuple):
    """`tail` is whatever follows the first tags, as the stream spells it."""

    lemma: str
    tags: tuple[str, ...]
    tail: str


class _Unfinished(Exception):
    """A mistake that more text could mend. Its argument is the error to report if none comes."""


def units(text: str, file: str) -> tuple[list[Unit], str]:
    """The units of a stream, and the blank after them."""
    try:
        return _units(text, file)
    except _Unfinished as unfinished:
        raise unfinished.args[0] from None


def check_start(text: str, file: str) -> None:
    """Raises an `InputError` if no stream can start like this."""
    with suppress(_Unfinished):
        _units(text, file)


def _units(text: str, file: str) -> tuple[list[Unit], str]:
    found, blank, end = _sequence(text, file, 0, False)
    if end < len(text):
        raise _mistake(_MISTAKES[text[end]], file, text, end, end)
    return found, blank


def _mistake(message: str, file: str, text: str, blamed: int, stopped: int) -> Exception:
    error = InputError.at(message, file, text, blamed)
    return _Unfinished(error) if text[stopped : stopped + 1] in ("", "[", "\\") else error


def _sequence(text: str, file: str, at: int, in_chunk: bool) -> tuple[list[Unit], str, int]:
    found: list[Unit] = []
    while True:
        gap = (_INNER_BLANK if in_chunk else BLANK).match(text, at)
        assert gap
        if not (head := _HEAD.match(text, gap.end())):
            return found, gap[0], gap.end()
        at, words, closing = head.end(), None, ""
        if text.startswith("{", at) and not in_chunk:
            words, closing, at = _sequence(text, file, at + 1, True)
            if not text.startswith("}$", at):
                raise _mistake("this chunk is never closed with }$", file, text, head.end(), at)
            at += 1
        if (char := text[at : at + 1]) in ("", "\0"):
            raise _mistake("this word is never closed with $", file, text, head.start(), at)
        if char != "$":
            raise _mistake(_MISTAKES[char], file, text, at, at)
        found.append(Unit(head.start(), gap[0], head[1] or "", head[2], words, closing))
        at += 1


def sides(head: str) -> list[str]:
    """The parts of a unit between its slashes. A slash inside a tag, as in `<1/2>`, belongs to the tag."""
    return _SIDES.findall("/" + head)


@lru_cache(maxsize=4096)
def analysis(side: str) -> tuple[Analysis, str]:
    """An analysis, and the spelling of its lemma."""
    parts = _ANALYSIS.fullmatch(side)
    assert parts
    if "\\" not in side:
        return Analysis(parts[1], tuple(parts[2][1:-1].split("><")) if parts[2] else (), parts[3]), parts[1]
    tags = tuple(_ESCAPED.sub(r"\1", tag[1:-1]) for tag in _TAGS.findall(parts[2]))
    return Analysis(_ESCAPED.sub(r"\1", parts[1]), tags, parts[3]), parts[1]


def escaped_tags(sides: Iterable[str]) -> dict[str, str]:
    """How the sides that have a backslash spell each of their tags, brackets included."""
    tags = (tag for side in sides if "\\" in side for tag in _TAGS.findall(side, len(analysis(side)[1])))
    return {_ESCAPED.sub(r"\1", tag[1:-1]): tag for tag in tags}
