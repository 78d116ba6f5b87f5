"""The `xfer` command. Each subcommand is a module with `add_arguments` and `run`, imported only if chosen."""

from __future__ import annotations

import argparse
import gc
import importlib
import io
import os
import signal
import sys
from collections.abc import Sequence

from xfer.errors import XferError

COMMANDS = {
    "run": "transfer files, or standard input",
    "check": "report the mistakes in rule files",
    "compile": "print the Prolog clauses of a rule set, or its expanded rules",
    "triples": "turn f-structures into dependency triples",
    "match": "score structures against a gold standard",
    "compat": "stand in for another program, with its arguments",
    "unpack": "write each reading of packed structures",
    "extract": "count the ccollect facts that rules make over a corpus",
    "db": "build an external database",
    "test": "run the regression cases of rule sets",
    "serve": "serve load, transfer and trace over HTTP",
}


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    gc.set_threshold(50_000)  # Imports and streams make many objects, and few cycles.
    sys.set_int_max_str_digits(0)  # `solutions` is exact, however large.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        status = _dispatch(arguments)
        sys.stdout.flush()
    except XferError as error:
        print(error, file=sys.stderr)
        return 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    return status


def _dispatch(arguments: list[str]) -> int:
    if arguments[:1] == ["compat"]:  # Its arguments follow other programs' rules, not argparse's.
        from xfer.cli import compat

        signal.signal(signal.SIGINT, signal.SIG_DFL)
        return compat.main(arguments[1:])
    if arguments and arguments[0] in COMMANDS:
        command = importlib.import_module(f"{__name__}.{arguments[0]}")
        parser = argparse.ArgumentParser(f"xfer {arguments[0]}", description=command.__doc__)
        command.add_arguments(parser)
        if {"-h", "--help"} & {*arguments} and "--formalism" in parser.format_usage():
            from xfer.formalisms import descriptions

            parser.formatter_class = argparse.RawDescriptionHelpFormatter
            parser.epilog = "formalisms and their options:\n\n" + descriptions.as_text().replace("%", "%%")
        if arguments[0] != "serve":
            signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python would wait for Prolog to finish.
        status: int = command.run(parser.parse_intermixed_args(arguments[1:]))
        return status
    from importlib.metadata import version

    parser = argparse.ArgumentParser("xfer", description="Transfer for rule-based machine translation.")
    parser.add_argument("--version", action="version", version=f"xfer {version('xfer-server')}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    parser.parse_args(arguments)
    return 2
