:- module(sentrans_items,
          [ item_record/1,
            onto/3,                     % +List, +Tail, -Reversed
            first_word/2,               % +Items, -Word
            set_readings/2,             % !Item, +Readings
            set_capital/2,              % !Item, +Capital
            shown/2                     % +Items, -Text
          ]).
:- encoding(utf8).
:- use_module('../fields').
:- autoload(library(apply), [maplist/3, foldl/4]).

/** <module> The items of a sentence

A sentence is a list of items, which rules change in place.

A reading is r(Place, Category, Morphemes). A morpheme is m(Kind, Name, Category, Properties), where Kind is
`p` (a prefix), `r` (a root), `c` (a later root of a compound) or `s` (a suffix).
*/

% Python writes items and compiled rules match them by position, so both fix this order.
%
%   - mask: an integer with the bit set for each test that the item might pass;
%   - kind: `w` (a word), `x` (a failed analysis), `f` or `n` (material from the fields of those names), or
%     `b` (the boundary at either end of the sentence);
%   - readings: a list of readings. Material has one, with its text as the only root;
%   - name: what Python calls the item, changed(Name) once a rule has changed it, or new(Root) for a new item;
%   - capital: how the word is capitalised, or '';
%   - blanks: the invisible items that follow, each blank(Kind, Name, LineBreak) with LineBreak 1 or 0.
:- fields(item, i(mask, kind, readings, name, capital, blanks)).

%!  onto(+List, +Tail, -Reversed) is det.
%
%   Reversed is List backwards, and then Tail.

onto([], List, List).
onto([Item|Items], Tail, List) :-
    onto(Items, [Item|Tail], List).

%!  first_word(+Items, -Word) is semidet.
%
%   Word is the first word, analysed or not.

first_word([Item|Items], Word) :-
    fields(item, Item, [kind=Kind]),
    (   ( Kind == w ; Kind == x )
    ->  Word = Item
    ;   first_word(Items, Word)
    ).

%!  set_readings(!Item, +Readings) is det.
%!  set_capital(!Item, +Capital) is det.
%
%   Change an item, and mark it as changed.

set_readings(Item, Readings) :-
    set_field(item:readings, Item, Readings),
    touch(Item).

set_capital(Item, Capital) :-
    set_field(item:capital, Item, Capital),
    touch(Item).

touch(Item) :-
    fields(item, Item, [name=Name]),
    (   integer(Name)
    ->  set_field(item:name, Item, changed(Name))
    ;   true
    ).

%!  shown(+Items, -Text:atom) is det.
%
%   Text shows items much as a rule would name them, with `%` between readings.

shown(Items, Text) :-
    maplist(item_text, Items, Texts),
    atomic_list_concat(Texts, ' ', Text).

item_text(i(_, b, _, _, _, _), #) :-
    !.
item_text(i(_, x, [r(_, _, Morphemes)], _, _, _), Text) :-
    !,
    (   Morphemes = [m(_, Name, _, _)|_]
    ->  atomic_list_concat(['%0%', Name, '%'], Text)
    ;   Text = '%0%%'
    ).
item_text(i(_, _, Readings, _, _, _), Text) :-
    maplist(reading_text, Readings, Texts),
    atomic_list_concat(Texts, '%', Text).

reading_text(r(_, Category, Morphemes), Text) :-
    foldl(morpheme_text(Category), Morphemes, Pieces, []),
    atomic_list_concat(Pieces, Text).

morpheme_text(_, m(p, Name, _, _)) --> !, [Name, -].
morpheme_text(_, m(s, Name, _, _)) --> !, [-, Name].
morpheme_text(_, m(c, Name, _, _)) --> !, [--, Name].
morpheme_text('', m(r, Name, _, _)) --> !, [Name].
morpheme_text(Category, m(r, Name, _, _)) --> [Category, =, Name].
