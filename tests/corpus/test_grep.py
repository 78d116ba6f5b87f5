"""Searching a corpus: `xfer.grep` for what is found, and the command for how it is shown."""

import json
import os
import pty
import random
import subprocess
from collections import Counter

import pytest

import xfer
from commands import XFER
from commands import xfer as command
from data_sets import DATA, absent


def conllu(id, *rows):
    """Each row is `ID FORM LEMMA UPOS HEAD DEPREL`, and perhaps MISC."""
    lines = [f"# sent_id = {id}"]
    for row in rows:
        number, form, lemma, upos, head, relation, misc = [*row.split(" "), "_"][:7]
        lines.append("\t".join([number, form, lemma, upos, "_", "_", head, relation, "_", misc]))
    return "\n".join(lines) + "\n\n"


BANK = conllu(
    "a1",
    "1 Big big ADJ 3 amod",
    "2 old old ADJ 3 amod",
    "3 dogs dog NOUN 4 nsubj",
    "4 bark bark VERB 0 root SpaceAfter=No",
    "5 . . PUNCT 4 punct",
) + conllu(
    "a2",
    "1 Vio ver VERB 0 root",
    "2-3 al _ _ _ _",
    "2 a a ADP 4 case",
    "3 el el DET 4 det",
    "4 perro dog NOUN 1 obj",
    "4.1 vio ver VERB _ _",
)
STREAM = "^the<det>/el<det>$[ <b>]^bank<n>/banco<n>/orilla<n>$^.<sent>/.<sent>$\n"
STREAM += "^a<det>$ ^saw<n>/sierra<n>/ver<vblex>$\n"
PACKED = "choice([A1,A2,A3],1)\nchoice([B1,B2],A1)\ncf(A1,big(x))\ncf(A2,large(x))\ncf(B1,old(x))\nnoun(x)"


def marked(match):
    return [match["text"][mark["start"] : mark["end"]] for mark in match["marks"]]


def grep(folder, *arguments, **options):
    return command(folder, "grep", *arguments, files={"bank.conllu": BANK}, **options)


def real(path):
    if not (DATA / path).exists():
        pytest.skip(absent(DATA / path))
    return DATA / path


@pytest.mark.parametrize(
    ("pattern", "words"),
    [
        ("dep(%N, amod, %A), upos(%N, NOUN)", [["Big", "dogs"], ["old", "dogs"]]),
        ("+upos(%W, NOUN), -dep(%W, amod, %Any).", [["perro"]]),
        ("dep(%%, amod, %%)", [["Big", "dogs"], ["old", "dogs"]]),
        ("upos(%W, NOUN) | lemma(%W, dog) | lemma(%W, big)", [["Big"], ["dogs"], ["perro"]]),
        ("form(%W, %F), {sub_atom(%F, %%, %%, %%, r)}", [["bark"], ["perro"]]),
        ("upos(%A, ADJ), upos(%B, ADJ), {%A \\== %B}", [["Big", "old"], ["Big", "old"]]),
        ("upos(%W, DET)", [["al"]]),
        ("token(%%, %%, %%)", [["al"]]),
        ("empty(%W)", [[""]]),
        ("-upos(%%, ADJ)", [[]]),
        ("qp(%P, [%W, dog])", [["dogs"], ["perro"]]),
        ("upos(var(2), %%)", [["old"], ["al"]]),
    ],
)
def test_every_match_is_found_once_with_its_words(pattern, words):
    found = xfer.grep(pattern, BANK)
    assert (list(map(marked, found.matches)), found.total, found.warnings) == (words, len(words), [])


