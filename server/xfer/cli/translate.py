"""Translate text, HTML or documents with a pipeline, such as an installed Apertium pair."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from xfer.cli import common, lines
from xfer.cli.progress import Progress
from xfer.errors import Diagnostic, InputError, RuleError, SetupError, XferError
from xfer.pipelines.definition import CannotRank, Request

if TYPE_CHECKING:
    from xfer.cli.translations import Part

_ARCHIVES = ("odt", "odp", "ods", "docx", "pptx", "xlsx")
_MARKED_UP = {"html": "html", "htm": "html", "xhtml": "html", "rtf": "rtf", "tex": "latex"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("pair", nargs="?", metavar="PAIR", help="a pipeline, such as eng-spa, or a .toml or .mode file")
    add("files", nargs="*", metavar="FILE", help="inputs (default: standard input)")
    add("-l", "--list", action="store_true", help="list the pipelines")
    add("-u", "--no-marks", action="store_true", help="do not mark unknown words with *, @ and #")
    add("-f", "--format", help="txt (the default), html, line, none, docx, odt, latex and others")
    add("-d", "--directory", metavar="DIR", help="the folder of the pipelines (default: the installed ones)")
    add("-o", "--output", metavar="OUT", help="a file, written if all goes well, or a folder/ for several")
    add("-j", "--jobs", type=common.positive, default=1, metavar="N", help="processes to use (default: 1)")
    add("--timeout", type=common.seconds, metavar="SECONDS", help="the limit for each input (default: none)")
    add("--rank", action="store_true", help="choose among the dictionary's translations by word frequency")
    add("--best", type=common.positive, metavar="N", help="rank, and print up to N translations of each line")
    add("--model", metavar="FILE", help="rank by an ARPA or KenLM file, or by MODULE:FUNCTION")
    add("--stages", action="store_true", help="print each stage's output before the translation")
    common.add_inspection(parser)
    common.add_options(parser)
    parser.set_defaults(refuse=parser.error)


def run(args: argparse.Namespace) -> int:
    if sys.platform == "win32":
        raise SetupError("xfer translate needs Linux or macOS; on Windows, run it in WSL or Docker")
    from xfer.pipelines import catalog

    if args.list:
        return _list(args.directory)
    if args.pair is None:
        args.refuse("name a pipeline, such as eng-spa; -l lists them")
    from xfer.cli import traces, translations

    request = Request(
        mark_unknown=not args.no_marks,
        stages=args.stages,
        trace=args.trace or args.only is not None,
        only=args.only,
        why=args.why,
        explain=args.explain,
        disable=args.disable,
        options=dict(args.option),
        timeout=args.timeout,
        rank=args.rank,
        best=args.best,
        model=args.model,
    )
    task = translations.Task(catalog.find(args.pair, args.directory), request, common.limits())
    paths = args.files or ["-"]
    files = [(path, _format(path, args.format)) for path in paths]
    targets = _targets(files, args)
    is_shared = args.jobs > 1 and len(paths) > 1 and all(map(os.path.isfile, paths)) and "-" not in paths
    run_all = translations.side_by_side if is_shared else translations.in_turn
    with Progress(paths, args.stages or args.output in (None, "-")) as progress:
        outputs = run_all(task, files, args.jobs, progress.advance)
        if targets:
            failures = _write_each(outputs, targets, progress)
        else:
            failures = _write_all(
                outputs, args.output, progress, traces.are_asked(request) and not args.stages
            )
    return 1 if failures else 0


def _list(folder: str | None) -> int:
    from xfer.pipelines.catalog import Catalog

    if folder is not None and not os.path.isdir(folder):
        raise InputError(f"there is no folder {folder}")
    names = Catalog(None if folder is None else [folder]).names()
    sys.stdout.writelines(f"{name}\n" for name in names)
    if not names:
        advice = f"{folder} has none" if folder else "install a pair, such as the package apertium-eng-spa"
        print(f"there are no pipelines: {advice}", file=sys.stderr)
    return 0


def _format(path: str, stated: str | None) -> str:
    """An office file is known by its suffix. All else is text unless stated, as for `apertium`."""
    from xfer.cli.translations import TEXT_FORMATS

    if stated is None:
        suffix = os.path.splitext(path)[1][1:].lower()
        if suffix in _MARKED_UP:
            message = f"this is read as plain text, markup and all; use -f {_MARKED_UP[suffix]} to keep that"
            common.report([Diagnostic("warning", message, path)])
        return suffix if suffix in _ARCHIVES else "txt"
    if stated not in TEXT_FORMATS:
        from xfer.pipelines.documents import FORMATS

        if stated not in FORMATS:
            raise InputError(f"there is no format {stated!r}; there are {', '.join(TEXT_FORMATS + FORMATS)}")
    return stated


def _targets(files: Sequence[tuple[str, str]], args: argparse.Namespace) -> list[str] | None:
    """An output for each input, if `-o` names a folder."""
    paths, to_stdout = [path for path, _ in files], args.output in (None, "-")
    if not to_stdout and (args.output.endswith(("/", os.sep)) or os.path.isdir(args.output)):
        from xfer.cli import batches

        targets = batches.in_folder(args.output, paths, None)
        batches.check_targets(paths, targets)
        return targets
    if len(paths) == 2 and paths[1] != "-" and not os.path.exists(paths[1]):
        raise InputError(f"there is no file {paths[1]}; to write the translation there, use -o {paths[1]}")
    if archives := [format for _, format in files if format in _ARCHIVES]:
        if len(files) > 1:
            raise InputError(f"each {archives[0]} file needs an output of its own; use -o FOLDER/")
        if to_stdout and (args.stages or sys.stdout.isatty()):
            raise InputError(f"the translation is a {archives[0]} file; name it with -o")
    return None


def _write_all(outputs: Iterator[Iterator[Part]], target: str | None, progress: Progress, holds: bool) -> int:
    """Returns how many inputs failed. A file is written only if none did."""
    to_stdout = target in (None, "-")
    with common.output(target) as output, lines.writer(output, True, to_stdout and holds) as write:
        failures = sum(not _write(parts, write, progress, to_stdout) for parts in outputs)
        if failures and not to_stdout:
            raise XferError(f"{target} was not written, since {failures} input(s) failed")
    return failures


def _write_each(outputs: Iterator[Iterator[Part]], targets: Sequence[str], progress: Progress) -> int:
    failures = 0
    for parts, target in zip(outputs, targets, strict=True):
        try:
            with common.output(target) as output:
                if not _write(parts, output.write, progress, False):
                    raise common.OutputError(f"{target} was not written")
        except common.OutputError as error:
            progress.say(f"{error}\n")
            failures += 1
    return failures


def _write(
    parts: Iterator[Part], write: Callable[[bytes], object], progress: Progress, to_stdout: bool
) -> bool:
    """Whether the input was translated to its end. A fault of the pipeline itself ends the command."""
    try:
        for part in parts:
            progress.say(part.messages)
            if part.stages:
                print(part.stages + "== translation\n" * to_stdout, end="", flush=True)
            write(part.output)
    except (SetupError, RuleError, CannotRank):
        raise
    except XferError as error:
        progress.say(f"{error}\n")
        return False
    return True
