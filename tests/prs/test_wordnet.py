"""Lookups in the real WordNet 3.0 of Debian's `wordnet-base`."""

from pathlib import Path

import pytest

import xfer

FOLDER = Path("/usr/share/wordnet")
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="needs the package wordnet-base")


def answers(goal):
    rules = f'" PRS (1.0) "\nruleset = test.\ngo, {{{goal}}} +==> r(%X).'
    result = xfer.transfer(xfer.loads(rules, trusted=False), facts=["go"])
    return {each["fact"][2:-1] for each in result.facts if each["fact"] != "go"}


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("wn_sense(dog, noun, 1, %X)", {"n02084071"}),
        ("wn_sense(dog, %X, 1, %%)", {"noun", "verb"}),
        ("wn_sense('Domestic dog', noun, %X, %%)", {"1"}),
        ("wn_sense(qqq, %%, %%, %X)", set()),
        ("wn_word(n02084071, %X)", {"dog", "domestic_dog", "Canis_familiaris"}),
        ("wn_word(n02084072, %X)", set()),
        ("wn_synonym(galore, adj, %X)", {"abounding"}),
        (
            "wn_prolog:wn_hypernym(n02084071, noun, %X)",
            {"canine", "canid", "domestic_animal", "domesticated_animal"},
        ),
        ("wn_hyponym(dog, %X, puppy)", {"noun"}),
        ("member(%X, [dog, oak, einstein]), wn_is_a(%X, noun, animal)", {"dog"}),
        ("wn_is_a(einstein, %X, physicist)", {"noun"}),
    ],
)
def test_lookups(goal, expected):
    assert answers(goal) == expected


@pytest.mark.parametrize("category", ["noun", "verb", "adj", "adv"])
def test_the_ends_of_each_index_are_found(category):
    lines = [line for line in (FOLDER / f"index.{category}").read_text().splitlines() if line[0] != " "]
    for fields in map(str.split, (lines[0], lines[-1])):
        word = fields[0].replace("'", "''")
        assert len(answers(f"wn_sense('{word}', {category}, %X, %%)")) == int(fields[2])


def test_wnhome_decides(tmp_path, monkeypatch):
    monkeypatch.setenv("WNHOME", str(tmp_path))
    with pytest.raises(xfer.SetupError, match="WNHOME"):
        answers("wn_sense(dog, noun, 1, %X)")
    (tmp_path / "dict").symlink_to(FOLDER)
    assert answers("wn_sense(dog, noun, 1, %X)") == {"n02084071"}
