"""The bundled pipeline eng-spa_plus. Its example sentences run with those of the other bundled rules."""

import csv
import subprocess
from pathlib import Path

import pytest

import xfer

FOLDER = Path(__file__).parents[2] / "rules" / "eng-spa_plus"
GENERATOR = Path("/usr/share/apertium/apertium-eng-spa/eng-spa.autogen.bin")
needs_pair = pytest.mark.skipif(not GENERATOR.exists(), reason="needs apertium-eng-spa")


@pytest.mark.parametrize(
    ("stream", "kept"),
    [
        ("^under/under<adv>/under<pr>$ ^it/it<n>$", "^under/under<pr>$ ^it/it<n>$"),
        ("^under/under<adv>/under<pr>$^./.<sent>$", "^under/under<adv>/under<pr>$^./.<sent>$"),
    ],
)
def test_weights_overrule_the_tagger_only_with_evidence(stream, kept):
    result = xfer.transfer(FOLDER / "readings.prs", stream, from_format="apertium", options={"keep_best": 1})
    assert result.output == kept


def analysis(row):
    spanish, kind = row["spanish"].partition("#")[0], row["class"]
    gender, _, number = row["gender"].replace("GD", "f").partition(".")
    if kind == "vblex":
        return f"{spanish.removesuffix('se')}<vblex><inf>"
    return f"{spanish}<adv>" if kind == "adv" else f"{spanish}<{kind}><{gender}><{number or 'sg'}>"


@needs_pair
def test_the_generator_makes_each_word_without_a_star():
    with (FOLDER / "lexicon.tsv").open(encoding="utf-8") as file:
        words = [analysis(row) for row in csv.DictReader(file, delimiter="\t") if row["spanish"][0] != "*"]
    stream = "".join(f"^{word}$\n" for word in words)
    made = subprocess.run(
        ["lt-proc", "-g", GENERATOR], input=stream, capture_output=True, encoding="utf-8", check=True
    ).stdout.splitlines()
    assert [word for word, form in zip(words, made, strict=True) if "#" in form] == []


@needs_pair
def test_odd_text_passes_without_a_warning():
    text = (
        "Give up up! $ 5 million; May 3 May 4, 1999, 1.2.3 a/b [x] <y> @z *w ^ \\ É's. "
        "Carry out climate change?\n"
        "On March 3, 2001 March 2002 last year Mr Price gave up, said Xqz. By by going. 007 -- ZZZ-ism's."
    )
    translation = xfer.translate("eng-spa_plus", text)
    assert translation.warnings == []
    assert all(each in translation.text for each in ("1.2.3", "[", "\\", "007", "Xqz"))
