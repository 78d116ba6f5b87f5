"""Named rule sets, compiled when first needed. A stored one takes precedence over a bundled example."""

from __future__ import annotations

import asyncio
import difflib
import os
from collections import OrderedDict
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from weakref import WeakValueDictionary

from sqlalchemy import Connection

from xfer import formalisms
from xfer.errors import RuleError
from xfer.jobs import Ruleset
from xfer.rulefiles.sources import Sources, UploadSources
from xfer.service.store import naming, queries
from xfer.service.store.backends import Postgres, Sqlite
from xfer.service.store.bundles import Bundle, Trust
from xfer.service.store.database import Database
from xfer.service.store.queries import Entry, Index
from xfer.service.store.revisions import Conflict, PinnedSources, Revision, UnknownRuleset

Compiler = Callable[[Sources, str], Awaitable[Ruleset]]

_MOST_READY = 256


def data_folder(chosen: str | None) -> str:
    home = os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share")
    return os.path.abspath(chosen or os.path.join(home, "xfer"))


class Store:
    """A reference is `name`, for its current revision, or `name@revision`."""

    def __init__(
        self, data: str | None, url: str | None, compiler: Compiler, keep: int | None = None
    ) -> None:
        """With `keep`, a load removes all but that many revisions of its name."""
        self._keep = keep
        self._database = Database(Postgres(url) if url else Sqlite(data_folder(data)))
        self._trust = Trust(data_folder(data))
        self._compile = compiler
        self._examples: dict[str, Revision] = {}
        self._from_folder: dict[tuple[str, str], Revision] = {}
        self._ready: OrderedDict[Entry, Revision] = OrderedDict()
        self._compiling: WeakValueDictionary[Entry, asyncio.Lock] = WeakValueDictionary()

    async def open(self) -> None:
        await self._database.open()

    async def close(self) -> None:
        await self._database.close()

    async def check(self) -> None:
        """Raise SetupError unless the database answers."""
        await self._database.index()

    async def put(
        self, revisions: Sequence[Revision], replaces: str | None = None
    ) -> tuple[list[Revision], naming.Held]:
        """Name revisions, keep them and make them current, all at once. Also gives the names as they were.

        With `replaces`, that must be the current revision of the first one's name.
        """

        def load(connection: Connection) -> tuple[list[tuple[Entry, Revision]], naming.Held]:
            index = queries.index(connection)  # Under the write lock: other loads may run in parallel.
            held = self._held(index)
            named = naming.settle(revisions, held)
            if replaces:
                self._expect(index, named[0].ruleset.name, replaces)
            return [(queries.load(connection, each, self._keep), each) for each in named], held

        loaded, held = await self._database.write(load)
        for entry, revision in loaded:
            self._remember(entry, revision)
        return [revision for _, revision in loaded], held

    async def name_folder(self, revisions: Sequence[Revision]) -> list[Revision]:
        """Name a rules folder's rule sets. A file that has left the folder gives up its name."""
        files = set(map(naming.file_of, revisions))
        current = map(_current, (await self._database.index()).values())
        held = {entry.name: entry.file for entry in current if entry.uploaded or entry.file in files}
        return naming.settle(revisions, held, as_equals=True)

    async def offer(self, revisions: Sequence[Revision]) -> None:
        """Store all the rule sets of a rules folder at once.

        One whose files have not changed does not replace a revision that was loaded later.
        """
        changed = []
        for revision in revisions:
            assert isinstance(revision.sources, PinnedSources)
            last = self._from_folder.get((revision.ruleset.name, revision.ruleset.revision))
            if last is None or last.sources.digests != revision.sources.digests:
                await asyncio.to_thread(self._trust.grant, revision.sources)
                changed.append(revision)
        if changed:
            await self._database.write(partial(queries.offer, offered=changed, keep=self._keep))
        self._from_folder = {(each.ruleset.name, each.ruleset.revision): each for each in revisions}

    def set_examples(self, revisions: Sequence[Revision]) -> None:
        """Examples belong to the release, so they are not stored. Each is the oldest revision of its name."""
        self._examples = {each.ruleset.name: each for each in revisions}

    async def find(self, references: Sequence[str]) -> list[Revision]:
        """Compiled revisions, all as they were at one moment."""
        while True:
            index = await self._database.index()
            located = [self._locate(index, reference) for reference in references]
            found = [each if isinstance(each, Revision) else await self._prepare(each) for each in located]
            if all(found):
                return [each for each in found if each]

    async def recompile(self, revision: Revision) -> Ruleset:
        """Compile a revision again, after its compiled file has been removed from the cache."""
        compiled = await self._compile(revision.sources, revision.ruleset.formalism)
        ruleset = replace(compiled, name=revision.ruleset.name, revision=revision.ruleset.revision)
        for entry in [entry for entry, kept in self._ready.items() if kept is revision]:
            self._ready[entry] = replace(revision, ruleset=ruleset)
        return ruleset

    async def describe(self, reference: str) -> tuple[Ruleset, list[str]]:
        """A revision, without compiling it, and all revisions of its name, the current one last."""
        while True:
            index = await self._database.index()
            found = self._locate(index, reference)
            if isinstance(found, Revision):
                return found.ruleset, self._revisions(index, found.ruleset.name)
            if stored := await self._database.read(partial(queries.describe, entry=found)):
                return stored[0], self._revisions(index, found.name)

    async def sources(self, reference: str) -> tuple[Ruleset, UploadSources]:
        """A revision's files, by paths that name no folder of the server. It need not compile any more."""
        while True:
            found = self._locate(await self._database.index(), reference)
            if isinstance(found, Revision):
                return found.ruleset, await self._as_upload(found.ruleset, Bundle.of(found.sources))
            stored = await self._database.read(partial(queries.describe, entry=found))
            bundle = await self._database.read(partial(queries.bundle, entry=found))
            if stored and bundle:
                return stored[0], await self._as_upload(stored[0], bundle)

    async def _as_upload(self, ruleset: Ruleset, bundle: Bundle) -> UploadSources:
        """The operator's rules may read data that is not stored. It is added as it is on disk now."""
        if bundle.folder is not None:
            with suppress(RuleError):
                [compiled] = await self.find([f"{ruleset.name}@{ruleset.revision}"])
                paths = formalisms.get(ruleset.formalism).data_files(compiled.ruleset)
                bundle = await asyncio.to_thread(bundle.with_files, paths)
        return bundle.as_upload()

    async def current(self) -> list[Ruleset]:
        """The current revision of each name, sorted by name."""
        await self.check()
        stored = await self._database.read(partial(queries.describe, entry=None))
        named = {name: each.ruleset for name, each in self._examples.items()} | {r.name: r for r in stored}
        return [named[name] for name in sorted(named)]

    async def activate(self, reference: str) -> Ruleset:
        """Make a revision current, provided that it still compiles."""
        while True:
            [revision] = await self.find([reference])
            ruleset = revision.ruleset
            found = self._locate(await self._database.index(), f"{ruleset.name}@{ruleset.revision}")
            if isinstance(found, Revision):
                await self.put([found])
                return ruleset
            if await self._database.write(partial(queries.activate, entry=found)):
                return ruleset

    async def delete(self, reference: str) -> list[str]:
        """Remove a name with all its revisions, or one revision. Gives the revisions removed."""
        found = self._locate(await self._database.index(), reference)
        name, revision = found.name if isinstance(found, Entry) else found.ruleset.name, _split(reference)[1]
        removed = await self._database.write(partial(queries.delete, name=name, revision=revision))
        if (example := self._examples.get(name)) and revision in (None, example.ruleset.revision):
            del self._examples[name]
            if example.ruleset.revision not in removed:
                removed.insert(0, example.ruleset.revision)
        for entry in [each for each in self._ready if each.name == name and each.revision in removed]:
            del self._ready[entry]
        return removed

    def _locate(self, index: Index, reference: str) -> Entry | Revision:
        name, revision = _split(reference)
        if name not in index and name not in self._examples:
            name = naming.meant_by(name, self._held(index))
        stored, example = index.get(name, {}), self._examples.get(name)
        if entry := next(reversed(stored.values()), None) if revision is None else stored.get(revision):
            return entry
        if example and revision in (None, example.ruleset.revision):
            return example
        if revision is not None and (stored or example):
            raise UnknownRuleset(f"the rule set {name} has no revision {revision[:200]!r}")
        if stages := naming.stages(name, self._held(index)):
            raise UnknownRuleset(
                f"several files have the stem {name}; name one or a chain: {','.join(stages)}"
            )
        near = difflib.get_close_matches(name[:200], [*index, *self._examples], n=1)
        hint = f"did you mean {near[0]}?" if near else "GET /rulesets lists those that are loaded"
        raise UnknownRuleset(f"there is no rule set {name[:200]!r}; {hint}")

    def _expect(self, index: Index, name: str, expected: str) -> None:
        current = ["none", *self._revisions(index, name)][-1]
        if current != expected:
            held = "has no revision" if current == "none" else f"is at revision {current}"
            raise Conflict(f"nothing was loaded: `replaces` is {expected}, but {name} {held}")

    def _held(self, index: Index) -> naming.Held:
        examples = {name: naming.file_of(each) for name, each in self._examples.items()}
        return examples | {name: _current(stored).file for name, stored in index.items()}

    def _revisions(self, index: Index, name: str) -> list[str]:
        stored, example = list(index.get(name, ())), self._examples.get(name)
        if example and example.ruleset.revision not in stored:
            return [example.ruleset.revision, *stored]
        return stored

    async def _prepare(self, entry: Entry) -> Revision | None:
        """None if the revision went from the store before its files were read."""
        if not entry.uploaded and (own := self._from_folder.get((entry.name, entry.revision))):
            return own
        if entry not in self._ready:
            async with self._compiling.setdefault(entry, asyncio.Lock()):
                if entry not in self._ready:
                    return await self._compile_stored(entry)
        self._ready.move_to_end(entry)
        return self._ready[entry]

    async def _compile_stored(self, entry: Entry) -> Revision | None:
        bundle = await self._database.read(partial(queries.bundle, entry=entry))
        if bundle is None:
            return None
        sources = await asyncio.to_thread(self._trust.restore, bundle)
        try:
            compiled = await self._compile(sources, entry.formalism)
        except RuleError as error:
            message = f"the stored rules {entry.name}@{entry.revision} do not compile on this server"
            if not (entry.uploaded or sources.trusted):
                message += ", which treats them as an upload because they are not from its own --rules"
            raise RuleError(f"{message}: {error.message}", error.diagnostics) from None
        revision = Revision(replace(compiled, name=entry.name, revision=entry.revision), sources)
        self._remember(entry, revision)
        return revision

    def _remember(self, entry: Entry, revision: Revision) -> None:
        self._ready[entry] = revision
        self._ready.move_to_end(entry)
        if len(self._ready) > _MOST_READY:
            self._ready.popitem(last=False)


def _current(stored: dict[str, Entry]) -> Entry:
    return next(reversed(stored.values()))


def _split(reference: str) -> tuple[str, str | None]:
    name, at, revision = reference.partition("@")
    return name, revision if at else None
