"""What is drawn is what is written: every case of every bundled example, in the page and with `xfer run`."""

import re
from collections import Counter
from functools import partial
from pathlib import Path

import pytest
from playwright.sync_api import expect

import xfer
from commands import HEADER
from commands import xfer as command
from drawings import conllu_lines, drawn, shown, stage
from keeping import write
from servers import ok
from xfer import formats, resources

EXAMPLES = sorted({path.parent.parent for path in Path(resources.EXAMPLES).glob("*/tests/*.in.*")})


def trees(page, written):
    page.get_by_label("All columns").check()
    assert drawn(page, "tree") == conllu_lines(written)
    expect(stage(page).locator(".tree-text")).to_have_text(re.search("# text = (.*)", written)[1])


def streams(page, written):
    assert drawn(page, "stream").replace(" ", "") == re.sub(r"\s|\\(.)", r"\1", written)


def analyses(page, written):
    words = []
    for record in written.strip().split("\n\n"):
        fields = dict(re.findall(r"^\\(\w+) ?(.*)", record, re.M))
        readings = []
        for reading in re.sub(r"^%\d+%|%$", "", fields["a"].strip()).split("%"):
            prefixes, roots, suffixes = (part.split() for part in re.split("[<>]", reading))
            readings.append([*(f"{each}-" for each in prefixes), *roots, *(f"-{each}" for each in suffixes)])
        words.append([fields.get("w", "").strip(), readings])
    assert drawn(page, "analyses") == words


def sworks(page, written):
    parts = {"FINAL OPADR": [[word] for word in re.search(r"WORDS +(.*)", written)[1].split()]}
    for title, table in re.findall(r"ARRAYS IN (tran\d) \*+\n([^*]*)", written):
        parts[title] = []
        for swork in table.split("SWORKO =")[1:]:
            *codes, _, word = swork.split()[:5]
            rows = (map(int, re.search(rf"{name}(.*)", swork)[1].split()) for name in ("OPADRO", "HFDOPO"))
            slots = [(at, held) for at, held in zip(*rows, strict=True) if held or not -120 <= at <= -100]
            phrase = [f"{at}:{held}" if -120 <= at <= -100 else str(at) for at, held in slots]
            parts[title].append([word, *codes, " ".join(phrase)])
    assert drawn(page, "sworks") == parts


def matrices(page, written):
    page.locator("#detail").select_option("all")
    page.get_by_role("button", name="Unfold all").click()
    readings = xfer.transfer(xfer.loads(HEADER), written, to_format="json", readings=1000).readings
    counts = Counter(re.sub("`(.)", r"\1", fact) for reading in readings for fact in reading)
    shares = dict(drawn(page, "matrices"))
    adds, drops = (
        stage(page).locator(".writing", has_text=verb).locator("code") for verb in (" adds ", " leaves out ")
    )
    assert sorted({*shares, *adds.all_inner_texts()} - {*drops.all_inner_texts()}) == sorted(counts)
    assert any(shares.values()) == (len(readings) > 1)
    for fact, share in shares.items():
        assert share in (None, f"{counts[fact]}/{len(readings)}"), fact


CHECKS = {"conllu": trees, "apertium": streams, "ana": analyses, "logos": sworks}


def parts(written):
    """The format of an output, and the parts of it that the page shows one at a time."""
    if "FINAL OPADR" in written:
        return "logos", [written]
    name = formats.recognise(written)
    is_split = name in ("conllu", "json")
    return name, [text for text, _ in formats.get(name).documents(written)] if is_split else [written]


@pytest.fixture(scope="module")
def offered(server):
    return {each["name"]: each for each in ok(server.get("/playground/examples"))["examples"]}


@pytest.mark.parametrize("folder", EXAMPLES, ids=lambda folder: folder.name)
def test_every_case_is_drawn_as_it_is_written(page, offered, folder):
    cases = offered[folder.name]["inputs"]
    assert sorted(each["name"] for each in cases) == sorted(each.name for each in folder.glob("tests/*.in.*"))
    shown(page, partial(page.locator("#example").select_option, folder.name))
    for case in cases:
        rules = [f"--rules={entry}" for entry in case["chain"]]
        options = [f"--option={name}={value}" for name, value in case["options"].items()]
        disabled = [f"--disable={rule}" for rule in case["disable"]]
        done = command(folder, "run", *rules, *options, *disabled, f"tests/{case['name']}")
        assert done.returncode == 0, done.stderr
        format, texts = parts(done.stdout)
        shown(page, partial(page.locator("#case").select_option, case["name"]))
        for number, text in enumerate(texts):
            if number:
                shown(page, page.get_by_role("button", name="Next sentence", exact=True).click)
            CHECKS.get(format, matrices)(page, text)


def test_the_page_says_what_writing_an_fstructure_adds_and_leaves_out(page, root, tmp_path):
    rules = HEADER + "PRED(var(0), %%) ==> 0.\nPRED(var(1), %%) ==> PRED(var(1), x), arg(var(1), 2, var(0))."
    case = root / "rules/en-fr/tests/knows.in.pl"
    shown(page, partial(page.locator("#case").select_option, case.name))
    write(page, "rules", rules)
    shown(page, page.locator("#run").click)
    expect(stage(page).locator(".writing")).to_contain_text(
        ["adds arg(var(1),1,NULL)", "leaves out arg(var(0),1,"]
    )
    matrices(page, command(tmp_path, "run", "-r", "a.prs", case, files={"a.prs": rules}).stdout)
