"""Compiles TRAN rules, tables and superforms to the facts that `prolog/logos/tran/` reads."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import takewhile

from xfer.formalisms.logos.clauses import Data, Verbatim, predicates
from xfer.formalisms.logos.grammar.model import ANY, TRAN, Element, Grammar, Rule, parameter
from xfer.formalisms.logos.names import SCONS, WC, WORD_CLASSES, Scon
from xfer.formalisms.logos.tran import programs
from xfer.formalisms.logos.tran.goals import Unsupported
from xfer.formalisms.logos.tran.tagsets import compile_tagset

_PREDICATES = {
    "candidate": 10,
    "pattern": 4,
    "lacks_table": 2,
    "rule_program": 2,
    "table_program": 3,
    "superforms": 3,
    "case_number": 3,
    "remapped_form": 3,
    "override": 7,
}
_STRETCHES = range(51, 60)
_LONGEST_STRETCH = 101
_ANYTHING = Element(ANY, ANY, ANY)
_ENGLISH = 2

Fact = tuple[Data, ...]


def clauses(grammar: Grammar) -> str:
    """Adds a warning to the grammar for each part of a rule or table that cannot work."""
    offsets = grammar.offsets()
    facts = [*_tables(grammar), *_lookups(grammar)]
    for pass_, stage in enumerate(TRAN, 1):
        for rule in reversed(grammar.rules[stage]):
            facts += _rule(grammar, pass_, rule, offsets[stage] + rule.position)
    return predicates(_PREDICATES, facts)


def _rule(grammar: Grammar, pass_: int, rule: Rule, number: int) -> Iterator[Fact]:
    report = partial(grammar.warn, f"TRAN{pass_} rule {rule.position}", rule)
    line = programs.live_actions(rule.actions, report)
    yield "rule_program", number, programs.compile_line(line, [pass_], report)

    first = rule.elements[0]
    type_ = first.type if isinstance(first.type, int) and first.type > 0 else 0
    elements = rule.elements[1:] if first.word_class == WC.SUBRULE else rule.elements
    roles: dict[int, Data] = {WC.SUBRULE: ("subrule", type_), WC.JUMP_RULE: "other"}
    role = roles.get(first.word_class, "main")
    pattern = [] if role == "other" else [_element(element, pass_, number, report) for element in elements]
    yield "pattern", number, role, len(elements), pattern

    tables = grammar.tables.get(TRAN[pass_ - 1], {})
    if missing := [table for table in programs.required_tables(line) if table not in tables]:
        yield "lacks_table", number, missing[0]
    elif first.word_class not in WORD_CLASSES:
        report("it never matches: rules are found by their first word class, which must be from 1 to 20")
    elif role != "other" and (not elements or elements[-1].word_class in _STRETCHES):
        report("it never matches: its pattern does not end with an element")
    else:
        key = pass_ * 100000 + first.word_class * 1000 + type_
        yield "candidate", key, *_sieve(() if role == "other" else elements), number


def _sieve(elements: Sequence[Element]) -> list[Data]:
    """What `prolog/logos/tran/sieve.pl` checks before a pattern is tried."""
    fixed = [*takewhile(lambda element: element.word_class not in _STRETCHES, elements), *[_ANYTHING] * 4]
    classes: list[Data] = [element.word_class if element.word_class > 0 else "_" for element in fixed[:4]]
    forms = [element.form if 0 < element.form < 100 else 0 for element in fixed[:2]]
    needed_classes = needed_codes = 0
    for element in elements:
        if element.word_class in WORD_CLASSES:
            needed_classes |= 1 << element.word_class
        if element.word_class not in _STRETCHES and isinstance(element.type, int) and element.type > 0:
            needed_codes |= 1 << element.type % 59
    return [*classes, *forms, needed_classes, needed_codes]


def _element(element: Element, pass_: int, number: int, report: Callable[[str], None]) -> Data:
    type_: Data = "any" if element.type == ANY else element.type
    if isinstance(element.type, tuple):
        try:
            type_ = "tagset", compile_tagset(element.type, pass_)
        except Unsupported as problem:
            message = f"a tagset never matches: {problem}"
            report(message)
            type_ = "tagset", ("unsupported", number, message)
    if element.word_class in _STRETCHES:
        most = _LONGEST_STRETCH if element.form in (ANY, 0) else max(0, element.form + 1)
        return "stretch", ("e", _code(50 - element.word_class), type_, "any"), most
    return "e", _code(element.word_class), type_, _code(element.form)


def _code(number: int) -> Data:
    return "any" if number == ANY else number


def _tables(grammar: Grammar) -> Iterator[Fact]:
    for name, tables in grammar.tables.items():
        passes = [TRAN.index(name) + 1] if name in TRAN else [1, 2, 3, 4]
        kind, label = (passes[0], f"{name.upper()} 30") if name in TRAN else (int(name), name)
        for number, table in tables.items():
            report = partial(grammar.warn, f"{label} table {number}", table)
            program = programs.compile_line(programs.live_actions(table.actions, report), passes, report)
            parameters: list[Data] = []
            if min(table.actions, default=0) < -1000:
                program = _with_variables(program, parameters)
            yield "table_program", kind * 100000 + number, parameters, program


def _with_variables(data: Data, parameters: list[Data]) -> Data:
    """Replaces a table's parameters (A01 and so on) with Prolog variables, listed in `parameters`."""
    if isinstance(data, list):
        return [_with_variables(each, parameters) for each in data]
    if isinstance(data, tuple):
        return tuple(_with_variables(each, parameters) for each in data)
    if isinstance(data, int) and (number := parameter(data)):
        parameters += ["_"] * (number - len(parameters))
        parameters[number - 1] = Verbatim(f"A{number}")
        return parameters[number - 1]
    return data


def _lookups(grammar: Grammar) -> Iterator[Fact]:
    for table in ("noun", "verb", "other"):
        masks: dict[int, int] = defaultdict(int)
        for superform, forms in grammar.superforms.get(table, {}).items():
            for form in forms:
                masks[form] |= 1 << superform
        yield from (("superforms", form, table, mask) for form, mask in masks.items())
    for case, numbers in enumerate(grammar.numbers, 1):
        yield from (("case_number", form, case, number) for form, number in enumerate(numbers, 1) if number)
    for row, pairs in enumerate(grammar.remapped_forms, 1):
        yield from (("remapped_form", row, *pair) for pair in pairs if pair[0])
    for target, word_class, *codes, overflow, overflow_3b, feature, scon, setting in grammar.overrides:
        if target in (0, _ENGLISH):
            settings = [
                (Scon.OVERFLOW_3B, overflow_3b),
                (Scon.SOURCE_FEATURE, feature),
                *([(scon, setting)] if scon in SCONS else []),
            ]
            wanted: list[Data] = [code or "_" for code in codes]
            yield "override", word_class, *wanted, overflow, [("-", *pair) for pair in settings]
