"""Apertium's structural transfer: document -> program -> checks -> emitter, and stream -> words -> runner."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from xfer.errors import RuleError
from xfer.formalisms.apertium.expressions import expression
from xfer.formalisms.base import Compiled, Formalism
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.sources import Sources
from xfer.text.decoding import marked_encoding
from xfer.text.regexes import possessive

_ROOT = expression(
    r"(?:\s|<\?[^>]*>|<!--(?:[^-]++|-(?!->))*+-->)*+<(?:!DOCTYPE\s+)?(?:transfer|interchunk|postchunk)[\s/>\[]"
)
# An rtx file starts with attribute lists, then output patterns such as `n: _.gender;`, and has `->` rules.
_RTX_PATTERN = possessive(r"^[ \t]*[^\s:!%\"]+[ \t]*:[ \t]*(?:_|%|\(if\b)[^;]{0,2000};", re.M)
_RTX_RULE = possessive(r"^[ \t]*[^\s!%\"]+[ \t]*(?:->|→)[^{;]{0,2000}\{", re.M)
_RTX_REFUSAL = (
    "these rules are for apertium-recursive (rtx-proc), which xfer does not run; "
    "it runs the rules of apertium-transfer, apertium-interchunk and apertium-postchunk"
)


def _start(data: bytes) -> str:
    return data[: 1 << 18].decode(marked_encoding(data) or "utf-8", "replace")


def _rtx_rule(text: str) -> re.Match[str] | None:
    return _RTX_RULE.search(text) if not text.lstrip().startswith("<") and _RTX_PATTERN.search(text) else None


class XmlFormalism(Formalism):
    """Transfer rules and dictionaries are each one XML file."""

    def expand(self, prolog: Prolog, sources: Sources, limits: Limits) -> str:
        """The file as it is: a macro is a procedure, and a paradigm has no bounded expansion."""
        from xfer.formalisms.apertium import document

        self.compile(prolog, sources, limits)
        return document.text(sources.read(sources.entry) or b"", sources.entry)


class Apertium(XmlFormalism):
    """The compiler is imported only when something needs compiling."""

    runtime = "apertium/transfer.pl"

    def recognises(self, data: bytes) -> bool:
        """Rules for apertium-recursive are claimed too, so that they get a clear refusal."""
        return bool(_ROOT.match(text := _start(data)) or _rtx_rule(text))

    def compile(self, prolog: Prolog, sources: Sources, limits: Limits) -> Compiled:
        from xfer.formalisms.apertium import checks, document, emitter, program

        data = sources.read(sources.entry) or b""
        if rule := _rtx_rule(text := _start(data)):
            raise RuleError.at(_RTX_REFUSAL, sources.entry, text, rule.start())
        if sources.entry.endswith(".rtx"):
            raise RuleError.at(_RTX_REFUSAL, sources.entry, text, 0)
        root = document.read(data, sources.entry)
        for element in root.select("section-rules", "rule"):
            if "firstChunk" in element.attributes or element.select("output-action"):
                raise element.error(_RTX_REFUSAL)
        return emitter.emit(program.read(root), sources.entry, checks.check(root))

    def run(self, prolog: Prolog, chain: Sequence[Ruleset], job: Job, limits: Limits) -> Result:
        from xfer.formalisms.apertium import runner

        return runner.run(prolog, chain, job, limits)

    def takes_option(self, name: str) -> bool:
        from xfer.formalisms.apertium.runner import OPTIONS

        return name in OPTIONS

    def stream(
        self, prolog: Prolog, chain: Sequence[Ruleset], job: Job, limits: Limits, blocks: Iterable[bytes]
    ) -> Iterator[Result]:
        from xfer.formalisms.apertium import runner

        return runner.run_stream(prolog, chain, job, limits, blocks)


FORMALISM = Apertium()
