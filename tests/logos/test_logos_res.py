"""RES rules, compiled and run in Prolog."""

import json
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from xfer.formalisms.logos.grammar.model import Element, Grammar, Rule
from xfer.formalisms.logos.res import emitter as res_emitter
from xfer.formalisms.logos.res import switches as res_switches
from xfer.formalisms.logos.res import tagsets as res_tagsets

RES = Path(__file__).resolve().parents[2] / "prolog/logos/res/res.pl"
DRIVER = """
:- use_module(library(http/json)).
main :- request(Disabled, Asked), logos_watch:start_watch(Disabled, Asked),
    findall([Events, Rows],
            ( sentence(Words), logos_res:resolve(user, Words, Resolved), logos_watch:watched(Events),
              maplist(row, Resolved, Rows) ), Solutions),
    json_write(current_output, Solutions).
row(resolved(word(_, _, _, Readings), Open, Scons), [Codes, Pairs]) :-
    findall([C, Sup, Set, Sub, F],
            (nth1(N, Open, open), nth1(N, Readings, reading(C, Sup, Set, Sub, F, _, _, _, _, _, _))), Codes),
    findall([Number, Value], member(Number-Value, Scons), Pairs).
"""

# Class, superset, set, subset, form and gender.
RELATIVE, ARTICLE = (18, 1, 50, 101, 1, 0), (14, 5, 50, 101, 1, 0)
MASCULINE, FEMININE = (1, 5, 91, 0, 8, 1), (1, 5, 70, 0, 8, 2)
TRANSITIVE, AUXILIARY, ADVERB = (2, 13, 40, 0, 3, 0), (12, 1, 60, 176, 3, 0), (3, 7, 0, 0, 1, 0)
COMMA, OPENING, CLOSING = (20, 8, 0, 888, 1, 0), (20, 6, 6, 0, 1, 0), (20, 7, 7, 0, 1, 0)
DER, NOUN, VERB = [RELATIVE, ARTICLE], [MASCULINE], [TRANSITIVE]


def rule(*elements, do=(), **fields):
    elements = [element if isinstance(element, tuple) else (element, -1, -1) for element in elements]
    return Rule(0, tuple(Element(*element) for element in elements), do, "", "own.rules", 0, **fields)


def grammar(**stages):
    made = Grammar(superforms={"res_noun": {81: (8,)}, "res_verb": {53: (3,), 57: (4,)}})
    for stage, rules in stages.items():
        made.rules[stage] = [replace(one, position=at, line=10 * at) for at, one in enumerate(rules, 1)]
    return made


class Outcome:
    def __init__(self, events, rows):
        self.fired = [event[2] for event in events if event[0] == "fired"]
        self.warnings = [event[1:] for event in events if event[0] == "warning"]
        self.misses = {(event[1], event[2]): event[3:] for event in events if event[0] == "missed"}
        self.open = [[tuple(codes) for codes in readings] for readings, _ in rows[1:-1]]
        self.classes = [[codes[0] for codes in readings] for readings in self.open]
        self.scons = [dict(scons) for _, scons in rows[1:-1]]


@pytest.fixture
def run(tmp_path):
    def run(rules, *words, disabled=(), asked=""):
        sentence = ",".join(
            f"word(w,{at},7,[{','.join(f'reading({str(codes)[1:-1]},0,0,0,0,none)' for codes in readings)}])"
            for at, readings in enumerate([[(20, 1, 1, 0, 1, 0)], *words, [(20, 10, 10, 0, 1, 0)]], 1)
        )
        program = tmp_path / "rules.pl"
        request = f"sentence([{sentence}]).\nrequest({list(disabled)},[{asked}]).\n"
        program.write_text(res_emitter.clauses(rules) + request + DRIVER)
        command = [
            "swipl",
            "--on-error=status",
            "--on-warning=status",
            "-g",
            "main",
            "-t",
            "halt",
            RES,
            program,
        ]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60)
        assert done.returncode == 0, done.stderr
        [solution] = json.loads(done.stdout)
        return Outcome(*solution)

    return run


def test_without_rules_the_first_reading_is_chosen(run):
    assert run(grammar(), DER, NOUN).open == [[RELATIVE[:5]], [MASCULINE[:5]]]


def test_res1_decides_only_what_it_settles(run):
    assert run(grammar(res1=[rule(14, 1)]), DER, NOUN).classes == [[18], [1]]
    assert run(grammar(res1=[rule(14, 1, do=(-13, 1))]), DER, NOUN).classes == [[14], [1]]


