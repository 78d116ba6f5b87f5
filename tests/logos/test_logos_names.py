"""The names that Logos's Prolog has for SCONs, cells and word classes."""

import re
import subprocess
from enum import IntEnum
from pathlib import Path

import pytest

from xfer.formalisms.logos import names

ROOT = Path(__file__).resolve().parents[2]
LOGOS = ROOT / "prolog/logos"


def swipl(goal, *files):
    command = ["swipl", "--on-error=status", "-g", goal, "-t", "halt", LOGOS / "names.pl", *files]
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


def load(folder, clause):
    path = folder / "sample.pl"
    path.write_text(f":- module(logos_sample, []).\n:- use_module('{LOGOS}/names').\n{clause}\n")
    return swipl("clause(logos_sample:sample(X), true), print(X)", path)


def test_the_docs_list_every_name_with_its_number():
    defined = swipl('forall(named(Kind, Name, Number), format("~w ~w#~w~n", [Number, Kind, Name]))').stdout
    rows = re.findall(r"^\| (-?\d+) \| `(\w+#\w+)` \| \S", (ROOT / "docs/logos-names.md").read_text(), re.M)
    assert [" ".join(row) for row in rows] == defined.splitlines()
    assert ("13", "scon#superset") in rows
    assert len({name for _, name in rows}) == len(rows)


def test_the_compiler_gives_each_name_the_same_number():
    defined = swipl('forall(named(Kind, Name, Number), format("~w#~w=~w~n", [Kind, Name, Number]))').stdout
    kinds = [each for each in vars(names).values() if isinstance(each, type) and issubclass(each, IntEnum)]
    own = {f"{kind.__name__}#{name}={at}".lower() for kind in kinds for name, at in kind.__members__.items()}
    assert "scon#superset=13" in own
    assert own <= set(defined.split())


def test_a_name_becomes_its_number_when_the_file_loads(tmp_path):
    done = load(tmp_path, "sample([scon#set-wc#verb, lists:append]).")
    assert (done.returncode, done.stdout) == (0, "[11-2,lists:append]")


@pytest.mark.parametrize("name", ["scon#supreset", "wc#superset"])
def test_an_unknown_name_is_a_load_error(tmp_path, name):
    done = load(tmp_path, f"sample({name}).")
    assert done.returncode != 0
    assert "sample.pl:3" in done.stderr
    assert name.split("#")[1] in done.stderr


BARE = re.compile(
    r"""\b(pointed_)?scon\(\w+,\ \d
      | \b(set_scon|set_unlocked|set_head_scon|set_if_unset|scon_operand|(set_)?cell|clear_cells)\(\d
      | \b(set_scons\(|copy_scons\(|scon\(\w+\),\ )\[\ ?\d
      | \bClass\ (==|\\==|=)\ [1-9] | \bmemberchk\(Class,\ \[\d | \bswork\([1-9]
      | \b(set)?arg\(\d
    """,
    re.X,
)


@pytest.mark.parametrize(
    "line",
    ["scon(Head, 13, X)", "set_scons([5-N], Row)", "set_cell(2, 1)", "Class == 20", "setarg(3, Entry, 0)"],
)
def test_the_guard_knows_a_bare_number(line):
    assert BARE.search(line)


@pytest.mark.parametrize("folder", ["tran", "semtab"])
def test_the_code_has_no_bare_scon_cell_class_or_field_number(folder):
    lines = [
        (path.name, line) for path in (LOGOS / folder).rglob("*.pl") for line in path.read_text().splitlines()
    ]
    assert lines
    assert [(name, line) for name, line in lines if BARE.search(line)] == []
