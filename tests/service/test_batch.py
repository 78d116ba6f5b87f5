"""/transfer/batch."""

import json
import socket

import pytest

from servers import facts, serve


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    flags = ("--workers", 2, "--max-body", 200_000, "--max-queue", 1)
    with serve(tmp_path_factory.mktemp("server"), *flags) as running:
        running.load("ab", "a(%X) ==> b(%X).")
        yield running


def line(word, ruleset="ab"):
    return json.dumps({"ruleset": ruleset, "facts": [f"a({word})"]}).encode() + b"\n"


def batch(server, content, query=""):
    reply = server.post("/transfer/batch" + query, content=content)
    assert reply.status_code == 200
    return [json.loads(each) for each in reply.content.splitlines()]


def test_replies_are_in_order_however_the_body_is_cut_and_a_full_queue_loses_none(server):
    body = b"".join(map(line, range(60))).replace(b"\n", b"\r\n").rstrip()
    replies = batch(server, (body[at : at + 7] for at in range(0, len(body), 7)))
    assert list(map(facts, replies)) == [[f"b({n})"] for n in range(60)]


def test_a_bad_line_gets_an_error_and_the_rest_go_on(server):
    bad = [b"{\n", b"\n", b"\xff\n", b"[]\n", line(1, "none"), line("x" * 300_000)]
    *errors, last = batch(server, b"".join(bad) + line(7))
    codes = ["bad_input"] * 4 + ["unknown_ruleset", "limit_exceeded"]
    assert [each["error"]["code"] for each in errors] == codes
    assert errors[3]["error"]["diagnostics"][0]["line"] == 4
    assert "max_body" in errors[5]["error"]["message"]
    assert facts(last) == ["b(7)"]


def test_an_empty_batch_and_fields_in_the_query(server):
    assert batch(server, b"") == []
    assert list(map(facts, batch(server, b'{"facts": ["a(1)"]}', "?ruleset=ab"))) == [["b(1)"]]


def test_a_client_may_send_more_than_sockets_hold_before_it_reads(server):
    words = [f"w{n}" + "x" * 150_000 for n in range(250)]
    assert list(map(facts, batch(server, map(line, words)))) == [[f"b({word})"] for word in words]


def test_a_reply_comes_before_the_body_ends_and_the_client_may_leave(server):
    with socket.create_connection((server.base_url.host, server.base_url.port), 30) as client:
        head = b"POST /transfer/batch HTTP/1.1\r\nHost: localhost\r\nContent-Length: 999999\r\n\r\n"
        client.sendall(head + line(1))
        with client.makefile("rb") as replies:
            assert any(b"b(1)" in each for each in replies)
    assert facts(server.transfer("ab", ["a(2)"])) == ["b(2)"]


def test_unread_replies_are_limited_by_name(tmp_path):
    with serve(tmp_path, "--max-spool", 100_000, "--timeout", 1) as server:
        server.load("ab", "a(%X) ==> b(%X).")
        *done, last = batch(server, (line(f"w{n}" + "x" * 100_000) for n in range(800)))
    assert "max_spool" in last["error"]["message"]
    assert done and all(facts(each)[0].startswith(f"b(w{n}x") for n, each in enumerate(done))