def test_a_match_says_where_it_is_and_what_it_bound():
    assert xfer.grep("dep(%N, det, %D), lemma(%N, %L)", BANK).matches == [
        {
            "file": "<input>",
            "line": 12,
            "sentence": 2,
            "id": "a2",
            "text": "Vio al perro",
            "marks": [
                {"start": 4, "end": 6, "variables": ["%D"]},
                {"start": 7, "end": 12, "variables": ["%N"]},
            ],
            "values": {"%N": "perro", "%D": "el", "%L": "dog"},
            "bindings": {"%N": "var(4)", "%D": "var(3)", "%L": "dog"},
            "facts": ["dep(var(4),det,var(3))", "lemma(var(4),dog)"],
            "context": "1",
            "readings": 1,
            "solutions": 1,
        }
    ]


@pytest.mark.parametrize(
    ("pattern", "readings"),
    [
        ("noun(%X)", [4]),
        ("big(%X)", [2]),
        ("big(%X) | large(%X)", [3]),
        ("noun(%X), -old(%X)", [3]),
        ("big(%X), large(%X)", []),
    ],
)
def test_a_packed_match_counts_once_and_says_in_how_many_readings(pattern, readings):
    found = xfer.grep(pattern, PACKED).matches
    assert [(match["readings"], match["solutions"]) for match in found] == [(n, 4) for n in readings]


def test_packed_matches_are_those_of_the_readings_one_by_one():
    chance, none = random.Random(7), xfer.loads('" PRS (1.0) " ruleset = none.')
    contexts = ["1", "A1", "A2", "A3", "B1", "B2", "C1", "not(B1)", "or(A2,C2)", "and(A1,C1)"]
    patterns = [
        "p(%X,%Y), q(%Y,%%)",
        "p(%X,%Y), -q(%Y,%%)",
        "(p(%X,%Y) | q(%X,%Y)), -(p(%Y,%Z), {%Z \\== %X})",
    ]
    partial = 0
    for _ in range(12):
        facts = [
            f"cf({chance.choice(contexts)},{chance.choice('pq')}({chance.choice('abc')},{chance.choice('abc')}))"
            for _ in range(7)
        ]
        text = "\n".join(["choice([A1,A2,A3],1)", "choice([B1,B2],or(A1,A2))", "choice([C1,C2],1)", *facts])
        readings = xfer.transfer(none, text, readings=99, options={"prune_final_choice_space": 0}).readings
        for pattern in patterns:
            each = (xfer.grep(pattern, "\n".join(own)).matches for own in readings)
            expected = Counter(str(match["bindings"]) for own in each for match in own)
            found = Counter()
            for match in xfer.grep(pattern, text).matches:
                found[str(match["bindings"])] += match["readings"]
                partial += match["readings"] < match["solutions"] == len(readings)
            assert found == expected, (pattern, text)
    assert partial > 20


@pytest.mark.parametrize(
    "pattern",
    ["lemma(%W, orilla)", "tags(%W, [n|%%]), next(%D, %W)", "source_lemma(%W, %L), -lemma(%W, ver)"],
)
def test_the_visible_facts_give_the_matches_that_all_facts_give(pattern):
    found = xfer.grep(pattern, STREAM).matches
    assert found and found == xfer.grep(pattern, STREAM, options={"extra": "[x]"}).matches


def test_words_are_marked_in_streams_chunks_analyses_and_triples():
    [bank] = xfer.grep("lemma(%W, orilla)", STREAM).matches
    assert (bank["text"], marked(bank), bank["context"], bank["readings"]) == (
        "the bank.",
        ["bank"],
        "W2_2",
        1,
    )
    [saw] = xfer.grep("lemma(%W, ver)", STREAM).matches
    assert (saw["line"], saw["sentence"], saw["text"]) == (2, 2, "a saw")
    chunks = "^v<SV>{^take<vblex># out$}$ ^nom<SN>{^a<det>$ ^dog<n>$}$"
    assert [marked(m) for m in xfer.grep("chunk(%C)", chunks).matches] == [["take out"], ["a dog"]]
    ana = '\\a < D the >\n\\w the\n\\f \\\\v 1 "\n\n\\a %2%< N bear >%< V bear >%\n\\w bear\n\\n !"\\n\n'
    [bear] = xfer.grep("cat(%W, V)", ana).matches
    assert (bear["text"], marked(bear), bear["line"], bear["solutions"]) == ('"the bear!"', ["bear"], 5, 2)
    triples = "sentence(id(s9) sentence_form(Dogs see the dog pay.) structure(\nsubj(pay~0, dog~1)))"
    [pay] = xfer.grep("subj(%V, %S)", triples).matches
    assert (pay["id"], marked(pay), pay["values"]) == ("s9", ["pay"], {"%V": "pay", "%S": "dog"})
    [said] = xfer.grep("RELN(%%, %R)", ";No.12\n[[SEM [[RELN 行く-1]]]]").matches
    assert (said["id"], said["values"]) == ("12", {"%R": "行く-1"})


