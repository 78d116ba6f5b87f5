"""Runs a chain of stages over a stream, a block at a time."""

from __future__ import annotations

import codecs
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache, partial

from xfer.formalisms.apertium import reader, words
from xfer.formalisms.apertium.details import details_of
from xfer.formalisms.apertium.trace import Tracer
from xfer.formalisms.stages import Deadline, Stage, input_names, joined
from xfer.jobs import Job, Result
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog

_BLOCK = 1 << 16


def run(prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits) -> Result:
    data = job.input if isinstance(job.input, bytes) else (job.input or "").encode(errors="surrogatepass")
    if len(data) <= _BLOCK:  # Each stage then takes one call.
        return _advancing(prolog, stages, job)(data, True)
    blocks = (data[start : start + _BLOCK] for start in range(0, len(data), _BLOCK))
    return joined(list(run_stream(prolog, stages, job, limits, blocks)))


def run_stream(
    prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits, blocks: Iterable[bytes]
) -> Iterator[Result]:
    """A result for each block, and one for the end."""
    advance = _advancing(prolog, stages, job)
    for block in blocks:
        yield advance(block, False)
    yield advance(b"", True)


def _advancing(prolog: Prolog, stages: Sequence[Stage], job: Job) -> Callable[[bytes, bool], Result]:
    """A function from each block, and whether it is the last, to its result."""
    deadline = Deadline(job.timeout)
    runs = [_Run(prolog, *each) for each in zip(stages, input_names(stages, job.file), strict=True)]
    decoder = codecs.getincrementaldecoder("utf-8")()

    def advance(data: bytes, is_last: bool) -> Result:
        try:
            text = decoder.decode(data, is_last)
        except UnicodeDecodeError as fault:
            runs[0].reader.feed(fault.object[: fault.start].decode(), False)
            raise runs[0].reader.error_at_end("an Apertium stream must be UTF-8, and this is not") from None
        for each in runs:
            text = each.advance(text, is_last, deadline)
        answers = [answer for each in runs for answer in each.tracer.answers()] if is_last else []
        return Result(format="apertium", output=text, why=answers or None)

    return advance


def _fields(stage: Stage) -> words.Remembered[str] | words.Interchunk:
    details = details_of(stage.ruleset)
    if details["stage"] == "interchunk":
        return _interchunk()
    if details["stage"] == "postchunk":
        names = details["names"]
        skips = not (stage.why or stage.traces) and details["longest"] <= 1
        return _postchunk(None if names is None else tuple(names), skips)
    return _transfer(stage.option("all_translations"), stage.option("bilingual"))


# What these remember serves later requests too, since one sentence has few words that repeat.
_interchunk = cache(words.Interchunk)


@lru_cache(4)
def _postchunk(names: tuple[str, ...] | None, skips: bool) -> words.Remembered[str]:
    return words.fields(words.Postchunk(names, skips))


@lru_cache(2)
def _transfer(is_looked_up: bool, is_bilingual: bool | None) -> words.Remembered[str]:
    return words.fields(words.looked_up if is_looked_up else partial(words.transfer, is_bilingual))


class _Run:
    """One stage's way through the stream."""

    def __init__(self, prolog: Prolog, stage: Stage, file: str) -> None:
        self._prolog, self._ruleset, self.tracer = prolog, stage.ruleset, Tracer(stage)
        self.reader = reader.Reader(details_of(stage.ruleset)["stage"] != "transfer", file)
        self._fields = _fields(stage)
        self._ending = "\0" if stage.option("null_flush") else ""
        self._disabled = list(stage.disabled)
        self._waiting: list[reader.Token] = []
        self._memory = "none"
        self._has_bound = False

    def advance(self, text: str, is_last: bool, deadline: Deadline) -> str:
        tokens = self._waiting + self.reader.feed(text, is_last)
        ending = self._ending if is_last else ""
        if not tokens:
            return ending
        fields = self._fields
        block = "\0".join([fields[word] + blank for word, blank, _ in tokens])
        self._has_bound = self._has_bound or "[[" in block
        seconds = deadline.left()
        reply = self._prolog.call(
            f"apertium_transfer:transfer({self._ruleset.key},{self._memory},{'final' if is_last else 'more'},"
            f"{str(self._has_bound).lower()},settings({self._disabled},{self.tracer.wanted()},{seconds}))",
            block,
        )
        if reply.records:
            *records, (_, waiting, self._memory) = reply.records
            done = len(tokens) - int(waiting)
            self._waiting = tokens[done:]
            self.tracer.note(tokens, done, records)
        return (reply.output or "") + ending
