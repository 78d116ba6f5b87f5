"""Runs a job through `prolog/prs/transfer.pl`, or its sentences' visible facts through `excerpts.pl`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from xfer import formats
from xfer.errors import Diagnostic, InputError, RunError, XferError
from xfer.formalisms.prs import by_sentence, choosing, links, memory, ranking, replies, views
from xfer.formalisms.prs.databases import registry
from xfer.formalisms.prs.excerpts import Excerpts, Outcome
from xfer.formalisms.stages import Deadline, Sentence, Stage
from xfer.formats import json as json_format
from xfer.formats.words import WordFormat
from xfer.jobs import Job, Result
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog, Reply
from xfer.terms.notation import of_prolog
from xfer.text.composition import composed, is_composed
from xfer.text.decoding import decode, guess

if TYPE_CHECKING:
    from xfer.events import Where
    from xfer.terms import Term

_ESCAPED_LETTER = re.compile(r"\\(?:x[0-9a-fA-F]{3}|[0-7]{4}|[uU])")
_UNFILTERED_ROOM = 20
"""Prolog does not know which events are wanted, so it may give this many times `max_trace`."""
_EFFORT = 12_000_000
"""For `why`: the inferences that a job may spend on disabling rules which no nearest match points to."""


def run(prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits) -> Result:
    registry.prepare(prolog, [stage.ruleset for stage in stages])
    source, text = read_input(job, stages[0].given)
    runner = _Runner(prolog, stages, source, job, limits)
    parts = [] if text is None else list(formats.get(source).sentences(text))
    if job.choosing and len(parts) > 1:
        raise InputError(f"readings are chosen for one sentence at a time, and this input has {len(parts)}")
    result = by_sentence.run(runner, parts, job) if len(parts) > 1 else runner.one(text, job)
    result.format, result.options = runner.target, dict(runner.links.options)
    result.warnings[:0] = encoding_warnings(job, source)
    result.warnings += _idle_options(stages, source)
    if runner.target == source and job.input is not None:
        _set_encoding(result, formats.get(source).encoding(job.input))
    return result


def stream(
    prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits, blocks: Iterable[bytes]
) -> Iterator[Result]:
    """State, history, the count of sentences and the time limit go on from each batch to the next."""
    registry.prepare(prolog, [stage.ruleset for stage in stages])
    source = formats.canonical(job.from_format or "")
    runner, deadline, done = _Runner(prolog, stages, source, job, limits), Deadline(job.timeout or None), 0
    warnings = _idle_options(stages, source)
    for sentences, rest, is_last in formats.get(source).batches(blocks, job.file):
        # In a pipeline, other rule sets have run since the last batch.
        registry.prepare(prolog, [stage.ruleset for stage in stages])
        job = job.within(float(deadline.left())) if job.timeout else job
        if is_last and not done and len(sentences) == 1 and sentences[0][1] == 1:
            result = runner.one(sentences[0][0], job)
        else:
            result = by_sentence.run(runner, sentences, job, done)
        job, done = replace(job, state=result.state, history=result.history), done + len(sentences)
        result.format, result.output = source, result.text() + rest
        result.warnings, warnings = result.warnings + warnings, []
        yield result


def _idle_options(stages: Sequence[Stage], source: str) -> list[Diagnostic]:
    if "encoding" in stages[0].given and "encoding" not in formats.get(source).option_names:
        return [Diagnostic("warning", f"the option encoding has no effect on {source} input")]
    return []


def shortcuts(
    prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits, texts: Sequence[str | bytes]
) -> Iterator[Outcome]:
    """See `Formalism.shortcuts`. It serves inputs that are one sentence each."""
    if type(texts[0]) is not str or job.facts is not None or job.choices or "encoding" in stages[0].given:
        return
    source = formats.canonical(job.from_format or formats.recognise(texts[0]))
    format = formats.get(source)
    if isinstance(format, WordFormat) and format.sentences_are_inputs:
        registry.prepare(prolog, [stage.ruleset for stage in stages])
        runner = _Runner(prolog, stages, source, job, limits)
        options = dict(runner.links.options)
        for outcome in runner.ahead([text if type(text) is str else "" for text in texts], job):
            if isinstance(outcome, Result):
                outcome.format, outcome.options = source, options
            yield outcome


class _Runner:
    def __init__(
        self, prolog: Prolog, stages: Sequence[Stage], source: str, job: Job, limits: Limits
    ) -> None:
        self._prolog, self.stages, self._source, self._limits = prolog, stages, source, limits
        self.target = formats.canonical(job.to_format or source)
        self.links = links.of(stages)
        self._effort = _EFFORT

    def ahead(self, texts: Iterable[str], job: Job, deadline: Deadline | None = None) -> Iterator[Outcome]:
        """Outcomes for all the sentences, or for none if each must wait for the one before it."""
        sight = self._sight(job)
        if sight is None or sight.remembers or job.state or job.history:
            return iter(())
        return self._outcomes(sight, texts, job, deadline)

    def one(self, text: str | None, job: Job, sentence: int = 1, line: int = 1) -> Result:
        if text is not None and (sight := self._sight(job)):
            outcome = next(self._outcomes(sight, [text], job, None), None)
            if isinstance(outcome, XferError):
                raise outcome
            if outcome is not None:
                return outcome
        return self.whole(text, job, sentence, line)

    def whole(self, text: str | None, job: Job, sentence: int, line: int) -> Result:
        """Hand over every fact."""
        if text is None:
            document = json_format.document(job.facts, job.choices, job.nogood, self._limits)
        else:
            document = formats.get(self._source).read(text, job.file, self._limits)
        request = _request(self.target, self.stages, job, self._limits)
        if (trace := self.stages[0].trace) and trace.asked:
            request += ",explain:true"
        weighs_xml = self.target == "xml" and self.links.options["enable_choice_probabilities"] == "1"
        if job.ranks or weighs_xml:
            request = ranking.request(job, self._limits, weighs_xml) + request
        if job.choosing:
            request = choosing.request(job.choosing, len(self.stages), self._limits) + request
        if compose := self.links.respells or needs_composing(document.term) or not is_composed(request):
            self._prolog.offer("compose", composed)
        request = f"compose:{str(compose).lower()},nodes:{document.nodes},{request}"
        reply, format = self._transfer(request, document.term, job), formats.get(self.target)
        if job.choosing and not job.choosing.exports:
            choice, reply = choosing.read(reply)
            return replace(replies.read(reply, self.stages, job), choice=choice)
        terms: list[tuple[Term, Term]] | None = [] if isinstance(format, WordFormat) else None
        place: Where = {"sentence": sentence, "input_line": line}
        if text and (trace or self.links.needs_all) and (name := formats.get(self._source).sentence_id(text)):
            place["sentence_id"] = name
        result = replies.read(reply, self.stages, job, place, terms)
        if trace and (trace.asked or self.stages[0].is_followed):
            given, left = (_present(reply, tag, trace.asked) for tag in ("given", "left"))
            trace.sentences.append(Sentence(place, given, left, document.carried))
        result.format, result.options = self.target, self.links.options
        result.warnings[:0] = document.warnings
        if job.ranks:
            ranking.finish(result, reply, self.stages, job, document, terms)
        if result.best:
            return result
        if isinstance(format, WordFormat):
            format.write(result, document, terms)
        elif weighs_xml:
            from xfer.formats import xml

            packed = result.choices or (), result.facts or ()
            xml.write(
                result, partial(ranking.context_probabilities, self._prolog, *packed, job, self._limits)
            )
        else:
            format.write(result, document)
        return result

    def _transfer(self, request: str, structure: str, job: Job) -> Reply:
        entry, is_asked = "prs_transfer:transfer", any(stage.why for stage in self.stages)
        if is_asked:
            from xfer.formalisms.prs import answers

            answers.prepare(self._prolog)
            entry, request = "prs_why:transfer_and_answer", f"effort:{self._effort},{request}"
        goal = f"{entry}({self.links.text},_{{{request}}},{job.timeout or 'none'})"
        reply = self._prolog.call(goal, structure, job.file)
        if is_asked and reply.records[0][0] == "effort":
            self._effort = max(0, int(reply.records[0][1]))
        return reply

    def _sight(self, job: Job) -> views.Sight | None:
        """None if the job calls for every fact."""
        format = formats.get(self._source)
        if self.target != self._source or not isinstance(format, WordFormat) or job.readings is not None:
            return None
        if job.ranks or job.choosing:
            return None
        if self.links.needs_all or self.links.respells or self.stages[0].trace is not None:
            return None
        return views.sight(
            self._prolog, self.links.keys, format, self._limits, bool(job.state or job.history)
        )

    def _outcomes(
        self, sight: views.Sight, texts: Iterable[str], job: Job, deadline: Deadline | None
    ) -> Iterator[Outcome]:
        request = _request(self.target, self.stages, job, self._limits)
        if not is_composed(request):
            return iter(())
        goal = f"prs_excerpts:transfer_excerpts({self.links.text},_{{compose:false,{request}}}"
        return Excerpts(self._prolog, goal, sight.skim, job, self._limits).outcomes(texts, deadline)


def _present(reply: Reply, tag: str, asked: Sequence[str]) -> set[str]:
    facts = (fact for record in reply.records if record[0] == tag for fact in record[1:])
    return {composed(of_prolog(fact)) for fact in facts} & set(asked)


def needs_composing(term: str) -> bool:
    return not is_composed(term) or ("\\" in term and _ESCAPED_LETTER.search(term) is not None)


def encoding_warnings(job: Job, source: str) -> list[Diagnostic]:
    """A format with an option for its encoding makes no guess."""
    return [] if "encoding" in formats.get(source).option_names else guess(job.input or "", job.file)


def _set_encoding(result: Result, encoding: str) -> None:
    result.encoding = encoding
    try:
        if encoding != "utf-8":
            result.text().encode(encoding)
    except UnicodeEncodeError as fault:
        raise RunError(
            f"the input is 8-bit text, which cannot hold {fault.object[fault.start]!r}; convert it to UTF-8"
        ) from None


def read_input(job: Job, given: Mapping[str, Any]) -> tuple[str, str | None]:
    """The input's format, and its text unless the job has facts."""
    if job.input is None:
        return "json", None
    if job.facts is not None or job.choices:
        raise InputError("give either input, or facts and choices, but not both")
    source = formats.canonical(job.from_format or formats.recognise(decode(job.input, job.file)))
    return source, formats.get(source).with_options(given).decode(job.input, job.file)


def _request(target: str, stages: Sequence[Stage], job: Job, limits: Limits) -> str:
    if job.readings is not None:
        if job.readings < 0:
            raise InputError("readings cannot be negative")
        limits.check("max_readings", job.readings, "too many readings are asked for")
    readings = "none" if job.readings is None else job.readings
    trace = stages[0].trace if any(stage.traces for stage in stages) else None
    room = 0 if trace is None else limits.max_trace * _UNFILTERED_ROOM if trace.is_filtered else trace.room
    return (
        f"format:{formats.get(target).written_as},readings:{readings},"
        f"state:{memory.state(job.state, limits)},history:{memory.history(job.history, limits)},"
        f"trace:{'true' if trace else 'false'},max_facts:{limits.max_facts},"
        f"max_choices:{limits.max_choices},max_recursion:{limits.max_recursion},max_trace:{room}"
    )
