"""Build an external database: `xfer db build RULES`, or `xfer db build DATABASE SOURCE ...`."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterable

from xfer.cli import common
from xfer.engine.local import LocalEngine
from xfer.errors import Diagnostic, XferError
from xfer.formalisms.prs.databases import build, files
from xfer.formalisms.prs.databases.records import Layout, is_bound, separator
from xfer.formalisms.prs.databases.sources import SourceFile
from xfer.formalisms.prs.databases.sqlite import SqliteStore
from xfer.prolog_host.bridge import Bridge
from xfer.rulefiles.sources import DiskSources
from xfer.terms.notation import NotationError, parse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=("build",))
    parser.add_argument("file", metavar="FILE", help="the database to write; without sources, a rule file")
    parser.add_argument(
        "sources", metavar="SOURCE", nargs="*", help="a file of records: Prolog, CSV, TSV, .xlsx or .ods"
    )
    parser.add_argument(
        "--record",
        metavar="SPEC",
        type=_spec,
        action="append",
        default=[],
        help="a record spec such as 'noun(+,-)', whose + arguments are indexed (default: every argument)",
    )
    tables = parser.add_argument_group("for sources that are tables")
    tables.add_argument(
        "--header", action=argparse.BooleanOptionalAction, help="whether the first row names the columns"
    )
    tables.add_argument("--skip", metavar="N", type=int, default=0, help="skip N lines above the table")
    tables.add_argument("--sheet", metavar="NAME", default="", help="read only this sheet of a workbook")
    tables.add_argument("--separator", metavar="CHAR", type=_separator, help="a character, or tab")


def run(args: argparse.Namespace) -> int:
    layout = Layout(args.header, max(0, args.skip), args.sheet, args.separator or "")
    if args.sources:
        _build(args.file, args.sources, args.record, layout)
        return 0
    if args.record or layout != Layout() or not os.path.exists(args.file):
        raise XferError("name a rule file, or a database and then its sources")
    ruleset = LocalEngine(common.limits()).compile(DiskSources(args.file))
    _warn(ruleset.warnings)
    declarations = ruleset.details.get("databases")
    if not declarations:
        raise XferError(f"{args.file} declares no external database")
    for declared in declarations:
        if is_bound(declared["name"]):
            print(f"{declared['name']}: bound to PostgreSQL")
        else:
            _report(declared["name"], files.open_on_disk(Bridge.shared(), declared))
    return 0


def _build(name: str, sources: list[str], specs: list[list[str]], layout: Layout) -> None:
    path = os.path.realpath(name)
    if not build.replaceable(path):
        raise XferError(f"{name} is not a database that this xfer built, so it is not replaced")
    for source in sources:
        if not os.path.isfile(source):
            raise XferError(f"there is no file {source}")
    listed = [SourceFile(source, source, layout) for source in sources]
    with build.workspace(path, name) as scratch:
        build.write(Bridge.shared(), path, listed, specs, files.stamp(listed, specs), scratch)
        store = SqliteStore(path, name)
        _warn(store.warnings(name, sources))
        _report(name, store)


def _warn(warnings: Iterable[Diagnostic]) -> None:
    for warning in warnings:
        print(warning, file=sys.stderr)


def _report(name: str, store: SqliteStore) -> None:
    print(f"{name}: {store.records} record{'s' * (store.records != 1)}")
    store.close()


def _separator(text: str) -> str:
    try:
        return separator(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _spec(text: str) -> list[str]:
    try:
        spec = parse(text)
    except NotationError as error:
        raise argparse.ArgumentTypeError(error.message) from None
    if not isinstance(spec, tuple) or any(mode not in ("+", "-", "?") for mode in spec[1:]):
        raise argparse.ArgumentTypeError("a record spec has + or - for each argument")
    return list(spec)
