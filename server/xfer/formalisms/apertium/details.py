"""What the run time needs to know of a compiled stage."""

from __future__ import annotations

from typing import TypedDict, cast

from xfer import events
from xfer.jobs import Ruleset


class Rule(TypedDict):
    line: int
    last_line: int
    """Where its start tag ends, which Apertium gives as its line."""
    comment: str
    pattern: list[str]
    """Its categories."""


class Details(TypedDict):
    stage: str
    """transfer, interchunk or postchunk."""
    file: str
    rules: list[Rule]
    longest: int
    """The most words that a pattern has."""
    names: list[str] | None
    """The names of the chunks that some postchunk rule can match. None stands for any."""
    needs: list[str] | None
    """A few tags, without one of which a stream is written back as it is. None if there are no such tags."""


def details_of(ruleset: Ruleset) -> Details:
    return cast(Details, ruleset.details)


def rule_of(ruleset: Ruleset, number: int) -> events.Rule:
    file, rule = details_of(ruleset)["file"], details_of(ruleset)["rules"][number - 1]
    return events.Rule(
        ruleset=ruleset.name, rule=number, file=file, line=rule["line"], comment=rule["comment"]
    )
