"""The engine of the command line and the Python API: a runtime that remembers where its rules came from."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from xfer.engine.runtime import Runtime
from xfer.errors import Diagnostic, XferError
from xfer.jobs import Job, Result, Ruleset
from xfer.rulefiles.sources import Sources


class LocalEngine(Runtime):
    _origins: dict[str, tuple[Sources, str | None]] = {}

    def compile(self, sources: Sources, formalism: str | None = None) -> Ruleset:
        """Rules that declare no name are named after their file or folder."""
        ruleset = super().compile(sources, formalism)
        self._origins[ruleset.key] = sources, formalism
        return replace(ruleset, name=ruleset.name or sources.default_name())

    def told_apart(self, chain: Sequence[Ruleset]) -> list[Ruleset]:
        """The chain, in which files that share the name `p` are called `p.t1x`, `p.t2x` and so on."""
        if len(chain) < 2:
            return list(chain)
        files = [(ruleset, os.path.basename(ruleset.entry)) for ruleset in chain]
        return [
            replace(ruleset, name=file)
            if os.path.splitext(file)[0] == ruleset.name
            and any(other.name == ruleset.name and its_file != file for other, its_file in files)
            else ruleset
            for ruleset, file in files
        ]

    def check(self, chain: Sequence[Ruleset], job: Job) -> list[Diagnostic]:
        return super().check(self.told_apart(chain), job)

    def run(self, chain: Sequence[Ruleset], job: Job) -> Result:
        return super().run(self.told_apart(chain), job)

    def shortcuts(
        self, chain: Sequence[Ruleset], job: Job, texts: Sequence[str | bytes]
    ) -> Iterator[Result | XferError | None]:
        return super().shortcuts(self.told_apart(chain), job, texts)

    def stream(self, chain: Sequence[Ruleset], job: Job, blocks: Iterable[bytes]) -> Iterator[Result]:
        return super().stream(self.told_apart(chain), job, blocks)

    def origin(self, ruleset: Ruleset) -> tuple[Sources, str | None] | None:
        return self._origins.get(ruleset.key) or super().origin(ruleset)
