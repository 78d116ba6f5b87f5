"""What an editor knows of a PRS rule set: its templates, macros, tables and variables."""

from __future__ import annotations

import bisect
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from typing import Any

from xfer.errors import RuleError
from xfer.formalisms.editing import Heading, Icon, Index, Mention, Offer, one_line
from xfer.formalisms.prs import HEADER, printer
from xfer.formalisms.prs.expansion import Expander, Functor, Overflow
from xfer.formalisms.prs.prolog_terms import COMMENT, QUOTED
from xfer.formalisms.prs.skimming import Passage, Word, passages, without_open_comment
from xfer.formalisms.prs.syntax import Call, Declaration, Macro, Mistake, Place, Source, Template
from xfer.limits import Limits
from xfer.rulefiles.sources import Sources
from xfer.terms import functor
from xfer.text.composition import MARKS

_DEFINES = {"template": "template", "macro": "macro", "entry": "table", "record": "table"}
_ICONS: dict[str, Icon] = {"template": "function", "macro": "property", "table": "list"}
_MAY_MEAN = {"call": ("template",), "pattern": ("macro", "table"), "goal": ("table",)}
_LOADS = re.compile(r":-\s*(?:use_module|ensure_loaded|consult|include)\(\s*'?([^'(),\s]+)'?\s*[,)]")
_NAMES_A_FILE = re.compile("include|procedural_attachments")
_TYPED = re.compile(rf"(?:%%?)?(?:[\w{MARKS}](?:[\w{MARKS}-]|`.)*)?\Z")
_COMMENT = re.compile(r'`[\s\S]|"[^"]*"')
_OLD_COMMENT = re.compile(f"{COMMENT}|{QUOTED}")
_LARGEST_EXPANSION = 2000
_RULES_SHOWN = 30


class _Definitions(dict[Functor, Any]):
    """A faulty definition is a `Mistake`, which is raised when an expansion needs it."""

    def __getitem__(self, key: Functor) -> Any:
        if isinstance(definition := super().__getitem__(key), Mistake):
            raise definition
        return definition


