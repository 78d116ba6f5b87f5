"""The best readings, probabilities, selection and discriminants, held to enumeration."""

import math
import os
import re
from collections import Counter
from fractions import Fraction
from random import Random

import pytest

import commands
import xfer
from xfer.api.bodies import Body
from xfer.api.models import TransferReply
from xfer.api.requests import read_transfer

EXAMPLES = int(os.environ.get("XFER_TEST_EXAMPLES", "120"))
WEIGHTS = ["1", "2", "-1", "0.1", "0.2", "0.3", "-2.5", "1.50", "0", "900", "-1000000"]
RULES = [
    "+f({a}), +f({b}) ==> weight(r{n}, {w}).",
    "+f(%X), -f({b}) ==> weight(r{n}(%X), {w}).",
    "f({a}) ?=> g({a}), weight(r{n}, {w}).",
    "+f({a}), +f({b}) ==> stop.",
    "f({a}), +f(%X) ==> g(%X), weight(r{n}(%X), {w}).",
]


def rules(text=""):
    return xfer.loads('" PRS (1.0) "\nruleset = ranked.\n' + text)


def context(rng, names, depth=2):
    if not names:
        return "1"
    if not depth or rng.random() < 0.5:
        return rng.choice(names)
    operator = rng.choice(["and", "or", "or", "not"])
    parts = [context(rng, names, depth - 1) for _ in range(1 if operator == "not" else rng.randint(2, 4))]
    return f"{operator}({','.join(parts)})"


def example(rng):
    names, lines = [], []
    for letter in "ABCDEFGHIJ"[: rng.choice([0, 2, 3, 4, 5, 6, 10])]:
        own = [f"{letter}{n}" for n in range(1, (rng.choice([2, 2, 3]) if letter < "E" else 2) + 1)]
        lines.append(f"choice([{','.join(own)}],{context(rng, names) if rng.random() < 0.5 else 1})")
        names += own
    lines += [f"cf({context(rng, names)},f({n}))" for n in range(4)]
    lines += [
        f"cf({context(rng, names)},weight(k{n},{rng.choice(WEIGHTS)}))" for n in range(rng.randint(0, 7))
    ]
    program = [
        rng.choice(RULES).format(n=n, a=rng.randrange(4), b=rng.randrange(4), w=rng.choice(WEIGHTS))
        for n in range(rng.randint(0, 3))
    ]
    return rules("\n".join(program)), "\n".join(lines), names


def score(reading):
    return sum(
        Fraction(f[:-1].rpartition(",")[2].replace("`", "")) for f in reading if f.startswith("weight(")
    )


def test_ranking_agrees_with_enumeration():
    seen = Counter()
    for seed in range(EXAMPLES):
        rng = Random(seed)
        ruleset, text, names = example(rng)
        asked = {"to_format": "json", "options": {"prune_final_choice_space": seed % 2}}
        asked["select"] = [context(rng, names)] if seed % 5 == 0 else []
        most = rng.choice([1, 3, 10, 50])
        readings = xfer.transfer(ruleset, text, readings=10_000, **asked).readings
        result = xfer.transfer(ruleset, text, best=most, probabilities=True, discriminants=True, **asked)
        assert result.solutions == len(readings), seed
        scores = list(map(score, readings))
        top = max(scores, default=0)
        masses = [math.exp(each - top) for each in scores]
        total = sum(masses)
        order = sorted(range(len(readings)), key=lambda n: -scores[n])[:most]
        assert result.best == [
            {"score": float(scores[n]), "probability": pytest.approx(masses[n] / total), "facts": readings[n]}
            for n in order
        ], seed
        for each in result.facts:
            mass = sum(m for m, reading in zip(masses, readings, strict=True) if each["fact"] in reading)
            assert each["probability"] == pytest.approx(mass / total), seed
        counts = Counter(fact for reading in readings for fact in reading)
        found = {each["fact"]: each["count"] for each in result.discriminants}
        assert found == {fact: count for fact, count in counts.items() if count < len(readings)}, seed
        distances = [abs(2 * count - len(readings)) for count in found.values()]
        assert distances == sorted(distances), seed
        for each in result.discriminants[:1]:
            for side, has in (("select", True), ("reject", False)):
                picked = asked | {"select": [*asked["select"], each[side]]}
                left = xfer.transfer(ruleset, text, readings=10_000, **picked).readings
                assert set(map(tuple, left)) == {tuple(r) for r in readings if (each["fact"] in r) == has}, (
                    seed
                )
        seen.update(none=not readings, many=len(readings) > 50, ties=len(set(scores)) < len(scores))
    assert len(+seen) == 3


