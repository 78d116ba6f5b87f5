"""Hands `prolog/prs/excerpts.pl` the visible facts of many sentences, and has their format patch the text."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence

from xfer.errors import Diagnostic, TimeLimitError, XferError
from xfer.formalisms.prs import replies
from xfer.formalisms.stages import Deadline
from xfer.formats.visible import Change, Excerpt
from xfer.jobs import Job, Result
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog, Reply
from xfer.terms.prolog import from_prolog
from xfer.text.composition import is_composed

Outcome = Result | TimeLimitError | None
"""None says that the sentence must be handed over whole, as it must for any error but the time limit."""

_SENTENCES = 128
_term = replies.term


def spelt(excerpts: Iterable[Excerpt]) -> str:
    """The list that Prolog reads."""
    return f"[{','.join([f'e([{e.choices}],[{e.facts}],{e.nodes},{e.size})' for e in excerpts])}]"


class Excerpts:
    """`goal` has the chain and the request, and lacks the time limit and its closing bracket."""

    def __init__(
        self, prolog: Prolog, goal: str, skim: Callable[[str], Excerpt | None], job: Job, limits: Limits
    ) -> None:
        self._prolog, self._goal, self._skim, self._job = prolog, goal, skim, job
        self._largest = min(limits.max_facts, limits.max_choices)

    def outcomes(self, texts: Iterable[str], deadline: Deadline | None = None) -> Iterator[Outcome]:
        """Without a deadline for them all, each sentence has the job's time limit to itself."""
        waiting, skim, largest = iter(texts), self._skim, self._largest
        while part := list(itertools.islice(waiting, _SENTENCES)):
            found = [skim(text) if is_composed(text) else None for text in part]
            found = [each if each and (each.size <= largest) else None for each in found]
            answers = self._answers([each for each in found if each and each.facts is not None], deadline)
            for excerpt in found:
                if excerpt is None:
                    yield None
                elif excerpt.facts is None:
                    yield self._result(excerpt.text, excerpt.solutions)
                else:
                    yield next(answers)

    def _result(self, output: str, solutions: int) -> Result:
        result = Result(output=output, solutions=solutions)
        if self._job.state is not None:
            result.state = []
        if self._job.history is not None:
            result.history = []
        return result

    def _answers(self, excerpts: Sequence[Excerpt], deadline: Deadline | None) -> Iterator[Outcome]:
        while excerpts:
            try:
                seconds = deadline.left() if deadline else self._job.timeout or "none"
                records = self._prolog.call(f"{self._goal},{seconds})", spelt(excerpts)).records
            except XferError:
                yield from itertools.repeat(None, len(excerpts))
                return
            done = start = 0
            for end, record in enumerate(records):
                if record[0] in ("done", "whole"):
                    own = records[start:end]
                    yield self._patched(excerpts[done], own) if record[0] == "done" else None
                    done, start = done + 1, end + 1
            if done < len(excerpts) and (deadline or not done):
                message, place = map(from_prolog, records[-1][1:])
                where = replies.place(place)
                yield TimeLimitError(message, [Diagnostic("error", message, *where)] if where else ())
                done += 1
            excerpts = excerpts[done:]

    def _patched(self, excerpt: Excerpt, records: list[list[str]]) -> Result | None:
        change, others = Change(), []
        for tag, *fields in records:
            if tag == "gone":
                change.gone += map(_term, fields)
            elif tag == "new":
                change.new += map(_term, fields)
            elif tag == "open":
                change.open.append((_term(fields[0]), _term(fields[1])))
            elif tag == "choice":
                change.choices.append(([str(_term(name)) for name in fields[1:]], _term(fields[0])))
            else:
                others.append([tag, *fields])
        if not all(type(fact) is tuple for fact in (*change.new, *(fact for _, fact in change.open))):
            return None  # No word format has a place for an atom or a list.
        result = replies.read(Reply(others, ""), (), self._job) if others else self._result("", 1)
        if result.state is None and self._job.state is not None:
            result.state = []
        is_changed = change.gone or change.new or change.open or excerpt.choices
        try:
            result.output = excerpt.patched(change) if is_changed else excerpt.text
        except XferError:
            return None
        result.solutions *= excerpt.solutions
        result.warnings += change.warnings
        return None if result.output is None else result
