"""What the Sentence tab's routes promise of edited rules."""

from pathlib import Path

import pytest

from servers import HEADER, ok, refusal, serve

SHARED = HEADER + "noun(%W) := +tags(%W, [n | %%]).\n"
OWN = HEADER + "include(../shared).\n@noun(%W), lemma(%W, {}) ==> lemma(%W, {}).\n"
STAGE = '[[stage]]\nname = "{}"\nafter = "postchunk"\n{}\n'


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """Three stages whose files are all named main.prs. Two share a file, and the third is stored."""
    folder = tmp_path_factory.mktemp("trials")
    files = {
        "shared.prs": SHARED,
        "one/main.prs": OWN.format("perro", "gato"),
        "two/main.prs": OWN.format("gato", "lobo"),
        "eng-spa_own.toml": 'extends = "eng-spa"\n'
        + "".join(STAGE.format(name, f'rules = "{name}/main.prs"') for name in ("one", "two"))
        + STAGE.format("three", 'ruleset = "three"'),
    }
    for name, text in files.items():
        (folder / "modes" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "modes" / name).write_text(text)
    with serve(folder, "--modes", folder / "modes") as server:
        ok(
            server.post(
                "/load",
                json={"name": "three", "entry": "shared.prs", "files": {"shared.prs": HEADER + "a ==> b."}},
            )
        )
        public(server)
        server.public_programs = programs(server)
        yield server


def opened(server):
    return ok(server.post("/playground/pipelines/open", json={"pipeline": "eng-spa_own"}))


def tried(server, edits, route="translate", **fields):
    draft = {"pipeline": "eng-spa_own", "version": opened(server)["version"], "edits": edits}
    return server.post(f"/playground/pipelines/{route}", json=draft | (fields or {"text": "The dog."}))


def public(server):
    return ok(server.post("/trace", json={"pipeline": "eng-spa_own", "input": "The dog."}))["text"]


def programs(server):
    (worker,) = server.workers()
    return {
        pid for task in Path(f"/proc/{worker}/task").glob("*/children") for pid in task.read_text().split()
    }


def test_each_file_has_one_name_and_no_path_of_the_server(server):
    book, reply = opened(server), tried(server, {})
    own = {stage["name"]: stage["files"] for stage in book["stages"] if "program" not in stage}
    assert own == {
        "one": ["one/main.prs", "shared.prs"],
        "two": ["two/main.prs", "shared.prs"],
        "three": ["three/shared.prs"],
    }
    steps = ok(reply)["words"][1]["steps"]
    assert [(step["file"], step["line"]) for step in steps if step["stage"] in own] == [
        ("one/main.prs", 3),
        ("two/main.prs", 3),
    ]
    assert str(server.log.parent) not in reply.text + str(book)
    listed = ok(tried(server, {}, "rules", stage="two"))
    assert listed == {"rules": [{"rule": 1, "file": "two/main.prs", "line": 3}], "unlisted": 0}


def test_an_edit_holds_for_its_request_alone(server):
    splice = {"head": 2, "tail": 1, "lines": ["lemma(%W, gato) ==> lemma(%W, oso)."]}
    assert ok(tried(server, {"two/main.prs": splice}))["text"] == "El oso."
    assert ok(tried(server, {"shared.prs": SHARED.replace("[n ", "[adj ")}))["text"] == "El perro."
    added = {
        "three/shared.prs": HEADER + "include(new).",
        "three/new.prs": HEADER + "lemma(%W, lobo) ==> lemma(%W, toro).",
    }
    assert ok(tried(server, added))["text"] == "El toro."
    assert ok(tried(server, {}))["text"] == public(server) == "El lobo."


def test_trials_leave_other_users_programs_running(server):
    tried(server, {})
    assert server.public_programs < programs(server)
    rules = opened(server)["files"]["apertium-eng-spa.eng-spa.t3x"]
    broken = rules.replace("<action>", '<action><out><lit v="^[open"/></out>')
    reply = tried(server, {"apertium-eng-spa.eng-spa.t3x": broken})
    assert reply.status_code != 500 and "El lobo." not in reply.text
    assert public(server) == "El lobo."
    assert server.public_programs and server.public_programs <= programs(server)


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ({"one/main.prs": HEADER + "a, {getenv(a, %B)} ==> b(%B)."}, "getenv"),
        ({"one/main.prs": HEADER + "include(../../outside)."}, "outside"),
        ({"one/main.prs": "", "../up.prs": ""}, "not a relative path"),
        ({"shared.prs": None}, "shared"),
        ({"one/main.prs": {"head": 9, "tail": 9, "lines": []}}, "does not fit"),
    ],
)
def test_edits_are_uploads(server, edits, message):
    (server.log.parent / "outside.prs").write_text(HEADER + "a ==> b.")
    assert message in str(refusal(tried(server, edits)))


def test_a_request_names_no_stage_of_its_own(server):
    assert "command" in str(refusal(tried(server, {}, text="a", command=["true"])))
    assert ok(tried(server, {"eng-spa_own.toml": '[[stage]]\ncommand = "cat"'}))["text"] == "El lobo."
    cases = "pipeline: other.toml\nsource: a\npipeline: eng-spa_own\nsource: The dog.\ntarget: El lobo."
    found = ok(tried(server, {}, "cases", file="a.sentences", text=cases))["cases"]
    assert [each.get("passes") for each in found] == [None, True]


def test_a_change_on_disk_outdates_the_page(server):
    version, file = opened(server)["version"], server.log.parent / "modes/shared.prs"
    file.write_text(SHARED + '"More."\n')
    assert "More." in opened(server)["files"]["shared.prs"]
    assert refusal(tried(server, {}, text="a", version=version))["code"] == "outdated"


def test_an_edit_runs_even_where_the_modes_own_program_did(server):
    modes, pair = server.log.parent / "modes", "/usr/share/apertium/apertium-eng-spa/"
    source = pair + "apertium-eng-spa.eng-spa.t3x"
    rules = Path(source).read_text("utf-8")
    (modes / "own.t3x").write_text(rules.replace("<postchunk>", '<!DOCTYPE a [<!ENTITY b "c">]><postchunk>'))
    mode = Path("/usr/share/apertium/modes/eng-spa.mode").read_text()
    (modes / "eng-spa_odd.mode").write_text(mode.replace(source, str(modes / "own.t3x")))
    book = ok(server.post("/playground/pipelines/open", json={"pipeline": "eng-spa_odd"}))
    asked = {"pipeline": "eng-spa_odd", "version": book["version"], "text": "The dog."}
    for edits, is_inside in ({}, False), ({"own.t3x": rules}, True), ({}, False):
        reply = ok(tried(server, edits, **asked))
        assert reply["text"] == "El perro."
        assert any(each["stage"] == "postchunk" for each in reply["rulesets"]) == is_inside
