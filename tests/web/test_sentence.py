"""The Sentence tab, on Debian's eng-spa and the pipelines that extend it."""

import re
import subprocess

import pytest
from playwright.sync_api import expect

from servers import HEADER, XFER, environment, ok, serve

T1X = "apertium-eng-spa.eng-spa.t1x"


@pytest.fixture
def page(blank_page, server):
    blank_page.goto(server.url)
    reads(blank_page, "La letra vieja es en la caja.")
    return blank_page


def reads(page, text):
    expect(page.locator("#sentence-translation")).to_have_text(text)
    expect(page.locator("#status")).to_contain_text("Translated")


def word(page, text):
    return page.locator("#sentence-translation").get_by_role("button", name=text, exact=True)


def step(page, stage):
    return page.locator(".steps tr", has=page.get_by_role("rowheader", name=stage, exact=True))


def cursor_line(page):
    return page.evaluate(
        "() => { const e = ace.edit('rules-editor'); return e.session.getLine(e.getCursorPosition().row) }"
    )


def retype(page, old, new):
    """Type over the next `old` after the cursor."""
    assert page.evaluate("(old) => Boolean(ace.edit('rules-editor').find(old, {caseSensitive: true}))", old)
    page.locator("#rules-editor textarea").focus()
    page.keyboard.insert_text(new)


def test_a_bad_word_leads_to_its_rule_and_an_edit_mends_it(page, server):
    expect(page.locator("#sentence-alternatives mark")).to_have_text(["carta"])
    page.get_by_role("button", name="Keep as a case").click()
    expect(page.locator(".verdict")).to_have_text(["pass"])

    word(page, "es").click()
    expect(step(page, "transfer")).to_contain_text("REGLA: VERB copulatiu")
    step(page, "transfer").get_by_role("button", name="Rule 116").click()
    expect(page.locator("#file")).to_have_value(T1X)
    assert 'comment="REGLA: VERB copulatiu"' in cursor_line(page)

    retype(page, "<action>", "<action><oops")
    expect(page.locator("#sentence-remark")).to_contain_text("Stale")
    expect(page.locator("#sentence-translation")).to_have_text("La letra vieja es en la caja.")
    expect(page.locator("#sentence-keep")).to_be_disabled()
    expect(page.locator("#rules-editor .ace_gutter-cell.ace_error")).to_have_count(1)

    estar = '<let><clip pos="1" side="tl" part="whole"/><concat><lit v="estar"/>'
    retype(page, "<oops", estar + '<lit-tag v="vblex.pri.p3.sg"/></concat></let>')
    reads(page, "La letra vieja está en la caja.")
    expect(page.locator("#sentence-remark")).to_be_empty()
    expect(page.locator(".origin")).to_have_text("está comes from is")
    expect(page.locator(".tally")).to_have_text("1 fail")
    others = {"langpair": "eng|spa", "q": "The old letter is in the box."}
    assert " es " in ok(server.get("/translate", params=others))["responseData"]["translatedText"]

    page.get_by_role("button", name="Cases").click()
    page.get_by_role("button", name="Accept").click()
    expect(page.locator(".verdict")).to_have_text(["pass"])
    page.reload()
    reads(page, "La letra vieja está en la caja.")
    expect(page.locator(".tally")).to_have_text("1 pass")


def test_stages_unfold_and_rules_say_why_not_by_keyboard(page):
    page.fill("#sentence-source", "I saw a red car.")
    reads(page, "Vi un coche rojo.")
    page.locator("details[aria-label=tagger] summary").press("Enter")
    expect(page.locator("details[aria-label=tagger] .rejected").first).to_be_visible()
    page.locator("details[aria-label=bilingual] summary").press("Enter")
    expect(page.locator("details[aria-label=bilingual] ins.lemma", has_text="rojo")).to_be_visible()
    page.get_by_role("checkbox", name="As text").press("Space")
    expect(page.locator("details[aria-label=bilingual] pre")).to_contain_text("^red<adj>")

    word(page, "rojo").press("Enter")
    expect(word(page, "rojo")).to_be_focused()
    step(page, "transfer").locator(".rivals button").first.press("Enter")
    expect(page.locator("#sentence-answer")).to_contain_text("did not fire")
    expect(page.locator("#sentence-answer")).to_contain_text("matches more words")

    page.get_by_label("Find a rule").fill("on weekdays")
    expect(page.locator(".rules button")).to_have_count(1)
    page.locator(".rules button").press("Enter")
    expect(page.locator("#sentence-answer")).to_contain_text("Rule 5 of transfer did not fire")
    assert "On WEEKDAYS" in cursor_line(page)
    page.evaluate("ace.edit('rules-editor').find('\"REGLA: DET ADJ NOM\"')")
    page.keyboard.press("Alt+w")
    expect(page.locator("#sentence-answer")).to_contain_text("Rule 17 of transfer fired")


