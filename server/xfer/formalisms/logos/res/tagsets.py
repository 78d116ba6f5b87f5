"""RES tagsets: the tests that their numbers stand for, and those tests in words."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile, zip_longest

from xfer.formalisms.logos.res.switches import element

_CLOSE, _OR, _CONTINUED = 9000, 7777, 8888
_VALUE = 8000
_FIELDS = ("form", "superset", "type", "subset")
_AHEAD = {6211: "verb", 6212: "comma", 6213: "no_verb", 6214: "possible_verb"}
_VERBS = {0: "any", 53: "singular", 55: "any", 57: "plural", 60: "agreeing"}


@dataclass(frozen=True)
class Hashes:
    pairs: tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Types:
    """One alternative must hold: a type (None for any), and the types that may not go with it."""

    alternatives: tuple[tuple[int | None, tuple[int, ...]], ...]


@dataclass(frozen=True)
class HasType:
    pointer: int
    types: tuple[int, ...]
    chosen_only: bool
    negated: bool


@dataclass(frozen=True)
class HasClass:
    pointer: int
    classes: tuple[int, ...]
    negated: bool


@dataclass(frozen=True)
class Unambiguous:
    pointer: int


@dataclass(frozen=True)
class CellValue:
    cell: int
    value: int
    by_path: bool
    negated: bool


@dataclass(frozen=True)
class Cells:
    """In each group one comparison must hold."""

    groups: tuple[tuple[CellValue, ...], ...]


@dataclass(frozen=True)
class Agree:
    pointer: int
    field: str
    others: tuple[int, ...]


@dataclass(frozen=True)
class Ahead:
    pointer: int
    sought: str


@dataclass(frozen=True)
class Search:
    """A search past skip patterns and up to a quit pattern, for a kind of verb or a numbered WC7 pattern."""

    pointer: int
    patterns: int
    sought: str | int
    negated: bool


@dataclass(frozen=True)
class Unimplemented:
    values: tuple[int, ...]


Test = Hashes | Types | HasType | HasClass | Unambiguous | Cells | Agree | Ahead | Search | Unimplemented


def parse(values: Sequence[int]) -> list[Test]:
    """The tests of a tagset, which must all hold."""
    rest = tuple(values[1:] if values and values[0] == _CONTINUED else values)
    if rest[:1] in ((1000,), (2000,)):
        return [Hashes(tuple(takewhile(any, zip_longest(rest[1::2], rest[2::2], fillvalue=0))))]
    tests: list[Test] = []
    while rest and 6000 <= rest[0] <= 7000:
        test, length = _test(rest) or (Unimplemented(rest), len(rest))
        tests.append(test)
        rest = rest[length:]
    rest = tuple(value for value in rest if value not in (0, _CONTINUED))
    if rest:
        tests.append(_types(rest) if all(0 < value < 2000 for value in rest) else Unimplemented(rest))
    return tests


def explain(values: Sequence[int]) -> str:
    return "; and ".join(map(_words, parse(values))) or "any type"


def _test(values: tuple[int, ...]) -> tuple[Test, int] | None:
    """The test that the values start with, and its length."""
    if len(values) < 2:
        return None
    kind, pointer = values[:2]
    listed = tuple(takewhile(lambda value: value != _CLOSE, values[2:]))
    if kind == 6050:
        cells = _cells((pointer, *listed))
        return (cells, len(listed) + 3) if cells else None
    if kind in (6010, 6012) and pointer // 1000 in (0, 1):
        return HasType(pointer % 1000, listed, pointer > 1000, kind == 6012), len(listed) + 3
    if kind in (6013, 6014):
        return HasClass(pointer, listed, kind == 6014), len(listed) + 3
    if kind == 6025:
        return Unambiguous(pointer), 2
    if kind in _AHEAD:
        return Ahead(pointer, _AHEAD[kind]), 2
    if kind == 6055 and len(values) > 2:
        field, count = divmod(values[2], 1000)
        if 0 <= field < len(_FIELDS) and 0 < count <= len(values) - 3:
            return Agree(pointer, _FIELDS[field], values[3 : 3 + count]), 3 + count
    if 6300 <= kind < 6500 and kind % 100 in _VERBS and len(values) > 2:
        return Search(pointer, values[2] - _VALUE, _VERBS[kind % 100], kind >= 6400), 3
    if 6500 <= kind < 6700 and len(values) > 3:
        return Search(pointer, values[2] - _VALUE, values[3] - _VALUE, kind >= 6600), 4
    return None


def _cells(values: tuple[int, ...]) -> Cells | None:
    groups: list[tuple[CellValue, ...]] = []
    while values:
        alternative = values[0] == _OR and bool(groups)
        values = values[alternative:]
        if len(values) < 2 or not 0 < values[0] < 4000 or values[1] < _VALUE:
            return None
        prefix, hundreds, cell = values[0] // 1000, values[0] // 100 % 10, values[0] % 100
        if hundreds not in (0, 2):  # 1 and 3 test a superform of cell values.
            return None
        test = CellValue(cell, values[1] - _VALUE, prefix in (1, 3), prefix > 1 or hundreds == 2)
        groups.append((*groups.pop(), test) if alternative else (test,))
        values = values[2:]
    return Cells(tuple(groups))


def _types(values: tuple[int, ...]) -> Types:
    alternatives: list[tuple[int | None, tuple[int, ...]]] = []
    for value in values:
        if value < 1000:
            alternatives.append((value, ()))
        else:
            wanted, excluded = alternatives.pop() if alternatives else (None, ())
            alternatives.append((wanted, (*excluded, value - 1000)))
    return Types(tuple(alternatives))


def _words(test: Test) -> str:
    match test:
        case Hashes(pairs):
            return "the word's hash code is " + _either([f"{first} {second}" for first, second in pairs])
        case Types(alternatives):
            return "the type is " + _either([_alternative(*alternative) for alternative in alternatives])
        case HasType(pointer, types, True, negated):
            verb = "does not have" if negated else "has"
            return f"the chosen reading of {element(pointer)} {verb} type {_either(types)}"
        case HasType(pointer, types, _, negated):
            return f"{'no' if negated else 'some'} reading of {element(pointer)} has type {_either(types)}"
        case HasClass(pointer, classes, True):
            return f"no open reading of {element(pointer)} has class {_either(classes)}"
        case HasClass(pointer, classes, _):
            return f"{element(pointer)} has class {_either(classes)}"
        case Unambiguous(pointer):
            return f"{element(pointer)} has one reading left"
        case Cells(groups):
            return "; and ".join(" or ".join(map(_comparison, group)) for group in groups)
        case Agree(pointer, field, others):
            return f"{element(pointer)} has the {field} of {' and of '.join(map(element, others))}"
        case Ahead(pointer, sought):
            phrases = {
                "verb": "an unambiguous verb",
                "no_verb": "no unambiguous verb",
                "possible_verb": "a possible verb",
                "comma": "a comma with no verb just before it",
            }
            return f"{phrases[sought]} follows {element(pointer)}"
        case Search(pointer, patterns, sought, negated):
            goal = f"WC7 pattern {sought}" if isinstance(sought, int) else f"{sought} verb"
            outcome = "fails" if negated else "succeeds"
            return f"a search after {element(pointer)} for {goal} {outcome} (skip and quit set {patterns})"
        case Unimplemented(values):
            return f"not implemented: {' '.join(map(str, values))}"


def _either(values: Sequence[object]) -> str:
    words = [str(value) for value in values] or ["none"]
    return f"{', '.join(words[:-1])} or {words[-1]}" if words[1:] else words[0]


def _alternative(wanted: int | None, excluded: tuple[int, ...]) -> str:
    return f"{wanted or 'any'} (but not {_either(excluded)})" if excluded else str(wanted)


def _comparison(test: CellValue) -> str:
    path = f" (cell {test.cell + 10} in a relative clause)" if test.by_path else ""
    return f"cell {test.cell}{path} is {'not ' * test.negated}{test.value}"
