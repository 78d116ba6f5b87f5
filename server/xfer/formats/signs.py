"""Tells the format of an input from its content."""

from __future__ import annotations

import re

from xfer.text.regexes import possessive

_PROLOG_BLANK = r"(?:\s|%[^\n]*\n|/\*(?:[^*]|\*(?!/))*\*/)*"
_STREAM_BLANK = r"(?:[^\\\[^$<(]|(?<!\w)\(|\\.|\[(?:[^\\\]]|\\.)*+\])*+"
_LISP_BLANK = r"(?:\s|;[^\n]*+)*+"
# A structure up to its first value. Apertium's `[[t:b:1]]` has no value, and its `[]` has more after it.
_RWS_START = (
    rf"(?:[!:][^\s\[\]]++\s*+)*+\[{_LISP_BLANK}"
    rf"(?:\]{_LISP_BLANK}\Z|\[\s*+[^\s\[\]:;<]++(?:\[|\s++[^\]]))"
)
# The first that is found decides. Anything else is `facts`.
_SIGNS = (
    ("json", possessive(r"\A\s*\{")),
    ("rws", possessive(rf"\A{_LISP_BLANK}(?:\(\s*TRANSOUT\b|{_RWS_START})", re.I)),
    ("triples", possessive(r"\A(?:\s|[%;#].*\n)*sentence\((?s:.*?[^,\s])??\s+structure\(")),
    ("xfr", possessive(rf"\A{_PROLOG_BLANK}xfr\({_PROLOG_BLANK}\[", re.S)),
    ("fs", possessive(rf"\A{_PROLOG_BLANK}fstructure\(")),
    ("conllu", possessive(r"\A\s*+(?:#.*\n\s*+)*+[0-9]+(?:[-.][0-9]+)?\t.*\t")),
    ("conllu", possessive(r"\A\s*# *(?:sent_id|text|newdoc|newpar|global\.columns)\b")),
    ("ana", possessive(r"\A\s*+(?=\\\w)(?:.*+\n)*?\\a[ \t]")),
    ("apertium", possessive(rf"\A{_STREAM_BLANK}\^(?:[^\\$<*/]|\\.)*+[<*/](?:[^\\$]|\\.)*+\$", re.S)),
    ("fs", possessive(r"fstructure\(\s*'")),
    ("ana", possessive(r"\n\\a (?:%[0-9]+%|.*< )")),
    ("xml", possessive(r"\A\s*<(?:\?xml\s|[\w:.-]+(?:\s+[\w:.-]+=[\"']|\s*/>|>\s*<))")),
)


def recognise(text: str) -> str:
    for name, sign in _SIGNS:
        if (sign.match if sign.pattern.startswith(r"\A") else sign.search)(text):
            return name
    return "facts"
