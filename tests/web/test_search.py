"""The playground's Search tab, and its route."""

import json

import pytest
from playwright.sync_api import expect

import xfer
from keeping import button, choose, menu, ran, reload, text_of, write
from servers import ok, refusal, serve

MARKUP = "<img/src=x/onerror=alert(1)>"


def treebank(*sentences):
    """Each sentence is a noun and its verb."""
    return "".join(
        f"# sent_id = s{n}\n1\t{noun}\t{noun}\tNOUN\t_\t_\t2\tnsubj\t_\t_\n"
        f"2\t{verb}\t{verb}\tVERB\t_\t_\t0\troot\t_\t_\n\n"
        for n, (noun, verb) in enumerate(sentences, 1)
    )


@pytest.fixture
def page(blank_page, server):
    blank_page.goto(server.url + "/?mode=search")
    ran(blank_page, "Searched")
    return blank_page


def search(page, pattern):
    page.get_by_label("Pattern", exact=True).fill(pattern)
    with page.expect_response("**/playground/search"):
        page.keyboard.press("Enter")


def opened(page, name, data, command):
    with page.expect_file_chooser() as chooser:
        command()
    chooser.value.set_files([{"name": name, "mimeType": "text/plain", "buffer": data}])
    expect(page.locator("#corpus option:checked")).to_have_text(name)
    ran(page, "Searched")


def test_open_a_treebank_search_group_filter_unfold_and_download(page):
    text = treebank(("𝔡ogs", "bark"), (MARKUP, "sleep"), *[("cats", "sleep")] * 118)
    pattern = "dep(%Verb, nsubj, %Noun), lemma(%Verb, %Lemma)"
    held = []
    page.route("**/playground/open", lambda route: held.append(route), times=1)
    choose(page, "Open files…", {"first.conllu": treebank(("owls", "hoot")).encode()})
    ran(page, "Opening…")
    page.get_by_role("tab", name="Structures").click()
    ran(page)
    held[0].continue_()
    expect(page.locator("#corpus option:checked")).to_have_text("first.conllu")
    opened(page, "pets.conllu", text.encode("utf-16"), button(page, "Open…").click)
    search(page, pattern)
    rows = page.locator(".search-match")
    expect(page.locator("#search-summary")).to_contain_text("120 matchesin 120 of 120 sentences")
    expect(rows.first.locator("mark")).to_have_text(["𝔡ogs", "bark"])
    expect(rows.nth(1).locator("mark")).to_have_text([MARKUP, "sleep"])
    expect(page.locator("#search-matches")).to_contain_text("These are the first 100 of 120.")
    button(page, "Show more").press("Enter")
    expect(rows).to_have_count(120)
    expect(rows.nth(100).locator("summary")).to_be_focused()

    button(page, "%Lemma").press("Enter")
    groups = page.locator("#search-groups button")
    expect(groups).to_have_text(["All 2 groups 120", "sleep 119", "bark 1"])
    expect(button(page, "%Lemma")).to_be_focused()
    page.get_by_role("button", name="sleep 119").press("Enter")
    expect(rows.first).to_contain_text(MARKUP)
    expect(groups.nth(1)).to_be_focused()

    rows.first.locator("summary").press("Enter")
    expect(rows.first.locator(".tree-word.touched")).to_contain_text([MARKUP, "sleep"])
    button(page, "pets.conllu:6").press("Enter")
    assert page.evaluate("ace.edit('corpus-editor').getCursorPosition().row") == 5
    expect(page.locator("#search img")).to_have_count(0)

    with page.expect_download() as download:
        button(page, "Download JSON").press("Enter")
    expected = [match | {"file": "pets.conllu"} for match in xfer.grep(pattern, text).matches[1:]]
    assert json.loads(download.value.path().read_text("utf-8")) == expected

    reload(page, "Searched 120")
    expect(page.get_by_label("Pattern", exact=True)).to_have_value(pattern)
    expect(groups).to_have_count(3)


def test_pasted_text_readings_and_mistakes(page):
    button(page, "Paste").click()
    expect(page.locator("#search-matches")).to_contain_text("Open a corpus, or paste one")
    write(page, "corpus", stream := "^the<det>/el<det>$ ^bank<n>/banco<n>/orilla<n>$")
    search(page, "lemma(%W, orilla)")
    expect(page.locator(".search-match mark")).to_have_text(["bank"])
    expect(page.locator(".search-readings")).to_have_text("in 1 of 2 readings")
    search(page, "lemma(%W, orilla")
    expect(page.locator("#search-faults .error")).to_contain_text("expected ',' or ')'")
    search(page, "lema(%W, orilla)")
    expect(page.locator("#search-faults .warning")).to_contain_text("did you mean lemma/2?")
    expect(page.locator("#search-matches")).to_have_text("Nothing matches this pattern.")
    reload(page, "Searched")
    assert text_of(page, "corpus") == stream

    opened(page, "bad.conllu", f"{treebank(('a', 'b'))}1\tc\n".encode(), lambda: menu(page, "Open files…"))
    expect(page.locator("#problems .error")).to_contain_text("bad.conllu:5 error: expected 10 columns")


def test_every_pattern_that_is_offered_finds_something(page):
    for title in page.locator("#corpus option").all_inner_texts()[:-1]:
        page.locator("#corpus").select_option(label=title)
        ran(page, "Searched")
        names = page.locator("#search-samples button").all_inner_texts()
        assert names, title
        for name in names:
            with page.expect_response("**/playground/search") as answered:
                button(page, name).click()
            reply = answered.value.json()
            assert reply["total"] and not reply["diagnostics"], (title, name)


def test_a_link_searches_nothing_until_it_is_run(page, browser):
    search(page, "lemma(%W, roof)")
    menu(page, "Share as a link…")
    other, asked = browser.new_page(), []
    other.on("request", lambda request: asked.append(request.method))
    other.goto(page.locator("dialog textarea").input_value())
    expect(other.get_by_label("Pattern", exact=True)).to_have_value("lemma(%W, roof)")
    ran(other, "Not run")
    assert "POST" not in asked
    button(other, "Run").click()
    expect(other.locator("mark").first).to_contain_text("oofs")
    other.close()


def test_the_route_is_guarded_as_an_upload_and_states_its_limits(blank_page, tmp_path):
    with serve(tmp_path, "--token", "rules", "--transfer-token", "transfers", "--timeout", "2") as server:

        def ask(pattern, token="rules", **fields):
            body = {"pattern": pattern, "files": {"a": "a"}, **fields}
            return server.post("/playground/search", json=body, headers={"Authorization": f"Bearer {token}"})

        refusal(ask("a", token="transfers"), 401)
        assert ask("a, {shell(true)}").json()["error"]["code"] == "bad_rules"
        reply = ok(ask("{between(1, 20001, %N)}", by=["%N"], as_file=True))
        assert (reply["total"], len(json.loads(reply["file"]))) == (20001, reply["limits"]["matches"])
        assert (reply["group_count"], len(reply["groups"])) == (20001, 500)

        blank_page.goto(server.url + "/?mode=search")
        expect(blank_page.locator("#problems")).to_contain_text("enter this server's token")
        blank_page.get_by_label("Token").fill("rules")
        blank_page.keyboard.press("Enter")
        ran(blank_page, "Searched")
        search(blank_page, "lemma(%W, roof), {between(1, inf, %N), %N < 0}")
        expect(blank_page.locator("#search-notice")).to_contain_text("limit of 2 seconds")
