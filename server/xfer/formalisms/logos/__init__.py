"""Logos: a folder of rules -> folder -> emitter, and coded words -> sentences -> runner -> output."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from xfer.formalisms.base import Compiled, Formalism
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.sources import Sources

OPTIONS = ("passes", "scons")


class Logos(Formalism):
    """The compiler is imported only when something needs compiling."""

    runtime = "logos/logos.pl"
    runs_alone = (
        "Logos reads coded words and writes addresses. To add rules, put a mini in the grammar's folder"
    )

    def recognises(self, data: bytes) -> bool:
        from xfer.formalisms.logos.grammar import recognition

        return recognition.recognises(data)

    def compile(self, prolog: Prolog, sources: Sources, limits: Limits) -> Compiled:
        """Each stage is a mark, so that `only` can name it. A rule that a mini removes leaves a gap."""
        from xfer.formalisms.logos import emitter
        from xfer.formalisms.logos.grammar import folder

        grammar = folder.read(sources, limits)
        compiled = emitter.emit(grammar)
        marks, gaps = {}, []
        for stage, offset in grammar.offsets().items():
            numbers = {offset + rule.position for rule in grammar.rules[stage]}
            marks[stage] = [[offset + 1, last := max(numbers, default=offset)]]
            gaps += [number for number in range(offset + 1, last) if number not in numbers]
        return replace(
            compiled,
            name="",
            rules=sum(map(len, grammar.rules.values())),
            details={**compiled.details, "marks": marks, "gaps": gaps},
        )

    def expand(self, prolog: Prolog, sources: Sources, limits: Limits) -> str:
        """The grammar in the text notation, with each switch explained."""
        from xfer.formalisms.logos import printing
        from xfer.formalisms.logos.grammar import folder

        return printing.grammar_text(folder.read(sources, limits))

    def run(self, prolog: Prolog, chain: Sequence[Ruleset], job: Job, limits: Limits) -> Result:
        from xfer.formalisms.logos import runner

        return runner.run(prolog, chain[0], job, limits)

    def stream(
        self, prolog: Prolog, chain: Sequence[Ruleset], job: Job, limits: Limits, blocks: Iterable[bytes]
    ) -> None:
        """Sentences are separate inputs instead. A bad option is reported here, once, before any is read."""
        from xfer.formalisms.logos import runner

        runner.settings(chain[0], job)

    def takes_option(self, name: str) -> bool:
        return name in OPTIONS

    def documents(self, data: bytes, file: str, format: str | None) -> Iterator[tuple[str | bytes, int]]:
        return self.documents_in([data], file, format)

    def documents_in(
        self, blocks: Iterable[bytes], file: str, format: str | None
    ) -> Iterator[tuple[str | bytes, int]]:
        from xfer.formalisms.logos.input import splitting

        return splitting.split(blocks, file, format)


FORMALISM = Logos()
