"""Ranking in a pipeline, with Debian's eng-spa."""

import itertools
import subprocess
import sys
from pathlib import Path

import pytest

import xfer
from commands import XFER
from xfer.engine.local import LocalEngine
from xfer.errors import InputError, RuleError, SetupError
from xfer.limits import Limits
from xfer.pipelines import catalog, markup, scorers
from xfer.pipelines.definition import CannotRank, Request, StageError
from xfer.pipelines.translator import Translator

MODES = Path("/usr/share/apertium/modes")
pytestmark = pytest.mark.skipif(not (MODES / "eng-spa.mode").exists(), reason="needs apertium-eng-spa")

PARTY = "The party left the station."
PLAIN, RANKED = "La fiesta dejó la canal.", "El partido dejó la estación."
POLICE = "def score(sentence):\n    return sentence.count('comisaría')\n"


def translate(text, pipeline="eng-spa", **arguments):
    return xfer.translate(pipeline, text, mark_unknown=False, **arguments)


def command(*arguments, text, cwd=None):
    line = [XFER, "translate", "eng-spa", "-u", *arguments]
    return subprocess.run(line, input=text, text=True, capture_output=True, check=True, cwd=cwd).stdout


def test_only_a_request_that_asks_is_ranked():
    assert [translate(PARTY, rank=rank).text for rank in (False, True, False, True)] == [PLAIN, RANKED] * 2


def test_markup_and_unknown_words_pass_through():
    page = f"<p title='^party/a/b$'>The party left the <i{' ' * 20000}>station</i> [a/b/c] #1 zorblax</p>"
    plain = xfer.translate("eng-spa", page, format="html-noent").text
    best = xfer.translate("eng-spa", page, format="html-noent", best=2).best
    assert best[0] == plain.replace("La fiesta", "El partido").replace("#canal", "estación") != plain
    assert " " * 20000 in best[1] != best[0]


def test_the_choice_is_a_stage_and_its_trials_are_not_traced():
    translation = translate(PARTY, rank=True, stages=True, trace=True)
    outputs = {stage["name"]: stage["output"] for stage in translation.stages}
    assert list(outputs)[5:8] == ["selection", "rank", "transfer"]
    assert "^station<n><sg>/estación<n><f><sg>$" in outputs["rank"]
    assert len(translation.trace) == len(translate(PARTY, trace=True).trace)


def test_a_function_sees_whole_sentences_and_orders_them_all():
    seen = []
    best = translate(
        "The party is at the bank.", best=50, model=lambda text: seen.append(text) or len(text)
    ).best
    subjects, places = ("La fiesta", "El partido", "La partida"), ("el banco", "la orilla")
    assert {f"{a} es en {b}." for a, b in itertools.product(subjects, places)} == set(best) <= set(seen)
    assert len(best) == 6 and best == sorted(best, key=len, reverse=True)


def test_the_best_of_several_sentences_are_those_of_enumeration():
    worth = {"fiesta": 1, "partido": 8, "partida": 4, "banco": 0.5, "orilla": 2.5, "cita": 0, "fecha": 0.25}

    def score(text):
        return sum(value for word, value in worth.items() if word in text)

    sums = map(sum, itertools.product((1, 8, 4), (0.5, 2.5), (0, 0.25)))
    best = translate("The party. The bank. The date.", best=7, model=score).best
    assert list(map(score, best)) == sorted(sums, reverse=True)[:7]


def test_a_form_that_cannot_be_generated_loses_to_any_score():
    best = xfer.translate("eng-spa", "the station", best=9, model=lambda text: 1e9 * ("canal" in text)).best
    assert best == ["La estación", "La comisaría", "La #canal", "La #emisora"]


def test_a_stream_may_be_cut_anywhere():
    data = markup.deformat(f"{PARTY} A [date]\n\nat the bank", "txt").encode()
    with Translator(LocalEngine(Limits())) as translator:
        pipeline, request = catalog.find("eng-spa"), Request(data.decode(), "none", model=len)
        parts = translator.stream(pipeline, request, (data[at : at + 1] for at in range(len(data))))
        assert "".join(part.text for part in parts) == translator.translate(pipeline, request).text


def test_an_ngram_model_chooses_by_context(tmp_path):
    pytest.importorskip("kenlm", reason="needs the extra kenlm, which is built with a C++ compiler")
    words = ["<unk>", "<s>", "</s>", "el", "la", "banco", "orilla", "verde", "grande"]
    (model := tmp_path / "es.arpa").write_text(
        f"\\data\\\nngram 1={len(words)}\nngram 2=2\n\n\\1-grams:\n"
        + "".join(f"-2\t{word}\t0\n" for word in words)
        + "\n\\2-grams:\n-0.1\torilla verde\n-0.1\tbanco grande\n\n\\end\\\n"
    )
    assert translate("The green bank. The big bank.", model=model).text == "La orilla verde. El banco grande."
    model.write_text("no model\n")
    with pytest.raises(SetupError, match="as an ARPA or KenLM model"):
        translate(PARTY, model=model)


