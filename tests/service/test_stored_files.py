"""Reading a stored rule set's files, and loading only on top of a known revision."""

import base64
from concurrent.futures import ThreadPoolExecutor

import pytest

from servers import HEADER, ok, refusal, serve

FILES = "/rulesets/en_fr/files"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serve(tmp_path_factory.mktemp("sources"), "--cors-origin", "*,https://app.example") as server:
        yield server


def load(server, rules, **fields):
    return server.post("/load", json={"source": HEADER + rules, **fields})


def loaded_again(server, name):
    reply = ok(server.get(f"/rulesets/{name}/files"))
    request = {key: reply[key] for key in ("entry", "files", "base64")}
    return reply, ok(server.post("/load", json=request | {"name": "copy"}))


def test_files_come_back_byte_for_byte(server):
    others = {"é.prs": f"{HEADER}a ==> café.\r\n".encode("cp1252"), "x.bin": b"\0\1", "y": b"\xef\xbb\xbfy"}
    encoded = {name: base64.b64encode(data).decode() for name, data in others.items()}
    request = {"entry": "a.prs", "files": {"a.prs": HEADER + "include(é`.prs)."}, "base64": encoded}
    revision = ok(server.post("/load", json=request | {"name": "files"}))["revision"]
    server.load("files", "a ==> b.")
    reply, copy = loaded_again(server, f"files@{revision}")
    assert reply == request | {"name": "files", "revision": revision, "formalism": "prs"}
    assert copy["revision"] == revision
    refusal(server.get("/rulesets/files@0/files"), 404)


def test_the_operators_rules_come_whole_and_name_no_folder_above_them(server):
    paths = {
        "passive": {"passive.prs", "english.pl"},
        "logos-de": {f"logos-de/{n}" for n in ("logos-de.logos", "README.md")},
    }
    paths["anaphora"] = {"anaphora.prs", "plural.pl", "nouns.tsv"}
    for name in paths:
        reply, copy = loaded_again(server, name)
        assert copy["rules"] == ok(server.get(f"/rulesets/{name}"))["rules"]
        assert reply["files"].keys() == paths[name]


def test_of_loads_that_replace_one_revision_only_one_succeeds(server):
    assert "has no revision" in refusal(load(server, "", name="race", replaces="0"), 409)["message"]
    first = ok(load(server, "", name="race", replaces="none"))["revision"]
    for name in ("race", "en_fr"):
        assert refusal(load(server, "a ==> b.", name=name, replaces="none"), 409)["code"] == "conflict"
    with ThreadPoolExecutor() as pool:
        replies = list(pool.map(lambda n: load(server, f"a ==> b{n}.", name="race", replaces=first), "123"))
    assert sorted(each.status_code for each in replies) == [200, 409, 409]
    assert len(ok(server.get("/rulesets/race"))["revisions"]) == 2


def test_only_an_origin_that_may_load_may_read(server):
    ok(server.get(FILES, headers={"Origin": "https://app.example"}))
    for headers in ({"Origin": "https://other.example"}, {"Sec-Fetch-Site": "cross-site"}):
        ok(server.get("/rulesets/en_fr", headers=headers))
        for path in (FILES, FILES + "/", FILES + "%0A", "/rulesets/en_fr%2Ffiles"):
            refusal(server.get(path, headers=headers), 403)


@pytest.mark.parametrize("flags, status", [(("--token", "rules"), 401), ((), 403)])
def test_the_transfer_token_does_not_read_rules(tmp_path, flags, status):
    with serve(tmp_path, "--transfer-token", "transfers", *flags) as server:
        for headers in ({}, {"Authorization": "Bearer transfers"}):
            assert "files" in refusal(server.get(FILES, headers=headers), status)["message"]
            refusal(server.post("/playground/open", json={}, headers=headers), status)
        if flags:
            ok(server.get(FILES, headers={"Authorization": "Bearer rules"}))
