"""Mistakes in RWS rules and requests."""

import random

import pytest

import xfer
from xfer.errors import InputError, RuleError
from xfer.formalisms.rws import forms
from xfer.limits import Limits
from xfer.rulefiles.sources import UploadSources

MAIN = '(rws:defrwschema2 main t t "on <> :main return input end")\n'


def mistakes(text):
    with pytest.raises(RuleError) as caught:
        xfer.loads(text)
    return [(each.line, each.column, each.message) for each in caught.value.diagnostics]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("on <r> ^in :k :v end", "expected a symbol"),
        ("on <r> a in :k ^end", "a value for :K"),
        ("on <r> a in= [[r a] ^out= [] end", "expected [feature value]"),
        ("on <r> a in= [[r a] [^R b]] end", "given twice"),
        ("on <r> a in= [?a ^?b] end", "only one rest variable"),
        ("on <r> a out= [[r ^?x]] end", "?x has not been given a value"),
        ("on <r> a in= [[r ^:human ?x]] end", "no deffstype"),
        ("on <r> a if input has r then fail ^end", "expected 'endif'"),
        ("on <r> a ^endif end", "belongs to no if"),
        ("on <r> a rewrite input by ^:twice end", ":once, :loop or :recursive"),
        ("on <r> a fail^", "expected 'end'"),
    ],
)
def test_a_mistake_is_located_in_the_string(body, message):
    ((line, column, found),) = mistakes(f'{MAIN}(rws:defrwschema2 r t t "\n{body.replace("^", "")}")')
    assert (line, column) == (3, body.index("^") + 1)
    assert message in found


def test_all_mistakes_come_at_once():
    text = (
        '(rws:defrwschema2 a t t "on <r> a\nin= [r]\ndelete r input\nend")\n(print 1)\n(deffstype :a :a)\n("'
    )
    assert [line for line, _, _ in mistakes(text)] == [2, 3, 5, 6, 7]


def test_deep_nesting_names_the_limit():
    assert "max_nesting" in mistakes(f'(rws:defrwschema2 r t t "on <r> a out= {"[[x " * 999} end")')[0][2]


def test_damaged_rules_give_only_rule_errors():
    body = "on <r> a in :k :v in= [[r !x[]] ?m] "
    body += "if not ( ?m has r ) then => ?m with :k :w else fail endif out= ?m end"
    chance, refused = random.Random(1), 0
    for _ in range(500):
        words = body.split()
        words[chance.randrange(len(words))] = chance.choice([*words, "", ":", "?", "\\", "$"])
        try:
            forms.read(UploadSources("r", {"r": f'(rws:defrwschema2 r t t "{" ".join(words)}")'}), Limits())
        except RuleError as error:
            refused += all(each.line == 1 for each in error.diagnostics)
    assert refused > 300


def test_a_rule_whose_constraints_nothing_sets_gets_a_warning():
    (warning,) = xfer.loads(MAIN + '(rws:defrwschema2 r t t "on <r> a in :k :v end")').warnings
    assert (warning.line, warning.message) == (2, "r can never apply: no rule sets :K :V")


@pytest.mark.parametrize(
    "fields",
    [
        {"options": {"x": 1}},
        {"options": {"max_outputs": 0}},
        {"options": {"transout": 2}},
        {"to_format": "fs"},
        {"why": [2]},
    ],
)
def test_a_bad_request(fields):
    with pytest.raises(InputError):
        xfer.transfer(xfer.loads(MAIN), "[[r a]]", **fields)
