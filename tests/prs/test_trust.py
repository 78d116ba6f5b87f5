"""Uploaded rules may only compute."""

import pytest

import xfer

HEADER = '" PRS (1.0) "\nruleset = test.\n'


def upload(code):
    rules = HEADER + "procedural_attachments = code.\ngo, {p} ==> done."
    return xfer.loads(rules, files={"code.pl": "% Line 1\n" + code}, trusted=False)


@pytest.fixture
def mark(tmp_path):
    """A goal that leaves a trace, which no test may find."""
    yield f"make_directory('{tmp_path / 'mark'}')"
    assert not (tmp_path / "mark").exists()


REFUSED = {
    "p :- MARK.": "make_directory",
    ":- MARK.": "make_directory",
    ":- initialization(MARK).": "make_directory",
    ":- if(MARK).": "if",
    "p :- findall(_, (true ; \\+ MARK), _).": "make_directory",
    "p :- setof(X, X^MARK, _).": "make_directory",
    "p :- catch(true, _, MARK).": "make_directory",
    "p :- maplist([_]>>MARK, [a]).": "make_directory",
    "p :- phrase({MARK}, []).": "make_directory",
    "q --> {MARK}.": "make_directory",
    "p :- maplist(getenv, ['HOME'], _).": "getenv",
    "p :- environ('HOME', _).": "environ",
    "p :- assertz(q).": "assertz",
    "p :- nb_setval(a, b).": "nb_setval",
    "p :- sleep(1).": "sleep",
    "p :- setup_call_cleanup(true, true, true).": "setup_call_cleanup",
    "p :- lists:append(_, _, _).": "lists:append",
    "p :- wn_prolog:MARK.": "make_directory",
    "p :- @(MARK, user).": "make_directory",
    'p :- format("~@", [MARK]).': "format",
    'p :- format(atom(_), "~1p", [a]).': "format",
    'p :- format("~W", [a, []]).': "format",
    "user:portray(_).": "portray",
    "term_expansion(a, b).": "term_expansion",
    "goal_expansion(a, b).": "goal_expansion",
    "p => MARK.": "=>",
    ":- dynamic user:q/1.": "dynamic",
    ":- dynamic (@)/2.": "@",
    ":- table p/0.": "table",
    ":- use_module(library(process)).": "process",
    ":- set_prolog_flag(unknown, fail).": "set_prolog_flag",
    ":- consult('../outside').": "outside",
    "p :- _ = {|string(_)||a|}.": "quasi_quotation",
}


@pytest.mark.parametrize("code", REFUSED)
def test_a_refusal_is_located_and_names_the_goal(code, mark):
    with pytest.raises(xfer.RuleError) as raised:
        upload(code.replace("MARK", mark))
    first = raised.value.diagnostics[0]
    assert (first.file, first.line) == ("code.pl", 2)
    assert REFUSED[code] in first.message


@pytest.mark.parametrize(
    "body",
    [
        "G = MARK, G",
        "G = MARK, catch(G, _, true)",
        "maplist(call, [MARK])",
        "G = MARK, G =.. [F, A], call(F, A)",
        "G = X^MARK, bagof(X, G, _)",
        "G = {MARK}, phrase(G, [])",
        "G = MARK, call([]>>G)",
        "G = system:MARK, once(G)",
        "F = '~@', format(F, [MARK])",
        "maplist(format('~w'), [a]), maplist(format, ['~@'], [[MARK]])",
    ],
)
def test_a_goal_made_at_run_time_is_checked_then(body, mark):
    rules = upload(f"p :- {body.replace('MARK', mark)}.")
    with pytest.raises(xfer.RunError, match=r"rule 1: .* is refused"):
        xfer.transfer(rules, facts=["go"])


def test_a_goal_in_a_rule_or_in_the_input_is_checked(mark):
    with pytest.raises(xfer.RuleError, match="make_directory") as raised:
        xfer.loads(f"{HEADER}a, {{{mark}}} ==> b.", trusted=False)
    assert raised.value.diagnostics[0].line == 3
    with pytest.raises(xfer.RunError, match="getenv"):
        xfer.transfer(xfer.loads(HEADER + "a(%G), {%G} ==> b.", trusted=False), facts=["a(getenv(a, b))"])


@pytest.mark.parametrize("ball", ["format('~@', [MARK])", "error(format('~@', [MARK]), _)", "'$aborted'"])
def test_a_thrown_term_is_only_shown(ball, mark):
    with pytest.raises(xfer.RunError, match="threw"):
        xfer.transfer(upload(f"p :- throw({ball.replace('MARK', mark)})."), facts=["go"])


def test_a_helper_cannot_export_what_it_does_not_define(mark):
    files = {"code.pl": f":- use_module(h). :- {mark}.", "h.pl": ":- module(h, [make_directory/1])."}
    with pytest.raises(xfer.RuleError, match="refused"):
        xfer.loads(HEADER + "procedural_attachments = code.", files=files, trusted=False)


def test_catch_does_not_swallow_the_time_limit():
    with pytest.raises(xfer.TimeLimitError):
        xfer.transfer(upload("p :- catch((repeat, fail), _, true)."), facts=["go"], timeout=0.2)
