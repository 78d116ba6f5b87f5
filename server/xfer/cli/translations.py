"""The files of `xfer translate` through a pipeline: in turn, or side by side in other processes."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from xfer import drafts
from xfer.cli import common, traces
from xfer.engine.local import LocalEngine
from xfer.errors import Diagnostic, InputError, LimitError, XferError
from xfer.formats import STREAM
from xfer.jobs import Result
from xfer.limits import Limits
from xfer.pipelines import markup
from xfer.pipelines.definition import RANK, Pipeline, Request, Translation
from xfer.pipelines.processes import Clock
from xfer.pipelines.translator import Translator
from xfer.text import verbatim

TEXT_FORMATS = (*markup.FORMATS, "none")
_LOST_PERIOD = "as in apertium, -f line drops a period that ends a line"
_BY_LINE = ("txt", "line")
_ZIP = b"PK\3\4"


class Part(NamedTuple):
    """The next of what a file gives."""

    output: bytes = b""
    messages: str = ""
    stages: str = ""


@dataclass(frozen=True)
class Task:
    """What is done with each file. It can be sent to another process."""

    pipeline: Pipeline
    request: Request
    limits: Limits

    def parts(self, path: str, format: str, blocks: Iterable[bytes], jobs: int = 1) -> Iterator[Part]:
        """Text goes through a block at a time. A document, or a text that is inspected, is read whole."""
        request = replace(self.request, format=format, file=common.input_name(path))
        if request.best:
            yield from self._best(request, blocks)
            return
        is_inspected = request.stages or request.trace or request.why or request.explain
        is_plain = format == "txt" or (format in TEXT_FORMATS and self.pipeline.reads == STREAM)
        if is_plain and not is_inspected:
            yield from self._streamed(request, _no_archive(blocks, request.file), jobs)
            return
        from xfer.pipelines import documents

        data = b"".join(_no_archive(blocks, request.file) if is_plain else blocks)
        with Translator(LocalEngine(self.limits)) as translator:
            output, translation = documents.translate(translator, self.pipeline, request, data)
        yield _part(output, translation)

    def _best(self, request: Request, blocks: Iterable[bytes]) -> Iterator[Part]:
        """The translations of each line, or of a whole page. An empty line parts them from the next one's."""
        if request.format not in TEXT_FORMATS:
            raise InputError(f"a {request.format} file holds one translation; use --rank in place of --best")
        texts = verbatim.texts(_no_archive(blocks, request.file), request.file)
        texts = filter(str.strip, _lines(texts)) if request.format in _BY_LINE else iter(["".join(texts)])
        clock, told = Clock(request.timeout), set[Diagnostic]()
        with Translator(LocalEngine(self.limits)) as translator:
            for number, text in enumerate(texts):
                line = replace(request, text=text, timeout=request.timeout and round(clock.left(RANK), 3))
                translation = translator.translate(self.pipeline, line)
                translation.warnings = [each for each in translation.warnings if each not in told]
                told.update(translation.warnings)
                lines = [each.removesuffix("\n") + "\n" for each in translation.best or ()]
                yield _part(("\n" * bool(number) + "".join(lines)).encode(), translation)

    def _streamed(self, request: Request, blocks: Iterable[bytes], jobs: int) -> Iterator[Part]:
        texts, is_stream = verbatim.texts(blocks, request.file), request.format == "none"
        is_formatted = self.pipeline.writes == STREAM and not is_stream
        long = markup.LongBlanks() if is_formatted else None
        if self.pipeline.reads == STREAM and not is_stream:
            texts = markup.deformat_parts(texts, request.format, long)
        blocks = (text.encode() for text in texts if text)
        if jobs > 1:
            from xfer.pipelines import relay

            translations = relay.stream(self.limits, self.pipeline, request, blocks, jobs)
        else:
            translations = Translator(LocalEngine(self.limits)).stream(self.pipeline, request, blocks)
        messages: list[str] = []

        def noted() -> Iterator[str]:
            is_untold = request.format == "line"
            for translation in translations:
                messages.append(_messages(translation))
                if is_untold and ".[]" in translation.text:
                    messages.append(f"{Diagnostic('warning', _LOST_PERIOD, request.file)}\n")
                    is_untold = False
                yield translation.text

        for text in markup.reformat_parts(noted(), request.format, long) if is_formatted else noted():
            yield Part(text.encode(), "".join(messages))
            messages.clear()


def in_turn(
    task: Task, files: Sequence[tuple[str, str]], jobs: int, advance: Callable[[int, int], None]
) -> Iterator[Iterator[Part]]:
    """The parts of each file, which is given as its path and its format. Those of one that fails raise."""

    def blocks(index: int, path: str) -> Iterator[bytes]:
        for block in common.read_blocks(path):
            yield block
            advance(index, len(block))

    for index, (path, format) in enumerate(files):
        yield task.parts(path, format, blocks(index, path), jobs)


def side_by_side(
    task: Task, files: Sequence[tuple[str, str]], jobs: int, advance: Callable[[int, int], None]
) -> Iterator[Iterator[Part]]:
    """As `in_turn`. Each output waits in a temporary file until those before it are written."""
    import multiprocessing
    from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor

    from xfer.engine.corpus import executors

    def parts(index: int, future: Future[tuple[Part, XferError | None]], kept: str) -> Iterator[Part]:
        try:
            reports, error = future.result()
        except BrokenExecutor:
            raise LimitError(executors.DIED) from None
        yield reports
        yield from map(Part, common.read_blocks(kept))
        advance(index, os.path.getsize(files[index][0]))
        os.remove(kept)
        if error:
            raise error

    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), executors.end_with_parent)
    with drafts.folder("xfer-") as folder:
        try:
            kept = [os.path.join(folder, str(index)) for index in range(len(files))]
            with executors.interrupts_held():
                futures = [pool.submit(_work, task, *file, to) for file, to in zip(files, kept, strict=True)]
            yield from map(parts, range(len(files)), futures, kept)
        finally:
            pool.shutdown(cancel_futures=True)


def _work(task: Task, path: str, format: str, kept: str) -> tuple[Part, XferError | None]:
    messages, stages, failure = "", "", None
    with open(kept, "wb") as file:
        try:
            for part in task.parts(path, format, common.read_blocks(path)):
                file.write(part.output)
                messages, stages = messages + part.messages, stages + part.stages
        except XferError as error:
            failure = error
    return Part(b"", messages, stages), failure


def _lines(texts: Iterable[str]) -> Iterator[str]:
    rest = ""
    for text in texts:
        *lines, rest = (rest + text).split("\n")
        yield from (line + "\n" for line in lines)
    yield rest


def _part(output: bytes, translation: Translation) -> Part:
    outputs = [(each["name"], each["output"].removesuffix("\n")) for each in translation.stages or ()]
    return Part(output, _messages(translation), "".join(f"== {name}\n{text}\n\n" for name, text in outputs))


def _messages(translation: Translation) -> str:
    reports = Result(format=STREAM, trace=translation.trace, why=translation.why, explain=translation.explain)
    return traces.show(reports) + "".join(f"{warning}\n" for warning in translation.warnings)


def _no_archive(blocks: Iterable[bytes], file: str) -> Iterator[bytes]:
    for number, block in enumerate(blocks):
        if not number and block.startswith(_ZIP):
            raise InputError(f"{file} is a zip archive, not text; name its format, as in -f docx or -f odt")
        yield block
