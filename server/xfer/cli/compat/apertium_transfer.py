"""The arguments of apertium-transfer."""

from __future__ import annotations

from xfer.cli.compat import apertium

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


def main(arguments: list[str]) -> int:
    flags, paths = apertium.parse(arguments, _FLAGS, _USAGE)
    if "b" in flags or "n" in flags:
        if len(paths) == 5:
            del paths[2]  # The original takes a dictionary here, and does not use it.
        return apertium.run("transfer", flags, paths, _USAGE, {"bilingual": "b" in flags})
    if len(paths) < 3:
        return apertium.run("transfer", flags, [], _USAGE)
    from xfer.cli.compat.apertium_lookup import Lookup

    lookup = Lookup(paths.pop(2), flags)
    options = {"all_translations": True, "null_flush": False}  # lt-proc writes the final NUL.
    return apertium.run("transfer", flags, paths, _USAGE, options, lookup.read) or int(lookup.has_mistakes)
