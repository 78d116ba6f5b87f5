"""What is made of a trace, whatever the formalism: filtering it, and following a fact back to the input."""

from __future__ import annotations

from typing import TYPE_CHECKING

from xfer.engine.planning import Plan
from xfer.errors import Diagnostic, InputError
from xfer.jobs import Job, Result
from xfer.limits import Limits
from xfer.terms import notation
from xfer.text.composition import composed

if TYPE_CHECKING:
    from xfer.events import Derivation, Event


def finish(plan: Plan, job: Job, limits: Limits, result: Result) -> None:
    """Put the trace in the result, and answer `explain` from it."""
    assert plan.trace
    if plan.explains:
        events = [event for _, event in plan.trace.events]
        result.explain = [_derivation(_spelt(fact, limits), events) for fact in job.explain]
    is_cut = plan.trace.is_cut
    if job.trace:
        shown = [event for place, event in plan.trace.events if plan.shown[place] >> event["rule"] & 1]
        result.trace = shown[: limits.max_trace]
        is_cut = is_cut or len(shown) > limits.max_trace
    if is_cut:
        result.warnings.append(cut_notice(limits))


def cut_notice(limits: Limits) -> Diagnostic:
    return Diagnostic("warning", limits.describe("max_trace", "the trace is cut short"))


def _spelt(fact: str, limits: Limits) -> str:
    try:
        return notation.show(notation.parse(composed(fact), limits.max_nesting))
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
    return {
        "fact": fact,
        "status": "added" if steps else "unknown",
        "steps": steps[::-1],
        "input": sorted(open_facts - made) if steps else [],
    }
