"""The one table of TRAN switches. Everything else, in Python and in Prolog, knows them by name."""

from __future__ import annotations

from typing import NamedTuple


class Switch(NamedTuple):
    name: str
    operands: int | None
    """None if the operands themselves say how many they are; see `actions`."""


SWITCHES = {
    -11: Switch("fill_slot", 1),
    -12: Switch("set_case", 1),
    -13: Switch("lock", 1),
    -14: Switch("set_agreement", 3),
    -15: Switch("reset_clause", 1),
    -16: Switch("inflect", 5),
    -18: Switch("split_loads", 1),
    -19: Switch("set_tense", 1),
    -20: Switch("suppress_swork", 1),
    -21: Switch("load_verb", 3),
    -22: Switch("call_semtab", None),
    -23: Switch("mark_punctuation", 1),
    -24: Switch("next_swork", 1),
    -25: Switch("load_noun", 3),
    -26: Switch("preset_swork", 4),
    -27: Switch("lift_vcs", 1),
    -28: Switch("compare", 5),
    -29: Switch("restore_reading", 5),
    -30: Switch("choose_reading", 2),
    -31: Switch("flag", 1),
    -32: Switch("high_constant", 2),
    -33: Switch("alternate_class", 1),
    -34: Switch("make_swork", 4),
    -35: Switch("set_passive", 1),
    -36: Switch("special", 2),
    -37: Switch("mark_arithmate", 1),
    -38: Switch("load_with_case", 3),
    -39: Switch("agree_with_head", 1),
    -40: Switch("nothing", 1),
    -41: Switch("backspace", 1),
    -42: Switch("call_rules", 4),
    -43: Switch("inhibit_article", 1),
    -44: Switch("fill_vc", None),
    -46: Switch("change_swork", 4),
    -48: Switch("transfer_feature", 3),
    -49: Switch("fill_repeated_vc", 5),
    -54: Switch("set_scons", None),
    -55: Switch("set_cell", 3),
    -56: Switch("test_cells", None),
    -57: Switch("label", 1),
    -63: Switch("call_table_30", 3),
    -64: Switch("call_table_40", None),
    -65: Switch("call_table_50", None),
    -66: Switch("test_scons", None),
    -67: Switch("clause", None),
    -68: Switch("insert_swork", 8),
}


class Function(NamedTuple):
    name: str
    passes: tuple[int, ...] = (1, 2, 3, 4)


LATER = (2, 3, 4)
PASSES = {
    **dict.fromkeys((-18, -20, -24, -26, -34), (1, 2, 3)),
    **dict.fromkeys((-28, -49, -67), LATER),
    -27: (2, 4),
    -30: (1,),
}
"""The switches that only some passes have."""

FUNCTIONS: dict[str, dict[int, tuple[Function, ...]]] = {
    "compare": {
        2: (Function("choose_subject", (4,)),),
        3: (Function("same_type"),),
        4: (Function("same_set"),),
        5: (Function("same_superset"),),
        6: (Function("compare_cells", (2, 3)),),
    },
    "flag": {
        6: (Function("enable_conjunctions", (1,)),),
        7: (Function("singular", (1,)),),
        8: (Function("plural", (1,)),),
        9: (Function("mark_question", (1,)),),
        10: (Function("load_negation"),),
        11: (Function("end_slot"),),
        12: (Function("raise_relative", LATER),),
        13: (Function("raise_dependent", LATER),),
        14: (Function("lower_dependent", LATER),),
        15: (Function("raise_comparative", LATER),),
        17: (Function("raise_left_parenthesis", LATER),),
        18: (Function("lower_left_parenthesis", LATER),),
        19: (Function("raise_genitive", LATER),),
        **dict.fromkeys((44, 50, 51, 56, 67), (Function("note"),)),
    },
    "special": {
        **dict.fromkeys(range(1, 7), (Function("enter_relative", (1, 2)),)),
        7: (Function("enter_relative", (1, 2)), Function("relative_gender", (3,))),
        9: (Function("blank_phrase", LATER),),
        **dict.fromkeys(range(11, 15), (Function("take_source_case"),)),
        17: (Function("if_dependent", (2, 3)),),
        18: (Function("if_no_object", (2, 3)),),
        19: (Function("if_no_subject_and_object", (2, 3)),),
        20: (Function("if_comparative", (2, 3)),),
        21: (Function("if_left_parenthesis", (2,)),),
        22: (Function("if_genitive", (2,)),),
        33: (Function("remember_element", (2, 3)), Function("note", (4,))),
        40: (Function("restore_form", (2,)),),
        41: (Function("drop_repeated_pronoun", (2,)),),
        43: (Function("lock_adverb", (1,)),),
        44: (Function("remap_form", (1,)),),
        46: (Function("restore_form", (3, 4)),),
        48: (Function("preset_case", (2,)),),
        **dict.fromkeys((50, 51, 66), (Function("note"),)),
        53: (Function("unlock_head", LATER),),
        54: (Function("lock_head", (2,)),),
        56: (Function("loop_guard"),),
    },
    "transfer_feature": {
        1: (Function("copy_modifiers", LATER),),
        2: (Function("agree_with_subject", LATER),),
        3: (Function("move_modifiers", LATER),),
        4: (Function("mark_following_boundary", (1,)),),
        8: (Function("save_form"),),
        12: (Function("set_overflow_3b"),),
        13: (Function("set_overflow_2b"),),
        20: (Function("spread_to_unset", LATER),),
        22: (Function("spread_to_all", LATER),),
        43: (Function("set_phrase_overflow", LATER),),
        44: (Function("recompute_number", LATER),),
        45: (Function("copy_hashes"),),
        46: (Function("copy_target"),),
        **dict.fromkeys(range(99, 121), (Function("move_vc", LATER),)),
        868: (Function("select_black_hole"),),
    },
    "clause": {
        1: (Function("open_clause", (2,)),),
        2: (Function("close_clause", (2,)),),
        3: (Function("change_marker", (2,)),),
        5: (Function("mark_relative_pronoun"),),
        6: (Function("hand_cells_down"),),
        44: (Function("fill_parent_vc"),),
        54: (Function("set_marker_scons"),),
        55: (Function("read_from_parent"),),
    },
}
"""The switches whose first operand chooses what they do. A `note` speaks only to the rule checker."""


def function(switch: str, number: int, pass_: int) -> str | None:
    return next((each.name for each in FUNCTIONS[switch].get(number, ()) if pass_ in each.passes), None)
