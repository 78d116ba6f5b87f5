"""Scoring by dependency triples."""

import itertools
import json
import random
import re
import subprocess
import sys

import pytest

from xfer.formats import triples
from xfer.formats.triples import Node
from xfer.scoring.alignment import Aligner

PACKED = """fstructure('A cat', [], [choice([A1,A2,A3],1)], [select(A2,1)], [
cf(1,eq(attr(var(0),'PRED'),semform(cat,4,[],[]))),
cf(or(A1,A2),eq(attr(var(0),'CASE'),nom)),
cf(or(A1,A3),eq(attr(var(0),'NUM'),sg))], []).
"""
GOLD = "sentence(\nstructure(PRED(cat~9, cat) NUM(cat~9, sg)))\n"


def xfer(*arguments):
    command = [sys.executable, "-m", "xfer", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=100)


def scored(*arguments):
    done = xfer("match", "--json", *arguments)
    assert (done.returncode, done.stderr) == (0, "")
    return json.loads(done.stdout)


def shuffled(text, rng):
    """One record, with other indices and its triples in another order."""
    numbers = rng.sample(range(1000), 1000)
    record = triples.parse(re.sub(r"~(\d+)", lambda found: f"~{numbers[int(found[1])]}", text), "f")
    rng.shuffle(record.written)
    return record.text(triple for triple, _ in record.written)


@pytest.fixture
def bank(shared):
    return shared / "data/parc700/gold700.rasp"


@pytest.fixture
def pair(tmp_path):
    (tmp_path / "S1.pl").write_text(PACKED)
    (tmp_path / "G1.fdsc").write_text(GOLD)
    return tmp_path / "S1.pl", tmp_path / "G1.fdsc"


def test_parc_700_matches_itself_shuffled_and_scores_known_changes(bank, tmp_path):
    rng, source = random.Random(1), tmp_path / "source.fdsc"
    records = [shuffled(text, rng) for text, _ in triples.FORMAT.documents(bank.read_text())]
    source.write_text("".join(records))
    report = scored(source, bank)
    assert (report["exact"], report["selected"]["f_score"]) == (700, 1)
    total, subjects = report["selected"]["target"], report["selected"]["relations"]["subj"]["target"]
    assert total == 26019  # Of 26,021 lines, two repeat a triple.

    text = re.sub(r"\bsubj\(", "agent(", "".join(records[:200]), count=100) + "".join(records[200:])
    source.write_text(re.sub(r"\btense\([^)]*\)", "", text, count=50))
    changed = scored(source, bank)["selected"]
    assert (changed["precision"], changed["recall"]) == ((total - 150) / (total - 50), (total - 150) / total)
    assert changed["relations"]["subj"]["recall"] == (subjects - 100) / subjects


def test_alignment_equals_trying_every_pairing():
    rng = random.Random(2)
    nodes = [Node(word, str(n)) for n, word in enumerate("aaaabb")]

    def graph():
        return {(rng.choice("rs"), rng.choice(nodes), rng.choice([*nodes, "x"])) for _ in range(12)}

    for _ in range(300):
        source, target = graph(), graph()
        pairings = [
            dict(zip(nodes, a + b, strict=True))
            for a in itertools.permutations(nodes[:4])
            for b in itertools.permutations(nodes[4:])
        ]
        most = max(len({tuple(p.get(x, x) for x in triple) for triple in source} & target) for p in pairings)
        pairs, proven = Aligner(sorted(target, key=str)).align(sorted(source, key=str))
        assert (len(pairs), proven) == (most, True)


def test_best_finds_a_planted_reading_and_rebanks_it(shared, tmp_path):
    packed, gold, rebanked = shared / "data/fstructures/liger/testdirS12.pl", tmp_path / "g", tmp_path / "r"
    records = [text for text, _ in triples.FORMAT.documents(xfer("triples", packed).stdout)]
    assert len(records) == 696
    gold.write_text(shuffled(records[500], random.Random(3)))
    (found,) = scored(packed, gold, "--mode", "best", "--sentences", "--rebank", rebanked)["details"]
    assert (found["f_score"], found["readings"]) == (1, 696)
    assert scored(rebanked, gold)["exact"] == 1
    assert "choice(" not in rebanked.read_text() and "surfaceform(" in rebanked.read_text()
    first = xfer("match", packed, gold, "--json", "--mode", "best", "--limit", 5)
    assert json.loads(first.stdout)["best"]["f_score"] < 1 and "first 5 of 696" in first.stderr


def test_modes(pair):
    (selected,) = scored(*pair, "--diff")["details"]
    assert selected["f_score"] == 0.5
    assert (selected["only_source"], selected["only_target"]) == (["CASE(cat~4, nom)"], ["NUM(cat~9, sg)"])
    report = scored(*pair, "--mode", "average")
    assert report["best"]["f_score"] == 1
    assert (report["average"]["precision"], report["average"]["recall"]) == pytest.approx((5 / 7, 5 / 6))


def test_the_records_of_a_sentence_are_its_readings(pair, tmp_path):
    unpacked = tmp_path / "all.fdsc"
    xfer("triples", pair[0], "--option", "no_select", "-o", unpacked)
    (found,) = scored(unpacked, pair[1], "--mode", "best", "--sentences")["details"]
    assert (found["f_score"], found["readings"]) == (1, 3)


def test_reconfigure(pair, tmp_path):
    (tmp_path / "r.prs").write_text('" PRS (1.0) "\nruleset = r.\nNUM(%%,%%) ==> 0.\nCASE(%%,%%) ==> 0.')
    chain = ["-r", "fs_triples", "-r", tmp_path / "r.prs"]
    assert scored(*pair, *chain)["selected"]["recall"] == 0.5
    assert scored(*pair, *chain, "--reconfigure")["exact"] == 1


def test_folders_pair_by_stem_and_failures_are_counted(tmp_path):
    files = {"s/1.pl": PACKED, "g/1.fdsc": GOLD, "s/2.pl": PACKED, "s/3.pl": PACKED, "g/3.fdsc": GOLD * 2}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    done = xfer("match", tmp_path / "s", tmp_path / "g", "--mode", "best")
    assert done.returncode == 1 and "2.*" in done.stderr and "has 1 sentence(s)" in done.stderr
    assert "1 sentence(s), 1 matched exactly; 2 failed" in done.stdout


def test_compat(pair, tmp_path):
    stems = ["--sourceStem", tmp_path / "S", "--targetStem", tmp_path / "G", "--rebankStem", tmp_path / "R"]
    modes = ["--sourceMode", "fs_file", "--targetMode", "dep_file", "--matchMode", "best"]
    done = xfer("compat", "triples", "match", *stems, *modes, "--from", 1, "--to", 1)
    assert done.returncode == 0 and "F-score 100.00%" in done.stdout
    rebanked = (tmp_path / "R1.pl").read_text()
    assert "NUM" in rebanked and "CASE" not in rebanked
    done = xfer("compat", "triples", "match", "--sourceFile", pair[0], "--targetFile", pair[1], "--diff")
    assert "  target: NUM(cat~9, sg)\n" in done.stdout
