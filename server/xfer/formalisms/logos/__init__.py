"""Logos. `grammar` reads the rules and `emitter` compiles them; `runner` goes from `input` to `output`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from xfer.events import Answer
from xfer.formalisms.base import Compiled, Formalism, Outputs
from xfer.formalisms.editing import Index
from xfer.formalisms.options import SWITCH, Option, ValueType
from xfer.formalisms.stages import Stage
from xfer.jobs import Job, Result
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.folders import FolderLayout
from xfer.rulefiles.sources import Sources
from xfer.text.pasted import Typography

SUBFOLDERS = ("res",)


def _passes(value: object, _: Limits) -> tuple[str, ...]:
    text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    numbers = {each.removeprefix("tran") for each in re.split(r"[,\s]+", text.strip().lower())}
    if text != "none" and not numbers <= set("1234"):
        raise ValueError
    return tuple(f"tran{number}" for number in "1234" if number in numbers)


class Logos(Formalism):
    name = "logos"
    summary = "Logos's RES, TRAN and semtab rules, in a folder or a file"
    runtime = "logos/logos.pl"
    options = (
        Option(
            "passes",
            ValueType("a list of 1 to 4, such as 1,4, or none", _passes),
            None,
            "the TRAN passes to print; by default all",
        ),
        Option("scons", SWITCH, None, "print the SCONs; by default, in tables but not in JSON"),
    )
    reads = writes = ("logos", "json")
    folder = FolderLayout(
        rules=re.compile(r"\.(?:logos|sprules|lgr(?:[345]0)?)\Z", re.I),
        binary=re.compile(r"\.(?:lgr(?:[345]0)?|sw3[68]|form25)\Z", re.I),
        includes=re.compile(rb"^(?:\xef\xbb\xbf)?[ \t]*include[ \t]+[^\s(]", re.I | re.M),
        subfolders=SUBFOLDERS,
    )
    runs_alone = (
        "Logos reads coded words and writes addresses. To add rules, put a mini in the grammar's folder"
    )
    includes_files = True

    def recognises(self, data: bytes) -> bool:
        from xfer.formalisms.logos.grammar import recognition

        return recognition.recognises(data)

    def compile(self, prolog: Prolog, sources: Sources, limits: Limits) -> Compiled:
        from xfer.formalisms.logos import emitter
        from xfer.formalisms.logos.grammar import folder

        return emitter.emit(folder.read(sources, limits))

    def rule_files(self, sources: Sources) -> list[str]:
        return [path for path in sources.digests if b"\0" not in (sources.peek(path) or b"")]

    def typography(self, text: str) -> Typography:
        """The words on a rule's first line are a comment."""
        return Typography(r"#.*|^[ \t]*/?\*.*|(?<=\d)[ \t]+[^\W\d]{2}.*")

    def expand(self, prolog: Prolog, sources: Sources, limits: Limits) -> str:
        """The grammar in the text notation, with each switch explained."""
        from xfer.formalisms.logos import printing
        from xfer.formalisms.logos.grammar import folder

        return printing.grammar_text(folder.read(sources, limits))

    def index(self, sources: Sources, limits: Limits) -> Index:
        from xfer.formalisms.logos.editing import LogosIndex

        return LogosIndex(sources, limits)

    def run(self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits) -> Result:
        from xfer.formalisms.logos import runner

        return runner.run(prolog, stages[0], job, limits)

    def may_be_hindered(self, answer: Answer) -> bool:
        return True

    def documents(
        self, blocks: Iterable[bytes], file: str, format: str | None
    ) -> Iterator[tuple[str | bytes, int]]:
        from xfer.formalisms.logos.input import splitting

        return splitting.split(blocks, file, format)

    def difference(self, outputs: Outputs) -> list[str] | None:
        from xfer.formalisms.logos.output import comparison

        is_json = outputs.actual.startswith("{")
        return comparison.difference(outputs.expected, outputs.actual, outputs.file) if is_json else None


FORMALISM = Logos()
