"""Apertium streams through PRS rules, alone and between Apertium's stages."""

import random
import select
import subprocess
import sys

import pytest

import xfer
from servers import ok, serve
from xfer.engine.corpus import batch
from xfer.engine.local import LocalEngine
from xfer.errors import InputError, RunError
from xfer.formats import contexts
from xfer.jobs import Job

HEADER = '" PRS (1.0) "\n'
BANK = "^river<n>/río<n>$ [<b>]^bank<n>/banco<n><m>/orilla<n><f>$[</b>]^.<sent>/.<sent>$\n"
CHUNKS = "^nom<SN>{^a<det>$ [x]^b<n>$}$ ^v<SV>{^c<v>$}$"
DARK = "+in_chunk(%W, %%), lemma(%W, blanco) ==> lemma(%W, oscuro)."


def run(rules, text, **fields):
    return xfer.transfer(xfer.loads(HEADER + rules), text, **fields)


def test_any_stream_passes_unchanged():
    rng = random.Random(1)
    blanks = ["", " ", "  ", "\r\n", "\0", "[<p a='^$'>]", "\\[", "[[/]]", " (", "[][\n]"]
    sides = [
        "a<n>",
        "a<n>",
        "*X",
        "@y<n>",
        "\\@",
        "1.50<num>",
        "t<v># o",
        "a<pr>+b<det>",
        "\\/<x>",
        ".<sent>",
        "",
    ]

    def word():
        return rng.choice(["", "", "[[t:b:1]]"]) + f"^{'/'.join(rng.choices(sides, k=rng.randint(1, 4)))}$"

    def sequence(unit, most):
        return "".join(rng.choice(blanks) + unit() for _ in range(rng.randint(0, most))) + rng.choice(blanks)

    for _ in range(60):
        text = sequence(lambda: word() if rng.random() < 0.7 else f"^c<SN>{{{sequence(word, 3)}}}$", 12)
        result = run("", text, from_format="apertium")
        assert (result.output, result.warnings) == (text, [])


def test_alternatives_stay_packed():
    text = "^a/b<n>/c<v>/d<adj>$ " * 60
    result = run("", text)
    assert (result.solutions, result.output) == (3**60, text)
    assert run("+tags(%%, [v]) ==> stop.", text).output == text.replace("/c<v>", "")


@pytest.mark.parametrize(
    ("rules", "text", "expected"),
    [
        (
            "+source_lemma(%W, river), +next(%W, %B), +source_lemma(%B, bank), +lemma(%B, banco) ==> stop.",
            BANK * 2,
            BANK.replace("/banco<n><m>", "") * 2,
        ),
        ("lemma(%W, banco) ==> lemma(%W, a/b).", BANK, BANK.replace("banco", "a\\/b")),
        ("lemma(%W, río) ?=> lemma(%W, ría).", BANK, BANK.replace("río<n>", "río<n>/ría<n>")),
        (
            "position(%W, 1) ==> position(%W, [2,1]).",
            "[[i]]^a<n>$ [b]^b<n>$^.<x>$",
            "^b<n>$ [b][[i]]^a<n>$^.<x>$",
        ),
        ("tags(%W, [n, 1/2]) ==> tags(%W, [n, 3/4]).", "^m<n><1/2>/k<n><1/2>$", "^m<n><1/2>/k<n><3/4>$"),
        ("+tags(%W, [a/b>]), lemma(%W, m) ==> lemma(%W, k).", "^m<a\\/b\\>>+x<1/2>$", "^k<a\\/b\\>>+x<1/2>$"),
        ("position(%%, 1) ==> 0.", "^a<n>$ ^b<n>$ ^c<n>$", "^b<n>$ ^c<n>$"),
        ("position(%%, 2) ==> 0.", "^a<n>$ ^b<n>$^.<x>$", "^a<n>$^.<x>$"),
        ("position(%%, 2) ==> 0.", "^a<n>$[b]^b<n>$[/b] ^c<n>$", "^a<n>$[b][/b] ^c<n>$"),
        ("0 ==> position(%N, 0), lemma(%N, z), tags(%N, [x]).", "[p]^a<n>$\n", "[p]^z<x>$ ^a<n>$\n"),
        ("position(%W, 2) ==> position(%W, 9).", CHUNKS, "^nom<SN>{^b<n>$ [x]^a<det>$}$ ^v<SV>{^c<v>$}$"),
        ("position(%%, %P), {%P < 4} ==> 0.", CHUNKS, "^v<SV>{^c<v>$}$ [x]"),
    ],
)
def test_rules_change_the_stream(rules, text, expected):
    result = run(rules, text)
    assert (result.output, result.warnings) == (expected, [])


@pytest.mark.parametrize(
    ("rules", "text", "warning"),
    [
        ("+lemma(%%, a), +lemma(%%, c) ==> stop.", "^x/a/b$ ^y/c/d$", "go together"),
        ("lemma(%W, a) ?=> lemma(%W, b).", "^a<n>$", "cannot hold readings"),
        ("position(%W, 1) ?=> position(%W, 3).", "^a<n>$ ^b<n>$", "cannot hold readings"),
        ("0 ==> note.", "^a<n>$", "no place for note"),
    ],
)
def test_a_loss_is_warned_of(rules, text, warning):
    (found,) = run(rules, text).warnings
    assert warning in found.message


