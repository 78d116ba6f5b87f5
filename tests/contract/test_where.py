"""Traces and answers say which file and sentence they are about, and what became of a fact."""

import subprocess

import pytest

import xfer
from apertium.transfer_files import SWAP, XFER
from commands import xfer as command
from logos_runs import NOUN
from logos_samples import BOS, STOP
from xfer.engine.local import LocalEngine
from xfer.jobs import Job
from xfer.limits import Limits

HEAD = '" PRS (1.0) "\n'
DOG = HEAD + "lemma(%W,dog) ==> lemma(%W,Hund)."
TREES = "".join(
    f"# sent_id = {name}\n1\t{word}\t{word}\tX\t_\t_\t0\troot\t_\t_\n\n"
    for name, word in (("one", "cat"), ("two", "dog"))
)
STREAM = "^a<n>$^.<sent>$\n^big<adj>$ ^dog<n>$^.<sent>$\n"
DIX = (
    '<dictionary><sdefs><sdef n="n"/></sdefs><section id="m" type="standard">'
    '<e><i>dog<s n="n"/></i></e></section></dictionary>'
)


@pytest.mark.parametrize(
    ("rules", "text", "place", "jobs"),
    [
        (DOG, TREES, ":4, sentence 2, id two", "1"),
        (DOG, TREES, ":4, sentence 2, id two", "2"),
        (DOG, STREAM, ":2, sentence 2", "1"),
        (SWAP, STREAM, ":2, sentence 2", "1"),
        (DIX, STREAM, ":2, sentence 2", "1"),
        ("\\ca N\n\\ru b > c\n", "\\a < N a >\n\\n .\n\n\\a < N b >\n", ", sentence 2", "1"),
        (
            '(rws:defrwschema2 r t t\n"on <r> b in= [[r b]] out= [[r c]]\nend")',
            ";;;No.7\n[[r a]]\n;;;No.9\n[[r b]]\n",
            ":4, sentence 2, id 9",
            "1",
        ),
        (
            "stage tran1 as written\n01 rule\n(1 -1 -1)\n-1 0 999\n",
            BOS + STOP + BOS + NOUN + STOP,
            "sentence 2",
            "1",
        ),
    ],
    ids=["conllu", "jobs", "stream", "transfer", "dictionary", "sentrans", "rws", "logos"],
)
def test_the_command_line_names_the_file_and_the_sentence(tmp_path, rules, text, place, jobs):
    for name, content in (("rules", rules), ("first", text), ("second", text)):
        (tmp_path / name).write_text(content, "utf-8")
    done = command(tmp_path, "run", "-r", "rules", "first", "second", "--trace", "--why", "1", "-j", jobs)
    lines = [line for line in done.stderr.splitlines() if " applied" in line or " translated" in line]
    assert [line.rpartition(" (")[2][:5] for line in lines] == ["first", "first", "secon", "secon"], (
        done.stderr
    )
    assert all(line.endswith(f"{place})") for line in lines), lines


def test_one_request_names_its_sentences():
    result = xfer.transfer(xfer.loads(DOG), TREES, trace=True, why=[1])
    places = [
        (each["sentence"], each["sentence_id"], each["input_line"]) for each in result.why + result.trace
    ]
    assert places == [(1, "one", 1), (2, "two", 4), (2, "two", 4)]


def test_no_report_lands_inside_an_output_line(tmp_path):
    (tmp_path / "rules").write_text(SWAP)
    (tmp_path / "in").write_text("^big<adj>$ ^dog<n>$ ^a<n>$ ^b<n>$\n^c<n>$ ^big<adj>$ ^cat<n>$")
    arguments = [XFER, "run", "-r", "rules", "in", "--trace", "--why", "1"]
    merged = subprocess.run(
        arguments, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    output = [line for line in merged.stdout.splitlines() if line.startswith("^")]
    assert output == ["^dog<n>$ ^big<adj>$ ^a<n>$ ^b<n>$", "^c<n>$ ^cat<n>$ ^big<adj>$"]


def test_explain_tells_what_became_of_a_fact():
    rules = xfer.loads(HEAD + "a ==> b.\nb ==> c.\n+bad ==> stop.")
    facts = ["a", "k", {"context": "A1", "fact": "bad"}]
    choices = [{"alternatives": ["A1", "A2"], "context": "1"}]
    found = xfer.transfer(
        rules, facts=facts, choices=choices, explain=["k", "a", "b", "c", "bad", "z"]
    ).explain
    assert [each["status"] for each in found] == [
        "passed",
        "consumed",
        "consumed",
        "added",
        "removed",
        "absent",
    ]
    assert [[event["rule"] for event in each["consumed"]] for each in found[1:3]] == [[1], [2]]


def test_facts_that_an_option_brings_are_known():
    (found,) = xfer.transfer(
        xfer.loads(HEAD + "+x ==> stop."), "a", options={"extra": "[x]"}, explain=["x"]
    ).explain
    assert found["status"] == "removed"


def test_a_cut_trace_claims_nothing():
    job = Job(facts=[f"a({n})" for n in range(30)], explain=["b(29)"])
    (found,) = LocalEngine(Limits(max_trace=1)).run([xfer.loads(HEAD + "a(%X) ==> b(%X).")], job).explain
    assert found["status"] == "unknown"


def test_a_fact_is_followed_within_its_sentence():
    rules = xfer.loads(HEAD + "lemma(%W,cat) ==> lemma(%W,dog).")
    found = xfer.transfer(rules, TREES, explain=["lemma(var(1),dog)", "lemma(var(1),owl)"]).explain
    assert [(each["status"], each.get("sentence_id")) for each in found] == [
        ("added", "one"),
        ("absent", None),
        ("passed", "two"),
    ]
