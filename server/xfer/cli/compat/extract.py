"""The arguments of XLE's extract command."""

from __future__ import annotations

import argparse

from xfer.cli import extract


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser("xfer compat extract", description=__doc__)
    parser.add_argument("rules", metavar="RULES", help="rules that make ccollect facts")
    parser.add_argument("files", nargs="+", metavar="FILE", help="the corpus")
    args = parser.parse_args(arguments)
    extract.add_arguments(native := argparse.ArgumentParser())
    return extract.run(native.parse_args([f"--rules={args.rules}", "--", *args.files]))
