"""The text of a sentence: each word's `\\w`, or else its first decomposition or analysis."""

from __future__ import annotations

import re

from xfer.formats.ana import reader, syntax
from xfer.formats.wording import Word, Wording
from xfer.formats.words import node
from xfer.terms import Term

_OPENING = re.compile(r"[^\w\s\\]*\Z")
_SPACES = re.compile(r"(?:\s|\\[ntrf])+")


def wording(source: str) -> Wording:
    text, words = "", dict[Term, Word]()
    for number, record in enumerate(syntax.records(source), 1):
        first = syntax.values(record.value("d") or record.value("a"))[1][0]
        form = reader.word_value(record, "w") or first
        # Of `\f`, which may hold markers and whole paragraphs, only the punctuation before the word is text.
        if opening := _OPENING.search(record.value("f")[-8:]):
            text += opening[0]
        words[node(number)] = Word(
            form, ((len(text), len(text) + len(form)),), source.count("\n", 0, record.start)
        )
        text += form + (_SPACES.sub(" ", record.value("n")) or " ")
    return Wording(text.removesuffix(" "), words.get)
