"""Runs a chain of rule sets over ANA text, a block of sentences at a time."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator, Sequence

from xfer.events import Answer
from xfer.formalisms.sentrans import encoding, trace, writer
from xfer.formalisms.sentrans.details import details_of
from xfer.formalisms.sentrans.items import readable
from xfer.formalisms.sentrans.segmentation import Reader
from xfer.formalisms.stages import Deadline, Stage, input_names, joined
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.text.decoding import decode

_BLOCK = 1 << 16


def run(prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits) -> Result:
    text = job.input or ""
    data = text if isinstance(text, bytes) else _encoded(decode(text, job.file), stages[0].ruleset)
    parts = list(run_stream(prolog, stages, job, limits, [data]))
    output = b"".join(part.text().encode(part.encoding) for part in parts)
    whole = joined(parts)
    whole.output, whole.encoding = readable(output.decode("latin-1"))
    return whole


def _encoded(text: str, ruleset: Ruleset) -> bytes:
    """Text that came without an encoding gets that of the rules, if it can."""
    with contextlib.suppress(UnicodeEncodeError):
        return text.encode(details_of(ruleset)["encoding"] or "utf-8")
    return text.encode()


def run_stream(
    prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits, blocks: Iterable[bytes]
) -> Iterator[Result]:
    """A result for each block, and one for the end."""
    deadline = Deadline(job.timeout)
    runs = [_Run(prolog, *each) for each in zip(stages, input_names(stages, job.file), strict=True)]

    def advance(data: bytes, is_last: bool) -> Result:
        result = Result(format="ana")
        text = data.decode("latin-1")
        for each in runs:
            text = each.advance(text, is_last, deadline)
            result.warnings += each.reader.warnings
            each.reader.warnings.clear()
        result.output, result.encoding = readable(text)
        if is_last:
            result.why = [answer for each in runs for answer in each.answers()] or None
        return result

    for block in blocks:
        for start in range(0, len(block), _BLOCK):
            yield advance(block[start : start + _BLOCK], False)
    yield advance(b"", True)


class _Run:
    """One rule set's way through the text."""

    def __init__(self, prolog: Prolog, stage: Stage, file: str) -> None:
        self._prolog, self._stage = prolog, stage
        self._root_categories: bool = stage.option("root_categories")
        self.reader = Reader(
            details_of(stage.ruleset), file, self._root_categories, stage.traces or bool(stage.why)
        )
        self._findings: dict[int, list[str]] = {}
        self._done = 0

    def advance(self, text: str, is_last: bool, deadline: Deadline) -> str:
        sentences, stage = self.reader.feed(text, is_last), self._stage
        if not sentences:
            return ""
        reply = self._prolog.call(
            f"sentrans_transfer:transfer({stage.ruleset.key},{self._done + 1},"
            f"settings({list(stage.disabled)},{str(stage.traces).lower()},{list(stage.why)},{deadline.left()}))",
            encoding.request(sentences),
        )
        self._done += len(sentences)
        output: list[str] = []
        known = self.reader.items
        for sentence, line in zip(sentences, (reply.output or "").split(encoding.SENTENCE), strict=False):
            if line == "same":
                items = sentence.items
            else:
                items = [
                    known.get(name) or known.setdefault(name, encoding.changed(name, known))
                    for name in line.split(encoding.ITEM)
                    if name != "b"
                ]
            writer.write(items, sentence.style, self._root_categories, output)
        for record in reply.records:
            number = int(record[1])
            if record[0] == "event":
                stage.record(trace.event(stage.ruleset, record))
            elif number not in self._findings or int(record[2]) > int(self._findings[number][2]):
                self._findings[number] = record
        return "".join(output)

    def answers(self) -> list[Answer]:
        stage = self._stage
        return [
            trace.answer(stage.ruleset, number, self._findings.get(number), number in stage.disabled)
            for number in stage.why
        ]
