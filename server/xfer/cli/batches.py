"""Files through a chain, for the commands that do so: their messages, their progress and their outputs."""

from __future__ import annotations

import argparse
import contextlib
import itertools
import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from xfer.cli import common, lines, traces
from xfer.cli.progress import Progress
from xfer.engine.corpus import batch, inputs
from xfer.engine.local import LocalEngine
from xfer.errors import Diagnostic, XferError
from xfer.jobs import Job, Result, Ruleset
from xfer.rulefiles.sources import DiskSources

_MOST_WARNINGS = 20
"""More warnings about rules than this are only counted, or they would bury those about the input."""

Outcome = Result | XferError

_SUFFIXES = {"fs": ".pl", "xfr": ".pl", "fs_file": ".pl", "xfr_file": ".pl", "xml_file": ".xml"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="inputs, in any format (default: standard input)")
    add(
        "-r",
        "--rules",
        action="append",
        required=True,
        help="a rule file or a folder of rules; several make a chain",
    )
    common.add_reading(parser)
    add("--timeout", type=common.seconds, metavar="SECONDS", help="the limit for each input (default: none)")
    add = parser.add_mutually_exclusive_group().add_argument
    add("-j", "--jobs", type=common.positive, default=1, metavar="N", help="processes to use (default: 1)")
    add("--dask", metavar="ADDRESS", help="use the workers of this Dask scheduler")


def load(paths: Sequence[str], formalism: str | None) -> tuple[LocalEngine, list[Ruleset]]:
    """An engine and the chain of these rule files, whose warnings are reported."""
    engine = LocalEngine(common.limits())
    chain = [engine.compile(DiskSources(path), formalism) for path in paths]
    for path, ruleset in zip(paths, chain, strict=True):
        if (count := len(ruleset.warnings)) > _MOST_WARNINGS:
            common.report([Diagnostic("warning", f"`xfer check` lists these rules' {count} warnings", path)])
        else:
            common.report(ruleset.warnings)
    return engine, engine.told_apart(chain)


def in_folder(folder: str, paths: Sequence[str], format: str | None) -> list[str]:
    """An output for each input, under the input's name. A stated format gives the suffix."""
    if "-" in paths:
        raise XferError(f"standard input has no name to give its output in the folder {folder}")
    names = [os.path.basename(path) for path in paths]
    if format:
        names = [os.path.splitext(name)[0] + _SUFFIXES.get(format, f".{format}") for name in names]
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as fault:
        raise XferError(f"cannot write {folder}: {fault.strerror}") from None
    return [os.path.join(folder, name) for name in names]


