"""Reads the old syntax: the statements of PRS notation, with Prolog's terms and comments."""

from __future__ import annotations

import re

from xfer.formalisms.prs.parser import Parser
from xfer.formalisms.prs.prolog_terms import COMMENT, QUOTED, PrologScanner
from xfer.formalisms.prs.syntax import ANONYMOUS, Absent, Call, Conditions, Declaration, Statement
from xfer.terms import Term, Var

_PIECE = re.compile(rf"{COMMENT}|0'\\?.|{QUOTED}|=\.\.|(\.(?=\s|%|\Z))|\w+|[\s\S]")
_BARE_PATH = re.compile(r"(?:[\w/-]|\.(?=[\w./]))+")


class OldParser(PrologScanner, Parser):
    """Variables get the names that they would have in PRS notation: `X` is `%X` and `_X` is `%%X`."""

    def simple_call(self) -> Call | None:
        return None

    def skip_statement(self, start: int) -> bool:
        for piece in _PIECE.finditer(self.text, start):
            if piece[0] == "/" and self.text.startswith("/*", piece.start()):
                break
            if piece[1]:
                self.advance(piece.end())
                return True
        return False

    def foreign_comment(self, start: int, fault: int) -> re.Match[str] | None:
        return None

    def variable(self, name: str, offset: int) -> Term:
        if name == "_":
            return Var(f"{ANONYMOUS}{id(self.source)} {offset}", self.place(offset))
        return Var(f"%%{name[1:]}" if name[0] == "_" else f"%{name}", self.place(offset))

    def goal(self, depth: int) -> Term:
        return self.expression(depth)

    def setting(self) -> Term:
        if self.at(("'", '"')):
            return self.term()
        if path := self.accept_pattern(_BARE_PATH):
            return path[0]
        raise self.expected("a name")

    def bar(self, depth: int) -> bool:
        """Outside brackets, `;` separates the rules of a template, and not alternatives."""
        return self.accept("|") or (depth > 0 and self.accept(";"))

    def condition(self, depth: int) -> Conditions:
        self.check_depth(depth)
        place = self.here()
        if self.accept("\\+"):
            return (Absent(self.condition(depth + 1), place),)
        return super().condition(depth)

    def statement(self) -> Statement:
        match statement := super().statement():
            case Declaration(":-", ("include", name), place) | Call(("include", name), place, False):
                return Call(("include", _path(name)), place, False)
            case Declaration(":-", ("external_db", *_) as term, place):
                return Call(term, place, False)
        return statement


def _path(term: Term) -> Term:
    """A file's path. Without quotes, Prolog reads `lexicon/nouns` as a compound."""
    match term:
        case ("/", folder, str(name)) if isinstance(path := _path(folder), str):
            return f"{path}/{name}"
    return term
