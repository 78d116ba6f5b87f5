"""What the run time needs to know of a compiled grammar."""

from __future__ import annotations

from typing import TypedDict, cast

from xfer.jobs import Ruleset


class Details(TypedDict):
    offsets: dict[str, int]
    """For each stage, how many rule numbers come before its own."""
    places: list[tuple[str, int, list[int]]]
    """Runs of rules from one file: the file, the number of the first rule, and the line of each."""


def details_of(ruleset: Ruleset) -> Details:
    return cast(Details, ruleset.details)
