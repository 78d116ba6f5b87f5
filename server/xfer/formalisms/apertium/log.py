"""How a rule came to run, also in the lines that Apertium writes under `-t` and that FLExTrans reads."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence

from xfer.events import Event
from xfer.formalisms.apertium.details import details_of
from xfer.formalisms.apertium.reader import Token
from xfer.formalisms.apertium.words import split_sides
from xfer.formalisms.stages import Stage
from xfer.terms.prolog import from_prolog


def annotate(
    stage: Stage, event: Event, tokens: list[Token], start: int, tried: list[str], notes: str
) -> None:
    """Add to the event of a rule that ran at `start` what the record `tried` before it says."""
    read, jump = int(tried[0]), int(tried[1])
    if jump and event["outcome"] == "rejected":
        where = f"{abs(jump)} {'word' if abs(jump) == 1 else 'words'} {'later' if jump > 0 else 'earlier'}"
        effect = "skips words" if jump > 0 else "reads words again"
        note = (
            f"an earlier rule has just shifted, so Apertium counts this rejection from {where}, and {effect}"
        )
        event.setdefault("notes", []).append(note)
    if stage.option("log"):
        discarded = [note[1:] for note in from_prolog(notes).items if note[0] == "discarded"]
        event["log"] = list(_lines(stage, tokens[start : start + read], json.loads(tried[2]), discarded))


def _lines(
    stage: Stage,
    read: Sequence[Token],
    matches: Sequence[tuple[int, int]],
    discarded: Sequence[tuple[str, str]],
) -> Iterator[str]:
    """What leads to one run of a rule, and what that run warns of.

    `read` includes the words that were only looked at. `matches` has the number and the length of each rule
    that matches, the best first. `discarded` has the tag and the line of each element that changed nothing.
    """
    details = details_of(stage.ruleset)
    program, is_transfer = f"apertium-{details['stage']}", details["stage"] == "transfer"
    words = [token[0].removeprefix("^") for token in read]
    if is_transfer and stage.option("all_translations"):
        words = [split_sides(word)[0] for word in words]

    def entry(label: str, rule: int, length: int) -> tuple[str, str]:
        line = details["rules"][rule - 1]["last_line"]
        return "", f"{program}: {label} {rule} line {line} {' '.join(words[:length])}"

    for length, rule in {length: rule for rule, length in reversed(matches)}.items():
        yield from entry("Matched rule" if is_transfer else "Rule", rule, length)
    if is_transfer:
        yield from entry("Applied rule", matches[0][0], len(words))
    for tag, line in discarded:
        yield f"{program} warning: <{tag}> on line {line} sometimes discards its value."
