"""F-structures to facts and back, and the `xfr` format."""

from collections import Counter

import pytest

import xfer
from oracle import fstructures
from oracle.readings import unpack_result, unpack_text
from oracle.terms import list_items, parse_all

TWO = "choice([A1,A2],1)"
CSTRUCTURE = """cf(1,subtree(2,'N',-,1)), cf(1,phi(2,var(0))), cf(1,terminal(1,'owl',[1])),
    cf(1,surfaceform(1,'owl',0,3))"""


def fs(constraints, choices="", equivalences="", cstructure="", properties="'rootcategory'('ROOT')"):
    lists = ",\n".join(f"[{part}]" for part in (properties, choices, equivalences, constraints, cstructure))
    return f"fstructure('An owl\\'s call.',\n{lists}).\n"


def eq(node, attribute, value, context=1):
    return f"cf({context},eq(attr(var({node}),'{attribute}'),{value}))"


def join(*facts):
    return ",\n".join(facts)


def readings(*texts):
    return Counter(frozenset(parse_all(text)) for text in texts)


def constraints(text):
    return Counter(fstructures.read(text).readings())


def semforms(text):
    """For each node of an unambiguous f-structure: its word, identifier, arguments and non-arguments."""
    (reading,) = fstructures.read(text).readings()
    found = {fact[1][1][1]: fact[2] for fact in reading if fact[0] == "eq" and fact[2][0] == "semform"}
    return {n: (form[1], form[2], list_items(form[3]), list_items(form[4])) for n, form in found.items()}


@pytest.fixture
def seen(prs):
    """The readings as facts, after the rules."""

    def run(text, rules="", **options):
        return Counter(unpack_result(xfer.transfer(prs(rules), text, to_format="json", options=options)))

    return run


@pytest.fixture
def output(prs):
    return lambda text, rules="", **options: xfer.transfer(prs(rules), text, options=options).output


NUMBER = join(eq(0, "NUM", "'sg'", "A1"), eq(0, "NUM", "'pl'", "A2"))
OWL = eq(0, "PRED", "semform('owl',1,[],[])")
HUNT = eq(0, "PRED", "semform('hunt',5,[var(1),var(2)],[])")


def test_a_semantic_form_is_split(seen):
    text = fs(eq(0, "PRED", "semform('seem',7,[var(1),var(2)],[var(3)])"))
    assert seen(text) == readings(
        "PRED(var(0),seem) lex_id(var(0),7) arg(var(0),1,var(1)) arg(var(0),2,var(2)) nonarg(var(0),1,var(3))"
    )


def test_sets_scopes_and_projections_are_facts(seen, output):
    text = fs("cf(1,in_set(var(1),var(0))), cf(1,scopes(var(1),var(2))), cf(1,eq(proj(var(0),'m::'),var(3)))")
    rule = "proj(%X, %%, %Y) ==> projected(%X, %Y)."
    assert seen(text, rule) == readings(
        "in_set(var(1),var(0)) scopes(var(1),var(2)) projected(var(0),var(3))"
    )
    assert constraints(output(text)) == constraints(text)


def test_a_renamed_predicate_keeps_its_identifier_and_arguments(output):
    text = output(fs(HUNT), "PRED(%X, hunt) ==> PRED(%X, chasser).")
    assert semforms(text) == {0: ("chasser", 5, [("var", 1), ("var", 2)], [])}


def test_an_added_argument_gets_a_new_node_and_identifier(output):
    text = fs(join(eq(0, "PRED", "semform('agree',1,[var(1)],[])"), eq(1, "PRED", "semform('owl',2,[],[])")))
    forms = semforms(output(text, "+PRED(%X, agree) ==> OBJ(%X, %O), arg(%X, 2, %O), PRED(%O, pro)."))
    (new,) = set(forms) - {0, 1}
    assert forms[0] == ("agree", 1, [("var", 1), ("var", new)], [])
    word, identifier, *arguments = forms[new]
    assert (word, arguments) == ("pro", [[], []])
    assert isinstance(identifier, int) and identifier not in (1, 2)


def test_a_function_without_an_arg_fact_is_not_an_argument(output):
    forms = semforms(output(fs(OWL), "+PRED(%X, owl) ==> OBJ(%X, %O), PRED(%O, pro)."))
    assert forms[0] == ("owl", 1, [], [])


@pytest.mark.parametrize(("number", "arguments"), [(1, ["NULL", ("var", 2)]), (2, [("var", 1)])])
def test_a_deleted_argument_is_null_unless_it_was_last(output, number, arguments):
    assert semforms(output(fs(HUNT), f"arg(%%, {number}, %%) ==> 0."))[0][2] == arguments


