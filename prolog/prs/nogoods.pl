:- module(prs_nogoods,
          [ clear_nogoods/0,
            exclude_readings/1,         % +Context
            alive/1,                    % +Context
            no_readings/0,
            settle/2                    % +Lists0, -Lists
          ]).
:- encoding(utf8).
:- use_module(library(apply), [exclude/3, maplist/2, maplist/3, foldl/4, foldl/5, maplist/4]).
:- use_module(library(lists), [append/2, last/2, member/2, nth1/3, numlist/3]).
:- use_module(library(pairs)).
:- use_module('../tries').
:- use_module(choices).
:- use_module(contexts).

/** <module> Removing readings

`stop` and `select` remove readings. What is left is kept as conditions that share no variable, so that
unrelated removals never multiply. settle/2 then rebuilds the choice space so that it has only the readings
that are left. Nothing downstream, and no output format, needs a nogood.

Removals wait until something asks what is left, and are then combined all at once: one at a time, each would
copy the condition that the others had made.

The global variable is `all` while no reading has been removed, and `none` once every reading has. Otherwise
it is a trie, which lasts as long as the choice space. Its keys are:

  - waiting, waiting(N): how many removals are in no condition yet, and the Nth of them;
  - condition(Level): the name of the variable's condition, which is the level of its first variable;
  - good(Name): the condition, as Levels-Good;
  - entries(Level): the nodes at which paths through the condition reach or pass the variable.
*/

%!  clear_nogoods is det.

clear_nogoods :-
    nb_setval(prs_nogoods, all).

%!  no_readings is semidet.
%
%   Every reading has been removed.

no_readings :-
    removals(none).

%!  exclude_readings(+Context) is det.
%
%   Remove the readings of Context.

exclude_readings(Context) :-
    nb_getval(prs_nogoods, State),
    (   ( Context == 0 ; State == none )
    ->  true
    ;   Context == 1
    ->  nb_setval(prs_nogoods, none)
    ;   State == all
    ->  nogood_table(Table),
        nb_setval(prs_nogoods, Table),
        exclude_readings(Context)
    ;   ( trie_lookup(State, waiting, Count0) -> Count is Count0 + 1 ; Count = 1 ),
        trie_update(State, waiting, Count),
        trie_update(State, waiting(Count), Context)
    ).

removals(State) :-
    nb_getval(prs_nogoods, Table),
    (   Table \== all,
        Table \== none,
        trie_lookup(Table, waiting, Count),
        Count > 0
    ->  trie_update(Table, waiting, 0),
        findall(Context,
                ( between(1, Count, N), trie_lookup(Table, waiting(N), Context), allowed(Table, Context) ),
                Contexts),
        linked(Contexts, Table, Groups),
        (   maplist(add_condition(Table), Groups)
        ->  true
        ;   nb_setval(prs_nogoods, none)
        )
    ;   true
    ),
    nb_getval(prs_nogoods, State).

% Groups of contexts, such that no variable or condition bears on two groups. Whatever belongs together gets
% the same tag. A node is visited once, so a context is also tied to the nodes that it shares with earlier ones.
linked(Contexts, Table, Groups) :-
    trie_new(Seen),
    foldl(ties(Table, Seen), Contexts, Tagged, Ties, []),
    trie_destroy(Seen),
    keysort(Ties, Sorted),
    group_pairs_by_key(Sorted, ByVariable),
    maplist(same_tags, ByVariable),
    numbervars(Tagged, 0, _),
    keysort(Tagged, ByTag),
    group_pairs_by_key(ByTag, Keyed),
    pairs_values(Keyed, Groups).

ties(Table, Seen, Context, Tag-Context, Ties0, Ties) :-
    nodes([Context], Seen, Nodes),
    findall(Name,
            ( ( Node = Context ; member([_|Runs], Nodes), member(_-Node, Runs) ),
              runs(Node, Level, _),
              ( trie_lookup(Table, condition(Level), Name) -> true ; Name = Level )
            ),
            Names),
    foldl(tie(Tag), Names, Ties0, Ties).

tie(Tag, Name, [Name-Tag|Ties], Ties).

same_tags(_-[Tag|Tags]) :-
    maplist(=(Tag), Tags).

