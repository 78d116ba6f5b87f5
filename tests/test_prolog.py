"""The Prolog run time loads without warnings and passes its PlUnit tests."""

import subprocess
from pathlib import Path

import pytest

PROLOG = Path(__file__).resolve().parent.parent / "prolog"


def swipl(goal, *files):
    command = ["swipl", "--on-error=status", "--on-warning=status", "-g", goal, "-t", "halt", *files]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, cwd=PROLOG)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.mark.parametrize("name", sorted(path.name for path in (PROLOG / "tests").glob("*.plt")))
def test_plunit(name):
    assert "passed" in swipl(f"load_files('tests/{name}', []), set_prolog_flag(verbose, normal), run_tests")


def test_every_module_loads_and_calls_only_what_exists():
    modules = ",".join(f"'{path.relative_to(PROLOG)}'" for path in sorted(PROLOG.rglob("*.pl")))
    from_python = (
        "dynamic([python:cached_code/2, python:compiled_code/2, python:compose/2, python:skeleton/2])"
    )
    assert "Warning" not in swipl(
        f"{from_python}, use_module(bridge, []), load_files([{modules}], [imports([])]), list_undefined"
    )
