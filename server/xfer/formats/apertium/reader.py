"""A sentence of an Apertium stream as facts."""

from __future__ import annotations

from dataclasses import dataclass, field

from xfer.formats.apertium import syntax
from xfer.formats.base import Document
from xfer.formats.words import Sentence, node
from xfer.terms import List, Term

TOP = "sentence"
"""Used in place of a chunk for a unit that is not inside one."""


@dataclass
class Original:
    """The input's spelling, which its facts do not record."""

    sides: dict[Term, list[str]] = field(default_factory=dict)
    chunks: dict[Term, Term] = field(default_factory=dict)
    """The chunk that each unit was in."""
    words: list[Term] = field(default_factory=list)
    """The units that are no chunks, in order."""
    written: list[Term] = field(default_factory=list)
    """The same for the output, once it is written."""


def read(text: str, file: str) -> Document:
    sentence, original = Sentence(), Original()

    def add_all(units: list[syntax.Unit], closing: str, chunk: Term) -> None:
        sentence.neighbours([add(unit, chunk) for unit in units])
        if closing:
            sentence.add("last_blank", chunk, closing)

    def add(unit: syntax.Unit, chunk: Term) -> Term:
        number = len(original.sides) + 1
        word = node(number)
        original.sides[word] = sides = syntax.sides(unit.head)
        original.chunks[word] = chunk
        sentence.add("position", word, str(number))
        sentence.add("blank", word, unit.blank)
        if unit.bound:
            sentence.add("bound_blank", word, unit.bound)
        if chunk != TOP:
            sentence.add("in_chunk", word, chunk)
        if len(sides) > 1:
            sentence.one_of("", [_facts("source_", word, sides[0])])
        sentence.one_of(f"W{number}", [_facts("", word, side) for side in dict.fromkeys(sides[1:] or sides)])
        if unit.words is None:
            original.words.append(word)
        else:
            sentence.add("chunk", word)
            add_all(unit.words, unit.closing, word)
        return word

    add_all(*syntax.units(text, file), TOP)
    return Document(sentence.term(), (), original, len(original.sides))


def properties(prefix: str, side: str) -> tuple[tuple[str, Term], ...]:
    """The name and the value of each fact of a side."""
    (lemma, tags, tail), _ = syntax.analysis(side)
    found = (prefix + "lemma", lemma), (prefix + "tags", List(tags))
    return (*found, (prefix + "tail", tail)) if tail else found


def _facts(prefix: str, word: Term, side: str) -> list[Term]:
    return [(name, word, value) for name, value in properties(prefix, side)]
