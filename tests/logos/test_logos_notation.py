"""The text notation: reading it, sorting its rules, and printing it."""

import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xfer.errors import RuleError
from xfer.formalisms.logos import printing
from xfer.formalisms.logos.grammar import folder, ordering, text_rules
from xfer.formalisms.logos.grammar.model import STAGES, Element, Grammar, Rule, Table
from xfer.formalisms.logos.tran import function_explanations, switch_explanations
from xfer.formalisms.logos.tran.switches import FUNCTIONS, SWITCHES
from xfer.limits import Limits
from xfer.rulefiles.sources import DiskSources, UploadSources

seeded = settings(max_examples=200, derandomize=True, deadline=None, database=None)


def load(text):
    return folder.read(UploadSources("g.logos", {"g.logos": text}), Limits())


def only_rule(text, stage="tran1"):
    (rule,) = load(f"stage {stage}\n{text}").rules[stage]
    return rule


def essence(grammar):
    return replace(
        grammar,
        name="",
        warnings=[],
        rules={
            stage: [replace(rule, file="", line=0) for rule in rules]
            for stage, rules in grammar.rules.items()
        },
        tables={
            key: [replace(table, file="", line=0) for table in tables.values()]
            for key, tables in grammar.tables.items()
        },
    )


@pytest.fixture(scope="module")
def german(shared):
    return folder.read(DiskSources(shared / "data/logos/german-english"), Limits())


@pytest.mark.parametrize(
    "text",
    [
        "02 DET N\n14-010101-02-1\n8000000400000000\n-20000-54001-82045006-41100999",
        "02 DET N\r\n14-0101 01-02-1\r\n8000 0004 8888\r\n0000 0000\r\n"
        "-20000888888\r\n-54001-82045006-41100999\x1a",
        "2 DET N\n14 \u201301 01 01 \u201302\u20131\n"
        "8000 4 0 0\n\u201320 000\n-54 1 \u221282 45 6\n-41 100 999",
        "02 DET N\n\n14-0101\t01-02-1 two words\n8000000400000000 adjectives\n* a remark\n-20000  no swork\n"
        "      yet\n/* another\n-54001-82045006 # 3 things\n-41100 and no end mark",
        "Tran rule #7, ID: 6\nDET N\n 2  (14 -1 1)\n  (1 -2 -1)\n { 8000 4" + " 0" * 19 + " }\n"
        " -20 0 -54 1 -82 45 6\n -41 100 999 0 225 17732 999",
        "DET N\n 2 (14 -1 1) (1 -2 -1)\n{ 8000 4\n 0 0 }\n-20 0 -54 1 -82 45 6 -41 100 999",
        "02 DET N\n(14 -1 1) (1 -2 -1)\n{ 8000 4 0 0 }\n-20 0 -54 1 -82 45 6 -41 100",
        "Tran rule #7\nDET N\n 2 (14 -1 1) (1 -2 -1)\n{ 8000 4 0 0 }\n-20 0 -54 1 -82 45 6\n-41100 999",
        "DET N\n 2 (14 -1 1) (1 -2 -1)\n{ 8000 4 0 0 }\n-20 0 -54 1 -82 45 6 -41 100 999" + " 0 8270" * 9,
    ],
    ids=[
        *("columns", "continued", "spaced", "remarks", "diagnostics", "brackets", "header and brackets"),
        *("edited diagnostics", "diagnostics without their first line"),
    ],
)
def test_the_spellings_of_one_rule(text):
    rule = only_rule(text)
    assert rule.elements == (Element(14, -1, 1), Element(1, (8000, 4, 0, 0), -1))
    assert (rule.level, rule.comment, rule.actions) == (2, "DET N", (-20, 0, -54, 1, -82, 45, 6, -41, 100))
    assert folder.recognises(text.encode())


@pytest.mark.parametrize("header", ["01 V", "1 V", "01 100 verbs", "01", "01 05 ***7", "A verb"])
def test_a_header_ends_a_vtr_that_has_no_999(header):
    rules = load(f"stage tran1\n01 N\n01-01-1\n73 0 the slot\n{header}\n02 -01 -1\n-1 0").rules["tran1"]
    assert [rule.actions for rule in rules] == [(73, 0), (-1, 0)]


