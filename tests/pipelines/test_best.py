"""A rule stage that hands on its best readings."""

import pytest

import xfer

RULES = '" PRS (1.0) " +source_lemma(%W, book), +tags(%W, [n|%%]) ==> weight(noun(%W), 1).'
TEXT = "They book flights. We book their work."


def recipe(folder, lines):
    (folder / "mine.prs").write_text(RULES)
    (path := folder / "eng-spa_mine.toml").write_text(
        f'extends = "eng-spa"\n[[stage]]\nbefore = "tagger"\n{lines}\n'
    )
    return str(path)


def handed_on(folder, best):
    found = xfer.translate(recipe(folder, f'rules = "mine.prs"\nbest = {best}'), TEXT, stages=True)
    assert found.warnings == []
    return {each["name"]: each["output"] for each in found.stages}


def test_ties_leave_the_other_words_to_the_tagger(tmp_path):
    outputs = handed_on(tmp_path, '"ties"')
    book = "^book/book<n><sg>/book<vblex><inf>/book<vblex><pres>$"
    assert outputs["analyser"].count(book) == 2
    assert outputs["mine"] == outputs["analyser"].replace(book, "^book/book<n><sg>$")


def test_the_one_best_reading_leaves_nothing_to_the_tagger(tmp_path):
    outputs = handed_on(tmp_path, "true")
    assert outputs["mine"].count("^book/book<n><sg>$") == 2
    assert outputs["mine"].count("/") == outputs["mine"].count("^") < outputs["analyser"].count("/")


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ('rules = "mine.prs"\nbest = "all"', 'best must be true, false or "ties"'),
        ('rules = "mine.prs"\nbest = 2', 'best must be true, false or "ties"'),
        ('command = "cat"\nbest = true', "a stage with command takes no best"),
    ],
)
def test_a_mistake_is_located(tmp_path, lines, message):
    with pytest.raises(xfer.RuleError, match=f"toml:5:1: .*{message}"):
        xfer.translate(recipe(tmp_path, lines), TEXT)
