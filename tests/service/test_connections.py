"""Clients that offer HTTP/2, leave, or stall."""

import json
import os
import re
import signal
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest

from servers import HEADER, facts, serve, wait_for

JSON = "application/json"
ASKED = json.dumps({"ruleset": "ab", "facts": ["a(1)"]})
OFFER = "Connection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: AAMAAABk\r\n"
POSTS = [
    ("/transfer?ruleset=ab", "text/plain", "a(1)", "b(1)"),
    ("/transfer", JSON, ASKED, "b(1)"),
    ("/trace", JSON, ASKED, "b(1)"),
    ("/transfer/batch", "application/x-ndjson", ASKED + "\n", "b(1)"),
    ("/load?name=offered", "text/plain", HEADER + "a ==> b.", '"rules":1'),
]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serve(tmp_path_factory.mktemp("connections"), "--stall-timeout", 1, "--max-queue", 4) as server:
        server.load("ab", "a(%X) ==> b(%X).")
        server.load("other", "a(%X) ==> c(%X).")
        yield server


def connect(server, sent=""):
    client = socket.create_connection((server.base_url.host, server.base_url.port), timeout=30)
    client.sendall(sent.encode())
    return client


def post(path, body, headers=""):
    return f"POST {path} HTTP/1.1\r\nHost: localhost\r\n{headers}Content-Length: {len(body)}\r\n\r\n{body}"


def chunk(text):
    return f"{len(text):x}\r\n{text}\r\n"


def rest(client):
    with client, client.makefile("rb") as stream:
        return stream.read().decode()


def metric(server, name):
    return float(re.search(rf"^{re.escape(name)} (.+)", server.get("/metrics").text, re.MULTILINE)[1])


def wait_for_queue(server, length):
    wait_for(lambda: metric(server, "xfer_queue_length") == length, 20)


@contextmanager
def busy(server):
    """The only worker has a call, and does not finish it."""
    (worker,) = server.workers()
    os.kill(worker, signal.SIGSTOP)
    try:
        with connect(server, post("/transfer?ruleset=ab", "a(0)")):
            with connect(server, post("/transfer?ruleset=ab", "a(0)")):
                wait_for_queue(server, 1)
            wait_for_queue(server, 0)
            yield
    finally:
        os.kill(worker, signal.SIGCONT)


def test_the_default_client_of_java(server):
    arguments = [part for path, kind, body, _ in POSTS for part in (server.url + path, kind, body)]
    command = ["java", "-XX:TieredStopAtLevel=1", Path(__file__).with_name("Post.java"), *arguments]
    replies = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    for reply, (*_, expected) in zip(replies, [each for each in POSTS for _ in range(2)], strict=True):
        assert reply.startswith("200 ") and expected in reply


@pytest.mark.parametrize("header", ["Accept: */*", "Transfer-Encoding: chunked", "Expect: 100-continue"])
@pytest.mark.parametrize(("path", "kind", "body", "expected"), POSTS)
def test_curl_with_http2_twice_on_one_connection(server, header, path, kind, body, expected):
    command = ["curl", "-sf", "--noproxy", "*", "--http2", "-H", header, "-H", f"Content-Type: {kind}"]
    command += ["--data-binary", body, "-w", "<%{num_connects}>", server.url + path, server.url + path]
    first, second = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split("<1>")
    assert expected in first and expected in second and second.endswith("<0>")


@pytest.mark.parametrize("size", [1, 7, 10_000])
def test_offers_in_a_pipeline_however_it_is_cut(server, size):
    heads = [OFFER, "", "Connection: Upgrade\r\nUpgrade: websocket\r\n", OFFER + "Connection: close\r\n"]
    sent = "".join(post("/transfer?ruleset=ab", f"a({n})", head) for n, head in enumerate(heads)) + "\r\n"
    client = connect(server)
    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    for start in range(0, len(sent) - 2, size):
        client.sendall(sent[start : start + size].encode())
    assert re.findall(r"b\((\d)\)", rest(client)) == ["0", "1", "2", "3"]


@pytest.mark.parametrize(
    ("sent", "waiting"),
    [
        (post("/transfer?ruleset=ab", "a(1)"), 1),
        (post("/trace?ruleset=ab", "a(1)" + " " * 100_000), 1),
        (post("/transfer?ruleset=ab", "a(1)") * 3, 1),
        (post("/transfer/batch", (ASKED + "\n") * 50), 4),
    ],
    ids=["small", "large", "pipelined", "batch"],
)
def test_a_request_whose_client_has_left_is_dropped(server, sent, waiting):
    with busy(server):
        with connect(server, sent):
            wait_for_queue(server, waiting)
        wait_for_queue(server, 0)
    assert facts(server.transfer("ab", ["a(1)"])) == ["b(1)"]
    assert metric(server, 'xfer_requests_total{route="/transfer",status="499"}') > 0


def test_a_full_queue_makes_room_for_another_rule_set_and_waiting_is_no_stall(server):
    with ThreadPoolExecutor(1) as threads:
        with busy(server):
            sent = post("/transfer?ruleset=ab", "a(1)", "Connection: close\r\n")
            clients = [connect(server, sent) for _ in range(4)]
            wait_for_queue(server, 4)
            other = threads.submit(server.transfer, "other", ["a(1)"])
            time.sleep(1.8)
        assert facts(other.result()) == ["c(1)"]
    assert sorted(rest(client).split()[1] for client in clients) == ["200", "200", "200", "503"]


def test_stalled_requests_are_closed_but_a_resting_stream_is_not(server):
    head = "POST /transfer/batch HTTP/1.1\r\nConnection: close\r\nTransfer-Encoding: chunked\r\n\r\n"
    resting = connect(server, head + chunk(ASKED + "\n"))
    whole = post("/transfer?ruleset=ab", "a(1)")
    silent, refused = connect(server), connect(server, post("/nowhere", "abc")[:-1])
    halves = [whole[:9], whole[:-1], whole + whole[:9], head + chunk(ASKED[:9])]
    for client in [connect(server, half) for half in halves]:
        status, body = rest(client).rpartition("HTTP/1.1 ")[2].split("\r\n\r\n")
        assert status.startswith("408") and "stall_timeout" in json.loads(body)["error"]["message"]
    assert rest(silent) == "" and "408" not in rest(refused).partition("\r\n\r\n")[2]
    resting.sendall((chunk(ASKED + "\n") + chunk("")).encode())
    assert rest(resting).count('"fact":"b(1)"') == 2


def test_a_body_may_trickle_but_a_head_may_not(server):
    sent = post("/transfer?ruleset=ab", "a(1)" + " " * 20, "Connection: close\r\n")
    body, head = connect(server, sent[:-20]), connect(server, "GET /")
    with head, pytest.raises(ConnectionError):
        for _ in range(300):
            head.sendall(b"x")
            if sent.endswith(" "):
                body.sendall(b" ")
                sent = sent[:-1]
            time.sleep(0.2)
    body.sendall(b" " * (len(sent) - len(sent.rstrip(" "))))
    assert "b(1)" in rest(body)


def test_a_connection_whose_replies_are_never_read_is_closed(server):
    with connect(server, "GET /web/ace/ace.js HTTP/1.1\r\n\r\n" * 100) as client:
        wait_for(lambda: "replies were not read" in server.log.read_text(), 30)
        with pytest.raises(ConnectionResetError):
            rest(client)
