"""Semtab's own tagsets, as the tests of `prolog/logos/semtab/matching.pl` and in words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from xfer.formalisms.logos.clauses import Data
from xfer.formalisms.logos.names import CELLS, SCONS
from xfer.formalisms.logos.operands import chunks, listed, type_name
from xfer.formalisms.logos.tran.goals import Unsupported

_TYPES, _TYPE_PAIRS, _EXCLUSIONS, _CELLS = 1000, 4000, 6012, 6050
_HASHES = {3000: ["whole", "head"], 5000: ["whole"]}
_SCON_TESTS = range(6081, 6091)
_AND, _NOT, _VALUE, _POINTER = 7777, 2000, 8000, 80
_MOST_ELEMENTS = 10
_SCON_GROUPS = {
    800: (31, 32, 33, 34, 35, 37, 38, 39, 40, 41, 42, 43),
    801: (31, 32, 33, 34, 35, 37, 38, 39, 40, 41, 43),
    802: (32, 33, 34, 35, 37, 38, 39, 40, 41, 42, 43),
}


def is_condition(values: Sequence[int]) -> bool:
    """Whether a tagset (a 6000 one) says which element or cell it tests, and so matches no word itself."""
    return values[0] // 1000 == 6


def compile_tagset(values: Sequence[int], reach: Sequence[int]) -> Data:
    """`reach` has the numbers of the elements that it may test."""
    kind, *rest = values
    if kind <= _TYPES:
        return "some", [("type", code) for code in (rest if kind == _TYPES else values) if code]
    if kind in _HASHES:
        return "hashes", list(_HASHES[kind]), [("-", *pair) for pair in _pairs(rest)]
    if kind == _TYPE_PAIRS:
        return "some", [("all", [("type", code) for code in pair]) for pair in _pairs(rest)]
    if kind == _EXCLUSIONS:
        barred: list[Data] = [_of(pointer, ("type", code), reach) for pointer, code in _pairs(rest)]
        return "not", ("some", barred)
    if kind == _CELLS:
        return "all", [_equality("cell", *pair) for pair in _pairs(rest)]
    if kind in _SCON_TESTS:
        return _of(kind % 100, _scon_tests(rest), reach)
    reason = "needs the dictionary's semantic codes" if kind == 2000 else "is not one of semtab's"
    raise Unsupported(f"the kind {kind} {reason}")


def _pairs(values: Sequence[int]) -> list[tuple[int, ...]]:
    pairs = [pair for pair in chunks(values, 2) if any(pair)]
    if not pairs or len(pairs[-1]) < 2:
        raise Unsupported("its values must come in pairs")
    return pairs


def _of(pointer: int, test: Data, reach: Sequence[int]) -> Data:
    if pointer - _POINTER not in reach:
        raise Unsupported(f"{pointer} does not point to a word that has matched by then")
    return "of", pointer - _POINTER, test


def _scon_tests(values: Sequence[int]) -> Data:
    """Any of the pairs, where 7777 joins two that must both hold."""
    alternatives: list[list[Data]] = []
    while any(values):
        joined = values[0] == _AND and bool(alternatives)
        [pair], values = _pairs(values[joined : joined + 2]), values[joined + 2 :]
        alternatives += [] if joined else [[]]
        alternatives[-1].append(_equality("scon", *pair))
    if not alternatives:
        raise Unsupported("it names no SCON")
    return "some", [("all", each) for each in alternatives]


def _equality(name: str, marked: int, value: int) -> Data:
    negated = marked > _NOT
    number = marked - _NOT * negated
    if value < _VALUE:
        raise Unsupported(f"the value {value} must have {_VALUE} added")
    test: Data = name, number, value - _VALUE
    if name == "scon" and number in _SCON_GROUPS:
        test = "all", [(name, each, value - _VALUE) for each in _SCON_GROUPS[number]]
    elif number not in (SCONS if name == "scon" else CELLS):
        raise Unsupported(f"there is no {'SCON' if name == 'scon' else name} {number}")
    return ("not", test) if negated else test


def explain(values: Sequence[int]) -> str:
    try:
        return _words(compile_tagset(values, range(1, _MOST_ELEMENTS + 1)), "it")
    except Unsupported as problem:
        return f"not understood: {problem}"


def _words(test: Any, subject: str, inner: bool = False) -> str:
    match test:
        case "type", code:
            return f"{subject} has {type_name(code)} {code}"
        case "hashes", kinds, hashes:
            codes = listed((f"{first:04} {second:04}" for _, first, second in hashes), "or")
            return (
                f"{subject} has the {'word or head-word' if 'head' in kinds else 'whole-word'} code {codes}"
            )
        case "scon", number, value:
            return f"SCON {number} of {subject} is {value}"
        case "cell", number, value:
            return f"cell {number} is {value}"
        case "of", number, other:
            return _words(other, f"element {number}", inner)
        case "not", other:
            return f"not ({_words(other, subject)})"
    kind, parts = test
    words = (" and " if kind == "all" else " or ").join(
        _words(each, subject, inner or len(parts) > 1) for each in parts
    )
    return f"({words})" if inner and len(parts) > 1 else words
