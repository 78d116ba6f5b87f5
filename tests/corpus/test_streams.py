"""Apertium streams through PRS rules, alone and between Apertium's stages."""

import random
import subprocess
import sys

import pytest

import xfer
from servers import ok, serve
from xfer.errors import InputError, RunError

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


def test_over_http(chain, root, tmp_path):
    files, given, expected = chain
    treebank = (root / "rules/passive/tests/roofs.in.conllu").read_text("utf-8")
    with serve(tmp_path) as server:
        for number, file in enumerate(files):
            ok(server.post(f"/load?name=s{number}", content=file.read_bytes()))
        assert server.post("/transfer?ruleset=s0,s1,s2,s3", content=given).text == expected
        assert ok(server.post("/transfer", json={"ruleset": "s1", "input": treebank}))["output"] == treebank
