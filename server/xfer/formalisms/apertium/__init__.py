"""Apertium's structural transfer: document -> program -> checks -> emitter, and stream -> words -> runner."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from xfer.errors import RuleError
from xfer.events import Answer
from xfer.formalisms.apertium import foreign
from xfer.formalisms.apertium.details import details_of
from xfer.formalisms.base import Compiled, Formalism
from xfer.formalisms.editing import Index
from xfer.formalisms.options import SWITCH, Option
from xfer.formalisms.stages import Stage
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.sources import Sources
from xfer.text.pasted import Typography

if TYPE_CHECKING:
    from xfer.formalisms.layers import Layer

_EXTENSIONS = {"transfer": "t1x", "interchunk": "t2x", "postchunk": "t3x"}


class XmlFormalism(Formalism):
    """Transfer rules and dictionaries are each one XML file."""

    reads = writes = ("apertium",)
    serves = ("explain",)
    streams = compares_bytes = explains_words = True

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
        root = foreign.ROOT.match(text := foreign.start(data))
        return root[2] in _EXTENSIONS if root else bool(foreign.rtx_rule(text))

    def refuse_related(self, data: bytes, file: str) -> None:
        foreign.refuse(data, file)

    def compile(self, prolog: Prolog, sources: Sources, limits: Limits) -> Compiled:
        from xfer.formalisms.apertium import checks, document, emitter, program, schema

        data = sources.read(sources.entry) or b""
        foreign.refuse(data, sources.entry)
        recursive = foreign.refusal(foreign.RECURSIVE)
        if sources.entry.endswith(".rtx"):
            raise RuleError.at(recursive, sources.entry, foreign.start(data), 0)
        root = document.read(data, sources.entry)
        for element in root.select("section-rules", "rule"):
            if "firstChunk" in element.attributes or element.select("output-action"):
                raise element.error(recursive)
        rules = program.read(root)
        found = [*schema.check(root), *checks.check(root)]
        found.sort(key=lambda each: (each.line or 0, each.column or 0))
        return emitter.emit(rules, sources.entry, found)

    def index(self, sources: Sources, limits: Limits) -> Index:
        from xfer.formalisms.apertium.editing import TransferIndex

        return TransferIndex(sources, limits)

    def run(self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits) -> Result:
        from xfer.formalisms.apertium import runner

        return runner.run(prolog, stages, job, limits)

    def stream(
        self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits, blocks: Iterable[bytes]
    ) -> Iterator[Result]:
        from xfer.formalisms.apertium import runner

        return runner.run_stream(prolog, stages, job, limits, blocks)

    def follow(
        self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits, given: Layer
    ) -> Layer | None:
        from xfer.formalisms.apertium import following

        return following.through_rules(prolog, stages[0], job, limits, given)

    def may_be_hindered(self, answer: Answer) -> bool:
        """No rule sees what another has written, so none can make a pattern miss."""
        return "closest" not in answer

    def wanted(self, prolog: Prolog, ruleset: Ruleset, answer: Answer) -> Iterable[str]:
        from xfer.formalisms.apertium import why

        pattern = details_of(ruleset)["rules"][answer["rule"] - 1]["pattern"] if "closest" in answer else []
        return (str(item) for items in why.items(prolog, ruleset, pattern).values() for item in items)

    def stage_names(self, ruleset: Ruleset) -> Sequence[str]:
        return (stage := details_of(ruleset)["stage"], _EXTENSIONS[stage])

    def idle_options(self, ruleset: Ruleset) -> Sequence[str]:
        return () if details_of(ruleset)["stage"] == "transfer" else ("bilingual", "all_translations")


FORMALISM = Apertium()
