"""`xfer test` on sentences and on the folders of apertium-regtest, with Debian's eng-spa."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

import servers
from xfer.cli import main
from xfer.regression import changes

RULE = servers.HEADER + "+lemma(%W, lima) ==> stop.\n+lemma(%W, unicornio) ==> stop.\n"
RECIPE = 'extends = "eng-spa"\n[[stage]]\nname = "senses"\nafter = "bilingual"\nrules = "senses.prs"\n'
SOURCE, WRONG, RIGHT = "The user opens the file.", "El usuario abre la lima.", "El usuario abre el archivo."
CASE = f"pipeline: eng-spa\nsource: {SOURCE}\ntarget: {WRONG}\n"


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes((text if isinstance(text, str) else json.dumps(text)).encode())


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    write({"senses.prs": RULE, "eng-spa_senses.toml": RECIPE})

    def xfer_test(*arguments, status=0):
        found = main(["test", *arguments])
        out = "".join(capfd.readouterr())
        assert found == status, out
        return out

    return xfer_test


def test_a_failure_names_the_first_changed_stage(run):
    write({"tests/a.sentences": CASE})
    assert "no stages are recorded" in run("--pipeline", "eng-spa_senses.toml", status=1)
    assert "1 passed" in run("--update")
    out = run("--pipeline", "eng-spa_senses.toml", "--junit", "out.xml", "--coverage", status=1)
    assert "first changed stage, a new one: senses\n        - ^file<n><sg>/lima" in out
    assert "senses: 1 of 2 rules fired\n" in out and "senses.prs:3: rule 2 never fired" in out
    assert RIGHT in ElementTree.parse("out.xml").find("testcase[@name='tests/a.sentences:2']/failure").text
    write({"tests/a.sentences": CASE.replace(WRONG, RIGHT)})
    assert "no stage has changed" in run(status=1)


def test_update_changes_only_the_targets_that_fail(run):
    lines = ["# Ñ", "pipeline: eng-spa", f"source: {SOURCE}", f"target: {RIGHT}", f"target:{WRONG}", ""]
    lines += ["source: The dog.", "|", "| [The] ^cat$ # 1.", "target: x", "# kept", "| y", "source: I sing."]
    write({"a.sentences": "\r\n".join(lines)})
    assert "1 passed, 0 failed, 2 updated" in run("--update")
    targets = ["target: El perro.", "|", "| [El] ^gato$ # 1.", "# kept", "source: I sing.", "target: Canto."]
    assert Path("a.sentences").read_bytes().decode() == "\r\n".join(lines[:9] + targets)
    assert "3 passed" in run()


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a.sentences": "source: a"}, "a.sentences:1:1: error: name the pipeline"),
        ({"a.sentences": "pipeline: eng-spa\ntarget: a"}, ":2:1: error: expected a source:"),
        ({"a.sentences": CASE + "taget: a"}, ":4:1: error: expected a line that starts"),
        ({"a.sentences": "format: pdf"}, "one of the formats"),
        ({"a.sentences": ""}, "has no source:"),
        ({"a.sentences": CASE.replace("eng-spa", "isl-swe")}, "apertium-isl-swe"),
        ({"a.sentences": CASE, "a.stages": {"version": 2}}, "a later xfer"),
        ({"a.sentences": CASE, "a.stages": {"version": 1, "pipelines": {"a": 1}}}, "not a record"),
        ({"test/tests.json": []}, "must be an object"),
        ({"test/tests.json": {"a": {"mode": "eng-spa"}}}, "a corpus needs"),
        ({"test/tests.json": {"a": {"mode": "eng-spa", "input": "x"}}}, "cannot read test/x"),
        ({"test/tests.json": {"a": {"command": "exit 3", "input": None}}}, "status 3"),
    ],
)
def test_mistakes_are_named_and_nothing_is_overwritten(run, files, message):
    write(files)
    before = {path: path.read_bytes() for path in Path().rglob("*.*")}
    assert message in run("--update", status=1)
    assert {path: path.read_bytes() for path in Path().rglob("*.*")} == before


@pytest.mark.parametrize("layout", ["flat", "nested"])
def test_a_pairs_folder(run, layout):
    def file(step, kind):
        return f"test/a-{step}-{kind}.txt" if layout == "flat" else f"test/{kind}/a-{step}.txt"

    corpora = {"settings": {"structure": layout}, "a": {"mode": "eng-spa", "input": "in.txt"}}
    write({"test/tests.json": corpora, "test/in.txt": f"# None.\n{SOURCE} # A comment.\n"})
    assert "so this tests /usr/share/apertium" in run(status=1)
    run("--update")
    assert Path(file("postgen", "expected")).read_text() == f"[FHM-a5J1veC2#0] {WRONG}\n[/FHM-a5J1veC2]\n"
    assert "^Nom" in Path(file("chunker2", "expected")).read_text().replace("det_nom", "Nom")
    out = run("test", "--pipeline", "eng-spa_senses.toml", status=1)
    assert "FAIL    test/in.txt:2 (a)" in out and "first changed stage: lex\n" in out
    write({file("postgen", "gold"): f"[FHM-a5J1veC2]\nOtra. [/option]\n{RIGHT} [/option]\n[/FHM-a5J1veC2]\n"})
    assert "1 passed" in run("--pipeline", "eng-spa_senses.toml")
    write({"test/in.txt": "The dog."})
    assert "1 expected result(s) have no input" in run(status=1)


def test_a_corpus_may_start_late_and_sort_analyses(run):
    corpus = {"mode": "eng-spa", "input": "in.txt", "start-step": "biltrans", "relevant": ["biltrans"]}
    write({"test/tests.json": {"a": corpus}, "test/in.txt": "^file<n><sg>$"})
    run("--update")
    text = Path("test/a-biltrans-expected.txt").read_text()
    write(
        {
            "test/a-biltrans-expected.txt": text.replace(
                "lima<n><f><sg>/archivo<n><m><sg>", "archivo<n><m><sg>/lima<n><f><sg>"
            )
        }
    )
    run(status=1)
    write({"test/tests.json": {"a": corpus | {"sort": True}}})
    assert "1 passed" in run() and not Path("test/a-morph-expected.txt").exists()


def test_a_command_gets_the_sentences_as_input_only(run):
    corpora = {"a": {"command": "sed s/cat/gato/", "input": "in.txt"}, "b": {"command": "ls", "input": None}}
    write({"test/tests.json": corpora, "test/in.txt": "cat'; $(touch made)"})
    run("--update")
    assert "] gato'; $(touch made)\n" in Path("test/a-all-expected.txt").read_text()
    assert Path("test/b-all-expected.txt").read_text().startswith("[47DEQpj8HBSa#0] eng-spa_senses.toml\n")
    assert "2 passed" in run() and not Path("made").exists()
    write({"a.sentences": CASE})
    assert "tests.json: warning: this is passed over" in run()


def test_a_server_is_tested_with_the_rules_that_it_has(run, tmp_path_factory):
    corpora = {"a": {"mode": "eng-spa", "input": "in.txt"}}
    write({"a.sentences": CASE.replace("eng-spa", "eng-spa_custom"), "test/tests.json": corpora})
    write({"test/in.txt": SOURCE})
    run("a.sentences", "test", "--update")
    with servers.serve(tmp_path_factory.mktemp("server")) as server:
        assert "2 passed" in run("a.sentences", "test", "--server", server.url)
        server.load("custom", "+lemma(%W, lima) ==> stop.")
        out = run("a.sentences", "--server", server.url, "--coverage", status=1)
    assert "first changed stage: custom\n" in out and "coverage leaves out custom@" in out


def test_a_change_that_is_undone_is_told_from_the_one_that_lasts():
    before = {"analyser": "^a/x/y$", "tagger": "^x$", "gone": "^x$", "generator": "one b"}
    now = {"analyser": "^a/y/x$", "tagger": "^x$", "idle": "^x$", "generator": "two b"}
    assert changes.first_change(before, now) == [
        *("first changed stage: analyser", "- ^a/x/y$", "+ ^a/y/x$"),
        *("that change is undone later; the one that lasts begins in: generator", "- one", "+ two"),
        "these stages are no longer there: gone",
    ]


def test_a_file_as_other_systems_save_it(run):
    Path("A.SENTENCES").write_text(
        "pipeline: eng-spa\r\nsource: A child.\r\ntarget: Un nin\u0303o. ", "utf-16"
    )
    assert "1 passed" in run()


def test_a_corpus_is_one_stream_as_in_apertium_regtest(run):
    """The program numbers its lines, so it shows whether one process read both inputs."""
    write({"test/tests.json": {"a": {"mode": "x-y", "input": "in.txt"}}, "test/in.txt": "one\ntwo"})
    write({"modes/x-y.mode": "cat -n"})
    assert "warning" not in run("--update")
    assert "] two\n     4\n" in Path("test/a-unknown-expected.txt").read_text()


def test_a_pipeline_in_a_neighbouring_project_is_not_taken_for_the_installed_one(run):
    write({"other/eng-spa.toml": '[[stage]]\ncommand = ["cat"]\n', "mine/a.sentences": CASE})
    assert "1 passed" in run("mine")
