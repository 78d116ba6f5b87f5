"""What a TRAN tagset asks for, in words."""

from __future__ import annotations

from collections.abc import Sequence

from xfer.formalisms.logos.operands import chunks, element, listed, type_name
from xfer.formalisms.logos.tran.tagsets import AND, CLOSE, OPEN, OR, is_word_test, tokens

_AGREEING = ("form", "superset", "set", "subset")


def explain(values: Sequence[int]) -> str:
    """The element that has the tagset is called `it`."""
    # OR binds more tightly, which a semicolon shows.
    joints = {AND: "; and " if OR in values else " and ", OR: " or ", OPEN: "(", CLOSE: ")"}
    return "".join(
        joints[token] if isinstance(token, int) else _test(token[0], token[1:]) for token in tokens(values)
    )


def _test(kind: int, rest: Sequence[int]) -> str:
    if kind < 1000:
        return f"it has {_types([kind, *rest])}"
    if is_word_test(kind):
        codes = [" ".join(f"{half:04}" for half in pair) for pair in chunks(rest, 2) if any(pair)]
        owner = element(-(kind % 1000)) if kind % 1000 else "it"
        what = "word or head-word" if kind < 2000 else "whole-word"
        return f"{owner} has the {what} code {listed(codes, 'or')}"
    if kind == 4000:
        pairs = (
            " with ".join(f"{type_name(code)} {code}" for code in pair)
            for pair in chunks(rest, 2)
            if any(pair)
        )
        return f"it has {listed(pairs, 'or')}"
    if kind in (6010, 6012) and rest:
        return f"{element(-rest[0])} {'has' if kind == 6010 else 'does not have'} {_types(rest[1:])}"
    if kind in (6013, 6014) and rest:
        classes = listed(filter(None, rest[1:]), "or")
        return f"the word class of {element(-rest[0])} {'is' if kind == 6013 else 'is not'} {classes}"
    if kind == 6050:
        return _pairs("cell {}", rest)
    if kind == 6055 and len(rest) > 2 and 0 <= rest[1] < 4000:
        others = rest[2 : 2 + (rest[1] % 10 or len(rest))]
        field = _AGREEING[rest[1] // 1000]
        partners = listed(element(-other) for other in others if other)
        return f"{element(-rest[0])} agrees in {field} with {partners}"
    if kind in (6070, 6071) and len(rest) % 3 == 0:
        verb = "equals" if kind == 6070 else "differs from"
        tests = (
            f"SCON {scon} of {element(-a)} {verb} that of {element(-b)}" for scon, a, b in chunks(rest, 3)
        )
        return " or ".join(tests)
    if 6071 < kind <= 6090:
        return _pairs(f"SCON {{}} of {element(6000 - kind)}", rest)
    if kind == 8000:
        triples = [triple for triple in chunks(rest, 3) if any(triple)]
        shapes = [_triple(triple) for triple in triples]
        if len(shapes) > 1 and triples[0][0] // 1000 in (2, 3):
            sense = "one" if triples[0][0] < 3000 else "not the second"
            shapes[:2] = [f"{sense} of a pair: first {shapes[0]}, then {shapes[1]}"]
        return "it is " + "; or ".join(shapes)
    return f"not understood: test {kind}"


def _types(codes: Sequence[int]) -> str:
    return listed((f"{type_name(code)} {code}" for code in codes if code), "or")


def _pairs(subject: str, values: Sequence[int]) -> str:
    tests = [
        f"{subject.format(pair[0] % 1000)} {'is not' if pair[0] // 1000 == 2 else 'is'} {pair[1] - 8000}"
        if len(pair) == 2 and pair[1] >= 8000
        else f"not understood: {' '.join(map(str, pair))}"
        for pair in chunks(values, 2)
        if any(pair)
    ]
    return f"({' and '.join(tests)})" if len(tests) > 1 else "".join(tests)


def _triple(triple: Sequence[int]) -> str:
    word_class, kind, form = (*triple, 0, 0)[:3]
    if word_class == 4000:
        return f"a word whose SCON {kind % 1000} {'is not' if kind // 1000 == 2 else 'is'} {form % 1000}"
    code = word_class % 1000
    names = (
        f"word class {90 - code if 90 < code < 100 else code}",
        _types([kind - 1000 if kind >= 1000 else kind]),
        f"form {form % 1000}",
    )
    fields = zip(names, (word_class, kind, form), strict=True)
    return ", ".join(f"{'not ' if number // 1000 == 1 else ''}of {name}" for name, number in fields if number)
