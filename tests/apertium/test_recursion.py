"""Macros that call themselves, and paradigms that multiply."""

import pytest

import xfer

FILE = """<transfer><section-def-cats><def-cat n="n"><cat-item tags="n"/></def-cat></section-def-cats>
<section-def-vars><def-var n="v"/></section-def-vars><section-def-macros>
<def-macro n="m" npar="0"><append n="v"><lit v="x"/></append><call-macro n="other"/></def-macro>
<def-macro n="other" npar="0"><choose><when><test><not><equal><var n="v"/><lit v="{}"/></equal></not></test>
<call-macro n="m"/></when></choose></def-macro>
</section-def-macros><section-rules><rule><pattern><pattern-item n="n"/></pattern>
<action><call-macro n="m"/><out><lu><var n="v"/></lu></out></action></rule></section-rules></transfer>"""


def test_recursion_that_ends_runs_with_a_warning():
    rules = xfer.loads(FILE.format("x" * 2000))
    [warning] = rules.warnings
    assert warning.line == 5 and "the macro `m` calls itself through `other`" in warning.message
    assert xfer.transfer(rules, "^a<n>/b<n>$").output == f"^{'x' * 2000}$"


def test_recursion_that_does_not_end_names_the_macro():
    with pytest.raises(xfer.LimitError, match="the macro `m` calls itself through `other`") as refusal:
        xfer.transfer(xfer.loads(FILE.format("never")), "^a<n>/b<n>$")
    assert refusal.value.diagnostics[0].line == 5


@pytest.mark.parametrize(
    "level", ['<e><par n="{0}"/></e>' * 10, "<e>" + '<par n="{0}"/>' * 10 + "</e>"], ids=["wide", "long"]
)
def test_paradigms_that_multiply_are_refused_at_their_entry(level):
    paradigms = "".join(f'<pardef n="{n + 1}">{level.format(n)}</pardef>' for n in range(9))
    rules = xfer.loads(
        '<dictionary><sdefs><sdef n="n"/></sdefs><pardefs><pardef n="0"><e><p><l/><r>b</r></p></e></pardef>'
        f'{paradigms}</pardefs><section id="main" type="standard">\n'
        '<e><i>a</i><par n="9"/><i><s n="n"/></i></e></section></dictionary>'
    )
    with pytest.raises(xfer.LimitError, match="expand to too much") as refusal:
        xfer.transfer(rules, "^a<n>$")
    assert refusal.value.diagnostics[0].line == 2
