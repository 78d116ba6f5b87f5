"""What is made of a trace, whatever the formalism: filtering it, and following a fact back to the input."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from xfer import formalisms
from xfer.errors import Diagnostic, InputError
from xfer.events import Derivation, Event
from xfer.formalisms import marks
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.terms import notation

_ROOM = 20
"""How many times `max_trace` a trace may hold before it is filtered and cut."""


def run(
    transfer: Callable[[Job, Limits], Result], chain: Sequence[Ruleset], job: Job, limits: Limits
) -> Result:
    """Transfer with a full trace, and answer the job's questions from it."""
    for number in job.why:
        marks.check_number(number, chain)
    wanted = {each.name: marks.selected(job.only or "yes", each, chain) for each in chain}
    if job.explain and not any(formalisms.get(each.formalism).adds_facts for each in chain):
        raise InputError("explain follows a fact through PRS rules; for these rules, use trace or why")
    facts = [_spelt(fact, limits) for fact in job.explain]
    room = limits.max_trace * (_ROOM if job.only or facts or job.why else 1)
    result = transfer(replace(job, trace=job.trace or bool(facts)), replace(limits, max_trace=room))
    events = result.trace or []
    if facts:
        result.explain = [_derivation(fact, events) for fact in facts]
    if job.only:
        events = [event for event in events if wanted[event["ruleset"]] >> event["rule"] & 1]
    result.trace = events[: limits.max_trace] if job.trace else None
    if job.trace and len(events) > limits.max_trace:
        result.warnings.append(Diagnostic("warning", limits.describe("max_trace", "the trace is cut short")))
    return result


def _spelt(fact: str, limits: Limits) -> str:
    try:
        return notation.show(notation.parse(fact, limits.max_nesting))
    except notation.NotationError as error:
        raise InputError(f"explain: {error.message}, in {fact[:80]!r}") from None


def _derivation(fact: str, events: list[Event]) -> Derivation:
    """The events that a fact comes from, in order, and the facts that no rule made.

    Readings may have a fact from different rules, so each rule that added it counts, back to one that did so
    in every reading.
    """
    steps, open_facts, made = [], {fact}, set()
    for event in reversed(events):
        added = open_facts & {each.removeprefix("<1>") for each in event.get("added", ())}
        if added and event["outcome"] == "applied":
            steps.append(event)
            made |= added
            if event.get("context", "1") == "1":
                open_facts -= added
            used = {*event.get("consumed", ()), *event.get("kept", ())}
            open_facts |= used
            made -= used
    return {"fact": fact, "steps": steps[::-1], "input": sorted(open_facts - made) if steps else []}
