"""Replay the language's cases, which are data in `cases/` and in the reference.

Each must also behave the same after `xfer compile --emit rules`.

A case is `=== its name`, then rules, then these lines, each as often as needed:

    in:     input, in the `facts` format
    out:    one reading of the output; new nodes may have any number that the input does not use
    warns:  words of one warning; a case expects no other warning
"""

import re
from pathlib import Path

import pytest

import xfer
from oracle.readings import bag, difference, nodes_of, unpack_result, unpack_text
from oracle.terms import parse_all
from xfer.engine.runtime import Runtime
from xfer.rulefiles.sources import UploadSources


def blocks():
    for path in sorted((Path(__file__).parent / "cases").glob("*.cases")):
        for block in ("\n" + path.read_text("utf-8")).split("\n=== ")[1:]:
            name, *lines = block.splitlines()
            yield f"{path.stem}: {name}", lines
    reference = (Path(__file__).parents[2] / "docs" / "prs.md").read_text("utf-8")
    for number, block in enumerate(re.findall(r"```prs\n(.*?)```", reference, re.S), 1):
        yield f"reference: example {number}", block.splitlines()


def cases():
    for name, lines in blocks():
        case = {"rules": ['" PRS (1.0) "', "ruleset = case."], "in": [], "out": [], "warns": []}
        for line in lines:
            key, _, value = line.partition(": ")
            if key in case:
                case[key].append(value)
            else:
                case["rules"].append(line)
        yield pytest.param(case, id=name)


@pytest.mark.parametrize("case", list(cases()))
def test_case(case):
    source = "\n".join(case["rules"])
    rules = xfer.loads(source)
    text = "\n".join(case["in"])
    result = xfer.transfer(rules, text, to_format="json")

    old = nodes_of(unpack_text(text))
    expected = [frozenset(parse_all(reading)) for reading in case["out"]]
    assert not difference(bag(unpack_result(result), old), bag(expected, old))

    warnings = [warning.message for warning in (*rules.warnings, *result.warnings)]
    assert len(warnings) == len(case["warns"]), warnings
    assert all(words in message for words, message in zip(case["warns"], warnings, strict=True)), warnings

    printed = xfer.loads(Runtime().expansion(UploadSources("rules", {"rules": source}, trusted=True)))
    again = xfer.transfer(printed, text, to_format="json")
    assert (again.facts, again.choices) == (result.facts, result.choices)
    assert (printed.rules, printed.details) == (rules.rules, rules.details)