def test_null_arguments_survive(output):
    text = fs(eq(0, "PRED", "semform('give',1,['NULL',var(1),'NULL'],['NULL'])"))
    assert constraints(output(text)) == constraints(text)


def test_removing_pred_removes_the_semantic_form(output):
    assert semforms(output(fs(join(HUNT, eq(0, "NUM", "'sg'"))), "PRED(%%, hunt) ==> 0.")) == {}


def test_semantic_forms_are_rebuilt_in_each_context(output):
    rules = "PRED(%X, hunt) ?=> PRED(%X, chasser).\narg(%%, 1, %%) ?=> 0."
    expected = Counter()
    for word in ("hunt", "chasser"):
        for first in ("var(1)", "'NULL'"):
            expected += constraints(fs(eq(0, "PRED", f"semform('{word}',5,[{first},var(2)],[])")))
    assert constraints(output(fs(HUNT), rules)) == expected


def test_a_semantic_form_under_another_attribute_stays_whole(seen, output):
    text = fs(eq(0, "relation", "semform('owl',1,[],[])"))
    assert seen(text) == readings("relation(var(0),semform(owl,1,[],[]))")
    assert constraints(output(text)) == constraints(text)


@pytest.mark.parametrize("fact", ["alone", "one(a)", "three(a,b,c)"])
def test_an_unconvertible_fact_is_kept_and_read_back(output, seen, fact):
    text = output(fs(eq(0, "NUM", "'sg'")), f"NUM(%%, sg) ==> {fact}.")
    (reading,) = constraints(text)
    assert reading == {("eq", ("attr", "null", "$unconvertible_attribute"), *parse_all(fact))}
    assert seen(text) == readings(fact)


def test_a_rule_matches_quoted_numbers_and_they_are_written_quoted(output):
    text = fs(join(eq(0, "PERS", "'3'"), eq(1, "PERS", "'03'"), eq(2, "PERS", "'3.0'")))
    expected = fs(join(eq(0, "PERS", "'1'"), eq(1, "PERS", "'03'"), eq(2, "PERS", "'3.0'")))
    assert constraints(output(text, "PERS(%X, 3) ==> PERS(%X, 1).")) == constraints(expected)


def test_a_placeholder_has_its_value_in_each_context(seen):
    text = fs(join(eq(0, "NUM", "var(9)"), "cf(A1,eq(var(9),'sg'))", "cf(A2,eq(var(9),'pl'))"), TWO)
    assert seen(text, "NUM(%X, sg) ==> ONE(%X).") == readings("ONE(var(0))", "NUM(var(0),pl)")


def test_a_placeholder_semantic_form_is_split_after_it_is_resolved(seen):
    forms = "cf(A1,eq(var(9),semform('owl',1,[],[]))), cf(A2,eq(var(9),semform('hoot',2,[var(5)],[])))"
    text = fs(join(eq(0, "PRED", "var(9)"), forms, "cf(A2,eq(var(5),var(4)))"), TWO)
    assert seen(text) == readings(
        "PRED(var(0),owl) lex_id(var(0),1)", "PRED(var(0),hoot) lex_id(var(0),2) arg(var(0),1,var(4))"
    )


def test_equal_nodes_merge_only_in_their_context(seen):
    equalities = "cf(A1,eq(var(2),var(7))), cf(A1,eq(var(7),var(1)))"
    text = fs(join(eq(1, "NUM", "'sg'"), eq(2, "CASE", "'acc'"), equalities), TWO)
    assert seen(text, "NUM(%X, sg), CASE(%X, acc) ==> BOTH(%X).") == readings(
        "BOTH(var(1))", "NUM(var(1),sg) CASE(var(2),acc)"
    )


def test_include_eqs_shows_equalities_to_the_rules(seen):
    text = fs(join(eq(1, "NUM", "'sg'"), "cf(1,eq(var(1),var(2)))"))
    rule = "eq(%%, %%) ==> equated."
    assert ["equated" in next(iter(seen(text, rule, include_eqs=on))) for on in (0, 1)] == [False, True]


def test_select_is_honoured_unless_no_select_is_set(seen):
    text = fs(NUMBER, TWO, "select(A2,1)")
    assert seen(text) == readings("NUM(var(0),pl)")
    assert seen(text, no_select=1) == readings("NUM(var(0),sg)", "NUM(var(0),pl)")


def test_a_list_may_end_in_a_comma(seen):
    assert seen(fs(NUMBER + ",", TWO + ",", "select(A1, 1),\n\t")) == readings("NUM(var(0),sg)")


