"""What the run time needs to know of a compiled rule file."""

from __future__ import annotations

from typing import TypedDict, cast

from xfer.jobs import Ruleset


class Rule(TypedDict):
    line: int
    text: str
    inactive: str | None
    """Why it can never apply, if it cannot."""
    units: list[str]
    """The parts of its pattern, as written."""
    conditions: list[str]


class Details(TypedDict):
    file: str
    encoding: str | None
    """None if the rules are plain ASCII."""
    bits: dict[str, int]
    """For each name in the rules, the bits that it sets in the mask of a word."""
    roots: list[str]
    """The names that rules test roots for."""
    punctuation: dict[str, list[str]]
    rules: list[Rule]


def details_of(ruleset: Ruleset) -> Details:
    return cast(Details, ruleset.details)
