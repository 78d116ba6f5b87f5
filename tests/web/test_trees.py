"""Dependency trees, and other inputs that the playground shows a sentence at a time."""

import re
from itertools import combinations

import pytest
from playwright.sync_api import expect

from drawings import conllu_lines, drawn, shown, stage
from keeping import menu, reload
from servers import HEADER, refusal


def conllu(*rows):
    """A row is `ID FORM UPOS HEAD DEPREL [DEPS [MISC]]`, or a comment. The lemma is the form."""
    lines = []
    for row in rows:
        id, form, upos, head, relation, deps, misc, *_ = [*row.split(), *"______"]
        lemma = "_" if "-" in id else form
        lines.append(
            row if id == "#" else "\t".join([id, form, lemma, upos, "_", "_", head, relation, deps, misc])
        )
    return "\n".join(lines) + "\n\n"


DOGS = conllu("# sent_id = dogs", "1 big ADJ 2 amod", "2 dogs NOUN 3 nsubj", "3 bark VERB 0 root")
RAIN = conllu("# sent_id = rain", "1 it PRON 2 expl", "2 rains VERB 0 root")
SPANISH = conllu(
    "# text = Ana va al mar y Eva también",
    "1 Ana PROPN 2 nsubj 2:nsubj",
    "2 va VERB 0 root 0:root",
    "3-4 al _ _ _",
    "3 a ADP 5 case 5:case",
    "4 el DET 5 det 5:det",
    "5 mar NOUN 2 obl 2:obl:a|7.1:obl:a",
    "6 y CCONJ 7 cc 7.1:cc",
    "7 Eva PROPN 2 conj 7.1:nsubj",
    "7.1 va VERB _ _ 2:conj",
    "8 también ADV 7 orphan 7.1:advmod",
)
CROSSING = conllu(
    "1 A DET 2 det",
    "2 hearing NOUN 4 nsubj:pass",
    "3 is AUX 4 aux:pass",
    "4 scheduled VERB 0 root",
    "5 on ADP 6 case",
    "6 this PRON 2 nmod",
    "7 today NOUN 4 obl:tmod",
)
HEBREW = conllu("1 IBM PROPN 2 nsubj", "2 קנתה VERB 0 root", "3 חברה NOUN 2 obj", "4 קטנה ADJ 3 amod")
JAPANESE = conllu(
    "1 猫 NOUN 5 nsubj _ SpaceAfter=No",
    "2 が ADP 1 case _ SpaceAfter=No",
    "3 魚 NOUN 5 obj _ SpaceAfter=No",
    "4 を ADP 3 case _ SpaceAfter=No",
    "5 食べた VERB 0 root",
)
LONG = conllu(*(f"{n} word{n} X {n - 1} {'dep' if n > 1 else 'root'}" for n in range(1, 121)))
MARKUP = conllu("# <img src=x>", "1 <img/src=x> <b> 0 <i>")
AFTER_NOUN = "+dep(%N, amod, %A), +position(%N, %P), position(%A, %%) ==> position(%A, [%P,1])."


def put(page, editor, text):
    page.evaluate("([id, text]) => ace.edit(id).setValue(text, -1)", [f"{editor}-editor", text])


def run(page, rules, text):
    put(page, "rules", HEADER + rules)
    put(page, "input", text)
    shown(page, page.locator("#run").click)


def press(page, name):
    shown(page, lambda: page.get_by_role("button", name=name, exact=True).press("Enter"))


