"""The arguments of apertium-transfer."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from functools import partial

from xfer.cli.compat import apertium
from xfer.errors import InputError, SetupError

_FLAGS = {
    "b": "from-bilingual",
    "n": "no-bilingual",
    "c": "case-sensitive",
    "x": "extended=",
    "T": "trace_att",
    **apertium.FLAGS,
}
_USAGE = f"""\
usage: xfer compat apertium-transfer [-ctTwz] [-x EXTENDED] RULES PREPROC BILINGUAL [INPUT [OUTPUT]]
       xfer compat apertium-transfer -b|-n [-tTwz] RULES PREPROC [INPUT [OUTPUT]]
  BILINGUAL  is a compiled dictionary, in which lt-proc looks the words up
  -b       the input has its translations already
  -n       each word is its own translation
  -c       heed case in the dictionary
  -x       look unknown words up in this second compiled dictionary
  -T       the same as -t
{apertium.HELP}"""
_UNKNOWN = re.compile(rb"\^\*((?:[^\\/$^]|\\.)+)/\*\1\$")


def main(arguments: list[str]) -> int:
    flags, paths = apertium.parse(arguments, _FLAGS, _USAGE)
    if "b" in flags or "n" in flags:
        if len(paths) == 5:
            del paths[2]  # The original takes a dictionary here, and does not use it.
        return apertium.run("transfer", flags, paths, _USAGE, {"bilingual": "b" in flags})
    if len(paths) < 3:
        return apertium.run("transfer", flags, [], _USAGE)
    read = partial(_translated, paths.pop(2), flags)
    options = {"all_translations": True, "null_flush": False}  # lt-proc writes the final NUL.
    return apertium.run("transfer", flags, paths, _USAGE, options, read)


def _translated(dictionary: str, flags: Mapping[str, str], source: str) -> Iterator[bytes]:
    import subprocess

    from xfer.cli.compat.apertium_prefixes import Prefixes

    for path in (dictionary, flags.get("x", dictionary), *([] if source == "-" else [source])):
        if not os.access(path, os.R_OK):
            raise InputError(f"cannot read {path}")
    files = [os.path.abspath(dictionary), *([] if source == "-" else [os.path.abspath(source)])]
    command = ["lt-proc", "-b", *(f"-{flag}" for flag in "cz" if flag in flags), *files]
    try:
        process = subprocess.Popen(command, stdout=subprocess.PIPE, bufsize=0)
    except OSError:
        raise SetupError("a compiled dictionary needs lt-proc; install lttoolbox, or use -b") from None
    with process:
        try:
            assert process.stdout
            blocks = iter(partial(process.stdout.read, 1 << 16), b"")
            found = Prefixes(files[0], "c" in flags).emptied(blocks)
            yield from _extended(flags["x"], found) if "x" in flags else found
        except (GeneratorExit, SetupError):
            process.kill()
            raise
    if process.returncode:
        raise InputError(f"lt-proc failed on {dictionary}")


def _extended(dictionary: str, blocks: Iterator[bytes]) -> Iterator[bytes]:
    """An unknown word that this dictionary has gets its translation, marked with `%`.

    No block ends inside a word.
    """
    import subprocess

    for block in blocks:
        if unknown := sorted(set(_UNKNOWN.findall(block))):
            asked = b"".join(b"^%s$\0" % word for word in unknown)
            done = subprocess.run(
                ["lt-proc", "-bz", os.path.abspath(dictionary)], input=asked, capture_output=True
            )
            if done.returncode:
                raise InputError(f"lt-proc failed on {dictionary}")
            for word, answer in zip(unknown, done.stdout.split(b"\0"), strict=False):
                if not (target := answer[len(word) + 2 :]).startswith(b"@"):
                    block = block.replace(b"^*%s/*%s$" % (word, word), b"^*%s/%%%s" % (word, target))
        yield block
