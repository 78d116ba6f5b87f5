"""Transfer files, or standard input, with a rule set or a chain of them."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from dataclasses import replace

from xfer.cli import common, traces
from xfer.engine import batch
from xfer.engine.local import LocalEngine
from xfer.errors import XferError
from xfer.jobs import Job, Result, Ruleset
from xfer.sources import DiskSources


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="inputs, in any format (default: standard input)")
    add("-r", "--rules", action="append", required=True, help="a rule file; several make a chain")
    add("--from", dest="source", metavar="FORMAT", help="the input's format (default: recognised)")
    add("--to", dest="target", metavar="FORMAT", help="the output's format (default: the input's)")
    add("--option", action="append", default=[], type=_option, metavar="K=V", help="a transfer option")
    add(
        "-o", "--output", metavar="OUT", help="the file to write, if all goes well (default: standard output)"
    )
    add("-j", "--jobs", type=_positive, default=1, metavar="N", help="processes to use (default: 1)")
    add("--trace", action="store_true", help="print what each rule did, on standard error")
    add("--only", metavar="RULES", help="trace only these rules, such as 'verbs ++ 7'")
    add(
        "--why",
        action="append",
        default=[],
        type=_positive,
        metavar="N",
        help="say why a rule did or did not apply",
    )
    add(
        "--explain",
        action="append",
        default=[],
        metavar="FACT",
        help="follow an output fact back to the input",
    )
    add("--disable", action="append", default=[], type=_positive, metavar="N", help="switch a rule off")
    add("--timeout", type=_seconds, metavar="SECONDS", help="the time limit for each input (default: none)")
    common.add_formalism(parser)


def run(args: argparse.Namespace) -> int:
    engine = LocalEngine(common.limits())
    chain = [engine.compile(DiskSources(path), args.formalism) for path in args.rules]
    for ruleset in chain:
        common.report(ruleset.warnings)
    template = Job(
        from_format=args.source,
        to_format=args.target,
        options=dict(args.option),
        disable=args.disable,
        trace=args.trace or args.only is not None,
        only=args.only,
        why=args.why,
        explain=args.explain,
        timeout=args.timeout,
    )
    failures = 0
    with common.output(args.output) as output:
        for outcome in _outcomes(engine, chain, template, args.files or ["-"], args.jobs):
            if isinstance(outcome, XferError):
                print(outcome, file=sys.stderr)
                failures += 1
                continue
            sys.stderr.write(traces.show(outcome))
            common.report(outcome.warnings)
            output.write(outcome.text().encode(outcome.encoding))
            output.flush()
        if failures and args.output not in (None, "-"):
            raise XferError(f"{args.output} was not written, since {failures} input(s) failed")
    return 1 if failures else 0


def _outcomes(
    engine: LocalEngine, chain: list[Ruleset], template: Job, paths: list[str], jobs: int
) -> Iterator[Result | XferError]:
    """Files are streamed if the rules allow it, unless several are to be done at once."""
    if (jobs > 1 and len(paths) > 1) or engine.stream(chain, template, ()) is None:
        inputs = batch.inputs(chain, paths, common.read_input, template.from_format)
        yield from batch.transfer_all(engine, chain, template, inputs, jobs)
        return
    for path in paths:
        job = replace(template, file=common.input_name(path))
        try:
            yield from engine.stream(chain, job, common.read_blocks(path)) or ()
        except XferError as error:
            yield error


def _option(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    return name, value if equals else "1"


def _positive(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) > 0):
        raise argparse.ArgumentTypeError("expected a whole number, 1 or more")
    return int(text)


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < 1e9:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError("expected a number of seconds, above 0")
