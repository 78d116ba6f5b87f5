"""The facts of a result as a sentence of an ANA file."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping

from xfer.errors import RunError
from xfer.formats.ana import analyses, syntax
from xfer.formats.ana.reader import WORD_FACTS, Original, Reading, word_value
from xfer.formats.readings import Readings, brief
from xfer.formats.words import in_order, set_once, text_of
from xfer.terms import Term, functor

_FRAME = {(name, 2) for name in ("position", *WORD_FACTS.values())}
_WRITTEN = analyses.FACTS | _FRAME | {("next", 2)}


def write(readings: Readings, carried: object) -> str:
    return _Writer(readings, carried if isinstance(carried, Original) else Original()).text()


def _word(fact: Term) -> Term | None:
    """The word that a fact describes, if it is one of the facts that make up a word's reading."""
    return fact[1] if isinstance(fact, tuple) and functor(fact) in analyses.FACTS else None


def _has(facts: frozenset[Term], name: str) -> bool:
    return any(isinstance(fact, tuple) and fact[0] == name for fact in facts)


class _Writer:
    def __init__(self, readings: Readings, original: Original) -> None:
        self.readings, self.original = readings, original
        self.values: dict[str, dict[Term, Term]] = defaultdict(dict)
        for fact in readings.settle(lambda fact: functor(fact) in _FRAME):
            assert isinstance(fact, tuple)
            set_once(self.values[fact[0]], fact[1], fact[2], fact[0])
        placed = self.values["position"]
        self.alternatives = readings.alternatives(lambda fact: _word(fact) if _word(fact) in placed else None)
        facts = readings.facts()
        for word in [*map(_word, facts), *(word for own in self.values.values() for word in own)]:
            if word is not None and word not in placed and word not in original.records:
                raise RunError(f"the new word {brief(word)} needs a fact position(Word, Place)")
        readings.left_out(fact for fact in facts if functor(fact) not in _WRITTEN)
        self.words = in_order(placed)
        for word, record in original.records.items():
            if word not in placed and record.others:
                readings.warn(f"the deleted word {brief(word)} takes its \\{record.others[0].marker} with it")

    def text(self) -> str:
        line_end = self.original.line_end
        around, homeless = self._around()
        capitals = self._capitals()
        parts = []
        for word in self.words:
            record = self.original.records.get(word) or syntax.Record(text=line_end * 2)
            own = {"w": self._text("form", word), "c": capitals.get(word, ""), **around[word]}
            changes = {
                marker: value or None for marker, value in own.items() if value != word_value(record, marker)
            }
            old = self.original.readings.get(word, [])
            new = [frozenset(facts) for facts in self.alternatives.get(word, ())]
            changes |= reading_fields(word, record, old, new, self.readings.warn)
            parts.append(changed(word, record, changes, line_end))
        if homeless:
            _check("f", homeless, next(iter(self.original.records)))
            parts.append(syntax.Record(text=line_end * 2).changed({"a": "%0%%", "f": homeless}, line_end))
        closed = [part if part.endswith(("\r", "\n")) else part + line_end * 2 for part in parts[:-1]]
        return "".join([self.original.head, *closed, *parts[-1:]])

    def _text(self, name: str, word: Term) -> str:
        return text_of(self.values[name].get(word, ""))

    def _around(self) -> tuple[dict[Term, dict[str, str]], str]:
        """The `\\f` and `\\n` of each word, and any such text that no word is left to carry.

        These fields stay where they were when words move.
        """
        slots: list[dict[str, str]] = []
        held = ""
        for word in self.original.records:
            before, after = held + self._text("before", word), self._text("after", word)
            if word in self.values["position"]:
                slots.append({"f": before, "n": after})
                held = ""
            elif slots and not before:
                slots[-1]["n"] += after
            else:
                held = before + after
        if not self.words:
            return {}, held
        opening, closing = (slots[0].pop("f"), slots[-1].pop("n") + held) if slots else (held, "")
        if not slots and self.original.records:
            closing = self._text("after", next(reversed(self.original.records)))
            opening = held.removesuffix(closing)
        free = iter(slots)
        around = {
            word: {"f": "", "n": ""} | next(free)
            if word in self.original.records
            else {"f": self._text("before", word), "n": self._text("after", word)}
            for word in self.words
        }
        first, last = around[self.words[0]], around[self.words[-1]]
        first["f"] = opening + first["f"]
        last["n"] += closing
        return around, ""

    def _capitals(self) -> dict[Term, str]:
        """A sentence's initial capital goes to the word that is now first."""
        capitals = {word: self._text("capitals", word) for word in self.values["capitals"]}
        was_first = next(iter(self.original.records), "")
        if self.words and capitals.get(was_first) == "1":
            capitals.setdefault(self.words[0], capitals.pop(was_first))
        return capitals