@dataclass
class Batch:
    engine: LocalEngine
    chain: Sequence[Ruleset]
    template: Job
    paths: Sequence[str]
    jobs: int = 1
    dask: str | None = None
    failures: int = 0

    def write(self, target: str | None) -> None:
        """All results to standard output, or to a file that is written only if no input fails."""
        to_stdout = target in (None, "-")
        with (
            common.output(target) as output,
            lines.writer(output, to_stdout, to_stdout and traces.are_asked(self.template)) as write,
        ):
            for result in self.results(_render, to_stdout):
                write(result.text().encode(result.encoding))
            if self.failures and not to_stdout:
                raise XferError(f"{target} was not written, since {self.failures} input(s) failed")

    def write_each(self, targets: Sequence[str]) -> None:
        """The results of each file to its own target, unless one of its structures fails."""
        check_targets(self.paths, targets)
        with Progress(self.paths, False) as progress:
            outcomes = self._reported(_render, progress)
            for index, group in itertools.groupby(outcomes, lambda pair: pair[0]):
                self._write_one(targets[index], (outcome for _, outcome in group), progress)

    def results(self, finish: Callable[[Result], None], uses_stdout: bool) -> Iterator[Result]:
        """The results in order, each changed by `finish`. Failures are reported and counted."""
        with Progress(self.paths, uses_stdout) as progress:
            for _, outcome in self._reported(finish, progress):
                if isinstance(outcome, Result):
                    yield outcome

    def _write_one(self, target: str, outcomes: Iterator[Outcome | None], progress: Progress) -> None:
        try:
            with contextlib.suppress(_Spoilt), common.output(target) as output:
                for outcome in outcomes:
                    if isinstance(outcome, XferError):
                        raise _Spoilt
                    if outcome is not None:
                        output.write(outcome.text().encode(outcome.encoding))
        except common.OutputError as error:
            progress.say(f"{error}\n")
            self.failures += 1

    def _reported(
        self, finish: Callable[[Result], None], progress: Progress
    ) -> Iterator[tuple[int, Outcome | None]]:
        """Each outcome with the index of its file. A file that has none gets None."""
        parallel = (self.jobs > 1 and len(self.paths) > 1) or self.dask
        # What is wrong with the job itself is said once, and not for each input.
        said = {each.message for each in self.engine.check(self.chain, self.template)}
        progress.say("".join(f"warning: {message}\n" for message in sorted(said)))
        unseen = 0
        for index, outcome in (self._in_parallel if parallel else self._in_turn)(finish, progress):
            yield from ((empty, None) for empty in range(unseen, index))
            unseen = index + 1
            if isinstance(outcome, XferError):
                progress.say(f"{outcome}\n")
                self.failures += 1
            elif outcome.warnings or traces.has_any(outcome):
                warnings = "".join(f"{each}\n" for each in outcome.warnings if each.message not in said)
                progress.say(traces.show(outcome) + warnings)
                self.failures += any(each.severity == "error" for each in outcome.warnings)
            yield index, outcome
        yield from ((empty, None) for empty in range(unseen, len(self.paths)))

    def _in_parallel(
        self, finish: Callable[[Result], None], progress: Progress
    ) -> Iterator[tuple[int, Outcome]]:
        under_way: deque[tuple[int, int]] = deque()

        def items() -> Iterator[inputs.Input | XferError]:
            formalism, format = self.chain[0].formalism, self.template.from_format
            for index, path in enumerate(self.paths):
                for item in inputs.in_blocks(
                    formalism, common.input_name(path), common.read_blocks(path), format
                ):
                    under_way.append((index, 0 if isinstance(item, XferError) else len(item.text)))
                    yield item

        for outcome in batch.transfer_all(
            self.engine, self.chain, self.template, items(), self.jobs, dask=self.dask, finish=finish
        ):
            index, size = under_way.popleft()
            progress.advance(index, size)
            yield index, outcome

    def _in_turn(self, finish: Callable[[Result], None], progress: Progress) -> Iterator[tuple[int, Outcome]]:
        def blocks(index: int) -> Iterator[bytes]:
            for block in common.read_blocks(self.paths[index]):
                yield block
                progress.advance(index, len(block))

        task = batch.Task(self.chain, self.template, finish)
        for index, path in enumerate(self.paths):
            for outcome in batch.transfer_file(
                self.engine, task, common.input_name(path), blocks(index), self.jobs
            ):
                yield index, outcome
                task = task.after(outcome)


class _Spoilt(Exception):
    """Abandons the output of a file with a failure, which has been reported."""


def _render(result: Result) -> None:
    """One text crosses between processes much faster than its facts do."""
    if result.output is None and not traces.has_any(result):
        result.output = result.text()
        result.facts = result.choices = None


def check_targets(paths: Sequence[str], targets: Sequence[str]) -> None:
    sources = set(map(os.path.realpath, paths))
    taken: dict[str, str] = {}
    for path, target in zip(paths, targets, strict=True):
        if (real := os.path.realpath(target)) in sources:
            raise XferError(f"the output {target} would replace an input")
        if real in taken:
            raise XferError(f"{taken[real]} and {path} would both be written to {target}")
        taken[real] = path
