"""Rule sets outlast the server."""

import itertools
import shutil
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import httpx

from servers import HEADER, XFER, environment, facts, ok, refusal, serve, wait_for


def rules_folder(folder, **rules):
    (folder / "rules").mkdir(exist_ok=True)
    for name, text in rules.items():
        (folder / "rules" / f"{name}.prs").write_text(HEADER + text)
    return "--rules", folder / "rules"


def sql(folder, statement):
    with closing(sqlite3.connect(folder / "data/xfer/rulesets.sqlite")) as connection, connection:
        return connection.execute(statement).fetchall()


def test_rule_sets_are_whole_after_a_kill_in_mid_load(tmp_path):
    flags, acknowledged = rules_folder(tmp_path), {}

    def keep_loading(server, name):
        with suppress(httpx.TransportError):
            for n in itertools.count():
                files = {
                    "main.prs": HEADER + f"a ==> a{n}.\ninclude(lex/é.prs).\n",
                    "lex/é.prs": HEADER + f"b ==> b{n}.\n",
                    "padding": "x" * 1_000_000,
                }
                reply = ok(server.post("/load", json={"name": name, "entry": "main.prs", "files": files}))
                acknowledged[name, n] = reply["revision"]

    def writing():
        with closing(sqlite3.connect(tmp_path / "data/xfer/rulesets.sqlite", timeout=0)) as connection:
            try:
                connection.execute("BEGIN IMMEDIATE")
            except sqlite3.OperationalError:
                return True
        return False

    with serve(tmp_path, *flags) as server, ThreadPoolExecutor() as threads:
        loaders = [threads.submit(keep_loading, server, name) for name in "xy"]
        try:
            wait_for(lambda: ("x", 1) in acknowledged and ("y", 1) in acknowledged and writing())
        finally:
            server.process.kill()
        for loader in loaders:
            loader.result()
    shutil.rmtree(tmp_path / "cache", ignore_errors=True)
    with serve(tmp_path, *flags) as server:
        kept = {name: ok(server.get(f"/rulesets/{name}"))["revisions"] for name in "xy"}
        assert all(kept[name][n] == revision for (name, n), revision in acknowledged.items())
        for name, revisions in kept.items():
            for n, revision in enumerate(revisions):
                assert facts(server.transfer(f"{name}@{revision}", ["a", "b"])) == [f"a{n}", f"b{n}"]


def test_the_latest_change_to_a_name_wins_across_restarts(tmp_path):
    flags = rules_folder(tmp_path, same="a ==> disk.", edited="a ==> disk.")
    with serve(tmp_path, *flags) as server:
        first = ok(server.get("/rulesets/edited"))["revision"]
        server.load("same", "a ==> upload.")
        upload = server.load("edited", "a ==> upload.")["revision"]
        old = server.load("back", "a ==> old.")["revision"]
        server.load("back", "a ==> new.")
        ok(server.post(f"/rulesets/back@{old}/activate"))
        server.load("gone", "a ==> b.")
        ok(server.delete("/rulesets/gone"))
    rules_folder(tmp_path, edited="a ==> edit.")
    with serve(tmp_path, *flags) as server:
        expected = {"same": "upload", "edited": "edit", f"edited@{upload}": "upload", "back": "old"}
        for reference, fact in (expected | {f"edited@{first}": "disk"}).items():
            assert facts(server.transfer(reference, ["a"])) == [fact]
        refusal(server.get("/rulesets/gone"), 404)


def test_an_example_displaces_no_load_and_damage_is_reported(tmp_path):
    with serve(tmp_path) as server:
        example = ok(server.get("/rulesets/en_fr"))["revision"]
        mine = server.load("en_fr", "a ==> mine.")["revision"]
        server.load("damaged", "a ==> b.")
    sql(tmp_path, "UPDATE xfer_files SET content = x'20' WHERE name = 'damaged'")
    with serve(tmp_path) as server:
        assert ok(server.get("/rulesets/en_fr"))["revisions"] == [example, mine]
        assert facts(server.transfer("en_fr", ["a"])) == ["mine"]
        ok(server.post(f"/rulesets/en_fr@{example}/activate"))
        assert ok(server.get("/rulesets/en_fr"))["revisions"] == [mine, example]
        reply = server.post("/transfer", json={"ruleset": "damaged", "facts": []})
        assert "are damaged" in refusal(reply, 503)["message"]


def test_a_store_from_a_newer_version_is_refused(tmp_path):
    with serve(tmp_path, *rules_folder(tmp_path)) as server:
        sql(tmp_path, "UPDATE xfer_schema_version SET version_num = '999'")
        assert "newer xfer" in refusal(server.get("/rulesets"), 503)["message"]
    command = [XFER, "serve", "--port", "0"]
    done = subprocess.run(command, env=environment(tmp_path), capture_output=True, text=True, timeout=60)
    assert done.returncode == 1 and "newer xfer" in done.stderr and "Traceback" not in done.stderr
    assert sql(tmp_path, "SELECT * FROM xfer_schema_version") == [("999",)]


def test_old_revisions_go_only_on_request(tmp_path):
    def kept(name):
        return ok(server.get(f"/rulesets/{name}"))["revisions"]

    with serve(tmp_path, *rules_folder(tmp_path, f="a ==> b.")) as server:
        x, y = ([server.load(name, f"a ==> a{n}.")["revision"] for n in range(4)] for name in "xy")
        uploaded = [server.load("f", f"a ==> f{n}.")["revision"] for n in range(2)]
    with serve(tmp_path, *rules_folder(tmp_path, f="a ==> c."), "--keep-revisions", 2) as server:
        assert kept("f")[:-1] == uploaded[-1:] and facts(server.transfer("f", ["a"])) == ["c"]
        ok(server.post(f"/rulesets/x@{x[0]}/activate"))
        refusal(server.post("/load", json={"name": "x", "source": HEADER + "a ==>"}))
        assert kept("x") == [*x[1:], x[0]]
        newest = server.load("x", "a ==> z.")["revision"]
        assert (kept("x"), kept("y")) == ([x[0], newest], y)
        assert facts(server.transfer(f"x@{x[0]}", ["a"])) == ["a0"]
        refusal(server.post("/transfer", json={"ruleset": f"x@{x[3]}", "facts": ["a"]}), 404)
    assert sql(tmp_path, "SELECT count(DISTINCT revision) FROM xfer_files WHERE name = 'x'") == [(2,)]