def changed(word: Term, record: syntax.Record, fields: Mapping[str, str | None], line_end: str) -> str:
    for marker, value in fields.items():
        _check(marker, value or "", word)
    return record.changed(fields, line_end)


def reading_fields(
    word: Term,
    record: syntax.Record,
    old: list[Reading],
    new: list[frozenset[Term]],
    warn: Callable[[str], None],
) -> dict[str, str]:
    """The fields that turn a word's old readings into the new ones."""
    if new and set(new) == {reading.facts for reading in old}:
        return {}
    analysed = [facts for facts in new if _has(facts, "root")]
    failures = [facts for facts in new if _has(facts, "failure") and facts not in analysed]
    if not analysed and not failures:
        raise RunError(f"the word {brief(word)} has no root; to delete a word, delete its position")
    if len(failures) > (0 if analysed else 1):
        warn(f"ana cannot hold a failure of {brief(word)} beside another reading; left out")
    readings = _spelt(word, analysed or failures[:1], old)
    fields = {}
    for marker in syntax.READING_FIELDS:
        values = [reading[marker] for reading in readings]
        if marker == "cat" and any(values):
            values = [own or _root_category(each) for own, each in zip(values, readings, strict=True)]
        if marker == "a" or marker in record.fields or any(values):
            fields[marker] = _joined(values, len(values) if analysed else 0, word)
    return fields


def _spelt(word: Term, new: list[frozenset[Term]], old: list[Reading]) -> list[dict[str, str]]:
    """Readings keep their order. A changed one takes the place of the input reading most like it."""
    ranked = [(index, 0, reading.values) for index, reading in enumerate(old) if reading.facts in new]
    for facts in new:
        if all(facts != reading.facts for reading in old):
            index = min(range(len(old)), key=lambda index: len(facts ^ old[index].facts), default=0)
            values = analyses.values(word, sorted(facts, key=brief), old[index].values if old else {})
            if all(values != other for _, _, other in ranked):
                ranked.append((index, 1, values))
    return [values for _, _, values in sorted(ranked, key=lambda each: each[:2])]


def _root_category(reading: dict[str, str]) -> str:
    names = syntax.NAME.findall(reading["a"])
    return str(names[names.index("<") + 1])


def _joined(values: list[str], count: int, word: Term) -> str:
    if count == 1 and not syntax.COUNT.match(values[0]):
        return values[0]
    for value in values:
        if count and "%" in value:
            raise RunError(f"ana parts readings with %, so it cannot hold {value[:40]!r} in {brief(word)}")
    return f"%{count}%{'%'.join(values)}%"


def _check(marker: str, value: str, word: Term) -> None:
    """Only `\\f` and `\\n` may span several lines, and none of those lines may look like a new field."""
    if "\r" in value or ("\n\\" if marker in ("f", "n") else "\n") in value:
        raise RunError(f"ana cannot hold the line break of {value[:40]!r} in the \\{marker} of {brief(word)}")
