"""Compare xfer with the original Logos engine on the recorded German inputs.

Prints the shares that agree as a Markdown table, and the first differences on standard error. Exits with 1 if
a share is under its goal.
"""

from __future__ import annotations

import argparse
import json
import lzma
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import data_sets
from xfer.engine.corpus import batch
from xfer.engine.local import LocalEngine
from xfer.errors import XferError
from xfer.formalisms.logos.grammar.model import TRAN
from xfer.formalisms.logos.output.comparison import differences
from xfer.jobs import Job
from xfer.limits import Limits
from xfer.rulefiles.sources import DiskSources

DATA = data_sets.DATA / "logos"
MEASURES = {
    "Rules and sworks of TRAN1": (TRAN[:1], 95),
    "The same up to TRAN2": (TRAN[:2], None),
    "The same up to TRAN3": (TRAN[:3], None),
    "The same in all four passes": (TRAN, 85),
    "Final OPADR": (("opadr",), 75),
}


def faults(expected: dict[str, Any], found: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Each part that differs, in the order of the passes, and how."""
    for name in TRAN:
        yield from (
            (name, line) for line in differences(expected["passes"][name], found["passes"][name], name)
        )
    yield from (("opadr", line) for line in differences(expected["opadr"], found["opadr"], "opadr"))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("lines", nargs="*", type=int, metavar="LINE", help="only the inputs on these lines, counted from 1")
    add("--data", type=Path, default=DATA, help="the folder with expected.jsonl.xz and german-english/")
    add("--every", type=int, default=1, metavar="N", help="only every Nth input")
    add("--show", type=int, default=20, metavar="N", help="differences to list, shortest inputs first")
    add("--jobs", type=int, default=1, metavar="N", help="processes to use")
    add("--timeout", type=float, default=10, metavar="SECONDS", help="the limit for each input")
    args = parser.parse_args()
    if not args.data.is_dir():
        sys.exit(f"this sweep {data_sets.absent(args.data)}")
    with lzma.open(args.data / "expected.jsonl.xz", "rt", encoding="utf-8") as file:
        numbered = list(enumerate(file, 1))[:: args.every]
    cases = {line: json.loads(text) for line, text in numbered if line in args.lines or not args.lines}
    if not cases:
        sys.exit("no input is on those lines")

    engine = LocalEngine(Limits())
    chain = [engine.compile(DiskSources(args.data / "german-english"))]
    job = replace(Job(to_format="json"), timeout=args.timeout)
    inputs = (batch.Input(case["input"], "input", 1) for case in cases.values())
    agreed: Counter[str] = Counter()
    first = []
    for (line, case), outcome in zip(
        cases.items(), batch.transfer_all(engine, chain, job, inputs, args.jobs), strict=True
    ):
        if isinstance(outcome, XferError):
            wrong = [(part, outcome.message) for part in (*TRAN, "opadr")]
        else:
            wrong = list(faults(case, json.loads(outcome.text())))
        agreed.update(name for name, (parts, _) in MEASURES.items() if dict(wrong).keys().isdisjoint(parts))
        first += [(case["input"].count("\n"), line, fault) for _, fault in wrong[:1]]

    for words, line, fault in sorted(first)[: args.show]:
        print(f"line {line} ({words} words): {fault}", file=sys.stderr)
    print(f"| Agrees with the original | Of {len(cases):,} inputs | Share | Goal |\n|---|---|---|---|")
    for name, (_, goal) in MEASURES.items():
        print(
            f"| {name} | {agreed[name]:,} | {agreed[name] / len(cases):.2%} | {f'{goal}%' if goal else ''} |"
        )
    return int(any(100 * agreed[name] < (goal or 0) * len(cases) for name, (_, goal) in MEASURES.items()))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except XferError as error:
        sys.exit(str(error))
