"""XLE's Prolog files. Prolog reads and writes the term; this removes the stray text that real files have."""

from __future__ import annotations

import re
from collections.abc import Iterator

from xfer.errors import InputError
from xfer.formats.base import Document, Format
from xfer.jobs import Result
from xfer.limits import Limits

_QUOTED = r"'(?:[^'\\\n]|\\(?:x[0-9a-fA-F]+\\|[0-7]+\\|[\s\S]))*'"
_NOT_CODE = rf"{_QUOTED}|\"(?:[^\"\\\n]|\\.)*\"|%[^\n]*|/\*[\s\S]*?\*/"
_LAST_COMMA = r",(?=(?:\s|%[^\n]*\n)*\])"
_MAY_HAVE_LAST_COMMA = re.compile(_LAST_COMMA)
_LAST_COMMA_BACKWARDS = re.compile(r"\]\s*(?:,|\n[^\n]*%)")
"""Commas are many and closing brackets few, so a reversed text is the quicker to search."""
_COMMAS = re.compile(rf"{_NOT_CODE}|{_LAST_COMMA}")
_BRACKETS = re.compile(rf"{_NOT_CODE}|[][(){{}}]")
_NOT_A_BRACKET = bytes(set(range(256)) - set(b"()[]{}"))
_ONE_KIND = bytes.maketrans(b"[]{}", b"()()")


class XleFormat(Format):
    comment = "%"

    def __init__(self, name: str, functor: str) -> None:
        self.written_as = name
        self._functor = functor + "("
        self._start = re.compile(rf"{functor}\(")
        self._to_start = re.compile(rf"{_NOT_CODE}|(?<=\.)\s*(?:%[^\n]*\s*)*{functor}\(|^{functor}\(", re.M)

    def read(self, text: str, file: str, limits: Limits) -> Document:
        starts = self._starts(text)
        if not starts:
            raise InputError.at(f"there is no {self._functor}...) term here", file, text, 0)
        if len(starts) > 1:
            message = "this is a second structure; a request takes one, and `xfer run` any number"
            raise InputError.at(message, file, text, starts[1])
        start = starts[0]
        term = "\n".join([" " * len(line) for line in text[:start].split("\n")]) + text[start:]
        if _LAST_COMMA_BACKWARDS.search(term[::-1]) and _MAY_HAVE_LAST_COMMA.search(term):
            term = _without_last_commas(term)
        _check_nesting(term, file, limits)
        return Document(term)

    def write(self, result: Result, document: Document) -> None:
        """There is nothing to do, since Prolog has already written the output."""

    def documents(self, text: str) -> Iterator[tuple[str, int]]:
        starts = self._starts(text)
        cuts = [
            0,
            *(max(text.rfind("\n", a, b) + 1, 0) or b for a, b in zip(starts, starts[1:], strict=False)),
        ]
        line = 1
        for start, end in zip(cuts, [*cuts[1:], len(text)], strict=True):
            yield text[start:end], line
            line += text.count("\n", start, end)

    def _starts(self, text: str) -> list[int]:
        """Where each term starts. The functor does not count inside a comment or quotes."""
        mentions = [found.start() for found in self._start.finditer(text)]
        outside = [
            at for at in mentions if not text[text.rfind("\n", 0, at) + 1 : at].lstrip().startswith("%")
        ]
        if len(outside) < 2:
            return outside
        first = next((at for at in outside if text[at - 1 : at] in ("", "\n", ">")), outside[0])
        later = (
            found for found in self._to_start.finditer(text, first + 1) if found[0].endswith(self._functor)
        )
        return [first, *(found.end() - len(self._functor) for found in later if found[0][0] != "%")]


def _without_last_commas(term: str) -> str:
    """Replace a comma at the end of a list with a space, so that offsets do not change."""
    *_, last = _MAY_HAVE_LAST_COMMA.finditer(term)
    end = term.find("]", last.end())
    end = term.find("\n", end) + 1 or len(term)
    return _COMMAS.sub(lambda found: " " if found[0] == "," else found[0], term[:end]) + term[end:]


def _check_nesting(term: str, file: str, limits: Limits) -> None:
    """Refuse a text that nests too deep.

    Removing bracket pairs in bulk is quick, so only a text that may be too deep is scanned in Python.
    """
    brackets = term.encode().translate(_ONE_KIND, _NOT_A_BRACKET)
    for _ in range(12):
        brackets = brackets.replace(b"()", b"")
    if 12 + brackets.count(b"(") <= limits.max_nesting:
        return
    depth = 0
    for found in _BRACKETS.finditer(term):
        depth += (found[0] in "([{") - (found[0] in ")]}")
        if depth > limits.max_nesting + 4:
            message = limits.describe("max_nesting", "brackets are nested too deeply")
            raise InputError.at(message, file, term, found.start())
        if depth == 0 and found[0] == ")":
            return
