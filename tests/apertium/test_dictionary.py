"""Bilingual dictionaries, held to lt-comp and lt-proc -b."""

import random
import re
import shutil
import subprocess
from functools import cache

import pytest

from xfer.engine.local import LocalEngine
from xfer.errors import InputError, RuleError
from xfer.jobs import Job
from xfer.limits import Limits
from xfer.rulefiles.sources import UploadSources

needs_lttoolbox = pytest.mark.skipif(not shutil.which("lt-comp"), reason="needs lttoolbox")
LIMITS = {"analyses": "-N", "weight_classes": "-L", "show_weights": "-W", "case_sensitive": "-c"}
TAGS = ("n", "m", "f", "pl")


def dix(entries, paradigms="", more=""):
    """Tags may be written `{n}`. The first entry is on line 2."""
    sdefs = "".join(f'<sdef n="{tag}"/>' for tag in TAGS)
    text = (
        f"<dictionary><alphabet/><sdefs>{sdefs}</sdefs><pardefs>{paradigms}</pardefs>"
        f'<section id="main" type="standard">\n{entries}</section>{more}</dictionary>'
    )
    return text.format(**{tag: f'<s n="{tag}"/>' for tag in TAGS})


def entry(left, right, attributes=""):
    return f"<e {attributes}><p><l>{left}</l><r>{right}</r></p></e>\n"


def compiled(text, formalism=None):
    return LocalEngine().compile(UploadSources("a.dix", {"a.dix": text}), formalism)


def transfer(text, stream, limits=None, **fields):
    return LocalEngine(limits).run([compiled(text)], Job(input=stream, **fields))


@cache
def is_current():
    """Whether the lttoolbox on the PATH is 3.8 or later. If not, only what both agree on is tried."""
    version = subprocess.run(["lt-proc", "-v"], capture_output=True, text=True).stdout.split()[-1]
    return [int(part) for part in version.split(".")[:2]] >= [3, 8]


def original(folder, text, stream, options):
    """None if lt-comp refuses the dictionary."""
    (folder / "a.dix").write_text(text, encoding="utf-8")
    names = {"alt": "-a", "v": "-v", "vl": "-l", "vr": "-r"}
    flags = [word for name, flag in names.items() if name in options for word in (flag, options[name])]
    command = ["lt-comp", *flags, options.get("direction", "lr"), "a.dix", "a.bin"]
    if subprocess.run(command, cwd=folder, capture_output=True).returncode:
        return None
    flags = [flag + options[name] * (flag in "-N -L") for name, flag in LIMITS.items() if name in options]
    command = ["lt-proc", "-b", *flags, "a.bin"]
    return subprocess.check_output(command, cwd=folder, input=stream.encode()).decode()


SAMPLE = dix(
    entry("house{n}", "casa{n}{f}")
    + entry("house{n}", "hogar{n}{m}", 'r="LR"')
    + entry("house{n}{pl}", "viviendas{n}")
    + entry("home{n}", "casa{n}{f}", 'r="RL"')
    + entry("hut{n}", "choza{n}", 'i="yes"')
    + entry("car{n}", "carro{n}", 'vr="mx"')
    + entry("take<g><b/>out</g>{n}", "<a/>sacar{n}<j/>lo")
    + entry("a/b$@{n}", "[ß]^\\{n}")
    + entry("éß{n}", "ǆßᾳ{n}")
    + entry("i𐐨{n}", "𐐨ı{n}")
    + entry("𐐨x{n}", "yy{n}")
    + entry("to", "a")
    + entry("tower{n}", "torre{n}")
    + entry("it's{n}", "")
    + "<e><re>[0-9]+([.,][0-9]+)?|x[^a-c]y</re><i>{n}</i></e><e><ig>up</ig><i>{m}</i></e>"
    + "".join(entry("many{n}", f"{letter}{{n}}") for letter in "qwertyuiopasdfghjklzxcvbnm0123456789")
)
STREAM = (
    "\ufeff^house<n><sg>$ ^House<n>$\r\n^HOUSE<n><pl><x>$[ <b>\\^ ] [[t:b]]^*house$[[/]] ^hut<n>$\0"
    "^home<n>$^car<n>$ ^Take# out<n><f>$ ^Éß<n>$ ^Éẞ<n>$ ^to$ ^tow$ ^It's<n>$ ^3,14<n><pl>$ "
    "^3,<n>$ ^xy<n>$ ^xdy<n>$ ^xay<n>$ ^xжy<n>$ ^up<m>$ ^#up<m>$ ^many<n>$ ^hous\\e<n>$ \\\\"
    "^casa<n><f><pl>$ ^house$\0\0"
)


def test_tags_are_carried_over_and_case_is_kept():
    output = transfer(SAMPLE, "^House<n><sg>$ [x]^hut<n>$^*zz$").output
    assert output == "^House<n><sg>/Casa<n><f><sg>/Hogar<n><m><sg>$ [x]^hut<n>/@hut<n>$^*zz/*zz$"


