"""What can be checked of Windows on another system: its missing modules and names, and its paths."""

import ntpath
import os
import shutil
import subprocess
import sys
import threading
import types

import pytest

from commands import HEADER
from xfer import locks
from xfer.rulefiles import sources

WITHOUT_UNIX = """
import os, signal, sys
for name in "fcntl resource uvloop termios pwd grp".split():
    sys.modules[name] = None
for name in "SIGPIPE SIGHUP SIGKILL SIGALRM SIGIO".split():
    delattr(signal, name)
for name in "fork getuid geteuid pread killpg sched_getaffinity O_NONBLOCK".split():
    delattr(os, name)
from xfer.cli import main
sys.exit(main())
"""


@pytest.fixture
def command(root, tmp_path):
    shutil.copytree(root / "rules/en-fr", tmp_path / "en-fr")
    (tmp_path / "r.prs").write_text(HEADER + "a ==> b.")
    (tmp_path / "in.facts").write_text("a\n")
    (tmp_path / "words.csv").write_text("owl,hibou\n")

    def run(line):
        arguments = [sys.executable, "-c", WITHOUT_UNIX, *line.split()]
        env = os.environ | {"TMPDIR": str(tmp_path)}
        return subprocess.run(arguments, cwd=tmp_path, env=env, capture_output=True, text=True)

    return run


@pytest.mark.parametrize(
    ("line", "output"),
    [
        ("run -r r.prs in.facts in.facts --jobs 2", "b\nb\n"),
        ("check r.prs", "1 rule"),
        ("test en-fr", " passed"),
        ("db build words.db words.csv", "words.db: 1 record\n"),
        ("compat sentrans -h", "usage: xfer compat sentrans"),
    ],
)
def test_commands_need_nothing_of_unix(command, line, output):
    done = command(line)
    assert done.returncode == 0, done.stderr
    assert output in done.stdout + done.stderr


def test_a_pipeline_with_programs_says_what_it_needs(command):
    done = command("translate eng-spa in.facts")
    assert done.returncode == 1
    assert done.stderr.endswith(" needs Linux or macOS; on Windows, run it in WSL or Docker\n")


def test_serve_says_what_it_needs(command):
    done = command("serve")
    message = "error: xfer serve needs Linux or macOS; on Windows, run it in WSL or Docker\n"
    assert (done.returncode, done.stderr) == (1, message)


@pytest.mark.parametrize(
    ("entry", "name", "included"),
    [
        (r"rules\main.prs", "verbs.prs", "rules/verbs.prs"),
        (r"C:\rules\main.prs", r"..\shared\verbs.prs", "C:/shared/verbs.prs"),
        (r"C:\rules\main.prs", r"D:\verbs.prs", "D:/verbs.prs"),
        (r"\\server\share\main.prs", "verbs.prs", "//server/share/verbs.prs"),
    ],
)
def test_rule_paths(monkeypatch, entry, name, included):
    monkeypatch.setattr(sources, "os", types.SimpleNamespace(path=ntpath, getcwd=lambda: r"C:\work"))
    rules = sources.DiskSources(entry)
    assert sources.path_beside(rules.entry, name) == included
    assert rules.locate(included) == (included if included[0] != "r" else f"C:/work/{included}")


def test_the_lock_excludes_without_fcntl(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "fcntl", None)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    order = []

    def second():
        with locks.exclusive(str(tmp_path)):
            order.append("second")

    with locks.exclusive(str(tmp_path)):
        (thread := threading.Thread(target=second)).start()
        thread.join(0.3)
        order.append("first")
    thread.join()
    assert order == ["first", "second"]
