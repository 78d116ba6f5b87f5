"""What the rules did, and why one did not fire, in words."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from xfer.events import Answer, Event, Rule, answer_of, event_of
from xfer.formalisms.logos.grammar.model import TRAN
from xfer.formalisms.logos.input.coded_words import Sentence
from xfer.formalisms.logos.output.analysis import Analysis, Places
from xfer.formalisms.stages import Stage
from xfer.jobs import Ruleset
from xfer.prolog_host.calls import Prolog
from xfer.terms.prolog import from_prolog

_FIELDS = ("end", "class", "type", "index", "tagset", "form", "free")
"""In the order in which an element tests them."""
_MATCHED = {
    "loses": "{} came first",
    "barred": "a loop guard had barred it there",
    "table": "it needs 30 table {}, which is missing",
    "res22": "no RES22 rule matched what it sent",
    "left_over": "the call needs all its words to match, and the rule leaves {} over",
}
_NEVER_CALLED = {
    9: "it is a WC9 rule, and no rule that fired went to number {}",
    10: "it is a WC10 rule, and no rule that fired called block {} with -42",
}
_NEVER_SENT = {
    "res22": "no RES rule sent words to RES22",
    "semtab": "no rule that fired sent words to semtab",
}


class Source(NamedTuple):
    comment: str
    elements: list[list[Any]]


class Finding(NamedTuple):
    """Why a rule did not fire, at the place where it came closest."""

    rank: tuple[int, ...]
    event: list[Any]
    sentence: Sentence
    number: int
    """The sentence's place in the input."""


class Tracer:
    """Gathers the events and findings of a job's sentences. The rules' texts are fetched once, at the end."""

    def __init__(self, stage: Stage) -> None:
        self._stage, self._ruleset, self._places = stage, stage.ruleset, Places(stage.ruleset)
        self._findings: dict[int, Finding | None] = dict.fromkeys(stage.why)
        self._events: list[Event] = []
        self._sentences = 0

    def add(self, analysis: Analysis) -> None:
        self._sentences += 1
        last: Event | None = None
        for event in analysis.events:
            if event[0] == "fired":
                self._note(event[2], event, analysis.sentence)
                kept = self._keep(event, analysis.sentence)
                last = last if event[1] == "semtab" else kept  # Later tables are still the caller's.
            elif event[0] == "missed":
                self._note(event[1], event, analysis.sentence)
            elif event[0] == "table" and last:
                last["tables"].append({"kind": event[1], "number": event[2]})
                last["notes"].append(f"runs {event[1]} table {event[2]}")

    def finish(self, prolog: Prolog) -> list[Answer]:
        """Complete the events in the trace, and answer `why`."""
        rules = {*self._findings, *(event["rule"] for event in self._events)}
        sources = dict(_sources(prolog, self._ruleset, rules))
        for event in self._events:
            event.update(event_of(self._rule(event["rule"], sources.get(event["rule"]))))
        return [self._answer(rule, sources.get(rule), finding) for rule, finding in self._findings.items()]

    def _note(self, rule: int, event: list[Any], sentence: Sentence) -> None:
        if rule in self._findings:
            best, rank = self._findings[rule], _rank(event)
            if best is None or rank > best.rank:
                self._findings[rule] = Finding(rank, event, sentence, self._sentences)

    def _keep(self, event: list[Any], sentence: Sentence) -> Event | None:
        _, _, rule, first, last, sworks = event
        if not self._stage.traces:
            return None
        kept: Event = {
            "ruleset": self._ruleset.name,
            "rule": rule,
            "outcome": "applied",
            "sentence": self._sentences,
            "first": first,
            "last": last,
            "sworks": sworks,
            "before": " ".join(_swork(each, sentence) for each in sworks),
            "tables": [],
            "notes": [],
        }
        if not self._stage.record(kept):
            return None
        self._events.append(kept)
        return kept

    def _rule(self, rule: int, source: Source | None) -> Rule:
        (stage, position), (file, line) = self._places.stage(rule), self._places.source(rule)
        comment = " ".join(source.comment.split()) if source else ""
        about: Rule = {
            "ruleset": self._ruleset.name,
            "rule": rule,
            "stage": stage,
            "position": position,
            "name": self._places.label(rule) + (f": {comment}" if comment else ""),
            "comment": comment,
        }
        return about if file is None or line is None else about | {"file": file, "line": line}

    def _answer(self, number: int, source: Source | None, finding: Finding | None) -> Answer:
        rule = self._rule(number, source)
        if source is None:
            return answer_of(rule, "a mini has replaced or deleted the rule")
        if number in self._stage.disabled:
            return answer_of(rule, "the rule is disabled")
        if finding is None:
            return answer_of(rule, self._untried(number, source))
        return self._found(rule, source, finding) | {"sentence": finding.number}

    def _found(self, rule: Rule, source: Source, finding: Finding) -> Answer:
        event, sentence = finding.event, finding.sentence
        where = f" of sentence {finding.number}" if self._sentences > 1 else ""
        if event[0] == "fired":
            matched = " ".join(_swork(each, sentence) for each in event[5])
            return answer_of(rule, f"the rule applied at swork {event[3]}{where}, to {matched}", applied=True)
        _, _, position, reason, *details = event
        where = f"swork {position}{where}"
        if reason == "fails":
            return _failure(rule, source, sentence, where, *details)
        named = [f"rule {details[0]} ({self._places.label(details[0])})"] if reason == "loses" else details
        answer = answer_of(rule, f"it matched at {where}, but {_MATCHED[reason].format(*named)}")
        if reason == "loses":
            answer["outranked_by"] = answer["consumed_by"] = details[0]
        return answer

    def _untried(self, rule: int, source: Source) -> str:
        stage, _ = self._places.stage(rule)
        if not self._sentences:
            return "the input has no sentence"
        if stage in TRAN and source.elements and source.elements[0][0] in _NEVER_CALLED:
            return _NEVER_CALLED[source.elements[0][0]].format(source.elements[0][1])
        return _NEVER_SENT.get(stage, f"{stage} never came to a place where the rule could be tried")


