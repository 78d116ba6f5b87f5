"""Assembles a grammar from a folder of files, or from one file."""

from __future__ import annotations

import posixpath
import re

from xfer.errors import RuleError
from xfer.formalisms.logos import binary, lookups
from xfer.formalisms.logos.model import Grammar
from xfer.limits import Limits
from xfer.sources import Sources

_SUPERFORMS = {"nounform": "noun", "verbform": "verb", "othrform": "other"}


def read(sources: Sources, limits: Limits) -> Grammar:
    grammar = Grammar(posixpath.basename(sources.entry))
    for path in sources.listing(sources.entry) or [sources.entry]:
        data = sources.read(path)
        if data is None:
            raise RuleError(f"there is no file {path}")
        stem, _, suffix = posixpath.basename(path).lower().rpartition(".")
        stage = "".join(re.findall("tran[1-4]|res22|res[12]", stem))
        if suffix == "lgr":
            grammar.rules[stage] = binary.read(data, path).rules
        elif suffix.startswith("lgr"):
            tables = {table.number: table for table in binary.read(data, path).tables}
            grammar.tables[stage if suffix == "lgr30" else suffix[3:]] = tables
        elif suffix.endswith("form"):
            kind = _SUPERFORMS.get(suffix) or ("res_noun" if "noun" in stem else "res_verb")
            grammar.superforms[kind] = lookups.superforms(data, path)
        elif suffix == "sw38":
            grammar.numbers = lookups.compiled_rows(data, path, suffix)
        elif suffix == "form25":
            grammar.head_forms = lookups.compiled_rows(data, path, suffix)
        elif suffix == "sw36":
            rows = lookups.compiled_rows(data, path, suffix)
            grammar.remapped_forms = tuple(tuple(zip(row[::2], row[1::2], strict=True)) for row in rows)
        elif suffix == "o3btab":
            grammar.overrides = lookups.overrides(data, path)
    return grammar
