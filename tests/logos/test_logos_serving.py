"""Logos folders on a server: uploads, the rules folder, and a restart."""

import base64
import json
import lzma
import shutil

import pytest

from commands import xfer as command
from logos_samples import FILES, MINI, OPADR, OPADR_WITH_MINI, RULES, SENTENCE, TABLES, write_grammar
from servers import HEADER, environment, ok, refusal, serve, wait_for
from xfer.errors import RuleError
from xfer.formalisms import catalog


def opadr(server, name, text=SENTENCE):
    reply = server.post(f"/transfer?ruleset={name}&to=json", content=text.encode())
    return ok(reply)["opadr"]


def test_a_logos_folder_is_one_rule_set(tmp_path):
    grammar = write_grammar(tmp_path / "de-en")
    (grammar / "res").mkdir()
    (grammar / "res/one.logos").write_text("stage res1\n")
    (grammar / "other.prs").write_text(HEADER)
    (tmp_path / "case.in.logos").write_text(SENTENCE)
    expected = [str(grammar), str(grammar / "other.prs")]
    assert catalog.candidates(tmp_path) == catalog.candidates(grammar) == expected


@pytest.mark.parametrize(
    "entry, files, expected",
    [
        (None, FILES, "."),
        (None, {"README": "Rules.", "de/res/a.logos": RULES, "de/b.logos": TABLES}, "de"),
        ("tables.logos", FILES, "."),
        ("de/", {"de/a": RULES}, "de"),
        (None, {"a.logos": RULES}, "a.logos"),
        (None, {"mini": "include rules.logos\n" + MINI, **FILES}, "mini"),
        (None, {"a.prs": HEADER, **FILES}, "a.prs"),
    ],
)
def test_the_entry_of_an_upload(entry, files, expected):
    assert catalog.upload(entry, files).entry == expected


def test_compiled_files_in_json_keep_their_bytes():
    data = bytes(range(256)) + b"\r\n"
    for text in (base64.encodebytes(data).decode(), data.decode("latin-1")):
        assert catalog.upload(None, {"a.lgr": text}).files == {"a.lgr": data}
    with pytest.raises(RuleError, match="a.lgr is a binary file"):
        catalog.upload(None, {"a.lgr": data.decode(errors="replace")})


def test_uploads_a_watched_folder_and_a_restart(tmp_path):
    grammar = write_grammar(tmp_path / "de-en")
    (grammar / "tests").mkdir()
    (grammar / "tests/a.in.txt").write_text(SENTENCE, "utf-8")
    (grammar / "tests/a.out.jsonl").write_text(json.dumps({"opadr": OPADR}))
    with serve(tmp_path, "--rules", grammar, "--watch") as server:
        first = ok(server.get("/rulesets/de-en"))["revision"]
        form = [("file", (name, text.encode())) for name, text in FILES.items()]
        assert ok(server.post("/load?name=form", files=form))["revision"] == first
        assert "must give `name`" in refusal(server.post("/load", files=form))["message"]
        nested = {f"named/{name}": text for name, text in FILES.items()}
        assert ok(server.post("/load", json={"files": nested}))["name"] == "named"
        traced = ok(server.post("/trace", json={"ruleset": "named", "input": SENTENCE}))
        assert [(each["file"], each["line"]) for each in traced["trace"]] == [("named/rules.logos", 8)]
        done = command(grammar, "test", "--server", server.url, "--coverage", env=environment(tmp_path))
        assert (done.returncode, done.stderr) == (0, "") and "1 of 4 rules fired" in done.stdout

        (grammar / "mini.logos").write_text(MINI)
        wait_for(lambda: opadr(server, "de-en") == OPADR_WITH_MINI, 30)
    shutil.rmtree(grammar)
    for forgotten in ("cache", "data/xfer/trusted"):
        shutil.rmtree(tmp_path / forgotten)
        with serve(tmp_path, "--rules", tmp_path / "data") as server:
            assert [opadr(server, name) for name in ("form", "named", f"de-en@{first}")] == [OPADR] * 3
            assert opadr(server, "de-en") == OPADR_WITH_MINI


def test_the_real_grammar_uploads_and_agrees_with_the_original(tmp_path, shared):
    data = shared / "data/logos"
    paths = sorted(path for path in (data / "german-english").rglob("*") if path.is_file())
    with lzma.open(data / "expected.jsonl.xz", "rt", encoding="utf-8") as file:
        cases = [json.loads(line) for line in file][::40]
    with serve(tmp_path, "--rules", write_grammar(tmp_path / "small")) as server:
        form = [("file", (path.name, path.read_bytes())) for path in paths]
        assert ok(server.post("/load?name=de-en", files=form))["rules"] > 15_650
        request = {"ruleset": "de-en", "input": "".join(case["input"] for case in cases), "to": "json"}
        lines = ok(server.post("/transfer", json=request))["output"].splitlines()
    assert [{key: line[key] for key in cases[0]} for line in map(json.loads, lines)] == cases
