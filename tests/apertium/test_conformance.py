"""A small slice of the conformance sweep: real text through Debian's pairs, against Apertium's programs."""

import importlib.util
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import xfer
from xfer.formalisms.apertium.reader import Reader

WORDS = 1500
STAGES = {"eng-spa": 4, "spa-eng": 3, "spa-cat": 1, "cat-spa": 1, "hbs-eng": 3, "es-pt": 1}

_spec = importlib.util.spec_from_file_location(
    "apertium_conformance", Path(__file__).resolve().parents[2] / "benchmarks" / "apertium_conformance.py"
)
sweep = sys.modules[_spec.name] = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(sweep)

pytestmark = pytest.mark.skipif(
    not (
        shutil.which("apertium-transfer")
        and sweep.WORDNET.is_dir()
        and all((sweep.MODES / f"{mode}.mode").exists() for mode in STAGES)
    ),
    reason="needs the Apertium pairs and wordnet-base of scripts/apt-packages.txt",
)


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XFER_CACHE", str(tmp_path_factory.mktemp("compiled")))
        yield sweep.Reference(tmp_path_factory.mktemp("reference"))


@pytest.mark.parametrize("mode", STAGES)
def test_every_stage_gives_apertiums_bytes(reference, mode):
    stages = list(reference.stages(mode, reference.source_text(mode, WORDS)))
    assert len(stages) == STAGES[mode]
    for stage in stages:
        assert stage.expected.count(b"^") > WORDS
        assert sweep.difference(stage) is None, stage.command


def test_formatting_and_null_flushes_give_apertiums_bytes(reference):
    for stage in reference.stages("eng-spa", sweep.english(WORDS), marked=True):
        assert all(mark in stage.input for mark in (b"\0", b"[[t:i:", b"[<b>]"))
        assert sweep.difference(stage) is None, stage.command


def test_one_wrong_byte_is_found(reference):
    stage = next(reference.stages("eng-spa", sweep.english(WORDS)))
    wrong = replace(stage, expected=stage.expected.replace(b"\n", b"\n ", 1))
    assert sweep.difference(wrong).startswith("1 lines differ, first line 2 at byte 1\n")


@pytest.mark.parametrize(("tags", "flags"), [("n.*", ["-z"]), ("n.*,sg", ["-c"]), ("unused", [])])
def test_words_with_several_translations_or_too_few_tags(reference, tmp_path, tags, flags):
    rules, compiled = str(tmp_path / "rules.t1x"), str(tmp_path / "rules.bin")
    Path(rules).write_text(
        f'<transfer><section-def-cats><def-cat n="a"><cat-item tags="{tags}"/></def-cat></section-def-cats>'
        '<section-rules><rule><pattern><pattern-item n="a"/></pattern><action><out><lu>'
        '<clip pos="1" side="tl" part="whole"/><lit v="|"/><clip pos="1" side="ref" part="whole"/>'
        "</lu></out></action></rule></section-rules></transfer>"
    )
    reference.run([["apertium-preprocess-transfer", rules, compiled]], b"")
    dictionary = "/usr/share/apertium/apertium-es-pt/es-pt.autobil.bin"
    command = ["apertium-transfer", *flags, rules, compiled, dictionary]
    given = b"^evidencia<n><f><sg>$ ^leche<n>$ ^Leche<n>$ ^zork<n><f><sg>$ ^evidencia<n><f><pl>$\n"
    expected = reference.run([command], given)
    assert b"/evidencia" in expected
    assert b"@leche" not in expected
    assert sweep.difference(sweep.Stage(command, given, expected)) is None


def test_where_a_copied_capital_goes():
    rules = xfer.loads(
        '<transfer><section-def-cats><def-cat n="a"><cat-item tags="n"/></def-cat></section-def-cats>'
        '<section-rules><rule><pattern><pattern-item n="a"/></pattern><action><out><lu>'
        '<get-case-from pos="1"><lit v="p.m. l\'a @bc d@e"/></get-case-from>'
        "</lu></out></action></rule></section-rules></transfer>"
    )
    assert xfer.transfer(rules, "^Ab<n>$").output == "^P.M. L'a @Bc D@e$"


def test_a_doubled_word_is_a_word_and_an_empty_one_wherever_the_stream_is_cut():
    text = "^a<n>$ ^^Es<prn>$$ ^b<n>$"
    for cut in range(len(text)):
        reader = Reader(False, "input")
        tokens = reader.feed(text[:cut], False) + reader.feed(text[cut:], True)
        assert [word for word, _, _ in tokens[1:]] == ["^a<n>", "^Es<prn>", "^", "^b<n>"]
