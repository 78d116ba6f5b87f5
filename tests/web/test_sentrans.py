"""SenTrans rules and ANA text in the playground."""

from playwright.sync_api import expect

RULES = r"""\id Nouns > verbs
\ca N V Det Adj
\am N / Det _ | after an article
\ru Adj N > N Adj
\ru V -PST > V -PERF
"""
INPUT = r"""\a < Det the >
\w The
\c 1

\a %2%< V bear > 3S%< N bear > PL%
\w bears

\a < V see > PST
\w saw

\a < Adj red >
\w red

\a < N fox >
\w <b>fox</b>
\n .

\a %0%xjach%
"""


def write(page, editor, text):
    page.locator(f"#{editor}-editor textarea").focus()
    page.keyboard.press("Control+a")
    page.keyboard.insert_text(text)


def test_rules_and_analyses_are_highlighted(page):
    write(page, "rules", RULES)
    write(page, "input", INPUT)
    rules, text = page.locator("#rules-editor"), page.locator("#input-editor")
    expect(rules.locator(".ace_keyword:not(.ace_operator)")).to_have_text(["\\ca", "\\am", "\\ru", "\\ru"])
    expect(rules.locator(".ace_operator")).to_have_text(["/", "_", ">", ">"])
    expect(rules.locator(".ace_comment")).to_have_text(["\\id Nouns > verbs", "| after an article"])
    expect(rules.locator(".ace_variable")).to_have_text(["-PST", "-PERF"])
    page.keyboard.press("Control+Home")
    expect(text.locator(".ace_variable").first).to_have_text("Det")
    expect(text.locator(".ace_constant").first).to_have_text("%2%")


def test_the_view_marks_what_changed_between_stages(page):
    the, _, saw, red, fox, failure = INPUT.split("\n\n")
    words = [
        the,
        "\\a < N bear > PL\n\\w bears",
        saw.replace("PST", "PERF"),
        fox,
        red,
        "\\a < Adv now >",
        failure,
    ]
    page.evaluate(
        """async (texts) => {
            const { draw } = await import("./web/views/analyses.js");
            const stages = texts.map((output) => ({ output }));
            const drawn = stages.map((each) => draw(each, { stages }));
            document.getElementById("stages").replaceChildren(...drawn);
        }""",
        [INPUT, "\r\n\r\n".join(words)],
    )
    before, after = (page.locator("#stages > .stream").nth(place) for place in (0, 1))
    expect(before.locator(".form")).to_have_text(["The", "bears", "saw", "red", "<b>fox</b>", "no analysis"])
    expect(before.locator("del")).to_have_text(["V", "bear", "-3S", "-PST"])
    expect(after.locator("ins")).to_have_text(["-PERF", "moved", "Adv", "now"])
    expect(after.locator(".blank")).to_have_text(["."])


def test_run_step_and_ask_why_not(page):
    page.locator("#example").select_option("your own")
    expect(page.locator("#status")).to_contain_text("Ran 1 rule")
    write(page, "rules", RULES + "\\ru Det V > V Det\n")
    write(page, "input", INPUT)
    page.keyboard.press("Control+Enter")
    expect(page.locator("#status")).to_contain_text("Ran 4 rules")
    before, after = (page.locator(f".stage[aria-label='{title}']") for title in ("Input", "Output"))
    expect(before.locator("del")).to_have_text(["V", "bear", "-3S", "-PST"])
    expect(after.locator(".root")).to_have_text(["the", "bear", "see", "fox", "red", "xjach"])
    expect(after.locator("ins")).to_have_text(["-PERF", "moved"])

    page.locator("#next").click()
    expect(page.locator("#event")).to_contain_text("Rule 1")
    page.locator("#rule-list button").last.click()
    expect(page.locator("#answers")).to_contain_text("Rule 4 did not apply")
