"""What the benchmarks share: fair timing, and a table of ratios."""

import functools
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import data_sets

ROOT = Path(__file__).resolve().parent.parent
XFER = str(Path(sys.executable).with_name("xfer"))
RELEASE = "acab834"
HEADER = '" PRS (1.0) "\n'

_scratch = tempfile.TemporaryDirectory(prefix="xfer-bench-")
SCRATCH = Path(_scratch.name)
os.environ["XFER_CACHE"] = str(SCRATCH / "cache")
# An installed package has its bytecode, so the commands that are timed may keep theirs.
os.environ.update(PYTHONDONTWRITEBYTECODE="", PYTHONPYCACHEPREFIX=str(SCRATCH / "bytecode"))


def side_by_side(*actions, rounds=7, repeat=1, clock=time.process_time):
    """The median seconds of one call of each action. They take turns, after a round to warm up."""
    times = [[] for _ in actions]
    for _ in range(rounds + 1):
        for action, taken in zip(actions, times, strict=True):
            start = clock()
            for _ in range(repeat):
                action()
            taken.append((clock() - start) / repeat)
    return [statistics.median(taken[1:]) for taken in times]


def children_cpu():
    """A clock for `side_by_side`: the processor time of the child processes that have ended."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(*command, **options):
    """The standard output of a command that must succeed."""
    return subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, check=True, **options).stdout


def peak_memory(*command, **options):
    """The peak resident megabytes of a command. A small process starts it, since a child inherits a peak."""
    script = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    return int(run(sys.executable, "-S", "-c", script, *command, **options)) / 1024


@functools.cache
def released():
    """The words that start the `xfer` command of the released commit, which is taken from git."""
    (folder := SCRATCH / RELEASE).mkdir()
    run("tar", "-x", "-C", folder, input=run("git", "-C", ROOT, "archive", RELEASE, "server", "prolog"))
    script = f"import sys; sys.path.insert(0, {str(folder / 'server')!r}); from xfer.cli import main; sys.exit(main())"
    return sys.executable, "-c", script


def write(name, text):
    (path := SCRATCH / name).write_text(text, "utf-8")
    return path


def need(path):
    if not path.exists():
        sys.exit(f"this benchmark {data_sets.absent(path)}")
    return path


def seconds(value):
    return f"{value:.2f} s" if value >= 1 else f"{value * 1000:.3g} ms"


def megabytes(value):
    return f"{value:.3g} MB"


def heading(title):
    print(f"\n## {title}\n\n| Measure | This | Against | Ratio |\n|---|---|---|---|", flush=True)


def row(measure, this, against, *, faster=False, unit=seconds):
    """One line of the table. The ratio is this/against, or its inverse with `faster`."""
    ratio = f"{against / this:.1f}x faster" if faster else f"{this / against:.2f}x"
    print(f"| {measure} | {unit(this)} | {unit(against)} | {ratio} |", flush=True)


def main(*benchmarks):
    """Run the benchmarks whose names are on the command line; by default, all."""
    for benchmark in benchmarks:
        if benchmark.__name__ in sys.argv[1:] or not sys.argv[1:]:
            benchmark()
