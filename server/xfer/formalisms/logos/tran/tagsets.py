"""Compiles the tagset of a TRAN rule to the test that `prolog/logos/tran/tagsets.pl` evaluates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce

from xfer.formalisms.logos.clauses import Data
from xfer.formalisms.logos.names import Scon
from xfer.formalisms.logos.operands import chunks
from xfer.formalisms.logos.tran.goals import Unsupported

AND, OR, OPEN, CLOSE = 7777, 5555, 1111, 2222
SHAPES = 8000
_AGREEING: tuple[Data, ...] = ("form", ("scon", Scon.SUPERSET), ("scon", Scon.SET), "type")
_SCONS_BY_HUNDREDS = {2: Scon.OVERFLOW_2B, 3: Scon.OVERFLOW_3B}
"""The hundreds of a triple's form can name a SCON, which is then tested instead of the form."""

Token = int | tuple[int, ...]


def tokens(values: Sequence[int]) -> Iterator[Token]:
    """Each operator or bracket as a number, and each test as its values."""
    at = 0
    while at < len(values):
        if values[at] in (AND, OR, OPEN, CLOSE):
            yield values[at]
            at += 1
            continue
        step = 2 if is_word_test(values[at]) else 1  # The second half of a hash code can be any number.
        ends = (n for n in range(at + 1, len(values), step) if values[n] in (AND, OR, OPEN, CLOSE))
        end = next(ends, len(values))
        if any(values[at:end]):
            yield tuple(values[at:end])
        at = end


def is_word_test(kind: int) -> bool:
    return kind // 1000 in (1, 2) and (kind % 1000 == 0 or 70 <= kind % 1000 <= 90)


def compile_tagset(values: Sequence[int], pass_: int) -> Data:
    """The test that a tagset stands for in one pass. Raises `Unsupported` if xfer cannot run it."""
    of_shapes = next((each for each in values if each != OPEN), None) == SHAPES
    waiting = [*tokens([each for each in values if each != SHAPES] if of_shapes else values)][::-1]

    def joined(operator: int) -> Data:
        parts = [joined(OR) if operator == AND else operand()]
        while waiting[-1:] == [operator]:
            waiting.pop()
            parts.append(joined(OR) if operator == AND else operand())
        return _all("and" if operator == AND else "or", parts)

    def operand() -> Data:
        token = waiting.pop() if waiting else AND
        if isinstance(token, tuple):
            return _shapes(token, pass_) if of_shapes else _test(token[0], token[1:])
        if token != OPEN:
            raise Unsupported("an operator lacks a test")
        inner = joined(AND)
        if waiting[-1:] != [CLOSE]:
            raise Unsupported("a bracket is not closed")
        waiting.pop()
        return inner

    if values.count(OPEN) > 50:
        raise Unsupported("it has more than 50 brackets")
    test = joined(AND)
    if waiting:
        raise Unsupported("a bracket is out of place")
    return test


def _all(operator: str, parts: Sequence[Data]) -> Data:
    if not parts:
        raise Unsupported("a test has no operands")
    return reduce(lambda right, left: (operator, left, right), reversed(parts))


def _groups(values: Sequence[int], size: int) -> list[tuple[int, ...]]:
    """The values in groups of one size, without the zeros that pad the line."""
    return [(*group, 0, 0)[:size] for group in chunks(values, size) if any(group)]


def _subject(pointer: int) -> Data:
    if not 70 < pointer <= 90:
        raise Unsupported(f"{pointer} is not a pointer")
    return pointer - 80


def _test(kind: int, rest: Sequence[int]) -> Data:
    given = [each for each in rest if each]
    if 0 < kind < 1000:
        return "types", "self", [kind, *given]
    if is_word_test(kind) or kind == 4000 or 4070 < kind <= 4090:
        subject = _subject(kind % 1000) if kind % 1000 else "self"
        pairs: list[Data] = [("-", *pair) for pair in _groups(rest, 2)]
        if kind >= 4000:
            return "type_pairs", subject, pairs
        return "words", subject, ["whole", "head"] if kind < 2000 else ["whole"], pairs
    if kind in (6010, 6012, 6013, 6014) and given:
        pointer, *codes = given
        test: Data = "classes", _subject(pointer), list(codes)
        if kind < 6013:
            levels = ([code for code in codes if low <= code <= high] for low, high in _LEVELS)
            test = "codes", _subject(pointer), *(list(level) for level in levels)
        return ("not", test) if kind % 2 == 0 and kind != 6010 else test
    if kind == 6050:
        return _all("and", [_value(("cell",), *pair) for pair in _groups(rest, 2)])
    if 6080 < kind <= 6090:
        return _all("and", [_value(("scon", kind - 6080), *pair) for pair in _groups(rest, 2)])
    if kind == 6055 and len(rest) > 2 and 0 <= rest[1] < 4000 and rest[1] // 100 != 1:
        field, first = _AGREEING[rest[1] // 1000], _subject(rest[0])
        return _all("and", [("same", field, first, _subject(other)) for other in rest[2:] if other])
    if kind in (6070, 6071):
        same = [("same", ("scon", scon), _subject(a), _subject(b)) for scon, a, b in _groups(rest, 3)]
        return _all("or", [test if kind == 6070 else ("not", test) for test in same])
    raise Unsupported(f"the test {' '.join(map(str, (kind, *rest)))} is not implemented")


_LEVELS = ((1, 16), (17, 99), (100, 9999))


def _value(subject: tuple[Data, ...], coded: int, expected: int) -> Data:
    if coded // 1000 not in (0, 2):
        raise Unsupported(f"the comparison {coded} is not implemented")
    test = *subject, coded % 1000, expected - 8000
    return ("not", test) if coded > 2000 else test


def _shapes(values: Sequence[int], pass_: int) -> Data:
    """Adding 2000 to the first class joins the first two triples as a pair; 3000 excludes that pair."""
    triples = _groups(values, 3)
    shapes = [_shape(word_class, type_, form, pass_) for word_class, type_, form in triples]
    paired = [at for at, triple in enumerate(triples) if triple[0] // 1000 in (2, 3)]
    if not paired:
        return "fits", shapes
    if paired[0] != 0 or len(shapes) < 2 or paired[-1] > 1:
        raise Unsupported("only the first two shapes can be a pair")
    return "fits_pair", "excludes" if triples[0][0] >= 3000 else "includes", *shapes[:2], shapes[2:]


def _shape(word_class: int, type_: int, form: int, pass_: int) -> Data:
    """One (class, type, form) triple. Adding 1000 to a field excludes its value instead."""

    def unless_excluded(number: int, test: Data) -> Data:
        return ("bars", test) if number >= 1000 else test

    if word_class == 4000:
        return "shape", "includes", [unless_excluded(form, ("scon", type_, form % 1000))]
    tests: list[Data] = []
    if code := word_class % 1000:
        tests.append(("needs", ("negative", 90 - code)) if code > 20 else ("class", code))
    if type_:
        tests.append(unless_excluded(type_, ("type", type_ - 1000 if type_ >= 1000 else type_)))
    if form:
        tests.append(unless_excluded(form, _form(*divmod(form % 1000, 100), pass_)))
    return "shape", "excludes" if word_class // 1000 == 1 else "includes", tests


def _form(hundreds: int, form: int, pass_: int) -> Data:
    if hundreds == 4:
        return "saved_form", form
    if hundreds in _SCONS_BY_HUNDREDS:
        scon = Scon.SOURCE_FEATURE if (hundreds, pass_) == (3, 1) else _SCONS_BY_HUNDREDS[hundreds]
        return "scon", scon, form
    return "form", form
