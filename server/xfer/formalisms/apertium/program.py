"""The definitions and rules of a transfer file. Only what Apertium itself refuses is an error here."""

from __future__ import annotations

import re
from dataclasses import dataclass

from xfer.errors import Diagnostic, RuleError
from xfer.formalisms.apertium.document import Element

STAGES = ("transfer", "interchunk", "postchunk")
PREDEFINED_PARTS = ("lem", "lemh", "lemq", "whole", "tags", "chname", "chcontent", "content")

_SECTIONS = {
    "section-def-cats": ("def-cat", "cat-item"),
    "section-def-attrs": ("def-attr", "attr-item"),
    "section-def-vars": ("def-var",),
    "section-def-lists": ("def-list", "list-item"),
}

Pattern = tuple[str | None, ...]
"""Letters or tags. None stands for one or more of any."""


@dataclass(frozen=True)
class Rule:
    number: int
    element: Element
    pattern: list[str]
    action: list[Element]


@dataclass(frozen=True)
class Program:
    stage: str
    writes_chunks: bool
    categories: dict[str, list[tuple[Pattern, Pattern]]]
    attributes: dict[str, list[str]]
    variables: dict[str, str]
    lists: dict[str, list[str]]
    macros: dict[str, Element]
    rules: list[Rule]


def read(root: Element) -> Program:
    if root.tag not in STAGES:
        raise root.error(f"expected <transfer>, <interchunk> or <postchunk>, not <{root.tag}>")
    categories = {
        category.get("n"): list(map(category_item, category.select("cat-item")))
        for category in root.select("section-def-cats", "def-cat")
    }
    lists: dict[str, list[str]] = {}
    for each in root.select("section-def-lists", "def-list"):
        lists.setdefault(each.get("n"), []).extend(item.get("v") for item in each.select("list-item"))
    program = Program(
        root.tag,
        root.get("default") == "chunk",
        categories,
        {
            attribute.get("n"): [_attribute_tags(item.get("tags")) for item in attribute.select("attr-item")]
            for attribute in root.select("section-def-attrs", "def-attr")
        },
        {variable.get("n"): variable.get("v") for variable in root.select("section-def-vars", "def-var")},
        lists,
        {macro.get("n"): macro for macro in reversed(root.select("section-def-macros", "def-macro"))},
        [
            Rule(
                number,
                rule,
                [item.get("n") for item in rule.select("pattern", "pattern-item")],
                [instruction for action in rule.select("action")[:1] for instruction in action.children],
            )
            for number, rule in enumerate(root.select("section-rules", "rule"), 1)
        ],
    )
    refuse(_mistakes(root, program))
    return program


def refuse(mistakes: list[Diagnostic]) -> None:
    if mistakes:
        mistakes.sort(key=lambda mistake: (mistake.line, mistake.column))
        raise RuleError(mistakes[0].message, mistakes)


def number(element: Element, attribute: str) -> int:
    """As C's `atoi` reads it."""
    found = re.match(r"\s*[-+]?[0-9]{1,9}", element.get(attribute))
    return int(found[0]) if found else 0


def category_item(item: Element) -> tuple[Pattern, Pattern]:
    """Apertium reads `lemma` only beside `tags`, and `name` only without."""
    tags = item.get("tags")
    lemma = item.get("lemma" if tags else "name") or "*"
    # A backslash takes the meaning from a star or a dot, but is itself matched too.
    letters: list[str | None] = []
    for part in _pattern(re.findall(r"(?s)\\?.", lemma)):
        letters += part or [None]
    # Apertium 3.8 reads `n.*,pl` as `n.*.pl`, and a pair that Debian ships relies on that.
    return tuple(letters), _pattern(re.findall(r"(?s)(?:\\.|[^.])+", re.sub(r"(^|\.)\*,", r"\1*.", tags)))


def _pattern(parts: list[str]) -> Pattern:
    """Two stars in a row are one."""
    kept = [part for index, part in enumerate(parts) if part != "*" or parts[index - 1 : index] != ["*"]]
    return tuple(None if part == "*" else part for part in kept)


def _attribute_tags(tags: str) -> str:
    return "<" + re.sub(r"\\(.)|\.", lambda found: found[1] or "><", tags) + ">"


def _mistakes(root: Element, program: Program) -> list[Diagnostic]:
    found: list[tuple[Element, str]] = []
    if not root.children or root.children[0].tag != "section-def-cats":
        found.append(((root.children or [root])[0], "the first section must be <section-def-cats>"))
    for section in root.children:
        if allowed := _SECTIONS.get(section.tag):
            strays = [inner for inner in section.walk() if inner.tag not in (section.tag, *allowed)]
            found += [(stray, f"<{stray.tag}> does not belong in <{section.tag}>") for stray in strays]
    for macro in root.select("section-def-macros", "def-macro"):
        if (first := program.macros[macro.get("n")]) is not macro:
            found.append((macro, f"the macro {macro.get('n')} is already defined on line {first.line}"))
    for rule in program.rules:
        if not rule.pattern or not rule.element.select("action"):
            found.append((rule.element, "a rule needs a <pattern> with an item, and an <action>"))
        for element in rule.element.walk():
            name, part = element.get("n"), element.get("part")
            if element.tag == "pattern-item" and not program.categories.get(name):
                found.append((element, f"the category {name} is not defined"))
            elif element.tag == "clip" and not part:
                found.append((element, "<clip> needs a part"))
            elif element.tag == "clip" and part not in program.attributes and part not in PREDEFINED_PARTS:
                found.append((element, f"the attribute {part} is not defined"))
    return [element.diagnostic("error", message) for element, message in found]
