"""Reads the elements of a rule or a pattern."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from xfer.formalisms.sentrans.syntax import Element, Program

_SPACE = " \t\n\f\v"
_DIVIDER = re.compile(rf"[>/_]|&/|~[{_SPACE}]*_")
_NOTHING = re.compile(rf"0(?=[{_SPACE}/])|&")
_TOKEN = re.compile(rf"[^{_SPACE}]+")
# Most signs can also occur inside a name, so they end one only before a space or another sign.
_END = rf"[{_SPACE}=>~]|&/|[&/_][{_SPACE}=>&~]|-[{_SPACE})-]|\+[{_SPACE})]"
_NAME = re.compile(rf"-(?=[{_SPACE}])|(?:(?!{_END}).)*")
_OPTIONAL_NAME = re.compile(rf"(?:(?!{_END}|\)).)*")
_EDGE = Element(form="edge", text="#")


class Mistake(Exception):
    def __init__(self, message: str, offset: int) -> None:
        self.message, self.offset = message, offset


class Scanner:
    """The text of one field, which starts at the offset `base` of its file."""

    def __init__(self, text: str, base: int, comment: str) -> None:
        self._text = text.replace("->", " >").replace("##", " #") + "\n"
        self._blank = re.compile(rf"(?:[{_SPACE}]|{re.escape(comment)}.*)*")
        self._base, self._at = base, 0
        self.notes: list[Mistake] = []
        """Remarks on what is allowed but probably not meant."""

    @property
    def offset(self) -> int:
        return self._base + self._at

    def more(self) -> bool:
        """Move to the next token, if there is one."""
        self._read(self._blank)
        return self._at < len(self._text)

    def sign(self, sign: str) -> bool:
        return self.more() and self._take(sign)

    def token(self) -> str:
        self.more()
        return self._read(_TOKEN)

    def elements(self, program: Program, place: str, tag: str, limit: int) -> tuple[Element, ...]:
        """`place` is match, replacement, left or right."""
        found: list[Element] = []
        marks = {mark for each in program.marks.values() for mark in each} - {"...", "#"}
        is_compound = False
        while self.more() and not _DIVIDER.match(self._text, self._at):
            start = self._at
            if self._read(_NOTHING):
                continue
            if (token := self._read(_TOKEN)) in marks:
                element = Element(form="mark", names=(token,))
            else:
                self._at = start
                element = self._element(program, is_compound, tag, limit)
            element = replace(element, text=self._text[start : self._at], offset=self._base + start)
            is_compound = self._take("--")
            _check(element, found[-1] if found else None, place)
            if not (place == "replacement" and element.form == "edge"):
                found.append(element)
        if is_compound:
            raise Mistake("a root must follow --", found[-1].offset if found else self.offset)
        if found and place in ("match", "left") and found[0].form == "gap":
            found.insert(0, _EDGE)
        if found and place in ("match", "right") and found[-1].form == "gap":
            found.append(_EDGE)
        return tuple(found)

    def _take(self, sign: str) -> bool:
        if found := self._text.startswith(sign, self._at):
            self._at += len(sign)
        return found

    def _read(self, expression: re.Pattern[str]) -> str:
        found = expression.match(self._text, self._at)
        self._at = found.end() if found else self._at
        return found[0] if found else ""

    def _element(self, program: Program, is_compound: bool, tag: str, limit: int) -> Element:
        start = self.offset
        facts: dict[str, Any] = {"kind": "c" if is_compound else "r", "classes": ()}
        negated = self._take("~") and self.more()
        optional = self._take("(")
        if self._take("~"):
            if negated:
                raise Mistake("an element cannot be negated twice", start)
            negated = self.more()
        if self._text[self._at + 1 : self._at + 2] not in _SPACE and self._take("-"):
            facts["kind"] = "s"
        while True:
            self._name(program, facts, optional, tag)
            if not self._take("="):
                break
            if "categories" not in facts:
                message = "what stands before = is not a declared category, so it is ignored"
                self.notes.append(Mistake(message, start))
            for key in ("names", "has", "pattern", "form"):
                facts.pop(key, None)
            self.more()
        repeated = self._take("+")
        if optional and not self._take(")"):
            raise Mistake("parentheses hold one element and no spaces; use \\pat for a phrase", start)
        repeated = self._take("+") or repeated
        return Element(**facts, optional=optional, negated=negated, repeated=repeated, limit=limit)

    def _name(self, program: Program, facts: dict[str, Any], optional: bool, tag: str) -> None:
        start = self.offset
        of_root = self._take("%")
        is_bracketed = self._take("[") or self._take("{")
        name, _, facts["tag"] = self._read(_OPTIONAL_NAME if optional else _NAME).partition(tag)
        if is_bracketed:
            name, facts["tag"] = name.rstrip("]}"), facts["tag"].rstrip("]}")
        if not name:
            raise Mistake("expected a name", start)
        if not self._text.startswith("--", self._at) and self._take("-"):
            if facts["kind"] != "r":
                raise Mistake(f"{name} cannot be a prefix and also follow a hyphen", start)
            facts["kind"] = "p"
        if name in program.classes:
            members = program.classes[name]
            facts["categories" if members and members[0] in program.categories else "names"] = members
            facts["classes"] += (name,)
        elif name in program.patterns:
            if not program.patterns[name]:
                raise Mistake(f"the pattern {name} has a mistake", start)
            facts["pattern"] = name
        elif is_bracketed and name not in program.properties:
            raise Mistake(f"there is no class {name}; declare it with \\cl before it is used", start)
        elif name in program.categories and facts["kind"] in "rc":
            facts.update(categories=(name,), of_root=of_root)
            return
        elif name in program.properties:
            facts["has"] = name
        elif name in ("#", "...") and facts["kind"] == "r":
            facts["form"] = "edge" if name == "#" else "gap"
        else:
            facts["names"] = (name,)
        if of_root:
            raise Mistake(f"% needs a category declared with \\ca, and {name} is not one", start)


def _check(element: Element, before: Element | None, place: str) -> None:
    is_environment = place in ("left", "right")
    faults = (
        (element.repeated and element.kind != "r", "an affix or a compound root cannot be repeated"),
        (element.pattern and element.kind != "r", "a pattern cannot be an affix or a compound root"),
        (element.tag and is_environment, "a tag means nothing in an environment"),
        (
            place == "replacement" and element.negated and element.kind != "r",
            "a replacement cannot have a negated affix",
        ),
        (
            not is_environment and before and before.form == "gap" and element.kind in "sc",
            "a suffix can follow ... only in an environment",
        ),
        (
            not is_environment and before and before.kind == "p" and element.form == "gap",
            "a prefix can precede ... only in an environment",
        ),
    )
    for is_faulty, message in faults:
        if is_faulty:
            raise Mistake(message, element.offset)
