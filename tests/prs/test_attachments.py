"""Procedural attachments and their code files, in trusted and in uploaded rules."""

import subprocess
import sys

import pytest

import xfer
from xfer.engine import runtime
from xfer.rulefiles.sources import DiskSources

HEADER = '" PRS (1.0) "\nruleset = test.\n'
WITH_CODE = HEADER + "procedural_attachments = code.\n"
either = pytest.mark.parametrize("trusted", [True, False])


def facts(rules, *given):
    return sorted(each["fact"].replace(" ", "") for each in xfer.transfer(rules, facts=list(given)).facts)


def load(code, trusted=True, rule="go, {p(%X)} +==> r(%X).", **files):
    files = {f"{name}.pl": text for name, text in files.items()}
    return xfer.loads(WITH_CODE + rule, files={"code.pl": code, **files}, trusted=trusted)


COMPUTES = {
    "p(X) :- strip_trailing_underscore(a_, X).": ["a"],
    "p(X) :- strip_trailing_underscore('3_', Y), X is Y + 1.": ["4"],
    "p(X) :- concat_preds(look, up, X).": ["look_up"],
    "p(X) :- member(X, [a, b]).": ["a", "b"],
    'p(X) :- append("un", "do", C), atom_codes(X, C).': ["undo"],
    ':- set_prolog_flag(double_quotes, atom). p("a").': ["a"],
    ":- use_module(library(lists)), use_module(library(system)). p(X) :- nth(2, [a, b], X).": ["b"],
    ":- use_module(library(ordsets)). p(X) :- ord_union([a], [b], X), ord_member(b, X).": ["[a,b]"],
    "p(X) :- substitute(a, [a, b, b], c, Y), remove_duplicates(Y, X), no_doubles(X).": ["[c,b]"],
    "p(X) :- maplist(succ, [1, 2], Y), foldl([A, B, C]>>(C is A + B), Y, 0, X).": ["5"],
    "p(X) :- G = K^member(V-K, [b-1, a-2]), setof(V, G, X).": ["[a,b]"],
    "p(X) :- bagof(V, K^(member(V-K, [b-1, a-2]), phrase([], [])), X).": ["[b,a]"],
    "p(X) :- G =.. [atom_length, abc], call(G, X).": ["3"],
    "p(X) :- phrase(n(X), [a, a]). n(0) --> []. n(N) --> [a], n(M), {N is M + 1}.": ["2"],
    "p(X) :- catch(throw(mine(1)), mine(X), true).": ["1"],
    "p(X) :- catch(_ is foo + 1, error(type_error(X, _), _), true).": ["evaluable"],
    'p(X) :- format(atom(X), "~w_~a", [a, b]).': ["a_b"],
    "p(X) :- term_to_atom(X, 'f(a)').": ["f(a)"],
    ":- op(700, xfx, likes). a likes b. p(X) :- a likes X.": ["b"],
    ":- dynamic q/1. p(none) :- \\+ q(_).": ["none"],
    "p(X) :- file(X, _), rule(_, _, _, _). file(a, b). rule(1, 2, 3, 4).": ["a"],
    "p(X) :- concat_preds(a, b, X). concat_preds(_, _, mine).": ["mine"],
    ":- use_module(library(lists)). p(X) :- last([a], X). last(_, mine).": ["mine"],
    "p(X) :- between(1, 2, X). between(_, _, mine).": ["mine"],
    ":- setp(depth(1)). p([X, Y]) :- getp(depth(X)), setp(depth(2)), getp(depth(Y)).": ["[1,2]"],
    "p([X, Y]) :- new_constant(c, X), new_constant(c, Y).": ["[c1,c2]"],
}


@either
@pytest.mark.parametrize("code", COMPUTES)
def test_computing_gives_the_same_in_each_request(code, trusted):
    rules = load(code, trusted)
    assert not rules.warnings
    assert facts(rules, "go") == facts(rules, "go") == [f"r({value})" for value in COMPUTES[code]]


@pytest.mark.parametrize(
    "code",
    [
        ":- assertz(q(a)). p(X) :- q(X).",
        ":- initialization(fill). fill :- assertz(q(a)). p(X) :- q(X).",
        ":- if(fail). p(b). :- else. p(a). :- endif.",
        "term_expansion(p(b), p(a)). p(b).",
        ":- use_module(library(clpfd)). p(a) :- 3 #= _ + 1.",
        ":- table p/1. p(X) :- p(X). p(a).",
        ":- use_module(library(system)). p(a) :- environ('PATH', _), datime(_).",
    ],
)
def test_the_operator_may_run_any_prolog(code):
    rules = load(code)
    assert (facts(rules, "go"), rules.warnings) == (["r(a)"], ())


def test_a_new_constant_is_not_in_the_input(prs):
    assert facts(prs("a(%%), {new_constant(c, %X)} ==> r(%X)."), "a(c1)") == ["r(c2)"]


