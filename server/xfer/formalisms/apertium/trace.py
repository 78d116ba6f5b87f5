"""What the rules did, and why one did not apply."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from xfer.errors import Diagnostic
from xfer.events import Answer, Event, Outcome, Rule, answer_of, event_of
from xfer.formalisms.apertium.reader import FLUSH, START, Token
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.terms.prolog import from_prolog


@dataclass
class History:
    """What one stage has seen. It is kept only for `why`."""

    ruleset: Ruleset
    words: list[tuple[str, tuple[str, ...]]] = field(default_factory=list)
    """Each word with its categories. A pause is an empty word."""
    taken_by: dict[int, int] = field(default_factory=dict)
    """For a word's index, the rule that was applied to it."""
    events: dict[tuple[int, str], Event] = field(default_factory=dict)
    """The first event of each rule and outcome."""


class Tracer:
    def __init__(self, job: Job, limits: Limits) -> None:
        self._job, self._limits = job, limits
        self._histories: list[History] = []
        self._events: list[Event] = []
        self._count = 0
        self._has_warned = False

    def history(self, ruleset: Ruleset) -> History:
        self._histories.append(History(ruleset))
        return self._histories[-1]

    def wanted(self) -> str:
        """What Prolog is to report."""
        if self._job.why:
            return "words"
        return "events" if self._job.trace and self._count <= self._limits.max_trace else "off"

    def note(self, history: History, tokens: list[Token], done: int, records: list[list[str]]) -> None:
        """Take the records of a block, of which the first `done` tokens are finished."""
        base = len(history.words)
        categories = [from_prolog(record[1]).items for record in records if record[0] == "word"]
        history.words += zip(map(_word, tokens[:done]), categories, strict=False)
        for tag, *fields in records:
            if tag != "event":
                continue
            start, length = len(tokens) - int(fields[0]), int(fields[1])
            event = _event(history.ruleset, tokens[start : start + length], *map(from_prolog, fields[2:]))
            self._count += 1
            if self._count <= self._limits.max_trace:
                self._events.append(event)
            if self._job.why:
                history.events.setdefault((event["rule"], event["outcome"]), event)
                if event["outcome"] == "applied":
                    history.taken_by |= dict.fromkeys(
                        range(base + start, base + start + length), event["rule"]
                    )

    def report(self, result: Result, is_last: bool) -> Result:
        """Move what has been noted into a result."""
        events, self._events = self._events, []
        if self._job.trace:
            result.trace = events
            if self._count > self._limits.max_trace and not self._has_warned:
                self._has_warned = True
                notice = self._limits.describe("max_trace", "later events are left out of the trace")
                result.warnings.append(Diagnostic("warning", notice))
        if is_last and self._job.why:
            result.why = [
                _why(history, rule, rule in self._job.disable)
                for history in self._histories
                for rule in self._job.why
                if rule <= history.ruleset.rules
            ]
        return result


def _word(token: Token) -> str:
    return "" if token[0] in (START, FLUSH) else token[0] + "$"


def _event(
    ruleset: Ruleset, tokens: list[Token], rule: str, outcome: Outcome, result: str, notes: Any
) -> Event:
    event = event_of(_rule(ruleset, int(rule)), outcome)
    event["before"] = "".join(_word(token) + token[1] for token in tokens[:-1]) + _word(tokens[-1])
    if not event["comment"]:
        del event["comment"]
    if outcome == "outranked":
        event["outranked_by"] = int(result)
    elif outcome == "applied" or result:
        event["after"] = result
    if notes.items:
        event["notes"] = [f"the <{tag}> on line {at} had nothing to change" for _, tag, at in notes.items]
    return event


def _rule(ruleset: Ruleset, number: int) -> Rule:
    line, comment, _ = ruleset.details["rules"][number - 1]
    return Rule(ruleset=ruleset.name, rule=number, file=ruleset.details["file"], line=line, comment=comment)


def _why(history: History, number: int, is_disabled: bool) -> Answer:
    rule = _rule(history.ruleset, number)
    if is_disabled:
        return answer_of(rule, "the rule is disabled")
    if event := history.events.get((number, "applied")):
        return answer_of(rule, f"the rule applied to {event['before']}", applied=True)
    if event := history.events.get((number, "rejected")):
        return answer_of(rule, f"the rule matched {event['before']}, and rejected itself")
    pattern: list[str] = history.ruleset.details["rules"][number - 1][2]
    if event := history.events.get((number, "outranked")):
        winner = event["outranked_by"]
        is_longer = len(history.ruleset.details["rules"][winner - 1][2]) > len(pattern)
        reason = "matches more words" if is_longer else "comes first"
        message = f"the rule matched {event['before']}, but rule {winner} {reason}"
        return answer_of(rule, message) | {"pattern": pattern[0], "consumed_by": winner}
    return _nearest(history, rule, pattern)


def _nearest(history: History, rule: Rule, pattern: list[str]) -> Answer:
    words = [*history.words, ("", ())]

    def depth(start: int) -> int:
        misses = (index for index, category in enumerate(pattern) if category not in words[start + index][1])
        return next(misses, len(pattern))

    start = max(range(len(words)), key=depth)
    reached = depth(start)
    matched = " ".join(word for word, _ in words[start : start + reached])
    if reached == 0:
        return answer_of(rule, f"no word is in the category {pattern[0]}") | {"pattern": pattern[0]}
    if reached < len(pattern):
        word, category = words[start + reached][0], pattern[reached]
        problem = f"{word} is not in the category {category}" if word else f"no word is left for {category}"
        return answer_of(rule, f"after {matched}, {problem}") | {"pattern": category}
    if taker := history.taken_by.get(start):
        message = f"the rule matches {matched}, but rule {taker} had taken {words[start][0]}"
        return answer_of(rule, message) | {"pattern": pattern[0], "consumed_by": taker}
    message = f"the rule matches {matched}, but an earlier rule with the same pattern hides it"
    return answer_of(rule, message) | {"pattern": pattern[0]}
