"""The best readings, probabilities, selection and discriminants, held to enumeration."""

import math
import os
from collections import Counter
from fractions import Fraction
from random import Random

import pytest

import xfer

EXAMPLES = int(os.environ.get("XFER_TEST_EXAMPLES", "200"))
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
