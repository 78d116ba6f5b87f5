"""Each kind of RWS rule, run in Prolog."""

import pytest

import xfer
from xfer.errors import LimitError
from xfer.formalisms.rws import FORMALISM
from xfer.formats.rws import brackets
from xfer.limits import Limits


def rule(name, body):
    return f'(rws:defrwschema2 {name} t t\n"{body}\nend")\n'


def rules(*bodies, by=":recursive", more=""):
    """The rules r1, r2 and so on, and then a main rule."""
    main = rule("main", f"on <> :main rewrite input with :phase :a by {by} return input")
    return xfer.loads("".join(rule(f"r{n}", body) for n, body in enumerate(bodies, 1)) + main + more)


def structures(text):
    found = [utterance.root for utterance in brackets.read(text, "test", Limits())]
    for root in found:
        for node in brackets.nodes(root):
            node.features = dict(sorted(node.features.items()))
    return sorted(map(brackets.write, found))


def outputs(ruleset, text, **fields):
    return structures(xfer.transfer(ruleset, text, **fields).output)


def swap(old, new, constraints=":phase :a"):
    return f"on <r> {old} in {constraints} in= [[r {old}] ?rest] out= [[r {new}] ?rest]"


@pytest.mark.parametrize(
    ("body", "before", "after"),
    [
        ("in= [[R A]] out= [[r 本-1]]", "[[r a]]", "[[R 本-1]]"),
        ("in= [[r a]] out= [[r b]]", "[[r a] [x y]]", None),
        ("in= [[r a] [x []]] out= [[r b]]", "[[r a] [x y]]", None),
        ("in= [[r a] ?more [x ?x]] out= [[y ?x] ?more]", "[[r a] [x 1] [z 2.50]]", "[[y 1] [z 2.50]]"),
        (
            "in= [[r a] [x !1[]] [y !1]] out= [[p !1[]] [q !1]]",
            "[[r a] [x !a[]] [y !a]]",
            "[[p !a[]] [q !a]]",
        ),
        ("in= [[r a] [x !1[]] [y !1]] out= []", "[[r a] [x []] [y []]]", None),
        ("in= [[r a] [x ?v] [y ?v]] out= [[v ?v]]", "[[r a] [x k] [y K]]", "[[v k]]"),
        ("in= [[r a] [x ?v] [y ?v]] out= []", "[[r a] [x k] [y l]]", None),
        (
            "in= [[r a] [x @t[[k ?k]]]] out= [[y @t]]",
            "[[p [[r a] [x !1[[k v]]]]] [q !1]]",
            "[[p [[y !1[[k v]]]]] [q !1]]",
        ),
        ("out= [[r b]]", "[[p !1[[r a]]] [q !1]]", "[[p !1[[r b]]] [q !1]]"),
        ("in= [[r a] [me ?me]] out= [[r b] [me ?me]]", "!1[[r a] [me !1]]", "!1[[r b] [me !1]]"),
        ("in= @all[[r a]] out= [[in @all]]", "[[r a]]", "[[in [[r a]]]]"),
        ("in= [[r a] [x ?x]] out= ?x", "[[r a] [x [[r a] [x [[r b]]]]]]", "[[r b]]"),
        (
            "if input.x =? [] then input.x = root.s endif return input",
            "[[s [[l me]]] [p [[r a] [x !1[]]]] [q !1]]",
            "[[s !1[[l me]]] [p [[r a] [x !1]]] [q !1]]",
        ),
        ("root.p.q = [[d 3]] input.t = $past", "[[r a]]", "[[r a] [p [[q [[d 3]]]]] [t past]]"),
        ("input.x = $y delete r from input fail", "[[r a]]", None),
        ("input.x == [[k v]]", "[[r a] [x [[j w]]]]", "[[r a] [x [[j w] [k v]]]]"),
        ("input.y = $z input.x == [[k v]]", "[[r a] [x [[k w]]]]", None),
        ("set ?n to [[k v]] add ?input to ?n delete r from ?n out= ?n", "[[r a] [x y]]", "[[k v] [x y]]"),
        (
            "if input has x then out= [[o 1]] endif out= [[o 2]]",
            "[[p [[r a] [x y]]] [q [[r a]]]]",
            "[[p [[o 1]]] [q [[o 2]]]]",
        ),
        (
            "switch input.x case [] out= $e case $k out= $k default out= $d endswitch",
            "[[p [[r a] [x []]]] [q [[r a] [x k]]] [s [[r a]]]]",
            "[[p e] [q k] [s d]]",
        ),
    ],
)
def test_a_rule(body, before, after):
    assert outputs(rules(f"on <r> a in :PHASE :A ; a comment\n{body}"), before) == structures(after or before)


