"""What a request brings besides its facts: state, history, and which rules are active."""

import pytest

import xfer
from oracle import fstructures

MARKED = "a ==> one.\nmiddle.\nb ==> two.\n+middle.\nc ==> three.\nlast.\nd ==> four."
REMEMBER = """:- set_transfer_option(xfr_history_limit, 2).
    reset ==> delete_xfr_history.
    it, {from_xfr_history(noun(%N), %Id, %D, %%)} +==> was(%N, %Id, %D).
    where, {current_xfr_history_displacement(%D)} ==> here(%D).
    +noun(%%) ==> store_in_xfr_history.
    name(%Id) ==> store_in_xfr_history(%Id)."""


def facts(result):
    return {each["fact"] for each in result.facts}


@pytest.mark.parametrize(
    ("active", "expected"),
    [
        ("yes", "one two three four"),
        ("no", "a b c d"),
        ("middle", "a two three d"),
        ("active -- middle ++ 3", "one b three four"),
        ("yes -- (middle ++ last)", "one b c d"),
        (r"middle /\ r(3,0)", "a b three d"),
        ("[1, last]", "one b c four"),
        (2, "a two c d"),
    ],
)
def test_active_rules(prs, active, expected):
    result = xfer.transfer(prs(MARKED), facts=list("abcd"), options={"active": active})
    assert facts(result) == set(expected.split())


@pytest.mark.parametrize("active", ["", "verbs", "1 ++", "(1", "1 2", "9", "(" * 5000])
def test_a_bad_set_of_rules_is_refused(prs, active):
    with pytest.raises(xfer.InputError, match="rule"):
        xfer.transfer(prs(MARKED), facts=["a"], options={"active": active})


def test_rules_are_disabled_by_number(prs):
    assert facts(xfer.transfer(prs(MARKED), facts=list("ab"), disable=[1])) == {"a", "two"}


def test_state_comes_in_and_goes_out(prs):
    rules = prs("state(count(%N)), {%M is %N + 1} ==> state(count(%M)).\nx ?=> state(unsure).")
    first = xfer.transfer(rules, facts=["x"], state=["count(1)"])
    assert first.state == ["state(count(2))"]
    assert xfer.transfer(rules, facts=[], state=first.state).state == ["state(count(3))"]
    assert xfer.transfer(rules, facts=[]).state is None


def test_the_history_is_a_bounded_queue(prs):
    rules, history = prs(REMEMBER), None
    for noun in ("cat", "dog", "owl"):
        history = xfer.transfer(rules, facts=[f"noun({noun})", "noun(x)"], history=history).history
    assert [(entry["id"], entry["facts"][0]) for entry in history] == [
        ("s2", "noun(dog)"),
        ("s3", "noun(owl)"),
    ]
    result = xfer.transfer(rules, facts=["it", "where"], history=history)
    assert facts(result) == {"was(dog,s2,1)", "was(x,s2,1)", "was(owl,s3,2)", "was(x,s3,2)", "here(2)"}
    assert result.history == history
    assert xfer.transfer(rules, facts=["reset"], history=history).history == []
    assert facts(xfer.transfer(rules, facts=["it", "where"])) == {"it", "here(1)"}


def test_a_stored_entry_has_the_facts_of_every_reading(prs):
    text = "choice([A1,A2],1), cf(A1,a), cf(A2,b), name(mine)"
    entry = {"id": "mine", "facts": ["a", "b"], "choices": ["choice([A1,A2],1)"]}
    assert xfer.transfer(prs(REMEMBER), text).history == [entry]


@pytest.mark.parametrize(
    "memory", [{"state": ["a("]}, {"history": [{"id": "a"}]}, {"history": [{"id": "a", "facts": "b"}]}]
)
def test_bad_state_or_history_is_refused(prs, memory):
    with pytest.raises(xfer.InputError, match=next(iter(memory))):
        xfer.transfer(prs(), facts=[], **memory)


def test_rule_traces_become_constraints(prs):
    rules = prs(":- set_transfer_option(include_rule_traces, 1).\nN(%X, sg), +P(%X, 3) ?=> N(%X, pl).")
    output = xfer.transfer(rules, "N(var(0),sg), P(var(0),3)", to_format="fs").output
    traces = [[fact for fact in each if fact[0] == "in_set"] for each in fstructures.read(output).readings()]
    trace = ("rule_trace", 1, 1, "N(var(0),sg), +P(var(0),3)", "N(var(0),pl)")
    assert sorted(traces) == [[], [("in_set", trace, ("attr", ("var", 0), "RULE-TRACE"))]]


@pytest.mark.parametrize("rule", ["+a *=> b.", "a(%X) *=> a(f(%X))."])
def test_recursion_that_cannot_end_is_refused(prs, rule):
    with pytest.raises(xfer.RuleError, match="never end"):
        prs(rule)


def test_recursion_that_does_not_end_names_its_rule(prs):
    with pytest.raises(xfer.LimitError, match="rule 2: .*max_recursion"):
        xfer.transfer(prs("x ==> y.\na(%X), b(%Y) *=> a(%Y), b(%X)."), facts=["a(1)", "b(2)"])


def test_a_mistake_in_a_statement_that_never_ends_is_reported(prs):
    with pytest.raises(xfer.RuleError):
        prs("a ==> ==> " + "word " * 50)
