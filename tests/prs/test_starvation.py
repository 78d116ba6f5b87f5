"""The warning that a rule never applies: where it is given, and that it is never false."""

import os
import re
from random import Random

import pytest

import xfer

WORD = "word(%E, %F) :: PRED(%X, %E) ==> PRED(%X, %F).\n"
VERB = "verb(%E, %F) :: PRED(%X, %E), SUBJ(%X, %S) ==> PRED(%X, %F), SUBJ(%X, %S).\n"

# Each has the starved rules, by the rules that starve them.
STARVED = {
    "general before special": ("p(%X) ==> a(%X). p(x), +q(%%) ==> b.", {2: 1}),
    "a kept fact": ("p(%%) ==> 0. +p(%X) ==> b(%X).", {2: 1}),
    "each of three": (WORD + "@word(cat, a). @word(dog, b). @word(cat, c). @word(cat, d).", {3: 1, 4: 1}),
    "a template and a rule": (WORD + "@word(cat, chat). PRED(%Y, cat), +NUM(%Y, pl) ==> 0.", {2: 1}),
    "a fact given back": (VERB + "@verb(know, a). PRED(%V, know), SUBJ(%V, %%), OBJ(%V, %%) ==> 0.", {2: 1}),
    "another value is made": ("NUM(%X, %%) ==> NUM(%X, pl). NUM(%%, sg) ==> 0.", {2: 1}),
    "passed on in between": ("p(%X), +q(%X) ==> 0. q(%X) ==> q(%X), r. p(%X), q(%X) ==> 0.", {3: 1}),
    "one negation in both": ("p(%X), -q(%X, %%) ==> a. p(%Y), -q(%Y, %%), r ==> b.", {2: 1}),
    "a table": ("|- t(a). p(%X), t(%X) ==> 0. t(%Y), p(%Y) ==> b.", {2: 1}),
    "an earlier alternative": ("(p | q) ==> a. q ==> b.", {2: 1}),
    "every alternative": ("p ==> a. p, (q | r) ==> b.", {2: 1}),
    "a later attachment": ("p(%%) ==> a. p(%X), {%X > 1} ?=> b.", {2: 1}),
    "within a template": ("t(%W) :: p(%W) ==> a; p(%W), q ==> b. @t(x). @t(y).", {2: 1}),
    "within a set": ("mine. p ==> a. +mine. p ==> b.", {2: 1}),
}
FED = {
    "optional": "p ?=> a. p ==> b.",
    "kept": "+p ==> a. p ==> b.",
    "given back": "p ==> p, a. p ==> b.",
    "special before general": "p(x) ==> a. p(%%) ==> b.",
    "one more condition": "p, +q ==> a. p ==> b.",
    "a shared variable": "p(%X, %X) ==> a. p(%%, %%) ==> b.",
    "a negation": "p, -q ==> a. p ==> b.",
    "a negation that comes true": "p, -q ==> a. q ==> 0. p, -q ==> b.",
    "a negation that runs first": "![ -q(%X), p(%X) ]! ==> a. p(%X), -q(%X) ==> b.",
    "a table with a variable": "|- t(%Any). p, t(%Y), -q(%Y) ==> a. p, r(%Y), t(%Y), -q(%Y) ==> b.",
    "an attachment": "p(%X), {%X > 1} ==> a. p(%%) ==> b.",
    "made again": WORD + "@word(cat, chat). @word(kitty, cat). @word(cat, minou).",
    "made by itself": "p(%X) ==> p(f(%X)). p(f(%%)) ==> b.",
    "a kept fact is made": "p, +q ==> a. r ==> q. p, q ==> b.",
    "made by qp": "p(%%) ==> 0. name(%N) ==> qp(%N, [x]). p(%%) ==> b.",
    "made by splice": "p ==> 0. all(%L) ==> $splice(%L). p ==> b.",
    "made by a variable": "p ==> 0. one(%F) ==> %F. p ==> b.",
    "made everywhere": "p, +q ==> a. +q ==> <1>q. p, q ==> b.",
    "the loser of a conflict": "p(%%), q(%Y) ==> q(%Y). p(%%), q(%%) ==> b.",
    "one alternative": "p ==> a. (p | q) ==> b.",
    "a table that grows": "/- t(a). p(%X), t(%X) ==> 0. r(%X) ==> t(%X). p(%X), t(%X) ==> b.",
    "sets to choose from": "formal. you ==> vous. informal. you ==> tu.",
    "tidying twice": "tidy :: tmp ==> 0; aux ==> 0. @tidy. a ==> tmp. @tidy.",
}


def starved(rules):
    found = (re.match(r"rule (\d+) never applies: rule (\d+),", each.message) for each in rules.warnings)
    return {int(each[1]): int(each[2]) for each in found if each}


@pytest.mark.parametrize(("text", "expected"), STARVED.values(), ids=STARVED)
def test_a_starved_rule_is_named_with_the_rule_that_starves_it(prs, text, expected):
    assert starved(prs(text)) == expected


@pytest.mark.parametrize("text", FED.values(), ids=FED)
def test_a_rule_that_can_apply_is_not(prs, text):
    assert starved(prs(text)) == {}


def test_the_warning_is_at_the_call_and_names_the_fact(prs):
    (warning,) = prs(WORD + "@word(cat, chat).\n@word(cat, minou).").warnings
    assert warning.line == 5
    assert warning.message.endswith(":4, comes first and always consumes PRED(%X,cat)")


def test_a_flood_is_cut_short(prs):
    warnings = prs(WORD + "@word(cat, chat).\n" * 300).warnings
    assert len(warnings) == 201 and "not listed" in warnings[-1].message


def random_rule(rng):
    def pattern(values):
        name = rng.choice("ppqr")
        return f"{name}({','.join(rng.choices(values, k=1 + (name == 'r')))})"

    patterns = [pattern(["%X", "%X", "%Y", "a", "b"]) for _ in range(rng.choice([1, 1, 2, 2, 3]))]
    left = [rng.choice(["", "", "", "+"]) + each for each in patterns]
    values = [*re.findall(r"%\w", "".join(patterns)), "a", "b"]
    extras = [f"-{pattern([*values, '%%'])}", "-q(%X)", f"({pattern(values)} | {pattern(values)})"]
    left += [rng.choice([*extras, f"{{{values[0]} \\== a}}"])] * (rng.random() < 0.3)
    right = [rng.choice([pattern(values), *patterns]) for _ in range(rng.choice([0, 0, 1, 1, 2]))]
    return f"{', '.join(left)} {rng.choice(['==>'] * 4 + ['+==>', '?=>'])} {', '.join(right) or 0}."


def test_no_rule_that_is_called_starved_ever_applies(prs):
    facts = [f"{name}({x})" for name in "pq" for x in "abc"] + [f"r({x},{y})" for x in "abc" for y in "ab"]
    claims = 0
    for seed in range(int(os.environ.get("XFER_TEST_EXAMPLES", "80"))):
        rng = Random(seed)
        text = "\n".join(random_rule(rng) for _ in range(5))
        rules = prs(text)
        claimed = starved(rules)
        claims += len(claimed)
        for _ in range(12 if claimed else 0):
            given = rng.sample(facts, rng.randint(2, 7))
            applied = {event["rule"] for event in xfer.transfer(rules, facts=given, trace=True).trace}
            assert not applied & claimed.keys(), (text, given)
    assert claims > 20