@pytest.mark.parametrize("places", [(1, 4, 5, 10), (1, 5, 6, 11)], ids=["characters", "bytes"])
def test_the_c_structure_places_the_words_of_an_f_structure(places):
    a, b, c, d = places
    text = f"""fstructure('Åse sover', [], [], [], [
        cf(1,eq(attr(var(0),'PRED'),semform('sove',2,[var(1)],[]))), cf(1,eq(attr(var(0),'SUBJ'),var(1))),
        cf(1,eq(attr(var(0),'TNS-ASP'),var(2))), cf(1,eq(attr(var(2),'TENSE'),'pres')),
        cf(1,eq(attr(var(1),'PRED'),semform('Åse',1,[],[])))], [
        cf(1,semform_data(1,7,{a},{b})), cf(1,semform_data(2,8,{c},{c + 3})),
        cf(1,surfaceform(1,'^ åse',{a},{b})), cf(1,surfaceform(2,'sover',{c},{d}))])."""
    [match] = xfer.grep("SUBJ(%V, %S)", text).matches
    assert (marked(match), match["values"]) == (["Åse", "sover"], {"%V": "sove", "%S": "Åse"})
    assert marked(xfer.grep("TENSE(%%, pres)", text).matches[0]) == ["sover"]
    spanned = text.replace("cf(1,semform_data(1,", f"cf(1,fspan(var(2),{a},{d})), cf(1,semform_data(1,")
    assert xfer.grep("TENSE(%T, pres)", spanned).matches[0]["values"] == {"%T": "Åse sover"}


def test_letters_match_however_they_are_composed():
    text = conllu("x", "1 cafe\u0301 cafe\u0301 NOUN 0 root") + conllu("y", "1 café café NOUN 0 root")
    assert xfer.grep("lemma(%W, café)", text).total == xfer.grep("lemma(%W, cafe\u0301)", text).total == 2


@pytest.mark.parametrize(
    ("sentence", "encoding", "pattern"),
    [
        (conllu("x", "1 été été NOUN 0 root").replace("\n", "\r\n"), "utf-16", "form(%W, été)"),
        ("\\a < N été >\n\\w été\n\\n .\n\n", "windows-1252", "form(%W, été)"),
        ("[[RELN 行く]]\n", "euc-jp", "RELN(%W, 行く)"),
    ],
    ids=["conllu", "ana", "rws"],
)
def test_a_file_is_read_in_windows_whatever_its_encoding(monkeypatch, sentence, encoding, pattern):
    monkeypatch.setattr("xfer.formats.splitting.WINDOW", 100)
    options = {"encoding": encoding} if encoding == "euc-jp" else {}
    matches = xfer.grep(pattern, (sentence * 40).encode(encoding), options=options).matches
    first, step = matches[0]["line"], sentence.count("\n")
    assert [(m["sentence"], m["line"]) for m in matches] == [(n + 1, first + n * step) for n in range(40)]


