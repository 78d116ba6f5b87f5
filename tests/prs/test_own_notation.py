"""Rule files that a user's DCG reads."""

import re

import pytest

import xfer

HEADER = '" PRS (grammar) "\n'
WORDS = HEADER + "# Birds\nowl = hibou\nhen = poule\n"


@pytest.fixture(scope="module")
def grammar(root):
    return re.findall(r"```prolog\n(.*?)```", (root / "docs/notations.md").read_text("utf-8"), re.S)[1]


def load(text, grammar, **more):
    return xfer.loads(text, files={"grammar.pl": grammar, **more})


def errors(text, grammar):
    with pytest.raises(xfer.RuleError) as caught:
        load(text, grammar)
    return [(each.file, each.line, each.message) for each in caught.value.diagnostics]


def test_the_documented_grammar(grammar):
    result = xfer.transfer(load(WORDS, grammar), "PRED(var(0),hen)", trace=True)
    assert result.output == "PRED(var(0),poule)\n"
    assert [(event["rule"], event["line"]) for event in result.trace] == [(2, 4)]


def test_every_kind_of_term():
    terms = """[ruleset = own, '|-'(w(1, 'Un é')), (m(A) := a(A), -z), (t(B) :: B ==> c ; c ==> d), t(b),
        (@m('$VAR'(x)), +d, (y ; w('$VAR'(x), W)), {N is 1+2} ==> e(W, N, [x|"a"]), '<1>'(f)),
        (f ==> g && d ==> 0), (g) ** [(h ==> i)], (:- set_transfer_option(include_cstr, 1))]"""
    rules = load(HEADER + 'go\n"The end"', f'transfer_term({terms}) --> "go".')
    assert rules.name == "own"
    assert xfer.transfer(rules, "a(1),b,h").output.splitlines() == ["e(Un` é,3,[x,97])", "i"]


def test_uploads_cannot_have_one(grammar, tmp_path):
    code = f":- open('{tmp_path}/ran', write, S), close(S).\n{grammar}"
    with pytest.raises(xfer.RuleError, match="only the operator's"):
        xfer.loads(WORDS, files={"grammar.pl": code}, trusted=False)
    assert not (tmp_path / "ran").exists()


def test_the_grammar_and_what_it_loads_count_in_the_revision(tmp_path):
    (tmp_path / "main.prs").write_text(HEADER + "go")
    (tmp_path / "grammar.pl").write_text(':- ensure_loaded(more).\ntransfer_term(a ==> X) --> "go", {to(X)}.')
    loaded = []
    for word in "bc":
        (tmp_path / "more.pl").write_text(f"alt_rule_dcg:to({word}).")
        loaded.append(xfer.load(tmp_path / "main.prs"))
    assert loaded[0].revision != loaded[1].revision
    assert [xfer.transfer(rules, "a").output for rules in loaded] == ["b\n", "c\n"]


def test_one_grammar_does_not_see_another(grammar, tmp_path):
    load(f"{WORDS}# {tmp_path}", grammar)
    ((_, line, message),) = errors(WORDS, ":- module(alt_rule_dcg, []).\ntransfer_term(X) --> word(X).")
    assert line == 2
    assert "word/3 is not defined" in message


def test_every_unreadable_statement_is_located(grammar):
    assert [line for _, line, _ in errors(WORDS + "oops\ncat = chat\nagain\n", grammar)] == [5, 7]


@pytest.mark.parametrize(
    ("text", "file", "line", "words"),
    [
        ("a --> [].\nb --> c d.\n", "grammar.pl", 2, "operator expected"),
        ("a --> [].", "grammar.pl", 1, "start symbol"),
        (":- fail.", "grammar.pl", 1, "directive failed"),
        (":- include(nowhere).", "<rules>", 1, "no file nowhere"),
        ("transfer_term(a ==> b) --> [].", "<rules>", 2, "cannot read"),
        ('transfer_term(a ==> -b) --> "go".', "<rules>", 2, "left side"),
    ],
)
def test_a_faulty_grammar(text, file, line, words):
    (error,) = errors(HEADER + "go", text)
    assert error[:2] == (file, line)
    assert words.lower() in error[2].lower()