@needs_lttoolbox
@pytest.mark.parametrize("options", [{}, {"direction": "rl"}, {"vr": "mx"}, {"analyses": "3"}])
def test_the_sample_gives_lt_procs_bytes(tmp_path, options):
    text = SAMPLE.replace("<r></r>", "<r>z</r>") if "direction" in options else SAMPLE
    assert transfer(text, STREAM, options=options).output == original(tmp_path, text, STREAM, options)


@needs_lttoolbox
def test_words_with_one_translation_give_lt_procs_bytes(tmp_path):
    text = dix(
        entry("ab{n}", "~x/y{n}z{f}")
        + entry("Ac{n}", "ß{m}")
        + entry("d", "é")
        + "<e><re>(e|e|ee)+f</re><i>{n}</i></e>"
    )
    lemmas = ("ab", "Ab", "AB", "ac", "Ac", "AC", "d", "D", "Ef", "e" * 40, "e" * 40 + "f")
    stream = " ".join(f"^{lemma}{tags}$" for lemma in lemmas for tags in ("<n>", "<n><pl><x>", "<m>"))
    assert transfer(text, stream, timeout=60).output == original(tmp_path, text, stream, {})


def random_dictionary(rng, ending):
    """`ending` is the last part of each entry of a section."""

    def side(least):
        letters = "".join(rng.choices("aabA", k=rng.randint(least, 2)))
        return letters + "".join(f"{{{tag}}}" for tag in rng.choices(TAGS[:2], k=rng.randint(0, 2)))

    def part(paradigms, least):
        kind = rng.random()
        if kind < 0.2 and paradigms and not least:
            return f'<par n="p{rng.randrange(paradigms)}"/>'
        if kind < 0.28:
            return f"<re>{rng.choice(['a+', '[ab]b?', '(a|Ab)(b*a)*', '[A-B]+'])}</re>"
        return f"<i>{side(least)}</i>" if kind < 0.4 else f"<p><l>{side(least)}</l><r>{side(least)}</r></p>"

    def entries(count, paradigms, least):
        marks = ['r="LR"', 'r="RL"', 'i="yes"', 'alt="x"', 'v="y z"', 'vl="x"', 'vr="x y"', *[""] * 9]
        marks += ['w="1"', 'w="0.1"', 'w="0.3"', 'w="-2"']
        return "".join(
            f"<e {rng.choice(marks)}>{part(paradigms, least)}"
            f"{''.join(part(paradigms, 0) for _ in range(rng.randint(0, 2)))}{ending * least}</e>\n"
            for _ in range(count)
        )

    paradigms = "".join(f'<pardef n="p{n}">{entries(2, n, 0)}</pardef>' for n in range(3))
    paradigms += f'<pardef n="p3">{entry("b", "A")}{entry("a", "bb")}</pardef>'
    weighted = "".join(
        entry("bb{n}", f"{n}{{m}}", f'w="{rng.randint(0, 3)}"') for n in range(rng.randrange(24))
    )
    prefixed = f'<e><par n="p3"/>{part(3, 0)}{ending}</e>'
    more = f'<section id="a" type="inconditional">{entries(5, 4, 1)}</section>'
    return dix(weighted + entries(25, 4, 1) + prefixed, paradigms, more)


@needs_lttoolbox
@pytest.mark.parametrize("seed", range(25))
def test_random_dictionaries_give_lt_procs_bytes(tmp_path, seed):
    rng = random.Random(seed)
    # No entry ends in a paradigm, since lt-comp 3.8 gives that an arbitrary weight.
    text = random_dictionary(rng, "<i/>" if is_current() else "<i>{n}</i>")
    starts, ends = ["", "A", "B", "a", "b"], ["<n>", "<n>", "<m>", "<m>", "<x>"]
    if is_current():
        starts += ["", "", "#", "@", "\\*", " "]
        ends += ["a", "# b", "/", "<1/2>", "[", "{^a$}"]
    words = [
        rng.choice(starts)
        + "".join(rng.choices("aabbAB", k=rng.randint(1, 3)) + rng.choices(ends, k=rng.randint(0, 4)))
        for _ in range(300)
    ]
    stream = " ".join(f"^{word}$" for word in words if is_current() or not re.match("[ab][AB]", word))
    for options in (
        {},
        {"direction": "rl", "analyses": "2", "case_sensitive": "1"},
        {"alt": "x", "vr": "y", "weight_classes": "2"},
        {"direction": "rl", "v": "x", "vl": "x"} | ({"show_weights": "1"} if is_current() else {}),
    ):
        expected = original(tmp_path, text, stream, options)
        assert transfer(text, stream, options=options).output.split(" ") == expected.split(" ")


