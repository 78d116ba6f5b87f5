"""The facts of a sentence that rules can see, and its text after they have changed."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from typing import Any

from xfer.formats.apertium import reader, syntax, writer
from xfer.formats.apertium.syntax import BOUND_BLANK, HEAD, OUTER_BLANK
from xfer.formats.edits import Property
from xfer.formats.skimming import MOST_ALTERNATIVES, REMEMBERED, Skimmer, Word
from xfer.formats.visible import Excerpt, Need, View
from xfer.formats.words import node
from xfer.terms import List, Term, is_number
from xfer.text.regexes import possessive

_MOST_CLUES = 40
# The last group of each is text that is no word: a chunk, or a mistake.
_UNITS = possessive(rf"({OUTER_BLANK})(?:({BOUND_BLANK})?(\^)({HEAD})\$|\Z)|(.).*", re.S)
_SIDE = r"[^\\^${\0/]*+"
_AMBIGUOUS = possessive(
    rf"(?:[^\\\[^$]*+\^{_SIDE}/?{_SIDE}\$)*+{OUTER_BLANK}(?:(?:{BOUND_BLANK})?\^({HEAD})\$|\Z)|(.).*", re.S
)


class StreamSkimmer(Skimmer):
    """A sentence with a chunk is handed over whole."""

    name = "apertium"
    varying = writer.ANALYSIS
    of_words = writer.ANALYSIS | {(f"source_{name}", 2) for name, _ in writer.ANALYSIS}
    of_sentences = (*Skimmer.of_sentences, ("blank", 2), ("bound_blank", 2), ("last_blank", 2))

    def __init__(self, view: View) -> None:
        super().__init__(view)
        self._clues = _clues(self.triggers)
        self._count = lru_cache(REMEMBERED)(self._count_alternatives)

    def __call__(self, text: str) -> Excerpt | None:
        if self._clues is not None and not self._may_fire(text, self._clues):
            counts = [0 if other else self._count(head) for head, other in _AMBIGUOUS.findall(text)]
            size = 8 * text.count("^") + 3 * text.count("/") + 1
            return Excerpt(text, size, math.prod(counts)) if all(counts) else None
        blanks, bounds, openings, heads, others = zip(*_UNITS.findall(text), strict=True)
        if any(others):
            return None
        count = openings.index("")
        more = self._blanks(blanks, bounds, count)
        return self.excerpt(
            text,
            heads[:count],
            partial(_joined, blanks, bounds),
            more,
            partial(_arranged, blanks, bounds, count),
        )

    def _may_fire(self, text: str, clues: list[list[list[str]]]) -> bool:
        has = (text.replace("\\", "") if "\\" in text else text).__contains__
        for needs in clues:
            for lemmas in needs:
                if not any(map(has, lemmas)):
                    break
            else:
                return True
        return False

    def _count_alternatives(self, head: str) -> int:
        if "\\" not in head:
            count = len(set(syntax.sides(head)[1:])) or 1
        else:  # Two spellings may then be one analysis.
            count = 0 if (word := self.word(head)) is None else len(word.alternatives) or 1
        return count if count <= MOST_ALTERNATIVES else 0

    def _blanks(self, blanks: Sequence[str], bounds: Sequence[str], count: int) -> Iterator[Term]:
        if self.sees("blank"):
            yield from (("blank", node(n), blank) for n, blank in enumerate(blanks[:count], 1))
        if self.sees("bound_blank"):
            yield from (("bound_blank", node(n), bound) for n, bound in enumerate(bounds, 1) if bound)
        if self.sees("last_blank") and blanks[count]:
            yield "last_blank", reader.TOP, blanks[count]

    def word(self, spelling: str) -> Word | None:
        first, *targets = syntax.sides(spelling)
        if not targets:
            return Word(reader.properties("", first))
        alternatives = [reader.properties("", side) for side in dict.fromkeys(targets)]
        if len(alternatives) > 1 and len(set(alternatives)) < len(alternatives):
            return None
        return Word.of(reader.properties("source_", first), alternatives)

    def respelt(self, spelling: str, alternatives: list[list[Property]]) -> str | None:
        source: dict[str, Term] = {}
        found: list[dict[str, Term]] = []
        for own in alternatives:
            values: dict[str, Term] = dict(own)
            if len(values) < len(own):
                return None
            source = {name: values.pop(name) for name in list(values) if name.startswith("source_")}
            found.append(values)
        if len(found) > 1:
            if "source_lemma" not in source or not all(map(_is_plain, found)):
                return None
            found.sort(key=_standard_order)
        return writer.head(node(0), source, found, syntax.sides(spelling))


def _clues(triggers: Sequence[Sequence[Need]]) -> list[list[list[str]]] | None:
    """The lemmas that each trigger needs, if they are few enough to search the text for."""
    clues = [
        [
            [value.replace("\\", "") for value in need.values if isinstance(value, str)]
            for need in needs
            if need.position and need.predicate[0].endswith("lemma")
        ]
        for needs in triggers
    ]
    for own in clues:  # A long lemma is the likeliest to be missing.
        own.sort(key=lambda lemmas: -min(map(len, lemmas), default=0))
    return clues if all(clues) and sum(len(each) for own in clues for each in own) <= _MOST_CLUES else None


def _joined(blanks: Sequence[str], bounds: Sequence[str], heads: list[str]) -> str:
    units = [f"{blank}{bound}^{head}$" for blank, bound, head in zip(blanks, bounds, heads, strict=False)]
    return "".join(units) + blanks[len(heads)]


def _arranged(
    blanks: Sequence[str], bounds: Sequence[str], count: int, heads: dict[int, str], new: dict[int, str]
) -> str | None:
    if not all(map(syntax.BLANK.fullmatch, new.values())):
        return None
    before = {node(n): new.get(n, blank) for n, blank in enumerate(blanks[:count], 1)}
    units = {node(n): f"{bounds[n - 1] if n <= count else ''}^{head}$" for n, head in heads.items()}
    return writer.spaced(before, units) + blanks[count]


def _is_plain(values: dict[str, Term]) -> bool:
    tags = values.get("tags")
    parts = (
        values.get("lemma", ""),
        values.get("tail", ""),
        *(tags.items if isinstance(tags, List) else [tags]),
    )
    return all(isinstance(part, str) for part in parts)


def _standard_order(values: dict[str, Any]) -> tuple[object, ...]:
    """The order in which the writer gets alternatives: Prolog's, with numbers before atoms."""
    texts = [values.get("lemma", "")], values["tags"].items, [values.get("tail", "")]
    lemma, tags, tail = (
        [(0, float(each)) if is_number(each) else (1, each) for each in own] for own in texts
    )
    return lemma, tags, "tail" not in values, tail
