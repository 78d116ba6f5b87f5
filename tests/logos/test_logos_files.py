"""Compiled files, and how the files of a folder make a grammar."""

import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xfer.errors import RuleError
from xfer.formalisms.logos.grammar import binary, folder, lookups, parts
from xfer.formalisms.logos.grammar.model import Element
from xfer.limits import Limits
from xfer.rulefiles.sources import DiskSources, UploadSources

seeded = settings(max_examples=200, derandomize=True, deadline=None, database=None)


def longs(*values):
    return struct.pack(f"<{len(values)}i", *values)


def shorts(*values):
    return struct.pack(f"<{len(values)}h", *values)


def string(text):
    return longs(len(text)) + text.encode("latin-1")


def array(values):
    return longs(len(values)) + shorts(*values)


def compiled_rules(rules, code=10, kind="main"):
    """A rule is (elements, actions); an element is (class, type or lines of a tagset, form)."""
    data = binary.RULES_MAGIC + longs(1, 1, 1, 0, 1, code) + string("") + string(kind) + longs(len(rules))
    for elements, actions in rules:
        data += shorts(0, len(elements), -1) + longs(0) + shorts(len(elements))
        for word_class, kind, form in elements:
            lines = kind if isinstance(kind, list) else []
            values = [value for line in lines for value in line] or [kind]
            widths = "".join(chr(len(line)) for line in lines)
            data += shorts(form, word_class) + longs(1) + string(widths) + array(values)
        data += (shorts(1) + array(actions) if actions else shorts(0)) + string("Ü\nrule ")
    return data + longs(1) + string("Ascending") + longs(1) + string("key") + longs(1, 1, 0, 7, 0, 0)


def compiled_tables(*tables):
    data = binary.TABLES_MAGIC + longs(0, 0, 0) + string("") + string("") + longs(len(tables))
    for number, actions in tables:
        data += shorts(0, 31, number) + longs(0) + string("") + shorts(1) + array(actions) + longs(0)
    return data


NOUN, SET, VERB = [(1, -1, -1)], [(1, 20, -1)], [(2, -1, -1)]
MAIN = compiled_rules([(NOUN, (-1, 0)), (SET, (-1, 1)), (VERB, (-1, 2))])
FORMS = "1,2,/ a remark 20\r\n/\r\n7,8 9\r\n" + "/\r\n" * 77


def load(files, entry="."):
    return folder.read(UploadSources(entry, files), Limits())


def refusal(files, entry="."):
    with pytest.raises(RuleError) as caught:
        load(files, entry)
    return str(caught.value)


def summary(rules):
    return [(rule.position, rule.actions) for rule in rules]


def test_a_tagset_of_one_value_stays_a_tagset_and_only_line_ends_lose_their_8888():
    data = compiled_rules([([(1, [[5]], -1), (2, [[1000, 8888, 1, 8888], [2, 3]], 4)], ())])
    (rule,) = binary.read(data, "f").rules
    assert rule.elements == (Element(1, (5,), -1), Element(2, (1000, 8888, 1, 2, 3), 4))
    assert rule.comment == "Ü rule"


@pytest.mark.parametrize("data", [MAIN, compiled_tables((1, (-1, 0)), (2, (-2, 0)))], ids=["rules", "tables"])
def test_every_truncation_is_refused_with_a_byte_offset(data):
    for size in range(len(data)):
        with pytest.raises(RuleError, match=r"^f: error: at byte \d+: "):
            binary.read(data[:size], "f")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"PK\3\4" + MAIN[4:], "at byte 0: this is not a compiled Logos file"),
        (MAIN + b"\0", f"at byte {len(MAIN)}: the file should end here"),
        (MAIN[:40] + longs(-3) + MAIN[44:], "at byte 40: the header is damaged: it has the count -3"),
        (MAIN[:40] + longs(2**31 - 1) + MAIN[44:], "at byte 40: the file is cut short or damaged"),
        (MAIN[:54] + shorts(-1) + MAIN[56:], "at byte 54: record 1 of 3 is damaged: it has -1 pattern"),
        (MAIN[:40] + longs(2) + MAIN[44:], "the trailer is damaged"),
    ],
    ids=["foreign", "trailing", "negative", "huge", "elements", "trailer"],
)
def test_damage_is_located(data, message):
    assert message in refusal({"tran1.lgr": data})


