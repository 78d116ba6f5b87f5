"""Compiles the VTR line of a semtab rule to the actions of `prolog/logos/semtab/changes.pl`."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence

from xfer.formalisms.logos.clauses import Data
from xfer.formalisms.logos.names import CELLS, SCONS, VCS, Scon
from xfer.formalisms.logos.operands import chunks
from xfer.formalisms.logos.semtab.switches import NEXT_CONSTANT, USES, Step, split, transfers
from xfer.formalisms.logos.tran.goals import Unsupported

_VC_MODES = (-13, -96, -97, -99)
_OUTCOMES = {"recode_index": "recoded", "redirect_index": "missed"}
_OVERFLOWS = {"set_overflow_3b": Scon.OVERFLOW_3B, "set_overflow_2b": Scon.OVERFLOW_2B}


def compile_line(
    values: Sequence[int], pointers: Collection[int], report: Callable[[str], None]
) -> list[Data]:
    """`pointers` are those of the rule's elements. What cannot work is reported, and warns when reached."""
    compiler, steps = _Compiler(pointers), list(split(values))
    actions: list[Data] = []
    for at, step in enumerate(steps, 1):
        try:
            actions += list(compiler.actions(step))
        except Unsupported as problem:
            message = f"{' '.join(map(str, step.written[:12]))} does nothing: {problem}"
            report(message)
            actions.append(("unsupported", message))
        if step.name in _OUTCOMES and at < len(steps):
            report(f"what follows {step.written[0]} {step.written[1]} never runs: the search starts again")
    if compiler.thousands:
        report("no constant follows its -32 to take the thousands")
    return actions


class _Compiler:
    def __init__(self, pointers: Collection[int]) -> None:
        self.pointers = pointers
        self.thousands: dict[int, int] = {}
        """The thousands that -32 has given for constants that are still to come, by its first operand."""

    def actions(self, step: Step) -> Iterator[Data]:
        name, operands = step.name, step.operands
        if name in ("blank_phrase", "take_source_case") and NEXT_CONSTANT in self.thousands:
            name, operands = "replace_target", step.written[1:]
        match name, operands:
            case "nothing", _:
                pass
            case "thousands", (which, thousands):
                if which != NEXT_CONSTANT and not 1 <= which <= len(USES):
                    raise Unsupported(f"its first operand must be {NEXT_CONSTANT} or from 1 to {len(USES)}")
                self.thousands[which] = thousands
            case "choose_transfer", (thousands, *constants):
                full = [
                    transfers(self.thousands.pop(use, thousands), constant)[0]
                    for use, constant in enumerate(constants, 1)
                ]
                yield name, [each and _address(each) for each in full]
            case "replace_target" | "place_preposition", (constant, pointer):
                yield name, _address(self.constant(constant)), self.pointer(pointer)
            case "blank_phrase", (pointer,):
                yield name, self.pointer(pointer)
            case "take_source_case", (function, pointer):
                yield name, function - 10, self.pointer(pointer)
            case "fill_vc", (pointer, vc, content, mode):
                if vc not in VCS or (mode < 0 and mode not in _VC_MODES):
                    raise Unsupported(f"there is no VC {vc}" if vc not in VCS else f"there is no mode {mode}")
                yield name, self.pointer(pointer), vc, self.content(content), mode
            case "inflect", (*values, pointer):
                yield name, *map(self.operand, values), self.pointer(pointer)
            case "change_swork" | "save_form", (pointer, *values):
                if name == "save_form" and values[0] < 0:
                    raise Unsupported(f"there is no form {values[0]}")
                yield name, self.pointer(pointer), *map(self.operand, values)
            case "recode_index" | "redirect_index", codes:
                if min(codes) < 0:
                    raise Unsupported("a code cannot be negative")
                yield "recode_index", _OUTCOMES[name], *codes
            case "set_overflow_3b" | "set_overflow_2b", (value, pointer):
                yield "set_scon", self.pointer(pointer), _OVERFLOWS[name], self.operand(value)
            case "set_phrase_overflow", (value, pointer):
                yield "set_phrase_scon", self.pointer(pointer), Scon.OVERFLOW_2B, value
            case "set_scons", (pointer, *values):
                for scon, value in chunks(values, 2):
                    if scon not in SCONS:
                        raise Unsupported(f"there is no SCON {scon}")
                    yield (
                        "set_scon",
                        self.pointer(pointer),
                        scon,
                        self.pointer(value) if value < -70 else value,
                    )
            case "set_cell", (cell, source, selector):
                if cell not in CELLS:
                    raise Unsupported(f"there is no cell {cell}")
                yield name, cell, self.operand(source), selector
            case "incomplete", _:
                raise Unsupported("operands are missing")
            case _:
                raise Unsupported("semtab has no such action")

    def pointer(self, operand: int) -> int:
        if operand not in self.pointers:
            raise Unsupported(f"{operand} does not point to a word that the rule matches")
        return operand

    def operand(self, operand: int) -> int:
        return self.pointer(operand) if operand < 0 else operand

    def constant(self, operand: int) -> int:
        return operand + 1000 * self.thousands.pop(NEXT_CONSTANT, 0)

    def content(self, operand: int) -> Data:
        if operand < 0:
            return self.pointer(operand)
        constant = self.constant(operand)
        return constant if constant == 0 or constant in VCS else ("address", _address(constant))


def _address(constant: int) -> int:
    if constant <= VCS[-1]:
        raise Unsupported(f"{constant} is no constant: they start at {VCS[-1] + 1}")
    return -constant if constant < 1000 else constant
