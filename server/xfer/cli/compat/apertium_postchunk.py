"""The arguments of apertium-postchunk."""

from __future__ import annotations

from xfer.cli.compat import apertium

_USAGE = f"usage: xfer compat apertium-postchunk [-twz] RULES PREPROC [INPUT [OUTPUT]]\n{apertium.HELP}"


def main(arguments: list[str]) -> int:
    return apertium.run("postchunk", *apertium.parse(arguments, apertium.FLAGS, _USAGE), _USAGE)
