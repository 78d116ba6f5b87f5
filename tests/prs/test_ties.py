"""The option keep_best removes the alternatives that no best reading has."""

from fractions import Fraction
from random import Random

import pytest

import xfer
from oracle import generate
from oracle.readings import unpack_json, unpack_result

HEADER = '" PRS (1.0) "\n'
OPTIONS = {"keep_best": True, "prune_final_choice_space": False}


def named(reading, name):
    return [fact for fact in reading if isinstance(fact, tuple) and fact[0] == name]


def marks(reading):
    return frozenset(named(reading, "mark"))


def score(reading):
    return sum(Fraction(str(fact[2])) for fact in named(reading, "weight"))


def test_it_keeps_what_enumeration_keeps():
    rules, narrowed = xfer.loads(HEADER + "never ==> 0."), 0
    for seed in range(300):
        rng = Random(seed)
        choices, _ = generate.packed_input(rng)
        names = [name for choice in choices for name in choice["alternatives"]]
        if not names:
            continue
        facts = [{"context": name, "fact": f"mark({name})"} for name in names]
        for key in range(rng.randint(1, 5)):
            context = rng.choice(["{}", "{}", "and({},{})", "or({},and({},{}))", "not({})"])
            weight = f"weight({key},{rng.choice([1, 1, -1, 2])})"
            facts.append({"context": context.format(*rng.choices(names, k=3)), "fact": weight})
        readings = unpack_json(choices, facts)
        most = max(map(score, readings))
        kept = frozenset().union(*[marks(each) for each in readings if score(each) == most])
        found = unpack_result(xfer.transfer(rules, facts=facts, choices=choices, options=OPTIONS))
        assert set(map(marks, found)) == {marks(each) for each in readings if marks(each) <= kept}, seed
        assert not any(named(each, "weight") for each in found)
        narrowed += len(found) < len(readings)
    assert narrowed > 100


def stream(rules, text):
    result = xfer.transfer(xfer.loads(HEADER + rules), text, from_format="apertium", options=OPTIONS)
    assert result.warnings == []
    return result.output


def test_weights_are_added_exactly():
    rules = "+tags(%W, [n]) ==> weight(a, 0.1), weight(b, 0.2). +tags(%W, [v]) ==> weight(c, 0.3)."
    assert stream(rules, "^x/x<v>/x<adj>/x<n>$") == "^x/x<v>/x<n>$"


def test_a_weight_may_be_spelt_in_any_way_that_ranking_takes():
    rules = "+tags(%W, [n]) ==> weight(a, 1.50). +tags(%W, [v]) ==> weight(b, 15e-1)."
    assert stream(rules, "^x/x<v>/x<adj>/x<n>$") == "^x/x<v>/x<n>$"


def test_a_long_chain_of_linked_words_is_not_enumerated():
    rules = "+next(%A, %B), +tags(%A, [n]), +tags(%B, [n]) ==> weight(pair(%A), 1)."
    assert stream(rules, "^x/x<v>/x<n>$ " * 200) == "^x/x<n>$ " * 200


def test_a_weight_must_be_a_number():
    with pytest.raises(xfer.RunError, match=r"rule 2: .*heavy is not a finite number"):
        stream("never ==> 0. +tags(%W, [n]) ==> weight(%W, heavy).", "^x/x<v>/x<n>$")
