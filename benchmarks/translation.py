"""`xfer translate` against `apertium`, on a whole file from English to Spanish."""

import shutil
import subprocess
import sys
from functools import partial

from measure import (
    SCRATCH,
    XFER,
    children_cpu,
    heading,
    main,
    megabytes,
    need,
    peak_memory,
    row,
    run,
    side_by_side,
)

import data_sets

TEXT = data_sets.DATA / "translation" / "pud.eng"
QUIET = {"stderr": subprocess.DEVNULL}


def translation_file():
    if not shutil.which("apertium"):
        sys.exit("this benchmark needs the package apertium-eng-spa")
    ours = partial(run, XFER, "translate", "eng-spa", need(TEXT))
    theirs = partial(run, "apertium", "eng-spa", TEXT, **QUIET)
    if ours() != theirs():
        sys.exit("the output of xfer translate is not Apertium's")
    heading("Translating pud.eng with eng-spa: processor time of all processes, start-up included")
    row("`xfer translate`, against `apertium`", *side_by_side(ours, theirs, rounds=3, clock=children_cpu))


def translation_growth():
    (long := SCRATCH / "long.eng").write_bytes(need(TEXT).read_bytes() * 10)
    run(XFER, "translate", "eng-spa", input=b"The rules are compiled first.")
    heading("Translating with eng-spa: ten times the input, against once")
    peaks = (peak_memory(XFER, "translate", "eng-spa", path) for path in (long, TEXT))
    row("Peak memory of the largest process", *peaks, unit=megabytes)


if __name__ == "__main__":
    main(translation_file, translation_growth)
