"""The three English-Spanish transfer stages against Apertium's own programs, on WordNet's example sentences."""

import re
import shlex
import subprocess
import sys
from functools import cache, partial
from pathlib import Path

from measure import SCRATCH, XFER, children_cpu, heading, main, megabytes, peak_memory, row, run, side_by_side

MODE = Path("/usr/share/apertium/modes/eng-spa.mode")
WORDNET = Path("/usr/share/wordnet")
WORDS = 85_000
QUIET = {"stderr": subprocess.DEVNULL}


@cache
def prepare():
    """The three original commands, and four files: the input of each, and the output of the last."""
    if not (MODE.exists() and WORDNET.exists()):
        sys.exit("this benchmark needs the packages apertium-eng-spa and wordnet-base")
    sentences, count = [], 0
    for name in ("data.verb", "data.adj", "data.adv"):
        for sentence in re.findall(r'"([^"\n]+)"', (WORDNET / name).read_text("latin-1")):
            if count < WORDS:
                sentences.append(sentence + ".\n")
                count += len(sentence.split())
    commands = [shlex.split(re.sub(r"\$[12]", "", part)) for part in MODE.read_text().split("|")]
    first = next(
        index for index, command in enumerate(commands) if command[:2] == ["apertium-transfer", "-b"]
    )
    data = "".join(sentences).encode()
    for command in [["apertium-destxt"], *commands[:first]]:
        data = run(*command, input=data)
    stages = commands[first : first + 3]
    files = [SCRATCH / f"stream{index}" for index in range(4)]
    files[0].write_bytes(data)
    for stage, source, target in zip(stages, files, files[1:], strict=False):
        target.write_bytes(run(*stage, source, **QUIET))
    return stages, files


def chain(stages):
    return [XFER, "run", *(word for stage in stages for word in ("-r", stage[-2]))]


def same(command, source, expected):
    if run(*command, source, **QUIET) != expected.read_bytes():
        sys.exit(f"the output of {shlex.join(command)} is not Apertium's")


def apertium_speed():
    stages, files = prepare()
    heading(f"Apertium eng-spa, {WORDS:,} words: processor time, start-up included")
    originals = [partial(same, stage, *files[index : index + 2]) for index, stage in enumerate(stages)]
    ours = [
        partial(same, [XFER, "compat", *stage], *files[index : index + 2])
        for index, stage in enumerate(stages)
    ]
    whole = partial(same, chain(stages), files[0], files[3])
    together, *times = side_by_side(whole, *ours, *originals, rounds=3, clock=children_cpu)
    row("The chain in one process, against the three programs", together, sum(times[3:]))
    for stage, this, against in zip(stages, times[:3], times[3:], strict=True):
        row(f"`xfer compat {stage[0]}`, against the original", this, against)


def apertium_growth():
    stages, files = prepare()
    heading("Apertium eng-spa: ten times the input, against once")
    (long := SCRATCH / "long").write_bytes(files[0].read_bytes() * 10)
    same(chain(stages), files[0], files[3])

    def cost(source):
        start = children_cpu()
        memory = peak_memory(*chain(stages), source, **QUIET)
        return children_cpu() - start, memory

    (time, memory), (long_time, long_memory) = cost(files[0]), cost(long)
    row("Processor time", long_time, time)
    row("Peak memory", long_memory, memory, unit=megabytes)


if __name__ == "__main__":
    main(apertium_speed, apertium_growth)
