"""Which rules a request leaves active: expressions over rule numbers and the named sets of a rule file."""

from __future__ import annotations

import re
from collections.abc import Sequence

from xfer.errors import InputError
from xfer.jobs import Ruleset

_TOKEN = re.compile(r"\s*(\+\+|--|/\\|r\(\s*\d{1,9}\s*,\s*\d{1,9}\s*\)|'[^']*'|\w+(?:-\w+)*|\S)")
_DEEPEST = 50


def selected(expression: str, ruleset: Ruleset, chain: Sequence[Ruleset]) -> int:
    """The rules that an expression names, as bits: rule N is bit N.

    A set that only another rule set of the chain defines is empty in this one.
    """
    everything = _span(1, highest(ruleset))
    tokens = ["", *reversed(_TOKEN.findall(expression))]

    def fail(what: str, token: str) -> InputError:
        found = repr(token) if token else "the end"
        return InputError(f"in the set of rules {expression[:80]!r}: expected {what}, but found {found}")

    def union(depth: int) -> int:
        rules = operand(depth)
        while tokens[-1] in ("++", "--", "/\\"):
            operator, other = tokens.pop(), operand(depth)
            rules = rules | other if operator == "++" else rules & (~other if operator == "--" else other)
        return rules

    def operand(depth: int) -> int:
        token = tokens.pop() if tokens[-1] else ""
        if token in ("(", "[") and depth < _DEEPEST:
            rules = 0 if tokens[-1] == "]" else union(depth + 1)
            while token == "[" and tokens[-1] == ",":
                tokens.pop()
                rules |= union(depth + 1)
            closer = ")" if token == "(" else "]"
            if tokens[-1] != closer:
                raise fail(repr(closer), tokens[-1])
            tokens.pop()
            return rules
        if token.startswith("r("):
            first, last = map(int, re.findall(r"\d+", token))
            return _span(max(first, 1), min(last or highest(ruleset), highest(ruleset)))
        if token.isascii() and token.isdigit() and len(token) < 10:
            check_number(int(token), chain)
            return everything & 1 << int(token)
        if token in ("yes", "active", "no"):
            return 0 if token == "no" else everything
        names = sorted({name for each in chain for name in each.details.get("marks", ())})
        if token.strip("'") not in names:
            raise fail(f"a rule number, r(From,To), yes, no or a mark ({', '.join(names) or 'none'})", token)
        spans = ruleset.details.get("marks", {}).get(token.strip("'"), ())
        return everything & sum(_span(first, last) for first, last in _apart(spans))

    rules = union(0)
    if tokens[-1]:
        raise fail("++, -- or /\\", tokens[-1])
    return rules


def inactive(active: str | None, disabled: Sequence[int], ruleset: Ruleset, chain: Sequence[Ruleset]) -> str:
    """The rules not to run, as a Prolog list of From-To ranges."""
    if active is None and not disabled:
        return "[]"
    rules = _span(1, highest(ruleset)) & ~selected("yes" if active is None else active, ruleset, chain)
    for number in set(disabled):
        check_number(number, chain)
        rules |= 1 << number
    runs = re.finditer("1+", f"{rules:b}"[::-1])
    return f"[{','.join(f'{run.start()}-{run.end() - 1}' for run in runs)}]"


def highest(ruleset: Ruleset) -> int:
    """The last rule's number. The numbers in the detail `gaps` have no rule."""
    return ruleset.rules + len(ruleset.details.get("gaps", ()))


def check_number(number: int, chain: Sequence[Ruleset]) -> None:
    most = max(highest(ruleset) for ruleset in chain)
    if not 1 <= number <= most:
        raise InputError(f"there is no rule {number}: the rules are numbered from 1 to {most}")


def _span(first: int, last: int) -> int:
    return (1 << last + 1) - (1 << first) if first <= last else 0


def _apart(spans: Sequence[Sequence[int]]) -> list[tuple[int, int]]:
    """Ordered spans without their overlaps: two marks may stand before one rule."""
    result, done = [], 0
    for first, last in spans:
        result.append((max(first, done + 1), last))
        done = max(done, last)
    return result
