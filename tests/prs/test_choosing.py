"""Choosing among the readings of a chain, held to what a list of all the readings says."""

import itertools
import random

import pytest

import xfer
from xfer.engine.local import LocalEngine
from xfer.jobs import Choosing, Job, Pick

ATTACHMENT = """choice([A1,A2],1), choice([B1,B2],1)
PRED(var(0),see), OBJ(var(0),var(1)), cf(B1,PRED(var(1),bat)), cf(B2,PRED(var(1),club)), lex_id(var(1),7)
cf(A1,ADJUNCT(var(0),var(2))), cf(A1,in_set(var(3),var(2))), cf(A1,PRED(var(3),with)), cf(A1,lex_id(var(3),9))
cf(A2,ADJUNCT(var(1),var(4))), cf(A2,in_set(var(5),var(4))), cf(A2,PRED(var(5),with)), cf(A2,lex_id(var(5),9))
cf(A1,TNS(var(0),var(6))), cf(A1,TENSE(var(6),past)), cf(A1,CHECK(var(0),var(7))), cf(A1,_SUBCAT(var(7),pp))
"""


def run(chain, text, picks=(), side=0, reading=0, exports=False, **job):
    choosing = Choosing([Pick(*each) for each in picks], side, reading, exports)
    return LocalEngine().run(chain, Job(input=text, choosing=choosing, **job))


def counts(choice):
    return {each["claim"]: int(each["count"]) for each in choice["discriminants"]}


def facts(stage):
    return frozenset(each["fact"] for each in stage["facts"])


def test_relations_are_about_words_whichever_nodes_they_are(prs):
    found = counts(run([prs()], ATTACHMENT).choice)
    assert {claim: count for claim, count in found.items() if not claim.startswith("fact(")} == {
        "word(bat,7)": 2,
        "word(club,7)": 2,
        "path(word(see,var(0)),word(bat,7),OBJ)": 2,
        "path(word(see,var(0)),word(club,7),OBJ)": 2,
        "path(word(see,var(0)),word(with,9),ADJUNCT,in_set)": 2,
        "path(word(bat,7),word(with,9),ADJUNCT,in_set)": 1,
        "path(word(club,7),word(with,9),ADJUNCT,in_set)": 1,
        "path(word(see,var(0)),value(past),TNS,TENSE)": 2,
    }


@pytest.mark.parametrize("seed", range(12))
def test_picks_leave_the_readings_that_a_list_of_them_would(prs, seed):
    dice = random.Random(seed)
    text = "choice([A1,A2],1), choice([B1,B2,B3],A1), choice([C1,C2],1), choice([D1,D2],or(B2,C2))\n"
    names = ["a1", "a2", "b1", "b2", "b3", "c1", "c2", "d1", "d2"]
    text += "".join(f"cf({name.upper()},{name})\n" for name in names)
    one, two, three, four = dice.sample(names, 4)
    stops = f"+x, +{three} ==> stop. +{two}, +{four} ==> stop." if seed % 4 == 0 else ""
    chain = [prs(f"+{one} ?=> x. +x, +{two} ==> y. {stops}"), prs(f"{three} ?=> z. +z, -x ==> w.")]

    def readings(rules, reading):
        return map(frozenset, xfer.transfer(rules, facts=sorted(reading), readings=99).readings)

    stages = [[(frozenset(each),) for each in xfer.transfer(prs(), text, readings=99).readings]]
    for rules in chain:
        stages.append([(*way, each) for way in stages[-1] for each in readings(rules, way[-1])])
    target = dice.choice(stages[-1])
    asked = [(dice.randrange(3), dice.choice([*names, *"xyzwxy"])) for _ in range(3)]
    picks = [(place, f"fact({fact})", fact in target[place]) for place, fact in asked]

    choices = [run(chain, text, picks, side).choice for side in range(3)]
    assert len({str([stage["left"] for stage in each["stages"]]) for each in choices}) == 1
    for side, choice in enumerate(choices):
        is_complete = choice["stages"][side]["complete"]
        assert is_complete or (stops and side == 0)
        last = max(side, *(place for place, _ in asked)) if is_complete else side
        left = {
            way[side]
            for way in stages[last]
            if all((fact in way[at]) == (fact in target[at]) for at, fact in asked if at <= last)
        }
        shares = {fact: sum(fact in each for each in left) for fact in itertools.chain(*left)}
        assert int(choice["left"]) == len(left)
        for other in choices:
            assert {each["fact"]: int(each["count"]) for each in other["stages"][side]["facts"]} == shares
        assert counts(choice) == {f"fact({fact})": n for fact, n in shares.items() if n < len(left)}
        stepped = [run(chain, text, picks, side, n + 1).choice["stages"][side] for n in range(len(left))]
        assert set(map(facts, stepped)) == left
        exported = run(chain, text, picks, side, exports=True).text()
        assert sorted(map(sorted, xfer.transfer(prs(), exported, readings=99).readings)) == sorted(
            map(sorted, left)
        )


