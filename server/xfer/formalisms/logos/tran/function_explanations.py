"""In words, the TRAN switches whose first operand chooses what they do."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from xfer.formalisms.logos.grammar.model import parameter
from xfer.formalisms.logos.names import Scon
from xfer.formalisms.logos.operands import CASES, SWORK, chunks, content, element, fields, listed, value
from xfer.formalisms.logos.tran import switches
from xfer.formalisms.logos.tran.actions import Action

_MARKER = (*SWORK, "constant")


def explain(action: Action, passes: Sequence[int]) -> str:
    switch, _, (number, *operands) = action
    if switch == "flag" and number < 0 and not parameter(number):
        which = "the other elements" if number == -99 else element(number)
        return f"note for the rule checker: count {which} as loaded"
    if switch == "flag" and (number > 130 or parameter(number)):
        return f"inhibit constant {value(number)}"
    if switch == "special" and number >= 100:
        return f"replace the target of the head of {element(operands[0])} with constant {number}"
    meanings: dict[str, list[int]] = {}
    for pass_ in passes:
        if name := switches.function(switch, number, pass_):
            meanings.setdefault(name, []).append(pass_)
    texts = [
        _words(name, number, operands)
        + ("" if len(having) == len(passes) else f" (in {listed(f'TRAN{each}' for each in having)})")
        for name, having in meanings.items()
    ]
    return "; or ".join(texts) or f"function {value(number)} is not implemented here"


def _words(name: str, number: int, operands: Sequence[int]) -> str:
    words = EXPLANATIONS[name]
    if not isinstance(words, str):
        return words(number, *operands)
    return words.format(*map(value, operands), number=number, at=[element(each) for each in operands])


def _same(codes: str) -> Callable[..., str]:
    return lambda _, *rest: (
        f"if {listed(element(each) for each in rest[:3] if each)} have the same {codes}, "
        f"go to WC9 rule {value(rest[3])}"
    )


def _hand_cells_down(_: int, first: int, last: int, direction: int, pointer: int) -> str:
    side = "left" if direction == -97 else "right"
    if not (first and last):
        return f"let the next search to the {side} for child clauses end at {element(pointer)}"
    cells = f"cells {value(first)} to {value(last)}"
    return f"save {cells} for the child clauses to the {side} of {element(pointer)}"


def _read_from_parent(_: int, cell: int, number: int, source: int) -> str:
    sources = {1: "the parent clause's cell {}", 2: "SCON {} of the antecedent", 3: "SCON {} of the marker"}
    return f"set cell {value(cell)} to {sources.get(source, 'an unknown source').format(value(number))}"


def _set_marker_scons(_: int, _count: int, kind: int, *pairs: int) -> str:
    source = "cell " if kind == 1 else ""
    settings = (f"SCON {value(scon)} to {source}{value(operand)}" for scon, operand in chunks(pairs, 2))
    return f"in the clause's marker, set {listed(settings)}"


EXPLANATIONS: dict[str, str | Callable[..., str]] = {
    "note": "note for the rule checker; no action",
    "choose_subject": "if {at[2]} is a likelier subject of {at[1]} than {at[0]} is, go to WC9 rule {3}",
    "same_type": _same("superset, set and type"),
    "same_set": _same("superset and set"),
    "same_superset": _same("superset"),
    "compare_cells": "set cell {2} to 1 if cells {0} and {1} are equal, and otherwise to 0",
    "enable_conjunctions": "allow constants 146 and 160 once more",
    "singular": "make the current number singular",
    "plural": "make the current number plural",
    "mark_question": "give the first output swork form 9",
    "load_negation": 'load "not", if it found no VC',
    "end_slot": "end the slot's contents",
    "raise_relative": "turn the relative-clause flag on",
    "raise_dependent": "turn the dependent-clause flag on",
    "lower_dependent": "turn the dependent-clause flag off",
    "raise_comparative": "turn the comparative flag on",
    "raise_left_parenthesis": "turn the parenthesis flag on",
    "lower_left_parenthesis": "turn the parenthesis flag off",
    "raise_genitive": "turn the genitive flag on",
    "enter_relative": lambda kind, case: (
        f"enter relative-clause state {kind}"
        + (f", and give the next load {fields(['case'], [case])}" if case else "")
    ),
    "relative_gender": "under the relative-clause flag, give the phrase a type for the gender of {at[0]}",
    "blank_phrase": "blank the phrase of {at[0]}",
    "take_source_case": lambda number, pointer: (
        f"make {element(pointer)} {CASES[number % 10]}, and derive its number from its form"
    ),
    "if_dependent": "if the dependent-clause flag is on, go to WC9 rule {0}",
    "if_no_object": "in a dependent clause with no object to the left, go to WC9 rule {0}",
    "if_no_subject_and_object": "in a dependent clause that lacks a subject or an object, go to WC9 rule {0}",
    "if_comparative": "if the comparative flag is on, turn it off and go to WC9 rule {0}",
    "if_left_parenthesis": "if the parenthesis flag is on, go to WC9 rule {0}",
    "if_genitive": "if the genitive flag is on, go to WC9 rule {0}",
    "remember_element": "remember {at[0]} for a later semtab call",
    "restore_form": "restore the saved form of {at[0]}",
    "drop_repeated_pronoun": "drop {at[0]} if it repeats a pronoun",
    "lock_adverb": "lock {at[0]}, choosing its alternate word class where it applies",
    "remap_form": "remap the form of {at[0]} by the sw36 table",
    "preset_case": lambda _, case: f"give the next head noun {fields(['case'], [case])}, and lock it",
    "unlock_head": "unlock the head of {at[0]}",
    "lock_head": "lock the head of {at[0]}",
    "loop_guard": lambda _, whom: (
        f"loop guard: do not try {'the calling' if whom else 'this'} rule here again"
    ),
    "copy_modifiers": "copy VCs 110, 112, 113 and 115 from {at[0]} to {at[1]}",
    "move_modifiers": "move VCs 110, 112, 113 and 115 from {at[0]} to {at[1]}",
    "agree_with_subject": "make the verb, {at[1]}, agree with the subject, {at[0]}",
    "mark_following_boundary": "if punctuation or a conjunction follows {at[0]}, give it form {1}",
    "save_form": "set the saved form of {at[0]} to {1}",
    "set_overflow_3b": f"set SCON {Scon.OVERFLOW_3B} of {{at[1]}} to {{0}}",
    "set_overflow_2b": f"set SCON {Scon.OVERFLOW_2B} of {{at[1]}} to {{0}}",
    "spread_to_unset": "copy SCON {1} from the head of {at[0]} to the rest of its phrase, where it is 0",
    "spread_to_all": "copy SCON {1} from the head of {at[0]} to the rest of its phrase",
    "set_phrase_overflow": f"set SCON {Scon.OVERFLOW_2B} throughout {{at[0]}} to {{1}}",
    "recompute_number": "work out the number of {at[0]} again, for case {1}",
    "copy_hashes": "copy the hash codes of {at[0]} to {at[1]}",
    "copy_target": "copy the target address of {at[0]} to {at[1]}",
    "move_vc": "move what VC {number} of {at[0]} holds to that of {at[1]}, if empty",
    "select_black_hole": lambda _, where, count: (
        f"let constant 868 open black hole {value(count)} of "
        + {0: "no word", 800: "the nearest word to the left", 900: "the nearest word to the right"}.get(
            where, element(where) if where < 0 else f"the word in cell {where}"
        )
    ),
    "open_clause": lambda _, first, antecedent, *rest: (
        f"open a clause at {element(first)}"
        + (f", with {element(antecedent)} as antecedent" if antecedent else "")
        + f"; leave a marker of {fields(_MARKER, rest[:4])}; its BOS has {fields(SWORK, rest[4:])}"
    ),
    "close_clause": lambda _, last, *rest: (
        f"close the clause at {element(last)} and move it to the end; its EOS has {fields(SWORK, rest)}"
    ),
    "change_marker": lambda _, *rest: f"give the clause's marker {fields(_MARKER, rest)}",
    "mark_relative_pronoun": "note that {at[0]} is the relative pronoun",
    "hand_cells_down": _hand_cells_down,
    "fill_parent_vc": lambda _, where, vc, what, _mode: (
        f"put {content(what)} into VC {value(vc)} of the {'antecedent' if where == 1 else 'marker'}'s phrase"
    ),
    "set_marker_scons": _set_marker_scons,
    "read_from_parent": _read_from_parent,
}
"""By the function's name. A text has the operands as `{0}`, and as elements in `{at[0]}`."""
