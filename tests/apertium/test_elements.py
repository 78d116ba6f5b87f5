"""Each element of the three languages gives the bytes that Apertium gives."""

import pytest

from apertium.transfer_files import clip, lit, lu, original, out, rules, transfer

B, V, W = "<b/>", '<var n="v"/>', '<var n="w"/>'
PARTS = ("lem", "lemh", "lemq", "tags", "whole", "nbr", "chcontent", "chname")
WORDS = (
    "^big<adj>/grande<adj><sg>$ ^Cat<n><pl>/Gato<n><PL><x>/minino<n>/ref<n><sg>$[<i>]^*x/*x$"
    "^RED<adj>/rojo# vivo<adj>$[b] ^dog<n>/perro<n><pl># de caza$ ^unkind<a><b><pl>/a\\/b\\<c<n>$ ^gone<n>/$"
    " [[t:b]]^old<adj>/viejo<adj>$ [[t:i]]^house<n><sg>/casa<n><sg>$"
    " [[t:u]]^The<det>/El<det>$ [[t:s]]^a<n>/b<n>$."
    "^<n>/<n>$ ^take<n># out/sacar<n>$\0^a<adj>/1<adj>$^b<n>/2.0<n>$ ^c<n>/c<n>$\r\n"
)
CHUNKS = (
    "^Np<adj><sg>{^a<n><2>$ ^b<1><9>$}$[x]^NP<n><pl>{ ^straße<n><2>$[y][[t:b]]^c\\$d<x>$^e# f<2>$ }$ "
    "^np{^z<n>$}$ $ ^np<n>{[[t:i]]^'only<n>$}$^Other<q>{^¿q<1>$ ^r$[z]}$ ^np<n><sg>{^1<n>$ ^2<n>$ ^3<n>$}$\0"
    "^Np<a><b>{^¿a<2><7>$ ^b<1x>$}$^np<2><b>{^a<1>$}$^x<adj>{^y$}$ ^y<n>{^y$}$\n"
)
CASES = [
    "straße",
    "ǆungla",
    "ɗan",
    "ÿµ",
    "ΟΔΟΣ",
    "İs",
    "d'or",
    "a_b",
    "3rd",
    "x-ray",
    "a.b",
    "a:b",
    "a@b",
    "col·lecció",
    "ქართ",
    "ﬁn",
    "éA",
    "A",
    "¿qué",
    "1,5x",
    "_a",
    "l’eau",
]


def when(test, action, otherwise=""):
    return f"<choose><when><test>{test}</test>{action}</when><otherwise>{otherwise}</otherwise></choose>"


def let(target, value):
    return f"<let>{target}{value}</let>"


def call(name, *positions):
    return (
        f'<call-macro n="{name}">'
        + "".join(f'<with-param pos="{each}"/>' for each in positions)
        + "</call-macro>"
    )


def comparisons():
    for caseless in ("yes", "no"):
        for tag in ("equal", "begins-with", "ends-with", "contains-substring"):
            for text in ("cat", "Ca", "g", "" if caseless == "no" else "CAT"):
                yield f'<{tag} caseless="{caseless}">{clip(1, "lem", "sl")}{lit(text)}</{tag}>'
        for tag in ("in", "begins-with-list", "ends-with-list"):
            yield f'<{tag} caseless="{caseless}">{clip(1, "lem", "sl")}<list n="l"/></{tag}>'


