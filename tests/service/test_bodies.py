"""Bodies as real clients send them: in other encodings, compressed, flattened, unlabelled, empty or large."""

import gzip
import json
import zlib
from pathlib import Path

import pytest

from servers import HEADER, facts, ok, refusal, serve

JSON = {"Content-Type": "application/json"}
CURL = {"Content-Type": "application/x-www-form-urlencoded"}
GZIP = {"Content-Encoding": "gzip"}
RULES = Path(__file__).parents[2] / "rules"
TRANSFER = "/transfer?ruleset=en_fr"
EXAMPLES = {
    "anaphora": "anaphora.prs",
    "eng-spa-mini": "mini-chunker.t1x",
    "ja-de": "ja-de.rws",
    "logos-de": "logos-de.logos",
    "tagalog-english": "tagalog-english.sentrans",
}


def said(reply):
    """All of a reply's warnings, wherever it keeps them."""
    if reply.headers["Content-Type"].startswith("text/plain"):
        return reply.headers.get("Xfer-Warnings", "")
    content = reply.json()
    return " ".join(
        each["message"] for each in content.get("error", {}).get("diagnostics") or content["warnings"]
    )


def flattened(data):
    return data.replace(b"\n", b"").replace(b"\r", b"")


@pytest.mark.parametrize(
    ("word", "charset"),
    [("čaj", "iso-8859-2"), ("iş", "ISO-8859-9"), ("кот", "koi8-r"), ("猫", "shift_jis"), ("猫", "utf-16le")],
)
def test_a_charset_is_honoured_on_every_route(server, word, charset):
    fact, text = f"w({word})", f'text/plain; charset="{charset}"'
    reply = server.post(TRANSFER, content=fact.encode(charset), headers={"Content-Type": text})
    assert fact in reply.text and not said(reply)
    assert fact in server.post(TRANSFER, files={"file": ("in", fact.encode(charset), text)}).text
    line = json.dumps({"facts": [fact]}, ensure_ascii=False) + "\n"
    for route in ("/transfer", "/trace", "/transfer/batch"):
        headers = {"Content-Type": f"application/json; charset={charset}"}
        assert facts(
            ok(server.post(route + "?ruleset=en_fr", content=line.encode(charset), headers=headers))
        ) == [fact]
    rules = f"{HEADER}a ==> {fact}.\n".encode(charset)
    for sent in ({"content": rules, "headers": {"Content-Type": text}}, {"files": {"f": ("a", rules, text)}}):
        ok(server.post("/load?name=charset", **sent))
        assert facts(server.transfer("charset", ["a"])) == [fact]


@pytest.mark.parametrize(
    ("charset", "sent"), [("iso-8859-1", "utf-8"), ("utf-8", "cp1252"), ("nil", "utf-8")]
)
def test_an_untrue_charset_is_named(server, charset, sent):
    headers = {"Content-Type": f"text/plain; charset={charset}"}
    reply = server.post(TRANSFER, content="w(café)".encode(sent), headers=headers)
    assert "w(café)" in reply.text and f"charset={charset}" in said(reply)


@pytest.mark.parametrize("labelled", [False, True])
def test_8_bit_ana_matches_8_bit_rules_and_keeps_its_encoding(server, labelled):
    headers = {"Content-Type": "text/plain; charset=windows-1251"}
    rules = "\\ca N\n\\ru кот > пёс\n".encode("cp1251")
    ok(server.post("/load?name=ru&formalism=sentrans", content=rules, headers=headers if labelled else {}))
    reply = server.post("/transfer?ruleset=ru", content="\\a < N кот >\n".encode("cp1251"), headers=headers)
    assert "пёс" in reply.text and "пёс".encode("cp1251") in reply.content


def test_8_bit_json_is_never_guessed_in_silence(server):
    russian = server.post(TRANSFER, content='{"facts":["w(кот)"]}'.encode("cp1251"), headers=JSON)
    assert "charset=" in refusal(russian)["message"]
    french = server.post(TRANSFER, content='{"facts":["w(café)"]}'.encode("cp1252"), headers=JSON)
    assert facts(ok(french)) == ["w(café)"] and "Windows-1252" in said(french)


