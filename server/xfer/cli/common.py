"""What several subcommands take and do."""

from __future__ import annotations

import argparse
import contextlib
import os
import sys
from collections.abc import Iterable, Iterator
from dataclasses import fields
from typing import BinaryIO

from xfer import drafts, formalisms
from xfer.cli import streams
from xfer.errors import Diagnostic, InputError, RuleError, XferError
from xfer.limits import Limits


class OutputError(XferError):
    """An output file cannot be written."""


def add_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--from", dest="source", metavar="FORMAT", help="the input's format (default: recognised)"
    )
    add_options(parser)


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--option",
        action="append",
        default=[],
        type=_option,
        metavar="K=V",
        help="an option; STAGE:K=V is for one stage",
    )


def add_inspection(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--trace", action="store_true", help="print what each rule did, on standard error")
    add("--only", metavar="RULES", help="trace only these rules, such as 'verbs ++ 7' or t2x:3")
    add(
        "--why",
        action="append",
        default=[],
        type=rule_number,
        metavar="[STAGE:]N",
        help="say why a rule did or did not apply",
    )
    add(
        "--explain",
        action="append",
        default=[],
        metavar="FACT|WORD",
        help="follow a fact or a word of the output back to its rules",
    )
    add(
        "--disable",
        action="append",
        default=[],
        type=rule_number,
        metavar="[STAGE:]N",
        help="switch a rule off",
    )


def add_formalism(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--formalism", type=_formalism, metavar="NAME", help="the rule language (default: recognised)"
    )


def _formalism(name: str) -> str:
    try:
        return formalisms.get(formalisms.chosen(name) or name).name
    except RuleError as error:
        raise argparse.ArgumentTypeError(error.message) from None


def rule_number(text: str) -> int | str:
    """`3`, or `t2x:3` for one stage of a chain."""
    number = positive(text.rpartition(":")[2])
    return text if ":" in text else number


def _option(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    return name, value if equals else "1"


def positive(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) > 0):
        raise argparse.ArgumentTypeError("expected a whole number, 1 or more")
    return int(text)


def seconds(text: str) -> float:
    try:
        if 0 < float(text) < 1e9:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError("expected a number of seconds, above 0")


def limits() -> Limits:
    """The defaults, and what variables such as XFER_MAX_FACTS say."""
    values = {}
    for field in fields(Limits):
        name = f"XFER_{field.name.upper()}"
        if value := os.environ.get(name):
            if not (value.isascii() and value.isdigit()):
                raise XferError(f"{name} must be a whole number, not {value!r}")
            values[field.name] = int(value)
    return Limits(**values)


def report(diagnostics: Iterable[Diagnostic]) -> None:
    for diagnostic in diagnostics:
        print(diagnostic, file=sys.stderr)


def read_input(path: str) -> tuple[str, bytes]:
    """What to call a file in messages, and its content. `-` is standard input."""
    return input_name(path), b"".join(read_blocks(path))


def input_name(path: str) -> str:
    return "<stdin>" if path == "-" else path


def read_blocks(path: str) -> Iterator[bytes]:
    """The content of a file, each part as soon as it is there. `-` is standard input."""
    try:
        with contextlib.nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
            while block := file.read1(1 << 16):  # type: ignore[union-attr]
                yield block
    except OSError as fault:
        raise InputError(
            f"cannot read {'standard input' if path == '-' else path}: {streams.reason(fault)}"
        ) from None


@contextlib.contextmanager
def output(path: str | None) -> Iterator[BinaryIO]:
    """Standard output, or a file that is replaced only if the block ends well."""
    if path is None or path == "-":
        yield sys.stdout.buffer
        return
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # A device or a pipe cannot be replaced.
            with open(path, "wb") as file:
                yield file
            return
        target = os.path.realpath(path)
        with drafts.draft(f"{target}.{os.getpid()}.part") as draft:
            with open(draft, "wb") as file:
                yield file
            if os.path.exists(target):
                os.chmod(draft, os.stat(target).st_mode)
            os.replace(draft, target)
    except OSError as fault:
        raise OutputError(f"cannot write {path}: {fault.strerror}") from None
