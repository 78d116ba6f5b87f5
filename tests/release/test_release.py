"""What a release stored still opens, and what it was asked gets the same answer. See `record.py`."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from commands import xfer
from postgres import Postgres
from release import replay
from servers import environment, serve

RELEASES = sorted(path.parent for path in replay.HERE.glob("*/stored.jsonl"))


@pytest.fixture(scope="module", params=RELEASES, ids=lambda path: path.name)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def folder(release, tmp_path_factory):
    return replay.workplace(tmp_path_factory.mktemp("release"), release)


def assert_replies(server, folder, recording):
    cases = replay.read(recording)
    replay.assert_kept(cases, [replay.request(server, folder, case) for case in cases])


def test_a_server_opens_the_store_and_answers_the_requests(release, folder):
    shutil.copytree(release / "store", folder / "store")
    with serve(folder, *replay.text(release / "serve.flags").split()) as server:
        assert_replies(server, folder, release / "stored.jsonl")
        assert_replies(server, folder, release / "requests.jsonl")
        tested = xfer(folder, "test", "cases", "--server", server.url, env=environment(folder))
        assert tested.returncode == 0, tested.stdout + tested.stderr


def test_a_server_opens_the_same_rows_in_postgresql(release, folder):
    unchanged = (release / "store/rulesets.sqlite").as_uri() + "?immutable=1"
    with Postgres() as postgres, closing(sqlite3.connect(unchanged, uri=True)) as stored:
        postgres.execute(replay.text(release / "postgres.sql"))
        for (table,) in stored.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
            for row in stored.execute(f"SELECT * FROM {table}"):
                postgres.execute(f"INSERT INTO {table} VALUES ({', '.join(['%s'] * len(row))})", row)
        shutil.copytree(release / "store/trusted", folder / "local/trusted")
        flags = ["--rules", "no-rules", "--data", "local", "--database", postgres.url]
        with serve(folder, *flags, "--token", "owner", "--transfer-token", "reader") as server:
            assert server.get("/rulesets").status_code == 401
            assert server.get("/rulesets", headers={"Authorization": "Bearer owner"}).status_code == 200
            server.headers["Authorization"] = "Bearer reader"
            assert_replies(server, folder, release / "stored.jsonl")


@pytest.mark.parametrize("recording", ["commands.jsonl", "calls.jsonl"])
def test_programs_get_the_same_answers(release, folder, recording):
    answers = replay.in_a_process(release / recording, folder, environment(folder))
    replay.assert_kept(replay.read(release / recording), answers)


def test_the_comparison_allows_growth_and_nothing_else():
    warning = {"line": 1, "message": replay.ANY_TEXT}
    old = {"facts": ["a"], "solutions": 1, "warnings": [warning]}
    new = old | {"warnings": [{"line": 2, "message": "new"}, {"line": 1, "message": "reworded"}], "more": 1}
    assert list(replay.differences(old, new)) == []
    for change in ({"facts": ["a", "b"]}, {"facts": ["b"]}, {"solutions": True}, {"warnings": []}):
        assert len(list(replay.differences(old, new | change))) == 1
    assert len(list(replay.differences(old, {}))) == 3
