"""Runs a job through bilingual dictionaries."""

from __future__ import annotations

import codecs
from collections.abc import Iterable, Iterator, Sequence

from xfer.errors import Diagnostic, InputError
from xfer.formalisms.apertium.dictionary.explain import Journal
from xfer.formalisms.apertium.dictionary.lookup import VARIANTS, Lookup
from xfer.formalisms.apertium.dictionary.translator import Translator
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog

# `bilingual` is for the transfer rules that follow in a chain.
OPTIONS = ("direction", *VARIANTS, "null_flush", "bilingual")


def run(prolog: Prolog, chain: Sequence[Ruleset], job: Job, limits: Limits) -> Result:
    _check(job)
    if job.input is None:
        raise InputError("a bilingual dictionary reads an Apertium stream: give it as input, not as facts")
    most = max(ruleset.rules for ruleset in chain)
    for number in job.why:
        if not 1 <= number <= most:
            raise InputError(f"there is no rule {number}: the entries are numbered from 1 to {most}")
    text = "".join(_decoded([job.input], job.file))
    result = Result(format="apertium", trace=[] if job.trace else None, why=[] if job.why else None)
    for ruleset in chain:
        lookup = Lookup(prolog, ruleset, job)
        contents: list[str] = []
        text = Translator(lookup, job.file, contents).feed(text, is_last=True) + _ending(job)
        if job.trace or job.why:
            journal = Journal(lookup, contents)
            if result.trace is not None:
                result.trace += journal.trace(limits.max_trace + 1)
            if result.why is not None:
                result.why += journal.why(job.why)
    if result.trace and len(result.trace) > limits.max_trace:
        del result.trace[limits.max_trace :]
        result.warnings.append(Diagnostic("warning", limits.describe("max_trace", "the trace is cut short")))
    result.output = text
    return result


def stream(prolog: Prolog, chain: Sequence[Ruleset], job: Job, blocks: Iterable[bytes]) -> Iterator[Result]:
    """A result for each block, and one for the end."""
    _check(job)
    translators = [Translator(Lookup(prolog, ruleset, job), job.file) for ruleset in chain]
    for text in _decoded(blocks, job.file):
        for translator in translators:
            text = translator.feed(text)
        yield Result(format="apertium", output=text)
    text = ""
    for translator in translators:
        text = translator.feed(text, is_last=True) + _ending(job)
    yield Result(format="apertium", output=text)


def _check(job: Job) -> None:
    for name in job.options:
        if name not in OPTIONS:
            raise InputError(f"there is no option {name!r}; the options are {', '.join(OPTIONS)}")
    for format in (job.from_format, job.to_format):
        if format not in (None, "apertium"):
            raise InputError(f"a bilingual dictionary reads and writes the format apertium, not {format}")


def _ending(job: Job) -> str:
    """`lt-proc -z` passes each NUL on, and adds one when its input ends."""
    return "" if str(job.options.get("null_flush", 0)).lower() in ("0", "false", "no") else "\0"


def _decoded(pieces: Iterable[str | bytes], file: str) -> Iterator[str]:
    """Line ends and byte-order marks stay as they are, since blanks pass through untouched."""
    decoder, line, column = codecs.getincrementaldecoder("utf-8")(), 1, 1

    def count(text: str) -> None:
        nonlocal line, column
        line += text.count("\n")
        column = len(text) - text.rfind("\n") if "\n" in text else column + len(text)

    try:
        for piece in pieces:
            count(
                text := decoder.decode(
                    piece if isinstance(piece, bytes) else piece.encode(errors="surrogatepass")
                )
            )
            yield text
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as fault:
        count(fault.object[: fault.start].decode())
        message = "an Apertium stream must be UTF-8, and these bytes are not"
        raise InputError(message, [Diagnostic("error", message, file, line, column)]) from None
