"""Writes out templates, unions and macros."""

from __future__ import annotations

import difflib
import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace

from xfer.formalisms.prs.parser import not_for_the_right
from xfer.formalisms.prs.syntax import (
    ANONYMOUS,
    Absent,
    Attachment,
    Call,
    Condition,
    Conditions,
    Either,
    Macro,
    Mistake,
    Mode,
    Ordered,
    Pattern,
    Place,
    Rule,
    Rules,
    Template,
    Union,
    map_rule,
    map_terms,
)
from xfer.limits import Limits
from xfer.terms import List, Term, Var, arguments, functor, match, name_of, rebuild, substitute

Functor = tuple[str, int]

STEPS_PER_RULE = 10
"""Expansion may take this many times `max_expansion` steps. Writing out a pattern is one."""
RULE_COST = 5
"""The steps of a rule, a union's member or a template call."""
TOO_MANY = "too many rules"
TOO_MUCH = "this expands to too much"


class Parameter(Var):
    """Stands for an atom in a template's expansion, so that many calls can share that expansion."""

    __eq__ = object.__eq__
    __hash__ = object.__hash__


class NeedsValue(Exception):
    """The expansion depends on which atom a `Parameter` is."""


class Overflow(Mistake):
    """The expansion has passed its limit. Reading stops, since later statements would only pass it again."""


class Undefined(Mistake):
    """A call of `name`, which has no definition that fits."""

    def __init__(self, message: str, place: Place, name: str) -> None:
        super().__init__(message, place)
        self.name = name


