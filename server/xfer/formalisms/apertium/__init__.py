"""Apertium's structural transfer: document -> program -> checks -> emitter, and stream -> words -> runner."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from xfer.errors import RuleError
from xfer.formalisms.apertium.details import details_of
from xfer.formalisms.apertium.expressions import expression
from xfer.formalisms.base import Compiled, Formalism
from xfer.formalisms.options import SWITCH, Option
from xfer.formalisms.stages import Stage
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.sources import Sources
from xfer.text.decoding import marked_encoding
from xfer.text.pasted import Typography
from xfer.text.regexes import possessive

_ROOT = expression(
    r"(?:\s|<\?[^>]*>|<!--(?:[^-]++|-(?!->))*+-->)*+<(?:!DOCTYPE\s+)?(?:transfer|interchunk|postchunk)[\s/>\[]"
)
# An rtx file starts with attribute lists, then output patterns such as `n: _.gender;`, and has `->` rules.
_RTX_PATTERN = possessive(r"^[ \t]*[^\s:!%\"]+[ \t]*:[ \t]*(?:_|%|\(if\b)[^;]{0,2000};", re.M)
_RTX_RULE = possessive(r"^[ \t]*[^\s!%\"]+[ \t]*(?:->|→)[^{;]{0,2000}\{", re.M)
_EXTENSIONS = {"transfer": "t1x", "interchunk": "t2x", "postchunk": "t3x"}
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

    reads = writes = ("apertium",)
    streams = compares_bytes = True

    def typography(self, text: str) -> Typography:
        return Typography(
            comments=r'<!--[\s\S]*?-->|\s(?:c|comment|a)="[^"]*"|<(?:alphabet|re)>[^<]*',
            data=r"""(?<=>)[^<]+|(?<==)"[^"<]*"|(?<==)'[^'<]*'""",
            doubtful=r'(?:\s(?:n|tags|part|pos)|<lit-tag\s+v)="[\w.*-]*[‐‑–−]',
        )

    def expand(self, prolog: Prolog, sources: Sources, limits: Limits) -> str:
        """The file as it is: a macro is a procedure, and a paradigm has no bounded expansion."""
        from xfer.formalisms.apertium import document

        self.compile(prolog, sources, limits)
        return document.text(sources.read(sources.entry) or b"", sources.entry)


class Apertium(XmlFormalism):
    name = "apertium"
    summary = "Apertium's transfer, interchunk and postchunk rules"
    runtime = "apertium/transfer.pl"
    options = (
        Option("bilingual", SWITCH, None, "whether the words come with their translations"),
        Option("all_translations", SWITCH, False, "take each word as a dictionary's lookup left it"),
        Option("null_flush", SWITCH, False, "end the output with a null character"),
        Option("keep_going", SWITCH, None, "report a bad segment, and answer the others"),
        Option("dictionary_case", SWITCH, False, "ignore the instructions that change letter case"),
        Option("log", SWITCH, False, "add to the trace the lines that Apertium writes under -t"),
    )
    tolerates = ("only",)
    suffixes = (".apertium",)
    chain_suffixes = (".dix", *(f".t{number}x" for number in range(1, 10)))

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

    def run(self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits) -> Result:
        from xfer.formalisms.apertium import runner

        return runner.run(prolog, stages, job, limits)

    def stream(
        self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits, blocks: Iterable[bytes]
    ) -> Iterator[Result]:
        from xfer.formalisms.apertium import runner

        return runner.run_stream(prolog, stages, job, limits, blocks)

    def stage_names(self, ruleset: Ruleset) -> Sequence[str]:
        return (stage := details_of(ruleset)["stage"], _EXTENSIONS[stage])

    def idle_options(self, ruleset: Ruleset) -> Sequence[str]:
        return () if details_of(ruleset)["stage"] == "transfer" else ("bilingual", "all_translations")


FORMALISM = Apertium()
