"""Stored rule sets in the playground."""

from playwright.sync_api import expect

from keeping import append, button, choose, menu, output, ran, reload, text_of, write
from servers import HEADER, facts, ok, serve


def open_stored(page, name):
    menu(page, "Open a stored rule set…")
    page.locator("#stored-name").select_option(name)


def changed(page, kind):
    return page.locator(f"dialog .{kind} td:last-child")


def test_open_compare_and_save_without_overwriting_a_newer_revision(page, server):
    first, second = (server.load("pets & <b>", f"a ==> {word}.\n")["revision"] for word in "bc")
    open_stored(page, "pets & <b>")
    expect(page.locator("#stored-revision option")).to_have_text(
        [f"2. {second[:7]} (current)", f"1. {first[:7]}"]
    )
    expect(changed(page, "removed")).to_have_text(["a ==> b."])
    expect(changed(page, "added")).to_have_text(["a ==> c."])
    button(page, "Open").click()
    ran(page, "Compiled 1 rule")
    write(page, "input", "a")
    append(page, "rules", "c ==> d.\n")
    menu(page, "Save on the server…")
    page.keyboard.press("Enter")
    expect(page.locator("#notices")).to_contain_text("Saved as revision")
    assert facts(server.transfer("pets & <b>", ["a"])) == ["d"]
    reload(page)
    expect(output(page).locator(".fact")).to_have_text(["d"])
    expect(page.locator("#edits")).to_have_text("Edits")

    server.load("pets & <b>", "a ==> theirs.\n")
    write(page, "rules", HEADER + "a ==> mine.\n")
    menu(page, "Save on the server…")
    button(page, "Save").click()
    expect(page.locator("dialog")).to_contain_text("has changed since you opened it")
    expect(changed(page, "removed")).to_have_text(["a ==> theirs."])
    assert facts(server.transfer("pets & <b>", ["a"])) == ["theirs"]
    button(page, "Save on top of it").click()
    expect(page.locator("#notices")).to_contain_text("Saved as revision")
    assert facts(server.transfer("pets & <b>", ["a"])) == ["mine"]
    assert len(ok(server.get("/rulesets/pets & <b>"))["revisions"]) == 5


def test_a_name_in_use_is_not_taken_over_unasked(page, server):
    server.load("taken", "a ==> b.")
    menu(page, "Save on the server…")
    page.get_by_label("Name").fill("taken")
    button(page, "Save").click()
    expect(page.locator("dialog")).to_contain_text("The server already has taken")
    page.get_by_label("Name").fill("free")
    button(page, "Save").click()
    expect(page.locator("#notices")).to_contain_text("Saved as revision")
    assert ok(server.get("/rulesets/free/files"))["files"] == {"en-fr.prs": text_of(page)}


def test_each_file_of_a_chain_is_saved_under_its_own_name(page, server):
    choose(page, "Open files…", {f"two.{n}": f"{HEADER}a ==> {n}.".encode() for n in "xy"})
    ran(page, "Compiled")
    page.locator("#chain").fill("two.x, two.y")
    for name, more in [("x", ""), ("y", ""), ("x", " x ==> z.")]:
        button(page, f"two.{name}").click()
        append(page, "rules", more)
        menu(page, "Save on the server…")
        button(page, "Save").click()
        expect(page.locator("#notices")).to_contain_text(f"of two.{name}.")
    assert [facts(server.transfer(name, ["a"])) for name in ("two.x", "two.y")] == [["z"], ["y"]]


def test_reading_needs_the_token_and_another_origin_gets_nothing(blank_page, server, tmp_path):
    page = blank_page
    with serve(tmp_path, "--token", "secret", "--cors-origin", "*") as guarded:
        page.goto(guarded.url + "/?mode=structures")
        ran(page, "Failed")
        open_stored(page, "en_fr")
        expect(page.locator("dialog")).to_contain_text("enter this server's token")
        page.keyboard.press("Escape")
        page.get_by_label("Token").fill("secret")
        open_stored(page, "en_fr")
        expect(page.locator("dialog")).to_contain_text("banque")

        page.goto(server.url + "/healthz")
        status = "url => fetch(url).then((reply) => reply.status)"
        assert page.evaluate(status, guarded.url + "/rulesets/en_fr") == 200
        assert page.evaluate(status, guarded.url + "/rulesets/en_fr/files") == 403
