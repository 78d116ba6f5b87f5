"""Runs pipelines in the process that has Prolog, and keeps their programs for the next text."""

from __future__ import annotations

import codecs
import contextlib
import copy
import re
from collections import OrderedDict
from collections.abc import Container, Generator, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Self, cast

from xfer.engine.runtime import Runtime
from xfer.errors import InputError, XferError
from xfer.formats import STREAM
from xfer.pipelines import entries, markup, ranking
from xfer.pipelines.definition import RANK, Pipeline, Program, Request, StageError, Translation
from xfer.pipelines.processes import Clock
from xfer.pipelines.programs import Outside
from xfer.pipelines.rule_stages import Inside, share

Step = Outside | Inside

_TRIES = 4
"""How many readings are tried for each translation that is asked for, since some give the same text."""
_ANALYSER = re.compile(r"automorf\.(?:bin|hfst)")
_GENERATOR = re.compile(r"autogen\.(?:bin|hfst)")
_END_OF_INPUT = "\uffff".encode()
_ATTACH, _DETACH = (Program(name, (f"apertium-{name}",)) for name in ("wblank-attach", "wblank-detach"))


class Translator:
    """Only one call at a time. The `most` pipelines that were used last keep their programs."""

    def __init__(self, runtime: Runtime, most: int = 8) -> None:
        self._runtime, self._most = runtime, max(most, 1)
        self._running: OrderedDict[str, _Running] = OrderedDict()

    def prepare(self, pipeline: Pipeline) -> None:
        """Compile a pipeline's rule files and start its programs, which the first text would do otherwise."""
        self._ready(pipeline).steps(True, starts=True)
        if pipeline.ranking.model:
            with contextlib.suppress(XferError):  # A request that needs the model will report it.
                ranking.scorer(pipeline, Request())

    def translate(self, pipeline: Pipeline, request: Request) -> Translation:
        """What a new run of the pipeline gives for this text alone."""
        running = self._ready(pipeline)
        steps = running.steps(request.mark_unknown, starts=True, stand_ins=request.stand_ins)
        clock = Clock(request.timeout)
        long = markup.LongBlanks() if pipeline.writes == STREAM else None
        data = _encoded(pipeline, request, long)
        if not (request.words or request.explain):
            return self._translated(running, steps, request, data, clock, long)
        from xfer.pipelines.lineage import Follower

        translation = self._translated(running, steps, replace(request, stages=True), data, clock, long)
        follower = Follower(steps, data.decode(), translation.stages or (), clock)
        follower.answer(pipeline, request, translation, long, self._runtime.limits)
        return translation if request.stages else replace(translation, stages=None)

    def _translated(
        self,
        running: _Running,
        steps: Sequence[Step],
        request: Request,
        data: bytes,
        clock: Clock,
        long: markup.LongBlanks | None,
    ) -> Translation:
        pipeline = running.pipeline
        translation = _begin(pipeline, steps, request)

        def finished(later: Sequence[Step], data: bytes, notes: Translation) -> str:
            with _as_text(steps[-1]):
                text = running.run(later, data, clock, notes).decode()
            is_formatted = pipeline.writes == STREAM and request.format != "none"
            return markup.reformat(text, request.format, copy.deepcopy(long)) if is_formatted else text

        chooser, place = running.chooser(steps, request)
        if not chooser:
            translation.text = finished(steps, data, translation)
            return translation
        data, most = running.run(steps[:place], data, clock, translation), request.best or 1
        readings = chooser.readings(data, _TRIES * most, clock)
        data = next(readings)
        if translation.stages is not None:
            translation.stages.append({"name": RANK, "output": data.decode(errors="replace")})
        translation.text = finished(steps[place:], data, translation)
        texts = {translation.text: None}
        while len(texts) < most and (data := next(readings, b"")):
            texts[finished(steps[place:], data, Translation("", pipeline.name))] = None
        translation.best = list(texts) if request.best else None
        return translation

    def stream(self, pipeline: Pipeline, request: Request, blocks: Iterable[bytes]) -> Iterator[Translation]:
        """Run one deformatted input through new programs. Each text is the next part of the output."""
        running = _Running(pipeline, self._runtime)
        steps = running.steps(request.mark_unknown, starts=False, stand_ins=request.stand_ins)
        notes = _begin(pipeline, steps, replace(request, stages=False))
        clock, decoder = Clock(request.timeout), codecs.getincrementaldecoder("utf-8")()
        if pipeline.reads == STREAM:
            blocks = _checked(blocks, request.file)
        with contextlib.ExitStack() as stack, _as_text(steps[-1]):
            stack.callback(running.stop)
            chooser, place = running.chooser(steps, request)
            for step in steps:
                if chooser and step is steps[place]:
                    blocks = chooser.stream(blocks, clock)
                blocks = (
                    step.stream(blocks, clock)
                    if isinstance(step, Outside)
                    else step.stream(blocks, clock, notes)
                )
                stack.callback(cast(Generator[bytes, None, None], blocks).close)
            for block in blocks:
                yield _taken(notes, decoder.decode(block))
            yield _taken(notes, decoder.decode(b"", True))

    def pids(self) -> dict[str, dict[str, int]]:
        """For each pipeline, the processes that its last request's stages now have."""
        return {
            name: {
                step.name: step.process.pid
                for step in running.last
                if isinstance(step, Outside) and step.process
            }
            for name, running in self._running.items()
        }

    def close(self) -> None:
        while self._running:
            self._running.popitem()[1].stop()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _ready(self, pipeline: Pipeline) -> _Running:
        running = self._running.pop(pipeline.name, None)
        if running and running.pipeline is not pipeline and running.pipeline != pipeline:
            running.stop()
            running = None
        while len(self._running) >= self._most:
            self._running.popitem(last=False)[1].stop()
        return self._running.setdefault(pipeline.name, running or _Running(pipeline, self._runtime))


