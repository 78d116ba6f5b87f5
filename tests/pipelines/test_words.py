"""Following a word of the output back through the stages to its rules."""

import random
import re
from pathlib import Path

import pytest

import xfer
from apertium.transfer_files import clip, lit, lu, out, rules
from commands import xfer as command

HEAD = '" PRS (1.0) "\n'
needs_pair = pytest.mark.skipif(
    not Path("/usr/share/apertium/modes/eng-spa.mode").exists(), reason="needs apertium-eng-spa"
)


def story(word):
    return [(step["stage"], step.get("rule")) for step in word["steps"]]


def test_each_word_leads_to_the_word_that_gave_its_lemma():
    """The lemmas are all different, so they tell the truth. With one lemma for all, the answers must hold."""
    draw = random.Random(20)
    for _ in range(15):
        pairs = []
        for size in (3, 2, 2, 1):
            units = [lu(clip(at)) for at in draw.choices(range(1, size + 1), k=draw.randint(0, 3))]
            units += [lu(lit("new"))] * (size > 1)
            ending = draw.choice(["", "", '<reject-current-rule shifting="yes"/>'])
            pairs.append((" ".join(draw.choices(["n", "adj"], k=size)), out(*units) + ending))
        ruleset, tags = xfer.loads(rules(*pairs)), draw.choices(["n", "adj"], k=8)
        distinct = " ".join(f"^s{at}<{tag}>/t{at}<{tag}>$" for at, tag in enumerate(tags))
        same = " ".join(f"^s{at}<{tag}>/t<{tag}>$" for at, tag in enumerate(tags))
        truth = xfer.transfer(ruleset, distinct).output
        result = xfer.transfer(ruleset, same, explain=["t", "new"])
        copied, new = (each["words"] for each in result.explain)
        assert [word["source"][0][2] for word in copied] == [part[0] for part in truth.split("^t")[1:]]
        assert [word["origin"] for word in new] == ["rule"] * truth.count("^new")
        assert all(result.output[word["start"] : word["end"]] == word["text"] for word in copied + new)


def test_a_lemma_is_followed_through_variables_and_other_words():
    steps = [('<var n="v"/>', clip(1, "lem")), ('<var n="w"/>', '<var n="v"/>')]
    keep = "".join(f"<let>{target}{value}</let>" for target, value in steps)
    use = f'<let>{clip(1, "lem")}<var n="w"/></let>' + out(lu(clip(1)))
    ruleset = xfer.loads(rules(("adj", keep), ("n", use)))
    (found,) = xfer.transfer(ruleset, "^big<adj>$ ^dog<n>$", explain=["big"]).explain
    assert [(word["text"], word["source"]) for word in found["words"]] == [("^big<n>$", ["^big<adj>$"])]


def test_two_words_in_one_unit_both_have_its_source():
    ruleset = xfer.loads(rules(("adj n", out(lu(lit("more$ ^"), clip(1))))))
    found = xfer.transfer(ruleset, "^big<adj>$ ^dog<n>$", explain=["more", "big"]).explain
    assert [each["input"] for each in found] == [["^big<adj>$"]] * 2


def test_a_chain_names_each_stage_with_its_rule_and_comment(tmp_path):
    (tmp_path / "p.dix").write_text(
        '<dictionary><sdefs><sdef n="n"/></sdefs><section id="m" type="standard">\n'
        '<e c="a pet"><p><l>dog<s n="n"/></l><r>perro<s n="n"/></r></p></e></section></dictionary>'
    )
    chunk = f'<chunk name="np"><tags><tag><lit-tag v="n"/></tag></tags>{lu(clip(1))}</chunk>'
    sources = {
        "p.t1x": rules(("adj", ""), ("n", out(chunk)), default="chunk"),
        "p.t2x": rules(("n n", out(*(f"<chunk>{clip(at)}</chunk>" for at in (2, 1)))), stage="interchunk"),
        "p.t3x": rules(("np", out(lu(clip(1)))), stage="postchunk"),
    }
    for name, source in sources.items():
        source = source if name == "p.t1x" else re.sub(r' (default|side)="\w+"', "", source)
        (tmp_path / name).write_text(source.replace("<rule>", f'<rule comment="of {name}">'))
    (tmp_path / "in").write_text("[[t:b:1]]^dog<n>$ ^owl<n>$\n")
    chain = [f"--rules={name}" for name in ("p.dix", *sources)]
    done = command(tmp_path, "run", *chain, "in", "--explain", "perro", "--explain", "pero")
    assert done.stdout == command(tmp_path, "run", *chain, "in").stdout
    lines = [line.strip() for line in done.stderr.splitlines() if line.strip()[0] not in "<>"]
    column = done.stdout.index("^perro") + 1
    assert lines[0] == f"^perro<n>$, at character {column} of the output, comes from ^dog<n>$ (in):"
    assert [line.split(": ", 2)[2] for line in lines[1:5]] == [
        "rule 1: a pet",
        "rule 2: of p.t1x",
        "rule 1: of p.t2x",
        "rule 1: of p.t3x",
    ]
    assert lines[1].startswith("p.dix: p.dix:2: ")
    assert lines[5] == "the output has no word pero; the closest: perro (in)"