@pytest.mark.parametrize(
    ("test", "holds"),
    [
        ("input.x is input.y", True),
        ("input.x is not input.y", False),
        ("input.r =! $a", False),
        ("input has not z and input has x", True),
        ("input.z or input.r =? $b", False),
        ("not (input.z and input.x) and ?input.x", True),
        ("input.z =? []", False),
        ("type of input.r is a", True),
    ],
)
def test_a_condition(test, holds):
    ruleset = rules(f"on <r> :unspecified if {test} then out= [[o True]] else out= [[o False]] endif")
    assert outputs(ruleset, "[[r a] [x [[k v]]] [y [[k v]]]]") == structures(f"[[o {holds}]]")


@pytest.mark.parametrize(
    ("by", "top", "inner"),
    [(":once", "b", "a"), (":loop", "c", "a"), (":recursive", "b", "b"), (":loop :recursive", "c", "c")],
)
def test_modes(by, top, inner):
    ruleset = rules(swap("a", "b"), swap("b", "c"), by=by)
    assert outputs(ruleset, "[[r a] [x [[r a]]]]") == structures(f"[[r {top}] [x [[r {inner}]]]]")


@pytest.mark.parametrize(
    ("arrow", "at_top", "below", "nowhere"),
    [
        ("->", "yes", "no", "no"),
        ("-->", "yes", "a", "a"),
        ("=>", "yes", "yes", "no"),
        ("==>", "yes", "yes", "a"),
    ],
)
def test_arrows(arrow, at_top, below, nowhere):
    caller = f"on <r> a in :phase :a {arrow} input.x with :phase :b "
    caller += "if it is false then out= [[r no]] endif out= [[r yes]]"
    ruleset = rules(caller, swap("p", "q", ":phase :b"))
    for inner, wanted in (("[[r p]]", at_top), ("[[y [[r p]]]]", below), ("[]", nowhere)):
        assert outputs(ruleset, f"[[r a] [x {inner}]]")[0].startswith(f"[[R {wanted.upper()}]")


def test_constraints_are_set_and_unset():
    main = (
        "on <> :main set :k :v rewrite input.p with :j :w rewrite input.q unset :k rewrite input.s with :j :w"
    )
    ruleset = xfer.loads(rule("main", main) + rule("r", swap("a", "b", ":k :v :j :w")))
    assert outputs(ruleset, "[[p [[r a]]] [q [[r a]]] [s [[r a]]]]") == structures(
        "[[p [[r b]]] [q [[r a]]] [s [[r a]]]]"
    )


def test_a_later_rule_replaces_its_namesake():
    ruleset = rules(swap("a", "b"), more=rule("R1", swap("a", "c")))
    assert (ruleset.rules, outputs(ruleset, "[[r a]]")) == (2, ["[[R C]]"])


@pytest.mark.parametrize(
    ("value", "fits"),
    [
        (":teacher [[n 1]]", True),
        ("[[reln cook-n]]", True),
        ("cook-n", True),
        (":rock []", False),
        ("[]", False),
    ],
)
def test_types(value, fits):
    types = "(deffstype :creature :human) (deffstype :human :teacher cook-n)"
    ruleset = rules("on <x> :unspecified in= [[x :creature ?x]] out= [[y ?x]]", more=types)
    assert outputs(ruleset, f"[[x {value}]]") == structures(f"[[{'y' if fits else 'x'} {value}]]")