class _Running:
    """A pipeline's stages, with their compiled rules and their processes."""

    def __init__(self, pipeline: Pipeline, runtime: Runtime) -> None:
        self.pipeline, self._runtime = pipeline, runtime
        self._trials: _Running | None = None
        """A copy of the later stages, through which ranking tries its options."""
        self._reverse: Outside | None = None
        self.last: list[Step] = []
        self.helpers: set[Step] = set()
        """What `apertium` adds to a mode for word-bound blanks. They change no text that has none."""
        self._places: list[tuple[Inside | None, tuple[Outside, Outside] | None]] = []
        """Each stage's rules, and its program without and with marks for unknown words."""
        commands = [" ".join(each.command) if isinstance(each, Program) else "" for each in pipeline.stages]
        needs_helpers = not any("apertium-wblank-" in command for command in commands)
        for stage, command in zip(pipeline.stages, commands, strict=True):
            if needs_helpers and _GENERATOR.search(command):
                self.helpers.update(self._add(None, _DETACH))
            if isinstance(stage, Program):
                self._add(None, stage)
            else:
                self._add(Inside(stage, runtime), stage.original)
            if needs_helpers and _ANALYSER.search(command):
                self.helpers.update(self._add(None, _ATTACH))

    def _add(self, rules: Inside | None, program: Program | None) -> Sequence[Outside]:
        variants = None
        if program:
            marking = Outside(program, True)
            variants = Outside(program, False) if "$1" in program.command else marking, marking
        self._places.append((rules, variants))
        return variants or ()

    def steps(self, mark_unknown: bool, starts: bool, stand_ins: Container[str] = ()) -> list[Step]:
        self.last = []
        for rules, variants in self._places:
            if rules and (rules.name in stand_ins or rules.compile()):
                self.last.append(rules)
            elif variants:
                self.last.append(program := variants[bool(mark_unknown)])
                if starts and not program.process and program not in self.helpers:
                    program.start()  # They load their data side by side.
        return self.last

    def run(self, steps: Sequence[Step], data: bytes, clock: Clock, translation: Translation) -> bytes:
        for step in steps:
            if step in self.helpers and b"[[" not in data:
                continue
            data = step.run(data, clock) if isinstance(step, Outside) else step.run(data, clock, translation)
            if translation.stages is not None and step not in self.helpers:
                translation.stages.append({"name": step.name, "output": data.decode(errors="replace")})
        return data

    def chooser(self, steps: Sequence[Step], request: Request) -> tuple[ranking.Chooser | None, int]:
        """The stage that ranks for a request, if there is one, and the index of the step that follows it."""
        if not (following := ranking.next_stages(self.pipeline, request)):
            return None, 0
        scorer = ranking.scorer(following, request)
        if not self._reverse and (lookup := entries.reverse_lookup(self.pipeline.whole or self.pipeline)):
            self._reverse = Outside(lookup, True)
        trials = self._trials = self._trials or _Running(following, self._runtime)
        later = trials.steps(True, starts=True, stand_ins=request.stand_ins)
        jobs = {step.name: step.job for step in steps if isinstance(step, Inside)}
        for step in later:
            if isinstance(step, Inside):
                step.take(request)
                step.job = replace(jobs.get(step.name, step.job), trace=False, only=None, why=(), explain=())

        def finish(data: bytes, clock: Clock) -> bytes:
            return trials.run(later, data, clock, Translation("", following.name))

        place = [step.name for step in steps].index(following.stages[0].name)
        return ranking.Chooser(scorer, finish, self._reverse.run if self._reverse else None), place

    def stop(self) -> None:
        for extra in (self._trials, self._reverse):
            if extra:
                extra.stop()
        for _, variants in self._places:
            for program in variants or ():
                program.stop()