@pytest.mark.parametrize(
    ("line", "warnings"),
    [
        ("-46 -81 0 915 0         915 is the new type", ["g.logos:4:25: warning: 915 is read as the start"]),
        ("-46 -81 0 915         0 # the new type", []),
        ("-46 -81 0 915   0 the new type", []),
        ("-46 -81 0 915 0   type 1        915 is new", []),
        ("-46 -81 0 915 0         999 the end", []),
    ],
)
def test_a_remark_may_start_with_a_number_after_a_wide_gap(line, warnings):
    grammar = load(f"stage tran1\n01 N\n01-01-1\n{line}")
    assert grammar.rules["tran1"][0].actions == (-46, -81, 0, 915, 0)
    assert [str(each).partition(" of a remark")[0] for each in grammar.warnings] == warnings


def test_999_is_an_operand_inside_a_line_and_999999_comments_a_rule_out():
    assert only_rule("01 N\n01-01-1\n-63000999001999").actions == (-63, 0, 999, 1)
    assert only_rule("01 N\n01-01-1\n999999-20000888888\n-41001999\n01 V\n02-01-1\n999").comment == "V"
    assert only_rule("01 N\n01-01-1\n999999\n-20000999\n01 V\n02-01-1\n999").comment == "V"


def test_comments_carry_calling_levels_and_added_specificity():
    assert only_rule("02 05 ***655 N\n1065503 01-01-1\n999").calling_level == 5
    rule = only_rule("12 +3 N N\n01-01-1 01-02-1\n8888 0005\n0006\n999", "res1")
    assert (rule.level, rule.calling_level, rule.elements[1].type) == (12, 3, (5, 6))


def test_a_wrong_level_is_corrected_with_a_warning():
    grammar = load("stage tran1\n01 two\n03-01-1 03-01-1\n999")
    assert grammar.rules["tran1"][0].level == 2
    assert str(grammar.warnings[0]).startswith("g.logos:3:1: warning: the level is 1")


def test_semtab_rules_stay_as_written():
    first, second = load(
        "stage semtab\n02 866 24 look up\n02 866 24 03 250 01\n-47 8351 351\n"
        "SEMTAB RULE: LEVEL = 2 COMPANY CODE = X\nON\n"
        " 1 250 12 index\n 1 1000 93\ntagset= 1000 722 21\n 4 -36 176 -81"
    ).rules["semtab"]
    assert (first.comment, first.elements[0], first.actions) == (
        "look up",
        Element(2, 866, 24),
        (-47, 8351, 351),
    )
    assert (second.elements[1], second.actions) == (Element(1, (1000, 722, 21), 93), (-36, 176, -81))


@pytest.mark.parametrize(
    ("header", "key"),
    [
        ("* 40 000200 x", "40"),
        ("*32 000 200 x", "tran2"),
        ("* 30 200 x", "tran3"),
        ("Main 50 table #200 x", "50"),
    ],
)
def test_tables(header, key):
    table = load(f"stage tran3\n{header}\n** cell 35\n-13A01888888\n* CELL 37\nA02 000 999").tables[key][200]
    assert (table.comment, table.actions) == ("x", (-13, -1001, -1002, 0))


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("stage tran5", "2:7", "one of the stages"),
        ("01 N\n01-0x-1\n999", "3:3", "a type of 3 characters"),
        ("01 N\n01 -01\n999", "3:4", "has no form"),
        ("01 N\n-63 0 1\n999", "3:3", "a type of 3 characters"),
        ("01 N\n51-01-1\n999", "3:1", "first word class"),
        ("01 N\n01-05-1\n999", "3:3", "a type is"),
        ("01 N\n01-02-1\n-20000999", "4:1", "each -02 in the pattern needs one"),
        ("01 N\n01-02-1\n608100028\n999", "4:1", "tagset values of 4"),
        ("01 N\n01-01-1\n-20000 -4100 999", "4:8", "VTR values of 3"),
        ("01 N\n01-01-1\n-46 -81 O 5 0", "4:9", "'O'"),
        ("01 N\n01-01-1\n-46 -81 OO1 5 0", "4:9", "'OO1'"),
        ("01 N\n01-01-1\n-13A01999", "4:4", "only a table has parameters"),
        ("01 N\n01-01-1\n-20000888888", "4:13", "nothing follows"),
        ("01 N\n01-01-1\n-20000999\n-41001999", "5:1", "expected a rule's level"),
        ("01 N\n01-01-1\n-20000\nstge tran2", "5:1", "expected VTR values"),
        ("01 N", "2:5", "a pattern must follow"),
        ("* 35 000001\n999", "2:3", "a table is 31 to 34"),
        ("* 40 000001\n999\n* 40 000001\n999", "4:6", "already on line 2"),
        ("superform noun 19: 1", "2:16", "between 20 and 99"),
        ("lookup form25 1: 0 0 0", "2:1", "has 10 rows, not 1"),
        ("adjust 3", "2:8", "a rule must follow"),
    ],
)
def test_mistakes_are_located(text, place, message):
    with pytest.raises(RuleError, match=f"^g.logos:{place}: error: .*{re.escape(message)}") as caught:
        load("stage tran1\n" + text)
    assert len(caught.value.diagnostics) == 1


