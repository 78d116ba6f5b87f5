:- module(prs_store,
          [ open_store/3,               % +Rules, +MaxFacts, -Store
            close_store/1,              % +Store
            add_fact/4,                 % +Store, +Fact, +Context, -Novelty
            add_entry/3,                % +Store, +Entry, +Context
            remove_fact/3,              % +Store, +Fact, +Context
            stored_facts/2,             % +Store, -Pairs
            new_node/2,                 % +Store, -Node
            reserve_nodes/2,            % +Store, +Term
            fact/4,                     % +Store, ?Fact, +Context0, -Context
            fact_by/6,                  % +Store, +Index, +Argument, ?Fact, +Context0, -Context
            entry/4,                    % +Store, ?Entry, +Context0, -Context
            absent/3                    % :Goal, +Context0, -Context
          ]).
:- encoding(utf8).
:- use_module('../replies').
:- use_module(choices).
:- use_module(contexts).

/** <module> The facts of one run of one rule set

A store is store(Facts, Index, Entries, Rules, Room, Max, NextNode, Reserved).

  - Facts is a trie from each distinct fact to its context, never 0. It serves patterns whose first
    argument is known.
  - Index serves the other patterns. The module Rules says, in indexed/3, which arguments they know.
  - Entries is a trie of the dynamic non-resourced facts that rules have added, with their contexts.

The matching predicates narrow a context, and fail if nothing is left of it.
*/

:- meta_predicate absent(2, +, -).

%!  open_store(+Rules:module, +MaxFacts, -Store) is det.
%!  close_store(+Store) is det.
%
%   Make an empty store, and free it.

open_store(Rules, Max, store(Facts, Index, Entries, Rules, Max, Max, unknown, [])) :-
    trie_new(Facts),
    trie_new(Index),
    trie_new(Entries),
    % SWI-Prolog 9.0 can crash on a trie that deletion has emptied. No fact is a string, so this stays.
    trie_insert(Facts, "anchor", 0).

close_store(store(Facts, Index, Entries, _, _, _, _, _)) :-
    trie_destroy(Facts),
    trie_destroy(Index),
    trie_destroy(Entries).

%!  add_fact(+Store, +Fact, +Context, -Novelty) is det.
%
%   Novelty is `new` if no reading had Fact, else `old`.

add_fact(Store, Fact, Context, Novelty) :-
    Store = store(Facts, Index, _, Rules, _, _, _, _),
    (   trie_lookup(Facts, Fact, Before)
    ->  or(Before, Context, After),
        trie_update(Facts, Fact, After),
        Novelty = old
    ;   take_room(Store),
        trie_insert(Facts, Fact, Context),
        (   Rules:indexed(Fact, Number, Argument),
            trie_insert(Index, key(Number, Argument, Fact)),
            fail
        ;   Novelty = new
        )
    ).

take_room(Store) :-
    Store = store(_, _, _, _, Room, Max, _, _),
    (   Room > 0
    ->  Less is Room - 1,
        nb_setarg(5, Store, Less)
    ;   raise(limit, nowhere, "too many facts: the limit max_facts is ~d", [Max])
    ).

%!  add_entry(+Store, +Entry, +Context) is det.
%
%   Add a dynamic non-resourced fact.

add_entry(Store, Entry, Context) :-
    arg(3, Store, Entries),
    (   trie_lookup(Entries, Entry, Before)
    ->  or(Before, Context, After),
        trie_update(Entries, Entry, After)
    ;   take_room(Store),
        trie_insert(Entries, Entry, Context)
    ).

%!  remove_fact(+Store, +Fact, +Context) is det.

remove_fact(Store, Fact, Context) :-
    Store = store(Facts, _, _, _, Room, _, _, _),
    (   Context \== 1,
        trie_lookup(Facts, Fact, Before),
        minus(Before, Context, After),
        After \== 0
    ->  trie_update(Facts, Fact, After)
    ;   trie_delete(Facts, Fact, _)
    ->  More is Room + 1,
        nb_setarg(5, Store, More)
    ;   true
    ).

%!  stored_facts(+Store, -Pairs:list(pair)) is det.
%
%   Every Fact-Context, in no particular order.

stored_facts(Store, Pairs) :-
    findall(Fact-Context, fact(Store, Fact, 1, Context), Pairs).

%!  reserve_nodes(+Store, +Term) is det.
%
%   No new node will be a node of Term. It is only searched if a new node is ever needed.

reserve_nodes(Store, Term) :-
    nb_linkarg(8, Store, Term).

%!  new_node(+Store, -Node) is det.
%
%   Node is var(N), with N above every node of the input and of the rules.

new_node(Store, var(Number)) :-
    Store = store(_, _, _, Rules, _, _, Next, Reserved),
    (   integer(Next)
    ->  Number = Next
    ;   Rules:highest_node(Written),
        stored_facts(Store, Pairs),
        highest(Reserved-Pairs, Written, Highest),
        Number is Highest + 1
    ),
    After is Number + 1,
    nb_setarg(7, Store, After).

highest(Term, Highest0, Highest) :-
    (   \+ compound(Term)
    ->  Highest = Highest0
    ;   Term = var(Number),
        integer(Number)
    ->  Highest is max(Highest0, Number)
    ;   compound_name_arity(Term, _, Arity),
        highest(1, Arity, Term, Highest0, Highest)
    ).

highest(N, Arity, Term, Highest0, Highest) :-
    (   arg(N, Term, Argument)
    ->  (   N == Arity
        ->  highest(Argument, Highest0, Highest)
        ;   highest(Argument, Highest0, Highest1),
            Next is N + 1,
            highest(Next, Arity, Term, Highest1, Highest)
        )
    ;   Highest = Highest0
    ).

%!  fact(+Store, ?Fact, +Context0, -Context) is nondet.
%
%   Fact is present in Context, a part of Context0.

fact(store(Facts, _, _, _, _, _, _, _), Fact, Context0, Context) :-
    trie_gen(Facts, Fact, Own),
    (   Own == 1
    ->  Context = Context0
    ;   and(Context0, Own, Context),
        Context \== 0
    ).

%!  fact_by(+Store, +Index, +Argument, ?Fact, +Context0, -Context) is nondet.
%
%   As fact/4, by way of the index on one of the fact's arguments.

fact_by(store(Facts, Index, _, _, _, _, _, _), Number, Argument, Fact, Context0, Context) :-
    trie_gen(Index, key(Number, Argument, Fact)),
    trie_lookup(Facts, Fact, Own),
    (   Own == 1
    ->  Context = Context0
    ;   and(Context0, Own, Context),
        Context \== 0
    ).

%!  entry(+Store, ?Entry, +Context0, -Context) is nondet.
%
%   As fact/4, for what rules have added to a dynamic table.

entry(Store, Entry, Context0, Context) :-
    arg(3, Store, Entries),
    trie_gen(Entries, Entry, Own),
    and(Context0, Own, Context),
    Context \== 0.

%!  absent(:Goal, +Context0, -Context) is semidet.
%
%   Context is the part of Context0 in which Goal has no match. Goal binds nothing.

absent(Goal, Context0, Context) :-
    findall(Present, present(Goal, Context0, Present), Contexts),
    any_of(Contexts, Any),
    minus(Context0, Any, Context),
    Context \== 0.

present(Goal, Context0, Context) :-
    call(Goal, Context0, Context),
    (   Context == Context0
    ->  !
    ;   true
    ).
