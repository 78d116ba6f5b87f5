"""A word of the stream as the fields that `prolog/apertium/tokens.pl` reads, each ended by NUL.

The blank after the word follows directly. A side is a lemma and a tail, which starts at the first `<`.

In the full form, a word starts with `full` and the tags and the lemma that patterns see. An empty field
stands in for a group in brackets that a word lacks.

    transfer      source side, target side, [mark, reference side, word-bound blank]
    interchunk    the head as a side, the content with its braces
    postchunk     the text to write if no rule applies, [mark, the head as a side, leading blank, words, ""]

Most words have a short form, since Prolog pays for each field and each character.

    transfer      the tags and the lemma, which are also the source side; target side
    interchunk    the tags and the lemma, which are also the head; the content with its braces
    postchunk     no tags and the lemma; the head as a side; a side for each word; "$"
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from typing import TypeVar

from xfer.formalisms.apertium.expressions import expression
from xfer.formalisms.apertium.reader import FLUSH, START

_T = TypeVar("_T")

_PAUSES = {START: "start\0", FLUSH: "flush\0"}
_MOST_REMEMBERED = 16_000
_LONGEST_REMEMBERED = 400
_UNMATCHABLE = "?\0"

_KEY = expression(r"((?:[^\\<]++|\\.)*+)((?:<[^>]*+>)*+)")
_SHORT = expression(r"\^([^\\</]*+)((?:<[^\\>/]*+>)*+)/([^\\</]*+)([^\\/]*+)")
_ESCAPE = expression(r"\\(.)")
_BOUND = expression(r"\[\[(?:[^\\]|\\.)*?\]\](?=\^)")
_SIDES = expression(r"/((?:[^\\/<]++|\\.|<(?:[^\\>]++|\\.)*+>|<)*+)")
_SLASH_IN_TAG = expression(r"<[^>/]*+/")
_HEAD = expression(r"((?:[^\\{]++|\\.)*+)(.*)")
_HEAD_TAGS = expression(r"\\.|(<[^>]*>)")
_INSIDE = expression(
    r"((?:[^\\\[^]++|\\.|(?!\[\[(?:[^\\\]]++|\\.)*+\]\]\^)\[(?:[^\\\]]++|\\.)*+\])*+)"
    r"(?:(\[\[(?:[^\\\]]++|\\.)*+\]\])?(\^(?:[^\\$]++|\\.)*+)\$|(.+)|\Z)"
)
_PLAIN = expression(r"\{\^[^\\${\]]*+\$(?: \^[^\\${\]]*+\$)*+\}")
_UP_TO_BRACKETS = expression(r"(?:(?:[^\\]|\\.)*(?:\]|\\\])\])?")
_LINK = expression(r"<\d")
_NUMBERED = expression(r"\\.|<(\d{1,9})[^>]*>")
_LETTERS = expression(r"\\.|<[^>]*>|([^\\<]+)")
_ALPHANUMERIC = expression(r"\\.|<[^>]*>|([^\W_])")
_WHOLE_ENDING = expression(r"(?:[^\\\[]++|(\\.|\[(?:[^\\\]]++|\\.)*+\]))*+")


class Remembered(dict[str, _T]):
    """What a function gives for each text, for a bounded number of short texts besides those of `fixed`."""

    def __init__(self, function: Callable[[str], _T], most: int, fixed: dict[str, _T]) -> None:
        super().__init__(fixed)
        self._function, self._most, self._fixed = function, most, fixed

    def __missing__(self, text: str) -> _T:
        value = self._function(text)
        if len(text) <= _LONGEST_REMEMBERED:
            if len(self) >= self._most:
                self.clear()
                self.update(self._fixed)
            self[text] = value
        return value


def fields(function: Callable[[str], str]) -> Remembered[str]:
    """The fields of each word, and of each pause."""
    return Remembered(function, _MOST_REMEMBERED, _PAUSES)


def lower_each(text: str) -> str:
    """Lower case, one character for one."""
    return text.lower() if text.isascii() else "".join([char.lower()[0] for char in text])


def _upper_each(text: str) -> str:
    if text.isascii():
        return text.upper()
    return "".join(
        next((one for one in (char.upper(), char.title()) if len(one) == 1), char) for char in text
    )


def _key(text: str) -> str:
    """The tags and the lemma that patterns see. A word with text after its tags matches no pattern."""
    if not (found := _KEY.fullmatch(text)):
        return _UNMATCHABLE
    lemma, tags = found.groups()
    return f"{tags}\0{lower_each(_ESCAPE.sub(_escaped, lemma) if chr(92) in lemma else lemma)}"


def _escaped(found: re.Match[str]) -> str:
    return found[1]


def _side(text: str) -> str:
    return text.replace("<", "\0<", 1) if "<" in text else text + "\0"


def split_sides(text: str) -> list[str]:
    """The parts of a word between its slashes. A slash inside a tag, as in `<1/2>`, belongs to the tag."""
    return _SIDES.findall("/" + text) if "\\" in text or _SLASH_IN_TAG.search(text) else text.split("/")


def transfer(is_bilingual: bool | None, word: str) -> str:
    """If `is_bilingual` is None, a word without a translation serves as its own translation."""
    if is_bilingual is not False and (found := _SHORT.fullmatch(word)) and lower_each(found[1]) == found[1]:
        return "{1}\0{0}\0{2}\0{3}\0".format(*found.groups())
    bound = found[0] if word[0] == "[" and (found := _BOUND.match(word)) else ""
    text = word[len(bound) + 1 :]
    sides = split_sides(text)
    key = _key(sides[0])
    if is_bilingual is False or (is_bilingual is None and len(sides) == 1):
        side = _side(word if bound else text)
        return f"full\0{key}\0{side}\0{side}\0\0"
    both = f"full\0{key}\0{_side(sides[0])}\0{_side(sides[1] if len(sides) > 1 else '')}\0"
    if len(sides) > 2 or bound:
        return f"{both}+\0{_side(sides[-1] if len(sides) > 2 else '')}\0{bound}\0"
    return both + "\0"


def looked_up(word: str) -> str:
    """As after Apertium's own dictionary lookup: the target side is all the translations, slashes and all."""
    bound = found[0] if word[0] == "[" and (found := _BOUND.match(word)) else ""
    text = word[len(bound) + 1 :]
    source = split_sides(text)[0]
    both = f"full\0{_key(source)}\0{_side(source)}\0{_side(text[len(source) + 1 :])}\0"
    return f"{both}+\0{_side('')}\0{bound}\0" if bound else both + "\0"