class Expander:
    """The definitions so far. They are looked up when a rule is expanded, not when a template is defined."""

    def __init__(self, limits: Limits, warn: Callable[[str, Place], None]) -> None:
        self.limits = limits
        self.warn = warn
        self.templates: dict[Functor, Template] = {}
        self.macros: dict[Functor, Macro] = {}
        self.tables: dict[Functor, Mode] = {}
        self._serial = itertools.count()
        self._room = STEPS_PER_RULE * limits.max_expansion

    def rules(self, part: Rules, place: Place) -> list[Rule]:
        """The plain rules of a statement at `place`."""
        return [self._plain(rule, place) for rule in self._unfold(part, (), place)]

    def _spend(self, amount: int, place: Place) -> None:
        self._room -= amount
        if self._room < 0:
            raise Overflow(self.limits.describe("max_expansion", TOO_MUCH), place)

    def _unfold(self, part: Rules, active: tuple[Functor, ...], top: Place) -> Iterator[Rule]:
        self._spend(RULE_COST, top)
        match part:
            case Rule():
                yield part
            case Union(parts, place):
                for members in itertools.product(*[list(self._unfold(each, active, top)) for each in parts]):
                    self._spend(RULE_COST * len(members), top)
                    yield self._union(members, place)
            case Call(term, place, _):
                key = functor(term)
                if key is None or key not in self.templates:
                    raise Undefined(self._missing("template", term, self.templates), place, name_of(term))
                if key in active:
                    raise Mistake(_circle("template", key, active), place)
                if len(active) >= self.limits.max_nesting:
                    raise Mistake(self.limits.describe("max_nesting", "templates nest too deeply"), place)
                template = self.templates[key]
                change = self._binder(template.head, term, place, rename=False)
                for inner in template.parts:
                    yield from self._unfold(_map_rules(inner, change), (*active, key), top)

    def _union(self, members: tuple[Rule, ...], place: Place) -> Rule:
        """Named variables are shared between the members."""
        if any(member.iterator is not None or "*" in member.arrow for member in members):
            raise Mistake("a recursive rule cannot be part of a union", place)
        members = tuple(map_rule(member, self._apart()) for member in members)
        plus = "+" if any(member.arrow[0] == "+" for member in members) else ""
        arrow = "?=>" if any("?" in member.arrow for member in members) else "==>"
        left = tuple(condition for member in members for condition in member.left)
        return Rule(left, plus + arrow, tuple(fact for member in members for fact in member.right), place)

    def _apart(self) -> Callable[[Term], Term]:
        serial = next(self._serial)

        def value(variable: Var) -> Term:
            return _renamed(variable, serial) if variable.name.startswith(ANONYMOUS) else variable

        return lambda term: substitute(term, value)

    def _binder(self, head: Term, call: Term, place: Place, rename: bool) -> Callable[[Term], Term]:
        """What a call does to the terms of a definition. A macro's own variables are new in each call."""
        bindings: dict[Var, Term] = {}
        if not match(head, call, bindings):
            if any(isinstance(argument, Parameter) for argument in arguments(call)):
                raise NeedsValue
            raise Mistake("these arguments do not fit the parameters of the definition", place)
        sizes = {variable: self._size(term, place) for variable, term in bindings.items()}
        serial = next(self._serial)

        def value(variable: Var) -> Term:
            if variable in bindings:
                self._spend(sizes[variable] - 1, place)
                return bindings[variable]
            own = rename or variable.name.startswith(ANONYMOUS)
            return _renamed(variable, serial) if own else variable

        return lambda term: substitute(term, value)

    def _size(self, term: Term, place: Place, depth: int = 0) -> int:
        if depth > self.limits.max_nesting:
            raise Mistake(self.limits.describe("max_nesting", "this argument is nested too deeply"), place)
        size = 1
        for part in arguments(term):
            size += self._size(part, place, depth + 1)
        return size

    def _plain(self, rule: Rule, top: Place) -> Rule:
        iterator = None if rule.iterator is None else self._side(rule.iterator, False, (), top)
        left, right = self._side(rule.left, False, (), top), self._side(rule.right, True, (), top)
        return Rule(left, rule.arrow, right, rule.place, iterator)

    def _side(self, side: Conditions, right: bool, active: tuple[Functor, ...], top: Place) -> Conditions:
        result: list[Condition] = []
        for condition in side:
            self._spend(1, top)
            match condition:
                case Pattern():
                    result += self._pattern(condition, right, active, top)
                case Attachment(goal, place) if functor(goal) in self.tables:
                    result += self._pattern(Pattern(goal, place), right, active, top)
                case Attachment(("\\+", goal), place) if functor(goal) in self.tables:
                    result.append(Absent(self._pattern(Pattern(goal, place), right, active, top), place))
                case Attachment(goal, place):
                    if isinstance(goal, Parameter):
                        raise NeedsValue
                    result.append(Attachment(_with_predicates(goal, place), place))
                case Either(branches, place):
                    result.append(Either(tuple(self._side(b, right, active, top) for b in branches), place))
                case Absent(inner) | Ordered(inner):
                    result.append(replace(condition, conditions=self._side(inner, right, active, top)))
        return tuple(result)

    def _pattern(self, pattern: Pattern, right: bool, active: tuple[Functor, ...], top: Place) -> Conditions:
        term, place = pattern.term, pattern.place
        if isinstance(term, Parameter):
            raise NeedsValue
        if pattern.mode == "everywhere" and not right:
            raise Mistake("<1> belongs on the right side of a rule", place)
        key = functor(term)
        if key in self.macros and (pattern.called or key not in active):
            assert key is not None
            return self._macro(key, pattern, right, active, top)
        if key and key in active[:-1]:
            self.warn(f"{_circle('macro', key, active)}, so here it is read as a fact", place)
        if key and (key == ("gf", 3) or key[0] == "complex_term" and key[1]):
            named = isinstance(arguments(term)[0], str | Parameter) and key not in self.tables
            if pattern.called or key[0] == "complex_term" or named:
                name, *rest = arguments(term)
                if not isinstance(name, str | Parameter):
                    message = f"{key[0]} needs its first argument to be an atom by now; qp takes a variable"
                    raise Mistake(message, place)
                term = ("qp", name, List(tuple(rest)))
        elif pattern.called:
            raise Undefined(self._missing("macro", term, self.macros), place, name_of(term))
        term = _with_predicates(term, place)
        match term:
            case ("$and", *facts) | ("$splice", List(facts, None)) if right:
                return self._side(
                    tuple(Pattern(fact, place, pattern.mode) for fact in facts), right, active, top
                )
            case ("$and", *_) | ("$splice", _) if not right:
                raise Mistake(f"{term[0]} belongs on the right side of a rule", place)
        table = self.tables.get(functor(term) or ("", -1))
        if table == "static" and right:
            raise Mistake(
                "a rule cannot add to a static table; declare its facts with /- instead of |-", place
            )
        found = (Pattern(term, place, table or "plain"),)
        return found if pattern.mode == "plain" else _with_mode(found, pattern.mode)

    def _macro(
        self, key: Functor, call: Pattern, right: bool, active: tuple[Functor, ...], top: Place
    ) -> Conditions:
        if key in active:
            raise Mistake(_circle("macro", key, active), call.place)
        if len(active) >= self.limits.max_nesting // 2:
            raise Mistake(self.limits.describe("max_nesting", "macros nest too deeply"), call.place)
        macro = self.macros[key]
        body = macro.right if right and macro.right is not None else macro.left
        if right and (complaint := next(filter(None, map(not_for_the_right, body)), None)):
            message = f"{complaint}; give the macro {key[0]} a right-handed definition, after a '*'"
            raise Mistake(message, call.place)
        body = map_terms(body, self._binder(macro.head, call.term, call.place, rename=True))
        expanded = self._side(body, right, (*active, key), top)
        return expanded if call.mode == "plain" else _with_mode(expanded, call.mode)

    def _missing(self, kind: str, term: Term, defined: Mapping[Functor, object]) -> str:
        name, arity = functor(term) or ("of that kind", 0)
        if arities := sorted(count for other, count in defined if other == name):
            return f"the {kind} {name} takes {' or '.join(map(str, arities))} argument(s), not {arity}"
        if (name, arity) in self.macros:
            return f"{name} is a macro: call it inside a rule"
        if (name, arity) in self.templates:
            return f"{name} is a template: call it as a statement of its own"
        close = difflib.get_close_matches(name, [other for other, _ in defined], 1)
        hint = f"; did you mean {close[0]}?" if close else ""
        return f"no {kind} {name} is defined before this point{hint}"


