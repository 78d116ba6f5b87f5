"""What is made of a trace, whatever the formalism: filtering it, and following a fact back to the input."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from xfer.engine.planning import Plan
from xfer.errors import Diagnostic
from xfer.events import Derivation, Event, Status, located
from xfer.formalisms.stages import Sentence, Trace
from xfer.jobs import Job, Result
from xfer.limits import Limits


def finish(plan: Plan, job: Job, limits: Limits, result: Result) -> None:
    """Put the trace in the result, and answer `explain` from it."""
    assert plan.trace
    if plan.trace.asked:
        result.explain = _derivations(plan.trace)
    is_cut = plan.trace.is_cut
    if job.trace:
        shown = [event for place, event in plan.trace.events if plan.shown[place] >> event["rule"] & 1]
        result.trace = shown[: limits.max_trace]
        is_cut = is_cut or len(shown) > limits.max_trace
    if is_cut:
        result.warnings.append(cut_notice(limits))


def cut_notice(limits: Limits) -> Diagnostic:
    return Diagnostic("warning", limits.describe("max_trace", "the trace is cut short"))


def _derivations(trace: Trace) -> list[Derivation]:
    """One for each fact, about the first sentence that has it. Those about later sentences follow."""
    events: dict[int | None, list[Event]] = defaultdict(list)
    for _, event in trace.events:
        events[event.get("sentence")].append(event)
    sentences: dict[int, Sentence] = {}
    for each in trace.sentences:  # In a chain of several formalisms, a sentence is read more than once.
        first = sentences.get(number := each.place["sentence"], each)
        sentences[number] = first._replace(given=first.given | each.given, left=each.left)
    firsts: list[Derivation] = []
    others: list[Derivation] = []
    for fact in trace.asked:
        found = [_derivation(fact, each, events[number], trace.is_cut) for number, each in sentences.items()]
        if len(found) != 1:
            found = [each for each in found if each["status"] != "absent"]
        firsts.append(found[0] if found else {"fact": fact, "status": "absent", "steps": [], "input": []})
        others += found[1:]
    return firsts + others


def _derivation(fact: str, sentence: Sentence, events: Sequence[Event], is_cut: bool) -> Derivation:
    applied = [event for event in events if event["outcome"] == "applied"]
    steps, used = _steps(fact, applied)
    takers = [event for event in applied if fact in event.get("consumed", ())]
    status: Status
    if is_cut:
        status = "unknown"
    elif fact in sentence.left:
        status = "added" if steps else "passed"
    else:
        status = "consumed" if takers else "removed" if steps or fact in sentence.given else "absent"
    derivation = located(Derivation(fact=fact, status=status, steps=steps, input=used), sentence.place)
    return derivation | {"consumed": takers} if takers else derivation


def _steps(fact: str, events: Sequence[Event]) -> tuple[list[Event], list[str]]:
    """The events that a fact comes from, in order, and the facts that no rule made.

    Readings may have a fact from different rules, so each rule that added it counts, back to one that did so
    in every reading.
    """
    steps, open_facts, made = [], {fact}, set()
    for event in reversed(events):
        if added := open_facts & {each.removeprefix("<1>") for each in event.get("added", ())}:
            steps.append(event)
            made |= added
            if event.get("context", "1") == "1":
                open_facts -= added
            used = {*event.get("consumed", ()), *event.get("kept", ())}
            open_facts |= used
            made -= used
    return steps[::-1], sorted(open_facts - made) if steps else []
