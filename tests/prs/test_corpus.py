"""Real XLE output, checked against an independent reader.

Every reading is compared with the reference interpreter. The engine is also run on a few readings of each
file alone; XFER_TEST_READINGS sets how many.
"""

import csv
import os
from collections import Counter
from random import Random

import pytest

import data_sets
import xfer
from oracle import fstructures
from oracle.interpreter import Interpreter
from oracle.readings import bag, difference, nodes_of, unpack_result
from oracle.rules import Absent, Keep, Program, Rule, Take, show_program
from oracle.terms import parse, parse_all

FOLDER = data_sets.DATA / "fstructures"
if not FOLDER.is_dir():
    pytest.skip(data_sets.absent(FOLDER), allow_module_level=True)

INDEX = list(csv.DictReader((FOLDER / "index.tsv").read_text("utf-8").splitlines(), delimiter="\t"))
ALONE = int(os.environ.get("XFER_TEST_READINGS", "2"))
SELECTED = {"prune_final_choice_space": 0}
EVERY = {"prune_final_choice_space": 0, "no_select": 1}
each_file = pytest.mark.parametrize("row", INDEX, ids=[row["file"] for row in INDEX])


def rule(left, arrow, right):
    kinds = {"+": Keep, "-": lambda pattern: Absent((Take(pattern),))}
    conditions = (kinds[c[0]](parse(c[1:])) if c[0] in kinds else Take(parse(c)) for c in left.split())
    return Rule(tuple(conditions), arrow, parse_all(right))


PROGRAM = Program(
    (
        rule("PRED(%X,pro) +PERS(%X,3) +NUM(%X,sg)", "==>", "PRED(%X,il)"),
        rule("NUM(%X,sg) PERS(%X,3)", "==>", "AGR(%X,%New) NUM(%New,sg) PERS(%New,3)"),
        rule("NUM(%X,pl) -SPEC(%X,%%)", "==>", "NUM(%X,bare)"),
        rule("PRED(var(0),%P) +ADJUNCT(var(0),%%)", "?=>", "PRED(var(0),modified(%P))"),
        rule("ADJUNCT(var(0),%S) in_set(%M,%S)", "==>", "FIRST(var(0),%M)"),
        rule("+ADJUNCT(%X,%S) in_set(%M,%S) +PRED(%M,%P)", "==>", "MOD(%X,%M) MOD-WORD(%X,%P)"),
        rule("ADJUNCT(%%,%S) -in_set(%%,%S)", "==>", ""),
    )
)


@pytest.fixture(scope="module")
def no_rules():
    return xfer.loads(show_program(Program(())))


@pytest.fixture(scope="module")
def rules():
    return xfer.loads(show_program(PROGRAM))


def test_the_index_lists_the_whole_corpus():
    assert len(INDEX) == 118


@each_file
def test_no_rules_keep_every_reading(row, no_rules):
    text = (FOLDER / row["file"]).read_bytes()
    source = fstructures.read(text)
    runs = [(False, EVERY, row["readings"])]
    if source.selected != ("and",):
        runs.append((True, SELECTED, row["readings_after_select"]))
    else:
        assert row["readings"] == row["readings_after_select"]
    for select, options, count in runs:
        result = xfer.transfer(no_rules, text, options=options)
        expected = Counter(source.readings(select))
        assert result.solutions == expected.total() == int(count)
        output = fstructures.read(result.output)
        assert not difference(Counter(output.readings(select)), expected)
        assert (output.sentence, output.properties) == (source.sentence, source.properties)


@each_file
def test_packed_equals_unpacked(row, no_rules, rules):
    text = (FOLDER / row["file"]).read_bytes()

    def transfer(ruleset, source):
        return unpack_result(xfer.transfer(ruleset, source, to_format="json", options=EVERY))

    inputs = transfer(no_rules, text)
    old = nodes_of(inputs)
    packed = bag(transfer(rules, text), old)
    reference = Interpreter(PROGRAM)
    assert not difference(packed, bag([out for each in inputs for out in reference.transfer(each)], old))

    if len(inputs) > 1:
        readings = fstructures.read(text).raw_readings(select=False)
        for reading in Random(0).sample(readings, min(ALONE, len(readings))):
            own = nodes_of([fstructures.resolve(reading)])
            alone = bag(transfer(rules, fstructures.write(reading)), own & old)
            assert alone and not difference(alone, alone & packed)
