"""An input of many sentences: each is transferred on its own, and the results are joined."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Protocol

from xfer.errors import Diagnostic, InputError, TimeLimitError, XferError
from xfer.formalisms.stages import Deadline, Stage
from xfer.jobs import Job, Result


class Runner(Protocol):
    stages: Sequence[Stage]

    def ahead(
        self, texts: Iterable[str], job: Job, deadline: Deadline | None = None
    ) -> Iterator[Result | XferError | None]:
        """Quick outcomes for all the sentences or for none. None is for a sentence that needs `whole`."""

    def one(self, text: str, job: Job, sentence: int, line: int) -> Result: ...

    def whole(self, text: str, job: Job, sentence: int, line: int) -> Result: ...


def run(runner: Runner, sentences: Sequence[tuple[str, int]], job: Job, done: int = 0) -> Result:
    """State and history pass from each sentence to the next. The time limit is for all of them.

    `done` sentences of the input came before these.
    """
    if job.readings is not None:
        raise InputError(
            f"readings are listed for one sentence at a time, and this input has {len(sentences)}"
        )
    deadline = time.monotonic() + job.timeout if job.timeout else None
    ahead = runner.ahead((text for text, _ in sentences), job, Deadline(job.timeout or None))
    total = "" if job.input is None else f" of {len(sentences)}"
    whole, outputs = Result(), []
    rulesets = [{"name": each.ruleset.name, "revision": each.ruleset.revision} for each in runner.stages]
    for number, (text, line) in enumerate(sentences, done + 1):
        result = next(ahead, False)
        if deadline is not None and not isinstance(result, XferError):
            if (left := round(deadline - time.monotonic(), 3)) <= 0:
                raise TimeLimitError(f"the time limit passed at sentence {number}{total}")
            job = job if result else job.within(left)
        try:
            if isinstance(result, XferError):
                raise result
            if not isinstance(result, Result):
                result = (runner.whole if result is None else runner.one)(text, job, number, line)
        except XferError as error:
            found = error.diagnostics or [Diagnostic("error", error.message)]
            located = [_located(each, job.file, number, line) for each in found]
            raise type(error)(f"sentence {number}: {error.message}", located) from None
        result.rulesets = rulesets
        outputs.append(result.text())
        whole.solutions *= result.solutions
        if result.warnings:
            whole.warnings += [_located(warning, job.file, number, line) for warning in result.warnings]
        if job.ranks:
            _add_ranking(whole, result, number)
        if result.why:
            whole.why = whole.why or []
            whole.why += result.why
        if result.state is not None or result.history is not None:
            job = replace(job, state=result.state if result.solutions else job.state, history=result.history)
    whole.state = None if job.state is None else list(job.state)
    whole.history = None if job.history is None else list(map(dict, job.history))
    whole.output = "".join(outputs)
    return whole


def _add_ranking(whole: Result, result: Result, number: int) -> None:
    for name in ("best", "probabilities", "discriminants"):
        if (entries := getattr(result, name)) is not None:
            joined = getattr(whole, name) or []
            joined += [entry | {"sentence": number} for entry in entries]
            setattr(whole, name, joined)


def _located(diagnostic: Diagnostic, file: str, number: int, line: int) -> Diagnostic:
    if diagnostic.file == file and diagnostic.line:
        return replace(diagnostic, line=diagnostic.line + line - 1)
    if diagnostic.file is None:
        return replace(diagnostic, file=file, line=line, message=f"sentence {number}: {diagnostic.message}")
    return replace(diagnostic, message=f"{diagnostic.message} (sentence {number})")
