"""Runs a chain of stages over a stream, a block at a time."""

from __future__ import annotations

import codecs
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from xfer.errors import InputError
from xfer.formalisms.apertium import reader, words
from xfer.formalisms.apertium.trace import Tracer
from xfer.formalisms.running import TRUTH, Deadline
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog

_BLOCK = 1 << 16
OPTIONS = ("bilingual", "all_translations", "null_flush")


def run(prolog: Prolog, chain: Sequence[Ruleset], job: Job, limits: Limits) -> Result:
    if job.input is None:
        raise InputError("Apertium rules take a stream as input, not facts")
    data = job.input if isinstance(job.input, bytes) else job.input.encode(errors="surrogatepass")
    blocks = (data[start : start + _BLOCK] for start in range(0, len(data), _BLOCK))
    parts = list(run_stream(prolog, chain, job, limits, blocks))
    whole = parts[-1]
    whole.output = "".join(part.output or "" for part in parts)
    whole.warnings = [warning for part in parts for warning in part.warnings]
    if job.trace:
        order = {ruleset.name: index for index, ruleset in enumerate(chain)}
        events = (event for part in parts for event in part.trace or ())
        whole.trace = sorted(events, key=lambda event: order[event["ruleset"]])
    return whole


def run_stream(
    prolog: Prolog, chain: Sequence[Ruleset], job: Job, limits: Limits, blocks: Iterable[bytes]
) -> Iterator[Result]:
    """A result for each block, and one for the end."""
    _check(chain, job)
    deadline = Deadline(job.timeout)
    tracer = Tracer(job, limits)
    files = [job.file, *(f"<output of {ruleset.name}>" for ruleset in chain)]
    stages = [_Stage(prolog, ruleset, job, file, tracer) for ruleset, file in zip(chain, files, strict=False)]
    decoder = codecs.getincrementaldecoder("utf-8")()

    def advance(data: bytes, is_last: bool) -> Result:
        try:
            text = decoder.decode(data, is_last)
        except UnicodeDecodeError as fault:
            stages[0].reader.feed(fault.object[: fault.start].decode(), False)
            raise stages[0].reader.error_at_end("an Apertium stream must be UTF-8, and this is not") from None
        for stage in stages:
            text = stage.advance(text, is_last, deadline)
        return tracer.report(Result(format="apertium", output=text), is_last)

    for block in blocks:
        yield advance(block, False)
    yield advance(b"", True)


def _check(chain: Sequence[Ruleset], job: Job) -> None:
    for format in (job.from_format, job.to_format):
        if format not in (None, "apertium"):
            raise InputError(f"there is no format {format!r} for these rules; the only format is apertium")
    for name in job.options:
        if name not in OPTIONS:
            raise InputError(
                f"there is no option {name!r} for these rules; the options are {', '.join(OPTIONS)}"
            )
    most = max(ruleset.rules for ruleset in chain)
    for number in (*job.disable, *job.why):
        if not 1 <= number <= most:
            raise InputError(f"there is no rule {number}; the last is {most}")


def _option(job: Job, name: str) -> bool | None:
    if name not in job.options:
        return None
    if (value := str(job.options[name]).lower()) not in TRUTH:
        raise InputError(f"the option {name} is 1 or 0, not {job.options[name]!r}")
    return TRUTH[value]


def _fields(ruleset: Ruleset, job: Job) -> words.Fields | words.Interchunk:
    if ruleset.details["stage"] == "interchunk":
        return words.Interchunk()
    if ruleset.details["stage"] == "postchunk":
        return words.Fields(words.Postchunk(ruleset.details["names"]))
    if _option(job, "all_translations"):
        return words.Fields(words.looked_up)
    return words.Fields(partial(words.transfer, _option(job, "bilingual")))


class _Stage:
    def __init__(self, prolog: Prolog, ruleset: Ruleset, job: Job, file: str, tracer: Tracer) -> None:
        self._prolog, self._ruleset, self._tracer = prolog, ruleset, tracer
        kind = ruleset.details["stage"]
        self.reader = reader.Reader(kind != "transfer", file)
        self._fields = _fields(ruleset, job)
        self._ending = "\0" if _option(job, "null_flush") else ""
        self._disabled = sorted(map(int, job.disable))
        self._waiting: list[reader.Token] = []
        self._memory = "none"
        self._has_bound = False
        self._history = tracer.history(ruleset)

    def advance(self, text: str, is_last: bool, deadline: Deadline) -> str:
        tokens = self._waiting + self.reader.feed(text, is_last)
        ending = self._ending if is_last else ""
        if not tokens:
            return ending
        fields = self._fields
        block = "\0".join([f"{fields[word]}\0{blank}" for word, blank, _ in tokens])
        self._has_bound = self._has_bound or "[[" in block
        seconds = deadline.left()
        reply = self._prolog.call(
            f"apertium_transfer:transfer({self._ruleset.key},{self._memory},{'final' if is_last else 'more'},"
            f"{str(self._has_bound).lower()},settings({self._disabled},{self._tracer.wanted()},{seconds}))",
            block,
        )
        *records, (_, waiting, self._memory) = reply.records
        done = len(tokens) - int(waiting)
        self._waiting = tokens[done:]
        self._tracer.note(self._history, tokens, done, records)
        return (reply.output or "") + ending
