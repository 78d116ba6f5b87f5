:- use_module('../prs/choices').
:- use_module('../prs/equalities').
:- use_module('../prs/semforms').
:- use_module('../prs/values').

:- begin_tests(fstructures, [setup(open_choices(1000, [])), cleanup(close_choices)]).

test(only_the_usual_spelling_is_a_number, Values == [3, -1, 0.5, '03', '0x1F', '1_000', '+3', '1e3', '-']) :-
    maplist(atom_value, ['3', '-1', '0.5', '03', '0x1F', '1_000', '+3', '1e3', '-'], Values).

test(a_dict_is_not_a_fact, fail) :-
    term_string(Dict, "a{b:c}"),
    plain(Dict, _).

test(values_are_always_quoted, Text == "'sg''3''it\\'s''\\\\'") :-
    with_output_to(string(Text), maplist(write_quoted, [sg, 3, 'it\'s', '\\'])).

test(a_placeholder_has_a_value_in_each_context, Sorted == [num(var(0), pl)-A2, num(var(0), sg)-A1]) :-
    split(1, 2, [A1, A2]),
    resolve_equalities([eq(var(9), sg)-A1, eq(var(9), pl)-A2], [[num(var(0), var(9))-1]], [Facts]),
    msort(Facts, Sorted).

test(a_value_that_holds_its_own_node_ends, Facts == [p(f(var(1)))-1]) :-
    resolve_equalities([eq(var(1), f(var(1)))-1], [[p(var(1))-1]], [Facts]).

test(a_semantic_form_comes_back_whole, Joined == Facts) :-
    Facts = ['PRED'(var(0), semform(give, 7, ['NULL', var(1)], [var(2)]))-1],
    split_semforms(Facts, Parts),
    join_semforms(Parts, [], Joined).

test(a_gap_is_null_and_the_identifier_new, Joined == ['PRED'(n, semform(eat, 5, ['NULL', x], []))-1]) :-
    join_semforms(['PRED'(n, eat)-1, arg(n, 2, x)-1], [semform_data(4, 1, 0, 3)], Joined).

:- end_tests(fstructures).
