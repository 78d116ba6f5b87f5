"""Runs a grammar over the sentences of a text."""

from __future__ import annotations

import itertools
import json
from collections.abc import Iterator

from xfer.errors import Diagnostic
from xfer.formalisms.logos.grammar.model import TRAN
from xfer.formalisms.logos.input import coded_words, json_input, splitting
from xfer.formalisms.logos.input.coded_words import Sentence
from xfer.formalisms.logos.output import writers
from xfer.formalisms.logos.output.analysis import Analysis, Pass, Places
from xfer.formalisms.logos.output.trace import Tracer
from xfer.formalisms.stages import Deadline, Stage
from xfer.jobs import Job, Result
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.text.decoding import decode, guess

_SENTENCES_A_CALL = 32


def run(prolog: Prolog, stage: Stage, job: Job, limits: Limits) -> Result:
    places, passes = Places(stage.ruleset), list(stage.given.get("passes", TRAN))
    text = decode(job.input or "", job.file)
    source = job.from_format or ("json" if splitting.is_json(text) else "logos")
    target = job.to_format or source
    with_scons = stage.given.get("scons", target == "logos")
    found = list((json_input if source == "json" else coded_words).read(text, job.file))
    for sentence in found:
        limits.check(
            "max_facts", len(sentence.words), f"the sentence on line {sentence.line} has too many words"
        )

    tracer = Tracer(stage) if stage.traces or stage.why else None
    parts: list[str] = []
    warnings: dict[Diagnostic, None] = dict.fromkeys(guess(job.input or "", job.file))
    for analysis in _analyses(prolog, stage, job, found, with_scons):
        if target == "json":
            parts.append(writers.as_json(analysis, places, passes, with_scons))
        else:
            parts.append(writers.as_tables(analysis, passes, with_scons))
        warnings.update(dict.fromkeys(_warnings(analysis, places, job.file, len(found) > 1)))
        if tracer:
            tracer.add(analysis)
    result = Result(format=target, output="".join(parts), warnings=list(warnings))
    if tracer:
        result.why = tracer.finish(prolog) or None
    return result


def _analyses(
    prolog: Prolog, stage: Stage, job: Job, found: list[Sentence], with_scons: bool
) -> Iterator[Analysis]:
    places, deadline, waiting = Places(stage.ruleset), Deadline(job.timeout), iter(found)
    asked = ",".join(f"{places.stage(rule)[0]}-{rule}" for rule in sorted(stage.why))
    request = f"request({list(stage.disabled)},[{asked}])"
    while batch := list(itertools.islice(waiting, _SENTENCES_A_CALL)):
        reply = prolog.call(
            f"logos:transfer({stage.ruleset.key},{deadline.left()},{request},{str(with_scons).lower()})",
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
