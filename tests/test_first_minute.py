"""The pages that a newcomer reads first: their commands are run as written."""

import os
import re
import subprocess
from pathlib import Path

import pytest

import servers

_STEP = re.compile(r"```sh\n(.*?)```\n(?:\n```\n(.*?)```)?", re.S)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with servers.serve(tmp_path_factory.mktemp("minute")) as running:
        yield running


def steps(page, start="", end="\0"):
    """Each block of commands, and the block after it that says what they print."""
    text = page.read_text("utf-8")
    return _STEP.findall(text[text.index(start) :].partition(end)[0])


def shell(folder, commands, cwd=None):
    path = f"{Path(servers.XFER).parent}{os.pathsep}{os.environ['PATH']}"
    env = servers.environment(folder, PATH=path, PYTHONUNBUFFERED="1")
    return subprocess.run(
        ["bash", "-c", commands], cwd=cwd or folder, env=env, capture_output=True, text=True
    )


def test_the_readme_goes_from_a_sentence_to_a_rule_that_changes_it(root, server, tmp_path):
    found = steps(root / "README.md", "While it serves", "## Without a server")
    assert len(found) == 3 and "lima" in found[0][1] and "archivo" in found[1][1]
    for commands, printed in found:
        done = shell(tmp_path, commands.replace("localhost:8000", server.url))
        assert done.returncode == 0 and done.stdout.strip().endswith(printed.strip()), done.stdout


def test_the_tutorial_prints_what_it_says(root, tmp_path):
    found = steps(root / "docs/tutorial.md")
    done = shell(tmp_path, "exec 2>&1\n" + "echo ----\n".join(commands for commands, _ in found))
    assert len(found) > 8 and done.stdout.split("----\n") == [printed for _, printed in found]


def test_the_example_of_a_why_answer(root, tmp_path):
    ((commands, printed),) = steps(root / "docs/why.md")
    assert shell(tmp_path, "exec 2>&1\n" + commands).stdout == printed


@pytest.mark.parametrize(
    ("page", "start"), [("docs/apertium.md", "## A translation stack"), ("rules/eng-spa-mini/README.md", "")]
)
def test_the_example_translates_text(root, tmp_path, page, start):
    commands, printed = steps(root / page, start)[0]
    assert shell(tmp_path, commands).stdout == printed == "Las casas blancas son pequeñas.\n"


def test_the_examples_sentences_pass(root, tmp_path):
    done = shell(tmp_path, "xfer test rules/eng-spa-mini rules/eng-spa-custom", root)
    assert (done.stdout.splitlines()[-1], done.stderr) == ("13 passed, 0 failed", "")


def test_curl_alone_notices_a_change(root, server, tmp_path):
    compare, trace = (
        commands.replace("localhost:8000", server.url)
        for commands, _ in steps(root / "docs/workbench.md", "### With curl alone", "### Structures")
    )
    (tmp_path / "file.source").write_text("The user opens the file.")
    assert shell(tmp_path, compare).returncode == 0
    assert '"bilingual"' in shell(tmp_path, trace).stdout
    (tmp_path / "file.source").write_text("The user opens the door.")
    done = shell(tmp_path, compare)
    assert done.returncode == 1 and "la lima" in done.stdout and "la puerta" in done.stdout
