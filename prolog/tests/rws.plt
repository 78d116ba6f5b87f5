:- use_module('../rws/graph', []).

:- begin_tests(rws).

test(a_cycle_survives_the_flat_form, Flat == [f([p(x, 2), p(me, 1)]), t(':T', a(v))]) :-
    rws_graph:unflatten([f([p(x, 2), p(me, 1)]), t(':T', a(v))], Root),
    rws_graph:flat(Root, Flat).

test(backtracking_undoes_a_replacement, Flat == [a(old)]) :-
    rws_graph:new(a(old), Old),
    rws_graph:new(a(new), New),
    \+ \+ rws_graph:replace(Old, New),
    rws_graph:flat(Old, Flat).

test(cycles_of_different_lengths_unify, Flat == [f([p(x, 1)])]) :-
    rws_graph:unflatten([f([p(x, 1)])], One),
    rws_graph:unflatten([f([p(x, 2)]), f([p(x, 1)])], Two),
    rws_graph:unify(One, Two),
    rws_graph:flat(Two, Flat).

:- end_tests(rws).
