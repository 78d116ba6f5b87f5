"""Reads the Lisp forms of a rule file, and checks the rule set as a whole."""

from __future__ import annotations

import re
from collections.abc import Iterator

from xfer.errors import Diagnostic, RuleError
from xfer.formalisms.rws.parser import Parser
from xfer.formalisms.rws.scanner import File, Mistake, Scanner
from xfer.formalisms.rws.syntax import Program, Rule
from xfer.formats.rws import encoding
from xfer.formats.rws.brackets import fold
from xfer.limits import Limits
from xfer.rulefiles.sources import Sources
from xfer.text.regexes import possessive

SUFFIXES = ("", ".lisp")
_TOKEN = possessive(r'(;[^\n]*|#\|.*?\|#)|"(?:[^"\\]++|\\.)*+"|[()"]|[^\s()";\']+', re.S)


def read(sources: Sources, limits: Limits) -> Program:
    """Raises `RuleError` with all the mistakes."""
    program = Program()
    _Reader(sources, limits, program).read(sources.entry)
    rules = program.rules.values()
    found = program.diagnostics
    found += [error for rule in rules for name, error in rule.types if name not in program.parents]
    if errors := [each for each in found if each.severity == "error"]:
        errors.sort(key=lambda error: (error.file or "", error.line or 0, error.column or 0))
        raise RuleError(errors[0].message, errors)
    if not any(rule.is_main for rule in rules):
        message = "no rule is on <> :main, so the whole input is rewritten by :loop :recursive"
        found.append(Diagnostic("warning", message, sources.entry))
    settable = {pair for rule in rules for pair in rule.sets}
    for rule in rules:
        if never := " ".join(" ".join(pair) for pair in rule.constraints.items() if pair not in settable):
            message = f"{rule.name} can never apply: no rule sets {never}"
            found.append(Diagnostic("warning", message, rule.file, rule.line, 1))
    return program


def file_text(sources: Sources, path: str) -> str:
    data = sources.read(path)
    return sources.text(path) if data is None else encoding.decode_rules(data, path)


def top_forms(file: File) -> Iterator[list[re.Match[str]]]:
    """The tokens of each form at the top, with its brackets."""
    form: list[re.Match[str]] = []
    depth, is_lost = 0, False
    for token in _TOKEN.finditer(file.text):
        if token[1]:
            continue
        if token[0] == '"':
            file.report("this string is never closed", token.start())
            return
        if token[0] == "(" and depth and file.text[token.start() - 1] == "\n":
            file.report("this form is never closed", form[0].start())
            form, depth = [], 0
        if not depth and token[0] != "(":
            if not is_lost:
                file.report(f"expected (rws:defrwschema2 ...), but found {token[0][:40]!r}", token.start())
            is_lost = True
            continue
        form.append(token)
        depth += (token[0] == "(") - (token[0] == ")")
        if not depth:
            yield form
            form, is_lost = [], False
    if form:
        file.report("this form is never closed", form[0].start())


class _Reader:
    def __init__(self, sources: Sources, limits: Limits, program: Program) -> None:
        self._sources, self._limits, self._program = sources, limits, program
        self._open: list[str] = []

    def read(self, path: str) -> None:
        file = File(path, file_text(self._sources, path), self._program.diagnostics)
        self._open.append(path)
        for form in top_forms(file):
            try:
                self._form(file, form)
            except Mistake as mistake:
                file.report(mistake.message, mistake.offset)
            except RecursionError:
                file.report(
                    self._limits.describe("max_nesting", "this is nested too deeply"), form[0].start()
                )
        self._open.pop()

    def _form(self, file: File, form: list[re.Match[str]]) -> None:
        words = [token[0] for token in form[2:-1]]
        match form[1][0].lower().rpartition(":")[2], words:
            case "defrwschema2", [name, _, _, body] if body[0] == '"' and name[0] not in '("':
                text = file.text[form[0].start() : form[-1].end()]
                rule = Rule(name, file.name, file.line(form[0].start()), text)
                Parser(Scanner(file, form[5].start() + 1, form[5].end() - 1, self._limits), rule).read()
                self._program.rules[fold(name)] = rule
            case "defrwschema2", _:
                raise Mistake('a rule is written (rws:defrwschema2 name t t "on ... end")', form[0].start())
            case "deffstype", [parent, *_] if parent[0] not in '("':
                self._type(form[2], [token for token in form[3:-1] if token[0] not in "()"])
            case "remove-rw-rule2", [name]:
                if not self._program.rules.pop(fold(name), None):
                    file.report(f"there is no rule {name} to remove", form[2].start(), "warning")
            case "remove-all-rw-rules2", []:
                self._program.rules.clear()
            case "load", [name] if name[0] == '"':
                path = self._sources.find(name[1:-1], file.name, SUFFIXES)
                if path is None or path in self._open:
                    raise Mistake(
                        f"{name} loads itself" if path else f"there is no file {name}", form[2].start()
                    )
                self.read(path)
            case "in-package", _:
                pass
            case _:
                raise Mistake(f"cannot read this form: ({form[1][0][:40]} ...)", form[1].start())

    def _type(self, parent: re.Match[str], members: list[re.Match[str]]) -> None:
        above = fold(parent[0].removeprefix(":"))
        self._program.parents.setdefault(above, set())
        for member in members:
            below = fold(member[0].removeprefix(":"))
            if below in self._program.supertypes(above):
                raise Mistake(f"{member[0]} would be its own subtype", member.start())
            self._program.parents.setdefault(below, set()).add(above)
