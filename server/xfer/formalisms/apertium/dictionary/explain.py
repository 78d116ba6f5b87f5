"""Trace events, and the answer to "why was this entry not used?"."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from typing import Any

from xfer.events import Answer, Event, Rule, Where, answer_of, event_of, located, where_of
from xfer.formalisms.apertium.dictionary.details import details_of
from xfer.formalisms.apertium.dictionary.lookup import Description, Lookup
from xfer.formalisms.apertium.dictionary.words import Match, Word
from xfer.formalisms.stages import Stage


class Journal:
    """What each word of an input matched."""

    def __init__(self, lookup: Lookup, contents: Sequence[tuple[str, Where]]) -> None:
        self._lookup, self._contents = lookup, contents
        words = {content: Word(content, lookup.style) for content, _ in contents}
        self._words = [word for word in words.values() if not word.is_marked]
        self._first_places = dict(reversed(contents))
        found = lookup.matches(list(words.values()))
        self._events = {
            content: list(self._word_events(word, matches))
            for (content, word), matches in zip(words.items(), found, strict=True)
        }

    def _word_events(self, word: Word, matches: Sequence[Match]) -> Iterator[Event]:
        winner = None
        for match in matches:
            outranked_by = winner
            for text, rest, translation, cut_by in word.targets(match):
                for *paradigms, number in translation.uses:
                    winner = winner or number
                    event = event_of(self._rule(number))
                    if outranked_by:
                        event |= {"outcome": "outranked", "outranked_by": outranked_by}
                    elif cut_by:
                        notes = [f"the option {cut_by} leaves its translation out"]
                        event |= {"outcome": "outranked", "outranked_by": winner, "notes": notes}
                    yield event | {
                        "before": f"^{word.source}$",
                        "after": f"^{text}{rest}$",
                        "paradigm_entries": paradigms[::-1],
                    }

    def _rule(self, number: int) -> Rule:
        return {"ruleset": self._lookup.ruleset.name, "rule": number}

    def trace(self, stage: Stage) -> None:
        kept = []
        for event in (
            located(event, place) for content, place in self._contents for event in self._events[content]
        ):
            if not stage.traces:
                break
            if stage.record(event):
                kept.append(event)
        entries = self._lookup.describe(event["rule"] for event in kept)
        for event in kept:
            event["file"], event["line"] = details_of(stage.ruleset)["file"], int(entries[event["rule"]].line)
            if comment := entries[event["rule"]].comment:
                event["comment"] = comment

    def why(self, numbers: Sequence[int]) -> list[Answer]:
        entries = self._lookup.describe(numbers)
        return [self._why(number, entries[number]) for number in numbers if number in entries]

    def _why(self, number: int, entry: Description) -> Answer:
        pattern = "".join(map(self._shown, entry.parts.items))
        rule = self._rule(number)
        rule["file"], rule["line"] = details_of(self._lookup.ruleset)["file"], int(entry.line)
        events = [
            located(event, self._first_places[content])
            for content, events in self._events.items()
            for event in events
            if number == event["rule"] or number in event["paradigm_entries"]
        ]
        if applied := next((event for event in events if event["outcome"] == "applied"), None):
            return answer_of(rule, f"it translated {applied['before']}", True, where_of(applied)) | {
                "pattern": None
            }
        if events:
            winner = events[0]["outranked_by"]
            reason = events[0].get("notes", [f"entry {winner} matches more of that word"])[0]
            message = f"it matches {events[0]['before']}, but {reason}"
            return answer_of(rule, message, place=where_of(events[0])) | {
                "pattern": pattern,
                "consumed_by": winner,
            }
        return answer_of(rule, self._obstacle(entry.obstacle) or self._nearest(pattern)) | {
            "pattern": pattern
        }

    def _shown(self, part: Any) -> str:
        if part[0] != "p":
            return f"{{{part[1]}}}" if part[0] == "par" else "{re}"
        side = part[1 if self._lookup.direction == "lr" else 2]
        return "".join(piece if isinstance(piece, str) else piece[1] for piece in side.items)

    def _obstacle(self, obstacle: Any) -> str | None:
        match obstacle:
            case "disabled":
                return "it is disabled"
            case "ignored":
                return 'it has i="yes", or a mistake that checking the dictionary reports'
            case ("r", _):
                return f"its attribute r rules out the direction {self._lookup.direction}"
            case ("empty", name):
                return f"its paradigm {name} has no entry in use"
            case (option, names):
                return f"it needs the option {option} to be {' or '.join(names.items)}"
        return None

    def _nearest(self, pattern: str) -> str:
        def shared(word: Word) -> int:
            return len(os.path.commonprefix([word.source.lower(), pattern.lower()]))

        nearest = max(self._words, key=shared, default=None)
        hint = f"; the nearest is ^{nearest.source}$" if nearest and shared(nearest) else ""
        return f"no word matches {pattern}{hint}"
