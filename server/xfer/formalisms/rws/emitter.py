"""Rules as the Prolog clauses that `prolog/rws/control.pl` describes."""

from __future__ import annotations

from pathlib import PurePath

from xfer.formalisms.base import Compiled
from xfer.formalisms.clauses import Goal, IfElse, clause
from xfer.formalisms.rws.parser import constraint_list
from xfer.formalisms.rws.syntax import Action, Program, Rule, Statement
from xfer.terms import List, Term, Var

_FRAME = Var("frame")
_TABLES = {"main": 1, "edge": 3, "filed": 3, "filed_any": 2, "subtype": 2, "rule": 6, "body": 3}
_IMPORTS = (
    ":- use_module(xfer('rws/operations')).\n:- use_module(xfer('rws/control'), "
    "[rewrite/6, constrain/2, release/2]).\n"
)


def emit(program: Program, entry: str) -> Compiled:
    tables: dict[str, list[str]] = {name: [] for name in _TABLES}
    edges: dict[tuple[str, str], str] = {}

    def fact(name: str, *arguments: Term) -> None:
        tables[name].append(clause((name, *arguments)))

    for number, rule in zip(map(str, range(1, len(program.rules) + 1)), program.rules.values(), strict=True):
        state = "0"
        for feature in rule.path:
            state = edges.setdefault((feature, state), str(len(edges) + 1))
        if rule.is_main:
            fact("main", number)
        elif rule.value is None:
            fact("filed_any", state, number)
        else:
            fact("filed", rule.value, state, number)
        on = ("any", List(rule.path)) if rule.value is None else ("symbol", List(rule.path), rule.value)
        fact("rule", number, rule.name, rule.file, str(rule.line), on, constraint_list(rule.constraints))
        tables["body"].append(_body(number, rule))
    for (feature, state), following in edges.items():
        fact("edge", feature, state, following)
    for name in program.parents:
        for above in sorted(program.supertypes(name)):
            fact("subtype", name, f":{above}")
            fact("subtype", f":{name}", f":{above}")
    parts = ("".join(rows) or f":- dynamic({name}/{_TABLES[name]}).\n" for name, rows in tables.items())
    clauses = "\n".join([_IMPORTS, *parts])
    return Compiled(PurePath(entry).stem, len(program.rules), clauses, tuple(program.diagnostics))


def _body(number: str, rule: Rule) -> str:
    given = ("slots", Var("input"), Var("root"))
    slots = (*given, *["unset"] * (rule.slots - 2))
    return clause(("body", number, given, _FRAME), [("open_frame", _FRAME, slots), *_goals(rule.body, False)])


def _goals(block: list[Statement], is_followed: bool) -> list[Goal]:
    """`is_followed` says that statements after the block must learn whether it ended the rule."""
    goals: list[Goal] = []
    may_have_ended = False
    for index, statement in enumerate(block, 1):
        own: list[Goal]
        if isinstance(statement, Action):
            own = [(statement.name, _FRAME, *statement.arguments)]
            if statement.is_final and is_followed:
                own.append(("end_rule", _FRAME))
        else:
            more = is_followed or index < len(block)
            test = ("holds", _FRAME, statement.test)
            own = [IfElse(test, _goals(statement.then, more), _goals(statement.otherwise, more))]
        goals += [IfElse(("has_ended", _FRAME), [], own)] if may_have_ended else own
        if isinstance(statement, Action) and statement.is_final:
            break
        may_have_ended = may_have_ended or _can_end(statement)
    return goals


def _can_end(statement: Statement) -> bool:
    if isinstance(statement, Action):
        return statement.is_final
    return any(map(_can_end, (*statement.then, *statement.otherwise)))
