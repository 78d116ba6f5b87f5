"""The playground, used as a rule writer uses it."""

import json
import subprocess

import pytest
from playwright.sync_api import expect

from servers import HEADER, environment, ok, refusal, serve

TRIAL = {
    "files": {"a.prs": HEADER + "ruleset = en_fr.\na ==> b."},
    "chain": ["a.prs"],
    "transfer": {"ruleset": "a.prs", "input": "a"},
}


def write(page, editor, text):
    page.locator(f"#{editor}-editor textarea").focus()
    page.keyboard.press("Control+a")
    page.keyboard.insert_text(text)


def run(page):
    with page.expect_response("**/playground/run"):
        page.keyboard.press("Control+Enter")
    expect(page.locator("#status")).to_contain_text("Ran")


def stage(page, title="Output"):
    return page.locator(f".stage[aria-label='{title}']")


def test_edit_see_an_error_run_pick_a_reading_and_ask_why_not(page, server):
    stored = ok(server.get("/rulesets"))
    rules = (
        HEADER
        + "ruleset = en_fr.\nPRED(%X, bank) ?=> PRED(%X, rive).\nPRED(%X, bank) ==> PRED(%X, banque).\n"
    )
    write(page, "rules", rules + "PRED(%X, bank ==> PRED(%X, banc).")
    expect(page.locator("#problems .error")).to_contain_text("en-fr.prs:5")
    expect(page.locator("#rules-editor .ace_gutter-cell.ace_error")).to_have_text("5")
    expect(page.locator("#rules-editor .ace_keyword").first).to_have_text("?=>")

    write(page, "rules", rules + "PRED(%X, bank) ==> PRED(%X, banc).")
    write(page, "input", "PRED(var(0),bank)\nNUM(var(0),sg)")
    run(page)
    expect(page.locator("#problems .error")).to_have_count(0)
    expect(stage(page, "Input").locator("del")).to_have_text(["bank"])
    expect(stage(page).locator("ins")).to_have_count(2)

    stage(page).locator(".value", has_text="rive").locator("button.share").click()
    expect(stage(page).locator("ins")).to_have_text(["rive"])
    page.get_by_role("button", name="Undo").press("Enter")
    page.get_by_role("button", name="Accept ‘banque’").press("Enter")
    expect(stage(page).locator("ins")).to_have_text(["banque"])
    expect(page.get_by_role("button", name="Undo")).to_be_focused()

    page.locator("#rules-editor .ace_gutter-cell", has_text="5").click()
    expect(page.locator("#answers")).to_contain_text("Rule 3 did not apply")
    expect(page.locator("#answers")).to_contain_text("consumed PRED(var(0),bank)")

    page.get_by_role("button", name="Next").click()
    expect(page.locator("#event")).to_contain_text("Rule 1 applied")
    expect(stage(page, "Input").locator(".touched")).to_have_text(["bank"])
    assert ok(server.get("/rulesets")) == stored


def test_an_answer_lists_what_is_unmet_with_its_hints(page):
    write(page, "rules", '" PRS (1.0) "\na ==> b.\na, p(Cat), -q, +r ==> c.\na ==> d.')
    write(page, "input", "a, p(cat), q, r")
    run(page)
    page.get_by_role("button", name="Rule 2 of").click()
    expect(page.locator("#answers .unmet code")).to_have_text(["a", "p(Cat)", "-q"])
    expect(page.locator("#answers")).to_contain_text("1 of 4 conditions")
    expect(page.locator("#answers .hint")).to_contain_text("Cat and cat differ in letter case")
    page.get_by_role("button", name="Rule 3 of").click()
    expect(page.locator("#answers .advice")).to_have_text("it applies if it is moved before rule 1")


def test_an_inner_alternative_picks_the_one_it_depends_on(page):
    write(
        page, "input", "choice([A1,A2],1)\nchoice([B1,B2],A2)\ncf(A1,p(one))\ncf(B1,p(two))\ncf(B2,p(three))"
    )
    run(page)
    for left in ["p(three)", "p(one)", "p(two)"]:
        page.get_by_role("button", name=f"Accept {left}").click()
        expect(stage(page).locator(".fact")).to_have_text([left])
        expect(stage(page, "Input").locator(".fact")).to_have_text([left])
        page.get_by_role("button", name="Undo").click()
        expect(page.locator(".left")).to_have_text("3 readings")


