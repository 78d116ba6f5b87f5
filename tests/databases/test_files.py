"""Databases built from source files."""

import os
import sqlite3
import subprocess
import sys

import pytest

import xfer
from xfer.errors import RuleError, SetupError
from xfer.formalisms.prs.databases import files, registry
from xfer.prolog_host.bridge import Bridge

NOUNS = "lex.pdb, [nouns.pl], [noun(+,-)]"
DOG = {"nouns.pl": "noun(dog, chien).\n"}


def command(folder, *arguments):
    line = [sys.executable, "-m", "xfer", *arguments]
    return subprocess.run(line, cwd=folder, capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize(
    ("key", "fact"),
    [
        ("'3'", "3"),
        ("-3", "-3"),
        ("'03'", "03"),
        ("1.5", "1`.5"),
        ("is", "is"),
        ('"été"', "été"),
        ("'l''eau'", "l'eau"),
        ("'a\\tb\\x0\\'", "a`\tb\0"),
        ("f('3', [a, 'B'], x:y)", "f(3,[a,B],x:y)"),
        ("[]", "[]"),
        ("''", "''"),
        ("\\", "\\"),
    ],
)
def test_values_are_those_of_facts(load, run, key, fact):
    rules = load(NOUNS, {"nouns.pl": f":- dynamic noun/2.\nnoun({key}, {key}).\nnoun(other, no)."})
    assert run(rules, f"word({fact})", "word(none)") == [f"mot({fact})", "word(none)"]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("noun.csv", 'été,"a,b"\r\n\r\n3,is\r\n'.encode("utf-8-sig")),
        ("any.csv", 'noun,été,"a,b"\nnoun,3,is'.encode("cp1252")),
        ("any.tsv", "été\ta,b\n3\tis\n".encode("utf-16")),
        ("spaced.csv", 'été , "a,b"\n   \n 3, is \n'),
        ("semicolons.csv", "été;a,b\n3;is\n;\n".replace("a,b", '"a,b"')),
        ("announced.csv", "sep=;\nété;a,b\n3;is\n"),
        ("tabs.csv", 'été\t"a,b"\n3\tis\n'),
        ("padded.csv", 'été,"a,b",,\n3,is,,\n,,,\n'),
        ("quoted.tsv", '"été"\t"a,b"\n3 \t is\t\n'),
        ("any.pl", "noun('été', 'a,b'). noun(3, is).".encode("latin-1")),
    ],
)
def test_formats_and_encodings(load, run, name, content):
    rules = load(f"lex.pdb, [{name}], [noun(+,-)]", {name: content})
    assert run(rules, "word(été)", "word(3)") == ["mot(a`,b)", "mot(is)"]


def test_quoted_spaces_and_empty_fields_are_values(load, run):
    rules = load("lex.pdb, [a.csv], [noun(+,-)]", {"a.csv": 'a;b," x "\nc,\n'})
    assert run(rules, "word(a`;b)", "word(c)") == ["mot('')", "mot(` x` )"]


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.pl", "noun(a, b).\nnoun(c, D).\n", "variable"),
        ("a.pl", "noun(a, b).\nnoun(c d).\n", "Syntax error"),
        ("a.pl", "noun(a, b).\n:- halt.\n", "only facts"),
        ("a.pl", "noun(a, b).\nnoun.\n", "with arguments"),
        ("a.csv", "a,b\nc,d,e\n", "3 fields"),
        ("a.csv", 'a,b\n"c,d\n', "cannot be read"),
    ],
)
def test_a_mistake_in_a_source_is_located(load, tmp_path, name, content, words):
    with pytest.raises(RuleError, match=words) as caught:
        load(f"lex.pdb, [{name}], [noun(+,-)]", {name: content})
    first = caught.value.diagnostics[0]
    assert (first.file, first.line) == (str(tmp_path / name), 2)
    assert first.excerpt.split("\n")[0] == content.split("\n")[1]
    assert sorted(os.listdir(tmp_path)) == [name, "rules.prs"]


@pytest.mark.parametrize(
    "declaration", ["a", "a, b, [n(+)]", "a, [], []", "a, [], [n(x)]", "a, [%X], [n(+)]"]
)
def test_a_bad_statement_is_located(load, declaration):
    with pytest.raises(RuleError) as caught:
        load(declaration)
    assert caught.value.diagnostics[0].line == 3


def test_it_is_rebuilt_only_when_it_must_be(load, run, tmp_path):
    rules, built = load(NOUNS, DOG), tmp_path / "lex.pdb"
    first = files.status(built)
    assert run(rules, "word(dog)") == ["mot(chien)"]
    assert files.status(built) == first
    (tmp_path / "nouns.pl").write_text("noun(dog, Broken).")
    with pytest.raises(RuleError):
        run(rules, "word(dog)")
    assert files.status(built) == first
    (tmp_path / "nouns.pl").write_text("noun(dog, toutou).")
    assert run(load(NOUNS), "word(dog)") == ["mot(toutou)"]
    built.unlink()
    assert run(rules, "word(dog)") == ["mot(toutou)"]
    (tmp_path / "nouns.pl").unlink()
    assert run(rules, "word(dog)") == ["mot(toutou)"]
    built.unlink()
    with pytest.raises(SetupError, match="nouns.pl"):
        run(rules, "word(dog)")


