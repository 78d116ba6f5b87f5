"""What the server does, apart from HTTP: keep named rule sets, and run jobs and translations on workers."""

from __future__ import annotations

import asyncio
import logging
from collections.abc import Awaitable, Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from xfer import resources
from xfer.engine.runtime import Restorable
from xfer.engine.workers.pool import Pool
from xfer.errors import Diagnostic, RuleError, SetupError, XferError
from xfer.formalisms import catalog
from xfer.jobs import Job, Result, Ruleset
from xfer.pipelines.definition import Translation
from xfer.prolog_host.cache import CacheMiss
from xfer.rulefiles.sources import Sources
from xfer.service.settings import Settings
from xfer.service.store import PinnedSources, Revision, naming
from xfer.service.store.rulesets import Store
from xfer.service.translating import Pipelines
from xfer.service.translators import Order
from xfer.service.uploads import Upload, compile_upload, name_warnings

log = logging.getLogger("xfer")

_T = TypeVar("_T")


class Service:
    """A reference to a rule set is `name`, for its current revision, or `name@revision`."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        url = settings.database.get_secret_value() if settings.database else None
        self.store = Store(settings.data, url, self.compile, settings.keep_revisions)
        self.folder_rulesets: list[Ruleset] = []
        self.folder_files: set[str] = set()
        """The files that the last reading of the rules folder asked for, even if it failed."""
        self.pool = Pool(
            settings.workers, settings.limits, settings.cache, settings.max_memory, settings.max_queue
        )
        self.pipelines = Pipelines(settings, self.pool)
        self._recompiling = asyncio.Lock()

    async def start(self) -> None:
        await self.store.open()
        await self.pool.start()

    async def close(self) -> None:
        await self.pool.close()
        await self.store.close()

    async def check_ready(self) -> None:
        """Raise SetupError unless the store and Prolog answer."""
        await self.store.check()
        if not await self.pool.ping(self.settings.grace):
            raise SetupError("Prolog does not answer")

    async def load(self, upload: Upload) -> list[Ruleset]:
        """Compile an upload's entry and its sibling stages, and make them current. The entry comes first."""
        revisions, warnings = await compile_upload(upload, self._compile_and_record)
        named, held = await self.store.put(revisions, upload.replaces)
        if not upload.name:
            warnings += [warning for revision in named for warning in name_warnings(revision, held)]
        first, *others = (revision.ruleset for revision in named)
        return [replace(first, warnings=(*first.warnings, *warnings)), *others]

    async def load_folder(self, folder: str) -> list[Ruleset]:
        """Load every rule set of a rules folder, or, if any has an error, none."""
        paths = await asyncio.to_thread(catalog.candidates, folder)
        seconds = self.settings.load_timeout
        outcomes = await asyncio.gather(*(self.pool.compile(PinnedSources(p), None, seconds) for p in paths))
        compiled = dict(zip(paths, outcomes, strict=True))
        self.folder_files = {path for _, sources in outcomes for path in sources.digests}
        found: list[Revision] = []
        problems: list[Diagnostic] = []
        for path in catalog.entries({path: sources for path, (_, sources) in compiled.items()}):
            outcome, sources = compiled[path]
            try:
                if isinstance(outcome, XferError):
                    raise outcome
                found.append(naming.stated(Revision(outcome, sources)))
            except XferError as error:
                problems += error.diagnostics or [Diagnostic("error", error.message, path)]
        is_bundled = folder == resources.EXAMPLES
        found = (
            naming.settle(found, {}, as_equals=True) if is_bundled else await self.store.name_folder(found)
        )
        if problems := problems + list(_clashes(found)):
            raise RuleError(f"the rules in {folder} have errors", problems)
        if is_bundled:
            self.store.set_examples(found)
        else:
            await self.store.offer(found)
        self.folder_rulesets = [revision.ruleset for revision in found]
        return self.folder_rulesets

    async def transfer(self, references: Sequence[str], job: Job) -> Result:
        """Run a job through a chain of rule sets, each at the revision that it has now."""
        job = job.within(self.settings.timeout)
        seconds = (job.timeout or 0) + self.settings.grace
        return await self._with_rules(
            references, lambda chain, extra: self.pool.run(chain, job, seconds + extra)
        )

    async def translate(self, pipeline: str, order: Order) -> tuple[list[Translation], bytes]:
        """Run texts or a document through a pipeline, with its stored rule sets as they are now."""
        served = self.pipelines.get(pipeline)
        served = served.analyser if order.only_analyses else served
        return await self._with_rules(served.pipeline.stored, partial(self.pipelines.run, served, order))

    async def _with_rules(
        self, references: Sequence[str], call: Callable[[list[Ruleset], float], Awaitable[_T]]
    ) -> _T:
        """Call a worker with rule sets, and with the extra seconds that it needs if it must compile them."""
        revisions = await self.store.find(references) if references else []
        chain = [revision.ruleset for revision in revisions]
        extra = 0.0
        misses: list[str] = []
        while True:
            try:
                return await call(chain, extra)
            except CacheMiss as miss:
                misses.append(miss.key)
                if misses.count(miss.key) == 1:
                    for place, revision in enumerate(revisions):
                        if chain[place].key == miss.key:
                            chain[place] = await self._recompile(revision)
                elif misses.count(miss.key) == 2:
                    log.warning("the cache does not keep compiled rules, so a worker compiles them itself")
                    for place, revision in enumerate(revisions):
                        if chain[place].key != miss.key:
                            chain[place] = await self._recompile(revision)
                        chain[place] = Restorable.of(chain[place], revision.sources, chain[place].formalism)
                    extra += self.settings.load_timeout
                else:
                    raise

    async def find(self, reference: str) -> Revision:
        return (await self.store.find([reference]))[0]

    async def compile(self, sources: Sources, formalism: str | None) -> Ruleset:
        """Compile rules without storing them, or raise their errors."""
        return (await self._compile_and_record(sources, formalism))[0]

    async def _compile_and_record(self, sources: Sources, formalism: str | None) -> tuple[Ruleset, Sources]:
        outcome, read = await self.pool.compile(sources, formalism, self.settings.load_timeout)
        if isinstance(outcome, XferError):
            raise outcome
        return outcome, read

    async def _recompile(self, revision: Revision) -> Ruleset:
        # One at a time: the requests behind the first find its work in the cache.
        async with self._recompiling:
            return await self.store.recompile(revision)


def _clashes(revisions: Sequence[Revision]) -> Iterator[Diagnostic]:
    first: dict[str, str] = {}
    for revision in revisions:
        name, path = revision.ruleset.name, revision.sources.entry
        if first.setdefault(name, path) != path:
            yield Diagnostic("error", f"{first[name]} is also named {name}", path)
