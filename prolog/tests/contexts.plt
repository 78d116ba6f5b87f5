:- use_module('../prs/choices').
:- use_module('../prs/contexts').
:- use_module('../prs/expressions').
:- use_module('../prs/nogoods').

:- begin_tests(contexts, [setup((open_choices(1000, []), clear_nogoods)), cleanup(close_choices)]).

count(Count) :-
    choices(Choices),
    count_readings(Choices, Count).

test(alternatives_cover_their_parent, Whole == A1) :-
    split(1, 2, [A1, _]),
    split(A1, 3, Inner),
    or_all(Inner, Whole).

test(alternatives_exclude_each_other, Both == 0) :-
    split(1, 2, [A1, A2]),
    and(A1, A2, Both).

test(equal_sets_are_one_integer, Left == Right) :-
    split(1, 2, [A1, A2]),
    split(1, 2, [B1, B2]),
    and(A1, B1, Both),
    minus(1, Both, Left),
    or(A2, B2, Right).

test(a_choice_counts_only_inside_its_parent, [setup(clear_timeline), true(Count == 4)]) :-
    split(1, 2, [A1, _]),
    split(A1, 3, _),
    count(Count).

test(an_unused_choice_is_not_needed, [setup(clear_timeline), true(Count == 3)]) :-
    split(1, 2, [A1, _]),
    split(1, 5, _),
    split(A1, 2, [C1, _]),
    needed_choices([C1], Choices),
    count_readings(Choices, Count).

test(settling_leaves_only_the_good_readings, [setup(clear_timeline), true(Count-Names == 3-[left])]) :-
    split(1, 2, [A1, A2]),
    split(1, 2, [B1, _]),
    and(A1, B1, Both),
    exclude_readings(Both),
    settle([[gone-Both, left-A2]], [Pairs]),
    pairs_keys(Pairs, Names),
    count(Count).

test(a_context_is_spelt_by_its_alternatives, [setup(clear_timeline), true(Spelt == or(x, z))]) :-
    add_choice(1, [x, y, z], choice(_, _, _, _, [_, Y, _])),
    minus(1, Y, Context),
    choices(Choices),
    describe(plain, Choices, [Context], _, _, [_-Spelt]).

:- end_tests(contexts).

:- begin_tests(growth).

shape(wide, Size, Contexts) :-
    split(1, Size, Contexts),
    Contexts = [First|_],
    exclude_readings(First).
shape(nested, Size, Contexts) :-
    length(Contexts, Size),
    foldl([Leaf, Parent, Inner]>>split(Parent, 2, [Inner, Leaf]), Contexts, 1, _).
shape(shared, Size, [Any]) :-
    free(Size, Contexts),
    or_all(Contexts, Any).
shape(at_least_one, Size, Contexts) :-
    free(Size, Contexts),
    or_all(Contexts, Any),
    minus(1, Any, None),
    exclude_readings(None).
shape(fan, Size, Contexts) :-
    split(1, Size, Parents),
    findall(Inner, (member(Parent, Parents), split(Parent, 2, [Inner, _])), Contexts).
shape(linked(Distances), Size, Contexts) :-
    free(Size, Contexts),
    Row =.. [row|Contexts],
    forall(member(Distance, Distances),
           ( findall(Both,
                     ( arg(I, Row, A), J is I + Distance, arg(J, Row, B), and(A, B, Both), alive(Both) ),
                     Bad),
             maplist(exclude_readings, Bad)
           )).

free(Size, Contexts) :-
    findall(First, (between(1, Size, _), split(1, 3, [First|_])), Contexts).

work(Shape, Size, Inferences) :-
    statistics(inferences, Before),
    setup_call_cleanup((open_choices(100000, []), clear_nogoods), once(written(Shape, Size)), close_choices),
    statistics(inferences, After),
    Inferences is After - Before.

written(Shape, Size) :-
    shape(Shape, Size, Old),
    pairs_keys_values(Pairs0, Old, Old),
    settle([Pairs0], [Pairs]),
    pairs_values(Pairs, New),
    sort(New, Contexts),
    needed_choices(Contexts, Choices),
    count_readings(Choices, _),
    describe(plain, Choices, Contexts, _, _, _).

test(ten_times_the_size_is_at_most_fifteen_times_the_work,
     [ forall(member(Shape, [wide, fan, nested, shared, at_least_one, linked([1]), linked([2]), linked([1, 2])])),
       true(Ratio =< 15)
     ]) :-
    work(Shape, 10, _),     % Loads the libraries.
    work(Shape, 60, Small),
    work(Shape, 600, Large),
    Ratio is Large / Small.

:- end_tests(growth).
