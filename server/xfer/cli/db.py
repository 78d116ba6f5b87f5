"""Build an external database: `xfer db build RULES`, or `xfer db build DATABASE SOURCE ...`."""

from __future__ import annotations

import argparse
import os

from xfer.cli import common
from xfer.engine.local import LocalEngine
from xfer.errors import XferError
from xfer.formalisms.prs.databases import build, files
from xfer.formalisms.prs.databases.records import is_bound
from xfer.formalisms.prs.databases.sources import SourceFile
from xfer.formalisms.prs.databases.sqlite import SqliteStore
from xfer.prolog_host.bridge import Bridge
from xfer.rulefiles.sources import DiskSources
from xfer.terms.notation import NotationError, parse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=("build",))
    parser.add_argument("file", metavar="FILE", help="the database to write; without sources, a rule file")
    parser.add_argument("sources", metavar="SOURCE", nargs="*", help="a Prolog, CSV or TSV file of records")
    parser.add_argument(
        "--record",
        metavar="SPEC",
        type=_spec,
        action="append",
        default=[],
        help="a record spec such as 'noun(+,-)', whose + arguments are indexed (default: every argument)",
    )


def run(args: argparse.Namespace) -> int:
    if args.sources:
        _build(args.file, args.sources, args.record)
        return 0
    if args.record or not os.path.exists(args.file):
        raise XferError("name a rule file, or a database and then its sources")
    declarations = LocalEngine(common.limits()).compile(DiskSources(args.file)).details.get("databases")
    if not declarations:
        raise XferError(f"{args.file} declares no external database")
    for declared in declarations:
        if is_bound(declared["name"]):
            print(f"{declared['name']}: bound to PostgreSQL")
        else:
            _report(declared["name"], files.open_on_disk(Bridge.shared(), declared))
    return 0


def _build(name: str, sources: list[str], specs: list[list[str]]) -> None:
    path = os.path.realpath(name)
    if not build.replaceable(path):
        raise XferError(f"{name} is not a database that this xfer built, so it is not replaced")
    for source in sources:
        if not os.path.isfile(source):
            raise XferError(f"there is no file {source}")
    listed = [SourceFile(source, source) for source in sources]
    with build.workspace(path, name) as scratch:
        build.write(Bridge.shared(), path, listed, specs, files.stamp(listed, specs), scratch)
        _report(name, SqliteStore(path, name))


def _report(name: str, store: SqliteStore) -> None:
    print(f"{name}: {store.records} record{'s' * (store.records != 1)}")
    store.close()


def _spec(text: str) -> list[str]:
    try:
        spec = parse(text)
    except NotationError as error:
        raise argparse.ArgumentTypeError(error.message) from None
    if not isinstance(spec, tuple) or any(mode not in ("+", "-", "?") for mode in spec[1:]):
        raise argparse.ArgumentTypeError("a record spec has + or - for each argument")
    return list(spec)
