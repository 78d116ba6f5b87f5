"""Left sides as forms, which have slots for their atoms, and which of them lie inside which others.

A lexicon has many rules but few forms. Forms are compared once, which leaves a look-up for each rule.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from operator import itemgetter
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from xfer.formalisms.prs import options
from xfer.formalisms.prs.expansion import Parameter
from xfer.formalisms.prs.syntax import (
    Absent,
    Condition,
    Conditions,
    Either,
    Ordered,
    Pattern,
    Rule,
    occurrences,
)
from xfer.terms import Term, Var, arguments, functor, subterms, variables

if TYPE_CHECKING:
    from xfer.formalisms.prs.program import Program, Shape

from xfer.formalisms.prs.starvation.changes import given_back, predicate

_MOST_WAYS = 16
_MOST_CONDITIONS = 40
_STEPS_PER_FORM = 200
"""Comparing forms is a search, which may take this many steps for each, on average."""

_Atoms: TypeAlias = tuple[str, ...]
_Part: TypeAlias = tuple[str, Any]
"""A kind of condition, and its term. There a slot is a number, a variable a negative one, and `%%` under a
negation None."""


class _Embedding(NamedTuple):
    """How an earlier form lies inside a later one."""

    earlier: _Form
    atoms: Callable[[_Atoms], Any]
    """Picks the earlier form's atoms from the later one's."""
    images: tuple[int, ...]
    """For each of its conditions, that of the later form."""


@dataclass(eq=False)
class _Form:
    parts: tuple[_Part, ...]
    slots: int
    starves: bool = False
    rules: int = 0
    inside: list[_Embedding] = field(default_factory=list)
    latest: dict[Any, tuple[int, Way]] = field(default_factory=dict)
    """By their atoms, the last rules so far that may starve others."""


class Way(NamedTuple):
    """One choice among the alternatives of a left side."""

    form: _Form
    patterns: tuple[Pattern, ...]
    """One for each part of the form."""
    constants: _Atoms
    atoms: Callable[[_Atoms], _Atoms]
    """Picks the form's atoms from a template call's, followed by the constants."""
    lost: tuple[int, ...]
    """The parts whose facts are consumed for good. There are none if this way starves no rule."""


def ways_of(program: Program) -> dict[Shape, list[Way]]:
    """The ways to match each shape, with their forms compared."""
    is_fixed = options.checked("fixed_query_order", program.options.get("fixed_query_order", "0")) == "1"
    # Whether a negation runs after the patterns, when all their variables have values.
    is_plain = not is_fixed and not any(map(variables, program.entries))
    forms: dict[tuple[_Part, ...], _Form] = {}
    ways = {}
    for shape, count in Counter(map(itemgetter(0), program.rules)).items():
        ways[shape] = [_way(shape, each, forms, is_plain) for each in _ways(shape.rule.conditions)]
        for way in ways[shape]:
            way.form.rules += count
            way.form.starves |= bool(way.lost)
    _compare(list(forms.values()))
    return ways


def _way(
    shape: Shape, conditions: list[Condition], forms: dict[tuple[_Part, ...], _Form], is_plain: bool
) -> Way:
    rule = shape.rule
    slots: list[int] = []
    constants: list[str] = []
    numbers: dict[Var, int] = {}
    parameters = {parameter: place for place, parameter in enumerate(shape.parameters)}

    def abstract(term: Term, is_negated: bool) -> Any:
        if isinstance(term, str):
            slots.append(len(parameters) + len(constants))
            constants.append(term)
        elif not isinstance(term, Var):
            name = term[0] if isinstance(term, tuple) else term.tail is None
            return (name, *[abstract(part, is_negated) for part in arguments(term)])
        elif term in parameters:
            slots.append(parameters[term])
        else:
            return numbers.get(term) if is_negated else numbers.setdefault(term, -1 - len(numbers))
        return len(slots) - 1

    def part(pattern: Pattern, sign: str) -> _Part:
        term = (pattern.term,) if isinstance(pattern.term, str) else pattern.term
        return sign + ("entry" if pattern.mode == "static" else "fact"), abstract(term, bool(sign))

    patterns = [each for each in conditions if isinstance(each, Pattern) and _is_simple(each)]
    parts = [part(each, "") for each in patterns]
    positive = len(parts)
    for condition in conditions:
        match condition:
            case Absent((Pattern() as pattern,)) if _is_simple(pattern):
                everywhere = occurrences(rule.conditions)
                own = (
                    each for each in occurrences([pattern]) if each not in numbers and each not in parameters
                )
                if all(everywhere.count(each) == 1 for each in own):
                    patterns.append(pattern)
                    parts.append(part(pattern, "no "))
    form = forms.get(key := tuple(parts)) or forms.setdefault(key, _Form(key, len(slots)))
    is_whole = len(parts) == len(conditions) and (
        len(parts) == positive or (is_plain and not _has_ordered(rule.left))
    )
    lost = _lost(rule, patterns[:positive]) if is_whole else ()
    return Way(form, tuple(patterns), tuple(constants), _picker(slots), lost)


def _ways(conditions: Conditions) -> list[list[Condition]]:
    """A left side without its alternatives. Those that would make too many ways stay as they are."""
    if len(conditions) > _MOST_CONDITIONS:
        return []
    ways: list[list[Condition]] = [[]]
    for condition in conditions:
        own = [[condition]]
        if isinstance(condition, Ordered | Either):
            branches = condition.branches if isinstance(condition, Either) else (condition.conditions,)
            inner = [_ways(branch) for branch in branches]
            if all(inner) and len(ways) * sum(map(len, inner)) <= _MOST_WAYS:
                own = [way for each in inner for way in each]
        ways = [way + more for way in ways for more in own]
    return ways if all(len(way) <= _MOST_CONDITIONS for way in ways) else []


def _has_ordered(conditions: Conditions) -> bool:
    return any(
        isinstance(each, Ordered) or (isinstance(each, Either) and any(map(_has_ordered, each.branches)))
        for each in conditions
    )


def _is_simple(pattern: Pattern) -> bool:
    return pattern.mode in ("plain", "keep", "static") and predicate(pattern.term) is not None


def _lost(rule: Rule, patterns: Sequence[Pattern]) -> tuple[int, ...]:
    """The patterns that are consumed and not given back, if each match is sure to lose one such fact."""
    if "?" in rule.arrow or rule.iterator is not None:
        return ()
    inner = (part for each in patterns for part in arguments(each.term) if not isinstance(part, str | Var))
    if any(functor(each) == ("qp", 2) for part in inner for each in subterms(part)):
        return ()
    back = given_back(rule)
    lost = [place for place, each in enumerate(patterns) if each.mode == "plain" and each.term not in back]
    shared = [each for each in patterns if each.mode == "plain" and each.term in back]
    if shared and rule.arrow[0] != "+":
        # A match may lose to a rival that shares only a fact that is given back, and then it stays whole.
        if not all(isinstance(each, Pattern | Absent) for each in rule.left):
            return ()
        for pattern in shared:
            fixed = {*occurrences([pattern]), *(v for v in occurrences(patterns) if type(v) is Parameter)}
            if sum(functor(each.term) == functor(pattern.term) for each in patterns) > 1:
                return ()
            if not any(set(occurrences([patterns[place]])) <= fixed for place in lost):
                return ()
    return tuple(lost)


def _picker(places: Sequence[int]) -> Callable[[_Atoms], _Atoms]:
    if len(places) > 1:
        return itemgetter(*places)
    return itemgetter(slice(places[0], places[0] + 1) if places else slice(0))


def _compare(forms: Sequence[_Form]) -> None:
    """Fill in each form's `inside`. A form is tried only on those that have its rarest predicate."""
    names = {form: {(kind, term[0], len(term)) for kind, term in form.parts} for form in forms}
    counts = Counter(name for own in names.values() for name in own)
    filed = defaultdict(list)
    for form in forms:
        if form.starves:
            filed[min(names[form], key=lambda name: (counts[name], name))].append(form)
    steps = iter(range(_STEPS_PER_FORM * (len(forms) + 1000), 0, -1))
    for later in forms:
        for earlier in (form for name in sorted(names[later]) for form in filed.get(name, ())):
            if not next(steps, 0):
                return
            if names[earlier] <= names[later] and (earlier is not later or later.rules > 1):
                for values, images in islice(_embeddings(earlier.parts, later.parts, {}, steps), _MOST_WAYS):
                    picker = _picker([values[slot] for slot in range(earlier.slots)])
                    later.inside.append(_Embedding(earlier, picker, images))


def _embeddings(
    parts: Sequence[_Part], within: Sequence[_Part], values: dict[int, Any], steps: Iterator[int]
) -> Iterator[tuple[dict[int, Any], tuple[int, ...]]]:
    if not parts:
        yield values, ()
        return
    kind, term = parts[0]
    for place, (its_kind, other) in enumerate(within):
        if (
            kind == its_kind
            and term[0] == other[0]
            and next(steps, 0)
            and _fits(term, other, own := dict(values))
        ):
            for found, images in _embeddings(parts[1:], within, own, steps):
                yield found, (place, *images)


def _fits(term: Any, other: Any, values: dict[int, Any]) -> bool:
    """A variable fits anything, and a slot only a slot."""
    if term is None or other is None:
        return term is other
    if isinstance(term, int):
        return (term < 0 or (isinstance(other, int) and other >= 0)) and values.setdefault(
            term, other
        ) == other
    return (
        isinstance(other, tuple)
        and (term[0], len(term)) == (other[0], len(other))
        and all(_fits(*pair, values) for pair in zip(term[1:], other[1:], strict=True))
    )
