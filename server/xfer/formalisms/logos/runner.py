"""Runs a grammar over the sentences of a text."""

from __future__ import annotations

import itertools
import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from xfer.errors import Diagnostic, InputError
from xfer.formalisms import marks
from xfer.formalisms.logos import OPTIONS
from xfer.formalisms.logos.grammar.model import TRAN
from xfer.formalisms.logos.input import coded_words as sentences
from xfer.formalisms.logos.input import json_input, splitting
from xfer.formalisms.logos.input.coded_words import Sentence
from xfer.formalisms.logos.output import writers as output
from xfer.formalisms.logos.output.analysis import Analysis, Pass, Places
from xfer.formalisms.logos.output.trace import Tracer
from xfer.formalisms.running import TRUTH, Deadline
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.text.decoding import decode

_FORMATS = (None, "logos", "json")
_SENTENCES_A_CALL = 32


class Settings(NamedTuple):
    passes: list[str]
    scons: bool | None
    """None leaves it to the format."""
    shown: int
    """A bit for each rule whose events the trace keeps."""


def run(prolog: Prolog, ruleset: Ruleset, job: Job, limits: Limits) -> Result:
    if job.input is None:
        raise InputError("Logos rules take coded words as input, not facts")
    chosen, places = settings(ruleset, job), Places(ruleset)
    text = decode(job.input, job.file)
    source = job.from_format or ("json" if splitting.is_json(text) else "logos")
    target = job.to_format or source
    with_scons = target == "logos" if chosen.scons is None else chosen.scons
    found = list((json_input if source == "json" else sentences).read(text, job.file))
    for sentence in found:
        limits.check(
            "max_facts", len(sentence.words), f"the sentence on line {sentence.line} has too many words"
        )

    tracer = Tracer(ruleset, job.why, chosen.shown, limits.max_trace) if job.trace or job.why else None
    parts: list[str] = []
    warnings: dict[Diagnostic, None] = {}
    for analysis in _analyses(prolog, ruleset, job, found, with_scons):
        if target == "json":
            parts.append(output.as_json(analysis, places, chosen.passes, with_scons))
        else:
            parts.append(output.as_tables(analysis, chosen.passes, with_scons))
        warnings.update(dict.fromkeys(_warnings(analysis, places, job.file, len(found) > 1)))
        if tracer:
            tracer.add(analysis)
    result = Result(format=target, output="".join(parts), warnings=list(warnings))
    if tracer:
        events, answers = tracer.report(prolog, job.disable)
        result.trace, result.why = events if job.trace else None, answers or None  # type: ignore[assignment]
        if tracer.is_cut:
            notice = limits.describe("max_trace", "later events are left out of the trace")
            result.warnings.append(Diagnostic("warning", notice))
    return result


def settings(ruleset: Ruleset, job: Job) -> Settings:
    """What a job asks for, apart from its input. Raises `InputError` for what cannot be done."""
    for verb, format in (("read", job.from_format), ("write", job.to_format)):
        if format not in _FORMATS:
            raise InputError(f"these rules cannot {verb} {format!r}; the formats are logos and json")
    for name in job.options:
        if name not in OPTIONS:
            raise InputError(f"there is no option {name!r} for these rules; they are {', '.join(OPTIONS)}")
    for number in (*job.disable, *job.why):
        marks.check_number(number, [ruleset])
    scons = job.options.get("scons")
    if scons is not None and str(scons).lower() not in TRUTH:
        raise InputError(f"the option scons is 1 or 0, not {scons!r}")
    return Settings(
        _passes(job.options.get("passes", "1,2,3,4")),
        None if scons is None else TRUTH[str(scons).lower()],
        marks.selected(job.only or "yes", ruleset, [ruleset]) if job.trace else 0,
    )


def _passes(value: object) -> list[str]:
    text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    names = {f"tran{each.removeprefix('tran')}" for each in re.split(r"[,\s]+", text.strip().lower())}
    if text != "none" and not names <= set(TRAN):
        raise InputError(f"the option passes is a list of 1 to 4, such as 1,4, or none; not {text[:40]!r}")
    return [name for name in TRAN if name in names]


def _analyses(
    prolog: Prolog, ruleset: Ruleset, job: Job, found: list[Sentence], with_scons: bool
) -> Iterator[Analysis]:
    places, deadline, waiting = Places(ruleset), Deadline(job.timeout), iter(found)
    asked = ",".join(f"{places.stage(rule)[0]}-{rule}" for rule in sorted(set(map(int, job.why))))
    request = f"request({sorted(set(map(int, job.disable)))},[{asked}])"
    while batch := list(itertools.islice(waiting, _SENTENCES_A_CALL)):
        reply = prolog.call(
            f"logos:transfer({ruleset.key},{deadline.left()},{request},{str(with_scons).lower()})",
            f"[{','.join(sentence.term() for sentence in batch)}]",
        )
        for sentence, line in zip(batch, (reply.output or "").splitlines(), strict=True):
            events, passes = json.loads(line)
            yield Analysis(sentence, events, {n: Pass(*each) for n, each in zip(TRAN, passes, strict=True)})


def _warnings(analysis: Analysis, places: Places, file: str, is_one_of_many: bool) -> Iterator[Diagnostic]:
    line = analysis.sentence.line
    for _, rule, message in (event for event in analysis.events if event[0] == "warning"):
        if not rule:
            yield Diagnostic("warning", message, file, line)
            continue
        where = f" (input line {line})" if is_one_of_many else ""
        yield Diagnostic(
            "warning", f"rule {rule} ({places.label(rule)}): {message}{where}", *places.source(rule)
        )
