"""Tokens, hosts and origins, and what a reply may show of the server."""

import json

import pytest

from servers import HEADER, environment, ok, refusal, serve

RULES = {"name": "guarded", "source": HEADER + "a ==> b.\n"}
JOB = {"ruleset": "en_fr", "facts": ["a"]}
CHANGES = [("POST", "/load"), ("DELETE", "/rulesets/en_fr"), ("PUT", "/rulesets/en_fr/any"), ("POST", "/new")]
PAGE = "https://page.example"


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def test_beyond_loopback_rule_sets_cannot_change_without_a_token(tmp_path):
    with serve(tmp_path, "--host", "0.0.0.0") as server:
        for method, path in CHANGES:
            for headers in ({}, {"Authorization": "Bearer"}, bearer("None")):
                assert "XFER_TOKEN" in refusal(server.request(method, path, headers=headers), 403)["message"]
        ok(server.post("/transfer", json=JOB, headers={"Host": "any.example"}))


def test_each_token_opens_its_own_routes(tmp_path):
    env = environment(tmp_path, XFER_TOKEN="first-secret\n")
    with serve(tmp_path, "--transfer-token", "second-secret", env=env) as server:
        for method, path in CHANGES:
            for headers in ({}, bearer("first"), bearer("second-secret")):
                reply = server.request(method, path, headers=headers)
                assert "-secret" not in json.dumps(refusal(reply, 401))
                assert reply.headers["WWW-Authenticate"] == "Bearer"
        ok(server.post("/load", json=RULES, headers=bearer("first-secret")))
        for path in ("/transfer", "/trace", "/transfer/batch"):
            refusal(server.post(path, json=JOB), 401)
        for path in ("/rulesets", "/metrics"):
            refusal(server.get(path), 401)
        for token in ("first-secret", "second-secret"):
            ok(server.post("/transfer", json=JOB, headers=bearer(token)))
        ok(server.get("/readyz"))
        assert "-secret" not in server.get("/openapi.json").text + server.log.read_text()


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": PAGE},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Host": "page.example", "Origin": "http://page.example", "Sec-Fetch-Site": "same-origin"},
        {"Host": "127.0.0.1.page.example"},
        {"Host": "localhost.page.example:8000"},
    ],
)
def test_another_page_cannot_load_rules(server, headers):
    reply = server.post("/load?name=forged", content=RULES["source"], headers=headers)
    assert refusal(reply, 403)["code"] == "forbidden"
    assert "access-control-allow-origin" not in reply.headers
    refusal(server.get("/rulesets/forged"), 404)


def test_the_servers_own_page_can(server):
    for headers in ({"Origin": server.url}, {"Host": "localhost:9"}, {"Host": "[::1]:9"}):
        ok(server.post("/load", json=RULES, headers=headers))


def test_origins_and_hosts_are_opted_in(tmp_path):
    flags = ["--cors-origin", PAGE, "--cors-origin", "*", "--allow-host", "a.example,B.example"]
    with serve(tmp_path, *flags) as server:
        asking = {"Origin": PAGE, "Access-Control-Request-Method": "POST"}
        assert server.options("/load", headers=asking).headers["access-control-allow-origin"] in (PAGE, "*")
        ok(server.post("/load", json=RULES, headers={"Origin": PAGE}))
        ok(server.post("/transfer", json=JOB, headers={"Origin": "https://other.example"}))
        refusal(server.post("/load", json=RULES, headers={"Origin": "https://other.example"}), 403)
        ok(server.get("/rulesets", headers={"Host": "b.example:80"}))
        assert (
            "--allow-host" in refusal(server.get("/rulesets", headers={"Host": "c.example"}), 403)["message"]
        )


def test_an_uploaded_attachment_is_refused_by_name(server):
    reply = server.post("/load", json={"name": "shell", "source": HEADER + "a, {shell(ls)} ==> b.\n"})
    assert "shell(ls) is refused" in refusal(reply)["message"]


def test_replies_show_files_relative_to_the_rules_folder(tmp_path):
    folder = tmp_path / "my rules" / "pair"
    folder.mkdir(parents=True)
    (tmp_path / "outside.prs").write_text(HEADER + "c ==> d.\n")
    (folder / "code.pl").write_text(f"boom :- open('{tmp_path}/private place/absent', read, _).\n")
    (folder / "words.tsv").write_text("cat\tchat\n")
    (folder / "main.prs").write_text(
        HEADER
        + "procedural_attachments = code.\nexternal_db(words`.db, [words`.tsv], [word(+, -)]).\n"
        + "a ==> b.\nboom, {boom} ==> b.\nx(%Once) ==> y(%Other).\nw(%A), {word(%A, %B)} ==> v(%B).\n"
        + "include(`.`.`/`.`.`/outside`.prs).\n"
    )
    with serve(tmp_path, "--rules", "my rules") as server:

        def trace(*facts):
            return server.post("/trace", json={"ruleset": "main", "facts": facts, "why": [1, 2, 5]})

        replies = [server.get("/rulesets/main"), trace("a", "c"), trace("boom")]
        assert {each["file"] for each in ok(replies[0])["warnings"]} == {"pair/main.prs"}
        assert [event["file"] for event in ok(replies[1])["trace"]] == ["pair/main.prs", "outside.prs"]
        assert "absent" in refusal(replies[2])["message"]
        for name in ("words.tsv", "words.db"):
            (folder / name).unlink(missing_ok=True)
        replies += [trace("w(cat)"), server.get("/rulesets")]
        assert "words" in refusal(replies[3], 503)["message"]
        replies.append(server.post("/transfer/batch", json={"ruleset": "main", "facts": ["boom"]}))
        for reply in replies:
            for private in (tmp_path.name, "my rules", "private place"):
                assert private not in reply.text


def test_the_examples_paths_are_hidden_but_the_callers_text_is_not(server):
    reply = ok(server.post("/trace", json={"ruleset": "anaphora", "facts": ["PRED(a,it)", "p(`/usr`/b`/c)"]}))
    assert {event["file"] for event in reply["trace"]} == {"anaphora/anaphora.prs"}
    assert "/usr/b/c" in json.dumps(reply["facts"]).replace("`", "")
