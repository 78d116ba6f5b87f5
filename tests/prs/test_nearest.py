"""On random rules and packed inputs, a `why` answer is held to brute force and to trying what it says.

XFER_TEST_EXAMPLES sets how many random rule sets are tried.
"""

import os
from collections import Counter
from dataclasses import replace
from random import Random

import xfer
from oracle import generate
from oracle.interpreter import Interpreter, Undecided
from oracle.nearness import fewest_unmet
from oracle.readings import unpack_json
from oracle.rules import show_program

EXAMPLES = int(os.environ.get("XFER_TEST_EXAMPLES", "120"))


def events(rules, given, disable=()):
    trace = xfer.transfer(rules, **given, trace=True, disable=disable).trace
    return [event for event in trace if event["outcome"] == "applied"]


def applying(rules, given, disable=()):
    return {event["rule"] for event in events(rules, given, disable)}


def applies_at(program, given, number, place):
    rules = list(program.rules)
    rules.insert(place - 1, rules.pop(number - 1))
    return place in applying(xfer.loads(show_program(replace(program, rules=tuple(rules)))), given)


def check(program, rules, given, seen):
    readings = unpack_json(given["choices"], given["facts"])
    try:
        fewest = fewest_unmet(program, readings)
        for reading in readings:
            Interpreter(program).transfer(reading)
    except Undecided:
        return
    numbers = range(1, rules.rules + 1)
    answers = xfer.transfer(rules, **given, why=numbers).why
    trace = events(rules, given)
    without = {number: applying(rules, given, [number]) for number in numbers}
    assert {each["rule"] for each in answers if each["applied"]} == {event["rule"] for event in trace}
    for answer in (each for each in answers if not each["applied"]):
        number = answer["rule"]
        causes = [other for other in numbers if number in without[other]]
        assert [each["rule"] for each in answer["causes"]] == causes and not answer["gave_up"]
        seen["cause"] += bool(causes)
        for unmet in answer.get("unmet", ()):
            seen[unmet["reason"]] += 1
            for field, deed in (("consumed_by", "consumed"), ("added_by", "added")):
                if other := unmet.get(field):
                    assert any(event["rule"] == other and unmet["fact"] in event[deed] for event in trace)
        if taker := answer["consumed_by"]:
            assert answer["would_apply"] == (taker in causes)
            assert taker in [unmet.get("consumed_by") for unmet in answer["unmet"]]
            seen[f"would_apply {answer['would_apply']}"] += 1
        assert not answer.get("added_by") or answer["move_after"]
        for side in ("move_before", "move_after"):
            if answer[side]:
                assert applies_at(program, given, number, answer[side])
                seen[side] += 1
    last = answers[-1]
    assert (0 if last["applied"] else len(last["unmet"]) if "unmet" in last else None) == fewest
    seen[f"{min(fewest or 0, 3)} unmet"] += 1


def test_answers_are_nearest_and_their_causes_are_true():
    seen = Counter()
    for seed in range(EXAMPLES):
        rng = Random(seed)
        program = generate.program(rng)
        rules = xfer.loads(show_program(program))
        for _ in range(4):
            choices, facts = generate.packed_input(rng)
            given = {"choices": choices, "facts": [*facts, generate.ANCHOR]}
            try:
                check(program, rules, given, seen)
            except AssertionError as error:
                error.add_note(f"seed {seed}\n{show_program(program)}{given}")
                raise
    kinds = [
        "cause",
        "would_apply True",
        "would_apply False",
        "move_before",
        "move_after",
        "1 unmet",
        "2 unmet",
    ]
    kinds += ["3 unmet", "missing", "other_reading", "stopped", "blocked", "failed"]
    assert [kind for kind in kinds if not seen[kind]] == []
