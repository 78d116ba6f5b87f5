"""What each action of a TRAN rule or a table does, in words, with its operands."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from xfer.formalisms.logos.grammar.model import parameter
from xfer.formalisms.logos.operands import (
    CASES,
    SWORK,
    chunks,
    content,
    element,
    fields,
    listed,
    loaded,
    value,
)
from xfer.formalisms.logos.tran import actions, function_explanations, switches
from xfer.formalisms.logos.tran.actions import Action

_AGREEMENT = ("gender", "number", "person")
_SUPERFORM_TESTS = {5: "noun", 6: "verb", 7: "other"}
_SELECTORS = {
    **dict.fromkeys((50, 350), "the type"),
    **dict.fromkeys((21, 51, 351), "the form"),
    **dict.fromkeys((52, 352), "the saved form"),
    456: "the gender, number and person",
}


def explain(line: Sequence[Action], passes: Sequence[int]) -> Iterator[tuple[tuple[int, ...], str]]:
    """The values of each action, and what it does. `passes` are those that may run the line."""
    for at, action in enumerate(line):
        constant = actions.high_constant(line, at)
        meant = action if constant is None else action._replace(operands=(constant, action.operands[1]))
        yield (action.code, *action.operands), _words(meant, passes)


def _words(action: Action, passes: Sequence[int]) -> str:
    if action.name in switches.FUNCTIONS:
        return function_explanations.explain(action, passes)
    if action.name == "unknown":
        return f"not understood: {value(action.code)} is no switch, or its operands are wrong"
    if action.name == "load":
        return _load(action.code, *action.operands)
    return EXPLANATIONS[action.name](*action.operands)


def _load(code: int, how: int) -> str:
    if code > 120:
        return f"emit constant {code}"
    if code >= 99:
        return f"reserve VC {code}" + (f", holding {content(how)}" if how else "")
    if 71 <= code <= 98:
        return f"run slot {code}"
    if how > 120:
        return f"load {loaded(code)}, with constant {how} in place of its head"
    return f"load {loaded(code)}" + (f", in its alternate word class (SCON 8 = {value(how)})" if how else "")


def _target(number: int) -> str:
    return (
        element(number)
        if number < 0
        else f"the latest {'VC' if 100 <= number <= 120 else 'constant'} {number}"
    )


def _set_case(source: int) -> str:
    if source <= 0:
        return (
            f"take the current case from the saved form of {element(source) if source else 'the next load'}"
        )
    return f"make the current case {CASES.get(source, source)}"


def _lock(pointer: int) -> str:
    later = {-95: "the next head noun that is loaded", -96: "the next load"}
    return f"lock the SCONs of {later.get(pointer, element(pointer) if pointer < 0 else 'the newest row')}"


def _preset_swork(head: int, *values: int) -> str:
    which = "left open" if head in (0, 70) else element(-abs(head))
    return f"preset the phrase being built: {fields(SWORK, values)}; its head is {which}"


def _call_semtab(count: int, index: int, rule: int, *pairs: int) -> str:
    sent = [loaded(code) + (f" as form {value(form)}" if form else "") for code, form in chunks(pairs, 2)]
    words = f"look up {listed(sent)} in semtab, under {element(index)}"
    words += "; all must match" if count > 900 else ""
    words += "; do not run the semtab rule's actions" if count % 900 > 50 else ""
    return words + (f"; on a hit go to WC9 rule {rule}" if rule > 10 else "; go on here either way")


def _load_with_case(mode: int, code: int, how: int) -> str:
    what = {50: '"more" or "most" if it is compared', 0: "the number that it has in the current case"}
    given = what.get(mode) or f"{_case(mode)}, and the number that follows"
    if -99 <= code <= -70:
        return f"without loading {element(code)}, give it {given}"
    return f"{_load(code, how)}, and give it {given}"


def _case(mode: int) -> str:
    return {-99: "the current case", -98: "the last head noun's case"}.get(mode) or fields(
        ["case or tense"], [mode]
    )


def _backspace(count: int) -> str:
    if count == 100:
        return "match again from the start of this match"
    if count > 100:
        return f"match again from {count - 100} after the start of this match"
    return f"step back {value(count)} from the end of this match"


def _fill_vc(where: int, *rest: int) -> str:
    if where == 2:
        pairs = (f"{value(old)} as {value(new)}" for old, new in chunks(rest[2:], 2))
        return f"in {element(rest[0])}, renumber VC {listed(pairs)}"
    vc, what, mode = rest
    if where == 1:
        return "emit the contents that are still waiting for a VC"
    searches = {-96: f"the next VC {value(vc)}", -97: f"the previous VC {value(vc)}"}
    place = searches.get(
        where, f"{'the last ' if mode in (-95, -98) else ''}VC {value(vc)} of {element(where)}"
    )
    if 100 <= mode <= 120:
        return f"copy what VC {mode} of {content(what)} holds into {place}"
    if 100 <= what <= 120:
        return f"move what VC {what} holds into {place}"
    if 71 <= what <= 98:
        return f"in TRAN1, empty slot {what} into {place}"
    if mode in (-96, -97, -98):
        return f"add {content(what)} to {place}"
    after = {0: "", -95: "", -13: ", and lock it", -99: ", in the current case"}
    return f"put {content(what)} into {place}" + after.get(mode, f", with case {value(mode)}")


def _set_scons(count: int, target: int, *pairs: int) -> str:
    if 100 <= count <= 120:
        return (
            f"set SCON {value(pairs[0])} of what VC {count} of {element(target)} holds to {value(pairs[1])}"
        )
    return "; ".join(_set_scon(target, *pair) for pair in chunks(pairs, 2)) or "set no SCON"


def _set_scon(target: int, scon: int, operand: int) -> str:
    if target >= 0 and operand < 0:
        return f"copy cell {target} to SCON {value(scon)} of {element(operand)}"
    if scon == 456:
        return f"set the gender, number and person of {_target(target)} from cell {value(operand)}"
    if target >= 0:
        return f"copy cell {operand} to SCON {value(scon)} of {_target(target)}"
    if 349 <= scon <= 351:
        return f"copy SCON {value(operand)} of {element(target)} to its {SWORK[scon - 349]}"
    if 649 <= scon <= 651:
        return f"copy the {SWORK[scon - 649]} of {element(target)} to its SCON {value(operand)}"
    return f"set SCON {value(scon)} of {element(target)} to {value(operand)}"


def _set_cell(number: int, source: int, selector: int) -> str:
    cell = f"cell {value(number)}"
    if selector in (800, 900):
        return (
            f"add {value(source)} to {cell}" if selector == 900 else f"subtract {value(source)} from {cell}"
        )
    if not selector or (source >= 0 and source != 33):
        return f"set {cell} to {value(source)}"
    owner = "the remembered element" if source == 33 else element(source)
    if selector == 868:
        return f"make {cell} refer to {owner}"
    return f"set {cell} to {_SELECTORS.get(selector, f'SCON {value(selector)}')} of {owner}"


def _path(values: Sequence[int]) -> str:
    if values[0] == 56:
        return "go on"
    if parameter(values[0]):
        return f"take path {value(values[0])}"
    start, stop, resume = values[1:] or (values[0] // 100, values[0] // 10 % 10, values[0] % 10)
    if start == 9:
        return "stop"
    if stop in (9, resume):
        return f"go to label {start}"
    return (
        f"run from label {start} to label {stop}, then {'stop' if resume == 9 else f'go to label {resume}'}"
    )


def _branch(condition: str, paths: Sequence[int]) -> str:
    if paths[0] == 9:
        return f"if {condition}, go to WC9 rule {value(paths[1])}"
    if 940 <= paths[0] <= 959:
        return f"if {condition}, leave for {paths[0] // 10 % 10}0 table {paths[0] % 10 * 1000 + paths[1]}"
    middle = actions.path_length(paths)
    return f"if {condition}, {_path(paths[:middle])}; otherwise {_path(paths[middle:])}"


def _test(subject: str, code: int, negation: int, expected: int) -> str:
    """`code` holds the kind of test and the number of a cell or SCON, which fills `{}` in `subject`."""
    if table := _SUPERFORM_TESTS.get(code // 100):
        return f"{subject.format(code % 100)} is in {table} superform {value(expected)}"
    if code > negation:
        return f"{subject.format(code - negation)} is not {value(expected)}"
    return f"{subject.format(value(code))} is {value(expected)}"


def _branching(switch: str, comparison: Callable[..., str]) -> Callable[..., str]:
    def words(*operands: int) -> str:
        paths, alternatives = actions.branching(switch, operands)
        condition = " or ".join(" and ".join(comparison(*each) for each in joined) for joined in alternatives)
        return _branch(condition, paths)

    return words


def _cell_comparison(cell: int, expected: int) -> str:
    return _test("cell {}", cell, 400, expected)


def _scon_comparison(pointer: int, scon: int, expected: int) -> str:
    owner = element(pointer) if pointer < 0 else f"the element in cell {pointer}"
    if (scon, expected) == (1, -1):
        return f"{owner} is locked"
    return _test(f"SCON {{}} of {owner}", scon, 200, expected)


def _table(high: int, low: int) -> str:
    return f"{value(high)} {value(low)}" if min(high, low) < 0 else str(high % 100 * 1000 + low)


def _call_table(kind: int) -> Callable[..., str]:
    def words(high: int, low: int, _count: int, *arguments: int) -> str:
        given = [f"A{number:02} = {value(argument)}" for number, argument in enumerate(arguments, 1)]
        return f"run {kind} table {_table(high, low)}" + (f" with {', '.join(given)}" if given else "")

    return words


EXPLANATIONS: dict[str, Callable[..., str]] = {
    "fill_slot": lambda slot: f"store the actions that follow in slot {value(slot)}",
    "set_case": _set_case,
    "lock": _lock,
    "set_agreement": lambda *values: f"give the current agreement {fields(_AGREEMENT, values)}",
    "reset_clause": lambda _: "reset case, tense and agreement for a new clause",
    "inflect": lambda *values: (
        f"give {_target(values[4])} {fields((*_AGREEMENT, 'case or tense'), values[:4])}, where not locked"
    ),
    "split_loads": lambda _: "let each later load begin a phrase of its own",
    "set_tense": lambda tense: f"make {fields(['tense'], [tense])} the current tense",
    "suppress_swork": lambda mode: "start a new swork after all" if mode == 2 else "make no new swork",
    "load_verb": lambda mode, code, how: (
        f"{_load(code, how)}, as a verb with the current agreement"
        + (f" and tense {value(mode)}" if mode else "")
    ),
    "call_semtab": _call_semtab,
    "mark_punctuation": lambda flag: f"set TRAN1's punctuation flag ({value(flag)})",
    "next_swork": lambda pointer: f"close the output swork at {element(pointer)} and begin another",
    "load_noun": lambda mode, code, how: (
        f"{_load(code, how)}, as the head noun, and derive its number"
        + (f"; give it {_case(mode)}" if mode else "")
    ),
    "preset_swork": _preset_swork,
    "lift_vcs": lambda pointer: (
        "put back the contents of VCs 111 to 120"
        if pointer == 1
        else f"lift out the contents of VCs 111 to 120 of {element(pointer)}"
    ),
    "restore_reading": lambda pointer, *rest: (
        f"switch {element(pointer)} to the reading with {fields(SWORK, rest[:3])} that RES rejected"
        + (f"; if there is one, go to WC9 rule {rest[3]}" if rest[3] else "")
    ),
    "choose_reading": lambda pointer, word_class: (
        f"switch {element(pointer)} to its reading of word class {value(word_class)}"
    ),
    "high_constant": lambda first, thousands: (
        f"add {value(thousands)} thousand to the next replacing constant"
        if first == -99
        else f"function {value(first)}, with {value(thousands)}, has no known meaning"
    ),
    "alternate_class": lambda pointer: (
        f"use the alternate word class (SCON 8 = 2) of {element(pointer) if pointer < 0 else 'the next load'}"
    ),
    "make_swork": lambda *values: (
        f"give the output swork {fields(SWORK, values[:3])}; its head is {element(values[3])}"
    ),
    "set_passive": lambda flag: "turn the passive flag on" if flag == -1 else f"passive flag {value(flag)}",
    "mark_arithmate": lambda flag: f"set TRAN1's arithmate flag ({value(flag)})",
    "load_with_case": _load_with_case,
    "agree_with_head": lambda pointer: f"copy the head noun's agreement to {element(pointer)}",
    "nothing": lambda _: "do nothing",
    "backspace": _backspace,
    "call_rules": lambda word_class, block, first, last: (
        f"try the WC{word_class} rules numbered {value(block)} on elements {value(first)} to {value(last)}"
    ),
    "inhibit_article": lambda flag: f"set TRAN1's flag that inhibits the article ({value(flag)})",
    "fill_vc": _fill_vc,
    "change_swork": lambda pointer, *values: f"give {element(pointer)} {fields(SWORK, values)}",
    "fill_repeated_vc": lambda start, vc, what, later, marker: (
        f"from {element(start)} on, put {content(what)} into the first VC {value(vc)}, "
        f"and {content(later or what)} into each one that follows constant {value(marker)}"
    ),
    "set_scons": _set_scons,
    "set_cell": _set_cell,
    "test_cells": _branching("test_cells", _cell_comparison),
    "label": lambda label: f"label {value(label)}",
    "call_table_30": lambda high, low, needed: (
        f"run 30 table {_table(high, low)}"
        + {2: ", or else load the elements"}.get(
            needed, "; without it the rule does not match" if needed in actions.REQUIRED else ", if any"
        )
    ),
    "call_table_40": _call_table(40),
    "call_table_50": _call_table(50),
    "test_scons": _branching("test_scons", _scon_comparison),
    "insert_swork": lambda _function, pointer, *values: (
        f"after {element(pointer)}, insert a swork with "
        + fields(("word class", "superset", "set", "subset", "form", "constant"), values)
    ),
}
"""By the name of the switch, unless it has functions. Each takes the operands."""
