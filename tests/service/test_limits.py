"""Each limit refuses by name, and the server goes on."""

import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed

import pytest

from servers import HEADER, facts, ok, refusal, serve, wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="finds the workers through /proc")

AB = "a(%X) ==> b(%X)."
CHAIN = [f"next({n},{n + 1})" for n in range(20)]
LIMITS = {"nesting": 30, "expansion": 500, "facts": 100, "choices": 5, "readings": 8, "recursion": 10}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    (rules := tmp_path_factory.mktemp("rules")).joinpath("ab.prs").write_text(HEADER + AB)
    flags = [part for name, value in LIMITS.items() for part in (f"--max-{name}", value)]
    flags += ["--rules", rules, "--max-body", 20_000, "--max-queue", 2, "--max-trace", 3]
    with serve(tmp_path_factory.mktemp("server"), *flags) as running:
        yield running


def works(server):
    return facts(server.transfer("ab", ["a(1)"])) == ["b(1)"]


def numbered(count):
    return [f"a({n})" for n in range(count)]


@pytest.mark.parametrize(
    ("limit", "rules", "fields"),
    [
        ("max_body", AB, {"facts": ["x" * 20_000]}),
        ("max_nesting", AB, {"facts": ["a(" * 40 + "1" + ")" * 40]}),
        ("max_facts", AB, {"facts": numbered(101)}),
        ("max_facts", "+a(%X), +a(%Y) ==> b(%X, %Y).", {"facts": numbered(20)}),
        ("max_choices", "a(%X) ?=> b(%X).", {"facts": numbered(6)}),
        ("max_readings", AB, {"facts": [], "readings": 9}),
        ("max_recursion", "at(%X), next(%X, %Y) *=> at(%Y).", {"facts": ["at(0)", *CHAIN]}),
    ],
)
def test_a_transfer_is_refused(server, limit, rules, fields):
    server.load("limited", rules)
    reply = server.post("/transfer", json={"ruleset": "limited", **fields})
    assert limit in refusal(reply, 422 if limit == "max_nesting" else 413)["message"]
    assert works(server)


def test_a_body_of_undeclared_length_is_refused(server):
    reply = server.post("/transfer?ruleset=ab", content=iter([b" " * 15_000] * 2))
    assert "max_body" in refusal(reply, 413)["message"]


def test_expansion_is_refused(server):
    reply = server.post("/load?name=many", content=HEADER + "a ==> b.\n" * 501)
    assert "max_expansion" in refusal(reply)["message"]


def test_a_trace_is_cut_short(server):
    reply = ok(server.post("/trace", json={"ruleset": "ab", "facts": numbered(9)}))
    assert len(reply["trace"]) == 3 and "max_trace" in str(reply["warnings"])


def test_a_full_queue_is_refused(server):
    (worker,) = server.workers()
    os.kill(worker, signal.SIGSTOP)
    with ThreadPoolExecutor(4) as threads:
        asked = [threads.submit(server.post, "/transfer?ruleset=ab", content="a(1)") for _ in range(4)]
        try:
            first = next(as_completed(asked, 20)).result()
        finally:
            os.kill(worker, signal.SIGCONT)
    assert "max_queue" in refusal(first, 503)["message"] and first.headers["Retry-After"]
    assert sorted(each.result().status_code for each in asked) == [200, 200, 200, 503]


def test_a_load_that_does_not_end_holds_up_no_transfer_and_no_other_load(server):
    server.load("first", AB)
    (compiler,) = server.workers("xfer-compiler")
    os.kill(compiler, signal.SIGSTOP)
    with ThreadPoolExecutor(2) as threads:
        loads = [threads.submit(server.load, name, AB) for name in ("one", "two")]
        try:
            next(as_completed(loads, 30)).result()
            assert works(server) and not all(load.done() for load in loads)
        finally:
            os.kill(compiler, signal.SIGCONT)
    assert [load.result()["name"] for load in loads] == ["one", "two"]


def test_memory_and_load_time(tmp_path):
    (tmp_path / "none").mkdir()
    with serve(tmp_path, "--rules", "none", "--max-memory", 100, "--load-timeout", 2) as server:
        server.load("ab", AB)
        server.load("cube", "+a(%X), +a(%Y), +a(%Z) ==> b(%X, %Y, %Z).")
        (worker,) = server.workers()
        reply = server.post("/transfer", json={"ruleset": "cube", "facts": numbered(95)})
        assert "max_memory" in refusal(reply, 413)["message"]
        assert works(server) and worker not in server.workers()

        (compiler,) = server.workers("xfer-compiler")
        os.kill(compiler, signal.SIGSTOP)
        assert "load_timeout" in refusal(server.post("/load?name=x", content=HEADER + AB), 504)["message"]
        wait_for(lambda: compiler not in server.workers("xfer-compiler"))
        assert server.load("x", AB)["rules"] == 1
