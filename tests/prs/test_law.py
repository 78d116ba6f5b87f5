"""Transferring a packed structure gives the readings that transferring each reading alone would.

XFER_TEST_EXAMPLES sets how many random rule sets are tried.
"""

import os
from collections import Counter
from dataclasses import replace
from random import Random

from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

import xfer
from oracle import generate
from oracle.interpreter import Interpreter, Undecided
from oracle.readings import bag, difference, unpack_json, unpack_result
from oracle.rules import show_program

EXAMPLES = int(os.environ.get("XFER_TEST_EXAMPLES", "200"))
INPUTS_PER_PROGRAM = 3
EVENTS = ["==>", "?=>", "+==>", "+?=>", "*=>", "+*=>", "conflict", "stop", "negation", "new node"]
EVENTS += ["recursion", "iteration", "dynamic fact"]


def disagreement(program, choices, facts, seen):
    """How the engine departs from the reference interpreter; empty if it does not."""
    facts = [*facts, generate.ANCHOR]
    reference = Interpreter(program)
    try:
        results = [result for each in unpack_json(choices, facts) for result in reference.transfer(each)]
    except Undecided:
        return ""
    seen.update(["compared", *+reference.seen])
    expected = bag(results, generate.NODES)
    rules = xfer.loads(show_program(program))
    for prune in (0, 1):
        options = {"prune_final_choice_space": prune}
        result = xfer.transfer(rules, facts=facts, choices=choices, options=options)
        actual = bag(unpack_result(result), generate.NODES)
        if prune:
            actual, expected = Counter(set(actual)), Counter(set(expected))
        if actual != expected:
            return f"prune_final_choice_space={prune}: {difference(actual, expected)}"
    return ""


def smallest(program, choices, facts):
    """Drop rules and facts for as long as the disagreement remains."""
    rules = program.rules
    smaller = [(replace(program, rules=rules[:i] + rules[i + 1 :]), facts) for i in range(len(rules))]
    smaller += [(program, facts[:i] + facts[i + 1 :]) for i in range(len(facts))]
    for fewer_rules, fewer_facts in smaller:
        if disagreement(fewer_rules, choices, fewer_facts, Counter()):
            return smallest(fewer_rules, choices, fewer_facts)
    problem = disagreement(program, choices, facts, Counter())
    return f"{show_program(program)}choices={choices}\nfacts={facts}\n{problem}"


def check(seed, seen):
    rng = Random(seed)
    program = generate.program(rng)
    for _ in range(INPUTS_PER_PROGRAM):
        choices, facts = generate.packed_input(rng)
        assert not disagreement(program, choices, facts, seen), smallest(program, choices, facts)


def test_packed_transfer_equals_transfer_of_each_reading():
    seen = Counter()

    @settings(
        max_examples=EXAMPLES,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(st.integers(0, 2**64))
    def law(seed):
        check(seed, seen)

    law()
    assert seen["compared"] > 0.8 * EXAMPLES * INPUTS_PER_PROGRAM
    assert [event for event in EVENTS if seen[event] < EXAMPLES // 100] == []
    assert min(seen["conflict"], seen["stop"]) > EXAMPLES // 8
