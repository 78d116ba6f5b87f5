"""What `xfer check` says about transfer rules."""

import itertools
import random
import re
from pathlib import Path

import pytest

from apertium import transfer_files as files
from xfer.formalisms.apertium.checks import check
from xfer.formalisms.apertium.document import read

CATEGORIES = {
    "noun": ['tags="n.*"'],
    "name": ['tags="np.*"'],
    "nominal": ['tags="n.*"', 'tags="np.*"'],
    "bare": ['tags="n"'],
    "plural": ['tags="n.*.pl"'],
    "dog": ['lemma="dog" tags="n.*"'],
    "dogs": ['lemma="dog*" tags="n.*"'],
    "do": ['lemma="do*" tags="n.*"'],
}
REJECT = '<reject-current-rule shifting="no"/>'


def rule(pattern, action=""):
    items = "".join(f'<pattern-item n="{name}"/>' for name in pattern.split())
    return f"<rule><pattern>{items}</pattern><action>{action}</action></rule>"


def findings(*rules, macro="", categories=CATEGORIES, root="transfer"):
    """The macro `m` is on line 3, and the rules start on line 4."""
    cats = "".join(
        f'<def-cat n="{name}">{"".join(f"<cat-item {item}/>" for item in items)}</def-cat>'
        for name, items in categories.items()
    )
    text = "\n".join(
        [
            f"<{root}><section-def-cats>{cats}</section-def-cats>",
            '<section-def-attrs><def-attr n="number"><attr-item tags="pl"/></def-attr></section-def-attrs>'
            '<section-def-vars><def-var n="gender"/></section-def-vars>'
            '<section-def-lists><def-list n="days"><list-item v="a"/></def-list></section-def-lists>',
            f'<section-def-macros><def-macro n="m" npar="1">{macro}</def-macro></section-def-macros>'
            "<section-rules>",
            *rules,
            f"</section-rules></{root}>",
        ]
    )
    return check(read(text.encode(), "rules.xml"))


def messages(*rules, **parts):
    return [each.message for each in findings(*rules, **parts)]


def clip(position, part="lem"):
    return f'<clip pos="{position}" side="sl" part="{part}"/>'


def call(*positions, name="m"):
    parameters = "".join(f'<with-param pos="{position}"/>' for position in positions)
    return f'<call-macro n="{name}">{parameters}</call-macro>'


def test_sound_rules_have_no_findings():
    action = f'{call(2)}<let><var n="gender"/>{clip(2, "number")}</let><out><b pos="9"/></out>'
    assert messages(rule("noun name", action), macro=f"<out><lu>{clip(1, 'whole')}</lu></out>") == []


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (clip(1, "numbr"), "the attribute `numbr` is not defined; did you mean `number`?"),
        ('<case-of pos="1" side="sl" part="x"/>', "the attribute `x` is not defined"),
        ('<var n="x"/><var n="x"/>', "the variable `x` is not defined"),
        ('<append n="x"/>', "the variable `x` is not defined"),
        ('<chunk namefrom="x"/>', "the variable `x` is not defined"),
        ('<chunk name="a" case="x"/>', "the variable `x` is not defined"),
        ('<list n="day"/>', "the list `day` is not defined; did you mean `days`?"),
        (call(1, name="x"), "the macro `x` is not defined"),
        (clip(2), '<clip pos="2"> names no word: the pattern has 1 item'),
        (clip(0), '<clip pos="0"> names no word: positions count from 1'),
        (clip("one"), '<clip pos="one"> names no word: positions count from 1'),
        ('<get-case-from pos="3"/>', '<get-case-from pos="3"> names no word: the pattern has 1 item'),
        (call(2), '<with-param pos="2"> names no word: the pattern has 1 item'),
        (call(), "the macro `m` takes 1 parameter (line 3), but is given 0"),
        (call(1, 1), "the macro `m` takes 1 parameter (line 3), but is given 2"),
    ],
)
def test_a_mistake_in_an_action_is_one_located_warning(action, message):
    [found] = findings(rule("noun", action))
    assert (found.severity, found.message, found.file, found.line) == ("warning", message, "rules.xml", 4)
    assert rule("noun", action)[found.column - 1] == "<"


def test_an_undefined_category_is_an_error():
    [found] = findings(rule("nuon"))
    assert found.severity == "error"
    assert found.message == "the category `nuon` is not defined; did you mean `noun`?"


def test_a_macro_reaches_only_its_parameters():
    assert messages(macro=clip(2)) == ['<clip pos="2"> names no word: the macro `m` has 1 parameter']


