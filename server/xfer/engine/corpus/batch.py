"""Many inputs through one chain, in order, in this process or in several."""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, Self, TypeVar

from xfer import formalisms
from xfer.engine import chains
from xfer.engine.corpus.inputs import Input, in_blocks, inputs
from xfer.engine.runtime import Runtime
from xfer.errors import XferError
from xfer.jobs import Job, Result, Ruleset

if TYPE_CHECKING:
    from xfer.engine.corpus.executors import Executor

__all__ = ["Input", "Task", "inputs", "transfer_all"]

# A chunk ends at whichever comes first. Small chunks keep every worker busy until the end.
_CHUNK_INPUTS = 64
_CHUNK_CHARACTERS = 1 << 17
_CHUNKS_PER_WORKER = 8


_T = TypeVar("_T", covariant=True)


class Work(Protocol[_T]):
    """What is to be done with each input. It is a named tuple that can be sent to another process."""

    @property
    def chain(self) -> Sequence[Ruleset]: ...

    def outcomes(self, engine: Runtime, items: Sequence[Input | XferError]) -> Iterator[_T | XferError]:
        """In the order of the items."""

    def after(self, outcome: Any) -> Self:
        """The work for the next input, which is this one unless something is passed on."""

    def _replace(self, *, chain: Sequence[Ruleset]) -> Self: ...


class Task(NamedTuple):
    """The `Work` of transferring."""

    chain: Sequence[Ruleset]
    template: Job
    finish: Callable[[Result], None] | None = None

    def outcomes(self, engine: Runtime, items: Sequence[Input | XferError]) -> Iterator[Result | XferError]:
        """State and history pass from each input to the next."""
        task, texts = self, [item.text for item in items if isinstance(item, Input)]
        quick = engine.shortcuts(self.chain, self.template, texts) if len(texts) > 1 else iter(())
        for item in items:
            outcome = item if isinstance(item, XferError) else task._do(engine, item, next(quick, None))
            yield outcome
            task = task.after(outcome)

    def _do(self, engine: Runtime, item: Input, known: Result | XferError | None) -> Result | XferError:
        try:
            result = known or engine.run(self.chain, replace(self.template, input=item.text, file=item.file))
        except XferError as error:
            result = error
        if isinstance(result, XferError):
            return item.blame(result)
        if result.warnings:
            result.warnings = list(map(item.locate, result.warnings))
        if result.trace or result.why or result.explain:
            item.place(result)
        if self.finish:
            self.finish(result)
        return result

    def after(self, outcome: Result | XferError) -> Task:
        """The task for the next input. One that failed, or has no reading, leaves the state as it was."""
        if isinstance(outcome, XferError) or (outcome.state is None and outcome.history is None):
            return self
        state = outcome.state if outcome.solutions else self.template.state
        return self._replace(template=replace(self.template, state=state, history=outcome.history))


def transfer_all(
    engine: Runtime,
    chain: Sequence[Ruleset],
    template: Job,
    items: Iterable[Input | XferError],
    jobs: int = 1,
    *,
    dask: str | None = None,
    finish: Callable[[Result], None] | None = None,
) -> Iterator[Result | XferError]:
    """An outcome for each input. `template` has everything of a job but its input.

    `dask` is the address of a scheduler. `finish`, a module's function, changes each result in the process
    that made it, so that less is sent back and less is left to do here.

    State and history pass from each input to the next. With several jobs, the inputs after the first one
    that leaves any are therefore done in this process, one at a time.
    """
    if template.state or template.history:
        jobs, dask = 1, None
    return work_through(engine, Task(chain, template, finish), items, jobs, dask)


def work_through(
    engine: Runtime, task: Work[_T], items: Iterable[Input | XferError], jobs: int, dask: str | None = None
) -> Iterator[_T | XferError]:
    """An outcome for each input, in order."""
    chain, waiting = task.chain, iter(items)
    if dask or jobs > 1:
        from xfer.engine.corpus import executors

        with (
            executors.cluster(engine, chain, dask) if dask else executors.processes(engine, jobs) as executor
        ):
            task, waiting = yield from _in_parallel(executor, task, waiting)
    while chunk := _chunk(waiting):
        for outcome in task.outcomes(engine, chunk):
            yield outcome
            task = task.after(outcome)


def transfer_file(
    engine: Runtime, task: Task, file: str, blocks: Iterable[bytes], jobs: int
) -> Iterator[Result | XferError]:
    """An outcome for each structure of a file, or for each part of it if the chain can stream it."""
    chain, job, whole = task.chain, replace(task.template, file=file), Input(b"", file, 1)
    try:
        if chains.streams(chain) and not job.explain:
            yield from engine.stream(chain, job, blocks)
            return
        first = formalisms.get(chain[0].formalism)
        format = first.writes[0] if first.streams else job.from_format
        if format is None and first.streams_formats:
            from xfer.formats import splitting

            format, blocks = splitting.peek(blocks)
    except XferError as error:
        yield error
        return
    if format is None or not chains.streams_format(chain, job, format):
        items = in_blocks(chain[0].formalism, file, blocks, job.from_format)
        yield from transfer_all(engine, chain, task.template, items, jobs, finish=task.finish)
        return
    try:
        for result in engine.stream(chain, replace(job, from_format=job.from_format or format), blocks):
            result.warnings = list(map(whole.locate, result.warnings))
            yield result
    except XferError as error:
        yield whole.blame(error)


def _in_parallel(
    executor: Executor, task: Work[_T], items: Iterator[Input | XferError]
) -> Generator[_T | XferError, None, tuple[Work[_T], Iterator[Input | XferError]]]:
    """Only a few chunks are under way at a time, so a corpus of any size streams. Returns what is left."""
    pending: deque[tuple[list[Input | XferError], Callable[[], list[_T | XferError]]]] = deque()
    while True:
        while len(pending) < _CHUNKS_PER_WORKER * executor.size() and (chunk := _chunk(items)):
            pending.append((chunk, executor.submit(task, chunk)))
        if not pending:
            return task, items
        chunk, outcomes = pending.popleft()
        for done, outcome in enumerate(outcomes(), 1):
            yield outcome
            if (following := task.after(outcome)) is not task:
                return following, itertools.chain(chunk[done:], *(rest for rest, _ in pending), items)


def _chunk(items: Iterator[Input | XferError]) -> list[Input | XferError]:
    chunk, size = [], 0
    for item in itertools.islice(items, _CHUNK_INPUTS):
        chunk.append(item)
        size += len(item.text) if isinstance(item, Input) else 0
        if size >= _CHUNK_CHARACTERS:
            break
    return chunk
