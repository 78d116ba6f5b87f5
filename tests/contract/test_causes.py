"""A rule is called the cause exactly when disabling it makes the other apply."""

import random

import pytest

import xfer
from apertium.transfer_files import clip, lit, lu, out
from apertium.transfer_files import rules as transfer_file
from commands import xfer as command
from logos_runs import ADJ, DET, NOUN
from logos_samples import BOS, STOP
from xfer.engine import reruns

HEAD = '" PRS (1.0) "\n'
WORD = "1\t{0}\t{0}\t{1}\t_\t_\t0\troot\t_\t_\n\n"


def test_each_stage_and_each_sentence_is_tried_by_itself():
    idle = xfer.loads(HEAD + "x ==> y.\nx ==> z.")
    rules = xfer.loads(HEAD + "lemma(%W,a) ==> lemma(%W,b).\nlemma(%W,a), +upos(%W,NOUN) ==> lemma(%W,c).")
    answers = xfer.transfer([idle, rules], WORD.format("a", "NOUN") + WORD.format("a", "VERB"), why=[2]).why
    assert [bool(each.get("would_apply")) for each in answers] == [False, True, False, False]


def test_a_rerun_prints_nothing(tmp_path):
    (tmp_path / "r.prs").write_text(
        HEAD + "z, {write(noise)}, {format(user_error, noise, [])} ==> y.\na ==> b.\na ==> c."
    )
    (tmp_path / "in").write_text("z, a")
    plain, asked = (
        command(tmp_path, "run", "-r", "r.prs", "in", "in", *more) for more in ([], ["--why", "3"])
    )
    assert asked.stderr.count("applies once rule 2 is disabled") == 2
    assert asked.stderr.count("noise") == plain.stderr.count("noise") == 4


def test_a_check_that_is_given_up_says_so(monkeypatch):
    monkeypatch.setattr(reruns, "_SECONDS", 0)
    monkeypatch.setattr(reruns, "_TIMES", 0)
    rules = xfer.loads(transfer_file(*[("n", out(lu(clip(1))))] * 2))
    (answer,) = xfer.transfer(rules, "^cat<n>$", why=[2]).why
    assert (answer["consumed_by"], answer["would_apply"]) == (1, None) and "not known" in answer["message"]


def apertium(draw):
    categories = ("n", "adj", "any", "odd")
    actions = [out(lu(clip(1)))] * 5 + ["<reject-current-rule/>", '<reject-current-rule shifting="yes"/>']
    actions.append(f'<let><var n="v"/>{lit("2")}</let>')
    test = f'<test><equal><var n="v"/>{lit("2")}</equal></test>'
    actions.append(f"<choose><when>{test}<reject-current-rule/></when></choose>")
    pairs = [
        (" ".join(draw.choices(categories, k=draw.randint(1, 3))), draw.choice(actions)) for _ in range(5)
    ]
    words = draw.choices(["^cat<n>$", "^big<adj>$", "^the<det>$", "^dog<n><pl>$"], k=5)
    return transfer_file(*pairs), " ".join(words)


def dictionary(draw):
    def side():
        return draw.choice("ab") + "".join(
            f'<s n="{tag}"/>' for tag in ("n", "m", "pl")[: draw.randint(1, 3)]
        )

    entries = "".join(f"<e><p><l>{side()}</l><r>{side()}</r></p></e>" for _ in range(5))
    tags = "".join(f'<sdef n="{tag}"/>' for tag in ("n", "m", "pl"))
    source = (
        f'<dictionary><sdefs>{tags}</sdefs><section id="m" type="standard">{entries}</section></dictionary>'
    )
    return source, " ".join(draw.choices(["^a<n><m><pl>$", "^b<n><m>$", "^b<n><m><pl>$"], k=2))


def sentrans(draw):
    def rule():
        one, other, third = draw.choices(["N", "V", "Det", "x", "y"], k=3)
        shapes = [f"\\am {one}", f"\\rej {one} / {other} _", f"\\am {one} / _ {other}", f"\\ru {one} >"]
        shapes += [f"\\ru {one} {other} > {other} {one}", f"\\ru x > y / {third} _", "\\ru y > x"]
        return draw.choice(shapes)

    words = ["< Det a >", "%2%< N x >%< V x >%", "%2%< N y >%< V y >%", "< N x >", "< V y >"]
    source = "\\ca N V Det\n" + draw.choice(["", "\\ruleset\n"]) + "\n".join(rule() for _ in range(4))
    return source + "\n", "".join(f"\\a {word}\n\n" for word in draw.choices(words, k=4))


def rws(draw):
    def rule():
        old, new, inner = draw.choices("abc", k=3)
        shapes = [f"in= [[r {old}] ?rest] out= [[r {new}] ?rest]", f"in= [[r {old}] ?rest] out= [[r {new}]]"]
        shapes.append(f"in= [[r {old}] [x [[r {inner}]]]] out= [[r {old}] [x [[r {new}]]]]")
        return f"on <r> {old} in :phase :a {draw.choice(shapes)}"

    bodies = [rule() for _ in range(4)] + [
        "on <> :main rewrite input with :phase :a by :recursive return input"
    ]
    source = "".join(f'(rws:defrwschema2 r{n} t t\n"{body}\nend")\n' for n, body in enumerate(bodies))
    return source, "[[r {}] [x [[r {}] [x [[r {}]]]]]]".format(*draw.choices("abc", k=3))


