"""Terms in Prolog's syntax, with the place of every variable and mistake."""

from __future__ import annotations

import re

from xfer.formalisms.prs.goals import INFIX, PREFIX, climb
from xfer.terms import List, Term, is_number, list_of
from xfer.terms.notation import NotationError, Scanner
from xfer.text.composition import MARKS, composed

QUOTED = r"""'(?:[^'\\\n]|''|\\(?:x[0-9a-fA-F]+\\|[0-7]+\\|[\s\S]))*'"""
QUOTED += "|" + QUOTED.replace("'", '"')
COMMENT = r"%[^\n]*|/\*[\s\S]*?\*/"

_BLANK = re.compile(rf"(?:\s+|{COMMENT})*")
_QUOTED = re.compile(QUOTED)
_ESCAPE = r"\\(?:x([0-9a-fA-F]+)\\?|([0-7]+)\\?|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|([\s\S]))"
_CONTROLS = dict(zip("abfnrtves\\'\"`", "\a\b\f\n\r\t\v\x1b \\'\"`", strict=True)) | {"\n": ""}
_CODE = re.compile(rf"0'(''|{_ESCAPE}|[^\\'])")
_NUMBER = re.compile(
    r"-?(?:(0x[0-9a-fA-F]+|0o[0-7]+|0b[01]+)|[0-9]+(\.[0-9]+(?:[eE][-+]?[0-9]+)?)?)(?!\w)",
)
_WORD = re.compile(rf"\$?\w[\w{MARKS}]*")
_CALLED = re.compile(r"([\w-]+)\(")
_SYMBOL = re.compile(r"(?:(?!/\*)[-+*/\\^<>=~:?@&#$]|(?<==)\.\.)+|[!;,|]")
_ENDS_OPERAND = (",", ")", "]", "}", "|", ";")


class PrologScanner(Scanner):
    """A string in double quotes is an atom, as it is in an f-structure file."""

    def advance(self, end: int) -> None:
        self.last_end = end
        blank = _BLANK.match(self.text, end)
        self.position = blank.end() if blank else end

    def expected(self, what: str) -> NotationError:
        if self.at("/*"):
            return NotationError("this comment is never closed", self.position)
        if self.at(("'", '"')):
            if _QUOTED.match(self.text, self.position):
                return NotationError(f"expected {what}, but found quoted text", self.position)
            return NotationError("this quote is not closed on its line", self.position)
        return super().expected(what)

    def term(self, depth: int = 0, inner: bool = False) -> Term:
        """A fact. Outside brackets the only operator is `:`, since the others belong to the rule."""
        self.check_depth(depth)
        if not _WORD.match(self.text, self.position) and not self.at(("'", '"', "[", "(")):
            raise self.expected("a term")
        term, _ = self._operand(depth)
        if self.at(":") and not self.at(("::", ":=", ":-")):
            self.advance(self.position + 1)
            return (":", term, self.term(depth + 1))
        if self.position == self.last_end and re.match(r"-\w", self.text[self.position : self.position + 2]):
            raise NotationError("a name cannot hold a hyphen: write _ for it, as in tns_asp", self.position)
        return term

    def expression(self, depth: int, limit: int = 1200) -> Term:
        """A term with operators, whose priority is at most `limit`."""
        return climb(self, self._operand, (_SYMBOL, _WORD), depth, limit)

    def _operand(self, depth: int) -> tuple[Term, int]:
        start = self.position
        if code := self.accept_pattern(_CODE):
            return str(ord(_unquote(f"'{code[1]}'", start) or "\n")), 0
        if number := self.accept_pattern(_NUMBER):
            return _number(number), 0
        if self.accept("["):
            return self._list(depth + 1), 0
        for opening, closing in ("()", "{}"):
            if self.accept(opening):
                inner = self.expression(depth + 1)
                self.expect(closing, f"an operator or '{closing}'")
                return inner if opening == "(" else ("{}", inner), 0
        if quoted := self.accept_pattern(_QUOTED):
            name = _unquote(quoted[0], start)
        elif word := self.accept_pattern(_WORD):
            name = word[0]
            if name[0] in "0123456789":
                raise NotationError(f"an atom that starts with a digit needs quotes: '{name}'", start)
            if name[0] == "_" or name[0].isupper():
                return self._variable(name, start), 0
        elif not self.at((",", "|")) and (symbol := self.accept_pattern(_SYMBOL)):
            name = symbol[0]
            follower = _SYMBOL.match(self.text, self.position)
            alone = self.at(_ENDS_OPERAND) or (follower and follower[0] in INFIX.keys() - PREFIX.keys())
            if name in PREFIX and not alone and not self.text.startswith("(", self.last_end):
                return (name, self.expression(depth + 1, PREFIX[name])), PREFIX[name]
        else:
            raise self.expected("a term")
        if not self.at("("):
            return name, 0
        if self.position > self.last_end:
            if name == "\\+" or name in INFIX:
                return name, 0
            raise NotationError("no space may come between a name and its '('", self.last_end)
        self.accept("(")
        arguments = self._arguments(depth + 1)
        self.expect(")", "',' or ')'")
        return (name, *arguments), 0

    def _variable(self, name: str, start: int) -> Term:
        called = _CALLED.match(self.text, start)
        if called and (self.at("(") or (called[1].isupper() and len(name) > 1)):
            lower = called[1].lower().replace("-", "_")
            hint = f"'{lower}'" if lower[0] == "_" else lower
            message = f"{name} is a variable, so it cannot be a predicate; write {hint}, or use qp"
            raise NotationError(message, start)
        return self.variable(name, start)

    def _arguments(self, depth: int) -> list[Term]:
        arguments = [self.expression(depth, 999)]
        while self.accept(","):
            arguments.append(self.expression(depth, 999))
        return arguments

    def _list(self, depth: int) -> Term:
        if self.accept("]"):
            return List()
        items = self._arguments(depth)
        tail = self.expression(depth, 999) if self.accept("|") else None
        self.expect("]", "',' or ']'")
        return list_of(*items, tail=tail)


def _number(number: re.Match[str]) -> str:
    if len(number[0]) > 1000:
        raise NotationError("this number is too long", number.start())
    usual = repr(float(number[0])) if number[2] else str(int(number[0], 0 if number[1] else 10))
    if not is_number(usual):
        raise NotationError("quote this number, or write it as a quotient of integers", number.start())
    return usual


def _unquote(written: str, start: int) -> str:
    def character(escape: re.Match[str]) -> str:
        if escape[0][0] != "\\":
            return written[0]
        if escape[5] in _CONTROLS:
            return _CONTROLS[escape[5]]
        if not escape[5]:
            code = int(escape[2], 8) if escape[2] else int(escape[1] or escape[3] or escape[4], 16)
            if code < 0xD800 or 0xE000 <= code <= 0x10FFFF:
                return chr(code)
        message = f"{escape[0]} is not a character; write \\\\ for a backslash"
        raise NotationError(message, start + 1 + escape.start())

    return composed(re.sub(f"{written[0] * 2}|{_ESCAPE}", character, written[1:-1]))