class PrsIndex(Index):
    def __init__(self, sources: Sources, limits: Limits) -> None:
        super().__init__(sources, limits)
        self._texts: dict[str, str] = {}
        self._skimmed: dict[str, list[Passage]] = {}

    def includes(self, file: str) -> Iterator[str]:
        """Also files of Prolog: attachments, a notation's grammar, and what those load."""
        text = self._text(file)
        header = HEADER.match(text)
        names = [header[1]] if header else _LOADS.findall(text)
        for passage in self._passages(file) if _NAMES_A_FILE.search(text) else ():
            match passage.statement:
                case Call(("include", str(name)), _, False) | Declaration(
                    "procedural_attachments", str(name)
                ):
                    names.append(name)
        return filter(None, (self._find(name, file) for name in names))

    def outline(self, file: str) -> Iterator[Heading]:
        """A run of calls to one template, or of facts of one table, is one heading."""
        text = self._text(file)

        def run(passage: Passage) -> object:
            words = passage.words
            is_row = len(words) == 1 and words[0].role in ("call", "entry") and self._meaning(words[0])
            return (words[0].role, functor(words[0].term)) if is_row else passage.start

        for _, group in groupby(self._passages(file) if self._has_rules(file) else (), run):
            first, *rest = group
            start, end = first.start, (rest or [first])[-1].end
            label, word = one_line(text[start : first.end].removesuffix(".")), next(iter(first.words), None)
            if defined := next((each for each in first.words if each.role in _DEFINES), None):
                kind = _DEFINES[defined.role]
                yield Heading(text[defined.start : defined.name_end], _ICONS[kind], start, end, kind)
            elif rest and word:
                yield Heading(text[start : word.name_end], "rule", start, end, f"{len(rest) + 1} calls")
            elif isinstance(first.statement, Declaration) or (word and functor(word.term) == ("include", 1)):
                yield Heading(label, "file", start, end)
            elif first.statement:
                yield Heading(label, "rule", start, end)

    def mentions(self) -> Sequence[Mention]:
        return self._mentions

    def offers(self, file: str, offset: int) -> Iterator[Offer]:
        if not self._has_rules(file):
            return
        text = self._text(file)
        is_old = not HEADER.match(text)
        for comment in (
            _OLD_COMMENT.finditer(text) if is_old else _COMMENT.finditer(without_open_comment(text))
        ):
            if comment.start() >= offset:
                break
            if offset < comment.end() + (comment[0][0] == "%"):
                return
        typed = _TYPED.search(text, text.rfind("\n", 0, offset) + 1, offset)
        start = typed.start() if typed else offset
        initial = text[start:offset][:1]
        if initial == "%" or (is_old and (initial.isupper() or initial == "_")):
            yield from (Offer(name, "variable", start) for name in self._variables(file, start))
            return
        is_marked = text.endswith("@", 0, start)
        for (kind, _), (path, word) in self._definitions.items():
            if not (is_marked and kind == "table"):
                its_text = self._text(path)
                head = one_line(its_text[word.start : word.end])
                yield Offer(its_text[word.start : word.name_end], _ICONS[kind], start, f"{kind} {head}")
        facts = {
            self._text(path)[word.start : word.name_end]
            for path, passage in (() if is_marked else self._in_order)
            for word in passage.words
            if word.role == "pattern" and (path, word.start) != (file, start) and not self._meaning(word)
            if not (word.marked or isinstance(passage.statement, Declaration))
        }
        yield from (Offer(name, "keyword", start, "fact") for name in sorted(facts))

    def expansion(self, mention: Mention) -> str | None:
        """The rules of a template call, under the definitions in force where it stands."""
        if mention.subject[0] != "template" or mention.definition:
            return None
        passage = self._passage_at(mention.file, mention.start)
        word = next(word for word in passage.words if word.start == mention.start)
        # A call inside a template is expanded later, when that template is called.
        expander = self._expander(None if passage.words[0].role == "template" else passage)
        place = Place(Source(mention.file, self._text(mention.file)), word.start)
        try:
            rules = expander.rules(Call(word.term, place, word.marked), place)
        except Overflow:
            return '"This expands to too much to show here. xfer compile --emit rules prints it."'
        except Mistake as mistake:
            return f'"This cannot be expanded: {mistake.message}."'
        more = [f'"and {len(rules) - _RULES_SHOWN} more rules"'] if len(rules) > _RULES_SHOWN else []
        return "\n".join([*map(printer.show_rule, rules[:_RULES_SHOWN]), *more])

    def _expander(self, before: Passage | None) -> Expander:
        limits = replace(self.limits, max_expansion=min(self.limits.max_expansion, _LARGEST_EXPANSION))
        expander = Expander(limits, lambda message, place: None)
        expander.templates, expander.macros = _Definitions(), _Definitions()
        for file, passage in self._in_order:
            if passage is before:
                break
            match passage.statement:
                case None:
                    for word in passage.words:
                        if word.role in ("template", "macro") and (key := functor(word.term)):
                            table: Any = expander.macros if word.role == "macro" else expander.templates
                            place = Place(Source(file, self._text(file)), word.start)
                            table[key] = Mistake(f"the {word.role} {key[0]} has a syntax error", place)
                case Template(head) as template if key := functor(head):
                    expander.templates[key] = template
                case Macro(head) as macro if key := functor(head):
                    expander.macros[key] = macro
                case Declaration("|-" | "/-" as sign, entry) if key := functor(entry):
                    if expander.tables.get(key) != "dynamic":
                        expander.tables[key] = "static" if sign == "|-" else "dynamic"
        return expander

    def _variables(self, file: str, offset: int) -> list[str]:
        """Those of the statement around an offset. A faulty statement is in several passages."""
        text, found = self._text(file), self._passages(file)
        first = last = bisect.bisect(found, offset, key=lambda passage: passage.start) - 1
        while first > 0 and not found[first - 1].statement and text[found[first - 1].end - 1] != ".":
            first -= 1
        while last + 1 < len(found) and not found[last].statement and text[found[last].end - 1] != ".":
            last += 1
        variables = (variable for passage in found[first : last + 1] for variable in passage.variables)
        return list(dict.fromkeys(name for name, start, _ in variables if start != offset))

    @cached_property
    def _mentions(self) -> list[Mention]:
        found = []
        for file, passage in self._in_order:
            whole = passage.start, passage.end
            for word in passage.words:
                if meaning := self._meaning(word):
                    # A table is declared by its first fact.
                    defines = word.role in _DEFINES and (
                        word.role != "entry" or self._definitions[meaning][1] is word
                    )
                    found.append(
                        Mention(meaning, file, word.start, word.name_end, whole if defines else None)
                    )
            seen: set[str] = set()
            for name, start, end in passage.variables:
                subject = "variable", name, file, passage.start
                found.append(Mention(subject, file, start, end, None if name in seen else whole))
                seen.add(name)
        return found

    def _meaning(self, word: Word) -> tuple[str, Functor] | None:
        """What a word names. A call with the wrong number of arguments still leads to the definition."""
        key = functor(word.term)
        assert key is not None
        if word.role in _DEFINES:
            return _DEFINES[word.role], key
        kinds = (*_MAY_MEAN[word.role], *(("template", "macro") if word.marked else ()))
        for kind in kinds:
            if (kind, key) in self._definitions:
                return kind, key
        if word.marked or word.role == "call":
            return next(
                (each for each in self._definitions if each[0] in kinds and each[1][0] == key[0]), None
            )
        return None

    @cached_property
    def _definitions(self) -> dict[tuple[str, Functor], tuple[str, Word]]:
        """The first of each."""
        found: dict[tuple[str, Functor], tuple[str, Word]] = {}
        for file, passage in self._in_order:
            for word in passage.words:
                if word.role in _DEFINES and (key := functor(word.term)):
                    found.setdefault((_DEFINES[word.role], key), (file, word))
        return found

    @cached_property
    def _in_order(self) -> list[tuple[str, Passage]]:
        """The statements of the rule set, with each included file at its first `include`."""
        seen: set[str] = set()

        def read(file: str) -> Iterator[tuple[str, Passage]]:
            seen.add(file)
            for passage in self._passages(file):
                yield file, passage
                match passage.statement:
                    case Call(("include", str(name)), _, False):
                        if (included := self._find(name, file)) and included not in seen:
                            yield from read(included)

        return list(read(self.sources.entry))

    def _has_rules(self, file: str) -> bool:
        """False for a file of Prolog."""
        return not self._passages(file) or any(path == file for path, _ in self._in_order)

    def _passage_at(self, file: str, offset: int) -> Passage:
        found = self._passages(file)
        return found[bisect.bisect(found, offset, key=lambda passage: passage.start) - 1]

    def _passages(self, file: str) -> list[Passage]:
        if file not in self._skimmed:
            self._skimmed[file] = passages(file, self._text(file), self.limits.max_nesting)
        return self._skimmed[file]

    def _text(self, file: str) -> str:
        if file not in self._texts:
            try:
                self._texts[file] = self.sources.composed_text(file)
            except RuleError:
                self._texts[file] = ""
        return self._texts[file]

    def _find(self, name: str, beside: str) -> str | None:
        try:
            return self.sources.find(name, beside, ("", ".pl", ".prs"))
        except RuleError:
            return None
