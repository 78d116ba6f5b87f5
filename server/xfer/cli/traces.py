"""Traces and explanations, for people to read."""

from __future__ import annotations

from typing import Any

from xfer.jobs import Result

_FACTS = (("consumed", "-"), ("kept", "="), ("added", "+"))
_TEXTS = (("before", "<"), ("after", ">"), ("message", "!"))


def show(result: Result) -> str:
    lines = [line for event in result.trace or () for line in _event(event)]
    for answer in result.why or ():
        lines += _why(answer)
    for derivation in result.explain or ():
        lines += _derivation(derivation)
    return "".join(f"{line}\n" for line in lines)


def _rule(event: dict[str, Any]) -> str:
    if call := event.get("call"):
        return f"{call['file']}:{call['line']}: rule {event['rule']} ({call['text']}, line {event['line']})"
    place = f"{event['file']}:{event['line']}: " if event.get("file") else ""
    return f"{place}rule {event['rule']}" + (f" ({event['name']})" if event.get("name") else "")


def _event(event: dict[str, Any]) -> list[str]:
    where = f" in {event['context']}" if event.get("context", "1") != "1" else ""
    lines = [f"{_rule(event)} {event['outcome']}{where}"]
    lines += [f"  {sign} {fact}" for field, sign in _FACTS for fact in event.get(field, ())]
    lines += [f"  {sign} {event[field]}" for field, sign in _TEXTS if event.get(field) is not None]
    return lines + [f"  ! {note}" for note in event.get("notes", ())]


def _why(answer: dict[str, Any]) -> list[str]:
    if answer["applied"]:
        return [f"{_rule(answer)}: {answer['message']}"]
    lines = [f"{_rule(answer)} did not apply: {answer['message']}"]
    if answer.get("pattern"):
        values = ", ".join(f"{name} = {value}" for name, value in answer.get("bindings", {}).items())
        lines.append(
            f"  the nearest match failed at {answer['pattern']}" + (f", with {values}" if values else "")
        )
    return lines


def _derivation(derivation: dict[str, Any]) -> list[str]:
    if not derivation["steps"]:
        return [f"no rule added {derivation['fact']}"]
    steps = [f"  {line}" for event in derivation["steps"] for line in _event(event)]
    return [f"{derivation['fact']} comes from {', '.join(derivation['input']) or 'no fact'}:", *steps]