% Fails if no reading is left.
add_condition(Table, Contexts) :-
    support(Contexts, Own),
    findall(Name, (member(Level, Own), trie_lookup(Table, condition(Level), Name)), Names),
    sort(Names, Touched),
    maplist(take_condition(Table), Touched, Supports, Goods),
    and_all(Goods, Before),
    or_all(Contexts, Removed),
    minus(Before, Removed, Good),
    Good \== 0,
    append([Own|Supports], All),
    sort(All, Levels),
    Levels = [First|_],
    trie_put(Table, good(First), Levels-Good),
    foldl(index_level(Table, First), Levels, [Good], _).

take_condition(Table, Name, Levels, Good) :-
    trie_lookup(Table, good(Name), Levels-Good).

index_level(Table, Name, Level, Entries, Next) :-
    trie_put(Table, condition(Level), Name),
    trie_put(Table, entries(Level), Entries),
    findall(Node,
            ( member(Entry, Entries),
              ( runs(Entry, Level, Runs) -> member(_-Node, Runs), Node \== 0 ; Node = Entry )
            ),
            Nodes),
    sort(Nodes, Next).

%!  alive(+Context) is semidet.
%
%   Context has a reading that has not been removed.

alive(Context) :-
    Context \== 0,
    removals(State),
    (   State == all
    ->  true
    ;   State \== none,
        allowed(State, Context)
    ).

% Only the part of each condition between the context's first and last variables is looked at.
allowed(Table, Context) :-
    (   trie_gen(Table, good(_), _)
    ->  support([Context], Own),
        findall(Name-Level, (member(Level, Own), trie_lookup(Table, condition(Level), Name)), Pairs),
        sort(1, @<, Pairs, Firsts),
        deepest(Context, Last),
        foldl(restrict(Table, Last), Firsts, Context, _)
    ;   true
    ).

restrict(Table, Last, _-First, Context0, Context) :-
    trie_lookup(Table, entries(First), Entries),
    findall(Upper, (member(Entry, Entries), down_to(Entry, Last, Upper)), Uppers),
    or_all(Uppers, Good),
    and(Context0, Good, Context),
    Context \== 0.

%!  settle(+Lists0:list(pairs), -Lists:list(pairs)) is det.
%
%   Rebuild the choice space without the removed readings. Each list holds Thing-Context pairs; they get
%   their contexts in the new space, and those left with none are dropped.

settle(Lists0, Lists) :-
    removals(State),
    (   State == all
    ->  Lists = Lists0
    ;   State == none
    ->  clear_timeline,
        findall([], member(_, Lists0), Lists)
    ;   choices(Choices),
        sort(1, @<, Choices, Ordered),
        clear_timeline,
        clear_nogoods,
        forall(member(Choice, Ordered), ( arg(1, Choice, Level), trie_insert(State, choice(Level), Choice) )),
        forall(member(choice(Level, _, _, _, _), Ordered), rebuild(Level, State)),
        maplist(translate_pairs(State), Lists0, Lists)
    ).

% Choices are rebuilt in the order of their levels, but each after those that its parent depends on. The
% table then also has choice(Level), rebuilt(Level), frontier(Name), steps(Name, N), span(Level, From, To), and
% the new context of each old one.
rebuild(Level, Map) :-
    (   trie_lookup(Map, rebuilt(Level), _)
    ->  true
    ;   trie_lookup(Map, choice(Level), Choice),
        Choice = choice(_, OldParent, Names, _, _),
        translate(Map, OldParent, Parent),
        (   Parent == OldParent,
            \+ trie_lookup(Map, condition(Level), _)
        ->  note(Choice),
            trie_insert(Map, rebuilt(Level), same)
        ;   replace(Level, Parent, Names, Map, Literals),
            foldl(keep_literal(Map, Level), Literals, 1, _),
            trie_insert(Map, rebuilt(Level), changed)
        )
    ).

keep_literal(Map, Level, Literal, Value, Next) :-
    trie_insert(Map, span(Level, Value, Value), Literal),
    Next is Value + 1.

