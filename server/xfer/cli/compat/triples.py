"""The arguments of XLE's `triples transfer` and `triples match`."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator

from xfer.cli import common, match
from xfer.engine.corpus import batch
from xfer.engine.local import LocalEngine
from xfer.errors import XferError
from xfer.jobs import Job
from xfer.rulefiles.sources import DiskSources
from xfer.scoring import rule_files

_SUFFIXES = {"fs_file": ".pl", "xfr_file": ".pl", "dep_file": ".fdsc"}


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser("xfer compat triples", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    transfer = commands.add_parser("transfer", help="turn f-structures into triples")
    transfer.add_argument("--inMode", choices=_SUFFIXES)
    _add_files(transfer, "in", "out")
    scoring = commands.add_parser("match", help="score structures against a gold standard")
    add = scoring.add_argument
    add("--sourceMode", dest="source_format", choices=_SUFFIXES)
    add("--targetMode", dest="target_format", choices=_SUFFIXES)
    add("--matchMode", dest="mode", choices=match.MODES, default="selected")
    add("--matchLimit", dest="limit", type=match.limit, default=match.LIMIT, metavar="N")
    add("--reConfigure", dest="reconfigure", action="store_true")
    add("--diff", action="store_true")
    _add_files(scoring, "source", "target", "rebank")
    scoring.set_defaults(json=False, sentences=True)
    args = parser.parse_args(arguments)
    if args.command == "transfer":
        return _transfer(args, _files(transfer, args, {"in": args.inMode, "out": "dep_file"}))
    modes = {"source": args.source_format, "target": args.target_format, "rebank": args.source_format}
    return match.score(args, ((s, t, r or None) for s, t, r in _files(scoring, args, modes)))


def _add_files(parser: argparse.ArgumentParser, *roles: str) -> None:
    for role in roles:
        group = parser.add_mutually_exclusive_group(required=role != "rebank")
        group.add_argument(f"--{role}File", metavar="FILE")
        group.add_argument(f"--{role}Stem", metavar="STEM")
    parser.add_argument("--from", dest="first", type=int, metavar="N")
    parser.add_argument("--to", dest="last", type=int, metavar="N")
    parser.add_argument("--rules", action="append", metavar="FILE")


def _files(
    parser: argparse.ArgumentParser, args: argparse.Namespace, modes: dict[str, str | None]
) -> Iterator[list[str]]:
    """A path for each role, for each sentence. It is empty for a role that was not given."""
    files, stems = ([getattr(args, role + kind) for role in modes] for kind in ("File", "Stem"))
    if any(files):
        if any(stem is not None for stem in stems) or (args.first, args.last) != (None, None):
            parser.error("give either single files, or stems with --from and --to")
        return iter([[file or "" for file in files]])
    if args.first is None or args.last is None or args.first > args.last:
        parser.error("stems need --from and --to, the first no greater than the second")
    suffixes = [_SUFFIXES[mode or "fs_file"] for mode in modes.values()]
    return (
        ["" if stem is None else f"{stem}{n}{suffix}" for stem, suffix in zip(stems, suffixes, strict=True)]
        for n in range(args.first, args.last + 1)
    )


def _transfer(args: argparse.Namespace, files: Iterator[list[str]]) -> int:
    engine = LocalEngine(common.limits())
    chain = [engine.compile(DiskSources(path), "prs") for path in rule_files(args.rules)]
    for ruleset in chain:
        common.report(ruleset.warnings)
    job, status = Job(from_format=args.inMode, to_format="triples"), 0
    for source, target in files:
        inputs = batch.inputs(chain, [source], common.read_input, args.inMode)
        try:
            with common.output(target) as output:
                for outcome in batch.transfer_all(engine, chain, job, inputs):
                    if isinstance(outcome, XferError):
                        raise outcome
                    common.report(outcome.warnings)
                    output.write(outcome.text().encode())
        except XferError as error:
            print(error, file=sys.stderr)
            status = 1
    return status
