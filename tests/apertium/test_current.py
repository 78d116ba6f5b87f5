"""What Apertium has gained since 3.8.3. The expected outputs are those of its current programs."""

import pytest

from apertium.test_compat import compat
from apertium.transfer_files import SWAP, clip, compiled, lit, lu, out, rules, transfer
from xfer.engine.local import LocalEngine
from xfer.jobs import Job

B = "<b/>"
FOUR = "^a<adj>$ ^b<n>$[x]^c<n>$ ^d<v>$\n"


def reject(shifting):
    return f'<reject-current-rule shifting="{shifting}"/>'


def shifts(pattern, shifting):
    return pattern, out(lit("("), clip(1, "lem"), lit(")")) + reject(shifting) + out(lit("on"))


def category(source, item):
    return source.replace('<cat-item name="np"/>', f"<cat-item {item}/>")


CASING = (
    f"<modify-case>{clip(1, 'lem')}{lit('AA')}</modify-case>"
    f'<let><var n="w"/>{lit("Aa")}</let><modify-case><var n="w"/>{lit("AA")}</modify-case>'
) + out(clip(1, "lem"), '<var n="w"/>', f'<get-case-from pos="1">{lit("xy")}</get-case-from>')
CHUNK = '<out><chunk name="np" case="w"><tags/></chunk></out>'
SIDES = rules(("n", out(*(lu(clip(1, side=side)) for side in ("sl", "tl", "ref")))))
HIT = rules(("np", out(lit("hit"))))
CASES = {
    "shift two": (rules(shifts("adj n n", 2)), "n", FOUR, "(a)[x][x]^c<n>$ ^d<v>$\n"),
    "shift one": (rules(shifts("adj n n", 1)), "n", FOUR, "(a)[x] ^b<n>$[x]^c<n>$ ^d<v>$\n"),
    "shift none": (
        rules(shifts("adj n", 0), ("adj", out(lit("short")))),
        "n",
        FOUR,
        "(a)short ^b<n>$[x]^c<n>$ ^d<v>$\n",
    ),
    "shift into the words read ahead": (
        rules(shifts("adj", 2), ("adj adj", "")),
        "n",
        FOUR,
        "(a)[x]^c<n>$ ^d<v>$\n",
    ),
    "shift beyond the words read": (rules(shifts("adj n", 9)), "n", FOUR, "(a)^c<n>$^c<n>$ ^d<v>$\n"),
    "shift twice": (rules(shifts("any any", "yes")), "n", FOUR, "(a) (b)[x] ^d<v>$\n"),
    "reject after a shift": (rules(shifts("adj n n", 1), shifts("n", "no")), "n", FOUR, "(a)[x] (b)^d<v>$\n"),
    "no shift at all": (rules(shifts("adj", -1), shifts("n n", -2)), "n", FOUR, "(a)on (b)[x] ^d<v>$\n"),
    "shift chunks": (
        rules(shifts("adj n n", 2), stage="interchunk"),
        "",
        FOUR.replace("$", "{^w$}$"),
        "(a)[x][x]^c<n>{^w$}$ ^d<v>{^w$}$\n",
    ),
    "shift in postchunk": (
        rules(shifts("np", 1), stage="postchunk"),
        "",
        "^np{[y]^a$}$ ^b{^c$}$",
        "(a) [y]^c$",
    ),
    "slashes in tags": (
        SIDES,
        "b",
        r"^a<n><1/2>/b<3/4>/c<5/6>$ ^d<7/8>/e<\>/9>/f$",
        "^a<n><1/2>$^b<3/4>$^c<5/6>$ ^e<\\>/9>$",
    ),
    "slashes without a dictionary": (SIDES, "n", "^a<n><1/2>$", "^a<n><1/2>$^a<n><1/2>$"),
    "a dot in a tag": (
        category(HIT, r'tags="a\.b..c"'),
        "n",
        r"^w<a\.b><c>$ ^w<a\><b><c>$",
        "hit ^w<a\\><b><c>$",
    ),
    "a star in a tag": (
        category(HIT, 'tags="n.*_sg"'),
        "n",
        "^w<n><f><sg>$ ^w<n><*_sg>$",
        "^w<n><f><sg>$ hit",
    ),
    "a bound root": (
        category(HIT, 'lemma="*ru" tags="n"'),
        "b",
        r"^\*ru<n>/x$ ^\*ra<n>/\*y<n>$",
        "hit ^\\*y<n>$",
    ),
    "an escaped star": (
        category(HIT, r'lemma="\*ru" tags="n"'),
        "n",
        r"^\*ru<n>$ ^\\*ru<n>$ ^\\aru<n>$",
        "^\\*ru<n>$ hit ^\\\\aru<n>$",
    ),
    "blanks inside words": (
        rules(("np", out(lu(clip(2)), B, lu(clip(1, "lem"), clip(2, "lem")))), stage="postchunk"),
        "",
        "^np{^[[i]]a<n>$ [[b]]^[[u]]b<n>$}$ ^x{^[[i]]c$}$",
        "[[b]][[u]]^b<n>$ [[i; b]][[u]]^ab$ ^[[i]]c$",
    ),
    "case in transfer": (rules(("n", CASING + CHUNK)), "bw", "^Ab<n>/cd<n>$", "cdAaxy^np{}$"),
    "case in interchunk": (rules(("n", CASING), stage="interchunk"), "w", "^Ab<n>{^c$}$", "AbAaxy"),
    "case in postchunk": (
        rules(("np", CASING), stage="postchunk"),
        "w",
        "^Np{^ab$}$ ^Xy{^cd$}$ ^XY{^e$}$",
        "AbAaxy ^cd$ ^e$",
    ),
    "a null in a superblank": (
        SWAP,
        "nz",
        "^a<adj>$ ^b<n>$[x\0y]^c<adj>$ ^d<n>$",
        "^b<n>$ ^a<adj>$[x\0y]^d<n>$ ^c<adj>$\0",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_bytes_however_the_stream_is_cut(name):
    source, flags, text, expected = CASES[name]
    options = {"dictionary_case": "w" in flags, "null_flush": "z" in flags}
    if "n" in flags:
        options["bilingual"] = False
    assert transfer(source, text, options=options).output == expected
    whole = transfer(source, text, options=options, trace=True)
    blocks = (bytes([byte]) for byte in text.encode())
    parts = list(LocalEngine().stream([compiled(source)], Job(options=options, trace=True), blocks))
    assert "".join(part.output for part in parts) == whole.output == expected
    assert [event for part in parts for event in part.trace] == whole.trace


def test_the_trace_says_that_a_second_rejection_skips_words():
    first, second = transfer(CASES["shift twice"][0], FOUR, trace=True).trace[:2]
    assert not any("shifted" in note for note in first.get("notes", ()))
    assert any("1 word later, and skips words" in note for note in second["notes"])


def test_the_lines_that_flextrans_reads(tmp_path):
    source = rules(
        ("adj", f"<let>{clip(1, 'nbr')}{lit('x')}</let>"), ("adj n", reject("no")), ("adj n adj", "")
    ).replace("<rule>", '<rule comment=">"\n>', 1)
    (path := tmp_path / "rules.t1x").write_text(source)
    done = compat("apertium-transfer", "-bT", path, "absent.bin", text=r"^\*a<adj>/x$ ^b<n>/y$ ^c<v>/z$")
    assert [line for line in done.stderr.decode().split("\n") if line.startswith("apertium-")] == [
        r"apertium-transfer: Matched rule 1 line 16 \*a<adj>/x",
        r"apertium-transfer: Matched rule 2 line 17 \*a<adj>/x b<n>/y",
        r"apertium-transfer: Applied rule 2 line 17 \*a<adj>/x b<n>/y c<v>/z",
        r"apertium-transfer: Matched rule 1 line 16 \*a<adj>/x",
        r"apertium-transfer: Applied rule 1 line 16 \*a<adj>/x b<n>/y c<v>/z",
        "apertium-transfer warning: <let> on line 16 sometimes discards its value.",
    ]


def test_a_file_without_rules_serves_any_stage(tmp_path):
    (path := tmp_path / "empty.t1x").write_text(rules(default="chunk"))
    assert compat("apertium-postchunk", "-w", path, "absent.bin", text="^Np<x>{^a<1>$}$").stdout == b"^a<x>$"


def test_an_escape_in_a_category_is_warned_of():
    assert any("real backslash" in each.message for each in compiled(CASES["an escaped star"][0]).warnings)