def test_compressed_bodies(server):
    ok(server.post("/load?name=gz", content=gzip.compress(f"{HEADER}a ==> b.".encode()), headers=GZIP))
    route, packed = "/transfer?ruleset=gz&to=json", gzip.compress(b"a")
    for sent in (
        {"content": packed, "headers": GZIP},
        {"content": packed},
        {"content": zlib.compress(b"a"), "headers": {"Content-Encoding": "deflate"}},
        {"files": {"file": ("a.gz", packed)}},
    ):
        assert facts(ok(server.post(route, **sent))) == ["b"]
    assert "Content-Encoding" in said(server.post(route, content=b"a", headers=GZIP))
    assert "cut short" in refusal(server.post(route, content=packed[:-3]))["message"]
    two = gzip.compress(b'{"facts":["a"]}' + b" " * 200_000 + b"\n") * 2
    lines = server.post(
        "/transfer/batch?ruleset=gz", content=two + packed[:9], headers=GZIP
    ).text.splitlines()
    assert [facts(json.loads(line)) for line in lines[:2]] == [["b"], ["b"]] and "cut short" in lines[2]


def test_the_limit_counts_unpacked_bytes(tmp_path):
    packed = gzip.compress(b" " * 100_000)
    with serve(tmp_path, "--max-body", 10_000) as server:
        for route in (TRANSFER, "/load"):
            for sent in ({"content": packed, "headers": GZIP}, {"files": {"file": ("a.gz", packed)}}):
                assert "max_body is 10000" in refusal(server.post(route, **sent), 413)["message"]
        assert "max_body" in server.post("/transfer/batch", content=packed, headers=GZIP).text


@pytest.mark.parametrize("folder", EXAMPLES)
def test_flattened_files_name_the_cause(server, folder):
    rules = (RULES / folder / EXAMPLES[folder]).read_bytes()
    assert "--data-binary" in said(server.post("/load?name=flat", content=flattened(rules), headers=CURL))
    for path in (RULES / folder / "tests").glob("*.in.*"):
        data = path.read_bytes()
        if b"\n" in data.strip() and not data.startswith(b"{"):
            assert "--data-binary" in said(server.post(TRANSFER, content=flattened(data), headers=CURL)), path


def test_a_file_that_became_one_comment_shows_the_warning(server):
    data = b"# text = Hi\n1\tHi\thi\tINTJ\t_\t_\t0\troot\t_\t_\n\n"
    assert server.post(TRANSFER, content=flattened(data), headers=CURL).text.startswith("# warning: ")
    assert server.post(TRANSFER, content=data, headers=CURL).content == data
    assert not said(server.post(TRANSFER, content="PRED(var(1),cat), NUM(var(1),sg)", headers=CURL))


def test_json_without_its_content_type(server):
    server.load("unlabelled", "a ==> b.")
    route = "/transfer?ruleset=unlabelled"
    reply = server.post(route, content='{"facts":["a"],"disable":[1]}', headers=CURL)
    assert facts(ok(reply)) == ["a"] and "Content-Type" in said(reply)
    assert "`disable`" in said(server.post(route, content='{"facts":["a"],"disable":1}'))
    assert not said(server.post(route, content=json.dumps(server.transfer("unlabelled", ["a"]))))


def test_an_empty_body_warns(server):
    assert "empty" in said(server.post(TRANSFER))
    assert "empty" in server.post("/transfer/batch").headers["Xfer-Warnings"]


def test_plain_text_for_stream_rules_warns(server):
    ok(server.post("/load?name=stream", content=(RULES / "eng-spa-mini/mini-chunker.t1x").read_bytes()))
    assert "not plain text" in said(server.post("/transfer?ruleset=stream", content="The cat sleeps.\n"))
    assert "not plain text" in said(server.post("/transfer", json={"ruleset": "stream", "input": "A cat."}))


@pytest.mark.parametrize("route", ["/transfer", "/trace", "/transfer/batch"])
def test_a_large_body_gets_the_reply_of_a_small_one(server, route):
    for fields in ({"facts": ["PRED(var(1),cat)"], "readings": 1}, {"input": "w(é)"}, {"facts": [3]}):
        body = json.dumps({"ruleset": "en_fr"} | fields)
        small, large = (server.post(route, content=body + " " * n, headers=JSON) for n in (0, 300_000))
        assert (large.status_code, large.json()) == (small.status_code, small.json())


def test_many_wrong_items_take_little_memory(server):
    def peak():
        status = Path(f"/proc/{server.process.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024

    body, before = '{"facts":[' + "{}," * 1_000_000 + "{}]}", peak()
    assert "facts[0]" in refusal(server.post(TRANSFER, content=body, headers=JSON))["message"]
    assert peak() - before < 15 * len(body)


def test_head_and_the_allowed_methods(server):
    assert server.head("/").status_code == 200
    assert server.put("/rulesets/en_fr").headers["Allow"] == "GET, DELETE"
    assert server.put("/transfer/batch").headers["Allow"] == "POST"
