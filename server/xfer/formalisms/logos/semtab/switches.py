"""The one table of semtab switches, and each in words. Pointer -81 is the element after the index."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from xfer.formalisms.logos.names import Scon
from xfer.formalisms.logos.operands import chunks, element, is_pointer, listed, type_name


class Switch(NamedTuple):
    name: str
    operands: int
    functions: dict[int, str] = {}  # noqa: RUF012
    """Other names, for the first operands that make it do something else."""


SWITCHES = {
    -13: Switch("nothing", 1),
    -16: Switch("inflect", 5),
    -32: Switch("thousands", 2),
    -36: Switch("replace_target", 2, {9: "blank_phrase", **dict.fromkeys(range(11, 15), "take_source_case")}),
    -44: Switch("fill_vc", 4),
    -46: Switch("change_swork", 4, {1: "recode_index", 2: "redirect_index"}),
    -47: Switch("choose_transfer", 7),
    -48: Switch(
        "unknown",
        3,
        {
            8: "save_form",
            12: "set_overflow_3b",
            13: "set_overflow_2b",
            14: "place_preposition",
            43: "set_phrase_overflow",
        },
    ),
    -54: Switch("set_scons", 2),
    -55: Switch("set_cell", 3),
}
USES = ("verb", "process noun", "past participle", "present participle", "adjective", "gerundive")
"""What each of the six constants of `choose_transfer` is for."""
NEXT_CONSTANT = -99
"""As the first operand of `thousands`, this means the next constant, not one of those six."""
_EITHER_ORDER = ("set_overflow_3b", "set_overflow_2b", "set_phrase_overflow")


class Step(NamedTuple):
    name: str
    """`unknown` or `incomplete` if the numbers are not understood."""
    written: tuple[int, ...]
    operands: tuple[int, ...]
    """Without the number of a function that the name already says."""


def split(values: Sequence[int]) -> Iterator[Step]:
    rest = tuple(values)
    while rest:
        step = _step(rest)
        yield step
        rest = rest[len(step.written) :]


def _step(rest: tuple[int, ...]) -> Step:
    switch, first = SWITCHES.get(rest[0]), rest[1] if len(rest) > 1 else 0
    if switch is None or (switch.name == "set_scons" and first < 0):
        return Step("unknown", rest, ())
    name = switch.functions.get(first, switch.name)
    # The manual writes the thousands and the first constant as one number.
    joined = name == "choose_transfer" and first >= 1000
    count = switch.operands + (2 * first if name == "set_scons" else 0) - joined
    if len(rest) <= count:
        return Step("incomplete", rest, ())
    operands = rest[1 : count + 1]
    if joined:
        operands = (*divmod(first, 1000), *operands[1:])
    elif name == "set_scons" or name not in (switch.name, "take_source_case"):
        operands = operands[1:]
    if name in _EITHER_ORDER and is_pointer(operands[0]):
        operands = operands[::-1]
    return Step(name, rest[: count + 1], operands)


def transfers(thousands: int, *constants: int) -> list[int]:
    """The six constants of `choose_transfer`, in full."""
    return [each if each >= 1000 else 1000 * thousands + each for each in constants]


def explain(values: Sequence[int]) -> list[tuple[tuple[int, ...], str]]:
    return [(step.written, _WORDS[step.name](*step.operands)) for step in split(values)]


def _settings(names: Sequence[str], values: Sequence[int]) -> str:
    return listed(
        f"the {name} of {element(value)}" if is_pointer(value) else f"{name} {value}"
        for name, value in zip(names, values, strict=True)
        if value
    )


def _choose_transfer(*operands: int) -> str:
    verb, *others = transfers(*operands)
    special = [f"{each} as {use}" for each, use in zip(others, USES[1:], strict=True) if each != verb]
    return f"translate the indexed word by constant {verb}" + (f", but {listed(special)}" if special else "")


def _thousands(which: int, thousands: int) -> str:
    target = f"next transfer's constant for the {USES[which - 1]}" if 1 <= which <= 6 else "next constant"
    return f"add {thousands} thousand to the {target}"


def _fill_vc(pointer: int, vc: int, content: int, mode: int) -> str:
    what = element(content) if content < 0 else f"{'VC' if 100 <= content <= 120 else 'constant'} {content}"
    verb = "add {} to" if mode in (-96, -97) else "put {} in"
    after = ", and lock it" if mode == -13 else f", with case {mode}" if mode > 0 else ""
    return f"{verb.format(what)} VC {vc} of {element(pointer)}{after}"


def _recode(*codes: int) -> str:
    return f"give the indexed word {_settings(('set', 'subset', 'superset'), codes)}, and search again"


def _set_scons(pointer: int, *values: int) -> str:
    pairs = (
        f"SCON {scon} {f'as in {element(value)}' if is_pointer(value) else f'to {value}'}"
        for scon, value in chunks(values, 2)
    )
    return f"in {element(pointer)}, set {listed(pairs)}"


def _set_cell(cell: int, source: int, selector: int) -> str:
    if source < 0:
        return f"set cell {cell} to what {selector} selects of {element(source)}"
    how = {900: "add {} to cell {}", 800: "take {} from cell {}"}.get(selector, "store {} in cell {}")
    return how.format(source, cell)


_WORDS: dict[str, Callable[..., str]] = {
    "unknown": lambda *_: "not understood",
    "incomplete": lambda: "not understood: operands are missing",
    "nothing": lambda _: "nothing: semtab locks no SCONs",
    "inflect": lambda *values: (
        f"give {element(values[4])} {_settings(('gender', 'number', 'person', 'case'), values[:4])}"
    ),
    "thousands": _thousands,
    "replace_target": lambda constant, pointer: f"translate {element(pointer)} by constant {constant}",
    "blank_phrase": lambda pointer: f"translate {element(pointer)} by nothing",
    "take_source_case": lambda case, pointer: f"{element(pointer)} is in source case {case - 10}",
    "fill_vc": _fill_vc,
    "change_swork": lambda pointer, *codes: (
        f"give {element(pointer)} {_settings(('word class', type_name(codes[1]), 'form'), codes)}"
    ),
    "recode_index": _recode,
    "redirect_index": lambda *codes: f"{_recode(*codes)}; only a match there counts as a hit",
    "choose_transfer": _choose_transfer,
    "save_form": lambda pointer, form: f"set the saved form of {element(pointer)} to {form}",
    "set_overflow_3b": lambda value, pointer: f"set SCON {Scon.OVERFLOW_3B} of {element(pointer)} to {value}",
    "set_overflow_2b": lambda value, pointer: f"set SCON {Scon.OVERFLOW_2B} of {element(pointer)} to {value}",
    "set_phrase_overflow": lambda value, pointer: (
        f"set SCON {Scon.OVERFLOW_2B} throughout {element(pointer)} to {value}"
    ),
    "place_preposition": lambda constant, pointer: (
        f"put constant {constant} in the indexed word's VC 108, or in VC 107 of {element(pointer)}"
    ),
    "set_scons": _set_scons,
    "set_cell": _set_cell,
}
