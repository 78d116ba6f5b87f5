"""Follows words through a transfer stage or a dictionary, by running it on numbered words."""

from __future__ import annotations

import sys
from bisect import bisect_right
from collections import defaultdict
from dataclasses import replace

from xfer.events import Event
from xfer.formalisms.apertium import runner
from xfer.formalisms.apertium.details import details_of
from xfer.formalisms.apertium.dictionary import runner as dictionary_runner
from xfer.formalisms.layers import LOST, Layer, Origin
from xfer.formalisms.stages import Stage, Trace
from xfer.formats.apertium import marks
from xfer.jobs import Job
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog


def through_rules(prolog: Prolog, stage: Stage, job: Job, limits: Limits, given: Layer) -> Layer:
    """A rule's output stands between two fences. A word has the number of its lemma's source."""
    is_one_sided = details_of(stage.ruleset)["stage"] == "transfer" and _is_one_sided(stage, given)
    if is_one_sided:  # Such a word's bound blank would be taken for a part of its lemma.
        given, stage = _doubled(given), replace(stage, given={**stage.given, "bilingual": True})
    stage = replace(stage, trace=(trace := Trace(sys.maxsize)), is_followed=True)
    job = replace(job, input=marks.numbered(given.text, given.spans))
    made = marks.read(runner.run(prolog, [stage], job, limits).text())
    events = [event for _, event in trace.events if event["outcome"] != "outranked"]
    if len(made.fences) != 2 * len(events):
        return Layer(made.text, made.spans, [LOST] * len(made.spans))
    for event in events:
        event["before"] = marks.read(event["before"]).text
    origins = []
    for span, numbers in zip(made.spans, made.numbers, strict=True):
        number, is_inside = divmod(bisect_right(made.fences, span.start), 2)
        origins.append(Origin(numbers, events[number : number + is_inside], not (numbers or is_inside)))
    return Layer(made.text, made.spans, origins)


def _is_one_sided(stage: Stage, given: Layer) -> bool:
    is_plain = not stage.option("all_translations") and not stage.option("bilingual")
    return is_plain and all(len(marks.sides(given.word(at))) == 1 for at in range(len(given.spans)))


def _doubled(given: Layer) -> Layer:
    """Each word as its own translation."""
    pieces: list[str] = []
    done = 0
    for span in given.spans:
        pieces += given.text[done : span.end - 1], "/", given.text[span.start + 1 : span.end]
        done = span.end
    words = marks.read("".join(pieces) + given.text[done:])
    return Layer(words.text, words.spans)


def through_dictionary(prolog: Prolog, stage: Stage, job: Job, limits: Limits, given: Layer) -> Layer:
    stage = replace(stage, trace=(trace := Trace(sys.maxsize)))
    job = replace(job, input=marks.numbered(given.text, given.spans))
    made = marks.read(dictionary_runner.run(prolog, [stage], job, limits).text())
    entries: dict[str, dict[int, Event]] = defaultdict(dict)
    for _, event in trace.events:
        if event["outcome"] == "applied":
            entries[marks.sides(event["before"])[0]].setdefault(event["rule"], event)
    origins = [
        Origin(numbers, list(entries[marks.sides(made.text[span.start : span.end])[0]].values()), not numbers)
        for span, numbers in zip(made.spans, made.numbers, strict=True)
    ]
    return Layer(made.text, made.spans, origins)
