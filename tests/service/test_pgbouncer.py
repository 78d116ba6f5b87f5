"""Both uses of PostgreSQL, behind PgBouncer in transaction mode."""

import psycopg
import pytest

import xfer
from postgres import Postgres
from servers import HEADER, facts, ok, serve
from xfer.errors import SetupError
from xfer.formalisms.prs.databases import postgres as bound

LOOKUP = "external_db(lex.pdb, [], [noun(+,-)]).\nword(%W), {noun(%W, %T)} ==> mot(%T).\n"


@pytest.fixture(scope="module")
def url():
    with Postgres() as server, server.pooled() as url:
        server.execute(
            "CREATE TABLE nouns AS SELECT 'dog' || n AS a, 'chien' || n FROM generate_series(1, 20) n"
        )
        server.execute("CREATE VIEW slow AS SELECT 'dog1' AS a, pg_sleep(60)::text AS b")
        yield url


@pytest.fixture
def look_up(tmp_path, monkeypatch):
    def run(binding, *words):
        monkeypatch.setenv("XFER_BIND_LEX", binding)
        (tmp_path / "lex.prs").write_text(HEADER + LOOKUP)
        result = xfer.transfer(xfer.load(tmp_path / "lex.prs"), "\n".join(f"word({word})" for word in words))
        return sorted(result.output.split())

    return run


def test_the_rule_store(url, tmp_path):
    with serve(tmp_path, "--database", url) as server:
        for number in range(8):
            server.load("pooled", f"a ==> b{number}.")
            assert facts(server.transfer("pooled", ["a"])) == [f"b{number}"]
            assert len(ok(server.get("/rulesets/pooled"))["revisions"]) == number + 1


def test_a_bound_table_leaves_nothing_in_the_sessions(url, look_up):
    found = look_up(f"{url}?table=nouns", *(f"dog{n}" for n in range(1, 21)))
    assert found == sorted(f"mot(chien{n})" for n in range(1, 21))
    left = "SELECT current_setting('statement_timeout'), count(*) FROM pg_prepared_statements"
    with psycopg.connect(url) as first, psycopg.connect(url) as second:
        assert first.execute(left).fetchone() == second.execute(left).fetchone() == ("0", 0)


def test_a_slow_query_is_stopped(url, look_up, monkeypatch):
    monkeypatch.setattr(bound, "_WAIT_SECONDS", 0.2)
    with pytest.raises(SetupError, match="ran out of time"):
        look_up(f"{url}?table=slow", "dog1")


def test_a_refused_parameter_is_named(url, look_up):
    with pytest.raises(SetupError, match="pooler refuses a parameter"):
        look_up(f"{url}?table=nouns&options=-cgeqo%3Doff", "dog1")
