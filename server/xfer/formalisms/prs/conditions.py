"""A rule as data, which `prolog/prs/why/nearest.pl` searches for the nearest match."""

from __future__ import annotations

from dataclasses import dataclass, field

from xfer.formalisms.clauses import clause
from xfer.formalisms.prs import printer
from xfer.formalisms.prs.plan import Choose, Find, Guard, Refute, Run, Step
from xfer.formalisms.prs.syntax import Conditions, Either, Ordered, Pattern, Rule
from xfer.terms import List, Term, Var, functor, rebuild


@dataclass
class Compiled:
    """What the matcher made of a left side. The keys are the `id`s of its conditions."""

    steps: list[Step] = field(default_factory=list)
    facts: dict[int, tuple[Term, list[Term]]] = field(default_factory=dict)
    """The term that a pattern matches, and the `qp` goals that take it apart."""
    calls: dict[int, list[Term]] = field(default_factory=dict)
    """The goals that run an attachment."""


def explaining(number: str, row: Term, rule: Rule, compiled: Compiled, bindings: Term) -> str:
    """The clauses `conditions` and `adds` of a shape."""
    places: dict[int, str] = {}
    texts: list[Term] = []

    def number_all(conditions: Conditions, within: str) -> None:
        for condition in conditions:
            if isinstance(condition, Ordered):
                number_all(condition.conditions, within)
                continue
            if within == "0" or not isinstance(condition, Either):
                texts.append(("-", printer.show_condition(condition), within))
                places[id(condition)] = str(len(texts))
            for branch in condition.branches if isinstance(condition, Either) else ():
                number_all(branch, places.get(id(condition), within))

    def steps(planned: list[Step]) -> Term:
        return List(tuple(map(step, planned)))

    def step(planned: Step) -> Term:
        match planned:
            case Find(pattern):
                fact, ties = compiled.facts[id(pattern)]
                mode = "row" if pattern.mode in ("static", "dynamic") else "fact"
                return ("find", places.get(id(pattern), "0"), mode, fact, List(tuple(ties)))
            case Choose(selector, branches):
                return ("either", selector, List(tuple(map(steps, branches))))
            case Run(attachment, guard):
                goals = List(tuple(compiled.calls[id(attachment)]))
                return _guarded(guard, ("attachment", places.get(id(attachment), "0"), goals))
            case Refute(inner, _, guard, absent):
                return _guarded(guard, ("absent", places.get(id(absent), "0"), steps(inner)))

    number_all(rule.conditions, "0")
    added = List(tuple(_form(each.term) for each in rule.right if isinstance(each, Pattern)))
    left = ("conditions", number, row, steps(compiled.steps), List(tuple(texts)), bindings)
    return clause(left) + clause(("adds", number, row, added))


def _guarded(guard: Guard, step: Term) -> Term:
    return step if guard is None else ("guarded", guard[0], str(guard[1]), step)


def _form(term: Term) -> Term:
    """A term that fits whatever this one becomes when its rule applies."""
    if functor(term) in (("qp", 2), ("$splice", 1)):
        return Var(f"Computed {id(term)}")
    return term if isinstance(term, str | Var) else rebuild(term, _form)
