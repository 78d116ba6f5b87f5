"""Rule files without a header, which are in the old Prolog syntax."""

import re

import pytest

import xfer
from xfer import formalisms
from xfer.cli import main
from xfer.formalisms import catalog

# Rules, input, and every reading of the output.
CASES = [
    ("a(X), +b(X), -c(X) ==> d(X).", "a(1),b(1),a(2),b(2),c(2)", ["d(1) b(1) a(2) b(2) c(2)"]),
    ("a ?=> b. % a ==> c.\n/* b ==> d. */", "a", ["a", "b"]),
    ("a(_, _) ==> 0. b(_X, _X) ==> c.", "a(1,2),b(1,2),b(3,3)", ["b(1,2) c"]),
    ("(a ; b), \\+ c ==> d. (e | f) ==> g.", "b,f", ["d g"]),
    (r"""a ==> b('It''s', "50%", '\x41\', 03, '03', 0'a, -1, +).""", "a", ["b(It's,50%,A,3,03,97,-1,+)"]),
    ("t(A, B) :: a(A) ==> b(B); b(B) ==> c(B). t(x, y). @t(u, v).", "a(x),a(u)", ["c(y) c(v)"]),
    ("m(X) := a(X), -b(X) * c(X). @m(X) ==> m(X).", "a(1)", ["c(1)"]),
    ("a(N), {M is N*2-1, \\+ M = 0} ==> b(M).", "a(3)", ["b(5)"]),
    ("|- w(owl, hibou). a(X), w(X, Y) ==> a(Y).", "a(owl)", ["a(hibou)"]),
    ("l([H|T]) *=> i(H), l(T).", "l([a,b])", ["i(a) i(b) l([])"]),
    ("a(X) ** [ b(X) ==> c(X) ].", "a(1),b(1)", ["c(1)"]),
    ("![a, b]! ==> <1>c, '$splice'([d]). c ==> e && d ==> f.", "a,b", ["e f"]),
    ("tns_asp(X, T) ==> verb_form(X, T).", "TNS-ASP(n,t),Odd_Name(n,t)", ["VERB-FORM(n,t) Odd_Name(n,t)"]),
    ("tns_asp(X, T) ==> verb_form(X, T).", "tns_asp(n,t)", ["verb_form(n,t)"]),
    (
        "pred(X, _) ==> lex_id(X, 1), xml_sub_element(X, y).",
        "PRED(n,a)",
        ["lex_id(n,1) xml_sub_element(n,y)"],
    ),
    ("|- gf(obj_th). qp(P, [X, Y]), gf(P) ==> role(X, Y).", "OBJ-TH(a,b)", ["ROLE(a,b)"]),
    ("'SUBJ'(X, Y) ==> 'Agent'(X, Y).", "SUBJ(a,b)", ["Agent(a,b)"]),
    ("'_sub_cat'(X, Y) ==> '_new_cat'(X, Y).", "_SUB-CAT(a,b)", ["_NEW-CAT(a,b)"]),
]


def readings(rules, text):
    return sorted(map(sorted, xfer.transfer(rules, text, readings=10).readings))


@pytest.mark.parametrize(("rules", "text", "expected"), CASES)
def test_rules_and_their_conversion(tmp_path, capsys, rules, text, expected):
    (tmp_path / "old.pl").write_text(rules)
    expected = sorted(sorted(reading.split()) for reading in expected)
    assert readings(xfer.load(tmp_path / "old.pl"), text) == expected
    assert main(["compile", "--emit", "rules", str(tmp_path / "old.pl")]) == 0
    assert readings(xfer.loads(capsys.readouterr().out), text) == expected


def test_the_documented_rules_on_an_fstructure(root):
    rules = re.search(r"```prolog\n(.*?)```", (root / "docs/notations.md").read_text("utf-8"), re.S)[1]
    text = """fstructure('owl',[],[],[],[cf(1,eq(attr(var(0),'PRED'),semform('owl',1,[],[]))),
        cf(1,eq(attr(var(0),'NTYPE'),'count')), cf(1,eq(attr(var(0),'TNS-ASP'),var(1))),
        cf(1,eq(attr(var(1),'TENSE'),'past'))],[])."""
    output = xfer.transfer(xfer.loads(rules), text).output
    assert "'PRED'),semform('hibou',1,[],[])" in output
    assert "'TENSE'),'passé composé'" in output
    assert "'TNS-ASP'" in output


def test_notations_include_each_other():
    files = {"lex/new.prs": '" PRS (1.0) "\nOBJ-TH(%X, b) ==> OBJ-TH(%X, c).'}
    rules = xfer.loads("obj_th(X, a) ==> obj_th(X, b).\n:- include(lex/new).", files=files)
    assert readings(rules, "OBJ-TH(n,a)") == [["OBJ-TH(n,c)"]]


def test_names_that_differ_only_in_case_stay_apart():
    result = xfer.transfer(xfer.loads("type(X, a) ==> type(X, b)."), "TYPE(n,a),type(n,a)")
    assert sorted(result.output.split()) == ["TYPE(n,a)", "type(n,b)"]
    assert "both TYPE and type" in result.warnings[0].message


def test_every_mistake_is_located():
    lines = [
        ("§SUBJ(X, Y) ==> a.", "write subj"),
        ("tns§-asp(X, Y) ==> a.", "hyphen"),
        ("a§ (x) ==> b.", "no space"),
        ("a('x. y', §) ==> b.", "expected a term"),
        ("a ==> §-b.", "left side"),
        (r"a('§\q') ==> b.", "not a character"),
        ("a(§'open) ==> b.", "not closed"),
        ("§/* a ==> b.", "never closed"),
    ]
    with pytest.raises(xfer.RuleError) as caught:
        xfer.loads("\n".join(line.replace("§", "") for line, _ in lines))
    found = caught.value.diagnostics
    assert [(d.line, d.column) for d in found] == [(n, it[0].index("§") + 1) for n, it in enumerate(lines, 1)]
    assert all(words in d.message for d, (_, words) in zip(found, lines, strict=True))


def test_a_singleton_is_named_as_written():
    (warning,) = xfer.loads("a(Lonely, _Meant, _) ==> b.").warnings
    assert warning.message == "Lonely occurs only once; if that is meant, write _Lonely"


@pytest.mark.parametrize("text", ["ruleset = a.\nPRED(%X, a) ==> PRED(%X, b).", '"Nouns"\na ==> b.'])
def test_a_missing_header_gets_a_hint(text):
    with pytest.raises(xfer.RuleError, match=r"must start with the line \" PRS \(1.0\)"):
        xfer.loads(text)


def test_a_folder_scan_tells_rules_from_other_prolog(tmp_path):
    files = {
        "named.pl": "% Birds\nruleset = birds.\n",
        "bare.pl": ":- include(x).\n+pred(X, 'a. b') ==> b(X).\n",
        "code.pl": ":- module(m, []).\nshow(X) :- X = (a ==> b).\n",
        "grammar.pl": "word(a) --> [].\ntransfer_term((a ==> b)) --> [].\n",
        "facts.pl": "noun(owl, hibou).\n",
        "notes.txt": "Rules look like a ==> b.\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert catalog.candidates(tmp_path) == [str(tmp_path / "bare.pl"), str(tmp_path / "named.pl")]
    assert formalisms.recognise(b"transfer_term((a ==> b)) --> [].\n") is None


def test_only_an_included_file_may_be_empty():
    assert xfer.loads("include(words). a ==> b.", files={"words": ""}).rules == 1
    with pytest.raises(xfer.RuleError, match="is empty"):
        xfer.loads("\n")
