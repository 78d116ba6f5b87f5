"""Print the Prolog clauses that a rule set compiles to, or its rules with abbreviations written out."""

from __future__ import annotations

import argparse
import sys

from xfer.cli import common
from xfer.engine.local import LocalEngine
from xfer.rulefiles.sources import DiskSources


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("rules", metavar="RULES", help="the entry file of a rule set, or a folder of rules")
    parser.add_argument("--emit", choices=("prolog", "rules"), default="prolog", help="(default: prolog)")
    common.add_formalism(parser)


def run(args: argparse.Namespace) -> int:
    engine = LocalEngine(common.limits())
    listing = engine.clauses if args.emit == "prolog" else engine.expansion
    sys.stdout.write(listing(DiskSources(args.rules), args.formalism))
    return 0
