"""The text of a sentence that `reader.py` accepts: the first side of each word, without its tags."""

from __future__ import annotations

import re
from functools import lru_cache
from itertools import accumulate, chain, repeat

from xfer.formats.apertium.syntax import BOUND_BLANK, HEAD, SUPERBLANK, sides
from xfer.formats.wording import Word, Wording, number_of
from xfer.terms import Term
from xfer.text.regexes import possessive

# A blank, which here includes the `}$` that ends a chunk, and the word or the start of a chunk after it.
_UNITS = possessive(rf"((?:[^\\\[^]++|\\.|{SUPERBLANK})*+)(?:(?:{BOUND_BLANK})?\^({HEAD}[${{])|\Z)", re.S)
_NOT_OF_A_WORD = possessive(r"\\(.)|<(?:[^<>\\]++|\\.)++>|(?<=.)#(?=[ '-])", re.S)
_NOT_OF_A_BLANK = possessive(rf"\\(.)|{SUPERBLANK}|(\}}\$)", re.S)


def wording(source: str) -> Wording:
    blanks, heads = zip(*_UNITS.findall(source), strict=True)
    parts = list(chain.from_iterable(zip(map(_blank, blanks), map(_shown, heads), strict=True)))
    parts[0] = parts[0].lstrip()
    ends, count = list(accumulate(map(len, parts))), heads.index("")
    lines = list(accumulate(map(str.count, map(str.__add__, ("", *heads), blanks), repeat("\n"))))

    def word(node: Term) -> Word | None:
        if (number := number_of(node, count)) is None:
            return None
        first = last = own = number - 1
        if heads[own][-1] == "{":
            last = next(n for n in range(own, count) if _ends_chunk(blanks[n + 1]))
            first = min(own + 1, last)
        return Word(_spelling(heads[own]), ((ends[2 * first], ends[2 * last + 1]),), lines[own])

    return Wording("".join(parts).rstrip(" "), word)


def _spelling(head: str) -> str:
    text = sides(head[:-1])[0]
    return _NOT_OF_A_WORD.sub(r"\1", text) if "<" in text or "\\" in text or "#" in text else text


@lru_cache(8192)
def _shown(head: str) -> str:
    """A chunk shows only its words."""
    return _spelling(head) if head.endswith("$") else ""


@lru_cache(256)
def _blank(blank: str) -> str:
    """Formatting is left out, but for the space that it may hold."""
    plain = _NOT_OF_A_BLANK.sub(lambda found: found[1] or " " * any(map(str.isspace, found[0])), blank)
    return re.sub(r"[\s\0]+", " ", plain)


def _ends_chunk(blank: str) -> bool:
    return any(end for _, end in _NOT_OF_A_BLANK.findall(blank))
