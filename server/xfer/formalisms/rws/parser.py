"""Reads the string of one rule. After a mistake it goes on at the next statement."""

from __future__ import annotations

import re

from xfer.formalisms.rws.scanner import Mistake, Scanner
from xfer.formalisms.rws.structures import INPUT, IT, Structures
from xfer.formalisms.rws.syntax import Action, Branch, Rule, Statement
from xfer.formats.rws.brackets import fold
from xfer.terms import List, Term

_ARROWS = {
    "->": ("top", "forgiving"),
    "-->": ("top", "strict"),
    "=>": ("recursive", "forgiving"),
    "==>": ("recursive", "strict"),
}
_CLOSERS = ("", "end", "else", "endif", "case", "default", "endswitch")
_OPENERS = (
    *_ARROWS,
    "in=",
    "out=",
    "if",
    "switch",
    "set",
    "unset",
    "add",
    "delete",
    "rewrite",
    "return",
    "fail",
)
_COLON = re.compile(":")
_ASSIGNS = re.compile("==?")


def constraint_list(constraints: dict[str, str]) -> Term:
    """In Prolog's standard order, given that each name starts with a colon and so is an atom."""
    return List(tuple(("c", *pair) for pair in sorted(constraints.items())))


class Parser:
    def __init__(self, scanner: Scanner, rule: Rule) -> None:
        self._scanner, self._rule = scanner, rule
        self._structures = Structures(scanner, rule)
        self._is_sound = True

    def read(self) -> None:
        """Fill in the rule, and report its mistakes to the file."""
        scanner = self._scanner
        try:
            self._heading()
        except Mistake as mistake:
            self._recover(mistake)
        self._rule.body = self._block()
        while scanner.keyword() not in ("end", ""):
            scanner.file.report(f"{scanner.peek()} belongs to no if or switch", scanner.at)
            scanner.take()
            self._block()
        if not scanner.accept("end"):
            if self._is_sound:
                self._report(scanner.expected("'end'"))
        elif scanner.peek():
            self._report(scanner.expected("the closing quote after 'end'"))

    def _report(self, mistake: Mistake) -> None:
        self._scanner.file.report(mistake.message, mistake.offset)

    def _recover(self, mistake: Mistake, *stops: str) -> None:
        self._report(mistake)
        self._is_sound = self._structures.checks_bindings = False
        while self._scanner.keyword() not in (*_OPENERS, *_CLOSERS, *stops):
            self._scanner.take()

    def _heading(self) -> None:
        scanner, rule = self._scanner, self._rule
        scanner.expect("on")
        scanner.expect("<")
        while not scanner.accept(">"):
            if scanner.peek()[:1] in "[]()<=:" or scanner.keyword() in ("in=", "out="):
                raise scanner.expected("a feature or '>'")
            rule.path += (fold(scanner.take()),)
        if scanner.accept(":main"):
            rule.is_main = True
        elif not scanner.accept(":unspecified"):
            if not self._structures.is_word():
                raise scanner.expected("a symbol, :unspecified or :main")
            rule.value = fold(scanner.take().removeprefix("$"))
        if scanner.accept("in"):
            if scanner.accept(":main"):
                rule.is_main = True
            else:
                rule.constraints = self._constraints()

    def _key(self, what: str) -> str:
        has_colon = self._scanner.peek(_COLON) and self._scanner.take(_COLON)
        if not self._structures.is_word() and not (has_colon and self._scanner.peek()[:1].isalnum()):
            raise self._scanner.expected(what)
        return ":" + fold(self._scanner.take())

    def _constraints(self) -> dict[str, str]:
        found: dict[str, str] = {}
        while not found or self._scanner.peek(_COLON):
            start = self._scanner.at
            name = self._key("a constraint such as :phase :japanese")
            if name in found:
                raise Mistake(f"the constraint {name} is given twice", start)
            found[name] = self._key(f"a value for {name}")
        return found

    def _settings(self) -> Term:
        constraints = self._constraints()
        self._rule.sets.update(constraints.items())
        return constraint_list(constraints)

    def _block(self) -> list[Statement]:
        scanner = self._scanner
        block: list[Statement] = []
        while scanner.keyword() not in _CLOSERS:
            start = scanner.at
            if (
                block
                and isinstance(block[-1], Action)
                and block[-1].is_final
                and scanner.keyword() != "return"
            ):
                scanner.file.report("this is never reached: the rule has already ended", start, "warning")
            try:
                with scanner.nested():
                    block.append(self._statement())
            except Mistake as mistake:
                if scanner.at == start:
                    scanner.take()
                self._recover(mistake)
        return block

    def _statement(self) -> Statement:
        scanner, structures = self._scanner, self._structures
        start, word = scanner.at, scanner.keyword()
        line = str(scanner.file.line(start))
        if word not in _OPENERS:
            if not structures.is_place():
                raise scanner.expected("a statement")
            place = structures.place(binds=True)
            if not scanner.peek(_ASSIGNS):
                raise scanner.expected("'=' or '=='")
            name = "assign" if scanner.take(_ASSIGNS) == "=" else "merge_into"
            return Action(name, (line, place, structures.template()))
        scanner.take()
        match word:
            case "in=":
                return Action("match", (line, structures.pattern()))
            case "out=" | "return":
                is_bare = word == "return" and scanner.keyword() in _CLOSERS
                return Action("assign", (line, INPUT, INPUT if is_bare else structures.template()), True)
            case "fail":
                return Action("refuse", (line, "fail"), True)
            case "if":
                return self._if()
            case "switch":
                return self._switch()
            case "set":
                return self._set(line)
            case "unset":
                return self._unset()
            case "add":
                added = structures.template()
                scanner.expect("to")
                return Action("add", (line, structures.place(), added))
            case "delete":
                feature = self._feature()
                scanner.expect("from")
                return Action("remove", (structures.place(), feature))
        return self._rewrite(word, ("site", str(start), line))

    def _feature(self) -> str:
        if self._scanner.peek()[:1] in "[]()<>=?!@":
            raise self._scanner.expected("the name of a feature")
        return fold(self._scanner.take().removeprefix("$"))

    def _set(self, line: str) -> Statement:
        scanner = self._scanner
        if scanner.accept("parameter") or scanner.peek(_COLON):
            return Action("constrain", (self._settings(),))
        name = fold(scanner.peek())
        if not re.fullmatch(r"\?[^.]+", name) or name in ("?INPUT", "?ROOT"):
            raise scanner.expected("a variable of your own, or a constraint")
        scanner.take()
        scanner.expect("to")
        value = self._structures.template()
        return Action("set", (line, self._structures.slot(name, True), value))

    def _unset(self) -> Statement:
        """A value may follow an attribute. It is read as one more attribute to unset, which has no effect."""
        self._scanner.accept("parameter")
        names = [self._key("a constraint such as :phase")]
        while self._scanner.peek(_COLON):
            names.append(self._key("a constraint"))
        return Action("release", (List(tuple(names)),))

    def _rewrite(self, word: str, site: Term) -> Statement:
        scanner = self._scanner
        place = INPUT if word in _ARROWS and scanner.keyword() == "with" else self._structures.place()
        constraints = self._settings() if scanner.accept("with") else List()
        depth, failure = _ARROWS.get(word, ("top", "forgiving"))
        start, modes = scanner.at, set[str]()
        if scanner.accept("by"):
            while not modes or scanner.peek(_COLON):
                if scanner.keyword() not in (":once", ":loop", ":recursive"):
                    raise scanner.expected(":once, :loop or :recursive")
                modes.add(scanner.take().lower())
        if {":once", ":loop"} <= modes:
            raise Mistake("a rewrite is by :once or by :loop, not both", start)
        mode = (
            "mode",
            "loop" if ":loop" in modes else "once",
            "recursive" if ":recursive" in modes else depth,
        )
        return Action("rewrite", (site, place, constraints, mode, failure))

    def _if(self) -> Statement:
        scanner = self._scanner
        test: Term = "unread"
        try:
            test = self._test()
            scanner.expect("then")
        except Mistake as mistake:
            self._recover(mistake, "then")
            scanner.accept("then")
        then = self._block()
        otherwise = self._block() if scanner.accept("else") else []
        scanner.expect("endif")
        return Branch(test, then, otherwise)

    def _switch(self) -> Statement:
        scanner = self._scanner
        subject = self._structures.template()
        cases = []
        while scanner.accept("case"):
            cases.append((self._comparison(subject), self._block()))
        if not cases:
            raise scanner.expected("'case'")
        rest = self._block() if scanner.accept("default") else []
        scanner.expect("endswitch")
        for test, block in reversed(cases):
            rest = [Branch(test, block, rest)]
        return rest[0]

    def _test(self, operator: str = "or") -> Term:
        with self._scanner.nested():
            first = self._test("and") if operator == "or" else self._simple_test()
            return (operator, first, self._test(operator)) if self._scanner.accept(operator) else first

    def _simple_test(self) -> Term:
        scanner = self._scanner
        if scanner.accept("not"):
            with scanner.nested():
                return ("not", self._simple_test())
        if scanner.accept("("):
            test = self._test()
            scanner.expect(")")
            return test
        subject, word = self._structures.template(), scanner.keyword()
        if scanner.accept("is", "=?", "=!"):
            is_negated = word == "=!" or scanner.accept("not")
            test = self._comparison(subject)
        elif not isinstance(subject, tuple) or subject[0] != "at":
            raise scanner.expected("'is', '=?' or '=!'")
        elif scanner.accept("has"):
            is_negated = scanner.accept("not")
            test = ("exists", (*subject[:3], List((*subject[3].items, self._feature()))))
        else:
            return ("exists", subject)
        return ("not", test) if is_negated else test

    def _comparison(self, subject: Term) -> Term:
        word = self._scanner.keyword().lstrip("$:")
        is_it = isinstance(subject, tuple) and subject[:2] == ("at", "3") and subject[3] == List()
        if is_it and word in ("true", "false", "empty"):
            self._scanner.take()
            return ("exists", IT) if word == "true" else ("not", ("exists", IT))
        if self._structures.is_place() or word == "type":
            return ("equal", subject, self._structures.template())
        return ("fits", subject, self._structures.pattern())
