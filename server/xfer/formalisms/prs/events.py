"""The `event` and `why` records of `prolog/prs/tracing.pl`, as a reply has them."""

from __future__ import annotations

import re
from typing import Any

from xfer.events import Answer, Event, Outcome, Rule, answer_of, event_of
from xfer.terms import Term, Var, rebuild
from xfer.terms.notation import show

_VARIABLE = re.compile(r"`[\s\S]|%[^\s.,;|()\[\]{}:`]+")


def event(ruleset: str, number: str, origin: Any, context: Term, outcome: Outcome, *lists: Any) -> Event:
    bindings, consumed, kept, added = lists
    return event_of(rule(ruleset, number, origin), outcome) | {
        "context": show(context),
        "bindings": _bindings(bindings),
        "consumed": list(map(show, consumed.items)),
        "kept": list(map(show, kept.items)),
        "added": list(map(_action, added.items)),
    }


def why(ruleset: str, number: str, origin: Any, outcome: Any) -> Answer:
    answer = answer_of(rule(ruleset, number, origin), "") | {"pattern": None, "consumed_by": None}
    match outcome:
        case ("applied", times):
            return answer | {
                "applied": True,
                "message": f"it applied {'once' if times == '1' else times + ' times'}",
            }
        case "unreached":
            return answer | {"message": "it did not run: it is switched off, or no reading was left"}
        case "dead":
            return answer | {"message": "it matches only in readings that stop has removed"}
    _, kind, text, terms, bindings, present, near, taker, maker = outcome
    atoms = _bindings(origin[6])
    answer |= {
        "pattern": _VARIABLE.sub(lambda name: atoms.get(name[0], name[0]), text),
        "bindings": _bindings(bindings),
        "closest": list(map(show, (present if kind == "absent" else near).items)),
        "consumed_by": None if taker == "none" else int(taker[1]),
        "added_by": None if maker == "none" else int(maker[1]),
    }
    wanted = " or ".join(show(_open(term)) for term in terms.items)
    there = ", ".join(map(show, present.items))
    if kind == "attachment":
        values = ", ".join(f"{name} = {value}" for name, value in answer["bindings"].items() if name in text)
        reasons = [f"{answer['pattern']} fails" + (f" with {values}" if values else "")]
    elif kind == "absent":
        reasons = [f"{answer['pattern']} is blocked" + (f" by {there}" if there else "")]
    elif kind == "table":
        reasons = [f"the table has no {wanted}"]
    else:
        reasons = [
            f"there is no {wanted}" if kind == "fact" else f"no alternative of {answer['pattern']} matches"
        ]
        if kind == "fact" and there:
            reasons = [f"{there} is not in the same reading as the rest of the match"]
        if taker != "none":
            reasons.append(f"rule {taker[1]} consumed {show(taker[2])}")
        if maker != "none":
            reasons.append(f"rule {maker[1]} adds {show(maker[2])}, but comes later")
        if answer["closest"] and len(reasons) == 1 and not there:
            reasons.append(f"the closest: {', '.join(answer['closest'])}")
    return answer | {"message": "; ".join(reasons)}


def rule(ruleset: str, number: str, origin: Any) -> Rule:
    _, file, line, call_file, call_line, call, _ = origin
    fields: Rule = {"ruleset": ruleset, "rule": int(number), "file": file, "line": int(line)}
    if call.items:
        fields["call"] = {"file": call_file, "line": int(call_line), "text": "@" + show(_open(call.items[0]))}
    return fields


def _bindings(pairs: Any) -> dict[str, str]:
    return {name: show(value) for _, name, value in pairs.items}


def _open(term: Term) -> Term:
    return Var("%%") if term == "%%" else rebuild(term, _open)


def _action(action: Term) -> str:
    match action:
        case ("everywhere", inner):
            return "<1>" + _action(inner)
        case ("add" | "enter", fact):
            return show(fact)
        case ("store", ("id", name)):
            return show(("store_in_xfr_history", name))
        case ("store", _):
            return "store_in_xfr_history"
        case "forget":
            return "delete_xfr_history"
    return show(action)
