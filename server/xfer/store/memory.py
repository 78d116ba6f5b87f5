"""A store that lasts as long as the server does."""

from __future__ import annotations

from xfer.jobs import Ruleset
from xfer.store.revisions import Revision


class MemoryStore:
    """Each name has at least one revision, and its last is the current one."""

    def __init__(self) -> None:
        self._names: dict[str, dict[str, Revision]] = {}

    async def put(self, revision: Revision) -> None:
        kept = self._names.setdefault(revision.ruleset.name, {})
        kept.pop(revision.ruleset.revision, None)
        kept[revision.ruleset.revision] = revision

    async def get(self, name: str, revision: str | None = None) -> Revision | None:
        kept = self._names.get(name, {})
        return next(reversed(kept.values()), None) if revision is None else kept.get(revision)

    async def revisions(self, name: str) -> list[str]:
        return list(self._names.get(name, ()))

    async def current(self) -> list[Ruleset]:
        return [next(reversed(self._names[name].values())).ruleset for name in sorted(self._names)]

    async def delete(self, name: str, revision: str | None = None) -> list[str]:
        kept = self._names.get(name, {})
        removed = [each for each in kept if revision in (None, each)]
        for each in removed:
            del kept[each]
        if not kept:
            self._names.pop(name, None)
        return removed
