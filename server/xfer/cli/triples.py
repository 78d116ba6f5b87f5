"""Turn f-structures into dependency triples, in the format of the PARC 700 bank.

The default rules, fs_triples, keep every fact. That name may also stand in a chain with your own rules.
"""

from __future__ import annotations

import argparse

from xfer.cli import run as transfer
from xfer.scoring import rule_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    transfer.add_arguments(parser)
    parser.set_defaults(target="triples")
    for action in parser._actions:
        if action.dest == "rules":
            action.required, action.help = False, f"{action.help} (default: fs_triples)"
        elif action.dest == "target":
            action.help = "the output's format (default: triples)"


def run(args: argparse.Namespace) -> int:
    args.rules = rule_files(args.rules)
    return transfer.run(args)
