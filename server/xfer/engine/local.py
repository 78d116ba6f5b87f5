"""The engine of the command line and the Python API: a runtime that remembers where its rules came from."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from xfer.engine.runtime import Runtime
from xfer.jobs import Job, Result, Ruleset
from xfer.prolog_host.cache import CacheMiss
from xfer.rulefiles.sources import Sources


class LocalEngine(Runtime):
    _origins: dict[str, tuple[Sources, str | None]] = {}

    def compile(self, sources: Sources, formalism: str | None = None) -> Ruleset:
        """Rules that declare no name are named after their file or folder."""
        ruleset = super().compile(sources, formalism)
        self._origins[ruleset.key] = sources, formalism
        return replace(ruleset, name=ruleset.name or sources.default_name())

    def run(self, chain: Sequence[Ruleset], job: Job) -> Result:
        try:
            return super().run(chain, job)
        except CacheMiss as miss:
            self._compile_again(miss)
        return self.run(chain, job)

    def stream(self, chain: Sequence[Ruleset], job: Job, blocks: Iterable[bytes]) -> Iterator[Result] | None:
        try:
            return super().stream(chain, job, blocks)
        except CacheMiss as miss:
            self._compile_again(miss)
        return self.stream(chain, job, blocks)

    def _compile_again(self, miss: CacheMiss) -> None:
        if miss.key not in self._origins or self.compile(*self._origins[miss.key]).key != miss.key:
            raise miss
