"""PARC's packed rewriting system: syntax -> parser -> expansion -> checks -> plan -> emitter."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from xfer.formalisms.base import Compiled, Formalism, Prolog
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.sources import Sources
from xfer.text import decode, marked_encoding

HEADER = re.compile(r'\s*"\s*PRS\s*\(\s*([^()"]*?)\s*\)\s*"')


class Prs(Formalism):
    """The compiler is imported only when something needs compiling."""

    runtime = "prs/transfer.pl"

    def recognises(self, data: bytes) -> bool:
        return HEADER.match(data[:4096].decode(marked_encoding(data) or "latin-1", "replace")) is not None

    def compile(self, sources: Sources, limits: Limits) -> Compiled:
        from xfer.formalisms.prs import emitter, program

        return emitter.emit(program.read(sources, limits))

    def expand(self, sources: Sources, limits: Limits) -> str:
        from xfer.formalisms.prs import printer, program

        return printer.show_program(program.read(sources, limits))

    def run(self, prolog: Prolog, chain: Sequence[Ruleset], job: Job, limits: Limits) -> Result:
        from xfer.formalisms.prs import runner

        return runner.run(prolog, chain, job, limits)

    def documents(self, data: bytes, file: str, format: str | None) -> Iterator[tuple[str | bytes, int]]:
        from xfer import formats

        text = decode(data, file)
        return formats.get(format or formats.recognise(text)).documents(text)


FORMALISM = Prs()
