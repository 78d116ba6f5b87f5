"""Rules that compile, but do not do what they seem to; and one error for one slip."""

import pytest

import xfer

TIDY = "tidy :: tmp ==> 0.\n"

# The warning is at the section sign.
WARNED = {
    "misspelt template": (TIDY + "§tidi. a ==> b.", "did you mean tidy?"),
    "letters swapped": (TIDY + "§tdiy. a ==> b.", "did you mean tidy?"),
    "capital letter": (TIDY + "§Tidy. a ==> b.", "did you mean tidy?"),
    "two slips in a long name": ("remove_checks :: c ==> 0. §remov-cheks. a ==> b.", "remove_checks?"),
    "misspelt and early": ("§tidi. a ==> b.\n" + TIDY, "did you mean tidy?"),
    "early template": ("§tidy. a ==> b.\n" + TIDY, "defined only later, at"),
    "no arguments": ("t(%W) :: %W ==> 0. §t. a ==> b.", "takes 1 argument(s)"),
    "macro as a statement": ("m := a. §m. a ==> b.", "is a macro"),
    "mark of nothing": ("a ==> b. §cleanup.", "no rule follows"),
    "early table": ("p(%X), §t(%X) ==> 0. |- t(a).", "table t is declared only later"),
    "early table, negated": ("p(%X), -§t(%X) ==> 0. |- t(a).", "table t is declared only later"),
    "early table, added to": ("p(%X) ==> §t(%X). /- t(a).", "table t is declared only later"),
    "early table in a template": ("u :: §t(%%) ==> 0. @u. |- t(a).", "table t is declared only later"),
    "early macro": ("§m(%X) ==> b(%X). m(%X) := a(%X).", "macro m is defined only later"),
    "other alternative": ("(a(%X) | b) ==> c(§%X).", "%X has no value in the second alternative"),
    "nested alternative": ("d, (e, (b | a(%X)) | f(%X), g) ==> c(§%X).", "alternative"),
    "negated": ("a, -b(%X) ==> c(§%X).", "%X has no value"),
    "negated in a macro": ("no(%X) := -b(%X). a, @no(%Y) ==> c(§%Y).", "%Y has no value"),
    "only tested": ("a(%X), {\\+ %X = f(%Y)} ==> c(§%Y).", "%Y has no value"),
    "a time": ("§PRED(%X, 9:15) ==> b(%X).", "write 9`:15"),
    "a colon in a lemma": ("§lemma(%%, re:do) ==> 0.", "write re`:do"),
    "a colon in a call": ("w(%F) :: a(%X) ==> §PRED(%X, %F). @w(12:00).", "write 12`:00"),
    "quotes in a call": ("w(%E) :: PRED(%%, %E) ==> 0. §@w('cat').", "quotes"),
}
MEANT = [
    "noun(%W) :: %W ==> n. noun. @noun(cat). verb(%W) :: %W ==> v. verbs. @verb(eat).",
    TIDY + "+tidi. a ==> b.",
    "u :: t(%X), p(%X) ==> 0. |- t(a). @u.",
    "m := n. n := a. m ==> b.",
    "NUM(%X, sg) ==> one(%X). NUM(%X, %N) := NUM(%X, %N), +noun(%X).",
    "+PRED(%V, know), -OBJ(%V, %O) ==> OBJ(%V, %O), PRED(%O, pro).",
    "(a(%X) | b(%X)), -c(%X) ==> d(%X, %New), e(%New).",
    "(a(%X) | b, {%X = none}) ==> c(%X).",
    "(a(%%X) | b) ==> c(%%X).",
    "dep(%H, nsubj:pass, %W), SUBJ(%H, pay:0), sense(%W, %Word:n) ==> lemma(%W, 12:00), w(%Word).",
]


@pytest.mark.parametrize(("marked", "words"), WARNED.values(), ids=WARNED)
def test_a_warning_has_its_place(prs, marked, words):
    before = marked.partition("§")[0].split("\n")
    (warning,) = prs(marked.replace("§", "")).warnings
    assert (warning.line, warning.column) == (len(before) + 2, len(before[-1]) + 1)
    assert words in warning.message


@pytest.mark.parametrize("text", MEANT)
def test_what_is_meant_gets_none(prs, text):
    assert prs(text).warnings == ()


def test_the_examples_get_none(root):
    paths = [path for path in (root / "rules").glob("*/*.prs") if "\nruleset" in path.read_text("utf-8")]
    assert len(paths) >= 6
    assert [each for path in paths for each in xfer.load(path).warnings] == []


def test_the_advice_for_a_colon_works(prs):
    text = "fstructure('s',[],[],[],[cf(1,eq(attr(var(0),'PRED'),semform('9:15',1,[var(1),var(2)],[])))],[])."
    rules = prs("PRED(%X, 9`:15), arg(%X, 1, %%) ==> PRED(%X, 12`:00), arg(%X, 1, 'NULL').")
    assert rules.warnings == ()
    assert "semform('12:00',1,['NULL',var(2)],[])" in xfer.transfer(rules, text).output


