"""A slice of the original engine's recorded results. `make logos-conformance` compares them all."""

import json
import lzma

import pytest

import xfer

RARE = {
    589: "a slot fills a VC",
    1272: "a superform row is too long",
    1723: "an operand 999 ends a line",
}


@pytest.fixture(scope="module")
def grammar(shared):
    return xfer.load(shared / "data/logos/german-english")


def test_every_tenth_input_and_the_rare_ones(shared, grammar):
    with lzma.open(shared / "data/logos/expected.jsonl.xz", "rt", encoding="utf-8") as file:
        cases = [json.loads(text) for line, text in enumerate(file, 1) if line % 10 == 1 or line in RARE]
    output = xfer.transfer(grammar, "".join(case["input"] for case in cases), to_format="json").text()
    for case, line in zip(cases, map(json.loads, output.splitlines()), strict=True):
        assert {key: line[key] for key in case} == case


def test_the_damaged_lines_of_the_grammar_are_reported(grammar):
    damaged = {
        each.message.partition(":")[0] for each in grammar.warnings if "the line ends at" in each.message
    }
    assert damaged == {"TRAN2 rule 1597", "TRAN2 rule 2310", "TRAN2 30 table 4654", "TRAN2 30 table 6825"}