def enter(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")


def forms(page, title="Output", kind=""):
    return stage(page, title).locator(f".tree-word{kind} > .form")


@pytest.fixture
def passive(page):
    shown(page, lambda: page.locator("#example").select_option("passive"))
    return page


def test_the_passive_is_marked_and_its_steps_are_followed(passive):
    page = passive
    before, after = stage(page, "Input"), stage(page)
    expect(after.locator(".tree-text")).to_have_text("An old sailor wrote the letter.")
    expect(forms(page, "Input", ".deleted")).to_have_text(["was", "by"])
    expect(forms(page, kind=".moved")).to_have_text(["An", "old", "sailor", "the", "letter"])
    gained = ["An", "wrote", "Mood=Ind", "VerbForm=Fin", "the", "SpaceAfter=No"]
    expect(after.locator(".tree-word ins:not(.xpos)")).to_have_text(gained)
    expect(before.locator(".tree-word del.feats")).to_have_text(["VerbForm=Part", "Voice=Pass"])
    assert sorted(after.locator("ins.relation").all_inner_texts()) == ["nsubj", "obj"]
    expect(after.locator(".tree-arc.added")).to_have_count(0)

    page.locator("#next").click()
    expect(forms(page, "Input", ".touched")).to_have_text(["letter", "was", "written", "by", "sailor"])
    expect(forms(page, kind=".touched")).to_have_text(["sailor", "wrote", "letter"])
    assert sorted(before.locator(".lit").all_inner_texts()) == ["aux:pass", "case", "nsubj:pass", "obl:agent"]

    after.locator(".tree-word").first.focus()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowRight")
    expect(after.locator(".tree-row")).to_contain_text(
        re.compile(r"var\(8\).*Number=Sing.*nsubj of wrote \(4\)")
    )
    expect(before.locator(".tree-word.chosen .id")).to_have_text("8")


def test_hard_sentences_are_drawn_as_they_are_written(page):
    sentences = [SPANISH, CROSSING, HEBREW, JAPANESE, LONG, MARKUP]
    run(page, "a ==> b.", "".join(sentences))
    enhanced = stage(page).locator(".below")
    assert sorted(enhanced.all_inner_texts()) == ["advmod", "cc", "conj", "nsubj", "obl:a"]
    expect(forms(page, kind=".empty")).to_have_text(["va"])
    page.get_by_label("All columns").check()
    texts = {SPANISH: "Ana va al mar y Eva también", JAPANESE: "猫が魚を食べた"}
    for sentence in sentences:
        assert drawn(page, "tree") == conllu_lines(sentence)
        labels = (
            stage(page)
            .locator(".label")
            .evaluate_all("all => all.map((each) => each.getBoundingClientRect())")[:12]
        )
        assert not [(one, other) for one, other in combinations(labels, 2) if overlap(one, other)]
        assert stage(page).locator(".tree-pane").get_attribute("dir") == (
            "rtl" if sentence is HEBREW else "ltr"
        )
        if sentence in texts:
            expect(stage(page).locator(".tree-text")).to_have_text(texts[sentence])
        if sentence is not MARKUP:
            press(page, "Next sentence")
    expect(page.locator("img, #stages i")).to_have_count(0)


def overlap(one, other):
    sides = [("x", "width"), ("y", "height")]
    return all(one[at] < other[at] + other[size] and other[at] < one[at] + one[size] for at, size in sides)


def test_a_long_sentence_scrolls_to_its_change_or_fits(page):
    run(page, "form(%W, word100) ==> form(%W, changed).", LONG)
    expect(stage(page).locator(".tree-word ins")).to_be_in_viewport()
    expect(forms(page).first).not_to_be_in_viewport()
    page.get_by_label("Fit").check()
    expect(forms(page).first).to_be_in_viewport()
    expect(forms(page).last).to_be_in_viewport()


def test_like_words_are_told_apart_through_a_chain(page):
    text = conllu("1 very ADV 3 advmod", "2 very ADV 3 advmod", "3 big ADJ 4 amod", "4 dogs NOUN 0 root")
    put(page, "rules", HEADER + "+form(%W, very), position(%W, 1) ==> 0.\n" + AFTER_NOUN)
    menu(page, "New file…")
    page.keyboard.insert_text("second.prs")
    page.keyboard.press("Enter")
    page.locator("#chain").fill("en-fr.prs, second.prs")
    rules = """+upos(%N, NOUN), +position(%N, %P) ==> position(%D, [%P,-1]), form(%D, the), dep(%N, det, %D).
        dep(%%, advmod, %V), +upos(%N, NOUN) ==> dep(%N, advmod, %V)."""
    run(page, rules, text)
    expect(stage(page, "Input").locator(".tree-word.deleted .id")).to_have_text(["1"])
    expect(forms(page, "After en-fr.prs")).to_have_text(["very", "dogs", "big"])
    expect(forms(page, "After en-fr.prs", ".moved")).to_have_text(["big"])
    expect(stage(page, "After en-fr.prs").locator(".tree-arc.deleted")).to_have_text(["advmod"])
    expect(forms(page, kind=".added")).to_have_text(["the"])
    expect(forms(page, kind=".moved")).to_have_count(0)
    assert sorted(stage(page).locator(".tree-arc.added").all_inner_texts()) == ["advmod", "det"]


def test_broken_trees_and_several_readings_are_said_to_be_so(page):
    rules = """+form(%V, bark), dep(root, root, %V), +form(%N, dogs) ==> dep(%N, acl, %V).
        dep(%%, amod, %%) ==> 0.
        +form(%W, rains), position(%W, %%) ==> 0.
        dep(%%, nmod, %W), +form(%V, scheduled) ?=> dep(%V, obl, %W)."""
    run(page, rules, DOGS + RAIN + CROSSING + "1\tshort\tline\n")
    faults = stage(page).locator(".fault strong")
    assert sorted(faults.all_inner_texts()) == ["cycle", "cycle", "no head"]
    expect(page.locator("#problems")).to_contain_text("the dependencies form a cycle")
    expect(page.locator("#sentences")).to_contain_text("1 of 4 with problems")

    press(page, "Next sentence with a problem")
    expect(stage(page)).to_contain_text("Nothing is written: 'it' (var(1)) depends on 'rains' (var(2))")
    expect(page.locator("#problems .error")).to_contain_text("<input>:6")
    page.locator("#next").click()
    expect(forms(page, "Input", ".touched")).to_have_text(["rains"])

    press(page, "Next sentence")
    expect(stage(page).locator(".tree-readings")).to_contain_text(
        re.compile(r"Reading 1 of 2 .* at ‘this’ \(6\)\.")
    )
    expect(stage(page).locator(".tree-arc.added")).to_have_text(["obl"])

    press(page, "Next sentence")
    expect(page.locator("#problems .error")).to_contain_text("<input>:18 error: expected 10 columns")
    expect(stage(page, "Input")).to_contain_text("short")


def test_the_trace_and_the_answers_follow_the_sentence(page):
    run(page, AFTER_NOUN, RAIN + DOGS + RAIN)
    expect(page.locator("#position")).to_have_text("0 steps")
    page.get_by_role("button", name="Rule 1 of").click()
    expect(page.locator("#answers")).to_contain_text("Rule 1 did not apply")
    press(page, "Next changed sentence")
    expect(page.get_by_role("button", name="Next changed sentence")).to_be_focused()
    expect(page.locator("#position")).to_have_text("1 step")
    expect(page.locator("#answers")).to_contain_text("Rule 1 applied")

    enter(page, "Sentence number", "4")
    expect(page.locator("#sentences")).to_contain_text("There is no sentence 4.")
    enter(page, "Find a sentence", "rain")
    expect(page.get_by_label("Sentence number")).to_have_value("3")
    expect(page.locator("#answers")).to_contain_text("Rule 1 did not apply")
    reload(page)
    expect(page.get_by_label("Sentence number")).to_have_value("3")


def test_a_sentence_gets_the_state_that_those_before_it_left(page):
    rules = """+state(seen(%Old)), form(%W, it) ==> form(%W, %Old).
        +upos(%W, NOUN), +form(%W, %F) ==> state(seen(%F))."""
    run(page, rules, RAIN + DOGS + RAIN + RAIN)
    expect(forms(page)).to_have_text(["it", "rains"])
    enter(page, "Sentence number", "4")
    expect(forms(page)).to_have_text(["dogs", "rains"])
    expect(page.locator("#sentences")).to_contain_text("2 of 2 changed")


def test_a_structure_that_fails_leaves_the_others_within_reach(page):
    good = '{"facts": ["PRED(var(0),a)"]}\n'
    run(page, "PRED(%X, a) ==> PRED(%X, b).", good + '{"facts": ["PRED(var(0"]}\n' + good)
    press(page, "Next sentence with a problem")
    expect(stage(page)).to_contain_text("Nothing is written")
    press(page, "Next sentence")
    expect(stage(page).locator("ins")).to_have_text(["b"])


def test_a_whole_treebank_opens_and_steps(passive, shared, server):
    page, path = passive, shared / "data/conllu/en_pud-ud-test.conllu"
    with page.expect_file_chooser() as chooser:
        page.locator("#open-inputs").click()
    chooser.value.set_files(path)
    expect(page.locator("#sentences")).to_contain_text(re.compile("of 1000.*17 changed"))
    written = server.post("/transfer", json={"ruleset": "passive", "input": path.read_text("utf-8")})
    sentences = written.json()["output"].split("\n\n")
    page.get_by_label("All columns").check()
    for _ in range(4):
        press(page, "Next changed sentence")
        number = int(page.get_by_label("Sentence number").input_value())
        assert drawn(page, "tree") == conllu_lines(sentences[number - 1])
    expect(page.locator("#sentences")).to_contain_text("4 of 17 changed")


def test_prs_rules_on_a_stream_are_drawn_as_words(page):
    rules = """+lemma(%W, letra) ==> stop.
        +tags(%A, [adj]), +next(%A, %N), +position(%N, %P), position(%A, %%) ==> position(%A, [%P,1])."""
    text = "^a<n>$^.<sent>$ ^np<SN>{^old<adj>/viejo<adj>$ ^letter<n>/letra<n>/carta<n>$}$^.<sent>$"
    run(page, rules, text)
    press(page, "Next changed sentence")
    assert drawn(page, "stream") == "^np<SN>{^letter<n>/carta<n>$^old<adj>/viejo<adj>$}$^.<sent>$"
    expect(stage(page, "Input").locator("del")).to_have_text(["letra", "n"])
    expect(stage(page).locator(".word:has(.note) .lemma")).to_have_text(["old", "viejo"])
    page.locator("#next").click()
    expect(stage(page).locator(".touched .lemma")).to_have_text(["letter", "carta"])


def test_prs_rules_on_ana_are_drawn_as_words(page):
    rules = "+cat(%A, Adj), +next(%A, %N), +position(%N, %P), position(%A, %%) ==> position(%A, [%P,1])."
    run(page, rules + "\nroot(%W, N, fox) ==> root(%W, N, zorro).", "\\a < Adj red >\n\n\\a < N fox > PL\n")
    assert drawn(page, "analyses") == [["", [["N", "zorro", "-PL"]]], ["", [["Adj", "red"]]]]
    expect(stage(page).locator("ins")).to_have_text(["zorro", "moved"])
    for _ in range(2):
        page.locator("#next").click()
    expect(stage(page, "Input").locator(".touched .root")).to_have_text(["fox"])


@pytest.mark.parametrize("route", ["survey", "survey/sentence", "survey/why"])
@pytest.mark.parametrize("transfer", [{"facts": ["a"]}, {"input": DOGS}, {"input": DOGS, "from": "none"}])
def test_a_survey_needs_a_text_in_a_known_format(server, route, transfer):
    trial = {"files": {"a.prs": HEADER}, "chain": ["a.prs"], "transfer": {"ruleset": "a.prs", **transfer}}
    assert "format" in refusal(server.post(f"/playground/{route}", json=trial))["message"]
