"""Cuts a stream into units and blanks, and a unit into analyses."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from xfer.errors import InputError
from xfer.text.regexes import possessive

_BOUND = r"\[\[(?:[^\\\]]++|\\.|\](?!\]))*+\]\]"
_SUPERBLANK = rf"(?!{_BOUND}\^)\[(?:[^\\\]]++|\\.)*+\]"
BOUND = possessive(_BOUND, re.S)
BLANK = possessive(rf"(?:[^\\\[^$]++|\\.|{_SUPERBLANK})*+", re.S)
TAIL = possessive(r"(?:[^\\/^${\0]++|\\.)*+", re.S)
_INNER_BLANK = possessive(rf"(?:[^\\\[^$}}]++|\\.|\}}(?!\$)|{_SUPERBLANK})*+", re.S)
_HEAD = possessive(rf"({_BOUND})?\^((?:[^\\^${{\0]++|\\.)*+)", re.S)
_SIDES = possessive(r"/((?:[^\\/]++|\\.)*+)", re.S)
_ANALYSIS = possessive(r"((?:[^\\<]++|\\.)*+)((?:<[^<>\\]++>)*+)(.*)", re.S)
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


def units(text: str, file: str) -> tuple[list[Unit], str]:
    """The units of a stream, and the blank after them."""
    found, blank, end = _sequence(text, file, 0, False)
    if end < len(text):
        raise InputError.at(_MISTAKES[text[end]], file, text, end)
    return found, blank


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
                raise InputError.at("this chunk is never closed with }$", file, text, head.end())
            at += 1
        if (char := text[at : at + 1]) in ("", "\0"):
            raise InputError.at("this word is never closed with $", file, text, head.start())
        if char != "$":
            raise InputError.at(_MISTAKES[char], file, text, at)
        found.append(Unit(head.start(), gap[0], head[1] or "", head[2], words, closing))
        at += 1


def sides(head: str) -> list[str]:
    """The parts of a unit between its slashes."""
    return _SIDES.findall("/" + head)


@lru_cache(maxsize=4096)
def analysis(side: str) -> tuple[Analysis, str]:
    """An analysis, and the spelling of its lemma."""
    parts = _ANALYSIS.fullmatch(side)
    assert parts
    tags = tuple(parts[2][1:-1].split("><")) if parts[2] else ()
    return Analysis(_ESCAPED.sub(r"\1", parts[1]), tags, parts[3]), parts[1]
