"""The text of a sentence of a stream: the first side of each word, without its tags."""

from __future__ import annotations

import re
from functools import lru_cache

from xfer.formats.apertium import syntax
from xfer.formats.wording import Word, Wording
from xfer.formats.words import node
from xfer.terms import Term
from xfer.text.regexes import possessive

_NOT_OF_A_WORD = possessive(r"\\(.)|<(?:[^<>\\]++|\\.)++>|(?<=.)#(?=[ '-])", re.S)
_NOT_OF_A_BLANK = possessive(rf"\\(.)|{syntax.SUPERBLANK}", re.S)


def wording(source: str) -> Wording:
    text, words = "", dict[Term, Word]()
    line = seen = 0

    def add(unit: syntax.Unit) -> None:
        nonlocal text, line, seen
        line, seen = line + source.count("\n", seen, unit.start), unit.start
        blank = _blank(unit.blank)
        text += blank if text and text[-1] != " " else blank.lstrip()
        own, start, spelling, first_line = node(len(words) + 1), len(text), _spelling(unit.head), line
        if unit.words:
            words[own] = Word(spelling)  # A chunk is numbered before its words.
            for word in unit.words:
                add(word)
        else:
            text += spelling
        words[own] = Word(spelling, ((start, len(text)),), first_line)

    units, last_blank = syntax.units(source, "")
    for unit in units:
        add(unit)
    return Wording(text + _blank(last_blank).rstrip(), words)


@lru_cache(4096)
def _spelling(head: str) -> str:
    return _NOT_OF_A_WORD.sub(r"\1", syntax.sides(head)[0])


@lru_cache(256)
def _blank(blank: str) -> str:
    """Formatting is left out, but for the space that it may hold."""
    plain = _NOT_OF_A_BLANK.sub(lambda found: found[1] or " " * any(map(str.isspace, found[0])), blank)
    return re.sub(r"[\s\0]+", " ", plain)
