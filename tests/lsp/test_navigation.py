"""Outlines, definitions, references, completion and hover."""

import random

import pytest

from commands import HEADER
from xfer import formalisms
from xfer.limits import Limits
from xfer.rulefiles.sources import UploadSources

pytestmark = pytest.mark.asyncio(loop_scope="session")

COMMON = f"""{HEADER}|- locative(in).
|- locative(on).
verb(%V, %Word) := PRED(%V, %Word), +VTYPE(%V, main) * PRED(%V, %Word).
"😀 word(not, this)." word(%From, %To) ::
    @verb(%V, %From) ==> @verb(%V, %To).
"""
MAIN = f"""{HEADER}include(common).
SLIP
@word(sleep, dormir).
word(eat, manger). "Without its sign."
PP(%P, %N), locative(%P), -verb(%N, be) ==> word(%P, %N).
OBL(%P), {{\\+ locative(%P)}} ==> 0.
"""
SLIPS = ["", "a ==> b", "a(%X, ==> b.", "a(%X,", "a ==> ) b.", '"never closed', "t(%X) :: {", "@"]
TRANSFER = """<transfer default="chunk">
<section-def-cats><def-cat n="nom"><cat-item tags="n.*"/></def-cat></section-def-cats>
<section-def-attrs><def-attr n='nom'><attr-item tags="n"/></def-attr></section-def-attrs>
<section-def-vars><def-var c="😀 > 1" n="número"/></section-def-vars>
<section-def-lists><def-list n="days"><list-item v="monday"/></def-list></section-def-lists>
<section-def-macros><def-macro n="agree" npar="1">
  <append n="n&#250;mero"><clip pos="1" side="tl" part="nom"/></append>
</def-macro></section-def-macros>
<section-rules>SLIP<!-- <var n="número"/> -->
<rule comment="a noun"><pattern><pattern-item n="nom"/></pattern><action>
  <call-macro n="agree"><with-param pos="1"/></call-macro>
  <choose><when><test><in><var n="número"/><list n="days"/></in></test></when></choose>
  <out><chunk namefrom="número"><tags/></chunk></out>
</action></rule>
</section-rules></transfer>
"""


@pytest.mark.parametrize("slip", SLIPS)
async def test_prs_names_across_files_despite_a_mistake(editor, slip):
    editor.write({"common.prs": COMMON.replace("\n", "\r\n"), "main.prs": MAIN})
    await editor.open("main.prs", MAIN.replace("SLIP", slip))
    assert await editor.definition("main.prs", "@wo¦rd") == [("common.prs", 5, "word")]
    assert await editor.definition("main.prs", "-¦verb") == [("common.prs", 4, "verb")]
    assert await editor.definition("main.prs", "+ locative¦") == [("common.prs", 2, "locative")]
    assert await editor.definition("main.prs", "==> wo¦rd") == []
    assert await editor.references("main.prs", "verb(%¦N") == [("main.prs", 6, "%N")] * 2
    assert await editor.hover("main.prs", "wo¦rd(eat") == [
        "PRED(%V,eat), +VTYPE(%V,main) ==> PRED(%V,manger)."
    ]
    assert await editor.references("main.prs", "@wo¦rd") == [("main.prs", 4, "word"), ("main.prs", 5, "word")]


async def test_references_from_an_included_file_reach_all_that_include_it(editor):
    editor.write({"common.prs": COMMON, "main.prs": MAIN.replace("SLIP", "")})
    editor.write({"old.prs": "include(common).\n% verb(X, go)\n+verb(X, 'go on') ==> done(X).\n"})
    await editor.open("common.prs")
    assert await editor.references("common.prs", "¦verb", declaration=True) == [
        ("common.prs", 4, "verb"),
        ("common.prs", 6, "verb"),
        ("common.prs", 6, "verb"),
        ("main.prs", 6, "verb"),
        ("old.prs", 3, "verb"),
    ]
    assert await editor.hover("common.prs", "@ve¦rb") == [COMMON.split("\n")[3]]


async def test_hover_uses_the_definition_in_force(editor):
    text = (
        HEADER + "@t(z).\nt(%X) :: %X ==> one; b ?=> %X.\n@t(a).\nt(%X) :: %X ==> two.\n@t(c).\n@t(c, d).\n"
    )
    await editor.open("a.prs", text)
    assert await editor.hover("a.prs", "@¦t(a)") == ["a ==> one.", "b ?=> a."]
    assert await editor.hover("a.prs", "@¦t(c)") == ["c ==> two."]
    assert "no template t is defined before" in (await editor.hover("a.prs", "@¦t(z)"))[0]
    assert "takes 1 argument(s), not 2" in (await editor.hover("a.prs", "@¦t(c, d)"))[0]


@pytest.mark.parametrize(("slip", "faulty"), [("a, ,", "macro m"), ("a.\nt :: m ==>", "template t")])
async def test_hover_names_a_faulty_definition(editor, slip, faulty):
    await editor.open("a.prs", HEADER + f"t :: m ==> b.\nm :=\n  {slip}.\n@t.\n")
    assert await editor.hover("a.prs", "@¦t") == [
        f'"This cannot be expanded: the {faulty} has a syntax error."'
    ]


async def test_decomposed_letters(editor):
    await editor.open("a.prs", HEADER + "été :: a ==> b.\nx(e\u0301e\u0301) ==> y. @e\u0301te\u0301.\n")
    assert await editor.references("a.prs", "ét¦é") == [("a.prs", 3, "e\u0301te\u0301")]
    assert await editor.definition("a.prs", "@¦e") == [("a.prs", 2, "été")]


