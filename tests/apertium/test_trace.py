"""The trace, `why` and disabled rules."""

import pytest

from apertium.transfer_files import clip, lit, lu, out, rules, transfer
from xfer.limits import Limits

RULES = rules(
    ("adj n n", "<reject-current-rule/>"),
    ("adj n", f"<let>{clip(2, 'nbr')}{lit('x')}</let>" + out(lu(clip(2)), "<b/>", lu(clip(1)))),
    ("adj", out(lu(lit("alone")))),
    ("n n", ""),
    ("n odd", ""),
    ("np", ""),
)
TEXT = "^big<adj>$ ^cat<n>$ ^flap<n>$"


def test_outcomes_are_told_apart():
    result = transfer(RULES, TEXT, trace=True)
    rejected, applied, outranked = result.trace
    assert result.output == transfer(RULES, TEXT).output == "^cat<n>$ ^big<adj>$ ^flap<n>$"
    assert (rejected["rule"], rejected["outcome"], rejected["before"]) == (1, "rejected", TEXT)
    assert (applied["rule"], applied["outcome"], applied["after"]) == (2, "applied", "^cat<n>$ ^big<adj>$")
    assert "<let>" in RULES.split("\n")[applied["line"] - 1]
    assert applied["notes"] == [f"the <let> on line {applied['line']} had nothing to change"]
    assert (outranked["rule"], outranked["outcome"], outranked["outranked_by"]) == (3, "outranked", 2)


@pytest.mark.parametrize(
    ("rule", "expected", "words"),
    [
        (1, {"applied": False}, "rejected itself"),
        (2, {"applied": True}, "applied to"),
        (3, {"consumed_by": 2}, "more words"),
        (4, {"consumed_by": 2, "pattern": "n"}, "had taken ^cat<n>$"),
        (5, {"pattern": "odd"}, "^flap<n>$ is not in"),
        (6, {"pattern": "np"}, "no word"),
    ],
)
def test_why(rule, expected, words):
    (answer,) = transfer(RULES, TEXT, trace=True, why=[rule]).why
    assert expected.items() <= answer.items()
    assert words in answer["message"]


def test_a_disabled_rule_gives_way():
    result = transfer(RULES, TEXT, disable=[2, 4], why=[2])
    assert result.output == "^alone$ ^cat<n>$ ^flap<n>$"
    assert "disabled" in result.why[0]["message"]


def test_the_trace_is_capped():
    result = transfer(RULES, (TEXT + "\0") * 5, Limits(max_trace=4), trace=True)
    assert len(result.trace) == 4
    assert ["max_trace" in warning.message for warning in result.warnings] == [True]
    assert result.output.count("^cat<n>$ ^big<adj>$") == 5
