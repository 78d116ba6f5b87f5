"""Letters that Unicode can spell in two ways: composed (`é`), or as a base and its marks (`e` and U+0301)."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Mapping

MARKS = "\u0300-\u036f\u0483-\u0489\u0591-\u1dff\u20d0-\u20f0\u3099\u309a\ufe00-\ufe2f"
"""For a character class beside `\\w`, which lacks combining marks. It includes whole Asian scripts."""

# Normalising these would make or unmake a sign of some notation: `;`, a backquote, or an arrow.
_KEPT = re.compile("([\u037e\u1fef]|(?<=[<=>])\u0338)")
_WORD = re.compile(r"[^\0-/:-@\[-`{-\x7f]+")
_NOT_ASCII = re.compile(r"[A-Za-z]?[^\0-\x7f]+")


def is_composed(text: str) -> bool:
    return text.isascii() or unicodedata.is_normalized("NFC", text)


def composed(text: str) -> str:
    """Unicode's form NFC, but for three characters that would turn into punctuation or merge with it."""
    if is_composed(text):
        return text
    parts = _KEPT.split(text)
    parts[::2] = [unicodedata.normalize("NFC", part) for part in parts[::2]]
    return "".join(parts)


def folded(text: str) -> str:
    """The same for texts that differ only in letter case and composition."""
    return composed(text).casefold()


def spellings(text: str) -> dict[str, str]:
    """The words that a text never has in their composed form, under that form."""
    words = {} if is_composed(text) else dict.fromkeys(_WORD.findall(text))
    return {form: word for word in words if (form := composed(word)) not in words}


def respelt(text: str, words: Mapping[str, str]) -> str:
    """A composed text, with its words as `spellings` found them."""
    return _WORD.sub(lambda word: words.get(word[0], word[0]), text)


def letters(text: str) -> Iterator[tuple[str, int]]:
    """The first use of each letter that has another spelling, with its marks and its offset."""
    seen: set[str] = set()
    for run in _NOT_ASCII.finditer(text):
        if run[0] not in seen:
            offset = run.start()
            for letter in _split(run[0]):
                if letter not in seen and unicodedata.normalize("NFD", letter) != composed(letter):
                    yield letter, offset
                seen.add(letter)
                offset += len(letter)
            seen.add(run[0])


def _split(run: str) -> list[str]:
    found = [run[0]]
    for char in run[1:]:
        if unicodedata.combining(char) or len(composed(found[-1] + char)) == 1:
            found[-1] += char
        else:
            found.append(char)
    return found


def code_points(text: str) -> str:
    return " ".join(f"U+{ord(char):04X}" for char in text)
