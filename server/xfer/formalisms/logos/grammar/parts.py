"""Finds out what part of a grammar a file is, from its name and its content, and reads it."""

from __future__ import annotations

import posixpath
import re
from dataclasses import replace
from typing import NamedTuple

from xfer.errors import Diagnostic, RuleError
from xfer.formalisms.logos.grammar import binary, lookups, recognition, text_rules
from xfer.formalisms.logos.grammar.model import RES, TRAN, Table
from xfer.formalisms.logos.grammar.recognition import RULES_MAGIC, TABLES_MAGIC, recognises
from xfer.formalisms.logos.grammar.text_rules import Content
from xfer.text.decoding import decode

_TEXT = ("sprules", "sprule", "table30", "table40", "table50", "semtab", "logos")
_COMPILED_TABLES = ("lgr30", "lgr40", "lgr50", "30", "40", "50")
_SUPERFORMS = {"nounform": "noun", "verbform": "verb", "othrform": "other", "otherform": "other"}
_LIKE_A_PART = re.compile(r"lg[rs]\d*|(?:sp|res|tran)?rules?|tab(?:le)?\d+|.*form\d*|sw\d+")
_KNOWN_INSIDE = re.compile(rf"\.(?:lgr\d*|resform|{'|'.join((*_TEXT, *_SUPERFORMS))})\b")
_DOCUMENT = re.compile(r"(?:readme|licen[cs]e|copying|notice|changelog)\b.*|.*\.(?:md|pdf|html?|json|ya?ml)")
_BACKUP = re.compile(r".*(?:~|#|\.bak|\.orig|\.old)")
_LOG_NAME = re.compile(r"(?!mini).*(?:\.log|(?<![a-z])diag(?:nostics?)?(?![a-z]).*)")
# The header of every RES file has the first of these codes, so only a name tells them apart.
_HEADER_STAGES = {1: RES, 2: ("res2",), 3: ("res22",), 9: TRAN} | {10 + n: TRAN[n : n + 1] for n in range(4)}
_PARSE_PASSES = range(4, 9)
_GERMAN_OR_UNSTATED = (1, 0, None)
_OTHER_TARGET = re.compile(
    r"(?:ger(?:fre|ita|spa|ptg)|french|italian|spanish|portuguese)\.parsetran\d?\.lgr\d0"
)


class Part(NamedTuple):
    path: str
    content: Content
    text: bool
    """Whether it is in the text notation."""
    mini: bool
    """Whether its name or its header says that it is a mini."""

    @property
    def has_other_target(self) -> bool:
        """Whether OpenLogos gives this name to tables for a target other than English."""
        return bool(_OTHER_TARGET.fullmatch(posixpath.basename(self.path).lower()))


def read(path: str, data: bytes, listed: bool) -> Part:
    """A file that was only `listed` in a folder may not belong to the grammar; then its part is empty."""
    name = posixpath.basename(path).lower()
    stem, suffix = _split(path)
    content, mini = Content(), name.startswith("mini")
    if listed and _BACKUP.fullmatch(name):
        content.warnings.append(Diagnostic("warning", "this backup is not loaded", path))
    elif suffix in ("lgr", *_COMPILED_TABLES) or data.startswith((RULES_MAGIC, TABLES_MAGIC)):
        found = binary.read(data, path)
        if found.source not in _GERMAN_OR_UNSTATED:
            raise refusal(path, "these rules are not for German source, and xfer has only the German engine")
        mini = mini or found.kind.lower() == "mini"
        if data.startswith(RULES_MAGIC):
            content.rules[_compiled_stage(path, stem, found.stage)] = found.rules
        else:
            content.tables[_tables_key(path, stem, suffix, found.stage)] = _by_number(found.tables)
    elif suffix in _SUPERFORMS or suffix == "resform":
        kind = _superform_kind(path, stem, suffix)
        content.superforms[kind] = lookups.superforms(data, path, content.warnings)
    elif suffix == "o3btab":
        content.lookups[suffix] = lookups.overrides(data, path)
    elif suffix in lookups.SHAPES:
        content.lookups[suffix] = lookups.compiled_rows(data, path, suffix)
    elif not listed or suffix in _TEXT:
        return Part(path, _text(path, data), True, mini)
    elif _DOCUMENT.fullmatch(name):
        pass
    elif _LOG_NAME.fullmatch(name):
        if recognises(data) or recognition.may_hold_rules(data):
            content.warnings.append(Diagnostic("warning", "this log is not loaded", path))
    elif recognises(data):
        try:
            return Part(path, _text(path, data), True, mini)
        except RuleError as fault:
            if mini or _named_stage(stem) or recognition.may_hold_rules(data):
                raise
            message = f"this file is not loaded, as it does not read as rules: {fault.message}"
            content.warnings.append(replace(fault.diagnostics[0], severity="warning", message=message))
    elif _LIKE_A_PART.fullmatch(suffix):
        raise refusal(path, f"this looks like part of a grammar, but .{suffix} is no known kind of file")
    elif mini or _KNOWN_INSIDE.search(name) or recognition.may_hold_rules(data):
        message = "this file is not loaded: its name has no known ending, and it does not start like rules"
        content.warnings.append(Diagnostic("warning", message, path))
    return Part(path, content, False, mini)


