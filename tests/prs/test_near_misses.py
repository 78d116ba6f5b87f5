"""What a `why` answer says of near misses, and that finding it out leaves no trace."""

import pytest

import xfer
from commands import xfer as command
from xfer.formalisms.prs import runner

HEAD = '" PRS (1.0) "\n'
STRUCTURE = """fstructure('s',[rootcategory('S')],[choice([A1,A2],1)],[select(A1,1)],
[cf(1,eq(attr(var(0),'TNS-ASP'),var(3))),cf(1,eq(attr(var(0),'PRED'),semform('read',1,[var(1)],[]))),
cf(1,eq(var(1),var(5))),cf(1,subsume(var(1),var(2))),cf(A2,eq(attr(var(0),'COMP'),var(4)))],
[cf(1,subtree(8,'NP',-,4))])."""
PACKED = "choice([A1,A2],1), cf(A1,a), cf(A2,b)"


def last(prs, rules, text, **more):
    compiled = prs(rules)
    return xfer.transfer(compiled, text, why=[compiled.rules], **more).why[0]


@pytest.mark.parametrize(
    ("left", "text", "hint"),
    [
        ("TNS_ASP(%%,%%)", STRUCTURE, "TNS_ASP and TNS-ASP differ in a hyphen, an underscore or a space"),
        ("TENES(%%,past)", "TENSE(v,past)", "there is TENSE(v,past), with the similar predicate TENSE"),
        ("NUMBER(%%,pl)", "NUM(n,pl)", "with the similar predicate NUM"),
        ("arg(%%,%%)", STRUCTURE, "there is arg(var(0),1,var(1)): arg has 3 arguments there, not 2"),
        ("CASE(n,acc,%%)", "CASE(n,acc)", "CASE has 2 arguments there, not 3"),
        ("PRED(%V,see), SUBJ(%%,%V)", "PRED(v,see), SUBJ(v,n)", "SUBJ(v,n), with the arguments swapped"),
        ("PRED(%%,'cat')", "PRED(n,cat)", "'cat' and cat differ in quotes"),
        ("PERS(%%,'3')", "PERS(n,3)", "differ in quotes"),
        (
            "NUM(%X,sg), PRED(%X,Cat)",
            "NUM(a,sg), NUM(n,sg), PRED(n,cat)",
            "Cat and cat differ in letter case",
        ),
        ("Pred(%%,cat)", "PRED(n,cat)", "Pred and PRED differ in letter case"),
        ("PRED(%%,Tur)", "PRED(n,Tür)", "differ in Unicode spelling (U+0075 against U+00FC)"),
        ("PRED(%%,fin)", "PRED(n,\ufb01n)", "Unicode spelling (U+0066 U+0069 against U+FB01)"),
        ("PRED(%%,cat)", "PRED(n,c\u0430t)", "Unicode spelling (U+0061 against U+0430)"),
        ("PRED(%%,l'eau)", "PRED(n,L\u2019eau)", "differ in letter case and in Unicode spelling"),
        ("PRED(%%,ab)", "PRED(n,a\u200bb)", "Unicode spelling (nothing against U+200B)"),
        (
            "subtree(%%,NP,%%,%%)",
            STRUCTURE,
            "include_cstr=0; the rule applies with the option include_cstr=1",
        ),
        ("subtree(%%,NP,%%,%%), zz", STRUCTURE, "but the rule does not apply with the option include_cstr=1"),
        ("rootcategory(S)", STRUCTURE, "applies with the option include_root_category=1"),
        ("eq(%%,%%)", STRUCTURE, "applies with the option include_eqs=1"),
        ("subsume(%%,%%)", STRUCTURE, "applies with the option treat_subsumes_as_eq=0"),
        ("COMP(%%,%%)", STRUCTURE, "COMP(var(0),var(4)) is in a reading that the input's select removed"),
    ],
)
def test_a_near_miss_gets_its_hint(prs, left, text, hint):
    (found,) = last(prs, f"{left} ==> done.", text)["hints"]
    assert hint in found


@pytest.mark.parametrize(
    ("left", "text"),
    [
        ("subtree(%%,VP,%%,%%)", STRUCTURE),
        ("XCOMP(%%,var(9))", STRUCTURE),
        ("TENES(%%,past)", "TENSE(v,pres)"),
        ("OBL(v,%%)", "OBL(w,n), OBJ(v,n)"),
        ("CASE(n,acc,%%)", "CASE(n,nom)"),
        ("PRED(%V,see), SUBJ(%%,%V), zz", "PRED(v,see), SUBJ(v,n)"),
        ("+a, PRED(%%,Cat)", "choice([A1,A2],1), cf(A1,a), cf(A2,PRED(n,cat))"),
    ],
)
def test_no_hint_is_given_where_the_repair_would_not_help(prs, left, text):
    assert last(prs, f"{left} ==> done.", text)["hints"] == []


