"""With null flushes, a bad segment is reported, and the others are answered."""

import subprocess

import pytest

from apertium.transfer_files import SWAP, XFER, clip, compiled, lu, out, rules, transfer
from xfer.engine.local import LocalEngine
from xfer.errors import InputError
from xfer.jobs import Job

GOOD, SWAPPED = b"^a<adj>$ ^b<n>$\0", "^b<n>$ ^a<adj>$\0"


def answer(source, data, size):
    blocks = (data[start : start + size] for start in range(0, len(data), size))
    parts = list(LocalEngine().stream([compiled(source)], Job(options={"null_flush": 1}), blocks))
    return "".join(part.output for part in parts), [each for part in parts for each in part.warnings]


@pytest.mark.parametrize("size", [1, 5, 1000])
@pytest.mark.parametrize(
    ("bad", "output", "column", "words"),
    [
        (b"5$ 6$ ^a<adj>$ ^b<n>$", "^5$^ 6$ ^b<n>$ ^a<adj>$", 2, "ends no word"),
        (b"^x ^a<adj>$ ^b<n>$", "x ^b<n>$ ^a<adj>$", 4, "inside another"),
        (b"^a<n>$ ^x", "^a<n>$ x", 8, "never closed"),
        (b"^a<n>$ [x", "^a<n>$ [x", 8, "superblank"),
        (b"x\\", "x\\", 2, "backslash"),
        (b"^\xe9t\xe9<n>$ \xc3", "^\ufffdt\ufffd<n>$ \ufffd", 2, "UTF-8"),
    ],
    ids=range(6),
)
def test_a_mistake_in_the_stream(bad, output, column, words, size):
    text, (first, second) = answer(SWAP, (GOOD + bad + b"\0") * 2 + GOOD, size)
    assert text == f"{SWAPPED}{output}\0" * 2 + f"{SWAPPED}\0"
    assert words in first.message and words in second.message
    assert (first.line, first.column) == (1, len(GOOD) + column)


@pytest.mark.parametrize("stage", ["interchunk", "postchunk"])
def test_a_chunk_that_is_never_closed(stage):
    text, (mistake,) = answer(rules(stage=stage), b"^a{^b$\0^c{^d$}$\0", 1000)
    assert text == "a{^b$\0" + ("^c{^d$}$" if stage == "interchunk" else "^d$") + "\0\0"
    assert "chunk is never closed" in mistake.message


@pytest.mark.parametrize("size", [12, 1000])
def test_a_rule_that_fails(size):
    call = '<call-macro n="m"/>'
    macro = f'<def-macro n="m" npar="0"><append n="v"><lit v="{"x" * 2000}"/></append>{call}</def-macro>'
    source = rules(("adj", call), ("n", out(lu(clip(1), '<var n="v"/>'))), macros=macro)
    text, (failure,) = answer(source, b"^a<n>$\0^b<adj>$" + b" ^c<n>$" * 9 + b"\0^d<n>$\0", size)
    assert text == "^a<n>1$\0\0^d<n>1$\0\0"
    assert "calls itself" in failure.message and "segment 2 " in failure.message


def test_keep_going_is_a_switch_of_its_own():
    assert transfer(SWAP, "^a\0^b$", options={"keep_going": 1}).output == "a\0^b$"
    with pytest.raises(InputError):
        transfer(SWAP, "^a\0^b$", options={"null_flush": 1, "keep_going": 0})


@pytest.mark.parametrize(
    "arguments",
    [
        ["compat", "apertium-transfer", "-nz", "RULES", "bin"],
        ["run", "--option", "null_flush=1", "-r", "RULES"],
    ],
)
def test_a_pipe_outlives_a_bad_segment(arguments, tmp_path):
    (path := tmp_path / "swap.t1x").write_text(SWAP)
    command = ["timeout", "60", XFER, *(path if each == "RULES" else each for each in arguments)]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, **pipes) as process:
        for segment, expected in ((b"^x\0", b"x\0"), (GOOD, SWAPPED.encode())):
            process.stdin.write(segment)
            process.stdin.flush()
            assert process.stdout.read(len(expected)) == expected
        assert b"<stdin>:1:1: error: this word is never closed" in process.communicate()[1]
    assert process.returncode == 1