def _circle(kind: str, key: Functor, active: tuple[Functor, ...]) -> str:
    others = ", ".join(name for name, _ in active[active.index(key) + 1 :])
    return f"the {kind} {key[0]} calls itself" + (f" through {others}" if others else "")


def _renamed(variable: Var, serial: int) -> Var:
    return Var(f"{variable.name} {serial}", variable.place)


def _map_rules(part: Rules, change: Callable[[Term], Term]) -> Rules:
    match part:
        case Rule():
            return map_rule(part, change)
        case Call(term, place, called):
            return Call(change(term), place, called)
    members: Iterable[Rules] = (_map_rules(member, change) for member in part.parts)
    return Union(tuple(member for member in members if not isinstance(member, Union)), part.place)


def _with_mode(conditions: Conditions, mode: Mode) -> Conditions:
    """`+` or `<1>` before a macro call goes to each fact of the macro."""

    def changed(condition: Condition) -> Condition:
        match condition:
            case Pattern(mode="plain"):
                return replace(condition, mode=mode)
            case Pattern(mode="dynamic") if mode == "everywhere":
                return replace(condition, mode="dynamic everywhere")
            case Either(branches, place):
                return Either(tuple(_with_mode(branch, mode) for branch in branches), place)
            case Ordered(inner, place):
                return Ordered(_with_mode(inner, mode), place)
        return condition

    return tuple(map(changed, conditions))


def _with_predicates(term: Term, place: Place) -> Term:
    """Each `qp` whose predicate and arguments are known becomes the term itself."""
    if isinstance(term, str | Var):
        return term
    term = rebuild(term, lambda part: _with_predicates(part, place))
    match term:
        case ("qp", Parameter(), _):
            raise NeedsValue
        case ("qp", str(name), List(items, None)):
            term = (name, *items) if items else name
        case ("qp", tuple() | List(), _) | ("qp", _, str() | tuple()):
            raise Mistake("qp takes a predicate and a list of arguments: qp(%P, [%X, %Y])", place)
    if functor(term) == (".", 2):
        raise Mistake("a lone period cannot name a predicate of two arguments in a rule", place)
    return term
