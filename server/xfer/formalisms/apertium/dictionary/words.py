"""One lexical unit of a stream: its symbols on the way in, and its translations on the way out."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from xfer.formalisms.apertium.dictionary.letters import capital, folded, is_capital, small
from xfer.formalisms.apertium.dictionary.ordering import by_weight
from xfer.formalisms.apertium.dictionary.splitter import CHUNK, TAG
from xfer.terms.prolog import quote

_LETTER = r"[^][{}^$/\\@<>\0-\x1f\U00010000-\U0010ffff]"
PLAIN = re.compile(rf"(?![*@#=%])({_LETTER}+)((?:<[^<>\\\0-\x1f]+>)+)")
"""Letters and then tags, with nothing to escape. Most words are like this."""

_PIECE = re.compile(rf"({CHUNK})|({TAG}|\\?.)", re.S)
_ESCAPED = {char: "\\" + char for char in "[]{}^$/\\@<>"}
_ESCAPES = str.maketrans(_ESCAPED)
INFINITE = 1e200
"""Stands for an infinite weight, which Prolog cannot add."""


class Style(NamedTuple):
    """The dictionary's tags, and then the options of these names."""

    tags: Sequence[str]
    analyses: int | None
    weight_classes: int | None
    show_weights: bool
    case_sensitive: bool


class Translation(NamedTuple):
    """See `look_up/4` in prolog/apertium_dictionary/lookup.pl."""

    symbols: list[int]
    weight: float
    folded: bool
    uses: list[list[int]]


class Match(NamedTuple):
    length: int
    translations: list[Translation]


class Target(NamedTuple):
    """A translation in the word's case, and the rest of the word that follows it."""

    text: str
    rest: str
    translation: Translation
    cut_by: str | None
    """The option that leaves it out."""


class Word:
    def __init__(self, content: str, style: Style) -> None:
        self.content, self._style = content, style
        self.losses: list[str] = []
        """What lt-proc leaves out of the word."""
        mark = content[0] if content.startswith(("*", "#", "@", "=", "%")) else ""
        if mark in ("@", "=", "%"):
            self.losses.append(f"the {mark} at the start of a word")
        pieces = self._first_reading(content[len(mark) :])
        self.is_marked = mark == "*"
        """Whether the analyser did not know it."""
        self._own = [piece.removeprefix("\\") for piece in pieces]
        self._start = ["#"] if mark == "#" and pieces else []
        self.symbols = [] if self.is_marked else self._start + self._own
        star = "\\" * (self._own[:1] == ["*"])
        self.source = (
            "*" + "".join(pieces) if self.is_marked else "".join(self._start) + star + _written(self._own)
        )

    def _first_reading(self, text: str) -> list[str]:
        pieces = []
        for chunk, piece in _PIECE.findall(text):
            if piece == "/":
                self.losses.append("all that follows the first / of a word")
                break
            if chunk:
                self.losses.append("a part of a word in braces")
            else:
                pieces.append(piece)
        return pieces

    def question(self) -> str:
        """The word as `look_up/4` reads it."""
        lemma = folded("".join(takewhile(lambda symbol: len(symbol) == 1, self.symbols)))
        symbols = ",".join(_asked(symbol, self._style.case_sensitive) for symbol in self.symbols)
        return f"'-'({quote(lemma)},[{symbols}])"

    def targets(self, match: Match) -> list[Target]:
        """Each translation, in order. A mark alone is no match."""
        if match.length <= len(self._start):
            return []
        style, targets, weighted = self._style, list[Target](), 0
        first, second = (len(symbol) == 1 and is_capital(symbol) for symbol in [*self._own, ""][:2])
        rest = _written(self.symbols[match.length :])
        for translation in by_weight(match.translations, _weight):
            symbols = [chr(code) if code > 0 else style.tags[-code - 1] for code in translation.symbols]
            if translation.folded and first and second:
                symbols = [capital(symbol) if len(symbol) == 1 else symbol for symbol in symbols]
            text = _capitalised(_written(symbols)) if translation.folded and first else _written(symbols)
            cut_by = None
            if len(targets) >= (style.analyses or math.inf):
                cut_by = "analyses"
            elif weighted >= (style.weight_classes or math.inf):
                cut_by = "weight_classes"
            # To lt-proc, each translation with a weight is a class of its own, even beside an equal one.
            weighted += translation.weight != 0
            targets.append(Target(text, rest, translation, cut_by))
        return targets

    def unit(self, matches: Sequence[Match]) -> str:
        if not self.source:
            return "^$"
        shown: dict[str, str] = {}
        for text, rest, translation, cut_by in self.targets(matches[0]) if matches else ():
            if not cut_by:
                weight = f"<W:{_weight(translation):F}>" if self._style.show_weights else ""
                shown.setdefault(text, text + weight + rest)
        unknown = self.source if self.is_marked else "@" + self.source
        return f"^{self.source}/{'/'.join(shown.values()) if shown else unknown}$"


class PlainWord:
    """A word that `PLAIN` matches. If it has one translation, it need not be taken apart into symbols."""

    def __init__(self, found: re.Match[str]) -> None:
        self.source, self._letters, self._tags = found[0], found[1], _tags(found[2])

    def question(self) -> str:
        """The word as `look_up_plain/4` reads it."""
        return f"w({quote(folded(self._letters))},{quote(self._letters)},{self._tags[1]})"

    def unit(self, answer: str) -> str:
        if answer == "@":
            return f"^{self.source}/@{self.source}$"
        case, left, *pieces = answer.split("\2")
        is_folded, tags = case == "folded", self._tags[0]
        starts_big = is_folded and is_capital(self._letters[0])
        if starts_big and self._letters[1:2] and is_capital(self._letters[1]):
            pieces[::2] = ["".join(map(capital, letters)) for letters in pieces[::2]]
        pieces[::2] = [letters.translate(_ESCAPES) for letters in pieces[::2]]
        text = "".join(pieces)
        if starts_big:
            text = _capitalised(text)
        return f"^{self.source}/{text}{''.join(tags[len(tags) - int(left) :])}$"


@lru_cache(maxsize=4096)
def _tags(text: str) -> tuple[list[str], str]:
    """Each tag, and all of them as a Prolog list."""
    tags = re.findall(TAG, text)
    return tags, f"[{','.join(map(quote, tags))}]"


def _weight(translation: Translation) -> float:
    return translation.weight * (math.inf if abs(translation.weight) > INFINITE / 2 else 1)


def _capitalised(text: str) -> str:
    at = int(text.startswith("~"))
    return text[:at] + capital(text[at]) + text[at + 1 :] if "" < text[at : at + 1] <= "\uffff" else text


def _written(symbols: Sequence[str]) -> str:
    return "".join([_ESCAPED.get(symbol, symbol) for symbol in symbols])


def _asked(symbol: str, is_exact: bool) -> str:
    if len(symbol) > 1:
        return quote(symbol)
    other = symbol if is_exact else small(symbol)
    return str(ord(symbol)) if other == symbol else f"{ord(symbol)}-{ord(other)}"
