"""Traces, for people to read."""

from __future__ import annotations

from typing import Any

from xfer.jobs import Result

_SIGNS = (("consumed", "-"), ("kept", "="), ("added", "+"))


def show(result: Result) -> str:
    return "".join(map(_event, result.trace or ()))


def _event(event: dict[str, Any]) -> str:
    where = f" in {event['context']}" if event.get("context", "1") != "1" else ""
    lines = [f"{event['file']}:{event['line']}: rule {event['rule']} {event['outcome']}{where}"]
    lines += [f"  {sign} {fact}" for field, sign in _SIGNS for fact in event.get(field, ())]
    return "\n".join(lines) + "\n"