def test_a_postchunk_rule_reaches_the_chunk_and_any_word():
    rules = rule("np", clip(0) + clip(7)), rule("vp")
    categories = {"np": ['name="np"'], "vp": ['name="vp"']}
    assert messages(*rules, macro=clip(0), categories=categories, root="postchunk") == []


@pytest.mark.parametrize(
    ("root", "attribute", "tags"), [("transfer", "lemma", 'tags="n"'), ("postchunk", "name", "")]
)
def test_a_capital_never_matches(root, attribute, tags):
    assert messages(rule("a"), categories={"a": [f'{attribute}="Ɗan" {tags}']}, root=root) == [
        f"the {attribute} `Ɗan` never matches, since words are matched in lower case; write `ɗan`",
        "rule 1 can never win: no word is in the category `a`",
    ]


@pytest.mark.parametrize(
    ("patterns", "reason"),
    [
        (["noun name", "noun name"], "rule 1 (line 4) has the same pattern"),
        (["noun", "dog"], "rule 1 (line 4) matches all that it matches"),
        (["noun", "plural"], "rule 1 (line 4) matches all that it matches"),
        (["do", "dogs"], "rule 1 (line 4) matches all that it matches"),
        (["noun", "name", "nominal"], "rule 1 (line 4) and rule 2 (line 5) match all that it matches"),
        (["dog", "noun"], None),
        (["noun", "bare"], None),
        (["dogs", "dog"], None),
        (["noun noun", "noun"], None),
        (["noun noun", "name name", "nominal nominal"], None),
    ],
)
def test_a_rule_that_can_never_win(patterns, reason):
    expected = [f"rule {len(patterns)} can never win: {reason}"] if reason else []
    assert messages(*map(rule, patterns)) == expected


def test_a_rule_that_may_reject_itself_hides_only_its_own_pattern():
    assert messages(rule("noun", REJECT), rule("dog")) == []
    assert messages(rule("noun", call(1)), rule("dog"), macro=REJECT) == []
    assert len(messages(rule("noun", REJECT), rule("noun"))) == 1


def test_exactly_the_rules_that_win_on_no_input_are_reported():
    expressions = {
        "noun": r".+ n .+",
        "name": r".+ np .+",
        "nominal": r".+ np? .+",
        "bare": r".+ n",
        "plural": r".+ n .+ pl",
        "dog": r"dog n .+",
        "dogs": r"dog\S+ n .+",
        "do": r"do\S+ n .+",
    }
    lemmas, tags = ["dog", "dogs", "dot", "cat"], ["n", "n sg", "n m pl", "np sg"]
    words = [f"{lemma} {tag}" for lemma in lemmas for tag in tags]
    held = {name: [word for word in words if re.fullmatch(expressions[name], word)] for name in expressions}
    chance = random.Random(0)
    for _ in range(50):
        patterns = [chance.choices(list(held), k=chance.randint(1, 2)) for _ in range(15)]
        taken, losers = set(), []
        for number, pattern in enumerate(patterns, 1):
            matches = set(itertools.product(*(held[name] for name in pattern)))
            losers += [number] * (matches <= taken)
            taken |= matches
        found = messages(*(rule(" ".join(pattern)) for pattern in patterns))
        assert [int(message.split()[1]) for message in found] == losers


def test_a_real_pair_has_only_its_real_mistake():
    paths = sorted(Path("/usr/share/apertium/apertium-eng-spa").glob("*.t[123]x"))
    if not paths:
        pytest.skip("needs Debian's apertium-eng-spa")
    for path in paths:
        for found in check(read(path.read_bytes(), str(path))):
            name = re.fullmatch("the variable `(.+)` is not defined.*", found.message)[1]
            assert f'<def-var n="{name}"'.encode() not in path.read_bytes()


def test_an_escaped_star_is_no_wildcard():
    categories = {"root": [r'lemma="\*a" tags="n"'], "longer": [r'lemma="\*ba" tags="n"']}
    found = messages(rule("root"), rule("longer"), categories=categories)
    assert not any("never win" in message for message in found)


def warnings(source):
    return [each.message for each in files.compiled(source).warnings]


def when(condition, rest=""):
    return f"<choose><when><test>{condition}</test></when>{rest}</choose>"


A, VAR = files.lit("a"), '<var n="v"/>'


