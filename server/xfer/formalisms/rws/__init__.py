"""ATR's feature structure rewriting: rule file -> forms -> parser -> emitter, and utterances -> runner."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from xfer.errors import Diagnostic
from xfer.events import Answer
from xfer.formalisms.base import Compiled, Formalism
from xfer.formalisms.editing import Index
from xfer.formalisms.options import SWITCH, TEXT, Option, count
from xfer.formalisms.stages import Stage
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.sources import Sources
from xfer.text.decoding import declared_codec, guessed, is_8_bit, marked_encoding
from xfer.text.pasted import Typography

_FORM = re.compile(r'(?i)(?:\A|[\r\n])[ \t]*\(\s*(?:(?:rws::?)?(?:defrwschema2|deffstype)\s|load\s+")')


class Rws(Formalism):
    name = "rws"
    summary = "ATR's feature structure rewriting"
    runtime = "rws/transfer.pl"
    options = (
        Option("encoding", TEXT, None, "the input's encoding: utf-8, euc-jp or shift-jis"),
        Option("max_outputs", count(1), 64, "the most outputs for one utterance"),
        Option("transout", SWITCH, False, "wrap each output in (TRANSOUT ...)"),
    )
    reads = ("rws",)
    writes = ("rws", "json")
    serves = ("readings",)
    suffixes = (".rws",)
    includes_files = True

    def recognises(self, data: bytes) -> bool:
        text = data[: 1 << 20].decode(marked_encoding(data) or "latin-1", "replace")
        return not text.lstrip().startswith(('"', "<", "\\")) and bool(_FORM.search(text))

    def compile(self, prolog: Prolog, sources: Sources, limits: Limits) -> Compiled:
        from xfer.formalisms.rws import emitter, forms

        return emitter.emit(forms.read(sources, limits), sources.entry)

    def rule_text(self, data: bytes, file: str) -> tuple[str, list[Diagnostic]]:
        from xfer.formats.rws import encoding

        text = encoding.decode_rules(data, file)
        codec = is_8_bit(data) and not declared_codec(data) and encoding.told_by_kana(data)
        return text, guessed(text, file, "euc-jp" if codec == "euc_jp" else "shift-jis") if codec else []

    def typography(self, text: str) -> Typography:
        """Japanese has a space and dashes of its own."""
        return Typography(r";.*|#\|[\s\S]*?\|#|\u3000", r'\|[^|\n]*\||\\".*?\\"|(?<=[\u3001-\u9fff])[―−‐…]+')

    def expand(self, prolog: Prolog, sources: Sources, limits: Limits) -> str:
        """The rules that are in force, each under its number."""
        from xfer.formalisms.rws import forms

        rules = forms.read(sources, limits).rules.values()
        return "".join(f"; {number}\n{rule.text}\n" for number, rule in enumerate(rules, 1))

    def index(self, sources: Sources, limits: Limits) -> Index:
        from xfer.formalisms.rws.editing import RwsIndex

        return RwsIndex(sources, limits)

    def run(self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits) -> Result:
        from xfer.formalisms.rws import runner

        return runner.run(prolog, stages, job, limits)

    def may_be_hindered(self, answer: Answer) -> bool:
        return True

    def wanted(self, prolog: Prolog, ruleset: Ruleset, answer: Answer) -> Iterable[str]:
        """The message of an `in=` line has the symbol or the feature that it lacks."""
        return [answer.get("pattern") or "", answer["message"].partition(" does not match: ")[2]]

    def documents(
        self, blocks: Iterable[bytes], file: str, format: str | None
    ) -> Iterator[tuple[str | bytes, int]]:
        from xfer.formalisms.rws import utterances

        return utterances.split(b"".join(blocks), file)

    def decode(self, data: bytes | str, file: str, options: Mapping[str, Any]) -> str:
        from xfer import formats

        return formats.get("rws").with_options(options).decode(data, file)


FORMALISM = Rws()