BANK = "choice([A1,A2],1), cf(A1,PRED(var(1),banque)), cf(A2,PRED(var(1),rive)), near(var(1),fleuve)"
RIVER = "+PRED(%X, rive), +near(%X, fleuve) ==> weight(river(%X), 2)."
STREAM = "^saw/see<vblex>/saw<n>$^./.<sent>$ ^bank/bank<vblex>/bank<n>$^./.<sent>$\n"
NOUNS = "+tags(%W, [n]) ==> weight(noun(%W), 1)."


def words(count, weights):
    lines = [f"choice([a{n},b{n}],1), cf(a{n},a({n})), cf(b{n},b({n}))" for n in range(count)]
    return "\n".join([*lines, *(f"cf({where},weight({n},{w}))" for n, (where, w) in enumerate(weights))])


def test_many_readings_with_large_weights_on_distant_heads():
    text = words(60, [(f"and(b{n},b{59 - (59 - n) // 4})", 10**20 + n) for n in range(59)])
    result = xfer.transfer(rules(), text, to_format="json", best=2, probabilities=True, discriminants=True)
    assert result.solutions == 2**60
    assert [each["score"] for each in result.best] == [59 * 10**20 + 1711, 58 * 10**20 + 1711]
    assert [each["probability"] for each in result.best] == [1, 0]
    assert result.discriminants[0]["count"] == 2**59


def test_deeply_nested_choices():
    lines = [
        f"choice([a{n},b{n}],{f'b{n - 1}' if n else 1}), cf(a{n},weight(k,{-abs(n - 70)}))" for n in range(90)
    ]
    result = xfer.transfer(rules(), "\n".join(lines), to_format="json", best=3)
    assert [each["score"] for each in result.best] == [0, 0, -1]
    assert [each["facts"] for each in result.best] == [["weight(k,0)"], [], ["weight(k,-1)"]]


@pytest.mark.parametrize("format", ["facts", "fs", "xfr"])
def test_each_best_reading_is_a_structure_in_the_output_format(format):
    result = xfer.transfer(rules(RIVER), BANK, to_format=format, best=5)
    read = [xfer.transfer(rules(), each["output"], to_format="json") for each in result.best]
    assert [each.solutions for each in read] == [1, 1]
    assert [{"rive", "banque"} & set(re.findall(r"\w+", each.text())) for each in read] == [
        {"rive"},
        {"banque"},
    ]
    assert result.output.split() == "".join(each["output"] for each in result.best).split()


def test_the_best_triples_are_numbered_readings_without_weights():
    record = "sentence(\nid(a)\n{}structure(\n  num(cat~1, {}))\n)\n"
    optional = rules("num(%X, pl) ?=> num(%X, many), weight(%X, 1).")
    assert xfer.transfer(optional, record.format("", "pl"), best=1).output == record.format("", "many")
    both = record.format("reading(1)\n", "many") + record.format("reading(2)\n", "pl")
    assert xfer.transfer(optional, record.format("", "pl"), best=2).output == both


def test_a_stream_is_ranked_a_sentence_at_a_time():
    result = xfer.transfer(rules(NOUNS), STREAM, best=1)
    assert (result.output, result.warnings) == ("^saw/saw<n>$^./.<sent>$ ^bank/bank<n>$^./.<sent>$\n", [])
    both = xfer.transfer(rules(NOUNS), STREAM, best=2).best
    assert [(each["sentence"], each["score"]) for each in both] == [(1, 1), (1, 0), (2, 1), (2, 0)]


