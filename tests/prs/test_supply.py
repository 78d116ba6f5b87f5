"""`xfer check --from FORMAT`: predicates that neither the format nor a rule makes."""

import re

import pytest

import xfer
from xfer import cli
from xfer.formats import vocabulary
from xfer.terms import functor, notation

PRS = '" PRS (1.0) "\n'


@pytest.fixture
def check(tmp_path, capsys):
    def check(format, *rules, more=()):
        paths = []
        for number, text in enumerate(rules):
            paths.append(tmp_path / f"{number}.prs" if isinstance(text, str) else text)
            if isinstance(text, str):
                paths[-1].write_text(text.removeprefix("old ") if text.startswith("old ") else PRS + text)
        assert cli.main(["check", "--from", format, *map(str, paths), *more]) == 0
        return re.findall("warning: (.*)", capsys.readouterr().err)

    return check


@pytest.mark.parametrize(
    ("format", "text", "words"),
    [
        (
            "conllu",
            "lema(%%, a) ==> 0.",
            "neither conllu input nor a rule makes lema/2; did you mean lemma/2?",
        ),
        ("conllu", "dep(%%, %%) ==> 0.", "did you mean dep/3?"),
        ("conllu", "+form(%W, %%), -UPOS(%W, X) ==> 0.", "did you mean upos/2?"),
        ("conllu", "+form(%W, %%) ==> marked(%W). (markd(%%) | empty(%%)) ==> 0.", "did you mean marked/1?"),
        ("conllu", "late(%%) ==> 0. +form(%W, %%) ==> late(%W).", "is rule 2, too late"),
        ("conllu", "t(%L) :: lemmas(%%, %L) ==> 0. @t(a). @t(b).", "did you mean lemma/2?"),
        ("conllu", "qp(%P, [%W, a]) ==> qp(%P, [%W, b]). other(%%, %%) ==> 0.", "other/2"),
        ("conllu", "form(%W, %P) ==> qp(%P, [%W, b]). other(%%, %%), lema(%%, %%) ==> 0.", "computes"),
        ("apertium", "upos(%%, NOUN) ==> 0.", "neither apertium input nor a rule makes upos/2"),
        ("ana", "root(%%, go) ==> 0.", "did you mean root/3?"),
        ("rws", "reln(%%, %%), AGEN(%%, %%) ==> 0.", "did you mean RELN/2?"),
        ("fs", "PERD(%%, see) ==> 0.", "did you mean PRED?"),
        ("fs", "pred(%%, see) ==> 0.", "did you mean PRED?"),
        ("fs", "old perd(_, see), tns_asp(_, _) ==> 0.", "did you mean pred?"),
        ("fs_file", "arg(%%, %%, %%), PRED(%%) ==> 0.", "did you mean PRED/2?"),
        ("fs", "subtree(%%, %%, %%, %%) ==> 0.", "only if the option include_cstr is 1"),
        ("facts", "anything ==> 0.", "not checked"),
    ],
)
def test_a_predicate_that_nothing_makes(check, format, text, words):
    (warning,) = check(format, text)
    assert words in warning


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("conllu", "+form(%W, %%), -seen(%W) ==> seen(%W)."),
        ("conllu", "tidy :: tmp ==> 0. @tidy. form(%%, %%) ==> tmp. @tidy."),
        ("conllu", "|- t(a). t(%L), lemma(%%, %L), state(%%) ==> 0."),
        ("conllu", ":- set_transfer_option(extra, [formal]). formal ==> 0."),
        ("fs", "GTYPE(%%, %%), OBJ3(%%, %%), _MY-OWN(%%, %%), proj(%%, %%, %%) ==> 0."),
    ],
)
def test_predicates_that_something_makes(check, format, text):
    assert check(format, text) == []


def test_a_chain_hands_its_predicates_on(check, root):
    makes, takes = "+lemma(%W, %%) ==> mine(%W).", "mine(%%) ==> 0."
    assert check("apertium", makes, takes) == []
    assert len(check("apertium", takes, makes)) == 1
    assert check("apertium", takes, more=["--option", "extra=[mine(a)]"]) == []
    chunker = root / "rules/eng-spa-mini/mini-chunker.t1x"
    assert check("apertium", makes, chunker, takes) == ["neither apertium input nor a rule makes mine/1"]
    assert "is handed conllu" in check("conllu", makes, chunker)[0]


@pytest.mark.parametrize(
    ("format", "path"),
    [
        ("fs", "en-fr/en-fr.prs"),
        ("conllu", "passive/passive.prs"),
        ("apertium", "eng-spa-custom/custom.prs"),
        *(("apertium", f"eng-spa_plus/{name}.prs") for name in ("readings", "words", "grammar")),
    ],
)
def test_the_examples_get_no_warning(check, root, format, path):
    assert check(format, root / "rules" / path) == []


SAMPLES = {
    "conllu": "# a\n# b = c\n1-2\tdel\t_\t_\t_\t_\t_\t_\t_\t_\n"
    "1\tde\tde\tADP\tIN\tA=b|C\t0\troot\t0:root\tA=b|C\n"
    "2\tel\t_\t_\t_\t_\t1\tdet\t_\t_\n2.1\tx\t_\t_\t_\t_\t_\t_\t_\t_\n",
    "apertium": "[[b]]^a<v># b/c<v># d$ ^n<SN>{^e<n>$ }$ ",
    "ana": "\\a P < V go N way > S\n\\d a-b-c-d\n\\u a\n\\cat V V=V\n\\p x\n\\fd y\n"
    "\\w Go\n\\f [\n\\c 1\n\\n ,\n\n"
    "\\a %0%x%\n",
}


@pytest.mark.parametrize("format", SAMPLES)
def test_a_vocabulary_is_what_the_reader_makes(prs, format):
    facts = xfer.transfer(prs(), SAMPLES[format], from_format=format, to_format="json").facts
    assert {functor(notation.parse(each["fact"])) for each in facts} == vocabulary.of(format).predicates
