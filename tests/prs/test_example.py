"""The cases of the English to French example give their stored outputs."""

import json
from collections import Counter
from pathlib import Path

import pytest

import xfer
from oracle import fstructures
from oracle.readings import unpack_json, unpack_result, unpack_text

FOLDER = Path(__file__).resolve().parents[2] / "rules" / "en-fr"
CASES = sorted(path.name for path in (FOLDER / "tests").glob("*.in.*"))


@pytest.fixture(scope="module")
def rules():
    return xfer.load(FOLDER / "en-fr.prs")


def test_the_example_loads_without_warnings(rules):
    assert (rules.name, list(rules.warnings)) == ("en_fr", [])
    assert {"sleeps.in.facts", "telescope.in.pl"} <= set(CASES)


@pytest.mark.parametrize("case", CASES)
def test_case(rules, case):
    result = xfer.transfer(rules, (FOLDER / "tests" / case).read_bytes())
    stored = (FOLDER / "tests" / case.replace(".in.", ".out.")).read_text("utf-8")
    if case.endswith(".json"):
        reply = json.loads(stored)
        actual, expected = unpack_result(result), unpack_json(reply["choices"], reply["facts"])
    elif case.endswith(".pl"):
        actual, expected = fstructures.read(result.output).readings(), fstructures.read(stored).readings()
    else:
        actual, expected = unpack_text(result.output), unpack_text(stored)
    assert Counter(actual) == Counter(expected)
    assert result.solutions == len(expected)


def test_a_pronoun_takes_its_gender_from_an_earlier_sentence():
    folder = FOLDER.parent / "anaphora"
    rules, history, facts = xfer.load(folder / "anaphora.prs"), None, set()
    for line in (folder / "tests" / "story.in.json").read_text("utf-8").splitlines():
        result = xfer.transfer(rules, line, history=history)
        history = result.history
        facts |= {each["fact"] for each in result.facts}
    assert {"FORM(var(1),chevaux)", "PRED(var(1),voiture)", "PRED(var(1),elle)"} <= facts
