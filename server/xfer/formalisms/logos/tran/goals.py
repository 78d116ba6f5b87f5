"""The goal under `prolog/logos/tran/switches/` that does one action in one pass."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from xfer.formalisms.logos.clauses import Data
from xfer.formalisms.logos.grammar.model import parameter
from xfer.formalisms.logos.names import VCS, WC, Scon
from xfer.formalisms.logos.operands import chunks, value
from xfer.formalisms.logos.tran import switches
from xfer.formalisms.logos.tran.actions import Action

NOTHING = "nothing"
_SLOTS = range(71, 99)
_AS_WRITTEN = {
    *("set_case", "lock", "set_agreement", "reset_clause", "inflect", "split_loads", "set_tense"),
    *("load_verb", "next_swork", "load_noun", "preset_swork", "lift_vcs", "choose_reading"),
    *("alternate_class", "make_swork", "load_with_case", "agree_with_head", "change_swork"),
    *("fill_repeated_vc", "set_cell"),
}
"""The switches whose goal has their name and their operands."""


class Unsupported(Exception):
    """A part of a rule that xfer cannot run. The message says why."""


def _unreadable(code: int, given: int) -> str:
    if (switch := switches.SWITCHES.get(code)) is None:
        return f"the line ends at {value(code)}, which " + (
            "lacks its operand" if code >= -10 else "is no switch"
        )
    fault = (
        f"takes {switch.operands} operand(s) and has {given}" if switch.operands else "has the wrong operands"
    )
    return f"the line ends at {code} ({switch.name}), which {fault}"


def goal(action: Action, pass_: int) -> Data:
    """May raise `Unsupported`. Tests, labels and slots shape the whole line, so `programs` handles them."""
    name, code, operands = action
    if name == "load":
        return _load(code, operands[0])
    if name == "unknown":
        raise Unsupported(_unreadable(code, len(operands)))
    if pass_ not in switches.PASSES.get(code, (pass_,)):
        raise Unsupported(f"switch {code} ({name}) is not one of TRAN{pass_}, and does nothing")
    if name in _AS_WRITTEN:
        return name, *operands
    if name in switches.FUNCTIONS:
        return _function(action, pass_)
    if name not in _SWITCHES:
        raise Unsupported(f"switch {code} ({name}) is not implemented, and does nothing")
    return _SWITCHES[name](pass_, *operands)


def _control(*goal: Data) -> Data:
    return "control", goal


def _pairs(values: Sequence[int]) -> list[Data]:
    return [("-", *pair) for pair in chunks(values, 2)]


def _load(code: int, operand: int) -> Data:
    if parameter(code):
        return _control("load", code, operand)
    if code < 10:
        return "load_element", -code, operand
    if code in _SLOTS:
        return _control("run_slot", code)
    if code < 99:
        raise Unsupported(f"{code} is no element, slot, VC or constant, and loads nothing")
    return "reserve_vc" if code <= VCS[-1] else "load_constant", code, operand


def table_number(high: int, low: int) -> int:
    if min(high, low) < 0:
        raise Unsupported(f"{value(high)} {value(low)} is not a table's number, so no table is run")
    return high % 100 * 1000 + low


def _call_table_30(_pass: int, high: int, low: int, need: int) -> Data:
    number = table_number(high, low)
    return _control("call_table_or_load", number) if need == 2 else _control("call_table", 30, number, [])


def _call_table(kind: int) -> Callable[..., Data]:
    def call(_pass: int, high: int, low: int, _count: int, *given: int) -> Data:
        how = "leave_for_table" if high // 100 == 1 else "call_table"
        return _control(how, kind, table_number(high, low), list(given))

    return call


def _call_rules(_pass: int, word_class: int, block: int, first: int, _last: int) -> Data:
    if word_class != WC.SUBRULE:
        raise Unsupported(f"only WC10 rules can be called, not WC{value(word_class)}")
    return _control("call_rules", block, first)


def _fill_vc(pass_: int, where: int, *rest: int) -> Data:
    if pass_ == 1 and (where not in (-96, -97) or rest[2] in VCS):
        raise Unsupported("TRAN1 can only fill the next VC (-96) or the last one (-97), so nothing is filled")
    if where == 2:
        return "renumber_vcs", rest[0], _pairs(rest[2:])
    if where == 1:
        return "place_unplaced_vcs"
    vc, content, mode = rest
    if pass_ == 1 and content in _SLOTS:
        return _control("fill_vc_from_slot", where, *rest)
    return ("copy_vc", where, vc, content, mode) if mode in VCS else ("fill_vc", where, *rest)


def _set_scons(_pass: int, count: int, target: int, *rest: int) -> Data:
    return ("set_scon_in_vc", count, target, *rest) if count in VCS else ("write_scons", target, _pairs(rest))


def _high_constant(_pass: int, first: int, _thousands: int) -> Data:
    raise Unsupported(
        f"switch -32 needs -99 first (it has {value(first)}) and a -36 to follow; it does nothing"
    )


def _insert_swork(_pass: int, function: int, *rest: int) -> Data:
    if function != 1:
        raise Unsupported(f"function {value(function)} of switch -68 is not implemented, and does nothing")
    return _control("insert_swork", *rest)


_SWITCHES: dict[str, Callable[..., Data]] = {
    "nothing": lambda *_: NOTHING,
    "backspace": lambda *_: NOTHING,  # It is applied before the line runs.
    "suppress_swork": lambda pass_, mode: "begin_swork" if mode == 2 and pass_ > 1 else "suppress_swork",
    "call_semtab": lambda _, count, index, block, *sent: _control(
        "call_semtab", count, index, block, _pairs(sent)
    ),
    "restore_reading": lambda _, *operands: _control("restore_reading", *operands),
    "high_constant": _high_constant,
    "call_rules": _call_rules,
    "fill_vc": _fill_vc,
    "set_scons": _set_scons,
    "call_table_30": _call_table_30,
    "call_table_40": _call_table(40),
    "call_table_50": _call_table(50),
    "insert_swork": _insert_swork,
}


def _function(action: Action, pass_: int) -> Data:
    switch, code, (number, *operands) = action
    if switch == "flag" and (parameter(number) or number > 130):
        return "inhibit", number
    if switch == "flag" and number < 0:
        return NOTHING
    if switch == "special" and number >= 100:
        return "replace_target", -number, *operands
    name = switches.function(switch, number, pass_)
    if name is None:
        raise Unsupported(
            f"function {value(number)} of switch {code} ({switch}) is not implemented in TRAN{pass_}, "
            "and does nothing"
        )
    if name in _FUNCTIONS:
        return _FUNCTIONS[name](number, *operands)
    verb, _, flag = name.partition("_")
    if verb in ("raise", "lower"):
        return f"{verb}_flag", flag
    if verb == "if":
        return _control("if_flag", flag, *operands)
    return (name, *operands) if operands else name


def _same_codes(levels: int) -> Callable[..., Data]:
    return lambda _, *operands: _control("if_same_codes", levels, *operands)


_FUNCTIONS: dict[str, Callable[..., Data]] = {
    "note": lambda *_: NOTHING,
    "end_slot": lambda _: NOTHING,
    "singular": lambda _: ("set_number", 1),
    "plural": lambda _: ("set_number", 2),
    "choose_subject": lambda _, *operands: _control("if_second_is_subject", *operands),
    "same_superset": _same_codes(1),
    "same_set": _same_codes(2),
    "same_type": _same_codes(3),
    "compare_cells": lambda _, *cells: ("compare_cells", *cells[:3]),
    "enter_relative": lambda kind, case: ("enter_relative", kind, case),
    "take_source_case": lambda number, pointer: ("take_source_case", number % 10, pointer),
    "if_no_object": lambda _, block: _control("if_subordinator", "object", block),
    "if_no_subject_and_object": lambda _, block: _control("if_subordinator", "both", block),
    "copy_modifiers": lambda _, *pointers: ("share_modifiers", "copy", *pointers),
    "move_modifiers": lambda _, *pointers: ("share_modifiers", "move", *pointers),
    "set_overflow_3b": lambda _, *operands: ("set_head_scon", Scon.OVERFLOW_3B, *operands),
    "set_overflow_2b": lambda _, *operands: ("set_head_scon", Scon.OVERFLOW_2B, *operands),
    "set_phrase_overflow": lambda _, *operands: ("set_phrase_scon", Scon.OVERFLOW_2B, *operands),
    "spread_to_unset": lambda _, *operands: ("spread_head_scon", "unset", *operands),
    "spread_to_all": lambda _, *operands: ("spread_head_scon", "all", *operands),
    "move_vc": lambda *operands: ("move_vc", *operands),
    "open_clause": lambda _, *operands: _control("open_clause", *operands),
    "close_clause": lambda _, *operands: _control("close_clause", *operands),
    "set_marker_scons": lambda _, _count, kind, *pairs: ("set_marker_scons", kind, _pairs(pairs)),
}
"""Each takes the function's number, then its operands. Any other function is a goal of the same name."""