def test_each_toml_file_has_its_own_function(tmp_path):
    for name, source in (("a", POLICE), ("b", "def score(sentence):\n    return 'partida' in sentence\n")):
        (folder := tmp_path / name).mkdir()
        (folder / "terms.py").write_text(source)
        (folder / "mine.toml").write_text('extends = "eng-spa"\nmodel = "terms:score"\n')
    assert translate(PARTY, tmp_path / "a/mine.toml").text == "La fiesta dejó la comisaría."
    assert translate(PARTY, tmp_path / "b/mine.toml").text == "La partida dejó la estación."


def test_rules_before_transfer_narrow_the_choice(tmp_path):
    (recipe := tmp_path / "mine.toml").write_text(
        'extends = "eng-spa"\nrank = true\n[[stage]]\nafter = "selection"\n'
        'command = ["sed", "s,/estación<n><f><sg>,,"]\n'
    )
    assert translate(PARTY, recipe).text == "El partido dejó la comisaría."


def test_mistakes_are_named(tmp_path, monkeypatch):
    for arguments, error, said in (
        ({"model": "no.arpa"}, SetupError, "neither an ARPA"),
        ({"model": "no_such_module:f"}, SetupError, "cannot import no_such_module"),
        ({"model": "math:nothing"}, SetupError, "has no function nothing"),
        ({"model": str}, StageError, "not a finite number"),
        ({"model": lambda text: float("nan")}, StageError, "not a finite number"),
        ({"model": int}, StageError, "int raised ValueError"),
        ({"model": 3}, TypeError, "a path or a function"),
        ({"best": 0}, InputError, "at least 1"),
    ):
        with pytest.raises(error, match=said):
            translate(PARTY, **arguments)
    (recipe := tmp_path / "mine.toml").write_text('extends = "eng-spa"\nlanguage = "glg"\n')
    with pytest.raises(CannotRank, match="no word frequencies for glg"):
        translate(PARTY, recipe, rank=True)
    recipe.write_text('rank = true\n[[stage]]\ncommand = "cat"\n')
    with pytest.raises(RuleError, match="nothing to rank"):
        translate(PARTY, recipe)
    monkeypatch.setitem(sys.modules, "wordfreq", None)
    with pytest.raises(CannotRank, match=r"xfer-server\[rank\]"):
        scorers.frequencies("fra")


@pytest.mark.parametrize(("code", "common"), [("hbs_HR", "kuća"), ("nob", "ikke"), ("pt_BR", "não")])
def test_apertiums_codes_find_their_frequencies(code, common):
    assert scorers.frequencies(code).score(common) > -4 > scorers.frequencies("spa").score(common)


def test_the_command(tmp_path):
    (tmp_path / "terms.py").write_text(POLICE)
    assert command("--rank", "-j", "3", text=PARTY) == RANKED
    assert command("--best", "2", "--model", "terms:score", text="the station\n\nthe dog", cwd=tmp_path) == (
        "La comisaría\nLa estación\n\nEl perro\n"
    )


def test_trials_through_later_rules_leave_an_earlier_stages_database_open(tmp_path):
    (tmp_path / "nouns.csv").write_text("perro,gato\n")
    (tmp_path / "early.prs").write_text(
        '" PRS (1.0) "\nruleset = early.\nexternal_db(nouns.pdb, [nouns.csv], [nouns(+,-)]).\n'
        "lemma(%W, %Old), {nouns(%Old, %New)} ==> lemma(%W, %New).\n"
    )
    (tmp_path / "late.prs").write_text(
        '" PRS (1.0) "\nruleset = late.\nlemma(%W, gato) ==> lemma(%W, caballo).\n'
    )
    (recipe := tmp_path / "mine.toml").write_text(
        'extends = "eng-spa"\n[[stage]]\nafter = "selection"\nrules = "early.prs"\n'
        '[[stage]]\nafter = "postchunk"\nrules = "late.prs"\n'
    )
    blocks = [f"{PARTY} ".encode(), b"The dog. " * 2000]
    with Translator(LocalEngine(Limits())) as translator:
        parts = translator.stream(catalog.find(str(recipe)), Request(rank=True), blocks)
        assert "".join(part.text for part in parts) == f"{RANKED} " + "El caballo. " * 2000


def test_an_explanation_says_that_ranking_chose_a_word():
    command = [XFER, "translate", "eng-spa", "--rank", "--explain", "estación"]
    said = subprocess.run(command, input=PARTY, capture_output=True, text=True).stderr
    assert "  rank: ranking chose this translation\n" in said
