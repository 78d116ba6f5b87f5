"""A left side on its own, as a pattern to search a corpus for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from xfer.errors import Diagnostic, XferError
from xfer.formalisms.base import Compiled
from xfer.formalisms.prs import TYPOGRAPHY, Prs
from xfer.formalisms.prs.query import runner
from xfer.formalisms.queries import Found
from xfer.formalisms.stages import Deadline, Stage
from xfer.jobs import Job
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.sources import Sources
from xfer.text.pasted import Typography


class Query(Prs):
    """It is a `queries.Searcher`."""

    name = "prs-query"
    family = "prs"
    runtime = "prs/search.pl"

    def compile(self, prolog: Prolog, sources: Sources, limits: Limits) -> Compiled:
        from xfer.formalisms.prs.query import compiler

        return compiler.compiled(prolog, sources, limits)

    def rule_files(self, sources: Sources) -> list[str]:
        return [sources.entry]

    def typography(self, text: str) -> Typography:
        return TYPOGRAPHY

    def search(
        self,
        prolog: Prolog,
        stage: Stage,
        job: Job,
        limits: Limits,
        texts: Sequence[str],
        lists: bool,
        deadline: Deadline,
    ) -> Iterator[Found | XferError]:
        return runner.Runner(prolog, stage, job, limits, lists, deadline).outcomes(texts)

    def unmatched(
        self, prolog: Prolog, stages: Sequence[tuple[Stage, Sources]], format: str, limits: Limits
    ) -> list[Diagnostic]:
        """Without options the answer was found when compiling, so a cached pattern needs no compiler."""
        [(stage, sources)] = stages
        if not stage.given:
            return [Diagnostic(**each) for each in stage.ruleset.details["unmatched"].get(format, ())]
        from xfer.formalisms.prs.query import compiler

        return compiler.unmatched(compiler.read(sources, limits), format, stage.given)


FORMALISM = Query()
