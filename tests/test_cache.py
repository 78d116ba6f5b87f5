"""The cache is only a cache: whatever happens to it, the next request gets the right answer."""

import os
import resource
import shutil
import subprocess
import sys

import pytest

from servers import HEADER, XFER, environment, facts, ok, serve
from xfer.engine import runtime
from xfer.engine.corpus.batch import Input, transfer_all
from xfer.engine.local import LocalEngine
from xfer.formalisms.prs.databases import registry
from xfer.jobs import Job
from xfer.prolog_host.cache import Cache
from xfer.rulefiles.sources import UploadSources

RULES = HEADER + "ruleset = pets.\nexternal_db(lex.pdb, [noun.csv], [noun(+,-)]).\n"
RULES += "w(%E), {noun(%E,%F)} ==> found(%F).\n"
FILES = {"pets.prs": RULES, "noun.csv": "cat,chat\ndog,chien\n"}
RIGHT = "found(chien)\n"


def rewrite(pattern, change):
    def harm(folder):
        paths = list(folder.glob(pattern))
        assert any(change(path.read_bytes()) != path.read_bytes() for path in paths)
        for path in paths:
            before = path.stat()
            path.write_bytes(change(path.read_bytes()))
            os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))

    return harm


def block(folder):
    """A file in the folder's place stops root from writing, too."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.write_text("")


HARMS = {
    "truncated": rewrite("*.*", lambda data: data[: len(data) // 2]),
    "emptied": rewrite("*.*", lambda data: b""),
    "clauses altered": rewrite("*.qlf", lambda data: data.replace(b"found", b"bound")),
    "record altered": rewrite("*.json", lambda data: data.replace(b'"pets"', b'"bets"')),
    "database altered": rewrite("*.db", lambda data: data.replace(b"chien", b"chiet")),
    "deleted": shutil.rmtree,
    "unwritable": block,
}


@pytest.fixture
def engine(tmp_path, monkeypatch):
    monkeypatch.setattr(Cache, "in_use", None)
    forget()
    return LocalEngine(cache=tmp_path / "cache")


def forget():
    """As in a new process."""
    runtime._evict(0)
    while registry._open:
        registry._open.popitem()[1].store.close()


@pytest.mark.parametrize("then", ["run", "load and run", "compile"])
@pytest.mark.parametrize("harm", HARMS)
def test_harm_changes_no_answer(engine, tmp_path, harm, then):
    rules = engine.compile(UploadSources("pets.prs", FILES))
    assert engine.run([rules], Job(input="w(cat)")).text() == "found(chat)\n"
    HARMS[harm](tmp_path / "cache")
    if then != "run":
        forget()
    if then == "compile":
        rules = engine.compile(UploadSources("pets.prs", FILES))
    assert (rules.name, engine.run([rules], Job(input="w(dog)")).text()) == ("pets", RIGHT)


def test_a_file_is_whole_only_with_every_byte_and_its_own_name(tmp_path):
    cache = Cache(tmp_path)
    cache.write("a", b"some clauses")
    assert cache.read("a") == b"some clauses"
    data = (tmp_path / "a").read_bytes()
    (tmp_path / "b").write_bytes(data)
    assert cache.read("b") is None
    for at in range(len(data)):
        for damaged in (data[:at], data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]):
            (tmp_path / "a").write_bytes(damaged)
            assert cache.read("a") is None


@pytest.mark.parametrize("harm", ["truncated", "unwritable"])
def test_jobs_do_without_the_cache(engine, tmp_path, harm):
    rules = engine.compile(UploadSources("pets.prs", FILES))
    HARMS[harm](tmp_path / "cache")
    [result] = transfer_all(engine, [rules], Job(), [Input("w(dog)", "in.txt", 1)], 2)
    assert result.text() == RIGHT


def test_a_server_answers_with_a_cache_that_is_damaged_and_then_unwritable(tmp_path):
    cache = tmp_path / "compiled"
    (tmp_path / "none").mkdir()
    with serve(tmp_path, "--rules", "none", "--cache", cache) as server:
        for harm in ("database altered", "truncated", "unwritable"):
            files = FILES | {"pets.prs": f'{RULES}"{harm}"'}
            ok(server.post("/load", files=[("file", each) for each in files.items()]))
            HARMS[harm](cache)
            assert facts(server.transfer("pets", ["w(dog)"])) == ["found(chien)"]
        server.load("ab", "a ==> b.")
        assert facts(server.transfer(["ab", "pets"], ["a", "w(cat)"])) == ["b", "found(chat)"]
        asked = {"ruleset": "c", "input": "a"}
        trial = {"files": {"c.prs": HEADER + "a ==> c."}, "chain": ["c.prs"], "transfer": asked}
        assert ok(server.post("/playground/run", json=trial))["output"] == "c\n"
        ok(server.get("/readyz"))


def command(folder, **options):
    (folder / "ab.prs").write_text(HEADER + "a ==> b.")
    env = environment(folder, HOME=str(folder), XDG_CONFIG_HOME=str(folder))
    arguments = [XFER, "run", "-r", folder / "ab.prs"]
    done = subprocess.run(arguments, input="a", capture_output=True, text=True, env=env, **options)
    return done.stdout, done.stderr


@pytest.mark.parametrize("room", [0, 500])
def test_a_full_disk_leaves_nothing_that_is_cut_short(tmp_path, room):
    def fill():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    assert command(tmp_path, preexec_fn=fill) == ("b\n", "")
    assert command(tmp_path) == ("b\n", "")


def test_the_run_time_is_cached_and_checked(tmp_path):
    def files():
        return {path.name: path.stat().st_ino for path in (tmp_path / "cache/xfer").iterdir()}

    assert command(tmp_path) == ("b\n", "")
    cold = files()
    assert command(tmp_path) == ("b\n", "") and files() == cold
    rewrite("code_*.qlf", lambda data: data.replace(b"output", b"outpux"))(tmp_path / "cache/xfer")
    assert command(tmp_path) == ("b\n", "")


@pytest.mark.skipif(sys.platform != "linux", reason="only on Linux is the place remembered")
def test_prolog_is_searched_for_once_and_again_if_it_has_moved(tmp_path):
    def searches():
        script = (
            "import sys; from xfer.prolog_host.bridge import Bridge; Bridge();"
            "print('subprocess' in sys.modules)"
        )
        environment = os.environ | {"XFER_CACHE": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-c", script], env=environment).strip() == b"True"

    assert searches() and not searches()
    (note,) = tmp_path.glob("*.place")
    Cache(tmp_path).write(note.name, os.fsencode(f"{note}\0{tmp_path}"))
    assert searches() and not searches()


def test_the_users_init_file_and_packs_are_not_loaded(tmp_path):
    (tmp_path / "swi-prolog").mkdir()
    (tmp_path / "swi-prolog/init.pl").write_text(':- format("Welcome back~n").')
    (pack := tmp_path / "data/swi-prolog/pack/mine/prolog").mkdir(parents=True)
    (pack.parent / "pack.pl").write_text("name(mine).\nversion('1.0.0').")
    (pack / "mine.pl").write_text(":- module(mine, []).")
    assert command(tmp_path) == ("b\n", "")
    ask = '[_,R]>>(exists_source(library(mine))->R="output\\nyes";R="output\\nno")'
    script = f"from xfer.prolog_host.bridge import Bridge; print(Bridge().call({ask!r}).output)"
    assert subprocess.check_output([sys.executable, "-c", script], env=environment(tmp_path)) == b"no\n"


def test_a_program_can_use_pyswip_too():
    script = (
        f"import xfer; xfer.loads({HEADER!r}); from pyswip import Prolog; print(*Prolog.query('X is 1+1'))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "{'X': 2}\n"


# A process of its own, since the runtime's cache folder belongs to the whole process.
SCRIPT = """
import os, sys
from xfer.engine import runtime
from xfer.jobs import Job
from xfer.rulefiles.sources import UploadSources

