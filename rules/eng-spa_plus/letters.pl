:- module(letters, [lower/2, capital/2, capitalised/1, ends/3]).
:- encoding(utf8).

/** <module> Capitals and endings of words

A lemma may be a number, so these take any constant. A star before a word is passed over.
*/

%!  lower(+Word, -Lower) is det.

lower(Word, Lower) :-
    ( atom(Word) -> downcase_atom(Word, Lower) ; Lower = Word ).

%!  capital(+Word, -Capital) is det.
%
%   Capital is Word with a capital first letter.

capital(Word, Capital) :-
    (   atom_concat(*, Bare, Word)
    ->  capital(Bare, Raised),
        atom_concat(*, Raised, Capital)
    ;   atom(Word),
        sub_atom(Word, 0, 1, Left, First)
    ->  upcase_atom(First, Upper),
        sub_atom(Word, 1, Left, 0, Rest),
        atom_concat(Upper, Rest, Capital)
    ;   Capital = Word
    ).

%!  capitalised(+Word) is semidet.
%
%   The first letter is a capital, and no other is.

capitalised(Word) :-
    lower(Word, Lower),
    Lower \== Word,
    capital(Lower, Word).

%!  ends(+Word, ?Ending, ?Stem) is nondet.

ends(Word, Ending, Stem) :-
    atom_concat(Stem, Ending, Word).