async def test_prs_completion_in_an_unfinished_statement(editor):
    editor.write({"common.prs": COMMON})
    await editor.open(
        "a.prs", HEADER + 'include(common).\n@w\nb ==> c.\nSUBJ(%Verb, %Noun),\n  loc, a(%N\n"the end"'
    )
    assert await editor.completions("a.prs", "@w¦") == ["verb", "word"]
    assert {"locative", "verb", "VTYPE"} <= set(await editor.completions("a.prs", "loc¦,"))
    assert await editor.completions("a.prs", "a(%N¦") == ["%Verb", "%Noun"]
    assert await editor.completions("a.prs", "the e¦nd") == []


@pytest.mark.parametrize("slip", ["", "<rule><pattern", '<let><lit v="', "</choose> & "])
async def test_apertium_names_despite_a_mistake(editor, slip):
    await editor.open("a.t1x", TRANSFER.replace("SLIP", slip))
    for cursor, line, name in [
        ('item n="¦nom', 2, "nom"),
        ('part="no¦m', 3, "nom"),
        ('namefrom="¦n', 4, "número"),
        ('<list n="days¦', 5, "days"),
        ('call-macro n="¦a', 6, "agree"),
    ]:
        assert await editor.definition("a.t1x", cursor) == [("a.t1x", line, name)]
    assert [each[1] for each in await editor.references("a.t1x", '1" n="¦número')] == [7, 12, 13]
    assert await editor.hover("a.t1x", '<list n="¦days') == [
        '<def-list n="days"><list-item v="monday"/></def-list>'
    ]


async def test_apertium_completion(editor):
    await editor.open("a.t1x", TRANSFER.replace("SLIP", '<rule><action><call-macro n="\n<choose><wh'))
    assert await editor.completions("a.t1x", '<call-macro n="¦\n') == ["agree"]
    assert await editor.completions("a.t1x", "<wh¦<!") == ["when", "otherwise"]
    assert (await editor.completions("a.t1x", 'part="¦'))[:2] == ["nom", "lem"]
    assert await editor.completions("a.t1x", 'side="t¦') == ["tl", "sl", "ref"]
    assert await editor.completions("a.t1x", "<with-param ¦") == ["pos"]
    assert await editor.completions("a.t1x", '<!-- <var n="¦') == []


async def test_a_dictionary(editor):
    text = """<dictionary><sdefs><sdef n="n"/></sdefs>
<pardefs><pardef n="s"><e><i><s n="n"/></i></e></pardef></pardefs>
<section id="main" type="standard"><e><i>cat</i><par n="s"/></e></section></dictionary>"""
    assert await editor.open("a.dix", text) == []
    assert await editor.outline("a.dix") == [
        (1, "sdefs"),
        (1, "n"),
        (2, "pardefs"),
        (2, "s"),
        (3, "section main"),
    ]
    assert await editor.definition("a.dix", '<par n="¦s') == [("a.dix", 2, "s")]
    assert await editor.completions("a.dix", '<s n="¦') == ["n"]


@pytest.mark.parametrize(
    ("name", "text", "outline"),
    [
        (
            "a.prs",
            COMMON + "@word(a, b).\n@word(c, d).\nx ==> ).\nx ==>\n  y.\n",
            [(2, "locative"), (4, "verb"), (5, "word"), (7, "@word"), (10, "x ==> y")],
        ),
        (
            "a.t2x",
            '<interchunk><section-def-vars>\n<def-var n="v"/></section-def-vars><section-rules>\n'
            '<rule comment="first"></rule>\n<rule><pattern><pattern-item n="SN"/><pattern-item n="SV"/>',
            [(1, "section-def-vars"), (2, "v"), (2, "section-rules"), (3, "1: first"), (4, "2: SN SV")],
        ),
        (
            "a.sentrans",
            "\\ca N V\n\\cl Past PFV\n\\ru ( > | faulty\n\\am N /\n V _\n",
            [(1, "N V"), (2, "Past"), (3, "1: ( >"), (4, "2: N / V _")],
        ),
        (
            "a.rws",
            '(rws:deffstype :a :b)\n(rws:defrwschema2 open t t\n(rws:defrwschema2 語 t t "on <> :main end")',
            [(1, ":a"), (3, "語")],
        ),
        (
            "a.logos",
            "stage tran1\n01 bad\n77 -01 -1\n999\n01 N\n01 -01 -1\n-01 000\n999\n* 40 000001 a table\n999\n",
            [(5, "tran1"), (5, "01 N"), (9, "40 tables"), (9, "* 40 000001 a table")],
        ),
    ],
)
async def test_the_outline_of_a_file_with_a_mistake(editor, name, text, outline):
    assert await editor.open(name, text) != []
    assert await editor.outline(name) == outline


@pytest.mark.parametrize(
    "file",
    [
        "en-fr/en-fr.prs",
        "passive/english.pl",
        "eng-spa-mini/mini-postchunk.t3x",
        "tagalog-english/tagalog-english.sentrans",
        "ja-de/ja-de.rws",
        "logos-de/logos-de.logos",
    ],
)
async def test_an_index_takes_any_half_typed_text(root, file):
    chance, whole = random.Random(1), (root / "rules" / file).read_text("utf-8")[:3000]
    formalism = formalisms.get(formalisms.recognise(whole.encode()) or formalisms.DEFAULT)
    for _ in range(60):
        cut = chance.randrange(len(whole))
        text = whole[:cut] + chance.choice("\"'`()[{<@%.\n") + whole[cut + chance.choice((0, 1, 40, 9999)) :]
        index = formalism.index(UploadSources("f", {"f": text}), Limits())
        assert all(each.label and 0 <= each.start <= each.end <= len(text) for each in index.outline("f"))
        assert all(each.start <= cut + 1 for each in index.offers("f", cut + 1))
        for mention in index.mentions():
            assert 0 <= mention.start <= mention.end <= len(text)
            assert index.expansion(mention) != ""
