"""What the rules did, and why one did not apply."""

from __future__ import annotations

from typing import Any

from xfer.events import Answer, Event, Outcome, Rule, answer_of, event_of
from xfer.formalisms.apertium import log
from xfer.formalisms.apertium.details import details_of
from xfer.formalisms.apertium.notes import Blanks, notes
from xfer.formalisms.apertium.reader import FLUSH, START, Token
from xfer.formalisms.stages import Stage
from xfer.jobs import Ruleset
from xfer.terms.prolog import from_prolog


class Tracer:
    """Makes the events of one stage. What else it has seen is kept only for `why`."""

    def __init__(self, stage: Stage) -> None:
        self._stage, self.ruleset = stage, stage.ruleset
        self.words: list[tuple[str, tuple[str, ...]]] = []
        """Each word with its categories. A pause is an empty word."""
        self.taken_by: dict[int, int] = {}
        """For a word's index, the rule that was applied to it."""
        self.events: dict[tuple[int, str], Event] = {}
        """The first event of each rule and outcome."""

    def wanted(self) -> str:
        """What Prolog is to report."""
        return "words" if self._stage.why else "events" if self._stage.traces else "off"

    def note(self, tokens: list[Token], done: int, records: list[list[str]]) -> None:
        """Take the records of a block, of which the first `done` tokens are finished."""
        base = len(self.words)
        categories = [from_prolog(record[1]).items for record in records if record[0] == "word"]
        self.words += zip(map(_word, tokens[:done]), categories, strict=False)
        tried: list[str] = []
        blanks = Blanks()
        for tag, *fields in records:
            if tag == "tried":
                tried, blanks = fields, Blanks()
            elif tag == "blanks":
                matched, left, pieces = ([*map(str, from_prolog(each).items)] for each in fields)
                blanks = Blanks(matched[: len(matched) - len(left)], left, pieces)
            if tag != "event":
                continue
            start, length = len(tokens) - int(fields[0]), int(fields[1])
            event = _event(self.ruleset, tokens[start : start + length], *map(from_prolog, fields[2:]))
            if event["outcome"] != "outranked":
                log.annotate(self._stage, event, tokens, start, tried, fields[-1])
            if event["outcome"] == "applied" and (
                found := notes(details_of(self.ruleset)["stage"], event["before"], event["after"], blanks)
            ):
                event.setdefault("notes", []).extend(found)
            self._stage.record(event)
            if self._stage.why:
                self.events.setdefault((event["rule"], event["outcome"]), event)
                if event["outcome"] == "applied":
                    self.taken_by |= dict.fromkeys(range(base + start, base + start + length), event["rule"])

    def answers(self) -> list[Answer]:
        return [_why(self, rule, rule in self._stage.disabled) for rule in self._stage.why]


def _word(token: Token) -> str:
    return "" if token[0] in (START, FLUSH) else token[0] + "$"


def _event(
    ruleset: Ruleset, tokens: list[Token], rule: str, outcome: Outcome, result: str, discarded: Any
) -> Event:
    event = event_of(_rule(ruleset, int(rule)), outcome)
    event["before"] = "".join(_word(token) + token[1] for token in tokens[:-1]) + _word(tokens[-1])
    if not event["comment"]:
        del event["comment"]
    if outcome == "outranked":
        event["outranked_by"] = int(result)
    elif outcome == "applied" or result:
        event["after"] = result
    if discarded.items:
        event["notes"] = [f"the <{tag}> on line {at} had nothing to change" for _, tag, at in discarded.items]
    return event


def _rule(ruleset: Ruleset, number: int) -> Rule:
    file, rule = details_of(ruleset)["file"], details_of(ruleset)["rules"][number - 1]
    return Rule(ruleset=ruleset.name, rule=number, file=file, line=rule["line"], comment=rule["comment"])


def _why(history: Tracer, number: int, is_disabled: bool) -> Answer:
    rule = _rule(history.ruleset, number)
    if is_disabled:
        return answer_of(rule, "the rule is disabled")
    if event := history.events.get((number, "applied")):
        return answer_of(rule, f"the rule applied to {event['before']}", applied=True)
    if event := history.events.get((number, "rejected")):
        return answer_of(rule, f"the rule matched {event['before']}, and rejected itself")
    rules = details_of(history.ruleset)["rules"]
    pattern = rules[number - 1]["pattern"]
    if event := history.events.get((number, "outranked")):
        winner = event["outranked_by"]
        is_longer = len(rules[winner - 1]["pattern"]) > len(pattern)
        reason = "matches more words" if is_longer else "comes first"
        message = f"the rule matched {event['before']}, but rule {winner} {reason}"
        return answer_of(rule, message) | {"pattern": pattern[0], "consumed_by": winner}
    return _nearest(history, rule, pattern)


def _nearest(history: Tracer, rule: Rule, pattern: list[str]) -> Answer:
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
