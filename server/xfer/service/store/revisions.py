"""What a store holds."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass

from xfer.errors import RuleError, XferError
from xfer.jobs import Ruleset
from xfer.rulefiles.sources import DiskSources, Sources

_NAME_LENGTH = 200


class UnknownRuleset(XferError):
    """No rule set has this name, or it has no such revision."""

    code = "unknown_ruleset"


class Conflict(XferError):
    """A name's current revision is not the one that a load was to replace."""

    code = "conflict"


class PinnedSources(DiskSources):
    """The operator's rules as they were when first read, so that a revision outlasts edits to its files."""

    def __init__(self, entry: str | os.PathLike[str]) -> None:
        super().__init__(entry)
        self.files: dict[str, bytes | None] = {}

    @classmethod
    def restored(cls, entry: str, folder: str, files: Mapping[str, bytes | None]) -> PinnedSources:
        sources = cls(entry)
        sources._folder, sources.files = folder, dict(files)
        return sources

    def _read(self, path: str) -> bytes | None:
        if path not in self.files:
            self.files[path] = super()._read(path)
        return self.files[path]


@dataclass(frozen=True)
class Revision:
    """A named rule set, with all that is needed to compile it again."""

    ruleset: Ruleset
    sources: Sources


def check_name(name: str) -> None:
    """Refuse a name that would break a URL path, `name@revision` or a comma-separated chain."""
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
