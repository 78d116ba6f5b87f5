"""PARC's packed rewriting system: syntax -> parser -> expansion -> checks -> plan -> emitter."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from xfer import formats
from xfer.errors import Diagnostic, XferError
from xfer.formalisms.base import Compiled, Formalism
from xfer.formalisms.editing import Index
from xfer.formalisms.prs.details import details_of
from xfer.formalisms.prs.options import IN_JOBS
from xfer.formalisms.stages import Stage
from xfer.jobs import RANKING, Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.sources import Sources
from xfer.text.decoding import decode, marked_encoding
from xfer.text.pasted import Typography

if TYPE_CHECKING:
    from xfer.formalisms.layers import Layer

HEADER = re.compile(r'\s*"\s*PRS\s*\(\s*([^()"]*?)\s*\)\s*"')

_NEAR_HEADER = re.compile(r"\W*PRS\W*1\.0")
_NOT_CODE = re.compile(r"""%[^\r\n]*|/\*.*?(?:\*/|\Z)|('(?:[^'\\\n]|\\.)*'|"[^"\n]*")""", re.S)
_OLD_DECLARATION = re.compile(
    r"(?:ruleset|grammar|procedural_attachments)\s*=\s*[\w./-]+\Z|:-\s*set_transfer_option\(|[|/]-\s*\w+\("
)
_OLD_START = re.compile(r"[-+@(\s]*[a-z]\w*(?:\(|\s*(?:,|::|:=|\+?[=?*]=>))")
# A comment that a curly quote was meant to close ends there. A backquote says that a character is meant.
_IN_BRACKETS = r'[^()"`]|`[\s\S]'
TYPOGRAPHY = Typography(
    comments=r'`[\s\S]|"[^"“„\n]*(?=”[ \t]*$)|"[^"]*"',
    data=rf"(?<=\w)\((?:{_IN_BRACKETS}|\((?:{_IN_BRACKETS}|\((?:{_IN_BRACKETS})*\))*\))*\)",
    # Hyphens, a negative number, a quoted word, and the likes of `TNS-ASP` and `PASSIVE(%X,-)`.
    doubtful=r"[‐‑−]|[(,]\s*(?:–(?=\d)|[‘“](?=\w[\w ]*[’”]))|[A-Z]–(?=[A-Z])|\b[A-Z]+\(%\w+,\s*–(?=\))",
    escape="`",
)
_PROLOG_TYPOGRAPHY = Typography(r"%.*|/\*[\s\S]*?\*/|0'.", r"""'(?:[^'\\\n]|\\.)*'|"[^"\n]*\"""")


def _is_old_syntax(text: str) -> bool:
    """Whether the first statement, directives and includes aside, is one that plain Prolog would not have."""
    code = _NOT_CODE.sub(lambda found: "quoted" if found[1] else " ", text)
    for statement in map(str.strip, re.split(r"\.(?:\s|\Z)", code)[:-1]):
        if _OLD_DECLARATION.match(statement):
            return True
        if not statement.startswith((":-", "include(", "external_db(")):
            is_prolog = "-->" in statement or ":-" in statement
            return not is_prolog and bool(_OLD_START.match(statement) and re.search("[=?*]=>|:=", statement))
    return False


class Prs(Formalism):
    name = "prs"
    summary = "PARC's packed rewriting"
    runtime = "prs/transfer.pl"
    options = IN_JOBS
    writes = formats.FORMATS
    reads = tuple(name for name in writes if name != "xml")
    streams_formats = formats.STREAMED
    serves = ("facts", "readings", "state", "history", "explain", *RANKING)
    tolerates = ("unknown option",)
    suffixes = (".prs",)
    no_rules = '" PRS (1.0) "\nruleset = none.'
    includes_files = True

    def recognises(self, data: bytes) -> bool:
        text = data[:65536].decode(marked_encoding(data) or "latin-1", "replace")
        return HEADER.match(text) is not None or _is_old_syntax(text)

    def compile(self, prolog: Prolog, sources: Sources, limits: Limits) -> Compiled:
        from xfer.formalisms.prs import emitter, program

        return emitter.emit(prolog, program.read(prolog, sources, limits))

    def rule_files(self, sources: Sources) -> list[str]:
        return list(sources.spellings)

    def typography(self, text: str) -> Typography:
        return TYPOGRAPHY if _NEAR_HEADER.match(text) else _PROLOG_TYPOGRAPHY

    def expand(self, prolog: Prolog, sources: Sources, limits: Limits) -> str:
        from xfer.formalisms.prs import printer, program

        return printer.show_program(program.read(prolog, sources, limits))

    def unmatched(
        self, prolog: Prolog, stages: Sequence[tuple[Stage, Sources]], format: str, limits: Limits
    ) -> list[Diagnostic]:
        from xfer.formalisms.prs import program, supply

        chain = [(program.read(prolog, sources, limits), stage.given) for stage, sources in stages]
        return supply.check(chain, formats.canonical(format))

    def index(self, sources: Sources, limits: Limits) -> Index:
        from xfer.formalisms.prs.editing import PrsIndex

        return PrsIndex(sources, limits)

    def run(self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits) -> Result:
        from xfer.formalisms.prs import runner

        return runner.run(prolog, stages, job, limits)

    def stream(
        self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits, blocks: Iterable[bytes]
    ) -> Iterator[Result]:
        from xfer.formalisms.prs import runner

        return runner.stream(prolog, stages, job, limits, blocks)

    def follow(
        self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits, given: Layer
    ) -> Layer | None:
        from xfer.formalisms.prs import following

        return following.through(prolog, stages, job, limits, given)

    def shortcuts(
        self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits, texts: Sequence[str | bytes]
    ) -> Iterator[Result | XferError | None]:
        from xfer.formalisms.prs import runner

        return runner.shortcuts(prolog, stages, job, limits, texts)

    def is_current(self, prolog: Prolog, ruleset: Ruleset) -> bool:
        """Databases are brought up to date now. If that fails, compiling says where and why."""
        if not details_of(ruleset)["databases"]:
            return True
        from xfer.formalisms.prs.databases import declaration, registry

        try:
            registry.prepare(prolog, [ruleset])
            return declaration.warnings_hold(prolog, ruleset)
        except XferError:
            return False

    def data_files(self, ruleset: Ruleset) -> Sequence[str]:
        from xfer.formalisms.prs.databases import files

        return [path for declared in details_of(ruleset)["databases"] for path in files.portable(declared)]

    def documents(
        self, blocks: Iterable[bytes], file: str, format: str | None
    ) -> Iterator[tuple[str | bytes, int]]:
        from xfer.formats import splitting

        return splitting.documents(blocks, file, format)

    def decode(self, data: bytes | str, file: str, options: Mapping[str, Any]) -> str:
        source = formats.get(formats.recognise(decode(data, file)))
        return source.with_options(options).decode(data, file) if source.option_names else decode(data, file)


FORMALISM = Prs()
