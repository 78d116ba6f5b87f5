"""An input of many sentences: each is transferred on its own, and the results are joined."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from xfer.errors import Diagnostic, InputError, TimeLimitError, XferError
from xfer.jobs import Job, Result


def run(
    transfer: Callable[[str, Job, int], Result], sentences: Sequence[tuple[str, int]], job: Job
) -> Result:
    """State and history pass from each sentence to the next. The time limit is for all of them."""
    if job.readings is not None:
        raise InputError(
            f"readings are listed for one sentence at a time, and this input has {len(sentences)}"
        )
    deadline = time.monotonic() + job.timeout if job.timeout else None
    whole = Result()
    outputs = []
    for number, (text, line) in enumerate(sentences, 1):
        if deadline is not None:
            job = replace(job, timeout=round(deadline - time.monotonic(), 3))
            if not job.timeout or job.timeout < 0:
                raise TimeLimitError(f"the time limit passed at sentence {number} of {len(sentences)}")
        try:
            result = transfer(text, job, number)
        except XferError as error:
            found = error.diagnostics or [Diagnostic("error", error.message)]
            located = [_located(each, job.file, number, line) for each in found]
            raise type(error)(f"sentence {number}: {error.message}", located) from None
        outputs.append(result.text())
        whole.format, whole.options = result.format, result.options
        whole.solutions *= result.solutions
        whole.warnings += [_located(warning, job.file, number, line) for warning in result.warnings]
        if result.why:
            whole.why = whole.why or []
            whole.why += result.why
        job = replace(job, state=result.state if result.solutions else job.state, history=result.history)
        whole.state, whole.history = None if job.state is None else list(job.state), result.history
    whole.output = "".join(outputs)
    return whole


def _located(diagnostic: Diagnostic, file: str, number: int, line: int) -> Diagnostic:
    if diagnostic.file == file and diagnostic.line:
        return replace(diagnostic, line=diagnostic.line + line - 1)
    if diagnostic.file is None:
        return replace(diagnostic, file=file, line=line, message=f"sentence {number}: {diagnostic.message}")
    return replace(diagnostic, message=f"{diagnostic.message} (sentence {number})")
