"""scripts/setup.sh in a copy of the project, with a package manager that only notes what it is asked."""

import shutil
import subprocess
import sys

import pytest

TOOLS = ("sh", "dirname", "grep", "cksum", "cat", "swipl", "curl")


@pytest.fixture
def set_up(root, tmp_path):
    def script(path, text):
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / path).chmod(0o755)

    def run(purpose, *, user=0, apt=True, status=0, has_pair=False):
        shutil.copytree(root / "scripts", tmp_path / "scripts")
        shutil.copy(root / "pyproject.toml", tmp_path)
        script("scripts/install-packages.sh", f'echo "asked for $*"; exit {status}')
        script(".venv/bin/python", ":")
        script("bin/id", f"echo {user}")
        script("bin/dpkg-query", "echo install ok installed" if has_pair else "exit 1")
        if apt:
            script("bin/apt-get", ":")
        for tool in TOOLS:
            (tmp_path / "bin" / tool).symlink_to(shutil.which(tool))
        env = {"PATH": str(tmp_path / "bin"), "PYTHON": sys.executable}
        command = [shutil.which("sh"), "scripts/setup.sh", purpose]
        return subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)

    return run


@pytest.mark.parametrize(("has_pair", "asked"), [(False, "asked for apertium-eng-spa\n"), (True, "")])
def test_run_installs_the_pair_if_it_is_missing(set_up, has_pair, asked):
    done = set_up("run", has_pair=has_pair)
    assert (done.returncode, done.stdout) == (0, asked) and "Could not" not in done.stderr


@pytest.mark.parametrize("machine", [{"status": 100}, {"apt": False}, {"user": 1000}])
def test_run_goes_on_without_the_pair_and_says_so(set_up, tmp_path, machine):
    done = set_up("run", **machine)
    assert done.returncode == 0 and "apertium-eng-spa, so xfer goes on without it" in done.stderr
    assert (tmp_path / ".venv/ready-to-run").exists()


def test_the_tests_need_the_pair(set_up):
    done = set_up("test", status=100)
    assert done.returncode == 100 and " apertium-eng-spa " in done.stdout
