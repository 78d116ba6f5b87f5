"""Characters from a word processor are named at their place, and a guessed encoding is never silent."""

import pytest

import xfer
from commands import HEADER
from commands import xfer as command
from xfer.errors import RuleError
from xfer.formats import splitting

DIX = '<dictionary><sdefs><sdef n="n"/><sdef n="p-1"/></sdefs>'
DIX += '<section id="m" type="standard">\n<e><p><l>{}</l><r>b</r></p></e></section></dictionary>'
RWS = '(rws:defrwschema2 r t t\n"on <r> {0} in= [[r a]] out= [[r found]] end")\n'


def named(diagnostics):
    return [
        (each.severity, each.line, each.message.partition("U+")[2][:4])
        for each in diagnostics
        if "U+" in each.message
    ]


@pytest.mark.parametrize(
    ("rules", "code"),
    [
        (HEADER + "a(%X), –v(%X) ==> b.", "2013"),
        (HEADER + "a(%X), (−v(%X) | c) ==> b.", "2212"),
        (HEADER + "PASSIVE(%X, –) ==> b.", "2013"),
        (HEADER + "TNS–ASP(%X,%%) ==> b(%X).", "2013"),
        (HEADER + "w(well‐known) ==> b.", "2010"),
        (HEADER + "w(‘dog’) ==> b.", "2018"),
        (HEADER + "w(ﬁsh) ==> b.", "FB01"),
        (HEADER + "w(wa\xadter) ==> b.", "00AD"),
        (HEADER + "w(a\u200cb) ==> b.", "200C"),
        (HEADER + "\ufeffw ==> b.", "FEFF"),
        (HEADER + '"Nouns.”\na ==> b.\n"\nc ==> d.', "201D"),
        ("ruleset = old.\nw('ﬁsh') ==> b.", "FB01"),
        (DIX.format("a\u200bb"), "200B"),
        ("\\ca N\n\\ru –PL > -SG\n", "2013"),
        (RWS.format("ﬁsh"), "FB01"),
    ],
)
def test_a_pasted_character_is_named(rules, code):
    assert named(xfer.loads(rules).warnings) == [("warning", 2, code)]


@pytest.mark.parametrize(
    "rules",
    [
        HEADER + '"A “quoted” word – ﬁne…"\na ==> b.',
        HEADER + "form(%X,–), w(“), w(”), w(l’eau), w(1990–95), w(ﬁ), w(f(g(…))) ==> b(%X).",
        HEADER + "w(می\u200cخواهم), w(ภาษา\u200bไทย) ==> b.",
        HEADER + "`–a, w(a`\xa0b) ==> b.",
        "ruleset = old.\n% “so” – ﬁne\nw('“a” – b') ==> b.",
        DIX.format("l’eau – “x”<!-- ﬁne\xa0 -->"),
        "\\id “x” – y\n\\punc “ ” –\n\\ca N\n\\ru a > b | “c” – d\n",
        "; “so” – ﬁne\n" + RWS.format("a"),
    ],
)
def test_comments_and_data_may_have_typography(rules):
    assert named(xfer.loads(rules).warnings) == []


@pytest.mark.parametrize(
    ("rules", "line", "code"),
    [
        (HEADER + "“Nouns.”\nw(a) ==> b.", 2, "201C"),
        ("“ PRS (1.0) ”\nw(%X) ==> b(%X).", 1, "201C"),
        (HEADER + ":– set_transfer_option(normalize, 1).", 2, "2013"),
        ("ruleset = old.\nw(‘a b’) ==> b.", 2, "2018"),
        (DIX.format("a<s n=“n”/>"), 2, "201C"),
        (DIX.format('a<s n="p–1"/>'), 2, "2013"),
    ],
)
def test_a_pasted_character_that_causes_an_error_comes_first(rules, line, code):
    with pytest.raises(RuleError, match=f"U\\+{code}") as raised:
        xfer.loads(rules)
    assert named(raised.value.diagnostics[:1]) == [("error", line, code)]


def test_a_pasted_character_is_not_blamed_for_another_mistake():
    with pytest.raises(RuleError) as raised:
        xfer.loads(HEADER + "w(ﬁsh) ==> a.\nb c ==> d.")
    assert "expected" in raised.value.message
    assert named(raised.value.diagnostics) == [("warning", 2, "FB01")]


def test_a_logos_rule_is_proofread(root):
    text = (root / "rules/logos-de/logos-de.logos").read_text("utf-8")
    assert named(xfer.loads(text).warnings) == []
    assert [code for *_, code in named(xfer.loads(text.replace(" -1 ", " –1 ", 1)).warnings)] == ["2013"]


def test_many_are_counted():
    warnings = xfer.loads(HEADER + "w(ﬁsh) ==> a.\n" * 50).warnings
    assert len(named(warnings)) == 20
    assert warnings[20].message.startswith("30 more")


def guesses(diagnostics):
    return [each.line for each in diagnostics if "guessed" in each.message]


def test_a_guessed_encoding_is_named_in_rules_and_input():
    rules = xfer.loads((HEADER + "girl ==> kız.").encode("cp1254"))
    assert guesses(rules.warnings) == [2]
    assert guesses(xfer.transfer(rules, b"a\nw(k\xfdz)").warnings) == [2]
    assert guesses(xfer.loads(RWS.format("ねこ").encode("euc_jp")).warnings) == [2]


def test_a_named_encoding_is_no_guess():
    rules = xfer.loads((HEADER + '"-*- coding: cp1254 -*-" girl ==> kız.').encode("cp1254"))
    assert (rules.warnings, xfer.transfer(rules, "girl").output) == ((), "kız\n")


@pytest.mark.parametrize("lines", [2, splitting.WINDOW // 1000])
@pytest.mark.parametrize("arguments", [("run", "-r", "r.prs"), ("unpack",)])
def test_commands_name_a_guess_once_for_a_file(tmp_path, arguments, lines):
    data = (b'{"facts": ["a"]}' + b" " * 1100 + b"\n") * lines + b'{"facts": ["caf\xe9"]}\n' * 2
    (tmp_path / "in.json").write_bytes(data)
    done = command(tmp_path, *arguments, "in.json", files={"r.prs": HEADER + "a ==> b."})
    assert done.stderr.count(f"in.json:{lines + 1}:16: warning: this is not UTF-8") == 1
