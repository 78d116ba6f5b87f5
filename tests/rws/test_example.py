"""The Japanese to German example, from the command line and from a server."""

import pytest

import xfer
from commands import xfer as command
from servers import ok, serve
from xfer.formats.rws import brackets, comparison
from xfer.limits import Limits

# Section 1.2.1 of ATR report TR-I-0365.
PRINTED_SEM = """
[[RELN REQUEST]
 [AGEN !X3[[LABEL *SPEAKER*]]]
 [RECP !X1[[LABEL *HEARER*]]]
 [OBJE [[RELN MACHEN-V]
        [TENSE PRES]
        [AGEN !X1]
        [OBJE [[PARM !X2[]]
               [RESTR [[RELN HOTELBUCHUNG-N] [ENTITY !X2]]]
               [INDEX [[DETERM DEFART] [NUMBER SING] [OWNER [[LABEL *UNKNOWN*]]]]]]]]]
 [ATTD INTERROGATIVE]]
"""


@pytest.fixture(scope="module")
def example(root):
    return root / "rules" / "ja-de"


def test_the_hotel_booking_gives_the_printed_structure(example):
    rules = xfer.loads((example / "ja-de.rws").read_text("utf-8"))
    result = xfer.transfer(rules, (example / "tests" / "hotel.in.rws").read_text("utf-8"))
    [utterance] = brackets.read(result.output, "out", Limits())
    assert comparison.difference(PRINTED_SEM, brackets.write(utterance.root.features["SEM"]), "report") == []
    assert result.warnings == []


def test_every_case_passes(example):
    done = command(example, "test", ".")
    assert done.returncode == 0, done.stdout + done.stderr
    assert "11 passed" in done.stdout


def test_a_server_has_it_from_the_start_and_takes_it_as_an_upload(example, tmp_path):
    source, expected = (
        "".join(path.read_text("utf-8") for path in sorted(example.glob(f"tests/*.{side}.rws")))
        for side in ("in", "out")
    )
    with serve(tmp_path) as server:
        ok(
            server.post(
                "/load", json={"name": "uploaded", "source": (example / "ja-de.rws").read_text("utf-8")}
            )
        )
        for name in ("ja-de", "uploaded"):
            reply = ok(server.post("/transfer", json={"ruleset": name, "input": source}))
            assert comparison.difference(expected, reply["output"], "expected") == []
