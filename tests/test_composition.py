"""Composed and decomposed letters match in PRS rules. Formalisms that compare bytes warn of a mixture."""

import unicodedata
from functools import partial

import pytest

import xfer
from commands import HEADER
from xfer.engine.local import LocalEngine
from xfer.jobs import Job

nfc, nfd = partial(unicodedata.normalize, "NFC"), partial(unicodedata.normalize, "NFD")
BOTH_WAYS = pytest.mark.parametrize(("ours", "theirs"), [(nfc, nfd), (nfd, nfc), (nfd, nfd)])
INPUTS = {
    "facts": "form(x,été), form(y,où)",
    "json": '{"facts": ["form(x,été)", "form(y,où)"]}',
    "xfr": "xfr([],[],[],[cf(1,form(x,'été')),cf(1,form(y,'où'))],[]).",
    "conllu": "1\tété\t_\t_\t_\t_\t0\troot\t_\t_\n2\toù\t_\t_\t_\t_\t1\tdep\t_\t_\n\n",
}
DIX = (
    '<dictionary><section id="m" type="standard"><e><p><l>été</l><r>summer</r></p></e></section></dictionary>'
)


def output(rules, input, **job):
    return sorted(xfer.transfer(xfer.loads(HEADER + rules), input, **job).output.splitlines())


@BOTH_WAYS
@pytest.mark.parametrize("format", INPUTS)
def test_a_rule_matches_either_spelling_and_leaves_the_rest(format, ours, theirs):
    rules = xfer.loads(HEADER + ours("form(%X,été) ==> form(%X,summer)."))
    text = xfer.transfer(rules, theirs(INPUTS[format]), from_format=format, to_format=format).text()
    assert "summer" in text
    assert theirs("où") in text or "'ou\\x300\\'" in text


@BOTH_WAYS
@pytest.mark.parametrize("word", ["việt", "한국", "がく", "\u05d1\u05bc\u05b8", "\u0958"])
def test_tables_templates_and_attachments_match(word, ours, theirs):
    rules = f"|- lex({word},t). a(%X), lex(%X,%Y) ==> %Y:1. b(%X), {{%X == {word}}} ==> g. "
    rules += f"t(%W) :: c(%W) ==> m. @t({word})."
    assert output(ours(rules), theirs(f"a({word}), b({word}), c({word})")) == ["g", "m", "t:1"]


def test_files_of_attachments_and_the_old_syntax_match():
    files = {"code.pl": nfd("season('été').\n"), nfd("à.pl"): nfd("b(été) ==> old.\n")}
    rules = HEADER + "procedural_attachments = code.pl. include(à.pl). a(%X), {season(%X)} ==> yes."
    assert xfer.transfer(xfer.loads(rules, files=files), "a(été), b(été)").output == "old\nyes\n"


def test_each_fact_keeps_its_own_spelling_and_a_moved_word_keeps_the_inputs():
    facts = ["a(é)", nfd("b(é)"), "c(é)", nfd("c(é)")]
    assert output("m(%X) ==> n(%X).", ",".join([*facts, nfd("m(à)")])) == sorted([*facts, nfd("n(à)")])


def test_facts_of_two_spellings_join():
    assert output("a(%X), b(%X) ==> same.", "a(é)," + nfd("b(é)")) == ["same"]


def test_a_new_word_is_spelt_as_in_the_rules_and_the_next_rule_set_matches_it():
    first = xfer.loads(HEADER + nfd("a ==> w(l'été` chaud), v(où)."))
    second = xfer.loads(HEADER + "v(où) ==> where.")
    assert xfer.transfer([first, second], "a").output == nfd("w(l'été` chaud)\nwhere\n")


def test_state_and_explain_match():
    rules = xfer.loads(HEADER + "+state(été), a ==> b(é).")
    result = xfer.transfer(rules, "a", state=[nfd("été")], explain=[nfd("b(é)")])
    assert (result.output.count("b(é)"), result.state) == (1, [nfd("state(été)")])
    assert len(result.explain[0]["steps"]) == 1


def test_an_escaped_accent_matches():
    text = "xfr([],[],[],[cf(1,w('e\\x301\\'))],[])."
    assert output("w(é) ==> yes.", text, to_format="facts") == ["yes"]


def test_the_greek_question_mark_does_not_become_a_semicolon():
    assert output("w(\u037e) ==> question.", "w(\u037e), w(`;)") == ["question", "w(`;)"]


@pytest.mark.parametrize(
    ("rules", "text"), [(DIX, "^a$\n^été$"), ("\\ca N\n\\ru été > summer\n", "\n\\a < N été >\n\n")]
)
def test_formalisms_that_compare_bytes_warn_of_a_mixture(rules, text):
    for ours, theirs in [(nfc, nfd), (nfd, nfc), (nfc, nfc), (nfd, nfd)]:
        result = xfer.transfer(xfer.loads(ours(rules)), theirs(text))
        assert ("summer" in result.output) == (ours is theirs)
        assert [each.line for each in result.warnings if "normalisation" in each.message] == (
            [] if ours is theirs else [2]
        )


def test_a_stream_that_is_cut_inside_a_letter_warns_once():
    blocks = [bytes([byte]) for byte in nfd("^a$\n^été$\n^été$").encode()]
    results = LocalEngine().stream([xfer.loads(DIX)], Job(), blocks)
    assert [each.line for result in results for each in result.warnings] == [2]


def test_a_database_with_a_decomposed_file_name_and_key_is_found(tmp_path):
    (tmp_path / nfd("thé.pl")).write_text(nfd("lex('été', summer).\n"), "utf-8")
    rules = "external_db(words.pdb, [thé.pl], [lex(+,-)]). w(%X), {lex(%X,%Y)} ==> w(%Y)."
    (tmp_path / "r.prs").write_text(HEADER + nfd(rules), "utf-8")
    assert xfer.transfer(tmp_path / "r.prs", nfd("w(été)")).output == "w(summer)\n"
