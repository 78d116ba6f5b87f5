:- module(sentrans_line_breaks,
          [ clear_blanks/1,             % !Item
            add_blanks/2,               % !Item, +Blanks
            breaks_in_match/1,          % +Pairs
            restore_break/5             % +Laid, !End, +Blanks, +Right0, -Right
          ]).
:- encoding(utf8).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../fields').
:- use_module(items, [item_record/1]).

/** <module> Blanks and line breaks around a replacement */

%!  clear_blanks(!Item) is det.
%!  add_blanks(!Item, +Blanks) is det.
%
%   Change the invisible items that follow Item.

clear_blanks(Item) :-
    (   fields(item, Item, [blanks=[]])
    ->  true
    ;   set_field(item:blanks, Item, [])
    ).

add_blanks(Item, Blanks) :-
    (   Blanks == []
    ->  true
    ;   field(item:blanks, Item, Own),
        append(Own, Blanks, All),
        set_field(item:blanks, Item, All)
    ).

%!  breaks_in_match(+Pairs) is semidet.
%
%   One of the Slot-Item pairs has a line break in it or after it.

breaks_in_match([_-Item|Pairs]) :-
    (   has_break(Item)
    ->  true
    ;   breaks_in_match(Pairs)
    ).

has_break(blank(_, _, 1)).
has_break(i(_, Kind, Readings, _, _, Blanks)) :-
    (   Blanks \== [],
        memberchk(blank(_, _, 1), Blanks)
    ->  true
    ;   ( Kind == f ; Kind == n )
    ->  Readings = [r(_, _, [m(_, Text, _, _)])],
        sub_atom(Text, _, _, _, '\\n')
    ).

%!  restore_break(+Laid, !End, +Blanks, +Right0, -Right) is det.
%
%   Put Blanks after End, the last item before Right0. If Laid has lost the match's line break, add one where
%   the original does: after the next item, visible or not, and the `\n` material that trails it. The original
%   also adds one if that material has a break of its own.

restore_break(Laid, End, Blanks, Right0, Right) :-
    spread(Right0, Spread),
    append(Blanks, Spread, Flat0),
    (   Flat0 = [Next|Rest0],
        Next \= i(_, b, _, _, _, _)
    ->  trailing(Rest0, Trailing, Rest),
        Passed = [Next|Trailing]
    ;   Passed = [], Trailing = [], Rest = Flat0
    ),
    (   any_break(Laid),
        \+ any_break(Trailing)
    ->  Flat = Flat0
    ;   append(Passed, [blank(n, line_break, 1)|Rest], Flat)
    ),
    gather(Flat, End, Right).

any_break(Items) :-
    member(Item, Items),
    has_break(Item),
    !.

spread([], []).
spread([Item|Items], [Item|Flat]) :-
    field(item:blanks, Item, Blanks),
    clear_blanks(Item),
    append(Blanks, More, Flat),
    spread(Items, More).

trailing(Flat, Trailing, Rest) :-
    (   Flat = [Item|Items],
        ( Item = blank(n, _, _) ; fields(item, Item, [kind=n]) )
    ->  Trailing = [Item|More],
        trailing(Items, More, Rest)
    ;   Trailing = [],
        Rest = Flat
    ).

gather([], _, []).
gather([Item|Flat], Before, Items) :-
    (   Item = blank(_, _, _)
    ->  add_blanks(Before, [Item]),
        gather(Flat, Before, Items)
    ;   Items = [Item|More],
        gather(Flat, Item, More)
    ).
