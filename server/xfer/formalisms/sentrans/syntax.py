"""What a rule file says."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from xfer.errors import Diagnostic
from xfer.rulefiles.sources import DiskSources

Kind = Literal["r", "c", "p", "s"]
"""Root, later root of a compound, prefix, suffix."""


class TolerantSources(DiskSources):
    """Rules as the original program reads them: a faulty one is reported and skipped."""

    def __init__(self, entry: str, comment: str = "|") -> None:
        super().__init__(entry)
        self.comment = comment

    def identity(self) -> str:
        return f"tolerant {self.comment} {super().identity()}"


@dataclass(frozen=True)
class Element:
    """Two elements are equal if one can refer to the other. One that tests nothing matches any word."""

    kind: Kind = "r"
    form: Literal["word", "mark", "gap", "edge"] = "word"
    names: tuple[str, ...] | None = None
    categories: tuple[str, ...] | None = None
    classes: tuple[str, ...] = ()
    """The classes that `names` and `categories` come from."""
    of_root: bool = False
    """Whether the category is the first root's, and not the word's."""
    has: str | None = None
    """A property that the word must have."""
    pattern: str | None = None
    optional: bool = False
    negated: bool = False
    repeated: bool = False
    tag: str = ""
    limit: int = field(default=0, compare=False)
    text: str = field(default="", compare=False)
    offset: int = field(default=0, compare=False)


Unit = tuple[Element, ...]
"""The elements that describe one word, with a pattern or a repeat counting as a word."""


def units(elements: tuple[Element, ...]) -> list[Unit]:
    result: list[Unit] = []
    for before, element in zip((None, *elements), elements, strict=False):
        is_bound = before is not None and (before.kind == "p" or element.kind in "sc")
        if before and is_bound and not {before.form, element.form} & {"gap", "edge"}:
            result[-1] += (element,)
        else:
            result.append((element,))
    return result


def root(unit: Unit) -> Element | None:
    return next((element for element in unit if element.kind == "r"), None)


def spelling(elements: tuple[Element, ...]) -> str:
    return "".join(("--" if each.kind == "c" else " ") + each.text for each in elements).strip(" ")


@dataclass(frozen=True)
class Part:
    """An element of a replacement. The numbers are places in the match."""

    element: Element
    refers_to: int | None = None
    donor: int | None = None
    """Where a new root gets its category."""


@dataclass(frozen=True)
class Environment:
    left: tuple[Element, ...]
    right: tuple[Element, ...]
    negated: bool

    def __str__(self) -> str:
        return f"{spelling(self.left)} {'~_' if self.negated else '_'} {spelling(self.right)}".strip(" ")


@dataclass
class Rule:
    number: int
    line: int
    marker: str
    text: str
    group: int
    """Rules of one group share a pass over the sentence."""
    unanimous: bool = False
    inactive: str | None = None
    """Why the rule never runs."""
    match: tuple[Element, ...] = ()
    replacement: tuple[Part, ...] | None = None
    conditions: list[list[Environment]] = field(default_factory=list)
    """One environment of each list must hold."""


@dataclass
class Program:
    encoding: str
    rules: list[Rule] = field(default_factory=list)
    classes: dict[str, tuple[str, ...]] = field(default_factory=dict)
    patterns: dict[str, tuple[Element, ...]] = field(default_factory=dict)
    """A faulty pattern is empty."""
    categories: set[str] = field(default_factory=set)
    properties: set[str] = field(default_factory=set)
    marks: dict[str, list[str]] = field(
        default_factory=lambda: {"sentpunc": [*".?!:;"], "punc": [*"-,'/\""], "bpunc": [*"'\""]}
    )
    diagnostics: list[Diagnostic] = field(default_factory=list)

    def raw(self, text: str) -> str:
        """Text as the file's bytes, one to a character. That is how the run time sees all text."""
        return text.encode(self.encoding).decode("latin-1")

    def listing(self) -> str:
        lines = [f"\\cl {name} {' '.join(members)}" for name, members in self.classes.items()]
        lines += [f"\\pat {name} {spelling(elements)}" for name, elements in self.patterns.items()]
        for rule in self.rules:
            lines.append(f"\\{rule.marker} {rule.text} | rule {rule.number}{', off' * bool(rule.inactive)}")
        return "".join(f"{line}\n" for line in lines)
