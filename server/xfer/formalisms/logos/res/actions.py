"""Turns the VTR line of a RES rule into the actions of `prolog/logos/res/switches.pl`."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from xfer.formalisms.logos.clauses import Data
from xfer.formalisms.logos.res import switches
from xfer.formalisms.logos.res.switches import CELL_PHRASES, PASSED_SCONS, SUBCHANGES, Step

_FIRST = 81
_CELLS = range(1, 91)
_IN_RES22 = ("set_cell", "change_for_tran", "set_form", "change_for_res", "nothing")


class Unfit(Exception):
    """An operand that its switch cannot take."""


def offset(pointer: int) -> int:
    """How far a tagset's pointer, or a switch's without its sign, is from the first element."""
    if not 70 <= pointer <= 99:
        raise Unfit
    return pointer - _FIRST


def compile_line(stage: str, values: Sequence[int], report: Callable[[str], None]) -> tuple[Data, list[Data]]:
    """The RES22 call on which the match depends, or `none`; and the actions."""
    steps = switches.split(values)
    if steps and steps[-1].name == "end" and (dead := steps.pop().values[1:]):
        report(f"the values after 999 never run: {_text(dead)}")
    calls = [at for at, step in enumerate(steps) if step.name == "require_res22" and stage != "res22"]
    call: Data = "none"
    actions: list[Data] = []
    if calls:
        before, required, steps = steps[: calls[-1]], steps[calls[-1]], steps[calls[-1] + 1 :]
        changes = _leading_changes(before)
        if ignored := [value for step in before[len(changes) :] for value in step.values]:
            report(f"only -46 may come before -22, so this never runs: {_text(ignored)}")
        try:
            call = _call(required, changes)
        except Unfit:
            call = _unimplemented(required, report)
    pending: list[Step] = []
    for at, step in enumerate(steps):
        if stage != "res22" and switches.changes_what_is_sent(steps, at):
            pending.append(step)
            continue
        try:
            if stage == "res22" and step.name not in _IN_RES22:
                raise Unfit
            if step.name == "call_res22":
                actions.append(("call_res22", _call(step, pending)))
            elif step.name != "nothing":
                actions.append(_action(step))
        except Unfit:
            actions.append(_unimplemented(step, report))
        pending = []
    return call, actions


def _leading_changes(steps: Sequence[Step]) -> Sequence[Step]:
    return steps[: next((at for at, step in enumerate(steps) if step.name != "change_for_res"), len(steps))]


def _unimplemented(step: Step, report: Callable[[str], None]) -> Data:
    fault = "lacks operands" if step.name == "incomplete" else "is not implemented"
    message = f"the RES switch {_text(step.values)} {fault}"
    report(message)
    return "unimplemented", message


def _text(values: Sequence[int]) -> str:
    return " ".join(map(str, values))


def _call(step: Step, changes: Sequence[Step]) -> Data:
    changed: dict[int, list[int]] = {}
    marks = []
    for change in changes:
        _, pointer, word_class, type_, form = change.values
        if type_ in SUBCHANGES:
            marks.append(("mark", offset(-pointer), type_))
            type_ = 0
        old = changed.get(pointer, [0, 0, 0])
        changed[pointer] = [new or kept for new, kept in zip((word_class, type_, form), old, strict=True)]
    sent = [
        CELL_PHRASES.get(pointer)
        or ("element", offset(-pointer), *map(_source, changed.get(pointer, [0] * 3)))
        for pointer in switches.sent(step.values[1:])
    ]
    if not sent:
        raise Unfit
    return "call", marks, sent, "later" if step.values[-1] == 1 else "chosen"


def _source(operand: int) -> Data:
    if operand < 0:
        return "at", offset(-operand)
    return operand or "keep"


def _onward(pointer: int) -> Data:
    return offset(-pointer) if pointer else "none"


def _action(step: Step) -> Data:
    match step.name, *step.values[1:]:
        case "settle", 1:
            return "settle_all"
        case "settle", int(pointer):
            return "settle", offset(-pointer)
        case "reset_cell", int(cell), int(pointer), int(path) if cell in _CELLS:
            return "reset_cell", ("by_path", cell) if path == 1 else cell, _onward(pointer)
        case "set_cell", int(cell), int(value), int(pointer), int(mode) if cell in _CELLS and (
            value or pointer
        ):
            return "set_cell", cell, value, _onward(pointer), mode
        case "look_ahead", 1 | 2 as kind, int(pointer):
            return "note_verb" if kind == 1 else "note_comma", offset(-pointer)
        case "pass_value", int(which), int(value), int(pointer), int(thousands) if which in PASSED_SCONS:
            return "pass_value", offset(-pointer), PASSED_SCONS[which], value + 1000 * thousands
        case "choose_reading", int(pointer), int(word_class):
            return "choose_reading", offset(-pointer), word_class
        case "guard_loop", 56:
            return "guard_loop"
        case "change_for_tran", int(word_class), int(type_), int(form), int(pointer):
            return (
                "change_for_tran",
                offset(-pointer),
                *(max(new, 0) or "keep" for new in (word_class, type_, form)),
            )
        case "set_form", int(form), int(pointer):
            return "set_form", offset(-pointer), form
        case "backspace", int(count):
            return "backspace", count
        case "change_for_res", 31, _, _, int(form):
            return "recode_kept", form
        case "change_for_res", 32, *_:
            return "mark_verbs"
        case "change_for_res", int(pointer), int(word_class), int(type_), int(form):
            new_type = ("mark", type_) if type_ in SUBCHANGES else _source(type_)
            return "change_for_res", offset(-pointer), _source(word_class), new_type, _source(form)
    raise Unfit
