"""The arguments of XLE's unpack command."""

from __future__ import annotations

import argparse

from xfer.cli import unpack


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser("xfer compat unpack", description=__doc__)
    parser.add_argument("packed", metavar="PackedFile", help="an fs_file or xfr_file")
    parser.add_argument("unpacked", metavar="UnpackedFile", help="the file for all of its analyses")
    args = parser.parse_args(arguments)
    unpack.add_arguments(native := argparse.ArgumentParser())
    return unpack.run(native.parse_args([f"--output={args.unpacked}", "--", args.packed]))
