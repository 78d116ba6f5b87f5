"""The store's short cuts, which only large inputs reach, give the same answers as its plain way."""

from random import Random

import pytest

import xfer

LONG = f"[{','.join(f'z{n}' for n in range(30))}]"


def texts(result):
    return sorted(each["fact"] for each in result.facts)


def test_an_iterator_gathers_thousands_of_items_in_order(prs):
    rules = prs("item(%I) ** [ bag(%Rest) ==> bag([%I | %Rest]) ]. bag([%Top | %%]) ?=> top(%Top).")
    result = xfer.transfer(rules, facts=["bag([])", *(f"item({n})" for n in range(3000))])
    assert texts(result) == [f"bag([{','.join(map(str, reversed(range(3000))))}])", "top(2999)"]


@pytest.mark.parametrize(
    "rule",
    [
        "bag(%K, %L) ==> bag(%K, [%I | %L])",
        "bag(%K, %L) ?=> bag(%K, [%I | %L])",
        "bag(%Any, %L) +==> bag(%Any, [%I | %L])",
        "bag(%K, [%% | %L]) ==> bag(%K, %L), bag(a, %L)",
        "+bag(%K, %L), -bag(%K, [%I | %%]) ==> bag(%K, [%I | %L])",
        "bag(%K, %L), {%I > 1} ==> bag(%K, [%New | %L]), made(%New, %I)",
        "bag(%K, %L), +bag(%Other, %L) ==> bag(%K, [%I | %L]), seen(%Other)",
    ],
)
def test_holding_large_facts_changes_nothing(prs, rule):
    """A goal that might have effects makes an iterator keep all its facts in the trie."""
    holding, plain = (prs(f"item(%I, %K) ** [ {goal}{rule} ].") for goal in ("", "{true}, "))
    random = Random(rule)
    choices = [{"alternatives": ["A1", "A2"], "context": "1"}]
    for _ in range(4):
        facts = [f"bag({key},{LONG})" for key in "ab"] + [
            f"item({n},{random.choice('ab')})" for n in range(5)
        ]
        packed = [{"fact": fact, "context": random.choice(["1", "1", "1", "A1", "A2"])} for fact in facts]
        one, other = (xfer.transfer(rules, facts=packed, choices=choices) for rules in (holding, plain))
        assert (one.facts, one.choices) == (other.facts, other.choices)


def test_more_large_facts_than_can_be_held_all_arrive(prs):
    rules = prs("item(%I), +bag(%L) ** [ +go ==> full([%I | %L]) ]. full([%I | %%]) ==> got(%I).")
    result = xfer.transfer(rules, facts=["go", f"bag({LONG})", *(f"item({n})" for n in range(250))])
    assert texts(result) == sorted(["go", f"bag({LONG})", *(f"got({n})" for n in range(250))])


def test_an_index_follows_the_facts_once_it_is_made(prs):
    """Each round takes the fact out of half of its readings, puts it back, and renames it."""
    steps = "+half, p(%X, v{0}) ==> q(%X). q(%X) ==> p(%X, v{0}). p(%X, v{0}) ==> p(%X, v{1})."
    rules = prs(" ".join(steps.format(n, n + 1) for n in range(12)) + " +p(%X, v11) ==> stale(%X).")
    facts = [{"fact": "p(x,v0)", "context": "1"}, {"fact": "half", "context": "A1"}]
    result = xfer.transfer(rules, facts=facts, choices=[{"alternatives": ["A1", "A2"], "context": "1"}])
    assert {each["fact"]: each["context"] for each in result.facts} == {"p(x,v12)": "1", "half": "A1"}
