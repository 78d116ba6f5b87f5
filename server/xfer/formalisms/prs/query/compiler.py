"""Compiles a pattern as the one rule that `prolog/prs/search.pl` matches."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from xfer.errors import Diagnostic, RuleError
from xfer.formalisms.base import Compiled
from xfer.formalisms.prs import checks, emitter, supply, value_lists
from xfer.formalisms.prs.expansion import Expander
from xfer.formalisms.prs.parser import Parser
from xfer.formalisms.prs.program import Instance, Program, Shape
from xfer.formalisms.prs.syntax import (
    ANONYMOUS,
    Conditions,
    Mistake,
    Pattern,
    Place,
    Rule,
    Source,
    leaves,
    occurrences,
)
from xfer.formats import FORMATS
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.sources import Sources
from xfer.terms import List, Var
from xfer.terms.notation import ARROW, NotationError
from xfer.text.composition import composed

_NUMBERED_NODES = ("conllu", "apertium", "ana", "fs", "rws")
_OF_ATOMS = ("in_set", "scopes", "eq", "subsume")


def read(sources: Sources, limits: Limits) -> Program:
    """A program of one rule, whose right side lists the variables that tell its matches apart."""
    source = Source(sources.entry, composed(sources.text(sources.entry)))
    program, place = Program(sources), Place(source, 0)

    def warn(message: str, where: Place) -> None:
        program.warnings.append(where.diagnostic("warning", message))

    try:
        [rule] = Expander(limits, warn).rules(Rule(_left_side(source, limits), "==>", (), place), place)
    except Mistake as mistake:
        raise RuleError(mistake.message, [mistake.place.diagnostic("error", mistake.message)]) from None
    for _, message, where in checks.spellings(rule):
        warn(message, where)
    rule = replace(rule, right=(Pattern(("match", List(_telling(rule.left))), place),))
    program.rules.append(Instance(Shape(value_lists.widened(rule)), (), place))
    return program


def compiled(prolog: Prolog, sources: Sources, limits: Limits) -> Compiled:
    program = read(sources, limits)
    rules, rule = emitter.emit(prolog, program), program.rules[0].shape.rule
    told = occurrences(rule.right)
    details = {
        "unmatched": {name: [each.to_json() for each in unmatched(program, name, {})] for name in FORMATS},
        "variables": ["" if each.name.startswith(ANONYMOUS) else each.name for each in told],
        "negated": [
            each.name for each in occurrences(rule.left) if each not in told and " " not in each.name
        ],
    }
    return replace(rules, details={**rules.details, **details})


def unmatched(program: Program, format: str, given: Mapping[str, object]) -> list[Diagnostic]:
    """Warnings of what a pattern asks for, and no input in a format can have."""
    if format == "xml":
        return []  # Reading refuses it.
    found = [each for each in supply.check([(program, given)], format) if each.line]
    return [*found, *_unsigned_variables(program, format)]


def _unsigned_variables(program: Program, format: str) -> Iterator[Diagnostic]:
    """Warn of `upos(W, NOUN)`, as Prolog or Grew would write it, if the format has a node in that place."""
    for leaf in leaves(program.rules[0].shape.rule.left) if format in _NUMBERED_NODES else ():
        match leaf:
            case Pattern((name, str(first), _, *_), place) if first[:1].isupper() and name not in _OF_ATOMS:
                message = f"{format} input has a node here, and never {first}; for a variable, write %{first}"
                yield place.diagnostic("warning", message)


def _left_side(source: Source, limits: Limits) -> Conditions:
    parser = Parser(source, 0, limits.max_nesting)
    try:
        if parser.at_end():
            raise NotationError("the pattern is empty; write facts, such as lemma(%W, dog)", 0)
        left = parser.side()
        if re.compile(ARROW).match(source.text, parser.position):
            message = "a pattern is a left side alone; leave out the arrow and what follows it"
            raise NotationError(message, parser.position)
        is_ended = parser.accept(".")
        if not parser.at_end():
            raise parser.expected("nothing after the period" if is_ended else "',' or the end of the pattern")
    except NotationError as error:
        raise Mistake(error.message, parser.place(error.offset)) from None
    return left


def _telling(left: Conditions) -> tuple[Var, ...]:
    """The variables whose values tell one match from another. A `%%` counts in a fact, but not in a goal."""
    found = (
        variable
        for leaf in leaves(left, negated=False)
        for variable in occurrences([leaf])
        if isinstance(leaf, Pattern) or not variable.name.startswith(ANONYMOUS)
    )
    return tuple(dict.fromkeys(found))
