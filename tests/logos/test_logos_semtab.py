"""Semtab rules, called from TRAN rules. The first tests have the numbers of the manual's examples."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xfer
from logos_samples import BOS, STOP
from servers import ok, serve
from xfer.formalisms.logos import printing
from xfer.formalisms.logos.semtab import switches as semtab_switches

SUPERFORMS = """\
superform noun 28: 8
superform noun 76: 3
superform noun 84: 8
superform noun 93: 3 8
superform noun 94: 8
superform other 33: 7
"""
HIT, MISS, JUMPED = -501, -500, -502


def word(word_class, superset=5, group=50, subset=0, form=1, gender=0, hashes="0 0"):
    return f"w {hashes} 1 {word_class} {superset} {group} {subset} {form} {gender}" + " 0" * 11 + "\n"


VERB, PREFIX = word(2, 3, 24, 866), word(3, 12, 20, 250)
PERSON, THING, ON = word(1, 5, 91, 501, 8), word(1, 3, 21, 722, 8), word(13, 3, 12, 250, 7)
ANY_VERB = "02 866 24  02 000 00"


class Run:
    """A TRAN rule takes all the words, makes `call`, loads them, and then a constant that tells cell 2."""

    def __init__(self, rules, *words, call=None, stage="tran2", before="", other="", **fields):
        loads = " ".join(f"-{at} 0" for at in range(1, len(words) + 1))
        call = call or f"{len(words)} -81 1 {loads}"
        pattern = " ".join(f"({each.split()[4]} -1 -1)" for each in words)
        texts = [each if "LEVEL" in each else f"01 rule\n{each}\n999" for each in rules]
        self.rules = xfer.loads(
            f"stage {stage} as written\n{len(words):02} caller\n{pattern}\n{before} -22 {call} {loads}\n"
            "-56 1 129 299 2 1 -57 1 501 0 -57 2 500 0 999\n"
            f"01 01 target\n(9 20 1)\n{loads} 502 0 999\n{other}\n{SUPERFORMS}stage semtab\n"
            + "\n".join(texts)
        )
        self.result = xfer.transfer(
            self.rules, BOS + "".join(words) + STOP, to_format="json", options={"scons": 1}, **fields
        )
        self.line = json.loads(self.result.text())
        self.fired = self.line.get("semtab", {}).get("rules", [])
        *self.targets, self.verdict = self.line["opadr"][1:-1]
        self.warnings = [each["message"] for each in self.line.get("warnings", [])]
        self.stage = stage

    def scons(self, element, *numbers):
        row = self.line["scons"][self.stage][element] + [0] * 150
        return [row[number - 1] for number in numbers]


@pytest.mark.parametrize("stage", ["tran1", "tran2", "tran3", "tran4"])
def test_a_prefix_changes_the_verbs_target_and_its_codes(stage):
    rule = "02 866 24 03 250 01\n-47 8351 351 351 351 351 351\n-48 012 -81 001\n-46 001 020 354 014"
    run = Run([rule], VERB, PREFIX, stage=stage)
    assert (run.fired, run.targets, run.warnings) == ([1], [8351, 3], [])
    assert run.scons(1, 11, 12, 13, 14) == [20, 1, 14, 2]
    assert Run([rule], VERB, word(3, 12, 20, 251), stage=stage).targets == [2, 3]


@pytest.mark.parametrize(("subset", "fired"), [(305, []), (306, [1])])
def test_the_object_of_a_governing_conjunction_is_not_the_verbs(subset, fired):
    assert Run([f"{ANY_VERB}  01 000 00"], VERB, word(19, 3, 40, subset), PERSON).fired == fired


def test_new_codes_are_looked_up_at_once():
    recode, later = "02 866 24 03 250 01\n-46 00{} 020 354 014", "02 354 20  02 0 0  01 091 94\n-36 600 -82"
    both = Run([recode.format(1), later], VERB, PREFIX, PERSON)
    assert (both.fired, both.targets, both.verdict) == ([1, 2], [2, 3, -600], HIT)
    call = "2 -81 20 -1 0 -2 0"
    assert Run([recode.format(1)], VERB, PREFIX, call=call).verdict == JUMPED
    assert Run([recode.format(2)], VERB, PREFIX, call=call).verdict == MISS


MORPHOLOGY = """SEMTAB RULE: LEVEL =   4 COMPANY CODE = LOG
agreement
 14   50 50 index
    14    0  4      4    0  2      1  103 84
    10 -46 -83   0   0   5
       -48   8 -83   5"""


@pytest.mark.parametrize(("gender", "ending", "fired"), [(3, 2, [1]), (1, 2, []), (3, 3, [])])
def test_gender_and_saved_form_are_sent_for_a_check_of_agreement(gender, ending, fired):
    words = word(14, 5, 30, 101, 4), word(4, 16, 40, 0, ending), word(1, 3, 60, 400, 8, gender)
    run = Run(
        [MORPHOLOGY],
        *words,
        before="-46 -81 0 50 0 -46 -82 0 0 9",
        call="3 -81 1 -1 0 -2 -92 -3 -91",
        stage="tran1",
    )
    assert run.fired == fired
    assert run.line["passes"]["tran1"]["sworks"][1][2] == (5 if fired else 8)


SURFACE = """SEMTAB RULE: LEVEL =   3 COMPANY CODE = LOG
on a surface
 13  250 12     13  250 33      1 1000 93