def test_an_apertium_chain_shows_words_and_chunks_and_works_by_keyboard(page):
    page.get_by_label("Example").select_option("eng-spa-mini")
    page.locator("#case").select_option("houses.in.txt")
    expect(stage(page).locator(".lemma")).to_have_text(["El", "casa", "blanco", "ser", "pequeño", "."])
    chunk = stage(page, "After mini-chunker.t1x").locator(".chunk").first
    expect(chunk.locator(".word .lemma")).to_have_count(3)
    page.locator("#rules-editor textarea").focus()
    page.keyboard.press("Control+End")
    page.keyboard.press("Alt+w")
    expect(page.locator("#answers")).to_contain_text("mini-chunker.t1x:")
    page.keyboard.press("Tab")
    expect(page.locator("#options")).to_be_focused()


def test_text_stays_text_and_survives_curl(page, tmp_path):
    markup = "<img src=x onerror=alert(1)>'$HOME"
    atom = "".join(char if char.isalnum() else "`" + char for char in markup)
    write(page, "rules", f"{HEADER}PRED(%X, a) ==> PRED(%X, {atom}).")
    write(page, "input", "PRED(var(0),a)\nSELF(var(0),var(0))")
    run(page)
    page.get_by_role("button", name="Next").click()
    expect(stage(page).locator("ins")).to_have_text([markup])
    expect(page.locator("img")).to_have_count(0)

    page.get_by_role("button", name="Copy as curl").click()
    expect(page.locator("#curl-text")).to_be_visible()
    script = page.locator("#curl-text").input_value()
    env = environment(tmp_path)
    done = subprocess.run(["sh"], input=script, env=env, capture_output=True, text=True, timeout=60)
    assert markup in json.loads(done.stdout.splitlines()[-1])["output"].replace("`", "")


def test_a_real_packed_fstructure_loses_no_fact(page, shared, server):
    text = (shared / "data/fstructures/liger/testdirS11.pl").read_text()
    write(page, "input", text)
    page.locator("#detail").select_option("all")
    run(page)
    facts = ok(server.post("/transfer", json={"ruleset": "en_fr", "input": text, "to": "json"}))["facts"]
    page.get_by_role("button", name="Unfold all").click()
    drawn = stage(page).locator(".said").evaluate_all("all => all.map(each => each.title)")
    assert set(drawn) == {each["fact"] for each in facts}
    page.locator("#detail").select_option("preds")
    attributes = set(stage(page).locator(".attribute").all_inner_texts())
    assert attributes == {"PRED", "SUBJ", "OBJ", "ADJUNCT", "SPEC", "DET"}


def test_trying_rules_needs_the_token_that_loading_does(blank_page, tmp_path):
    with serve(tmp_path, "--token", "for-rules", "--transfer-token", "for-transfers") as server:
        for route in ("/playground/check", "/playground/run", "/playground/choose", "/playground/export"):
            refusal(server.post(route, json=TRIAL, headers={"Authorization": "Bearer for-transfers"}), 401)
        blank_page.goto(server.url + "/?mode=structures")
        expect(blank_page.locator("#problems")).to_contain_text("enter this server's token")
        blank_page.get_by_label("Token").fill("for-rules")
        blank_page.keyboard.press("Enter")
        expect(stage(blank_page)).to_contain_text("banque")


def test_tried_rules_cannot_read_the_servers_files(server, tmp_path):
    (tmp_path / "other.prs").write_text(HEADER + "a ==> b.")
    source = f"{HEADER}include({tmp_path}/other`.prs)."
    tried = refusal(server.post("/playground/run", json=TRIAL | {"files": {"a.prs": source}}))
    assert tried == refusal(server.post("/load", json={"files": {"a.prs": source}}))


@pytest.mark.parametrize(
    "change", [{"chain": []}, {"chain": ["b"]}, {"files": {"a.prs": 1}}, {"transfer": {}}]
)
def test_a_bad_trial_is_refused(server, change):
    assert refusal(server.post("/playground/run", json=TRIAL | change))["message"]


def test_only_the_pages_files_are_served(server):
    assert "default-src 'none'" in server.get("/").headers["content-security-policy"]
    refusal(server.get("/web/%2e%2e/service.py"), 404)
