"""Follows each word of an output back through the stages that made it.

The job itself runs as ever. Each stage then runs again in a way that shows where its words come from.
That trial is believed only for the sentences in which it writes what the job did.
"""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import cast

from xfer.engine.reruns import Silent, plain
from xfer.errors import TimeLimitError, XferError
from xfer.events import Derivation, Event, Step, Word
from xfer.formalisms.base import Formalism
from xfer.formalisms.layers import LOST, Layer, Origin
from xfer.formalisms.stages import Deadline, Stage
from xfer.formats import STREAM
from xfer.formats.apertium import marks, syntax
from xfer.formats.apertium.marks import Span
from xfer.jobs import Job
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.text.composition import folded

_SENTENCE_END = re.compile(r"(?<=[.!?\n\0])")
_RULE_FIELDS = ("rule", "file", "line", "comment", "call", "consumed", "added")


def first_layer(stream: str) -> Layer:
    words = marks.read(stream)
    return Layer(words.text, words.spans)


def trial(
    prolog: Prolog, formalism: Formalism, stages: Sequence[Stage], job: Job, limits: Limits, given: Layer
) -> Layer | None:
    """See `Formalism.follow`. Only the time limit is an error."""
    try:
        return formalism.follow(Silent(prolog), list(map(plain, stages)), job, limits, given)
    except TimeLimitError:
        raise
    except XferError:
        return None


def of_chain(
    prolog: Prolog, groups: Sequence[tuple[Formalism, Sequence[Stage]]], job: Job, limits: Limits, output: str
) -> list[Layer]:
    """The layers of a chain that has read a stream and written `output`."""
    text = job.input.decode(errors="replace") if isinstance(job.input, bytes) else job.input or ""
    layers, deadline = [first_layer(text)], Deadline(job.timeout)
    own = Job(from_format=STREAM, file=job.file, state=job.state, history=job.history, best=job.best and 1)
    for formalism, group in groups:
        for stages in [[stage] for stage in group] if formalism.streams else [group]:
            own = replace(own, input=text, timeout=job.timeout and float(deadline.left()))
            if stages[-1] is groups[-1][1][-1]:
                text = output
            else:
                text = formalism.run(Silent(prolog), list(map(plain, stages)), own, limits).text()
            made = trial(prolog, formalism, stages, own, limits, layers[-1])
            layers.append(verified(made, layers[-1], text)._replace(stage=stages[-1].ruleset.name))
    return layers


def verified(made: Layer | None, given: Layer, output: str) -> Layer:
    """The layer of a stage's real output. Without a trial, only what the stage left as it was is followed."""
    made = made or Layer(given.text, given.spans, [Origin([at]) for at in range(len(given.spans))])
    real = marks.read(output)
    known = dict(_agreeing(made, real.text))
    spans = real.spans if real.has_units else _with_gaps_filled(real.text, list(known))
    return Layer(real.text, spans, [known.get(Span.alone(*span[:2]), LOST) for span in spans])


def _agreeing(made: Layer, text: str) -> Iterator[tuple[Span, Origin]]:
    """The words of a trial whose sentences `text` has too, at their places there."""
    theirs, ours = _SENTENCE_END.split(made.text), _SENTENCE_END.split(text)
    starts, own_starts = ([0, *accumulate(map(len, pieces))] for pieces in (theirs, ours))
    if len(theirs) != len(ours):  # Nothing pairs the sentences after the first that differs.
        same = next(
            (at for at, pair in enumerate(zip(theirs, ours, strict=False)) if pair[0] != pair[1]), None
        )
        ours = ours[:same]
    agrees, first = [one == other for one, other in zip(theirs, ours, strict=False)], 0
    for span, origin in zip(made.spans, made.origins, strict=True):
        while starts[first + 1] <= span.start:
            first += 1
        last = first
        while starts[last + 1] < span.end:
            last += 1
        if last < len(agrees) and all(agrees[first : last + 1]):
            yield Span.alone(*span[:2]).moved(own_starts[first] - starts[first]), origin


