"""Traces, explanations and rankings, for people to read."""

from __future__ import annotations

from itertools import groupby
from operator import itemgetter
from typing import TYPE_CHECKING

from xfer.events import Answer, Best, Derivation, Discriminant, Event, Probability, Rule, Step, Where, Word
from xfer.jobs import Job, Result

if TYPE_CHECKING:
    from xfer.pipelines.definition import Request


def are_asked(job: Job | Request) -> bool:
    return bool(job.trace or job.why or job.explain)


def has_any(result: Result) -> bool:
    """Whether `show` has anything to say."""
    if result.trace or result.why or result.explain or (result.best and "weights" in result.best[0]):
        return True
    return result.format != "json" and bool(result.probabilities or result.discriminants)


def show(result: Result) -> str:
    lines = [line for event in result.trace or () for line in _event(event, _where(event))]
    for answer in result.why or ():
        lines += _why(answer)
    for derivation in result.explain or ():
        lines += _derivation(derivation)
    lines += _scores([entry for entry in result.best or () if "weights" in entry])
    if result.format != "json":  # JSON has these in the output.
        lines += [f"{_sentence(e)}{e['probability']:.4f}  {e['fact']}" for e in result.probabilities or ()]
        lines += [f"{_sentence(e)}{e['count']} with {e['fact']}" for e in result.discriminants or ()]
    return "".join(f"{line}\n" for line in lines)


def _sentence(entry: Best | Probability | Discriminant) -> str:
    return f"sentence {entry['sentence']}: " if "sentence" in entry else ""


def _scores(best: list[Best]) -> list[str]:
    lines, place = [], 0
    for before, entry in zip([*best[:1], *best], best, strict=False):
        place = place + 1 if "lacks" in entry else 1
        figures = f"scores {entry['score']}, probability {entry['probability']:.4g}"
        lines.append(f"{_sentence(entry)}reading {place} {figures}")
        for weight in entry["weights"]:
            rules = "; ".join(map(_rule, weight["rules"]))
            lines.append(f"  {weight['weight']:+} {weight['fact']}" + (f" from {rules}" if rules else ""))
        if place > 1 and entry["score"] == before["score"]:
            lines.append(f"  it ties with reading {place - 1}, which has the earlier alternative")
        elif place > 1:
            sides = (("lacks", entry["lacks"]), ("has", entry["adds"]))
            reasons = [f"{verb} {', '.join(facts)}" for verb, facts in sides if facts]
            lines.append(f"  it loses to reading {place - 1}, since it {' and '.join(reasons)}")
    return lines


def _rule(rule: Rule | Step) -> str:
    if call := rule.get("call"):
        return f"{call['file']}:{call['line']}: rule {rule['rule']} ({call['text']}, line {rule['line']})"
    place = f"{rule['file']}:{rule['line']}: " if rule.get("file") else ""
    return f"{place}rule {rule['rule']}" + (f" ({name})" if (name := rule.get("name")) else "")


def _where(report: Where) -> str:
    """The input's file, line and sentence, to end a line with."""
    file, line = report.get("input_file"), report.get("input_line")
    parts = [f"{file}:{line}" if line else file] if file else []
    if "sentence" in report:
        name = report.get("sentence_id")
        parts.append(f"sentence {report['sentence']}" + (f", id {name}" if name else ""))
    return f" ({', '.join(parts)})" if parts else ""


def _event(event: Event, place: str) -> list[str]:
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
    return [*event.get("log", ()), f"{_rule(event)} {event['outcome']}{where}{place}", *lines]


def _why(answer: Answer) -> list[str]:
    if answer["applied"]:
        return [f"{_rule(answer)}: {answer['message']}{_where(answer)}"]
    lines = [f"{_rule(answer)} did not apply: {answer['message']}{_where(answer)}"]
    if answer.get("pattern"):
        values = ", ".join(f"{name} = {value}" for name, value in answer.get("bindings", {}).items())
        lines.append(
            f"  the nearest match failed at {answer['pattern']}" + (f", with {values}" if values else "")
        )
    if unmet := answer.get("unmet"):
        met, untested = answer["met"], answer["untested"]
        if (total := met + len(unmet) + len(untested)) > 1:
            line = f"  it meets {met} of {total} conditions"
            line += f"; unmet: {', '.join(each['pattern'] for each in unmet)}" if len(unmet) > 1 else ""
            lines.append(line + (f"; not tested: {', '.join(untested)}" if untested else ""))
    lines += [f"  {advice}" for advice in answer.get("advice", ())]
    return lines + [f"  hint: {hint}" for hint in answer.get("hints", ())]


def _word(word: Word, where: str) -> list[str]:
    start = f" comes from {' '.join(word['source'])}" if word["source"] else ""
    lines = [
        f"{word['text']}, at character {word['start'] + 1} of the output,{start}".rstrip(",") + f"{where}:"
    ]
    lines += [f"  ! {word['note']}"] if "note" in word else []
    for (stage, before, after), steps in groupby(word["steps"], itemgetter("stage", "before", "after")):
        lines += [f"  {stage}: {agent}" for agent, _ in groupby(map(_agent, steps))]
        lines += [f"    {sign} {text}" for sign, text in (("<", before), (">", after)) if text]
    return lines


def _agent(step: Step) -> str:
    if "rule" in step:
        comment = " ".join(step.get("comment", "").split())
        return _rule(step) + (f": {comment}" if comment else "")
    if "program" in step:
        return f"the program {step['program']}"
    from xfer.pipelines.definition import RANK

    return "ranking chose this translation" if step["stage"] == RANK else "no rule"


def _derivation(derivation: Derivation) -> list[str]:
    fact, status, where = derivation["fact"], derivation["status"], _where(derivation)
    if "words" in derivation:
        near = f"; the closest: {', '.join(derivation['closest'])}" if "closest" in derivation else ""
        lines = [line for word in derivation["words"] for line in _word(word, where)]
        return lines or [f"the output has no word {fact}{near}{where}"]
    if stage := derivation.get("stage"):
        where = f" in the stage {stage}{where}"
    takers = derivation.get("consumed", [])
    sets = {event["ruleset"] for event in [*derivation["steps"], *takers]}
    of = " of {ruleset}" if len(sets) > 1 else ""
    names = " and ".join({f"rule {{rule}}{of}".format_map(event): None for event in takers})
    if derivation["steps"]:
        start = f"comes from {', '.join(derivation['input']) or 'no fact'}"
    else:
        start = "passed through from the input" if status == "passed" else "was in the input"
    story = {
        "consumed": f"{start}, and was consumed by {names}",
        "removed": f"{start}, but only in readings that were removed",
        "absent": "never existed: it was not in the input, and no rule added it",
        "unknown": "cannot be followed, since the trace is cut short",
    }.get(status, start + (f"; in some readings, or for a time, {names} consumed it" if takers else ""))
    events = derivation["steps"] + [event for event in takers if event not in derivation["steps"]]
    return [
        f"{fact} {story}{where}{':' * bool(events)}",
        *(f"  {line}" for e in events for line in _event(e, "")),
    ]
