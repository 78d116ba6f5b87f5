"""Transfer files, or standard input, with a rule set or a chain of them."""

from __future__ import annotations

import argparse
import os

from xfer.cli import batches, common
from xfer.jobs import Job


def add_arguments(parser: argparse.ArgumentParser) -> None:
    batches.add_arguments(parser)
    add = parser.add_argument
    add("--to", dest="target", metavar="FORMAT", help="the output's format (default: the input's)")
    add(
        "-o",
        "--output",
        metavar="OUT",
        help="a file, written if all goes well, or a folder/ for an output for each input",
    )
    add("--best", type=common.positive, metavar="N", help="write the N readings whose weights add up highest")
    add("--probabilities", action="store_true", help="give the probability of each fact")
    add(
        "--select",
        action="append",
        default=[],
        metavar="CONTEXTS",
        help="keep only the readings in which these hold, such as 'A1,not(C2)' or 'has(FACT)'",
    )
    add("--discriminants", action="store_true", help="list the facts that split the readings")
    common.add_inspection(parser)
    common.add_formalism(parser)


def run(args: argparse.Namespace) -> int:
    engine, chain = batches.load(args.rules, args.formalism)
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
        best=args.best,
        probabilities=args.probabilities,
        select=args.select,
        discriminants=args.discriminants,
    )
    batch = batches.Batch(engine, chain, template, args.files or ["-"], args.jobs, args.dask)
    if args.output not in (None, "-") and (args.output.endswith(("/", os.sep)) or os.path.isdir(args.output)):
        batch.write_each(batches.in_folder(args.output, batch.paths, args.target))
    else:
        batch.write(args.output)
    return 1 if batch.failures else 0
