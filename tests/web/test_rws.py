"""RWS rules and feature structures in the playground."""

from playwright.sync_api import expect


def test_the_example_is_highlighted_drawn_and_explained(page):
    page.locator("#example").select_option("ja-de")
    page.locator("#case").select_option("hotel.in.rws")
    before, after = (page.locator(f".stage[aria-label='{title}']") for title in ("Input", "Output"))
    expect(after.locator(".matrix").first).to_contain_text("HOTELBUCHUNG-N")
    expect(before.locator(".matrix").first).to_contain_text("手配-1")
    expect(after.locator("ins", has_text="MACHEN-V")).to_have_count(1)
    expect(after.locator("ins", has_text="*SPEAKER*")).to_have_count(0)
    expect(page.locator("#rules-editor .ace_keyword").first).to_have_text("rws:defrwschema2")
    expect(page.locator("#input-editor .ace_variable").first).to_have_text("!X1")

    page.locator("#next").click()
    expect(page.locator("#event")).to_contain_text("applied")
    page.locator("#rule-list button:not(.applied)").first.click()
    expect(page.locator("#answers")).to_contain_text("did not apply")
