"""One lexical unit of a stream: its symbols on the way in, and its translations on the way out."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from xfer.formalisms.apertium.dictionary.letters import capital, folded, is_capital, small
from xfer.formalisms.apertium.dictionary.ordering import by_weight
from xfer.terms.prolog import quote

_TAG = r"<(?:[^>\\\0]|\\[^\0])*>"
_BLANK = r"\[\[(?:[^]\\\0]|\\[^\0]|\](?!\]))*\]\]|\[(?!\[)(?:[^]\\\0]|\\[^\0])*\]"
CONTENT = rf"(?:[^$<[\\\0]|{_TAG}|\\[^\0]|{_BLANK})*"
"""What stands between `^` and `$`."""

_LETTER = r"[^][{}^$/\\@<>\0-\x1f\U00010000-\U0010ffff]"
PLAIN = re.compile(rf"(?![\s*])({_LETTER}+)((?:<{_LETTER}+>)+)")
"""Letters and then tags, with nothing to escape. Most words are like this."""

_PIECE = re.compile(rf"({_BLANK})|({_TAG})|\\?(.)", re.S)
_ESCAPED = {char: "\\" + char for char in "[]{}^$/\\@<>"}
_ESCAPES = str.maketrans(_ESCAPED)


class Translation(NamedTuple):
    """See `look_up/4` in prolog/apertium_dictionary/lookup.pl."""

    symbols: list[int]
    weight: float
    folded: bool
    uses: list[list[int]]


class Match(NamedTuple):
    length: int
    translations: list[Translation]


class Word:
    def __init__(self, content: str) -> None:
        self.blanks = ""
        """Superblanks from inside the unit, which are written before it."""
        self.symbols: list[str] = []
        for blank, tag, char in _PIECE.findall(content):
            if blank:
                self.blanks += blank
            elif self.symbols or not char.isspace():
                self.symbols.append(tag or char)
        self.source = _written(self.symbols)
        self.lemma = folded("".join(takewhile(lambda symbol: len(symbol) == 1, self.symbols)))
        self.is_marked = self.source.startswith("*")
        """Whether the analyser did not know it."""

    def question(self) -> str:
        """The word as `look_up/4` reads it."""
        symbols = () if self.is_marked else self.symbols
        return f"'-'({quote(self.lemma)},[{','.join(map(_asked, symbols))}])"

    def targets(self, match: Match, tags: Sequence[str]) -> list[tuple[str, Translation]]:
        """Each translation in order, in the word's case and with the tags that the entry did not match."""
        # lt-proc looks at UTF-16 units, so it sees no capital at or after a character beyond U+FFFF.
        start = list(takewhile(lambda char: char <= "\uffff", _written(self.symbols[: match.length])[:2]))
        first, second = (index < len(start) and is_capital(start[index]) for index in (0, 1))
        carried = "".join(symbol for symbol in self.symbols[match.length :] if len(symbol) > 1)
        targets = []
        for translation in by_weight(match.translations, lambda translation: translation.weight):
            symbols = [chr(code) if code > 0 else tags[-code - 1] for code in translation.symbols]
            if translation.folded and second:
                symbols = [capital(symbol) if len(symbol) == 1 else symbol for symbol in symbols]
            text = _written(symbols)
            text = _capitalised(text) if translation.folded and first else text
            targets.append((text + carried, translation))
        return targets

    def unit(self, matches: Sequence[Match], tags: Sequence[str]) -> str:
        if matches:
            target = "/".join(dict.fromkeys(text for text, _ in self.targets(matches[0], tags)))
        else:
            target = self.source if self.is_marked else "@" + self.source
        return f"{self.blanks}^{self.source}/{target}$"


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
        if is_folded and self._letters[1:2] and is_capital(self._letters[1]):
            pieces[::2] = ["".join(map(capital, letters)) for letters in pieces[::2]]
        pieces[::2] = [letters.translate(_ESCAPES) for letters in pieces[::2]]
        text = "".join(pieces)
        if is_folded and is_capital(self._letters[0]):
            text = _capitalised(text)
        return f"^{self.source}/{text}{''.join(tags[len(tags) - int(left) :])}$"


@lru_cache(maxsize=4096)
def _tags(text: str) -> tuple[list[str], str]:
    """Each tag, and all of them as a Prolog list."""
    tags = re.findall(_TAG, text)
    return tags, f"[{','.join(map(quote, tags))}]"


def _capitalised(text: str) -> str:
    at = int(text.startswith("~"))
    return text[:at] + capital(text[at]) + text[at + 1 :] if "" < text[at : at + 1] <= "\uffff" else text


def _written(symbols: Sequence[str]) -> str:
    return "".join([_ESCAPED.get(symbol, symbol) for symbol in symbols])


def _asked(symbol: str) -> str:
    if len(symbol) > 1:
        return quote(symbol)
    other = small(symbol)
    return str(ord(symbol)) if other == symbol else f"{ord(symbol)}-{ord(other)}"
