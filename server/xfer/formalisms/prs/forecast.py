"""Counts what includes, templates, unions and macros would expand to, without expanding them.

Each file and each definition is measured once, so counting is quick however large the result.
It errs on the low side, and leaves every other mistake to the reader.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from xfer.formalisms.prs.expansion import RULE_COST, STEPS_PER_RULE, TOO_MANY, TOO_MUCH, Functor, Overflow
from xfer.formalisms.prs.syntax import (
    Attachment,
    Call,
    Conditions,
    Either,
    Macro,
    Mistake,
    Pattern,
    Place,
    Rule,
    Rules,
    Statement,
    Template,
    Union,
    leaves,
)
from xfer.limits import Limits
from xfer.terms import Term, Var, arguments, functor, variables

Statements = Sequence[Statement | Mistake]
Sizes = Mapping[Var, int]
"""How many atoms and compounds each parameter stands for."""


class _Size(NamedTuple):
    rules: int = 0
    steps: int = 0
    """The work of unfolding templates, as `Expander` counts it."""
    patterns: int = 0
    """The work of writing out the sides of all the rules."""


def check(
    entry: str, read: Callable[[str], Statements], find: Callable[[str, str], str | None], limits: Limits
) -> None:
    """Raises `Overflow` at the statement that passes `max_expansion`.

    `read` gives a file's statements, and `find` the file that a name means in a file, if it can be read.
    """
    _Forecast(read, find, limits).file(entry, ())


class _Forecast:
    def __init__(
        self, read: Callable[[str], Statements], find: Callable[[str, str], str | None], limits: Limits
    ) -> None:
        self.read, self.find, self.limits = read, find, limits
        self.templates: dict[Functor, Template] = {}
        self.macros: dict[Functor, Macro] = {}
        self.statements = self.rules = self.steps = 0
        # What is known of the definitions as they are now.
        self._calls: dict[tuple[Functor, tuple[int, ...]], _Size] = {}
        self._bodies: dict[tuple[Functor, tuple[int, ...], bool], int] = {}
        self._shared: dict[Functor, int] = {}
        self._files: dict[str, tuple[int, int, int]] = {}
        self._changes = 0
        self._open_templates: set[Functor] = set()
        self._open_macros: set[Functor] = set()
        self._place: Place

    def file(self, path: str, including: tuple[str, ...]) -> None:
        before, changes = (self.statements, self.rules, self.steps), self._changes
        for statement in self.read(path):
            self._place = statement.place
            self.statements += 1
            match statement:
                case Call(("include", str(name)), _, False) if ("include", 1) not in self.templates:
                    self._include(name, (*including, path))
                case Call() | Rule() | Union():
                    self._statement(statement)
                case Template(head) | Macro(head) if key := functor(head):
                    self._define(key, statement)
            if max(self.statements // 2, self.rules) > self.limits.max_expansion:
                raise Overflow(self.limits.describe("max_expansion", TOO_MANY), statement.place)
            self._within_room(self.steps)
        if changes == self._changes:
            self._files[path] = (self.statements - before[0], self.rules - before[1], self.steps - before[2])

    def _within_room(self, steps: int) -> None:
        if steps > STEPS_PER_RULE * self.limits.max_expansion:
            raise Overflow(self.limits.describe("max_expansion", TOO_MUCH), self._place)

    def _include(self, name: str, files: tuple[str, ...]) -> None:
        path = self.find(name, files[-1])
        if path is None or path in files or len(files) > self.limits.max_nesting // 2:
            return
        if path not in self._files:
            self.file(path, files)
            return
        statements, rules, steps = self._files[path]
        self.statements += statements
        self.rules += rules
        self.steps += steps

    def _define(self, key: Functor, new: Template | Macro) -> None:
        table = self.templates if isinstance(new, Template) else self.macros
        if table.get(key) is not new:
            table[key] = new  # type: ignore[assignment]
            self._changes += 1
            for known in (self._calls, self._bodies, self._shared, self._files):
                known.clear()

    def _statement(self, part: Rules) -> None:
        """A template's calls with atoms for arguments may share an expansion, so only the first is work."""
        key = None
        if isinstance(part, Call) and all(type(each) is str for each in arguments(part.term)):
            key = functor(part.term)
        if key not in self._shared:
            size = self._rules(part, {})
            self.rules += size.rules
            self.steps += size.steps + size.patterns
            if key:
                self._shared[key] = size.rules
                self._files.clear()  # Including a file again is now less work than it was.
                self._changes += 1
        elif key:
            self.rules += self._shared[key]

    def _rules(self, part: Rules, sizes: Sizes) -> _Size:
        if isinstance(part, Rule):
            copied = self._copied(part.conditions + part.right, sizes)
            patterns = self._side(part.conditions, False, sizes) + self._side(part.right, True, sizes)
            return _Size(1, RULE_COST + copied, patterns)
        if isinstance(part, Union):
            members = [self._rules(member, sizes) for member in part.parts]
            rules = math.prod(member.rules for member in members)
            steps = RULE_COST * (1 + rules * len(members)) + sum(member.steps for member in members)
            return _Size(rules, steps, sum(m.patterns * (rules // m.rules) for m in members if m.rules))
        key = functor(part.term)
        if key is None or key not in self.templates or key in self._open_templates:
            return _Size()
        if len(self._open_templates) >= self.limits.max_nesting:
            return _Size()
        given = tuple(_size(argument, sizes) for argument in arguments(part.term))
        if (key, given) not in self._calls:
            template, total = self.templates[key], _Size(0, RULE_COST, 0)
            self._open_templates.add(key)
            for inner in template.parts:
                more = self._rules(inner, _bound(template.head, given))
                total = _Size(*map(sum, zip(total, more, strict=True)))
                self._within_room(total.steps + total.patterns)
            self._open_templates.remove(key)
            self._calls[key, given] = total
        size = self._calls[key, given]
        return size._replace(steps=size.steps + _growth([part.term], sizes))

    def _side(self, side: Conditions, right: bool, sizes: Sizes) -> int:
        steps = len(side)
        for condition in side:
            if isinstance(condition, Pattern):
                steps += self._macro(condition.term, right, sizes) if self.macros else 0
            elif isinstance(condition, Either):
                for branch in condition.branches:
                    steps += self._side(branch, right, sizes)
            elif not isinstance(condition, Attachment):
                steps += self._side(condition.conditions, right, sizes)
        return steps

    def _macro(self, call: Term, right: bool, sizes: Sizes) -> int:
        key = functor(call)
        if key is None or key not in self.macros or key in self._open_macros:
            return 0
        if len(self._open_macros) >= self.limits.max_nesting // 2:
            return 0
        given = tuple(_size(argument, sizes) for argument in arguments(call))
        if (key, given, right) not in self._bodies:
            macro = self.macros[key]
            body = macro.right if right and macro.right is not None else macro.left
            inner = _bound(macro.head, given)
            self._open_macros.add(key)
            self._bodies[key, given, right] = self._copied(body, inner) + self._side(body, right, inner)
            self._open_macros.remove(key)
            self._within_room(self._bodies[key, given, right])
        return self._bodies[key, given, right]

    def _copied(self, conditions: Conditions, sizes: Sizes) -> int:
        if not sizes:
            return 0
        return _growth(
            (each.term if isinstance(each, Pattern) else each.goal for each in leaves(conditions)), sizes
        )


def _bound(head: Term, given: tuple[int, ...]) -> Sizes:
    """Only the parameters that stand for more than an atom."""
    pairs = zip(arguments(head), given, strict=True)
    return {parameter: size for parameter, size in pairs if size > 1 and isinstance(parameter, Var)}


def _growth(terms: Iterable[Term], sizes: Sizes) -> int:
    """How much larger the terms are with the parameters filled in."""
    return sum(sizes.get(variable, 1) - 1 for term in terms for variable in variables(term)) if sizes else 0


def _size(term: Term, sizes: Sizes) -> int:
    size, pending = 0, [term]
    while pending:
        part = pending.pop()
        size += sizes.get(part, 1) if isinstance(part, Var) else 1
        pending += arguments(part)
    return size
