:- module(sentrans_items,
          [ onto/3,                     % +List, +Tail, -Reversed
            first_word/2,               % +Items, -Word
            set_readings/2,             % !Item, +Readings
            set_capital/2,              % !Item, +Capital
            shown/2                     % +Items, -Text
          ]).
:- encoding(utf8).
:- autoload(library(apply), [maplist/3, foldl/4]).

/** <module> The items of a sentence

A sentence is a list of i(Mask, Kind, Readings, Name, Capital, Blanks), changed in place by setarg/3.

  - Mask has the bit of each test that the item might pass.
  - Kind is `w` (a word), `x` (a failed analysis), `f` or `n` (material from those fields), or `b` (a
    boundary, at each end).
  - A reading is r(Place, Category, Morphemes). A morpheme is m(Kind, Name, Category, Properties), of the
    kind `p`, `r`, `c` (a later root of a compound) or `s`. Material has its text as its only root.
  - Name is what Python calls the item, or changed(Name). A new item's name is new(Root).
  - Blanks are the invisible items that follow: blank(Kind, Name, LineBreak), with LineBreak 1 or 0.
*/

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
    Item = i(_, Kind, _, _, _, _),
    (   ( Kind == w ; Kind == x )
    ->  Word = Item
    ;   first_word(Items, Word)
    ).

%!  set_readings(!Item, +Readings) is det.
%!  set_capital(!Item, +Capital) is det.
%
%   Change an item, and mark it as changed.

set_readings(Item, Readings) :-
    setarg(3, Item, Readings),
    touch(Item).

set_capital(Item, Capital) :-
    setarg(5, Item, Capital),
    touch(Item).

touch(Item) :-
    Item = i(_, _, _, Name, _, _),
    (   integer(Name)
    ->  setarg(4, Item, changed(Name))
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
