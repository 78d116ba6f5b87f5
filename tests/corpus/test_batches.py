"""Many inputs, and inputs that hold many structures."""

import contextlib
import itertools
import json
import os
import pty
import subprocess

import pytest

from commands import HEADER, XFER, xfer
from xfer import InputError, formats
from xfer.formats import splitting

RULES = {"r.prs": HEADER + "p(%X) ==> q(%X)."}
TEXTS = {
    "json": '{"facts": ["p(é)"]}\n\n{"facts": ["p(b)"]}\r\n' * 40,
    "xfr": "% -*- coding: iso-8859-2 -*-\n" + "xfr([],[],[],\n[cf(1,p('ą xfr('))],[]).\n% xfr(\n" * 40,
    "conllu": "# text = ą\n1\tą\t_\t_\t_\t_\t0\troot\t_\t_\n\n" * 40,
    "facts": "p(é)\n" * 200,
}


@pytest.mark.parametrize("window", [40, 64, 333])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "iso-8859-2"])
@pytest.mark.parametrize("format", TEXTS)
def test_windows_find_what_the_whole_text_has(monkeypatch, format, encoding, window):
    monkeypatch.setattr(splitting, "WINDOW", window)
    data = TEXTS[format].encode(encoding)
    source = formats.get(format)
    blocks = (data[at : at + 7] for at in range(0, len(data), 7))
    if (format, encoding) == ("conllu", "iso-8859-2"):
        with pytest.raises(InputError, match="must be UTF-8"):
            list(splitting.documents(blocks, "f", format))
        return
    assert list(splitting.documents(blocks, "f", format)) == list(source.documents(source.decode(data, "f")))


def test_an_endless_input_streams():
    blocks = itertools.repeat(b"xfr([],[],[],[],[]).\n" * 1000)
    assert next(itertools.islice(splitting.documents(blocks, "f", None), 30_000, None))[1] == 30_001


def test_jobs_keep_the_order_and_locate_a_bad_line(tmp_path):
    lines = [json.dumps({"facts": [f"p({n})"], "padding": "x" * 2000}) for n in range(300)]
    lines[250] = '{"facts": '
    done = xfer(tmp_path, "run", "-r", "r.prs", "-j", 2, "--to", "facts", files=RULES, input="\n".join(lines))
    assert done.stdout.split() == [f"q({n})" for n in range(300) if n != 250]
    assert done.returncode == 1 and done.stderr.startswith("<stdin>:251:")


def test_a_folder_gets_an_output_for_each_good_input(tmp_path):
    (tmp_path / "out").mkdir()
    files = RULES | {"a.txt": "p(a)", "b.txt": "p(", "c.txt": "p(c)", "out/b.txt": "earlier"}
    done = xfer(tmp_path, "run", "-r", "r.prs", "a.txt", "b.txt", "gone", "c.txt", "-o", "out", files=files)
    written = {path.name: path.read_text() for path in (tmp_path / "out").iterdir()}
    assert (done.returncode, written) == (1, {"a.txt": "q(a)\n", "b.txt": "earlier", "c.txt": "q(c)\n"})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [("a.x -o .", "replace an input"), ("a.x a.y --to json -o new/", "both be written")],
)
def test_outputs_that_would_lose_a_file_are_refused(tmp_path, arguments, message):
    done = xfer(
        tmp_path, "run", "-r", "r.prs", *arguments.split(), files=RULES | {"a.x": "p(a)", "a.y": "p(b)"}
    )
    assert done.returncode == 1 and message in done.stderr
    assert (tmp_path / "a.x").read_text() == "p(a)"


def test_a_progress_bar_shows_only_on_a_terminal(tmp_path):
    assert xfer(tmp_path, "run", "-r", "r.prs", "a", files=RULES | {"a": "p(a)"}).stderr == ""
    ours, theirs = pty.openpty()
    subprocess.run(["stty", "cols", "80", "rows", "24"], stdin=theirs, check=True)
    done = subprocess.run(
        [XFER, "run", "-r", "r.prs", "a"], cwd=tmp_path, stdout=subprocess.PIPE, stderr=theirs
    )
    os.close(theirs)
    shown = b""
    with contextlib.suppress(OSError):
        while block := os.read(ours, 4096):
            shown += block
    os.close(ours)
    assert done.stdout == b"q(a)\n" and b"%|" in shown
