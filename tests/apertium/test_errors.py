"""Broken rules and streams get located errors."""

import pytest

from apertium.transfer_files import SWAP, clip, compiled, out, rules, transfer
from xfer.engine.local import LocalEngine
from xfer.errors import InputError, LimitError, RuleError, TimeLimitError
from xfer.formalisms import catalog
from xfer.rulefiles.sources import UploadSources

RTX = "gender = m f;\n\nn: _.gender;\nNP: _.gender;\n\nNP -> %n adj { 2 _ 1 } ;\n"


@pytest.mark.parametrize(
    ("source", "at", "words"),
    [
        (SWAP.replace("</out>", "</uot>"), "uot>", "broken XML"),
        (rules(("verb", "")), "<pattern-item", "category verb"),
        (rules(("n", out(clip(1, "gen")))), "<clip", "attribute gen"),
        (rules(("n", out("<lu-count/>"))), "<lu-count", "not a value"),
        (rules(("n", "<let/>")), "<let", "two elements"),
        (rules(("n", out("<chunk/>"))), "<chunk", "needs a name"),
        (
            rules(macros='<def-macro n="m" npar="1"/><def-macro npar="2" n="m"/>'),
            "<def-macro npar",
            "already",
        ),
        ('<!DOCTYPE transfer [<!ENTITY a "aa">]>' + SWAP, "", "entity"),
        (RTX, "NP ->", "apertium-recursive"),
    ],
    ids=range(9),
)
def test_bad_rules(source, at, words):
    with pytest.raises(RuleError, match=words) as caught:
        compiled(source)
    (place,) = caught.value.diagnostics
    assert source.split("\n")[place.line - 1][place.column - 1 :].startswith(at)


@pytest.mark.parametrize(
    ("stage", "data", "column", "words"),
    [
        ("transfer", b"^a<n>", 1, "never closed"),
        ("transfer", b"^a ^b$", 4, "inside another"),
        ("transfer", b"^a$ 5$", 6, "ends no word"),
        ("transfer", b"^a$ [b", 5, "never closed"),
        ("transfer", b"^a$\0^b\0$", 5, "never closed"),
        ("transfer", b"^a$\\", 4, "backslash"),
        ("transfer", b"^caf\xe9$", 5, "UTF-8"),
        ("interchunk", b"^a{^b$} $", 3, "chunk"),
    ],
)
def test_bad_streams(stage, data, column, words):
    with pytest.raises(InputError, match=words) as caught:
        transfer(rules(stage=stage), b"^a<n>$\n" * 10_000 + data)
    (place,) = caught.value.diagnostics
    assert (place.line, place.column) == (10_001, column)


@pytest.mark.parametrize(
    "job", [{"to_format": "fs"}, {"options": {"z": 1}}, {"options": {"bilingual": "perhaps"}}]
)
def test_bad_requests(job):
    with pytest.raises(InputError):
        transfer(SWAP, "", **job)


def test_a_macro_that_never_ends_is_stopped():
    call = '<call-macro n="m"><with-param pos="1"/></call-macro>'
    with pytest.raises((TimeLimitError, LimitError)):
        transfer(
            rules(("n", call), macros=f'<def-macro n="m" npar="1">{call}</def-macro>'), "^a<n>$", timeout=0.1
        )


RELATED = {
    "lrx-proc": '\n<rules><rule><match lemma="a"><select lemma="b"/></match></rule></rules>',
    "lexical selection": "<!-- choices -->\n<lrx><rules/></lrx>",
    "apertium-anaphora": "\n<ref><section-parameters/></ref>",
    "for lsx-proc": '\n<dictionary><section id="a"><e><i><w/><t/></i></e></section></dictionary>',
    "lsx-proc": '\n<dictionary type="separable"><section/></dictionary>',
}


@pytest.mark.parametrize("name", ["rules.t1x", "rules.prs", "rules"])
@pytest.mark.parametrize("words", RELATED)
def test_a_related_language_gets_one_refusal(words, name):
    with pytest.raises(RuleError, match=words) as caught:
        LocalEngine().compile(UploadSources(name, {name: RELATED[words]}))
    assert [place.line for place in caught.value.diagnostics] == [2]


def test_a_folder_of_stages_may_hold_related_files(tmp_path):
    (tmp_path / "a.t1x").write_text(SWAP)
    (tmp_path / "a.lrx").write_text(RELATED["lrx-proc"])
    (tmp_path / "a.arx").write_text(RELATED["apertium-anaphora"])
    assert catalog.candidates(tmp_path) == [str(tmp_path / "a.t1x")]
