:- use_module('../prs/attachments/allowed').
:- use_module('../prs/attachments/guard').
:- use_module('../prs/attachments/reader').

:- begin_tests(attachments).

test(all_that_is_allowed_exists, Missing == []) :-
    findall(Name/Arity,
            ( prs_allowed:group(Group),
              member(Name/Arity, Group),
              functor(Goal, Name, Arity),
              \+ exists(Goal)
            ),
            Missing).

test(nothing_allowed_outright_calls_an_argument, Calling == []) :-
    findall(Name/Arity,
            ( prs_allowed:group(Group),
              member(Name/Arity, Group),
              functor(Goal, Name, Arity),
              predicate_property(prs_predefined:Goal, meta_predicate(_))
            ),
            Calling).

test(higher_order_specs_are_prologs_own, forall(higher_order(Spec))) :-
    functor(Spec, Name, Arity),
    functor(Goal, Name, Arity),
    predicate_property(prs_predefined:Goal, meta_predicate(Real)),
    forall(( arg(Position, Real, Kind), ( integer(Kind) ; Kind == (^) ) ), arg(Position, Spec, Kind)).

test(known_goals_cost_nothing, Safe == Goal) :-
    Goal = ( member(X, [1]), \+ maplist(succ, [X], _) ),
    guarded(Goal, nowhere, Safe).

test(operators_stay_in_their_rule_set, fail) :-
    read_code([entry(a), file(a, ':- op(700, xfx, user:likes).')], _),
    current_op(_, _, likes).

:- end_tests(attachments).