@pytest.mark.parametrize(
    ("action", "words"),
    [
        (files.out(files.lu(A, files.lu(A))), "<lu> inside <lu> writes a broken stream"),
        (files.out(files.lu(f"<concat><mlu>{files.lu(A)}</mlu></concat>")), "<mlu> inside <lu>"),
        ('<reject-current-rule shifting="two"/>', 'shifting="two"> is unknown, and acts as `0`'),
        ("<reject-current-rule/>", "needs the attribute `shifting`"),
        (files.out(files.clip(1, side="SL")), 'side="SL"> is unknown, and acts as `tl`'),
        (f"<let>{files.clip(1, side='TL')}{A}</let>", 'side="TL"> is unknown, and acts as `sl`'),
        (files.out('<clip pos="1" part="lem"/>'), "needs the attribute `side`"),
        (files.out(files.clip("1.5")), "acts as `1`; write a whole number"),
        (files.out(files.clip(1, more='link_to="2"')), "did you mean `link-to`?"),
        (files.out(files.clip(1, more='queue="no"')), 'queue="no" is ignored'),
        (files.out('<lit v="">a</lit>'), "the text `a` in <lit> is ignored"),
        (when(f'<equal caseless="true">{A}{A}</equal>') * 3, "write `no` or `yes` (here, and 2 more)"),
        (when(f"<equals>{A}{A}</equals>"), "it counts as false; did you mean `equal`?"),
        (when(f"<equal>{A}{A}{A}</equal>"), "takes two elements, so <lit> is ignored"),
        (when(f"<in>{A}{VAR}</in>"), "stands for the name of a list"),
        (when("<and/>", "<otherwise/><otherwise/>"), "after <otherwise> is still reached"),
        ("<choose><when/></choose>", "has no <test>"),
        (f"<let>{A}{A}</let>", "nothing is changed"),
        (f"<output>{files.lu(A)}</output>", "<output> does not belong here in <action>, and it is ignored"),
        (files.out(f"<mlu>{A}</mlu>"), "it stands for an <lu>"),
    ],
)
def test_what_the_language_lacks_is_one_warning(action, words):
    [found] = files.compiled(files.rules(("n", action))).warnings
    assert found.severity == "warning"
    assert words in found.message


def test_an_unknown_default_is_reported():
    [message] = warnings(files.rules(default="chunks"))
    assert 'default="chunks"> is unknown, and acts as `lu`' in message


@pytest.mark.parametrize("shifting", ["yes", "no", "0", "2"])
def test_every_shifting_is_known(shifting):
    assert warnings(files.rules(("n n", f'<reject-current-rule shifting="{shifting}"/>'))) == []


def test_the_later_of_two_categories_counts():
    source = files.rules(("n", files.out(files.lu(A)))).replace('<def-cat n="adj">', '<def-cat n="n">')
    assert warnings(source) == ["this replaces the category `n` of line 3"]
    assert files.transfer(source, "^b<n>$ ^b<adj>$").output == "^b<n>$ ^a$"


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("<otherwise>a</otherwise><when>Yb</when><when>Yc</when>", "ab"),
        ("<when>a</when><otherwise>b</otherwise>", "ab"),
        ("<when>aNb</when><otherwise>c</otherwise>", "ac"),
        ("<when>YaNb</when><otherwise>c</otherwise>", "a"),
        ("<when>YaYb</when>", "ab"),
    ],
)
def test_an_irregular_choice_runs_in_written_order(options, expected, tmp_path):
    parts = {"Y": "<test><and/></test>", "N": "<test><not><and/></not></test>"}
    parts |= {letter: files.out(files.lu(files.lit(letter))) for letter in "abc"}
    source = files.rules(("n", f"<choose>{options.translate(str.maketrans(parts))}</choose>"))
    assert len(warnings(source)) == 1
    output = files.transfer(source, "^x<n>$").output
    assert output == "".join(f"^{letter}$" for letter in expected)
    assert output == files.original(tmp_path, source, "^x<n>$", "-n")


def test_a_file_as_xmlmind_saves_it_has_no_warnings():
    body = re.sub(r"<([\w-]+)([^<>]*)/>", r"<\1\2><!--why--><?xxe-sn 1a?></\1>", files.SWAP)
    head = (
        '<?xml version="1.0"?>\n<!DOCTYPE transfer PUBLIC "-//XMLmind//DTD transfer//EN"\n"transfer.dtd">\n'
    )
    source = head + "<?xxe-serial-numbers 1a\n(1z someone)?>" + body.replace('">', '"\n>')
    assert warnings(source) == []
    assert files.transfer(source, "^a<adj>$ ^b<n>$").output == "^b<n>$ ^a<adj>$"
