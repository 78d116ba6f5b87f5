"""One stream through a pipeline whose rule stages are spread over several processes.

The text is not divided, because the tagger and the rules' variables remember earlier sentences. Each process
takes some of the stages instead, so the output is the same for any number of them.
"""

from __future__ import annotations

import contextlib
import itertools
import multiprocessing
import queue
import threading
from collections.abc import Iterable, Iterator
from dataclasses import replace
from multiprocessing.connection import Connection

from xfer.engine.corpus import executors
from xfer.engine.local import LocalEngine
from xfer.errors import Diagnostic, LimitError, XferError
from xfer.formats import STREAM
from xfer.limits import Limits
from xfer.pipelines.definition import Pipeline, Request, Rules, Translation
from xfer.pipelines.translator import Translator

Message = Translation | XferError | None
"""What one process sends to the next: a part of the stream, the failure that ends it, or None at its end."""


def stream(
    limits: Limits, pipeline: Pipeline, request: Request, blocks: Iterable[bytes], jobs: int
) -> Iterator[Translation]:
    """As `Translator.stream`. This process runs the first stages."""
    # Options and rule numbers are checked against all the stages together.
    first, *later = _legs(pipeline, 1 if request.options or request.disable else jobs)
    parts = Translator(LocalEngine(limits)).stream(first, request, blocks)
    if not later:
        yield from parts
        return
    context = multiprocessing.get_context("spawn")
    source, start = context.Pipe(duplex=False)
    with contextlib.ExitStack() as stack:
        for leg in later:
            following, sink = context.Pipe(duplex=False)
            worker = context.Process(target=_work, args=(limits, leg, request, source, sink), daemon=True)
            with source, sink, executors.interrupts_held():
                worker.start()
            stack.callback(worker.join)
            stack.callback(worker.kill)
            source = following
        arrived: queue.SimpleQueue[Message] = queue.SimpleQueue()
        threading.Thread(target=_collect, args=(source, arrived), daemon=True).start()
        with start, contextlib.suppress(BrokenPipeError):  # A later stage has failed, and will say so.
            for part in parts:
                start.send(part)
                while not arrived.empty():
                    yield _opened(arrived.get())
            start.send(None)
        yield from map(_opened, iter(arrived.get, None))


def _legs(pipeline: Pipeline, jobs: int) -> list[Pipeline]:
    """At most `jobs` runs of stages, with about as many rule stages in each."""
    stages = pipeline.stages
    places = [at for at, stage in enumerate(stages) if isinstance(stage, Rules) and stage.reads == STREAM]
    count = min(jobs, len(places))
    cuts = [0, *(places[len(places) * leg // count] for leg in range(1, count)), len(stages)]
    return [
        replace(pipeline, stages=stages[start:end], whole=pipeline) for start, end in itertools.pairwise(cuts)
    ]


def _work(limits: Limits, leg: Pipeline, request: Request, source: Connection, sink: Connection) -> None:
    executors.end_with_parent()
    warnings: list[Diagnostic] = []

    def blocks() -> Iterator[bytes]:
        for part in map(_opened, iter(lambda: _receive(source), None)):
            warnings.extend(part.warnings)
            yield part.text.encode()

    with contextlib.suppress(BrokenPipeError):
        try:
            for part in Translator(LocalEngine(limits)).stream(leg, request, blocks()):
                sink.send(replace(part, warnings=warnings + part.warnings))
                warnings.clear()
            sink.send(None)
        except XferError as error:
            sink.send(error)


def _collect(source: Connection, arrived: queue.SimpleQueue[Message]) -> None:
    with source:
        while isinstance(message := _receive(source), Translation):
            arrived.put(message)
        arrived.put(message)


def _receive(source: Connection) -> Message:
    try:
        message: Message = source.recv()
    except (EOFError, OSError):
        return LimitError(executors.DIED)
    return message


def _opened(message: Message) -> Translation:
    if isinstance(message, XferError):
        raise message
    assert message is not None
    return message
