:- module(sentrans_matching,
          [ gap/6,                      % +Limit, +Slot, +Items0, +Hits0, -Items, -Hits
            opening_gap/6,              % +Limit, +Slot, +Items0, +Hits0, -Items, -Hits
            narrow_gap/4,               % +Hits0, +Slot, +Filter, -Hits
            skip_format/2,              % +Items0, -Items
            at_start/2,                 % +Items, +Hits
            at_end/1,                   % +Items
            last_hit/4,                 % +Hits0, -Readings, ?Kept, -Hits
            has_property/2,             % +Morphemes, +Property
            hit_items/3                 % +Hits, +Tail, -Items
          ]).
:- encoding(utf8).
:- use_module(library(lists), []).
:- use_module('../fields').
:- use_module(items, [item_record/1]).

/** <module> What compiled matches and environments call

A match takes items off a list, and stacks them as hits: h(Slot, Item, Kept, Earlier). Slot is the number of
the rule's unit, or `edge` for `#`. Kept is the readings that fit, or `any` if none were tested. Under the
first hit lies left(Items): the items before the match, nearest first.
*/

%!  gap(+Limit, +Slot, +Items0, +Hits0, -Items, -Hits) is multi.
%
%   Pass fewer than Limit items, the fewest first.

gap(_, _, Items, Hits, Items, Hits).
gap(Limit, Slot, [Item|Items0], Hits0, Items, Hits) :-
    Limit > 1,
    Fewer is Limit - 1,
    gap(Fewer, Slot, Items0, h(Slot, Item, any, Hits0), Items, Hits).

%!  opening_gap(+Limit, +Slot, +Items0, +Hits0, -Items, -Hits) is multi.
%
%   As gap/6 after `#`: format at the start belongs to the edge.

opening_gap(Limit, Slot, Items0, Hits0, Items, Hits) :-
    (   Items0 = [Item|Rest],
        fields(item, Item, [kind=f]),
        Limit > 1
    ->  (   Items = Items0,
            Hits = Hits0
        ;   Fewer is Limit - 1,
            opening_gap(Fewer, Slot, Rest, h(edge, Item, any, Hits0), Items, Hits)
        )
    ;   gap(Limit, Slot, Items0, Hits0, Items, Hits)
    ).

%!  narrow_gap(+Hits0, +Slot, +Filter, -Hits) is det.
%
%   Each hit in Slot keeps the readings that Filter selects, if there are any.

narrow_gap(left(Items), _, _, left(Items)).
narrow_gap(h(Own, Item, Kept0, Hits0), Slot, Filter, h(Own, Item, Kept, Hits)) :-
    (   Own == Slot,
        field(item:readings, Item, Readings),
        call(Filter, Readings, Kept),
        Kept \== []
    ->  true
    ;   Kept = Kept0
    ),
    narrow_gap(Hits0, Slot, Filter, Hits).

%!  skip_format(+Items0, -Items) is det.
%
%   Step over material from `\f` fields.

skip_format(Items0, Items) :-
    (   Items0 = [i(_, f, _, _, _, _)|Rest]
    ->  skip_format(Rest, Items)
    ;   Items = Items0
    ).

%!  at_start(+Items, +Hits) is semidet.
%
%   The first of Items is not a word, and no word precedes it.

at_start([Item|_], Hits) :-
    no_word(Item),
    (   fields(item, Item, [kind=b])
    ->  true
    ;   nothing_before(Hits)
    ).

nothing_before(left(Items)) :-
    at_end(Items).
nothing_before(h(_, Item, _, Hits)) :-
    (   fields(item, Item, [kind=b])
    ->  true
    ;   no_word(Item),
        nothing_before(Hits)
    ).

%!  at_end(+Items) is semidet.
%
%   No word comes before the boundary.

at_end([Item|Items]) :-
    (   fields(item, Item, [kind=b])
    ->  true
    ;   no_word(Item),
        at_end(Items)
    ).

no_word(i(_, Kind, _, _, _, _)) :-
    Kind \== w,
    Kind \== x.

%!  last_hit(+Hits0, -Readings, ?Kept, -Hits) is semidet.
%
%   The last hit has kept Readings. In Hits, it keeps Kept.

last_hit(h(Slot, Item, Kept0, Hits), Readings, Kept, h(Slot, Item, Kept, Hits)) :-
    (   Kept0 == any
    ->  field(item:readings, Item, Readings)
    ;   Readings = Kept0
    ).

%!  has_property(+Morphemes, +Property) is semidet.
%
%   One of the morphemes has the property.

has_property([m(_, _, _, Properties)|Morphemes], Property) :-
    (   memberchk(Property, Properties)
    ->  true
    ;   has_property(Morphemes, Property)
    ).

%!  hit_items(+Hits, +Tail, -Items) is det.
%
%   Items are those of Hits in the sentence's order, and then Tail.

hit_items(left(_), Items, Items).
hit_items(h(_, Item, _, Hits), Tail, Items) :-
    hit_items(Hits, [Item|Tail], Items).