% Each condition is walked one variable at a time. Its frontier pairs what is left of the condition with the
% new context that leads there. Since every node but 0 can be satisfied, a choice need only leave out the
% alternatives whose branch is 0.
replace(Level, Parent, Names, Map, Literals) :-
    length(Names, Width),
    numlist(1, Width, Values),
    (   trie_lookup(Map, condition(Level), Name)
    ->  (   trie_lookup(Map, frontier(Name), Frontier0-Waiting)
        ->  true
        ;   trie_lookup(Map, good(Name), _-Good),
            Frontier0-Waiting = [Good-1]-0
        ),
        (   indifferent(Map, Name, Frontier0-Waiting, Level, Values, Ways, Allowed)
        ->  whole_parent(Allowed, Parent, Names, Literals),
            findall(step(Rest, Branch, Literal),
                    ( member(Branches-Rest, Ways), way_out(Branches, Literals, Branch, Literal), Literal \== 0 ),
                    Steps),
            Count is Waiting + 1,
            trie_put(Map, steps(Name, Count), Steps),
            trie_put(Map, frontier(Name), Frontier0-Count)
        ;   caught_up(Map, Name, Frontier0-Waiting, Frontier1),
            maplist(ways_on(Level, Values), Frontier1, Ways),
            regions(Ways, Parent, Regions),
            new_literals(Regions, Names, Literals),
            advance(Ways, Parent, Literals, Frontier),
            trie_put(Map, frontier(Name), Frontier-0)
        )
    ;   whole_parent(Values, Parent, Names, Literals)
    ).

whole_parent(Allowed, Parent, Names, Literals) :-
    ( Parent == 0 -> Regions = [] ; Regions = [Allowed-Parent] ),
    new_literals(Regions, Names, Literals).

% While the way to a variable makes no difference to its values, the steps are only noted. To extend the
% frontier's contexts by each would copy them, which is quadratic for a condition such as "some word is a verb".
indifferent(Map, Name, Frontier, Level, Values, Ways, Allowed) :-
    rests(Map, Name, Frontier, Rests),
    \+ Rests = [_, _, _, _, _|_],
    pairs_keys_values(Pairs, Rests, Rests),
    maplist(ways_on(Level, Values), Pairs, Ways),
    findall(Own, (member(Branches-_, Ways), open_values(Branches, Own)), All),
    sort(All, [Allowed]).

rests(Map, Name, Frontier-Waiting, Rests) :-
    (   Waiting == 0
    ->  pairs_keys(Frontier, Rests)
    ;   trie_lookup(Map, steps(Name, Waiting), Steps),
        findall(Rest, member(step(_, Rest, _), Steps), All),
        sort(All, Rests)
    ).

caught_up(_, _, Frontier-0, Frontier) :- !.
caught_up(Map, Name, Frontier0-Waiting, Frontier) :-
    rests(Map, Name, Frontier0-Waiting, Rests),
    findall(Rest-Context,
            ( member(Rest, Rests),
              walk_back(Waiting, Map, Name, [Rest-1], Starts),
              member(Start-Onward, Starts),
              memberchk(Start-Reached, Frontier0),
              and(Reached, Onward, Context),
              Context \== 0
            ),
            Pairs),
    or_by_key(Pairs, Frontier).

walk_back(0, _, _, Starts, Starts) :- !.
walk_back(N, Map, Name, Ends, Starts) :-
    trie_lookup(Map, steps(Name, N), Steps),
    findall(From-Context,
            ( member(step(From, To, Literal), Steps), memberchk(To-Onward, Ends), and(Literal, Onward, Context) ),
            Pairs),
    or_by_key(Pairs, Earlier),
    Previous is N - 1,
    walk_back(Previous, Map, Name, Earlier, Starts).

open_values(Branches, Allowed) :-
    findall(Value, (nth1(Value, Branches, Branch), Branch \== 0), Allowed).

ways_on(Level, Values, Rest-Context, Branches-Context) :-
    (   runs(Rest, Level, Runs)
    ->  findall(Branch, (run(Runs, From, To, Branch), between(From, To, _)), Branches)
    ;   maplist(given(Rest, Level), Values, Branches)
    ).

% A region is Allowed-Context: a part of the parent, and the values that the variable may have there.
regions(Ways, Parent, Regions) :-
    findall(Allowed-Context,
            ( member(Branches-Reached, Ways),
              and(Reached, Parent, Context),
              Context \== 0,
              open_values(Branches, Allowed)
            ),
            Pairs),
    unions(Parent, Pairs, Regions).

% As or_by_key/2. Outside any choice, the parts are contexts that can be spelt, so they are noted as a recipe.
unions(Parent, Pairs, Merged) :-
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(union(Parent), Groups, Merged).

