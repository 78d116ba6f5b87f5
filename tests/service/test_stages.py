"""Files that differ only in their extensions are all loaded, and none replaces another."""

import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import xfer
from servers import HEADER, XFER, environment, ok, refusal, serve, wait_for
from xfer.resources import EXAMPLES

EXTENSIONS = ("t1x", "t2x", "t3x")
MINI = Path(EXAMPLES, "eng-spa-mini")
RULES = {extension: next(MINI.glob(f"*.{extension}")).read_text("utf-8") for extension in EXTENSIONS}
CASE = min(MINI.glob("tests/*.in.*"))
INPUT, OUTPUT = CASE.read_text("utf-8"), CASE.with_name(CASE.name.replace(".in.", ".out.")).read_text("utf-8")
EDIT = "<!-- edited -->\n"


def files(stem):
    return {f"{stem}.{extension}": text for extension, text in RULES.items()}


def upload(server, texts, **fields):
    return ok(server.post("/load", files=[("file", each) for each in texts.items()], data=fields))


def translation(server, chain):
    return ok(server.post("/transfer", json={"ruleset": list(chain), "input": INPUT}))["output"]


def names(server, stem):
    return [each["name"] for each in ok(server.get("/rulesets"))["rulesets"] if each["name"].startswith(stem)]


def messages(reply):
    return " ".join(f"{each['file']}: {each['message']}" for each in reply["warnings"])


def write(folder, texts):
    folder.mkdir(exist_ok=True)
    for name, text in texts.items():
        (folder / name).write_text(text, "utf-8")
    return folder


def run_cases(folder, url):
    shutil.copytree(MINI / "tests", folder / "tests", dirs_exist_ok=True)
    command = [XFER, "test", str(folder), "--server", url, "--coverage"]
    return subprocess.run(command, capture_output=True, text=True, env=environment(folder.parent))


def test_stages_loaded_one_at_a_time(server):
    replies = [upload(server, {name: text}) for name, text in files("apart").items()]
    assert [each["name"] for each in replies] == ["apart", "apart.t2x", "apart.t3x"]
    assert "apart still names apart.t1x" in messages(replies[1])
    assert translation(server, files("apart")) == OUTPUT
    assert translation(server, [each["name"] for each in replies]) == OUTPUT

    for (name, text), before in zip(files("apart").items(), replies, strict=True):
        after = upload(server, {name: text + EDIT})
        assert after["name"] == before["name"] and "still names" not in messages(after)
        assert ok(server.get(f"/rulesets/{name}"))["revisions"] == [before["revision"], after["revision"]]


@pytest.mark.parametrize("address", ["t1x", "asked.t1x", "asked", "1"])
def test_the_stage_that_holds_the_stem_can_be_addressed(server, address):
    upload(server, files("asked"))
    request = {"ruleset": list(files("asked")), "input": INPUT, "why": [f"{address}:1"]}
    assert [each["ruleset"] for each in ok(server.post("/trace", json=request))["why"]] == ["asked"]


def test_the_playground_tells_stages_apart(server):
    chain = list(files("p"))
    trial = {"files": files("p"), "chain": chain, "transfer": {"ruleset": chain, "input": INPUT}}
    reply = ok(server.post("/playground/run", json=trial))
    assert reply["output"] == OUTPUT
    assert list(dict.fromkeys(event["ruleset"] for event in reply["trace"])) == chain


def test_stages_loaded_in_parallel(server):
    with ThreadPoolExecutor(3) as threads:
        list(threads.map(lambda each: upload(server, dict([each])), files("parallel").items()))
    assert len(names(server, "parallel")) == 3
    assert translation(server, files("parallel")) == OUTPUT


@pytest.mark.parametrize("stem", ["multipart", "json"])
def test_stages_loaded_in_one_request(server, stem):
    texts = files(stem)
    reply = ok(server.post("/load", json={"files": texts})) if stem == "json" else upload(server, texts)
    assert [each["name"] for each in (reply, *reply["also_loaded"])] == [stem, f"{stem}.t2x", f"{stem}.t3x"]
    assert translation(server, texts) == OUTPUT


