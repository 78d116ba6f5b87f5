"""Tells Logos files, and the kinds of lines in the text notation, from their content."""

from __future__ import annotations

import re

from xfer.errors import XferError
from xfer.text.decoding import decode

RULES_MAGIC = b"\x37\x41\xee\xee"
TABLES_MAGIC = b"\x48\x52\xee\xee"

DIRECTIVE = re.compile(r"\s*(stage|include|superform|lookup|adjust)(?:\s+|$)", re.I | re.A)
TABLE_HEADER = re.compile(
    r"\s*(?:\*\s*(?=\d\d\s+\d{3})|\*\s*(?=(?:3[0-4]|[45]0)\s+\d)|(?:main |mini )?(?=[345]0 table\b))"
    r"(?P<kind>\d\d)\s+(?:table\s*#?\s*)?(?P<number>\d{3} \d{3}\b|\d{1,9}(?!\d))",
    re.I | re.A,
)
RULE_HEADER = re.compile(r"\s*(\d\d?)(?:\s+|$)", re.A)
DIAGNOSTIC_HEADER = re.compile(
    r"\s*(?:(?:tran|(res22|res[12])) (?:mini )?rule #\d|(semtab) rule:)", re.I | re.A
)
BRACKETED_PATTERN = re.compile(r"\s*(?:(\d\d?)\s*)?(?=\(\s*-?\d+[\s,]+-?\d+[\s,]+-?\d+\s*\))", re.A)
PATTERN = re.compile(r"\s*(?:\d\d[-\d]\d\d[-\d]\d|\d\d?\s+-?\d{1,3}\s+-?\d)", re.A)
REMARK = re.compile(r"\s*(?:#|/?\*|$)")

_STAGE = r"stage\s+(?:res|tran|semtab)\S*(?:\s+as\s+written|\s+\S+)?\s*(?:#|$)"
_OPENING = re.compile(rf"\s*(?:{_STAGE}|superform\s+\w+\s+\d|lookup\s+\w+\s+\d+\s*:)", re.I)
_LOG = re.compile(r"^[ \t]*\*(?:res|(?:tran|parse)[1-4]) +START\*", re.I | re.M)
_SIGN_OF_RULES = re.compile(rf"^(?:[ \t]*{_STAGE}|[-\d \tA]*999[ \t]*$)", re.I | re.M)
_WORDED_HEADER = re.compile(r"\s*(?:\d\d\s*$|\d\d?\s.*[^-\d\s])")
_INCLUDE = re.compile(r"\s*include\s+[^\s(]", re.I)
_PLAIN_INCLUDE = re.compile(r'\s*include\s+(?:"[^"]+"|\S+)\s*(?:#|$)', re.I)
_HEAD = 4096
_PLAIN = str.maketrans("\u2010\u2011\u2012\u2013\u2014\u2212\u00a0\x1a", "------  ")


def plain(text: str) -> str:
    """Text of the same length, without a word processor's dashes and spaces, or DOS's end mark."""
    return text.translate(_PLAIN)


def log_start(text: str) -> int | None:
    """Where the original's diagnostics of a pass begin. They quote rules, but are no grammar."""
    found = _LOG.search(text)
    return found.start() if found else None


def may_hold_rules(data: bytes) -> bool:
    """Whether a text has a stage line or the end of a VTR anywhere."""
    try:
        return bool(_SIGN_OF_RULES.search(plain(decode(data))))
    except XferError:
        return False


def recognises(data: bytes) -> bool:
    """Whether this is a compiled Logos file, or starts like a file in the text notation."""
    if data.startswith((RULES_MAGIC, TABLES_MAGIC)):
        return True
    try:
        text = decode(data)
    except XferError:
        return False
    if log_start(text[:_HEAD]) is not None:
        return False
    included = after_comment = after_header = False
    for found in re.finditer(".+", text):
        line = plain(found[0])
        if REMARK.match(line) and not TABLE_HEADER.match(line):
            continue
        if after_comment:
            return bool(BRACKETED_PATTERN.match(line) or (after_header and PATTERN.match(line)))
        if any(start.match(line) for start in (_OPENING, TABLE_HEADER, DIAGNOSTIC_HEADER, BRACKETED_PATTERN)):
            return True
        if _INCLUDE.match(line):
            included |= bool(_PLAIN_INCLUDE.match(line))
        else:
            after_comment, after_header = True, bool(_WORDED_HEADER.match(line))
    return included and not after_comment
