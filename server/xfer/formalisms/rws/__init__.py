"""ATR's feature structure rewriting: rule file -> forms -> parser -> emitter, and utterances -> runner."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from xfer.formalisms.base import Compiled, Formalism
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.sources import Sources
from xfer.text.decoding import marked_encoding

OPTIONS = ("encoding", "max_outputs", "transout")
_FORM = re.compile(r'(?i)(?:\A|[\r\n])[ \t]*\(\s*(?:(?:rws::?)?(?:defrwschema2|deffstype)\s|load\s+")')


class Rws(Formalism):
    """The compiler is imported only when something needs compiling."""

    runtime = "rws/transfer.pl"

    def recognises(self, data: bytes) -> bool:
        text = data[: 1 << 20].decode(marked_encoding(data) or "latin-1", "replace")
        return not text.lstrip().startswith(('"', "<", "\\")) and bool(_FORM.search(text))

    def compile(self, prolog: Prolog, sources: Sources, limits: Limits) -> Compiled:
        from xfer.formalisms.rws import emitter, forms

        return emitter.emit(forms.read(sources, limits), sources.entry)

    def expand(self, prolog: Prolog, sources: Sources, limits: Limits) -> str:
        """The rules that are in force, each under its number."""
        from xfer.formalisms.rws import forms

        rules = forms.read(sources, limits).rules.values()
        return "".join(f"; {number}\n{rule.text}\n" for number, rule in enumerate(rules, 1))

    def run(self, prolog: Prolog, chain: Sequence[Ruleset], job: Job, limits: Limits) -> Result:
        from xfer.formalisms.rws import runner

        return runner.run(prolog, chain, job, limits)

    def takes_option(self, name: str) -> bool:
        return name in OPTIONS

    def documents(self, data: bytes, file: str, format: str | None) -> Iterator[tuple[str | bytes, int]]:
        from xfer.formalisms.rws import utterances

        return utterances.split(data, file)


FORMALISM = Rws()
