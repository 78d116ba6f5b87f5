:- module(prs_store,
          [ open_store/3,               % +Rules, +MaxFacts, -Store
            close_store/1,              % +Store
            load_facts/4,               % +Pairs, +Store, -Keys, ?Tail
            add_fact/5,                 % +Store, +Fact, +Context, -Keys, ?Tail
            add_entry/3,                % +Store, +Entry, +Context
            remove_fact/3,              % +Store, +Fact, +Context
            check_room/1,               % +Store
            start_holding/1,            % +Store
            holds_facts/1,              % +Store
            stop_holding/3,             % +Store, -Keys, ?Tail
            stored_facts/2,             % +Store, -Pairs
            new_node/2,                 % +Store, -Node
            reserve_nodes/2,            % +Store, +Term
            fact/4,                     % +Store, ?Fact, +Context0, -Context
            fact_by/6,                  % +Store, +Index, +Argument, ?Fact, +Context0, -Context
            entry/4,                    % +Store, ?Entry, +Context0, -Context
            absent/3                    % :Goal, +Context0, -Context
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [member/2, select/3]).
:- use_module('../fields').
:- use_module('../replies').
:- use_module(choices).
:- use_module(contexts).

/** <module> The facts of one run of one rule set

The matching predicates narrow a context, and fail if nothing is left of it. The predicates that add facts
describe the list of those facts' keys, for agenda.pl.
*/

% A store has:
%
%   - facts: a trie from each distinct fact to its context, which is never 0. It serves the patterns whose
%     first argument is known;
%   - indexes: a term with an argument for each index, which serves the other patterns. That is made(Trie), from
%     Argument-Fact to the context, or, until the index is worth making, the number of searches without it;
%   - held: `off`, or the Fact-Context pairs that are in no trie (see start_holding/1);
%   - entries: a trie of the dynamic non-resourced facts that rules have added, with their contexts;
%   - rules: the compiled rule set, whose indexed/3 says which arguments its patterns know;
%   - room, max_facts: the limit on facts and entries together, less the entries and in full;
%   - next_node: the number of the next new node, or `unknown` until one is needed;
%   - reserved: a term whose nodes must not be given out as new ones.
:- fields(store(facts, indexes, held, entries, rules, room, max_facts, next_node, reserved)).

:- meta_predicate absent(2, +, -).

%!  open_store(+Rules:module, +MaxFacts, -Store) is det.
%!  close_store(+Store) is det.
%
%   Make an empty store, and free it.

open_store(Rules, Max, store(Facts, Indexes, off, Entries, Rules, Max, Max, unknown, [])) :-
    anchored_trie(Facts),
    trie_new(Entries),
    Rules:index_count(Count),
    compound_name_arity(Indexes, indexes, Count).

% SWI-Prolog 9.0 can crash on a trie that deletion has emptied. No rule can remove this key, because no fact is
% a string.
anchored_trie(Trie) :-
    trie_new(Trie),
    trie_insert(Trie, "anchor", 0).

close_store(Store) :-
    fields(store, Store, [facts=Facts, indexes=Indexes, entries=Entries]),
    trie_destroy(Facts),
    trie_destroy(Entries),
    (   arg(_, Indexes, State),
        nonvar(State),
        State = made(Index),
        trie_destroy(Index),
        fail
    ;   true
    ).

%!  load_facts(+Pairs:list(pair), +Store)// is det.
%
%   Add each Fact-Context to a store that has not been searched yet, and so has no index.

load_facts(Pairs, Store, Keys0, Keys) :-
    fields(store, Store, [facts=Facts, rules=Rules]),
    load(Pairs, Facts, Rules, Packed, Keys0, Keys1),
    (   Packed == []
    ->  Keys = Keys1
    ;   or_by_key(Packed, Merged),
        foldl(add_pair(Store), Merged, Keys1, Keys)
    ),
    check_room(Store).

% Packed facts are left to be merged first, since one fact may come with many contexts.
load([], _, _, [], Keys, Keys).
load([Fact-Context|Pairs], Facts, Rules, Packed, Keys0, Keys) :-
    (   Context == 1
    ->  trie_update(Facts, Fact, 1),
        ( Rules:wakes(Fact, Keys0, Keys1) -> true ; Keys1 = Keys0 ),
        load(Pairs, Facts, Rules, Packed, Keys1, Keys)
    ;   Packed = [Fact-Context|Others],
        load(Pairs, Facts, Rules, Others, Keys0, Keys)
    ).

%!  add_fact(+Store, +Fact, +Context)// is det.
%
%   Call check_room/1 after a series of these.

add_fact(Store, Fact, Context, Keys0, Keys) :-
    fields(store, Store, [facts=Facts, indexes=Indexes, held=Held, rules=Rules]),
    (   Held \== off,
        is_large(Fact),
        \+ trie_lookup(Facts, Fact, _)
    ->  hold(Store, Fact, Context, Keys0, Keys)
    ;   (   Context \== 1,
            trie_lookup(Facts, Fact, Before)
        ->  or(Before, Context, After)
        ;   After = Context
        ),
        trie_update(Facts, Fact, After),
        (   Rules:indexed(Fact, Number, Argument),
            arg(Number, Indexes, State),
            nonvar(State),
            State = made(Index),
            trie_update(Index, Argument-Fact, After),
            fail
        ;   Rules:wakes(Fact, Keys0, Keys)
        ->  true
        ;   Keys = Keys0
        )
    ).

%!  add_entry(+Store, +Entry, +Context) is det.
%
%   Add a dynamic non-resourced fact. Call check_room/1 after a series of these.

add_entry(Store, Entry, Context) :-
    fields(store, Store, [entries=Entries, room=Room]),
    (   trie_lookup(Entries, Entry, Before)
    ->  or(Before, Context, After),
        trie_update(Entries, Entry, After)
    ;   Less is Room - 1,
        nb_set_field(store:room, Store, Less),
        trie_insert(Entries, Entry, Context)
    ).

%!  check_room(+Store) is det.
%
%   Raise an error if the store has passed the limit max_facts.

check_room(Store) :-
    fields(store, Store, [facts=Facts, held=Held, room=Room, max_facts=Max]),
    '$trie_property'(Facts, value_count(WithAnchor)),       % trie_property/2 is five times slower.
    ( Held == off -> Outside = 0 ; length(Held, Outside) ),
    (   WithAnchor - 1 + Outside =< Room
    ->  true
    ;   raise(limit, nowhere, "too many facts: the limit max_facts is ~d", [Max])
    ).

%!  remove_fact(+Store, +Fact, +Context) is det.

remove_fact(Store, Fact, Context) :-
    fields(store, Store, [facts=Facts, indexes=Indexes, held=Held, rules=Rules]),
    (   Held \== off,
        take_held(Held, Fact, Before, Others)
    ->  minus(Before, Context, After),
        ( After == 0 -> Left = Others ; Left = [Fact-After|Others] ),
        set_field(store:held, Store, Left)
    ;   (   Context \== 1,
            trie_lookup(Facts, Fact, Before)
        ->  minus(Before, Context, After)
        ;   After = 0
        ),
        (   ( After == 0 -> trie_delete(Facts, Fact, _) ; trie_update(Facts, Fact, After) ),
            Rules:indexed(Fact, Number, Argument),
            arg(Number, Indexes, State),
            nonvar(State),
            State = made(Index),
            ( After == 0 -> trie_delete(Index, Argument-Fact, _) ; trie_update(Index, Argument-Fact, After) ),
            fail
        ;   true
        )
    ).

%!  start_holding(+Store) is det.
%!  holds_facts(+Store) is semidet.
%!  stop_holding(+Store)// is det.
%
%   A trie copies each fact on its way in and out, so a list that grows item by item would take quadratic time.
%   Between the start and the stop, the latest large facts are held as they are, and share their parts. Changes
%   to them are undone by backtracking.

start_holding(Store) :-
    set_field(store:held, Store, []).

holds_facts(Store) :-
    fields(store, Store, [held=[_|_]]).

stop_holding(Store, Keys0, Keys) :-
    field(store:held, Store, Held),
    set_field(store:held, Store, off),
    foldl(add_pair(Store), Held, Keys0, Keys).

add_pair(Store, Fact-Context) -->
    add_fact(Store, Fact, Context).

% Unlike term_size/2, this stops counting at the bound.
is_large(Fact) :-
    \+ '$term_size'(Fact, 60, _).

% Held facts are searched one by one, so they must stay few.
hold(Store, Fact, Context) -->
    { field(store:held, Store, Held) },
    (   { take_held(Held, Fact, Before, Others) }
    ->  { or(Before, Context, After) }
    ;   { length(Held, Count), Count < 100 }
    ->  { After = Context, Others = Held }
    ;   stop_holding(Store),
        { After = Context, Others = [] }
    ),
    { set_field(store:held, Store, [Fact-After|Others]) }.

take_held(Held, Fact, Context, Others) :-
    select(Fact-Context, Held, Others),
    !.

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

fact(Store, Fact, Context0, Context) :-
    fields(store, Store, [facts=Facts, held=Held]),
    (   Held == off
    ->  trie_gen(Facts, Fact, Own)
    ;   ( member(Fact-Own, Held) ; trie_gen(Facts, Fact, Own) )
    ),
    (   Own == 1
    ->  Context = Context0
    ;   and(Context0, Own, Context),
        Context \== 0
    ).

%!  fact_by(+Store, +Index, +Argument, ?Fact, +Context0, -Context) is nondet.
%
%   As fact/4, by way of the index on one of the fact's arguments. Making an index costs about as much as eight
%   searches without it, so it is made after that many.

fact_by(Store, Number, Argument, Fact, Context0, Context) :-
    fields(store, Store, [indexes=Indexes, held=Held]),
    arg(Number, Indexes, State),
    (   nonvar(State),
        State = made(Index)
    ->  (   Held == off
        ->  trie_gen(Index, Argument-Fact, Own)
        ;   ( member(Fact-Own, Held) ; trie_gen(Index, Argument-Fact, Own) )
        ),
        (   Own == 1
        ->  Context = Context0
        ;   and(Context0, Own, Context),
            Context \== 0
        )
    ;   State == 8
    ->  make_index(Store, Number),
        fact_by(Store, Number, Argument, Fact, Context0, Context)
    ;   ( var(State) -> Searches = 1 ; Searches is State + 1 ),
        nb_setarg(Number, Indexes, Searches),
        fact(Store, Fact, Context0, Context)
    ).

make_index(Store, Number) :-
    fields(store, Store, [facts=Facts, indexes=Indexes, rules=Rules]),
    anchored_trie(Index),
    nb_setarg(Number, Indexes, made(Index)),
    (   Rules:indexed(Fact, Number, Argument),
        trie_gen(Facts, Fact, Context),
        trie_insert(Index, Argument-Fact, Context),
        fail
    ;   true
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
