"""Why a rule did not apply, and where a fact came from."""

import pytest

import xfer
from commands import HEADER
from commands import xfer as command
from xfer.engine.runtime import Runtime
from xfer.jobs import Job
from xfer.limits import Limits

# The last rule is asked about. For each: rules, input, and what the answer must hold.
CASES = {
    "an earlier rule took the fact": (
        "NUM(%%, sg) ==> 0.\nPRED(%X, cat), +NUM(%X, sg) ==> one(%X).",
        "PRED(n,cat), NUM(n,sg)",
        {"pattern": "+NUM(%X,sg)", "consumed_by": 1, "bindings": {"%X": "n"}},
    ),
    "the fact that would wake it was taken": (
        "PRED(%X, cat) ==> PRED(%X, chat).\nPRED(%X, cat) ==> PRED(%X, matou).",
        "PRED(n,cat)",
        {"pattern": "PRED(%X,cat)", "consumed_by": 1, "closest": ["PRED(n,chat)"]},
    ),
    "another value is there": (
        "PRED(%X, cat), NUM(%X, sg) ==> one(%X).",
        "PRED(n,cat), NUM(n,pl), NUM(m,sg)",
        {"consumed_by": None, "message": "there is no NUM(n,sg); the closest: NUM(n,pl)"},
    ),
    "the facts are in different readings": (
        "a, b ==> c.",
        "choice([A1,A2],1), cf(A1,a), cf(A2,b)",
        {"pattern": "b", "message": "b is not in the same reading as the rest of the match"},
    ),
    "a negation is blocked": (
        "a(%X), -b(%X, %%) ==> c.",
        "a(1), b(1,x), b(2,y)",
        {"pattern": "-b(%X,%%)", "closest": ["b(1,x)"]},
    ),
    "an attachment fails": ("n(%N), {%N > 5} ==> big.", "n(3)", {"message": "{%N > 5} fails with %N = 3"}),
    "a table lacks the row": (
        "|- loc(in).\np(%P), loc(%P) ==> c.",
        "p(of)",
        {"message": "the table has no loc(of)"},
    ),
    "no alternative matches": (
        "b ==> 0.\na, (b | c) ==> d.",
        "a, b",
        {"pattern": "(b | c)", "consumed_by": 1},
    ),
    "a template's atoms are filled in": (
        "t(%W) :: PRED(%X, %W) ==> seen(%X).\n@t(owl).",
        "a",
        {"pattern": "PRED(%X,owl)", "line": 3, "call": {"file": "<rules>", "line": 4, "text": "@t(owl)"}},
    ),
    "an iterator's rule has no seed": (
        "i(%I) ** [ bag(%L) ==> bag([%I|%L]) ].",
        "i(1)",
        {"pattern": "bag(%L)"},
    ),
    "its readings were stopped": (
        "+a ==> stop.\na ==> c.",
        "choice([A1,A2],1), cf(A1,a)",
        {"message": "it matches only in readings that stop has removed"},
    ),
}


@pytest.mark.parametrize(("rules", "text", "expected"), CASES.values(), ids=CASES)
def test_why_not(prs, rules, text, expected):
    compiled = prs(rules)
    result = xfer.transfer(compiled, text, why=[compiled.rules])
    (answer,) = result.why
    assert answer["applied"] is False
    assert {name: answer[name] for name in expected} == expected
    assert result.output == xfer.transfer(compiled, text).output and result.trace is None


def test_a_later_rule_makes_the_fact(prs):
    first, second = xfer.transfer(prs("b ==> c.\na ==> b."), "a", why=[1, 2]).why
    assert (first["added_by"], first["message"]) == (2, "there is no b; rule 2 adds b, but comes later")
    assert (second["applied"], second["message"]) == (True, "it applied once")


def test_a_rule_that_is_switched_off_says_so(prs):
    assert "switched off" in xfer.transfer(prs("a ==> b."), "a", why=[1], disable=[1]).why[0]["message"]


def test_each_rule_set_of_a_chain_answers(prs):
    result = xfer.transfer([prs("x ==> y."), prs("a ==> b.\nq ==> r.")], "a", why=[1, 2])
    assert [(each["rule"], each["applied"]) for each in result.why] == [(1, False), (1, True), (2, False)]


def test_there_is_no_such_rule(prs):
    with pytest.raises(xfer.InputError, match="no rule 9"):
        xfer.transfer(prs("a ==> b."), "a", why=[9])


def test_a_fact_is_followed_back_to_the_input(prs):
    rules = prs("a ==> b.\nx ==> y.\nb, +k ==> c(1).")
    made, given = xfer.transfer(rules, "a, k, x", explain=["c( 1 )", "k"]).explain
    assert ([step["rule"] for step in made["steps"]], made["input"]) == ([1, 3], ["a", "k"])
    assert given["steps"] == []


def test_a_trace_is_filtered_before_it_is_cut(prs):
    rules, engine = prs("w(%N) ==> m(%N).\nlate.\nz ==> y."), Runtime(Limits(max_trace=2))
    facts = ["w(1)", "w(2)", "w(3)", "z"]
    whole = engine.run([rules], Job(facts=facts, trace=True))
    assert len(whole.trace) == 2 and "max_trace" in whole.warnings[0].message
    filtered = engine.run([rules], Job(facts=facts, trace=True, only="late"))
    assert ([event["rule"] for event in filtered.trace], filtered.warnings) == ([2], [])


def test_in_a_chain_the_rule_that_consumed_a_fact_is_named_with_its_rule_set(tmp_path):
    files = {"one.prs": HEADER + "a ==> b.", "two.prs": HEADER + "b ==> c."}
    done = command(
        tmp_path, "run", "-r", "one.prs", "-r", "two.prs", "--explain", "b", files=files, input="a"
    )
    assert "was consumed by rule 1 of two" in done.stderr
