"""Apertium's bilingual dictionaries: reader -> emitter, and at run time translator -> lookup."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from xfer.formalisms.apertium import XmlFormalism
from xfer.formalisms.base import Compiled
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.sources import Sources
from xfer.text.decoding import marked_encoding

_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.S)
_ELEMENT = re.compile(r"<([^\s<>/?!]+)")


class BilingualDictionary(XmlFormalism):
    """The compiler is imported only when something needs compiling."""

    runtime = "apertium_dictionary/lookup.pl"

    def recognises(self, data: bytes) -> bool:
        text = data[:262144].decode(marked_encoding(data) or "latin-1", "replace").lstrip()
        root = _ELEMENT.search(_COMMENT.sub("", text)) if text.startswith("<") else None
        return root is not None and root[1] == "dictionary"

    def compile(self, prolog: Prolog, sources: Sources, limits: Limits) -> Compiled:
        from xfer.formalisms.apertium import document
        from xfer.formalisms.apertium.dictionary import emitter, reader

        root = document.read(sources.read(sources.entry) or b"", sources.entry)
        return emitter.emit(reader.Dictionary(root), sources.entry)

    def run(self, prolog: Prolog, chain: Sequence[Ruleset], job: Job, limits: Limits) -> Result:
        from xfer.formalisms.apertium.dictionary import runner

        return runner.run(prolog, chain, job, limits)

    def takes_option(self, name: str) -> bool:
        from xfer.formalisms.apertium.dictionary.runner import OPTIONS

        return name in OPTIONS

    def stream(
        self, prolog: Prolog, chain: Sequence[Ruleset], job: Job, limits: Limits, blocks: Iterable[bytes]
    ) -> Iterator[Result] | None:
        """A trace, and the reasons for `why`, are made from the whole input."""
        from xfer.formalisms.apertium.dictionary import runner

        return None if job.trace or job.why else runner.stream(prolog, chain, job, blocks)


FORMALISM = BilingualDictionary()