def test_a_file_that_xfer_did_not_build_is_kept(load, run, tmp_path):
    assert run(load(NOUNS, DOG | {"lex.pdb": "precious"}), "word(dog)") == ["mot(chien)"]
    assert command(tmp_path, "db", "build", "lex.pdb", "nouns.pl").returncode == 1
    assert (tmp_path / "lex.pdb").read_text() == "precious"


def test_a_database_built_alone_is_found_by_a_variable(load, run, tmp_path, monkeypatch):
    rules = load("$LEXICONS/lex.pdb, [], [noun(+,-)]", DOG)
    with pytest.raises(SetupError, match="variable LEXICONS"):
        run(rules, "word(dog)")
    monkeypatch.setenv("LEXICONS", str(tmp_path / "built"))
    with pytest.raises(SetupError, match="lex.pdb is unavailable"):
        run(rules, "word(dog)")
    assert command(tmp_path, "db", "build", "built/lex.pdb", "nouns.pl").stdout == "built/lex.pdb: 1 record\n"
    assert run(rules, "word(dog)") == ["mot(chien)"]
    connection = sqlite3.connect(tmp_path / "built/lex.pdb")
    connection.execute("PRAGMA user_version = 99")
    connection.close()
    with pytest.raises(SetupError, match="later release"):
        run(rules, "word(dog)")


def test_printed_rules_load_from_another_folder(load, run, tmp_path):
    load(NOUNS, DOG)
    assert command(tmp_path, "db", "build", "rules.prs").stdout == "lex.pdb: 1 record\n"
    (tmp_path / "other").mkdir()
    (tmp_path / "other/r.prs").write_text(command(tmp_path, "compile", "--emit", "rules", "rules.prs").stdout)
    assert run(xfer.load(tmp_path / "other/r.prs"), "word(dog)") == ["mot(chien)"]


def test_every_match_comes_back_across_pages(load, run):
    source = "".join(f"noun(dog, {n}).\n" for n in range(1001))
    rules = load(NOUNS, {"nouns.pl": source}, "+word(%W), {noun(%W, %T)} ==> mot(%T).")
    assert run(rules, "word(dog)") == sorted(["word(dog)", *(f"mot({n})" for n in range(1001))])


def test_answers_are_cached_within_a_bound():
    answers = registry.Answers(10_000)
    for number in range(1000):
        answers.add((None, str(number)), "page")
        assert answers.get((None, "0")) == "page"
    assert answers.get((None, "1")) is None
    assert 9000 < answers.bytes <= 10_000


@pytest.mark.parametrize(
    ("paths", "words"),
    [
        ("../lex.pdb, [nouns.pl]", "outside the upload"),
        ("lex.pdb, [/nouns.pl]", "outside the upload"),
        ("$LEXICONS/lex.pdb, []", "environment variable"),
        ("lex.pdb, []", "no file lex.pdb"),
    ],
)
def test_an_upload_stays_inside_itself(text, paths, words):
    with pytest.raises(RuleError, match=words):
        xfer.loads(text(f"{paths}, [noun(+,-)]"), files=DOG, trusted=False)


def test_an_upload_is_built_in_the_cache_and_again_if_that_is_cleared(text, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rules = xfer.loads(text(NOUNS), files={"nouns.pl": "noun(cat, chat)."}, trusted=False)
    os.remove(files.in_cache(rules.details["databases"][0]["upload"]))
    assert run(rules, "word(cat)") == ["mot(chat)"]
    assert not os.listdir(tmp_path)


def test_an_upload_can_bring_a_built_file(load, text, run, tmp_path):
    load(NOUNS, DOG)
    built = {"lex.pdb": (tmp_path / "lex.pdb").read_bytes()}
    rules = xfer.loads(text("lex.pdb, [], [noun(+,-)]"), files=built, trusted=False)
    assert run(rules, "word(dog)") == ["mot(chien)"]


def test_lookups_leave_no_atoms_behind(load, run):
    rules = load(NOUNS, {"nouns.pl": "".join(f"noun({n}, 'Mot {n}').\n" for n in range(3000))})
    run(rules, "word(0)")
    key = registry.key_of(*rules.details["databases"])
    lookups = f"forall(between(0,2999,N),prs_databases:lookup({key},noun(N,_)))"
    count = "garbage_collect,garbage_collect_atoms,statistics(atoms,{})".format
    goal = f"[_,Reply]>>({count('A')},{lookups},{count('B')},D is B-A,number_string(D,Reply))"
    assert int(Bridge.shared().call(goal).records[0][0]) < 500
