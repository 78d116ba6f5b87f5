"""Compiles rules to the predicates that `prolog/sentrans/transfer.pl` lists."""

from __future__ import annotations

from functools import reduce
from itertools import groupby
from operator import and_

from xfer.formalisms.base import Compiled
from xfer.formalisms.sentrans.details import Details
from xfer.formalisms.sentrans.masks import Masks
from xfer.formalisms.sentrans.plans import plan
from xfer.formalisms.sentrans.sequences import Manner, Sequences
from xfer.formalisms.sentrans.syntax import Environment, Program, Rule, spelling, units

_HEADING = """\
:- style_check(-singleton), style_check(-no_effect), style_check(-discontiguous).
:- set_prolog_flag(optimise, true).
:- discontiguous group/1, attempt/6, probe/4, condition/7.
"""
_BATCH = 50
"""How many passes, or rules of a pass, go into one clause. A long clause compiles in quadratic time."""


def emit(program: Program, file: str) -> Compiled:
    masks = Masks(program)
    code = Sequences(program, masks)
    active = [rule for rule in program.rules if not rule.inactive]
    groups = [list(group) for _, group in groupby(active, lambda rule: rule.group)]
    clauses = [_rule(rule, program, code) for rule in active]
    clauses += [_pass(group, masks) for group in groups]
    needs = {rule.number: masks.sentence(rule) for rule in active}
    for start in range(0, len(groups) + 1, _BATCH):
        batch = groups[start : start + _BATCH]
        goals = [_turn(group, index, needs, masks) for index, group in enumerate(batch)]
        end = len(batch)
        more = f"passes_{start + _BATCH}(Mask{end}, Items{end}, Run, Items)"
        goals.append(more if end == _BATCH else f"Items = Items{end}")
        clauses.append(f"passes_{start}(Mask0, Items0, Run, Items) :-\n    " + ",\n    ".join(goals) + ".\n")
    clauses += [f"group({[rule.number for rule in group]}).\n" for group in groups]
    details: Details = {
        "file": file,
        "encoding": None if all(map(str.isascii, masks.table)) else program.encoding,
        "bits": masks.table,
        "roots": sorted(map(program.raw, code.roots)),
        "punctuation": {name: list(map(program.raw, marks)) for name, marks in program.marks.items()},
        "rules": [
            {
                "line": rule.line,
                "text": f"\\{rule.marker} {rule.text}",
                "inactive": rule.inactive,
                "units": list(map(spelling, units(rule.match))),
                "conditions": [" / ".join(map(str, each)) for each in rule.conditions],
            }
            for rule in program.rules
        ],
    }
    text = "\n".join([_HEADING, *clauses, "".join(code.clauses)])
    return Compiled("", len(program.rules), text, tuple(program.diagnostics), details)


def _rule(rule: Rule, program: Program, code: Sequences) -> str:
    number, way = rule.number, "reject" if rule.marker.startswith("rej") else "keep"
    goals = [
        f"( {code.match(rule.match)}(0, Items, left(Left), Right, Found) -> true )",
        "Found = h(_, Last, _, _)",
    ]
    clauses = [
        f"probe({number}, Items, Left, Right-Hits) :-\n"
        f"    {code.match(rule.match, probed=True)}(0, Items, left(Left), Right, Hits).\n",
        f"attempt({number}, Items, Left, Run, Left1, Right1) :-\n"
        f"    rule_{number}(Items, Left, Run, Left1, Right1).\n",
    ]
    for index, alternatives in enumerate(rule.conditions):
        for strict in sorted({False, rule.unanimous}):
            goal = "( " + "\n    ; ".join(_environment(rule, each, strict, code) for each in alternatives)
            goal += "\n    -> true )"
            role = "needed" if strict == rule.unanimous else "lenient"
            clauses.append(
                f"condition({number}, {index}, {role}, Items, Left, Last, Right) :-\n    {goal}.\n"
            )
        goals.append(goal)
    if rule.replacement is None:
        goals.append(f"sentrans_actions:disambiguate({number}, {way}, Found, Run)")
        goals.append("Left1 = same")
    else:
        goals += [
            "Run = run(Module, _, _, _)",
            *code.gap_narrowing(rule.match),
            f"Plan = {plan(rule, program, code)}",
        ]
        goals.append(f"sentrans_actions:rewrite({number}, {way}, Hits, Right, Plan, Run, Left1, Right1)")
    head = f"% Line {rule.line}\nrule_{number}(Items, Left, Run, Left1, Right1) :-\n    "
    return "".join([head, ",\n    ".join(goals), ".\n", *clauses])


