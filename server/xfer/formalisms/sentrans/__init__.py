"""SIL's SenTrans: rule file -> parser -> emitter, and ANA text -> records -> segmentation -> runner."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from xfer.events import Answer
from xfer.formalisms.base import Compiled, Formalism
from xfer.formalisms.editing import Index
from xfer.formalisms.options import SWITCH, Option
from xfer.formalisms.stages import Stage
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.sources import Sources
from xfer.text.decoding import marked_encoding
from xfer.text.pasted import Typography
from xfer.text.regexes import possessive

_MARKER = possessive(r"(?:\A|[\r\n])\\(?:am|amun|rej|rejun|ru|sr|ca|pat|[mc]cl|sentpunc|b?punc)[ \t]")
_HEADING_ALONE = possessive(r"\s*+(?:\\(?:id|co) .*+\s*+)++\Z")


class SenTrans(Formalism):
    name = "sentrans"
    summary = "SIL's Sentence Transfer"
    runtime = "sentrans/transfer.pl"
    options = (
        Option("root_categories", SWITCH, False, "match and write the category of each root, as -x does"),
    )
    reads = writes = ("ana",)
    streams = compares_bytes = True
    suffixes = (".sentrans",)

    def recognises(self, data: bytes) -> bool:
        text = data[: 1 << 20].decode(marked_encoding(data) or "latin-1", "replace")
        return not text.lstrip().startswith(('"', "<")) and bool(
            _MARKER.search(text) or _HEADING_ALONE.match(text)
        )

    def compile(self, prolog: Prolog, sources: Sources, limits: Limits) -> Compiled:
        from xfer.formalisms.sentrans import emitter, parser

        return emitter.emit(parser.read(sources, limits), sources.entry)

    def typography(self, text: str) -> Typography:
        """Fields that declare punctuation, or that SenTrans does not know, are like comments."""
        return Typography(
            comments=r"\|.*|\A(?!\W?\\)[^\\]*|^\\(?!(?:am|amun|rej|rejun|ru|sr|ca|mp|ap|[mc]?cl|pat)\b).*"
            r"(?:\n(?!\W?\\).*)*",
            data=r"(?<!\S)[“”„‘’‚—…](?!\S)|[‘’](?=\w)",
        )

    def expand(self, prolog: Prolog, sources: Sources, limits: Limits) -> str:
        """Each rule on one line, with its number."""
        from xfer.formalisms.sentrans import parser

        return parser.read(sources, limits).listing()

    def index(self, sources: Sources, limits: Limits) -> Index:
        from xfer.formalisms.sentrans.editing import SenTransIndex

        return SenTransIndex(sources, limits)

    def run(self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits) -> Result:
        from xfer.formalisms.sentrans import runner

        return runner.run(prolog, stages, job, limits)

    def may_be_hindered(self, answer: Answer) -> bool:
        return True

    def wanted(self, prolog: Prolog, ruleset: Ruleset, answer: Answer) -> Iterable[str]:
        from xfer.formalisms.sentrans.details import details_of

        rule = details_of(ruleset)["rules"][answer["rule"] - 1]
        return [*rule["units"], *rule["conditions"]] if "pattern" in answer else ()

    def stream(
        self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits, blocks: Iterable[bytes]
    ) -> Iterator[Result]:
        from xfer.formalisms.sentrans import runner

        return runner.run_stream(prolog, stages, job, limits, blocks)


FORMALISM = SenTrans()