def _head(text: str) -> tuple[str, str]:
    if "\\" in text and (found := _HEAD.fullmatch(text)):
        return found[1], found[2]
    head, brace, content = text.partition("{")
    return head, brace + content


def _chunk_head(opened: str) -> str:
    """The fields of a chunk's head, which comes with its `^`."""
    key, side = _key(opened[1:]), _side(opened[1:])
    lemma, _, tail = side.partition("\0")
    return f"{key}\0" if key == f"{tail}\0{lemma}" else f"full\0{key}\0{side}\0"


class Interchunk:
    """Whole chunks seldom repeat but their heads do, so it is the heads that are cached."""

    def __init__(self) -> None:
        self._heads = Remembered(_chunk_head, _MOST_REMEMBERED, {})

    def __getitem__(self, word: str) -> str:
        head, brace, content = word.partition("{")
        if "\\" in head or not brace:
            if word in _PAUSES:
                return _PAUSES[word]
            head, content = _head(word)
            return f"{self._heads[head]}{content}\0"
        return f"{self._heads[head]}{{{content}\0"


class _Head:
    """What a chunk's name and tags say about its words."""

    def __init__(self, head: str, names: frozenset[str] | None) -> None:
        name = found[1] if (found := _KEY.match(head)) else ""
        self.key = _key(name)
        self.side = _side(head)
        self.may_match = names is None or self.key[1:] in names
        self.case = "aa" if not name[:1].isupper() else "AA" if len(name) > 1 and name[-1].isupper() else "Aa"
        self.tags = [tag for tag in _HEAD_TAGS.findall(head) if tag]
        self.links = [(f"<{number}>", tag) for number, tag in enumerate(self.tags, 1)]
        self.is_plain = self.case != "AA" and not _NUMBERED.search(head) and "$" not in head

    def tag(self, found: re.Match[str]) -> str:
        return "".join(self.tags[int(found[1]) - 1 : int(found[1])]) if found[1] else found[0]


