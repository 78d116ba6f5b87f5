"""ATR's bracket notation, on its own and through PRS rules."""

import random

import pytest

import xfer
from commands import HEADER
from commands import xfer as command
from xfer import formats
from xfer.errors import InputError, LimitError, RunError
from xfer.formats.rws import brackets, comparison, facts_of
from xfer.formats.rws.brackets import Node
from xfer.limits import Limits

GO = ";>No. d1-2 行きます\n;No.12\n[[sem [[reln 行く-1] [agen !sp[]]]] ; who\n [speaker !SP]]\n"
GEHEN = ";;;No.12\n[[SEM [[RELN GEHEN-V]\n       [AGEN !X1[]]]]\n [SPEAKER !X1]]\n"
RULE = "RELN(%X, 行く-1) ==> RELN(%X, gehen-v)."


def read(text):
    return brackets.read(text, "in", Limits())


def run(rules, text=GO, **fields):
    return xfer.transfer(xfer.loads(HEADER + rules), text, **fields)


def test_tags_share_in_any_order_and_make_cycles():
    root = read("!r[[a !x] [b !X[[up !R]]] [c []] [d !x[]]]")[0].root
    assert root.features["A"] is root.features["B"] is root.features["D"]
    assert root.features["A"].features["UP"] is root
    assert brackets.write(root) == "!X1[[A !X2[[UP !X1]]]\n    [B !X2]\n    [C []]\n    [D !X2]]"


def test_symbols_are_folded_and_types_kept():
    root = read(':human [[a Straße] [b "Kyoto; Hotel"] [c |x y|] [d :word при] [e :key]]')[0].root
    assert " ".join(brackets.write(root).split()) == (
        ':HUMAN [[A STRAßE] [B "Kyoto; Hotel"] [C |x y|] [D :WORD ПРИ] [E :KEY]]'
    )


def test_batches_and_wrappers():
    text = GO + '(TRANSOUT :SURFACE "NO.13"\n[[a !sp]]\n")\n(transout "[[a b]]") [[a c]]\n; the end\n'
    first, second, *_ = utterances = read(text)
    assert [(each.number, each.line) for each in utterances] == [("12", 3), ("13", 5), (None, 8), (None, 8)]
    assert first.root.features["SPEAKER"] is not second.root.features["A"]
    parts = [part for part, _ in brackets.split(text)]
    assert "".join(parts) == text
    assert [len(read(part)) for part in parts] == [1, 1, 1, 1]


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("[[a b] [A c]]", 9, "already has the feature A"),
        ("[[a b c]]", 7, "expected ] after the feature's value"),
        ("[[a [[b c]", 5, "never closed"),
        ("[[a b]]]", 8, "closes nothing"),
        ("[[a ]]", 5, "expected a value"),
        ("[[a !x[[b c]]] [d !x[[b d]]]]", 19, "!X already has a value"),
        ("(TRANSOUT [[a b]]", 18, "closes TRANSOUT"),
    ],
)
def test_errors_are_located_in_a_batch(text, column, message):
    with pytest.raises(InputError, match=message) as caught:
        run("", GO + text)
    assert (caught.value.diagnostics[0].line, caught.value.diagnostics[0].column) == (5, column)


def test_a_quoted_structure_has_its_strings_escaped():
    text = '(TRANSOUT :SURFACE "NO.1" :FS "\n[[a \\"x ]; y\\"]]\n")\n' * 2
    assert [each.root.features["A"].atom for each in read(text)] == ['"x ]; y"'] * 2
    assert len(list(brackets.split(text))) == 2


def test_nesting_is_limited():
    with pytest.raises(LimitError, match="max_nesting"):
        read("[[a " * 5000 + "b" + "]]" * 5000)


def test_random_graphs_survive_writing_and_prs():
    chance, rules = random.Random(1), xfer.loads(HEADER)
    atoms = ["*SPEAKER*", "会議-N", "3", "007", "1.50", "O'K", "%X", "A,B", '"a ] b"', ":KEY", "A.B"]
    for _ in range(40):
        nodes = [Node(type=chance.choice([None, None, ":T"])) for _ in range(6)]
        for node in nodes:
            for name in chance.sample(["A", "ARG-1", "の", "IN", "D"], chance.randrange(5)):
                atom = Node(chance.choice(atoms), type=chance.choice([None, None, ":U"]))
                node.features[name] = chance.choice([atom, chance.choice(nodes)])
        text = brackets.write(nodes[0]) + "\n"
        assert facts_of(read(text)[0].root) == facts_of(nodes[0])
        assert xfer.transfer(rules, text).output == text


def test_prs_rules_rewrite_each_utterance():
    result = run(RULE, GO + GO.replace("12", "13"))
    assert (result.output, result.warnings) == (GEHEN + GEHEN.replace("12", "13"), [])


def test_prs_rules_add_shared_structures():
    output = run("+RELN(%X, %%) ==> OBJE(%X, %New), RECP(%X, %New), NAME(%New, a` b).").output
    expected = '[[sem [[reln 行く-1] [agen !s[]] [obje !n[[name "a b"]]] [recp !n]]] [speaker !s]]'
    assert comparison.difference(expected, output, "out") == []


def test_what_the_notation_cannot_hold_is_reported():
    assert "RELN(var(1),行く-1)" in run("SEM(%%, %%) ==> 0.").warnings[0].message
    assert "the first is written" in run(RULE.replace("==>", "?=>")).warnings[0].message
    with pytest.raises(RunError, match="one value"):
        run("+" + RULE)


@pytest.mark.parametrize("encoding", ["euc-jp", "shift-jis"])
def test_japanese_encodings_need_their_option(tmp_path, encoding):
    (tmp_path / "in").write_bytes(GO.replace("\n", "\r\n").encode(encoding))
    done = command(
        tmp_path, "run", "-r", "r", "in", "--option", f"encoding={encoding}", files={"r": HEADER + RULE}
    )
    assert (done.stdout, done.stderr) == (GEHEN, "")
    with pytest.raises(InputError, match="1:12: error: these bytes are not UTF-8; set the option encoding"):
        run(RULE, GO.encode(encoding))


@pytest.mark.parametrize("text", ["[[t:b:1]]^a<n>$", "[]^a<n>$", "[<p> ]^a<n>$", "[[t:a:x y]]^a<n>$"])
def test_apertium_blanks_are_not_structures(text):
    assert formats.recognise(text) == "apertium"


def test_regression_tests_compare_by_meaning(tmp_path):
    same = "[[speaker !me[]] [sem [[agen !me] [reln gehen-v]]]]"
    files = {"r.prs": HEADER + RULE, "go.in.rws": GO, "go.out.rws": same}
    assert command(tmp_path, "test", ".", files=files).returncode == 0
    done = command(tmp_path, "test", ".", files={"go.out.rws": same.replace("!me]", "[]]")})
    assert done.returncode == 1
    assert "+ <SEM AGEN> = <SPEAKER>" in done.stdout
