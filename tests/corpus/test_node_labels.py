"""The bundled `node_label_rules`."""

import pytest

import xfer
from commands import HEADER

SEES = [
    "PRED(var(0),see)",
    "lex_id(var(0),7)",
    "arg(var(0),1,var(1))",
    "SUBJ(var(0),var(1))",
    "proj(var(1),o,var(2))",
    "PFORM(var(2),semform(to,3,[var(1)],[]))",
    "lex_id(var(1),8)",
    {"context": "A1", "fact": "PRED(var(1),cat)"},
    {"context": "A2", "fact": "PRED(var(1),jazzman)"},
]


@pytest.mark.parametrize("name", ["node_label_rules", "$XLEPATH/include/node_label_rules.pl"])
def test_each_reading_gets_its_own_labels(name):
    text = HEADER + f"include({name}).\n@node_label.\nSUBJ(see:%I, %S) ==> subj(see:%I, %S)."
    rules = xfer.loads(text, trusted=False)
    choices = [{"alternatives": ["A1", "A2"], "context": "1"}]
    result = xfer.transfer(rules, facts=SEES, choices=choices, readings=5)
    expected = (
        "PRED(see:7,see) PRED({0}:8,{0}) arg(see:7,1,{0}:8) subj(see:7,{0}:8) proj({0}:8,o,var(2)) "
        "PFORM(var(2),to:3) arg(to:3,1,{0}:8)"
    )
    assert not rules.warnings
    assert sorted(map(sorted, result.readings)) == sorted(
        sorted(expected.format(word).split()) for word in ("cat", "jazzman")
    )


def test_a_file_of_that_name_comes_first(tmp_path):
    (tmp_path / "node_label_rules.pl").write_text(HEADER + "node_label :: a ==> mine.")
    (tmp_path / "r.prs").write_text(HEADER + "include(node_label_rules).\n@node_label.")
    assert xfer.transfer(xfer.load(tmp_path / "r.prs"), "a").output == "mine\n"
