"""`/transfer`, `/trace` and what `/docs` says of them."""

import json
import os
import subprocess

import pytest

from servers import facts, ok, refusal
from xfer.api.models import TraceReply, TransferReply

PACKED = {
    "choices": [{"alternatives": ["A1", "A2"], "context": "1"}],
    "facts": ["a(1)", {"context": "A1", "fact": "n(sg)"}, {"context": "A2", "fact": "n(pl)"}],
}


@pytest.fixture(scope="module", autouse=True)
def rules(server):
    server.load("ab", "a(%X) ==> b(%X).")
    server.load("bc", "b(%X) ==> c(%X).")
    server.load("maybe", "a(%X) ?=> b(%X).")


def test_packed_facts_stay_packed(server):
    reply = server.transfer("ab", **PACKED, readings=5)
    TransferReply.model_validate(reply)
    assert (reply["solutions"], facts(reply)) == (2, ["b(1)", "n(pl)", "n(sg)"])
    assert sorted(map(sorted, reply["readings"])) == [["b(1)", "n(pl)"], ["b(1)", "n(sg)"]]


def test_a_reply_is_a_request(server):
    first = server.transfer("ab", **PACKED, readings=5)
    second = ok(server.post("/transfer", json=first | {"ruleset": "bc"}))
    assert (second["solutions"], facts(second)) == (2, ["c(1)", "n(pl)", "n(sg)"])


def test_a_chain_runs_in_order(server):
    reply = server.transfer(["ab", "bc"], ["a(1)"])
    assert (facts(reply), [each["name"] for each in reply["rulesets"]]) == (["c(1)"], ["ab", "bc"])
    assert facts(server.transfer(["bc", "ab"], ["a(1)"])) == ["b(1)"]
    assert server.post("/transfer?ruleset=ab,bc", content="a(1)").text.strip() == "c(1)"


def test_sixty_optional_rewrites_are_counted_exactly(server):
    reply = server.transfer("maybe", [f"a({n})" for n in range(60)])
    assert (reply["solutions"], len(reply["choices"]), len(reply["facts"])) == (2**60, 60, 120)


def test_a_count_too_long_for_a_header_is_only_in_the_json_reply(server):
    text = "\n".join(f"a({n})" for n in range(3400))
    raw = server.post("/transfer?ruleset=maybe", content=text)
    assert raw.status_code == 200 and "Xfer-Solutions" not in raw.headers
    assert ok(server.post("/transfer?ruleset=maybe&reply=json", content=text))["solutions"] == 2**3400


def test_a_raw_body_gets_the_output_itself(server):
    reply = server.post("/transfer?ruleset=maybe", content="a(1)")
    as_json = ok(server.post("/transfer", json={"ruleset": "maybe", "input": "a(1)"}))
    assert reply.text == as_json["output"]
    assert (reply.headers["Xfer-Format"], reply.headers["Xfer-Solutions"]) == ("facts", "2")
    assert reply.headers["Xfer-Rulesets"] == "maybe@" + as_json["rulesets"][0]["revision"]
    assert server.post("/transfer?ruleset=maybe", files={"file": ("in", "a(1)")}).text == reply.text


def test_an_fstructure_comes_back_as_one_or_as_json(server, root):
    data = (root / "rules/en-fr/tests/knows.in.pl").read_bytes()
    text = server.post("/transfer?ruleset=en_fr&no_select=1", content=data).text
    assert "fstructure(" in text and "savoir" in text
    assert "PRED(var(0),savoir)" in facts(ok(server.post("/transfer?ruleset=en_fr&to=json", content=data)))


def test_a_rule_can_be_disabled(server):
    assert facts(server.transfer("ab", ["a(1)"], disable=[1])) == ["a(1)"]
    assert server.post("/transfer?ruleset=ab&disable=1", content="a(1)").text.strip() == "a(1)"


def test_a_trace_lists_the_applications(server):
    reply = ok(server.post("/trace", json={"ruleset": ["ab", "bc"], "facts": ["a(1)"]}))
    events = [
        (e["ruleset"], e["rule"], e["line"], e["outcome"]) for e in TraceReply.model_validate(reply).trace
    ]
    assert events == [("ab", 1, 2, "applied"), ("bc", 1, 2, "applied")]
    assert facts(reply) == ["c(1)"]
    assert len(ok(server.post("/trace?ruleset=ab", content="a(1)"))["trace"]) == 1


def test_bad_input_is_located(server):
    error = refusal(server.post("/transfer?ruleset=ab", content="a(1)\nb(2))\n"))
    assert (error["code"], error["diagnostics"][0]["line"]) == ("bad_input", 2)


def test_every_example_in_the_docs_works(server):
    assert "swagger" in server.get("/docs").text
    document = ok(server.get("/openapi.json"))
    for route in ("/load", "/transfer", "/trace"):
        content = document["paths"][route]["post"]["requestBody"]["content"]["application/json"]
        for schema in content["schema"].get("oneOf", [content["schema"]]):
            assert schema["$ref"].rpartition("/")[2] in document["components"]["schemas"]
        assert content["examples"]
        for example in content["examples"].values():
            ok(
                server.post(
                    route, content=json.dumps(example["value"]), headers={"Content-Type": "application/json"}
                )
            )


def test_the_curl_script(server, root):
    done = subprocess.run(["sh", root / "tests/curl.sh", server.url], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_curl_lines_that_the_server_prints_work(server):
    lines = [line for line in server.log.read_text("utf-8").splitlines() if line.startswith("  curl ")]
    for line, word in zip(lines, (b"casas blancas", b"dormir"), strict=True):
        assert word in subprocess.check_output(
            line + " --fail", shell=True, env=os.environ | {"no_proxy": "*"}
        )


def test_monitors_may_probe_with_head(server):
    assert [server.head(path).status_code for path in ("/healthz", "/readyz")] == [200, 200]
