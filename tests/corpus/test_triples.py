"""The triples format, the default rules, and the commands that write triples."""

import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xfer import formats
from xfer.engine.local import LocalEngine
from xfer.errors import InputError
from xfer.formats import triples
from xfer.formats.triples import Node
from xfer.jobs import Job
from xfer.limits import Limits
from xfer.rulefiles.sources import DiskSources, UploadSources
from xfer.scoring import rule_files
from xfer.terms import notation

RECORD = """sentence(
  id(doc_1.1, set_1.1)
sentence_form(Cats\\, they say; nap.)
structure(  subj(nap~0, cat~1)
  num(cat~1, pl)
  number(cat~1, 1\\,000~2))
)
"""


def xfer(*arguments):
    command = [sys.executable, "-m", "xfer", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=100)


def transfer(text, rules=None, to="triples", **job):
    engine = LocalEngine(Limits())
    files = {"r.prs": f'" PRS (1.0) "\nruleset = r.\n{rules}'}
    sources = DiskSources(rule_files(None)[0]) if rules is None else UploadSources("r.prs", files)
    ruleset = engine.compile(sources)
    assert not ruleset.warnings
    return engine.run([ruleset], Job(input=text, to_format=to, **job))


def spelled(text):
    records = [triples.parse(part, "f") for part, _ in triples.FORMAT.documents(text)]
    return [{triples.spell(triple) for triple, _ in record.written} for record in records]


def test_parc_700_round_trips_byte_for_byte(shared):
    bank = shared / "data/parc700/gold700.rasp"
    done = xfer("triples", bank)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout == bank.read_text()


def test_rules_rewrite_triples_and_the_rest_stays():
    result = transfer(RECORD, "num(%Word:%Id, pl) ==> plural(%Word:%Id, +).")
    assert result.output == RECORD.replace("  num(cat~1, pl)\n", "").replace(
        "~2))", "~2)\n  plural(cat~1, +))"
    )


words = st.text(st.sampled_from("ae n_~1,;()\\\n\ré'%"), max_size=5)
parts = words | st.builds(Node, st.none() | words, st.sampled_from(["0", "12"]))


@settings(max_examples=300, derandomize=True, deadline=None)
@given(words.filter(bool), st.lists(parts, max_size=3))
def test_any_triple_reads_back(relation, arguments):
    triple = (relation, *arguments)
    record = triples.parse(f"sentence(\nstructure({triples.spell(triple)}))", "f")
    assert [each for each, _ in record.written] == [triple]


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (RECORD.replace("pl)", "pl"), 5, "expected ',' or ')'"),
        (RECORD.replace("pl)", "pl))"), 7, "the sentence has ended"),
        (RECORD.replace("pl)", "pl),"), 5, "expected a triple"),
        (RECORD[:-2], 6, "expected a field"),
        ("sentence(id(1))", 1, "without a structure"),
        (RECORD * 2, 8, "second sentence"),
        ("", 1, "expected sentence("),
    ],
)
def test_a_mistake_is_located(text, line, message):
    with pytest.raises(InputError) as caught:
        triples.parse(text, "f")
    assert message in caught.value.message
    assert caught.value.diagnostics[0].line == line


def test_recognition():
    assert formats.recognise(RECORD) == formats.canonical("dep_file") == "triples"
    assert formats.recognise("sentence(s1), structure(s1)") == "facts"


@pytest.mark.parametrize(
    ("facts", "expected"),
    [
        (
            "PRED(var(0),see), lex_id(var(0),7), arg(var(0),1,var(1)), nonarg(var(0),1,NULL), "
            "PRED(var(1),cat), proj(var(1),o::,var(2)), in_set(var(1),var(3))",
            "PRED(see~7, see)|arg1(see~7, cat~1)|nonarg1(see~7, NULL)|PRED(cat~1, cat)|o::(cat~1, _~2)|"
            "in_set(cat~1, _~3)",
        ),
        (
            "PRED(var(0),a), lex_id(var(0),7), PRED(var(1),a), lex_id(var(1),7)",
            "PRED(_~0, a)|lex_id(_~0, a~7)|PRED(_~1, a)|lex_id(_~1, a~7)",
        ),
        ("PFORM(var(0),semform(to,3,[var(1)],[]))", "PFORM(_~0, to~3)|arg1(to~3, _~1)"),
    ],
)
def test_default_rules(facts, expected):
    assert spelled(transfer(facts).output) == [set(expected.split("|"))]


def test_each_reading_is_a_record():
    packed = (
        "choice([A1,A2],1), choice([B1,B2],A2), cf(A1,PRED(var(0),a)), cf(B1,PRED(var(0),b)), N(var(0),s)"
    )
    found = spelled(transfer(packed).output)
    expected = [{"PRED(a~0, a)", "N(a~0, s)"}, {"PRED(b~0, b)", "N(b~0, s)"}, {"N(_~0, s)"}]
    assert sorted(map(sorted, found)) == sorted(map(sorted, expected))


def test_what_triples_cannot_hold_is_warned_of():
    assert "[a,b]" in transfer("f(var(0),[a,b])").warnings[0].message
    result = transfer(", ".join(f"w({n})" for n in range(10)), "w(%N) ?=> v(%N).")
    assert "first 1000 of 1024" in result.warnings[0].message


def test_default_rules_keep_every_fact_and_node_of_every_reading(shared):
    text = (shared / "data/fstructures/liger/testdirS12.pl").read_text()
    before = transfer(text, "", "json", readings=696).readings
    sizes = []
    for reading in before[::29]:
        facts = [notation.parse(fact) for fact in reading]
        nodes = {part for fact in facts for part in fact if isinstance(part, tuple) and part[0] == "var"}
        (after,) = triples.readings(transfer("\n".join(reading), to="json"))
        assert len(after) == sum(fact[0] != "lex_id" for fact in facts)
        assert len({part for triple in after for part in triple if isinstance(part, Node)}) == len(nodes)
        sizes.append(frozenset(after))
    assert set(sizes) <= set(map(frozenset, triples.readings(transfer(text, to="json"))))


def test_compat_goes_on_after_a_missing_file(tmp_path):
    fs = "fstructure('It''s, ok',[],[],[],[cf(1,eq(attr(var(0),'PRED'),semform(ok,4,[],[])))],[]).\n"
    for number in (1, 3):
        (tmp_path / f"G{number}.pl").write_text(fs)
    flags = ["--inStem", tmp_path / "G", "--outStem", tmp_path / "T", "--from", 1, "--to", 3]
    done = xfer("compat", "triples", "transfer", "--inMode", "fs_file", *flags)
    assert done.returncode == 1 and "G2.pl" in done.stderr
    assert sorted(path.name for path in tmp_path.glob("T*")) == ["T1.fdsc", "T3.fdsc"]
    expected = "sentence(\nsentence_form(It's\\, ok)\nstructure(\n  PRED(ok~4, ok))\n)\n\n"
    assert (tmp_path / "T3.fdsc").read_text() == expected
