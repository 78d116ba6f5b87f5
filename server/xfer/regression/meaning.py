"""Compares two outputs. Packed structures are equal if they have the same readings, whatever their order,
their choices' names, and the numbers of the nodes and semantic forms that the rules made."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from xfer import formalisms, formats
from xfer.engine.runtime import Runtime
from xfer.errors import LimitError
from xfer.formalisms.base import Outputs
from xfer.jobs import Choice, Fact, Job, Result, Ruleset
from xfer.regression import changes, readings
from xfer.regression.readings import Reading

PACKED = ("facts", "json", "fs", "xfr")
_MOST_READINGS = 2000
_NODE = re.compile(r"(?<![\w`-])var\(\d+\)")
_LEX_ID = re.compile(r"(lex_id\(.*,)(\d+)\)")
_OLD_ID = re.compile(r"(?:lex_id'?\(\s*var\(\d+\)|semform\((?:'(?:[^'\\]|\\.)*'|[^,]*))\s*,\s*(\d+)")
_NAME = re.compile(r"(?:`.|[^(),])+")
_SHOW_ALL = {"no_select": 0, "include_cstr": 1, "include_fstr_properties": 1, "treat_subsumes_as_eq": 0}


def difference(engine: Runtime, last: Ruleset, source: str, outputs: Outputs) -> list[str]:
    """A short diff; empty if the outputs mean the same. `last` made the output from `source`."""
    format, expected, actual, file = outputs
    if expected.rstrip("\n") == actual.rstrip("\n"):
        return []
    own = formalisms.get(last.formalism).difference(outputs)
    if own is None and format in formats.FORMATS:
        own = formats.get(format).difference(expected, actual, file)
    if own is not None:
        return changes.short(own)
    if format not in PACKED:
        return changes.lines(expected, actual)
    wanted, found = (list(formats.get(format).documents(text)) for text in (expected, actual))
    if len(wanted) != len(found):
        return [f"expected {len(wanted)} structure(s), but there are {len(found)}"]
    comparer = _Comparer(engine, format, source, file)
    for number, ((one, line), (other, _)) in enumerate(zip(wanted, found, strict=True), 1):
        if diff := comparer.difference("\n" * (line - 1) + one, other):
            return [f"in structure {number}:", *diff] if len(wanted) > 1 else diff
    return []


class _Comparer:
    def __init__(self, engine: Runtime, format: str, source: str, file: str) -> None:
        self.engine, self.format, self.file = engine, format, file
        self.no_rules = [engine.no_rules()]
        self.old_nodes = set(_NODE.findall(source))
        self.old_ids = set(_OLD_ID.findall(source))

    def difference(self, expected: str, actual: str) -> list[str]:
        wanted, found = (
            self.engine.run(
                self.no_rules,
                Job(text, from_format=self.format, to_format="json", file=self.file, options=_SHOW_ALL),
            )
            for text in (expected, actual)
        )
        if (wanted.choices, wanted.facts, wanted.solutions) == (found.choices, found.facts, found.solutions):
            return []
        if max(wanted.solutions, found.solutions) > _MOST_READINGS:
            return self.large_difference(wanted, found)
        one, other = (
            {frozenset(self.renamed(each)) for each in self.unpacked(side.facts or (), side.choices or ())}
            if side.solutions
            else set()
            for side in (wanted, found)
        )
        counts = [f"expected {len(one)} reading(s), and found {len(other)}"] if len(one) != len(other) else []
        return counts + readings.difference(one, other)

    def large_difference(self, wanted: Result, found: Result) -> list[str]:
        """What shows without unpacking comes first, since the choices of a real parse are all one group."""
        counts = f"expected {wanted.solutions} readings and found {found.solutions}"
        one, other = (
            frozenset(self.renamed([each["fact"] for each in side.facts or ()])) for side in (wanted, found)
        )
        if one != other:
            return [
                f"{counts}; these facts are in no reading of the other side:",
                *readings.difference({one}, {other}),
            ]
        try:
            diff = readings.difference(self.parts(wanted), self.parts(found))
        except LimitError as error:
            return [f"{counts}, with the same facts in other contexts; {error.message}"]
        is_different = diff or wanted.solutions != found.solutions
        return [f"{counts}; compared part by part:", *diff] if is_different else []

    def unpacked(self, facts: Sequence[Fact], choices: Sequence[Choice]) -> list[list[str]]:
        job = Job(facts=facts, choices=choices)
        count = self.engine.run(self.no_rules, job).solutions
        self.engine.limits.check("max_readings", count, "too many readings depend on each other to compare")
        return self.engine.run(self.no_rules, replace(job, readings=count)).readings or []

    def parts(self, result: Result) -> set[Reading]:
        """The readings of each group of choices that is independent of the others, marked with its facts."""
        names = self.renamed([each["fact"] for each in result.facts or ()])
        facts = [
            Fact(context=each["context"], fact=name)
            for each, name in zip(result.facts or (), names, strict=True)
        ]
        group: dict[str, frozenset[str]] = {}
        links = [[*c["alternatives"], *_NAME.findall(c["context"])] for c in result.choices or ()]
        for linked in links + [_NAME.findall(each["context"]) for each in facts]:
            joined = frozenset[str]().union(
                *(group.get(name, {name}) for name in linked if name not in ("1", "and", "or", "not"))
            )
            group.update(dict.fromkeys(joined, joined))
        members: dict[str, tuple[list[Fact], list[Choice]]] = defaultdict(lambda: ([], []))
        for choice in result.choices or ():
            members[min(group[choice["alternatives"][0]])][1].append(choice)
        for fact in facts:
            members[min(group.get(_NAME.findall(fact["context"])[-1], "1"))][0].append(fact)
        return {
            frozenset([*reading, *(f"not {each['fact']}" for each in own if each["fact"] not in reading)])
            for own, choices in members.values()
            for reading in self.unpacked(own, choices)
        }

    def renamed(self, facts: list[str]) -> list[str]:
        """New nodes are numbered by what is said of them, which does not depend on their old numbers."""
        facts = [
            f"{lex[1]}new)" if (lex := _LEX_ID.fullmatch(f)) and lex[2] not in self.old_ids else f
            for f in facts
        ]
        about: dict[str, list[str]] = defaultdict(list)
        for fact in facts:
            for node in set(_NODE.findall(fact)) - self.old_nodes:
                about[node].append(fact)
        ranks = _refined(dict.fromkeys(about, 0), about)
        while len(set(ranks.values())) < len(ranks):
            # Nodes that nothing tells apart are alike, so any one of them may go first.
            ordered = sorted(ranks, key=ranks.__getitem__)
            first = next(a for a, b in zip(ordered, ordered[1:], strict=False) if ranks[a] == ranks[b])
            ranks = _refined({node: 2 * rank + (node != first) for node, rank in ranks.items()}, about)
        return [
            _NODE.sub(lambda n: f"var(new{ranks[n[0]] + 1})" if n[0] in ranks else n[0], f) for f in facts
        ]


def _refined(ranks: dict[str, int], about: dict[str, list[str]]) -> dict[str, int]:
    """Split nodes of equal rank by their facts and their neighbours' ranks, until nothing more splits."""

    def profile(node: str) -> tuple[int, tuple[str, ...]]:
        def name(found: re.Match[str]) -> str:
            return "<self>" if found[0] == node else f"<{ranks[found[0]]}>" if found[0] in ranks else found[0]

        return ranks[node], tuple(sorted(_NODE.sub(name, fact) for fact in about[node]))

    while True:
        profiles = {node: profile(node) for node in ranks}
        order = {each: rank for rank, each in enumerate(sorted(set(profiles.values())))}
        stable = len(order) == len(set(ranks.values()))
        ranks = {node: order[each] for node, each in profiles.items()}
        if stable:
            return ranks
