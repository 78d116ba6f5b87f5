"""ANA through PRS rules."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import xfer
from xfer.errors import InputError, RunError

HEADER = '" PRS (1.0) "\n'
THE = "\\a < Det the >\n\\w The\n\\f \\\\v 1\\n\n\t\\\\p \n\\c 1\n\n"
BEARS = (
    "\\a %2%< V bear > 3S%< N bear > PL%\n\\d %2%bear-s%bear-s%\n\\cat %2%V%N%\n"
    "\\p %2%=%wild big=count%\n\\w bears\n\n"
)
RAN = "\\a < V run > PST\n\\w ran\n\\n .\\n\n\n"
TEXT = THE + BEARS + RAN
NOUN = "\\a < N bear > PL\n\\d bear-s\n\\cat N\n\\p wild big=count\n\\w bears\n\n"
SELECT = "+cat(%D, Det), +next(%D, %W), +cat(%W, V) ==> stop."


def run(rules, text=TEXT, **fields):
    return xfer.transfer(xfer.loads(HEADER + rules), text, **fields)


def written(rules, data):
    result = run(rules, data)
    return result.output.encode(result.encoding)


def test_real_files_pass_unchanged(shared):
    files = {path.read_bytes() for path in (shared / "data/sentrans/real").glob("*/input.ana")}
    assert len(files) > 10
    for data in files:
        assert written("", data) == data


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [("", "utf-8"), ("\ufeff", "utf-8"), ("\ufeff", "utf-16-le"), ("\ufeff", "utf-16-be"), ("", "cp1252")],
)
def test_a_changed_file_keeps_its_encoding_and_line_ends(mark, encoding, line_end):
    def spelt(text):
        return (mark + text.replace("run", "šé") * 2).replace("\n", line_end).encode(encoding)

    rules = SELECT + "root(%W, V, šé) ==> root(%W, V, šéñ)."
    assert written(rules, spelt(TEXT)) == spelt(THE + NOUN + RAN.replace("run", "runñ"))


@pytest.mark.parametrize("copies", [1, 3000])
def test_the_command_keeps_8_bit_text_of_any_size(tmp_path, copies):
    data = b"\\id x\r\n\\a < N \x81\x85\xa0\xff > PL\r\n\\parse\r\n" + (b"x" * 99 + b"\r\n") * copies
    (tmp_path / "in.ana").write_bytes(data)
    (tmp_path / "r.prs").write_text(HEADER + "suffix(%W, %P, PL) ==> suffix(%W, %P, SG).")
    command = [Path(sys.executable).with_name("xfer"), "run", "-r", "r.prs", "in.ana"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True, timeout=60)
    assert done.stdout == data.replace(b"PL", b"SG")


def test_readings_are_a_packed_choice():
    result = run("", BEARS * 40, to_format="json")
    assert result.solutions == 2**40
    contexts = {each["fact"]: each["context"] for each in json.loads(result.text())["facts"]}
    assert contexts["decomposition(var(1),bear-s)"] == "1"
    assert contexts["root(var(1),N,bear)"] == contexts["property(var(1),suffix(1),count)"] != "1"


@pytest.mark.parametrize("rules", [SELECT, "root(%W, V, bear) ==> 0."])
def test_a_removed_reading_leaves_every_field(rules):
    result = run(rules)
    assert (result.output, result.warnings) == (THE + NOUN + RAN, [])


def test_an_optional_rule_adds_a_reading():
    output = run("cat(%W, V), root(%W, V, run) ?=> cat(%W, N), root(%W, V, race).", RAN).output
    assert output == RAN.replace("< V run > PST", "%2%< V run > PST%< V race > PST%\n\\cat %2%V%N%")


def test_properties_follow_their_morphemes():
    rules = "+root(%W, N, %%) ==> prefix(%W, 1, A), suffix(%W, [1,-1], B), compound(%W, 1, N, cub)."
    expected = NOUN.replace("< N bear >", "A < N bear N cub > B").replace("wild big=", "=wild big===")
    assert run(rules, NOUN).output == expected
    assert run("suffix(%%, %%, PL) ==> 0.", NOUN).output == NOUN.replace(" PL", "").replace("=count", "")


def test_punctuation_and_the_capital_stay_when_words_move():
    output = run("+form(%W, ran), position(%W, %%) ==> position(%W, 0).", THE + RAN).output
    assert output == THE.replace("Det the >", "V run > PST").replace("The", "ran") + (
        "\\a < Det the >\n\\w The\n\\n .\\n\n\n"
    )


def test_punctuation_outlives_words():
    assert run("+form(%W, ran), position(%W, %%) ==> 0.", NOUN + RAN).output == NOUN[:-1] + "\\n .\\n\n\n"
    assert run("position(%%, %%) ==> 0.", RAN).output == "\\a %0%%\n\\f .\\n\n\n"
    replaced = run("position(%%, %P) ==> position(%New, %P), root(%New, V, go).", RAN)
    assert replaced.output == "\\a < V go >\n\\n .\\n\n\n"


def test_a_new_last_word_comes_before_the_full_stop():
    output = run("+position(%%, %P) ==> position(%New, [%P,1]), root(%New, Adv, off).", RAN).output
    assert output == "\\a < V run > PST\n\\w ran\n\n\\a < Adv off >\n\\n .\\n\n\n"


def test_a_failure_can_be_given_an_analysis():
    output = run("failure(%W, %T) ==> root(%W, N, %T).", "\\a %0%Ur%\n\\d %0%Ur%\n\\cat %0%%\n").output
    assert output == "\\a < N Ur >\n\\d Ur\n\\cat \n"


def test_rules_see_one_sentence_at_a_time():
    assert run("+form(%A, ran), +next(%A, %B), position(%B, %%) ==> 0.", TEXT * 2).output == TEXT * 2


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("root(%W, V, run) ==> root(%W, V, run` off).", "cannot hold 'run off'"),
        ("root(%W, V, bear) ==> root(%W, V, a`%b).", "parts readings with %"),
        ("root(%W, V, run) ==> 0.", "has no root"),
        ("+root(%W, V, run) ==> root(%W, V, go).", "more than one root"),
        ("+root(%W, V, run) ==> suffix(%W, 1, X).", "both have the position 1"),
        ("+root(%W, V, run) ==> failure(%W, run).", "both a failure and morphemes"),
        ("+root(%W, V, run) ==> property(%W, stem, x).", "names no morpheme"),
        ("+root(%%, V, run) ==> root(%New, V, go).", "needs a fact position"),
        ("root(%W, V, run) ==> root(%W, V, ŋ).", "8-bit text, which cannot hold 'ŋ'"),
    ],
)
def test_what_cannot_be_written_is_an_error(rules, message):
    with pytest.raises(RunError, match=message):
        run(rules, TEXT.replace("The", "Thé").encode("latin-1"))


@pytest.mark.parametrize(
    ("rules", "text", "message"),
    [
        ("+form(%W, ran), position(%W, %%) ?=> position(%W, 0).", TEXT, "so the first is written"),
        ("+cat(%A, N), +next(%A, %B), root(%B, V, run) ==> root(%B, V, go).", TEXT, "which of them go"),
        ("+form(%W, ran) ==> mood(%W, odd).", TEXT, "no place for mood"),
        ("failure(%W, %T) ?=> root(%W, N, %T).", "\\a %0%Ur%\n", "cannot hold a failure"),
        ("position(%%, %%) ==> 0.", RAN + "\\parse\nS\n", "takes its \\parse"),
        ("", BEARS.replace("%2%V%N%", "V"), "1 value(s) for 2 reading(s)"),
    ],
)
def test_a_loss_gets_a_warning(rules, text, message):
    (warning,) = run(rules, text).warnings
    assert message in warning.message


@pytest.mark.parametrize("analysis", ["%3%< N a >%< N b >%", "< N a", "< a >", "a", "< N a > >"])
def test_a_bad_analysis_is_located(analysis):
    with pytest.raises(InputError) as caught:
        run("", f"{RAN}\\a {analysis}\n")
    assert caught.value.diagnostics[0].line == 5


def test_a_wrapped_analysis_is_read_whole():
    assert run("suffix(%%, %%, A) ==> 0.", "\\a < N a > A\n  B\n\\w a").output == "\\a < N a > B\n\\w a"
