"""Reads the statements of a file in PRS notation.

A word ends where the grammar says (`a==>b`, `o::`, `-`), so the parser works on the text, without a lexer.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from xfer.formalisms.prs import goals, recovery
from xfer.formalisms.prs.syntax import (
    ANONYMOUS,
    Absent,
    Attachment,
    Call,
    Condition,
    Conditions,
    Declaration,
    Either,
    Macro,
    Mistake,
    Mode,
    Ordered,
    Pattern,
    Place,
    Rule,
    Rules,
    Source,
    Statement,
    Template,
    Union,
)
from xfer.terms import Term, Var
from xfer.terms.notation import ARROW, NotationError, Scanner

_ARROW = re.compile(ARROW)
_SETTING = re.compile(r"(ruleset|grammar|procedural_attachments)\s*=(?!=>)")
_PATH = re.compile(r'(?:`[\s\S]|[^\s.,;"`()]|\.(?=[\w./]))+')
_REST_OF_STATEMENT = re.compile(r'(?:[^."`]|`[\s\S]|"[^"]*"|\.(?=[\w./,)\]]))*\.')
_COMMENT_LINES = re.compile(r"/\*[\s\S]*?(?:\*/|\Z)|(?:\s*(?:%(?=\s)|(?:%|#|//)(?!.*=>|\w+\s*,)).*)+")
_TRAILING_COMMENT = re.compile(r"%+ +\w.*")
_ENDINGS = {Rule: "',' or '.'", Template: "',', ';' or '.'"}
_SIMPLE_CALL = re.compile(r"@(\w[\w-]*)\((\w[\w-]*(?:, *\w[\w-]*)*)\)\.")
_ZERO = re.compile(r"0(?![\w`#$(:-])")


class Parser(Scanner):
    """`old_syntax` overrides the methods that read words."""

    def __init__(self, source: Source, start: int, max_nesting: int) -> None:
        super().__init__(source.text, max_nesting, start)
        self.source = source

    def statements(self) -> Iterator[Statement | Mistake]:
        """The statements in order, with a `Mistake` in place of each faulty one."""
        while not self.at_end():
            start = self.position
            if call := self.simple_call():
                yield call
                continue
            try:
                statement = self.statement()
                self.expect(".", _ENDINGS.get(type(statement), "'.' to end the statement"))
            except NotationError as error:
                yield recovery.recover(self, start, error)
            else:
                yield statement

    def simple_call(self) -> Call | None:
        """A fast path for a template call with plain atoms as arguments, which is most of a lexicon."""
        call = self.accept_pattern(_SIMPLE_CALL)
        if call is None:
            return None
        return Call((call[1], *call[2].replace(" ", "").split(",")), self.place(call.start()), True)

    def skip_statement(self, start: int) -> bool:
        """Move past the statement that began at `start`, unless it has no end."""
        return self.accept_pattern(_REST_OF_STATEMENT) is not None

    def foreign_comment(self, start: int, fault: int) -> re.Match[str] | None:
        """Another language's comment, at the start of a faulty statement or at its fault."""
        return _COMMENT_LINES.match(self.text, start) or _TRAILING_COMMENT.match(self.text, fault)

    def atom(self, written: str, offset: int) -> str:
        """XLE's manual quotes the missing argument of a semantic form, and no other atom."""
        return "NULL" if written == "'NULL'" else super().atom(written, offset)

    def place(self, offset: int) -> Place:
        return Place(self.source, offset)

    def here(self) -> Place:
        return self.place(self.position)

    def goal(self, depth: int) -> Term:
        return goals.read(self, depth)

    def setting(self) -> Term:
        value = self.accept_pattern(_PATH)
        if value is None:
            raise self.expected("a name")
        return self.atom(value[0], value.start())

    def bar(self, depth: int) -> bool:
        return self.accept("|")

    def variable(self, name: str, offset: int) -> Term:
        if name == "%":
            raise NotationError(
                "a variable needs a name; write %% to match anything, or `% for the sign", offset
            )
        name = f"{ANONYMOUS}{id(self.source)} {offset}" if name == "%%" else name.replace("` ", "`_")
        return Var(name, Place(self.source, offset))

    def statement(self) -> Statement:
        place = self.here()
        if setting := self.accept_pattern(_SETTING):
            return Declaration(setting[1], self.setting(), place)
        for key in (":-", "|-", "/-"):
            if self.accept(key):
                return Declaration(key, self.term(), place)
        first = self.side()
        if self.at(("::", ":=")):
            return self.definition(first, place)
        match first:
            case (Pattern(str(word), _, "keep", False),) if self.at("."):
                return Declaration("+", word, place)
        return self.rules(first, place)

    def definition(self, head: Conditions, place: Place) -> Template | Macro:
        match head:
            case (Pattern(str() | tuple() as term, _, "plain", _),):
                pass
            case _:
                raise NotationError("a definition starts with one name and its parameters", place.offset)
        if self.accept(":="):
            left = self.side()
            return Macro(term, left, self.right_side() if self.accept("*") else None, place)
        self.expect("::")
        parts = []
        while True:
            start = self.here()
            parts.append(self.rules(self.side(), start))
            if not self.accept(";"):
                return Template(term, tuple(parts), place)

    def rules(self, first: Conditions, place: Place) -> Rules:
        parts = [self.rule_or_call(first, place)]
        while self.accept("&&"):
            start = self.here()
            parts.append(self.rule_or_call(self.side(), start))
        return parts[0] if len(parts) == 1 else Union(tuple(parts), place)

    def rule_or_call(self, first: Conditions, place: Place) -> Rule | Call:
        if self.accept("**"):
            self.expect("[", "'[' and the rule to iterate")
            inner = self.rule(self.side(), place)
            self.expect("]", "',' or ']'")
            return Rule(inner.left, inner.arrow, inner.right, place, first)
        match first:
            case (Pattern(str() | tuple() as term, _, "plain", called),) if self.at((".", ";", "&&")):
                return Call(term, place, called)
        return self.rule(first, place)

    def rule(self, left: Conditions, place: Place) -> Rule:
        arrow = self.accept_pattern(_ARROW)
        if arrow is None:
            raise self.expected("',' or an arrow such as ==>")
        return Rule(left, arrow[0], self.right_side(), place)

    def right_side(self) -> Conditions:
        conditions = self.side()
        for condition in conditions:
            if complaint := not_for_the_right(condition):
                raise NotationError(complaint, condition.place.offset)
        return conditions

    def side(self, depth: int = 0) -> Conditions:
        """Conjunctions with bars between them."""
        self.check_depth(depth)
        place = self.here()
        branches = [self.conjunction(depth)]
        while self.bar(depth):
            branches.append(self.conjunction(depth))
        return branches[0] if len(branches) == 1 else (Either(tuple(branches), place),)

    def conjunction(self, depth: int) -> Conditions:
        conditions = list(self.condition(depth))
        while self.accept(","):
            conditions += self.condition(depth)
        return tuple(conditions)

    def condition(self, depth: int) -> Conditions:
        self.check_depth(depth)
        place = self.here()
        if _ARROW.match(self.text, self.position) or self.at((".", ",", ";", ")", "|")) or self.at_end():
            raise self.expected("a fact, or 0 for none")
        if self.accept("("):
            inner = self.side(depth + 1)
            self.expect(")", "',', '|' or ')'")
            return inner
        if self.accept("!["):
            inner = self.side(depth + 1)
            self.expect("]!", "',' or ']!'")
            return (Ordered(inner, place),)
        if self.accept("{"):
            goal = self.goal(depth + 1)
            self.expect("}", "an operator or '}'")
            return (Attachment(goal, place),)
        if self.accept("-"):
            return (Absent(self.condition(depth + 1), place),)
        start = self.position
        if self.accept_pattern(_ZERO):
            if self.at_end() or self.at((".", ",", ";", ")", "]", "|", "&&", "*", "+", "=", "?", '"')):
                return ()
            self.advance(start)
        mode: Mode = "keep" if self.accept("+") else "everywhere" if self.accept("<1>") else "plain"
        if mode != "plain" and self.at(("(", "+", "-", "{", "![")):
            raise self.expected("a fact or a macro call")
        called = self.accept("@")
        return (Pattern(self.term(depth), place, mode, called),)


def not_for_the_right(condition: Condition) -> str | None:
    """Why a condition cannot be on a right side, if it cannot."""
    match condition:
        case Pattern(mode="keep"):
            return "'+' belongs on the left side of a rule"
        case Pattern():
            return None
        case Absent():
            return "a negation belongs on the left side of a rule"
        case Attachment():
            return "an attachment belongs on the left side of a rule"
        case Ordered():
            return "![ ]! belongs on the left side of a rule"
    return "a right side cannot have alternatives; write optional rules, one for each"
