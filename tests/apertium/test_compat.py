"""`xfer compat` against the programs that it stands in for."""

import subprocess

import pytest

from apertium.test_elements import CHUNKS, LATER, WORDS
from apertium.transfer_files import SWAP, XFER, original, rules

BILINGUAL = "/usr/share/apertium/apertium-eng-spa/eng-spa.autobil.bin"


def compat(*arguments, text=""):
    return subprocess.run([XFER, "compat", *arguments], input=text.encode(), capture_output=True, timeout=60)


@pytest.mark.parametrize(
    ("stage", "flags"), [("transfer", ["-bz"]), ("interchunk", ["--null-flush"]), ("postchunk", ["-t", "-z"])]
)
def test_same_bytes(stage, flags, tmp_path):
    source, text = (
        (SWAP, WORDS) if stage == "transfer" else (rules(*LATER[f"{stage} clips"], stage=stage), CHUNKS)
    )
    expected = original(tmp_path, source, text, *flags)
    done = compat(f"apertium-{stage}", tmp_path / "rules.xml", "absent.bin", *flags, text=text)
    assert done.stdout.decode() == expected
    assert (b"rule 1 applied" in done.stderr) == ("-t" in flags)


def test_a_compiled_dictionary_and_files(tmp_path):
    original(tmp_path, SWAP, "", "-n")
    (tmp_path / "in").write_text("^Red<adj>$ ^house<n><pl>$[\n]^*zzz$ ^qqq<n>$")
    arguments = [
        "apertium-transfer",
        tmp_path / "rules.xml",
        tmp_path / "rules.bin",
        BILINGUAL,
        tmp_path / "in",
    ]
    expected = subprocess.run(arguments, capture_output=True, check=True).stdout
    assert compat(*arguments, tmp_path / "out").returncode == 0
    assert (tmp_path / "out").read_bytes() == expected


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["nothing"], "no tool"),
        (["apertium-transfer", "-q"], "-q"),
        (["apertium-transfer", "RULES", "bin"], "usage"),
        (["apertium-transfer", "RULES", "bin", "absent"], "cannot read absent"),
        (["apertium-postchunk", "RULES", "bin"], "rules for apertium-transfer"),
    ],
)
def test_mistakes(arguments, words, tmp_path):
    (path := tmp_path / "swap.t1x").write_text(SWAP)
    done = compat(*(path if argument == "RULES" else argument for argument in arguments))
    assert done.returncode != 0
    assert words in done.stderr.decode()


def test_an_extended_dictionary(tmp_path):
    original(tmp_path, SWAP, "", "-n")
    (tmp_path / "own.dix").write_text(
        '<dictionary><alphabet/><sdefs><sdef n="n"/></sdefs><section id="main" type="standard">'
        "<e><p><l>zork</l><r>zorco</r></p></e></section></dictionary>"
    )
    subprocess.run(
        ["lt-comp", "lr", tmp_path / "own.dix", tmp_path / "own.bin"], check=True, capture_output=True
    )
    arguments = [
        "apertium-transfer",
        "-x",
        tmp_path / "own.bin",
        tmp_path / "rules.xml",
        tmp_path / "rules.bin",
    ]
    text = "^*Zork$ ^*other$ ^house<n><sg>$"
    expected = subprocess.run([*arguments, BILINGUAL], input=text.encode(), capture_output=True).stdout
    assert expected.startswith(b"^%Zorco$ ^*other$")
    assert compat(*arguments, BILINGUAL, text=text).stdout == expected


def test_bad_segments_do_not_reach_the_dictionary(tmp_path):
    (path := tmp_path / "swap.t1x").write_text(SWAP)
    (tmp_path / "in").write_bytes(b"^open<n\0\xe9\0^cat<n><sg>$\0")
    done = compat("apertium-transfer", "-z", path, "absent.bin", BILINGUAL, tmp_path / "in")
    assert done.stdout.decode() == "open<n\0\ufffd\0^gato<n><GD><sg>$\0\0"
    assert (done.returncode, done.stderr.count(b": error: ")) == (1, 2)