STATEMENTS = """\
ruleset = mine.
include(words).
:- set_transfer_option(include_cstr, 1).
|- place(in).
noun(%X) := +NTYPE(%X, %%).
word(%E, %G) ::
  PRED(%X, %E), @noun(%X) ==> PRED(%X, %G).
tidy :: CHECK(%%, %%) ==> 0;
  tmp ==> 0.
@word(cat, Katze).
word(dog, Hund).
@other(cow).
verbs.
+PRED(%X, %P), place(%P) ==> LOC(%X, +).
(a | b) ==> c.
|- time(at).
@tidy.
"""


def errors(tmp_path, text, header='" PRS (1.0) " '):
    (tmp_path / "words").write_text('" PRS (1.0) " other(%W) :: %W ==> 0.')
    (tmp_path / "main.prs").write_text(header + text)
    with pytest.raises(xfer.RuleError) as caught:
        xfer.load(tmp_path / "main.prs")
    return [(each.line, each.message) for each in caught.value.diagnostics]


@pytest.mark.parametrize("at", [at for at, char in enumerate(STATEMENTS) if char == "."])
def test_one_missing_period_is_one_error(tmp_path, at):
    ((line, message),) = errors(tmp_path, STATEMENTS[:at] + STATEMENTS[at + 1 :])
    own = STATEMENTS.count("\n", 0, at) + 1
    if STATEMENTS[:at].endswith("verbs"):  # This may as well lack a comma.
        own += 1
    assert line == own, message


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("==> PRED(%X, %G)", "=> PRED(%X, %G)"),
        ("word(%E, %G) ::", "word(%E %G) ::"),
        ("%X, %%).", "%X, %%.)."),
        ("0;", "0"),
        ("%E), @noun", "%E)\n  @noun"),
        ("include(words)", "include(wrods)"),
        ("tidy ::", "% First this.\n% Then that.\ntidy ::"),
        ("tidy ::", "/* This. And that. */ tidy ::"),
        ("0;", "0; % One. Two."),
    ],
)
def test_a_faulty_definition_gives_no_errors_at_its_calls(tmp_path, old, new):
    assert len(errors(tmp_path, STATEMENTS.replace(old, new, 1))) == 1


def test_the_mistakes_after_a_missing_period_are_found(tmp_path):
    text = (
        "ruleset = mine\nw(%E) :: %E ==> 0.\n@w(a)\n@w(b)\n@w(c).\n% a comment\nCASE(%%,%%) => 0.\n@nowhere."
    )
    assert [line for line, _ in errors(tmp_path, text)] == [1, 3, 4, 6, 7, 8]


def test_a_missing_period_in_the_old_syntax(tmp_path):
    text = "ruleset = mine.\na ==> b\nw(E) :: pred(_, E) ==> 0.\n@w(a)."
    assert errors(tmp_path, text, "") == [(2, "the '.' that ends this statement is missing")]


def clashes(rules, constraints, **job):
    text = f"fstructure('s',[],[choice([A1,A2],1)],[],[{constraints}],[])."
    return [each.message.partition(": ")[2] for each in xfer.transfer(rules, text, **job).warnings]


READ = "cf(1,eq(attr(var(0),'PRED'),semform('read',1,[var(1)],[]))),"
TENSES = "cf(A1,eq(attr(var(0),'TENSE'),'past')),cf(A2,eq(attr(var(0),'TENSE'),'pres'))"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("+PRED(%X, read) ==> PRED(%X, lesen).", ["PRED in one reading, lesen and read"]),
        ("+TENSE(%X, past) ==> TENSE(%X, fut).", ["TENSE in one reading, fut and past"]),
        ("+PRED(%X, %%) ==> proj(%X, m, a), proj(%X, m, b), proj(%X, o, c).", ["m in one reading, a and b"]),
        (
            "+PRED(%X, %%) ==> arg(%X, 1, NULL).",
            ["PRED in one reading, semform(read,1,[NULL],[]) and semform(read,1,[var(1)],[])"],
        ),
        ("TENSE(%X, past) ?=> TENSE(%X, fut).", []),
        ("+TENSE(%X, past) ==> TENSE(%X, fut). TENSE(%%, past) ==> stop.", []),
        ("+PRED(%X, %%) ==> in_set(%X, a), in_set(%X, b), scopes(%X, a), scopes(%X, b), t(%X, 1, 2).", []),
    ],
)
def test_two_values_in_one_reading_of_an_fstructure(prs, text, expected):
    assert clashes(prs(text), READ + TENSES) == [f"var(0) has two values for {each}" for each in expected]
    assert clashes(prs(text), READ + TENSES, to_format="facts") == []


@pytest.mark.parametrize(("weight", "count"), [(1, 1), (-1, 0)])
def test_only_the_readings_that_are_written_count(prs, weight, count):
    rules = prs(f"+TENSE(%X, past) ==> TENSE(%X, fut), weight(w, {weight}).")
    assert len(clashes(rules, READ + TENSES, best=1)) == count
