"""Loading, listing and deleting rule sets."""

import pytest

from servers import HEADER, facts, ok, refusal

FILES = {
    "main.prs": HEADER + "include(lex/nouns.prs).\n",
    "lex/nouns.prs": HEADER + "cat(%X) ==> chat(%X).\n",
}


def test_a_load_describes_the_rules(server):
    source = HEADER + "ruleset = declared.\nw(%A, %B) :: p(%A) ==> p(%B).\nw(a, b).\nw(c, d).\n"
    reply = ok(server.post("/load", json={"source": source}))
    assert reply | {"revision": ""} == {
        "name": "declared",
        "formalism": "prs",
        "revision": "",
        "rules": 2,
        "warnings": [],
    }
    assert reply in ok(server.get("/rulesets"))["rulesets"]
    assert ok(server.get("/rulesets/declared")) == reply | {"revisions": [reply["revision"]]}


def test_json_and_multipart_uploads_are_the_same_revision(server):
    as_json = ok(server.post("/load", json={"name": "two", "entry": "main.prs", "files": FILES}))
    as_form = ok(server.post("/load", data={"name": "two"}, files=[("file", each) for each in FILES.items()]))
    assert as_json == as_form
    assert facts(server.transfer("two", ["cat(1)"])) == ["chat(1)"]


def test_the_entry_file_names_rules_that_declare_no_name(server):
    assert ok(server.post("/load", json={"files": FILES}))["name"] == "main"
    assert "name" in refusal(server.post("/load", content=HEADER + "a ==> b."))["message"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_a_raw_body_may_have_any_encoding(server, encoding):
    source = (HEADER + "p(summer) ==> p(été).\n").replace("\n", "\r\n")
    ok(server.post("/load", params={"name": "été"}, content=source.encode(encoding)))
    assert server.post("/transfer?ruleset=été", content="p(summer)").text.strip() == "p(été)"


def test_a_singleton_warns(server):
    (warning,) = server.load("single", "a(%X, %Lonely) ==> b(%X).")["warnings"]
    assert (warning["severity"], warning["line"]) == ("warning", 2)
    assert "Lonely" in warning["message"]


def test_a_failed_load_locates_every_error_and_changes_nothing(server):
    before = server.load("kept", "a(%X) ==> b(%X).")
    source = HEADER + "a(%X ==> b(%X).\nc ==> d.\ne ==> ==> f.\n"
    error = refusal(server.post("/load?name=kept&entry=kept.prs", content=source))
    assert error["code"] == "bad_rules"
    assert [(each["file"], each["line"]) for each in error["diagnostics"]] == [
        ("kept.prs", 2),
        ("kept.prs", 4),
    ]
    assert all(each["column"] and each["excerpt"].endswith("^") for each in error["diagnostics"])
    assert ok(server.get("/rulesets/kept"))["revisions"] == [before["revision"]]
    assert facts(server.transfer("kept", ["a(1)"])) == ["b(1)"]


def test_an_upload_cannot_include_a_file_of_the_server(server, tmp_path):
    (tmp_path / "private.prs").write_text(HEADER + "a ==> b.\n")
    source = f"{HEADER}include({tmp_path}/private.prs).\n"
    assert refusal(server.post("/load?name=nosy", content=source))["code"] == "bad_rules"


def test_old_revisions_run_until_they_are_deleted(server):
    old, new = (server.load("history", f"a(%X) ==> {name}(%X).")["revision"] for name in ("old", "new"))
    assert facts(server.transfer("history", ["a(1)"])) == ["new(1)"]
    assert facts(server.transfer(f"history@{old}", ["a(1)"])) == ["old(1)"]
    assert ok(server.delete(f"/rulesets/history@{new}"))["deleted"] == [new]
    assert facts(server.transfer("history", ["a(1)"])) == ["old(1)"]
    assert "no revision" in refusal(server.get(f"/rulesets/history@{new}"), 404)["message"]
    assert ok(server.delete("/rulesets/history"))["deleted"] == [old]
    refusal(server.delete("/rulesets/history"), 404)


def test_an_unknown_name_gets_a_suggestion(server):
    error = refusal(server.post("/transfer", json={"ruleset": "en-fr", "facts": []}), 404)
    assert error["code"] == "unknown_ruleset"
    assert "did you mean en_fr?" in error["message"]
