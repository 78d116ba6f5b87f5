"""CoNLL-U, the format of Universal Dependencies. Each sentence is a structure."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from xfer.errors import InputError
from xfer.formats.base import Document
from xfer.formats.conllu import reader, skimming, wording, writer
from xfer.formats.readings import Readings
from xfer.formats.visible import Excerpt, View
from xfer.formats.wording import Wording
from xfer.formats.words import WordFormat
from xfer.limits import Limits
from xfer.text.decoding import marked_encoding
from xfer.text.regexes import lazy, possessive

_BETWEEN = possessive(r"\n(?:[ \t]*\n)++(?=\s*\S)")
_ID = lazy(r"(?m)^#[ \t]*sent_id[ \t]*=(.*)")
_HAS_WORD = possessive(r"^[ \t]*[^#\s]", re.M)


class Conllu(WordFormat):
    name = "conllu"
    sentences_are_inputs = True
    comment = "#"

    def decode(self, data: bytes | str, file: str) -> str:
        """A treebank may be in any script, so a code page is never guessed."""
        if isinstance(data, bytes) and not marked_encoding(data):
            try:
                data = data.decode()
            except UnicodeDecodeError as fault:
                good = fault.object[: fault.start].decode()
                raise InputError.at("CoNLL-U must be UTF-8, and this is not", file, good, len(good)) from None
        return super().decode(data, file)

    def read(self, text: str, file: str, limits: Limits) -> Document:
        return reader.read(text, file, limits)

    def text(self, readings: Readings, carried: object) -> str:
        return writer.write(readings, carried)

    def wording(self, text: str) -> Wording:
        return wording.wording(text)

    def skimmer(self, view: View, limits: Limits) -> Callable[[str], Excerpt | None]:
        return skimming.Skimmer(view, limits).skim

    def documents(self, text: str) -> Iterator[tuple[str, int]]:
        """Comments without a word stay with the sentence after them, or else with the last."""
        cuts, start = [0], 0
        for gap in _BETWEEN.finditer(text):
            if _HAS_WORD.search(text, start, gap.start()):
                cuts.append(gap.end())
            start = gap.end()
        if len(cuts) > 1 and not _HAS_WORD.search(text, cuts[-1]):
            cuts.pop()
        line = 1
        for start, end in zip(cuts, [*cuts[1:], len(text)], strict=True):
            yield text[start:end], line
            line += text.count("\n", start, end)

    def sentence_id(self, text: str) -> str | None:
        found = _ID.search(text)
        return found[1].strip() if found else None

    def sentences(self, text: str) -> Iterator[tuple[str, int]]:
        return self.documents(text)


FORMAT = Conllu()