def test_a_pick_does_not_renumber_the_nodes_that_rules_make(prs):
    chain = [prs("+PRED(%X,%P) ==> GLOSS(%X,%G), TEXT(%G,%P).")]
    plain = {each["fact"] for each in xfer.transfer(chain, ATTACHMENT, to_format="json").facts}
    assert facts(run(chain, ATTACHMENT).choice["stages"][1]) == plain
    assert facts(run(chain, ATTACHMENT, [(0, "word(club,7)", True)]).choice["stages"][1]) < plain


def test_readings_come_from_the_best_and_a_bad_weight_is_only_a_warning(prs):
    rules = "+PRED(%X,club) ==> weight(club,2). +TENSE(%%,past) ==> weight(past,{})."
    stepped = [run([prs(rules.format(1))], ATTACHMENT, side=1, reading=n).choice for n in (1, 2, 3, 4)]
    ranked = xfer.transfer(prs(rules.format(1)), ATTACHMENT, best=4).best
    assert [each["reading"]["score"] for each in stepped] == [3, 2, 1, 0]
    assert [each["reading"]["probability"] for each in stepped] == [each["probability"] for each in ranked]
    result = run([prs(rules.format("heavy"))], ATTACHMENT, side=1, reading=1)
    assert "weight(past,heavy) has no finite number" in result.warnings[0].message
    assert result.choice["stages"][1]["left"] == "1" and "reading" not in result.choice


def test_an_export_has_no_select_mark_that_would_hide_its_readings(prs):
    facts = ",".join(f"cf(A{n},eq(attr(var(0),'N'),{n}))" for n in (1, 2, 3))
    text = f"fstructure('',[],[choice([A1,A2,A3],1)],[select(A2,1)],[{facts}],[])."
    result = run([prs()], text, [(0, "fact(N(var(0),3))", False)], exports=True, options={"no_select": 1})
    assert xfer.transfer(prs(), result.output).solutions == 2
    assert "select marks are left out" in result.warnings[0].message


@pytest.mark.parametrize("format", ["facts", "json", "fs", "xfr"])
def test_an_export_is_in_the_format_of_the_input(prs, format):
    text = xfer.transfer(prs(), ATTACHMENT, to_format=format).text()
    exported = run(
        [prs()], text, [(1, "path(word(bat,7),word(with,9),ADJUNCT,in_set)", False)], 1, exports=True
    )
    again = xfer.transfer(prs(), exported.text())
    assert (again.format, again.solutions) == (format, 3)


def test_rules_that_stop_every_reading_leave_the_input_whole(prs):
    for text, count in ((ATTACHMENT, "4"), ("PRED(var(0),see)", "1")):
        choice = run([prs("+PRED(%%,see) ==> stop.")], text).choice
        assert [each["left"] for each in choice["stages"]] == [count, "0"]


def test_picks_that_no_reading_has_leave_none(prs):
    choice = run([prs()], ATTACHMENT, [(0, "word(bat,7)", True), (1, "word(club,7)", True)]).choice
    assert [(each["left"], each["facts"]) for each in choice["stages"]] == [("0", [])] * 2


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"side": 2}, "numbered from 0 to 1"),
        ({"picks": [(0, "word(", True)]}, "is not a term"),
        ({"picks": [(0, "word(%X,7)", True)]}, "is not a term"),
        ({"reading": 5}, "no reading 5"),
    ],
)
def test_a_bad_choice_is_refused(prs, asked, words):
    with pytest.raises(xfer.InputError, match=words):
        run([prs()], ATTACHMENT, **asked)
