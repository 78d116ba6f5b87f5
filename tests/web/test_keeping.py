"""Edits last: through reloads, resets, other tabs and a browser that will not store them."""

import pytest
from playwright.sync_api import expect

from keeping import append, archive, button, menu, output, ran, reload, text_of, write

RULE = "\nPRED(%X, banque) ==> PRED(%X, caisse)."


def test_edits_survive_a_reload_and_a_change_of_case_example_or_tab(page):
    original = text_of(page)
    append(page, "rules", RULE)
    page.locator("#case").select_option("sleeps.in.facts")
    write(page, "input", "PRED(var(0),banque)")
    page.locator("#options").fill("no_select=1")
    page.locator("#case").select_option("bank.in.json")
    expect(page.locator("#options")).to_have_value("")
    page.locator("#example").select_option("your own")
    ran(page, "Ran 1 rule")
    reload(page, "Ran 1 rule")
    page.get_by_role("tab", name="Search").click()
    reload(page, "Searched")
    page.get_by_role("tab", name="Structures").click()
    page.locator("#example").select_option("en-fr")
    expect(page.locator("#rules-editor")).to_contain_text("caisse")  # It is at the line that was edited.
    expect(output(page)).to_contain_text("caisse")
    page.locator("#case").select_option("sleeps.in.facts")
    reload(page)
    assert (text_of(page), text_of(page, "input")) == (original + RULE, "PRED(var(0),banque)")
    expect(page.locator("#options")).to_have_value("no_select=1")
    expect(page.locator("#edits .badge")).to_have_text("2")


def test_an_edit_that_the_reload_overtakes_is_kept(page):
    page.evaluate("() => { IDBObjectStore.prototype.getKey = () => ({}); }")  # No write ever ends.
    append(page, "rules", RULE)
    page.locator("#divider").press("ArrowRight")
    reload(page)
    reload(page)
    assert text_of(page).endswith(RULE)
    expect(page.locator("#notices")).to_be_empty()
    assert page.locator("#sources").bounding_box()["width"] == pytest.approx(1366 * 0.4, abs=1)


def test_a_reset_shows_what_it_takes_and_can_be_taken_back_by_keyboard(page):
    original = text_of(page)
    append(page, "rules", '"<img src=x>"')
    page.locator("#edits").press("Enter")
    expect(page.locator("dialog .added td:last-child")).to_have_text(['"<img src=x>"'])
    button(page, "Reset en-fr.prs").press("Enter")
    expect(page.locator("dialog")).to_contain_text("Nothing here is edited")
    assert text_of(page) == original
    reload(page)
    page.locator("#edits").press("Enter")
    page.once("dialog", lambda question: question.dismiss())
    button(page, "Delete en-fr").press("Enter")
    button(page, "Restore en-fr.prs").press("Enter")
    assert text_of(page) == original + '"<img src=x>"'
    page.once("dialog", lambda question: question.accept())
    button(page, "Delete en-fr").press("Enter")
    expect(page.locator("dialog")).to_have_count(0)
    reload(page)
    assert text_of(page) == original