class Postchunk:
    """Opens a chunk: its words get the tags that their numbers point to, and the case of its name."""

    def __init__(self, names: Collection[str] | None, skips: bool, keeps_case: bool) -> None:
        """`names` are those that a rule could match, if they can be listed. With `skips`, a chunk of another
        name becomes a pause, with its text at the start of the blank. With `keeps_case`, only rules see the
        words in the case of the name."""
        listed = None if names is None else frozenset(names)
        self._heads = Remembered(lambda head: _Head(head, listed), _MOST_REMEMBERED // 4, {})
        self._skips, self._keeps_case = skips, keeps_case

    def __call__(self, chunk: str) -> str:
        name, content = _head(chunk[1:])
        head = self._heads[name]
        if head.is_plain and _PLAIN.fullmatch(content) and (head.case == "aa" or not self._keeps_case):
            return self._open_plain(head, content[1:-1])
        return self._open(head, content)

    def _open_plain(self, head: _Head, text: str) -> str:
        """Most chunks have only words with single spaces between them, and can be done in one piece."""
        if head.case != "aa":
            text = _capitalised(text, head.case)[0]
        for link, tag in head.links:
            text = text.replace(link, tag)
        if _LINK.search(text):
            text = _NUMBERED.sub(head.tag, text)
        if not head.may_match:
            return self._unmatched(head, text)
        words = "\0".join(map(_side, text[1:-1].split("$ ^")))
        return f"{head.key}\0{head.side}\0{words}\0$\0"

    def _unmatched(self, head: _Head, text: str) -> str:
        return _PAUSES[START] + text if self._skips else f"full\0{head.key}\0{text}\0\0"

    def _open(self, head: _Head, content: str) -> str:
        key, case, may_match, tag = head.key, head.case, head.may_match, head.tag
        text, words, leading = "", "", ""
        for blank, bound, word, broken in _INSIDE.findall(content, 1, len(content) - 1):
            if not word:
                text += blank + broken if broken else _without_last(blank)
                leading = leading if words else _without_last(blank)
                break
            cased = word = _NUMBERED.sub(tag, word)
            if case != "aa":
                cased, case = _capitalised(word, case)
            text += f"{blank}{bound}{word if self._keeps_case else cased}$"
            if may_match:
                lemma, inner = _head(cased[1:]) if "{" in cased else (cased[1:], "")
                if "]]" in lemma and not inner and (found := _UP_TO_BRACKETS.match(lemma)):
                    bound, lemma = bound + found[0], lemma[found.end() :]  # As in ^[[t:b:1]]word$.
                before = f"later\0{blank}" if words else "first"
                leading = leading if words else blank
                words += f"{before}\0{_side(lemma)}\0{inner}\0{bound}\0"
        if not may_match:
            return self._unmatched(head, text)
        return f"full\0{key}\0{text}\0+\0{head.side if content else _side('')}\0{leading}\0{words}\0"


def _without_last(blank: str) -> str:
    """Apertium drops the last character before a chunk's `}`, unless it ends an escape or a superblank."""
    found = blank and _WHOLE_ENDING.fullmatch(blank)
    return blank if found and found.end(1) == len(blank) else blank[:-1]


def _capitalised(word: str, case: str) -> tuple[str, str]:
    """The word in the given letter case, and the letter case for the words after it."""
    if case == "AA":
        return _LETTERS.sub(lambda found: _upper_each(found[0]) if found[1] else found[0], word), case
    for found in _ALPHANUMERIC.finditer(word):
        if found[1] and (found[1].isalpha() or found[1].isdecimal()):
            return word[: found.start()] + _upper_each(found[1]) + word[found.end() :], "aa"
    return word, case