def test_reading_goes_on_after_a_mistake():
    with pytest.raises(RuleError) as caught:
        load("stage tran1\n01 N\n01-01\n999\n01 V\n02-01-1\n999\n01 A\n04-01-1\n-2000999")
    assert [found.line for found in caught.value.diagnostics] == [3, 10]


@pytest.mark.parametrize(
    "text",
    [
        '" PRS (1.0) "',
        "include(a.prs).\nx ==> y.",
        "<transfer/>",
        "",
        "# a remark",
        "1 cat\n2 dog",
        "1 0 1\n2 0 1",
        "A log\nTran rule #1",
        "\xff\0",
    ],
)
def test_other_text_is_not_recognised(text):
    assert not folder.recognises(text.encode("latin-1"))


def test_rules_are_sorted_by_first_element_level_and_the_rest():
    rising = [
        "01-01-1", "01-01-1 -1-01-1", "01-01-1 -9-01-1", "01-01-1 01-01-1", "01-01-1 51-01-1",
        "01-01-1 -1-01-1 -1-01-1", "01-0105", "01-02-1\n0001", "01-02-1\n0002",
        "01005-1", "01020-1", "02-01-1",
    ]  # fmt: skip
    text = "".join(f"rule {n}\n{pattern}\n999\n" for n, pattern in reversed(list(enumerate(rising, 1))))
    rules = load("stage tran1\n" + text).rules["tran1"]
    assert [(rule.position, rule.comment) for rule in rules] == [(n, f"rule {n}") for n in range(1, 13)]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ((-54, 1, -83, 45, 6), "set SCON 45 of element 3 to 6"),
        ((-54, 1, 5, 56, -81), "copy cell 5 to SCON 56 of element 1"),
        ((-55, 5, -80, 352), "set cell 5 to the saved form of the swork 1 before the match"),
        ((-46, -82, 0, 50, -81), "give element 2 set 50 and the form of element 1"),
        ((-64, 1, 300, 2, -81, -1), "run 40 table 1300 with A01 = -81, A02 = -1"),
        (
            (-56, 3, 9, 70, 405, 1, 777, 777, 503, 67),
            "if cell 5 is not 1 and cell 3 is in noun superform 67, go to WC9 rule 70",
        ),
        (
            (-66, 124, 56, -1001, 2, 8, 777, -82, 220, 0, 60),
            "if SCON 2 of A01 is 8 and SCON 20 of element 2 is not 0, "
            "run from label 1 to label 2, then go to label 4; otherwise go on",
        ),
    ],
)  # fmt: skip
def test_switches_are_explained_with_their_operands(values, words):
    assert printing.explained_actions("tran1", values) == [(values, words)]


def test_every_switch_has_an_explanation():
    assert {*switch_explanations.EXPLANATIONS, *FUNCTIONS} == {switch.name for switch in SWITCHES.values()}
    named = {function.name for table in FUNCTIONS.values() for each in table.values() for function in each}
    assert set(function_explanations.EXPLANATIONS) == named


def test_a_function_is_explained_for_the_passes_that_may_run_it():
    def words(stage):
        return printing.explained_actions(stage, (-36, 7, 0))[0][1]

    assert words("tran1") == "enter relative-clause state 7"
    assert words("tran4") == "function 7 is not implemented here"
    assert words("table").startswith("enter relative-clause state 7 (in TRAN1 and TRAN2); or under the")


def test_a_high_constant_is_explained_whole():
    words = printing.explained_actions("tran1", (-32, -99, 12, -36, 39, -81))[1][1]
    assert words == "replace the target of the head of element 1 with constant 12039"


