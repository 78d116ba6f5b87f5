"""Runs a job's rules again with one thing changed, to check an explanation. Nothing of it is seen outside."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from xfer.errors import TimeLimitError, XferError
from xfer.events import Answer
from xfer.formalisms.base import Formalism
from xfer.formalisms.stages import Stage, Trace
from xfer.jobs import Job, Result
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog, Reply

_SECONDS, _TIMES = 3.0, 20
"""All reruns together get so many seconds, and so many times what the job took."""
_EVENTS = 200_000


class Silent:
    """A Prolog in which rules print nothing."""

    def __init__(self, prolog: Prolog) -> None:
        self._prolog = prolog

    def call(self, goal: str, text: str = "", file: str | None = None) -> Reply:
        return self._prolog.call(f"bridge:silently({goal})", text, file)

    def offer(self, name: str, answer: Callable[[str], str]) -> None:
        self._prolog.offer(name, answer)


def plain(stage: Stage) -> Stage:
    """The same stage, with no questions and no trace."""
    return replace(stage, why=(), trace=None, shown=-1)


class Reruns:
    """For stages of one formalism that took `spent` seconds. A rerun that fails raises `XferError`."""

    def __init__(
        self,
        prolog: Prolog,
        formalism: Formalism,
        stages: Sequence[Stage],
        job: Job,
        limits: Limits,
        spent: float,
    ) -> None:
        self.prolog, self.formalism, self.stages, self._limits = Silent(prolog), formalism, stages, limits
        # Facts can always be written. Another format may refuse what the changed rules leave.
        target = "json" if "facts" in formalism.serves else None
        self._job = replace(
            job, to_format=target, readings=None, best=None, probabilities=False, discriminants=False
        )
        seconds = _SECONDS + _TIMES * spent
        self._end = time.monotonic() + (min(seconds, (job.timeout - spent) / 2) if job.timeout else seconds)
        self._inputs = {stages[0].position: job.input}

    def answers(
        self,
        stage: Stage,
        rules: Sequence[int],
        without: Sequence[int] = (),
        input: str | bytes | None = None,
    ) -> list[Answer]:
        """What `why` says of `rules` once those in `without` are disabled too, or on another input."""
        changed = replace(plain(stage), why=list(rules), disabled=sorted({*stage.disabled, *without}))
        return self._with(changed, input).why or []

    def ran(self, stage: Stage) -> list[int]:
        """The rules of a stage that were run on a match."""
        trace = Trace(_EVENTS)
        self._with(replace(plain(stage), trace=trace), None)
        if trace.is_cut:
            raise TimeLimitError("too many rules ran")
        return list({event["rule"]: None for _, event in trace.events if event["outcome"] != "outranked"})

    def input(self, stage: Stage) -> str | bytes | None:
        """What `answers` runs on. Where stages hand on plain streams, that is the stage's own input."""
        if not self.formalism.streams:
            return self._job.input
        if stage.position not in self._inputs:
            earlier = [plain(each) for each in self.stages if each.position < stage.position]
            result = self._run(earlier, self._job.input)
            self._inputs[stage.position] = result.text().encode(result.encoding)
        return self._inputs[stage.position]

    def _with(self, changed: Stage, input: str | bytes | None) -> Result:
        stages = [changed if each.position == changed.position else plain(each) for each in self.stages]
        return self._run([changed] if self.formalism.streams else stages, input or self.input(changed))

    def _run(self, stages: Sequence[Stage], input: str | bytes | None) -> Result:
        if (left := round(self._end - time.monotonic(), 3)) <= 0:
            raise TimeLimitError("the time for checking has passed")
        job = replace(self._job, input=input, timeout=left)
        try:
            return self.formalism.run(self.prolog, stages, job, self._limits)
        except RecursionError:
            raise XferError("a term is nested too deeply") from None