def test_a_rule_file_that_an_upload_leaves_out_is_reported(server):
    broken = RULES["t3x"].replace("</postchunk>", "")
    reply = upload(server, {"part.t1x": RULES["t1x"], "other.t2x": RULES["t2x"], "part.t3x": broken})
    assert "other.t2x: this file was not loaded" in messages(reply)
    assert "part.t3x: this file was not loaded" in messages(reply)
    assert names(server, "part") == ["part"]

    assert "given.t2x: this file was not loaded" in messages(upload(server, files("given"), name="given"))
    chosen = upload(server, files("chosen"), entry="chosen.t2x")
    assert "not loaded" not in messages(chosen) and names(server, "chosen") == ["chosen"]


def test_an_included_sibling_is_no_stage(server):
    reply = upload(
        server, {"whole.prs": HEADER + "include(whole.lex).\n", "whole.lex": HEADER + "a ==> b.\n"}
    )
    assert (reply["rules"], reply["warnings"], names(server, "whole")) == (1, [], ["whole"])


def test_a_stated_name_replaces_a_sibling(server):
    upload(server, {"stated.t1x": RULES["t1x"]})
    assert upload(server, {"stated.t2x": RULES["t2x"]}, name="stated")["name"] == "stated"
    declared = upload(server, {"stated.prs": HEADER + "ruleset = stated.\na ==> b.\n"})
    assert declared["name"] == "stated" and "replace stated.t2x" in messages(declared)


def test_a_stage_is_deleted_by_its_file_name(server):
    upload(server, files("gone"))
    ok(server.delete("/rulesets/gone.t1x"))
    assert "gone.t2x,gone.t3x" in refusal(server.get("/rulesets/gone"), 404)["message"]
    ok(server.delete("/rulesets/gone.t3x"))
    assert ok(server.get("/rulesets/gone"))["name"] == "gone.t2x"


def test_a_sibling_does_not_replace_an_example(server):
    assert upload(server, {"mini-chunker.t2x": RULES["t2x"]})["name"] == "mini-chunker.t2x"
    assert ok(server.delete("/rulesets/mini-chunker.t2x"))["deleted"]
    assert ok(server.get("/rulesets/mini-chunker.t1x"))["name"] == "mini-chunker"


def test_a_watched_folder_of_stages(tmp_path):
    lone = {"late.t1x": RULES["t1x"], "moved.txt": HEADER + "a ==> b.\n"}
    folder = write(tmp_path / "rules", files("pair.a-b") | lone)
    with serve(tmp_path, "--rules", folder, "--watch") as server:
        assert names(server, "") == ["late", "moved", *files("pair.a-b")]
        assert translation(server, files("pair.a-b")) == OUTPUT
        assert upload(server, {"pair.a-b.t1x": RULES["t1x"] + EDIT})["name"] == "pair.a-b.t1x"

        (folder / "moved.txt").unlink()
        write(folder, {"moved.prs": HEADER + "a ==> c.\n"} | files("late"))
        wait_for(lambda: len(names(server, "late")) == 3)
        assert translation(server, files("late")) == OUTPUT
        assert names(server, "moved") == ["moved"]
        assert server.transfer("moved", ["a"])["facts"] == [{"context": "1", "fact": "c"}]


def test_cases_run_on_a_server(server, tmp_path):
    upload(server, files("remote"))
    done = run_cases(write(tmp_path / "rules", files("remote")), server.url)
    assert done.returncode == 0 and "the server has" not in done.stderr, done.stdout + done.stderr
    for name in files("remote"):
        assert f"\n{name}: " in done.stdout and f"\n{name}: 0 of" not in done.stdout


def test_a_local_trace_tells_stages_apart(tmp_path):
    chain = [xfer.load(write(tmp_path, files("p")) / name) for name in files("p")]
    result = xfer.transfer(chain, INPUT, trace=True)
    assert result.output == OUTPUT
    assert list(dict.fromkeys(event["ruleset"] for event in result.trace)) == list(files("p"))
    assert xfer.transfer(chain[0], INPUT).rulesets[0]["name"] == "p"