def test_a_very_long_sentence_is_cut_around_the_match():
    [match] = xfer.grep("lemma(%W, cat)", "^dog<n>$\n" * 999 + "^cat<n>$" + " ^dog<n>$" * 999).matches
    assert (match["line"], marked(match), match["text"][0], len(match["text"])) == (1000, ["cat"], "…", 405)


@pytest.mark.parametrize(
    ("pattern", "column", "message"),
    [
        ("upos(%W, NOUN", 14, "expected ',' or ')'"),
        ("upos(%W, NOUN) lemma(%W, a)", 16, "expected ',' or the end"),
        ("upos(%W, NOUN) ==> 0.", 16, "a left side alone"),
        ("a. b ==> c.", 4, "nothing after the period"),
        ("a, @b", 4, "no macro b"),
        ("  ", 1, "the pattern is empty"),
    ],
)
def test_a_mistake_is_located_in_the_pattern_as_typed(pattern, column, message):
    with pytest.raises(xfer.RuleError) as raised:
        xfer.grep(pattern, BANK)
    [fault] = raised.value.diagnostics
    assert (fault.file, fault.line, fault.column) == ("<pattern>", 1, column)
    assert message in fault.message and fault.excerpt.startswith(pattern + "\n")


def test_a_warning_names_the_option_that_shows_a_predicate():
    text = "fstructure('a', [], [], [], [], [cf(1,surfaceform(1,a,1,2))])."
    hidden, shown = (
        xfer.grep("surfaceform(%%,%F,%%,%%)", text, options=o) for o in ({}, {"include_cstr": 1})
    )
    assert hidden.total == 0 and "the option include_cstr" in hidden.warnings[0].message
    assert (shown.total, shown.warnings) == (1, [])


def test_the_command_prints_a_line_for_each_match(tmp_path):
    done = grep(tmp_path, "upos(%W, NOUN) | lemma(%W, orilla)", "bank.conllu", "-", input=STREAM)
    assert (done.returncode, done.stdout.splitlines()) == (
        0,
        [
            "bank.conllu:4:a1: Big old [dogs] bark.\t%W=dogs",
            "bank.conllu:13:a2: Vio al [perro]\t%W=perro",
            "<stdin>:1:1: the [bank].\t%W=bank\tin 1 of 2 readings: W2_2",
        ],
    )
    assert "<pattern>:1:1: warning: neither apertium input nor a rule makes upos/2" in done.stderr
    assert grep(tmp_path, "p(%X)", input="p(a`\x1b`[2J)").stdout == "<stdin>:1:1: p(a `[2J)\t%X=a [2J\n"


def test_a_terminal_gets_colour(tmp_path):
    (tmp_path / "bank.conllu").write_text(BANK, "utf-8")
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "NO_COLOR": ""}
    subprocess.run([XFER, "grep", "lemma(%W, bark)", tmp_path], stdout=theirs, env=environment, check=True)
    assert b"dogs \x1b[1;31mbark\x1b[m." in os.read(ours, 4096)
    os.close(ours), os.close(theirs)


def test_counts_groups_and_json(tmp_path):
    def out(*arguments):
        return grep(tmp_path, *arguments, "bank.conllu").stdout

    assert out("-upos(%%,ADJ)", "--count") == "1\n"
    pattern = "dep(%H, %R, %W), upos(%H, NOUN)"
    assert out(pattern, "--by", "%R", "--by", "H") == "2\tamod\tdogs\n1\tcase\tperro\n1\tdet\tperro\n"
    assert json.loads(out(pattern, "--by", "H", "--json"))[1] == {"count": 2, "values": {"%H": "perro"}}
    expected = [match | {"file": "bank.conllu"} for match in xfer.grep(pattern, BANK).matches]
    assert json.loads(out(pattern, "--json")) == expected


