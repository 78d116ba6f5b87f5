"""`xfer run`, `check` and `compile`, as real processes."""

import json
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from oracle import fstructures
from oracle.readings import unpack_text

XFER = Path(sys.executable).with_name("xfer")
HEADER = '" PRS (1.0) "\n'
FILES = {
    "birds.prs": HEADER
    + "ruleset = birds.\nw(%A, %B) :: PRED(%X, %A) ==> PRED(%X, %B).\n@w(heron, héron).\n",
    "maybe.prs": HEADER + "ruleset = maybe.\nPRED(%X, héron) ?=> PRED(%X, aigrette).\n",
    "bad.prs": HEADER + "ruleset = bad.\na ==> .\nb ==> c.\n@nowhere.\n",
    "warns.prs": HEADER + "ruleset = warns.\na(%Lonely) ==> b.\n",
    "heron.txt": "PRED(var(0),heron)\n",
    "owl.txt": "PRED(var(0),owl)\n",
    "broken.txt": "a(1)\nb(,)\n",
    "packed.txt": "fstructure('',[],[choice([A1,A2],1)],[select(A1,1)],\n"
    "[cf(A1,eq(attr(var(0),'NUM'),'sg')),cf(A2,eq(attr(var(0),'NUM'),'pl'))],[]).\n",
}
HERON = "PRED(var(0),héron)"


@pytest.fixture
def xfer(tmp_path):
    """Run a command among FILES, check its exit status, and give its standard output and error."""
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, "utf-8")

    def run(arguments, stdin=b"", status=0, **environment):
        command = [XFER, *arguments.split()]
        environment = os.environ | environment
        done = subprocess.run(
            command, input=stdin, capture_output=True, cwd=tmp_path, env=environment, timeout=120
        )
        out, err = done.stdout.decode(), done.stderr.decode()
        assert done.returncode == status and "Traceback" not in err, err
        return out, err

    return run


def same(text, *readings):
    return Counter(unpack_text(text)) == Counter(unpack_text(reading)[0] for reading in readings)


def test_run_reads_standard_input(xfer):
    out, err = xfer("run -r birds.prs", b"PRED(var(0),heron)")
    assert same(out, HERON) and err == ""


def test_run_takes_files_in_order(xfer):
    out, _ = xfer("run -r birds.prs owl.txt heron.txt")
    assert out.index("owl") < out.index("héron")


def test_run_writes_a_file(xfer, tmp_path):
    assert xfer("run -r birds.prs heron.txt -o out.txt") == ("", "")
    assert same((tmp_path / "out.txt").read_text("utf-8"), HERON)


def test_run_chains_rule_sets(xfer):
    out, _ = xfer("run -r birds.prs -r maybe.prs heron.txt")
    assert same(out, HERON, "PRED(var(0),aigrette)")


def test_run_writes_json_that_it_can_read(xfer):
    out, _ = xfer("run -r birds.prs heron.txt --from facts --to json")
    assert json.loads(out)["facts"] == [{"context": "1", "fact": HERON}]
    assert json.loads(xfer("run -r maybe.prs", out.encode())[0])["solutions"] == 2
    lines = xfer("run -r birds.prs --to json", b"^a<n>$^.<sent>$ ^b<n>$^.<sent>$")[0].splitlines()
    assert [json.loads(line)["rulesets"] for line in lines] == [json.loads(out)["rulesets"]] * 2


@pytest.mark.parametrize(("option", "count"), [("", 1), ("--option no_select=1", 2)])
def test_run_knows_the_format_from_the_content_and_takes_options(xfer, option, count):
    out, _ = xfer(f"run -r birds.prs packed.txt {option}")
    assert len(fstructures.read(out).readings(select=False)) == count


def test_run_traces_to_standard_error(xfer):
    out, err = xfer("run -r birds.prs heron.txt --trace")
    assert same(out, HERON)
    assert "birds.prs" in err and "PRED(var(0),heron)" in err and HERON in err


