"""The facts of a result as a sentence of an Apertium stream."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from xfer.errors import RunError
from xfer.formats.apertium import syntax
from xfer.formats.apertium.reader import TOP, Original
from xfer.formats.readings import Readings, brief
from xfer.formats.words import in_order, set_once, text_of
from xfer.terms import List, Term, functor

Values = Mapping[str, Term]
"""The values of a side's facts, by their names."""

ANALYSIS = {("lemma", 2), ("tags", 2), ("tail", 2)}
_SOURCE = [f"source_{name}" for name, _ in ANALYSIS]
_FRAME = {
    *((name, 2) for name in ("position", "blank", "last_blank", "bound_blank", "in_chunk")),
    *((name, 2) for name in _SOURCE),
    ("chunk", 1),
}
_WRITTEN = ANALYSIS | _FRAME | {("next", 2)}
# A leading @ marks a word that the dictionary lacks.
_RESERVED = re.compile(r"[\\^$/<>\[\]{}]|(?<!\A)@")
_TAG = re.compile(r"[^\\^$<>{}\0]+")


def write(readings: Readings, carried: object) -> str:
    return _Writer(readings, carried if isinstance(carried, Original) else Original()).text()


def _word(fact: Term) -> Term | None:
    """The unit that a fact of an analysis is about."""
    return fact[1] if isinstance(fact, tuple) and (fact[0], len(fact) - 1) in ANALYSIS else None


class _Writer:
    def __init__(self, readings: Readings, original: Original) -> None:
        self.original = original
        self.values: dict[str, dict[Term, Term]] = defaultdict(dict)
        for fact in readings.settle(lambda fact: functor(fact) in _FRAME):
            assert isinstance(fact, tuple)
            set_once(self.values[fact[0]], fact[1], fact[-1], fact[0])
        placed, sourced = self.values["position"], self.values["source_lemma"]
        # A unit without a source side gets one analysis: the first of several would be read as its source.
        unsourced = placed.keys() - sourced
        readings.settle(lambda fact: _word(fact) in unsourced)
        self.alternatives = readings.alternatives(
            lambda fact: word if (word := _word(fact)) in placed else None
        )
        facts = readings.facts()
        for word in {*map(_word, facts), *sourced} - {None, *placed, *original.sides}:
            raise RunError(f"the new word {brief(word or '')} needs a fact position(Word, Place)")
        readings.left_out(fact for fact in facts if functor(fact) not in _WRITTEN)

        self.members: dict[Term, dict[Term, Term]] = defaultdict(dict)
        for word, position in placed.items():
            chunk = self.values["in_chunk"].get(word, TOP)
            if chunk != TOP and (chunk not in placed or chunk not in self.values["chunk"]):
                raise RunError(f"{brief(word)} is in {brief(chunk)}, which is not a chunk with a position")
            if chunk != TOP and word in self.values["chunk"]:
                raise RunError(f"the chunk {brief(word)} cannot be inside the chunk {brief(chunk)}")
            self.members[chunk][word] = position
        self.slots: dict[Term, list[Term]] = defaultdict(list)
        for word in sorted(self.values["blank"], key=lambda word: (len(brief(word)), brief(word))):
            self.slots[original.chunks.get(word, self.values["in_chunk"].get(word, TOP))].append(word)

    def text(self) -> str:
        """The formatting inside a deleted chunk goes before the sentence's last blank."""
        alive = {TOP, *(chunk for chunk in self.values["chunk"] if chunk in self.values["position"])}
        orphans = [
            blank
            for chunk in dict.fromkeys([*self.slots, *self.values["last_blank"]])
            if chunk not in alive
            for blank in (
                *(self._blank("blank", w) for w in self.slots[chunk]),
                self._blank("last_blank", chunk),
            )
            if blank.strip(" ")
        ]
        return self._sequence(TOP) + "".join(orphans) + self._blank("last_blank", TOP)

    def _sequence(self, chunk: Term) -> str:
        blanks = {word: self._blank("blank", word) for word in self.slots[chunk]}
        return spaced(blanks, {word: self._unit(word) for word in in_order(self.members[chunk])})

    def _blank(self, name: str, word: Term) -> str:
        text = text_of(self.values[name].get(word, ""))
        if text and not (syntax.BOUND if name == "bound_blank" else syntax.BLANK).fullmatch(text):
            raise RunError(f"an Apertium stream cannot hold {text[:40]!r} as the {name} of {brief(word)}")
        return text

    def _unit(self, word: Term) -> str:
        alternatives = []
        for facts in self.alternatives.get(word, ()):
            parts: dict[str, dict[Term, Term]] = defaultdict(dict)
            for fact in facts:
                assert isinstance(fact, tuple)
                set_once(parts[fact[0]], word, fact[2], fact[0])
            alternatives.append({name: own[word] for name, own in parts.items()})
        source = {name: self.values[name][word] for name in _SOURCE if word in self.values[name]}
        sides = head(word, source, alternatives, self.original.sides.get(word, []))
        inside = ""
        if word in self.values["chunk"]:
            inside = f"{{{self._sequence(word)}{self._blank('last_blank', word)}}}"
        else:
            self.original.written.append(word)
        return f"{self._blank('bound_blank', word)}^{sides}{inside}$"


