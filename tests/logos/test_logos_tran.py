"""TRAN1 to TRAN4 on small grammars: matching, each kind of switch, loops and what is not implemented."""

import pytest

from logos_runs import ADJ, ADVERB, COMMA, DET, FIRST_NEW_ROW, NOUN, PLURAL, PRONOUN, RELATIVE, VERB, Run
from logos_samples import word


def test_type_then_set_then_superset_then_any():
    rules = [f"(1 {code} -1) | -1 0" for code in (501, 91, 5, -1)]
    assert [Run(rules, NOUN, disable=list(range(1, first))).fired for first in (1, 2, 3, 4)] == [
        [1],
        [2],
        [3],
        [4],
    ]


@pytest.mark.parametrize(
    "pattern, matches",
    [
        ("(1 -1 8)", True),
        ("(1 -1 9)", False),
        ("(1 -1 41)", True),
        ("(1 -1 42)", False),
        ("(1 -1 -1) (-9 -1 -1)", True),
        ("(1 -1 -1) (-7 -1 -1)", False),
        ("(1 -1 -1) (2 63 3) (20 10 -1)", True),
        ("(1 -1 -1) (2 64 3)", False),
        ("(1 -1 -1) (-1 -1 -1) (-1 -1 -1) (-1 -1 -1)", False),
    ],
)
def test_forms_superforms_and_negative_classes(pattern, matches):
    forms = "superform noun 41: 7 8\nsuperform verb 42: 8"
    assert Run([f"{pattern} | -1 0 -41 101"], NOUN, VERB, more=forms).fired == [1] * matches


@pytest.mark.parametrize(
    "tagset, matches",
    [
        ("7 91", True),
        ("7 92", False),
        ("4000 5 501", True),
        ("4000 5 5", False),
        ("6010 82 63", True),
        ("6012 82 63", False),
        ("6013 82 1 2", True),
        ("6014 82 1 2", False),
        ("6050 3 8000", True),
        ("6050 2003 8000", False),
        ("6082 13 8003 11 8063", True),
        ("6082 13 8003 11 8064", False),
        ("6055 81 1000 82", False),
        ("6070 9 81 82", True),
        ("6071 9 81 82", False),
        ("1000 12 7777", False),
        ("7 7777 8 5555 91", False),
        ("1111 7 7777 8 2222 5555 91", True),
        ("8000 2 0 0 1 91 8", True),
        ("8000 1 1091 0", False),
        ("8000 1002 0 0", True),
        ("8000 94 0 408", True),
    ],
)
def test_tagsets(tagset, matches):
    run = Run([f"(1 -2 -1) (2 -1 -1) {{ {tagset} }} | -1 0 -2 0"], NOUN, VERB)
    assert (run.fired, run.reported) == ([1] * matches, [])


@pytest.mark.parametrize(
    "between, matches", [([ADVERB, ADJ], True), ([ADJ], False), ([ADVERB, ADVERB], False)]
)
def test_a_pair_of_shapes(between, matches):
    rule = "(14 -1 -1) (51 -2 -1) (1 -1 -1) { 8000 2003 0 0 4 0 0 } | -1 0 -41 101"
    assert Run([rule], DET, *between, NOUN).fired == [1] * matches


@pytest.mark.parametrize("adjectives", range(4))
def test_a_stretch_is_loaded_whole_and_moves_later_pointers(adjectives):
    rule = "(14 -1 -1) (54 -1 -1) (2 -1 -1) (3 -1 -1) (1 -1 -1) | -3 0 -2 0 -1 0 -4 0 -5 0 -54 1 -83 30 7"
    run = Run([rule], DET, *[ADJ] * adjectives, VERB, ADVERB, NOUN, stage="tran1")
    verb = 3 + adjectives
    assert run.opadr[: adjectives + 2] == [verb, *range(3, verb), 2] and run.scons(verb, 30) == [7]


def test_concatenation_takes_the_preset_swork():
    rules = ["(14 -1 -1) | -20 0 -26 -81 7 300 45 -1 0", "(1 -1 -1) | -1 0"]
    assert Run(rules, DET, NOUN, VERB).sworks == [[7, 300, 45, 2], [2, 302, 3, 4]]


