"""Whatever numbers a grammar has, a run ends, and what cannot be done is a warning."""

import json
import random

import pytest

import xfer
from logos_samples import BOS, STOP, word
from xfer.formalisms.logos.tran.switches import FUNCTIONS, SWITCHES

ODD = [
    -99,
    -98,
    -97,
    -96,
    -95,
    -90,
    -71,
    -13,
    33,
    50,
    61,
    81,
    102,
    104,
    140,
    151,
    350,
    456,
    868,
    900,
    -30000,
    30000,
]
CLAUSE_OPERANDS = {1: 9, 2: 4, 3: 4, 5: 1, 6: 4, 44: 4, 55: 3}
HEADS = {
    -22: ([1], 4),
    -42: ([10, 5], 2),
    -44: ([], 4),
    -54: ([1], 3),
    -56: ([1, 9, 20], 2),
    -63: ([0, 1], 1),
    -64: ([0, 1, 2], 2),
    -65: ([100, 1, 2], 2),
    -68: ([1], 7),
}


def operands(dice, count):
    return [dice.choice(dice.choice([range(-83, -79), range(-3, 4), ODD])) for _ in range(count)]


def action(dice):
    code = dice.choice([*SWITCHES, -67, -67, -1, -1, -2, 81, 102, 110, 500])
    if code == -66:
        return [code, 129, 299, *operands(dice, 3), 60]
    if code == -67:
        function = dice.choice([*CLAUSE_OPERANDS, 1, 2])
        return [code, function, *operands(dice, CLAUSE_OPERANDS[function])]
    if code in HEADS:
        return [code, *HEADS[code][0], *operands(dice, HEADS[code][1])]
    if code not in SWITCHES:
        return [code, dice.choice([0, *operands(dice, 1)])]
    name, count = SWITCHES[code]
    function = [dice.choice(list(FUNCTIONS[name]))] if name in FUNCTIONS else []
    return [code, *function, *operands(dice, count - len(function))]


def grammar(dice):
    heads = ["40 table 1 any", "50 table 1 any"]
    for stage in ("tran1", "tran2", "tran3", "tran4"):
        heads += [f"stage {stage}\n30 table 1 any", "(9 20 1)", "(10 5 1) (-1 -1 -1)"]
        for first in (1, 2, 20):
            rest = dice.choices([1, 2, 20, -1, 51], k=dice.randrange(3))
            heads.append(" ".join(f"({each} -1 -1)" for each in (first, *rest)))
    lines = (" ".join(f"={each}" for _ in range(dice.randint(1, 4)) for each in action(dice)) for _ in heads)
    return "stage tran1\n" + "".join(f"{head}\n{line} 999\n" for head, line in zip(heads, lines, strict=True))


@pytest.mark.parametrize("seed", range(40))
def test_random_grammars(seed):
    dice = random.Random(seed)
    rules = xfer.loads(grammar(dice))
    words = ([word("w", each) for each in dice.choices([1, 2, 4, 20], k=count)] for count in range(6))
    text = "".join(BOS + "".join(each) + STOP for each in words)
    result = xfer.transfer(rules, text, to_format="json", trace=True, why=[1, 2, 3], timeout=60)
    lines = [json.loads(line) for line in result.text().splitlines()]
    assert len(lines) == 6 and result.warnings


@pytest.mark.parametrize(
    "line", ["-44 2 -81 -1 0", "-54 -1 -81 0", "-64 0 1 -2", "-22 -1 -81 1", "-67 54 -1 1"]
)
def test_a_negative_count_is_reported(line):
    [warning] = xfer.loads(f"stage tran2\n01 rule\n(1 -1 -1)\n{line} 999").warnings
    assert "has the wrong operands" in warning.message
