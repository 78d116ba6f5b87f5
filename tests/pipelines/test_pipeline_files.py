"""Mode files, TOML files, and finding them by name."""

import re

import pytest

import xfer
from xfer.pipelines import modes
from xfer.pipelines.catalog import Catalog, find
from xfer.pipelines.definition import Program, Rules, UnknownPipeline


def names(pipeline):
    return [stage.name for stage in pipeline.stages]


def recipe(folder, text, name="mine"):
    (folder / f"{name}.toml").write_text(text)
    return find(name, str(folder))


def test_a_mode_has_named_stages_of_which_xfer_runs_the_transfer():
    pipeline = find("eng-spa")
    assert " ".join(names(pipeline)) == (
        "analyser tagger pretransfer genitive bilingual selection transfer "
        "interchunk postchunk generator postgenerator"
    )
    inside = [stage.name for stage in pipeline.stages if isinstance(stage, Rules)]
    assert inside == ["genitive", "transfer", "interchunk", "postchunk"]
    assert (pipeline.pair, find("spa-eng_US").pair, find("Cyrl-Latn").pair) == (
        ("eng", "spa"),
        ("spa", "eng_US"),
        None,
    )


def test_a_transfer_stage_with_its_own_dictionary_becomes_two():
    assert names(find("es-pt"))[3:5] == ["bilingual", "transfer"]


def test_quotes_and_parameters():
    first, second, third = modes.stages(
        """lt-proc "$1" 'a | b.bin' |\n lt-proc ${1} "c d"\\ e | sed 's/$1/;/'""", "m"
    )
    assert first == Program("generator", ("lt-proc", "$1", "a | b.bin"))
    assert second == Program("generator-2", ("lt-proc", "$1", "c d e"))
    assert third.command == ("sed", "s/$1/;/")


@pytest.mark.parametrize(
    "mode",
    ["X=1 sed s/a/$HOME/ 2>/dev/null | cat", "(sed s/a/$HOME/; true) | cat", "# A comment.\nsed s/a/$HOME/"],
)
def test_what_needs_a_shell_gets_one_but_the_text_does_not_reach_it(tmp_path, monkeypatch, mode):
    monkeypatch.setenv("HOME", "b")
    (tmp_path / "m.mode").write_text(mode)
    assert xfer.translate(tmp_path / "m.mode", "a $(echo x) `y`").text == "b $(echo x) `y`"


def test_a_transfer_stage_that_xfer_cannot_compile_stays_outside(tmp_path):
    (tmp_path / "m.mode").write_text(f"apertium-interchunk '{tmp_path}/absent.t2x' '{tmp_path}/absent.bin'")
    with pytest.raises(
        xfer.XferError, match="the stage interchunk failed: apertium-interchunk ended.*absent"
    ):
        xfer.translate(tmp_path / "m.mode", "a")


def test_inserting_replacing_and_removing(tmp_path):
    stages = [
        ("a", "after", "tagger"),
        ("b", "after", "tagger"),
        ("c", "before", "tagger"),
        ("d", "replace", "genitive"),
    ]
    text = 'extends = "eng-spa"\nremove = ["pretransfer"]\n'
    text += "".join(
        f'[[stage]]\nname = "{name}"\n{key} = "{other}"\nruleset = "r"\n' for name, key, other in stages
    )
    pipeline = recipe(tmp_path, text)
    assert names(pipeline)[:7] == ["analyser", "c", "tagger", "a", "b", "d", "bilingual"]
    assert pipeline.stored == ("r",)


def test_a_file_can_extend_the_mode_of_its_own_name(tmp_path):
    assert "selection" not in names(
        recipe(tmp_path, 'extends = "eng-spa"\nremove = ["selection"]', "eng-spa")
    )


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ('extends = "eng-spa"\n[[stage]]\ncommand = "cat"\nafter = "taggr"', 4, "no stage 'taggr'.*tagger"),
        ('extends = "eng-spa"\n[[stage]]\ncommand = "cat"', 2, "say where"),
        ('[[stage]]\ncommand = "cat"\n[[stage]]\ncommand = "cat"', 3, "a stage cat already"),
        ('[[stage]]\ncommand = "cat"\n[[stage]]\ncomand = "cat"', 4, "no key 'comand'"),
        ('[[stage]]\ncommand = "cat | cat"', 2, "no shell"),
        ("[[stage]]\ncommand = [1]", 2, "list of strings"),
        ('[[stage]]\ncommand = "cat"\nnull_flush = "no"', 3, "true or false"),
        ('[[stage]]\nrules = "absent.prs"', 2, "no file"),
        ('[[stage]]\nruleset = "a"\ncommand = "cat"', 1, "exactly one"),
        ('[[stage]]\nruleset = "a"\nto = "conlu"', 3, "no format 'conlu'"),
        (
            '[[stage]]\nruleset = "a"\n[[stage]]\nruleset = "b"\nfrom = "conllu"',
            3,
            "a writes apertium, but b reads",
        ),
        ("[[stage]]\ncommand = cat\n", 2, "Invalid value"),
    ],
)
def test_mistakes_are_located(tmp_path, text, line, message):
    with pytest.raises(xfer.RuleError, match=message) as caught:
        recipe(tmp_path, text)
    assert caught.value.diagnostics[0].line == line


def test_files_that_extend_each_other(tmp_path):
    (tmp_path / "a.toml").write_text('extends = "b"')
    with pytest.raises(xfer.RuleError, match="in turn"):
        recipe(tmp_path, 'extends = "a"', "b")


def test_a_catalog_lists_what_can_run_and_follows_edits(tmp_path):
    (tmp_path / "modes").mkdir()
    (tmp_path / "modes/a-b.mode").write_text("cat")
    (tmp_path / "pyproject.toml").write_text("[project]")
    (tmp_path / "orphan.toml").write_text('extends = "xxx-yyy"')
    catalog = Catalog([str(tmp_path)])
    assert catalog.names() == ["a-b"]
    (tmp_path / "modes/a-b.mode").write_text("cat | tac")
    assert names(catalog.get("a-b")) == ["cat", "tac"]
    for path in ("modes/a-b", "./a-b", str(tmp_path / "modes/a-b.mode"), "*"):
        with pytest.raises(UnknownPipeline):
            catalog.get(path)


def test_what_is_missing_names_its_package(tmp_path, monkeypatch):
    with pytest.raises(UnknownPipeline, match="install the package apertium-fra-cat"):
        find("cat-fra", str(tmp_path))
    (tmp_path / "m.mode").write_text("lsx-proc a.bin")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(xfer.SetupError, match="separable needs the program lsx-proc.*apertium-separable"):
        xfer.translate("m", "a", directory=tmp_path)


def test_the_example_of_the_page(root, tmp_path):
    page = (root / "docs/pipelines.md").read_text("utf-8")
    (tmp_path / "eng-spa_cars.toml").write_text(re.search(r"```toml\n(.*?)```", page, re.S)[1])
    (tmp_path / "cars.prs").write_text(re.search(r'```\n(" PRS.*?)```', page, re.S)[1])
    source, target = re.search(r"echo '(.*)' .* eng-spa_cars\n(.*)", page).groups()
    assert xfer.translate("eng-spa_cars", source, directory=tmp_path).text == target
    (tmp_path / "cars.prs").write_text('" PRS (1.0) " lemma(%W, coche) ==> lemma(%W, camión).')
    assert xfer.translate("eng-spa_cars", source, directory=tmp_path).text == "El camión es negro."
