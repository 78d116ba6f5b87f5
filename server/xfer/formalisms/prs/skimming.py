"""Finds where the statements, facts and variables of a file are written, even in a faulty statement.

The parsers themselves do the reading, so that an editor and the compiler agree on what a word is.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

from xfer.formalisms.prs import HEADER
from xfer.formalisms.prs.old_syntax import OldParser
from xfer.formalisms.prs.parser import Parser
from xfer.formalisms.prs.prolog_terms import COMMENT, QUOTED
from xfer.formalisms.prs.syntax import ANONYMOUS, Call, Conditions, Place, Rule, Source, Statement
from xfer.terms import List, Term, Var, functor, subterms
from xfer.terms.notation import NotationError

Role = Literal["template", "macro", "entry", "record", "call", "pattern", "goal"]
"""The first four define their name. An entry is a fact of a table, and a record is one of a database."""

_OPENS = re.compile(r'(?<=\s)"[ \t]*\S')
_NAME = re.compile(rf"{QUOTED}(?=[\s(.,])|(?:`[\s\S]|[^\s(\"%])+")


class Word(NamedTuple):
    """A term. Its name ends at `name_end`, and `marked` says that it follows an `@`."""

    role: Role
    term: Term
    start: int
    name_end: int
    end: int
    marked: bool = False


@dataclass(slots=True)
class Passage:
    """A statement, or with None what could be read of a faulty one."""

    statement: Statement | None
    start: int
    end: int
    words: list[Word] = field(default_factory=list)
    variables: list[tuple[str, int, int]] = field(default_factory=list)


@lru_cache(maxsize=64)
def passages(file: str, text: str, max_nesting: int) -> list[Passage]:
    """A file in a notation of the user's own has none, since reading it would run their grammar."""
    header = HEADER.match(text)
    if header and not re.fullmatch(r"[\d.]*", header[1]):
        return []
    if header:
        return list(_Skimmer(Source(file, without_open_comment(text)), header.end(), max_nesting).passages())
    return list(_OldSkimmer(Source(file, text), 0, max_nesting).passages())


def without_open_comment(text: str) -> str:
    """A quote without a partner would turn all later comments into code, and the code into comments.

    It is taken to be the first whose partner seems to open a comment. The rest of its line is blanked.
    """
    quotes = [found.start() for found in re.finditer(r'`[\s\S]|"', text) if found[0] == '"']
    if len(quotes) % 2 == 0:
        return text
    pairs = zip(quotes[::2], quotes[1::2], strict=False)
    stray = next((a for a, b in pairs if _OPENS.match(text, b) and "\n" in text[a:b]), quotes[-1])
    line, end, rest = text[stray:].partition("\n")
    return text[:stray] + " " * len(line) + end + rest


class _Skimmer(Parser):
    _line = re.compile(r'(?:"[^"]*"|`[\s\S]|\.(?=\S)|[^\n.])*[\n.]?')
    """Up to the next period or line end, outside comments."""

    def passages(self) -> Iterator[Passage]:
        while not self.at_end():
            self._passage = passage = Passage(None, self.position, self.position)
            self._in_term = False
            try:
                passage.statement = self.simple_call() or self._whole_statement()
            except NotationError as error:
                self._resume(passage, error.offset)
            passage.end = self.last_end
            yield passage

    def _whole_statement(self) -> Statement:
        """One that lacks only its period still counts."""
        statement = self.statement()
        if not self.accept(".") and not self.at_end() and self.text[self.position - 1] != "\n":
            raise self.expected("'.'")
        match statement:
            case Call(("external_db", _, _, List(records, _)), _, False):
                self._within("record", records, self.text.rfind("[", 0, self.last_end))
        return statement

    def _resume(self, passage: Passage, mistake: int) -> None:
        """Go on at the mistake's own line, which may start a statement, or else at the next line."""
        ends = []
        for line in self._line.finditer(self.text, passage.start):
            ends.append(line.end())
            if line.end() > mistake:
                break
        end = ends[-2] if len(ends) > 1 and ends[-1] > mistake else ends[-1]
        passage.words = [word for word in passage.words if word.start < end]
        passage.variables = [variable for variable in passage.variables if variable[1] < end]
        self.advance(end)

    def simple_call(self) -> Call | None:
        if call := super().simple_call():
            start = call.place.offset + 1
            name_end = self.text.index("(", start)
            self._passage.words.append(Word("call", call.term, start, name_end, self.last_end - 1, True))
        return call

    def term(self, depth: int = 0, inner: bool = False) -> Term:
        if self._in_term:
            return super().term(depth, inner)
        start, marked = self.position, self.text.endswith("@", 0, self.last_end)
        if marked and self.at("@"):  # The first has just been typed, and the second starts another call.
            raise self.expected("a name")
        self._in_term = True
        term = super().term(depth, inner)
        self._in_term = False
        if functor(term) and (name := _NAME.match(self.text, start, self.last_end)):
            role: Role = "template" if self.at("::") else "macro" if self.at(":=") else "pattern"
            if not self._passage.words and self.text.startswith(("|-", "/-"), self._passage.start):
                role = "entry"
            self._passage.words.append(Word(role, term, start, name.end(), self.last_end, marked))
        return term

    def rule_or_call(self, first: Conditions, place: Place) -> Rule | Call:
        part = super().rule_or_call(first, place)
        if isinstance(part, Call) and (words := self._passage.words) and words[-1].term is part.term:
            words[-1] = words[-1]._replace(role="call")
        return part

    def goal(self, depth: int) -> Term:
        start, self._in_term = self.position, True
        goal = super().goal(depth)
        self._in_term = False
        self._within("goal", tuple(subterms(goal)), start)
        return goal

    def _within(self, role: Role, terms: tuple[Term, ...], start: int) -> None:
        """Note some parts of what was last read, which stand in this order from `start` on."""
        for term in terms:
            if isinstance(term, tuple) and term[0][:1].isalpha():
                name = re.compile(rf"(?<![\w%-]){re.escape(term[0])}(?='?\()")
                if found := name.search(self.text, start, self.last_end):
                    self._passage.words.append(Word(role, term, found.start(), found.end(), found.end()))
                    start = found.end()

    def variable(self, name: str, offset: int) -> Term:
        variable = super().variable(name, offset)
        if isinstance(variable, Var) and not variable.name.startswith(ANONYMOUS):
            self._passage.variables.append((name, offset, offset + len(name)))
        return variable


class _OldSkimmer(_Skimmer, OldParser):
    _line = re.compile(rf"(?:{COMMENT}|{QUOTED}|\.(?=\S)|[^\n.])*[\n.]?")
