"""Write each reading of packed structures as a structure of its own."""

from __future__ import annotations

import argparse
import itertools
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from xfer import formalisms
from xfer.cli import common
from xfer.cli.progress import Progress
from xfer.engine.corpus import inputs
from xfer.engine.planning import plan
from xfer.engine.runtime import Runtime
from xfer.errors import XferError
from xfer.formalisms.prs import unpacking
from xfer.jobs import Job, Result
from xfer.limits import Limits
from xfer.prolog_host.bridge import Bridge


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="packed inputs, in any format (default: standard input)")
    common.add_reading(parser)
    add(
        "--to",
        dest="target",
        metavar="FORMAT",
        help="the output's format (default: the input's; json for facts)",
    )
    add(
        "-n", "--limit", type=common.positive, metavar="N", help="only the first N readings of each structure"
    )
    add("--selected", action="store_true", help="only the readings that the input selects")
    add(
        "-o", "--output", metavar="OUT", help="the file to write, if all goes well (default: standard output)"
    )


def run(args: argparse.Namespace) -> int:
    runtime = Runtime(common.limits())
    options = {"no_select": not args.selected} | dict(args.option)
    template = Job(from_format=args.source, to_format=args.target, options=options)
    planned = plan([runtime.no_rules()], template, runtime.limits)
    common.report(planned.warnings)
    given = planned.stages[0].given
    paths, failures, to_stdout = args.files or ["-"], 0, args.output in (None, "-")
    with common.output(args.output) as output, Progress(paths, to_stdout) as progress:
        for index, path in enumerate(paths):
            for item in inputs.in_blocks(
                formalisms.DEFAULT, common.input_name(path), common.read_blocks(path), args.source
            ):
                for outcome in _outcomes(item, template, given, args.limit, runtime.limits):
                    if isinstance(outcome, XferError):
                        progress.say(f"{outcome}\n")
                        failures += 1
                        continue
                    progress.say("".join(f"{warning}\n" for warning in outcome.warnings))
                    if outcome.solutions:
                        gap = "\n" if outcome.format == "facts" else ""
                        output.write((outcome.text() + gap).encode(outcome.encoding))
                progress.advance(index, 0 if isinstance(item, XferError) else len(item.text))
        if failures and not to_stdout:
            raise XferError(f"{args.output} was not written, since {failures} input(s) failed")
    return 1 if failures else 0


def _outcomes(
    item: inputs.Input | XferError, template: Job, given: Mapping[str, Any], most: int | None, limits: Limits
) -> Iterator[Result | XferError]:
    if isinstance(item, XferError):
        yield item
        return
    job = replace(template, input=item.text, file=item.file)
    wanted = itertools.count() if most is None else range(most)
    try:
        for _, result in zip(wanted, unpacking.readings(Bridge.shared(), job, given, limits), strict=False):
            result.warnings = list(map(item.locate, result.warnings))
            yield result
    except XferError as error:
        yield item.blame(error)
