"""The compiler's part of `lower_case_attributes`. `prolog/prs/attribute_names.pl` has the rest."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from xfer.formalisms.prs import options
from xfer.formalisms.prs.syntax import Absent, Conditions, Either, Ordered, Pattern, leaves
from xfer.terms import functor
from xfer.terms.prolog import quote

if TYPE_CHECKING:
    from xfer.formalisms.prs.program import Program

_OPTION = "lower_case_attributes"


def unify(program: Program) -> None:
    """Where rules write both `tns_asp` and `TNS-ASP`, as mixed notations do, spell both as `tns_asp`."""
    if options.checked(_OPTION, program.options.get(_OPTION, "0")) == "0":
        return
    names = _written(program)
    both = {name for name in names if _lower(name) != name and _lower(name) in names}
    if not both:
        return
    shapes = {}
    for shape in {rule.shape for rule in program.rules}:
        rule = shape.rule
        iterator = rule.iterator and _lowered(rule.iterator, both)
        left, right = _lowered(rule.left, both), _lowered(rule.right, both)
        shapes[shape] = replace(shape, rule=replace(rule, left=left, right=right, iterator=iterator))
    program.rules = [rule._replace(shape=shapes[rule.shape]) for rule in program.rules]


def clauses(program: Program) -> str:
    """The names that the rules spell as the input does, and so must see unchanged."""
    names = sorted(name for name in _written(program) if _lower(name) != name)
    return ":- dynamic spelt/1.\n" + "".join(f"spelt({quote(name)}).\n" for name in names)


def _lower(name: str) -> str:
    return name.lower().replace("-", "_")


def _attribute(pattern: Pattern) -> str | None:
    key = functor(pattern.term)
    return key[0] if key and key[1] == 2 and pattern.mode in ("plain", "keep", "everywhere") else None


def _written(program: Program) -> set[str]:
    rules = [shape.rule for shape in {rule.shape for rule in program.rules}]
    found = (leaf for rule in rules for leaf in leaves((*rule.conditions, *rule.right)))
    return {name for leaf in found if isinstance(leaf, Pattern) and (name := _attribute(leaf))}


def _lowered(conditions: Conditions, names: set[str]) -> Conditions:
    result = []
    for each in conditions:
        if isinstance(each, Pattern):
            if isinstance(each.term, tuple) and _attribute(each) in names:
                each = replace(each, term=(_lower(each.term[0]), *each.term[1:]))
        elif isinstance(each, Either):
            each = replace(each, branches=tuple(_lowered(branch, names) for branch in each.branches))
        elif isinstance(each, Absent | Ordered):
            each = replace(each, conditions=_lowered(each.conditions, names))
        result.append(each)
    return tuple(result)
