"""The outcome of each case, and the reports made from them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal
from xml.etree import ElementTree

from xfer.engine.runtime import Runtime
from xfer.errors import XferError
from xfer.jobs import Job, Ruleset

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MOST_LISTED = 200


class Fired(dict[tuple[str, str], tuple[Ruleset, set[int]]]):
    """Each rule set under test, by whichever path it is reached, and the numbers of its rules that fired."""

    def of(self, ruleset: Ruleset) -> set[int]:
        return self.setdefault((os.path.realpath(ruleset.entry), ruleset.revision), (ruleset, set()))[1]


@dataclass(frozen=True)
class Outcome:
    name: str
    status: Literal["ok", "updated", "FAIL", "ERROR"]
    detail: str = ""
    seconds: float = 0


def junit(outcomes: Sequence[Outcome]) -> bytes:
    statuses = [outcome.status for outcome in outcomes]
    counts = {"tests": len(statuses), "failures": statuses.count("FAIL"), "errors": statuses.count("ERROR")}
    suite = ElementTree.Element(
        "testsuite", {name: str(count) for name, count in counts.items()}, name="xfer"
    )
    for outcome in outcomes:
        name, detail = (_NOT_XML.sub("\ufffd", text) for text in (outcome.name, outcome.detail))
        case = ElementTree.SubElement(
            suite, "testcase", classname="xfer", name=name, time=f"{outcome.seconds:.3f}"
        )
        if tag := {"FAIL": "failure", "ERROR": "error"}.get(outcome.status):
            ElementTree.SubElement(case, tag, message=detail.partition("\n")[0]).text = detail
    document: bytes = ElementTree.tostring(suite, "utf-8", xml_declaration=True)
    return document + b"\n"


def coverage(engine: Runtime, ruleset: Ruleset, fired: set[int]) -> Iterator[str]:
    """The rules that no case fired. Asking why, of an empty input, tells where each is written."""
    idle = sorted(set(range(1, ruleset.highest + 1)) - fired - set(ruleset.gaps))
    yield f"{ruleset.name}: {ruleset.rules - len(idle)} of {ruleset.rules} rules fired"
    listed = idle[:_MOST_LISTED]
    try:
        answers = {each["rule"]: each for each in engine.run([ruleset], Job("", why=listed)).why or ()}
    except XferError:
        answers = {}
    for number in listed:
        answer = answers.get(number)
        if answer and (call := answer.get("call")):
            yield f"  {call['file']}:{call['line']}: rule {number} never fired ({call['text']})"
        else:
            where = f"{answer['file']}:{answer['line']}: " if answer and answer.get("file") else ""
            yield f"  {where}rule {number} never fired"
    if len(idle) > len(listed):
        yield f"  ... and {len(idle) - len(listed)} more"
