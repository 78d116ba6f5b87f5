"""The example rules on streams, here and in Apertium."""

import subprocess
from pathlib import Path

import pytest

import xfer
from servers import ok, serve

ROOT = Path(__file__).resolve().parents[2]
FOLDER = ROOT / "rules" / "eng-spa-mini"
FILES = [FOLDER / name for name in ("mini-chunker.t1x", "mini-interchunk.t2x", "mini-postchunk.t3x")]
CASES = ["apples", "friends", "houses", "markup", "tables"]

needs_apertium = pytest.mark.skipif(
    not Path("/usr/share/apertium/modes/eng-spa.mode").exists(),
    reason="needs Debian's apertium-eng-spa",
)


def case(name, side):
    return (FOLDER / "tests" / f"{name}.{side}.txt").read_text("utf-8")


def output(*command, given="", **options):
    done = subprocess.run(command, input=given, capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serve(tmp_path_factory.mktemp("stack")) as running:
        yield running


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    chain = [xfer.load(path) for path in FILES]
    assert [warning for rules in chain for warning in rules.warnings] == []
    assert xfer.transfer(chain, case(name, "in")).output == case(name, "out")


@needs_apertium
def test_apertium_gives_the_stored_outputs_too(tmp_path):
    stream = "".join(case(name, "in") for name in CASES)
    programs = ["apertium-transfer -b", "apertium-interchunk", "apertium-postchunk"]
    for program, path in zip(programs, FILES, strict=True):
        output("apertium-preprocess-transfer", path, tmp_path / "rules.bin")
        stream = output(*program.split(), path, tmp_path / "rules.bin", given=stream)
    assert stream == "".join(case(name, "out") for name in CASES)


def test_the_server_starts_with_the_example(server):
    chain = [path.stem for path in FILES]
    reply = ok(server.post("/transfer", json={"ruleset": chain, "input": case("houses", "in")}))
    assert reply["output"] == case("houses", "out")
