"""Links that carry an example."""

import base64
import gzip
import json
import random

from playwright.sync_api import expect

from keeping import append, choose, menu, output, ran, reload, text_of, write
from servers import HEADER, ok

RULES = HEADER + "PRED(%X, cat) ==> PRED(%X, 猫)."
VERSION_1 = {
    "mode": "structures",
    "title": "<img src=x>",
    "files": {"a.prs": RULES},
    "inputs": {"cat": "PRED(var(0),cat)", "dog": "PRED(var(0),dog)"},
    "settings": {"chain": "a.prs", "options of dog": {"odd": []}},
    "binaries": {},
}


def fragment(content):
    return "#link=1." + base64.urlsafe_b64encode(gzip.compress(json.dumps(content).encode())).decode()


def link(page):
    menu(page, "Share as a link…")
    url = page.locator("#link-text").input_value()
    page.keyboard.press("Escape")
    return url


def test_a_link_carries_edits_and_leaves_the_readers_own_alone(page, server):
    stored, original = ok(server.get("/rulesets")), text_of(page)
    append(page, "rules", "PRED(%X, chat) ==> PRED(%X, minou).")
    page.locator("#case").select_option("sleeps.in.facts")
    write(page, "input", "PRED(var(0),chat)")
    url = link(page)
    assert len(url) < 600
    write(page, "rules", original + '"my own"')

    page.goto(url)
    expect(page.locator("#example option:checked")).to_have_text("en-fr (link)")
    assert text_of(page) == original + "PRED(%X, chat) ==> PRED(%X, minou)."
    page.locator("#run").click()
    expect(output(page)).to_contain_text("minou")
    page.locator("#example").select_option("en-fr")
    ran(page)
    assert text_of(page) == original + '"my own"'
    assert ok(server.get("/rulesets")) == stored


def test_nothing_of_a_link_reaches_the_server_until_run(blank_page, server):
    page, posts = blank_page, []
    page.on("request", lambda request: request.method == "POST" and posts.append(request.url))
    page.clock.install()
    page.goto(server.url + "/" + fragment(VERSION_1))
    expect(page.locator("#notices")).to_contain_text("Nothing has been compiled or run")
    reload(page, "Not run")
    for case in ("dog", "cat"):
        page.locator("#case").select_option(case)
    append(page, "rules", " ")
    page.keyboard.press("Alt+w")
    append(page, "input", " ")
    for field in ("#token", "#rule-number"):
        page.locator(field).fill("1")
        page.keyboard.press("Enter")
    page.clock.run_for(5000)
    expect(page.locator("#status")).to_have_text("Not run")
    expect(page.locator("img")).to_have_count(0)
    assert posts == []
    page.keyboard.press("Control+Enter")
    expect(output(page)).to_contain_text("猫")
    reload(page)


def test_a_link_that_cannot_be_opened_says_why(page, server):
    good, original = fragment(VERSION_1), text_of(page)
    stale = {"origin": "en-fr", "files": {"en-fr.prs": {"base": 1, "hunks": []}}}
    for bad, reason in [
        (good[:-12], "damaged"),
        (good.replace("link=1", "link=2"), "has version 2"),
        (good[:60] + ("A" if good[60] != "A" else "B") + good[61:], "damaged"),
        ("#link=1." + "A" * 40_000, "too large: a link has up to 32,000 characters"),
        (fragment(VERSION_1 | {"files": {"a": 1}}), "damaged"),
        (fragment(VERSION_1 | {"files": {"a": " " * 2**21}}), "too large: a link holds up to 1 MB"),
        (fragment(None), "damaged"),
        (fragment(VERSION_1 | {"origin": "xx-yy"}), "needs xx-yy"),
        (fragment(VERSION_1 | stale), "another version of that file"),
    ]:
        page.evaluate("hash => { location.hash = hash; }", bad)
        expect(page.locator("#notices")).to_contain_text(reason)
    assert text_of(page) == original
    expect(page.locator("#example optgroup")).to_have_count(0)


def test_opened_files_go_whole_unless_they_are_too_large(page, browser):
    choose(page, "Open files…", {"a.prs": RULES.encode(), "a.in.facts": b"PRED(var(0),cat)"})
    expect(output(page)).to_contain_text("猫")
    reader = browser.new_page()
    reader.goto(link(page))
    ran(reader, "Not run")
    assert (text_of(reader), text_of(reader, "input")) == (RULES, "PRED(var(0),cat)")
    reader.close()
    append(page, "input", random.Random(1).randbytes(30_000).hex("\n", 40))
    menu(page, "Share as a link…")
    expect(page.locator("#notices")).to_contain_text("too large for a link")
