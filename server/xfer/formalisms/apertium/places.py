"""Where a word is in a stream."""

from __future__ import annotations

from xfer.events import Where


class Cursor:
    """Counts lines and sentences. As for the stream format, a sentence ends at `<sent>` or at a null."""

    def __init__(self) -> None:
        self._line = self._sentence = 1
        self._has_words = False

    def step(self, word: str, blank: str) -> Where:
        """The place of a word, which may be empty. The cursor moves past it and the blank after it."""
        place: Where = {"sentence": self._sentence, "input_line": self._line}
        self._line += word.count("\n") + blank.count("\n")
        self._has_words = self._has_words or bool(word)
        if self._has_words and ("<sent>" in word.partition("{")[0] or "\0" in blank):
            self._sentence, self._has_words = self._sentence + 1, False
        return place