def test_level_beats_specificity_which_beats_position(run):
    rules = [rule(14, 1, 2), rule(14, (1, 5, 8)), rule(18, 1), rule(18, 1, level=12)]
    assert run(grammar(res2=rules), DER, NOUN, VERB).fired == [4]
    assert run(grammar(res2=rules), DER, NOUN, VERB, disabled=[4]).fired == [1]
    assert run(grammar(res2=rules[1:3]), DER, NOUN).fired == [1]
    assert run(grammar(res2=[rules[1], rule(18, 1, calling_level=4)]), DER, NOUN).fired == [2]


def test_a_res22_rule_decides_the_match_and_sets_the_form(run):
    rules = grammar(
        res2=[rule(14, 1, do=(-22, -82, -81, 0, 0, 0))],
        res22=[rule((1, 101, -1), (1, -1, 81), (14, -1, 1), do=(-36, 81, -81))],
    )
    agreeing = run(rules, DER, [FEMININE, MASCULINE])
    assert (agreeing.fired, agreeing.open) == ([1, 2], [[ARTICLE[:5]], [(1, 5, 91, 0, 81)]])
    clashing = run(rules, DER, [FEMININE], asked="res2-1,res22-2")
    assert (clashing.fired, clashing.classes) == ([], [[18], [1]])
    assert clashing.misses[1, 2] == ["res22"]
    assert clashing.misses[2, 2] == ["fails", 1, "type", [1, 102, 8, 3]]


def test_only_34_reaches_tran(run):
    rules = grammar(
        res1=[rule(3, 1, do=(-46, -81, 6, 0, 0, -34, 0, 207, 0, -82))], res2=[rule(6, (1, 207, -1))]
    )
    outcome = run(rules, [ADVERB], NOUN)
    assert (outcome.fired, outcome.open) == ([1, 2], [[ADVERB[:5]], [(1, 5, 91, 207, 8)]])


def test_a_negative_last_class_keeps_all_its_readings(run):
    outcome = run(grammar(res2=[rule(1, -9), rule(12, 3)]), NOUN, [ADVERB, TRANSITIVE, AUXILIARY], [ADVERB])
    assert outcome.classes == [[1], [12], [3]]


def test_a_loop_is_stopped_and_named_unless_guarded(run):
    looping = run(grammar(res1=[rule(14, 1, do=(-41, 2))]), DER, NOUN)
    assert looping.warnings == [[1, "it loops at word 2, so RES moved on"]]
    guarded = run(grammar(res1=[rule(14, 1, do=(-31, 56, -41, 2))]), DER, NOUN, asked="res1-1")
    assert (guarded.fired, guarded.warnings, guarded.misses[1, 2]) == ([1], [], ["barred"])


def test_a_loop_through_two_rules_is_stopped(run):
    rules = grammar(res2=[rule(3, 1), rule(1, 2, do=(-41, 3), level=12)])
    assert run(rules, [ADVERB], NOUN, VERB).warnings


def test_misses_name_the_element_and_field(run):
    rules = [
        rule(14, (1, -1, 2)),
        rule(14, (1, (7, 9), -1)),
        rule(14, 1, 20, 1),
        rule(14, 1),
        rule(14, 1, 20),
    ]
    misses = run(grammar(res2=rules), DER, NOUN, asked="res2-1,res2-2,res2-3,res2-4,res2-5").misses
    assert [misses.get((number, 2)) for number in range(1, 6)] == [
        ["fails", 2, "form", [1, 101, 8, 3]],
        ["fails", 2, "tagset", [1, 101, 8, 3]],
        ["fails", 4, "end", []],
        ["loses", 5],
        None,
    ]


@pytest.mark.parametrize(
    ("accepted", "refused"),
    [
        ((1007, 1009), (1007, 1091)),
        ((5, 1070), (5, 1091)),
        ((2000, 1, 1, 3, 7), (1000, 3, 8)),
        ((6010, 81, 1, 9000), (6010, 1081, 1, 9000)),
        ((6014, 81, 2, 9000, 91), (6014, 81, 18, 9000)),
        ((6025, 82), (6025, 81)),
        ((6050, 3, 8002, 7777, 3, 8001, 2011, 8001, 9000), (6050, 1, 8001, 3, 8002, 9000)),
        ((6055, 81, 1001, 82), (6055, 81, 1, 82)),
        ((6213, 82), (6214, 82)),
    ],
)
def test_tagsets(run, accepted, refused):
    rules = grammar(res2=[rule(14, (1, accepted, -1)), rule(14, (1, refused, -1))])
    assert run(rules, DER, NOUN).fired == [1]
    assert not rules.warnings