def test_hints_about_tables_and_the_request(prs):
    rows = "".join(f"|- word(w{n}, x).\n" for n in range(600)) + "|- word(paris, x).\n"
    assert "letter case" in last(prs, rows + "p(%W), word(%W,%%) ==> c.", "p(Paris)")["hints"][0]
    assert "similar predicate locative" in last(prs, "|- locative(in).\nlocativ(in) ==> c.", "a")["hints"][0]
    assert "declared after" in last(prs, "p(%P), loc(%P) ==> c.\n|- loc(in).", "p(in)")["hints"][0]
    assert "applies without `select`" in last(prs, "b ==> c.", PACKED, select=["A1"])["hints"][0]
    assert (
        "b needs a rule that is switched off" in last(prs, "a ==> b.\nb ==> c.", "a", disable=[1])["hints"][0]
    )
    assert any(
        "lower_case_attributes=1" in each for each in last(prs, "tns_asp(%%,%%) ==> c.", STRUCTURE)["hints"]
    )


def test_an_innocent_rule_is_not_blamed(prs):
    rules = "+SUBJ(%%,%S), CASE(%S,nom) ==> 0.\n+OBJ(%%,%O), CASE(%O,nom) ==> CASE(%O,acc)."
    for disable in ([], [1]):
        answer = last(prs, rules, "SUBJ(v,s), CASE(s,nom), OBJ(v,o), CASE(o,obl)", disable=disable)
        assert answer["message"] == "there is no CASE(o,nom); the closest: CASE(o,obl)"
        assert (answer["consumed_by"], answer["causes"], answer["advice"]) == (None, [], [])


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("fixed", [0, 1])
def test_no_order_is_advised_that_does_not_help(prs, step, fixed):
    left = ", ".join(["+PRED(%P,%F)", "dative(%F)", "+OBJ(%P,%O)", "CASE(%O,acc)"][::step])
    rules = [f"{left} ==> CASE(%O,dat).", "+VTYPE(%V,main), +OBJ(%V,%O), CASE(%O,obl) ==> CASE(%O,acc)."]
    head = f"set_transfer_option(fixed_query_order, {fixed}).\n|- dative(mit).\n"
    text = "PRED(p,mit), OBJ(p,n), CASE(n,obl), VTYPE(v,main), OBJ(v,m), CASE(m,obl)"
    for number, order in ((1, rules), (2, rules[::-1])):
        (answer,) = xfer.transfer(prs(head + "\n".join(order)), text, why=[number]).why
        assert answer["message"] == "there is no CASE(n,acc); the closest: CASE(n,obl)"
        assert (answer["met"], answer["added_by"], answer["advice"]) == (3, None, [])


def test_every_unmet_condition_is_listed(prs):
    rules = "m(%X) := +b(%X), -c(%X).\nb(%%) ==> 0.\na(%X), @m(%X), {%X > 5}, d(%X,%Y), {%Y > 0} ==> e."
    answer = last(prs, rules, "a(1), b(1), c(1)")
    assert [(each["pattern"], each["reason"]) for each in answer["unmet"]] == [
        ("+b(%X)", "missing"),
        ("-c(%X)", "blocked"),
        ("{%X > 5}", "failed"),
        ("d(%X,%Y)", "missing"),
    ]
    assert (answer["met"], answer["untested"]) == (1, ["{%Y > 0}"])
    assert (answer["consumed_by"], answer["would_apply"]) == (1, False)


def test_a_cause_may_be_indirect_or_in_an_earlier_rule_set(prs):
    answer = last(prs, "x ==> 0.\nx ==> b.\nb ==> c.", "x")
    assert (answer["consumed_by"], answer["advice"]) == (None, ["it applies once rule 1 is disabled"])
    answer = last(prs, "+a ==> b.\na, -b ==> c.", "a")
    assert (answer["unmet"][0]["made_by"], answer["move_before"]) == (1, 1)
    chain = [xfer.loads(HEAD + "ruleset = early.\nz ==> y.\na ==> b."), prs("a ==> c.")]
    (answer,) = xfer.transfer(chain, "a, z", why=["2:1"]).why
    assert (answer["consumed_by"], answer["causes"]) == (None, [{"ruleset": "early", "rule": 2}])
    assert "rule 2 of early (stage 1) consumed a" in answer["message"]


