"""What the parser does after a mistake, so that one slip gives one error."""

from __future__ import annotations

import copy
import re
from typing import TYPE_CHECKING

from xfer.formalisms.prs.syntax import Call, Declaration, Mistake, Rule, Statement, Template, Union
from xfer.terms import name_of, variables
from xfer.terms.notation import NotationError

if TYPE_CHECKING:
    from xfer.formalisms.prs.parser import Parser

_FIRST_WORD = re.compile(r"[\w$#-]+")
_HEAD = re.compile(r"(?:^|\. )[ \t]*([\w$#-]{1,200})(?![\w$#-])[^\n=]{0,500}?:[:=]", re.M)
_OPENING = re.compile(r"[\w@+(]|[:|/]-")


def recover(parser: Parser, start: int, error: NotationError) -> Mistake:
    """The mistake of the statement at `start`. The parser is left where reading can go on."""
    message, offset = error.message, error.offset
    if comment := parser.foreign_comment(start, offset):
        message, offset = (
            'a comment stands between double quotes in PRS notation: "like this"',
            comment.start(),
        )
        parser.advance(comment.end())
        if offset == start:
            return Mistake(message, parser.place(offset))
        _skip(parser, start)
    elif gap := _missing_period(parser, start):
        message, offset = "the '.' that ends this statement is missing", gap[0]
        parser.advance(gap[1])
    else:
        _skip(parser, start)
    lost = parser.text[start : parser.last_end]
    first = _FIRST_WORD.match(lost.lstrip(":- "))
    return Mistake(message, parser.place(offset), (*([first[0]] if first else ()), *_HEAD.findall(lost)))


def _skip(parser: Parser, start: int) -> None:
    if not parser.skip_statement(start):
        parser.advance(len(parser.text))


def _missing_period(parser: Parser, start: int) -> tuple[int, int] | None:
    """Where a whole statement ends and the next begins: at the mistake, or at the start of its line."""
    text = parser.text
    for cut in (parser.position, text.rfind("\n", start, parser.position) + 1):
        if not start < cut < len(text):
            continue
        piece = _at(parser, text[start:cut] + "\n.", 0)
        if (first := _statement(piece)) is None or piece.position != len(piece.text) - 1:
            continue
        end, rest = start + piece.last_end, _at(parser, text, cut)
        following = rest.position
        if _cannot_go_on(first) and "\n" in text[end:following] and _OPENING.match(text, following):
            return end, following
        # What is indented further goes on with the statement, which then lacks a comma or a semicolon.
        is_indented = "\n" in text[end:following] and _column(text, following) > _column(text, start)
        if _are_two(first, _statement(rest), is_indented):
            return end, following
    return None


def _at(parser: Parser, text: str, position: int) -> Parser:
    other = copy.copy(parser)
    other.text = text
    other.advance(position)
    return other


def _statement(parser: Parser) -> Statement | None:
    try:
        return parser.statement()
    except NotationError:
        return None


def _column(text: str, offset: int) -> int:
    return offset - text.rfind("\n", 0, offset)


def _cannot_go_on(statement: Statement) -> bool:
    if isinstance(statement, Call):
        is_file = name_of(statement.term) in ("include", "external_db")
        return (statement.called or is_file) and not variables(statement.term)
    return isinstance(statement, Declaration)


def _are_two(first: Statement, second: Statement | None, is_indented: bool) -> bool:
    """Whether these are two statements, and not two facts of a rule with no comma between them."""
    if second is None or any(isinstance(each, Call) and variables(each.term) for each in (first, second)):
        return False
    if isinstance(second, Call):
        return isinstance(first, Call | Declaration) or (_cannot_go_on(second) and not is_indented)
    if isinstance(second, Rule | Union):
        return (
            _cannot_go_on(first) if isinstance(first, Call) else not (is_indented and type(first) is Template)
        )
    return True
