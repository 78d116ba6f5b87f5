"""Assembles a grammar from a folder of files, or from one file and what it includes."""

from __future__ import annotations

import posixpath
from collections.abc import Iterator
from typing import TypeVar

from xfer.errors import Diagnostic, RuleError
from xfer.formalisms.logos import SUBFOLDERS
from xfer.formalisms.logos.grammar import ordering, parts
from xfer.formalisms.logos.grammar.lookups import SHAPES, Rows
from xfer.formalisms.logos.grammar.model import END, STAGES, TRAN, Grammar, Rule
from xfer.formalisms.logos.grammar.parts import Part
from xfer.formalisms.logos.grammar.recognition import recognises
from xfer.limits import Limits
from xfer.rulefiles.sources import Sources, path_beside

__all__ = ["read", "recognises"]

_Row = TypeVar("_Row")


def read(sources: Sources, limits: Limits) -> Grammar:
    found = _Collector(sources, limits).collect()
    grammar = Grammar(posixpath.basename(sources.entry))
    grammar.warnings = [warning for part in found for warning in part.content.warnings]
    found = _one_target(found, grammar.warnings)
    for stage in STAGES:
        grammar.rules[stage] = _rules(stage, found, grammar.warnings)
    limits.check("max_expansion", sum(map(len, grammar.rules.values())), "there are too many rules")
    for key in dict.fromkeys(key for part in found for key in part.content.tables):
        holders = [(part, part.content.tables[key]) for part in found if key in part.content.tables]
        grammar.tables[key] = _rows(f"{key} table", holders)
    for key in dict.fromkeys(key for part in found for key in part.content.superforms):
        forms = [(part, part.content.superforms[key]) for part in found if key in part.content.superforms]
        grammar.superforms[key] = {
            number: row for number, row in _rows(f"{key} superform", forms).items() if row
        }
    small = {name: _lookup(name, found) for name in SHAPES}
    grammar.numbers, grammar.head_forms, grammar.overrides = small["sw38"], small["form25"], small["o3btab"]
    grammar.remapped_forms = tuple(tuple(zip(row[::2], row[1::2], strict=True)) for row in small["sw36"])
    return grammar


class _Collector:
    """Reads each file once. What a file includes comes before it."""

    def __init__(self, sources: Sources, limits: Limits) -> None:
        self.sources, self.limits = sources, limits
        self.seen: set[str] = set()
        self.errors: list[Diagnostic] = []

    def collect(self) -> list[Part]:
        entry = self.sources.entry
        found = list(self.visit(entry, Diagnostic("error", f"there is no file or folder {entry}"), 0))
        if self.errors:
            raise RuleError(self.errors[0].message, self.errors)
        return found

    def visit(self, target: str, missing: Diagnostic, depth: int) -> Iterator[Part]:
        self.limits.check("max_nesting", depth, "includes go too deep")
        listing = [] if self.sources.read(target) is not None else self.sources.listing(target, SUBFOLDERS)
        before, empty = len(self.errors), bool(listing)
        for path in listing or [target]:
            if path in self.seen:
                empty = False
                continue
            data = self.sources.read(path)
            if data is None:
                self.errors.append(missing)
                continue
            self.seen.add(path)
            try:
                part = parts.read(path, data, listed=bool(listing))
            except RuleError as fault:
                self.errors += fault.diagnostics
                continue
            content = part.content
            empty &= not (
                part.text or content.rules or content.tables or content.superforms or content.lookups
            )
            for name, place in content.includes:
                included = path_beside(path, name)
                yield from self.visit(included, place, depth + 1)
            yield part
        if empty and len(self.errors) == before:
            self.errors.append(Diagnostic("error", "this folder has no Logos files", target))


def _one_target(found: list[Part], warnings: list[Diagnostic]) -> list[Part]:
    """OpenLogos keeps the tables for all targets in one folder."""
    english = [part for part in found if not part.has_other_target]
    has_english = any(part.content.tables and not part.text and not part.mini for part in english)
    fate = "are not loaded, as those for English are" if has_english else "run with the switches for English"
    warnings += [
        Diagnostic("warning", f"these tables for another target {fate}", part.path)
        for part in found
        if part.has_other_target
    ]
    return english if has_english else found


def _layers(holders: list[Part]) -> tuple[list[Part], list[Part]]:
    """The main files of a role, and the minis over them."""
    compiled = any(not part.text and not part.mini for part in holders)
    main: list[Part] = []
    minis: list[Part] = []
    for part in holders:
        overrides = part.text and (compiled or bool(part.content.includes and (main or minis)))
        (minis if part.mini or overrides else main).append(part)
    return main, sorted(minis, key=lambda part: bool(part.content.includes))


def _clash(what: str, first: Part, second: Part) -> RuleError:
    advice = "remove one, or start its name with mini if it is to override the other"
    return parts.refusal(second.path, f"{first.path} also has {what}: {advice}")


def _rules(stage: str, found: list[Part], warnings: list[Diagnostic]) -> list[Rule]:
    main, minis = _layers(
        [part for part in found if stage in part.content.rules | part.content.commented_out]
    )
    if len(main) > 1:
        raise _clash(f"the rules of {stage}", *main[:2])
    rules = main[0].content.rules.get(stage, []) if main else []
    if main and main[0].text:
        rules = ordering.numbered(_ordered(stage, main[0], rules))
    last = originals = len(rules)
    for part in minis:
        present = {rule.elements: rule for rule in rules}
        added: list[Rule] = []
        deletions = list(part.content.commented_out.get(stage, []))
        for rule in part.content.rules.get(stage, []):
            old = present.get(rule.elements)
            # Outside TRAN, a rule without actions still decides something by matching.
            deletes = rule.actions[:1] == (END,) or (not rule.actions and stage in TRAN)
            (deletions if deletes else added).append(rule)
            if deletes and old is None:
                message = f"this rule's VTR is empty, but {stage} has no rule of its pattern to delete"
                warnings.append(Diagnostic("warning", message, rule.file, rule.line))
            elif old and old.position > originals and not part.content.includes:
                message = f"this rule overrides one of another mini, at {old.file}:{old.line}"
                warnings.append(Diagnostic("warning", message, rule.file, rule.line))
        added = ordering.numbered(_ordered(stage, part, added), last)
        rules, last = ordering.merged(stage, rules, added, deletions), last + len(added)
    return rules


def _ordered(stage: str, part: Part, rules: list[Rule]) -> list[Rule]:
    return rules if stage in part.content.as_written else ordering.in_order(stage, rules)


def _rows(what: str, holders: list[tuple[Part, dict[int, _Row]]]) -> dict[int, _Row]:
    """Main text files may share the tables of one kind among them. A mini replaces them one by one."""
    by_path = {part.path: rows for part, rows in holders}
    main, minis = _layers([part for part, _ in holders])
    if len(main) > 1 and not main[0].text:
        raise _clash(f"the {what}s", *main[:2])
    owners: dict[int, Part] = {}
    for part in main:
        for number in by_path[part.path]:
            if owners.setdefault(number, part) is not part:
                raise _clash(f"{what} {number}", owners[number], part)
    return {number: row for part in main + minis for number, row in by_path[part.path].items()}


def _lookup(name: str, found: list[Part]) -> Rows:
    main, minis = _layers([part for part in found if name in part.content.lookups])
    if len(main) > 1:
        raise _clash(f"the {name} table", *main[:2])
    return (main + minis)[-1].content.lookups[name] if main or minis else ()
