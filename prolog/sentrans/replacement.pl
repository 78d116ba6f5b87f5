:- module(sentrans_replacement,
          [ replace/6                   % +Hits, +Right0, +Plan, -Left, -Right, -Laid
          ]).
:- encoding(utf8).
:- use_module(library(lists), [append/3, last/2]).
:- use_module('../fields').
:- use_module(affixes).
:- use_module(items).
:- use_module(line_breaks).

/** <module> Replacing a match

A plan is plan(Strips, Parts, Carries, PassesCapital). A strip is strip(Slot, Kind, Names, Way, Found), as
for strip/5. The parts are:

  - span(Slot): the items that a unit matched;
  - host(Slot, Kind, Affixes): the word under bare affixes, edited in place;
  - affix(Morpheme, Slot): a new one, or what a strip found, which may be `none`;
  - word(Root, Category) and compound(Root, Category), where Category may be of(Slot);
  - mark(Kind, Text).
*/

%!  replace(+Hits, +Right0, +Plan, -Left, -Right, -Laid) is semidet.
%
%   Left ends with the replacement, which is Laid; both are backwards. Fails if an affix has no word to go on,
%   or if a boundary would move.

replace(Hits0, Right0, Plan, Left, Right, Laid) :-
    trailing_edges(Hits0, Right0, Hits, Right1),
    in_order(Hits, [], Pairs, Left0),
    leading_edges(Pairs, Left0, Cut, Left1),
    (   Hits = h(LastSlot, Last, _, _),
        Cut = [FirstSlot-First|_]
    ->  exchange(Cut, FirstSlot-First, LastSlot-Last, Plan, Left1, Right1, Left, Right, Laid)
    ;   Plan = plan(Strips, Parts, _, _),       % `#` alone inserts before the first word.
        Right1 = [Next|_],
        first_word([Next], _),
        strips(Strips, []),
        lay(Parts, [], Left1, Right1, [], [], Laid),
        append(Laid, Left1, Left),
        Right = Right1
    ).

trailing_edges(Hits0, Right0, Hits, Right) :-
    (   Hits0 = h(edge, Item, _, Earlier),
        Earlier = h(_, _, _, _)
    ->  trailing_edges(Earlier, [Item|Right0], Hits, Right)
    ;   Hits = Hits0,
        Right = Right0
    ).

in_order(left(Left), Pairs, Pairs, Left).
in_order(h(Slot, Item, _, Hits), Tail, Pairs, Left) :-
    in_order(Hits, [Slot-Item|Tail], Pairs, Left).

leading_edges(Pairs, Left0, Cut, Left) :-
    (   Pairs = [edge-Item|Rest]
    ->  leading_edges(Rest, [Item|Left0], Cut, Left)
    ;   Cut = Pairs,
        Left = Left0
    ).

exchange(Cut, FirstSlot-First, LastSlot-Last, plan(Strips, Parts, Carries, PassesCapital), Left0, Right0,
         Left, Right, Laid) :-
    fields(item, Last, [blanks=Blanks]),
    clear_blanks(Last),
    (   breaks_in_match(Cut)
    ->  HadBreak = true
    ;   HadBreak = false
    ),
    strips(Strips, Cut),
    lay(Parts, Cut, Left0, Right0, [], [], Laid),
    (   Left0 == []
    ->  last(Laid, Opening),
        same_term(Opening, First)
    ;   true
    ),
    (   Right0 == []
    ->  Laid = [Closing|_],
        same_term(Closing, Last)
    ;   true
    ),
    append(Laid, Left0, Left),
    (   Carries == true
    ->  carry_prefixes(FirstSlot, First, Parts, Laid, Right0),
        carry_suffixes(LastSlot, Last, Parts, Left)
    ;   true
    ),
    (   PassesCapital == true
    ->  pass_capital(FirstSlot, First, Parts, Laid)
    ;   true
    ),
    Left = [End|_],
    (   HadBreak == true
    ->  restore_break(Laid, End, Blanks, Right0, Right)
    ;   add_blanks(End, Blanks),
        Right = Right0
    ).

strips([], _).
strips([strip(Slot, Kind, Names, Way, Found)|Strips], Cut) :-
    (   (   Kind == p
        ->  memberchk(Slot-Word, Cut)
        ;   last_in_slot(Cut, Slot, Word)
        ),
        fields(item, Word, [kind=w])
    ->  strip(Word, Kind, Names, Way, Found)
    ;   Found = none
    ),
    strips(Strips, Cut).

last_in_slot([Own-Item|Cut], Slot, Word) :-
    (   Own == Slot,
        Cut \= [Slot-_|_]
    ->  Word = Item
    ;   last_in_slot(Cut, Slot, Word)
    ).

% Lay out the parts of the replacement. Prefixes are held back, the last first, until a word comes to take
% them.
lay([], _, _, Right, Prefixes, Laid, Laid) :-
    (   Prefixes == []
    ->  true
    ;   first_word(Right, Word),
        attach_all(Prefixes, Word)
    ).
lay([Part|Parts], Cut, Left, Right, Prefixes0, Laid0, Laid) :-
    part(Part, Cut, Left, Prefixes0, Prefixes, Laid0, Laid1),
    lay(Parts, Cut, Left, Right, Prefixes, Laid1, Laid).

part(span(Slot), Cut, _, Prefixes0, Prefixes, Laid0, Laid) :-
    span(Cut, Slot, Prefixes0, Prefixes, Laid0, Laid).
