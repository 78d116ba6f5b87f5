"""Translating with Debian's pairs, and with programs that misbehave."""

import os
import pickle
import random
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import xfer
from xfer.engine.local import LocalEngine
from xfer.pipelines import markup, programs
from xfer.pipelines.catalog import find
from xfer.pipelines.definition import Pipeline, Program, Request, StageError
from xfer.pipelines.translator import Translator

BLACK, NEGRO = "The dog is black.", "El perro es negro."
PETS = '" PRS (1.0) " ruleset = pets. lemma(%W, perro) ==> lemma(%W, {}).'
FICKLE = """
import os, sys, time
text = b""
while part := os.read(0, 65536):
    text += part
    if b"die" in text: sys.exit("I give up")
    if b"hang" in text: time.sleep(600)
    while b"flood" in text: os.write(1, b"x" * 65536)
    while b"grumble" in text: os.write(2, b"x" * 65536)
    if text.endswith(b"\\0"):
        sys.stdout.buffer.write(text.upper().replace(b"NUL", b"\\0")); sys.stdout.flush(); text = b""
sys.stdout.buffer.write(text.upper())
"""


@pytest.fixture
def translator():
    with Translator(LocalEngine(), most=2) as translator:
        yield translator


def apertium(name, text, *flags):
    return subprocess.run(
        ["apertium", *flags, name], input=text.encode(), capture_output=True, check=True
    ).stdout.decode()


def of_program(*command, name="only", **fields):
    return Pipeline(name, "", (Program("odd", command, **fields),))


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def ends_soon(pids):
    deadline = time.monotonic() + 20
    while any(map(is_running, pids)) and time.monotonic() < deadline:
        time.sleep(0.01)
    return not any(map(is_running, pids))


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        (
            "eng-spa",
            ["A lot of dogs bark", "They zorbed the blick quickly.", "It is $5 [or] ^so\\ <b>\n\nno", ""],
        ),
        ("es-pt", ["Ángel y Clara vieron un todo.", "Ellos zorbaron el blico ayer."]),
        ("spa-cat", ["Es grande como una casa.", "Ellos zorbaron el blico de el año."]),
        ("hbs-eng", ["Ovo je kuća.", "Vlada će sutra objaviti novi zakon"]),
    ],
)
def test_each_text_gets_what_a_new_apertium_gives_it(translator, name, texts):
    expected = {text: apertium(name, text) for text in texts}
    for text in random.Random(1).sample(texts * 4, len(texts) * 4):
        assert translator.translate(find(name), Request(text)).text == expected[text]


def test_the_tagger_is_replaced_after_the_words_that_change_it_and_no_others(translator):
    pipeline = find("eng-spa")

    def tagger_after(text):
        translator.translate(pipeline, Request(text))
        return translator.pids()["eng-spa"]["tagger"]

    first = tagger_after(BLACK)
    assert tagger_after("I am here.") == first  # It does not know this word's tags either.
    assert tagger_after("A lot of dogs bark.") != first


@pytest.mark.parametrize(
    ("rule", "lasts"), [("n [$%kept=1.number] {1} | v {1[number=$%kept]}", False), ("n {1}", True)]
)
def test_rtx_proc_keeps_running_unless_its_rules_have_variables(translator, tmp_path, rule, lasts):
    (tmp_path / "r.rtx").write_text(f"number = sg pl;\nn: _.number;\nv: _.number;\nNP: _;\nNP -> {rule} ;\n")
    subprocess.run(["rtx-comp", "r.rtx", "r.bin"], cwd=tmp_path, check=True)
    pipeline, verb = (
        of_program("rtx-proc", "r.bin", folder=str(tmp_path)),
        Request("^a<v><sg>/b<v><sg>$", "none"),
    )
    first, pids = translator.translate(pipeline, verb).text, translator.pids()
    assert translator.translate(pipeline, Request("^c<n><pl>/d<n><pl>$", "none")).text == "^d<n><pl>$"
    assert translator.translate(pipeline, verb).text == first
    assert (translator.pids() == pids) == lasts


