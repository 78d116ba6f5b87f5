"""`/docs` and `/redoc`, without the internet."""

import pytest
from playwright.sync_api import expect


@pytest.fixture
def offline(browser, server):
    """A page whose requests to any other host are stopped, and fail the test."""
    page = browser.new_page()
    faults = []

    def stop(route):
        faults.append(route.request.url)
        route.abort()

    page.route(lambda url: not url.startswith(server.url), stop)
    page.on("pageerror", lambda error: faults.append(str(error)))
    yield page
    page.close()
    assert faults == []


def test_docs_runs_a_transfer(offline, server):
    offline.goto(server.url + "/docs")
    offline.locator('.opblock-summary-path[data-path="/transfer"]').click()
    offline.get_by_role("button", name="Try it out").click()
    offline.get_by_role("button", name="Execute").click()
    expect(offline.locator(".live-responses-table .response .response-col_status")).to_have_text("200")


def test_redoc_lists_the_routes(offline, server):
    offline.goto(server.url + "/redoc")
    expect(offline.get_by_text("Rewrite one input with a rule set").first).to_be_visible()
