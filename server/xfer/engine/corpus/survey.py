"""A text of many sentences, for someone who looks at one at a time. These functions run in a worker."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from xfer import formats
from xfer.engine.corpus.batch import Input, Task, transfer_all
from xfer.engine.planning import plan
from xfer.engine.runtime import Runtime
from xfer.errors import Diagnostic, InputError, LimitError, RunError, TimeLimitError
from xfer.formalisms.stages import Deadline
from xfer.formats.words import WordFormat, written_order
from xfer.jobs import Job, Result, Ruleset
from xfer.terms.notation import show

_FAULTS = (InputError, RunError, LimitError)
"""The errors that concern one sentence."""


class Entry(NamedTuple):
    """A sentence, and what the chain made of it."""

    text: str
    line: int = 1
    id: str | None = None
    is_changed: bool = False
    has_problem: bool = False
    memory: dict[str, Any] | None = None
    """The `state` and `history` that it starts with, unless they are those of the sentence before it."""


@dataclass
class Written:
    """What would be written if the chain ended with some rule set, or else why nothing would be."""

    output: str | None = None
    error: str | None = None
    words: list[dict[str, str]] | None = None
    """The `node` and the `position` of each word of the output, in order."""
    solutions: int = 1
    disputed: list[str] = field(default_factory=list)
    """The facts that only some readings have."""


def survey(engine: Runtime, chain: Sequence[Ruleset], job: Job) -> list[Entry]:
    """Run every sentence or structure, unless there is only one. One that fails does not stop the others.

    The job must name its format.
    """
    format = formats.get(job.from_format or "")
    whole = format.decode(job.input or "", job.file)
    parts = format.sentences(whole) if isinstance(format, WordFormat) else format.documents(whole)
    items = [Input(text, job.file, line) for text, line in parts]
    if len(items) < 2:
        return [Entry(whole)]
    general = {each.message for each in plan(chain, job, engine.limits).warnings}
    task, deadline = Task(chain, replace(job, input=None)), Deadline(job.timeout)
    entries: list[Entry] = []
    told: dict[str, Any] = {"state": None, "history": None}
    for item, outcome in zip(items, transfer_all(engine, chain, task.template, items), strict=True):
        try:
            deadline.left()
        except TimeLimitError:
            raise TimeLimitError(
                f"the time limit passed at sentence {len(entries) + 1} of {len(items)}"
            ) from None
        text, memory = str(item.text), {"state": task.template.state, "history": task.template.history}
        if isinstance(outcome, Result):
            is_changed = outcome.text().rstrip() != text.rstrip()
            has_problem = any(each.message not in general for each in outcome.warnings)
        elif isinstance(outcome, _FAULTS):
            is_changed, has_problem = False, True
        else:
            raise outcome
        news = None if memory == told else memory
        entries.append(Entry(text, item.line, format.sentence_id(text), is_changed, has_problem, news))
        task, told = task.after(outcome), memory
    return entries


def follow(engine: Runtime, chain: Sequence[Ruleset], job: Job) -> tuple[Result, list[Written]]:
    """The trace and the diagnostics of one sentence, and what each rule set leaves.

    The trace is that of a run which ends in facts, so there is one even if the result cannot be written.
    """
    stages = plan(chain, job, engine.limits).stages
    deadline, report, written = Deadline(job.timeout), Result(), []
    for end in range(1, len(chain) + 1):
        disable = [f"{each.position + 1}:{number}" for each in stages[:end] for number in each.disabled]
        own = replace(job, disable=disable)
        written.append(stage := Written())
        try:
            as_facts = replace(own, to_format="json", trace=True).within(float(deadline.left()))
            packed = engine.run(chain[:end], as_facts)
            report.trace, stage.solutions = packed.trace, packed.solutions
            result = engine.run(chain[:end], own.within(float(deadline.left())))
        except _FAULTS as error:
            stage.error, report.warnings = (
                error.message,
                [*error.diagnostics] or [Diagnostic("error", error.message)],
            )
            continue
        stage.output, report.warnings = result.text(), result.warnings
        stage.words = [{"node": show(node), "position": show(place)} for node, place in written_order(packed)]
        stage.disputed = [each["fact"] for each in packed.facts or () if each["context"] != "1"]
    return report, written
