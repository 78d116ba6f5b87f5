"""Apertium's other rule languages, which xfer does not run. Each is known by its content.

A file for lsx-proc is a dictionary, so the reader of dictionaries refuses it.
"""

from __future__ import annotations

import re

from xfer.errors import RuleError
from xfer.formalisms.apertium.expressions import expression
from xfer.text.decoding import marked_encoding
from xfer.text.regexes import possessive

ROOT = expression(r"(?:\s|<\?[^>]*>|<!--(?:[^-]++|-(?!->))*+-->)*+(<(?:!DOCTYPE\s+)?([\w-]++))[\s/>\[]")
"""Its second group is the name of an XML file's root element."""
RECURSIVE = "apertium-recursive (rtx-proc)"

# An rtx file starts with attribute lists, then output patterns such as `n: _.gender;`, and has `->` rules.
_RTX_PATTERN = possessive(r"^[ \t]*[^\s:!%\"]+[ \t]*:[ \t]*(?:_|%|\(if\b)[^;]{0,2000};", re.M)
_RTX_RULE = possessive(r"^[ \t]*[^\s!%\"]+[ \t]*(?:->|→)[^{;]{0,2000}\{", re.M)
_SELECTION = "lexical selection (lrx-proc)"
# For each root element: the language, its extension, and what tells it from other XML with that root.
_XML = {
    "lrx": (_SELECTION, ".lrx", ""),
    "metalrx": (_SELECTION, ".metalrx", ""),
    "rules": (
        _SELECTION,
        ".lrx",
        r"<match\b[^>]*\b(?:lemma|tags|surface)\s*=|<select\b|\A<rules\s*(?:/>|>\s*</)",
    ),
    "ref": ("anaphora resolution (apertium-anaphora)", ".arx", r"<section-(?:parameters|markables|def-cats)"),
}


def start(data: bytes) -> str:
    """As much of a file as it takes to recognise it."""
    return data[: 1 << 18].decode(marked_encoding(data) or "utf-8", "replace")


def rtx_rule(text: str) -> re.Match[str] | None:
    return _RTX_RULE.search(text) if not text.lstrip().startswith("<") and _RTX_PATTERN.search(text) else None


def refusal(language: str) -> str:
    return (
        f"these rules are for {language}, which xfer does not run; "
        "it runs the rules of apertium-transfer, apertium-interchunk and apertium-postchunk"
    )


def refuse(data: bytes, file: str) -> None:
    """Raises `RuleError` for a file in one of these languages."""
    if rule := rtx_rule(text := start(data)):
        raise RuleError.at(refusal(RECURSIVE), file, text, rule.start())
    if (root := ROOT.match(text)) and root[2] in _XML:
        language, extension, sign = _XML[root[2]]
        if file.endswith(extension) or re.search(sign, text[root.start(1) :]):
            raise RuleError.at(refusal(language), file, text, root.start(1))
