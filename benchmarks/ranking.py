"""Ranking against the unranked transfer of the same input."""

import measure
from measure import HEADER, row, side_by_side

import xfer
from data_sets import DATA
from xfer.engine.local import LocalEngine
from xfer.jobs import Choosing, Job, Pick

S12 = DATA / "fstructures" / "liger" / "testdirS12.pl"
WORDS = 60
PREFERENCES = """
    +ADJUNCT(%X, %S), +in_set(%M, %S) ==> weight(adjunct(%X, %M), -0.4).
    +OBJ(%X, %Y) ==> weight(object(%X, %Y), 0.7).
    +NUM(%X, pl) ==> weight(plural(%X), 0.2).
    NUM(%X, sg), +PERS(%X, 3) ==> NUM(%X, singular).
"""


def compare(title, rules, best, **job):
    rules = xfer.loads(HEADER + rules)
    result = xfer.transfer(rules, best=best, **job)
    assert len(result.best) == best and result.solutions == xfer.transfer(rules, **job).solutions
    ranked, plain = side_by_side(
        lambda: xfer.transfer(rules, best=best, **job), lambda: xfer.transfer(rules, **job), repeat=5
    )
    row(title, ranked, plain)
    return result


def many_readings():
    choices = [{"alternatives": [f"c{n}_1", f"c{n}_2"], "context": "1"} for n in range(WORDS)]
    facts = [{"context": f"c{n}_{s}", "fact": f"PRED(var({n}),w{s})"} for n in range(WORDS) for s in (1, 2)]
    facts += [f"next(var({n}),var({n + 1}))" for n in range(WORDS - 1)]
    senses = "PRED(%X, w1) ==> PRED(%X, m1).\nPRED(%X, w2) ==> PRED(%X, m2), weight(sense(%X), 0.5).\n"
    pairs = "+next(%X, %Y), +PRED(%X, m2), +PRED(%Y, m2) ==> weight(repeated(%X), -2).\n"
    for title, rules, score in (("each word", senses, 30), ("words and neighbours", senses + pairs, 15)):
        result = compare(f"best of 2^60, weights on {title}", rules, 1, facts=facts, choices=choices)
        assert (result.solutions, result.best[0]["score"]) == (2**WORDS, score)


def real_parse():
    job = {"input": measure.need(S12).read_text("utf-8"), "options": {"no_select": 1}}
    for format in ("fs", "json"):
        result = compare(f"ten best of 696, as {format}", PREFERENCES, 10, to_format=format, **job)
        assert result.solutions == 696


def picking():
    """The playground's first pick, which leaves the most readings and so costs the most."""
    text, rules = measure.need(S12).read_text("utf-8"), xfer.loads(HEADER + "ruleset = none.")
    pick = Pick(0, "path(word(police,8),word(Russian,0),ADJUNCT,in_set)", True)
    job = Job(input=text, choosing=Choosing([pick], side=0))
    assert LocalEngine().run([rules], job).choice["left"] == "348"
    picked, plain = side_by_side(lambda: LocalEngine().run([rules], job), lambda: xfer.transfer(rules, text))
    row("a pick among 696", picked, plain)


if __name__ == "__main__":
    measure.heading("Ranking, against the unranked transfer")
    measure.main(many_readings, real_parse, picking)
