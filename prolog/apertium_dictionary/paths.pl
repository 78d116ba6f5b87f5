:- module(dictionary_paths,
          [ start/3,                    % +View, +Numbers, -Paths
            advance/4,                  % +Paths0, +Symbol, +View, -Paths
            finished/2                  % +Paths, -Translations
          ]).
:- encoding(utf8).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../fields').
:- use_module('../replies', [raise/4]).
:- use_module(entries).

/** <module> Following a word through the entries

lttoolbox makes each section a deterministic automaton over pairs of symbols, and prints translations in the
order in which it holds their paths. Here only the states that a word reaches are made, in that same order.

A path is path(Items, Written, Weight, Case). Written is reversed, and Case is `folded` once a capital has
matched a small letter. An item is Steps-Entries: what is left to match, and the entries used, last first.
*/

%!  start(+View, +Numbers:list, -Paths:list) is det.
%
%   Paths are those of the entries Numbers before any symbol is read.

start(View, Numbers, Paths) :-
    findall(Home-(Steps-[Number]),
            ( member(Number, Numbers), entry_steps(View, Number, Home, Steps) ),
            Items),
    keysort(Items, Sorted),
    group_pairs_by_key(Sorted, Sections),
    section_paths(Sections, View, Paths, Tail),
    close_paths(Paths, Tail, View).

section_paths([], _, Paths, Paths).
section_paths([_-Items0|Sections], View, [path(Items, [], 0, exact)|Paths], Tail) :-
    opened(Items0, View, Items),
    section_paths(Sections, View, Paths, Tail).

%!  advance(+Paths0:list, +Symbol, +View, -Paths:list) is det.
%
%   Read one symbol. A capital comes as Capital-Small. As in lttoolbox, it matches only itself once there
%   are 65,536 paths.

advance(Paths0, Symbol, View, Paths) :-
    (   Symbol = Capital-Small
    ->  length(Paths0, Count),
        (   Count < 65536
        ->  read_either(Paths0, Capital, Small, View, Paths, Tail)
        ;   read_exact(Paths0, Capital, View, Paths, Tail)
        )
    ;   read_exact(Paths0, Symbol, View, Paths, Tail)
    ),
    close_paths(Paths, Tail, View).

read_exact([], _, _, Paths, Paths).
read_exact([Path|Paths0], In, View, Paths, Tail) :-
    branches(Path, In, View, Paths, Rest),
    read_exact(Paths0, In, View, Rest, Tail).

read_either([], _, _, _, Paths, Paths).
read_either([Path|Paths0], Capital, Small, View, Paths, Tail) :-
    branches(Path, Capital, View, Paths, Middle),
    Path = path(Items, Written, Weight, _),
    branches(path(Items, Written, Weight, folded), Small, View, Middle, Rest),
    read_either(Paths0, Capital, Small, View, Rest, Tail).

% Add the paths that write a symbol without reading one. Paths is an open list that ends in Tail, so each new
% path is appended to the list being walked, and gets its own turn.
close_paths(Paths, Tail, View) :-
    most_items(Room),
    close_paths(Paths, Tail, View, Room).

close_paths(Paths, Tail, View, Room) :-
    (   var(Paths)
    ->  Tail = []
    ;   Paths = [Path|Rest],
        Path = path(Items, _, _, _),
        Items = [_-Entries|_]
    ->  length(Items, Count),
        length(Entries, Used),
        Left is Room - Count - Used // 16,      % An item that has been through many entries takes more room.
        ( Left < 0 -> too_many(Items, View) ; true ),
        branches(Path, 0, View, Tail, Later),
        close_paths(Rest, Later, View, Left)
    ;   Paths = [_|Rest],
        close_paths(Rest, Tail, View, Room)
    ).

% Paradigms that call each other multiply, so the items at one symbol of a word are bounded.
most_items(250_000).

too_many([_-Entries|_], View) :-
    field(view:module, View, Module),
    last(Entries, Number),
    Module:entry(Number, _, Line:Column, _, _),
    Module:file(File),
    raise(limit, at(File, Line, Column), "the paradigms of this entry expand to too much for one word", []).

branches(Path, In, View, Paths, Tail) :-
    Path = path(Items, _, _, _),
    moves(Items, In, View, Moves),
    (   Moves == []
    ->  Paths = Tail
    ;   Moves = [Out-(weight(_, _, Weight)-Item)]
    ->  Paths = [Next|Tail],
        extended(Path, Out, Weight, [Item], View, Next)
    ;   keysort(Moves, Sorted),
        group_pairs_by_key(Sorted, Groups),
        in_rank_order(Groups, In, View, Ranked),
        group_branches(Ranked, Path, View, Paths, Tail)
    ).

