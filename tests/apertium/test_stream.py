"""A stream gives the same output however it is cut, and is answered as it comes."""

import subprocess

import pytest

from apertium.test_elements import CHUNKS, LATER, TRANSFER, WORDS
from apertium.transfer_files import SWAP, XFER, compiled, rules, transfer
from xfer.engine.local import LocalEngine
from xfer.jobs import Job


@pytest.mark.parametrize("size", [1, 2, 7, 64])
@pytest.mark.parametrize(
    ("source", "text"),
    [
        (rules(*TRANSFER["variables"]), WORDS),
        (rules(*LATER["interchunk clips"], stage="interchunk"), CHUNKS),
        (rules(*LATER["postchunk clips"], stage="postchunk"), CHUNKS),
    ],
    ids=["transfer", "interchunk", "postchunk"],
)
def test_blocks_may_end_anywhere(source, text, size):
    data = text.encode()
    blocks = (data[start : start + size] for start in range(0, len(data), size))
    parts = LocalEngine().stream([compiled(source)], Job(), blocks)
    assert "".join(part.output for part in parts) == transfer(source, text).output


@pytest.mark.parametrize(
    "text", ["", " ", "\0\0", "\ufeffa\r\n", "[^$\n]\\^", "[[/]] ", "flush", "x" * 200_000], ids=len
)
def test_blanks_pass_through(text):
    assert transfer(SWAP, text).output == text


def test_a_word_without_a_translation_is_its_own():
    assert transfer(SWAP, "^big<adj>$ ^cat<n>/gato<n>$").output == "^gato<n>$ ^big<adj>$"


def test_more_words_than_the_memo_tables_hold():
    source = rules(("n", '<out><lu><clip pos="1" side="tl" part="nbr"/></lu></out>'))
    text = "".join(f"^a<n><t{number}><sg>$" for number in range(20_000))
    assert transfer(source, text).output == "^<sg>$" * 20_000


def test_a_chain_answers_at_each_flush(tmp_path):
    (path := tmp_path / "swap.t1x").write_text(SWAP)
    command = ["timeout", "60", XFER, "run", "-r", path, "-r", path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        for noun in (b"cat", b"dog"):
            process.stdin.write(b"^big<adj>$ ^%s<n>$ ^red<adj>$\0" % noun)
            process.stdin.flush()
            expected = b"^%s<n>$ ^big<adj>$ ^red<adj>$\0" % noun
            assert process.stdout.read(len(expected)) == expected
        process.stdin.close()
        assert process.stdout.read() == b""
    assert process.returncode == 0