def rules(result):
    return UploadSources("ab.prs", {"ab.prs": f'" PRS (1.0) "\\na(%X) ==> {result}(%X).'})

old, new, step = sys.argv[1:]
ruleset = runtime.Runtime(cache=old).compile(rules("b"))
runtime._unload(ruleset.key)
runtime.Runtime(cache=old).run([ruleset], Job(facts=["a(1)"]))
runtime._unload(ruleset.key)
os.rename(old, new)
os.mkdir(old)
moved = runtime.Runtime(cache=new)
if step == "compile":
    ruleset = moved.compile(rules("c"))
print(moved.run([ruleset], Job(facts=["a(1)"])).text())
"""


@pytest.mark.parametrize(("step", "expected"), [("compile", "c(1)"), ("load", "b(1)")])
def test_a_folder_that_has_the_inode_of_an_earlier_one(tmp_path, step, expected):
    command = [sys.executable, "-c", SCRIPT, tmp_path / "old", tmp_path / "new", step]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert expected in done.stdout, done.stderr


def test_a_syntax_error_in_an_imported_module_of_a_run_time_is_located(tmp_path):
    (tmp_path / "outer.pl").write_text(":- module(outer, []).\n:- use_module(inner).\n:- helper.\n")
    (tmp_path / "inner.pl").write_text(":- module(inner, [helper/0]).\nhelper :- broken(.\n")
    script = (
        "import sys, xfer; from xfer.engine import runtime; xfer.loads(sys.argv[1]);"
        "runtime._prolog().call('loader:load_runtime', sys.argv[2])"
    )
    command = [sys.executable, "-c", script, HEADER + "a ==> b.", str(tmp_path / "outer.pl")]
    said = subprocess.run(command, capture_output=True, text=True).stderr
    assert "inner.pl:2:17: Syntax error" in said