def test_new_and_removed_files_are_edits_too(page):
    button(page, "Files").press("Enter")
    expect(button(page, "Open files…")).to_be_focused()
    for key in ("ArrowDown", "ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("dialog input")).to_be_focused()
    page.keyboard.type("__proto__\nmore")
    button(page, "en-fr.prs").click()
    menu(page, "Remove this file")
    reload(page, "Failed")
    expect(page.locator("#files button")).to_have_text(["__proto__"])
    assert text_of(page) == "more"
    page.locator("#edits").click()
    button(page, "Reset all").click()
    ran(page)


def test_two_tabs_follow_each_other_and_keep_both_texts_of_a_clash(page, server):
    other, asleep = page.context.new_page(), page.context.new_page()
    asleep.add_init_script("window.BroadcastChannel = class { postMessage() {} }")
    for tab in (other, asleep):
        tab.goto(page.url)
        ran(tab)
    append(page, "rules", '"first"')
    expect(other.locator("#status")).to_have_text("Edited in another tab")
    append(other, "rules", '"second"')
    expect(page.locator("#status")).to_have_text("Edited in another tab")
    assert text_of(page).endswith('"first""second"')

    append(asleep, "rules", '"third"')
    expect(asleep.locator("#notices")).to_contain_text("Two tabs edited en-fr.prs at once")
    reload(page)
    assert text_of(page).endswith('\n"third"')
    page.locator("#edits").click()
    button(page, "Restore en-fr.prs").click()
    assert text_of(page).endswith('"first""second"')


def test_full_storage_is_reported_and_the_work_can_still_be_downloaded(page):
    page.evaluate("""() => {
        window.put = IDBObjectStore.prototype.put;
        IDBObjectStore.prototype.put = () => { throw new DOMException("", "QuotaExceededError"); };
    }""")
    append(page, "rules", RULE)
    expect(page.locator("#notices")).to_contain_text("not keeping your edits: its storage is full")
    assert archive(page)["en-fr.prs"].endswith(RULE.encode())
    page.evaluate("() => { IDBObjectStore.prototype.put = window.put; }")
    append(page, "input", " ")
    expect(page.locator("#notices")).to_be_empty()
    reload(page)
    assert text_of(page).endswith(RULE)


def test_the_storage_of_a_later_version_is_left_alone(page):
    page.evaluate("new Promise((done) => (indexedDB.open('xfer-playground', 2).onsuccess = () => done()))")
    page.reload()
    ran(page)
    expect(page.locator("#notices")).to_contain_text("written by a later version of xfer")
    assert page.evaluate("indexedDB.databases()") == [{"name": "xfer-playground", "version": 2}]


def test_what_version_1_stored_opens_and_a_changed_original_is_pointed_out(page):
    key = "structures your own"
    record = {"key": key, "mode": "structures", "title": "your own", "origin": "your own", "isTrusted": True}
    text = '" PRS (1.0) "\nPRED(%X, cat) ==> PRED(%X, Katze).'
    change = {"key": key, "part": "files", "name": "rules", "value": text, "stamp": "a", "base": 1}
    page.evaluate(
        """([record, change]) => new Promise((done) => {
            indexedDB.open("xfer-playground", 1).onsuccess = ({ target: { result } }) => {
                const writing = result.transaction(["records", "changes"], "readwrite");
                writing.objectStore("records").put(record);
                writing.objectStore("changes").put(change);
                writing.oncomplete = () => done();
            };
        })""",
        [record, change],
    )
    reload(page)
    page.locator("#example").select_option("your own")
    expect(output(page)).to_contain_text("Katze")
    expect(page.locator("#problems")).to_contain_text("has changed since you edited it")


def test_differences_are_shortest_and_patch_back(page):
    faults = page.evaluate("""async () => {
        const { hunks, patched } = await import("./web/workspace/differences.js");
        let seed = 1;
        const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
        const text = () => Array.from({ length: random(12) }, () => random(4) || "").join("\\n");
        const common = (a, b) => a.reduce((above, x) => {
            const row = [0];
            b.forEach((y, at) => row.push(x === y ? above[at] + 1 : Math.max(above[at + 1], row[at])));
            return row;
        }, Array(b.length + 1).fill(0)).at(-1);
        const small = Array.from({ length: 2000 }, () => [text(), text()]);
        const isShortest = (pair) => {
            const [a, b] = pair.map((each) => each.split("\\n"));
            const cost = hunks(...pair).reduce((sum, [, gone, added]) => sum + gone + added.length, 0);
            return cost === a.length + b.length - 2 * common(a, b);
        };
        const large = ["a", "b"].map((mark) => `0\\n${`${mark}\\n`.repeat(3000)}0`);
        const wrong = [...small, large].filter(([a, b]) => patched(a, hunks(a, b)) !== b);
        return [...wrong, ...small.filter((pair) => !isShortest(pair))];
    }""")
    assert faults == []