union(Parent, Key-All, Key-Union) :-
    exclude(==(0), All, Parts),
    or_all(Parts, Union),
    recipe(Parent, Union, or(Parts)).

recipe(Parent, Context, Form) :-
    arg(1, Form, Parts),
    (   Parent == 1,
        Context > 1,
        \+ memberchk(Context, Parts)
    ->  note(recipe(Context, Form))
    ;   true
    ).

% The new contexts that stand for the old variable's literals. They cover everything, without overlap;
% outside the parent it does not matter which one holds.
new_literals([], Names, Literals) :-
    spread([1-1], Names, Literals).
new_literals([Allowed-Context], Names, Literals) :-
    !,
    Row =.. [names|Names],
    findall(Name, (member(Value, Allowed), arg(Value, Row, Name)), Kept),
    (   Kept = [_]
    ->  New = [1]
    ;   add_choice(Context, Kept, choice(_, _, _, New, _))
    ),
    pairs_keys_values(Pairs, Allowed, New),
    spread(Pairs, Names, Literals).
new_literals([Region|Regions], Names, Literals) :-
    pairs_values([Region|Regions], Contexts),
    or_all(Contexts, Parent),
    minus(1, Parent, Outside),
    findall(Pair, (member(Each, [Region|Regions]), region_alternative(Each, Pair)), Pairs),
    spread([1-Outside|Pairs], Names, Literals).

region_alternative([Value]-Context, Value-Context) :- !.
region_alternative(Allowed-Context, Pair) :-
    length(Allowed, Width),
    split(Context, Width, Alternatives),
    pairs_keys_values(Pairs, Allowed, Alternatives),
    member(Pair, Pairs).

spread(Pairs, Names, Literals) :-
    findall(Value-0, nth1(Value, Names, _), All, Pairs),
    unions(1, All, Merged),
    pairs_values(Merged, Literals).

advance(Ways, Parent, Literals, Frontier) :-
    findall(Branch-Context,
            ( member(Branches-Reached, Ways),
              way_out(Branches, Literals, Branch, Literal),
              and(Reached, Literal, Context),
              Context \== 0,
              recipe(Parent, Context, and([Reached, Literal]))
            ),
            Pairs),
    unions(Parent, Pairs, Frontier).

way_out(Branches, _, Branch, 1) :-
    sort(Branches, [Branch]),
    !.
way_out(Branches, Literals, Branch, Literal) :-
    pairs_keys_values(Pairs, Branches, Literals),
    member(Branch-Literal, Pairs),
    Branch \== 0.

translate_pairs(Map, Pairs0, Pairs) :-
    translated(Pairs0, Map, Pairs).

translated([], _, []).
translated([Thing-Old|Pairs0], Map, Pairs) :-
    translate(Map, Old, New),
    (   New == 0
    ->  Pairs = Rest
    ;   Pairs = [Thing-New|Rest]
    ),
    translated(Pairs0, Map, Rest).

translate(Map, Old, New) :-
    (   Old < 2
    ->  New = Old
    ;   trie_lookup(Map, Old, Known)
    ->  New = Known
    ;   runs(Old, Level, Runs),
        rebuild(Level, Map),
        last(Runs, Width-_),
        findall(Part,
                ( run(Runs, From, To, Branch),
                  Branch \== 0,
                  translate(Map, Branch, Rest),
                  (   trie_lookup(Map, rebuilt(Level), same)
                  ->  interval(Level, Width, From, To, Values)
                  ;   span(Map, Level, From, To, Values)
                  ),
                  and(Values, Rest, Part)
                ),
                Parts),
        or_all(Parts, New),
        trie_put(Map, Old, New)
    ).

% The new context for the values From to To of an old variable. Spans are cut at the roundest number, so that
% they share their parts.
span(Map, Level, From, To, Context) :-
    (   trie_lookup(Map, span(Level, From, To), Known)
    ->  Context = Known
    ;   Bit is msb(From xor To),
        Middle is (To >> Bit) << Bit,
        Before is Middle - 1,
        span(Map, Level, From, Before, Low),
        span(Map, Level, Middle, To, High),
        or(Low, High, Context),
        trie_insert(Map, span(Level, From, To), Context)
    ).
