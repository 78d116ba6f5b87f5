"""Reads a rule file, field by field. A name means what the fields before it have declared."""

from __future__ import annotations

import codecs
import re

from xfer.errors import Diagnostic, RuleError, Severity, excerpt
from xfer.formalisms.sentrans.elements import Mistake, Scanner
from xfer.formalisms.sentrans.links import link
from xfer.formalisms.sentrans.syntax import Element, Environment, Program, Rule, TolerantSources, spelling
from xfer.limits import Limits
from xfer.rulefiles.sources import Sources
from xfer.text.decoding import decode, marked_encoding

FIELD = re.compile(r"^\\([^ \t\n]*)(.*(?:\n(?!\\).*)*)", re.M)
RULES = ("am", "amun", "rej", "rejun", "ru", "sr")
_WITH_CONTENT = (*RULES, "ca", "mp", "ap", "cl", "mcl", "ccl", "pat", "sentpunc", "punc", "bpunc", "...")


def read(sources: Sources, limits: Limits) -> Program:
    data = sources.read(sources.entry) or b""
    if marked_encoding(data) not in (None, "utf-8-sig") or b"\0" in data[:16]:
        data = decode(data, sources.entry, RuleError).encode()
    data = data.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    try:
        text, encoding = data.decode(), "utf-8"
    except UnicodeDecodeError:
        text, encoding = data.decode("latin-1"), "latin-1"
    comment = sources.comment if isinstance(sources, TolerantSources) else "|"
    program = _Parser(text, sources.entry, comment, Program(encoding), limits).parse()
    errors = [each for each in program.diagnostics if each.severity == "error"]
    if errors and not isinstance(sources, TolerantSources):
        raise RuleError(errors[0].message, program.diagnostics)
    return program


