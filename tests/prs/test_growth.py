"""Wide, deep and chained choices give the right readings, and work grows with their size."""

from collections import Counter
from itertools import product
from random import Random

import pytest

import xfer
from oracle.readings import unpack_json, unpack_result


def choice(names, context="1"):
    return {"alternatives": list(names), "context": context}


def fact(text, context="1"):
    return {"fact": text, "context": context}


def nest(size):
    choices = [choice([f"A{n}", f"B{n}"], f"A{n - 1}" if n else "1") for n in range(size)]
    return choices, [fact(f"w({n})", f"B{n}") for n in range(size)]


def words(size, tags):
    choices = [choice(f"{tag.upper()}{n}" for tag in tags) for n in range(size)]
    facts = [fact(f"t({n},{tag})", f"{tag.upper()}{n}") for n in range(size) for tag in tags]
    return choices, facts + [fact(f"next({n},{n + 1})") for n in range(size - 1)]


def bag(readings):
    return sorted(sorted(map(str, reading)) for reading in readings)


def test_a_chain_of_stops_leaves_the_fibonacci_number_of_readings(prs):
    choices, facts = words(300, "xy")
    result = xfer.transfer(prs("+next(%A,%B), +t(%A,x), +t(%B,x) ==> stop."), facts=facts, choices=choices)
    fewer, count = 1, 2
    for _ in range(299):
        fewer, count = count, fewer + count
    again = xfer.transfer(prs("zzz ==> yyy."), facts=result.facts, choices=result.choices)
    assert result.solutions == again.solutions == count
    assert len(str(result.choices) + str(result.facts)) < 400 * 300


@pytest.mark.parametrize("seed", range(6))
def test_deep_and_wide_choices_keep_their_readings(prs, seed):
    rng = Random(seed)
    choices, names = nest(29)[0], ["A28"]  # Levels are raised from a depth of 40.
    for n in range(30):
        parent = rng.choice([names[-1]] * 6 + [f"or({names[-1]},{rng.choice(names[-3:])})"])
        own = [f"C{n}x{each}" for each in range(rng.choice([2, 2, 3, 11]))]
        choices.append(choice(own, parent))
        names += rng.sample(own, 2)
    choices.append(choice(["T1", "T2"]))
    spellings = ["{}", "not({})", "or({},{})", "or(and({},T1),{})", "and({},not({}))"]
    facts = [fact(f"w({n})", rng.choice(spellings).format(*rng.sample(names, 2))) for n in range(12)]
    facts.append(fact("bad", f"or(and({rng.choice(names[-20:])},T2),{names[-2]})"))
    expected = bag(each for each in unpack_json(choices, facts) if "bad" not in each)
    options = {"prune_final_choice_space": 0}
    result = xfer.transfer(prs("bad ==> stop."), facts=facts, choices=choices, options=options)
    assert result.solutions == len(expected)
    assert bag(unpack_result(result)) == expected


def test_many_matches_change_one_fact(prs):
    choices, facts = nest(70)
    rules = prs("w(%%), token ==> seen.\n+token, +seen ==> stop.")
    options = {"prune_final_choice_space": 0}
    result = xfer.transfer(rules, facts=[*facts, fact("token")], choices=choices, options=options)
    assert bag(unpack_result(result)) == [["seen"]] * 70 + [["token"]]
    rules = prs("+w(%%), token ==> seen.\nw(%%) ==> gone.")
    result = xfer.transfer(rules, facts=[*facts, fact("token")], choices=choices, options=options)
    assert bag(unpack_result(result)) == [["gone", "seen"]] * 70 + [["token"]]


@pytest.mark.parametrize("pairs", [[(1, "x", "x"), (1, "w", "y")], [(1, "x", "x"), (2, "y", "y")]])
def test_several_chained_stops_leave_the_right_readings(prs, pairs):
    size, tags = 18, "wxy"
    choices, facts = words(size, tags)
    paths = {1: "+next(%A,%B)", 2: "+next(%A,%C), +next(%C,%B)"}
    rules = prs("\n".join(f"{paths[gap]}, +t(%A,{a}), +t(%B,{b}) ==> stop." for gap, a, b in pairs))
    endings = Counter({"": 1})
    for _ in range(size):
        before, endings = endings, Counter()
        for ending, tag in product(before, tags):
            if not any(ending[-gap:][:1] == a and len(ending) >= gap and tag == b for gap, a, b in pairs):
                endings[ending[-1:] + tag] += before[ending]
    result = xfer.transfer(rules, facts=facts, choices=choices)
    # Read back, the written contexts leave the same rules nothing to remove.
    again = xfer.transfer(rules, facts=result.facts, choices=result.choices)
    assert result.solutions == again.solutions == endings.total()
