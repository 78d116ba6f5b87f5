"""The `event` records of `prolog/prs/tracing.pl`, as a reply has them."""

from __future__ import annotations

from typing import Any

from xfer.events import Event, Outcome, Rule, event_of
from xfer.terms import Term, Var, rebuild
from xfer.terms.notation import show


def event(ruleset: str, number: str, origin: Any, context: Term, outcome: Outcome, *lists: Any) -> Event:
    values, consumed, kept, added = lists
    return event_of(rule(ruleset, number, origin), outcome) | {
        "context": show(context),
        "bindings": bindings(values),
        "consumed": list(map(show, consumed.items)),
        "kept": list(map(show, kept.items)),
        "added": list(map(_action, added.items)),
    }


def rule(ruleset: str, number: str, origin: Any) -> Rule:
    _, file, line, call_file, call_line, call, _ = origin
    fields: Rule = {"ruleset": ruleset, "rule": int(number), "file": file, "line": int(line)}
    if call.items:
        fields["call"] = {
            "file": call_file,
            "line": int(call_line),
            "text": "@" + show(opened(call.items[0])),
        }
    return fields


def bindings(pairs: Any) -> dict[str, str]:
    return {name: show(value) for _, name, value in pairs.items}


def opened(term: Term) -> Term:
    """Prolog writes an unbound variable as the atom `%%`."""
    return Var("%%") if term == "%%" else rebuild(term, opened)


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
