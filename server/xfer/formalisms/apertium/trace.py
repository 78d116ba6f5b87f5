"""What the rules did."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from xfer.events import Event, Outcome, Where, event_of, located
from xfer.formalisms.apertium import log
from xfer.formalisms.apertium.details import details_of, rule_of
from xfer.formalisms.apertium.notes import Blanks, notes
from xfer.formalisms.apertium.places import Cursor
from xfer.formalisms.apertium.reader import FLUSH, START, Token
from xfer.formalisms.stages import Stage
from xfer.jobs import Ruleset
from xfer.terms.prolog import from_prolog


class Word(NamedTuple):
    text: str
    """It is empty for a pause, which no match goes beyond."""
    categories: Sequence[str]
    place: Where


class History:
    """What a stage has seen."""

    def __init__(self) -> None:
        self.words: list[Word] = []
        self.taken_by: dict[int, int] = {}
        """For a word's index, the rule that was applied to it."""
        self.events: dict[tuple[int, str], Event] = {}
        """The first event of each rule and outcome."""


class Tracer:
    """Makes the events of one stage. What else it has seen is kept only for `why`."""

    def __init__(self, stage: Stage) -> None:
        self._stage, self.ruleset, self._cursor = stage, stage.ruleset, Cursor()
        self.history = History() if stage.why else None

    def wanted(self) -> str:
        """What Prolog is to report."""
        if self._stage.is_followed:
            return "spans"
        return "words" if self._stage.why else "events" if self._stage.traces else "off"

    def note(self, tokens: list[Token], done: int, records: list[list[str]]) -> None:
        """Take the records of a block, of which the first `done` tokens are finished."""
        if not (self.history or self._stage.traces):
            return
        step, history = self._cursor.step, self.history
        places = [step(_word(each), "\0" if each[0] == FLUSH else each[1]) for each in tokens[:done]]
        if history:
            base = len(history.words)
            categories = [from_prolog(record[1]).items for record in records if record[0] == "word"]
            history.words += map(Word, map(_word, tokens), categories, places)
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
            event = located(event, places[min(start, done - 1)])
            if event["outcome"] != "outranked":
                log.annotate(self._stage, event, tokens, start, tried, fields[-1])
            if event["outcome"] == "applied" and (
                found := notes(details_of(self.ruleset)["stage"], event["before"], event["after"], blanks)
            ):
                event.setdefault("notes", []).extend(found)
            self._stage.record(event)
            if history:
                history.events.setdefault((event["rule"], event["outcome"]), event)
                if event["outcome"] == "applied":
                    history.taken_by |= dict.fromkeys(
                        range(base + start, base + start + length), event["rule"]
                    )


def _word(token: Token) -> str:
    return "" if token[0] in (START, FLUSH) else token[0] + "$"


def _event(
    ruleset: Ruleset, tokens: list[Token], rule: str, outcome: Outcome, result: str, discarded: Any
) -> Event:
    event = event_of(rule_of(ruleset, int(rule)), outcome)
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
