"""The sweep over pairs' source folders, on a small pair, against Apertium's programs."""

import importlib
import shutil
from pathlib import Path

import pytest

import xfer

ROOT = Path(__file__).resolve().parents[2]
pytestmark = pytest.mark.skipif(not shutil.which("apertium-transfer"), reason="needs Apertium")


@pytest.fixture
def sweep(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    monkeypatch.setenv("XFER_CACHE", str(tmp_path / "cache"))
    return importlib.import_module("apertium_pairs")


def test_made_up_words_reach_every_rule_that_can_win(sweep, tmp_path, capsys):
    rules = "".join(
        "<rule><pattern>"
        + "".join(f'<pattern-item n="{name}"/>' for name in pattern.split())
        + '</pattern><action><out><lu><clip pos="1" side="tl" part="whole"/></lu></out></action></rule>'
        for pattern in ("det noun", "noun", "plural", "det")
    )
    (tmp_path / "a.t1x").write_text(
        '<transfer><section-def-cats><def-cat n="det"><cat-item lemma="th*" tags="det"/></def-cat>'
        '<def-cat n="noun"><cat-item tags="n.*"/></def-cat>'
        '<def-cat n="plural"><cat-item tags="n.pl"/></def-cat>'
        f"</section-def-cats><section-rules>{rules}</section-rules></transfer>"
    )
    (tmp_path / "modes.xml").write_text(
        '<modes><mode name="a-b" install="yes"><pipeline><program name="apertium-transfer -b">'
        '<file name="a.t1x"/><file name="a.bin"/></program></pipeline></mode></modes>'
    )
    (tmp_path / "test").mkdir()
    (tmp_path / "test" / "a-b-lex-expected.txt").write_text("[x#0] ^cat<n><sg>/gato<n><sg>$\n[/x]\n")
    [(mode, [command])] = sweep.chains(tmp_path, tmp_path)
    text = sweep.regression_text(tmp_path, mode, 1000)
    assert sweep.compare(command, text, 2) == (b"[x#0] ^gato<n><sg>$\n[/x]\n", True)
    assert capsys.readouterr().out == "|a.t1x|1|10|3 of 4|3|identical|\n"


def test_a_match_on_the_way_to_a_longer_one_is_not_counted(sweep):
    trace = b"".join(
        b"\napertium-interchunk: Rule %d line 9 %s\n" % line
        for line in [(1, b"a{}"), (2, b"a{} b{}"), (3, b"c{}")]
    )
    assert sweep.applied(trace) == {2, 3}


def test_a_blank_stays_in_its_segment_after_a_rejected_chunk():
    rules = xfer.loads(
        '<postchunk><section-def-cats><def-cat n="a"><cat-item name="a"/></def-cat></section-def-cats>'
        '<section-rules><rule><pattern><pattern-item n="a"/></pattern>'
        '<action><reject-current-rule shifting="no"/></action></rule></section-rules></postchunk>'
    )
    assert xfer.transfer(rules, "^a<x>{^w$}$[1]\0[2]^b<x>{^v$}$").output == "^w$[1]\0[2]^v$"
