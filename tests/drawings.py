"""What the playground has drawn, as `drawings.js` reads it back."""

from pathlib import Path

from playwright.sync_api import expect

_READERS = Path(__file__).with_suffix(".js").read_text("utf-8")


def stage(page, title="Output"):
    return page.locator(f".stage[aria-label='{title}']")


def shown(page, act):
    """Do something that fetches a result, and wait until it is drawn."""
    page.locator("#stages").evaluate("each => each.replaceChildren()")
    act()
    expect(stage(page)).to_be_visible()


def drawn(page, reader):
    """The output, according to one function of `drawings.js`."""
    return stage(page).evaluate(f"element => {{ {_READERS}; return {reader}(element); }}")


def conllu_lines(text):
    """The lines that `tree` should give for a sentence: a drawing does not order a word's enhanced arcs."""
    rows = [line.split("\t") for line in text.splitlines() if line]
    for row in rows:
        row[8:9] = ["|".join(sorted(cell.split("|"))) for cell in row[8:9]]
    return list(map("\t".join, rows))