def text_stage(path: str) -> str | None:
    """The stage that the name of a text file gives to its rules."""
    stem, suffix = _split(path)
    return "semtab" if suffix == "semtab" else _named_stage(stem) or _numbered_stage(stem)


def _split(path: str) -> list[str]:
    name = posixpath.basename(path).lower()
    return name.rsplit(".", 1) if "." in name else [name, ""]


def _text(path: str, data: bytes) -> Content:
    text = decode(data, path, RuleError)
    if "\0" in text:
        message = "this is neither a text file nor a compiled Logos file"
        raise RuleError.at(message, path, text, text.find("\0"))
    if (start := recognition.log_start(text)) is not None:
        message = "this is a diagnostics log: copy out each rule, from its `Tran rule #` line to its 999"
        raise RuleError.at(message, path, text, start)
    content = text_rules.read(text, path, text_stage(path))
    if content == Content():
        content.warnings.append(Diagnostic("warning", "this file has no rules or tables", path))
    return content


def refusal(path: str, message: str, line: int | None = None) -> RuleError:
    return RuleError(f"{path}: {message}", [Diagnostic("error", message, path, line)])


def _named_stage(stem: str) -> str | None:
    stages = {"".join(found) for found in re.findall(r"(res|tran|semtab)[-_ ]?(22|[1-4]|)(?!\d)", stem)}
    stages &= {*RES, *TRAN, "semtab"}
    return stages.pop() if len(stages) == 1 else None


def _numbered_stage(stem: str) -> str | None:
    digits = re.findall(r"(?<!\d)[1-4](?!\d)", stem)
    return "tran" + digits[0] if len(digits) == 1 else None


def _compiled_stage(path: str, stem: str, code: int | None) -> str:
    if code in _PARSE_PASSES or re.search("parse[1-4]", stem):
        raise refusal(path, "this is for a separate PARSE pass, and only RES and TRAN are run")
    possible, named = _HEADER_STAGES.get(code or 0, (*RES, *TRAN)), _named_stage(stem)
    if named and named not in possible:
        raise refusal(path, f"the name says {named}, but the header says {' or '.join(possible)}")
    stage = possible[0] if len(possible) == 1 else named or _numbered_stage(stem)
    if stage is None or stage not in possible:
        raise refusal(path, f"the stage is unknown: put one of {', '.join(possible)} in the file's name")
    return stage


def _tables_key(path: str, stem: str, suffix: str, code: int | None) -> str:
    if suffix not in _COMPILED_TABLES:
        raise refusal(path, "these are compiled tables: end the name in .lgr30, .lgr40 or .lgr50")
    if not suffix.endswith("30"):
        return suffix[-2:]
    return _compiled_stage(path, stem, code if code in range(4, 14) else 9)


def _by_number(tables: list[Table]) -> dict[int, Table]:
    found: dict[int, Table] = {}
    for table in tables:
        if (first := found.setdefault(table.number, table)) is not table:
            raise refusal(table.file, f"records {first.line} and {table.line} are both table {table.number}")
    return found


def _superform_kind(path: str, stem: str, suffix: str) -> str:
    if suffix in _SUPERFORMS:
        return _SUPERFORMS[suffix]
    kinds = [kind for kind in ("noun", "verb") if kind in stem]
    if len(kinds) != 1:
        raise refusal(path, "the name of a .resform file must have either noun or verb in it")
    return "res_" + kinds[0]
