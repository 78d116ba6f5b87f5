"""Time limits, size limits and workers that die."""

import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from servers import facts, ok, refusal, serve, wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="finds the workers through /proc")

# Six nested loops that never match, so that no limit but time is reached.
SLOW = "+n(%A), +n(%B), +n(%C), +n(%D), +n(%E), +n(%F), -n(%F), -m(%A, %B, %C, %D, %E, %F) ==> never."
MANY = [f"n({n})" for n in range(60)]


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture(scope="module")
def server(tmp_path_factory, cache):
    flags = ("--cache", cache, "--grace", 2, "--max-body", 10_000, "--max-facts", 100)
    with serve(tmp_path_factory.mktemp("server"), *flags) as running:
        running.load("ab", "a(%X) ==> b(%X).")
        running.load("slow", SLOW)
        yield running


def works(server):
    return facts(server.transfer("ab", ["a(1)"])) == ["b(1)"]


def state(pid):
    """`R` running, `S` waiting, `Z` ended."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0]
    except (FileNotFoundError, ProcessLookupError):
        return "Z"


def test_prolog_enforces_the_time_limit_and_the_worker_lives(server):
    before = server.workers()
    reply = server.post("/transfer", json={"ruleset": "slow", "facts": MANY, "timeout": 0.2})
    assert refusal(reply, 504)["code"] == "timeout"
    assert works(server) and server.workers() == before


def test_a_stuck_worker_is_replaced(server):
    (worker,) = server.workers()
    os.kill(worker, signal.SIGSTOP)
    refusal(server.post("/transfer", json={"ruleset": "ab", "facts": [], "timeout": 0.1}), 504)
    assert works(server) and worker not in server.workers()


def test_a_busy_server_is_ready_and_a_crash_costs_one_request(server):
    (worker,) = server.workers()
    wait_for(lambda: state(worker) == "S")
    with ThreadPoolExecutor() as threads:
        slow = threads.submit(server.post, "/transfer", json={"ruleset": "slow", "facts": MANY})
        wait_for(lambda: state(worker) == "R")
        ok(server.get("/readyz"))
        assert not slow.done()
        behind = threads.submit(works, server)
        os.kill(worker, signal.SIGKILL)
        assert refusal(slow.result(), 503)["code"] == "worker_lost"
        assert slow.result().headers["Retry-After"] == "1"
        assert behind.result()


def test_rules_outlast_their_worker_and_the_cache(server, cache):
    assert any(cache.iterdir())
    shutil.rmtree(cache)
    (worker,) = server.workers()
    os.kill(worker, signal.SIGKILL)
    wait_for(lambda: worker not in server.workers())
    assert works(server)


@pytest.mark.parametrize(
    ("body", "limit"),
    [(" " * 10_001, "max_body"), ("\n".join(f"a({n})" for n in range(101)), "max_facts")],
    ids=["body", "facts"],
)
def test_a_limit_is_named(server, body, limit):
    assert limit in refusal(server.post("/transfer?ruleset=ab", content=body), 413)["message"]


def test_concurrent_requests_get_their_own_replies_and_no_worker_outlives_the_server(tmp_path):
    with serve(tmp_path, "--workers", 2) as server, ThreadPoolExecutor(8) as threads:
        server.load("ab", "a(%X) ==> b(%X).")
        replies = threads.map(lambda n: facts(server.transfer("ab", [f"a({n})"])), range(100))
        assert list(replies) == [[f"b({n})"] for n in range(100)]
        workers = server.workers()
        assert len(workers) == 2
        server.process.kill()
        wait_for(lambda: all(state(worker) == "Z" for worker in workers))


def test_a_worker_that_holds_the_interpreter_lock_ends_with_the_server():
    watched, lifeline = os.pipe()
    busy = (
        f"from xfer.engine.workers.worker import _end_with_parent; _end_with_parent({watched}); "
        "print(flush=True); sum(range(10**15))"
    )
    with subprocess.Popen([sys.executable, "-c", busy], pass_fds=[watched], stdout=subprocess.PIPE) as worker:
        try:
            assert worker.stdout.readline() == b"\n"
            os.close(lifeline)
            assert worker.wait(20) in (0, -signal.SIGIO)
        finally:
            worker.kill()
            os.close(watched)
