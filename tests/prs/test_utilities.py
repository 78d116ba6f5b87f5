"""The utility predicates at the end of XLE's manual."""

import pytest

import xfer

RULES = '" PRS (1.0) "\nprocedural_attachments = code.\ngo, {answer(%X)} ==> is(%X).'


def upload(code):
    return xfer.loads(RULES, files={"code.pl": code}, trusted=False)


def answers(rules):
    return [each["fact"][3:-1] for each in xfer.transfer(rules, facts=["go"]).facts if each["fact"] != "go"]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("concat_list([hund, chen, 2], X)", "hundchen2"),
        ("concat_list([1, 2], N), X is N + 1", "13"),
        ("atom_to_num('3', N), atom_to_num(N, M), \\+ atom_to_num(a, _), X is M + 1", "4"),
        ("generated_symbol(g, A), generated_symbol(g, B), X = [A, B]", "[g1,g2]"),
        ("strict_member(V, [a, V]), \\+ strict_memberchk(a, [V]), X = yes", "yes"),
        ("contains_somewhere(b, f([g(b)])), \\+ contains_somewhere(b, f(_)), X = yes", "yes"),
        ("list_to_vtlist([a], L), vt_append(L, [b|_]), findall(I, vt_member(I, L), X)", "[a,b]"),
        ("X = [a|_], vartail(X, T), null_vtlist(T), \\+ null_vtlist(X), T = []", "[a]"),
        ("unkey([1-a, 2-b], X)", "[a,b]"),
        ("get_option(o, X, [a, o, b, o, c]), \\+ get_optional(z, _, [a])", "b"),
        (
            "get_option_list(o, A, [o, a, b, t, c], [t]), get_option_list(t, B, [t, c], []), X = [A, B]",
            "[[a,b],[c]]",
        ),
        ("file_suffix('a.b/c.d.pl', X), \\+ file_suffix('a.b/c', _)", "pl"),
        ("strip_file_suffix('a.pl', pl, X), strip_file_suffix('a.pl', '.pl', X)", "a"),
        ("dir_and_file('a/b/c', 'a/b/', X), dir_and_file(c, '', X)", "c"),
        ("add_dir_slash(a, D), add_dir_slash(D, D), file_name_concat(D, b, 'a/b'), X = yes", "yes"),
        ('time_call(member(X, [a, b]), 3), reset_time_msg, time_msg("done")', "a"),
    ],
)
def test_an_upload_computes_with(body, expected):
    assert answers(upload(f"answer(X) :- {body}.")) == [expected]


def test_settings_start_from_the_directives_in_every_request():
    code = "init :- setsys(n, 1), setp(n(5)).\n:- init.\n"
    rules = upload(code + "answer([A, B]) :- getsys(n, A), getp(n(B)), setsys(n, 2).")
    assert answers(rules) == answers(rules) == ["[1,5]"]


def test_printing(capfd):
    body = "format_level(2), format_if(1, hidden, []), format_if(2, 'level ~w~n', [2]), setsys(pagewidth, 12)"
    assert answers(upload(f"answer(a) :- {body}, pp_underscore(f(first, [second, _])).")) == ["a"]
    assert capfd.readouterr().err == "level 2\nf(first,\n  [second,\n   _])\n"


@pytest.mark.parametrize(
    "goal", ["time_call(pid(_))", "format_if(0, '~@', [true])", "format_if(0, s, a, [])"]
)
def test_an_upload_still_only_computes(goal):
    with pytest.raises(xfer.RuleError, match="only compute"):
        upload(f"answer(a) :- {goal}.")
