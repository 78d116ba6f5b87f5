"""Logos rules and coded words in the playground."""

from playwright.sync_api import expect

from logos_samples import RULES, SENTENCE, TABLES


def test_own_rules_are_highlighted_drawn_and_explained(page):
    page.locator("#example").select_option("your own")
    for editor, text in (("rules-editor", RULES + TABLES), ("input-editor", SENTENCE)):
        page.evaluate("([id, text]) => ace.edit(id).setValue(text, -1)", [editor, text])
    page.locator("#run").click()
    before, after = (page.locator(f".stage[aria-label='{title}']") for title in ("Input", "Output"))
    expect(after.locator("[aria-label='FINAL OPADR'] .form")).to_have_text(
        ["BOS", "Bär", "[500]", "der", "EOS"]
    )
    expect(after.locator("[aria-label='tran1'] .word").nth(1)).to_contain_text("3 -500 2")
    expect(before.locator(".word").nth(1)).to_contain_text("5/50/101")
    expect(page.locator("#rules-editor .ace_keyword").first).to_have_text("stage")
    expect(page.locator("#input-editor .ace_variable").first).to_have_text("der")

    page.locator("#next").click()
    expect(page.locator("#event")).to_contain_text("tran1 #3, at swork 2")
    page.locator("#rule-list button:not(.applied)").first.click()
    expect(page.locator("#answers")).to_contain_text("rule 3 (tran1 #3) came first")
