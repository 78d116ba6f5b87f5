"""Where lttoolbox 3.8 differs from 3.7. The expected texts are checked against 3.8 where it is installed."""

import shutil

import pytest

from apertium.test_dictionary import SAMPLE, compiled, dix, entry, is_current, original, transfer
from xfer.engine.local import LocalEngine
from xfer.jobs import Job

WEIGHTED = dix(
    entry("a{n}", "d{n}", 'w="2"')
    + entry("a{n}", "c{n}", 'w="1"')
    + entry("a{n}", "e{n}", 'w="1"')
    + entry("a{n}", "b{n}")
    + entry("a{n}", "f{n}", 'w="inf"')
    + '<e w="5"><i>h</i><p><l>x{n}</l><r>x</r></p></e>'
    + entry("hy{n}", "hy")
    + entry("hy{n}", "zy", 'w="1"')
)
CLASSES = dix(entry("*kit{n}", "x{n}") + entry('m<s n="1/2"/>', 'k<s n="5/6"/>')).replace(
    "<sdefs>", '<sdefs><sdef n="1/2"/><sdef n="5/6"/>'
)
OPTIONAL = '<e><i>a</i><par n="p"/><i>{n}</i></e>'
CASES = [
    (SAMPLE, {}, "^tower<n># up$ ^tower<n>+to$", "^tower<n># up/torre<n># up$ ^tower<n>+to/torre<n>+to$"),
    (SAMPLE, {}, "^toy<n>$ ^toy$", "^toy<n>/ay<n>$ ^toy/@toy$"),
    (SAMPLE, {}, "^tOwer<n>$ ^𐐀X<n>$", "^tOwer<n>/torre<n>$ ^𐐀X<n>/YY<n>$"),
    (SAMPLE, {}, "^a\\/b\\$@<n>$", "^a\\/b\\$\\@<n>/\\[ß\\]\\^\\\\<n>$"),
    (SAMPLE, {}, "[^to$][[^to$]]^to$", "[^to$][[^to$]]^to/a$"),
    (SAMPLE, {}, "[a\0^to$", "[a^to/a$"),
    (SAMPLE, {}, "^$^@$^#$^*$ ^ to$ ^t[o$", "^$^$^$^*/*$ ^ to/@ to$ ^t\\[o/@t\\[o$"),
    (SAMPLE, {}, "^=to$ ^to/x$ ^to{^x$}$ ^*a\\b/c$", "^to/a$ ^to/a$ ^to/a$ ^*a\\b/*a\\b$"),
    (SAMPLE, {"direction": "rl"}, "^#Up<m>$", "^#Up<m>/Up<m>$"),
    (SAMPLE, {"case_sensitive": "1"}, "^Tower<n>$", "^Tower<n>/@Tower<n>$"),
    (CLASSES, {}, "^\\*kit<n><pl>$ ^*kit<n>$", "^\\*kit<n><pl>/x<n><pl>$ ^*kit<n>/*kit<n>$"),
    (CLASSES, {}, "^m<1/2><x\\>$>$ ^m<1\\/2>$", "^m<1/2><x\\>$>/k<5/6><x\\>$>$ ^m<1\\/2>/@m<1\\/2>$"),
    (WEIGHTED, {"analyses": "2"}, "^a<n>$", "^a<n>/b<n>/c<n>$"),
    (WEIGHTED, {"weight_classes": "2"}, "^a<n>$", "^a<n>/b<n>/c<n>/e<n>$"),
    (WEIGHTED, {"show_weights": "1"}, "^hy<n><f>$", "^hy<n><f>/zy<W:1.000000><f>/hy<W:5.000000><f>$"),
    (WEIGHTED, {}, "^a<n>$", "^a<n>/b<n>/c<n>/e<n>/d<n>/f<n>$"),
    (dix(OPTIONAL, '<pardef n="p"><e/><e><i>b</i></e></pardef>'), {}, "^a<n>$", "^a<n>/@a<n>$"),
    (dix(OPTIONAL, '<pardef n="p"><e></e><e><i>b</i></e></pardef>'), {}, "^a<n>$", "^a<n>/a<n>$"),
]


@pytest.mark.parametrize(("text", "options", "stream", "expected"), CASES, ids=[case[2] for case in CASES])
def test_lookup_follows_the_newer_version(tmp_path, text, options, stream, expected):
    text = text.replace("<r></r>", "<r>z</r>")
    blocks = [bytes([byte]) for byte in stream.encode()]
    results = LocalEngine().stream([compiled(text)], Job(options=options), blocks)
    assert "".join(result.output for result in results) == expected
    assert transfer(text, stream, options=options).output == expected
    if shutil.which("lt-comp") and is_current():
        assert original(tmp_path, text, stream, options) == expected


def test_what_lt_proc_drops_is_reported_once():
    first, second = transfer(SAMPLE, "^%<n>$ ^%a$ ^to/x$").warnings
    assert "the % at the start" in first.message and "^%<n>$" in first.message
    assert "first /" in second.message


def test_a_lone_brace_is_a_letter():
    assert transfer(SAMPLE, "^{<n>$ ^to$ ^}<n>$").output == "^\\{<n>/@\\{<n>$ ^to/a$ ^\\}<n>/@\\}<n>$"


@pytest.mark.parametrize(("stream", "expected"), [("^to$", "^to/a$\0"), ("^to$\0", "^to/a$\0"), ("", "\0")])
def test_null_flush_ends_the_last_segment_once(stream, expected):
    assert transfer(SAMPLE, stream, options={"null_flush": "1"}).output == expected


@pytest.mark.parametrize("size", [1, 1000])
def test_a_bad_segment_costs_only_itself(size):
    data = b"^to$\0^to\0\n^a<n\0^to$ \xff ^to$\0[x\0\\\0^to$\0"
    blocks = [data[start : start + size] for start in range(0, len(data), size)]
    results = list(LocalEngine().stream([compiled(SAMPLE)], Job(options={"null_flush": "1"}), blocks))
    segments = "".join(result.output for result in results).split("\0")
    assert segments == ["^to/a$", "^to/a$", "\na\\<n", "^to/a$ \ufffd ^to/a$", "[x", "\\", "^to/a$", ""]
    assert sorted((d.line, d.column, d.severity) for result in results for d in result.warnings) == [
        (1, 6, "error"),
        (2, 3, "error"),
        (2, 11, "error"),
        (2, 18, "warning"),
        (2, 21, "warning"),
    ]


def test_why_has_the_place_and_names_the_option_that_cut_a_translation():
    cut, kept = transfer(WEIGHTED, "^a<n>$", options={"analyses": "1"}, why=[1, 4]).why
    assert cut["message"].startswith("it matches ^a<n>$, but the option analyses leaves its translation out;")
    assert [(a["file"], a["line"], a["applied"]) for a in (cut, kept)] == [
        ("a.dix", 2, False),
        ("a.dix", 5, True),
    ]


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        (entry("a", "b", 'i="true"'), 'i="true" is not yes or no'),
        (entry("a", "b", 'R="RL"') * 2, "<e> has no attribute R, so it has no effect (and 1 more like it)"),
        (entry("a", "b", 'w="1_0"'), "digits 0 to 9"),
        ('<e w="1"><re>a</re></e>', "a weight has no effect"),
        ('</section><section id="b" type="final">', 'type="final" is not standard or'),
        ("<e/>", "nothing in it"),
    ],
)
def test_what_lt_comp_passes_over_gets_a_warning(entries, message):
    (warning,) = compiled(dix(entries)).warnings
    assert message in warning.message and warning.line == 2