@pytest.mark.parametrize(
    ("arguments", "status", "output", "message"),
    [
        (["lema(%W, dog)", "bank.conllu", "--json"], 1, "[]\n", "did you mean lemma/2?"),
        (["-c", "--", "-x,upos(W, NOUN)", "bank.conllu"], 1, "0\n", "for a variable, write %W"),
        (["lemma(%W, dog)", "gone", "bank.conllu", "-c"], 2, "2\n", "cannot read gone"),
        (["lemma(%W, dog), -upos(%W, %P)", "--by", "P"], 2, "", "only under a negation"),
        (["lemma(%W, %L)", "--by", "X"], 2, "", "choose from %W, %L"),
        (["lemma(%W, bark), {%W > 1}", "bank.conllu"], 2, "", "(input bank.conllu)"),
    ],
)
def test_the_exit_status_is_greps(tmp_path, arguments, status, output, message):
    done = grep(tmp_path, *arguments)
    assert (done.returncode, done.stdout) == (status, output) and message in done.stderr


def test_jobs_keep_the_order_through_folders_and_bad_sentences(tmp_path):
    (tmp_path / "c/deep").mkdir(parents=True)
    (tmp_path / "c/a.conllu").write_text(BANK * 100 + "1\tbroken\n\n" + BANK, "utf-8")
    (tmp_path / "c/deep/b.txt").write_text(STREAM * 3, "utf-8")
    (tmp_path / "c/LICENSE").write_text("You may (not) copy this.")
    one, two = (grep(tmp_path, "lemma(%W, %L)", "c", "--jobs", jobs) for jobs in "12")
    assert (one.returncode, one.stdout) == (two.returncode, two.stdout)
    assert (one.returncode, len(one.stdout.splitlines())) == (2, 101 * 10 + 3 * 7)
    for done in (one, two):
        assert "c/a.conllu:1501:1: error: expected 10 columns" in done.stderr
        assert "c/LICENSE: warning: skipped" in done.stderr


def test_a_closed_pipe_is_quiet(tmp_path):
    (tmp_path / "big.conllu").write_text(BANK * 500, "utf-8")
    script = f"'{XFER}' grep 'form(%W, %F)' big.conllu | head -1; echo ${{PIPESTATUS[0]}}"
    done = subprocess.run(["bash", "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout.splitlines()[1:], done.stderr) == (["141"], "")


def test_a_real_treebank_gives_the_counts_of_its_columns():
    path, expected = real("conllu/en_pud-ud-test.conllu"), Counter()
    for sentence in path.read_text("utf-8").strip().split("\n\n"):
        rows = {row[0]: row for line in sentence.split("\n") if (row := line.split("\t"))[0].isdigit()}
        subjects = {row[6] for row in rows.values() if row[7].startswith("nsubj")}
        expected.update(
            rows[row[6]][2] for row in rows.values() if row[7] == "obj" and row[6] not in subjects
        )
    pattern = "dep(%V, obj, %O), lemma(%V, %L), -(dep(%V, nsubj, %%) | dep(%V, nsubj:%%, %%))"
    matches, lines = xfer.grep(pattern, path).matches, path.read_text("utf-8").split("\n")
    assert Counter(match["values"]["%L"] for match in matches) == expected and len(matches) > 300
    assert all(
        f"# text = {match['text']}" in lines[match["line"] - 80 : match["line"]] for match in matches[9:]
    )


def test_a_real_packed_f_structure_gives_its_readings():
    path = real("fstructures/liger/testdirS12.pl")
    found = xfer.grep("PRED(%V, get), SUBJ(%V, %S), OBJ(%V, %O)", path).matches
    assert {match["solutions"] for match in found} == {sum(match["readings"] for match in found)} == {696}
    assert all({"get", "funding"} <= {*marked(match)} for match in found)


def test_the_language_of_patterns_is_no_formalism_to_choose(tmp_path):
    with pytest.raises(xfer.RuleError, match="there is no formalism 'prs-query'"):
        xfer.loads("a", formalism="prs-query")
    assert "there is no formalism" in command(tmp_path, "check", "--formalism", "prs-query", "a").stderr
