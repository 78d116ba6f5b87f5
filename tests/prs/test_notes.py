"""Select marks and rule traces in XLE's files."""

import re

import pytest

import xfer

FACTS = "[cf(A1,p(one)),cf(A2,p(two)),cf(A3,p(three))]"
SELECTED = f"xfr([choice([A1,A2,A3],1)],[select(A2,1)],[],{FACTS},[])."
TRACES = ["'$rule_trace'(7,1,a,b,or(A1,A2),[A1,A2])", "'$rule_trace'(8,2,[c],0,A3,A3)"]
TRACED = f"xfr([choice([A1,A2,A3],1)],[],[],{FACTS},[{','.join(TRACES)}])."


def traces(result):
    return re.findall(r"'\$rule_trace'.*\)", result.output)


@pytest.mark.parametrize("format", ["fs", "xfr"])
@pytest.mark.parametrize("rules", ["", "p(one) ==> stop.", "p(three) ?=> q.", "p(one) ==> 0."])
def test_the_output_selects_what_the_input_did(prs, rules, format):
    every = xfer.transfer(prs(rules), SELECTED, to_format=format, options={"no_select": 1})
    assert every.solutions > 1
    assert xfer.transfer(prs(), every.output, to_format="json").facts == [{"context": "1", "fact": "p(two)"}]


def test_a_selection_that_the_rules_remove_is_reported(prs):
    result = xfer.transfer(prs("p(two) ==> stop."), SELECTED, options={"no_select": 1})
    assert result.solutions == 2 and "select" not in result.output
    assert "select marks are dropped" in result.warnings[0].message


def test_a_structure_without_readings_stays_so(prs):
    none = xfer.transfer(prs("p(%%) ==> stop."), SELECTED).output
    assert xfer.transfer(prs(), none, options={"no_select": 1}).solutions == 0


def test_traces_are_kept_and_follow_the_readings(prs):
    assert traces(xfer.transfer(prs(), TRACED)) == TRACES
    assert traces(xfer.transfer(prs("p(three) ==> stop."), TRACED)) == ["'$rule_trace'(7,1,a,b,1,[A1,A2])"]


def test_a_trace_with_an_unknown_context_is_reported(prs):
    result = xfer.transfer(prs(), "xfr([],[],[],[cf(1,a)],['$rule_trace'(1,1,a,b,Z9,[])]).")
    assert traces(result) == [] and "left out" in result.warnings[0].message


@pytest.mark.parametrize("option", ["write_rule_traces", "include_rule_traces"])
def test_traces_are_written_on_request(prs, option):
    result = xfer.transfer(prs("p(two) ?=> q."), TRACED, options={option: 1})
    assert traces(result) == [*TRACES, "'$rule_trace'(1,1,'p(two)',q,A2,[B1])"]
    assert ("RULE-TRACE" in result.output) == (option == "include_rule_traces")
    assert traces(xfer.transfer(prs(), result.output)) == traces(result)
