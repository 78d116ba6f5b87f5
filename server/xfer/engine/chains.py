"""Runs the stages of a planned job. Between two formalisms, one's output text is the next one's input."""

from __future__ import annotations

import itertools
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from xfer import formalisms, formats
from xfer.engine.planning import Plan
from xfer.engine.spellings import Watch
from xfer.errors import Diagnostic, XferError
from xfer.events import Best, Derivation
from xfer.formalisms.base import Formalism
from xfer.formalisms.stages import Stage
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog

if TYPE_CHECKING:
    from xfer.formalisms.layers import Layer

_Group = tuple[Formalism, list[Stage]]


def streams(chain: Sequence[Ruleset]) -> bool:
    """Whether a chain can take an input in blocks, and answer before the input ends."""
    return all(formalisms.get(ruleset.formalism).streams for ruleset in chain)


def streams_format(chain: Sequence[Ruleset], job: Job, format: str) -> bool:
    """Whether a chain streams for this job, given that its input has this format."""
    if job.trace or job.why or job.explain or job.readings is not None:
        return False
    if (job.best or 1) > 1 or job.probabilities or job.discriminants or job.select:
        return False
    for formalism in (formalisms.get(ruleset.formalism) for ruleset in chain):
        if formalism.streams:
            format = formalism.writes[0]
        elif format not in formalism.streams_formats:
            return False
    return job.to_format in (None, format)


def run(prolog: Prolog, plan: Plan, job: Job, limits: Limits) -> Result:
    result = _run(prolog, plan, _groups(plan.stages), job, limits)
    result.warnings[:0] = plan.warnings
    if plan.trace:
        from xfer.engine import tracing

        if streams([stage.ruleset for stage in plan.stages]):  # Its stages took turns, a block at a time.
            plan.trace.events.sort(key=lambda pair: pair[0])
        tracing.finish(plan, job, limits, result)
    if job.explain and result.format == formats.STREAM:
        _explain_words(prolog, _groups(plan.stages), job, limits, result)
    return _named(result, job)


def _explain_words(
    prolog: Prolog, groups: Sequence[_Group], job: Job, limits: Limits, result: Result
) -> None:
    """A question that is about no fact of the run is taken for a word of the output."""
    from xfer.engine import lineage

    answers: list[Derivation | None] = list(result.explain or ())
    answers += [None] * (len(job.explain) - len(answers))
    asked = [
        (index, question)
        for index, (question, answer) in enumerate(zip(job.explain, answers, strict=False))
        if answer is None or (answer["status"] == "absent" and not lineage.is_fact(question))
    ]
    if asked:
        layers = lineage.of_chain(prolog, groups, job, limits, result.text())
        for index, question in asked:
            answers[index] = lineage.explained(layers, result.text(), question)
    result.explain = [each for each in answers if each]


def follow(prolog: Prolog, plan: Plan, job: Job, limits: Limits, given: Layer) -> Layer | None:
    """See `Formalism.follow`. It is for one rule set."""
    from xfer.engine import lineage

    return lineage.trial(prolog, *_groups(plan.stages)[0], job, limits, given)


def _named(result: Result, job: Job) -> Result:
    if (result.trace or result.why or result.explain) and job.file != Job.file:
        for report in result.reports():
            report["input_file"] = job.file
    return result


def _run(prolog: Prolog, plan: Plan, groups: Sequence[_Group], job: Job, limits: Limits) -> Result:
    (formalism, stages), *later = groups
    Watch(stages, job.file, plan.warnings).see(job.input or "")
    if not later:
        return _answered(prolog, formalism, stages, job, limits)
    own = replace(job, to_format="facts" if job.input is None else None, readings=None)
    if job.ranks and "best" in formalism.serves and any("best" in each.serves for each, _ in later):
        # No weight outlasts the next formalism, so these rules choose now. Picks of facts are for the result.
        here = [each for each in job.select if "has(" not in each]
        own = replace(own, best=job.best and 1, probabilities=False, discriminants=False, select=here)
        job = replace(job, select=[each for each in job.select if each not in here])
    early = _answered(prolog, formalism, stages, own, limits)
    _check_handover(early, later[0][1][0])

    def onwards(text: str) -> Result:
        return _run(
            prolog, plan, later, _following(job, formalism, stages, text.encode(early.encoding)), limits
        )

    ranks_last = not any("best" in each.serves for each, _ in later)
    result = _each_reading(early.best, onwards) if early.best and ranks_last else onwards(early.text())
    if ranks_last:
        result.best, result.probabilities = early.best, early.probabilities
        result.discriminants = early.discriminants
    _prepend_reports(early, result)
    return result


def _answered(prolog: Prolog, formalism: Formalism, stages: list[Stage], job: Job, limits: Limits) -> Result:
    """What `Formalism.run` gives, with its answers to `why` checked."""
    start = time.monotonic()
    result = formalism.run(prolog, stages, job, limits)
    if result.why:
        from xfer.engine import causes, reruns

        spent = time.monotonic() - start
        causes.check(reruns.Reruns(prolog, formalism, stages, job, limits, spent), result.why)
    return result


