"""Count the ccollect facts that rules make over a corpus, most frequent first."""

from __future__ import annotations

import argparse
from collections import Counter

from xfer import formalisms
from xfer.cli import batches, common
from xfer.errors import Diagnostic
from xfer.jobs import Job, Result

_OPENING = "ccollect("


def add_arguments(parser: argparse.ArgumentParser) -> None:
    batches.add_arguments(parser)
    parser.add_argument("-o", "--output", metavar="OUT", help="the file to write (default: standard output)")


def run(args: argparse.Namespace) -> int:
    engine, chain = batches.load(args.rules, formalisms.DEFAULT)
    template = Job(from_format=args.source, to_format="json", options=dict(args.option), timeout=args.timeout)
    batch = batches.Batch(engine, chain, template, args.files or ["-"], args.jobs, args.dask)
    counts: Counter[str] = Counter()
    with common.output(args.output) as output:
        for result in batch.results(_keep_collected, uses_stdout=False):
            counts.update({each["fact"][len(_OPENING) : -1] for each in result.facts or ()})
        for term, count in sorted(counts.items(), key=lambda pair: (-pair[1], pair[0])):
            output.write(f"{count}\t{term}\n".encode())
    if not counts and not batch.failures:
        common.report([Diagnostic("warning", "the rules made no ccollect(...) fact")])
    return 1 if batch.failures else 0


def _keep_collected(result: Result) -> None:
    facts = result.facts if result.solutions else None
    result.facts = [each for each in facts or () if each["fact"].startswith(_OPENING)]
    result.choices = None
