"""What a chain of loaded rule sets can see. `visibility.py` worked it out for each of them."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from xfer.formats.visible import Excerpt, Need, Predicate, Values, View
from xfer.formats.words import WordFormat
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.terms import Term
from xfer.terms.prolog import from_prolog

_ARITIES = range(9)
"""What the arity -1 stands for. No fact of a word format has more arguments."""


class Sight(NamedTuple):
    skim: Callable[[str], Excerpt | None]
    remembers: bool
    """Whether one sentence may leave state or history for the next."""


def _sight(prolog: Prolog, keys: tuple[str, ...], format: WordFormat, limits: Limits, always: bool) -> Sight:
    """`always` is for a job whose state or history could make a rule fire on any sentence."""
    summaries = [json.loads(prolog.call(f"prs_excerpts:visible({key})").output or "") for key in keys]
    triggers = [needs for summary in summaries for each in summary["triggers"] for needs in _triggers(each)]
    patterns: dict[Predicate, tuple[Values, ...]] = {}
    for summary in summaries:
        for name, arity, listed in summary["patterns"] or ():
            for own in [(None,) * n for n in _ARITIES] if arity < 0 else [tuple(map(_values, listed))]:
                before = patterns.get((name, len(own)))
                patterns[name, len(own)] = own if before is None else tuple(map(_either, before, own))
    sees_all = any(summary["patterns"] is None for summary in summaries)
    view = View(None if sees_all else patterns, [()] if always else triggers)
    return Sight(format.skimmer(view, limits), any(summary["remembers"] for summary in summaries))


sight: Callable[..., Sight] = lru_cache(32)(_sight)


def _triggers(needs: list[tuple[str, int, int, list[list[str]]]]) -> list[list[Need]]:
    """A need of any arity is spelt out if it stands alone, and else left out."""
    known = [Need((name, arity), at, _terms(values)) for name, arity, at, values in needs if arity >= 0]
    if known or not needs:
        return [known]
    return [[Need((needs[0][0], arity), 0, frozenset())] for arity in _ARITIES]


def _terms(listed: list[list[str]]) -> frozenset[Term]:
    atoms, others = listed
    return frozenset([*atoms, *map(from_prolog, others)])


def _values(listed: list[list[str]] | None) -> Values:
    return None if listed is None else _terms(listed)


def _either(one: Values, other: Values) -> Values:
    return None if one is None or other is None else one | other