def spaced(blanks: Mapping[Term, str], units: Mapping[Term, str]) -> str:
    """Blanks stay where they were while units move. A deleted unit takes only plain spaces with it.

    `blanks` are in the old order of their words, and `units` in the new.
    """
    gaps: list[str] = []
    parts, held, used = [], "", 0
    for index, (word, blank) in enumerate(blanks.items()):
        if not index:
            parts.append(blank)
        elif blank.strip(" ") or (word in units and gaps):
            held += blank
        if word in units:
            gaps.append(held)
            held = ""
    for index, (word, unit) in enumerate(units.items()):
        space = " " if index and not (word in blanks and used) else ""
        parts += (gaps[used] if word in blanks else "") or space, unit
        used += word in blanks
    return "".join(parts) + held


def head(word: Term, source: Values, alternatives: Sequence[Values], old: list[str]) -> str:
    """The sides of a unit, between slashes. `old` are those that it had."""
    sides = [_side(word, values, "", old[1:] + old[:1]) for values in alternatives if "lemma" in values]
    if not sides:
        raise RunError(f"the word {brief(word)} has no lemma; to delete a word, delete its position")
    if "source_lemma" in source:
        targets = old[1:]
        if set(sides) != set(targets):
            targets = sorted(
                dict.fromkeys(sides), key=lambda side: (_rank(side, old[1:]), side not in old[1:])
            )
        sides = [_side(word, source, "source_", old), *targets]
    elif source:
        raise RunError(f"the word {brief(word)} has source_tags or a source_tail, but no source_lemma")
    return "/".join(sides)


def _rank(side: str, old: list[str]) -> int:
    """Apertium uses the first translation, so a changed one takes the place of the old one most like it."""
    if side in old:
        return old.index(side)
    new = syntax.analysis(side)[0]
    analyses = [syntax.analysis(each)[0] for each in old]
    likeness = [(each.lemma == new.lemma, each.tags == new.tags) for each in analyses]
    return likeness.index(max(likeness)) if old and any(max(likeness)) else len(old)


def _side(word: Term, values: Values, prefix: str, old: list[str]) -> str:
    lemma = text_of(values[prefix + "lemma"])
    listed = values.get(prefix + "tags", List())
    tail = text_of(values.get(prefix + "tail", ""))
    if not isinstance(listed, List) or listed.tail is not None:
        raise RunError(f"the tags of {brief(word)} must be a list, not {brief(listed)}")
    tags = tuple(map(text_of, listed.items))
    known = [(side, *syntax.analysis(side)) for side in old]
    for side, analysis, _ in known:
        if analysis == (lemma, tags, tail):
            return side
    escaped = syntax.escaped_tags(old)
    odd = [tag for tag in tags if tag not in escaped and not _TAG.fullmatch(tag)]
    for bad in odd + [tail] * (not syntax.TAIL.fullmatch(tail)):
        raise RunError(f"an Apertium stream cannot hold {bad[:40]!r} after the lemma of {brief(word)}")
    if "\0" in lemma:
        raise RunError(f"an Apertium stream cannot hold a null character in the lemma of {brief(word)}")
    spelt = next((spelt for _, each, spelt in known if each.lemma == lemma), _RESERVED.sub(r"\\\g<0>", lemma))
    return spelt + "".join(escaped.get(tag, f"<{tag}>") for tag in tags) + tail
