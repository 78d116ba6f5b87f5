"""The arguments of apertium-transfer."""

from __future__ import annotations

import os
from collections.abc import Iterator
from functools import partial

from xfer.cli.compat import apertium
from xfer.errors import InputError, SetupError

_FLAGS = {"b": "from-bilingual", "n": "no-bilingual", "c": "case-sensitive", **apertium.FLAGS}
_USAGE = f"""\
usage: xfer compat apertium-transfer [-czt] RULES PREPROC BILINGUAL [INPUT [OUTPUT]]
       xfer compat apertium-transfer -b|-n [-zt] RULES PREPROC [INPUT [OUTPUT]]
  BILINGUAL  is a compiled dictionary, in which lt-proc looks the words up
  -b       the input has its translations already
  -n       each word is its own translation
  -c       heed case in the dictionary
{apertium.HELP}"""


def main(arguments: list[str]) -> int:
    flags, paths = apertium.parse(arguments, _FLAGS, _USAGE)
    if flags & {"b", "n"}:
        if len(paths) == 5:
            del paths[2]  # The original takes a dictionary here, and does not use it.
        return apertium.run("transfer", flags, paths, _USAGE, {"bilingual": "b" in flags})
    if len(paths) < 3:
        return apertium.run("transfer", flags, [], _USAGE)
    read = partial(_translated, paths.pop(2), flags)
    options = {"all_translations": True, "null_flush": False}  # lt-proc writes the final NUL.
    return apertium.run("transfer", flags, paths, _USAGE, options, read)


def _translated(dictionary: str, flags: set[str], source: str) -> Iterator[bytes]:
    import subprocess

    from xfer.cli.compat.apertium_prefixes import Prefixes

    for path in (dictionary, source):
        if (path != "-" or path is dictionary) and not os.access(path, os.R_OK):
            raise InputError(f"cannot read {path}")
    files = [os.path.abspath(dictionary), *([] if source == "-" else [os.path.abspath(source)])]
    command = ["lt-proc", "-b", *(f"-{flag}" for flag in sorted(flags & {"c", "z"})), *files]
    try:
        process = subprocess.Popen(command, stdout=subprocess.PIPE, bufsize=0)
    except OSError:
        raise SetupError("a compiled dictionary needs lt-proc; install lttoolbox, or use -b") from None
    with process:
        try:
            assert process.stdout
            blocks = iter(partial(process.stdout.read, 1 << 16), b"")
            yield from Prefixes(files[0], "c" in flags).emptied(blocks)
        except (GeneratorExit, SetupError):
            process.kill()
            raise
    if process.returncode:
        raise InputError(f"lt-proc failed on {dictionary}")
