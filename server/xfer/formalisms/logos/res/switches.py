"""The one table of RES switches, whose numbers mean other things than TRAN's, and each switch in words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from xfer.formalisms.logos.grammar.model import END
from xfer.formalisms.logos.names import Scon


class Switch(NamedTuple):
    name: str
    operands: int


SWITCHES = {
    -13: Switch("settle", 1),
    -17: Switch("reset_cell", 3),
    -18: Switch("set_cell", 4),
    -21: Switch("look_ahead", 2),
    -22: Switch("require_res22", 5),
    -26: Switch("nothing", 2),
    -28: Switch("pass_value", 4),
    -30: Switch("choose_reading", 2),
    -31: Switch("guard_loop", 1),
    -34: Switch("change_for_tran", 4),
    -36: Switch("set_form", 2),
    -41: Switch("backspace", 1),
    -42: Switch("call_res22", 5),
    -45: Switch("nothing", 4),
    -46: Switch("change_for_res", 4),
    997: Switch("cancel", 0),
}

SUBCHANGES = range(844, 867)
PASSED_SCONS = {1: Scon.FROM_RES, 3: Scon.FORMAT}
"""The SCON that each first operand of `pass_value` reaches."""
CELL_PHRASES = {2: "subject", 3: "participle", 4: "verb"}
"""What a RES22 call may send from the cells, in place of an element."""


class Step(NamedTuple):
    """A switch with its operands. The rest of a line may be `end`, `unknown` or `incomplete` instead."""

    name: str
    values: tuple[int, ...]


def split(values: Sequence[int]) -> list[Step]:
    steps, rest = [], tuple(values)
    while rest:
        switch = SWITCHES.get(rest[0])
        if switch is None:
            step = Step("end" if rest[0] == END else "unknown", rest)
        elif len(rest) <= switch.operands:
            step = Step("incomplete", rest)
        else:
            step = Step(switch.name, rest[: 1 + switch.operands])
        steps.append(step)
        rest = rest[len(step.values) :]
    return steps


def explain(values: Sequence[int]) -> list[tuple[tuple[int, ...], str]]:
    """Each switch of a VTR line, with what it does."""
    steps = split(values)
    return [(step.values, _words(step, changes_what_is_sent(steps, at))) for at, step in enumerate(steps)]


def changes_what_is_sent(steps: Sequence[Step], at: int) -> bool:
    """Whether the step is a change that only a following RES22 call sees."""
    later = [step.name for step in steps[at + 1 :]]
    return steps[at].name == "change_for_res" and ("require_res22" in later or later[:1] == ["call_res22"])


def sent(operands: Sequence[int]) -> list[int]:
    """The operands of a RES22 call that name what it sends."""
    count = next((at for at, operand in enumerate(operands) if operand in (0, 1)), len(operands))
    return list(operands[:count])


def element(pointer: int) -> str:
    """A pointer in words. 81 is the first element, with either sign."""
    number = abs(pointer) - 80
    return f"element {number}" if number > 0 else f"the word {1 - number} before the match"


def _words(step: Step, only_sent: bool) -> str:
    match step.name, *step.values[1:]:
        case "settle", int(pointer):
            return f"settle the reading of {'every element' if pointer == 1 else element(pointer)}"
        case "reset_cell", int(cell), int(pointer), int(path):
            cells = f"the cells of group {cell}" if cell > 99 else _cell(cell, path == 1)
            return f"reset {cells}{_onward(pointer)}"
        case "set_cell", int(cell), int(value), int(pointer), int(mode):
            source = f"cell {value}" if mode == 3 else value or f"the code of {element(pointer)}"
            return f"set {_cell(cell, mode in (1, 2))} to {source}{_onward(pointer)}"
        case "look_ahead", 1, int(pointer):
            return f"record in {_cell(2, True)} whether an unambiguous verb follows {element(pointer)}"
        case "look_ahead", 2, int(pointer):
            return f"give the word after {element(pointer)} form 19 if a comma follows with no verb before it"
        case "require_res22", *_:
            return f"match only if a RES22 rule accepts {_sent(step.values[1:])}"
        case "call_res22", *_:
            return f"run the RES22 rule that accepts {_sent(step.values[1:])}, if there is one"
        case "nothing", *_:
            return "do nothing"
        case "pass_value", int(which), int(value), int(pointer), int(thousands) if which in PASSED_SCONS:
            return f"give TRAN {value + 1000 * thousands} in SCON {PASSED_SCONS[which]} of {element(pointer)}"
        case "choose_reading", int(pointer), int(word_class):
            return f"switch {element(pointer)} to its reading of class {word_class}"
        case "guard_loop", 56:
            return "do not try this rule here again"
        case "change_for_tran", int(word_class), int(type_), int(form), int(pointer):
            return f"for RES and TRAN, give {element(pointer)} {_fields(word_class, type_, form, False)}"
        case "set_form", int(form), int(pointer):
            return f"give {element(pointer)} form {form}"
        case "backspace", int(count):
            return f"step back {count} from the end of the match"
        case "change_for_res", 31, _, _, int(form):
            return f"recode the last element's open readings for form {form}"
        case "change_for_res", 32, *_:
            return "mark the last element as an unambiguous verb"
        case "change_for_res", int(pointer), int(word_class), int(type_), int(form):
            scope = "for the RES22 call only" if only_sent else "for RES only"
            return f"{scope}, give {element(pointer)} {_fields(word_class, type_, form, True)}"
        case ("cancel",):
            return "cancel the earlier rules with this pattern"
        case "end", *_:
            return "end of the line: what follows never runs"
        case "incomplete", *_:
            return f"switch {step.values[0]} lacks operands"
    return "not implemented"


def _cell(cell: int, by_path: bool) -> str:
    return f"cell {cell} (cell {cell + 10} in a relative clause)" if by_path else f"cell {cell}"


def _onward(pointer: int) -> str:
    return f", from {element(pointer)} on" if pointer else ""


def _sent(operands: Sequence[int]) -> str:
    parts = [
        f"the {CELL_PHRASES[operand]} in the cells" if operand in CELL_PHRASES else element(operand)
        for operand in sent(operands)
    ]
    return ", ".join(parts) + (" (a later reading of the first may stand in)" if operands[-1] == 1 else "")


def _fields(word_class: int, type_: int, form: int, subchanges: bool) -> str:
    kind = "subchange" if subchanges and type_ in SUBCHANGES else "type"
    parts = [
        f"{name} {value}" if value > 0 else f"the {name} of {element(value)}"
        for name, value in (("class", word_class), (kind, type_), ("form", form))
        if value
    ]
    return " and ".join(parts) or "nothing new"