@seeded
@given(st.integers(0, len(MAIN) - 1), st.binary(min_size=1, max_size=4))
def test_overwritten_bytes_give_rules_or_a_located_error(at, noise):
    try:
        assert len(binary.read(MAIN[:at] + noise + MAIN[at + len(noise) :], "f").rules) == 3
    except RuleError as fault:
        assert "at byte" in str(fault)


def test_superforms_end_at_a_slash_or_a_space():
    assert lookups.superforms(FORMS.encode(), "f", []) == {20: (1, 2), 22: (7, 8)}
    assert lookups.superforms(FORMS.replace("1,2", "1, 2").encode("utf-16"), "f", [])[20] == (1, 2)


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.nounform", FORMS[:-3], "this one has 79"),
        ("a.nounform", FORMS.replace("1,2", "1;2"), "a.nounform:1:1: error: expected forms"),
        ("a.sw38", b"\0" * 799, "at byte 799: a .sw38 file has 800 bytes"),
        ("a.o3btab", "1" + " 0" * 11, "without the count"),
        ("a.o3btab", "1" + " 0" * 10 + "\n1", "a.o3btab:1:1: error: expected a row number"),
        ("a.lgr", compiled_rules([], code=1), "put one of res1, res2, res22 in the file's name"),
        ("a.tran2.lgr", MAIN, "the name says tran2, but the header says tran1"),
        ("a.lgr", compiled_rules([], code=5), "PARSE"),
        ("a.lgr30", compiled_tables(), "the stage is unknown"),
        ("a.bin", compiled_tables(), "end the name in .lgr30"),
        ("a.lgr40", compiled_tables((1, (1, 0)), (1, (2, 0))), "records 1 and 2 are both table 1"),
        ("a.lgr60", "x", ".lgr60 is no known kind"),
        ("a.resform", FORMS, "either noun or verb"),
        ("rules.txt", "01 N\n01-01-1\n-01000999", "rules.txt:1:1: error: the stage is unknown"),
        ("a1.sprules", b"\x7fELF\2\1\1\0", "neither a text file nor"),
        ("README", "stage tran1", "this folder has no Logos files"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_a_file_that_cannot_be_placed_or_read_is_refused(name, data, message):
    assert message in refusal({name: data})


LOG = "*tran1   START*\n    1  55 bos ich .\n\n  1   1 -1 -1  20   1  1\n   -64   0 200   2 -81  -1 999\n"
COPIED = "Tran rule #7, ID: 6\nN\n 1  (1 -1 -1)\n   -20   0\n"
OVERRIDE = "01 N\r\n01-01-1\r\n073000-01000999\r\n"


@pytest.mark.parametrize(
    "name, data, warning",
    [
        ("tran1_diag.txt", LOG, "this log is not loaded"),
        ("tran1.log", COPIED, "this log is not loaded"),
        ("run1.txt", LOG, "does not start like rules"),
        ("notes.txt", "12 March notes\n12 30 45\n", "does not read as rules: the stage is unknown"),
        ("fixes.txt", "stge tran1\r\n" + OVERRIDE, "does not start like rules"),
        ("fixes.txt", "My fixes\nof today\nstage tran1\n" + COPIED, "does not start like rules"),
        ("mini1.txt", "My fixes\nof today\n" + COPIED, "does not start like rules"),
        ("tran2.lgr.gz", b"\x1f\x8b\x08\0", "no known ending"),
        ("#mini1.sprules#", OVERRIDE, "this backup is not loaded"),
        ("todo.txt", "Include the new rules tomorrow\n", None),
        ("todo.txt", "Stage tran1 is very slow\n", None),
        ("server.log", "started\n", None),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_stray_file_neither_breaks_nor_changes_a_grammar(name, data, warning):
    grammar = load({"a.lgr": MAIN, name: data})
    assert grammar.rules == load({"a.lgr": MAIN}).rules
    assert [(each.file, warning in each.message) for each in grammar.warnings] == [(name, True)] * bool(
        warning
    )


def test_a_copied_rule_loads_unless_it_is_named_like_a_log():
    for name in ("tran1.txt", "mini_tran1.log", "tran1_diagonal.txt"):
        assert summary(load({"a.lgr": MAIN, name: COPIED}).rules["tran1"])[0] == (4, (-20, 0))


def test_a_whole_log_that_is_named_as_rules_gets_one_error():
    message = refusal({"a.logos": "include run.txt", "run.txt": LOG}, "a.logos")
    assert message.startswith("run.txt:1:1: error: this is a diagnostics log")
    assert message.count("error:") == 1


def test_files_are_placed_by_header_or_name():
    grammar = load(
        {
            "anything.lgr": MAIN,
            "res/g.res22.lgr": compiled_rules([(NOUN, ())], code=1),
            "res/gresverb.resform": FORMS,
            "GERSRC2.SPRULES": "01 N\n01-01-1\n-01000999",
            "gereng3.table30": "* 30 000007\n-01000999",
            "e.lgr50": compiled_tables((4, (-40, 0))),
            "g.semtab": "01 x\n02 866 24\n999",
            "g.o3btab": "# rows\n1" + " 3" * 11 + "\n2" + " 0" * 11 + "\n1 # in use",
            "g.sw36": shorts(*range(162)),
            "README.md": "stage tran4\n01 an example\n01-01-1\n999",
            "input.txt": "bos 0 0 1",
            "mini1.sprules~": "01 N\n01-01-1\n999",
        }
    )
    counts = {stage: len(rules) for stage, rules in grammar.rules.items() if rules}
    assert counts == {"res22": 1, "tran1": 3, "tran2": 1, "semtab": 1}
    assert {key: list(tables) for key, tables in grammar.tables.items()} == {"50": [4], "tran3": [7]}
    assert list(grammar.superforms) == ["res_verb"]
    assert grammar.overrides == ((3,) * 11,)
    assert grammar.remapped_forms[1][:2] == ((18, 19), (20, 21))
    assert [str(warning) for warning in grammar.warnings] == [
        "mini1.sprules~: warning: this backup is not loaded"
    ]


@pytest.mark.parametrize(
    ("suffix", "data"),
    [
        ("lgr", MAIN),
        ("sprules", "01 N\n01-01-1\n999"),
        ("lgr30", compiled_tables()),
        ("table40", "* 40 000001\n999"),
        ("nounform", FORMS),
        ("form25", bytes(60)),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isalnum() else "",
)
def test_two_files_for_one_role_are_refused(suffix, data):
    message = refusal({f"a1.{suffix}": data, f"b1.{suffix}": data})
    assert message.startswith(f"b1.{suffix}: error: a1.{suffix} also has")


def test_a_mini_adds_replaces_and_deletes_and_other_positions_stay():
    mini = "01 new\n01005-1\n-01003999\n01 replaces\n02-01-1\n-01004999\n01 deletes\n01020-1\n999"
    grammar = load({"g.lgr": MAIN, "extra1.sprules": mini})
    assert summary(grammar.rules["tran1"]) == [(1, (-1, 0)), (4, (-1, 3)), (5, (-1, 4))]
    assert not grammar.warnings


def test_a_compiled_mini_overrides_text_rules():
    files = {
        "g1.sprules": "01 N\n01-01-1\n-01000999",
        "x.lgr": compiled_rules([(NOUN, (-1, 2))], kind="mini"),
    }
    assert summary(load(files).rules["tran1"]) == [(2, (-1, 2))]


def test_a_mini_outranks_a_rule_that_differs_only_in_its_tagset():
    files = {
        "g1.sprules": "01 a\n01-02-1\n0009\n-01000999",
        "mini1.sprules": "01 b\n01-02-1\n0003\n-01000999",
    }
    assert [rule.comment for rule in load(files).rules["tran1"]] == ["a", "b"]


def test_in_res_only_a_commented_out_rule_deletes():
    main = compiled_rules([(NOUN, (-13, 1)), (VERB, (-13, 1))], code=1)
    mini = "stage res2\n01 keeps\n01-01-1\n999\n01 deletes\n02-01-1\n999999-13001999"
    assert summary(load({"g.res2.lgr": main, "m.logos": mini}).rules["res2"]) == [(3, ())]


def test_deleting_nothing_and_minis_that_collide_are_warned_of():
    rule = "01 N\n01-01-1\n-01000999\n"
    grammar = load({"g.lgr": MAIN, "a1.sprules": rule, "b1.sprules": rule + "01 x\n03-01-1\n999"})
    assert [(warning.file, warning.line) for warning in grammar.warnings] == [
        ("b1.sprules", 1),
        ("b1.sprules", 4),
    ]


def test_text_replaces_tables_and_superforms_one_by_one():
    grammar = load(
        {
            "g.lgr40": compiled_tables((1, (-1, 0)), (2, (-2, 0))),
            "g.nounform": FORMS,
            "a.logos": "* 40 000002\nA01000999\nsuperform noun 22: 5",
        }
    )
    assert [table.actions for table in grammar.tables["40"].values()] == [(-1, 0), (-1001, 0)]
    assert grammar.superforms["noun"] == {20: (1, 2), 22: (5,)}


def test_a_file_overrides_what_it_includes_and_a_cycle_reads_each_file_once():
    files = {
        "base/g1.sprules": "include ../my/change.logos\n01 N\n01-01-1\n-01000999\n01 V\n02-01-1\n-01000999",
        "my/change.logos": "include ../base\nstage tran1\n01 N\n01-01-1\n-01002999",
    }
    assert summary(load(files, "my/change.logos").rules["tran1"]) == [(3, (-1, 2)), (2, (-1, 0))]


def test_an_upload_cannot_include_from_the_disk(tmp_path):
    (tmp_path / "g.lgr").write_bytes(MAIN)
    (tmp_path / "mini.logos").write_text("include g.lgr")
    assert len(folder.read(DiskSources(tmp_path / "mini.logos"), Limits()).rules["tran1"]) == 3
    for name in (tmp_path, tmp_path / "g.lgr", "../" * 20 + str(tmp_path)):
        assert refusal({"m.logos": f"include {name}"}).startswith(
            "m.logos:1:9: error: there is no file or folder"
        )


def test_the_mistakes_of_all_files_are_reported_together():
    message = refusal({"a1.sprules": "01 N\n01-01\n999", "b.lgr": MAIN[:50]})
    assert "a1.sprules:2:" in message and "b.lgr: error: at byte" in message


def test_an_empty_text_file_is_warned_of():
    assert (
        str(load({"a1.sprules": ""}).warnings[0]) == "a1.sprules: warning: this file has no rules or tables"
    )


def test_rules_for_another_source_language_are_refused():
    data = compiled_rules([([(1, -1, -1)], [-1, 0])])
    with pytest.raises(RuleError, match="not for German source"):
        parts.read("english.parsetran1.lgr", data[:8] + longs(2) + data[12:], listed=True)


def test_the_english_tables_are_chosen_among_several_targets(tmp_path):
    def loaded():
        grammar = folder.read(DiskSources(tmp_path), Limits())
        return grammar.tables["40"][1].actions, [each.message for each in grammar.warnings]

    (tmp_path / "gerfre.parsetran.lgr40").write_bytes(compiled_tables((1, [500, 0])))
    assert loaded() == ((500, 0), ["these tables for another target run with the switches for English"])
    (tmp_path / "gereng.parsetran.lgr40").write_bytes(compiled_tables((1, [600, 0])))
    assert loaded() == (
        (600, 0),
        ["these tables for another target are not loaded, as those for English are"],
    )


def test_a_superform_row_that_is_too_long_is_cut_with_a_warning():
    warnings = []
    text = ",".join(map(str, range(1, 48))) + ",/\n" + "/\n" * 79
    assert lookups.superforms(text.encode(), "a.verbform", warnings) == {20: tuple(range(1, 46))}
    assert [(each.line, each.message[-15:]) for each in warnings] == [(1, "left out: 46 47")]
