:- encoding(utf8).
:- use_module(library(plunit)).
:- use_module('../prs/anchors').
:- use_module('../prs/chain', [in_choice_space/2]).
:- use_module('../prs/choices').

:- begin_tests(search).

packed(Goal) :-
    in_choice_space(_{max_choices: 10}, Goal).

nodes(Facts, Tree, Term, Context, Records) :-
    phrase(anchor_index(Facts, carried('', [], [], Tree, []), Index), _),
    phrase(anchors(Index, Term, Context), Records).

test(readings_inside_nested_choices, Counts == [4, 3, 1, 1]) :-
    packed(( split(1, 2, [A1, A2]),
             split(A1, 3, [B1|_]),
             choices(Choices),
             count_readings_in(Choices, [1, A1, A2, B1], Counts)
           )).

test(a_node_has_the_word_of_the_match_s_readings, Records == [node-[var(1), [bank], [5-9]]]) :-
    packed(( split(1, 2, [A1, A2]),
             Facts = ['PRED'(var(1), river)-A1, lex_id(var(1), 1)-A1, 'PRED'(var(1), bank)-A2, lex_id(var(1), 2)-A2],
             nodes(Facts, [semform_data(1, 0, 1, 4)-1, semform_data(2, 0, 5, 9)-1], [var(1)], A2, Records)
           )).

test(a_cycle_without_a_word_has_no_place, Records == [node-[var(1), [], []]]) :-
    packed(nodes([f(var(1), var(2))-1, g(var(2), var(1))-1], [], var(1), 1, Records)).

:- end_tests(search).
