"""Possessive groups behave alike on every supported Python."""

import re

from xfer.text.regexes import possessive


def test_a_failed_round_takes_no_text():
    assert possessive(r"(?:a|\[b*\])*+").match("aa[bb")[0] == "aa"


def test_escapes_and_classes_are_left_alone():
    assert possessive(r"\)*+[)*+]").fullmatch("))+")


def test_no_possessive_group_is_compiled_directly(root):
    texts = {path: path.read_text("utf-8") for path in (root / "server").rglob("*.py")}
    direct = [name for name, text in texts.items() if re.search(r"\)[*+]\+", text) and "re.compile(" in text]
    assert direct == []
