"""Rule files: their names, what they include, and how their mistakes are reported."""

import pytest

import xfer

HEADER = '" PRS (1.0) "\n'
NAMED = HEADER + "ruleset = test.\n"

# The mistake is at the section sign, which is taken out before the rules are read.
MISTAKES = {
    "no right side": "a ==> §.",
    "no arrow": "a(%X), b(%X)§.",
    "two arrows": "a ==> b §==> c.",
    "missing comma": "a(%X) §b(%X) ==> c(%X).",
    "missing argument": "a(x,§) ==> b.",
    "unclosed parenthesis": "a(x §==> b.",
    "stray parenthesis": "a(x)§) ==> b.",
    "wrong bracket": "a([x§) ==> b.",
    "unclosed comment": 'a ==> b. §"no end',
    "negation on the right": "a ==> §-b.",
    "plus on the right": "a ==> b, §+c.",
    "unknown template": "§@nowhere(a).",
    "unknown macro": "a, §@nowhere(a) ==> b.",
    "template called too early": "§@t(a). t(%X) :: %X ==> b.",
    "wrong number of arguments": "t(%X) :: p(%X) ==> b. §@t(a, b).",
    "missing include": "§include(nowhere).",
    "after wide characters": "été(œuf) ==> §.",
    "on a later line of the rule": "a,\n  b\n  ==> c(§,).",
}


def errors_of(path, text):
    path.write_text(text, "utf-8")
    with pytest.raises(xfer.RuleError) as caught:
        xfer.load(path)
    return [diagnostic for diagnostic in caught.value.diagnostics if diagnostic.severity == "error"]


def run(rules, *facts):
    return {fact["fact"] for fact in xfer.transfer(rules, facts=facts).facts}


@pytest.mark.parametrize("marked", MISTAKES.values(), ids=MISTAKES)
def test_a_mistake_has_file_line_column_and_caret(tmp_path, marked):
    before = (NAMED + marked).partition("§")[0].split("\n")
    line, column = len(before), len(before[-1]) + 1
    text = NAMED + marked.replace("§", "") + "\n"
    (error,) = errors_of(tmp_path / "bad.prs", text)
    assert (error.line, error.column) == (line, column)
    heading, source, caret = str(error).split("\n")
    assert f"bad.prs:{line}:{column}: error: " in heading
    assert (source, caret) == (text.split("\n")[line - 1], " " * (column - 1) + "^")


@pytest.mark.parametrize(
    "rules",
    [
        "a ==> b",
        "a ==> (b | c).",
        "a ==> b`",
        "m := -a. b ==> @m.",
        "m := @m. @m ==> b.",
        "t :: @t. @t.",
        ":- set_transfer_option(conflict_resolution_limit, sometimes).",
        ":- set_transfer_option(include_cstr, maybe).",
    ],
)
def test_rules_that_are_refused(tmp_path, rules):
    error = errors_of(tmp_path / "bad.prs", NAMED + rules)[0]
    assert (error.line, error.excerpt[-1]) == (3, "^")


def test_all_errors_come_in_one_go_and_in_order(tmp_path):
    rules = "a ==> .\ngood ==> fine.\n@nowhere.\nb(x ==> c.\nd ==> -e.\ngood ==> fine.\nf(,) ==> g.\n"
    assert [error.line for error in errors_of(tmp_path / "bad.prs", NAMED + rules)] == [3, 5, 6, 7, 9]


def test_a_singleton_warning_points_at_the_variable(prs):
    (warning,) = prs("a(%X, %Lonely) ==> b(%X).").warnings
    assert (warning.severity, warning.line, warning.column) == ("warning", 3, 7)
    assert "%Lonely" in warning.message


@pytest.mark.parametrize("header", ['" PRS (1.0) "', '"PRS (1.0)"', '\n\n  " PRS (1.0) "'])
@pytest.mark.parametrize("keyword", ["ruleset", "grammar"])
def test_header_and_name(header, keyword):
    rules = xfer.loads(f"{header}\n{keyword} = birds.\nOwl ==> Hibou.\n")
    assert (rules.name, rules.formalism, run(rules, "Owl")) == ("birds", "prs", {"Hibou"})


def test_rules_are_counted_after_expansion(prs):
    assert prs("t(%W) :: a(%W) ==> b; c(%W) ==> d.\n@t(x).\n@t(y).\ne ==> f.").rules == 5


def test_includes_are_spliced_in_place_relative_to_their_file(tmp_path):
    (tmp_path / "lex").mkdir()
    (tmp_path / "main.prs").write_text(NAMED + "a ==> b.\ninclude(lex/words).\n@step(d, e).\n")
    (tmp_path / "lex" / "words.pl").write_text(HEADER + "include(`.`./common`.prs).\n@step(c, d).\n")
    (tmp_path / "common.prs").write_text(HEADER + "step(%A, %B) :: %A ==> %B.\nb ==> c.\n")
    assert run(xfer.load(tmp_path / "main.prs"), "a") == {"e"}


def test_a_change_to_an_included_file_is_a_new_revision(tmp_path):
    (tmp_path / "main.prs").write_text(NAMED + "include(words).\n")
    loaded = []
    for word in "bc":
        (tmp_path / "words").write_text(HEADER + f"a ==> {word}.\n")
        loaded.append(xfer.load(tmp_path / "main.prs"))
    assert loaded[0].revision != loaded[1].revision
    assert [run(rules, "a") for rules in loaded] == [{"b"}, {"c"}]


def test_an_error_in_an_included_file_names_that_file(tmp_path):
    (tmp_path / "words").write_text(HEADER + "a ==> .\n")
    errors = errors_of(tmp_path / "main.prs", NAMED + "include(words).\nb ==> .\n")
    assert {(error.file.split("/")[-1], error.line) for error in errors} == {("words", 2), ("main.prs", 4)}


def test_files_that_include_each_other_are_refused(tmp_path):
    (tmp_path / "words").write_text(HEADER + "include(main).\n")
    (error,) = errors_of(tmp_path / "main", NAMED + "include(words).\n")
    assert (error.file.split("/")[-1], error.line) == ("words", 2)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(xfer.XferError, match="nowhere.prs"):
        xfer.load(tmp_path / "nowhere.prs")