@pytest.mark.parametrize(
    ("entries", "column", "message"),
    [
        ('<e><i>a<s n="x"/></i></e>', 8, "has no <sdef>"),
        ('<e><par n="x"/></e>', 4, "not defined"),
        ("<e><re>a(b</re></e>", 4, r"expected \) at character 4"),
        ("<e><p><l>a</l></p></e>", 4, "an <l> and then an <r>"),
        ("<e>a<i>b</i></e>", 1, "cannot stand directly"),
        ('<e w="x"><i>b</i></e>', 1, "weight"),
        ("<e><i>a</e>", 10, "broken XML"),
        (entry("", "a"), 1, "left side of this entry is empty"),
        (entry("<b/>a", "a"), 1, "begins with a blank"),
    ],
)
def test_a_mistake_in_the_dictionary_is_located(entries, column, message):
    with pytest.raises(RuleError, match=message) as caught:
        transfer(dix(entries), "^a$")
    assert [(d.file, d.line, d.column) for d in caught.value.diagnostics] == [("a.dix", 2, column)]


@pytest.mark.parametrize(
    ("stream", "column", "message"),
    [
        (b" ^a<n>", 2, "no closing \\$"),
        (b"^a\0$", 1, "no closing \\$"),
        (b"^a<n$", 3, "no closing >"),
        (b"^a{^b$", 3, "no closing }"),
        (b"^a$\\", 4, "backslash"),
        (b"^a\xff$", 3, "UTF-8"),
    ],
)
def test_a_broken_stream_is_located(stream, column, message):
    with pytest.raises(InputError, match=message) as caught:
        transfer(SAMPLE, b"^house<n>$\n" + stream)
    assert [(d.line, d.column) for d in caught.value.diagnostics] == [(2, column)]


def test_an_unknown_direction_is_refused():
    with pytest.raises(InputError, match="lr or rl"):
        transfer(SAMPLE, "", options={"direction": "up"})


def test_the_formalism_may_be_stated():
    assert compiled(SAMPLE, "apertium").formalism == compiled(SAMPLE).formalism == "apertium-dix"


def test_the_trace_shows_applied_and_outranked_entries():
    trace = transfer(SAMPLE, "^house<n><pl>$", trace=True, disable=[2]).trace
    assert [(event["rule"], event["line"], event["outcome"], event["after"]) for event in trace] == [
        (3, 4, "applied", "^viviendas<n>$"),
        (1, 2, "outranked", "^casa<n><f><pl>$"),
    ]


def test_a_long_trace_is_cut_with_a_notice():
    result = transfer(SAMPLE, "^many<n>$", Limits(max_trace=3), trace=True)
    assert len(result.trace) == 3 and "max_trace" in result.warnings[0].message


def test_why_names_what_kept_an_entry_out():
    why = transfer(SAMPLE, "^house<n><pl>$ ^tower<m>$", why=[1, 2, 3, 4, 5, 6, 13], disable=[2]).why
    assert [answer["message"] for answer in why] == [
        "it matches ^house<n><pl>$, but entry 3 matches more of that word; "
        "it applies once rule 3 is disabled",
        "it is disabled",
        "it translated ^house<n><pl>$",
        "its attribute r rules out the direction lr",
        'it has i="yes", or a mistake that checking the dictionary reports',
        "it needs the option vr to be mx",
        "no word matches tower<n>; the nearest is ^tower<m>$",
    ]


def test_a_misspelt_option_is_refused():
    with pytest.raises(InputError, match="no option directon .* did you mean direction"):
        transfer(SAMPLE, "", options={"directon": "rl"})


def test_a_stream_may_be_cut_anywhere():
    blocks = [bytes([byte]) for byte in STREAM.encode()]
    results = LocalEngine().stream([compiled(SAMPLE)], Job(), blocks)
    assert "".join(result.output for result in results) == transfer(SAMPLE, STREAM).output


def test_a_flush_is_answered_before_more_is_read():
    blocks = iter([b"^to$\0", b"\n ^to"])
    results = LocalEngine().stream([compiled(SAMPLE)], Job(), blocks)
    assert next(results).output == "^to/a$\0"
    with pytest.raises(InputError) as caught:
        list(results)
    assert [(d.line, d.column) for d in caught.value.diagnostics] == [(2, 2)]


def test_a_dictionary_starts_a_chain_in_either_direction():
    rules = (
        '<transfer><section-def-cats><def-cat n="n"><cat-item tags="n.*"/></def-cat></section-def-cats>'
        '<section-rules><rule><pattern><pattern-item n="n"/></pattern><action><out><lu>'
        '<clip pos="1" side="tl" part="lem"/></lu></out></action></rule></section-rules></transfer>'
    )
    engine = LocalEngine()
    chain = [compiled(dix(entry("house{n}", "casa{n}"))), engine.compile(UploadSources("t", {"t": rules}))]
    results = engine.stream(chain, Job(options={"direction": "rl"}), [b"^Casa<n>", b"<pl>$\n"])
    assert "".join(result.output for result in results) == "^House$\n"
