"""CoNLL-U through PRS rules."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import xfer
from xfer.errors import InputError, RunError


def table(text):
    return "\n".join(line if line.startswith("#") else line.replace(" ", "\t") for line in text.split("\n"))


SENTENCE = table("""# text = I'm very glad
#odd  comment
1-2 I'm _ _ _ _ _ _ _ _
1 I I PRON _ Person=1|Case=Nom 4 nsubj 4:nsubj|4.1:nsubj _
2 'm be AUX _ _ 4 cop 4:cop _
3 very very ADV _ _ 4 advmod 4:advmod Z=a=b|flag|A=03
4 glad glad ADJ _ _ 0 root 0:root _
4.1 _ _ _ _ _ _ _ 4:conj:and _

""")


def run(rules, text=SENTENCE, **fields):
    return xfer.transfer(xfer.loads(f'" PRS (1.0) "\n{rules}'), text, **fields)


def columns(result, *numbers):
    rows = [line.split("\t") for line in result.output.split("\n") if "\t" in line]
    return [" ".join(row[number] for number in numbers) for row in rows]


def test_a_treebank_passes_unchanged(shared):
    text = (shared / "data/conllu/en_pud-ud-test.conllu").read_bytes()
    result = run("", text)
    assert result.output.encode() == text
    assert not result.warnings


@pytest.mark.parametrize(
    "form", ["_", "[]", "{}", "%X", "a b", "''", "`", "\\", "1.50", "-0", "1e3", "\u2028", "#"]
)
def test_any_form_is_text(form):
    text = f"1\t{form}\t{form}\tX\t_\t_\t0\troot\t_\t{form}\n\n"
    assert run("upos(%W, X) ==> upos(%W, SYM).", text).output == text.replace("\tX\t", "\tSYM\t")


def test_the_facts_alone_give_the_sentence_back():
    assert run("", "\n" + SENTENCE * 2 + "\n# the end\n\n").output == "\n" + SENTENCE * 2 + "\n# the end\n\n"
    facts = run("", to_format="facts").output
    expected = SENTENCE.replace("Person=1|Case=Nom", "Case=Nom|Person=1")
    assert run("", facts, to_format="conllu").output == expected.replace("Z=a=b|flag|A=03", "A=03|Z=a=b|flag")


def test_deleting_renumbers_and_rewrites_the_text():
    result = run("+form(%W, very), position(%W, %%) ==> 0.")
    assert columns(result, 0, 6, 8) == [
        "1-2 _ _", "1 3 3:nsubj|3.1:nsubj", "2 3 3:cop", "3 0 0:root", "3.1 _ 3:conj:and"
    ]  # fmt: skip
    assert result.output.startswith("# text = I'm glad\n#odd  comment\n")
    assert not result.warnings


def test_adding_moving_and_relabelling():
    result = run("""+form(%W, very), position(%W, %%), dep(%H, advmod, %W)
        ==> position(%W, 9), dep(%H, advmod:emph, %W),
            position(%N, 0), form(%N, Oh), dep(%H, discourse, %N).""")
    assert columns(result, 0, 1, 6, 7) == [
        "1 Oh 4 discourse", "2-3 I'm _ _", "2 I 4 nsubj", "3 'm 4 cop", "4 glad 0 root", "4.1 _ _ _",
        "5 very 4 advmod:emph",
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("rules", "warning"),
    [
        ("form(%W, glad) ?=> form(%W, happy).", "cannot hold readings"),
        ("+form(%W, glad) ==> mood(%W).", "no place for mood(var(4))"),
        ("position(%W, 3) ==> position(%W, [1,1]).", "multiword token I'm"),
        ("dep(%%, advmod, %W) ==> dep(root, root, %W).", "several roots"),
        ("dep(root, root, %W) ==> dep(var(3), dep, %W).", "cycle"),
        ("dep(%%, advmod, %%) ==> 0.", "has no head"),
        ("+empty(%W), position(%W, %%) ==> 0.", "enhanced dependency"),
    ],
)
def test_a_loss_is_warned_of(rules, warning):
    (found,) = run(rules).warnings
    assert warning in found.message


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("position(%%, 4) ==> 0.", "depends on 'glad'"),
        ("position(%W, 4) ==> position(%W, 3).", "both have the position"),
        ("+form(%W, glad) ==> form(%W, sad).", "more than one form"),
        ("+form(%%, glad) ==> form(%%new, sad).", "needs a fact position"),
        ("form(%W, glad) ==> form(%W, a`\tb).", "as the FORM"),
        ("+form(%W, glad) ==> misc(%W, a`|b).", "cannot hold the |"),
        ("form(%%, glad) ==> stop.", "no reading"),
    ],
)
def test_what_cannot_be_written_is_an_error(rules, message):
    with pytest.raises(RunError) as caught:
        run(rules)
    assert message in caught.value.message


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [("\t4\tcop", "\t9\tcop", (14, 17)), ("3\tvery\t", "3 very\t", (15, 1)), ("3\tvery", "7\tvery", (15, 1))],
)
def test_a_mistake_is_located_in_the_whole_input(old, new, place):
    with pytest.raises(InputError) as caught:
        run("", SENTENCE + SENTENCE.replace(old, new))
    (found,) = caught.value.diagnostics
    assert (found.line, found.column) == place


def test_state_passes_between_sentences():
    rules = "+state(seen), form(%W, glad) ==> form(%W, sad). 0 ==> state(seen)."
    result = run(rules, SENTENCE * 2, trace=True)
    assert [form for form in columns(result, 1) if form.endswith("ad")] == ["glad", "sad"]
    assert {event["sentence"] for event in result.trace} == {1, 2}
    assert not result.warnings


def test_json_has_a_line_for_each_sentence():
    lines = run("", SENTENCE * 2, to_format="json").text().splitlines()
    assert [{"context": "1", "fact": "form(var(4),glad)"} in json.loads(x)["facts"] for x in lines] == [
        True
    ] * 2


def test_a_code_page_is_not_guessed():
    text = SENTENCE.replace("glad", "рад")
    assert run("", text.replace("\n", "\r\n").encode("utf-16")).output == text
    with pytest.raises(InputError, match="must be UTF-8"):
        run("", text.encode("cp1251"))


WHO = table("1 who who PRON _ Case=Nom|PronType=Int,Rel 0 root _ _\n\n")


@pytest.mark.parametrize(
    "rules, expected",
    [
        ("+feat(%W, Case, Nom) ==> feat(%W, Case, Acc).", "Case=Acc,Nom|PronType=Int,Rel"),
        ("+feat(%W, PronType, Rel) ==> feat(%W, X, Y).", "Case=Nom|PronType=Int,Rel|X=Y"),
        ("feat(%W, PronType, Rel) ==> 0.", "Case=Nom|PronType=Int"),
        ("+feat(%%, PronType, Int`,Rel), feat(%%, Case, %%) ==> 0.", "PronType=Int,Rel"),
        ("feat(%W, PronType, Int`,Rel) ==> feat(%W, PronType, Int).", "Case=Nom|PronType=Int"),
        ("t(%V) :: feat(%W, PronType, %V) ==> 0. t(Int`,Rel).", "Case=Nom"),
        ("feat(%W, Case, %%), -feat(%W, PronType, Int`,Rel) ==> 0.", "Case=Nom|PronType=Int,Rel"),
        ("feat(%W, Case, %%) ==> feat(%W, Case, Gen`,Dat).", "Case=Dat,Gen|PronType=Int,Rel"),
        (
            "feat(%W, Case, %%) ==> feat(%W, PronType, Dem). feat(%W, PronType, Int`,Rel) ==> 0.",
            "PronType=Dem,Int,Rel",
        ),
    ],
)
def test_features_with_several_values(rules, expected):
    assert columns(run(rules, WHO), 5) == [expected]


@pytest.mark.parametrize(
    "words, deleted, expected",
    [
        ("Yes~, cats nap", 2, "Yes cats nap"),
        ("cats nap~.", 2, "cats."),
        ("a well~-~known cat", 3, "a well known cat"),
        ('said "~hi~" twice', 2, 'said hi" twice'),
        ('"~hi~"~.', 3, '"hi.'),
        ("(~very good~)", 2, "(good)"),
        ('Yes~, "~hi', 2, 'Yes "hi'),
    ],
)
def test_spacing_after_a_deletion(words, deleted, expected):
    forms = words.replace("~", "~ ").split()
    text = f"# text = {words.replace('~', '')}\n" + "".join(
        table(f"{id} {form.strip('~')} _ X _ _ _ _ _ {'SpaceAfter=No' if '~' in form else '_'}\n")
        for id, form in enumerate(forms, 1)
    )
    assert run(f"position(%W, {deleted}) ==> 0.", text).output.startswith(f"# text = {expected}\n")


def test_spaces_at_the_ends_of_lines_are_no_part_of_a_value():
    text = "1\tno\tno\tX\t_\t_\t0\troot\t_\tSpaceAfter=No \n2\t.\t.\tX\t_\t_\t1\tpunct\t_\t_ \n\n"
    assert run("", text).output == text
    assert columns(run("misc(%W, SpaceAfter, No) ==> misc(%W, Seen).", text), 9) == ["Seen", "_"]


def test_the_passive_example_writes_valid_universal_dependencies(root, shared, tmp_path):
    treebank = (shared / "data/conllu/en_pud-ud-test.conllu").read_text("utf-8").split("\n\n")
    passives = "".join(f"{each}\n\n" for each in treebank if "nsubj:pass" in each and "\tby\t" in each)
    for text in (passives, (root / "rules/passive/tests/offered.in.conllu").read_text("utf-8")):
        output = xfer.transfer(root / "rules/passive/passive.prs", text).output
        (path := tmp_path / "active.conllu").write_text(output, "utf-8")
        command = [Path(sys.executable).with_name("udvalidate"), "--lang", "en", path]
        verdict = subprocess.run(command, capture_output=True, text=True)
        assert output != text and verdict.returncode == 0, verdict.stdout + verdict.stderr


@pytest.mark.parametrize("comment", ["#text=I'm very glad", "#\xa0text\xa0=\xa0I'm very glad"])
def test_a_text_comment_with_other_spacing_is_rebuilt_too(comment):
    text = SENTENCE.replace("# text = I'm very glad", comment)
    assert run("+form(%W, very), position(%W, %%) ==> 0.", text).output.startswith("# text = I'm glad\n")
