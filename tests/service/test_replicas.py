"""Two servers that share PostgreSQL, behind nginx. Only the first has a rules folder."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from nginx import balance
from postgres import Postgres
from servers import HEADER, facts, ok, refusal, serve


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    rules, empty = tmp_path_factory.mktemp("rules"), tmp_path_factory.mktemp("empty")
    (rules / "plain.prs").write_text(HEADER + "include(lexicon.prs).\n")
    (rules / "lexicon.prs").write_text(HEADER + "a ==> disk.\n")
    outside = tmp_path_factory.mktemp("outside") / "more.prs"
    outside.write_text(HEADER + "a ==> private.\n")
    (rules / "private.prs").write_text(HEADER + f"include({outside}).\n")
    with Postgres() as postgres, ExitStack() as stack, ThreadPoolExecutor() as threads:
        # They start together, on a database that has no tables yet.
        starts = [
            serve(tmp_path_factory.mktemp("replica"), "--database", postgres.url, "--rules", folder)
            for folder in (rules, empty)
        ]
        one, two = threads.map(stack.enter_context, starts)
        proxy = stack.enter_context(balance(tmp_path_factory.mktemp("nginx"), one, two))
        yield SimpleNamespace(postgres=postgres, one=one, two=two, proxy=proxy)


def test_a_change_through_one_is_served_by_both_at_once(site):
    def served(fact):
        replies = [site.proxy.post("/transfer", json={"ruleset": "both", "facts": ["a"]}) for _ in range(2)]
        assert len({reply.headers["Upstream"] for reply in replies}) == 2
        assert [facts(ok(reply)) for reply in replies] == [[fact], [fact]]

    old = site.one.load("both", "a ==> old.")["revision"]
    served("old")
    site.two.load("both", "a ==> new.")
    served("new")
    ok(site.proxy.post(f"/rulesets/both@{old}/activate"))
    served("old")
    assert ok(site.one.get("/rulesets")) == ok(site.two.get("/rulesets"))
    ok(site.one.delete("/rulesets/both"))
    refusal(site.two.post("/transfer", json={"ruleset": "both", "facts": []}), 404)


def test_another_servers_rules_folder_is_trusted_like_an_upload(site):
    assert facts(site.two.transfer("plain", ["a"])) == ["disk"]
    assert facts(site.one.transfer("private", ["a"])) == ["private"]
    reply = site.two.post("/transfer", json={"ruleset": "private", "facts": ["a"]})
    assert "as an upload" in refusal(reply)["message"]


def test_reloading_under_load_is_atomic(site):
    def load(n):
        return site.proxy.load("live", f"a ==> a{n}.\nb ==> b{n}.")["revision"]

    def keep_asking():
        replies = []
        while not done.is_set():
            replies.append(site.proxy.transfer(["live", "live"], ["a", "b"]))
        return replies

    numbers, done = {load(0): 0}, threading.Event()
    with ThreadPoolExecutor() as threads:
        clients = [threads.submit(keep_asking) for _ in range(3)]
        try:
            numbers |= {load(n): n for n in range(1, 10)}
        finally:
            done.set()
    seen = set()
    for client in clients:
        order = []
        for reply in client.result():
            [n] = {numbers[each["revision"]] for each in reply["rulesets"]}
            assert facts(reply) == [f"a{n}", f"b{n}"]
            order.append(n)
        assert order == sorted(order)
        seen.update(order)
    assert len(seen) > 1


def test_recovery_after_postgresql_restarts(site):
    site.one.load("kept", "a ==> kept.")
    site.postgres.restart()
    site.one.load("later", "a ==> later.")
    assert facts(site.two.transfer("later", ["a"])) == ["later"]
    site.postgres.stop()
    try:
        replies = [
            site.one.post("/transfer", json={"ruleset": "kept", "facts": []}),
            site.one.post("/load", json={"name": "kept", "source": HEADER + "a ==> lost."}),
            site.two.delete("/rulesets/kept"),
            site.two.get("/rulesets"),
            site.two.get("/readyz"),
        ]
        ok(site.one.get("/healthz"))
    finally:
        site.postgres.start()
    assert {refusal(reply, 503)["code"] for reply in replies} == {"unavailable"}
    for server in (site.one, site.two):
        assert facts(server.transfer("kept", ["a"])) == ["kept"]
        assert Postgres.password not in server.log.read_text() + "".join(each.text for each in replies)
