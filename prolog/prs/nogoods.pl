:- module(prs_nogoods,
          [ clear_nogoods/0,
            exclude_readings/1,         % +Context
            alive/1,                    % +Context
            no_readings/0,
            settle/2                    % +Lists0, -Lists
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/3, maplist/4, foldl/4, partition/4]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(library(ordsets), [ord_intersect/2, ord_union/2]).
:- use_module(library(pairs)).
:- use_module('../tries').
:- use_module(choices).
:- use_module(contexts).

/** <module> Removing readings

`stop` and `select` remove readings. What is left is kept as a list of Levels-Good pairs: conditions that
share no variable, so that unrelated removals never multiply. settle/2 then rebuilds the choice space so
that it has only the readings that are left. Nothing downstream, and no output format, needs a nogood.

The list lives in a global variable, which clear_nogoods/0 and settle/2 empty. It is `none` once every
reading has gone.
*/

%!  clear_nogoods is det.

clear_nogoods :-
    nb_setval(prs_nogoods, []).

%!  no_readings is semidet.
%
%   Every reading has been removed.

no_readings :-
    nb_getval(prs_nogoods, none).

%!  exclude_readings(+Context) is det.
%
%   Remove the readings of Context.

exclude_readings(Context) :-
    (   alive(Context)
    ->  nb_getval(prs_nogoods, Conditions),
        support([Context], Own),
        partition(touches(Own), Conditions, Touched, Others),
        pairs_keys_values(Touched, Supports, Goods),
        and_all(Goods, Before),
        minus(Before, Context, Good),
        ord_union([Own|Supports], Levels),
        (   Good == 0
        ->  nb_setval(prs_nogoods, none)
        ;   nb_setval(prs_nogoods, [Levels-Good|Others])
        )
    ;   true
    ).

touches(Own, Levels-_) :-
    ord_intersect(Own, Levels).

%!  alive(+Context) is semidet.
%
%   Context has a reading that has not been removed.

alive(Context) :-
    Context \== 0,
    nb_getval(prs_nogoods, Conditions),
    (   Conditions == []
    ->  true
    ;   Conditions \== none,
        support([Context], Own),
        foldl(restrict(Own), Conditions, Context, _)
    ).

restrict(Own, Levels-Good, Context0, Context) :-
    (   ord_intersect(Own, Levels)
    ->  and(Context0, Good, Context),
        Context \== 0
    ;   Context = Context0
    ).

%!  settle(+Lists0:list(pairs), -Lists:list(pairs)) is det.
%
%   Rebuild the choice space without the removed readings. Each list holds Thing-Context pairs; they get
%   their contexts in the new space, and those left with none are dropped.

settle(Lists0, Lists) :-
    nb_getval(prs_nogoods, Conditions),
    (   Conditions == []
    ->  Lists = Lists0
    ;   Conditions == none
    ->  clear_timeline,
        findall([], member(_, Lists0), Lists)
    ;   choices(Choices),
        sort(1, @<, Choices, Ordered),
        clear_timeline,
        clear_nogoods,
        trie_new(Map),
        forall(member(Levels-Good, Conditions), enter(Levels, Good, Map)),
        forall(member(Choice, Ordered), rebuild(Choice, Map)),
        maplist(translate_pairs(Map), Lists0, Lists),
        trie_destroy(Map)
    ).

% Each condition is walked from its root, one variable at a time. Its frontier pairs what is left of the
% condition with the new context that leads there. Since every node but 0 can be satisfied, a choice need
% only leave out the alternatives whose branch is 0.
enter(Levels, Good, Map) :-
    Levels = [First|_],
    forall(member(Level, Levels), trie_insert(Map, condition(Level), First)),
    trie_insert(Map, frontier(First), [Good-1]).

rebuild(Choice, Map) :-
    Choice = choice(Level, OldParent, Names, _, _),
    translate(Map, OldParent, Parent),
    (   trie_lookup(Map, condition(Level), Condition)
    ->  trie_lookup(Map, frontier(Condition), Frontier0),
        maplist(ways_on(Level, Names), Frontier0, Ways),
        regions(Ways, Parent, Regions),
        new_literals(Regions, Names, Literals),
        advance(Ways, Literals, Frontier),
        trie_put(Map, frontier(Condition), Frontier),
        trie_insert(Map, literals(Level), Literals)
    ;   Parent == OldParent
    ->  note(Choice)
    ;   maplist(always(1), Names, Branches),
        regions([Branches-1], Parent, Regions),
        new_literals(Regions, Names, Literals),
        trie_insert(Map, literals(Level), Literals)
    ).

always(Value, _, Value).

ways_on(Level, Names, Rest-Context, Branches-Context) :-
    (   branches(Rest, Level, Branches)
    ->  true
    ;   maplist(always(Rest), Names, Branches)
    ).

% A region is Allowed-Context: a part of the parent, and the values that the variable may have there.
regions(Ways, Parent, Regions) :-
    findall(Allowed-Context,
            ( member(Branches-Reached, Ways),
              and(Reached, Parent, Context),
              Context \== 0,
              findall(Value, (nth1(Value, Branches, Branch), Branch \== 0), Allowed)
            ),
            Pairs),
    merged(Pairs, Regions).

merged(Pairs, Merged) :-
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    pairs_keys_values(Groups, Keys, Lists),
    maplist(or_all, Lists, Contexts),
    pairs_keys_values(Merged, Keys, Contexts).

% The new contexts that stand for the old variable's literals. They cover everything, without overlap;
% outside the parent it does not matter which one holds.
new_literals([], Names, Literals) :-
    spread([1-1], Names, Literals).
new_literals([Allowed-Context], Names, Literals) :-
    !,
    findall(Name, (member(Value, Allowed), nth1(Value, Names, Name)), Kept),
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
    findall(Literal,
            ( nth1(Value, Names, _),
              findall(Context, member(Value-Context, Pairs), Contexts),
              or_all(Contexts, Literal)
            ),
            Literals).

advance(Ways, Literals, Frontier) :-
    findall(Branch-Context,
            ( member(Branches-Reached, Ways),
              way_out(Branches, Literals, Branch, Literal),
              and(Reached, Literal, Context),
              Context \== 0
            ),
            Pairs),
    merged(Pairs, Frontier).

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
    ;   branches(Old, Level, Branches),
        (   trie_lookup(Map, literals(Level), Literals)
        ->  true
        ;   length(Branches, Width),
            literals(Level, Width, Literals)
        ),
        maplist(translate_branch(Map), Literals, Branches, Parts),
        or_all(Parts, New),
        trie_insert(Map, Old, New)
    ).

translate_branch(_, 0, _, 0) :- !.
translate_branch(Map, Literal, Branch, Part) :-
    translate(Map, Branch, New),
    and(Literal, New, Part).
