"""What the run time needs to know of a compiled dictionary."""

from __future__ import annotations

from typing import TypedDict, cast

from xfer.jobs import Ruleset


class Details(TypedDict):
    file: str
    tags: list[str]
    """In the order in which they are declared."""


def details_of(ruleset: Ruleset) -> Details:
    return cast(Details, ruleset.details)