def _begin(pipeline: Pipeline, steps: Sequence[Step], request: Request) -> Translation:
    """Hand out a request to the rule stages. Returns its translation, which is still empty."""
    inside = [step for step in steps if isinstance(step, Inside)]
    for stage in inside:
        stage.take(request)
    if request.trace or request.only or request.why or request.disable or request.explain or request.options:
        share(request, inside, [step.name for step in steps if isinstance(step, Outside)])
    return Translation(
        "",
        pipeline.name,
        stages=[] if request.stages else None,
        warnings=[warning for stage in inside for warning in stage.warnings],
        rulesets=[dict(stage.label) for stage in inside],
        trace=[] if request.trace else None,
    )


def _taken(notes: Translation, text: str) -> Translation:
    """A part of a stream, with all that the stages have reported since the last."""
    part = replace(notes, text=text)
    notes.warnings, notes.trace, notes.why, notes.explain = [], None, None, None
    return part


def _encoded(pipeline: Pipeline, request: Request, long: markup.LongBlanks | None) -> bytes:
    """The first stage's input."""
    try:
        data = request.text.encode()
    except UnicodeEncodeError as fault:
        message = "the text has half of a surrogate pair, which is no character"
        raise InputError.at(message, request.file, request.text, fault.start) from None
    if pipeline.reads != STREAM:
        if request.format not in ("txt", "none"):
            raise InputError(
                f"{pipeline.name} reads {pipeline.reads}, so it cannot translate {request.format}"
            )
        return data
    if request.format != "none":
        data = markup.deformat(request.text, request.format, long).encode()
    return b"".join(_checked([data], request.file)) if _END_OF_INPUT in data else data


def _checked(blocks: Iterable[bytes], file: str) -> Iterator[bytes]:
    tail = b""
    for block in blocks:
        if _END_OF_INPUT in (joined := tail + block):
            raise InputError(
                f"{file} has the character U+FFFF, at which Apertium's programs would stop reading"
            )
        tail = joined[-2:]
        yield block


@contextlib.contextmanager
def _as_text(last: Step) -> Iterator[None]:
    try:
        yield
    except UnicodeDecodeError:
        raise StageError.of(last.name, "wrote bytes that are not UTF-8") from None
