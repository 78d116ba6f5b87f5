"""Opening files and folders in the playground, and downloading them again."""

import base64
import io
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

from keeping import append, archive, button, choose, downloaded, output, ran, reload, text_of, write
from servers import HEADER, ok, refusal
from xfer import resources

PAIR = Path("/usr/share/apertium/apertium-eng-spa")
CAFE = HEADER + "PRED(%X, coffee) ==> PRED(%X, café).\n"


def opened(server, files, **fields):
    content = {name: base64.b64encode(data).decode() for name, data in files.items()}
    return ok(server.post("/playground/open", json={"base64": content, **fields}))


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.*")}


def test_a_folder_with_a_workbook_runs_and_comes_back_byte_for_byte(page, tmp_path):
    book, workbook = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "noun"
    book.active.append(["cat", "кошка"])
    book.save(workbook)
    lookup = (
        "external_db(n`.db, [words`.xlsx], [noun(+, -)]).\nPRED(%X, %E), {noun(%E, %R)} ==> WORD(%X, %R)."
    )
    files = {
        "a part.prs": CAFE.replace("\n", "\r\n").encode("cp1252"),
        "main.prs": f"{HEADER}include(a` part`.prs).\n{lookup}".encode("utf-16"),
        "words.xlsx": workbook.getvalue(),
        "tests/été.in.facts": b"\xef\xbb\xbfPRED(var(0),cat)\r\nPRED(var(1),coffee)",
        "README.md": b"\xff\xfe\xfd",
    }
    for name, data in (files | {".git/config": b""}).items():
        (tmp_path / "pets" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "pets" / name).write_bytes(data)
    choose(page, "Open a folder…", tmp_path / "pets")
    expect(page.locator("#notices")).to_contain_text("downloading: README.md. Left out: 1 hidden file")
    expect(output(page)).to_contain_text("кошка")
    reload(page)
    expect(output(page)).to_contain_text("café")
    expect(page.locator("#problems")).to_contain_text("guessed to be windows-1252, which gives 'café'")
    assert archive(page) == files

    append(page, "rules", '\n"ß"')
    button(page, "a part.prs").click()
    append(page, "rules", '"€"\n')
    edited = archive(page)
    assert edited["main.prs"] == files["main.prs"] + '\n"ß"'.encode("utf-16")[2:]
    assert edited["a part.prs"] == files["a part.prs"] + b'"\x80"\r\n'
    append(page, "rules", '"я"')
    assert downloaded(page).read_bytes() == f'{CAFE}"€"\n"я"'.replace("\n", "\r\n").encode()
    expect(page.locator("#notices")).to_contain_text("It is written in UTF-8")


def test_inputs_become_cases_and_a_replaced_edit_is_set_aside(page):
    choose(page, "Open files…", {"mine.txt": b"PRED(var(0),coffee)", "photo.png": b"\x89PNG\r\n\x1a\n\0\0"})
    expect(page.locator("#case")).to_have_value("mine.txt")
    expect(page.locator("#problems")).to_contain_text("photo.png: warning: this is not text")
    write(page, "rules", HEADER + '"typed"')
    choose(page, "Add files to these rules…", {"en-fr.prs": CAFE.encode("utf-16")})
    expect(output(page)).to_contain_text("café")
    page.locator("#edits").click()
    button(page, "Restore en-fr.prs").click()
    assert text_of(page) == HEADER + '"typed"'
    button(page, "Reset en-fr.prs").click()
    page.keyboard.press("Escape")
    assert downloaded(page).read_bytes() == Path(resources.EXAMPLES, "en-fr/en-fr.prs").read_bytes()
    assert downloaded(page, "Download the input").read_bytes() == b"PRED(var(0),coffee)"

    choose(page, "Open files…", {"nouns, old.prs": CAFE.encode(), "cup.facts": b"PRED(var(0),coffee)"})
    expect(page.locator("#case")).to_have_value("cup.facts")
    ran(page)
    expect(output(page)).to_contain_text("café")


@pytest.mark.skipif(not PAIR.exists(), reason="needs apertium-eng-spa")
def test_an_edit_to_debians_large_rule_file_is_kept(page):
    files = {path.name: path.read_bytes() for path in PAIR.glob("*.eng-spa.t1x")}
    choose(page, "Open files…", files)
    expect(page.locator("#chain")).to_have_value("apertium-eng-spa.eng-spa.t1x")
    append(page, "rules", "<!-- mine -->")
    reload(page, "Compiled")
    expect(page.locator("#rules-editor")).to_contain_text("<!-- mine -->")
    assert archive(page) == {name: data + b"<!-- mine -->" for name, data in files.items()}


def test_each_bundled_folder_opens_with_the_chain_of_its_example(server):
    examples = {each["name"]: each for each in ok(server.get("/playground/examples"))["examples"]}
    for name in ("anaphora", "eng-spa-mini", "ja-de", "logos-de", "passive", "tagalog-english"):
        reply = opened(server, contents(Path(resources.EXAMPLES, name)))
        rules = {f["name"]: f["text"] for f in reply["files"] if f["role"] == "rules" and f["text"]}
        chain = list(rules) if examples[name]["chain"] == ["."] else examples[name]["chain"]
        assert (reply["chain"], rules) == (chain, examples[name]["files"]), name
        assert any(each["role"] == "input" for each in reply["files"]), name


@pytest.mark.parametrize(
    "text, codec, encoding, problem",
    [
        ('<?xml version="1.0" encoding="ISO-8859-2"?><transfer n="żółć"/>', "iso8859-2", "iso8859-2", None),
        (HEADER + '"-*- coding: koi8-r -*-" a ==> кошка.', "koi8-r", "koi8-r", None),
        (CAFE, "cp1252", "windows-1252", "guessed to be windows-1252"),
        ('(rws:defrwschema2 a b "これはほんです")', "euc_jp", "euc-jp", "guessed to be euc-jp"),
        (HEADER + "a ==> кошка, собака.", "cp1251", None, "their encoding cannot be told"),
        (CAFE, "utf-16-le", None, "UTF-16 without a byte-order mark"),
    ],
)
def test_an_encoding_is_declared_or_else_its_guess_is_told(server, text, codec, encoding, problem):
    [file] = opened(server, {"a.prs": text.encode(codec)}, role="rules")["files"]
    assert (file["text"], file["encoding"]) == (encoding and text, encoding)
    assert [problem in each["message"] for each in file["problems"]] == ([True] if problem else [])


def test_rules_that_are_spoilt_still_open(server):
    reply = opened(server, {"a.prs": CAFE.encode() + b"\0", "b.prs": b"\1\2\0\0", "c.bin": b"\1\2\0\0"})
    found = [(each["role"], each["text"]) for each in reply["files"]]
    assert found == [("rules", CAFE + "\0"), ("rules", None), ("other", None)]


def test_damaged_base64_is_refused(server):
    assert "not in base64" in refusal(server.post("/playground/open", json={"base64": {"a": "é"}}))["message"]