def test_one_rule_can_write_two_sworks():
    run = Run(["(14 -1 -1) (1 -1 -1) | -2 0 -24 -82 -1 0 -34 5 0 9 -81"], DET, NOUN)
    assert (run.opadr, [swork[::3] for swork in run.sworks]) == ([3, 2], [[1, 3], [5, 2]])


def test_backspace_and_loop_guard_let_the_next_rule_see_a_change():
    rules = ["(1 -1 20) | 500 0 -1 0", "(1 -1 -1) | -20 0 -46 -81 0 0 20 -36 56 0 -41 1"]
    run = Run(rules, NOUN)
    assert (run.fired, run.opadr, run.warnings) == ([2, 1], [-500, 2], [])


@pytest.mark.parametrize("stage", ["tran1", "tran2", "tran3", "tran4"])
def test_a_looping_rule_is_stopped_and_named(stage):
    run = Run(["(1 -1 -1) | -41 1"], NOUN, stage=stage)
    assert run.opadr == [2] and "loops and was stopped" in run.warnings[0]
    assert (
        run.result.warnings[0].message.startswith(f"rule 1 ({stage} #1)") and run.result.warnings[0].line == 2
    )


@pytest.mark.parametrize(
    "rules, more",
    [
        (["(1 -1 8) | -46 -81 0 0 9 -41 1", "(1 -1 9) | -46 -81 0 0 8 -41 1"], ""),
        (["(1 -1 -1) | -64 0 1 0 -1 0"], "40 table 1 itself\n-64 0 1 0 999"),
        (["(9 20 1) | -56 1 9 20 1 0", "(1 -1 -1) | -56 1 9 20 1 0"], ""),
        (["(10 5 1) (1 -1 -1) | -42 10 5 1 1", "(1 -1 -1) | -42 10 5 1 1"], ""),
        (["(1 -1 -1) | -68 1 -81 1 5 91 501 8 500 -1 0 -41 101"], ""),
        (["(1 -1 -1) | -1 0", "(20 10 -1) | -1 0 -41 2"], ""),
    ],
)
@pytest.mark.parametrize("stage", ["tran1", "tran3"])
def test_longer_loops_end_too(rules, more, stage):
    assert any("loops" in each for each in Run(rules, NOUN, more=more, stage=stage).warnings)


@pytest.mark.parametrize("cell, expected", [(1, [-501, -503]), (2, [-502, -503]), (3, [-503])])
def test_paths(cell, expected):
    tests = f"-55 5 {cell} 0 -56 1 123 56 5 1 -56 1 299 399 5 2"
    assert Run([f"(1 -1 -1) | {tests} -57 1 501 0 -57 2 502 0 -57 3 503 0"], NOUN).opadr == expected


@pytest.mark.parametrize(
    "tests, holds",
    [("-81 13 5 777 -81 11 91", True), ("-81 13 5 777 -81 211 91", False), ("-81 13 6 -81 11 91", True)],
)
def test_a_true_test_jumps_to_a_wc9_rule(tests, holds):
    run = Run(["(9 20 1) | 501 0", f"(1 -1 -1) | -66 9 20 {tests} 60 500 0"], NOUN)
    assert (run.fired, run.opadr) == (([2, 1], [-501]) if holds else ([2], [-500]))


def test_wc10_rules_take_over_or_leave_it_to_the_caller():
    rules = ["(10 5 1) (1 91 -1) | 501 0 -1 0", "(14 -1 -1) (1 -1 -1) | -1 0 -42 10 5 2 2 -2 0"]
    assert Run(rules, DET, NOUN, DET, PLURAL).opadr == [2, -501, 3, 4, 5]


def test_tables_take_parameters_and_may_not_return():
    tables = "40 table 7 twice\nA01 0 A02 0 -54 1 A03 30 A02 999\n50 table 8 last\n600 0 999"
    run = Run(["(1 -1 -1) | -64 0 7 3 -1 500 -81 -65 100 8 0 700 0"], NOUN, more=tables)
    assert (run.opadr, run.scons(2, 30)) == ([2, -500, -600], [500])


@pytest.mark.parametrize("flag, fired, opadr", [(1, [], [2]), (2, [1], [2, -500]), (3, [1], [-500])])
def test_a_missing_30_table(flag, fired, opadr):
    run = Run([f"(1 -1 -1) | -63 0 9 {flag} 500 0"], NOUN, why=[1])
    assert (run.fired, run.opadr) == (fired, opadr)
    assert fired or "30 table 9" in run.result.why[0]["message"]