def logos(draw):
    def rule():
        classes = draw.choices([1, 4, 14], k=draw.randint(1, 3))
        loads = " ".join(f"{-place} 0" for place in range(1, len(classes) + 1))
        return f"{len(classes):02} rule\n{' '.join(f'({each} -1 -1)' for each in classes)}\n{loads} 999\n"

    stages = "".join(f"stage {name} as written\n{rule()}{rule()}{rule()}" for name in ("tran1", "tran2"))
    return stages, BOS + "".join(draw.choices([DET, ADJ, NOUN], k=4)) + STOP


@pytest.mark.parametrize("sample", [apertium, dictionary, sentrans, rws, logos])
def test_a_rule_is_the_cause_exactly_when_disabling_it_makes_the_other_apply(sample):
    draw, caused = random.Random(20), 0
    for _ in range(25):
        source, text = sample(draw)
        rules = xfer.loads(source)
        numbers = range(1, rules.rules + 1)

        def fired(*disabled, rules=rules, text=text):
            trace = xfer.transfer(rules, text, trace=True, disable=disabled).trace
            return {event["rule"] for event in trace if event["outcome"] == "applied"}

        applied, without = fired(), {number: fired(number) for number in numbers}
        for answer in xfer.transfer(rules, text, why=numbers).why:
            about = source, text, answer
            assert answer["applied"] == (answer["rule"] in applied), about
            causes = [] if answer["applied"] else [n for n in numbers if answer["rule"] in without[n]]
            assert bool(answer.get("would_apply")) == bool(causes), about
            if answer.get("consumed_by"):
                assert answer["would_apply"] is (answer["consumed_by"] in causes), about
            caused += bool(causes)
    assert caused >= 3


def test_the_nearest_match_of_a_pattern_has_the_fewest_unmet_items():
    source = transfer_file(("adj adj n n", ""))
    text = "^a<adj>$ ^b<v>$ ^c<v>$ ^.<sent>$\n^d<v>$ ^e<adj>$ ^f<n>$ ^g<n>$"
    (answer,) = xfer.transfer(xfer.loads(source), text, why=[1]).why
    assert (answer["closest"], answer["element"], answer["sentence"], answer["input_line"]) == (
        ["^d<v>$"],
        1,
        2,
        2,
    )
    (answer,) = xfer.transfer(xfer.loads(source), "^d<v>$ ^e<adj>$ ^f<v>$ ^g<n>$", why=[1]).why
    assert answer["closest"] == ["^d<v>$", "^f<v>$"]


def with_item(item):
    return transfer_file(("np", "")).replace('name="np"', item)


RWS = '(rws:defrwschema2 r t t\n"on <r> house in= [[r house] [num plur]] out= []\nend")'
DIX = (
    '<dictionary><sdefs><sdef n="n"/></sdefs><section id="m" type="standard">'
    '<e><i>house<s n="n"/></i></e></section></dictionary>'
)


@pytest.mark.parametrize(
    ("source", "text", "hint"),
    [
        (with_item('lemma="café" tags="n"'), "^cafe\u0301<n>$", "only in Unicode normalisation"),
        (with_item('lemma="cafe\u0301" tags="n"'), "^café<n>$", "only in Unicode normalisation"),
        (with_item('lemma="house" tags="n"'), "^huose<n>$", "had house for huose"),
        (with_item('lemma="house" tags="n"'), "^huose<v>$", None),
        (with_item('tags="vblx.*"'), "^go<vblex><inf>$", "had vblx for vblex"),
        (with_item('tags="SN"'), "^a<sn>$", "only in letter case"),
        (with_item('tags="n"'), "^a<v>$ ^a<n><sg>$", "write n.*"),
        (with_item('tags="n.*"'), "^a<n>$", "needs a further tag"),
        (with_item('lemma="London" tags="np"'), "^London<np>$", "write london"),
        (with_item('lemma="casa" tags="n"'), "^house<n>/casa<n>$", "names the translation"),
        (DIX, "^hause<n>$", "had house for hause"),
        ("\\ca N\n\\ru Casa > x\n", "\\a < N casa >\n", "only in letter case"),
        ("\\ca N\n\\ru a > x / _ café\n", "\\a < N a >\n\n\\a < N cafe\u0301 >\n", "Unicode normalisation"),
        ("\\ca N\n\\ru casa perro > x\n", "\\a < N cosa >\n", None),
        (RWS, "[[r hause] [num plur]]", "had house for hause"),
        (RWS, "[[r house] [num plu]]", "had plur for plu"),
    ],
)
def test_a_near_miss_gets_a_hint_only_if_that_is_all_that_is_wrong(source, text, hint):
    (answer,) = xfer.transfer(xfer.loads(source), text, why=[1]).why
    assert [hint.lower() in each.lower() for each in answer.get("hints", ())] == [True] * bool(hint), answer
