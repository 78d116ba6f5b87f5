"""Runs a job through `prolog/prs/transfer.pl`."""

from __future__ import annotations

from collections.abc import Sequence

from xfer import formats
from xfer.errors import Diagnostic, InputError, RunError
from xfer.formalisms import marks
from xfer.formalisms.prs import by_sentence, events, memory, options
from xfer.formalisms.prs.databases import registry
from xfer.formats import json as json_format
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog, Reply
from xfer.terms.notation import of_prolog
from xfer.terms.prolog import from_prolog
from xfer.text.decoding import decode


def run(prolog: Prolog, chain: Sequence[Ruleset], job: Job, limits: Limits) -> Result:
    registry.prepare(prolog, chain)
    source, text = _input(job)
    target = formats.canonical(job.to_format or source)
    for_format = formats.get(source).option_names
    for_rules = {name: value for name, value in job.options.items() if name not in for_format}
    overrides, notes = options.requested(for_rules, limits.max_nesting)
    links = ",".join(_link(ruleset, chain, overrides, job) for ruleset in chain)

    def transfer(text: str | None, job: Job) -> Result:
        if text is None:
            document = json_format.document(job.facts, job.choices, job.nogood, limits)
        else:
            document = formats.get(source).read(text, job.file, limits)
        goal = f"prs_transfer:transfer([{links}],{_request(target, job, limits)},{job.timeout or 'none'})"
        result = _result(prolog.call(goal, document.term, job.file), chain, job)
        result.format = target
        result.options = options.DEFAULTS | chain[-1].details["options"] | overrides
        result.warnings[:0] = document.warnings
        formats.get(target).write(result, document)
        return result

    parts = [] if text is None else list(formats.get(source).sentences(text))
    result = by_sentence.run(transfer, parts, job, limits) if len(parts) > 1 else transfer(text, job)
    result.warnings[:0] = [Diagnostic("warning", note) for note in notes]
    if target == source and job.input is not None:
        _set_encoding(result, formats.get(source).encoding(job.input))
    return result


def _set_encoding(result: Result, encoding: str) -> None:
    result.encoding = encoding
    try:
        if encoding != "utf-8":
            result.text().encode(encoding)
    except UnicodeEncodeError as fault:
        raise RunError(
            f"the input is 8-bit text, which cannot hold {fault.object[fault.start]!r}; convert it to UTF-8"
        ) from None


def _input(job: Job) -> tuple[str, str | None]:
    """The input's format, and its text unless the job has facts."""
    if job.input is None:
        if job.facts is None:
            raise InputError("there is nothing to transfer: give either input or facts")
        return "json", None
    if job.facts is not None or job.choices:
        raise InputError("give either input, or facts and choices, but not both")
    source = formats.canonical(job.from_format or formats.recognise(decode(job.input, job.file)))
    return source, formats.get(source).with_options(job.options).decode(job.input, job.file)


def _link(ruleset: Ruleset, chain: Sequence[Ruleset], overrides: dict[str, str], job: Job) -> str:
    values = options.DEFAULTS | ruleset.details["options"] | overrides
    limit = values.pop("conflict_resolution_limit")
    values["conflicts"] = limit if values.pop("conflict_resolution") == "1" else "off"
    active = job.options.get("active")
    values["inactive"] = marks.inactive(None if active is None else str(active), job.disable, ruleset, chain)
    return f"{ruleset.key}-_{{{','.join(f'{name}:{value}' for name, value in values.items())}}}"


def _request(target: str, job: Job, limits: Limits) -> str:
    if job.readings is not None:
        if job.readings < 0:
            raise InputError("readings cannot be negative")
        limits.check("max_readings", job.readings, "too many readings are asked for")
    readings = "none" if job.readings is None else job.readings
    return (
        f"_{{format:{formats.get(target).written_as},readings:{readings},"
        f"why:{list(dict.fromkeys(map(int, job.why)))},"
        f"state:{memory.state(job.state, limits)},history:{memory.history(job.history, limits)},"
        f"trace:{'true' if job.trace else 'false'},max_facts:{limits.max_facts},"
        f"max_choices:{limits.max_choices},max_recursion:{limits.max_recursion},max_trace:{limits.max_trace}}}"
    )


def _result(reply: Reply, chain: Sequence[Ruleset], job: Job) -> Result:
    result = Result(output=reply.output, history=None if job.history is None else [])
    facts, choices, readings, trace, why = [], [], [], [], []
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
            trace.append(events.event(chain[int(fields[0])].name, *map(from_prolog, fields[1:])))
        elif tag == "why":
            why.append(events.why(chain[int(fields[0])].name, *map(from_prolog, fields[1:])))
        elif tag == "warning":
            message, place = map(from_prolog, fields)
            where = (place[1], int(place[2]), int(place[3])) if place != "nowhere" else ()
            result.warnings.append(Diagnostic("warning", message, *where))
    if reply.output is None:
        result.facts, result.choices = facts, choices  # type: ignore[assignment]
    result.readings = None if job.readings is None else readings
    result.trace = trace if job.trace else None
    result.why = why if job.why else None
    return result
