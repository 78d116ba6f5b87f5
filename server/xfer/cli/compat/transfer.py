"""The arguments of XLE's transfer command."""

from __future__ import annotations

import argparse
import os
import sys
from dataclasses import replace

from xfer import resources
from xfer.cli import batches, common
from xfer.formalisms.prs.details import details_of
from xfer.formalisms.prs.syntax import Place, Source
from xfer.jobs import Job
from xfer.prolog_host.bridge import Bridge
from xfer.terms.notation import of_prolog
from xfer.terms.prolog import from_prolog
from xfer.text.decoding import guess, read

_REPLACED = {
    "interactive": "use `xfer run`, with --trace or --why to debug rules",
    "server": "use `xfer serve`, which speaks HTTP",
}


def main(arguments: list[str]) -> int:
    if arguments and arguments[0] in _REPLACED:
        mode = arguments[0]
        print(f"error: there is no {mode} mode; {_REPLACED[mode]} (see docs/corpus.md)", file=sys.stderr)
        return 2
    parser = _parser()
    args = parser.parse_args(arguments)
    paths, targets = _files(parser, args)
    engine, chain = batches.load([args.rules], "prs")
    stated = details_of(chain[0])["options"].get("no_select", "1")
    template = Job(from_format=args.inMode, to_format=args.outMode, options={"no_select": stated})
    if args.init:
        template = _initialised(template, args.init)
    if args.select:
        template = replace(template, options={**template.options, "no_select": "0"})
    batch = batches.Batch(engine, chain, template, paths, args.jobs)
    batch.write_each(targets)
    return 1 if batch.failures else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("xfer compat transfer", description=__doc__, allow_abbrev=False)
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--inStem", metavar="STEM", help="read STEM<number>.pl, for each number of --from and --to")
    add("--inFiles", nargs="+", action="extend", metavar="FILE", help="read these files")
    add("--inFile", metavar="FILE", help="read one file")
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--outStem", metavar="STEM", help="write STEM<number>.pl, or STEM<name of the input>")
    add("--outFile", metavar="FILE", help="write the result of --inFile here")
    add = parser.add_argument
    add("--from", dest="first", type=int, metavar="N", help="the first number")
    add("--to", dest="last", type=int, metavar="N", help="the last number")
    add("--inMode", metavar="MODE", help="fs_file or xfr_file (default: recognised)")
    add("--outMode", metavar="MODE", help="fs_file, xfr_file or xml_file (default: the input's)")
    add("--rules", required=True, metavar="FILE", help="the transfer rules")
    add("--select", action="store_true", help="transfer only the selected analyses")
    add("--init", metavar="FILE", help="Prolog that sets options and time limits")
    add("--jobs", type=common.positive, default=1, metavar="N", help="processes to use (default: 1)")
    return parser


def _files(parser: argparse.ArgumentParser, args: argparse.Namespace) -> tuple[list[str], list[str]]:
    if args.outFile is not None:
        if args.inFile is None:
            parser.error("--outFile goes with --inFile")
        return [args.inFile], [args.outFile]
    if args.inStem is None:
        if args.first is not None or args.last is not None:
            parser.error("--from and --to go with --inStem")
        paths = args.inFiles or [args.inFile]
        return paths, [args.outStem + os.path.basename(path) for path in paths]
    if args.first is None or args.last is None or args.first > args.last:
        parser.error("--inStem needs --from and --to, the lower number first")
    numbers = range(args.first, args.last + 1)
    return [f"{args.inStem}{n}.pl" for n in numbers], [f"{args.outStem}{n}.pl" for n in numbers]


def _initialised(template: Job, path: str) -> Job:
    """XLE limits three stages separately, in milliseconds. Their sum is the limit for one input."""
    name, data = common.read_input(path)
    common.report(guess(data, name))
    prolog = Bridge.shared()
    prolog.call("loader:load_runtime", os.path.join(resources.PROLOG, "prs/init_file.pl"))
    source = Source(name, read(data, name))
    for tag, *fields in prolog.call("prs_init_file:consult_init", source.text, name).records:
        if tag == "option":
            option, value = map(of_prolog, fields)
            template = replace(template, options={**template.options, option: value})
        elif tag == "active":
            template = replace(template, options={**template.options, "active": from_prolog(fields[0])})
        elif tag == "warning":
            common.report([Place(source, int(fields[0])).diagnostic("warning", str(from_prolog(fields[1])))])
        elif tag == "timeout":
            template = replace(template, timeout=max(0, int(fields[0])) / 1000 or None)
        else:
            template = replace(template, trace=fields == ["1"])
    return template
