"""A rule file means the same however it was saved or sent."""

import pytest

import xfer
from commands import xfer as command

RULES = """<?xml version="1.0" encoding="{}"?>
<transfer>
  <section-def-cats><def-cat n="n"><cat-item lemma="été" tags="n"/></def-cat></section-def-cats>
  <section-rules><rule>
    <pattern><pattern-item n="n"/></pattern>
    <action><out><lu><lit v="côté"/></lu></out></action>
  </rule></section-rules>
</transfer>
"""
WORD = "^été<n>/summer<n>$"


@pytest.mark.parametrize(
    ("declared", "saved"), [("UTF-8", "utf-16"), ("ISO-8859-1", "latin-1"), ("ISO-8859-1", "utf-8-sig")]
)
def test_a_byte_order_mark_decides_and_then_the_declaration(tmp_path, declared, saved):
    (tmp_path / "a.t1x").write_text(RULES.format(declared), saved)
    assert xfer.transfer(xfer.load(tmp_path / "a.t1x"), WORD).output == "^côté$"


@pytest.mark.parametrize("declared", ["UTF-8", "ISO-8859-1", "UTF-16"])
def test_text_is_not_decoded_again(declared):
    assert xfer.transfer(xfer.loads(RULES.format(declared)), WORD).output == "^côté$"


def test_bytes_that_are_not_utf8_are_named(tmp_path):
    (tmp_path / "a.t1x").write_text(RULES.format("UTF-8"), "cp1252")
    with pytest.raises(xfer.RuleError, match="not UTF-8") as caught:
        xfer.load(tmp_path / "a.t1x")
    assert caught.value.diagnostics[0].line == 3


def test_printed_rules_are_utf8_and_say_so(tmp_path):
    (tmp_path / "a.t1x").write_text(
        RULES.replace("été", "лето").replace("ôté", "").format("koi8-r"), "koi8-r"
    )
    printed = command(tmp_path, "compile", "a.t1x", "--emit", "rules").stdout
    assert xfer.transfer(xfer.loads(printed.encode()), "^лето<n>/x<n>$").output == "^c$"
