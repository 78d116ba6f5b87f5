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
:- use_module('../fields').
:- use_module('../replies').
:- use_module(choices).
:- use_module(contexts).

/** <module> The facts of one run of one rule set

The matching predicates narrow a context, and fail if nothing is left of it.
*/

% A store has:
%
%   - facts: a trie from each distinct fact to its context, which is never 0. It serves the patterns whose
%     first argument is known;
%   - index: a trie that serves the other patterns;
%   - entries: a trie of the dynamic non-resourced facts that rules have added, with their contexts;
%   - rules: the compiled rule set, whose indexed/3 says which arguments its patterns know;
%   - room, max_facts: how many more facts and entries may be added, and the limit that this counts down from;
%   - next_node: the number of the next new node, or `unknown` until one is needed;
%   - reserved: a term whose nodes must not be given out as new ones.
:- fields(store(facts, index, entries, rules, room, max_facts, next_node, reserved)).

:- meta_predicate absent(2, +, -).

%!  open_store(+Rules:module, +MaxFacts, -Store) is det.
%!  close_store(+Store) is det.
%
%   Make an empty store, and free it.

open_store(Rules, Max, store(Facts, Index, Entries, Rules, Max, Max, unknown, [])) :-
    trie_new(Facts),
    trie_new(Index),
    trie_new(Entries),
    % SWI-Prolog 9.0 can crash on a trie that deletion has emptied. No rule can remove this key, because
    % no fact is a string.
    trie_insert(Facts, "anchor", 0).

close_store(store(Facts, Index, Entries, _, _, _, _, _)) :-
    trie_destroy(Facts),
    trie_destroy(Index),
    trie_destroy(Entries).

%!  add_fact(+Store, +Fact, +Context, -Novelty) is det.
%
%   Novelty is `new` if no reading had Fact, else `old`.

add_fact(Store, Fact, Context, Novelty) :-
    fields(store, Store, [facts=Facts, index=Index, rules=Rules]),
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
    fields(store, Store, [room=Room, max_facts=Max]),
    (   Room > 0
    ->  Less is Room - 1,
        nb_set_field(store:room, Store, Less)
    ;   raise(limit, nowhere, "too many facts: the limit max_facts is ~d", [Max])
    ).

%!  add_entry(+Store, +Entry, +Context) is det.
%
%   Add a dynamic non-resourced fact.

add_entry(Store, Entry, Context) :-
    field(store:entries, Store, Entries),
    (   trie_lookup(Entries, Entry, Before)
    ->  or(Before, Context, After),
        trie_update(Entries, Entry, After)
    ;   take_room(Store),
        trie_insert(Entries, Entry, Context)
    ).

%!  remove_fact(+Store, +Fact, +Context) is det.

remove_fact(Store, Fact, Context) :-
    fields(store, Store, [facts=Facts, room=Room]),
    (   Context \== 1,
        trie_lookup(Facts, Fact, Before),
        minus(Before, Context, After),
        After \== 0
    ->  trie_update(Facts, Fact, After)
    ;   trie_delete(Facts, Fact, _)
    ->  More is Room + 1,
        nb_set_field(store:room, Store, More)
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
    nb_link_field(store:reserved, Store, Term).

%!  new_node(+Store, -Node) is det.
%
%   Node is var(N), with N above every node of the input and of the rules.

new_node(Store, var(Number)) :-
    fields(store, Store, [rules=Rules, next_node=Next, reserved=Reserved]),
    (   integer(Next)
    ->  Number = Next
    ;   Rules:highest_node(Written),
        stored_facts(Store, Pairs),
        highest(Reserved-Pairs, Written, Highest),
        Number is Highest + 1
    ),
    After is Number + 1,
    nb_set_field(store:next_node, Store, After).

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
    field(store:entries, Store, Entries),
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
