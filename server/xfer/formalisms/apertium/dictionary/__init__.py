"""Apertium's bilingual dictionaries: reader -> emitter, and at run time splitter -> translator -> lookup."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from xfer.events import Answer
from xfer.formalisms.apertium import XmlFormalism
from xfer.formalisms.base import Compiled
from xfer.formalisms.editing import Index
from xfer.formalisms.options import SWITCH, TEXT, Option, count, one_of
from xfer.formalisms.stages import Stage
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.sources import Sources
from xfer.text.decoding import marked_encoding

if TYPE_CHECKING:
    from xfer.formalisms.layers import Layer

VARIANTS = ("alt", "v", "vl", "vr")

_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.S)
_ELEMENT = re.compile(r"<([^\s<>/?!]+)")


class BilingualDictionary(XmlFormalism):
    name = "apertium-dix"
    family = "apertium"
    summary = "Apertium's bilingual dictionaries"
    runtime = "apertium_dictionary/lookup.pl"
    options = (
        Option("direction", one_of("lr", "rl"), "lr", "left to right, or right to left"),
        *(Option(name, TEXT, None, f"the value that an entry's {name} must have") for name in VARIANTS),
        Option("analyses", count(1), None, "keep at most this many translations, the lightest first"),
        Option("weight_classes", count(1), None, "stop after this many translations that have a weight"),
        Option("show_weights", SWITCH, False, "write each translation's weight as a tag"),
        Option("case_sensitive", SWITCH, False, "let a capital match only itself"),
        Option("null_flush", SWITCH, False, "end each segment with a null character", fallback=True),
        Option("bilingual", SWITCH, None, "only for the transfer rules that follow in a chain"),
    )
    tolerates = ("disable",)

    def recognises(self, data: bytes) -> bool:
        text = data[:262144].decode(marked_encoding(data) or "latin-1", "replace").lstrip()
        root = _ELEMENT.search(_COMMENT.sub("", text)) if text.startswith("<") else None
        return root is not None and root[1] == "dictionary"

    def compile(self, prolog: Prolog, sources: Sources, limits: Limits) -> Compiled:
        from xfer.formalisms.apertium import document
        from xfer.formalisms.apertium.dictionary import emitter, reader

        root = document.read(sources.read(sources.entry) or b"", sources.entry)
        return emitter.emit(reader.Dictionary(root), sources.entry)

    def index(self, sources: Sources, limits: Limits) -> Index:
        from xfer.formalisms.apertium.editing import DictionaryIndex

        return DictionaryIndex(sources, limits)

    def run(self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits) -> Result:
        from xfer.formalisms.apertium.dictionary import runner

        return runner.run(prolog, stages, job, limits)

    def stream(
        self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits, blocks: Iterable[bytes]
    ) -> Iterator[Result]:
        from xfer.formalisms.apertium.dictionary import runner

        return runner.stream(prolog, stages, job, blocks)

    def follow(
        self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits, given: Layer
    ) -> Layer | None:
        from xfer.formalisms.apertium import following

        return following.through_dictionary(prolog, stages[0], job, limits, given)

    def may_be_hindered(self, answer: Answer) -> bool:
        return "consumed_by" in answer

    def wanted(self, prolog: Prolog, ruleset: Ruleset, answer: Answer) -> Iterable[str]:
        return [answer.get("pattern") or ""]

    def stage_names(self, ruleset: Ruleset) -> Sequence[str]:
        return ("dix",)

    def idle_options(self, ruleset: Ruleset) -> Sequence[str]:
        return ("bilingual",)


FORMALISM = BilingualDictionary()