def test_a_match_starts_from_the_input_and_not_from_a_table(prs):
    for left in ("word(%E,%F), PRED(%X,%E)", "PRED(%X,%E), word(%E,%F)"):
        answer = last(prs, f"|- word(cat, chat).\n{left} ==> PRED(%X,%F).", "PRED(n,owl)")
        assert answer["message"] == "the table has no word(owl,%%)"


def test_composed_and_decomposed_letters_are_no_miss(prs):
    assert last(prs, "PRED(%%,Tu\u0308r) ==> door.", "PRED(n,T\u00fcr)")["applied"]


def test_an_error_in_a_near_match_is_only_a_finding(prs):
    answer = last(prs, "n(%N), m, {%N > 5} ==> big.", "n(many)")
    assert "{%N > 5} raises an error with %N = many" in answer["message"]


def test_a_database_that_lacks_the_record(tmp_path):
    (tmp_path / "nouns.pl").write_text("noun(cat, chat).")
    rules = "external_db(l.pdb, [nouns.pl], [noun(+,-)]).\nP(%E), {noun(%E, %F)}, -seen(%F) ==> P(%F)."
    (tmp_path / "r.prs").write_text(HEAD + rules)
    (answer,) = xfer.transfer(xfer.load(tmp_path / "r.prs"), "P(owl)", why=[1]).why
    assert (answer["message"], answer["untested"]) == ("{noun(%E, %F)} fails with %E = owl", ["-seen(%F)"])


def test_a_search_that_is_given_up_says_so(prs, monkeypatch):
    answer = last(prs, "a, b, {between(1, inf, %N)}, {%N < 0} ==> c.", "a")
    assert answer["gave_up"] and "given up" in answer["message"]
    monkeypatch.setattr(runner, "_EFFORT", 0)
    answer = last(prs, "x ==> 0.\nx ==> b.\nb ==> c.", "x")
    assert answer["gave_up"] and "given up" in answer["advice"][0]
    assert last(prs, "a ==> b.\na ==> c.", "a")["would_apply"] is True


def test_a_trial_that_does_not_end_is_no_verdict(prs):
    answer = last(prs, "a ==> 0.\n+a, {repeat, fail} ==> b.\na ==> c.", "a")
    assert (answer["consumed_by"], answer["would_apply"], answer["gave_up"]) == (1, None, True)


def test_code_that_a_rerun_loads_is_whole_for_the_job(tmp_path):
    (tmp_path / "x").write_text("dog\n")
    (tmp_path / "words.pl").write_text(":- dynamic word/1.\nword(cat).\n:- assertz(word(dog)).")
    (tmp_path / "code.pl").write_text(
        "w(W) :- L = consult(words), call(L), C = csv_read_file(x, [row(W)]), call(C), G = word(W), call(G)."
    )
    (tmp_path / "r.prs").write_text(HEAD + "procedural_attachments = code.\n+a, {w(%W)} ==> b(%W).\nz ==> c.")
    done = command(tmp_path, "run", "-r", "r.prs", "--why", "2", input="a")
    assert (done.stdout.split(), "there is no z" in done.stderr) == (["a", "b(dog)"], True)


def test_asking_does_not_change_new_constants(prs):
    rules = prs(
        "a, zz, {new_constant(k, %K)} ==> p(%K).\na, {new_constant(k, %K)} ==> q(%K).\nq(%K), r(%K) ==> s."
    )
    result = xfer.transfer(rules, "a", why=[1, 3])
    assert (result.output, result.why[1]["message"]) == ("q(k1)\n", "there is no r(k1)")


@pytest.mark.parametrize(
    "effect",
    [
        "open('log', append, S), write(S, x), close(S)",
        "shell('printf x >> log')",
        "write(log, x), flush_output(log)",
    ],
)
def test_reruns_leave_no_trace_of_trusted_code(tmp_path, effect):
    code = ":- dynamic seen/0.\n:- open('log', append, _, [alias(log)]).\n"
    code += "first(N) :- \\+ seen, assertz(seen), flag(n, N, N + 1), "
    code += f"\\+ nb_current(v, _), nb_setval(v, 1), {effect}."
    (tmp_path / "code.pl").write_text(code)
    rules = "procedural_attachments = code.\nz ==> y.\na, {first(%N)} ==> b(%N).\na ==> c."
    (tmp_path / "r.prs").write_text(HEAD + rules)
    done = command(tmp_path, "run", "-r", "r.prs", "--why", "3", input="a, z")
    assert (done.stdout.split(), (tmp_path / "log").read_text()) == (["b(0)", "y"], "x")
    assert ("is not known" if "shell" in effect else "it applies once rule 2 is disabled") in done.stderr
    assert "rule 2 consumed a" in done.stderr
