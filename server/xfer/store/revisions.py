"""What a store holds, and what it must be able to do."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Protocol

from xfer.errors import RuleError, XferError
from xfer.jobs import Ruleset
from xfer.sources import DiskSources, Sources

_NAME_LENGTH = 200


class UnknownRuleset(XferError):
    """No rule set has this name, or it has no such revision."""

    code = "unknown_ruleset"


class PinnedSources(DiskSources):
    """The operator's rules as they were when first read, so that a revision outlasts edits to its files."""

    def __init__(self, entry: str | os.PathLike[str]) -> None:
        super().__init__(entry)
        self.files: dict[str, bytes | None] = {}

    def _read(self, path: str) -> bytes | None:
        if path not in self.files:
            self.files[path] = super()._read(path)
        return self.files[path]


@dataclass(frozen=True)
class Revision:
    """A named rule set, with all that is needed to compile it again."""

    ruleset: Ruleset
    sources: Sources


class Store(Protocol):
    """Revisions by name. Each method is atomic."""

    async def put(self, revision: Revision) -> None:
        """Keep a revision and make it the current one of its name."""

    async def get(self, name: str, revision: str | None = None) -> Revision | None:
        """One revision; by default the current one."""

    async def revisions(self, name: str) -> list[str]:
        """The revisions of a name in the order of their last loading: the current one is last."""

    async def current(self) -> list[Ruleset]:
        """The current revision of each name, sorted by name."""

    async def delete(self, name: str, revision: str | None = None) -> list[str]:
        """Remove one revision, by default all, and say which were removed."""


def check_name(name: str) -> None:
    """A name must survive a URL path, `name@revision` and a comma-separated chain."""
    if not name:
        raise RuleError("the rules declare no name, so the request must give `name`")
    if (
        len(name) > _NAME_LENGTH
        or not name.isprintable()
        or name != name.strip()
        or name in (".", "..")
        or any(char in name for char in "@,/")
    ):
        raise RuleError(
            f"{name[:_NAME_LENGTH]!r} cannot name a rule set: use up to {_NAME_LENGTH} printable "
            "characters, without '@', ',', '/' or a space at either end"
        )