def _sources(prolog: Prolog, ruleset: Ruleset, rules: set[int]) -> Iterator[tuple[int, Source]]:
    if rules:
        for record in prolog.call(f"logos_sources:rule_sources({ruleset.key},{sorted(rules)})").records:
            yield int(record[1]), Source(from_prolog(record[2]), json.loads(record[3]))


def _rank(event: list[Any]) -> tuple[int, ...]:
    if event[0] == "fired":
        return (2,)
    return (0, event[4], _FIELDS.index(event[5])) if event[3] == "fails" else (1, event[3] != "barred")


def _swork(swork: list[int], sentence: Sentence) -> str:
    return f"{sentence.name(swork[3])}({swork[0]} {swork[1]} {swork[2]})"


def _failure(
    rule: Rule, source: Source, sentence: Sentence, where: str, number: int, field: str, swork: list[int]
) -> Answer:
    word_class, kind, form = source.elements[number - 1]
    written = "{" + " ".join(map(str, kind)) + "}" if isinstance(kind, list) else kind
    answer = answer_of(rule, "") | {"pattern": f"({word_class} {written} {form})", "element": number}
    matched = (
        ""
        if number == 1
        else "element 1 matched, but "
        if number == 2
        else f"elements 1 to {number - 1} matched, but "
    )
    if field == "end":
        return answer | {"message": f"at {where}, {matched}no swork is left for element {number}"}
    wanted = {
        "class": f"word class {word_class}" if word_class > 0 else f"one of the word classes of {word_class}",
        "type": f"{written} as its superset, set or subset",
        "index": f"a word that is filed under {written} and {f'set {form}' if form > 0 else 'any set'}",
        "tagset": "what its tagset describes",
        "free": "a noun that no preposition governs",
        "form": f"form or superform {form}" if form >= 20 else f"form {form}",
    }[field]
    if (number, field) == (1, "class"):
        return answer | {"message": f"wherever the rule was tried, no swork had {wanted}"}
    found = _swork(swork, sentence)
    message = f"at {where}, {matched}element {number} wants {wanted}, and found {found}"
    return answer | {"closest": [found], "message": message}
