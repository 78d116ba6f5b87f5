"""Reads and checks the entries of a `.dix` file."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from xfer.errors import Diagnostic, RuleError
from xfer.formalisms.apertium.dictionary.regex import Regex
from xfer.formalisms.apertium.dictionary.vocabulary import oddities
from xfer.formalisms.apertium.dictionary.words import INFINITE
from xfer.formalisms.apertium.document import Element

_SEPARABLE = "this dictionary is for lsx-proc; only bilingual dictionaries can be run"
_MARKS = {"b": " ", "j": "+", "a": "~", "g": "#", "m": ""}
_CONTAINERS = {"dictionary", "alphabet", "sdefs", "pardefs"}
_MOST_ERRORS = 100
_SELF_CLOSED = re.compile(r"""<e(?:[^>"']|"[^"]*"|'[^']*')*/>""")

Side: TypeAlias = tuple[str, ...]
"""Symbols: single characters, and tags with their angle brackets."""


@dataclass(frozen=True, slots=True)
class Pair:
    left: Side
    right: Side
    weight: float


@dataclass(frozen=True, slots=True)
class Entry:
    """It is in a section, named `id@type`, or else in a paradigm. A `str` part names a paradigm."""

    number: int
    element: Element
    section: str | None
    paradigm: str | None
    parts: tuple[Pair | Regex | str, ...]


class Dictionary:
    """Raises `RuleError` with all the mistakes."""

    def __init__(self, root: Element) -> None:
        if root.tag != "dictionary":
            raise root.error(f"expected <dictionary>, not <{root.tag}>")
        if root.get("type") in ("separable", "sequential"):
            raise root.error(_SEPARABLE)
        self._root = root
        self.tags: dict[str, None] = {}
        self.entries: list[Entry] = []
        self.warnings = oddities(root)
        self._errors: list[Diagnostic] = []
        self._paradigms: set[str] = set()
        self._regexes: dict[str, Regex] = {}
        self._read(root, None, None)
        if self._errors:
            if any(element.tag in ("t", "w", "d") for element in root.walk()):  # lsx-comp needs no type.
                raise root.error(_SEPARABLE)
            raise RuleError(self._errors[0].message, self._errors)

    def _read(self, element: Element, section: str | None, paradigm: str | None) -> None:
        if len(self._errors) >= _MOST_ERRORS:
            return
        try:
            if element.tag == "e":
                self._entry(element, section, paradigm)
                return
            if element.tag == "sdef":
                self.tags[f"<{element.get('n')}>"] = None
            elif element.tag == "pardef":
                section, paradigm = None, _required(element, "n")
                self._paradigms.add(paradigm)
            elif element.tag == "section":
                section, paradigm = f"{_required(element, 'id')}@{_required(element, 'type')}", None
            elif element.tag not in _CONTAINERS:
                raise element.error(f"<{element.tag}> does not belong here")
        except RuleError as fault:
            self._errors += fault.diagnostics
            return
        for child in element.children:
            self._read(child, section, paradigm)

    def _entry(self, element: Element, section: str | None, paradigm: str | None) -> None:
        if section is None and paradigm is None:
            raise element.error("an entry belongs in a <section> or a <pardef>")
        unused = element.get("i") == "yes"
        if element.get("r") not in ("", "LR", "RL"):
            unused = True
            self._warn(element, f'r="{element.get("r")}" is neither LR nor RL, so this entry is never used')
        if not element.children and not unused and self._is_self_closed(element):
            self._warn(element, "this entry has nothing in it, and is left out")
            element.attributes["i"] = "yes"
        parts: tuple[Pair | Regex | str, ...] = ()
        try:
            _no_text(element)
            weight = _weight(element)
            parts = tuple(self._part(child, weight, paradigm) for child in element.children)
        except RuleError as fault:
            # lt-comp does not read an entry that it leaves out, so the dictionary may be sound without it.
            if not unused:
                if not any(element.get(name) for name in ("r", "alt", "vl", "vr")):
                    raise
                self._warn(element, f"this entry is left out: {fault.message}")
                element.attributes["i"] = "yes"
        self.entries.append(Entry(len(self.entries) + 1, element, section, paradigm, parts))

    def _is_self_closed(self, element: Element) -> bool:
        """lt-comp passes over `<e/>`, but takes `<e></e>` for an entry that matches the empty text."""
        source = "\n".join(self._lines[element.line - 1 : element.line + 20])
        return bool(_SELF_CLOSED.match(source, element.column - 1))

    @cached_property
    def _lines(self) -> list[str]:
        file = self._root.file
        return re.split(r"\r\n?|\n", file.data.decode(file.encoding, "replace"))

    def _warn(self, element: Element, message: str) -> None:
        self.warnings.append(element.diagnostic("warning", message))

    def _part(self, element: Element, weight: float, paradigm: str | None) -> Pair | Regex | str:
        if element.tag == "p":
            _no_text(element)
            if [child.tag for child in element.children] != ["l", "r"]:
                raise element.error("a <p> holds an <l> and then an <r>")
            return Pair(self._side(element.children[0]), self._side(element.children[1]), weight)
        if element.tag in ("i", "ig"):
            side = self._side(element)
            return Pair(side, side if element.tag == "i" else ("#", *side), weight)
        if element.tag == "re":
            if element.children:
                raise element.children[0].error("a <re> holds only text")
            if element.text not in self._regexes:
                self._regexes[element.text] = Regex(element)
            return self._regexes[element.text]
        if element.tag != "par":
            raise element.error(f"<{element.tag}> does not belong in an entry")
        name = element.get("n")
        if name == paradigm:
            raise element.error(f"the paradigm {name} refers to itself")
        if name not in self._paradigms:
            raise element.error(f"the paradigm {name} is not defined before this entry")
        return name

    def _side(self, element: Element) -> Side:
        symbols = list(element.text)
        for child in element.children:
            if child.tag == "s":
                symbols.append(tag := f"<{child.get('n')}>")
                if tag not in self.tags:
                    raise child.error(f"the tag {tag} has no <sdef>")
            elif child.tag in _MARKS:
                symbols += _MARKS[child.tag]
            else:
                raise child.error(f"<{child.tag}> does not belong in <{element.tag}>")
            if child.tag == "g":
                symbols += self._side(child)
            elif child.text or child.children:
                raise child.error(f"<{child.tag}> must be empty")
            symbols += child.tail
        return tuple(symbols)


def _required(element: Element, name: str) -> str:
    if not element.get(name):
        raise element.error(f"<{element.tag}> needs the attribute {name}")
    return element.get(name)


def _no_text(element: Element) -> None:
    for text in (element.text, *(child.tail for child in element.children)):
        if text.strip():
            raise element.error(f"the text {text.strip()[:40]!r} cannot stand directly in <{element.tag}>")


def _weight(element: Element) -> float:
    """As a compiled dictionary stores it: with 30 bits, which decides what sums tie."""
    if not (text := element.get("w")):
        return 0
    if text in ("inf", "-inf"):
        return math.copysign(INFINITE, float(text))
    try:
        weight = float(text)
    except ValueError:
        weight = math.nan
    if not abs(weight) < 1e100:
        raise element.error(f"the weight {text!r} is not a usable number")
    fraction, exponent = math.frexp(weight)
    return math.ldexp(int(fraction * 2**30), exponent - 30)
