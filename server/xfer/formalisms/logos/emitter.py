"""Compiles a grammar to the facts that the modules under `prolog/logos/` read."""

from __future__ import annotations

from collections.abc import Iterator

from xfer.formalisms.base import Compiled
from xfer.formalisms.logos.clauses import Data, Verbatim, predicates
from xfer.formalisms.logos.details import Details
from xfer.formalisms.logos.grammar.model import STAGES, Grammar
from xfer.formalisms.logos.res import emitter as res_emitter
from xfer.formalisms.logos.semtab import emitter as semtab_emitter
from xfer.formalisms.logos.tran import emitter as tran_emitter
from xfer.terms.prolog import quote


def emit(grammar: Grammar) -> Compiled:
    """Adds a warning to the grammar for each part of a rule or table that cannot work."""
    offsets = grammar.offsets()
    clauses = "".join(each.clauses(grammar) for each in (res_emitter, tran_emitter, semtab_emitter))
    clauses += predicates({"rule_source": 3}, _sources(grammar, offsets))
    warnings = sorted(dict.fromkeys(grammar.warnings), key=lambda each: (each.file or "", each.line or 0))
    # Each stage is a mark, so that `only` can name it. A rule that a mini removes leaves a gap.
    marks, gaps = {}, []
    for stage, offset in offsets.items():
        numbers = {offset + rule.position for rule in grammar.rules[stage]}
        marks[stage] = [[offset + 1, last := max(numbers, default=offset)]]
        gaps += [number for number in range(offset + 1, last) if number not in numbers]
    details = Details(offsets=offsets, places=_places(grammar, offsets))
    return Compiled("", sum(map(len, grammar.rules.values())), clauses, tuple(warnings), details, marks, gaps)


def _sources(grammar: Grammar, offsets: dict[str, int]) -> Iterator[tuple[Data, ...]]:
    """Each rule's comment and pattern, which traces quote."""
    for stage in STAGES:
        for rule in grammar.rules[stage]:
            elements: list[Data] = [
                [each.word_class, list(each.type) if isinstance(each.type, tuple) else each.type, each.form]
                for each in rule.elements
            ]
            yield "rule_source", offsets[stage] + rule.position, Verbatim(quote(rule.comment)), elements


def _places(grammar: Grammar, offsets: dict[str, int]) -> list[tuple[str, int, list[int]]]:
    runs: list[tuple[str, int, list[int]]] = []
    for stage in STAGES:
        for rule in sorted(grammar.rules[stage], key=lambda rule: rule.position):
            number = offsets[stage] + rule.position
            if not runs or runs[-1][0] != rule.file or runs[-1][1] + len(runs[-1][2]) != number:
                runs.append((rule.file, number, []))
            runs[-1][2].append(rule.line)
    return runs
