"""Compiles RES1, RES2 and RES22 rules to the facts that `prolog/logos/res/res.pl` describes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from xfer.formalisms.logos.clauses import Data, predicates
from xfer.formalisms.logos.grammar.model import ANY, Element, Grammar, Rule
from xfer.formalisms.logos.names import WORD_CLASSES
from xfer.formalisms.logos.res import patterns, switches, tagsets
from xfer.formalisms.logos.res.actions import Unfit, compile_line, offset

_PREDICATES = {
    "res_rule": 5,
    "res_start": 5,
    "res_typed": 3,
    "res_follows": 4,
    "res_ranked": 4,
    "res_pattern": 5,
    "res_check_key": 3,
    "res_check": 6,
    "res_superform": 3,
}
_FIRST_SUPERFORM = 20
_PATTERN_CLASSES = {7: "goal", 10: "quit", 11: "skip"}
_SEARCH_TYPES = (63, 65)
_LEAVE_OPEN = (-2, -3, -7, -8, -9)
"""As a last element, these negative classes keep all their readings."""
_SPECIAL_TYPES = {997: "restricted_adverb", 998: "no_auxiliary"}


def clauses(grammar: Grammar) -> str:
    """Adds a warning to the grammar for each part of a rule that cannot work."""
    offsets, groups = grammar.offsets(), count(1)
    facts: list[tuple[Data, ...]] = []
    for stage in ("res1", "res2"):
        rules = [_Rule(grammar, stage, rule, offsets[stage] + rule.position) for rule in grammar.rules[stage]]
        facts += [rule.fact() for rule in rules]
        live = _uncancelled(rules)
        facts += _index(stage, live, groups)
        facts += _search_patterns(stage, live)
    checks = [
        _Rule(grammar, "res22", rule, offsets["res22"] + rule.position) for rule in grammar.rules["res22"]
    ]
    facts += [fact for rule in reversed(_uncancelled(checks)) for fact in rule.check_facts()]
    facts += [
        ("res_superform", superform, table, form)
        for table in ("noun", "verb")
        for superform, forms in grammar.superforms.get(f"res_{table}", {}).items()
        for form in sorted(set(forms))
    ]
    return predicates(_PREDICATES, facts)


@dataclass
class _Rule:
    grammar: Grammar
    stage: str
    source: Rule
    number: int

    @property
    def cancels(self) -> bool:
        return [step.name for step in switches.split(self.source.actions[:1])] == ["cancel"]

    def report(self, message: str) -> None:
        self.grammar.warn(f"{self.stage.upper()} rule {self.source.position}", self.source, message)

    def fact(self) -> tuple[Data, ...]:
        searches: list[Data] = []
        elements = [self._element(element, searches) for element in self.source.elements]
        call, actions = compile_line(self.stage, () if self.cancels else self.source.actions, self.report)
        if call != "none" and _role(self.source):
            self.report("a search does not make the RES22 call of a skip, quit or class 7 pattern")
        return "res_rule", self.number, elements, call, searches, actions

    def check_facts(self) -> Iterator[tuple[Data, ...]]:
        index, *rest = self.source.elements
        type_ = index.type[0] if isinstance(index.type, tuple) and len(index.type) == 1 else index.type
        if (
            index.word_class <= 0
            or not isinstance(type_, int)
            or not 0 < type_ < 1000
            or not 0 < len(rest) < 6
        ):
            self.report(
                "it never matches: it needs a class and a type as its index, then one to five elements"
            )
            return
        shape = [
            (
                "-",
                element.word_class if element.word_class > 0 else "_",
                element.form if 0 <= element.form < _FIRST_SUPERFORM else "_",
            )
            for element in rest
        ]
        yield "res_check_key", (index.word_class * 1000 + type_) * 10 + len(rest), shape, self.number
        elements = [self._element(element, []) for element in rest]
        _, actions = compile_line(self.stage, self.source.actions, self.report)
        code = "any" if index.form == ANY else index.form
        yield "res_check", self.number, index.word_class, type_, code, elements, actions

    def _element(self, element: Element, searches: list[Data]) -> Data:
        word_class, members = element.word_class, patterns.classes(self.stage, element.word_class)
        class_test: Data = word_class
        if members is None:
            class_test = "any"
        elif word_class < 0:
            if not members:
                self.report(f"it never matches: the negative class {word_class} is empty in this stage")
            class_test = "among", -word_class, list(members), "open" if word_class in _LEAVE_OPEN else "one"
        if element.form < ANY or (isinstance(element.type, int) and element.type < ANY):
            self.report("it never matches: in RES, a type or form below -1 means nothing")
        form = "any" if element.form == ANY else element.form
        return "e", class_test, self._type(element, searches), form

    def _type(self, element: Element, searches: list[Data]) -> Data:
        type_ = element.type
        if isinstance(type_, tuple):
            tests = [self._test(test, type_) for test in tagsets.parse(type_)]
            searches += [test for test in tests if test[0] == "search"]
            return "tagset", [test for test in tests if test[0] != "search"]
        if type_ == ANY or (type_ == 997 and element.word_class != -5 and self.stage != "res22"):
            return "any"
        if self.stage == "res22":
            return "code", type_
        return _SPECIAL_TYPES.get(type_) or (
            "superset" if type_ < 17 else "set" if type_ < 100 else "subset",
            type_,
        )

    def _test(self, test: tagsets.Test, values: Sequence[int]) -> tuple[Data, ...]:
        try:
            if self.stage == "res22" and not isinstance(
                test, tagsets.Hashes | tagsets.Types | tagsets.HasType
            ):
                raise Unfit
            if isinstance(test, tagsets.Search) and _role(self.source):
                raise Unfit  # Searches do not nest.
            return _test(test)
        except Unfit:
            message = f"the tagset {' '.join(map(str, values))} is not implemented here, so it never matches"
            self.report(message)
            return "unimplemented", self.number, message


def _test(test: tagsets.Test) -> tuple[Data, ...]:
    match test:
        case tagsets.Hashes(pairs):
            return "hashes", [("-", *pair) for pair in pairs]
        case tagsets.Types(alternatives):
            return "types", [("-", wanted or "any", list(excluded)) for wanted, excluded in alternatives]
        case tagsets.HasType(pointer, types, chosen_only, negated):
            return "chosen_has" if chosen_only else "some_has", offset(pointer), list(types), not negated
        case tagsets.HasClass(pointer, classes, negated):
            return "lacks_class" if negated else "has_class", offset(pointer), list(classes)
        case tagsets.Unambiguous(pointer):
            return "unambiguous", offset(pointer)
        case tagsets.Cells(groups):
            return "cells", [[_comparison(comparison) for comparison in group] for group in groups]
        case tagsets.Agree(pointer, field, others):
            return "agree", field, offset(pointer), [offset(other) for other in others]
        case tagsets.Ahead(pointer, sought):
            return "ahead", offset(pointer), sought
        case tagsets.Search(pointer, patterns, sought, negated):
            goal = "pattern" if isinstance(sought, int) else "verb", sought
            return "search", offset(pointer), patterns, goal, not negated
    raise Unfit


def _comparison(test: tagsets.CellValue) -> Data:
    return "cell", ("by_path", test.cell) if test.by_path else test.cell, test.value, not test.negated


def _uncancelled(rules: Sequence[_Rule]) -> list[_Rule]:
    cancelled = {rule.source.elements: rule.number for rule in rules if rule.cancels}
    return [rule for rule in rules if rule.number > cancelled.get(rule.source.elements, 0)]


def _role(rule: Rule) -> str | None:
    """The part that a rule can play in a search."""
    first = rule.elements[0]
    role = _PATTERN_CLASSES.get(first.word_class)
    if len(rule.elements) < 2 or not isinstance(first.type, int):
        return None
    return role if first.type in _SEARCH_TYPES or (role == "goal" and first.type > 0) else None


def _search_patterns(stage: str, rules: Sequence[_Rule]) -> Iterator[tuple[Data, ...]]:
    for rule in _best_first(rule for rule in rules if _role(rule.source)):
        first = rule.source.elements[0]
        yield "res_pattern", stage, str(_role(rule.source)), first.type, first.form, rule.number


def _best_first(rules: Iterable[_Rule]) -> list[_Rule]:
    return sorted(rules, key=lambda rule: patterns.rank(rule.source))[::-1]


def _index(stage: str, rules: Sequence[_Rule], groups: Iterator[int]) -> Iterator[tuple[Data, ...]]:
    by_class = defaultdict(list)
    for rule in _best_first(rules):
        members = patterns.classes(stage, rule.source.elements[0].word_class)
        for word_class in WORD_CLASSES if members is None else members:
            by_class[word_class].append(rule)
    for word_class, ranked in by_class.items():
        yield from _group(stage, word_class, next(groups), ranked)


def _group(stage: str, word_class: int, group: int, rules: Sequence[_Rule]) -> Iterator[tuple[Data, ...]]:
    """Bit masks over the rules that start with one class. The lowest bit is the best rule."""
    depth = max(len(rule.source.elements) for rule in rules)
    untyped, typed = 0, defaultdict[int, int](int)
    ended, wild = [0] * depth, [0] * depth
    accepting = [defaultdict[int, int](int) for _ in range(depth)]
    for place, rule in enumerate(rules):
        level, specificity = patterns.rank(rule.source)
        yield "res_ranked", group, place, rule.number, ("-", level, specificity)
        bit, elements = 1 << place, rule.source.elements
        if isinstance(type_ := elements[0].type, int) and type_ != ANY and type_ not in _SPECIAL_TYPES:
            typed[type_] |= bit
        else:
            untyped |= bit
        for at in range(1, depth):
            if at >= len(elements):
                ended[at] |= bit
            elif (members := patterns.classes(stage, elements[at].word_class)) is None:
                wild[at] |= bit
            else:
                for member in members:
                    accepting[at][member] |= bit
    yield "res_start", word_class, stage, group, depth, untyped
    yield from (("res_typed", group, type_, mask) for type_, mask in typed.items())
    for at in range(1, depth):
        yield "res_follows", group, at, "end", ended[at]
        yield "res_follows", group, at, "other", ended[at] | wild[at]
        for member, mask in accepting[at].items():
            yield "res_follows", group, at, member, mask | ended[at] | wild[at]
