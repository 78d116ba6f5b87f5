"""What the rules did, and why one did not apply."""

from __future__ import annotations

from typing import Any

from xfer.formalisms.sentrans.items import readable
from xfer.jobs import Ruleset
from xfer.terms.prolog import from_prolog

_NOTES = {"narrowed": ["the replacement also removed readings"]}


def _text(term: str) -> str:
    return readable(from_prolog(term))[0]


def _place(ruleset: Ruleset, number: int) -> dict[str, Any]:
    line = ruleset.details["rules"][number - 1]["line"]
    return {"ruleset": ruleset.name, "rule": number, "file": ruleset.details["file"], "line": line}


def event(ruleset: Ruleset, record: list[str]) -> dict[str, Any]:
    _, number, sentence, before, after, note = record
    made = {"outcome": "applied", "sentence": int(sentence), "before": _text(before), "after": _text(after)}
    return _place(ruleset, int(number)) | made | ({"notes": _NOTES[note]} if note in _NOTES else {})


def answer(ruleset: Ruleset, number: int, finding: list[str] | None, is_disabled: bool) -> dict[str, Any]:
    """`finding` is the record of the attempt that got furthest."""
    rule = ruleset.details["rules"][number - 1]
    base = _place(ruleset, number) | {"applied": False}
    if is_disabled or rule["inactive"] or not finding:
        reason = "the rule is disabled" if is_disabled else rule["inactive"] or "the text has no words"
        return base | {"message": reason}
    sentence, outcome, detail = int(finding[3]), finding[4], int(finding[5])
    words, obstacle = _text(finding[6]), _text(finding[7])
    where = f"in sentence {sentence}"
    base["sentence"] = sentence
    matched = f"the rule matches {words} {where}"
    if outcome == "applied":
        return base | {"applied": True, "message": f"the rule applied to {words} {where}"}
    if outcome == "stopped":
        unit = rule["units"][detail]
        if not words:
            return base | {"pattern": unit, "message": f"nothing matches {unit} when the rule's turn comes"}
        message = f"after {words} {where}, {obstacle or 'the end'} does not match {unit}"
        return base | {"pattern": unit, "closest": [obstacle] if obstacle else [], "message": message}
    if outcome in ("environment", "divided"):
        condition = rule["conditions"][detail]
        problem = "does not hold" if outcome == "environment" else "holds for only some readings"
        message = f"{matched}, but the environment {condition} {problem} in: {obstacle}"
        return base | {"pattern": condition, "closest": [obstacle], "message": message}
    if outcome in ("spoiled", "outranked"):
        message = (
            f"the rule would have applied to {words} {where}, but rule {detail} changed the sentence first"
            if outcome == "spoiled"
            else f"{matched}, but rule {detail} of the same set replaced there first"
        )
        return base | {"consumed_by": detail, "message": message}
    if " > " in rule["text"]:
        problem = "an affix would have no analysed word to go on, or a boundary would move"
    elif rule["text"].startswith("\\rej"):
        problem = "it would remove every reading"
    else:
        problem = "there is no other reading to remove"
    return base | {"message": f"{matched}, but {problem}"}
