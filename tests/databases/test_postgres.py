"""Databases bound to tables of a real PostgreSQL server."""

import pytest

import xfer
from postgres import Postgres
from xfer.errors import SetupError

BOUND = "lex.pdb, [], [noun(+,-)]"


@pytest.fixture(scope="module")
def server():
    with Postgres() as server:
        server.execute("CREATE TABLE nouns (english text, french text)")
        server.execute("INSERT INTO nouns VALUES ('dog', 'chien'), ('o''clock', 'heure'), ('3', NULL)")
        server.execute("CREATE TABLE numbers AS SELECT n % 2 AS parity, n FROM generate_series(1, 1200) n")
        server.execute("CREATE TABLE narrow (one text)")
        yield server


@pytest.fixture
def rules(server, load, monkeypatch):
    monkeypatch.setenv("XFER_BIND_LEX", f"{server.url}?table=public.nouns")
    return load(BOUND)


def test_words_stay_words(rules, run):
    unmatched = ["word(a\0)", "word(f(dog))", "word(x'or'1'='1)"]
    found = run(rules, "word(dog)", "word(o'clock)", "word(3)", *unmatched)
    assert found == ["mot('')", "mot(chien)", "mot(heure)", *unmatched]


def test_integer_columns_and_many_rows(server, load, run, monkeypatch):
    monkeypatch.setenv("XFER_BIND_LEX", f"{server.url}?table.noun=numbers")
    rules = load(BOUND, rule="+word(%W), {noun(%W, %T)} ==> mot(%T).")
    words = ["word(0)", "word(01)", "word(dog)"]
    assert run(rules, *words) == sorted([*words, *(f"mot({n})" for n in range(2, 1201, 2))])


def test_either_spelling_finds_a_row(server, rules, run):
    server.execute("INSERT INTO nouns VALUES ('e\u0301té', 'e\u0301'), ('thé', 'tea')")
    assert run(rules, "word(été)", "word(the\u0301)") == ["mot(tea)", "mot(é)"]


def test_the_next_run_sees_a_change(server, rules, run):
    assert run(rules, "word(cat)") == ["word(cat)"]
    server.execute("INSERT INTO nouns VALUES ('cat', 'chat')")
    assert run(rules, "word(cat)") == ["mot(chat)"]


def test_down_is_an_error_and_it_reconnects(server, rules, run):
    assert run(rules, "word(dog)") == ["mot(chien)"]
    server.restart()
    assert run(rules, "word(dog)") == ["mot(chien)"]
    server.stop()
    try:
        with pytest.raises(SetupError, match="lex.pdb is unavailable.*down"):
            run(rules, "word(dog)")
    finally:
        server.start()
    assert run(rules, "word(dog)") == ["mot(chien)"]


@pytest.mark.parametrize(
    ("binding", "words"),
    [
        ("{url}", "no table is bound"),
        ("{url}?table=absent", "does not exist"),
        ("{url}?table=narrow", "1 columns"),
        ("{url}x?table=nouns", "refused"),
        ("{url}?table=nouns&{password}", "not a PostgreSQL URL"),
    ],
)
def test_a_bad_binding_is_explained_without_its_secret(server, rules, run, monkeypatch, binding, words):
    monkeypatch.setenv("XFER_BIND_LEX", binding.format(url=server.url, password=server.password))
    with pytest.raises(SetupError, match=words) as caught:
        run(rules, "word(dog)")
    assert server.password not in str(caught.value.to_json())


def test_an_upload_reads_a_bound_name_unless_it_brings_its_own(rules, text, run):
    assert run(xfer.loads(text(BOUND), trusted=False), "word(dog)") == ["mot(chien)"]
    own = xfer.loads(text("lex.pdb, [a.csv], [noun(+,-)]"), files={"a.csv": "dog,cabot"}, trusted=False)
    assert run(own, "word(dog)") == ["mot(cabot)"]
