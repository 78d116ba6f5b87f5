"""What tests of the playground's workspaces do again and again."""

import zipfile

from playwright.sync_api import expect


def write(page, editor, text):
    page.locator(f"#{editor}-editor textarea").focus()
    page.keyboard.press("Control+a")
    page.keyboard.insert_text(text)


def append(page, editor, text):
    page.locator(f"#{editor}-editor textarea").focus()
    page.keyboard.press("Control+End")
    page.keyboard.insert_text(text)


def text_of(page, editor="rules"):
    return page.evaluate("id => ace.edit(id).getValue()", f"{editor}-editor")


def ran(page, status="Ran"):
    expect(page.locator("#status")).to_contain_text(status)


def reload(page, status="Ran"):
    page.reload()
    ran(page, status)


def output(page):
    return page.locator(".stage[aria-label='Output']")


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def menu(page, command):
    button(page, "Files").click()
    button(page, command).click()


def choose(page, command, files):
    """`files` is a folder, or bytes by name."""
    with page.expect_file_chooser() as chooser:
        menu(page, command)
    if isinstance(files, dict):
        files = [{"name": name, "mimeType": "text/plain", "buffer": data} for name, data in files.items()]
    chooser.value.set_files(files)


def downloaded(page, command="Download this file"):
    with page.expect_download() as download:
        menu(page, command)
    return download.value.path()


def archive(page):
    with zipfile.ZipFile(downloaded(page, "Download all")) as opened:
        return {name: opened.read(name) for name in opened.namelist()}
