"""Lexical transfer of a stream that arrives in pieces."""

from __future__ import annotations

import re

from xfer.errors import Diagnostic, InputError
from xfer.formalisms.apertium.dictionary.lookup import Lookup
from xfer.formalisms.apertium.dictionary.words import CONTENT, PLAIN, PlainWord, Word

# As in lt-proc, every `^` without a backslash starts a word, even inside the brackets of a blank.
_BETWEEN = re.compile(r"[^\\^]*(?:\\.[^\\^]*)*", re.S)
_UNIT = re.compile(rf"\^({CONTENT})\$")
_MOST_REMEMBERED = 50_000


class Translator:
    """Each distinct word is looked up once, for as long as it is remembered."""

    def __init__(self, lookup: Lookup, file: str, contents: list[str] | None = None) -> None:
        """The content of each word that is read is added to `contents`, if that is given."""
        self._lookup, self._file, self._contents = lookup, file, contents
        self._units: dict[str, str] = {}
        self._held = ""
        self._line = self._column = 1

    def feed(self, text: str, is_last: bool = False) -> str:
        """The output for all that is complete. The rest waits for the next piece."""
        text = self._held + text
        pieces, position = [], 0
        while between := _BETWEEN.match(text, position):
            pieces.append(between[0])
            position = between.end()
            if not (unit := _UNIT.match(text, position)):
                break
            pieces.append(unit[1])
            position = unit.end()
        self._held = text[position:]
        if self._held and (is_last or "\0" in self._held):
            raise self._broken(text, position)
        self._line, self._column = self._place(text, position)
        pieces[1::2] = self._translate(pieces[1::2])
        return "".join(pieces)

    def _translate(self, contents: list[str]) -> list[str]:
        if self._contents is not None:
            self._contents += contents
        if len(self._units) > _MOST_REMEMBERED:
            self._units.clear()
        distinct = set(contents)
        if plain := [
            PlainWord(found) for found in map(PLAIN.fullmatch, distinct.difference(self._units)) if found
        ]:
            for each, answer in zip(plain, self._lookup.plain_answers(plain), strict=True):
                if answer:
                    self._units[each.source] = each.unit(answer)
        if new := {content: Word(content) for content in distinct.difference(self._units)}:
            found = self._lookup.matches(list(new.values()))
            for (content, word), matches in zip(new.items(), found, strict=True):
                self._units[content] = word.unit(matches, self._lookup.tags)
        return [self._units[content] for content in contents]

    def _place(self, text: str, offset: int) -> tuple[int, int]:
        start = text.rfind("\n", 0, offset)
        return self._line + text.count(
            "\n", 0, offset
        ), offset - start if start >= 0 else self._column + offset

    def _broken(self, text: str, offset: int) -> InputError:
        if text[offset] == "\\":
            message = "the stream ends with a backslash"
        else:
            content = re.compile(CONTENT).match(text, offset + 1)
            stop = content.end() if content else offset
            unclosed = {"<": "this tag has no closing >", "[": "this blank has no closing ]"}
            message = unclosed.get(text[stop : stop + 1], "this word has no closing $")
            offset = stop if text[stop : stop + 1] in unclosed else offset
        excerpt = Diagnostic.at("error", message, self._file, text, offset).excerpt
        return InputError(
            message, [Diagnostic("error", message, self._file, *self._place(text, offset), excerpt)]
        )
