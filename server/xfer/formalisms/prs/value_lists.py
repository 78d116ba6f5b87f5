"""Patterns that spell out a feature's whole list of values, as in feat(%W, PronType, Int`,Rel).

A treebank gives one fact for each value. Such a pattern also matches a word that has exactly those values.
"""

from __future__ import annotations

from dataclasses import replace

from xfer.formalisms.prs.syntax import (
    Absent,
    Attachment,
    Condition,
    Conditions,
    Either,
    Pattern,
    Rule,
    leaves,
)
from xfer.formats.words import feature_values
from xfer.terms import List, Term, Var, functor


def widened(rule: Rule) -> Rule:
    if not any(map(_listed, leaves(rule.conditions))):
        return rule
    return replace(rule, left=_widened(rule.left), iterator=rule.iterator and _widened(rule.iterator))


def is_at_stake(rule: Rule, arguments: tuple[Term, ...]) -> bool:
    """Whether a template's rule might have such a pattern, once these arguments are put in."""
    return any("," in each for each in map(str, arguments)) and any(
        isinstance(leaf, Pattern) and functor(leaf.term) == ("feat", 3) for leaf in leaves(rule.conditions)
    )


def _listed(condition: Condition) -> tuple[Term, Term, list[str]] | None:
    match condition:
        case Pattern(("feat", word, name, str(value)), _, "plain" | "keep") if len(feature_values(value)) > 1:
            return word, name, feature_values(value)
    return None


def _widened(conditions: Conditions) -> Conditions:
    return tuple(map(_wider, conditions))


def _wider(condition: Condition) -> Condition:
    place = condition.place
    if isinstance(condition, Either):
        return Either(tuple(map(_widened, condition.branches)), place)
    if not isinstance(condition, Pattern | Attachment):
        return replace(condition, conditions=_widened(condition.conditions))
    if not (isinstance(condition, Pattern) and (listed := _listed(condition))):
        return condition
    word, name, values = listed
    other = Var(f"%OtherValue {place.offset}", place)
    is_unlisted = Attachment(("\\+", ("memberchk", other, List(tuple(values)))), place)
    no_other = Absent((Pattern(("feat", word, name, other), place, "keep"), is_unlisted), place)
    each = (replace(condition, term=("feat", word, name, value)) for value in values)
    return Either(((condition,), (*each, no_other)), place)
