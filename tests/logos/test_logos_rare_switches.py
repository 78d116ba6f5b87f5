"""The TRAN switches and functions that the German grammar does not use."""

import pytest

from logos_runs import ADVERB, COMMA, DET, NOUN, PLURAL, PRONOUN, RELATIVE, VERB, Run

PHRASES = """\
stage tran1
02 noun phrase
(14 -1 -1) (1 -1 -1)
102 0 -1 0 -2 0 999
01 verb
(2 -1 -1)
113 500 -1 0 999
"""
SENTENCE = NOUN, PRONOUN, VERB, COMMA, ADVERB


def later(actions, *words, pattern="(1 -1 -1)", **fields):
    run = Run(["(9 20 1) | 501 0", f"{pattern} | {actions}"], *words, stage="tran2", more=PHRASES, **fields)
    assert run.warnings == run.reported == []
    return run


def test_the_current_tense_outranks_that_of_the_load():
    assert later("-19 6 -21 2 -1 0", VERB, pattern="(2 -1 -1)").scons(2, 7) == [6]


def test_a_modifier_takes_the_head_nouns_agreement():
    run = later("-16 2 2 3 0 -81 -25 0 -1 0 -39 -82 -2 0", NOUN, ADVERB, pattern="(1 -1 -1) (3 -1 -1)")
    assert run.scons(3, 4, 5, 6) == [2, 2, 3]


def test_lifted_vcs_are_put_back_elsewhere():
    assert later("-27 -81 -1 0 113 0 -27 1", VERB, pattern="(2 -1 -1)").opadr == [2, -500]


@pytest.mark.parametrize("second, jumps", [(NOUN, True), (PLURAL, False)])
def test_the_same_type(second, jumps):
    run = later("-28 3 -81 -82 0 20 500 0", NOUN, second, pattern="(1 -1 -1) (1 -1 -1)")
    assert run.opadr == [-501 if jumps else -500]


@pytest.mark.parametrize(
    "flags, test, jumps",
    [
        ("-31 15", 20, True),
        ("-31 17", 20, False),
        ("-31 17", 21, True),
        ("-31 17 -31 18", 21, False),
        ("-31 19", 22, True),
        ("-31 19 -15 1", 22, False),
        ("-31 13", 19, False),
    ],
)
def test_flags(flags, test, jumps):
    assert later(f"{flags} -36 {test} 20 500 0", NOUN).opadr == [-501 if jumps else -500]


def test_a_subordinator_with_no_noun_after_it():
    conjunction = "dass 0 0 1 19 4 4 0 1" + " 0" * 12 + "\n"
    assert later("-31 13 -36 19 20 500 0", conjunction, NOUN).opadr == [2, -501]


def test_locking_the_head_alone():
    run = later("-36 54 -81 -1 0", DET, NOUN)
    assert (run.scons(2, 1), run.scons(3, 1)) == ([14], [-1])


@pytest.mark.parametrize(
    "actions, expected", [("-48 20 -81 13", 6), ("-48 22 -81 13", 5), ("-48 20 -81 9", 7)]
)
def test_spreading_a_scon(actions, expected):
    determiner = DET.replace(" 14 5 ", " 14 6 ")
    assert later(f"-54 1 -81 9 7 {actions} -1 0", determiner, NOUN).scons(2, int(actions.split()[3])) == [
        expected
    ]


def test_setting_a_phrases_overflow():
    run = later("-48 43 -81 4 -1 0", DET, NOUN)
    assert run.scons(2, 3) == run.scons(3, 3) == [4]


def test_changing_an_open_clauses_marker():
    rules = [RELATIVE[0] + " -67 3 7 901 0 600", RELATIVE[1]]
    run = Run(rules, *SENTENCE, stage="tran2")
    assert run.sworks[1][:3] == [7, 901, 1] and run.opadr == [2, -600, 3, 4, 5, 6]


def test_a_clause_writes_to_its_parent():
    actions = "-67 44 1 102 500 0 -67 54 1 2 30 7 -67 55 5 30 3 -54 1 5 31 -81 -1 0"
    child = f"stage tran3\n01 pronoun\n(18 -1 -1)\n{actions} 999"
    run = Run(RELATIVE, DET, *SENTENCE, stage="tran2", more=PHRASES.replace("113 500 ", "") + child)
    assert run.opadr == [-500, 2, 3, 4, 5, 6, 7] and run.line["scons"]["tran3"][3][30] == 7


def test_the_relative_flag_types_a_phrase_by_gender():
    noun = "Frau 0 0 1 1 5 91 0 8 2" + " 0" * 11 + "\n"
    run = Run(["(1 -1 -1) | -31 12 -36 7 -81 -1 0"], noun, stage="tran3", more="superform noun 96: 8")
    assert run.sworks[0][1] == 102