def _with_gaps_filled(text: str, spans: Sequence[Span]) -> list[Span]:
    """These words of a plain text, and any others that have a letter or a digit."""
    filled, done = [], 0
    for span in [*spans, Span.alone(len(text), len(text))]:
        gap = marks.plain_words(text, done, span.start)
        filled += [each for each in gap if any(map(str.isalnum, text[each.start : each.end]))] + [span]
        done = span.end
    return filled[:-1]


def word(layers: Sequence[Layer], index: int, text: str, start: int, end: int) -> Word:
    """The past of a word of the last layer, which is at these offsets of `text`."""
    found = Word(text=text[start:end], start=start, end=end, origin="input", source=[], steps=[])
    indexes = [index]
    for layer, earlier in zip(layers[:0:-1], layers[-2::-1], strict=True):
        found["steps"][:0] = [step for at in indexes for step in _steps(layer, earlier, at)]
        for origin in (layer.origins[at] for at in indexes):
            if origin.is_lost:
                how = f"the outside program {layer.program}" if layer.program else "its rules"
                found["origin"] = "unknown"
                found["note"] = f"it cannot be followed back through the stage {layer.stage}, which is {how}"
            elif not origin.sources and found["origin"] != "unknown":
                found["origin"] = "rule"
                found["note"] = (
                    f"a rule of the stage {layer.stage} wrote it, and copied no word's lemma for it"
                )
        indexes = sorted({source for at in indexes for source in layer.origins[at].sources})
    found["source"] = [layers[0].word(at) for at in indexes]
    if indexes and found["origin"] == "rule":  # It is a contraction, of which only a part is new.
        found["origin"] = "input"
        del found["note"]
    return found


def _steps(layer: Layer, earlier: Layer, index: int) -> Iterator[Step]:
    origin, after = layer.origins[index], layer.unit(index)
    before = " ".join({earlier.unit(at): None for at in origin.sources})
    if origin.is_lost or (before == after and not origin.events):
        return
    step = Step(stage=layer.stage, before=before, after=after)
    if layer.word(index) != after:
        step["word"] = layer.word(index)
    if layer.program:
        step["program"] = layer.program
    if not origin.events:
        yield step
    for event in origin.events:
        rule = {name: value for name, value in event.items() if name in _RULE_FIELDS and value}
        yield cast(Step, {**step, "before": before or event.get("before", ""), **rule})


def is_fact(question: str) -> bool:
    return bool(re.match(r"[^^(][^(]*\(", question))


def is_named(question: str, text: str) -> bool:
    """Whether a word of an output is the one asked for: by its text, or a unit by a lemma or a side."""
    return folded(question) in map(folded, _names(text))


def _names(text: str) -> list[str]:
    sides = marks.sides(text) if text.startswith("^") else []
    return [
        text,
        *sides,
        *(syntax.analysis(side)[0].lemma.lstrip("*@#") for side in sides),
        text.lstrip("*@#"),
    ]


def derivation(question: str, words: list[Word], texts: Iterable[str]) -> Derivation:
    """The answer to `explain` for a word. `texts` are all the output's words."""
    steps = [
        cast(Event, {"ruleset": step["stage"], "outcome": "applied", **step})
        for each in words
        for step in each["steps"]
        if "rule" in step
    ]
    sources = list({source: None for each in words for source in each["source"]})
    found = Derivation(fact=question, status="absent", steps=steps, input=sources, words=words)
    for event in steps:
        event.pop("word", None)  # type: ignore[typeddict-item]
    if words:
        is_known = any(each["origin"] != "unknown" for each in words)
        found["status"] = "added" if steps else "passed" if is_known else "unknown"
    elif near := difflib.get_close_matches(
        question, {name for text in texts for name in _names(text) if "<" not in name}
    ):
        found["closest"] = near
    return found


def explained(layers: Sequence[Layer], output: str, question: str) -> Derivation:
    """The same, for the output of a chain."""
    real, last = marks.read(output), layers[-1]
    texts = [last.word(at) for at in range(len(last.spans))]
    named = [at for at, text in enumerate(texts) if is_named(question, text)]
    return derivation(
        question, [word(layers, at, output, *real.original(last.spans[at])) for at in named], texts
    )
