"""`xfer test` on structures."""

import subprocess
from xml.etree import ElementTree

import pytest

import servers
from xfer.engine.runtime import Runtime
from xfer.formalisms.base import Outputs
from xfer.regression import changes, meaning

RULES = servers.HEADER + "ruleset = pets.\ncat ?=> chat.\nt(%W) :: w(%W) ==> 0.\n@t(x).\n"


def xfer_test(folder, *arguments, status=0):
    command = [servers.XFER, "test", *arguments]
    done = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, env=servers.environment(folder)
    )
    assert done.returncode == status and "Traceback" not in done.stderr, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture
def suite(tmp_path):
    (tmp_path / "tests").mkdir()
    (tmp_path / "pets.prs").write_text(RULES)
    (tmp_path / "tests" / "cat.in.facts").write_text("cat, tame")
    (tmp_path / "tests" / "cat.out.facts").write_text("tame\nchoice([x,y],1)\ncf(x,cat)\ncf(y,chat)")
    return tmp_path


def differs(expected, actual, source="var(0)"):
    return meaning.difference(
        engine := Runtime(), engine.no_rules(), source, Outputs("facts", expected, actual, "expected")
    )


def test_new_nodes_may_have_any_numbers_but_old_ones_may_not():
    one = "a(var(0),var(1)), a(var(0),var(2)), b(var(1),var(3)), b(var(2),var(4)), lex_id(var(1),5)"
    other = "a(var(0),var(9)), a(var(0),var(7)), b(var(9),var(5)), b(var(7),var(6)), lex_id(var(7),8)"
    assert differs(one, other) == []
    assert differs(one, other.replace("var(6)", "var(5)"))
    assert differs("p(var(0)), q(var(1))", "p(var(1)), q(var(0))", "var(0) var(1)")


def test_the_same_facts_in_other_combinations_differ():
    pattern = "choice([A,B],1), cf(A,a), cf(B,b), cf({},c), cf({},d)"
    assert differs(pattern.format("A", "B"), pattern.format("B", "A")) == [
        "- c",
        "+ d",
        "(2 reading(s) missing, 2 unexpected)",
    ]


def test_a_reading_too_many_or_too_few_is_shown_alone():
    one, both = "NUM(n,sg), a", "choice([A,B],1), cf(A,NUM(n,sg)), cf(B,NUM(n,pl)), a"
    assert differs(one, both)[1:] == ["unexpected: a reading with", "+ NUM(n,pl)"]
    assert differs(both, one)[1:] == ["missing: a reading with", "- NUM(n,pl)"]
    assert differs("a, b", "choice([A,B],1), cf(A,a), b")[1:] == ["unexpected: a reading without", "  a"]


def test_one_wrong_fact_does_not_rename_the_other_new_nodes():
    text = "A(var(0),var(1)), A(var(0),var(2)), F(var(1),{}), F(var(2),m), G(var(1),var(3)), H(var(3),x)"
    removed, added = differs(text.format("a"), text.format("z"))
    assert removed.startswith("- F(var(new") and added == "+" + removed[1:].replace(",a)", ",z)")


def test_a_difference_that_does_not_show_is_spelt_out():
    assert differs("w(caf\u00e9)", "w(cafe\u0301)") == ["- 'w(caf\\xe9)'", "+ 'w(cafe\\u0301)'"]
    assert differs("w(A)", "w(\u0410)") == ["- 'w(A)'", "+ 'w(\\u0410)'"]
    assert changes.lines("a\nb c\n", "a\nb\u00a0c\n")[-2:] == ["- 'b c'", "+ 'b\\xa0c'"]
    stream = "^a<n>$ " * 50 + "^{}<n>$" + " ^b<n>$" * 50
    assert changes.lines(stream.format("x"), stream.format("y")) == ["in line 1:", "- ^x<n>$", "+ ^y<n>$"]


def test_too_many_readings_to_unpack_are_compared_part_by_part():
    def packed(name, numbers):
        return "\n".join(f"choice([{name}{n}a,{name}{n}b],1), cf({name}{n}a,w({n}))" for n in numbers)

    assert differs(packed("x", range(60)), packed("y", reversed(range(60)))) == []
    assert differs(packed("x", range(60)), packed("y", range(1, 61)))[1:] == ["- w(0)", "+ w(60)"]
    assert "- not w(0)" in differs(packed("x", range(60)), packed("y", range(1, 60)) + ", w(0)")


def test_a_group_too_large_to_unpack_still_gets_an_answer():
    text = "choice([A,B],1)\n" + "\n".join(f"choice([a{n},b{n}],A), cf(a{n},w({n}))" for n in range(30))
    assert differs(text, "\n" + text.replace("\n", ", ")) == []
    assert differs(text, text.replace("w(7)", "v(7)"))[1:] == ["- w(7)", "+ v(7)"]
    assert "max_readings" in differs(text, text.replace("cf(a7,", "cf(or(a7,B),"))[0]


def test_every_example_passes(root, tmp_path):
    out = xfer_test(tmp_path, root / "rules")
    assert all(f"rules/{each.name}/tests/" in out for each in (root / "rules").iterdir())


def test_a_failure_shows_a_diff_and_update_accepts_it(suite):
    assert "1 passed, 0 failed" in xfer_test(suite)
    (suite / "pets.prs").write_text(RULES.replace("chat", "matou"))
    (suite / "tests" / "new.in.facts").write_text("w(x)")
    out = xfer_test(suite, "--junit", "out.xml", status=1)
    assert "- chat\n" in out and "+ matou\n" in out and "there is no tests/new.out.facts" in out
    report = ElementTree.parse(suite / "out.xml").getroot()
    assert (report.get("tests"), len(report.findall("testcase/failure"))) == ("2", 2)
    assert "2 updated" in xfer_test(suite, "--update")
    assert "2 passed" in xfer_test(suite)


def test_coverage_lists_the_rules_that_never_fired(suite):
    out = xfer_test(suite, "--coverage")
    assert "pets: 1 of 2 rules fired\n  pets.prs:5: rule 2 never fired (@t(x))" in out


def test_settings_choose_rules_options_and_format(suite):
    (suite / "other.prs").write_text(servers.HEADER + "tame ==> wild.")
    assert "several rule sets" in xfer_test(suite, status=1)
    (suite / "tests" / "suite.json").write_text('{"rules": ["../pets.prs", "../other.prs"]}')
    (suite / "tests" / "cat.case.json").write_text('{"options": {"extra": "[fed]"}}')
    (suite / "tests" / "cat.out.facts").unlink()
    (suite / "tests" / "cat.out.json").write_text(
        '{"choices": [{"alternatives": ["a", "b"]}],'
        ' "facts": ["wild", "fed", {"context": "a", "fact": "cat"}, {"context": "b", "fact": "chat"}]}'
    )
    assert "1 passed" in xfer_test(suite)


def test_nothing_to_test_is_not_a_pass(suite):
    (suite / "tests" / "cat.in.facts").unlink()
    assert "has no input file" in xfer_test(suite, status=1)
    (suite / "tests" / "cat.out.facts").unlink()
    assert "there are no cases" in xfer_test(suite, status=1)


def test_a_server_is_tested_with_the_rules_that_it_has(suite):
    with servers.serve(suite, "--rules", suite) as server:
        assert "1 of 2 rules fired" in xfer_test(suite, "tests", "--server", server.url, "--coverage")
        server.load("pets", "cat ==> matou.")
        out = xfer_test(suite, "tests", "--server", server.url, status=1)
    assert "+ matou" in out and "the server has pets@" in out
