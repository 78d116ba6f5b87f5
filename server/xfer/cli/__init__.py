"""The `xfer` command. Each subcommand is a module with `add_arguments` and `run`, imported only if chosen."""

from __future__ import annotations

import argparse
import atexit
import contextlib
import gc
import importlib
import importlib.util
import os
import sys
from collections.abc import Sequence

from xfer.cli import interrupts, streams
from xfer.errors import SetupError, XferError

COMMANDS = {
    "translate": "translate text, HTML or documents with a pipeline, such as eng-spa",
    "run": "transfer files, or standard input",
    "evaluate": "score two pipelines side by side, by chrF and BLEU",
    "check": "report the mistakes in rule files",
    "lsp": "show those mistakes in an editor, as a language server",
    "compile": "print the Prolog clauses of a rule set, or its expanded rules",
    "triples": "turn f-structures into dependency triples",
    "match": "score structures against a gold standard",
    "compat": "stand in for another program, with its arguments",
    "unpack": "write each reading of packed structures",
    "grep": "find the matches of a pattern in a corpus",
    "extract": "count the ccollect facts that rules make over a corpus",
    "db": "build an external database",
    "test": "run the regression cases of rule sets",
    "serve": "serve load, transfer and trace over HTTP",
}

# What a shell reports for a command that SIGINT or SIGPIPE ended. Windows has no SIGPIPE.
_INTERRUPTED, _READER_LEFT = 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    gc.set_threshold(50_000)  # Imports and streams make many objects, and few cycles.
    atexit.register(gc.freeze)  # Python would search them all for cycles as it ends.
    sys.set_int_max_str_digits(0)  # `solutions` is exact, however large.
    streams.prepare()
    failure = 2 if arguments[:1] == ["grep"] else 1  # Its 1 says that nothing matches.
    try:
        try:
            # The server finishes its open requests first.
            with contextlib.nullcontext() if arguments[:1] == ["serve"] else interrupts.ending_at_once():
                return _dispatch(arguments)
        finally:
            sys.stdout.flush()
    except XferError as error:
        return _fail(error, failure)
    except streams.StreamError as error:
        return _READER_LEFT if error.reader_left else _fail(error, failure)
    except OSError as fault:
        return _fail(XferError(f"{fault.filename}: " * bool(fault.filename) + streams.reason(fault)), failure)
    except KeyboardInterrupt:
        return _fail("interrupted", _INTERRUPTED)


def _fail(message: object, status: int) -> int:
    with contextlib.suppress(streams.StreamError):
        print(message, file=sys.stderr, flush=True)
    return status


def _formatter(prog: str) -> argparse.HelpFormatter:
    """argparse makes one even if it prints nothing, and imports much to ask for the terminal's width."""
    return argparse.HelpFormatter(prog, width=None if os.isatty(1) or "COLUMNS" in os.environ else 78)


def _dispatch(arguments: list[str]) -> int:
    if arguments[:1] == ["compat"]:  # Its arguments follow other programs' rules, not argparse's.
        from xfer.cli import compat

        return compat.main(arguments[1:])
    if arguments[:1] == ["serve"] and not importlib.util.find_spec("fcntl"):
        raise SetupError("xfer serve needs Linux or macOS; on Windows, run it in WSL or Docker")
    if arguments and arguments[0] in COMMANDS:
        command = importlib.import_module(f"{__name__}.{arguments[0]}")
        parser = argparse.ArgumentParser(
            f"xfer {arguments[0]}", description=command.__doc__, formatter_class=_formatter
        )
        command.add_arguments(parser)
        if {"-h", "--help"} & {*arguments} and "--formalism" in parser.format_usage():
            from xfer.formalisms import descriptions

            parser.formatter_class = argparse.RawDescriptionHelpFormatter
            parser.epilog = "formalisms and their options:\n\n" + descriptions.as_text().replace("%", "%%")
        given = getattr(command, "prepare", list)(arguments[1:])
        status: int = command.run(parser.parse_intermixed_args(given))
        return status
    from importlib.metadata import version

    parser = argparse.ArgumentParser("xfer", description="Transfer for rule-based machine translation.")
    parser.add_argument("--version", action="version", version=f"xfer {version('xfer-server')}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    parser.parse_args(arguments)
    return 2
