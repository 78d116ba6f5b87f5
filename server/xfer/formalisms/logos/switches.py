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
