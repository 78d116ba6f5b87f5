:- module(sentrans_affixes,
          [ strip/5,                    % !Word, +Kind, +Names, +Way, -Found
            fill/3,                     % !Word, +Kind, +Morphemes
            attach/2                    % !Word, +Morpheme
          ]).
:- encoding(utf8).
:- use_module(library(lists), [append/3, selectchk/3]).
:- use_module('../fields').
:- use_module(items).

/** <module> Taking morphemes off a word and putting them on, in all its readings */

%!  strip(!Word, +Kind, +Names, +Way, -Found) is det.
%
%   From each reading, remove the first morpheme of the given Kind whose name fits Names, which is is(Name) or
%   in(Predicate). Found is the morpheme taken from the last reading that had one, without its properties, or
%   `none`. Way is `close` to leave no gap, or `hole` to mark a place for fill/3. A reading has at most one
%   hole: where its last suffix or its first prefix was stripped.

strip(Word, Kind, Names, Way, Found) :-
    fields(item, Word, [readings=Readings0]),
    strip_readings(Readings0, Kind, Names, Way, none, Found, Readings),
    (   Found == none
    ->  true
    ;   set_readings(Word, Readings)
    ).

strip_readings([], _, _, _, Found, Found, []).
strip_readings([r(Place, Category, Old)|Readings0], Kind, Names, Way, Found0, Found,
               [r(Place, Category, New)|Readings]) :-
    (   Way == close
    ->  Base = Old, Filler = Tail
    ;   \+ memberchk(hole, Old)
    ->  Base = Old, Filler = [hole|Tail]
    ;   Kind == p
    ->  Base = Old, Filler = Tail
    ;   selectchk(hole, Old, Base), Filler = [hole|Tail]
    ),
    (   take(Base, Kind, Names, Filler, Tail, Found1, New)
    ->  true
    ;   New = Old,
        Found1 = Found0
    ),
    strip_readings(Readings0, Kind, Names, Way, Found1, Found, Readings).

take([Morpheme|Rest], Kind, Names, Filler, Tail, Found, New) :-
    (   Morpheme = m(Kind, Name, Category, _),
        fits(Names, Name)
    ->  Found = m(Kind, Name, Category, []),
        Tail = Rest,
        New = Filler
    ;   New = [Morpheme|More],
        take(Rest, Kind, Names, Filler, Tail, Found, More)
    ).

fits(is(Name), Name).
fits(in(Class), Name) :-
    call(Class, Name).

%!  fill(!Word, +Kind, +Morphemes) is det.
%
%   Put affixes in the place that strip/5 kept, or at the edge of a reading that has none.

fill(Word, Kind, Morphemes) :-
    fields(item, Word, [readings=Readings0]),
    fill_readings(Readings0, Kind, Morphemes, Readings),
    (   Morphemes == []
    ->  set_readings(Word, Readings)
    ;   grown(Word, Readings)
    ).

fill_readings([], _, _, []).
fill_readings([r(Place, Category, Old)|Readings0], Kind, Morphemes, [r(Place, Category, New)|Readings]) :-
    (   Kind == p,
        \+ memberchk(hole, Old)
    ->  append(Morphemes, Old, New)
    ;   at_hole(Old, Morphemes, New)
    ),
    fill_readings(Readings0, Kind, Morphemes, Readings).

at_hole([], Morphemes, Morphemes).
at_hole([Morpheme|Rest], Morphemes, New) :-
    (   Morpheme == hole
    ->  append(Morphemes, Rest, New)
    ;   New = [Morpheme|More],
        at_hole(Rest, Morphemes, More)
    ).

%!  attach(!Word, +Morpheme) is semidet.
%
%   A prefix goes first, a suffix last, and a compound root before the suffixes. Fails on a failed analysis.

attach(Word, Morpheme) :-
    fields(item, Word, [kind=w, readings=Readings0]),
    Morpheme = m(Kind, _, _, _),
    attach_readings(Readings0, Kind, Morpheme, Readings),
    grown(Word, Readings).

attach_readings([], _, _, []).
attach_readings([r(Place, Category, Old)|Readings0], Kind, Morpheme, [r(Place, Category, New)|Readings]) :-
    added(Kind, Old, Morpheme, New),
    attach_readings(Readings0, Kind, Morpheme, Readings).

added(p, Old, Morpheme, [Morpheme|Old]).
added(s, Old, Morpheme, New) :-
    append(Old, [Morpheme], New).
added(c, Old, Morpheme, New) :-
    (   Old = [First|Rest],
        First \= m(s, _, _, _)
    ->  New = [First|More],
        added(c, Rest, Morpheme, More)
    ;   New = [Morpheme|Old]
    ).

% A word that has gained a morpheme might now pass any test, so every bit of its mask is set.
grown(Word, Readings) :-
    set_field(item:mask, Word, -1),
    set_readings(Word, Readings).