def test_a_long_text_whole_and_in_blocks(translator):
    text = "A lot of dogs bark. They zorbed the blick's house,\nand I saw it. " * 400
    expected, pipeline = apertium("eng-spa", text, "-u"), find("eng-spa")
    assert translator.translate(pipeline, Request(text, mark_unknown=False)).text == expected
    data = markup.deformat(text, "txt").encode()
    blocks = (data[start : start + 7001] for start in range(0, len(data), 7001))
    parts = translator.stream(pipeline, Request(mark_unknown=False), blocks)
    assert markup.reformat("".join(part.text for part in parts), "txt") == expected


@pytest.mark.parametrize(
    "stream", ["The [[t:b:1]]black dog[[/]] barks.[]", "The dog.[]\0A cat.[]", "a <odd> cat.[]"]
)
def test_streams_with_bound_blanks_and_ends_inside(translator, stream):
    pipeline = find("eng-spa")
    assert translator.translate(pipeline, Request(stream, "none")).text == apertium(
        "eng-spa", stream, "-f", "none"
    )
    assert translator.translate(pipeline, Request(BLACK)).text == NEGRO


def test_a_program_that_reads_past_the_end_of_its_text(translator, monkeypatch):
    monkeypatch.setattr(programs, "_PATIENCE", 0.2)
    pipeline = of_program("apertium-pretransfer")
    assert translator.translate(pipeline, Request("^a$", "none")).text == "^a$"
    with pytest.raises(StageError, match="Unexpected EOF"):
        translator.translate(pipeline, Request("^a", "none"))
    assert translator.translate(pipeline, Request("^b$", "none")).text == "^b$"


def test_what_would_cut_a_stream_short_is_refused(translator):
    with pytest.raises(xfer.InputError, match="U.FFFF"):
        translator.translate(find("eng-spa"), Request("a \uffff b", "none"))


def test_programs_that_are_killed_between_texts_cost_nothing(translator):
    pipeline = find("eng-spa")
    translator.prepare(pipeline)
    for pid in translator.pids()["eng-spa"].values():
        os.kill(pid, signal.SIGKILL)
        assert translator.translate(pipeline, Request(BLACK)).text == NEGRO


@pytest.mark.parametrize("flushes", [True, False])
@pytest.mark.parametrize(
    ("word", "message"),
    [("die", "status 1: I give up"), ("flood", "flooded"), ("grumble", "flooded"), ("hang", "time limit")],
)
def test_only_its_own_request_fails(translator, word, message, flushes):
    pipeline = of_program(sys.executable, "-Sc", FICKLE, flushes=flushes)
    assert translator.translate(pipeline, Request("one")).text == "ONE"
    pid = translator.pids()["only"]["odd"]
    with pytest.raises(xfer.XferError, match=message) as caught:
        translator.translate(pipeline, Request(word, timeout=0.2 if word == "hang" else None))
    assert "stage odd" in pickle.loads(pickle.dumps(caught.value)).message
    assert not is_running(pid)
    assert translator.translate(pipeline, Request("two")).text == "TWO"


def test_an_early_nul_is_no_answer(translator):
    pipeline = of_program(sys.executable, "-Sc", FICKLE, flushes=True)
    with pytest.raises(StageError, match="NUL"):
        translator.translate(pipeline, Request("a nul b"))
    assert translator.translate(pipeline, Request("two")).text == "TWO"


def test_a_program_that_leaves_its_input_unread_fails(translator):
    with pytest.raises(StageError, match="whole text"):
        translator.translate(of_program("head", "-c", "5"), Request("word " * 100_000))


