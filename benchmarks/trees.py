"""How soon the playground draws a whole treebank, and then each sentence, in Chromium and in elapsed time."""

import shutil
import sys
import time

from measure import ROOT, SCRATCH, XFER, heading, main, need, row, run, side_by_side
from playwright.sync_api import sync_playwright

from data_sets import DATA

sys.path.append(str(ROOT / "tests"))
from servers import serve  # type: ignore[import-not-found]

# The page has drawn once a frame has passed since the output's tree appeared.
DRAWN = """() => new Promise((done) => {
  const look = () => requestAnimationFrame(document.querySelector("[aria-label=Output] .tree") ? done : look);
  look();
})"""


def trees():
    heading("The playground on 1,000 sentences with rules/passive, against xfer run")
    treebank = need(DATA / "conllu/en_pud-ud-test.conllu")
    with serve(SCRATCH) as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url + "/?mode=structures")
        page.locator("#example").select_option("passive")
        page.evaluate(DRAWN)

        def draw(act):
            page.evaluate("document.getElementById('stages').replaceChildren()")
            act()
            page.evaluate(DRAWN)

        def choose():
            with page.expect_file_chooser() as chooser:
                page.locator("#open-inputs").click()
            chooser.value.set_files(treebank)
            page.locator("#sentences").get_by_text("17 changed").wait_for()

        def press(selector):
            return lambda: draw(
                lambda: page.evaluate("each => document.querySelector(each).click()", selector)
            )

        start = time.perf_counter()
        draw(choose)
        opening = time.perf_counter() - start
        running, command = side_by_side(
            press("#run"),
            lambda: run(XFER, "run", "-r", ROOT / "rules/passive/passive.prs", treebank),
            clock=time.perf_counter,
        )
        steps = (press(f"[name='Next {noun}']") for noun in ("sentence", "changed sentence"))
        following, changed = side_by_side(*steps, rounds=17, clock=time.perf_counter)
    row("Opening the file, until the first trees are drawn", opening, command)
    row("Running it again", running, command)
    row("Going to the next sentence", following, command)
    row("Going to the next changed sentence", changed, command)


if __name__ == "__main__":
    main(trees)
