:- use_module('../prs/why/isolation').
:- use_module('../prs/why/scene').

:- begin_tests(why).

:- dynamic seen/0.

test(isolated_code_leaves_no_clause_flag_or_output, Printed-Count-Inside == ""-0-1) :-
    with_output_to(string(Printed),
                   isolated(true, ( assertz(seen), flag(why_test, _, 1), get_flag(why_test, Inside), write(x) ))),
    \+ seen,
    get_flag(why_test, Count).

test(isolated_code_starts_no_program, throws(outside_effect)) :-
    isolated(true, shell(true)).

test(a_fact_that_comes_back_is_no_longer_gone, Takers == [0-3]) :-
    trie_new(Past),
    note_changes(Past, 0-1, [change([a], [], 1)]),
    note_changes(Past, 0-2, [change([], [add(a)], 1)]),
    note_changes(Past, 0-3, [change([a], [add(b)], 1)]),
    findall(Rule, trie_gen(Past, gone(a, Rule), 1), Takers),
    trie_destroy(Past).

:- end_tests(why).
