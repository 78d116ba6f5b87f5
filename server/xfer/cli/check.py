"""Report the errors and warnings of rule files. Exits with 1 if there is an error."""

from __future__ import annotations

import argparse
import sys

from xfer import formalisms
from xfer.cli import common
from xfer.engine.local import LocalEngine
from xfer.errors import RuleError
from xfer.jobs import Job
from xfer.rulefiles.sources import DiskSources


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "rules", nargs="+", metavar="RULES", help="the entry file of a rule set, or a folder of rules"
    )
    parser.add_argument(
        "--from",
        dest="source",
        metavar="FORMAT",
        help="take the rule sets as one chain, and warn of predicates that this input cannot give them",
    )
    common.add_options(parser)
    common.add_formalism(parser)


def run(args: argparse.Namespace) -> int:
    engine = LocalEngine(common.limits())
    chain, sources = [], [DiskSources(path) for path in args.rules]
    for path, own in zip(args.rules, sources, strict=True):
        try:
            ruleset = engine.compile(own, args.formalism)
        except RuleError as error:
            print(error, file=sys.stderr)
        else:
            chain.append(ruleset)
            common.report(ruleset.warnings)
            formalism = formalisms.public_name(ruleset.formalism)
            print(
                f"{path}: ok ({formalism}, {ruleset.rules} rule{'s' * (ruleset.rules != 1)})", file=sys.stderr
            )
    if len(chain) < len(sources):
        return 1
    if args.source or args.option:
        job = Job(from_format=args.source, options=dict(args.option))
        common.report(engine.unmatched(engine.told_apart(chain), sources, job))
    return 0
