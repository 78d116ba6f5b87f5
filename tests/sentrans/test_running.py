"""Streaming, encodings, traces and explanations."""

import pytest

from servers import serve
from xfer.engine.local import LocalEngine
from xfer.errors import InputError
from xfer.jobs import Job
from xfer.rulefiles.sources import UploadSources

TEXT = "\\a < Det a >\n\\c 1\n\n\\a %2%< N x >%< V x >%\n\n\\a %2%< N y >%< V y >%\n\\n .\n\n"


def compiled(rules):
    return [LocalEngine().compile(UploadSources("rules", {"rules": "\\ca N V Det\n" + rules}))]


def run(rules, text=TEXT, **job):
    return LocalEngine().run(compiled(rules), Job(text, **job))


@pytest.mark.parametrize("size", [1, 2, 7])
def test_blocks_may_be_cut_anywhere(size):
    rules, text = "\\ru Det N > N Det", TEXT.replace("y", "ñ") * 3
    data = ("\ufeff" + text.replace("\n", "\r\n")).encode()
    blocks = (data[start : start + size] for start in range(0, len(data), size))
    parts = [part.output for part in LocalEngine().stream(compiled(rules), Job(), blocks) if part.output]
    assert parts == [run(rules, text[: len(TEXT)]).output] * 3


def test_a_trace_shows_each_change():
    (event,) = run("\\am V / V V _\n\\am N / Det _", trace=True).trace
    assert [event[key] for key in ("rule", "line", "before", "after")] == [2, 3, "N=x%V=x", "N=x"]


def test_a_disabled_rule_changes_nothing():
    assert run("\\am N", disable=[1]).output == TEXT != run("\\am N").output


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("\\am N", "the rule applied to N=x%V=x"),
        ("\\am Det N Det", "N=y%V=y does not match Det"),
        ("\\am N / _ Det", "the environment _ Det does not hold"),
        ("\\amun N / _ V", "holds for only some readings"),
        ("\\rej x", "it would remove every reading"),
        ("\\am V\n\\am N", "rule 1 changed the sentence first"),
        ("\\ruleset\n\\ru a > b\n\\ru Det > Det -X", "rule 1 of the same set"),
        ("\\rulesoff\n\\am N", "\\rulesoff"),
    ],
)
def test_why_names_the_obstacle_and_leaves_the_output_alone(rules, message):
    result = run(rules, why=[compiled(rules)[0].rules])
    assert message in result.why[0]["message"]
    assert result.output == run(rules).output


def test_a_bad_record_is_located():
    with pytest.raises(InputError, match="<input>:9:4: error: the analysis announces 3 readings"):
        run("", TEXT + "\\a %3%< N x >%\n")


def test_legacy_bytes_come_back_over_http(tmp_path, root):
    import httpx

    example = root / "rules" / "tagalog-english" / "tests"
    with serve(tmp_path) as server, httpx.Client(base_url=server.url, timeout=60) as client:
        reply = client.post(
            "/transfer?ruleset=tagalog-english", content=(example / "book.in.ana").read_bytes()
        )
        assert reply.content == (example / "book.out.ana").read_bytes()
        assert client.post("/load?name=old", content=b"\\ca N\n\\ru -\xe9 > -\x81\n").status_code == 200
        reply = client.post("/transfer?ruleset=old", content=b"\\a < N \x85\xa0\xff > \xe9\n\n")
        assert reply.content == b"\\a < N \x85\xa0\xff > \x81\n\n"


@pytest.mark.parametrize(
    ("rule", "columns"),
    [("\\am\xa0N", [4]), ("\\am N\xa0V", [6]), ("\\cl C a\0", [8]), ("\\am N | a\xa0b\n\\co a\xa0b", [])],
)
def test_an_invisible_character_in_a_rule_is_named(rule, columns):
    found = [each for each in compiled(rule)[0].warnings if "invisible character U+00" in each.message]
    assert [each.column for each in found] == columns


def words(*analyses):
    return "".join(f"\\a {each}\n\n" for each in analyses)


@pytest.mark.parametrize("trace", [False, True])
@pytest.mark.parametrize("rule", ["\\ru N -A > N -B / _ ~stop", "\\ru N -A > N -B / ~_ stop"])
def test_words_that_differ_only_in_their_roots_stay_apart(rule, trace):
    text = words("< N one > A", "< N two > A", "< N stop > A", "%2%< N 3 > A%< N four > A%", "< V end >")
    assert run(rule, text, trace=trace).output == text.replace("> A", "> B").replace("two > B", "two > A")


def test_a_root_that_is_only_optional_is_still_recognised():
    text = words("< Det a >", "< N big >", "< V x >", "< Det a >", "< N small >", "< V x >")
    assert run("\\ru V > V -Z / Det (big) _", text).output == text.replace("x >", "x > Z", 1)


def test_a_long_rule_set_is_still_one_pass():
    rules = "".join(f"\\ru w{n} > w{n + 1}\n" for n in range(130))
    text = words(*(f"< N w{n} >" for n in (0, 49, 50, 100, 129, 130)))
    output = run(f"\\ruleset\n{rules}\\endruleset\n", text).output
    assert [line for line in output.split("\n") if line.startswith("\\a")] == [
        f"\\a < N w{n} >" for n in (1, 50, 51, 101, 130, 130)
    ]


@pytest.mark.parametrize(
    ("rule", "categories", "message"),
    [
        (
            "A B C D",
            "A B X X X X B C D",
            "at the start of X=w B=w C=w D=w in sentence 1, X=w does not match A",
        ),
        ("A B C D", "A B X X", "after A=w B=w in sentence 1, X=w does not match C; X=w does not match D"),
        ("A B / C _ &/ _ D", "A B X C A X D", "after A=w in sentence 1, X=w does not match B"),
        ("A B / _ D", "A X X", "X=w does not match B; the environment _ D does not hold"),
        ("A / C _ &/ _ D", "X A X", "does not hold in: # X=w _ X=w #; the environment _ D does not hold"),
        ("A B", "X X", "nothing matches A when the rule's turn comes"),
    ],
)
def test_why_describes_the_place_with_the_fewest_unmet_conditions(rule, categories, message):
    text = "".join(f"\\a < {category} w >\n\n" for category in categories.split())
    (answer,) = run(f"\\ca A B C D X\n\\am {rule}", text, why=[1]).why
    assert answer["message"].endswith(message)
