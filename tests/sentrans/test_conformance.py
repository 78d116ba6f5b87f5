"""The outputs of the original program, SenTrans 2.2.2."""

import json
import re
import shlex

import pytest

import data_sets
from xfer.cli.compat import sentrans
from xfer.engine.local import LocalEngine
from xfer.errors import RuleError
from xfer.rulefiles.sources import DiskSources

DATA = data_sets.DATA / "sentrans"
pytestmark = pytest.mark.usefixtures("shared")

LINES = (DATA / "cases.jsonl").read_text("utf-8").split("\n") if DATA.is_dir() else []
CASES = {case["name"]: case for case in map(json.loads, filter(None, LINES))}

# What the writer of the rule meant: each word's analysis, \c and \n.
SENSIBLE = {
    "cap_overwritten_when_root_inserted": "<Adv now> ^1 | <N john> ^1 | <V see> | <Part eh> .",
    "cap_position_kept_when_root_inserted": "<Adv now> ^1 | <V sit> | <N john> ^1 | <Part eh> .",
    "err_bad_pattern_disables_previous": "<N x> | <Adj y> .",
    "misc_boundary_only_insert": "<Part so> | <Pron we> | <V go> .",
    "misc_compound_carry_over_suffix": "<V see> | <N salt N horse> X PL .",
    "misc_crlf": "<N x> | <N y> PL",
    "misc_empty_pattern_match": "<V see> | <N cat> .",
    "misc_fields_after_n": "<N x> ^1 .",
    "misc_gap_wrongly_disambiguated": "<Aux can> | %2%<N well>%<Adv well>% | <Det a> | <N cat> | <V go> .",
    "misc_join_after_comma": "<N cat> GEN , | <N tail> .",
    "misc_join_after_failure": "%0%zzq% | <Part of> | <N tail> .",
    "misc_join_at_sentence_start": "<Part of> | <N tail> .",
    "misc_leading_optional_prefix_absent": "<Pron we> | <V go> X | <V eat> X .",
    "misc_left_env_optional_suffix_absent": "<N cat> | <V x> . | <N cat> PL | <V x> .",
    "misc_multichar_punc": "<V x> -- | %2%<N x>%<V x>% .",
    "misc_negated_matches_boundary": "<Pron we> | <V go>",
    "misc_newline_in_match_at_eof": "<Det a> | <N hen> | <Adj red> \\n",
    "misc_no_final_newline": "<N x>",
    "misc_prefix_class_optional_absent": "<V see> | <N cat> | <Adj red> | <N hen> | C1 <Adj big> .",
    "misc_punc_comment": "<N a> stop | %2%<N x>%<V x>% .",
    "misc_rule_file_ends_in_ca": "<N x> .",
    "misc_rule_file_ends_in_cl": "<N x> .",
    "misc_rule_file_ends_in_punc": "<N x> .",
    "misc_utf8_punc_in_rule": "<V x> ، | %2%<N x>%<V x>% .",
    "misc_word_then_bare_prefix": "<Adv now> | <Pron we> | B <V go> | <N home> .",
    "misc_wrapped_a_field": "<V go> PST RPT",
    "onoff_trailing_rulesoff": "<N x> .",
    "s20_split_bare_prefix": "<Pron we> | <Adv not> | A <V go> | <Adv now> .",
    "s24_bpunc_multibyte": "<N say> | <V x> | %2%<N x>%<V x>% ?",
    "s24_space_before_mark": "<V x> ? | <Adj y> .",
}


def of_kind(*kinds):
    return [name for name, case in CASES.items() if case["kind"] in kinds]


def outline(data):
    words = []
    for record in data.decode().split("\n\n")[:-1]:
        fields = dict(re.findall(r"^\\(\w+) (.*)", record, re.M))
        parts = (fields["a"], "c" in fields and "^" + fields["c"], fields.get("n", "").strip())
        words.append(" ".join(filter(None, parts)).replace("< ", "<").replace(" >", ">"))
    return " | ".join(words)


def compat(folder, rules, source, *flags):
    assert sentrans.main(["-r", str(rules), "-i", str(source), "-o", str(folder / "out"), *flags]) == 0
    return (folder / "out").read_bytes()


def run(folder, case):
    for name in ("rules", "input"):
        (folder / name).write_bytes(case[name].encode("latin-1"))
    return compat(folder, folder / "rules", folder / "input", *shlex.split(case.get("args", "")))


@pytest.mark.parametrize("name", of_kind("core", "quirk", "rule-error"))
def test_a_case_gives_the_original_bytes(name, tmp_path, capsys):
    case = CASES[name]
    assert run(tmp_path, case).decode("latin-1") == case["expected"]
    errors = capsys.readouterr().err
    if "stderr" in case:
        assert errors == case["stderr"]
    if case["kind"] == "rule-error":
        assert re.search(r"rules:\d+:\d+: error: ", errors)
        with pytest.raises(RuleError):
            LocalEngine().compile(DiskSources(tmp_path / "rules"))


@pytest.mark.parametrize("name", of_kind("original-bug"))
def test_a_bug_of_the_original_gives_the_sensible_result(name, tmp_path):
    output = run(tmp_path, CASES[name])
    assert outline(output) == SENSIBLE[name]
    kept = {"misc_fields_after_n": b"\\w x\n", "misc_no_final_newline": b"\\w abc\n", "misc_crlf": b"\\w x\n"}
    assert kept.get(name, b"\\a ") in output


@pytest.mark.parametrize("folder", sorted(DATA.glob("real/*")), ids=lambda folder: folder.name)
def test_a_real_text_gives_the_original_bytes(folder, tmp_path):
    output = compat(tmp_path, folder / "rules.txt", folder / "input.ana")
    assert output.split(b"\n") == (folder / "expected.ana").read_bytes().split(b"\n")
