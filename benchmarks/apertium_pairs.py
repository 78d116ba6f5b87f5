"""Compare `xfer compat` with Apertium, byte for byte, on the source folders of language pairs.

Each transfer stage in a pair's modes.xml reads the pair's regression streams, then words made from its own patterns.
Prints a Markdown table, and the first difference of each stage on standard error. Exits with 1 if one differs.
"""

from __future__ import annotations

import argparse
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

from apertium_conformance import TRANSFER, Command, Stage, Unusable, difference, run
from apertium_words import Words

# What regression tests call the steps before transfer, latest first.
STEPS = ("anaph", "lex", "biltrans")
TRACED = re.compile(rb"^apertium-\w+: (?:Applied rule|Rule) (\d+) line \d+(.*)", re.MULTILINE)


def chains(pair: Path, scratch: Path) -> Iterator[tuple[str, list[Command]]]:
    """The name and transfer commands of each installed mode with a new rule file. `-b` replaces a dictionary."""
    seen: set[str] = set()
    for mode in ElementTree.parse(pair / "modes.xml").iterfind("mode[@install='yes']"):
        chain = []
        for program in mode.iter("program"):
            name, *flags = program.attrib["name"].split()
            if name in TRANSFER:
                rules, _, *dictionary = (file.attrib["name"] for file in program.iter("file"))
                flags += ["-b"] if dictionary else []
                chain.append([name, *flags, str(pair / rules), str(scratch / "rules.bin")])
        if files := {command[-2] for command in chain} - seen:
            seen |= files
            yield mode.attrib["name"], chain


def regression_text(pair: Path, mode: str, limit: int) -> bytes:
    """Up to `limit` bytes of what the pair's tests expect transfer to be given, in whole test cases."""
    for step in STEPS:
        files = [path for path in sorted(pair.glob(f"test/**/*{mode}-*.txt")) if step in path.stem.split("-")]
        cases = [case for path in files for case in re.split(rb"(?m)^(?=\[[\w-]+#\d+\])", path.read_bytes())]
        if text := b"".join(case for case in cases[:: sum(map(len, cases)) // limit + 1]):
            return text
    return b""


def applied(trace: bytes) -> set[int]:
    """The rules that ran. Interchunk also traces each shorter match on its way to the longest."""
    lines = [*TRACED.findall(trace), (b"", b"")]
    return {int(rule) for (rule, words), (_, then) in pairwise(lines) if not then.startswith(words + b" ")}


def traced(command: Command, phrases: list[str]) -> tuple[list[str], set[int]]:
    """The phrases that Apertium survives, and the rules that they run."""
    kept, trace = [], b""
    while phrases:
        done = subprocess.run(
            [command[0], "-z", "-t", *command[1:]], input=segments(command, phrases), capture_output=True
        )
        answered = done.stdout.count(b"\0") if done.returncode else len(phrases)
        if done.returncode:
            print(f"{command[-2]}: Apertium fails on {phrases[answered : answered + 1]}", file=sys.stderr)
            trace += done.stderr[: max([0, *(match.start() for match in TRACED.finditer(done.stderr))])]
        else:
            trace += done.stderr
        kept += phrases[:answered]
        phrases = phrases[answered + 1 :]
    return kept, applied(trace)


def segments(command: Command, phrases: list[str]) -> bytes:
    # apertium-postchunk may write a segment's last blank in place of the next one's first, which xfer does not
    # copy (see docs/apertium.md). So the two are made the same.
    first = "\n" if command[0] == "apertium-postchunk" else ""
    return "".join(f"{first}{phrase}\n\0" for phrase in phrases).encode()


def generated(command: Command, each: int) -> tuple[bytes, int, list[int]]:
    """Words for every rule, the number of rules, and those that stay unreached after two larger tries."""
    words = Words(Path(command[-2]), bilingual=any(re.fullmatch(r"-\w*b\w*", flag) for flag in command))
    missing, phrases = set(range(1, len(words.rules) + 1)), []
    for count in (each, 30, 300):
        for batch in [missing] if count == each else [{rule} for rule in sorted(missing)]:
            kept, reached = traced(command, [p for rule in sorted(batch) for p in words.phrases(rule, count)])
            if reached & missing:
                phrases += kept
                missing = missing - reached
    return segments(command, phrases), len(words.rules), sorted(missing)


def compare(command: Command, text: bytes, each: int) -> tuple[bytes, bool]:
    """Prints a stage's row. Gives what Apertium makes of `text`, and whether xfer agrees throughout."""
    run(["apertium-preprocess-transfer", *command[-2:]], b"")
    words, rules, missing = generated(command, each)
    flushing, given = [command[0], "-z", *command[1:]], text + b"\0" + words
    stage = Stage(flushing, given, run(flushing, given))
    if found := difference(stage):
        print(f"{shlex.join(flushing)}\n  {found}", file=sys.stderr)
    cells = [
        Path(command[-2]).name,
        text.count(b"$"),
        words.count(b"$"),
        f"{rules - len(missing)} of {rules}",
    ]
    print(
        "", *cells, " ".join(map(str, missing)), "differs" if found else "identical", "", sep="|", flush=True
    )
    return stage.expected.partition(b"\0")[0], not found


def not_compared(name: str, reason: str) -> bool:
    print(f"| {name} | | | | | not compared: {' '.join(reason.split())} |", flush=True)
    return False


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pairs", nargs="+", type=Path, metavar="PAIR", help="a folder with modes.xml")
    parser.add_argument("--programs", type=Path, help="the folder of Apertium's programs (default: the PATH)")
    parser.add_argument("--each", type=int, default=10, help="phrases for each rule (default: %(default)s)")
    parser.add_argument(
        "--bytes", type=int, default=100_000, help="of text for each mode (default: %(default)s)"
    )
    args = parser.parse_args()
    if args.programs:
        if not (args.programs / TRANSFER[0]).is_file():
            parser.error(f"{args.programs} has no {TRANSFER[0]}")
        os.environ["PATH"] = f"{args.programs.resolve()}{os.pathsep}{os.environ['PATH']}"
    os.environ["LC_ALL"] = "C.UTF-8"
    results = []
    print(
        "| Rules | Units of text | Units made up | Rules run | Not run | Result |\n|---|--:|--:|--:|---|---|"
    )
    for pair in args.pairs:
        with tempfile.TemporaryDirectory() as scratch:
            modes = list(chains(pair.resolve(), Path(scratch))) if (pair / "modes.xml").is_file() else []
            if not modes:
                results.append(
                    not_compared(pair.name, "no modes.xml with a transfer stage in an installed mode")
                )
            for mode, chain in modes:
                text = regression_text(pair, mode, args.bytes)
                try:
                    for command in chain:
                        text, same = compare(command, text, args.each)
                        results.append(same)
                except Unusable as reason:
                    results.append(not_compared(mode, str(reason)))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