part(host(Slot, Kind, Affixes), Cut, Left, Prefixes0, Prefixes, Laid0, Laid) :-
    morphemes(Affixes, Morphemes),
    (   memberchk(Slot-Word, Cut)
    ->  fields(item, Word, [kind=w]),
        fill(Word, Kind, Morphemes),
        clear_blanks(Word),
        place(Word, Prefixes0, Prefixes),
        Laid = [Word|Laid0]
    ;   affixes(Morphemes, Laid0, Left, Prefixes0, Prefixes),
        Laid = Laid0
    ).
part(affix(Morpheme, _), _, Left, Prefixes0, Prefixes, Laid, Laid) :-
    (   Morpheme == none
    ->  Prefixes = Prefixes0
    ;   affixes([Morpheme], Laid, Left, Prefixes0, Prefixes)
    ).
part(word(Root, Source), Cut, _, Prefixes, [], Laid, [Word|Laid]) :-
    category(Source, Cut, Category),
    new_item(w, Root, Category, Word),
    attach_all(Prefixes, Word).
part(compound(Root, Source), Cut, Left, Prefixes, Prefixes, Laid, Laid) :-
    category(Source, Cut, Category),
    affixes([m(c, Root, Category, [])], Laid, Left, [], _).
part(mark(Kind, Text), _, _, Prefixes, Prefixes, Laid, [Mark|Laid]) :-
    new_item(Kind, Text, '', Mark).

new_item(Kind, Root, Category, i(-1, Kind, [r(0, Category, [m(r, Root, Category, [])])], new(Root), '', [])).

category(Source, Cut, Category) :-
    (   Source = of(Slot)
    ->  memberchk(Slot-i(_, _, [r(_, Category, _)|_], _, _, _), Cut)
    ;   Category = Source
    ).

span([], _, Prefixes, Prefixes, Laid, Laid).
span([Own-Item|Cut], Slot, Prefixes0, Prefixes, Laid0, Laid) :-
    (   Own \== Slot
    ->  span(Cut, Slot, Prefixes0, Prefixes, Laid0, Laid)
    ;   place(Item, Prefixes0, Prefixes1),
        (   Cut = [Slot-_|_]
        ->  span(Cut, Slot, Prefixes1, Prefixes, [Item|Laid0], Laid)
        ;   clear_blanks(Item),
            Prefixes = Prefixes1,
            Laid = [Item|Laid0]
        )
    ).

place(Item, Prefixes0, Prefixes) :-
    (   Prefixes0 \== [],
        first_word([Item], _)
    ->  attach_all(Prefixes0, Item),
        Prefixes = []
    ;   Prefixes = Prefixes0
    ).

morphemes([], []).
morphemes([affix(Morpheme, _)|Affixes], Morphemes) :-
    (   Morpheme == none
    ->  Morphemes = More
    ;   Morphemes = [Morpheme|More]
    ),
    morphemes(Affixes, More).

affixes([], _, _, Prefixes, Prefixes).
affixes([Morpheme|Morphemes], Laid, Left, Prefixes0, Prefixes) :-
    (   Morpheme = m(p, _, _, _)
    ->  Prefixes1 = [Morpheme|Prefixes0]
    ;   (   first_word(Laid, Word)
        ->  true
        ;   first_word(Left, Word)
        ),
        attach(Word, Morpheme),
        Prefixes1 = Prefixes0
    ),
    affixes(Morphemes, Laid, Left, Prefixes1, Prefixes).

attach_all([], _).
attach_all([Morpheme|Morphemes], Word) :-
    attach(Word, Morpheme),
    attach_all(Morphemes, Word).

% If the replacement drops the first or the last word of the match and no part refers to that word, its
% remaining prefixes or suffixes move to the nearest word.
carry_prefixes(Slot, Word, Parts, Laid, Right) :-
    (   orphaned(Slot, Word, Parts, Morphemes),
        leading_prefixes(Morphemes, [], Prefixes),
        Prefixes \== []
    ->  onto(Laid, Right, Items),
        first_word(Items, Heir),
        attach_all(Prefixes, Heir)
    ;   true
    ).

carry_suffixes(Slot, Word, Parts, Left) :-
    (   orphaned(Slot, Word, Parts, Morphemes),
        endings(Morphemes, Endings),
        Endings \== []
    ->  first_word(Left, Heir),
        attach_all(Endings, Heir)
    ;   true
    ).

orphaned(Slot, i(_, w, [r(_, _, Morphemes)|_], _, _, _), Parts, Morphemes) :-
    \+ stays(Slot, Parts),
    \+ memberchk(affix(m(_, _, _, _), Slot), Parts).

stays(Slot, Parts) :-
    (   memberchk(span(Slot), Parts)
    ->  true
    ;   memberchk(host(Slot, _, _), Parts)
    ).

leading_prefixes(Morphemes, Prefixes0, Prefixes) :-
    (   Morphemes = [m(p, Name, Category, _)|Rest]
    ->  leading_prefixes(Rest, [m(p, Name, Category, [])|Prefixes0], Prefixes)
    ;   Prefixes = Prefixes0
    ).

endings([], []).
endings([m(Kind, Name, Category, _)|Morphemes], Endings) :-
    (   ( Kind == s ; Kind == c )
    ->  Endings = [m(Kind, Name, Category, [])|More]
    ;   Endings = More
    ),
    endings(Morphemes, More).

pass_capital(Slot, i(_, _, _, _, Capital, _), Parts, Laid) :-
    (   Capital \== '',
        \+ stays(Slot, Parts),
        onto(Laid, [], Items),
        first_word(Items, Heir),
        field(item:capital, Heir, '')
    ->  set_capital(Heir, Capital)
    ;   true
    ).
