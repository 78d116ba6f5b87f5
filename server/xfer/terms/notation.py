"""Terms in the notation of PRS rules, which is also how facts are written outside XLE's own formats."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache

from xfer.limits import Limits
from xfer.terms import List, Term, Var, list_of
from xfer.terms.prolog import from_prolog, to_prolog
from xfer.text.regexes import lazy

ARROW = r"\+?(?:==>|\?=>|\*=>)"
_CHARACTER = r"""[^\s.,;|"()\[\]{}:`]"""
_OUTER_WORD = lazy(rf"(?:\w+|`[\s\S]|(?!{ARROW}|&&|\*\*){_CHARACTER})+")
# Inside brackets no rule can end, so a word may hold more: `1.5`, `../lib`, `o::`.
_INNER_WORD = lazy(rf"(?:\w+|`[\s\S]|(?!{ARROW}){_CHARACTER}|\.(?=[\w./])|::+|:(?=\s*[,)\]]))+")
_BLANK = lazy(r'(?:\s+|"[^"]*")*')
_ESCAPE = lazy(r"`([\s\S])")
_DEEPEST_OUTPUT = 1000
_SPECIAL = lazy(r"""[\s.,;|"()\[\]{}:`]|^%|(?<==)>|(?<=&)&|(?<=\*)\*|^'(?='$)""")

_WORD = r"(?:[\w#$][\w#$-]*|[-+])"
_ARGUMENT = rf"{_WORD}(?:\({_WORD}\))?"
_FLAT = lazy(rf"{_WORD}(?:\({_ARGUMENT}(?:,{_ARGUMENT})*\))?")
_NOT_INTEGER = lazy(r"(?<![^(,])(?!(?:0|[1-9][0-9]*)(?:[,)]|$))([^(),]+)")
_PLAIN_PROLOG = lazy(r"[][\w(),]*(?:(?:'[\w ][\w -]*'|[-+](?=[],)]))[][\w(),]*)*")


class NotationError(Exception):
    """A mistake at an offset of the text being read."""

    def __init__(self, message: str, offset: int) -> None:
        super().__init__(message)
        self.message = message
        self.offset = offset


class Scanner:
    """Reads terms from `text`, at `position`, which is always past blanks and comments."""

    def __init__(self, text: str, max_nesting: int, position: int = 0) -> None:
        self.text = text
        self.max_nesting = max_nesting
        self.position = self.last_end = position
        self.advance(position)

    def advance(self, end: int) -> None:
        self.last_end = end
        blank = _BLANK.match(self.text, end)
        self.position = blank.end() if blank else end

    def at(self, token: str | tuple[str, ...]) -> bool:
        return self.text.startswith(token, self.position)

    def at_end(self) -> bool:
        return self.position >= len(self.text)

    def accept(self, token: str) -> bool:
        if not self.text.startswith(token, self.position):
            return False
        self.advance(self.position + len(token))
        return True

    def accept_pattern(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self.text, self.position):
            self.advance(found.end())
        return found

    def expect(self, token: str, what: str | None = None) -> None:
        if not self.accept(token):
            raise self.expected(what or f"'{token}'")

    def expected(self, what: str) -> NotationError:
        if self.at('"'):
            return NotationError("this comment is never closed", self.position)
        if self.at_end():
            return NotationError(f"expected {what}, but the text ends", self.last_end)
        if self.at("`") and self.position + 1 == len(self.text):
            return NotationError("a backquote needs a character after it", self.position)
        found = re.compile(rf"{ARROW}|[\w%-]{{1,40}}|.", re.S).match(self.text, self.position)
        return NotationError(f"expected {what}, but found {found and found[0]!r}", self.position)

    def check_depth(self, depth: int) -> None:
        if depth > self.max_nesting:
            message = f"brackets are nested too deeply: the limit max_nesting is {self.max_nesting}"
            raise NotationError(message, self.position)

    def variable(self, name: str, offset: int) -> Term:
        raise NotationError(f"a fact cannot hold a variable; write `{name} for the atom", offset)

    def atom(self, written: str, offset: int) -> str:
        if written == "''":
            return ""
        return _ESCAPE.sub(r"\1", written) if "`" in written else written

    def opens_arguments(self, depth: int) -> bool:
        return self.accept("(")

    def term(self, depth: int = 0, inner: bool = False) -> Term:
        """Read one term. `inner` says that it stands inside brackets."""
        self.check_depth(depth)
        text, start = self.text, self.position
        term: Term
        if word := (_INNER_WORD if inner else _OUTER_WORD).match(text, start):
            self.advance(word.end())
            if text[start] == "%":
                term = self.variable(word[0], start)
                if self.at("("):
                    message = "a variable cannot be a predicate; write qp(%Name, [Arguments])"
                    raise NotationError(message, start)
            else:
                term = self.atom(word[0], start)
                if self.opens_arguments(depth):
                    items = [self.term(depth + 1, True)]
                    while self.accept(","):
                        items.append(self.term(depth + 1, True))
                    self.expect(")", "',' or ')'")
                    term = (term, *items)
        elif self.accept("["):
            term = self._list(depth + 1)
        elif self.accept("("):
            term = self.term(depth + 1, True)
            self.expect(")")
        else:
            raise self.expected("a term")
        if self.at(":") and (inner or not self.at(("::", ":=", ":-"))):
            self.advance(self.position + 1)
            return (":", term, self.term(depth + 1, inner))
        return term

    def _list(self, depth: int) -> Term:
        if self.accept("]"):
            return List()
        items = [self.term(depth, True)]
        while self.accept(","):
            items.append(self.term(depth, True))
        tail = self.term(depth, True) if self.accept("|") else None
        self.expect("]", "']'" if tail else "',' or ']'")
        return list_of(*items, tail=tail)


def parse(text: str, max_nesting: int = Limits.max_nesting) -> Term:
    """The one ground term that a text holds."""
    scanner = Scanner(text, max_nesting)
    term = scanner.term()
    if not scanner.at_end():
        raise scanner.expected("the end of the fact")
    return term


def parse_output(text: str) -> Term:
    """A term that xfer wrote itself. Rules may have nested it more deeply than an input may be."""
    return parse(text, _DEEPEST_OUTPUT)


def show(term: Term, name: Callable[[Var], str] = lambda variable: variable.name) -> str:
    """A term without spaces, as `Scanner.term` reads it."""
    if isinstance(term, str):
        return escape(term)
    if isinstance(term, Var):
        return name(term)
    if isinstance(term, List):
        tail = "" if term.tail is None else "|" + show(term.tail, name)
        return f"[{','.join([show(item, name) for item in term.items])}{tail}]"
    if term[0] == ":" and len(term) == 3:
        left, right = show(term[1], name), show(term[2], name)
        if isinstance(term[1], tuple) and term[1][0] == ":" and len(term[1]) == 3:
            left = f"({left})"
        return f"{left}:`{right}" if right[0] in "-=" else f"{left}:{right}"
    return f"{escape(term[0])}({','.join([show(part, name) for part in term[1:]])})"


@lru_cache(maxsize=4096)
def escape(atom: str) -> str:
    return _SPECIAL.sub(r"`\g<0>", atom) if atom else "''"


def as_prolog(text: str, max_nesting: int) -> str:
    """A fact in rule notation, in Prolog's. Most facts are flat, and need no tree."""
    if max_nesting > 1 and _FLAT.fullmatch(text):
        return "'".join(_NOT_INTEGER.split(text))
    return to_prolog(parse(text, max_nesting))


def of_prolog(text: str) -> str:
    """A term in Prolog's canonical syntax, in rule notation."""
    if text.isalnum():
        return text
    if text[0] == "'" and (name := text[1:-1]).isalnum():
        return name
    if _PLAIN_PROLOG.fullmatch(text):
        return text.replace("'", "").replace(" ", "` ")
    return show(from_prolog(text))
