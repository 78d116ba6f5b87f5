"""Precision, recall and F-score, of a sentence and of a corpus."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from xfer.formats.triples import Triple
from xfer.scoring.alignment import Aligner


@dataclass
class Tally:
    """Counts of triples by relation. They can be fractions, when they are averages over readings."""

    matched: dict[str, float] = field(default_factory=dict)
    source: dict[str, float] = field(default_factory=dict)
    target: dict[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, *groups: Iterable[Triple]) -> Tally:
        counts = [Counter(str(triple[0]) for triple in group) for group in groups]
        return cls(*({name: float(count) for name, count in each.items()} for each in counts))

    def add(self, other: Tally, divisor: int = 1) -> None:
        for name, counts in vars(self).items():
            for relation, count in getattr(other, name).items():
                counts[relation] = counts.get(relation, 0) + count / divisor

    def relations(self) -> list[str]:
        return sorted({*self.source, *self.target})

    def figures(self, relation: str | None = None) -> dict[str, float]:
        """The counts and scores of one relation, or of all. Two empty sides count as a perfect match."""
        matched, source, target = (
            sum(counts.values()) if relation is None else counts.get(relation, 0)
            for counts in (self.matched, self.source, self.target)
        )
        empty = float(not source and not target)
        return {
            "matched": _tidy(matched),
            "source": _tidy(source),
            "target": _tidy(target),
            "precision": matched / source if source else empty,
            "recall": matched / target if target else empty,
            "f_score": _f_score(matched, source, target),
        }


def _tidy(count: float) -> float:
    return round(count) if abs(count - round(count)) < 1e-9 else round(count, 6)


def _f_score(matched: float, source: float, target: float) -> float:
    return 2 * matched / (source + target) if source + target else 1.0


@dataclass
class Match:
    """How the best of some readings compares with a target."""

    best: Tally = field(default_factory=Tally)
    f_score: float = -1.0
    reading: int = 0
    """The best reading's number, from 1."""
    compared: int = 0
    triples: list[Triple] = field(default_factory=list)
    only_source: list[Triple] = field(default_factory=list)
    only_target: list[Triple] = field(default_factory=list)
    average: Tally | None = None
    proven: bool = True


def _most_promising_first(
    readings: Iterable[Iterable[Triple]], aligner: Aligner
) -> Iterator[tuple[float, int, list[Triple]]]:
    """Each reading with its number and an upper bound on its F-score, sorted in batches, highest first."""
    numbered = enumerate((list(dict.fromkeys(reading)) for reading in readings), 1)
    while batch := list(itertools.islice(numbered, 5000)):
        rated = [(_f_score(aligner.ceiling(s), len(s), len(aligner.target)), n, s) for n, s in batch]
        yield from sorted(rated, key=lambda each: -each[0])


def match(
    readings: Iterable[Iterable[Triple]], target: Iterable[Triple], average: bool = False, floor: float = 0
) -> Match:
    """Readings that cannot reach the F-score `floor` are skipped. With no readings, the source is empty."""
    aligner, found, total = Aligner(target), Match(), Tally()
    gold = aligner.target
    for ceiling, number, source in _most_promising_first(readings, aligner):
        found.compared += 1
        if not average and (ceiling <= found.f_score or ceiling < floor):
            continue
        pairs, proven = aligner.align(source)
        found.proven &= proven
        total.add(tally := Tally.of(pairs, source, gold))
        if (score := _f_score(len(pairs), len(source), len(gold))) > found.f_score:
            found.best, found.f_score, found.reading, found.triples = tally, score, number, source
            reached = set(pairs.values())
            found.only_source = [triple for triple in source if triple not in pairs]
            found.only_target = [triple for triple in gold if triple not in reached]
    if not found.compared:
        found = match([()], gold, average)
        found.reading = found.compared = 0
    elif average:
        found.average = Tally()
        found.average.add(total, found.compared)
    return found
