"""Runs a job through bilingual dictionaries."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from xfer.errors import Diagnostic
from xfer.formalisms.apertium.decoder import Decoder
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
    diagnostics: list[Diagnostic] = []
    translators = [
        Translator(Lookup(prolog, stage, deadline), stage, file, diagnostics)
        for stage, file in zip(stages, input_names(stages, job.file), strict=True)
    ]
    decoder = Decoder(job.file, stages[0].option("null_flush"))

    def advance(block: bytes | str, is_last: bool) -> Result:
        data = block if isinstance(block, bytes) else block.encode(errors="surrogatepass")
        text, mistakes = decoder.decode(data, is_last)
        for translator in translators:
            text = translator.feed(text, is_last)
        result = Result(format="apertium", output=text, warnings=mistakes + diagnostics)
        diagnostics.clear()
        return result

    for block in blocks:
        yield advance(block, False)
    last, answers = advance(b"", True), []
    for stage, translator in zip(stages, translators, strict=True):
        if translator.contents is not None:
            journal = Journal(translator.lookup, translator.contents)
            journal.trace(stage)
            answers += journal.why(stage.why)
    last.why = answers or None
    yield last
