"""What the server's worker processes do to translate. Each function takes the process's runtime first."""

from __future__ import annotations

import pickle
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from xfer.engine.runtime import Runtime
from xfer.errors import SetupError, TimeLimitError
from xfer.pipelines import documents
from xfer.pipelines.definition import Pipeline, Request, Translation
from xfer.pipelines.translator import Translator

MOST_KNOWN = 256
_MOST_TRIED = 2
_unpickled = lru_cache(MOST_KNOWN)(pickle.loads)
_prepared: set[bytes] = set()


class Unprepared(SetupError):
    """This worker has not loaded the pipeline's rules, which may take longer than a translation is given."""


@dataclass(frozen=True)
class Order:
    """Texts to translate one by one, or a document, under the one time limit of `request`."""

    request: Request
    texts: Sequence[str] = ()
    document: bytes | None = None
    only_analyses: bool = False
    """Whether to stop once unknown words have their marks, which is enough to tell a language."""
    is_trial: bool = False
    """Whether it comes from someone who is editing the rules."""


@dataclass(frozen=True)
class Bounds:
    max_pipelines: int
    max_body: int


@cache
def _translator(runtime: Runtime, most: int, only_analyses: bool, is_trial: bool) -> Translator:
    """Analysers have their own, so that trying many languages stops no pipeline. So do trials, because
    half-written rules may hand a program a stream that makes it hang or die."""
    return Translator(runtime, min(most, _MOST_TRIED) if is_trial else most)


def compile_rules(runtime: Runtime, pipeline: Pipeline) -> None:
    """Put a pipeline's rules in the cache."""
    with Translator(runtime) as translator:
        translator.prepare(pipeline)


def translate(
    runtime: Runtime, pickled: bytes, order: Order, bounds: Bounds, may_prepare: bool
) -> tuple[list[Translation], bytes]:
    """The translations, and the translated document if there is one."""
    translator = _translator(runtime, bounds.max_pipelines, order.only_analyses, order.is_trial)
    pipeline, request = _unpickled(pickled), order.request
    if pickled not in _prepared:
        if not may_prepare:
            raise Unprepared(f"the pipeline {pipeline.name} has not been started")
        translator.prepare(pipeline)
        if len(_prepared) >= MOST_KNOWN:
            _prepared.clear()
        _prepared.add(pickled)
    if order.document is not None:
        data, translation = documents.translate(
            translator, pipeline, request, order.document, bounds.max_body
        )
        return [translation], data
    done: list[Translation] = []
    left = seconds = request.timeout or 0
    deadline = time.monotonic() + seconds
    for text in order.texts:
        if left <= 0:
            count = f"{len(done)} of {len(order.texts)} texts"
            raise TimeLimitError(
                f"only {count} were translated in time: the limit timeout is {seconds:g} seconds"
            )
        done.append(translator.translate(pipeline, replace(request, text=text, timeout=left)))
        left = round(deadline - time.monotonic(), 3)
    return done, b""