def test_tagsets_are_explained():
    assert printing.tagset_words("tran4", (8000, 2006, 0, 0, 1, 91, 0, 1003, 0, 0)) == (
        "it is one of a pair: first of word class 6, then of word class 1, of set 91; or not of word class 3"
    )
    assert printing.tagset_words("tran1", (6081, 2041, 8003, 5555, 5, 20, 7777, 2082, 12, 7777)) == (
        "SCON 41 of element 1 is not 3 or it has superset 5 or set 20; "
        "and element 2 has the whole-word code 0012 7777"
    )
    assert (
        printing.pattern_text([Element(14, -1, 1), Element(1, (4, 5), -1)]) == "(14 -1 1) (1 -2 -1) { 4 5 }"
    )


VALUES = st.sampled_from([*SWITCHES, -81, -1, 0, 1, 2, 9, 60, 93, 777, 888, 999, -1001]) | st.integers(
    -200, 1100
)
ACTIONS = st.lists(VALUES, max_size=14).map(tuple)
TAGS = st.sampled_from([0, 81, 1000, 4000, 6010, 6050, 6055, 6070, 6081, 7777, 8000, 8888, 9000, -4])
ELEMENTS = st.builds(
    Element,
    st.integers(-12, 101),
    st.integers(-1, 1001) | st.lists(TAGS, min_size=1, max_size=22).map(tuple),
    st.integers(-12, 101),
)
LINES = [
    "01 N",
    "01-02-1",
    "{ 1",
    "(1 2 3)",
    "-20",
    "888888",
    "999",
    "* 40 1",
    "Tran rule #1",
    "SEMTAB RULE:",
    "x",
    "0",
    "adjust 1",
    "",
]
COMMENTS = st.text("0129 #*+(-\u2013aÜ", max_size=9).map(str.strip)
RULES = st.tuples(
    st.lists(ELEMENTS, min_size=1, max_size=3).map(tuple), ACTIONS, COMMENTS, st.integers(-1, 3)
)


@seeded
@given(st.sampled_from(STAGES), st.lists(RULES, max_size=3), ACTIONS, COMMENTS)
def test_any_grammar_is_printed_and_read_back(stage, rules, actions, comment):
    grammar = Grammar(tables={"tran2": {7: Table(7, actions, comment, "", 0)}})
    grammar.rules[stage] = [
        Rule(position, elements, values, text, "", 0, len(elements), calling)
        for position, (elements, values, text, calling) in enumerate(rules, 1)
    ]
    assert essence(load(printing.grammar_text(grammar))) == essence(grammar)


@seeded
@given(st.lists(st.sampled_from(LINES), max_size=8))
def test_any_lines_give_rules_or_a_located_error(lines):
    try:
        assert all(
            rule.elements
            for rules in text_rules.read("\n".join(lines), "f", "tran1").rules.values()
            for rule in rules
        )
    except RuleError as fault:
        assert all(1 <= found.line <= len(lines) and found.column for found in fault.diagnostics)


def test_the_german_grammar_loads_whole_and_its_files_are_in_our_order(german):
    assert [len(rules) for rules in german.rules.values()] == [1759, 562, 3092, 6777, 3833, 2640, 2400, 0]
    assert sum(map(len, german.tables.values())) == 13145
    for stage, rules in german.rules.items():
        assert ordering.in_order(stage, rules) == rules


def test_the_german_grammar_is_printed_and_read_back(german):
    text = printing.grammar_text(german)
    assert essence(load(text)) == essence(german)
    assert "\n\n# tran1 rule 1, number 5414\n" in text


def test_rules_copied_from_the_diagnostics_are_those_of_the_grammar(german, shared):
    copied = 0
    for path in (shared / "data/logos/manual-sentences").glob("*/*_diag.txt"):
        for found in re.finditer(
            r"(?ms)^(Tran|Res\d+) rule #(\d+).*?\b999\b[^\n]*", path.read_text("latin-1")
        ):
            stage = path.name[:5] if found[1] == "Tran" else found[1].lower()
            rule, original = only_rule(found[0], stage), german.rules[stage][int(found[2]) - 1]
            assert (rule.elements, rule.actions) == (original.elements, original.actions)
            copied += 1
    assert copied == 410


def test_tagsets_may_stand_beside_a_bracketed_pattern():
    [rule] = load("stage tran1\n02 two\n(14 -2 1) (1 -2 -1) { 4 5 } { 6 }  # remark\n999").rules["tran1"]
    assert rule.elements == (Element(14, (4, 5), 1), Element(1, (6,), -1))
    with pytest.raises(RuleError, match="3:11: error: this tagset has no -02"):
        load("stage tran1\n01 one\n(14 -1 1) { 4 5 }\n999")
