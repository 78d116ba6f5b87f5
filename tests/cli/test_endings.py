"""A full disk, a closed stream or a signal gives one line at most, and leaves no unfinished file."""

import os
import resource
import signal
import subprocess
import time

import pytest

from commands import HEADER, XFER, xfer

RUN = "run -r r.prs in.facts"


@pytest.fixture
def folder(tmp_path):
    files = {"r.prs": HEADER + "a ==> b.", "in.facts": "a\n", "words.pl": "noun(owl, hibou).\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def shell(folder, line):
    done = subprocess.run(
        ["sh", "-c", f'exec "$0" {line}', XFER], cwd=folder, capture_output=True, text=True, timeout=100
    )
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize(
    "command", [RUN, f"{RUN} in.facts -j 2", "compile r.prs", "db build w.db words.pl", "--help", "compat -h"]
)
def test_full_standard_output(folder, command):
    message = "error: cannot write standard output: No space left on device\n"
    assert shell(folder, f"{command} >/dev/full") == (1, "", message)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (f"{RUN} >&-", (1, "", "error: cannot write standard output: it is closed\n")),
        ("run -r r.prs <&-", (1, "", "error: cannot read standard input: it is closed\n")),
        (f"{RUN} --trace 2>&-", (0, "b\n", "")),
        (f"{RUN} --trace -o out 2>/dev/full", (1, "", "")),
    ],
)
def test_unusable_stream(folder, line, expected):
    before = set(folder.iterdir())
    assert shell(folder, line) == expected
    assert set(folder.iterdir()) == before


def test_streams_that_are_not_needed_may_be_closed(folder):
    assert shell(folder, f"{RUN} -o out <&- >&- 2>&-") == (0, "", "")
    assert (folder / "out").read_text() == "b\n"


def test_a_file_that_does_not_fit_keeps_the_old_one(folder):
    files = {"out": "old", "in.facts": "".join(f"c({number})\n" for number in range(20_000))}

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    done = xfer(folder, *RUN.split(), "-o", "out", files=files, preexec_fn=small_disk)
    assert (done.returncode, done.stderr) == (1, "error: cannot write out: File too large\n")
    assert [path.read_text() for path in folder.glob("out*")] == ["old"]


def signalled(folder, command, sign, number):
    """Signals the whole process group, as a terminal does, once a file matches `sign`."""
    process = subprocess.Popen(
        [XFER, *command.split()], cwd=folder, stderr=subprocess.PIPE, text=True, start_new_session=True
    )
    try:
        while not list(folder.glob(sign)):
            assert process.poll() is None, process.stderr.read()
            time.sleep(0.01)
        os.killpg(process.pid, number)
        _, errors = process.communicate(timeout=60)  # The pipe closes when the workers have ended too.
    finally:
        process.kill()
    return process.returncode, errors


@pytest.mark.parametrize(
    ("jobs", "sign", "number", "message"),
    [
        (1, "spinning", signal.SIGINT, "interrupted\n"),
        (2, "spinning", signal.SIGINT, "interrupted\n"),
        (2, "*.part", signal.SIGINT, "interrupted\n"),
        (1, "spinning", signal.SIGTERM, ""),
    ],
)
def test_signal_while_prolog_is_busy(folder, jobs, sign, number, message):
    (folder / "r.prs").write_text(HEADER + "procedural_attachments = busy.pl.\na, {spin} ==> b.")
    (folder / "busy.pl").write_text("spin :- open(spinning, write, S), close(S), repeat, fail.\n")
    (folder / "out").write_text("old")
    assert signalled(folder, f"{RUN} in.facts -j {jobs} -o out", sign, number) == (-number, message)
    assert [path.read_text() for path in folder.glob("out*")] == ["old"]


def test_interrupted_database_build(folder):
    (folder / "words.pl").write_text("noun(owl, hibou).\n" * 500_000)
    ending = signalled(folder, "db build w.db words.pl", ".w.db.building/draft", signal.SIGINT)
    assert ending == (-signal.SIGINT, "interrupted\n")
    assert [path.name for path in folder.iterdir() if "w.db" in path.name] == []