@pytest.mark.parametrize(
    "rules",
    ["tags(%W, [n]) ==> tags(%W, [a>b]).", "position(%%, 1) ==> 0.", "blank(%W, %%) ==> blank(%W, ^)."],
)
def test_what_cannot_be_written_is_an_error(rules):
    with pytest.raises(RunError):
        run(rules, CHUNKS)


def test_a_mistake_is_located():
    with pytest.raises(InputError) as caught:
        run("", BANK + "^a<sent>$ ^b<n>")
    (found,) = caught.value.diagnostics
    assert (found.line, found.column, found.message) == (2, 11, "this word is never closed with $")


def arriving(rules, blocks):
    """The outcomes that the command line gets."""
    task = batch.Task([xfer.loads(HEADER + rules)], Job(from_format="apertium"))
    return batch.transfer_file(LocalEngine(), task, "<input>", blocks, 1)


def cut(data, size):
    return [data[start : start + size] for start in range(0, len(data), size)]


@pytest.mark.parametrize("size", [1, 7, 1000])
def test_blocks_may_be_cut_anywhere(size):
    rules = "+state(seen), lemma(%W, banco) ==> lemma(%W, z). +lemma(%%, río) ==> state(seen), note."
    text = f"\0{BANK}[<sent>\0] [[<sent>]]^a\\$<n>$ {CHUNKS}\0\0 {BANK}{BANK}^é<n>$ "
    whole, parts = run(rules, text), list(arriving(rules, cut(text.encode(), size)))
    assert "".join(part.output for part in parts) == whole.output != text
    assert [each for part in parts for each in part.warnings] == whole.warnings
    assert [each.message[:10] for each in whole.warnings] == ["sentence 1", "sentence 3", "sentence 4"]


@pytest.mark.parametrize(
    ("bad", "column", "message"),
    [(b"^b<n>\0", 11, "never closed"), (b"x$\0", 12, "ends no word"), (b"^\xff$", 12, "must be UTF-8")],
)
def test_a_mistake_is_reported_without_waiting_for_more(bad, column, message):
    blocks = iter([BANK.encode(), b"^a<sent>$\0", bad, b"unread"])
    *parts, error = arriving("lemma(%W, absent) ==> 0.", blocks)
    (found,) = error.diagnostics
    assert (found.line, found.column, message in found.message) == (2, column, True)
    assert ("".join(part.output for part in parts), list(blocks)) == (BANK + "^a<sent>$\0", [b"unread"])


def test_linked_neighbours_need_contexts_in_proportion(monkeypatch):
    made, start = [], contexts.Contexts.__init__
    monkeypatch.setattr(contexts.Contexts, "__init__", lambda *given: made.append(given[0]) or start(*given))
    for count in (10, 100):
        text = "^w<n>/x<n>/y<n>$ " * count
        assert run("+next(%A, %B), +lemma(%A, x), +lemma(%B, x) ==> stop.", text).output == text
    assert len(made[-1]._results) < 15 * len(made[0]._results)


@pytest.fixture
def chain(root, tmp_path):
    """The files of a chain with PRS rules in it, an input of two sentences, and its output."""
    folder = root / "rules/eng-spa-mini"
    (tmp_path / "dark.prs").write_text(f"{HEADER}ruleset = dark. {DARK}")
    files = [folder / "mini-chunker.t1x", tmp_path / "dark.prs", *sorted(folder.glob("*.t[23]x"))]
    given, plain = ((folder / f"tests/houses.{side}.txt").read_text("utf-8") * 2 for side in ("in", "out"))
    assert "blanco" in plain
    return files, given, plain.replace("blanco", "oscuro")


def test_between_stages_on_the_command_line(chain):
    files, given, expected = chain
    command = [sys.executable, "-m", "xfer", "run", *(f"--rules={file}" for file in files)]
    for text, output in ((given, expected), ("no words [x]\r\n", "no words [x]\r\n")):
        done = subprocess.run(command, input=text.encode(), capture_output=True, timeout=60)
        assert (done.stdout.decode(), done.stderr) == (output, b"")


@pytest.mark.parametrize("first", [0, 1])
def test_each_null_character_is_answered_at_once(chain, first):
    files, given, expected = chain
    if first:
        given = xfer.transfer(xfer.load(files[0]), given).output
    command = [sys.executable, "-m", "xfer", "run", *(f"--rules={file}" for file in files[first:])]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        for _ in range(2):
            process.stdin.write(given.encode() + b"\0")
            answer = b""
            while not answer.endswith(b"\0"):
                assert select.select([process.stdout], [], [], 60)[0] and (more := process.stdout.read(4096))
                answer += more
            assert answer.decode() == expected + "\0"


def test_over_http(chain, root, tmp_path):
    files, given, expected = chain
    treebank = (root / "rules/passive/tests/roofs.in.conllu").read_text("utf-8")
    with serve(tmp_path) as server:
        for number, file in enumerate(files):
            ok(server.post(f"/load?name=s{number}", content=file.read_bytes()))
        assert server.post("/transfer?ruleset=s0,s1,s2,s3", content=given).text == expected
        assert ok(server.post("/transfer", json={"ruleset": "s1", "input": treebank}))["output"] == treebank
