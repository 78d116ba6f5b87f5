"""How soon `xfer lsp` and the playground answer an edit of Debian's largest English to Spanish rule file."""

import asyncio
import itertools
import re
import shutil
import subprocess
import time
from pathlib import Path

from lsprotocol import types
from measure import XFER, heading, main, need, row, run, side_by_side, write
from playwright.sync_api import sync_playwright
from pytest_lsp import ClientServerConfig
from translating import xfer

RULES = Path("/usr/share/apertium/apertium-eng-spa/apertium-eng-spa.eng-spa.t1x")


def editor():
    heading("Diagnostics for eng-spa.t1x in an editor, against xfer check")
    original = need(RULES).read_text("utf-8")
    path, versions, loop = write(RULES.name, original), itertools.count(1), asyncio.new_event_loop()
    answers = set()

    def edited():
        return f"{original}<!-- {next(versions)} -->\n"

    def check(text=None):
        if text:
            path.write_text(text, "utf-8")
        said = subprocess.run([XFER, "check", path], capture_output=True, text=True, check=True).stderr
        answers.add(tuple(re.findall(r": warning: (.*)", said)))

    async def diagnosed(client):
        await client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        answers.add(tuple(each.message for each in client.diagnostics[path.as_uri()]))

    async def start():
        client = await ClientServerConfig([XFER, "lsp"]).start()
        await client.initialize_session(types.InitializeParams(types.ClientCapabilities()))
        item = types.TextDocumentItem(path.as_uri(), "xml", 0, edited())
        client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        await diagnosed(client)
        return client

    async def edit(client):
        document = types.VersionedTextDocumentIdentifier(next(versions), path.as_uri())
        change = types.TextDocumentContentChangeWholeDocument(edited())
        client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
        await diagnosed(client)

    clients = []
    try:
        opening, typing, checking, cached = side_by_side(
            lambda: clients.append(loop.run_until_complete(start())),
            lambda: loop.run_until_complete(edit(clients[-1])),
            lambda: check(edited()),
            check,
            clock=time.perf_counter,
        )
    finally:
        for client in clients:
            loop.run_until_complete(client.shutdown_session())
            loop.run_until_complete(client.stop())
    assert len(answers) == 1 and all(answers)
    row("After an edit, against `xfer check` on the edited file", typing, checking)
    row("Starting the server and opening the file, against the same", opening, checking)
    row("After an edit, against `xfer check` answering from its cache", typing, cached)


def playground():
    heading("From a keystroke in the playground to the new translation")
    path = write(RULES.name, need(RULES).read_text("utf-8"))
    with xfer() as server, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()

        def wait():
            page.wait_for_function(
                "() => document.getElementById('status').textContent.startsWith('Translated')"
            )

        def type_into(selector, text):
            page.locator(selector).focus()
            with page.expect_response("**/pipelines/translate"):
                page.keyboard.insert_text(text)
            wait()

        def rebuild():
            run("apertium-preprocess-transfer", path, path.with_suffix(".bin"), stderr=subprocess.DEVNULL)
            run("apertium", "eng-spa", input=b"The old letter is in the box.")

        page.goto(f"http://127.0.0.1:{server.port}/")
        wait()
        page.evaluate("ace.edit('rules-editor').gotoLine(4)")
        rule, sentence, by_hand = side_by_side(
            lambda: type_into("#rules-editor textarea", f"<!-- {time.time()} -->"),
            lambda: type_into("#sentence-source", "The dog. "),
            rebuild,
            clock=time.perf_counter,
        )
    row("An edit of the `.t1x`, against `apertium-preprocess-transfer` and `apertium`", rule, by_hand)
    row("An edit of the sentence, against the same", sentence, by_hand)


if __name__ == "__main__":
    main(editor, playground)
