"""The Python API: paths, wrong types, how its objects print, and the examples of its page."""

import doctest
import inspect
import io
import pickle
import re
import shutil
from pathlib import Path

import pytest

import xfer

HEADER = '" PRS (1.0) "\n'
CAT = "PRED(a,cat)"


@pytest.fixture(scope="module")
def inputs(root, tmp_path_factory):
    return shutil.copytree(root / "tests/release/inputs", tmp_path_factory.mktemp("library") / "inputs")


@pytest.fixture(autouse=True)
def among_the_inputs(inputs, monkeypatch):
    monkeypatch.chdir(inputs)


class OtherPath:
    def __init__(self, name):
        self.name = name

    def __fspath__(self):
        return self.name


def test_the_examples_of_the_page_run(root, monkeypatch):
    monkeypatch.chdir(root)
    page = str(root / "docs/python.md")
    outcome = doctest.testfile(page, module_relative=False, optionflags=doctest.ELLIPSIS, encoding="utf-8")
    assert outcome.attempted > 10 and not outcome.failed


def test_the_page_names_everything_that_is_public(root):
    words = set(re.findall(r"\w+", (root / "docs/python.md").read_text("utf-8")))
    arguments = [
        name for f in (xfer.load, xfer.loads, xfer.transfer) for name in inspect.signature(f).parameters
    ]
    assert {*xfer.__all__, *arguments} - words == set()


@pytest.mark.parametrize("path", [Path, OtherPath, lambda name: OtherPath(name.encode())])
@pytest.mark.parametrize(
    ("rules", "text"), [("pets.prs", "cat.facts"), ("words.dix", "tagged.txt"), ("grammar", "coded.txt")]
)
def test_paths_give_what_their_contents_give(path, rules, text):
    expected = xfer.transfer(xfer.load(rules), Path(text).read_text("utf-8"))
    assert xfer.transfer(path(rules), path(text)) == expected == xfer.transfer(rules, path(text))


def test_a_chain_mixes_paths_and_rule_sets():
    last = xfer.loads(HEADER + "PRED(%X, Kätzchen) ==> PRED(%X, kitten).")
    result = xfer.transfer(iter(["pets.prs", Path("lex/nouns.prs"), last]), CAT)
    assert (result.output, result.warnings) == ("PRED(a,kitten)\n", [])


def test_rules_given_by_path_follow_edits_and_show_their_warnings(tmp_path):
    rules = tmp_path / "edited.prs"
    for word in ("chat", "gato"):
        rules.write_text(HEADER + f"PRED(%X, cat) ==> PRED(%X, {word}).")
        assert xfer.transfer(rules, CAT).output == f"PRED(a,{word})\n"
    assert xfer.transfer("warned.prs", CAT).warnings == list(xfer.load("warned.prs").warnings) != []


def test_loads_reads_paths():
    rules = xfer.loads(Path("main.prs"), files={Path("lex/nouns.prs"): Path("lex/nouns.prs")}, trusted=False)
    assert (rules.name, xfer.transfer(rules, "PRED(a,chat)").output) == ("main", "PRED(a,Kätzchen)\n")
    with pytest.raises(xfer.RuleError, match=r"main\.prs:2"):
        xfer.loads(Path("main.prs"))


def test_an_input_file_is_decoded_and_named(tmp_path):
    path = tmp_path / "entrée.facts"
    path.write_text("PRED(a,été)", "utf-16")
    assert xfer.transfer("pets.prs", path).output == "PRED(a,été)\n"
    path.write_text("PRED(a,cat)\nPRED(b,]")
    with pytest.raises(xfer.InputError) as caught:
        xfer.transfer("pets.prs", path)
    assert (caught.value.diagnostics[0].file, caught.value.diagnostics[0].line) == (str(path), 2)


def test_a_str_input_is_text_even_if_it_names_a_file():
    result = xfer.transfer("words.dix", "tagged.txt")
    assert result.output == "tagged.txt"
    assert "Path('tagged.txt')" in result.warnings[0].message


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: xfer.transfer("pets.prs", Path("absent")), xfer.InputError, "cannot read absent"),
        (lambda: xfer.transfer("pets.prs", Path("lex")), xfer.InputError, "cannot read lex"),
        (lambda: xfer.transfer("absent.prs", CAT), xfer.RuleError, "no file absent.prs"),
        (lambda: xfer.loads(HEADER, files={"a": Path("absent")}), xfer.RuleError, "cannot read absent"),
        (lambda: xfer.transfer(HEADER + "a ==> b.\n" * 999, CAT), xfer.RuleError, "^.{,99}use xfer.loads"),
    ],
)
def test_a_file_that_cannot_be_read_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[("rules", value) for value in (None, 3, b"pets.prs", {"pets.prs"}, [None], [["pets.prs"]])],
        *[("input", value) for value in (3, [CAT], {"facts": [CAT]}, io.StringIO(CAT))],
        *[("facts", value) for value in (CAT, [3])],
        *[("options", value) for value in ("no_select=1", ["no_select"])],
        *[(name, value) for name in ("why", "disable", "explain") for value in (3, [None])],
        *[(name, 3) for name in ("from_format", "to_format", "state", "history")],
        ("readings", "3"),
        ("timeout", [3]),
    ],
)
def test_a_wrong_type_names_its_argument(name, value):
    arguments = {"rules": "pets.prs", "input": None if name == "facts" else CAT, name: value}
    with pytest.raises(TypeError, match=rf"\b{name}(\[0\])? must be") as caught:
        xfer.transfer(**arguments)
    assert isinstance(pickle.loads(pickle.dumps(caught.value)), xfer.InputError)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: xfer.load(None), "path"),
        (lambda: xfer.load("pets.prs", formalism=["prs"]), "formalism"),
        (lambda: xfer.loads(io.StringIO(HEADER)), "source"),
        (lambda: xfer.loads(HEADER, files=["a.prs"]), "files"),
        (lambda: xfer.loads(HEADER, files={1: ""}), "each key of files"),
        (lambda: xfer.loads(HEADER, files={"a.prs": None}), r"files\['a.prs'\]"),
    ],
)
def test_a_wrong_type_for_the_compiler_names_its_argument(call, name):
    with pytest.raises(TypeError, match=f"^{name} must be"):
        call()


def test_a_wrong_type_that_the_rules_do_not_use_is_a_warning():
    result = xfer.transfer("order.sentrans", Path("sleep.ana"), readings="3")
    assert "child" in result.output
    assert any("readings must be an int" in warning.message for warning in result.warnings)


def test_rule_numbers_come_from_any_iterable_and_a_lone_fact_is_not_split():
    result = xfer.transfer("pets.prs", CAT, disable=(number for number in [1]), explain=CAT)
    assert (result.output, len(result.explain)) == (CAT + "\n", 1)


def test_results_and_rule_sets_print_briefly():
    rules = xfer.load("pets.prs")
    assert repr(rules) == f"<Ruleset pets@{rules.revision}: prs, 3 rules>"
    assert repr(xfer.transfer(rules, CAT)) == r"<Result: facts, 1 solution, 'PRED(a,chat)\n'>"
    large = xfer.transfer(rules, "\n".join(f"PRED(n{n},cat)" for n in range(200)), trace=True)
    assert "200 trace events" in repr(large) and len(repr(large)) < 140
    assert (
        repr(xfer.Result(solutions=10**5000, facts=[])) == "<Result: json, about 10^5000 solutions, 0 facts>"
    )
