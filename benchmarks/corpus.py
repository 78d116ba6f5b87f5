"""Batches: ten times the corpus, as one file and as many, and the work that --jobs leaves in the parent."""

import sys

import measure
from measure import ROOT, XFER, children_cpu, megabytes, peak_memory, row, run, side_by_side

from data_sets import DATA

RULES = ROOT / "rules" / "en-fr" / "en-fr.prs"
COMMAND = (XFER, "run", "-r", RULES)


def _files():
    files = sorted(measure.need(DATA / "fstructures").rglob("*.pl"))
    return [path for path in files if path.stat().st_size < 100_000]


def _compare(what, large, small):
    actions = (lambda paths=paths: run(*COMMAND, *paths) for paths in (large, small))
    row(f"Time for {what}", *side_by_side(*actions, rounds=1, clock=children_cpu))
    row(
        f"Memory for {what}",
        *(peak_memory(*COMMAND, *paths) for paths in (large, small)),
        unit=megabytes,
    )


def many_files():
    files = _files()
    _compare(f"{10 * len(files):,} files, against {len(files):,}", files * 10, files)


def one_file():
    text = run(XFER, "run", "-r", measure.write("empty.prs", measure.HEADER), *_files()).decode()
    count = text.count("\nfstructure(")
    large, small = measure.write("large.pl", text * 10), measure.write("small.pl", text)
    _compare(f"one file of {10 * count:,} f-structures, against {count:,}", [large], [small])


def parent():
    """Two jobs can be 1.7 times as fast only if less than about a sixth of the work stays in the parent."""
    script = (
        "import sys, time; from xfer.cli import main; status = main(sys.argv[2:]);"
        "open(sys.argv[1], 'w').write(str(time.process_time())); sys.exit(status)"
    )
    run(*COMMAND, _files()[0])
    clock, before = measure.SCRATCH / "clock", children_cpu()
    run(sys.executable, "-c", script, clock, *COMMAND[1:], "--jobs", 2, *_files() * 10)
    row(
        "Processor time of `--jobs 2` in the parent, against all",
        float(clock.read_text()),
        children_cpu() - before,
    )


if __name__ == "__main__":
    measure.heading("Corpora")
    measure.main(many_files, one_file, parent)
