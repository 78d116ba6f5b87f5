"""Finds the rules that can never apply, because an earlier rule always consumes what they need.

An obligatory rule leaves none of its matches whole: each loses a fact, to itself or to a rival. So a later
rule is starved if each of its matches holds a match of the earlier rule, and no rule from that one on can
make any fact of it. In doubt, nothing is said.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple

from xfer.formalisms.prs.checks import Finding, may_match
from xfer.formalisms.prs.starvation.changes import Changes, filled, given_back, made, taken
from xfer.formalisms.prs.starvation.forms import Way, ways_of
from xfer.formalisms.prs.syntax import (
    written_name,
)
from xfer.terms import Term
from xfer.terms.notation import show

if TYPE_CHECKING:
    from xfer.formalisms.prs.program import Instance, Program

_MOST_FINDINGS = 200


class _Starved(NamedTuple):
    by: int
    facts: list[Term]


def check(program: Program) -> Iterator[Finding]:
    rules = program.rules
    found = dict(islice(_Search(program).starved(), _MOST_FINDINGS + 1))
    said: set[object] = set()
    for number, (by, facts) in islice(found.items(), _MOST_FINDINGS):
        rule, earlier = rules[number - 1], rules[by - 1]
        if _repeats(rule, earlier) and not all(each in found for each in _of_statement(number, rules)):
            continue
        # Within one call, the fault is the template's.
        own, other = (
            each.shape.rule.place if rule.place == earlier.place else each.place for each in (rule, earlier)
        )
        if own not in said:
            said.add(own)
            needed = " or ".join(dict.fromkeys(show(fact, written_name) for fact in facts))
            message = f"rule {number} never applies: rule {by}, at {other.brief()}, comes first"
            yield "warning", f"{message} and always consumes {needed}", own
    if len(found) > _MOST_FINDINGS:
        yield "warning", "from here on, rules that never apply are not listed", rules[max(found) - 1].place


def _repeats(rule: Instance, earlier: Instance) -> bool:
    """A template that tidies up is called again and again, though some of its rules may find nothing."""
    return (rule.shape.rule.place, rule.row) == (earlier.shape.rule.place, earlier.row)


def _of_statement(number: int, rules: Sequence[Instance]) -> Iterator[int]:
    for step in (-1, 1):
        other = number
        while 0 < other <= len(rules) and rules[other - 1].place == rules[number - 1].place:
            yield other
            other += step


class _Search:
    def __init__(self, program: Program) -> None:
        self.rules, self.marks = program.rules, program.marks
        self.ways = ways_of(program)

    @cached_property
    def made(self) -> Changes:
        return Changes(self.rules, made)

    @cached_property
    def taken(self) -> Changes:
        return Changes(self.rules, taken)

    def starved(self) -> Iterator[tuple[int, _Starved]]:
        for number, (shape, row, _) in enumerate(self.rules, 1):
            causes, ways = [], self.ways[shape]
            starving = []
            for way in ways:
                atoms, cause = way.atoms(row + way.constants), None
                for embedding in way.form.inside:
                    if earlier := embedding.earlier.latest.get(embedding.atoms(atoms)):
                        found = self._verified(*earlier, number, way, embedding.images)
                        cause = found if found and (cause is None or found.by < cause.by) else cause
                if cause:
                    causes.append(cause)
                elif way.lost:
                    starving.append((way, atoms))
            for way, atoms in starving:
                way.form.latest[atoms] = number, way
            if causes and len(causes) == len(ways) and len({cause.by for cause in causes}) == 1:
                yield number, _Starved(causes[0].by, [fact for cause in causes for fact in cause.facts])

    def _verified(self, by: int, its: Way, number: int, way: Way, images: tuple[int, ...]) -> _Starved | None:
        """Whether the facts of the earlier rule's match were as they are now, back when it ran."""
        rule, earlier = self.rules[number - 1], self.rules[by - 1]
        terms = [filled(way.patterns[image].term, rule) for image in images]
        for (kind, _), term in zip(its.form.parts, terms, strict=True):
            changes = self.made if kind == "fact" else self.taken if kind == "no fact" else None
            if changes and changes.any(term, by, number):
                return None
        back = [filled(term, earlier) for term in given_back(earlier.shape.rule)]
        if any(may_match(terms[part], term) for part in its.lost for term in back):
            return None
        if any(_has(ranges, by) and not _has(ranges, number) for ranges in self.marks.values()):
            return None  # The set is there for requests to switch off.
        return _Starved(by, [terms[part] for part in its.lost])


def _has(ranges: Sequence[Sequence[int]], number: int) -> bool:
    place = bisect_right(ranges, number, key=itemgetter(0))
    return place > 0 and number <= ranges[place - 1][1]
