"""Chooses the reader of a rule file by its first line."""

from __future__ import annotations

import re
from collections.abc import Iterator

from xfer.formalisms.prs import HEADER, parser
from xfer.formalisms.prs.syntax import Declaration, Mistake, Place, Source, Statement
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.sources import Sources

# A comment in double quotes, or a variable such as `%X` among arguments.
_PRS_NOTATION = re.compile(r'\A\s*"|^[^%\n]*\w\((?:[^%\n()]*, ?)?%(?:%|\w[\w-]*)\w*[,)]', re.M)


def parse(prolog: Prolog, source: Source, sources: Sources, limits: Limits) -> Iterator[Statement | Mistake]:
    header = HEADER.match(source.text)
    if header and header[1] == "1.0":
        yield from parser.Parser(source, header.end(), limits.max_nesting).statements()
        return
    start = Place(source, len(source.text) - len(source.text.lstrip()))
    if source.file == sources.entry and not source.text.strip():
        yield Mistake("this rule file is empty", Place(source, 0))
        return
    if header and re.fullmatch(r"[\d.]*", header[1]):
        yield Mistake('the only version of PRS notation is 1.0: write " PRS (1.0) "', start)
        return

    from xfer.formalisms.prs import old_syntax, own_notation

    if header:
        statements = list(own_notation.parse(prolog, source, header, sources, limits.max_nesting))
    else:
        statements = list(old_syntax.OldParser(source, 0, limits.max_nesting).statements())
        if any(isinstance(each, Mistake) for each in statements) and _PRS_NOTATION.search(source.text):
            message = 'this looks like PRS notation, so the file must start with the line " PRS (1.0) "'
            yield Mistake(f"{message}; without it, a file is in the old Prolog syntax", start)
            return
    yield Declaration(":-", ("set_transfer_option", "lower_case_attributes", "1"), start)
    yield from statements