def _streamed(
    prolog: Prolog,
    formalism: Formalism,
    stages: list[Stage],
    job: Job,
    limits: Limits,
    blocks: Iterable[bytes],
) -> Iterator[Result]:
    """The same for `Formalism.stream`. Its answers come at the end, so the input is kept until then."""
    if not any(stage.why for stage in stages):
        yield from formalism.stream(prolog, stages, job, limits, blocks)
        return
    from xfer.engine import causes, reruns

    start, (blocks, kept) = time.monotonic(), itertools.tee(blocks)
    for result in formalism.stream(prolog, stages, job, limits, blocks):
        if result.why:
            whole, spent = replace(job, input=b"".join(kept)), time.monotonic() - start
            causes.check(reruns.Reruns(prolog, formalism, stages, whole, limits, spent), result.why)
        yield result


def _each_reading(best: Sequence[Best], onwards: Callable[[str], Result]) -> Result:
    """Take each reading through the rest of the chain, which gives it a new `output`."""
    results = [onwards(entry.get("output", "")) for entry in best]
    for entry, result in zip(best, results, strict=True):
        entry["output"] = result.text()
    whole = results[-1]
    for result in reversed(results[:-1]):
        _prepend_reports(result, whole)
    sentences = itertools.groupby(best, lambda entry: entry.get("sentence"))
    whole.output = "".join(formats.joined(whole.format, [e["output"] for e in each]) for _, each in sentences)
    return whole


def shortcuts(
    prolog: Prolog, plan: Plan, job: Job, limits: Limits, texts: Sequence[str | bytes]
) -> Iterator[Result | XferError | None]:
    """See `Formalism.shortcuts`."""
    (formalism, stages), *later = _groups(plan.stages)
    if later or plan.trace or formalism.compares_bytes:
        return
    rulesets = [{"name": stage.ruleset.name, "revision": stage.ruleset.revision} for stage in stages]
    for outcome in formalism.shortcuts(prolog, stages, job, limits, texts):
        if isinstance(outcome, Result):
            outcome.rulesets = rulesets
            outcome.warnings[:0] = plan.warnings
        yield outcome


def stream(prolog: Prolog, plan: Plan, job: Job, limits: Limits, blocks: Iterable[bytes]) -> Iterator[Result]:
    """The first result has the job's own warnings."""
    *earlier, (formalism, stages) = _groups(plan.stages)
    handed: list[Result] = []
    warnings, was_cut, whole = list(plan.warnings), False, job
    for early_formalism, early_stages in earlier:
        blocks = Watch(early_stages, job.file, warnings).through(blocks)
        early = _streamed(prolog, early_formalism, early_stages, replace(job, to_format=None), limits, blocks)
        blocks = _outputs(early, handed, plan.stages[early_stages[-1].position + 1])
        job = _following(job, early_formalism, early_stages, None)
    blocks = Watch(stages, job.file, warnings).through(blocks)
    for result in _streamed(prolog, formalism, stages, job, limits, blocks):
        while handed:
            _prepend_reports(handed.pop(), result)
        result.warnings[:0] = warnings
        warnings.clear()
        if trace := plan.trace:
            result.trace, trace.events = [event for _, event in trace.events], []
            if trace.is_cut and not was_cut:
                from xfer.engine.tracing import cut_notice

                result.warnings.append(cut_notice(limits))
            was_cut = trace.is_cut
        yield _named(result, whole)


def _groups(stages: Sequence[Stage]) -> list[_Group]:
    runs = itertools.groupby(stages, lambda stage: stage.ruleset.formalism)
    return [(formalisms.get(name), list(group)) for name, group in runs]


def _following(job: Job, formalism: Formalism, stages: Sequence[Stage], output: bytes | None) -> Job:
    """The job for what follows some stages. Their format is stated where it is certain, since an output
    may be too short to be recognised."""
    return replace(
        job,
        input=output,
        facts=None,
        choices=(),
        nogood=None,
        from_format=formalism.writes[0] if len(formalism.writes) == 1 else None,
        file=f"<output of {stages[-1].ruleset.name}>",
    )


def _check_handover(early: Result, following: Stage) -> None:
    if early.format not in (reads := formalisms.get(following.ruleset.formalism).reads):
        message = f"{following.ruleset.name} reads {' or '.join(reads)}, but is handed {early.format}"
        early.warnings.append(Diagnostic("warning", message))


def _outputs(results: Iterator[Result], handed: list[Result], following: Stage) -> Iterator[bytes]:
    for number, result in enumerate(results):
        if not number:
            _check_handover(result, following)
        handed.append(result)
        yield result.text().encode(result.encoding)


def _prepend_reports(early: Result, result: Result) -> None:
    result.warnings[:0] = early.warnings
    if early.why:
        result.why = [*early.why, *(result.why or ())]
    if result.state is None:
        result.state = early.state
    if result.history is None:
        result.history = early.history