TESTS = list(comparisons())
TESTS += [
    f"<and>{TESTS[1]}<not>{TESTS[16]}</not></and>",
    f"<or>{TESTS[0]}<and>{TESTS[6]}{TESTS[3]}</and></or>",
]
REJECT = '<reject-current-rule shifting="no"/>'
IS_PLURAL = f'<equal>{clip(2, "nbr")}<lit-tag v="pl"/></equal>'
MACROS = (
    f'<def-macro n="agree" npar="2">{let(clip(1, "nbr"), clip(2, "nbr"))}{out(lu(clip(1)), B)}</def-macro>'
    f'<def-macro n="stop" npar="1">{when(TESTS[3], REJECT + out(lit("no")))}{out(lit("yes"))}</def-macro>'
)
TRANSFER = {
    "no rules": [],
    "clips": [("any", out(*(lu(clip(1, part, side)) for part in PARTS for side in ("sl", "tl", "ref"))))],
    "lets": [
        (
            "adj n",
            let(clip(2, "nbr"), lit("#"))
            + let(clip(1, "lem"), clip(2))
            + out(lu(clip(1, "lem")), lu(clip(2))),
        ),
        ("any", "".join(let(clip(1, part), lit(f"{part}&lt;t>")) + out(lu(clip(1))) for part in PARTS)),
    ],
    "links": [("any", out(lu(clip(1, "lem"), clip(1, "nbr", more='link-to="3"'))))],
    "tests": [("any", "".join(when(test, out(lit("y")), out(lit("n"))) for test in TESTS))],
    "categories": [("odd", out(lit("odd"))), ("n n", out(lit("two"))), ("n", out(lit("one")))],
    "variables": [
        (
            "adj n",
            let(W, clip(2, "lem")) + f'<append n="v">{clip(1, "lem")}{V}</append>' + out(lu(V), B, lu(W)),
        ),
        ("n", out(lu(V, '<var n="undefined"/>'))),
    ],
    "blanks": [("adj n", let(W, B) + out(W, lu(clip(2, "lem"), clip(1, "lem")))), ("any any", out(B, B, B))],
    "multiwords": [
        ("adj n", out(f"<mlu>{lu()}{lu(clip(1))}{lu(clip(2, 'lemh'))}{lu(clip(2, 'lemq'))}</mlu>"))
    ],
    "chunks": [
        (
            "adj n",
            let(W, '<case-of pos="1" side="sl" part="lem"/>')
            + out(
                f'<chunk name="a_b" case="w"><tags><tag>{clip(2, "nbr")}</tag></tags>{lu(clip(2))}{B}</chunk>'
            )
            + out(f'<chunk namefrom="v"><tags><tag><lit-tag v="a.b"/></tag></tags>{lu(clip(1))}</chunk>'),
        )
    ],
    "macros": [
        ("adj n", call("agree", 1, 2) + call("agree", 2, 2) + call("stop", 1) + call("unknown", 2, 1))
    ],
    "rejection": [
        (
            "adj n",
            let(clip(1, "lem"), lit("x")) + when(IS_PLURAL, out(lit("!")) + REJECT) + out(lit("first")),
        ),
        ("adj n", out(lit("hidden"))),
        ("adj", out(lu(clip(1)))),
        ("odd", "<reject-current-rule/>"),
    ],
    "shifting": [("n any", '<reject-current-rule shifting="yes"/>')],
    "beyond the pattern": [
        ("adj", out(lu(clip(1), clip(2), clip(3)), '<case-of pos="3" side="sl" part="lem"/>')),
        ("adj odd", ""),
    ],
}
EVERY_PART = [value for part in PARTS for value in (clip(1, part), lit("|"))]
LATER = {
    "interchunk clips": [("any", out(f"<chunk>{''.join(EVERY_PART)}{clip(1, 'content')}</chunk>"))],
    "interchunk untagged": [("np", out(*EVERY_PART))],
    "interchunk order": [("adj n", call("swap", 2, 1) + out(f"<chunk>{clip(1)}</chunk>")), ("n", REJECT)],
    "postchunk no rules": [],
    "postchunk clips": [
        ("np", out(*EVERY_PART, clip(0), "<lu-count/>", lu(clip(2)), B, lu(clip(3), clip(2, "lem"))))
    ],
    "postchunk macros": [
        ("np", call("show", 2) + let(W, clip(1, "lem")) + out(f"<mlu>{lu(W)}{lu(clip(2))}</mlu>"))
    ],
    "postchunk rejection": [("np", REJECT)],
}
LATER_MACROS = (
    f'<def-macro n="swap" npar="2">{let(clip(2, "nbr"), clip(1, "nbr"))}{out(clip(1), B)}</def-macro>'
    f'<def-macro n="show" npar="1">{out(clip(1, "tags"), "<lu-count/>")}</def-macro>'
)


@pytest.mark.parametrize("name", TRANSFER)
def test_transfer(name, tmp_path):
    default = "chunk" if name in ("chunks", "links") else "lu"
    source = rules(*TRANSFER[name], macros=MACROS, default=default)
    for flag in ("-b", "-n"):
        options = {"null_flush": 1, "bilingual": flag == "-b"}
        assert transfer(source, WORDS, options=options).output == original(
            tmp_path, source, WORDS, flag, "-z"
        )


@pytest.mark.parametrize("name", LATER)
def test_later_stages(name, tmp_path):
    stage = name.split()[0]
    macros = LATER_MACROS if stage == "postchunk" else LATER_MACROS.replace("<lu-count/>", "")
    source = rules(*LATER[name], stage=stage, macros=macros)
    assert transfer(source, CHUNKS, options={"null_flush": 1}).output == original(
        tmp_path, source, CHUNKS, "-z"
    )


def test_letter_case(tmp_path):
    action = out(
        f'<get-case-from pos="1">{clip(1)}</get-case-from>', '<case-of pos="1" side="tl" part="lem"/>'
    )
    action += f"<modify-case>{clip(1, 'lem')}{clip(1, 'lem', 'sl')}</modify-case>" + out(lu(clip(1)))
    source = rules(("n", action))
    text = "\n".join(f"^{model}<n>/{word}<n># De más$" for word in CASES for model in ("aa", "Aa", "AA", "Ɗ"))
    assert transfer(source, text).output.split("\n") == original(tmp_path, source, text, "-b").split("\n")
