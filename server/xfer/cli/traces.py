"""Traces and explanations, for people to read."""

from __future__ import annotations

from xfer.events import Answer, Derivation, Event, Rule
from xfer.jobs import Result


def show(result: Result) -> str:
    lines = [line for event in result.trace or () for line in _event(event)]
    for answer in result.why or ():
        lines += _why(answer)
    for derivation in result.explain or ():
        lines += _derivation(derivation)
    return "".join(f"{line}\n" for line in lines)


def _rule(rule: Rule) -> str:
    if call := rule.get("call"):
        return f"{call['file']}:{call['line']}: rule {rule['rule']} ({call['text']}, line {rule['line']})"
    place = f"{rule['file']}:{rule['line']}: " if rule.get("file") else ""
    return f"{place}rule {rule['rule']}" + (f" ({rule['name']})" if rule.get("name") else "")


def _event(event: Event) -> list[str]:
    where = f" in {event['context']}" if event.get("context", "1") != "1" else ""
    signed = {
        "-": event.get("consumed", []),
        "=": event.get("kept", []),
        "+": event.get("added", []),
        "<": [event["before"]] if "before" in event else [],
        ">": [event["after"]] if "after" in event else [],
        "!": event.get("notes", []),
    }
    lines = [f"  {sign} {text}" for sign, texts in signed.items() for text in texts]
    return [*event.get("log", ()), f"{_rule(event)} {event['outcome']}{where}", *lines]


def _why(answer: Answer) -> list[str]:
    if answer["applied"]:
        return [f"{_rule(answer)}: {answer['message']}"]
    lines = [f"{_rule(answer)} did not apply: {answer['message']}"]
    if answer.get("pattern"):
        values = ", ".join(f"{name} = {value}" for name, value in answer.get("bindings", {}).items())
        lines.append(
            f"  the nearest match failed at {answer['pattern']}" + (f", with {values}" if values else "")
        )
    return lines


def _derivation(derivation: Derivation) -> list[str]:
    if not derivation["steps"]:
        return [f"no rule added {derivation['fact']}"]
    steps = [f"  {line}" for event in derivation["steps"] for line in _event(event)]
    return [f"{derivation['fact']} comes from {', '.join(derivation['input']) or 'no fact'}:", *steps]
