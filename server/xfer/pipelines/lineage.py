"""Follows each word of a translation back through a pipeline. `engine/lineage.py` has the method."""

from __future__ import annotations

import copy
import difflib
import os
from collections.abc import Iterator, Sequence

from xfer.engine import lineage
from xfer.errors import Diagnostic, TimeLimitError
from xfer.events import Step, Word
from xfer.formalisms.layers import LOST, Layer, Origin
from xfer.formats import STREAM
from xfer.formats.apertium import marks
from xfer.formats.apertium.marks import Span
from xfer.limits import Limits
from xfer.pipelines import markup
from xfer.pipelines.definition import RANK, Pipeline, Request, StageError, StageOutput, Translation
from xfer.pipelines.processes import Clock
from xfer.pipelines.programs import Outside
from xfer.pipelines.rule_stages import Inside

_CARRIERS = ("apertium-", "lt-", "lrx-", "lsx-", "rtx-", "cg-", "hfst-")
"""Programs that know word-bound blanks, and have no effect but their output. No other is run twice."""


class Follower:
    """It serves one translation, given what its first stage read and each stage wrote."""

    def __init__(
        self, steps: Sequence[Outside | Inside], data: str, outputs: Sequence[StageOutput], clock: Clock
    ) -> None:
        self._steps, self._data, self._outputs = {step.name: step for step in steps}, data, outputs
        self._clock = clock
        self._analyser: Layer | None = None

    def answer(
        self,
        pipeline: Pipeline,
        request: Request,
        translation: Translation,
        long: markup.LongBlanks | None,
        limits: Limits,
    ) -> None:
        """Give a translation its `words`, and the answers to `explain` for words."""
        questions, text = [each for each in request.explain if not lineage.is_fact(each)], translation.text
        if not (questions or request.words):
            return
        try:
            layers = self._layers()
        except TimeLimitError:
            if questions:
                raise
            message = "the time limit passed before the words were followed back, so there are no `words`"
            translation.warnings.append(Diagnostic("warning", message))
            return
        is_formatted = pipeline.writes == STREAM and request.format != "none"
        places = _places(
            layers[-1], self._outputs[-1]["output"], request.format if is_formatted else None, long
        )
        if request.words:
            translation.words = [self._word(layers, text, *place) for place in places[: limits.max_trace]]
            if len(places) > limits.max_trace:
                translation.warnings.append(
                    Diagnostic("warning", limits.describe("max_trace", "`words` is cut short"))
                )
        for question in questions:
            named = [place for place in places if lineage.is_named(question, text[place[1] : place[2]])]
            words = [self._word(layers, text, *place) for place in named]
            found = lineage.derivation(question, words, (text[start:end] for _, start, end in places))
            if request.file != Request.file:
                found["input_file"] = request.file
            translation.explain = [*(translation.explain or ()), found]

    def _layers(self) -> list[Layer]:
        layers = [lineage.first_layer(self._data)]
        is_analysed = bool(layers[0].spans)
        for stage in self._outputs:
            step, given, real = self._steps.get(stage["name"]), layers[-1], marks.read(stage["output"])
            program = os.path.basename(step.program.command[0]) if isinstance(step, Outside) else None
            if real.has_units and not is_analysed:  # Words begin here.
                self._analyser = Layer(real.text, real.spans, (), stage["name"], program)
                layers, is_analysed = [self._analyser], True
                continue
            made = self._trial(step, given, real) if is_analysed else Layer("", ())
            layers.append(
                lineage.verified(made, given, stage["output"])._replace(stage=stage["name"], program=program)
            )
        return layers

    def _trial(self, step: Outside | Inside | None, given: Layer, real: marks.Words) -> Layer | None:
        if isinstance(step, Inside):
            return step.follow(given, self._clock)
        if step is None:
            assert len(real.spans) == len(given.spans), f"the stage {RANK} replaces words one for one"
            return Layer(real.text, real.spans, [Origin([at]) for at in range(len(real.spans))])
        if not os.path.basename(step.program.command[0]).startswith(_CARRIERS):
            return None
        try:
            data = marks.numbered(given.text, given.spans, closes=not real.has_units).encode()
            made = marks.read(step.run(data, self._clock).decode(errors="replace"))
        except StageError:
            return None
        numbers = [[each for each in own if each < len(given.spans)] for own in made.numbers]
        if made.has_units:
            return Layer(made.text, made.spans, [Origin(own) if own else LOST for own in numbers])
        words = [
            pair for each in zip(made.spans, numbers, strict=True) for pair in _split(made.text, *each, given)
        ]
        return Layer(made.text, [span for span, _ in words], [origin for _, origin in words])

    def _word(self, layers: Sequence[Layer], text: str, index: int, start: int, end: int) -> Word:
        word = lineage.word(layers, index, text, start, end)
        if analyser := self._analyser:
            units = word["source"]
            word["source"] = [markup.reformat(marks.sides(unit)[0], "txt") for unit in units]
            for unit, surface in reversed(list(zip(units, word["source"], strict=True))):
                step = Step(stage=analyser.stage, before=surface, after=unit)
                word["steps"].insert(0, step | {"program": analyser.program} if analyser.program else step)
        return word


def _split(text: str, stretch: Span, sources: Sequence[int], given: Layer) -> Iterator[tuple[Span, Origin]]:
    """The words of a stretch of plain text. A postgenerator gives one stretch for all the words that it
    has looked at together; those that it has left as they were are told apart again."""
    spans = list(marks.plain_words(text, stretch.start, stretch.end))
    old = [given.word(at).replace("~", "") for at in sources]
    new = [text[span.start : span.end] for span in spans]
    for kind, first, last, start, end in difflib.SequenceMatcher(None, old, new, False).get_opcodes():
        for offset, span in enumerate(spans[start:end]):
            own = sources[first + offset : first + offset + 1] if kind == "equal" else sources[first:last]
            yield span, Origin(own or sources) if sources else LOST


def _places(
    last: Layer, output: str, format: str | None, long: markup.LongBlanks | None
) -> list[tuple[int, int, int]]:
    """The index of each word that the translation has, and its offsets there."""
    real, long = marks.read(output), copy.deepcopy(long)
    places, done, length = [], 0, 0

    def size(start: int, end: int) -> int:
        return len(markup.reformat(output[start:end], format, long)) if format else end - start

    for index, (start, end) in enumerate(map(real.original, last.spans)):
        if format and output.startswith(".[]", end - 1):  # Deformatting added this period.
            end -= 1
        if start < end:
            first = length + size(done, start)
            length, done = first + size(start, end), end
            places.append((index, first, length))
    return places
