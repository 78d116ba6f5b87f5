"""What the rules did, and why one did not apply."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from xfer.events import Answer, Event, Rule, answer_of, event_of
from xfer.formalisms.sentrans.details import details_of
from xfer.formalisms.sentrans.items import readable
from xfer.jobs import Ruleset
from xfer.terms.prolog import from_prolog

_NOTES = {"narrowed": ["the replacement also removed readings"]}


def _text(term: str) -> str:
    return readable(from_prolog(term))[0]


def _place(ruleset: Ruleset, number: int) -> Rule:
    line = details_of(ruleset)["rules"][number - 1]["line"]
    return {"ruleset": ruleset.name, "rule": number, "file": details_of(ruleset)["file"], "line": line}


def event(ruleset: Ruleset, record: list[str]) -> Event:
    _, number, sentence, before, after, note = record
    made = event_of(_place(ruleset, int(number)))
    made |= {"sentence": int(sentence), "before": _text(before), "after": _text(after)}
    if note in _NOTES:
        made["notes"] = _NOTES[note]
    return made


def answer(ruleset: Ruleset, number: int, finding: list[str] | None, is_disabled: bool) -> Answer:
    """`finding` is the record of the attempt that came nearest."""
    rule = details_of(ruleset)["rules"][number - 1]
    place = _place(ruleset, number)
    if is_disabled or rule["inactive"] or not finding:
        reason = "the rule is disabled" if is_disabled else rule["inactive"] or "the text has no words"
        return answer_of(place, reason)
    found = _found(place, rule, finding)
    found["message"] += "".join(f"; {_also(rule, *each[1:])}" for each in from_prolog(finding[8]).items)
    return found | {"sentence": int(finding[3])}


def _also(rule: Mapping[str, Any], index: str, obstacle: str | None = None) -> str:
    if obstacle is None:
        return f"the environment {rule['conditions'][int(index)]} does not hold"
    return f"{readable(obstacle)[0] or 'the end'} does not match {rule['units'][int(index)]}"


def _found(place: Rule, rule: Mapping[str, Any], finding: list[str]) -> Answer:
    sentence, outcome, detail = int(finding[3]), finding[4], int(finding[5])
    words, obstacle = _text(finding[6]), _text(finding[7])
    where = f"in sentence {sentence}"
    matched = f"the rule matches {words} {where}"
    if outcome == "applied":
        return answer_of(place, f"the rule applied to {words} {where}", applied=True)
    if outcome in ("stopped", "unopened"):
        unit: str = rule["units"][detail]
        if not words:
            return answer_of(place, f"nothing matches {unit} when the rule's turn comes") | {"pattern": unit}
        start = "after" if outcome == "stopped" else "at the start of"
        message = f"{start} {words} {where}, {obstacle or 'the end'} does not match {unit}"
        return answer_of(place, message) | {"pattern": unit, "closest": [obstacle] if obstacle else []}
    if outcome in ("environment", "divided"):
        condition: str = rule["conditions"][detail]
        problem = "does not hold" if outcome == "environment" else "holds for only some readings"
        message = f"{matched}, but the environment {condition} {problem} in: {obstacle}"
        return answer_of(place, message) | {"pattern": condition, "closest": [obstacle]}
    if outcome in ("spoiled", "outranked"):
        message = (
            f"the rule would have applied to {words} {where}, but rule {detail} changed the sentence first"
            if outcome == "spoiled"
            else f"{matched}, but rule {detail} of the same set replaced there first"
        )
        return answer_of(place, message) | {"consumed_by": detail}
    if " > " in rule["text"]:
        problem = "an affix would have no analysed word to go on, or a boundary would move"
    elif rule["text"].startswith("\\rej"):
        problem = "it would remove every reading"
    else:
        problem = "there is no other reading to remove"
    return answer_of(place, f"{matched}, but {problem}")