class _Parser:
    def __init__(self, text: str, file: str, comment: str, program: Program, limits: Limits) -> None:
        self._text, self._file, self._comment = text, file, comment
        self._program, self._limits = program, limits
        self._tag, self._limit = "^", 5
        self._is_off = self._is_unanimous = self._in_set = False
        self._group = 0
        self._line, self._start = 1, 0
        self._depths: dict[str | None, int] = {None: 0}
        self._roots: dict[str, int] = {}
        """The line where each name was first taken for a root."""

    def parse(self) -> Program:
        for field in FIELD.finditer(self._text):
            self._line += self._text.count("\n", self._start, field.start())
            self._start = field.start()
            marker, content = field.groups()
            scanner = Scanner(content, field.start(2), self._comment)
            try:
                if marker in _WITH_CONTENT and content[:1] not in (" ", "\t"):
                    self._report("warning", f"\\{marker} is ignored, since no space follows it", self._start)
                elif marker in RULES:
                    self._rule(marker, scanner)
                else:
                    self._declaration(marker, content, scanner)
            except Mistake as mistake:
                is_harmless = self._is_off and marker in RULES
                self._report("warning" if is_harmless else "error", mistake.message, mistake.offset)
            for note in scanner.notes:
                self._report("warning", note.message, note.offset)
        return self._program

    def _report(self, severity: Severity, message: str, offset: int) -> None:
        offset = max(self._start, min(offset, len(self._text)))
        start = self._text.rfind("\n", 0, offset) + 1
        end = self._text.find("\n", offset)
        line, column = self._line + self._text.count("\n", self._start, start), offset - start + 1
        shown = excerpt(self._text[start : end if end >= 0 else None], column)
        self._program.diagnostics.append(Diagnostic(severity, message, self._file, line, column, shown))

    def _declaration(self, marker: str, content: str, scanner: Scanner) -> None:
        program = self._program
        tokens = re.findall(r"[^ \t\n\f\v]+", content.partition("\n")[0])
        if marker in ("ca", "mp", "ap"):
            names = program.categories if marker == "ca" else program.properties
            for name in iter(scanner.token, ""):
                self._check_order(name)
                names.add(name)
        elif marker in ("cl", "mcl", "ccl"):
            self._class(scanner)
        elif marker == "pat":
            self._pattern(scanner)
        elif marker in program.marks:
            # The comment character can also be declared as a mark, if it is the last on its line.
            comments = (index for index, token in enumerate(tokens) if token.startswith(self._comment))
            end = next((i for i in comments if tokens[i:] != [self._comment]), len(tokens))
            program.marks[marker] = [token for token in tokens[:end] if token[0] != "\\"]
        elif marker == "...":
            digits = re.match("[0-9]{1,9}", "".join(tokens[:1]))
            self._limit = int(digits[0]) if digits else 0
            if not self._limit:
                self._limit = 5
                raise Mistake("the limit of an ellipsis is a whole number, 1 or more", scanner.offset + 1)
        elif marker.startswith("tagchar"):
            self._tag = (marker.removeprefix("tagchar") or "".join(tokens) or self._tag)[0]
        elif marker.startswith(("ruleson", "rulesoff")):
            self._is_off = marker.startswith("rulesoff")
        elif marker.startswith(("ruleset", "endruleset")):
            self._in_set = marker.startswith("ruleset")
            self._group += 1
        elif marker.startswith(("unanimous", "nonunanimous")):
            self._is_unanimous = marker.startswith("unanimous")

    def _check_order(self, name: str) -> None:
        if line := self._roots.pop(name, None):
            message = f"{name} is declared too late for line {line}, where it is the name of a root"
            self._report("warning", message, self._start)

    def _new_name(self, scanner: Scanner) -> str | None:
        program = self._program
        if not (name := scanner.token()):
            raise Mistake("expected a name", self._start)
        if name in program.categories or name in program.classes or name in program.patterns:
            self._report("warning", f"{name} is declared already, so this is ignored", self._start)
            return None
        self._check_order(name)
        return name

    def _class(self, scanner: Scanner) -> None:
        program, name = self._program, self._new_name(scanner)
        members: dict[str, None] = {}
        for token in iter(scanner.token, ""):
            member = token[1:].rstrip("]}") if token[0] in "[{" else token
            if member != token and member not in program.classes:
                self._report("error", f"there is no class {member}", scanner.offset - len(token))
            members |= dict.fromkeys(program.classes.get(member, (member,)))
        if name:
            program.classes[name] = tuple(members)
            others = [each for each in members if each not in program.categories]
            if others and (first := next(iter(members))) in program.categories:
                message = f"{name} starts with the category {first}, so {others[0]} is read as one too"
                self._report("warning", message, self._start)

    def _pattern(self, scanner: Scanner) -> None:
        if not (name := self._new_name(scanner)):
            return
        elements: tuple[Element, ...] = ()
        try:
            found = self._elements(scanner, "match")
            if scanner.more():
                raise Mistake("a pattern cannot have a replacement or an environment", scanner.offset)
            if not found:
                raise Mistake(f"the pattern {name} is empty", self._start)
            self._depths[name] = 1 + max(self._depths[each.pattern] for each in found)
            if self._depths[name] > self._limits.max_nesting:
                raise Mistake(self._limits.describe("max_nesting", "patterns nest too deeply"), self._start)
            elements = found
        finally:
            self._program.patterns[name] = elements

    def _elements(self, scanner: Scanner, place: str) -> tuple[Element, ...]:
        elements = scanner.elements(self._program, place, self._tag, self._limit)
        for each in elements:
            if each.names == (each.text,) and each.kind == "r" and place != "replacement":
                self._roots.setdefault(each.text, self._line)
        return elements

    def _rule(self, marker: str, scanner: Scanner) -> None:
        self._group += not self._in_set
        rule = Rule(len(self._program.rules) + 1, self._line, marker, "", self._group)
        rule.unanimous = marker.endswith("un") or (self._is_unanimous and marker in ("am", "rej"))
        rule.inactive = "the rule has a mistake"
        self._program.rules.append(rule)
        rule.match = self._elements(scanner, "match")
        if not rule.match:
            raise Mistake("the rule has nothing to match", self._start)
        rule.text = spelling(rule.match)
        replacement = self._elements(scanner, "replacement") if scanner.sign(">") else None
        if replacement is not None:
            rule.text += f" > {spelling(replacement) or 0}"
        while (is_further := scanner.sign("&/")) or scanner.sign("/"):
            if is_further or not rule.conditions:
                rule.conditions.append([])
            rule.conditions[-1].append(self._environment(scanner))
            rule.text += f" {'&/' if is_further else '/'} {rule.conditions[-1][-1]}"
        if scanner.more():
            offset = scanner.offset
            if scanner.sign(">"):
                raise Mistake("a rule has at most one >, which comes before its environments", offset)
            raise Mistake("each environment starts with / and has one _", offset)
        if replacement is not None:
            rule.match, rule.replacement = link(rule.match, replacement)
        rule.inactive = "the rule follows \\rulesoff" if self._is_off else None

    def _environment(self, scanner: Scanner) -> Environment:
        start = scanner.offset - 1
        left = self._elements(scanner, "left")
        negated = scanner.sign("~")
        if not scanner.sign("_"):
            raise Mistake("this environment has no _ to show where the match is", start)
        return Environment(left, self._elements(scanner, "right"), negated)
