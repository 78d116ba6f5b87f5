"""Runs a job through bilingual dictionaries."""

from __future__ import annotations

import codecs
from collections.abc import Iterable, Iterator, Sequence

from xfer.errors import Diagnostic, InputError
from xfer.formalisms.apertium.dictionary.explain import Journal
from xfer.formalisms.apertium.dictionary.lookup import Lookup
from xfer.formalisms.apertium.dictionary.translator import Translator
from xfer.formalisms.stages import Deadline, Stage, input_names, joined
from xfer.jobs import Job, Result
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog


def run(prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits) -> Result:
    return joined(list(stream(prolog, stages, job, [job.input or ""])))


def stream(
    prolog: Prolog, stages: Sequence[Stage], job: Job, blocks: Iterable[bytes | str]
) -> Iterator[Result]:
    """A result for each block, and one for the end. Events and answers are made at the end."""
    deadline = Deadline(job.timeout)
    lookups = [Lookup(prolog, stage, deadline) for stage in stages]
    seen: list[list[str] | None] = [[] if stage.traces or stage.why else None for stage in stages]
    translators = list(map(Translator, lookups, input_names(stages, job.file), seen))
    for text in _decoded(blocks, job.file):
        for translator in translators:
            text = translator.feed(text)
        yield Result(format="apertium", output=text)
    text, answers = "", []
    for stage, lookup, translator, words in zip(stages, lookups, translators, seen, strict=True):
        # `lt-proc -z` passes each null character on, and adds one when its input ends.
        text = translator.feed(text, is_last=True) + "\0" * stage.option("null_flush")
        if words is not None:
            journal = Journal(lookup, words)
            journal.trace(stage)
            answers += journal.why(stage.why)
    yield Result(format="apertium", output=text, why=answers or None)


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
