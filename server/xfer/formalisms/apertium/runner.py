"""Runs a chain of stages over a stream, a block at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial

from xfer.errors import Diagnostic, LimitError, RunError
from xfer.formalisms.apertium import reader, words
from xfer.formalisms.apertium.decoder import Decoder
from xfer.formalisms.apertium.details import details_of
from xfer.formalisms.apertium.expressions import expression
from xfer.formalisms.apertium.trace import Tracer
from xfer.formalisms.stages import Deadline, Stage, input_names, joined
from xfer.jobs import Job, Result
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog

_BLOCK = 1 << 16
_ORDINARY = expression(r"(?:\^[^\\\[\]^$/\0]++\$|[^\\\[\]^$\0]++|\[[^\\\[\]\0]*+\])*+")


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
    decoder = Decoder(job.file, runs[0].keeps_going)

    def advance(data: bytes, is_last: bool) -> Result:
        text, warnings = decoder.decode(data, is_last)
        for each in runs:
            text = each.advance(text, is_last, deadline)
            warnings += each.diagnostics
            each.diagnostics.clear()
        answers = []
        for stage, each in zip(stages, runs, strict=True) if is_last else ():
            if each.tracer.history:
                from xfer.formalisms.apertium import why

                answers += why.answers(prolog, stage, each.tracer.history)
        return Result(format="apertium", output=text, warnings=warnings, why=answers or None)

    return advance


def _fields(stage: Stage) -> words.Remembered[str] | words.Interchunk:
    details = details_of(stage.ruleset)
    if details["stage"] == "interchunk":
        return _interchunk()
    if details["stage"] == "postchunk":
        names = details["names"]
        skips = not (stage.why or stage.traces) and details["longest"] <= 1
        return _postchunk(None if names is None else tuple(names), skips, stage.option("dictionary_case"))
    return _transfer(stage.option("all_translations"), stage.option("bilingual"))


# What these remember serves later requests too, since one sentence has few words that repeat.
_interchunk = cache(words.Interchunk)


@lru_cache(4)
def _postchunk(names: tuple[str, ...] | None, skips: bool, keeps_case: bool) -> words.Remembered[str]:
    return words.fields(words.Postchunk(names, skips, keeps_case))


@lru_cache(2)
def _transfer(is_looked_up: bool, is_bilingual: bool | None) -> words.Remembered[str]:
    return words.fields(words.looked_up if is_looked_up else partial(words.transfer, is_bilingual))


class _Run:
    """One stage's way through the stream."""

    def __init__(self, prolog: Prolog, stage: Stage, file: str) -> None:
        self._prolog, self._ruleset, self.tracer = prolog, stage.ruleset, Tracer(stage)
        keeps_going = stage.option("keep_going")
        self.keeps_going: bool = stage.option("null_flush") if keeps_going is None else keeps_going
        self._reader = reader.Reader(details_of(stage.ruleset)["stage"] != "transfer", file, self.keeps_going)
        self.diagnostics = self._reader.diagnostics
        self._file, self._keeps_case = file, str(stage.option("dictionary_case")).lower()
        self._fields = _fields(stage)
        self._ending = "\0" if stage.option("null_flush") else ""
        self._disabled, self._is_followed = list(stage.disabled), stage.is_followed
        self._waiting: list[reader.Token] = []
        self._memory = "none"
        self._has_bound = self._is_skipping = False
        self._segment = 1
        copies = stage.option("bilingual") is False and not stage.option("all_translations")
        self._needs = details_of(stage.ruleset)["needs"] if copies and self.tracer.wanted() == "off" else None

    def advance(self, text: str, is_last: bool, deadline: Deadline) -> str:
        needs, self._needs = self._needs, None  # They tell only about a text that is the whole stream.
        if is_last and needs and not any(tag in text for tag in needs) and _ORDINARY.fullmatch(text):
            return text + self._ending
        tokens = self._waiting + self._reader.feed(text, is_last)
        ending = self._ending if is_last else ""
        if not self._is_skipping:
            try:
                output = self._transfer(tokens, is_last, deadline)
            except (RunError, LimitError):
                if not self.keeps_going:
                    raise
            else:
                self._segment += text.count("\0")
                return output + ending
        return "".join(self._each_segment(tokens, is_last, deadline)) + ending

    def _each_segment(self, tokens: list[reader.Token], is_last: bool, deadline: Deadline) -> Iterator[str]:
        """The slow way through a block in which a rule fails. The rest of that rule's segment is left out."""
        ends = [index + 1 for index, token in enumerate(tokens) if token[0] == reader.FLUSH]
        for start, end in zip([0, *ends], [*ends, None], strict=True):
            try:
                if not self._is_skipping:
                    yield self._transfer(tokens[start:end], is_last and not end, deadline)
            except (RunError, LimitError) as error:
                self._is_skipping, self._waiting, self._memory = True, [], "none"
                self.diagnostics += [
                    replace(
                        each, message=f"{each.message}; segment {self._segment} of {self._file} is cut short"
                    )
                    for each in error.diagnostics or [Diagnostic("error", error.message)]
                ]
            if end:
                yield "\0" if self._is_skipping else ""
                self._is_skipping = False
                self._segment += 1

    def _transfer(self, tokens: list[reader.Token], is_last: bool, deadline: Deadline) -> str:
        if not tokens:
            return ""
        fields = self._fields
        block = "\0".join([fields[word] + blank for word, blank, _ in tokens])
        self._has_bound = self._has_bound or "[[" in block
        has_bound = "numbers" if self._is_followed else str(self._has_bound).lower()
        settings = f"settings({self._disabled},{self.tracer.wanted()},{self._keeps_case},{deadline.left()})"
        reply = self._prolog.call(
            f"apertium_transfer:transfer({self._ruleset.key},{self._memory},{'final' if is_last else 'more'},"
            f"{has_bound},{settings})",
            block,
        )
        if reply.records:
            *records, (_, waiting, self._memory) = reply.records
            done = len(tokens) - int(waiting)
            self._waiting = tokens[done:]
            self.tracer.note(tokens, done, records)
        return reply.output or ""
