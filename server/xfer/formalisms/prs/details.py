"""What the run time needs to know of a compiled PRS rule set."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypedDict, cast

from xfer.jobs import Ruleset

if TYPE_CHECKING:
    from xfer.formalisms.prs.databases.records import Declared


class Details(TypedDict):
    respells: bool
    """Whether the files have letters that are not composed."""
    options: dict[str, str]
    """Those that the rule file sets, as Prolog text."""
    databases: list[Declared]


def details_of(ruleset: Ruleset) -> Details:
    return cast(Details, ruleset.details)
