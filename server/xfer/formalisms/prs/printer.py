"""Prints expanded rules, as a file that loads again and behaves the same."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable

from xfer.formalisms.prs import goals
from xfer.formalisms.prs.program import Instance, Program
from xfer.formalisms.prs.syntax import (
    ANONYMOUS,
    Absent,
    Attachment,
    Condition,
    Conditions,
    Either,
    Ordered,
    Pattern,
    Rule,
    leaves,
    map_rule,
    occurrences,
    written_name,
)
from xfer.terms import Term, Var, functor, substitute, variables
from xfer.terms.notation import escape, show

Namer = Callable[[Var], str]


def show_program(program: Program) -> str:
    lines = ['" PRS (1.0) "', ""]
    if program.name:
        lines.append(f"ruleset = {escape(program.name)}.")
    lines += [f":- set_transfer_option({name}, {show(value)})." for name, value in program.options.items()]
    lines += [f":- index_on({escape(name)}, {arity}, {n})." for name, arity, n in sorted(program.indexes)]
    lines += [
        f":- instantiation_pattern({show((key[0], *modes))})." for key, modes in program.instantiation.items()
    ]
    lines += [each.statement() for each in program.code] + [each.statement() for each in program.databases]
    before = _declarations(program)
    for number, instance in enumerate(program.rules, 1):
        lines += [*before.pop(number, ()), "", f'"Rule {number}"', show_rule(instantiated(instance))]
    lines += [line for rest in before.values() for line in rest]
    return "\n".join(lines) + "\n"


def instantiated(instance: Instance) -> Rule:
    values: dict[Var, Term] = dict(zip(instance.shape.parameters, instance.row, strict=True))
    return map_rule(instance.shape.rule, lambda term: substitute(term, lambda v: values.get(v, v)))


def show_rule(rule: Rule) -> str:
    name = _namer(occurrences((*rule.conditions, *rule.right)))
    text = f"{_side(rule.left, name)} {rule.arrow} {_side(rule.right, name)}"
    return f"{text}." if rule.iterator is None else f"{_side(rule.iterator, name)} ** [ {text} ]."


def show_condition(condition: Condition) -> str:
    """With its variables as they were written."""
    return _condition(condition, written_name)


def _declarations(program: Program) -> dict[int, list[str]]:
    """The tables and marks to write before each rule.

    A table is written after the last rule that uses its predicate for ordinary facts.
    """
    before: dict[int, list[str]] = defaultdict(list)
    last_as_fact = {
        functor(leaf.term): number
        for number, instance in enumerate(program.rules if program.entries else (), 1)
        for leaf in leaves((*instance.shape.rule.conditions, *instance.shape.rule.right))
        if isinstance(leaf, Pattern) and leaf.mode in ("plain", "keep", "everywhere")
    }
    for entry in program.entries:
        key = functor(entry)
        assert key is not None
        sign = "|-" if program.tables[key] == "static" else "/-"
        before[last_as_fact.get(key, 0) + 1].append(f"{sign} {_fact(entry, _namer(variables(entry)))}.")
    for mark, ranges in program.marks.items():
        for first, last in ranges:
            before[first].append(f"{escape(mark)}.")
            if last > first:
                before[last].append(f"+{escape(mark)}.")
    return before


def _namer(every: list[Var]) -> Namer:
    names: dict[Var, str] = {}
    taken: set[str] = set()
    for variable, count in Counter(every).items():
        name = written_name(variable)
        if variable.name.startswith(ANONYMOUS):
            name = "%%" if count == 1 else "%%any"
        while name in taken and name != "%%":
            name += f"_{len(taken)}"
        names[variable] = name
        taken.add(name)
    return names.__getitem__


def _side(conditions: Conditions, name: Namer) -> str:
    return ", ".join(_condition(condition, name) for condition in conditions) or "0"


def _condition(condition: Condition, name: Namer) -> str:
    match condition:
        case Pattern(term, _, mode):
            return {"keep": "+", "everywhere": "<1>", "dynamic everywhere": "<1>"}.get(mode, "") + _fact(
                term, name
            )
        case Attachment(goal):
            return "{" + goals.show(goal, name) + "}"
        case Absent((Pattern() as only,)):
            return "-" + _condition(only, name)
        case Absent(inner):
            return f"-({_side(inner, name)})"
        case Ordered(inner):
            return f"![ {_side(inner, name)} ]!"
        case Either(branches):
            return "(" + " | ".join(_side(branch, name) for branch in branches) + ")"


def _fact(term: Term, name: Namer) -> str:
    """A first character that would be read as a sign is escaped."""
    text = show(term, name)
    return "`" + text if text[0] in "+-@*<!/0" else text
