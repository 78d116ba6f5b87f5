"""Report the errors and warnings of rule files. Exits with 1 if there is an error."""

from __future__ import annotations

import argparse
import sys

from xfer import formalisms
from xfer.cli import common
from xfer.engine.local import LocalEngine
from xfer.errors import RuleError
from xfer.rulefiles.sources import DiskSources


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "rules", nargs="+", metavar="RULES", help="the entry file of a rule set, or a folder of rules"
    )
    common.add_formalism(parser)


def run(args: argparse.Namespace) -> int:
    engine = LocalEngine(common.limits())
    status = 0
    for path in args.rules:
        try:
            ruleset = engine.compile(DiskSources(path), args.formalism)
        except RuleError as error:
            print(error, file=sys.stderr)
            status = 1
        else:
            common.report(ruleset.warnings)
            formalism = formalisms.public_name(ruleset.formalism)
            print(f"{path}: ok ({formalism}, {ruleset.rules} rules)", file=sys.stderr)
    return status
