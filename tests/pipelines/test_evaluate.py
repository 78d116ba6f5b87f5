"""`xfer evaluate`."""

import json
import random
import sys

import pytest
import sacrebleu

from commands import HEADER, xfer
from xfer.errors import SetupError
from xfer.scoring.translations import Judge, Text

FILES = {
    "source": "The car is black.\nThe dog is black.\nThe house is big.\n",
    "right": "El automóvil es negro.\r\nEl perro es negro.\r\nLa casa es grande.",
    "old": "El coche es negro.\nEl perro es negro.\nLa casa es grande.\n",
    "new": "\ufeffEl automóvil es negro.\nEl can es negro.\nLa casa es grande.\n",
    "short": "El coche es negro.\n",
    "empty": "",
    "cars.prs": HEADER + "lemma(%W, coche) ==> lemma(%W, automóvil).",
    "eng-spa_cars.toml": 'extends = "eng-spa"\n[[stage]]\nafter = "bilingual"\nrules = "cars.prs"\n',
}


def noisy(rng, lines, share):
    return Text("noisy", [" ".join(w if rng.random() > share else "zz" for w in x.split()) for x in lines])


@pytest.fixture(scope="module")
def texts():
    rng = random.Random(1)
    lines = [" ".join(rng.choices(["uno", "dos", "tres", "seis", "ocho"], k=9)) for _ in range(60)]
    return Text("right", lines), noisy(rng, lines, 0.3), noisy(rng, lines, 0.1)


def test_the_scores_are_those_of_sacrebleu(texts):
    right, worse, better = texts
    found = Judge([right]).compare(worse, better, 200)
    for name, score in (("chrF", sacrebleu.corpus_chrf), ("BLEU", sacrebleu.corpus_bleu)):
        measure = found.measures[name]
        assert measure[:2] == pytest.approx([score(each.lines, [right.lines]).score for each in texts[1:]])
        assert 0 < measure.interval[0] < measure.gain < measure.interval[1]
    line, gain = found.changes[0]
    old, new = (sacrebleu.sentence_chrf(t.lines[line - 1], [right.lines[line - 1]]).score for t in texts[1:])
    assert gain == pytest.approx(new - old)


def test_the_resampling_is_paired_and_seeded(texts):
    judge = Judge(texts[:1])
    assert judge.compare(texts[1], texts[1], 50).measures["chrF"].interval == (0, 0)
    one, same, other = (judge.compare(*texts[1:], 50, seed) for seed in (7, 7, 8))
    assert one == same != other


def test_without_sacrebleu_the_message_names_the_extra(texts, monkeypatch):
    monkeypatch.setitem(sys.modules, "sacrebleu", None)
    with pytest.raises(SetupError, match=r"xfer-server\[rank\]"):
        Judge(texts[:1])


def test_two_files_with_their_gains_and_losses(tmp_path):
    report = json.loads(xfer(tmp_path, "evaluate", "old", "new", "-r", "right", "--json", files=FILES).stdout)
    assert report["lines"] == {"all": 3, "changed": 2, "gained": 1, "lost": 1}
    assert [(each["line"], each["candidate"]) for each in report["gained"] + report["lost"]] == [
        (1, "El automóvil es negro."),
        (2, "El can es negro."),
    ]
    totals = xfer(tmp_path, "evaluate", "old", "new", "-r", "right", "--examples", "0").stdout
    assert "2 of 3 lines changed" in totals
    assert "negro" not in totals


def test_two_pipelines_each_with_its_flags(tmp_path):
    sides = "eng-spa_cars --disable cars:1", "eng-spa_cars.toml"
    done = xfer(
        tmp_path, "evaluate", *sides, "-d", ".", "-s", "-", "-r", "right", files=FILES, input=FILES["source"]
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.count(" 100.00 ") == 2
    assert "  baseline:  El coche es negro.\n  candidate: El automóvil es negro.\n" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["old", "short", "-r", "right"], "right has 3 line(s), but short has 1"),
        (["empty", "empty", "-r", "empty"], "empty is empty"),
        (["old", "eng-spa", "-r", "right"], "give the text with --source"),
        (["old", "eng-spa --loud", "-r", "right", "-s", "source"], "unrecognized arguments: --loud"),
    ],
)
def test_mistakes(tmp_path, arguments, message):
    done = xfer(tmp_path, "evaluate", *arguments, files=FILES)
    assert (done.returncode, done.stdout) == (1, "")
    assert message in done.stderr


def test_empty_lines_at_the_end_are_no_sentences(tmp_path):
    files = FILES | {
        "source": FILES["source"] + "\n \n",
        "right": FILES["right"] + "\n\n",
        "old": "El coche es negro.\nEl perro es negro.\n\n",
    }
    done = xfer(tmp_path, "evaluate", "old", "eng-spa", "-s", "source", "-r", "right", "--json", files=files)
    report = json.loads(done.stdout)
    assert (report["lines"]["all"], [each["line"] for each in report["gained"]]) == (3, [3])


def test_decomposed_letters_get_a_warning(tmp_path):
    files = FILES | {"new": FILES["new"].replace("ó", "o\u0301")}
    done = xfer(tmp_path, "evaluate", "old", "new", "-r", "right", files=files)
    assert done.stderr.startswith("new:1: warning: a letter is decomposed")
