"""Run a language server for rule files, on standard input and output. An editor starts it."""

from __future__ import annotations

import argparse
import os
import sys

from xfer import drafts
from xfer.cli import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--stdio", action="store_true", help="changes nothing; many editors pass it")


def run(args: argparse.Namespace) -> int:
    from xfer.lsp.server import serve

    # Whatever else is printed, by Prolog too, must not end up among the messages.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    status = serve(sys.stdin.buffer, replies, common.limits())
    drafts.remove_all()
    os._exit(status)  # A check may still be running, and nobody wants its result.
