"""Installed outside the checkout, xfer does its main job.

Nothing is downloaded: the new environment gets links to this one's copies of the dependencies that the
package declares, and to no others, so an undeclared one fails here.
"""

import importlib.metadata
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from servers import environment, facts, ok, serve

PROJECT = ("server", "prolog", "rules", "pyproject.toml", "README.md", ".gitignore")


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def link_dependencies(distribution, site, extras=()):
    for requirement in map(Requirement, distribution.requires or ()):
        if requirement.marker and not any(requirement.marker.evaluate({"extra": e}) for e in ("", *extras)):
            continue
        needed = importlib.metadata.distribution(requirement.name)
        for top in {file.parts[0] for file in needed.files} - {"..", "__pycache__"}:
            if not (site / top).exists():
                (site / top).symlink_to(needed.locate_file(top))
        link_dependencies(needed, site, requirement.extras)


def wheel(source):
    """Built from the source distribution, which therefore must be whole too."""
    run(sys.executable, "-m", "build", "--no-isolation", cwd=source)
    return next((source / "dist").glob("*.whl"))


def git_url(source):
    clean = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    clean |= {"GIT_CONFIG_GLOBAL": os.devnull}
    author = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for step in (("init",), ("add", "."), (*author, "commit", "-m", "Snapshot")):
        run("git", *step, cwd=source, env=clean)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_run_and_serve(package, root, tmp_path):
    source, prefix, home = tmp_path / "source", tmp_path / "a venv", tmp_path / "home"
    source.mkdir()
    home.mkdir()
    for name in PROJECT:
        (shutil.copytree if (root / name).is_dir() else shutil.copy)(root / name, source / name)
    venv.create(prefix, symlinks=True)
    python, xfer = prefix / "bin/python", prefix / "bin/xfer"
    site = Path(run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))").strip())
    offline = ("--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed", "--no-cache-dir")
    with_tools = os.environ | {"PYTHONPATH": sysconfig.get_path("purelib")}
    run(python, "-m", "pip", "install", *offline, package(source), env=with_tools, cwd=home)
    link_dependencies(importlib.metadata.Distribution.at(next(site.glob("xfer_server-*"))), site)
    shutil.rmtree(source)

    env = environment(home, PYTHONPATH="")
    folders = run(
        python, "-c", "from xfer.resources import *; print(PROLOG); print(EXAMPLES)", cwd=home, env=env
    )
    assert folders.splitlines() == [str(site / "xfer/prolog"), str(site / "xfer/rules")]

    example = site / "xfer/rules/en-fr"
    sentence = example / "tests/telescope.in.pl"
    output = run(xfer, "run", "-r", example / "en-fr.prs", sentence, cwd=home, env=env)
    assert "semform('voir'" in output
    if Path("/usr/share/apertium/modes/eng-spa.mode").exists():
        translated = run(xfer, "translate", "eng-spa_plus", input="She plays the piano.", cwd=home, env=env)
        assert translated.strip() == "Toca el piano."
    with serve(home, command=xfer, env=env) as server:
        assert server.post("/transfer?ruleset=en_fr", content=sentence.read_bytes()).text == output
        server.load("ab", "a(%X) ==> b(%X).")
        assert facts(server.transfer("ab", ["a(1)"])) == ["b(1)"]
        ok(server.get("/readyz"))
