"""The trace, `why` and disabled rules."""

import re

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


def written(plan, stage):
    """An action that writes the word of each digit, a blank for each space, and a new word for a letter."""

    def piece(sign):
        if sign == " ":
            return "<b/>"
        if stage == "interchunk":
            return f"<chunk>{clip(sign) if sign.isdigit() else lit('c{^' + sign + '$}')}</chunk>"
        return lu(clip(sign) if sign.isdigit() else lit(sign))

    return out(*map(piece, plan))


@pytest.mark.parametrize(
    ("stage", "text", "plan", "expected"),
    [
        ("transfer", "^a<n>$^b<n>$ ^c<n>$", "1 3", ["space between ^a<n>$ and ^c<n>$ is lost"]),
        ("transfer", "^a<n>$^b<n>$ ^c<n>$", "1 2 3", []),
        ("transfer", "^a<n>$ ^b<n>$^.<n>$", "2 1 3", []),
        ("transfer", "^a<n>$ ^b<n>$^.<n>$", "21 3", ["space lands before ^.<n>$"]),
        ("transfer", "^a<n>$ ^b<n>$", "12", []),
        ("transfer", "^a<n>$ ^b<n>$", "2", []),
        ("transfer", "^a<n>$\n^b<n>$", "2", ["blank '\\n', so it is moved behind"]),
        ("transfer", "[[b]]^a<n>$ [[i]]^b<n>$", "2", ["word-bound blank [[b]] of ^a<n>$ is dropped"]),
        ("transfer", "[[b]]^a<n>$ [[i]]^b<n>$", "2 1", []),
        ("transfer", "[[b]]^a<n>$ [[b]]^b<n>$", "2", []),
        (
            "interchunk",
            "^v<n>{^go$}$^s<n>{^.$}$",
            "x 1 2",
            ["space between ^x$ and ^go$ is lost", "space lands before ^.$"],
        ),
        ("postchunk", "^np<n>{^a$ ^b$ ^c$}$", "1 2", ["leaves out ^c$: it writes 2 of the chunk's 3 words"]),
        ("postchunk", "^np<n>{^a$ ^a$}$", "1", ["leaves out ^a$"]),
        ("postchunk", "^Np<n>{^a$ ^b$}$", "2 1", []),
        ("postchunk", "^np<n>{^a$ ^b$}$", "x 2", []),
        ("postchunk", "^np<n>{ ^a$ }$", "1", ["moved behind the chunk", "last word is lost"]),
    ],
)
def test_notes_on_what_is_lost_or_moved(stage, text, plan, expected):
    pattern = "np" if stage == "postchunk" else "n " * text.count("<n>")
    source = rules((pattern, written(plan, stage)), stage=stage)
    sides = re.sub(r"\^([^$]+)", r"^\1/\1", text) if stage == "transfer" else text
    result = transfer(source, sides, trace=True)
    found = [re.sub(r"/[^$]+\$", "$", note) for note in result.trace[0].get("notes", [])]
    assert len(found) == len(expected)
    assert all(words in note for words, note in zip(expected, found, strict=True))
    assert result.output == transfer(source, sides).output