def test_run_keeps_warnings_out_of_the_result(xfer):
    out, err = xfer("run -r warns.prs", b"a(1)")
    assert same(out, "b") and "warns.prs:3:3: warning: " in err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "latin-1"])
def test_run_in_the_c_locale(xfer, tmp_path, encoding):
    (tmp_path / "other.prs").write_bytes(FILES["maybe.prs"].replace("\n", "\r\n").encode(encoding))
    plain = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    out, _ = xfer("run -r other.prs", HERON.encode(encoding), **plain)
    assert same(out, HERON, "PRED(var(0),aigrette)")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run -r bad.prs heron.txt", "bad.prs:3:7: error: "),
        ("run -r birds.prs broken.txt", "broken.txt:2:3: error: "),
        ("run -r nowhere.prs heron.txt", "nowhere.prs"),
        ("run -r birds.prs nowhere.txt", "nowhere.txt"),
        ("run -r birds.prs heron.txt -o no/folder/out.txt", "no/folder/out.txt"),
        ("check nowhere.prs", "nowhere.prs"),
        ("compile bad.prs", "bad.prs:3:7: error: "),
    ],
)
def test_a_failure_says_where_and_prints_no_result(xfer, arguments, message):
    out, err = xfer(arguments, status=1)
    assert out == "" and message in err


def test_a_failed_run_leaves_the_output_file_alone(xfer, tmp_path):
    xfer("run -r birds.prs broken.txt -o owl.txt", status=1)
    assert (tmp_path / "owl.txt").read_text() == FILES["owl.txt"]


def test_check_passes_rules_that_only_warn(xfer):
    _, err = xfer("check birds.prs warns.prs")
    assert "warns.prs:3:3: warning: " in err and "error" not in err


def test_check_reports_everything_in_every_file(xfer):
    _, err = xfer("check bad.prs warns.prs", status=1)
    assert "a ==> .\n      ^\n" in err
    assert all(
        place in err for place in ("bad.prs:3:7: error", "bad.prs:5:1: error", "warns.prs:3:3: warning")
    )


def test_compile_prints_prolog(xfer, tmp_path):
    out, _ = xfer("compile birds.prs")
    assert "héron" in out and ":-" in out
    (tmp_path / "out.pl").write_text(out, "utf-8")
    goal = "open('out.pl',read,S,[encoding(utf8)]), repeat, read(S,end_of_file), !"
    subprocess.run(["swipl", "-g", goal, "-t", "halt"], cwd=tmp_path, check=True, timeout=60)


def test_compile_prints_expanded_rules_that_run_alike(xfer, tmp_path):
    out, _ = xfer("compile birds.prs --emit rules")
    assert "@" not in out and "::" not in out
    (tmp_path / "expanded.prs").write_text(out, "utf-8")
    assert same(xfer("run -r expanded.prs heron.txt")[0], HERON)


@pytest.mark.parametrize("jobs", [1, 2])
def test_run_passes_state_from_sentence_to_sentence(xfer, tmp_path, jobs):
    rules = "+w(%W), state(last(%L)) ==> after(%L), state(last(%W)).\nstart ==> state(last(none))."
    (tmp_path / "state.prs").write_text(HEADER + rules)
    inputs = [["w(0)"]] * 20 + [["start"]] + [[f"w({n})"] for n in range(30)]
    lines = "".join(json.dumps({"facts": facts}) + "\n" for facts in inputs)
    out, _ = xfer(f"run -r state.prs --jobs {jobs}", lines.encode())
    replies = [json.loads(line) for line in out.splitlines()]
    assert [reply.get("state") for reply in replies[19:22]] == [
        None,
        ["state(last(none))"],
        ["state(last(0))"],
    ]
    assert len(replies) == 51 and {"context": "1", "fact": "after(28)"} in replies[-1]["facts"]
