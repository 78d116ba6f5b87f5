"""Expressions that name rules: by number, by mark and by stage, as in `verbs ++ t2x:7`."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence

from xfer import formalisms
from xfer.errors import InputError
from xfer.jobs import Ruleset

_TOKEN = re.compile(
    r"\s*(\+\+|--|/\\|r\(\s*\d{1,9}\s*,\s*\d{1,9}\s*\)|'[^']*'|\w+(?:[-.]\w+){0,20}:|\w+(?:-\w+)*|\S)"
)
_DEEPEST = 50


def selected(expression: str, position: int, chain: Sequence[Ruleset]) -> int:
    """The rules of `chain[position]` that an expression names, as bits: rule N is bit N.

    A set that only another rule set of the chain defines is empty in this one.
    """
    ruleset = chain[position]
    everything = _span(1, ruleset.highest)
    tokens = ["", *reversed(_TOKEN.findall(expression))]

    def fail(what: str, token: str) -> InputError:
        found = repr(token) if token else "the end"
        return InputError(f"in the set of rules {expression[:80]!r}: expected {what}, but found {found}")

    def union(depth: int, scope: Sequence[Ruleset]) -> int:
        rules = operand(depth, scope)
        while tokens[-1] in ("++", "--", "/\\"):
            operator, other = tokens.pop(), operand(depth, scope)
            rules = rules | other if operator == "++" else rules & (~other if operator == "--" else other)
        return rules

    def operand(depth: int, scope: Sequence[Ruleset]) -> int:
        token = tokens.pop() if tokens[-1] else ""
        if token.endswith(":") and token != ":" and depth < _DEEPEST:
            named = positions(token[:-1], chain)
            rules = operand(depth + 1, [chain[each] for each in named])
            return rules if position in named else 0
        if token in ("(", "[") and depth < _DEEPEST:
            rules = 0 if tokens[-1] == "]" else union(depth + 1, scope)
            while token == "[" and tokens[-1] == ",":
                tokens.pop()
                rules |= union(depth + 1, scope)
            closer = ")" if token == "(" else "]"
            if tokens[-1] != closer:
                raise fail(repr(closer), tokens[-1])
            tokens.pop()
            return rules
        if token.startswith("r("):
            first, last = map(int, re.findall(r"\d+", token))
            return _span(max(first, 1), min(last or ruleset.highest, ruleset.highest))
        if token.isascii() and token.isdigit() and len(token) < 10:
            check_number(int(token), scope)
            return everything & 1 << int(token)
        if token in ("yes", "active", "no"):
            return 0 if token == "no" else everything
        names = sorted({name for each in scope for name in each.marks})
        if token.strip("'") not in names:
            raise fail(f"a rule number, r(From,To), yes, no or a mark ({', '.join(names) or 'none'})", token)
        spans = ruleset.marks.get(token.strip("'"), ())
        return everything & sum(_span(first, last) for first, last in _apart(spans))

    rules = union(0, chain)
    if tokens[-1]:
        raise fail("++, -- or /\\", tokens[-1])
    return rules


def positions(stage: str, chain: Sequence[Ruleset]) -> list[int]:
    """The rule sets that a stage's name means: by name, by place from 1, or by their file's extension."""
    for names_of in (_own_name, _place, _file_names, _declared_names):
        if found := [place for place, each in enumerate(chain) if stage in names_of(place, each)]:
            return found
    stages = ", ".join(f"{place} ({each.name})" for place, each in enumerate(chain, 1))
    raise InputError(f"there is no stage {stage[:80]!r}; the stages are {stages}")


def check_number(number: int, chain: Sequence[Ruleset]) -> None:
    most = max(ruleset.highest for ruleset in chain)
    if not 1 <= number <= most:
        raise InputError(f"there is no rule {number}: the rules are numbered from 1 to {most}")


def _own_name(_: int, ruleset: Ruleset) -> Sequence[str]:
    return [ruleset.name]


def _place(place: int, _: Ruleset) -> Sequence[str]:
    return [str(place + 1)]


def _file_names(_: int, ruleset: Ruleset) -> Sequence[str]:
    file = os.path.basename(ruleset.entry)
    return [file, *(name.rpartition(".")[2] for name in (file, ruleset.name) if "." in name)]


def _declared_names(_: int, ruleset: Ruleset) -> Sequence[str]:
    return formalisms.get(ruleset.formalism).stage_names(ruleset)


def _span(first: int, last: int) -> int:
    return (1 << last + 1) - (1 << first) if first <= last else 0


def _apart(spans: Sequence[Sequence[int]]) -> list[tuple[int, int]]:
    """Ordered spans without their overlaps: two marks may stand before one rule."""
    result, done = [], 0
    for first, last in spans:
        result.append((max(first, done + 1), last))
        done = max(done, last)
    return result
