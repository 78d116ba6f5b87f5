"""What the rules did, and why one did not apply."""

from __future__ import annotations

from typing import Any

from xfer.events import Answer, Event, Rule, answer_of, event_of
from xfer.formalisms.rws.utterances import unflatten
from xfer.formats.rws.brackets import write
from xfer.jobs import Ruleset
from xfer.terms import List
from xfer.terms.prolog import from_prolog

_PLAIN = {
    "applied": "the rule applied",
    "idle": "the rule matches, but changes nothing, so the :loop passes over it",
    "undone": "the rule matches, but a rule that called it failed, or its output was merged or left out",
    "untried": "no rewrite was called on a structure",
}
_WANTED = {
    "symbol": "should be {}",
    "equal": "should equal {}",
    "shared": "should be the structure tagged {}",
    "type": "should have the type {}",
    "with": "lacks the feature {}",
    "without": "has the feature {}, which the pattern neither names nor takes with a rest variable",
    "structure": "should be a structure, not a symbol",
}
_REFUSALS = {
    "fail": "the rule reaches fail",
    "strict": "no rule applies in the strict embedded rewrite",
    "unset": "{} has no value",
    "clash": "the structures at {} do not unify",
    "symbol": "the symbol {} stands where features are needed",
}


def _shown(flat: List) -> str:
    return " ".join(line.strip() for line in write(unflatten(flat)).splitlines())


def _place(ruleset: Ruleset, record: list[str]) -> Rule:
    number, name, file, line = map(from_prolog, record[1:5])
    return {"ruleset": ruleset.name, "rule": int(number), "name": name, "file": file, "line": int(line)}


def _worded(wordings: dict[str, str], term: Any) -> str:
    return wordings[term] if isinstance(term, str) else wordings[term[0]].format(*term[1:])


def event(ruleset: Ruleset, record: list[str]) -> Event:
    before, after = (_shown(from_prolog(flat)) for flat in record[5:])
    return event_of(_place(ruleset, record)) | {"before": before, "after": after}


def rank(record: list[str]) -> list[int]:
    """How near the attempt of a `why` record came."""
    return [int(part) for part in from_prolog(record[6]).items]


def answer(ruleset: Ruleset, record: list[str], is_disabled: bool) -> Answer:
    on, reason = from_prolog(record[5]), from_prolog(record[7])
    place = _place(ruleset, record)
    if is_disabled:
        return answer_of(place, "the rule is disabled")
    match reason:
        case ("constraints", List() as missing):
            pattern = " ".join(" ".join(pair[1:]) for pair in missing.items if isinstance(pair, tuple))
            message = f"no rewrite had {pattern} in effect with the rule's other constraints"
            return answer_of(place, message) | {"pattern": pattern}
        case ("path", List() as closest):
            pattern = f"<{' '.join(on[1].items)}> {on[2] if on[0] == 'symbol' else ':unspecified'}"
            message = f"no structure that was rewritten under the rule's constraints has {pattern}"
            return answer_of(place, message) | {"pattern": pattern, "closest": list(map(str, closest.items))}
        case ("line", line, ("differences", differences)):
            unmet = [
                (".".join(["input", *reversed(path.items)]), _worded(_WANTED, wanted), found)
                for _, _, (_, path, wanted, found) in differences.items
            ]
            said = "; ".join(f"{part} {problem}" for part, problem, _ in unmet)
            part, _, found = unmet[0]
            message = f"in= on line {line} does not match: {said}"
            return answer_of(place, message) | {"pattern": part, "closest": [_shown(found)]}
        case ("line", line, refusal):
            return answer_of(place, f"on line {line}, {_worded(_REFUSALS, refusal)}")
    return answer_of(place, _PLAIN[reason], applied=reason == "applied")
