"""A Logos grammar, whichever files it was read from."""

from __future__ import annotations

from dataclasses import dataclass, field

from xfer.errors import Diagnostic

RES = ("res1", "res2", "res22")
TRAN = ("tran1", "tran2", "tran3", "tran4")
STAGES = (*RES, *TRAN, "semtab")
"""Rules are numbered through the stages in this order."""

ANY = -1
"""In a pattern, the class, type or form that matches anything."""
END = 999
"""Closes the actions of a rule or table."""


def parameter(value: int) -> int | None:
    """N, if a value of a table stands for its parameter A0N."""
    return -value - 1000 if -1100 < value < -1000 else None


@dataclass(frozen=True, slots=True)
class Element:
    """One swork of a pattern. A tagset stands in place of the type, without continuation marks."""

    word_class: int
    type: int | tuple[int, ...]
    form: int


@dataclass(frozen=True, slots=True)
class Rule:
    position: int
    """Counts from 1 in its stage, as the original's diagnostics do. Minis count on from the last rule."""
    elements: tuple[Element, ...]
    actions: tuple[int, ...]
    """The VTR line, without its closing 999."""
    comment: str
    file: str
    line: int
    """In a compiled file, the number of the record."""
    level: int = 0
    calling_level: int = 0


@dataclass(frozen=True, slots=True)
class Table:
    number: int
    actions: tuple[int, ...]
    comment: str
    file: str
    line: int


@dataclass
class Grammar:
    name: str = ""
    rules: dict[str, list[Rule]] = field(default_factory=lambda: {stage: [] for stage in STAGES})
    """By stage, in rising priority."""
    tables: dict[str, dict[int, Table]] = field(default_factory=dict)
    """The keys are `40`, `50`, and `tran1` to `tran4` for the 30 tables."""
    superforms: dict[str, dict[int, tuple[int, ...]]] = field(default_factory=dict)
    """The keys are `noun`, `verb`, `other`, `res_noun` and `res_verb`."""
    numbers: tuple[tuple[int, ...], ...] = ()
    """`.sw38`: grammatical number, by case and form."""
    remapped_forms: tuple[tuple[tuple[int, int], ...], ...] = ()
    """`.sw36`: rows of old and new forms."""
    head_forms: tuple[tuple[int, ...], ...] = ()
    """`.form25`: ten rows of three."""
    overrides: tuple[tuple[int, ...], ...] = ()
    """`.o3btab`: rows of eleven."""
    warnings: list[Diagnostic] = field(default_factory=list)

    def warn(self, label: str, source: Rule | Table, message: str) -> None:
        self.warnings.append(Diagnostic("warning", f"{label}: {message}", source.file, source.line))

    def offsets(self) -> dict[str, int]:
        """What to add to a rule's position for its number in the whole grammar."""
        offsets, total = {}, 0
        for stage in STAGES:
            offsets[stage] = total
            total += max((rule.position for rule in self.rules[stage]), default=0)
        return offsets
