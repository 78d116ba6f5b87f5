"""The server's pipelines: stored stages, programs that fail, and what is left running."""

import json
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

from servers import ok, serve, wait_for

pytestmark = pytest.mark.skipif(
    not Path("/usr/share/apertium/modes/eng-spa.mode").exists(), reason="needs Debian's apertium-eng-spa"
)
# A stage that passes its input on, unless a word in it says otherwise.
MOODY = r"""
import os, time
text = b""
while piece := os.read(0, 65536):
    text += piece
    while b"\0" in text:
        first, _, text = text.partition(b"\0")
        if b"hang" in first: time.sleep(600)
        if b"die" in first: os._exit(3)
        while b"flood" in first: os.write(1, b"x" * 65536)
        os.write(1, first + b"\0")
"""
RENAME = """<transfer>
<section-def-cats><def-cat n="c"><cat-item lemma="dog" tags="n.*"/></def-cat></section-def-cats>
<section-rules><rule><pattern><pattern-item n="c"/></pattern>
<action><out><lu><lit v="{}"/><lit-tag v="n.sg"/></lu></out></action></rule></section-rules></transfer>"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    (modes := tmp_path_factory.mktemp("pipelines") / "modes").mkdir()
    (modes / "moody.py").write_text(MOODY)
    command = json.dumps([sys.executable, "-S", "moody.py"])
    for name in ("aa-bb", "aa-cc", "aa-dd"):
        (modes / f"{name}.toml").write_text(
            f'[[stage]]\nname = "moody"\ncommand = {command}\nnull_flush = true\n'
        )
    (modes / "eng-spa_same.toml").write_text('extends = "eng-spa"\n')
    stage = (
        '[[stage]]\nname = "mine"\nbefore = "bilingual"\nruleset = "mine"\noptions = {bilingual = false}\n'
    )
    (modes / "eng-spa_mine.toml").write_text('extends = "eng-spa"\n' + stage)
    return modes


@pytest.fixture(scope="module")
def server(folder):
    with serve(folder.parent, "--modes", folder, "--max-pipelines", 2) as running:
        yield running


def translate(server, pair, text):
    return server.get("/translate", params={"langpair": pair, "q": text})


def text_of(reply):
    return ok(reply)["responseData"]["translatedText"]


def programs(server):
    """The command of each program that a worker runs, by its process id."""
    found = {}
    for worker in server.workers():
        for task in Path(f"/proc/{worker}/task").glob("*/children"):
            with suppress(OSError):
                for pid in task.read_text().split():
                    if command := Path(f"/proc/{pid}/cmdline").read_text():
                        found[int(pid)] = command
    return found


def is_running(pid):
    with suppress(OSError):
        return bool(Path(f"/proc/{pid}/cmdline").read_text())
    return False


def test_a_stored_stage_follows_load_and_activate(server):
    def load(word):
        return ok(server.post("/load?name=mine", content=RENAME.format(word)))["revision"]

    def translation():
        return text_of(translate(server, "eng|spa_mine", "the dog"))

    assert "mine" in translate(server, "eng|spa_mine", "the dog").json()["explanation"]
    first = load("cat")
    assert "gato" in translation()
    load("horse")
    assert "caballo" in translation()
    ok(server.post(f"/rulesets/mine@{first}/activate"))
    assert "gato" in translation()


def test_an_upload_is_never_a_pipeline(server, folder):
    before = ok(server.get("/listPairs"))
    for name, text in (("xx-yy.toml", '[[stage]]\nname = "a"\ncommand = "cat"\n'), ("xx-yy.mode", "cat\n")):
        server.post("/load", files={"file": (name, text)})
    assert ok(server.get("/listPairs")) == before
    assert translate(server, "xx|yy", "a").status_code == translate(server, "eng|spa", "a").status_code == 400
    assert (
        server.post("/trace", json={"pipeline": str(folder / "aa-bb.toml"), "input": "a"}).status_code == 404
    )


@pytest.mark.parametrize(("word", "status"), [("hang", 504), ("die", 503), ("flood", 503)])
def test_a_failing_program_fails_only_its_request(server, word, status):
    assert text_of(translate(server, "aa|bb", "before")) == "before"
    workers = server.workers()
    reply = server.post(
        "/trace", json={"pipeline": "aa-bb", "input": word, "timeout": 1 if word == "hang" else 30}
    )
    assert reply.status_code == status
    assert "moody" in reply.json()["error"]["message"]
    assert text_of(translate(server, "aa|bb", "after")) == "after"
    assert server.workers() == workers


def test_killing_each_stage_under_traffic_gives_no_wrong_answer(server):
    pair = "eng|spa_same"
    pattern = text_of(translate(server, pair, "I see 777 dogs."))
    assert "777 perros" in pattern
    stop, answered = threading.Event(), []

    def client(first):
        failures = []
        for number in range(first, 10**6, 4):
            if stop.is_set():
                break
            reply = translate(server, pair, f"I see {number} dogs.")
            if reply.status_code == 200:
                assert text_of(reply) == pattern.replace("777", str(number))
                answered.append(number)
            else:
                failures.append(reply.json())
        return failures

    commands = sorted({command for command in programs(server).values() if "moody" not in command})
    assert len(commands) >= 6
    with ThreadPoolExecutor(4) as clients:
        runs = [clients.submit(client, first) for first in range(1000, 1004)]
        try:
            for command in commands:
                (pid, *_) = wait_for(
                    lambda c=command: [p for p, each in programs(server).items() if each == c]
                )
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
                goal = len(answered) + 12
                wait_for(lambda goal=goal: len(answered) > goal or any(run.done() for run in runs))
        finally:
            stop.set()
    failures = [failure for run in runs for failure in run.result()]
    assert len(failures) <= len(commands)
    assert all(failure["code"] == 503 and "stage" in failure["explanation"] for failure in failures), failures


def test_programs_start_on_use_are_bounded_and_end_with_their_owner(folder, tmp_path):
    with serve(tmp_path, "--modes", folder, "--max-pipelines", 2) as server:
        assert programs(server) == {}
        for target in ("bb", "cc", "dd"):
            assert text_of(translate(server, f"aa|{target}", "a")) == "a"
        assert len(started := programs(server)) == 2
        os.kill(server.workers()[0], signal.SIGKILL)
        wait_for(lambda: not any(map(is_running, started)), 20)
        wait_for(lambda: translate(server, "aa|bb", "a").status_code == 200)
        assert len(started := programs(server)) == 1
        server.process.kill()
        wait_for(lambda: not any(map(is_running, started)), 20)