def test_facts_that_lead_to_a_change_and_lemmas_that_trade_places():
    ruleset = xfer.loads(
        HEAD
        + '"Pets are\n special."\n+lemma(%W,dog) ==> pet(%W).\npet(%W), lemma(%W,%%) ==> lemma(%W,perro).\n'
        "+next(%A,%B), lemma(%A,big), lemma(%B,%N) ==> lemma(%A,%N), lemma(%B,grande).\n"
        "+lemma(%W,owl), +position(%W,%P) ==> position(%New,[%P,1]), lemma(%New,too)."
    )
    found = xfer.transfer(
        ruleset, "^a<x>$^.<sent>$ ^big<x>$ ^dog<x>$ ^owl<x>$", explain=["perro", "grande", "too", "a"]
    )
    noun, adjective, new, same = (each["words"][0] for each in found.explain)
    assert (noun["source"], [step["rule"] for step in noun["steps"]]) == (["^dog<x>$"], [1, 2, 3])
    assert [step.get("comment") for step in noun["steps"]] == ["Pets are special.", None, None]
    assert (adjective["source"], [step["rule"] for step in adjective["steps"]]) == (["^big<x>$"], [3])
    assert (new["origin"], new["steps"][0]["rule"]) == ("rule", 4)
    assert (same["steps"], found.explain[3]["status"]) == ([], "passed")


@needs_pair
@pytest.mark.parametrize("format", ["txt", "html"])
def test_every_word_of_a_translation_has_its_place_and_its_source(format):
    text = "<p>He gave the big dog to the user</p>\n\n𝄞 [Zorblat] and a/b."
    translation = xfer.translate("eng-spa", text, format=format, words=True)
    assert (translation.text, translation.stages) == (
        xfer.translate("eng-spa", text, format=format).text,
        None,
    )
    words = {word["text"]: word for word in translation.words}
    assert all(translation.text[word["start"] : word["end"]] == word["text"] for word in translation.words)
    assert [words[each]["source"] for each in ("perro", "grande", "al", "*Zorblat")] == [
        ["dog"],
        ["big"],
        ["to", "the"],
        ["Zorblat"],
    ]
    stages = [stage for stage, _ in story(words["perro"])]
    assert stages[:3] == ["analyser", "tagger", "bilingual"] and stages[-2:] == ["postchunk", "generator"]
    assert all(
        step["comment"] and step["line"] for step in words["perro"]["steps"] if step["stage"] == "transfer"
    )


@needs_pair
def test_the_stages_of_eng_spa_plus_and_of_ranking_are_followed():
    (found,) = xfer.translate(
        "eng-spa_plus", "The user opens the file.", explain=["archivo"], rank=True
    ).explain
    (word,) = found["words"]
    assert word["source"] == ["file"] and word["origin"] == "input"
    assert any(step["stage"] == "words" and step["file"].endswith("words.prs") for step in word["steps"])


@needs_pair
def test_the_period_that_ends_a_paragraph_counts_as_no_sentence():
    trace = xfer.translate("eng-spa", "The dog.\n\nThe cat.", trace=True).trace
    assert {(event["sentence"], event["input_line"]) for event in trace if "gato" in event["before"]} == {
        (2, 3)
    }


@needs_pair
def test_an_unknown_program_runs_once_and_is_not_guessed_through(tmp_path):
    (tmp_path / "p.toml").write_text(
        'extends = "eng-spa"\n[[stage]]\nname = "edit"\nafter = "postchunk"\n'
        """command = ["sh", "-c", "tee -a seen | sed s/perro/gato/"]\n"""
    )
    translation = xfer.translate(tmp_path / "p.toml", "The dog sleeps. The user sleeps.", words=True)
    words = {word["text"]: word for word in translation.words}
    assert words["gato"]["origin"] == "unknown" and "edit" in words["gato"]["note"]
    assert story(words["gato"]) == [("generator", None)]
    assert words["usuario"]["source"] == ["user"]
    assert (tmp_path / "seen").read_text().count("perro") == 1
