"""Finds the characters that come with text from a PDF or a word processor, and pass for others."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from xfer.text.composition import code_points
from xfer.text.regexes import lazy

_PLAIN = {
    **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2212", "-"),
    **dict.fromkeys("“”„", '"'),
    **dict.fromkeys("‘’‚", "'"),
    **{char: unicodedata.normalize("NFKC", char) for char in "ﬀﬁﬂﬃﬄﬅﬆ…"},
    **dict.fromkeys(map(chr, (0xA0, *range(0x2000, 0x200B), 0x2028, 0x2029, 0x202F, 0x205F, 0x3000)), " "),
    **dict.fromkeys(map(chr, (*range(9), *range(0x0E, 0x1A), *range(0x1B, 0x20), 0xAD, 0xFEFF)), ""),
    **dict.fromkeys(map(chr, (*range(0x200B, 0x2010), *range(0x202A, 0x202F), *range(0x2060, 0x206A))), ""),
    "∗": "*",
}
_SUSPECT = lazy(f"[{''.join(_PLAIN)}]")
_BYTES_OF_NO_SUSPECT = bytes(byte for byte in range(128) if chr(byte) not in _PLAIN)
# From Hebrew to Mongolian, and in emoji, joiners and the zero-width space belong to spelling.
_NEEDS_JOINERS = lazy("[\u0590-\u1cff\u2600-\u27bf\ufb1d-\ufefc\U00010000-\U0001ffff]")
_CLOSES = {"“": "”", "„": "“”", "‘": "’", "‚": "‘’"}


class Typography(NamedTuple):
    """Where a rule language has room for any character. Patterns are in multi-line mode."""

    comments: str = "(?!)"
    """What is never looked into."""
    data: str = "(?!)"
    """Words of a language. Dashes and quotes are at home in them; ligatures and invisible ones are not."""
    doubtful: str = "(?!)"
    """Ends with a dash or quote that is named even in data."""
    escape: str | None = None
    """The character that says that the next one is meant."""


class Pasted(NamedTuple):
    offset: int
    char: str

    @property
    def message(self) -> str:
        name = f"{code_points(self.char)} ({unicodedata.name(self.char, 'a control code').lower()})"
        match plain := _PLAIN[self.char]:
            case "":
                return f"there is an invisible character {name} here; delete it"
            case " ":
                return f"there is an invisible character {name} here; type an ordinary space"
        kind = "curly quote" if plain in "\"'" else "dash" if plain == "-" else "character"
        return f"the {kind} {self.char}, {name}, only looks like {plain}; type {plain} if you mean that"


def may_have_any(data: bytes) -> bool:
    """A quick test, which plain ASCII fails."""
    return bool(data.translate(None, _BYTES_OF_NO_SUSPECT))


def find(text: str, typography: Typography) -> Iterator[Pasted]:
    if not _SUSPECT.search(text):
        return
    doubtful = {found.end() for found in re.finditer(typography.doubtful, text, re.M)}
    parts = f"(?P<comment>{typography.comments})|(?P<data>{typography.data})|{_SUSPECT.pattern}"
    for part in re.finditer(parts, text, re.M):
        for found in () if part.lastgroup == "comment" else _SUSPECT.finditer(text, *part.span()):
            before, after = text[found.start() - 1 : found.start()], text[found.end() : found.end() + 1]
            is_data = part.lastgroup == "data" and found.end() not in doubtful
            if before != typography.escape and not _is_meant(before, found[0], after, is_data):
                yield Pasted(found.start(), found[0])


def _is_meant(before: str, char: str, after: str, is_data: bool) -> bool:
    plain = _PLAIN[char]
    if char in "\u200b\u200c\u200d" and _NEEDS_JOINERS.search(before + after):
        return True
    if plain.isalpha():  # A ligature that stands alone is what its rule is about.
        return is_data and not (before.isalpha() or after.isalpha())
    if plain.strip():
        return is_data or (char == "’" and before.isalpha())
    return False


def worth_naming(text: str, found: list[Pasted]) -> Iterator[Pasted]:
    """Each character once in a line, and one quote of a pair."""
    closing, line_end = "", -1
    named: set[str] = set()
    for each in found:
        if each.offset > line_end:
            named, line_end = set(), text.find("\n", each.offset) % (len(text) + 1)
        if each.char in closing:
            closing = ""
            continue
        closing = _CLOSES.get(each.char, closing)
        if each.char not in named:
            named.add(each.char)
            yield each


def retyped(text: str, found: list[Pasted]) -> str:
    """The text with plain characters in place of the pasted ones."""
    chars = list(text)
    for each in found:
        chars[each.offset] = _PLAIN[each.char]
        if each.char == "‘" and (end := text.find("’", each.offset)) > 0:
            chars[end] = "'"
    return "".join(chars)
