"""Many inputs through one chain, in order, in this process or in several."""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from xfer import formalisms
from xfer.engine.runtime import Runtime
from xfer.errors import Diagnostic, LimitError, XferError
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits

_CHUNK = 16


class Input(NamedTuple):
    """One structure, which starts on `line` of `file`."""

    text: str | bytes
    file: str
    line: int


def inputs(
    chain: Sequence[Ruleset],
    paths: Iterable[str],
    read: Callable[[str], tuple[str, bytes]],
    format: str | None,
) -> Iterator[Input | XferError]:
    """The structures in some files. An error stands in for a file that cannot be read."""
    for path in paths:
        try:
            name, data = read(path)
            for text, line in formalisms.get(chain[0].formalism).documents(data, name, format):
                yield Input(text, name, line)
        except XferError as error:
            yield error


def transfer_all(
    engine: Runtime,
    chain: Sequence[Ruleset],
    template: Job,
    items: Iterable[Input | XferError],
    jobs: int = 1,
) -> Iterator[Result | XferError]:
    """An outcome for each input. `template` has everything of a job but its input.

    State and history pass from each input to the next. With several jobs, the inputs after the first one
    that leaves any are therefore done in this process, one at a time.
    """
    waiting = iter(items)
    if jobs > 1 and not (template.state or template.history):
        template, waiting = yield from _in_parallel(engine, chain, template, waiting, jobs)
    for item in waiting:
        yield (outcome := _transfer(engine, chain, template, item))
        template = _after(outcome, template)


def _after(outcome: Result | XferError, template: Job) -> Job:
    """The template for the next input. One that failed, or has no reading, leaves the state as it was."""
    if isinstance(outcome, XferError) or (outcome.state is None and outcome.history is None):
        return template
    return replace(
        template, state=outcome.state if outcome.solutions else template.state, history=outcome.history
    )


def _transfer(
    engine: Runtime, chain: Sequence[Ruleset], template: Job, item: Input | XferError
) -> Result | XferError:
    if isinstance(item, XferError):
        return item
    try:
        result = engine.run(chain, replace(template, input=item.text, file=item.file))
    except XferError as error:
        located = [_in_file(each, item) for each in error.diagnostics or [Diagnostic("error", error.message)]]
        error.diagnostics = tuple(located)
        return error
    result.warnings = [_in_file(warning, item) for warning in result.warnings]
    return result


def _in_file(diagnostic: Diagnostic, item: Input) -> Diagnostic:
    """Lines count from the start of the file, and a message about a rule says which input it is for."""
    where = item.file if item.line == 1 else f"{item.file}:{item.line}"
    if diagnostic.file is None:
        return replace(diagnostic, file=where)
    if diagnostic.file == item.file:
        return replace(diagnostic, line=diagnostic.line and diagnostic.line + item.line - 1)
    if diagnostic.file.startswith(item.file + ": "):
        return replace(diagnostic, file=where + diagnostic.file.removeprefix(item.file))
    return replace(diagnostic, message=f"{diagnostic.message} (input {where})")


def _in_parallel(
    engine: Runtime, chain: Sequence[Ruleset], template: Job, items: Iterator[Input | XferError], jobs: int
) -> Generator[Result | XferError, None, tuple[Job, Iterator[Input | XferError]]]:
    """Only a few chunks are under way at a time, so a corpus of any size streams. Returns what is left."""
    import multiprocessing
    from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor

    pending: deque[tuple[list[Input | XferError], Future[list[Result | XferError]]]] = deque()
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"))
    try:
        while True:
            while len(pending) < 3 * jobs and (chunk := list(itertools.islice(items, _CHUNK))):
                pending.append(
                    (chunk, pool.submit(_work, engine.limits, engine.cache.folder, chain, template, chunk))
                )
            if not pending:
                return template, items
            chunk, future = pending.popleft()
            for done, outcome in enumerate(future.result(), 1):
                yield outcome
                if (following := _after(outcome, template)) is not template:
                    return following, itertools.chain(chunk[done:], *(rest for rest, _ in pending), items)
    except BrokenExecutor:
        raise LimitError("a worker process died; it may have run out of memory") from None
    finally:
        pool.shutdown(cancel_futures=True)


_runtime = cache(Runtime)


def _work(
    limits: Limits, folder: str, chain: Sequence[Ruleset], template: Job, chunk: list[Input | XferError]
) -> list[Result | XferError]:
    return [_transfer(_runtime(limits, folder), chain, template, item) for item in chunk]