def test_text_stays_text_and_xfer_test_runs_the_download(page, server, tmp_path):
    sentences = ["😀 <img src=x> [the] dog ^$ # |", "The dog\n\n# sleeps.", "The cat."]
    for count, sentence in enumerate(sentences, 1):
        page.fill("#sentence-source", sentence)
        page.locator("#sentence-source").press("Enter")
        expect(page.locator("#status")).to_have_text("Translated")
        if count == 1:
            word(page, "perro").click()
            expect(page.locator(".origin")).to_have_text("perro comes from dog")
            expect(page.locator("#sentence-translation")).to_contain_text("😀 <")
        page.click("#sentence-keep")
        expect(page.locator(".verdict")).to_have_text(["pass"] * count)
    expect(page.locator("#sentence img")).to_have_count(0)

    def tested():
        with page.expect_download() as download:
            page.get_by_role("button", name="Download", exact=True).click()
        download.value.save_as(tmp_path / download.value.suggested_filename)
        env = environment(server.log.parent)
        return subprocess.run([XFER, "test", tmp_path], env=env, capture_output=True, text=True)

    page.get_by_label("Expected for The cat.").fill("La gata.")
    with page.expect_response("**/pipelines/alternatives"):  # The cases have been drawn again by then.
        page.evaluate("document.getElementById('run').click()")
    page.keyboard.press("Enter")
    expect(page.locator(".verdict")).to_have_text(["pass", "pass", "fail"])
    done = tested()
    assert done.returncode == 1 and "2 passed" in done.stdout and "La gata." in done.stdout, done

    page.get_by_role("button", name="Remove", exact=True).nth(1).click()
    expect(page.locator(".verdict")).to_have_text(["pass", "fail"])


def test_prs_stages_their_lexicon_and_stored_rules_can_be_edited(page, server):
    page.select_option("#pipeline", "eng-spa_plus")
    expect(page.locator("#sentence-translation")).to_contain_text("está")
    page.fill("#sentence-source", "The actress is in the box.")
    reads(page, "La actriz está en la caja.")
    word(page, "está").click()
    expect(step(page, "grammar")).to_contain_text("take 'estar'")
    step(page, "grammar").get_by_role("button", name="Rule").click()
    expect(page.locator("#file")).to_have_value("grammar/verbs.prs")
    page.keyboard.press("Alt+w")
    expect(page.locator(".answer h3")).to_have_text([re.compile(r"Rule \d+ of grammar fired")])
    retype(page, "estar, [", "quedar, [")
    reads(page, "La actriz queda en la caja.")
    page.select_option("#file", "lexicon.tsv")
    retype(page, "actriz\tf", "silla")
    page.keyboard.press("Alt+t")
    page.keyboard.insert_text("f")
    reads(page, "La silla queda en la caja.")

    page.select_option("#pipeline", "eng-spa_custom")
    reads(page, "La letra vieja es en la caja.")
    stored = ok(server.get("/rulesets/custom"))
    retype(page, "+source_lemma(%Verb, write), +next(%Verb, %Article), +next(%Article, %Noun), ", " ")
    reads(page, "La carta vieja es en la caja.")
    assert ok(server.get("/rulesets/custom")) == stored

    page.click("#menu-button")
    page.get_by_role("button", name="Share as a link").click()
    link = page.locator("#link-text").input_value()
    page.keyboard.press("Escape")
    asked = []
    page.on("request", lambda request: asked.append(request.url.rpartition("/pipelines/")[2]))
    page.goto(link)
    expect(page.locator("#status")).to_have_text("Not run")
    page.locator("#rules-editor").click()
    page.fill("#sentence-source", "The letter.")
    page.get_by_role("button", name="Why not").click()
    assert not {"translate", "rules", "cases", "wake"} & set(asked)
    page.click("#run")
    reads(page, "La carta.")

    page.select_option("#pipeline", "eng-spa_custom")
    page.click("#menu-button")
    page.get_by_role("button", name="Save on the server").click()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator("#notices")).to_contain_text("Saved as revision")
    everyone = {"pipeline": "eng-spa_custom", "input": "The letter."}
    assert ok(server.post("/trace", json=everyone))["text"] == "La carta."
    page.reload()
    expect(page.locator("#status")).to_have_text("Translated")
    expect(page.locator("#problems")).not_to_contain_text("has changed")

    ok(server.post("/load", json={"name": "custom", "source": HEADER + "a ==> b."}))
    page.click("#run")
    expect(page.locator("#notices")).to_contain_text("changed on the server")
    ok(server.post(f"/rulesets/custom@{stored['revision']}/activate"))


@pytest.fixture
def quick(server, tmp_path):
    """Flags that spare another server the examples, and compiling the pair again."""
    return "--rules", tmp_path, "--cache", server.log.parent / "cache/xfer"


def test_without_the_token_it_only_translates(blank_page, tmp_path, quick):
    page = blank_page
    with serve(tmp_path, "--token", "secret", *quick) as server:
        page.goto(server.url)
        reads(page, "La letra vieja es en la caja.")
        expect(page.locator("#sentence-remark")).to_contain_text("enter this server's token")
        page.fill("#sentence-source", "The red car.")
        word(page, "rojo").click()
        expect(step(page, "transfer")).to_contain_text("REGLA: DET ADJ NOM")
        expect(step(page, "transfer").get_by_role("button")).to_have_count(0)
        for route in ("open", "translate", "alternatives", "rules", "cases", "wake"):
            assert server.post(f"/playground/pipelines/{route}", json={}).status_code == 401

        page.fill("#token", "secret")
        page.keyboard.press("Enter")
        expect(page.locator("#file")).to_have_value(T1X)
        reads(page, "El coche rojo.")
        expect(page.locator("#sentence-remark")).to_be_empty()


def test_without_a_pair_it_says_what_to_install(blank_page, tmp_path, quick):
    with serve(tmp_path, "--modes", tmp_path, *quick) as server:
        blank_page.goto(server.url)
        expect(blank_page.get_by_role("tab", selected=True)).to_have_text("Structures")
        blank_page.get_by_role("tab", name="Sentence").click()
        expect(blank_page.locator("#nothing")).to_contain_text("apt install apertium-eng-spa")
