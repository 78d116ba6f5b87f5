:- module(apertium_memo,
          [ remember/1,                 % :Fact
            trim_memos/0,
            forget_memos/0
          ]).
:- encoding(utf8).

/** <module> Bounded memo tables

A table is a dynamic predicate. All tables are emptied together, and only between two blocks of input,
since one table may hold numbers that another gave out.
*/

:- meta_predicate remember(:).
:- dynamic in_use/3.
:- multifile loader:unloading/1.

most_entries(40000).

loader:unloading(Module) :-
    once(in_use(_, _, Module)),
    forget_memos.

%!  remember(:Fact) is det.

remember(Module:Fact) :-
    functor(Fact, Name, Arity),
    (   in_use(Name, Arity, Module)
    ->  true
    ;   assertz(in_use(Name, Arity, Module))
    ),
    get_flag(apertium_memos, Count),
    More is Count + 1,
    set_flag(apertium_memos, More),
    assertz(Module:Fact).

%!  trim_memos is det.
%
%   Empty the tables if they have grown too large.

trim_memos :-
    get_flag(apertium_memos, Count),
    most_entries(Most),
    (   Count > Most
    ->  forget_memos
    ;   true
    ).

%!  forget_memos is det.

forget_memos :-
    sig_atomic(( forall(memo_table(Head), retractall(Head)), retractall(in_use(_, _, _)) )),
    set_flag(apertium_memos, 0),
    garbage_collect_clauses.

memo_table(Module:Head) :-
    in_use(Name, Arity, Module),
    functor(Head, Name, Arity).