def test_a_slot_keeps_its_pointers_until_it_is_run():
    rules = ["(3 -1 -1) | -11 81 500 0 -1 0", "(1 -1 -1) | -1 0 81 0 81 0"]
    assert Run(rules, ADVERB, VERB, NOUN).opadr == [3, 4, -500, 2]


def test_a_slot_can_fill_a_vc():
    rules = [
        "(2 -1 -1) | 114 0 -1 0",
        "(3 -1 -1) | -11 87 500 0 -1 0",
        "(1 -1 -1) | -44 -97 114 87 -97 -1 0 87 0",
    ]
    assert Run(rules, VERB, ADVERB, NOUN).opadr == [-500, 3, 2, 4]


@pytest.mark.parametrize(
    "actions, opadr",
    [
        ("-44 -81 102 -82 0 -1 0", [3, 2]),
        ("-44 -81 102 501 -97 -44 -81 102 -82 -97 -1 0", [-500, -501, 3, 2]),
        ("-44 -81 102 501 -95 -1 0", [-500, 2, -501]),
        ("-1 0 -44 -97 102 -82 0", [-500, 2, 3]),
        ("-44 -81 103 501 0 -1 0 -44 1 0 0 0", [-500, 2, -501]),
        ("-49 -81 102 501 502 366 -1 0", [-501, 2, -502]),
    ],
)
def test_vcs(actions, opadr):
    first = "stage tran1\n01 verb\n(2 -1 -1)\n102 500 -1 0 366 0 102 0 999"
    run = Run([f"(2 -1 -1) (3 -1 -1) | {actions}"], VERB, ADVERB, stage="tran2", more=first)
    assert [address for address in run.opadr if address != -366] == opadr


def test_a_lock_keeps_agreement_out():
    run = Run(["(1 -1 -1) (1 -1 -1) | -13 -82 -16 2 2 3 4 -81 -16 2 2 3 4 -82 -1 0 -2 0"], NOUN, PLURAL)
    assert (run.scons(2, 1, 4, 5, 6, 7), run.scons(3, 1, 4, 5, 6, 7)) == ([1, 2, 2, 3, 4], [-1, 0, 0, 0, 0])


def test_a_head_noun_gives_its_number_to_its_phrase():
    run = Run(["(14 -1 -1) (1 -1 -1) | -1 0 -25 0 -2 0"], DET, PLURAL)
    assert (run.sworks, run.scons(2, 5, 6)) == ([[1, 722, 12, 3]], [2, 3])


def test_high_and_low_constants_replace_a_target():
    assert Run(["(1 -1 -1) (1 -1 -1) | -32 -99 12 -36 39 -81 -36 500 -82 -1 0 -2 0"], NOUN, NOUN).opadr == [
        12039,
        -500,
    ]


def test_an_inserted_swork_is_matched_like_any_other():
    rules = ["(14 -1 -1) | 501 0 -1 0", "(2 -1 -1) | -68 1 -81 14 5 50 101 1 500 -1 0 -41 1"]
    assert Run(rules, VERB, NOUN, stage="tran2").opadr == [2, -501, -500, 3]


def test_a_dislocated_clause_goes_to_the_end_and_comes_back():
    swap = "stage tran3\n02 swap\n(18 -1 -1) (2 -1 -1)\n-2 0 -1 0 999"
    run = Run(RELATIVE, NOUN, PRONOUN, VERB, COMMA, ADVERB, stage="tran2", more=swap)
    assert [swork[0] for swork in run.sworks] == [1, 6, 3, 20, 20, 18, 2, 20]
    assert (run.opadr, run.warnings) == ([2, 4, 3, 5, 6], [])


def test_a_load_inside_an_open_clause_warns_and_so_does_a_clause_left_open():
    run = Run(RELATIVE, NOUN, PRONOUN, ADVERB, stage="tran2")
    assert "while a clause was open" in run.warnings[0] and "no rule closed it" in run.warnings[-1]