tagset=  1000  722   21
   9 -36 176 -81 -54   1 -82  38   9"""


@pytest.mark.parametrize("word_class", [11, 13])
def test_a_preposition_is_translated_by_its_object(word_class):
    preposition = word(word_class, 12, 0, 250, 7)
    run = Run([SURFACE], preposition, THING)
    assert (run.targets, run.scons(1, 14, 60), run.scons(2, 38)) == ([-176, 3], [1, 176], [9])
    assert Run([SURFACE], preposition, PERSON).verdict == MISS


@pytest.mark.parametrize(
    ("first", "block", "target"),
    [
        ((2, 3), 1, 1001),
        ((1, 4), -99, 1002),
        ((4, 15), -99, 1003),
        ((4, 16), -99, 1004),
        ((4, 14), -99, 1006),
        ((4, 15), 20, 1003),
        ((4, 15), 1, 1001),
        ((2, 3), 5, 1005),
    ],
)
def test_a_verbs_rule_serves_its_nouns_and_adjectives(first, block, target):
    rule = "02 720 48  00 720 00  01 091 28\n-47 001 001 002 003 004 005 006"
    run = Run([rule], word(*first, 48, 720), PERSON, call=f"2 -81 {block} -1 0 -2 0")
    assert (run.targets, run.scons(2, 55)) == ([target, 3], [94])


@pytest.mark.parametrize(("first", "scons"), [((2, 3), [0, 0]), ((1, 4), [0, 2]), ((4, 15), [4, 0])])
def test_a_word_that_has_only_the_verbs_constant_is_derived_from_it(first, scons):
    rule = "02 720 48  00 720 00  01 000 94\n-47 1001 001 001 001 001 001"
    genitive = word(1, 3, 60, 0, 2)
    run = Run([rule], word(*first, 48, 720), genitive, call="2 -81 -99 -1 0 -2 94")
    assert run.scons(1, 7, 8) == scons and run.fired == [1]


def test_the_index_goes_from_subset_to_set_and_for_nouns_to_superset():
    nouns = ["01 501 91  01 0 0", "01 501 00  01 0 0", "01 091 91  01 0 0", "01 005 05  01 0 0"]
    assert [Run(nouns[at:], PERSON).fired for at in range(4)] == [[1]] * 4
    assert Run(["01 501 92  01 0 0"], PERSON).fired == []
    assert Run(["02 024 24  02 0 0", "02 003 03  02 0 0"], VERB).fired == [1]
    assert Run(["02 003 03  02 0 0"], VERB).fired == []
    assert Run(["02 082 82  02 0 0"], word(2, 3, 82)).fired == [1]


@pytest.mark.parametrize(
    ("better", "worse"),
    [
        (f"{ANY_VERB}", "02 866 24  00 866 00  01 0 0"),
        (f"{ANY_VERB}  01 0 0  03 0 0", f"{ANY_VERB}  01 501 94"),
        (f"{ANY_VERB}  01 501 00", f"{ANY_VERB}  01 091 94"),
        (f"{ANY_VERB}  01 091 94", f"{ANY_VERB}  01 091 00"),
    ],
)
def test_the_more_specific_rule_wins_wherever_it_stands(better, worse):
    assert Run([better, worse], VERB, PERSON, PREFIX).fired == [1]
    assert Run([worse, better], VERB, PERSON, PREFIX).fired == [2]
    assert Run([worse, worse], VERB, PERSON, PREFIX).fired == [2]


@pytest.mark.parametrize(("words", "targets"), [((PERSON, THING), [-600, 4]), ((THING, PERSON), [3, -600])])
def test_elements_match_in_any_order_and_each_word_once(words, targets):
    assert Run([f"{ANY_VERB}  01 -01 -1  01 722 00\n-36 600 -82"], VERB, *words).targets[1:] == targets
    assert Run([f"{ANY_VERB}  01 722 00  01 722 00"], VERB, *words).fired == []


def test_a_verbs_or_nouns_own_element_is_the_first_word_sent():
    assert Run([f"{ANY_VERB}  01 0 0"], VERB, PERSON, call="2 -81 1 -2 0 -1 0").fired == []


def test_a_preposition_keeps_its_object():
    pair, bare = f"{ANY_VERB}  13 250 00  01 722 94", f"{ANY_VERB}  01 722 00"
    assert Run([pair], VERB, ON, PERSON, ON, THING).fired == [1]
    assert Run([pair], VERB, ON, PERSON, THING).fired == []
    assert Run([bare], VERB, ON, THING).fired == []
    assert Run([f"{ANY_VERB}  13 326 00  01 995 00"], VERB, word(18, 2, 30, 326)).fired == [1]


def test_a_match_tells_a_preposition_its_case_and_translates_its_repetition():
    after = "-55 30 -82 352 -54 1 30 40 -82"
    words = VERB, ON, THING, word(19, 1, 20), ON, THING
    call = f"5 -81 1 -1 0 -2 0 -3 0 -5 0 -6 0 {after}"
    run = Run([f"{ANY_VERB}  13 250 00  01 722 93\n-36 600 -82"], *words, call=call)
    assert (run.targets, run.scons(2, 40)) == ([2, -600, 4, 5, -600, 7], [3])


def test_form_99_prefers_a_word_that_can_only_be_dative():
    rule = f"{ANY_VERB}  01 000 99\n-36 600 -82"
    assert Run([rule], VERB, PERSON, word(1, form=3)).targets == [2, 3, -600]
    assert Run([rule], VERB, word(1, form=2), PERSON).targets == [2, 3, -600]


def test_a_process_nouns_verbal_codes_are_not_those_of_a_noun():
    assert Run([f"{ANY_VERB}  01 722 00"], VERB, word(1, 4, 21, 722)).fired == []
    assert Run([f"{ANY_VERB}  01 004 00"], VERB, word(1, 4, 21, 722)).fired == [1]


@pytest.mark.parametrize(
    ("count", "block", "targets", "verdict"),
    [
        (3, 1, [2, -600, 4], HIT),
        (903, 1, [2, 3, 4], MISS),
        (903, 20, [2, 3, 4], MISS),
        (53, 1, [2, 3, 4], HIT),
        (953, 1, [2, 3, 4], MISS),
        (3, 20, [2, -600, 4], JUMPED),
        (53, 20, [2, 3, 4], JUMPED),
    ],
)
def test_the_calls_flags_and_its_wc9_rule(count, block, targets, verdict):
    call = f"{count} -81 {block} -1 0 -2 0 -3 0"
    run = Run([f"{ANY_VERB}  01 0 0\n-36 600 -82"], VERB, PERSON, PREFIX, call=call)
    assert (run.targets, run.verdict) == (targets, verdict)


@pytest.mark.parametrize("rules", [[], [f"{ANY_VERB}  01 0 0"]])
@pytest.mark.parametrize("call", ["2 -89 20 -1 0 -9 0", "2 -81 20 -1 0 -99 0", "2 -96 20 -96 0 -1 0"])
def test_a_call_of_what_is_not_there_is_a_miss(rules, call):
    run = Run(rules, VERB, before="-55 2 1 0", call=call)
    assert (run.verdict, run.warnings) == (MISS, [])


def opadr(text, *words):
    found = xfer.transfer(xfer.loads(text), BOS + "".join(words) + STOP, to_format="json")
    assert "warnings" not in found.text()
    return json.loads(found.text())["opadr"][1:-1]


def test_the_next_verb_is_sought_within_the_clause():
    text = (
        "stage tran2\n01 N\n(1 -1 -1)\n-22 2 -96 1 -96 0 -1 0 -1 0 999\n"
        f"stage semtab\n03 x\n{ANY_VERB}  01 0 0\n-47 1001 1 1 1 1 1 -36 600 -82 999"
    )
    assert opadr(text, PERSON, PREFIX, VERB) == [-600, 3, 1001]
    assert opadr(text, PERSON, word(20, 8, 0, 888), VERB) == [2, 3, 4]
    assert opadr(text, PERSON, THING, VERB) == [-600, 3, 1001]


@pytest.mark.parametrize("stage", ["tran2", "tran3"])
def test_the_remembered_element_has_its_old_codes_and_changes_in_the_output(stage):
    text = (
        f"stage {stage}\n01 N\n(1 -1 -1)\n-36 33 -81 -46 -81 0 60 9 -1 0 999\n"
        "01 V\n(2 -1 -1)\n-22 2 -81 1 -1 0 -99 0 -1 0 999\n"
        f"stage semtab\n03 x\n{ANY_VERB}  01 091 08\n-36 600 -82 999"
    )
    assert opadr(text, PERSON, PREFIX, VERB) == [-600, 3, 4]


@pytest.mark.parametrize(
    ("tagset", "holds"),
    [
        ("1000 0400 0091", True),
        ("0400 0005", True),
        ("1000 0400 0092", False),
        ("3000 0012 0034", True),
        ("3000 0012 0035", False),
        ("5000 0001 0002 0012 0034", True),
        ("4000 0091 0003 0005 0501", True),
        ("4000 0091 0003", False),
        ("6012 0082 0003 0081 0025", True),
        ("6012 0082 0003 0081 0024", False),
        ("6050 0030 8007 2031 8007", True),
        ("6050 0030 8007 0031 8007", False),
        ("6081 0011 8025 0013 8003", True),
        ("6081 0011 8025 7777 0013 8003", False),
        ("6082 2011 8025 7777 0013 8005", True),
        ("6082 0800 8000", True),
        ("6082 2800 8000", False),
    ],
)
def test_tagsets(tagset, holds):
    noun = word(1, 5, 91, 501, hashes="12 34")
    run = Run([f"{ANY_VERB}  01 -02 00\n{tagset}"], VERB, noun, before="-55 30 7 0")
    assert (run.verdict == HIT, run.rules.warnings) == (holds, ())


def test_a_condition_takes_no_word():
    rule = f"{ANY_VERB}  00 -02 00  01 000 00\n6050 0030 8007\n-36 600 -83"
    call = "902 -81 1 -1 0 -2 0"
    assert Run([rule], VERB, PERSON, before="-55 30 7 0", call=call).targets == [2, -600]
    assert Run([rule], VERB, PERSON, call=call).verdict == MISS


@pytest.mark.parametrize(
    ("actions", "numbers", "values"),
    [
        ("-16 1 2 3 4 -82", (4, 5, 6, 7), [1, 2, 3, 4]),
        ("-54 2 -82 19 7 13 -81", (19, 13), [7, 3]),
        ("-48 12 6 -82 -48 13 4 -82", (12, 3), [6, 4]),
        ("-48 43 -82 4", (3,), [4]),
        ("-46 -82 0 70 0", (11,), [70]),
        ("-13 -82 -36 13 -82", (1, 24), [1, 3]),
    ],
)
def test_actions_on_scons(actions, numbers, values):
    run = Run([f"{ANY_VERB}  01 0 0\n{actions}"], VERB, PERSON)
    assert (run.scons(2, *numbers), run.warnings) == (values, [])


WITH_VCS = "stage tran1\n01 V\n(2 -1 -1)\n106 0 -1 0 108 300 120 0 999\n"


@pytest.mark.parametrize(
    ("actions", "targets"),
    [
        ("-44 -81 120 400 0", [2, -300, -400, 3]),
        ("-32 -99 5 -44 -81 120 9 0", [2, -300, 5009, 3]),
        ("-44 -81 108 400 -97", [2, -300, -400, 3]),
        ("-44 -81 119 400 0", [-400, 2, -300, 3]),
        ("-44 -81 106 108 0", [-300, 2, 3]),
        ("-44 -81 106 -82 0 -36 9 -82", [3, 2, -300]),
        ("-48 14 400 -82", [2, -400, 3]),
        ("-32 -99 5 -36 9 -82", [2, -300, 5009]),
        ("-32 1 7 -47 2 1 1 1 1 1 1", [7001, 3]),
    ],
)
def test_actions_on_targets(actions, targets):
    run = Run([f"{ANY_VERB}  01 0 0\n{actions}"], VERB, PERSON, other=WITH_VCS)
    assert (run.targets, run.warnings) == (targets, [])


def test_in_the_first_pass_a_vc_is_filled_before_it_is_written():
    text = (
        WITH_VCS.replace("106 0", "-22 1 -81 1 -1 0") + f"stage semtab\n02 x\n{ANY_VERB}\n-44 -81 120 4000 0"
    )
    assert opadr(text, VERB) == [2, -300, 4000]


def test_a_rule_can_set_a_cell_for_its_caller():
    run = Run([f"{ANY_VERB}\n-55 5 66 0"], VERB, call="1 -81 1 -1 0 -54 1 5 40 -81")
    assert run.scons(1, 40) == [66]


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("\n-63 0 1 0", "-63 0 1 0 does nothing: semtab has no such action"),
        ("\n-48 7 -81 1", "-48 7 -81 1 does nothing: semtab has no such action"),
        ("\n-47 8351 351", "-47 8351 351 does nothing: operands are missing"),
        ("\n-36 600 -82", "-36 600 -82 does nothing: -82 does not point to a word that the rule matches"),
        ("\n-36 56 -81", "-36 56 -81 does nothing: 56 is no constant: they start at 121"),
        ("\n-54 1 -81 151 1", "-54 1 -81 151 1 does nothing: there is no SCON 151"),
        ("  01 -02 00\n8000 0001 0000 0000", "element 2 never matches: the kind 8000 is not one of semtab's"),
        ("  01 -02 00\n3000 0001", "element 2 never matches: its values must come in pairs"),
        ("  -4 000 00", "element 2 never matches: semtab has no word class -4"),
    ],
)
def test_what_cannot_work_is_reported_and_warns_when_reached(rest, message):
    run = Run([ANY_VERB + rest], VERB, PERSON)
    assert [each.message for each in run.rules.warnings] == [f"semtab rule 1: {message}"]
    assert run.line["warnings"] == [{"rule": 3, "message": message}]
    assert Run([ANY_VERB + rest], PERSON).warnings == []


def test_a_missing_vc_and_a_loop_are_named():
    assert "fill_vc did nothing" in Run([f"{ANY_VERB}\n-44 -81 120 400 0"], VERB).warnings[0]
    run = Run([f"{ANY_VERB}\n-46 1 0 0 9"], VERB)
    assert (run.fired, run.line["warnings"][0]["rule"]) == ([1], 3) and "loops" in run.warnings[0]


def test_a_rule_is_traced_and_can_be_disabled():
    rules, words = [ANY_VERB, f"{ANY_VERB}  01 0 0"], (VERB, PREFIX, PERSON)
    table = "* 32 7\n-40 0 999"
    run = Run(rules, *words, call="2 -81 1 -1 0 -3 0 -63 0 7 0", other=table, trace=True)
    caller, hit = run.result.trace
    assert (hit["rule"], hit["stage"], hit["first"], hit["last"]) == (4, "semtab", 2, 4)
    assert hit["before"] == "w(2 866 1) w(1 501 8)"
    assert (caller["tables"], hit["tables"]) == ([{"kind": 30, "number": 7}], [])
    assert Run(rules, *words, disable=[4]).fired == [1]


@pytest.mark.parametrize(
    ("rule", "count", "message"),
    [
        ("04 866 24  04 0 0", 3, "no swork had word class 4"),
        ("02 866 25  02 0 0", 3, "wants a word that is filed under 866 and set 25, and found w(2 866 1)"),
        (f"{ANY_VERB}  13 251 00", 3, "element 3 wants 251 as its superset, set or subset, and found w(13 "),
        (f"{ANY_VERB}  13 250 00  01 000 02", 3, "element 4 wants form 2, and found w(1 722 8)"),
        (f"{ANY_VERB}  01 722 00", 3, "wants a noun that no preposition governs"),
        (f"{ANY_VERB}  13 0 0  01 0 0  03 0 0", 3, "no swork is left for element 5"),
        (f"{ANY_VERB}  00 -02 00\n6050 0030 8007", 3, "element 3 wants what its tagset describes"),
        (ANY_VERB, 903, "the rule leaves 2 over"),
        (ANY_VERB, 3, "rule 4 (semtab #2) came first"),
    ],
)
def test_why_a_rule_did_not_fire(rule, count, message):
    call = f"{count} -81 1 -1 0 -2 0 -3 0"
    [answer] = Run([rule, f"{ANY_VERB}  13 0 0"], VERB, ON, THING, call=call, why=[3]).result.why
    assert not answer["applied"] and message in answer["message"]


def test_actions_and_tagsets_are_printed_in_words():
    line = (-47, 8351, 352, 351, 351, 351, 351, -48, 12, -81, 1, -46, 1, 20, 354, 14, -7)
    assert [words for _, words in printing.explained_actions("semtab", line)] == [
        "translate the indexed word by constant 8351, but 8352 as process noun",
        "set SCON 12 of element 1 to 1",
        "give the indexed word set 20, subset 354 and superset 14, and search again",
        "not understood",
    ]
    assert printing.tagset_words("semtab", (6081, 11, 8025, 7777, 2013, 8003, 4, 8001)) == (
        "(SCON 11 of element 1 is 25 and not (SCON 13 of element 1 is 3)) or SCON 4 of element 1 is 1"
    )


OPERANDS = st.sampled_from(
    [-99, -97, -83, -82, -81, -13, 0, 1, 2, 8, 9, 12, 14, 43, 106, 108, 140, 400, 8351]
)
STEPS = st.sampled_from(list(semtab_switches.SWITCHES.items())).flatmap(
    lambda item: st.lists(OPERANDS, min_size=item[1].operands, max_size=item[1].operands).map(
        lambda operands: [item[0], *operands]
    )
)


@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(st.lists(STEPS, min_size=1, max_size=8), st.sampled_from(["tran1", "tran2", "tran4"]))
def test_any_actions_are_explained_and_leave_the_caller_running(steps, stage):
    values = [value for step in steps for value in step]
    explained = semtab_switches.explain(values)
    assert [value for written, words in explained if words for value in written] == values
    line = " ".join(f"={value}" for value in values)
    run = Run([f"{ANY_VERB}  01 0 0\n{line}"], VERB, PERSON, stage=stage)
    assert run.fired == [1] and run.verdict in (HIT, MISS)


def test_the_example_loads_at_start_and_as_an_upload(root, tmp_path):
    example = root / "rules" / "logos-de"
    with serve(tmp_path) as server:
        source = (example / "logos-de.logos").read_text("utf-8")
        ok(server.post("/load", json={"name": "uploaded", "source": source}))
        for name in ("logos-de", "uploaded"):
            text = (example / "tests" / "coat.in.txt").read_bytes()
            reply = server.post(f"/transfer?ruleset={name}", content=text)
            assert "BOS die Frau oft [2002] den alten Mantel EOS" in reply.text