def test_competing_rules_give_an_output_each_up_to_a_cap():
    ruleset = rules(swap("a", "b"), swap("a", "c"), swap("a", "B"))
    assert outputs(ruleset, "[[r a]]") == ["[[R B]]", "[[R C]]"]
    assert xfer.transfer(ruleset, "[[r a]]", to_format="json").choices[0]["alternatives"] == ["A1", "A2"]
    many = xfer.transfer(
        ruleset, f"[{''.join(f'[f{n} [[r a]]]' for n in range(30))}]", options={"max_outputs": 5}
    )
    assert many.solutions == 5
    assert "first 5 outputs" in many.warnings[0].message


@pytest.mark.parametrize("by", [":recursive", ":loop :recursive"])
def test_independent_rewrites_give_one_output(by):
    ruleset = rules(*(f"on <r> a in :phase :a input.g{n} = $v" for n in range(12)), by=by)
    result = xfer.transfer(ruleset, f"[{''.join(f'[f{n} [[r a]]]' for n in range(4))}]")
    assert (result.solutions, result.warnings, result.output.count(" V]")) == (1, [], 48)


@pytest.mark.parametrize(
    ("bodies", "names"),
    [
        ((swap("a", "b"), swap("b", "a")), "r1, r2"),
        (("on <r> a out= [[x [[r a]]]]",), "r1"),
        (("on <r> a in= [[r a] ?rest] out= [[r a] [x ?rest]]",), "r1"),
        (("on <r> a -> input",), "r1"),
    ],
)
def test_an_endless_loop_names_its_rules(bodies, names):
    with pytest.raises(LimitError, match=f"max_recursion: {names}"):
        xfer.transfer(rules(*bodies, by=":loop :recursive"), "[[r a]]", timeout=20)


def test_batches_wrappers_and_encodings():
    text = ";No.7\n[[r 本]]\n;No.8\n[[r ソ]]\n"
    ruleset = xfer.loads(
        (
            "; ほん\n" + rule("r", swap("本", "buch", ":k :v")) + rule("m", "on <> :main -> input with :k :v")
        ).encode("euc_jp")
    )
    result = xfer.transfer(ruleset, text.encode("cp932"), options={"encoding": "shift-jis", "transout": 1})
    assert result.output.startswith(';;;No.7\n(TRANSOUT :SURFACE "NO.7"')
    assert structures(result.output) == ["[[R BUCH]]", "[[R ソ]]"]
    assert [line for _, line in FORMALISM.documents([text.encode("cp932")], "f", None)] == [1, 3]


def test_trace_and_disable():
    ruleset = rules(swap("a", "b"))
    event = xfer.transfer(ruleset, "[[r a]]", trace=True).trace[1]
    assert [event[key] for key in ("rule", "name", "line", "before", "after")] == [
        1,
        "r1",
        1,
        "[[R A]]",
        "[[R B]]",
    ]
    result = xfer.transfer(ruleset, "[[r a]]", disable=[1], why=[1])
    assert (result.output, result.why[0]["message"]) == ("[[R A]]\n", "the rule is disabled")


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (swap("a", "b"), "the rule applied"),
        (swap("a", "b", ":phase :z"), "no rewrite had :PHASE :Z"),
        (swap("z", "b"), "has <R> Z"),
        ("on <r> a in= [[r a]]", "input has the feature X"),
        ("on <r> a in= [[x [[k w]]] ?rest]", "input.X.K should be W"),
        ("on <r> a\nfail", "on line 3, the rule reaches fail"),
        ("on <r> a --> input.x", "strict"),
    ],
)
def test_why(body, message):
    (answer,) = xfer.transfer(rules(body), "[[r a] [x [[k v]]]]", why=[1]).why
    assert message in answer["message"]
    assert (answer["applied"], answer["file"], answer["line"]) == ("applied" in message, "<rules>", 1)


@pytest.mark.parametrize(
    ("text", "unmet"),
    [
        ("[[r a] [k 1] [l 0] [m 0] [sub [[r a] [k 0] [l 2] [m 3]]]]", "input.K should be 1"),
        ("[[r a] [k 0] [m 3]]", "input.K should be 1; input lacks the feature L"),
    ],
)
def test_why_lists_the_differences_of_the_structure_with_the_fewest(text, unmet):
    (answer,) = xfer.transfer(rules("on <r> a in= [[k 1] [l 2] [m 3] ?rest]"), text, why=[1]).why
    assert answer["message"] == f"in= on line 2 does not match: {unmet}"
