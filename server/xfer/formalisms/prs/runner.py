"""Runs a job through `prolog/prs/transfer.pl`."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from xfer import formats
from xfer.errors import Diagnostic, InputError, RunError
from xfer.formalisms import marks
from xfer.formalisms.prs import by_sentence, events, memory, options
from xfer.formalisms.prs.databases import registry
from xfer.formalisms.prs.details import details_of
from xfer.formalisms.stages import Stage
from xfer.formats import json as json_format
from xfer.jobs import Job, Result
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog, Reply
from xfer.terms.notation import of_prolog
from xfer.terms.prolog import from_prolog
from xfer.text.composition import composed, is_composed
from xfer.text.decoding import decode, guess

_TRACE_IS_CUT = "the trace is cut short here, by the limit max_trace"
_ESCAPED_LETTER = re.compile(r"\\(?:x[0-9a-fA-F]{3}|[0-7]{4}|[uU])")
_UNFILTERED_ROOM = 20
"""Prolog does not know which events are wanted, so it may give this many times `max_trace`."""


def run(prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits) -> Result:
    chain = [stage.ruleset for stage in stages]
    registry.prepare(prolog, chain)
    source, text = read_input(job, stages[0].given)
    target = formats.canonical(job.to_format or source)
    settings = [
        options.DEFAULTS | details_of(s.ruleset)["options"] | options.overrides(s.given) for s in stages
    ]
    links = ",".join([_link(stages, place, values) for place, values in enumerate(settings)])
    respells = any(details_of(ruleset)["respells"] for ruleset in chain)

    def transfer(text: str | None, job: Job, sentence: int | None = None) -> Result:
        if text is None:
            document = json_format.document(job.facts, job.choices, job.nogood, limits)
        else:
            document = formats.get(source).read(text, job.file, limits)
        request = _request(target, stages, job, limits)
        if compose := respells or _needs_composing(document.term) or not is_composed(links + request):
            prolog.offer("compose", composed)
        request = f"_{{compose:{str(compose).lower()},{request}}}"
        goal = f"prs_transfer:transfer([{links}],{request},{job.timeout or 'none'})"
        result = read_reply(prolog.call(goal, document.term, job.file), stages, job, sentence)
        result.format, result.options = target, settings[-1]
        result.warnings[:0] = document.warnings
        formats.get(target).write(result, document)
        return result

    parts = [] if text is None else list(formats.get(source).sentences(text))
    result = by_sentence.run(transfer, parts, job) if len(parts) > 1 else transfer(text, job)
    result.warnings[:0] = encoding_warnings(job, source)
    if "encoding" in stages[0].given and "encoding" not in formats.get(source).option_names:
        result.warnings.append(Diagnostic("warning", f"the option encoding has no effect on {source} input"))
    if target == source and job.input is not None:
        _set_encoding(result, formats.get(source).encoding(job.input))
    return result


def _needs_composing(term: str) -> bool:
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


def _link(stages: Sequence[Stage], place: int, settings: Mapping[str, str]) -> str:
    values = dict(settings)
    limit = values.pop("conflict_resolution_limit")
    values["conflicts"] = limit if values.pop("conflict_resolution") == "1" else "off"
    values["inactive"], values["why"] = _inactive(stages, place), str(list(stages[place].why))
    return (
        f"{stages[place].ruleset.key}-_{{{','.join([f'{name}:{value}' for name, value in values.items()])}}}"
    )


def _inactive(stages: Sequence[Stage], place: int) -> str:
    """The rules not to run, as a Prolog list of From-To ranges."""
    stage, rules = stages[place], 0
    if (active := stage.option("active")) is not None:
        rules = (2 << stage.ruleset.highest) - 2 & ~marks.selected(active, place, [s.ruleset for s in stages])
    for number in stage.disabled:
        rules |= 1 << number
    runs = re.finditer("1+", f"{rules:b}"[::-1]) if rules else ()
    return f"[{','.join(f'{run.start()}-{run.end() - 1}' for run in runs)}]"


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


def read_reply(reply: Reply, stages: Sequence[Stage], job: Job, sentence: int | None = None) -> Result:
    result = Result(output=reply.output, history=None if job.history is None else [])
    facts, choices, readings, why = [], [], [], []
    for tag, *fields in reply.records:
        if tag == "fact":
            facts.append({"context": of_prolog(fields[0]), "fact": of_prolog(fields[1])})
        elif tag == "choice":
            choices.append(
                {"alternatives": list(map(of_prolog, fields[1:])), "context": of_prolog(fields[0])}
            )
        elif tag == "solutions":
            result.solutions = int(fields[0], 16)
        elif tag == "state" and (fields or job.state is not None):
            result.state = list(map(of_prolog, fields))
        elif tag == "history":
            result.history = [*(result.history or ()), memory.history_entry(*fields)]
        elif tag == "reading":
            readings.append(list(map(of_prolog, fields)))
        elif tag == "event":
            stage = stages[int(fields[0])]
            event = events.event(stage.ruleset.name, *map(from_prolog, fields[1:]))
            stage.record(event if sentence is None else event | {"sentence": sentence})
        elif tag == "why":
            answer = events.why(stages[int(fields[0])].ruleset.name, *map(from_prolog, fields[1:]))
            why.append(answer if sentence is None else answer | {"sentence": sentence})
        elif tag == "warning":
            message, place = map(from_prolog, fields)
            where = (place[1], int(place[2]), int(place[3])) if place != "nowhere" else ()
            if message.endswith(_TRACE_IS_CUT) and stages[0].trace:
                stages[0].trace.is_cut = True
            else:
                result.warnings.append(Diagnostic("warning", message, *where))
    if reply.output is None:
        result.facts, result.choices = facts, choices  # type: ignore[assignment]
    result.readings = None if job.readings is None else readings
    result.why = why or None
    return result
