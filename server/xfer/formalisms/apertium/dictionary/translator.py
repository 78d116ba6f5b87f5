"""Lexical transfer of a stream that arrives in pieces."""

from __future__ import annotations

from xfer.errors import Diagnostic
from xfer.events import Where
from xfer.formalisms.apertium.dictionary.lookup import Lookup
from xfer.formalisms.apertium.dictionary.splitter import Splitter
from xfer.formalisms.apertium.dictionary.words import PLAIN, PlainWord, Word
from xfer.formalisms.apertium.places import Cursor
from xfer.formalisms.stages import Stage

_MOST_REMEMBERED = 50_000


class Translator:
    """Each distinct word is looked up once, for as long as it is remembered."""

    def __init__(self, lookup: Lookup, stage: Stage, file: str, diagnostics: list[Diagnostic]) -> None:
        self.lookup, self._file, self._diagnostics = lookup, file, diagnostics
        self.contents: list[tuple[str, Where]] | None = [] if stage.traces or stage.why else None
        """The content and the place of each word that was read, if the job will ask about it."""
        self._cursor = Cursor()
        self._null_flush: bool = stage.option("null_flush")
        self._splitter = Splitter(file, self._null_flush, diagnostics)
        self._units: dict[str, str] = {}
        self._losses: set[str] = set()
        self._is_flushed = False

    def feed(self, text: str, is_last: bool = False) -> str:
        """The output for all that is complete. The rest waits for the next piece."""
        pieces = self._splitter.feed(text, is_last)
        if self.contents is not None:
            self._cursor.step("", pieces[0])
            self.contents += zip(
                pieces[1::2], map(self._cursor.step, pieces[1::2], pieces[2::2]), strict=True
            )
        pieces[1::2] = self._translate(pieces[1::2])
        if text:
            self._is_flushed = text.endswith("\0")
        if is_last and self._null_flush and not self._is_flushed:
            pieces.append("\0")
        return "".join(pieces)

    def _translate(self, contents: list[str]) -> list[str]:
        if len(self._units) > _MOST_REMEMBERED:
            self._units.clear()
        lookup, units = self.lookup, self._units
        distinct = [content for content in dict.fromkeys(contents) if content not in units]
        if not (lookup.style.case_sensitive or lookup.style.show_weights) and (
            plain := [PlainWord(found) for found in map(PLAIN.fullmatch, distinct) if found]
        ):
            for each, answer in zip(plain, lookup.plain_answers(plain), strict=True):
                if answer:
                    units[each.source] = each.unit(answer)
        if words := [Word(content, lookup.style) for content in distinct if content not in units]:
            for word, matches in zip(words, lookup.matches(words), strict=True):
                units[word.content] = word.unit(matches)
                for loss in word.losses:
                    self._warn(loss, word)
        return [units[content] for content in contents]

    def _warn(self, loss: str, word: Word) -> None:
        if loss not in self._losses:
            self._losses.add(loss)
            message = f"as in lt-proc, {loss} is dropped; the first such word is ^{word.content[:80]}$"
            self._diagnostics.append(Diagnostic("warning", message, self._file))