def test_the_best_readings_go_on_through_another_formalism():
    entries = "".join(
        f'<e><p><l>saw<s n="{tag}"/></l><r>{word}<s n="{tag}"/></r></p></e>'
        for tag, word in (("vblex", "serrar"), ("n", "sierra"))
    )
    as_source = "\nsource_tags(%W, []), +tags(%W, %T) ==> source_tags(%W, %T)."
    dictionary = xfer.loads(
        '<dictionary><sdefs><sdef n="n"/><sdef n="vblex"/></sdefs>'
        f'<section id="main" type="standard">{entries}</section></dictionary>'
    )
    result = xfer.transfer([rules(NOUNS + as_source), dictionary], "^saw/saw<vblex>/saw<n>$\n", best=2)
    assert [each["score"] for each in result.best] == [1, 0]
    assert "sierra" in result.best[0]["output"] and "serrar" in result.best[1]["output"], result.best
    assert result.output == "".join(each["output"] for each in result.best)
    alone = xfer.transfer(dictionary, "^saw<n>$", best=1)
    assert [warning.message for warning in alone.warnings] == ["`best` has no effect on these rules"]


def test_a_bad_weight_names_its_rule_only_in_ranking():
    bad = rules(RIVER + "\n+PRED(%X, banque) ==> weight(money, high).")
    assert xfer.transfer(bad, BANK).solutions == 2
    with pytest.raises(xfer.XferError, match=r"rule 2: .*weight\(money,high\)") as caught:
        xfer.transfer([bad, rules()], BANK, best=1)
    assert caught.value.diagnostics[0].line == 4
    assert xfer.transfer(bad, BANK, best=1, select=["A2"]).best[0]["score"] == 2


def test_select_keeps_the_readings_of_a_context():
    text = words(2, [])
    left = xfer.transfer(rules(), text, select=["or(a0,b1)", "not(and(a0,a1))"], readings=9).readings
    assert sorted(left) == [["a(0)", "b(1)"], ["b(0)", "b(1)"]]
    for select, message in (("Z9", "no alternative Z9"), ("or(a0,has(x))", "both"), ("a0(", "is not an")):
        with pytest.raises(xfer.InputError, match=message):
            xfer.transfer(rules(), text, select=[select])


def test_xml_elements_have_probabilities():
    text = """choice([A1,A2],1), choice([B1,B2],1), cf(A2,weight(k,1))
        top_xml_element(t), xml_element(t,s,[])
        cf(A2,xml_sub_element(t,w)), cf(B1,xml_element(w,word,[])), cf(B2,xml_element(w,other,[]))"""
    output = xfer.transfer(rules("enable_choice_probabilities(1)."), text, to_format="xml").output
    assert re.findall(r'prob="(.*?)" prob_bucket="(.*?)"', output) == [("1", "10"), *[("0.365529", "4")] * 2]


def test_the_command_line_says_why_a_reading_won(tmp_path):
    files = {"banks.prs": commands.HEADER + RIVER}
    done = commands.xfer(tmp_path, "run", "-r", "banks.prs", "--best", 2, "--trace", files=files, input=BANK)
    assert done.stdout.index("rive)") < done.stdout.index("\n\n") < done.stdout.index("banque")
    assert done.stderr.endswith(
        "reading 1 scores 2, probability 0.8808\n  +2 weight(river(var(1)),2) from banks.prs:2: rule 1\n"
        "reading 2 scores 0, probability 0.1192\n"
        "  it loses to reading 1, since it lacks weight(river(var(1)),2)\n"
    )


def test_a_request_ranks_and_its_reply_is_a_request_again():
    query = b"ruleset=r&best=2&probabilities=1&discriminants=true&select=or(A1,A2)&to=json"
    job = read_transfer(Body(BANK.encode(), "text/plain"), query, 10**6, False).job
    assert (job.best, job.probabilities, job.discriminants, job.select) == (2, True, True, ["or(A1,A2)"])
    reply = xfer.transfer(
        rules(RIVER), BANK, to_format="json", best=2, probabilities=True, discriminants=True
    )
    TransferReply.model_validate(reply.to_json())
    again = read_transfer(Body(reply.text().encode(), "application/json"), b"ruleset=r", 10**6, False).job
    assert not again.ranks and len(again.facts) == len(reply.facts)
    assert xfer.transfer(rules(), reply.text()).solutions == 2


@pytest.mark.parametrize("asked", [{"best": 1}, {"probabilities": True}, {"options": {"keep_best": 1}}])
def test_a_weight_that_cannot_count_gets_a_warning(asked):
    slips = rules("bank ?=> rive, weight(2), weight(river, 1,5).")
    found = sorted(each.message[:8] for each in xfer.transfer(slips, "bank", **asked).warnings)
    assert found == ["weight/1", "weight/3"]
    assert not xfer.transfer(slips, "bank", discriminants=True).warnings
