:- module(logos_semtab_matching,
          [ e_record/1,                 % -Fields
            match_elements/4,           % +Elements, +Words, -Matched, -Unused
            may_take/4,                 % +Place, +Before, +Classes, +Word
            field_fits/4                % +Field, +Element, +Before, +Word
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module('../tran/classes').
:- use_module('../tran/rows').
:- use_module('../tran/state').
:- use_module(sending).

/** <module> Matching a semtab rule's elements against the words sent, in any order

An element is e(Number, Place, Classes, Test, Form), where Number is its place in the rule as written and a field may
be `any`. Place says which word it may take:

  - `first`: the first word sent;
  - `object`: the word after the one that the element before it took, which is a preposition;
  - `free`: any word, but as a noun none that a preposition governs;
  - `condition`: none, since the element only carries a test.
*/

%!  e_record(-Fields) is det.
%
%   The names of the fields of the record `e`, for modules that use them: see fields.pl.

:- fields(e(number, place, classes, test, form)).

%!  match_elements(+Elements:list, +Words:list, -Matched:list, -Unused:list) is nondet.
%
%   Matched has a different one of Words for each element, or `none` for a condition. Earlier words come first.

match_elements(Elements, Words, Matched, Unused) :-
    foldl(match_element, Elements, []-Words, Matched-Unused).

match_element(Element, Before-Words, Matched-Unused) :-
    Element = e(_, Place, Classes, Test, Form),
    (   Place == condition
    ->  Word = none,
        Unused = Words,
        field_fits(type, Element, Before, none)
    ;   preferred_form(Form, Preferred),
        select(Word, Words, Unused),
        may_take(Place, Before, Classes, Word),
        forall(member(Field, [class, form, type]),
               field_fits(Field, e(_, Place, Classes, Test, Preferred), Before, Word))
    ),
    append(Before, [Word], Matched).

% Form 99 asks for a dative. It tries the words that can only be dative (superform 76) before those that may be.
preferred_form(99, Form) :-
    !,
    member(Form, [76, 99]).
preferred_form(Form, Form).

%!  may_take(+Place:atom, +Before:list, +Classes, +Word) is semidet.
%
%   Word stands where an element of Classes may find it. Before are the words of the earlier elements.

may_take(first, _, _, word(1, _, _, _, _, _)).
may_take(object, Before, _, word(Number, _, _, _, _, _)) :-
    last(Before, word(Previous, _, _, _, _, _)),
    Number =:= Previous + 1.
may_take(free, _, Classes, word(_, _, _, _, _, Traits)) :-
    \+ ( Classes == [wc#noun], memberchk(governed, Traits) ).

%!  field_fits(+Field:atom, +Element, +Before:list, +Word) is semidet.
%
%   Word has the element's `class`, `type` or `form`.

field_fits(class, e(_, _, Wanted, _, _), _, word(_, _, Class, _, _, _)) :-
    (   Wanted == any
    ->  true
    ;   memberchk(Class, Wanted)
    ).
field_fits(type, e(_, _, _, Test, _), Before, Word) :-
    append(Before, [Word], Words),
    holds(Test, Word, Words).
field_fits(form, e(_, _, _, _, Form), _, Word) :-
    form_fits(Form, Word).

form_fits(any, _) :-
    !.
form_fits(Wanted, Word) :-
    Word = word(_, _, Class, _, Form, Traits),
    (   Wanted < 0
    ->  word_swork(Word, swork(_, _, _, _, Head, _)),
        Source is -Wanted,
        scon(Head, scon#source_feature, Source)
    ;   Wanted == Form
    ->  true
    ;   Wanted == 99
    ->  once(( member(Dative, [76, 93]), form_fits(Dative, Word) ))
    ;   Class == wc#noun
    ->  in_table(noun, Form, Wanted)
    ;   memberchk(verbal, Traits)
    ->  in_table(verb, Form, Wanted)
    ;   in_table(other, Form, Wanted)
    ).

% A test names an element by its place in Words, from 1. One that is not implemented is `never`, and has no clause.
holds(any, _, _).
holds(type(Type), word(_, _, _, Codes, _, _), _) :-
    memberchk(Type, Codes).
holds(of(Element, Test), _, Words) :-
    nth1(Element, Words, Word),
    holds(Test, Word, Words).
holds(hashes(Kinds, Hashes), Word, _) :-
    word_swork(Word, swork(_, _, _, Row, _, _)),
    once(( member(Kind, Kinds), word_of(Row, Kind, Hash), memberchk(Hash, Hashes) )).
holds(scon(Scon, Value), Word, _) :-
    word_swork(Word, swork(_, _, _, _, Head, _)),
    scon(Head, Scon, Value).
holds(cell(Cell, Value), _, _) :-
    cell(Cell, Value).
holds(not(Test), Word, Words) :-
    \+ holds(Test, Word, Words).
holds(all(Tests), Word, Words) :-
    forall(member(Test, Tests), holds(Test, Word, Words)).
holds(some(Tests), Word, Words) :-
    once(( member(Test, Tests), holds(Test, Word, Words) )).