def test_define_and_a_choice_of_one_name_contexts(seen):
    facts = join(eq(0, "A", "'x'", "CV_001"), eq(0, "B", "'y'", "CV1"), eq(0, "C", "'z'", "and(CV1,not(A2))"))
    text = fs(facts, "choice([A1,A2,A3],1), choice([CV1],or(A2,A3))", "define(CV_001,or(A1,A2))")
    assert seen(text) == readings("A(var(0),x)", "A(var(0),x) B(var(0),y)", "B(var(0),y) C(var(0),z)")


def test_web_page_text_around_the_term_is_passed_over(output):
    text = fs(OWL)
    page = f"<html><body>Here's the parse (1 of 2):\n<pre>\n{text}</pre>\nIt's \"done. (c) 2011</body></html>"
    assert output(page) == output(text)


@pytest.mark.parametrize(("label", "encoding"), [("iso-8859-1", "utf-8"), ("utf-8", "latin-1")])
def test_a_coding_line_that_lies(seen, label, encoding):
    text = f"% -*- coding: {label} -*-\n" + fs(eq(0, "FORM", "'blåbær'"))
    assert seen(text.encode(encoding)) == readings("FORM(var(0),blåbær)")


def test_what_the_rules_are_not_shown_is_carried_through(output):
    text = fs(OWL, cstructure=CSTRUCTURE)
    result = output(text, "phi(%%, %%) ==> 0.\nrootcategory(%%) ==> 0.\nfstr_property(%%) ==> 0.")
    assert constraints(result) == constraints(text)
    assert fstructures.read(result).properties == [("rootcategory", "ROOT")]
    assert fstructures.read(result).sentence == "An owl's call."


def test_include_cstr_lets_rules_rewrite_the_c_structure(output):
    rules = """:- set_transfer_option(include_cstr, 1).
        subtree(%N, N, %L, %R) ==> subtree(%N, NOM, %L, %R).
        +phi(%%, %F), +surfaceform(%%, %Word, %%, %%) ==> FORM(%F, %Word)."""
    expected = fs(join(OWL, eq(0, "FORM", "'owl'")), cstructure=CSTRUCTURE.replace("'N'", "'NOM'"))
    assert constraints(output(fs(OWL, cstructure=CSTRUCTURE), rules)) == constraints(expected)


def test_c_structure_keeps_its_contexts(output):
    text = fs(OWL, TWO, cstructure="cf(A1,subtree(2,'N',-,1)), cf(A2,subtree(2,'V',-,1))")
    assert constraints(output(text)) == constraints(text)


@pytest.mark.parametrize(
    ("option", "pattern"),
    [
        ("include_root_category", "rootcategory(%C)"),
        ("include_fstr_properties", "fstr_property(rootcategory(%C))"),
    ],
)
def test_an_option_shows_properties_to_the_rules(output, option, pattern):
    rule = f"+{pattern}, +PRED(%X, %%) ==> CAT(%X, %C)."
    shown = constraints(fs(join(OWL, eq(0, "CAT", "'ROOT'"))))
    assert constraints(output(fs(OWL), rule)) == constraints(fs(OWL))
    assert constraints(output(fs(OWL), rule, **{option: 1})) == shown
    assert constraints(output(fs(OWL), f":- set_transfer_option({option}, 1).\n{rule}")) == shown


def test_include_proj_off_hides_projections(output):
    text = fs(join(OWL, "cf(1,eq(proj(var(0),'o::'),var(3)))"))
    rule = "proj(%%, %%, %%) ==> 0."
    assert constraints(output(text, rule)) == constraints(fs(OWL))
    assert constraints(output(text, rule, include_proj=0)) == constraints(text)


def test_facts_can_be_written_as_an_f_structure(prs):
    facts = (
        "PRED(var(0),owl), lex_id(var(0),1), choice([A1,A2],1), cf(A1,NUM(var(0),sg)), cf(A2,NUM(var(0),pl))"
    )
    result = xfer.transfer(prs(), facts, to_format="fs")
    assert constraints(result.output) == constraints(fs(join(OWL, NUMBER), TWO))


@pytest.mark.parametrize("format", ["xfr", "xfr_file", "facts"])
def test_packed_facts_survive_a_round_trip(prs, seen, format):
    text = "choice([A1,A2],1), choice([B1,B2],A1), cf(or(B1,A2),p(X,[a,3|b])), cf(B2,TNS-ASP(var(1),03)), q"
    written = xfer.transfer(prs(), text, to_format=format).output
    assert seen(written) == Counter(unpack_text(text))


def test_an_f_structure_survives_a_trip_through_xfr(prs):
    text = fs(join(HUNT, NUMBER, eq(1, "PERS", "'3'")), TWO)
    written = xfer.transfer(prs(), text, to_format="xfr").output
    assert xfer.transfer(prs(), written).format == "xfr"
    assert constraints(xfer.transfer(prs(), written, to_format="fs").output) == constraints(text)