def test_a_verb_search_obeys_brackets_and_skip_and_quit_patterns(run):
    marks = [rule(2, -1, do=(-46, -81, 0, 846, 0))]
    rules = grammar(
        res1=marks,
        res2=[
            rule(14, (1, (6353, 82, 8036), -1)),
            rule(14, (1, (6357, 82, 8036), -1)),
            rule((10, 63, -1), (20, 888, -1)),
            rule((11, 63, 36), (20, 888, -1), 3, 3),
        ],
    )
    assert run(rules, DER, NOUN, [OPENING], [COMMA], [CLOSING], VERB).fired == [1, 2]
    assert run(rules, DER, NOUN, [COMMA], VERB).fired == [1]
    assert run(rules, DER, NOUN, [COMMA], [ADVERB], [ADVERB], VERB).fired == [1, 2]


def test_a_goal_pattern_runs_its_switches(run):
    goal = rule((7, 12, -1), 12, do=(-13, -81))
    found = run(
        grammar(res2=[rule(14, (1, (6500, 82, 8000, 8012), -1)), goal]), DER, NOUN, [TRANSITIVE, AUXILIARY]
    )
    assert found.classes == [[14], [1], [12]]
    absent = grammar(res2=[rule(14, (1, (6600, 82, 8000, 8012), -1)), goal])
    assert run(absent, DER, NOUN, [TRANSITIVE, AUXILIARY]).classes == [[18], [1], [2]]
    assert run(absent, DER, NOUN, VERB).classes == [[14], [1], [2]]


def test_cells_and_passed_values_become_scons(run):
    actions = (-18, 4, 0, -82, 1, -28, 1, 33, -81, 0, -30, -81, 18)
    outcome = run(grammar(res2=[rule(14, 1, do=actions)]), DER, NOUN)
    assert outcome.classes == [[18], [1]]
    assert outcome.scons == [{17: 33, 54: 1, 61: 1, 63: 1}, {54: 1, 61: 1, 63: 1, 64: 8}]


def test_what_is_not_implemented_is_reported_twice(run):
    rules = grammar(res2=[rule(14, 1, do=(-99, 1)), rule(14, (1, (6099, 81), -1))])
    outcome = run(rules, DER, NOUN)
    assert [(warning.file, warning.line) for warning in rules.warnings] == [
        ("own.rules", 10),
        ("own.rules", 20),
    ]
    assert outcome.warnings == [
        [2, "the tagset 6099 81 is not implemented here, so it never matches"],
        [1, "the RES switch -99 1 is not implemented"],
    ]


@pytest.mark.parametrize(
    ("stage", "faulty", "complaint"),
    [
        ("res1", rule(14, -3), "negative class -3 is empty"),
        ("res1", rule(14, (1, -1, -6)), "below -1"),
        ("res1", rule(14, 1, do=(-13, 1, -22, -81, 0, 0, 0, 0)), "never runs: -13 1"),
        ("res1", rule(14, 1, do=(999, -13, 1)), "after 999"),
        ("res2", rule(14, 1, do=(-13, 5)), "-13 5 is not implemented"),
        ("res2", rule(14, 1, do=(-34, 1)), "lacks operands"),
        ("res2", rule((11, 63, -1), 1, do=(-22, -81, 0, 0, 0, 0)), "does not make the RES22 call"),
        ("res22", rule(1, 1), "as its index"),
        ("res22", rule((1, 101, -1), 1, do=(-41, 2)), "-41 2 is not implemented"),
    ],
)
def test_a_rule_that_cannot_work_gets_a_warning(stage, faulty, complaint):
    rules = grammar(**{stage: [faulty]})
    res_emitter.clauses(rules)
    [warning] = rules.warnings
    assert complaint in warning.message


def test_switches_are_split_and_explained():
    assert res_switches.explain((-46, -82, 7, 0, 0, -22, -82, -81, 0, 0, 0, -13, 1, -36, 8)) == [
        ((-46, -82, 7, 0, 0), "for the RES22 call only, give element 2 class 7"),
        ((-22, -82, -81, 0, 0, 0), "match only if a RES22 rule accepts element 2, element 1"),
        ((-13, 1), "settle the reading of every element"),
        ((-36, 8), "switch -36 lacks operands"),
    ]


def test_tagsets_are_explained():
    assert res_tagsets.explain((6012, 83, 807, 9000, 101, 5, 1091)) == (
        "no reading of element 3 has type 807; and the type is 101 or 5 (but not 91)"
    )
