"""An analysis as a line of JSON, or as the tables of the manual."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from xfer.formalisms.logos.grammar.model import RES, STAGES, TRAN
from xfer.formalisms.logos.input.coded_words import Sentence
from xfer.formalisms.logos.output.analysis import Analysis, Pass, Places

_ACROSS = 20
_LISTED_SCONS = 60
_FIRST_LONG_CONTENT = 71
"""A VC that holds several addresses shows a number from here on, and they follow under that number."""


def as_json(analysis: Analysis, places: Places, passes: Sequence[str], with_scons: bool) -> str:
    fired: dict[str, list[int]] = {stage: [] for stage in STAGES}
    warnings = []
    for event in analysis.events:
        if event[0] == "fired":
            fired[event[1]].append(event[2] - places.offsets[event[1]])
        elif event[0] == "warning":
            warnings.append({"rule": event[1] or None, "message": event[2]})
    line: dict[str, Any] = {
        "input": analysis.sentence.text(),
        "passes": {
            name: {"rules": fired[name]}
            | ({} if name == TRAN[-1] else {"sworks": analysis.passes[name].sworks})
            for name in passes
        },
        "opadr": [address for address, _ in analysis.output()],
        "res": {stage: {"rules": fired[stage]} for stage in RES},
    }
    if fired["semtab"]:
        line["semtab"] = {"rules": fired["semtab"]}
    if with_scons:
        line["scons"] = {name: analysis.passes[name].scons for name in passes}
    if warnings:
        line["warnings"] = warnings
    return json.dumps(line, ensure_ascii=False) + "\n"


def as_tables(analysis: Analysis, passes: Sequence[str], with_scons: bool) -> str:
    sentence = analysis.sentence
    lines = [" ".join(word.text for word in sentence.words), ""]
    for name in passes:
        if with_scons:
            lines += [f"THE SCON FOR {name}", *_scons(analysis.passes[name].scons, sentence), ""]
        lines += [
            f"***** OUTPUT TARGET ARRAYS IN {name} *****",
            "",
            *_arrays(analysis.passes[name], sentence),
        ]
    output = analysis.output()
    lines += [
        "***** FINAL OPADR *****",
        "",
        _row("OPADRO", (address for address, _ in output)),
        _row("SCONPO", (row for _, row in output)),
        "      WORDS    " + " ".join(sentence.name(address) or f"[{abs(address)}]" for address, _ in output),
        "*EOS*",
        "",
    ]
    return "".join(f"{line.rstrip()}\n" for line in lines)


def _scons(rows: list[list[int]], sentence: Sentence) -> Iterator[str]:
    """Rows that are all zero are left out. A word's row shows at least 60 SCONs."""
    yield " " * 17 + "".join(f"{number:5}" for number in range(1, _ACROSS + 1))
    for number, row in enumerate(rows, 1):
        name = sentence.name(number)
        values = row + [0] * (max(_LISTED_SCONS if name else 0, len(row) + -len(row) % _ACROSS) - len(row))
        for start in range(0, len(values), _ACROSS):
            label = "" if start else f"{name[:12]:12} {number:4}"
            yield f"{label:17}{_columns(tuple(values[start : start + _ACROSS]))}"


@lru_cache(maxsize=4096)
def _columns(values: tuple[int, ...]) -> str:
    return "".join(f" {value:4}" for value in values)


def _arrays(result: Pass, sentence: Sentence) -> Iterator[str]:
    end, long_contents = 0, 0
    for number, (swork, phrase) in enumerate(zip(result.sworks, result.phrases, strict=True), 1):
        start, end = end + 1, end + len(phrase)
        codes = "".join(f" {value:5}" for value in swork)
        yield f" ({number:2}) SWORKO ={codes}   {sentence.name(swork[3]):16} {start:5} {end:5}"
        shown, below = [], []
        for _, _, content in phrase:
            if isinstance(content, list):
                shown.append(_FIRST_LONG_CONTENT + long_contents)
                long_contents += 1
                below.append(_row(f"HFPOAD:{shown[-1]:3}   OPADRHF", (item[0] for item in content)))
                below.append(_row(f"{'':13}SCONHF ", (item[1] for item in content)))
            else:
                shown.append(content)
        yield _row("OPADRO", (item[0] for item in phrase))
        yield _row("SCONPO", (item[1] for item in phrase))
        yield _row("HFDOPO", shown)
        yield from below
        yield ""


def _row(title: str, values: Iterable[int]) -> str:
    return f"      {title:8}" + "".join(f" {value:5}" for value in values)