def test_semtab_reaches_the_antecedent_of_a_relative_pronoun():
    call = "stage tran3\n02 call\n(18 -1 -1) (2 -1 -1)\n-67 5 -81 -22 2 -82 1 -2 0 -1 0 -1 0 -2 0 999\n"
    semtab = "stage semtab\n03 see\n02 302 63  02 000 00  01 000 00\n-36 500 -82 -16 0 2 0 0 -82 999"
    run = Run(RELATIVE, NOUN, PRONOUN, VERB, COMMA, ADVERB, stage="tran2", more=call + semtab)
    assert run.opadr == [-500, 3, 4, 5, 6] and run.line["scons"]["tran3"][1][4] == 2


@pytest.mark.parametrize(
    "stage, rule, words",
    [
        ("tran1", "(1 -1 -1) | -23 1 -1 0", "switch -23 (mark_punctuation) is not implemented"),
        ("tran4", "(1 -1 -1) | -20 0 -1 0", "switch -20 (suppress_swork) is not one of TRAN4"),
        ("tran3", "(1 -1 -1) | -36 47 -81 -1 0", "function 47 of switch -36"),
        ("tran1", "(1 -1 -1) | -1 0 -52 1", "the line ends at -52, which is no switch"),
        ("tran1", "(1 -1 -1) | -1 0 -63 0 5", "-63 (call_table_30), which takes 3 operand(s) and has 2"),
        ("tran1", "(1 -1 -1) | -1 0 -54 2 -81 3 1", "-54 (set_scons), which has the wrong operands"),
        ("tran1", "(1 -1 -1) | -1 0 110", "the line ends at 110, which lacks its operand"),
        ("tran1", "(1 -1 -1) | -1 0 50 0", "50 is no element"),
        ("tran1", "(1 -1 -1) | -56 1 199 199 1 0 -1 0", "starts at no later label"),
        ("tran1", "(1 -1 -1) | -1 0 -32 -99 2", "switch -32 needs"),
        ("tran2", "(1 -2 -1) { 6025 81 } | -1 0", "the test 6025 81 is not implemented"),
        ("tran2", "(1 -2 -1) { 1111 5 } | -1 0", "a bracket is not closed"),
    ],
)
def test_what_cannot_be_done_is_reported_and_warns_when_reached(stage, rule, words):
    run = Run([rule], NOUN, stage=stage)
    assert words in run.reported[0] and words in run.warnings[0] and run.opadr == [2]
    assert Run([rule], VERB, stage=stage).warnings == []


def test_a_pointer_past_the_sentence_warns():
    run = Run(["(1 -1 -1) | -46 -88 2 0 0 -1 0"], NOUN)
    assert run.opadr == [2] and run.warnings[0].startswith("change_swork did nothing")


def test_an_operand_999_ends_its_line():
    run = Run(["(1 -1 -1) | -1 0 -63 0 =999 3 500 0"], NOUN)
    assert run.opadr == [2] and run.reported == ["TRAN1 rule 1: 999 ends the line, so this never runs: 500 0"]


@pytest.mark.parametrize(
    "stage, negative, element, matches",
    [
        ("tran3", -4, PRONOUN, False),
        ("tran3", -8, DET, True),
        ("tran4", -7, VERB, True),
        ("tran4", -9, VERB, True),
        ("tran4", -9, ADVERB, False),
    ],
)
def test_negative_classes_of_the_last_two_passes(stage, negative, element, matches):
    assert (
        Run([f"(1 -1 -1) ({negative} -1 -1) | -1 0 -2 0"], NOUN, element, stage=stage).fired == [1] * matches
    )


@pytest.mark.parametrize(
    "stage, between, opadr",
    [
        ("tran1", "-1 0", [2]),
        ("tran1", "-25 0 -1 0", [2, -136]),
        ("tran2", "-25 0 -1 0", [2]),
        ("tran2", "-15 0 -1 0", [2, -136]),
    ],
)
def test_what_ends_the_inhibition_of_the_article(stage, between, opadr):
    assert Run([f"(1 -1 -1) | -31 136 {between} 136 0"], NOUN, stage=stage).opadr == opadr


@pytest.mark.parametrize("stage", ["tran1", "tran2", "tran4"])
@pytest.mark.parametrize("superset, alternate", [(13, 2), (15, 0)])
def test_a_descriptive_adjective_has_an_alternate_class_and_a_participle_none(stage, superset, alternate):
    run = Run(["(4 -1 -1) | -38 50 -1 2"], word("gut", 4, superset, 80, 100), stage=stage)
    assert run.scons(2, 8) == [alternate]