@either
def test_a_helper_module_keeps_its_own_predicates(trusted):
    helper = """:- module(helper, [h/1, twice/2, op(200, xfy, &)]). :- meta_predicate twice(1, ?).
        h(X) :- own(X). own(theirs). twice(G, [A, B]) :- call(G, A), call(G, B)."""
    code = ":- use_module(helper). own(mine). p([X|Y]) :- h(X), twice(own, Y), _ = a & b."
    assert facts(load(code, trusted, helper=helper), "go") == ["r([theirs,mine,mine])"]


def test_rule_sets_do_not_share_a_module():
    code = ":- use_module(helper). p(X) :- helper:h(X)."
    both = [load(code, helper=f":- module(helper, []). h({value}).") for value in "ab"]
    assert [facts(rules, "go") for rules in both] == [["r(a)"], ["r(b)"]]


@either
def test_unloading_frees_the_code_and_the_cache_brings_it_back(trusted):
    rules = load("p(X) :- succ(1, X). succ(_, kept).", trusted)
    count = f"[_, R]>>(aggregate_all(count, clause('{rules.key} main':p(_), _), N), loader:echo(N, R))"
    assert runtime._prolog().call(count).output == "1"
    runtime._unload(rules.key)
    assert runtime._prolog().call(count).output == "0"
    assert facts(rules, "go") == ["r(kept)"]


def test_an_instantiation_pattern_delays_a_call():
    code = ":- assert(instantiation_pattern(differ(+, +))). differ(X, Y) :- \\+ X = Y."
    assert facts(load(code, rule="go, {differ(%X, a)}, {member(%X, [a, b])} ==> r(%X)."), "go") == ["r(b)"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16"])
def test_encodings(encoding):
    assert facts(load("% é\r\np('été').\r\n".encode(encoding)), "go") == ["r(été)"]


@either
@pytest.mark.parametrize(
    "mistake",
    [
        "p(a b).",
        "p('a).",
        ":- consult(absent).",
        "atom_length(a, b).",
        ":- fail.",
        "3.",
        "p :- 3.",
        "X :- a.",
    ],
)
def test_a_mistake_in_code_is_located(mistake, trusted):
    with pytest.raises(xfer.RuleError) as raised:
        load(f"p(é).\n{mistake}\n", trusted)
    assert (raised.value.diagnostics[0].file, raised.value.diagnostics[0].line) == ("code.pl", 2)


@either
def test_an_undefined_predicate_warns_and_then_names_its_rule(trusted):
    rules = load("", trusted, "a ==> b.\ngo, {call_server(a, b, c, %%)} ==> 0.")
    assert [(each.line, "call_server/4" in each.message) for each in rules.warnings] == [(5, True)]
    with pytest.raises(xfer.RunError, match="rule 2: call_server/4 is not defined"):
        facts(rules, "go")


@either
def test_a_throw_names_its_rule(trusted):
    with pytest.raises(xfer.RunError, match=r"rule 1: an attachment threw oops\(1\)"):
        facts(load("p(_) :- throw(oops(1)).", trusted), "go")


def test_files_on_disk_count_in_the_revision_and_load_from_emitted_rules(tmp_path):
    (tmp_path / "my lib.1").mkdir()
    (tmp_path / "out").mkdir()
    (tmp_path / "rules.prs").write_text(WITH_CODE + "go, {p(%X)} ==> r(%X).")
    (tmp_path / "code.pl").write_text(":- ensure_loaded('my lib.1/first').")
    (tmp_path / "my lib.1/first.pl").write_text(":- [second, '../code'].")
    revisions = set()
    for value in "ab":
        (tmp_path / "my lib.1/second.pl").write_text(f"p({value}).")
        rules = xfer.load(tmp_path / "rules.prs")
        revisions.add(rules.revision)
        assert facts(rules, "go") == [f"r({value})"]
    assert len(revisions) == 2
    (tmp_path / "out/again.prs").write_text(runtime.Runtime().expansion(DiskSources(tmp_path / "rules.prs")))
    assert facts(xfer.load(tmp_path / "out/again.prs"), "go") == ["r(b)"]


def test_output_goes_to_standard_error_from_any_thread():
    rules = HEADER + "{write(one), format(user_output, two, []), nl} ==> 0."
    script = f"""if True:
        import threading, xfer
        run = lambda: xfer.transfer(xfer.loads({rules!r}), facts=["a"])
        run()
        threading.Thread(target=run).start()"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert (done.stdout, done.stderr) == ("", "onetwo\nonetwo\n")


@either
def test_code_can_call_a_database_and_the_history(trusted):
    rule = "external_db(words, [lexicon], [word(+, -)]).\ngo, {p(%X)} ==> r(%X)."
    code = "p(X) :- word(dog, X), \\+ from_xfr_history(_, _, _, _)."
    rules = load(code, trusted, rule, lexicon="word(dog, chien).")
    assert (facts(rules, "go"), rules.warnings) == (["r(chien)"], ())
