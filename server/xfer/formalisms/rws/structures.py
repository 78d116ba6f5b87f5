"""Reads the patterns, templates and places of one rule, and gives its variables and tags their slots."""

from __future__ import annotations

import re

from xfer.formalisms.rws.scanner import INSIDE, TOKEN, Mistake, Scanner
from xfer.formalisms.rws.syntax import Rule
from xfer.formats.rws.brackets import fold
from xfer.terms import List, Term

INPUT: Term = ("at", "1", "input", List())
IT: Term = ("at", "3", "?it", List())
KEYWORDS = frozenset(
    "add and by case default delete else end endif endswitch fail from has if in in= is not on or out= "  # noqa: SIM905
    "return rewrite set switch then to unset with".split()
)
_SYSTEM = {"INPUT": 1, "?INPUT": 1, "ROOT": 2, "?ROOT": 2, "IT": 3, "?IT": 3}
_WORD = re.compile(r"[^\[\]()<>=]")


class Structures:
    def __init__(self, scanner: Scanner, rule: Rule) -> None:
        self._scanner, self._rule = scanner, rule
        self._slots = dict(_SYSTEM)
        self._bound = set(_SYSTEM)
        self._inner: set[str] = set()
        """Names that a pattern binds below its top. They can be the input itself only through a cycle."""
        self._locals: dict[str, None] = {}
        self.checks_bindings = True
        rule.slots = 3

    def slot(self, name: str, binds: bool) -> str:
        if name not in self._slots:
            self._rule.slots += 1
            self._slots[name] = self._rule.slots
        if binds:
            self._bound.add(name)
        return str(self._slots[name])

    def is_word(self) -> bool:
        word = self._scanner.keyword()
        return bool(_WORD.match(word)) and word not in KEYWORDS and not word.endswith(">")

    def is_place(self) -> bool:
        word = self._scanner.peek()
        return word.startswith(("?", "@")) or fold(word.partition(".")[0]) in _SYSTEM

    def place(self, binds: bool = False, kind: re.Pattern[str] = TOKEN) -> tuple[str, str, str, List]:
        """A variable, or a path from one."""
        scanner, start = self._scanner, self._scanner.at
        if not self.is_place():
            raise scanner.expected("a variable, or a path such as input.sem")
        written = scanner.take(kind)
        name, *path = map(fold, written.split("."))
        if name in ("?", "@") or "" in path:
            raise Mistake(f"a name is missing in {written}", start)
        if name not in self._bound and (path or not binds):
            if self.checks_bindings:
                scanner.file.report(f"{written.partition('.')[0]} has not been given a value", start)
            self._bound.add(name)
        return ("at", self.slot(name, binds), written, List(tuple(path)))

    def pattern(self) -> Term:
        return self._whole(True)

    def template(self) -> Term:
        if self._scanner.keyword() == "type":
            start = self._scanner.at
            self._scanner.take()
            if self._scanner.accept("of"):
                return ("type_of", self.place())
            self._scanner.move(start)
        return self._whole(False)

    def _whole(self, matches: bool) -> Term:
        if self._scanner.peek() != "[" and not self.is_word():
            raise self._scanner.expected("a feature structure")
        self._locals = {}
        term = self._value(matches, TOKEN)
        return ("local", List(tuple(self._locals)), term) if self._locals else term

    def _value(self, matches: bool, kind: re.Pattern[str]) -> Term:
        scanner, start = self._scanner, self._scanner.at
        word, is_inside = scanner.peek(kind), kind is INSIDE
        if word == "[":
            with scanner.nested():
                return self._features(matches)
        if word in ("", "]"):
            raise scanner.expected("a value")
        if word[0] == "!" or (word[0] == "@" and "." not in word):
            return self._tag(matches, kind)
        if self.is_place() and (word[0] in "?@" or "." in word or not is_inside):
            if matches and is_inside and fold(word) not in self._bound:
                self._inner.add(fold(word))
            place = self.place(matches, kind)
            return place if matches or not is_inside or fold(word) in self._inner else ("old", place)
        word = scanner.take(kind)
        if word[0] == ":" and self._has_value(is_inside, "?[!@"):
            missing = scanner.file.locate(f"no deffstype defines the type {word}", start)
            self._rule.types.append((fold(word[1:]), missing))
            with scanner.nested():
                return ("typed", fold(word), self._value(matches, kind))
        return ("a", fold(word.removeprefix("$") or word))

    def _has_value(self, is_inside: bool, openers: str) -> bool:
        """Whether a value follows a prefix. Outside brackets a bare word starts the next statement."""
        first = self._scanner.peek()[:1]
        return first not in "]" and (is_inside or first in openers)

    def _tag(self, matches: bool, kind: re.Pattern[str]) -> Term:
        scanner, start = self._scanner, self._scanner.at
        written = scanner.take(kind)
        name, is_inside = fold(written), kind is INSIDE
        if len(name) == 1:
            raise Mistake(f"a name is missing after {name}", start)
        has_value = self._has_value(is_inside, "[")
        if name[0] == "@" and not matches and not has_value:
            scanner.move(start)
            place = self.place(False, kind)
            return ("old", place) if is_inside and name not in self._inner else place
        if name[0] == "@" and name not in self._bound and matches and is_inside:
            self._inner.add(name)
        slot = self.slot(name, True)
        if name[0] == "!":
            self._locals[slot] = None
        with scanner.nested():
            return ("tag", slot, written, self._value(matches, kind) if has_value else "any")

    def _features(self, matches: bool) -> Term:
        scanner = self._scanner
        scanner.take()
        pairs: dict[str, Term] = {}
        rests: list[Term] = []
        while not scanner.accept("]"):
            start = scanner.at
            if scanner.peek().startswith("?"):
                rests.append(self.place(matches, INSIDE))
                if matches and len(rests) > 1:
                    scanner.file.report("a pattern can have only one rest variable at each level", start)
                continue
            if not scanner.accept("["):
                raise scanner.expected("[feature value], a rest variable or ']'")
            if scanner.peek()[:1] in "[]?!@":
                raise scanner.expected("the name of a feature")
            name = fold(scanner.take(INSIDE))
            if name in pairs:
                scanner.file.report(f"the feature {name} is given twice", start + 1)
            pairs[name] = self._value(matches, INSIDE)
            scanner.expect("]")
        return ("f", List(tuple(("p", *pair) for pair in pairs.items())), List(tuple(rests)))
