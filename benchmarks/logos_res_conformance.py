"""Compare RES with the diagnostics of the original Logos engine: the rules fired, and what TRAN1 is handed.

DATA is a folder with `german-english/`, `diagnostics.jsonl.xz` and `manual-sentences/`.
Prints the shares that agree, and the first differences on standard error. Exits with 1 if an input differs.
"""

from __future__ import annotations

import argparse
import json
import lzma
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import data_sets
from xfer.formalisms.logos.grammar import folder
from xfer.formalisms.logos.grammar.model import Grammar
from xfer.formalisms.logos.res import emitter as res_emitter
from xfer.limits import Limits
from xfer.rulefiles.sources import DiskSources
from xfer.terms.prolog import quote

PROLOG = Path(__file__).resolve().parent.parent / "prolog"
SHOWN = 3
CELL_SCONS = range(61, 101)

DRIVER = """
main :- findall(Words, sentence(Words), All), forall(member(Words, All), report(Words)),
    call_time(forall(member(Words, All), run(Words, _)), Time), get_dict(cpu, Time, Seconds), writeln(Seconds).
run(Words, Resolved) :- logos_watch:start_watch([], []), logos_res:resolve(user, Words, Resolved).
report(Words) :- run(Words, Resolved), logos_watch:watched(Events),
    findall([Rule, First], member([fired, _, Rule, First|_], Events), Fired),
    maplist(row, Resolved, Rows), writeln([Fired, Rows]).
row(resolved(word(_, _, _, Readings), Open, Scons), [Codes, Pairs]) :-
    maplist(codes, Readings, Open, Codes), findall([Number, Value], member(Number-Value, Scons), Pairs).
codes(reading(C, Sup, Set, Sub, F, _, _, O2, O3, _, _), Open, [Flag, C, Set, F, Sub, Sup, O2, O3]) :-
    (Open == open -> Flag = 1 ; Flag = 0).
"""

_EVENT = re.compile(
    r"^(?:MATCH AT +(?P<at>\d+)\s+Res(?P<stage>[12]) rule #(?P<rule>\d+).*\n.*\n *(?P<level>\d+) .*spec: (?P<spec>\d+)"
    r"|Res22 rule #(?P<check>\d+)|CELL VALUES)",
    re.M,
)
_SWORK = re.compile(r"^ *\d+ ([1_]{3}) +\d+(.*)\|", re.M)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", default=data_sets.DATA / "logos")
    data = parser.parse_args().data
    if not data.is_dir():
        parser.error(f"this sweep {data_sets.absent(data)}")
    grammar = folder.read(DiskSources(str(data / "german-english")), Limits())
    cases = [(text, fired(trace, grammar), handed_over(trace)) for text, trace in traces(data)]
    results, seconds = run(grammar, [text for text, _, _ in cases])
    same_rules = same_words = shown = 0
    for (text, rules, words), (our_rules, rows) in zip(cases, results, strict=True):
        our_words = [[codes, [pair for pair in scons if pair[0] in CELL_SCONS]] for codes, scons in rows]
        same_rules += rules == our_rules
        same_words += words == our_words
        if (rules, words) != (our_rules, our_words) and (shown := shown + 1) <= SHOWN:
            print(f"{text}Logos: {rules} {words}\nxfer:  {our_rules} {our_words}\n", file=sys.stderr)
    print(f"same rules fired: {same_rules} of {len(cases)}")
    print(f"same hand-over to TRAN1: {same_words} of {len(cases)}")
    print(f"{1000 * seconds / len(cases):.2f} ms a sentence")
    return int(shown > 0)


def traces(data: Path) -> Iterator[tuple[str, str]]:
    with lzma.open(data / "diagnostics.jsonl.xz", "rt") as lines:
        for record in map(json.loads, lines):
            yield record["input"], record["res"]
    for sentence in sorted((data / "manual-sentences").iterdir()):
        yield (sentence / "input.txt").read_text("latin-1"), (sentence / "res_diag.txt").read_text("latin-1")


def fired(trace: str, grammar: Grammar) -> list[list[int]]:
    """Each rule and its first word. The original also prints the matches that a better one then replaces."""
    offsets = grammar.offsets()
    firings: list[list[list[int]]] = []
    check, pending = None, None
    for event in _EVENT.finditer(trace):
        if event["check"]:
            check = offsets["res22"] + int(event["check"])
        elif event["at"]:
            at, stage, rank = (
                int(event["at"]),
                f"res{event['stage']}",
                (int(event["level"]), int(event["spec"])),
            )
            if pending and pending[:2] == (stage, at) and pending[2] < rank:
                firings.pop()
            rules = [offsets[stage] + int(event["rule"]), *([check] if check else [])]
            firings.append([[rule, at] for rule in rules])
            check, pending = None, (stage, at, rank)
        else:
            pending = None
    return [pair for firing in firings for pair in firing]


def handed_over(trace: str) -> list[Any]:
    sworks, rest = trace.split("*RES END*")[1].split("*RESOLVED SWORK RECORDS*")
    cells = [int(number) for number in re.findall(r"-?\d+", rest.split("*SCON CELL ARRAY*")[1])]
    words = []
    for word, (flags, columns) in enumerate(_SWORK.findall(sworks)):
        readings = [column.split() for column in columns.split("|")]
        codes = [
            [int(flag == "1"), *map(int, reading[:5] + reading[-3:-1])]
            for flag, reading in zip(flags, readings, strict=True)
            if "LOG" in reading
        ]
        start = word * (len(CELL_SCONS) + 1) + 1
        words.append([codes, [[scon, value] for scon, value in zip(CELL_SCONS, cells[start:]) if value]])  # noqa: B905
    return words


def run(grammar: Grammar, texts: Sequence[str]) -> tuple[list[Any], float]:
    """The rules and the words of each input, and the processor time of a second run."""
    sentences = "".join(f"sentence([{','.join(map(_word, text.splitlines()))}]).\n" for text in texts)
    with tempfile.TemporaryDirectory() as scratch:
        program = Path(scratch, "sweep.pl")
        program.write_text(f":- encoding(utf8).\n{res_emitter.clauses(grammar)}{sentences}{DRIVER}", "utf-8")
        command = ["swipl", "-O", "-g", "main", "-t", "halt", str(PROLOG / "logos/res/res.pl"), str(program)]
        *lines, seconds = subprocess.run(
            command, stdout=subprocess.PIPE, text=True, check=True
        ).stdout.split()
    return [json.loads(line) for line in lines], float(seconds)


def _word(line: str) -> str:
    text, first, second, _, *numbers = line.split()
    readings = [
        f"reading({','.join(numbers[at : at + 10])},target({','.join(numbers[at + 10 : at + 17])}))"
        for at in range(0, len(numbers), 17)
    ]
    return f"word({quote(text)},{first},{second},[{','.join(readings)}])"


if __name__ == "__main__":
    sys.exit(main())