moves([], _, _, []).
moves([Steps-Entries|Items], In, View, Moves) :-
    (   Steps = [pair(In, Out, Weight)|Rest]
    ->  Moves = [Out-(Weight-(Rest-Entries))|Later]
    ;   Steps = [letter(State)|Rest],
        integer(In),
        In > 0,
        field(view:module, View, Module),
        Module:letters(State, Low, High),
        between(Low, High, In)
    ->  Moves = [In-(weight(re, 0, 0)-([re(State)|Rest]-Entries))|Later]
    ;   Moves = Later
    ),
    moves(Items, In, View, Later).

in_rank_order([Group], _, _, [Group]) :-
    !.
in_rank_order(Groups, In, View, Ranked) :-
    map_list_to_pairs(group_rank(View, In), Groups, Keyed),
    keysort(Keyed, Sorted),
    pairs_values(Sorted, Ranked).

group_rank(View, In, Out-_, Rank) :-
    pair_rank(View, In, Out, Rank).

group_branches([], _, _, Paths, Paths).
group_branches([Out-Moves|Groups], Path, View, Paths, Tail) :-
    keysort(Moves, BySharers),
    shared_weights(BySharers, none, 0, Weighted),
    keysort(Weighted, Sorted),
    group_pairs_by_key(Sorted, ByWeight),
    weight_branches(ByWeight, Path, Out, View, Paths, Rest),
    group_branches(Groups, Path, View, Rest, Tail).

% A pair that entries share has the weight that the first of them gave it.
shared_weights([], _, _, []).
shared_weights([weight(Sharers, _, Own)-Item|Moves], Previous, Shared, [Weight-Item|Weighted]) :-
    ( Sharers == Previous -> Weight = Shared ; Weight = Own ),
    shared_weights(Moves, Sharers, Weight, Weighted).

weight_branches([], _, _, _, Paths, Paths).
weight_branches([Weight-Items|Groups], Path, Out, View, [Next|Paths], Tail) :-
    extended(Path, Out, Weight, Items, View, Next),
    weight_branches(Groups, Path, Out, View, Paths, Tail).

extended(path(_, Written0, Weight0, Case), Out, Added, Items0, View, path(Items, Written, Weight, Case)) :-
    ( Out == 0 -> Written = Written0 ; Written = [Out|Written0] ),
    Weight is Weight0 + Added,
    opened(Items0, View, Items).

% Enter paradigms and regular expressions, until each item is finished or waits for a symbol.
opened(Items0, View, Items) :-
    (   waiting(Items0)
    ->  Items = Items0
    ;   most_items(Most),
        findall(Item, limit(Most, ( member(Steps-Entries, Items0), open_item(Steps, Entries, View, Item) )), Found),
        ( length(Found, Most) -> too_many(Found, View) ; sort(Found, Items) )
    ).

waiting([]).
waiting([Steps-_|Items]) :-
    ( Steps == [] -> true ; Steps = [pair(_, _, _)|_] ),
    waiting(Items).

open_item([par(Name, User)|Rest], Entries, View, Item) :-
    !,
    paradigm_entry(View, Name, User, Number),
    entry_steps(View, Number, _, Own),
    append(Own, Rest, Steps),
    open_item(Steps, [Number|Entries], View, Item).
open_item([re(State)|Rest], Entries, View, Item) :-
    !,
    field(view:module, View, Module),
    Module:follows(State, Next),
    (   Next == end
    ->  open_item(Rest, Entries, View, Item)
    ;   Item = [letter(Next)|Rest]-Entries
    ).
open_item(Steps, Entries, _, Steps-Entries).

%!  finished(+Paths:list, -Translations:list) is det.
%
%   Each path on which an entry ends gives translation(Written, Weight, Case, Uses). Uses has a list of
%   entries for each way to it, the section's entry last.

finished([], []).
finished([path(Items, Written, Weight, Case)|Paths], Translations) :-
    (   memberchk([]-_, Items)
    ->  findall(Entries, member([]-Entries, Items), Uses),
        Translations = [translation(Written, Weight, Case, Uses)|Rest]
    ;   Translations = Rest
    ),
    finished(Paths, Rest).
