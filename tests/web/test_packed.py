"""Large packed structures in the playground: folding, search, discriminants, stepping and export."""

import pytest
from playwright.sync_api import expect

import xfer
from servers import HEADER, refusal

RULES = HEADER + "PRED(%X, noun70) ==> PRED(%X, nom70).\n"
BANK = """choice([A1,A2],1)
PRED(var(0),see), OBJ(var(0),var(1)), PRED(var(1),bank), in_set(var(3),var(2)), PRED(var(3),with)
cf(A1,ADJUNCT(var(0),var(2))), cf(A2,ADJUNCT(var(1),var(2)))"""
SENSES = (
    HEADER + "PRED(%X, bank) ?=> PRED(%X, rive), weight(rive, 2).\nPRED(%X, bank) ==> PRED(%X, banque).\n"
)


def large_fstructure():
    """696 readings of 90 nouns. One phrase has 29 hosts, one has 3, and three nouns have two numbers."""
    widths = {"A": 29, "B": 3, "C": 2, "D": 2, "E": 2}
    choices = [f"choice([{','.join(f'{x}{n + 1}' for n in range(widths[x]))}],1)" for x in widths]
    facts = []

    def add(node, name, value, context="1"):
        facts.append(f"cf({context},eq(attr(var({node}),'{name}'),{value}))")

    for n in range(90):
        add(n, "PRED", f"semform(noun{n},{n},[],[])")
        add(n, "NTYPE", f"var({200 + n})")
        add(200 + n, "NSYN", "common")
        for name in ("CASE", "GEND", "PERS", "HUMAN", "DEIXIS", "ANIM"):
            add(n, name, "plain")
        if n:
            add((n - 1) // 2, "OBJ" if n % 2 else "OBL", f"var({n})")
    for node, letter, role, word in ((100, "A", "ADJUNCT", "with"), (101, "B", "MOD", "of")):
        add(node, "PRED", f"semform({word},{node},[],[])")
        for n in range(widths[letter]):
            add(n, role, f"var({node})", f"{letter}{n + 1}")
    for n, letter in enumerate("CDE"):
        add(80 + n, "NUM", "sg", f"{letter}1")
        add(80 + n, "NUM", "pl", f"{letter}2")
    joined = ",\n".join
    return f"fstructure('Nouns.',[],[{joined(choices)}],[],[{joined(facts)}],[])."


def settled(page):
    expect(page.locator(".choosing")).to_have_attribute("aria-busy", "false")


def try_out(page, rules, text):
    for editor, content in (("rules", rules), ("input", text)):
        if content is not None:
            page.locator(f"#{editor}-editor").evaluate("(e, text) => ace.edit(e).setValue(text, -1)", content)
    with page.expect_response("**/playground/choose"):
        page.keyboard.press("Control+Enter")
    settled(page)


def press(page, name):
    page.locator("#results").get_by_role("button", name=name, exact=True).first.click()
    settled(page)


def stage(page, title):
    return page.locator(f".stage[aria-label='{title}']")


def fits(page):
    sizes = "all => all.map(e => [e.scrollWidth - e.clientWidth, e.scrollHeight - e.clientHeight])"
    return page.locator(".stage").evaluate_all(sizes) == [[0, 0], [0, 0]]


def exported(page):
    with page.expect_download() as download:
        press(page, "Export")
    expect(page.locator(".choosing .notice")).to_have_class("notice")
    return download.value.path().read_text()


def read_back(text, **fields):
    return xfer.transfer(xfer.loads(HEADER + "ruleset = none."), text, **fields)


@pytest.mark.parametrize("source", ["generated", "public"])
def test_696_readings_open_folded_and_come_down_to_one_in_ten_picks(page, request, source):
    if source == "public":
        text = (request.getfixturevalue("shared") / "data/fstructures/liger/testdirS12.pl").read_text()
    else:
        text = large_fstructure()
    try_out(page, RULES, text)
    expect(page.locator(".left")).to_have_text("696 readings")
    assert fits(page) and stage(page, "Input").locator(".fold.open").count() > 1
    for picks in range(1, 11):
        first = page.locator(".discriminant").first
        expect(first).to_be_in_viewport(ratio=1)
        assert not any("var(" in each or "node" in each for each in page.locator(".claim").all_inner_texts())
        count = first.locator(".count").inner_text()
        first.locator(".accept").click()
        expect(page.locator(".left")).to_have_text(f"{count} of 696 readings left")
        expect(page.locator(".stage .tally")).to_have_text([f"{count} of 696 readings"] * 2)
        assert fits(page)
        if picks == 2:
            result = read_back(exported(page))
            assert (result.format, result.solutions) == ("fs", int(count))
        if count == "1":
            break
    assert count == "1"
    expect(page.locator(".discriminant, .share")).to_have_count(0)


def test_folding_search_and_zoom_work_by_keyboard(page):
    try_out(page, RULES, large_fstructure())
    before = stage(page, "Input")
    name = before.locator(".fold.shut").first.get_attribute("name")
    fold = before.locator(f"[name='{name}']")
    before.locator(".sheet button[tabindex='0']").focus()
    for _ in range(
        before.locator(".sheet button").evaluate_all(f"all => all.findIndex(e => e.name == '{name}')")
    ):
        page.keyboard.press("ArrowDown")
    for key, is_open in (("ArrowRight", "true"), ("ArrowLeft", "false"), ("Enter", "true")):
        page.keyboard.press(key)
        expect(fold).to_have_attribute("aria-expanded", is_open)
        expect(fold).to_be_focused()

    expect(before).not_to_contain_text("noun81")
    page.get_by_label("Find", exact=True).press_sequentially("NOUN81")
    expect(page.locator("#matrix-hits")).to_have_text("1 of 2")
    expect(before.locator(".hit.current")).to_be_in_viewport()
    expect(page.locator(".claim")).to_have_text(["‘noun81’ NUM pl", "‘noun81’ NUM sg"])
    page.keyboard.press("Enter")
    expect(stage(page, "Output").locator(".hit.current")).to_have_text("noun81")
    page.get_by_label("Find", exact=True).fill("")

    page.get_by_role("button", name="Next", exact=True).click()
    expect(before.locator(".touched")).to_have_text(["noun70"])
    expect(before.locator(".touched")).to_be_in_viewport()
    page.get_by_role("button", name="Previous", exact=True).click()
    before.locator("button.link", has_text="with").first.click()
    expect(before.locator("[name='0 var(100)']")).to_be_focused()
    expect(before.locator("[name='0 var(100)']")).to_have_attribute("aria-expanded", "true")

    press(page, "Fit")
    assert fits(page)
    shown = before.locator(".said").count()
    press(page, "Zoom out")
    press(page, "Zoom out")
    assert fits(page) and before.locator(".said").count() > shown
    press(page, "Unfold all")
    expect(page.locator(".fold[aria-expanded=false]")).to_have_count(0)


def test_picks_say_which_side_they_are_about_and_readings_come_from_the_best(page):
    with page.expect_response("**/playground/choose"):
        page.locator("#case").select_option("telescope.in.pl")
    settled(page)
    assert fits(page)
    try_out(page, SENSES, BANK)
    tallies, left = page.locator(".stage .tally"), page.locator(".left")
    expect(tallies).to_have_text(["2 readings", "4 readings"])
    expect(page.locator(".discriminant", has_text="‘rive’").first.locator(".likely")).to_have_text("p 88%")
    press(page, "Best ▸")
    expect(left).to_have_text("Reading 1 of 4, score 2, probability 0.44")
    expect(stage(page, "Output").locator(".pred ins")).to_have_text(["rive"])
    press(page, "Reading after")
    press(page, "Reading after")
    expect(left).to_have_text("Reading 3 of 4, score 0, probability 0.0596")
    (facts,) = read_back(exported(page), readings=9).readings
    assert {"PRED(var(1),banque)", "ADJUNCT(var(0),var(2))"} <= set(facts)
    press(page, "All")

    page.get_by_role("button", name="Reject ‘banque’", exact=True).press("Enter")
    expect(tallies).to_have_text(["2 readings", "2 of 4 readings"])
    expect(page.locator(".claim")).to_have_text(["‘rive’ ADJUNCT ∋ ‘with’", "‘see’ ADJUNCT ∋ ‘with’"])
    expect(page.locator(".choosing :focus")).to_have_count(1)
    press(page, "Accept ‘see’ ADJUNCT ∋ ‘with’")
    expect(tallies).to_have_text(["1 of 2 readings", "1 of 4 readings"])
    expect(page.locator(".choosing :focus")).to_have_count(1)
    press(page, "Undo")
    press(page, "input")
    press(page, "Accept ‘bank’ ADJUNCT ∋ ‘with’")
    expect(page.locator(".pick")).to_have_text(["output ✗ ‘banque’×", "input ✓ ‘bank’ ADJUNCT ∋ ‘with’×"])
    assert "PRED(var(1),bank)" in exported(page)

    try_out(page, SENSES.replace("banque", "banc"), None)
    expect(page.locator(".pick .about")).to_have_text(["input"])
    expect(tallies).to_have_text(["1 of 2 readings", "2 of 4 readings"])
    stage(page, "Output").locator(".value:not(:has(.value))", has_text="banc").locator(".share").click()
    expect(stage(page, "Output").locator("ins")).to_have_text(["banc"])


def test_two_to_the_sixty_readings_are_counted_stepped_and_exported(page):
    markup = "<img src=x onerror=alert(1)>"
    atom = "".join(char if char.isalnum() else "`" + char for char in markup)
    words = (
        f"choice([a{n},b{n}],1), cf(a{n},PRED(var({n}),x{n})), cf(b{n},PRED(var({n}),y{n}))"
        for n in range(60)
    )
    try_out(page, f"{HEADER}PRED(%X, y0) ==> PRED(%X, {atom}), weight(%X, 1).", "\n".join(words))
    expect(page.locator(".left")).to_have_text(f"{2**60:,} readings")
    press(page, "Reject ‘x7’")
    expect(page.locator(".left strong")).to_have_text(f"{2**59:,}")
    expect(page.locator(".stage .tally").first).to_have_text("5.8×10¹⁷ of 1.2×10¹⁸ readings")
    assert read_back(exported(page)).solutions == 2**59
    press(page, "Best ▸")
    expect(page.locator(".left")).to_contain_text(f"Reading 1 of {2**59:,}, score 1")
    press(page, f"Accept ‘{markup}’")
    expect(page.locator(".pick").last).to_contain_text(markup)
    expect(page.locator("img")).to_have_count(0)


def test_outputs_that_rules_list_can_be_picked_too(page):
    bodies = [f"on <r> a in :phase :a in= [[r a]] out= [[r {new}]]" for new in "bcd"]
    bodies.append("on <> :main rewrite input with :phase :a by :recursive return input")
    rules = "".join(f'(rws:defrwschema2 r{n} t t "{body} end")\n' for n, body in enumerate(bodies))
    page.locator("#example").select_option("ja-de")
    expect(stage(page, "Input")).to_contain_text("RELN")
    try_out(page, rules, "[[r a]]")
    press(page, "Reject top R C")
    expect(stage(page, "Output").locator("ins")).to_have_text(["B", "D"])
    assert exported(page).split() == ["[[R", "B]]", "[[R", "D]]"]


def test_a_pane_says_when_picks_do_not_reach_it_and_a_failed_pick_is_taken_back(page):
    try_out(
        page,
        SENSES + "+PRED(%X, banque), +ADJUNCT(%X, %%) ==> stop.\n+ADJUNCT(var(0), %%) ==> stop.",
        BANK.replace("A2],1)", "A2,A3],1)"),
    )
    expect(page.locator(".stage .tally")).to_have_text(["3 readings", "3 readings"])
    page.route("**/playground/choose", lambda route: route.abort(), times=1)
    press(page, "Accept ‘banque’")
    expect(page.locator(".choosing .notice.error")).to_contain_text("could not be narrowed")
    expect(page.locator(".pick")).to_have_count(0)
    press(page, "Accept ‘banque’")
    expect(page.locator(".stage .tally")).to_have_text(["3 readings", "1 of 3 readings"])
    expect(stage(page, "Input").locator(".apart")).to_contain_text("do not narrow this one")


@pytest.mark.parametrize("route", ["choose", "export"])
def test_a_bad_selection_is_refused(server, route):
    trial = {"files": {"a.prs": RULES}, "chain": ["a.prs"], "transfer": {"ruleset": "a.prs", "input": BANK}}
    for fields, words in (({"side": 2}, "numbered from 0 to 1"), ({"side": 0, "reading": 3}, "no reading 3")):
        assert words in refusal(server.post(f"/playground/{route}", json=trial | fields))["message"]
