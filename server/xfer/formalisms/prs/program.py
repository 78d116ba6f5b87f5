"""Reads a rule set, with its included files, into a list of plain rules and their declarations."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from xfer.errors import Diagnostic, RuleError, Severity
from xfer.formalisms.options import unknown_option
from xfer.formalisms.prs import (
    attachments,
    attribute_names,
    checks,
    forecast,
    forward_uses,
    options,
    readers,
    starvation,
    value_lists,
)
from xfer.formalisms.prs.databases import declaration
from xfer.formalisms.prs.expansion import (
    TOO_MANY,
    Expander,
    Functor,
    NeedsValue,
    Overflow,
    Parameter,
    Undefined,
)
from xfer.formalisms.prs.syntax import (
    Call,
    Declaration,
    Macro,
    Mistake,
    Mode,
    Place,
    Rule,
    Rules,
    Source,
    Statement,
    Template,
)
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.sources import Sources
from xfer.terms import Term, Var, arguments, functor
from xfer.terms.notation import show

_MOST_DIAGNOSTICS = 500
_NODE_LABELS = "node_label_rules.prs"
_NAMES_NODE_LABELS = re.compile(r"(?:.*/include/)?node_label_rules(?:\.pl|\.prs)?")
# XLE's manual also prints these without their `:-`.
_DIRECTIVES = {
    "set_transfer_option",
    "index_on",
    "instantiation_pattern",
    "setp",
    "enable_choice_probabilities",
}


@dataclass(frozen=True, eq=False)
class Shape:
    """A plain rule. The calls of a template share one, and differ in the atoms for its `parameters`."""

    rule: Rule
    parameters: tuple[Var, ...] = ()
    call: Term | None = None
    """The template call that it comes from."""


class Instance(NamedTuple):
    """One numbered rule. `place` is the statement that it comes from."""

    shape: Shape
    row: tuple[str, ...]
    place: Place


@dataclass
class Program:
    sources: Sources
    name: str = ""
    rules: list[Instance] = field(default_factory=list)
    options: dict[str, Term] = field(default_factory=dict)
    tables: dict[Functor, Mode] = field(default_factory=dict)
    entries: list[Term] = field(default_factory=list)
    """The non-resourced facts."""
    indexes: set[tuple[str, int, int]] = field(default_factory=set)
    """Predicate, arity and argument, from `index_on`."""
    instantiation: dict[Functor, tuple[Term, ...]] = field(default_factory=dict)
    marks: dict[str, list[list[int]]] = field(default_factory=dict)
    """For each named set of rules, its ranges of rule numbers."""
    code: list[attachments.Code] = field(default_factory=list)
    """The files of `procedural_attachments`."""
    databases: list[declaration.Database] = field(default_factory=list)
    warnings: list[Diagnostic] = field(default_factory=list)


def read(prolog: Prolog, sources: Sources, limits: Limits) -> Program:
    """Raises `RuleError` with every mistake."""
    reader = _Reader(prolog, sources, limits)
    try:
        forecast.check(sources.entry, reader.statements, reader.readable, limits)
        reader.file(sources.entry, ())
        reader.review()
    except Overflow as overflow:
        reader.report("error", overflow.message, overflow.place)
    diagnostics = reader.diagnostics()
    if reader.errors:
        first = next(each for each in diagnostics if each.severity == "error")
        more = f" (and {reader.errors - 1} more)" if reader.errors > 1 else ""
        raise RuleError(f"{first.file}:{first.line}: {first.message}{more}", diagnostics)
    reader.program.warnings[:0] = diagnostics
    return reader.program


class _Reader:
    def __init__(self, prolog: Prolog, sources: Sources, limits: Limits) -> None:
        self.prolog = prolog
        self.sources = sources
        self.limits = limits
        self.expander = Expander(limits, partial(self.report, "warning"))
        self.program = Program(sources, tables=self.expander.tables)
        self.errors = 0
        self._findings: dict[checks.Finding, None] = {}
        self._files: dict[str, list[Statement | Mistake]] = {}
        self._found: dict[tuple[str, str], str | None] = {}
        self._statements = 0
        self._marks: list[forward_uses.Mark] = []
        self._first: dict[Functor, forward_uses.Definition] = {}
        # What faulty statements may have defined. With `include` among them, that could be anything.
        self._lost: set[str] = set()
        # Each template expanded with `Parameter`s as arguments; None if its calls cannot share an expansion.
        self._shared: dict[Functor, list[Shape] | None] = {}

    def report(self, severity: Severity, message: str, place: Place) -> None:
        if (severity, message, place) not in self._findings:
            self._findings[severity, message, place] = None
            self.errors += severity == "error"

    def review(self) -> None:
        """Finish the program, and report what shows only in the whole of it."""
        rules = self.program.rules
        findings = list(forward_uses.facts(rules, self._first, self.expander))
        if not self.errors:
            findings += forward_uses.marks(self._marks, rules, self.expander)
            attribute_names.unify(self.program)
            findings += starvation.check(self.program)
        for finding in findings:
            self.report(*finding)

    def diagnostics(self) -> list[Diagnostic]:
        """In order. When there are too many to read, errors come before warnings."""
        kept = set(sorted(self._findings, key=lambda finding: finding[0])[:_MOST_DIAGNOSTICS])
        shown = [
            place.diagnostic(severity, message)
            for severity, message, place in self._findings
            if (severity, message, place) in kept
        ]
        if left_out := len(self._findings) - len(kept):
            shown.append(Diagnostic("warning", f"{left_out} more errors and warnings are not shown"))
        return shown

    def statements(self, path: str) -> list[Statement | Mistake]:
        if path not in self._files:
            if path == f"<xfer>/{_NODE_LABELS}":
                with open(os.path.join(os.path.dirname(__file__), _NODE_LABELS), encoding="utf-8") as bundled:
                    text = bundled.read()
            else:
                text = self.sources.composed_text(path)
            self._files[path] = list(
                readers.parse(self.prolog, Source(path, text), self.sources, self.limits)
            )
        return self._files[path]

    def readable(self, name: str, beside: str) -> str | None:
        """The file to include, unless it is missing or cannot be read."""
        try:
            if (path := self._find(name, beside)) is not None:
                self.statements(path)
        except (RuleError, Mistake):
            return None
        return path

    def _find(self, name: str, beside: str) -> str | None:
        if (name, beside) not in self._found:
            bundled = f"<xfer>/{_NODE_LABELS}" if _NAMES_NODE_LABELS.fullmatch(name) else None
            self._found[name, beside] = self.sources.find(name, beside, ("", ".pl", ".prs")) or bundled
        return self._found[name, beside]

    def file(self, path: str, including: tuple[str, ...]) -> None:
        for statement in self.statements(path):
            try:
                if isinstance(statement, Mistake):
                    raise statement
                self._statements += 1
                if max(self._statements // 2, len(self.program.rules)) > self.limits.max_expansion:
                    raise Overflow(self.limits.describe("max_expansion", TOO_MANY), statement.place)
                self._statement(statement, (*including, path))
            except Overflow:
                raise
            except Mistake as mistake:
                if not isinstance(mistake, Undefined) or self._lost.isdisjoint((mistake.name, "include")):
                    self.report("error", mistake.message, mistake.place)
                self._lost.update(mistake.lost)

    def _statement(self, statement: Statement, files: tuple[str, ...]) -> None:
        match statement:
            case Call(term, _, _) if functor(term) in self.expander.templates:
                self._call(statement)
            case Call(("include", str(name)), place, False):
                self._include(name, place, files)
            case Call(("external_db", *_) as term, place, False):
                declaration.declare(term, place, self.program)
            case Call((name, *_) as term, place, False) if name in _DIRECTIVES:
                self._declaration(Declaration(":-", term, place), files)
            case Call(str(word), _, False):
                self._mark(word, False, statement.place)
            case Call((name, *_), place, False) if all(name != key[0] for key in self.expander.templates):
                message = f"this has no arrow, and no template {show(name)} is defined before it"
                raise Undefined(message, place, name)
            case Template(head):
                self._define(self.expander.templates, "template", head, statement)
            case Macro(head):
                self._define(self.expander.macros, "macro", head, statement)
            case Declaration():
                self._declaration(statement, files)
            case _:
                self._add(self._shapes(statement, statement.place, ()), (), statement.place)

    def _define(
        self,
        table: dict[Functor, Template] | dict[Functor, Macro],
        kind: str,
        head: Term,
        new: Template | Macro,
    ) -> None:
        key = functor(head)
        assert key is not None
        if key in table and table[key].place != new.place:
            self.report(
                "warning", f"this replaces the {kind} {key[0]} of {table[key].place.brief()}", new.place
            )
        if kind == "macro":
            self._first.setdefault(key, forward_uses.Definition(kind, new.place, len(self.program.rules)))
        table[key] = new  # type: ignore[assignment]
        self._shared.clear()

    def _call(self, call: Call) -> None:
        key, row = functor(call.term), arguments(call.term)
        assert key is not None
        if all(type(argument) is str for argument in row):
            if key not in self._shared:
                self._shared[key] = self._share(key, call.place)
            shapes = self._shared[key]
            if shapes is not None and not any(value_lists.is_at_stake(each.rule, row) for each in shapes):
                self._add(shapes, row, call.place)  # type: ignore[arg-type]
                if "'" in "".join(row):  # type: ignore[arg-type]
                    for finding in checks.quoted_atoms(call.term, call.place):
                        self.report(*finding)
                return
        self._add(self._shapes(call, call.place, ()), (), call.place)

    def _share(self, key: Functor, place: Place) -> list[Shape] | None:
        head = self.expander.templates[key].head
        written = [each for each in arguments(head) if isinstance(each, Var)]
        if len(set(written)) < key[1]:
            return None
        parameters = tuple(Parameter(each.name, each.place) for each in written)
        try:
            return self._shapes(
                Call((key[0], *parameters) if key[1] else key[0], place, True), place, parameters
            )
        except NeedsValue:
            return None

    def _shapes(self, part: Rules, place: Place, parameters: tuple[Var, ...]) -> list[Shape]:
        rules = self.expander.rules(part, place)
        if parameters and any("*" in rule.arrow for rule in rules):
            raise NeedsValue  # Whether a recursive rule ends depends on the actual atoms.
        for rule in rules:
            for finding in (*checks.check(rule), *checks.missed_macros(rule, self.expander.macros)):
                self.report(*finding)
        return [
            Shape(value_lists.widened(rule), parameters, part.term if isinstance(part, Call) else None)
            for rule in rules
        ]

    def _add(self, shapes: list[Shape], row: tuple[str, ...], place: Place) -> None:
        self.program.rules += [Instance(shape, row, place) for shape in shapes]
        if len(self.program.rules) > self.limits.max_expansion:
            raise Overflow(self.limits.describe("max_expansion", TOO_MANY), place)

    def _include(self, name: str, place: Place, files: tuple[str, ...]) -> None:
        path = self._find(name, files[-1])
        if path is None:
            raise Mistake(
                f"there is no file {name} (or {name}.pl, or {name}.prs) to include", place, ["include"]
            )
        if path in files:
            raise Mistake(f"{path} is already being read, so including it would never end", place)
        if len(files) > self.limits.max_nesting // 2:
            raise Mistake(self.limits.describe("max_nesting", "includes nest too deeply"), place)
        try:
            self.file(path, files)
        except RuleError as error:
            raise Mistake(str(error), place, ["include"]) from None

    def _mark(self, word: str, extend: bool, place: Place) -> None:
        """A mark adds the next rule to a set. With `+`, it also adds those since the set's previous rule."""
        ranges = self.program.marks.setdefault(word, [])
        number = len(self.program.rules) + 1
        self._marks.append(forward_uses.Mark(word, extend, place, number - 1))
        if extend and ranges:
            ranges[-1][1] = number
        else:
            ranges.append([number, number])

    def _declaration(self, declaration: Declaration, files: tuple[str, ...]) -> None:
        place = declaration.place
        match declaration.key, declaration.value:
            case "ruleset" | "grammar", str(name):
                if self.program.name not in ("", name):
                    self.report("warning", f"the rule set keeps its first name, {self.program.name}", place)
                self.program.name = self.program.name or name
            case "procedural_attachments", str(name):
                attachments.declare(self.prolog, name, place, self.program)
            case "+", str(word):
                self._mark(word, True, place)
            case "|-" | "/-" as key, entry:
                self._entry(entry, "static" if key == "|-" else "dynamic", place)
            case ":-", ("set_transfer_option", str(name), value):
                self._option(name, value, place)
            case ":-", ("setp", ("print_full_xml_choices" as name, value)):
                self._option(name, value, place)
            case ":-", ("setp", _):
                raise Mistake("put this directive in the file of procedural_attachments", place)
            case ":-", ("enable_choice_probabilities" as name, value):
                self._option(name, value, place)
            case ":-", ("assert" | "asserta" | "assertz", ("instantiation_pattern", *_) as pattern):
                self._declaration(Declaration(":-", pattern, place), files)
            case ":-", ("index_on", str(name), str(arity), str(argument)) if _within(argument, arity):
                self.program.indexes.add((name, int(arity), int(argument)))
            case ":-", ("index_on", *_):
                raise Mistake("write index_on(Predicate, Arity, Argument), counting arguments from 1", place)
            case ":-", ("instantiation_pattern", (name, *modes)) if set(modes) <= {"+", "-", "?"}:
                self.program.instantiation[name, len(modes)] = tuple(modes)
            case ":-", ("instantiation_pattern", *_):
                raise Mistake("an instantiation pattern has + or - for each argument", place)
            case _:
                raise Mistake("expected set_transfer_option, index_on or instantiation_pattern", place)

    def _entry(self, entry: Term, mode: Mode, place: Place) -> None:
        key = functor(entry)
        if key is None:
            raise Mistake("a non-resourced fact needs a predicate", place)
        if self.expander.tables.get(key) not in (mode, "dynamic"):
            self.expander.tables[key] = mode
            self._first.setdefault(key, forward_uses.Definition("table", place, len(self.program.rules)))
            self._shared.clear()
        self.program.entries.append(entry)

    def _option(self, name: str, value: Term, place: Place) -> None:
        if name not in options.DEFAULTS:
            self.report("warning", unknown_option(name, options.DEFAULTS), place)
            return
        try:
            options.checked(name, value)
        except ValueError as error:
            raise Mistake(str(error), place) from None
        self.program.options[name] = value


def _within(argument: str, arity: str) -> bool:
    return all(n.isascii() and n.isdigit() and len(n) < 5 for n in (argument, arity)) and (
        1 <= int(argument) <= int(arity)
    )
