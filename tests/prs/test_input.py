"""Bad input is refused with a place and a reason. Odd input is data."""

import json

import pytest

import xfer
from oracle.terms import parse, show

FS = "fstructure('',[],[{}],[],\n[{}],[])."

# For each input: the line of its mistake.
BAD_TEXTS = {
    "unclosed fact": ("a(1)\nb(2", 2),
    "stray bracket": ("a(1)\nb(2))\nc", 2),
    "missing argument": ("a(1)\n\nb(,2)", 3),
    "variable": ("a(1)\nb(%X)", 2),
    "undeclared alternative": ("choice([A1,A2],1)\ncf(B1,a)", 2),
    "alternative declared twice": ("choice([A1,A2],1)\nchoice([A1,B2],1)", 2),
    "choice inside a later choice": ("choice([A1,A2],B1)\nchoice([B1,B2],1)", 1),
    "broken JSON": ('{"facts":\n["a",, "b"]}', 2),
    "broken f-structure": (FS.format("", "cf(1,eq(attr(var(0) 'A'),'b'))"), 2),
    "truncated f-structure": (FS.format("", "cf(1,eq(attr(var(0),'A'),'b'))")[:-12], 2),
    "undeclared f-structure context": (FS.format("choice([A1,A2],1)", "cf(B1,in_set(var(0),var(1)))"), 2),
}
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "latin-1", "cp1252"]
ODD_ATOMS = ["it's", "'", "'quoted'", 'say "hi"', "back\\slash", "\\", "\\n", "nul\0here", "a\nb", "a b", "`"]
ODD_ATOMS += ["x'),halt,('", "~w", "Upper", "_", "猫🐈", "007", "1e3", "0x1F", "0'a", "1_000", "end_of_file"]


def facts_of(result):
    return [parse(fact["fact"]) for fact in result.facts]


def encode(text, encoding, newline):
    mark = "\ufeff" if encoding == "utf-16-be" else ""
    return (mark + text.replace("\n", newline)).encode(encoding)


@pytest.mark.parametrize(("text", "line"), BAD_TEXTS.values(), ids=BAD_TEXTS)
def test_a_bad_text_is_located(prs, text, line):
    rules = prs("a ==> b.")
    with pytest.raises(xfer.InputError) as caught:
        xfer.transfer(rules, text)
    assert caught.value.diagnostics[0].line == line
    assert facts_of(xfer.transfer(rules, facts=["a"])) == ["b"]


@pytest.mark.parametrize(
    ("request_", "culprit"),
    [
        ({"facts": ["fine", "broken(a"]}, "broken"),
        ({"facts": [{"context": "Z9", "fact": "a"}]}, "Z9"),
        ({"facts": [{"context": "xor(1,1)", "fact": "a"}]}, "xor"),
        ({"facts": ["a"], "choices": [{"alternatives": ["A1", "A1"], "context": "1"}]}, "A1"),
        ({"facts": ["a"], "choices": [{"alternatives": [], "context": "1"}]}, "alternative"),
        ({"facts": ["a"], "to_format": "klingon"}, "klingon"),
        ({"facts": ["a"], "options": {"conflict_resolution_limit": "often"}}, "conflict_resolution_limit"),
    ],
)
def test_a_bad_request_names_the_culprit(prs, request_, culprit):
    with pytest.raises(xfer.InputError, match=culprit):
        xfer.transfer(prs(), **request_)


@pytest.mark.parametrize("format", ["fs", "xfr", "json"])
def test_a_text_that_is_not_in_the_stated_format(prs, format):
    with pytest.raises(xfer.InputError):
        xfer.transfer(prs(), "PRED(var(0),owl)", from_format=format)


def test_no_facts_are_one_empty_reading(prs):
    result = xfer.transfer(prs("a ==> b."), facts=[])
    assert (result.facts, result.solutions) == ([], 1)


@pytest.mark.parametrize("newline", ["\n", "\r\n"], ids=["LF", "CRLF"])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_every_encoding_gives_the_same_result(encoding, newline):
    rules = '" PRS (1.0) "\nruleset = test.\n"déjà vu"\nFORM(%X, été) ==>\n  FORM(%X, forêt).\n'
    rules = xfer.loads(encode(rules, encoding, newline))
    for text in (
        "FORM(var(0),été)\n",
        '{"facts":\n["FORM(var(0),été)"]}\n',
        FS.format("", "cf(1,eq(attr(var(0),'FORM'),'été'))"),
    ):
        result = xfer.transfer(rules, encode(text, encoding, newline), to_format="json")
        assert facts_of(result) == [("FORM", ("var", 0), "forêt")]


def test_windows_1252_has_more_letters_than_latin_1(prs):
    result = xfer.transfer(prs("w(œuf) ==> egg."), "w(œuf), w(€)".encode("cp1252"), to_format="json")
    assert set(facts_of(result)) == {"egg", ("w", "€")}


@pytest.mark.parametrize("atom", ODD_ATOMS, ids=ascii)
def test_an_odd_atom_is_data_in_rules_and_in_every_format(prs, atom):
    rules = prs(f"IN(%X, {show(atom)}) ==> OUT(%X, {show(atom)}).")
    given, expected = show(("IN", ("var", 0), atom)), [("OUT", ("var", 0), atom)]
    assert facts_of(xfer.transfer(rules, facts=[given])) == expected
    assert facts_of(xfer.transfer(rules, json.dumps({"facts": [given]}))) == expected
    for format in ("facts", "fs", "xfr"):
        written = xfer.transfer(prs(), facts=[given], to_format=format).output
        assert facts_of(xfer.transfer(rules, written, to_format="json")) == expected, format


@pytest.mark.parametrize(
    "fact",
    ["t([])", "t([n,Sg,[3]])", "t([+,-])", "t([-1,a-])", "t([a|b])", "t(` ,` a` )", "t([`[`],a`,b,it's])"],
)
def test_lists_and_spaces_come_back_as_they_were_spelt(prs, fact):
    assert [each["fact"] for each in xfer.transfer(prs(), facts=[fact]).facts] == [fact]


def test_two_single_quotes_are_the_empty_atom(prs):
    text = FS.format("", "cf(1,eq(attr(var(0),'FORM'),''))")
    result = xfer.transfer(prs("FORM(%X, '') ==> SILENT(%X, '')."), text, to_format="json")
    assert [fact["fact"] for fact in result.facts] == ["SILENT(var(0),'')"]


def test_an_empty_text_warns(prs):
    result = xfer.transfer(prs(), " \n")
    assert (result.output, [warning.message for warning in result.warnings]) == ("", ["the input is empty"])


def test_packing_written_inside_a_json_fact_warns(prs):
    (warning,) = xfer.transfer(prs(), facts=["a", "choice([A1,A2],1)", "cf(A1,b)"]).warnings
    assert warning.file == "facts[1]"
