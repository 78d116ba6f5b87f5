"""Logos folders on the command line and in the Python API: outputs, traces and regression cases."""

import json
import shutil

import pytest

import xfer
from commands import xfer as command
from logos_samples import (
    BOS,
    MINI,
    OPADR,
    OPADR_WITH_MINI,
    RULES,
    SENTENCE,
    STOP,
    TABLES,
    word,
    write_grammar,
)
from xfer.errors import InputError, RuleError
from xfer.formalisms.logos.output.analysis import Analysis, Pass


@pytest.fixture
def grammar(tmp_path):
    return write_grammar(tmp_path / "de.en")


@pytest.fixture(scope="module")
def rules(tmp_path_factory):
    return xfer.load(write_grammar(tmp_path_factory.mktemp("logos") / "small"))


def line(rules, text=SENTENCE, **fields):
    return json.loads(xfer.transfer(rules, text, to_format="json", **fields).text())


def test_json_has_the_recorded_shape_and_is_an_input(rules):
    found = line(rules)
    assert (found["input"], found["opadr"]) == (SENTENCE, OPADR)
    assert found["passes"]["tran1"]["rules"] == [3]
    assert [swork[3] for swork in found["passes"]["tran1"]["sworks"]] == [1, 3, 4]
    assert {name: list(each) for name, each in found["passes"].items()} == {
        **dict.fromkeys(("tran1", "tran2", "tran3"), ["rules", "sworks"]),
        "tran4": ["rules"],
    }
    assert json.loads(xfer.transfer(rules, json.dumps(found)).text()) == found
    chosen = line(rules, options={"passes": "2", "scons": 1})
    assert list(chosen["passes"]) == list(chosen["scons"]) == ["tran2"] and "scons" not in found
    assert chosen["scons"]["tran2"][1][:2] == [14, 101]


def test_tables_are_the_default(rules):
    lines = [" ".join(each.split()) for each in xfer.transfer(rules, SENTENCE).text().splitlines()]
    start = lines.index("( 2) SWORKO = 1 91 8 3 Bär 2 4")
    assert lines[start + 1] == "OPADRO 3 -500 2"
    assert "THE SCON FOR tran4" in lines and any(each.startswith("der 2 14 101 ") for each in lines)
    assert "WORDS BOS Bär [500] der EOS" in lines
    short = xfer.transfer(rules, SENTENCE, options={"passes": "tran1", "scons": "no"}).text()
    assert "ARRAYS IN tran1" in short and "tran2" not in short and "THE SCON" not in short


def test_the_final_opadr_splices_vcs_and_drops_blanks():
    phrase = [[-140, 1, 0], [-105, 9, 0], [-103, 10, 2], [-104, 11, -140], [-158, 12, 0]]
    nested = [[-110, 13, [[-115, 14], [5, 5], [-140, 1], [-300, 15]]], [3, 3, 0]]
    analysis = Analysis(None, [], {"tran4": Pass([], [phrase, nested], [])})
    assert analysis.output() == [(2, 10), (-158, 12), (5, 5), (-300, 15), (3, 3)]


def test_a_long_sentence_runs(rules):
    assert line(rules, BOS + word("oft", 3) * 150 + STOP)["opadr"] == list(range(1, 153))


def test_trace_why_disable_and_only(rules):
    result = xfer.transfer(rules, SENTENCE, trace=True, why=[1, 2, 3, 4])
    [event] = result.trace
    assert event["file"].endswith("small/rules.logos")
    assert {key: event[key] for key in ("ruleset", "rule", "line", "stage", "position", "first", "last")} == {
        **{"ruleset": "small", "rule": 3, "line": 8, "stage": "tran1", "position": 3, "first": 2, "last": 3}
    }
    assert event["before"] == "der(14 101 1) Bär(1 91 8)" and event["tables"] == [{"kind": 30, "number": 7}]
    outranked, missed, applied, uncalled = result.why
    assert [each["applied"] for each in result.why] == [False, False, True, False]
    assert (
        outranked["message"]
        == "it matched at swork 2, but rule 3 (tran1 #3) came first; it applies once rule 3 is disabled"
    )
    assert missed["pattern"] == "(2 -1 -1)"
    assert missed["message"].endswith(
        "element 1 matched, but element 2 wants word class 2, and found Bär(1 91 8)"
    )
    assert "no rule that fired called block 5" in uncalled["message"]

    without = xfer.transfer(rules, SENTENCE, trace=True, disable=[3], why=[3])
    assert [event["rule"] for event in without.trace] == [1]
    assert without.why[0]["message"] == "the rule is disabled"
    assert len(xfer.transfer(rules, SENTENCE, trace=True, only="tran1").trace) == 1
    assert xfer.transfer(rules, SENTENCE, trace=True, only="tran2 ++ 1").trace == []


