"""Stand in for another program, with that program's arguments."""

from __future__ import annotations

import importlib
import sys

TOOLS = {
    "transfer": "transfer",
    "extract": "extract",
    "unpack": "unpack",
    "triples": "triples",
    "apertium-transfer": "apertium_transfer",
    "apertium-interchunk": "apertium_interchunk",
    "apertium-postchunk": "apertium_postchunk",
    "sentrans": "sentrans",
}
"""Each tool's module has `main(arguments) -> int`, and reads the arguments in its own way."""


def main(arguments: list[str]) -> int:
    if arguments and arguments[0] in TOOLS:
        status: int = importlib.import_module(f"{__name__}.{TOOLS[arguments[0]]}").main(arguments[1:])
        return status
    usage = f"usage: xfer compat TOOL ARGS...\n\n{__doc__}\n\ntools: {', '.join(TOOLS)}"
    if arguments[:1] in (["-h"], ["--help"]):
        print(usage)
        return 0
    print(usage + (f"\nerror: there is no tool {arguments[0]!r}" if arguments else ""), file=sys.stderr)
    return 2
