"""The arguments of apertium-interchunk."""

from __future__ import annotations

from xfer.cli.compat import apertium

_USAGE = f"usage: xfer compat apertium-interchunk [-twz] RULES PREPROC [INPUT [OUTPUT]]\n{apertium.HELP}"


def main(arguments: list[str]) -> int:
    return apertium.run("interchunk", *apertium.parse(arguments, apertium.FLAGS, _USAGE), _USAGE)
