"""Groups the operands of switches and tagsets, and puts them into words for explanations and warnings."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeVar

from xfer.formalisms.logos.grammar.model import parameter

_Item = TypeVar("_Item")

SWORK = ("word class", "type", "form")
CASES = {1: "nominative", 2: "genitive", 3: "dative", 4: "accusative"}


def chunks(values: Sequence[_Item], size: int) -> tuple[tuple[_Item, ...], ...]:
    return tuple(tuple(values[at : at + size]) for at in range(0, len(values), size))


def value(number: int) -> str:
    return f"A{found:02}" if (found := parameter(number)) else str(number)


def is_pointer(number: int) -> bool:
    """Whether it names an element, or may do so once a table has its parameters."""
    return number <= -70


def element(pointer: int) -> str:
    """-81 is the first element of the match."""
    if -90 <= pointer <= -81:
        return f"element {-80 - pointer}"
    if -80 <= pointer <= -70:
        return f"the swork {81 + pointer} before the match"
    if pointer == -96:
        return "the next verb"
    return value(pointer) if parameter(pointer) else f"pointer {pointer}"


def loaded(code: int) -> str:
    """-1 is the first element of the match."""
    if -10 <= code <= 9:
        return element(code - 80)
    return {-99: "the remembered element"}.get(code) or element(code)


def listed(items: Iterable[object], word: str = "and") -> str:
    *others, last = [str(item) for item in items] or ["nothing"]
    return f"{', '.join(others)} {word} {last}" if others else last


def type_name(code: int) -> str:
    """Its range says whether a code is a superset, a set or a subset."""
    return "superset" if 0 < code < 17 else "set" if 0 < code < 100 else "subset" if code > 0 else "type"


def content(number: int) -> str:
    """What goes into a VC."""
    return element(number) if number < 0 else f"constant {number}" if number else "nothing"


def fields(names: Sequence[str], values: Sequence[int]) -> str:
    """Zero keeps a field, and a pointer copies it."""
    parts = []
    for name, number in zip(names, values, strict=True):
        if parameter(number):
            parts.append(f"the {name} given by {value(number)}")
        elif is_pointer(number):
            parts.append(f"the {name} of {element(number)}")
        elif number:
            parts.append(f"{type_name(number) if name == 'type' else name} {number}")
    return listed(parts) if parts else "no new values"
