"""Replies stay right while workers are killed, rules are reloaded and the server is told to stop."""

import json
import os
import random
import signal
import socket
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from servers import facts, serve, wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="finds the workers through /proc")

KILLS = 6


def rules(version):
    """A run that mixed two versions would leave a `half` fact, or the wrong number."""
    return f"a(%X) ==> half{version}(%X).\nhalf{version}(%X) ==> b(%X, {version})."


def test_no_reply_is_wrong_or_lost(tmp_path):
    chance, stop, replies = random.Random(0), threading.Event(), []
    with serve(tmp_path, "--workers", 2) as server, ThreadPoolExecutor(6) as threads:
        versions = {server.load("r", rules(0))["revision"]: 0}

        def client(name, size):
            for turn in range(10**9):
                words = [f"{name}_{turn}_{n}" for n in range(size)]
                body = "\n".join(json.dumps({"ruleset": "r", "facts": [f"a({word})"]}) for word in words)
                route = "/transfer/batch" if size > 1 else "/transfer"
                reply = server.post(route, content=body, headers={"Content-Type": "application/json"})
                replies.extend(zip(words, map(json.loads, reply.text.splitlines()), strict=True))
                if stop.is_set():
                    return

        clients = [threads.submit(client, f"c{n}", size) for n, size in enumerate([1, 1, 1, 1, 20, 20])]
        try:
            for version in range(1, KILLS + 1):
                victim = chance.choice(wait_for(server.workers))
                os.kill(victim, signal.SIGKILL)
                revision = server.load("r", rules(version))["revision"]
                versions[revision] = version
                wait_for(lambda: revision in str(replies[-50:]) and victim not in server.workers())  # noqa: B023
        finally:
            stop.set()
        for each in clients:
            each.result()
        wait_for(lambda: len(server.workers()) == 2)

    failed = [reply["error"]["code"] for _, reply in replies if "error" in reply]
    assert len(failed) <= KILLS and set(failed) <= {"worker_lost"}
    for word, reply in replies:
        if "error" not in reply:
            assert facts(reply) == [f"b({word},{versions[reply['rulesets'][0]['revision']]})"]


def test_sigterm_to_every_process_lets_an_open_batch_finish(tmp_path):
    line = b'{"ruleset": "r", "facts": ["a(1)"]}\n'
    with serve(tmp_path) as server:
        server.load("r", rules(0))
        children = server.workers() + server.workers("xfer-compiler")
        address = (server.base_url.host, server.base_url.port)

        def refuses():
            with socket.socket() as probe:
                return probe.connect_ex(address) != 0

        with socket.create_connection(address, 30) as client, client.makefile("rb") as replies:
            head = f"POST /transfer/batch HTTP/1.1\r\nHost: localhost\r\nContent-Length: {50 * len(line)}"
            client.sendall(head.encode() + b"\r\n\r\n" + line)
            assert any(b"b(1,0)" in each for each in replies)
            for pid in [server.process.pid, *children]:
                os.kill(pid, signal.SIGTERM)
            wait_for(refuses)
            client.sendall(49 * line)
            assert replies.read().count(b"b(1,0)") == 49
        server.process.wait(30)
        assert not any(Path(f"/proc/{pid}").exists() for pid in children)
        assert "starting another" not in server.log.read_text()
