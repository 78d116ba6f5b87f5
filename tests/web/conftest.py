"""A real server, and headless Chromium."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from servers import serve


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with serve(tmp_path_factory.mktemp("playground")) as server:
        yield server


# Playwright runs an event loop in this thread, which must be gone before other modules start theirs.
@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    assert program, "these tests need Chromium: run scripts/setup.sh"
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-quic"])


@pytest.fixture
def blank_page(browser):
    """A laptop's screen. A script error, or a breach of the content security policy, fails the test."""
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    faults = []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
    yield page
    page.context.close()
    assert faults == []


@pytest.fixture
def page(blank_page, server):
    blank_page.goto(server.url + "/?mode=structures")
    expect(blank_page.locator("#status")).to_contain_text("Ran")
    return blank_page
