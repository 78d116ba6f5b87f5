"""Runs a chain of rule sets over ANA text, a block of sentences at a time."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator, Sequence

from xfer.errors import Diagnostic, InputError
from xfer.events import Answer, Event
from xfer.formalisms import marks
from xfer.formalisms.running import TRUTH, Deadline
from xfer.formalisms.sentrans import trace, writer
from xfer.formalisms.sentrans.items import readable
from xfer.formalisms.sentrans.segmentation import Reader
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.text.decoding import decode

_BLOCK = 1 << 16


def run(prolog: Prolog, chain: Sequence[Ruleset], job: Job, limits: Limits) -> Result:
    if job.input is None:
        raise InputError("SenTrans rules take ANA text as input, not facts")
    data = job.input if isinstance(job.input, bytes) else _encoded(decode(job.input, job.file), chain[0])
    parts = list(run_stream(prolog, chain, job, limits, [data]))
    whole = parts[-1]
    output = b"".join(part.text().encode(part.encoding) for part in parts)
    whole.output, whole.encoding = readable(output.decode("latin-1"))
    whole.warnings = [warning for part in parts for warning in part.warnings]
    if job.trace:
        whole.trace = [event for part in parts for event in part.trace or ()]
    return whole


def _encoded(text: str, ruleset: Ruleset) -> bytes:
    """Text that came without an encoding gets that of the rules, if it can."""
    with contextlib.suppress(UnicodeEncodeError):
        return text.encode(ruleset.details["encoding"] or "utf-8")
    return text.encode()


def run_stream(
    prolog: Prolog, chain: Sequence[Ruleset], job: Job, limits: Limits, blocks: Iterable[bytes]
) -> Iterator[Result]:
    """A result for each block, and one for the end."""
    _check(chain, job)
    deadline = Deadline(job.timeout)
    files = [job.file, *(f"<output of {ruleset.name}>" for ruleset in chain)]
    stages = [_Stage(prolog, ruleset, chain, job, file) for ruleset, file in zip(chain, files, strict=False)]
    room = limits.max_trace if job.trace else -1

    def advance(data: bytes, is_last: bool) -> Result:
        nonlocal room
        result = Result(format="ana", trace=[] if job.trace else None)
        text = data.decode("latin-1")
        for stage in stages:
            text, events = stage.advance(text, is_last, room >= 0, deadline)
            result.warnings += stage.reader.warnings
            stage.reader.warnings.clear()
            if result.trace is not None and events:
                result.trace += events[:room]
                if (room := room - len(events)) < 0:
                    notice = limits.describe("max_trace", "later events are left out of the trace")
                    result.warnings.append(Diagnostic("warning", notice))
        result.output, result.encoding = readable(text)
        if is_last and job.why:
            result.why = [answer for stage in stages for answer in stage.answers()]
        return result

    for block in blocks:
        for start in range(0, len(block), _BLOCK):
            yield advance(block[start : start + _BLOCK], False)
    yield advance(b"", True)


def _check(chain: Sequence[Ruleset], job: Job) -> None:
    for format in (job.from_format, job.to_format):
        if format not in (None, "ana"):
            raise InputError(f"there is no format {format!r} for these rules; the only format is ana")
    for name, value in job.options.items():
        if name != "root_categories":
            raise InputError(f"there is no option {name!r} for these rules; the only one is root_categories")
        if str(value).lower() not in TRUTH:
            raise InputError(f"the option {name} is 1 or 0, not {value!r}")
    for number in (*job.disable, *job.why):
        marks.check_number(number, chain)


class _Stage:
    def __init__(
        self, prolog: Prolog, ruleset: Ruleset, chain: Sequence[Ruleset], job: Job, file: str
    ) -> None:
        self._prolog, self._ruleset = prolog, ruleset
        self._root_categories = TRUTH[str(job.options.get("root_categories", 0)).lower()]
        self.reader = Reader(ruleset.details, file, self._root_categories)
        self._disabled = sorted(map(int, job.disable))
        self._asked = [int(number) for number in job.why if number <= ruleset.rules]
        self._shown = marks.selected(job.only or "yes", ruleset, chain)
        self._findings: dict[int, list[str]] = {}
        self._done = 0

    def advance(self, text: str, is_last: bool, traces: bool, deadline: Deadline) -> tuple[str, list[Event]]:
        sentences = self.reader.feed(text, is_last)
        if not sentences:
            return "", []
        seconds = deadline.left()
        reply = self._prolog.call(
            f"sentrans_transfer:transfer({self._ruleset.key},{self._done + 1},"
            f"settings({self._disabled},{str(traces).lower()},{self._asked},{seconds}))",
            f"[{','.join([sentence.term for sentence in sentences])}]",
        )
        self._done += len(sentences)
        output: list[str] = []
        known = self.reader.items
        for sentence, line in zip(sentences, (reply.output or "").split("\n"), strict=False):
            if line == "same":
                items = [item for record in sentence.records for item in record.items]
            else:
                items = [
                    known.get(name) or known.setdefault(name, writer.changed(name, known))
                    for name in line.split("\t")
                    if name != "b"
                ]
            writer.write(items, sentence.style, self._root_categories, output)
        events = []
        for record in reply.records:
            number = int(record[1])
            if record[0] == "event":
                if self._shown >> number & 1:
                    events.append(trace.event(self._ruleset, record))
            elif number not in self._findings or int(record[2]) > int(self._findings[number][2]):
                self._findings[number] = record
        return "".join(output), events

    def answers(self) -> list[Answer]:
        return [
            trace.answer(self._ruleset, number, self._findings.get(number), number in self._disabled)
            for number in self._asked
        ]