def test_a_stream_fails_with_the_stage_that_died(translator):
    stages = (Program("odd", (sys.executable, "-Sc", FICKLE)), *find("eng-spa").stages)
    with pytest.raises(StageError) as caught:
        list(translator.stream(Pipeline("p", "", stages), Request(), [b"a ", b"die"]))
    assert caught.value.stage == "odd"


def test_the_number_of_pipelines_is_bounded(translator):
    pids = {}
    for name in "abac":
        translator.translate(of_program("apertium-pretransfer", name=name), Request("x"))
        pids[name] = translator.pids()[name]["odd"]
    assert [name for name, pid in pids.items() if is_running(pid)] == ["a", "c"] == list(translator.pids())


def test_a_hanging_program_and_its_children_end_with_a_killed_owner(tmp_path):
    os.mkfifo(told := tmp_path / "pids")
    (tmp_path / "m.mode").write_text(f"cat >/dev/null; sleep 600 & echo $$ $! >'{told}'; wait")
    with subprocess.Popen(
        [sys.executable, "-c", "import xfer; xfer.translate('m.mode', 'a')"], cwd=tmp_path
    ) as owner:
        pids = told.read_text().split()
        assert len(pids) == 2 and all(map(is_running, pids))
        owner.kill()
    assert ends_soon(pids)


@pytest.fixture
def pets(tmp_path):
    path = tmp_path / "pets.toml"
    path.write_text('extends = "eng-spa"\n[[stage]]\nname = "mine"\nafter = "bilingual"\nruleset = "pets"')
    return lambda animal="gato", **fields: xfer.translate(
        path, BLACK, rulesets={"pets": xfer.loads(PETS.format(animal))}, **fields
    )


def test_a_stored_rule_set_is_the_one_that_the_request_brings(pets, tmp_path):
    assert [pets(animal).text.split()[1] for animal in ("gato", "oso", "gato")] == ["gato", "oso", "gato"]
    with pytest.raises(xfer.InputError, match="only a server"):
        xfer.translate(tmp_path / "pets.toml", BLACK)


def test_questions_and_options_go_to_their_stage(pets):
    translation = pets(trace=True, stages=True, why=["mine:1", "interchunk:2"])
    assert {event["stage"] for event in translation.trace} >= {"mine", "transfer"}
    assert {(each["stage"], each["rule"]) for each in translation.why} == {("mine", 1), ("interchunk", 2)}
    outputs = {stage["name"]: stage["output"] for stage in translation.stages}
    assert "/perro<n>" in outputs["bilingual"] and "/gato<n>" in outputs["mine"]
    assert [event["ruleset"] for event in pets(trace=True, only="mine:1").trace] == ["mine"]
    assert pets(disable="mine:1").text == pets(options={"mine:active": "no"}).text == NEGRO
    assert pets(options={"active": "no"}).text == NEGRO
    assert pets().text == "El gato es negro."
    for written, message in (
        ("tagger:1", "outside program"),
        ("mine:2", "no rule 2"),
        ("yours:1", "no stage"),
    ):
        with pytest.raises(xfer.InputError, match=message):
            pets(why=written)


def test_a_parser_without_null_flush(tmp_path):
    (tmp_path / "parse.py").write_text(
        "import sys\nfor n, word in enumerate(sys.stdin.read().split(), 1):\n"
        "    print(n, word, word, 'X', '_', '_', n - 1, 'dep', '_', '_', sep='\\t')\nprint()"
    )
    (tmp_path / "owls.prs").write_text('" PRS (1.0) " lemma(%W, owl) ==> lemma(%W, hibou).')
    (tmp_path / "p.toml").write_text(
        f'[[stage]]\ncommand = ["{sys.executable}", "parse.py"]\nfrom = "text"\nto = "conllu"\n'
        '[[stage]]\nrules = "owls.prs"'
    )
    for word in ("[an]", "one"):
        rows = xfer.translate(tmp_path / "p.toml", f"{word} owl").text.strip().split("\n")
        assert [row.split("\t")[2] for row in rows] == [word, "hibou"]
