"""Puts rules in rising priority, and merges minis into them."""

from __future__ import annotations

from bisect import insort_right
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from xfer.formalisms.logos.grammar.model import RES, Rule

_TAGSET = -2
Key = tuple[tuple[int, ...], tuple[tuple[int, ...], ...]]


def specificity(stage: str, rule: Rule) -> Key:
    """A sort key: the pattern and the level, and then the tagsets. Semtab rules are all equal."""
    if stage == "semtab":
        return (), ()
    fields: list[int] = []
    tagsets: tuple[tuple[int, ...], ...] = ()
    for element in rule.elements:
        kind = element.type
        if isinstance(kind, tuple) and len(kind) == 1 and stage == "res22":
            kind = kind[0]
        elif isinstance(kind, tuple):
            tagsets += (kind,)
            kind = _TAGSET
        fields += map(_rank, (element.word_class, kind, element.form))
    if stage == "res22":
        return (*fields[:2], rule.level, *fields[2:15]), tagsets[:2]
    if stage in RES:
        return (fields[0], rule.level, *fields[3:4], *fields[1:3], *fields[4:]), tagsets[:2]
    return (*fields[:3], rule.level, *fields[3:]), tagsets


def in_order(stage: str, rules: Iterable[Rule]) -> list[Rule]:
    """Of two rules that are equally specific, the later stays later, and so is tried first."""
    return sorted(rules, key=partial(specificity, stage))


def numbered(rules: Iterable[Rule], last: int = 0) -> list[Rule]:
    return [replace(rule, position=position) for position, rule in enumerate(rules, last + 1)]


def merged(stage: str, rules: Sequence[Rule], mini: Sequence[Rule], deletions: Iterable[Rule]) -> list[Rule]:
    """A mini's rule replaces those of its pattern, and outranks those that differ only in their tagsets."""
    gone = {rule.elements for rule in (*mini, *deletions)}
    result = [rule for rule in rules if rule.elements not in gone]
    for rule in mini:
        insort_right(result, rule, key=lambda other: specificity(stage, other)[0])
    return result


def _rank(value: int) -> int:
    """-1 is the least specific, then -2 and so on, and then the positive values, rising."""
    return value if value >= 0 else -(1 << 16) - value