def test_only_words_note_a_preset_case():
    first = "stage tran1\n01 noun\n(1 -1 -1)\n105 0 -1 0 999"
    run = Run(["(1 -1 -1) | -36 48 3 -25 0 -1 0"], NOUN, stage="tran2", more=first)
    assert (run.scons(2, 1, 24), run.scons(FIRST_NEW_ROW, 1, 24)) == ([-1, 3], [-105, 0])


def test_a_vc_notes_the_pointer_that_filled_it():
    run = Run(["(1 -1 -1) | 103 -81"], NOUN, stage="tran2")
    assert (run.opadr, run.scons(FIRST_NEW_ROW, 1, 2)) == ([2], [103, -81])


@pytest.mark.parametrize("stage, expected", [("tran3", 99), ("tran4", 865)])
def test_tran4_takes_set_99_for_a_subset(stage, expected):
    run = Run(["(1 -1 -1) | -46 -81 0 99 0 -46 -81 0 865 0 -1 0"], NOUN, stage=stage)
    assert run.scons(2, 11) == [expected]


@pytest.mark.parametrize("stage, number", [("tran3", 0), ("tran4", 1)])
def test_in_tran4_a_verb_translated_as_a_noun_is_singular(stage, number):
    assert Run(["(2 -1 -1) | -38 1 -1 2"], VERB, stage=stage).scons(2, 5) == [number]


@pytest.mark.parametrize("stage, overflow, case", [("tran3", 3, 1), ("tran4", 3, 3), ("tran4", 6, 2)])
def test_in_tran4_a_verb_sets_the_current_case(stage, overflow, case):
    rule = f"(2 -1 -1) (1 -1 -1) | -48 13 {overflow} -81 -21 0 -1 0 -38 -99 -2 0"
    assert Run([rule], VERB, NOUN, stage=stage).scons(3, 7) == [case]


@pytest.mark.parametrize("stage, case", [("tran1", 1), ("tran2", 3)])
def test_only_tran1_resets_a_relative_clause_that_is_entered_without_a_case(stage, case):
    rule = "(1 -1 -1) | -36 1 0 -12 3 -36 1 0 -38 -99 -1 0"
    assert Run([rule], NOUN, stage=stage).scons(2, 7) == [case]


@pytest.mark.parametrize("before, noun, vc", [("", 2, 0), ("500 0 500 0", 0, 2)])
def test_the_case_for_an_earlier_vc_goes_to_the_input_at_its_place(before, noun, vc):
    run = Run([f"(1 -1 -1) | {before} 104 0 -1 0 -44 -97 104 501 2"], NOUN, stage="tran2")
    row = FIRST_NEW_ROW + before.count("500")
    assert (run.opadr[-2:], run.scons(2, 7), run.scons(row, 1, 7)) == ([-501, 2], [noun], [104, vc])


def test_tran4_passes_over_an_element_to_remember():
    run = Run(["(1 -1 -1) | -36 33 -81 -55 5 33 13 -54 1 5 30 -81 -1 0"], NOUN, stage="tran4")
    assert (run.scons(2, 30), run.warnings, run.reported) == ([0], [], [])


@pytest.mark.parametrize("stage, case", [("tran3", 3), ("tran4", 0)])
def test_tran4_gives_no_case_to_an_adjective_in_a_vc(stage, case):
    second = "stage tran2\n02 group\n(4 -1 -1) (1 -1 -1)\n103 -81 -2 0 999"
    run = Run(["(1 -1 -1) | -38 3 -1 0"], ADJ, NOUN, stage=stage, more=second)
    assert (run.scons(2, 7), run.scons(3, 7)) == ([case], [3])


def test_a_rule_that_keeps_opening_clauses_is_stopped_for_the_pass():
    run = Run(["(1 -1 -1) | -67 1 -81 0 1 900 1 140 20 851 1"], NOUN, NOUN, stage="tran2")
    assert len(run.fired) < 100 and sum("keep opening clauses" in each for each in run.warnings) == 1


def test_a_rule_matches_all_through_a_long_sentence():
    run = Run(["(14 -1 -1) (1 -1 -1) | -1 0 -2 0"], *[DET, NOUN] * 60)
    assert len(run.fired) == 60