def _environment(rule: Rule, environment: Environment, strict: bool, code: Sequences) -> str:
    """The goal that tests an environment.

    Negation swaps the quantifier: a negated environment holds for some readings when the plain one does not
    hold for all.
    """
    is_all = strict != environment.negated
    goals = []
    for side, leftward in ((environment.left, True), (environment.right, False)):
        if not side:
            continue
        if leftward:
            is_own = side[-1].kind == "p" or (rule.match[0].kind == "s" and side[-1].form != "mark")
            own = "Items = [First|_], " if is_own else ""
            items = "[First|Left]" if is_own else "Left"
        else:
            own = ""
            items = "[Last|Right]" if side[0].kind in "sc" or rule.match[-1].kind == "p" else "Right"
        nearest = units(side)[-1 if leftward else 0]
        if all(each.optional and each.kind in ("p" if leftward else "sc") for each in nearest):
            # Optional affixes on the matched word itself always fit, so they need no test.
            side = side[: -len(nearest)] if leftward else side[len(nearest) :]
            own, items = "", "Left" if leftward else "Right"
        if side:
            name = code.side(side, Manner("all" if is_all else "some", leftward))
            goals.append(f"{own}{name}(0, {items}, none, _, _)")
    both = ", ".join(goals) or "true"
    return f"\\+ ({both})" if environment.negated else both


def _pass(group: list[Rule], masks: Masks) -> str:
    """One walk over the sentence. Disambiguation changes items in place, so it builds no new list."""
    name = f"pass_{group[0].number}"
    clauses = [f"{name}([], Left, _, Left).\n"]
    head = f"{name}([Item|Right], Left, Run, Result) :-\n    Item = i(Mask, _, _, _, _, _),"
    for start in range(0, len(group), _BATCH):
        lines, closers = [head], ""
        for rule in group[start : start + _BATCH]:
            suffix = rule.number
            call = f"rule_{suffix}([Item|Right], Left, Run, Left{suffix}, Right{suffix})"
            attempt = f"{masks.gate(rule)},\n        {call}"
            if rule.replacement is None:
                lines.append(f"(   {attempt}\n    ->  true\n    ;   true\n    ),")
            else:
                lines.append(
                    f"(   {attempt}\n    ->  {name}(Right{suffix}, Left{suffix}, Run, Result)\n    ;"
                )
                closers += ")"
        more = f"{name}_{start + _BATCH}(Mask, Item, Right, Left, Run, Result)"
        last = more if start + _BATCH < len(group) else f"{name}(Right, [Item|Left], Run, Result)"
        clauses.append("\n    ".join([*lines, last + closers]) + ".\n")
        head = f"{more} :-"
    return "".join(clauses)


def _turn(group: list[Rule], index: int, needs: dict[int, int], masks: Masks) -> str:
    """The goal that runs a pass, or skips it if the sentence lacks the bits that each of its rules needs."""
    wanted = sorted({needs[rule.number] for rule in group})
    if len(wanted) > _BATCH:
        wanted = [reduce(and_, wanted)]
    test = " ; ".join(f"Mask{index} /\\ {bits} =:= {bits}" for bits in wanted)
    given = 0
    for rule in group:
        given |= masks.given(rule)
    before, after = f"Items{index}", f"Items{index + 1}"
    replaces = any(rule.replacement is not None for rule in group)
    outcome = f"sentrans_items:onto(Back{index}, [], {after})" if replaces else f"{after} = {before}"
    return (
        f"(   ( {test} )\n    ->  pass_{group[0].number}({before}, [], Run, Back{index}),\n"
        f"        {outcome},\n"
        f"        Mask{index + 1} is Mask{index} \\/ {given}\n"
        f"    ;   {after} = {before}, Mask{index + 1} = Mask{index}\n    )"
    )