@pytest.mark.parametrize(
    "fields, message",
    [
        ({"options": {"passes": "5"}}, "a list of 1 to 4"),
        ({"options": {"scons": "many"}}, "1 or 0"),
        ({"options": {"pass": 1}}, "no option pass .* did you mean passes"),
        ({"to_format": "fs"}, "cannot write the format 'fs'"),
        ({"disable": [5]}, "no rule 5"),
    ],
)
def test_bad_requests(rules, fields, message):
    with pytest.raises(InputError, match=message):
        xfer.transfer(rules, SENTENCE, **fields)


def test_a_grammar_runs_alone(rules):
    other = xfer.loads('" PRS (1.0) "\na ==> b.')
    for chain in ([rules, rules], [rules, other], [other, rules]):
        with pytest.raises(InputError, match="small cannot be part of a chain"):
            xfer.transfer(chain, SENTENCE)


def test_the_cache_sees_files_come_and_go(grammar):
    first = xfer.load(grammar)
    assert (first.name, first.formalism, first.rules) == ("de.en", "logos", 4)
    (grammar / "mini.logos").write_text(MINI)
    second = xfer.load(grammar)
    assert line(second)["opadr"] == OPADR_WITH_MINI and second.revision != first.revision
    replaced, replacement = xfer.transfer(second, SENTENCE, why=[3, 5]).why
    assert second.rules == 4 and "a mini has replaced" in replaced["message"] and replacement["applied"]
    (grammar / "mini.logos").unlink()
    assert xfer.load(grammar).revision == first.revision and line(xfer.load(grammar))["opadr"] == OPADR
    assert xfer.load(shutil.copytree(grammar, grammar.with_name("copy"))).revision == first.revision


def test_one_text_serves_as_well(tmp_path):
    (tmp_path / "one.txt").write_text(RULES + TABLES)
    for rules in (xfer.load(tmp_path / "one.txt"), xfer.loads(RULES, files={"tables": TABLES})):
        assert line(rules)["opadr"] == OPADR


def test_a_folder_without_logos_rules_is_refused(tmp_path, grammar):
    (folder := tmp_path / "other").mkdir()
    with pytest.raises(RuleError, match="holds no Logos rules"):
        xfer.load(folder)
    (folder / "a.prs").write_text('" PRS (1.0) "\na ==> b.')
    with pytest.raises(RuleError, match="name the entry file, such as .*a.prs"):
        xfer.load(folder)
    with pytest.raises(RuleError, match="is a folder"):
        xfer.load(grammar, formalism="prs")


def test_run_goes_on_after_a_bad_sentence(grammar):
    text = SENTENCE + SENTENCE.replace(" 91 ", " x ") + SENTENCE * 70
    for jobs in (1, 2):
        done = command(grammar, "run", "-r", ".", "--to", "json", "--jobs", jobs, input=text)
        assert done.returncode == 1 and done.stderr.startswith("<stdin>:7:15: error: expected a 16-bit")
        assert [json.loads(each)["opadr"] for each in done.stdout.splitlines()] == [OPADR] * 71


def test_run_only_counts_a_flood_of_warnings(grammar):
    files = {"odd.logos": "stage tran2\n" + "01 odd\n(3 -1 -1)\n-23 1 999\n" * 21}
    done = command(grammar, "run", "-r", ".", input=SENTENCE, files=files)
    assert done.stderr == ".: warning: `xfer check` lists these rules' 21 warnings\n"
    assert command(grammar, "check", ".").stderr.count("is not implemented") == 21


def test_run_prints_traces(grammar):
    done = command(grammar, "run", "-r", ".", "--trace", "--why", 2, input=SENTENCE)
    assert done.stderr.splitlines()[:3] == [
        "rules.logos:8: rule 3 (tran1 #3: determiner and noun) applied (<stdin>:1, sentence 1)",
        "  < der(14 101 1) Bär(1 91 8)",
        "  ! runs 30 table 7",
    ]
    assert "rules.logos:5: rule 2 (tran1 #2: determiner and verb) did not apply: at swork 2" in done.stderr


def test_regression_cases(grammar):
    (grammar / "tests").mkdir()
    files = {"tests/a.in.logos": SENTENCE, "tests/a.out.json": json.dumps({"opadr": OPADR}, indent=2)}
    done = command(grammar, "test", "--coverage", files=files)
    assert done.returncode == 0, done.stdout
    assert "de.en: 1 of 4 rules fired" in done.stdout and "rules.logos:5: rule 2 never fired" in done.stdout
    done = command(grammar, "test", files={"mini.logos": MINI})
    assert "sentence 1: opadr from item 2: expected 3 -500 2 4, found 2 -600 3 4" in done.stdout
    assert "cannot be read" in command(grammar, "test", files={"tests/a.out.json": "{}"}).stdout
