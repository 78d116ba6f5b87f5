:- module(logos_res_tagsets,
          [ fits_tagset/5               % +Tests, +State, +Places, +Position, +Reading
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../watch').
:- use_module(ahead).
:- use_module(cells).
:- use_module(state).

/** <module> The tests of RES tagsets, except the searches, which are in searches.pl
*/

:- meta_predicate truth(0, +).

%!  fits_tagset(+Tests:list, +State, +Places, +Position, +Reading) is semidet.
%
%   All Tests hold while Reading, of the word at Position, is being matched. Places is as for place/3.

fits_tagset([], _, _, _, _).
fits_tagset([Test|Tests], State, Places, Position, Reading) :-
    holds(Test, here(State, Places, Position, Reading)),
    !,
    fits_tagset(Tests, State, Places, Position, Reading).

holds(types(Alternatives), here(_, _, _, Reading)) :-
    member(Wanted-Excluded, Alternatives),
    (   Wanted == any -> true ; has_code(Reading, Wanted) ),
    \+ has_one(Reading, Excluded).
holds(hashes(Pairs), here(State, _, Position, _)) :-
    word_at(State, Position, Word),
    field(res_word:hash, Word, Hash),
    memberchk(Hash, Pairs).
% Rejected readings count too.
holds(some_has(Offset, Codes, Expected), Here) :-
    truth(( pointed(Here, Offset, _, Word),
            field(res_word:readings, Word, Readings),
            member(Reading, Readings),
            has_one(Reading, Codes)
          ), Expected).
holds(chosen_has(Offset, Codes, Expected), Here) :-
    matched(Here, Offset, Reading),
    truth(has_one(Reading, Codes), Expected).
% Only one reading of the word pointed at is tested: its second if a second reading is being matched, and so on.
holds(has_class(Offset, Classes), Here) :-
    Here = here(_, _, _, Current),
    field(res_reading:index, Current, Index),
    pointed(Here, Offset, _, Word),
    open_reading(Word, Reading),
    fields(res_reading, Reading, [class=Class, index=Index]),
    memberchk(Class, Classes).
holds(lacks_class(Offset, Classes), Here) :-
    \+ ( pointed(Here, Offset, _, Word),
         open_reading(Word, Reading),
         field(res_reading:class, Reading, Class),
         memberchk(Class, Classes)
       ).
holds(unambiguous(Offset), Here) :-
    pointed(Here, Offset, _, Word),
    aggregate_all(count, open_reading(Word, _), 1).
holds(cells(Groups), here(State, _, _, _)) :-
    forall(member(Group, Groups),
           ( member(cell(Cell, Value, Expected), Group),
             truth(cell(State, Cell, Value), Expected)
           )).
holds(agree(Field, Offset, Others), Here) :-
    compared(Here, Field, Offset, Value),
    forall(member(Other, Others), compared(Here, Field, Other, Value)).
holds(ahead(Offset, Sought), Here) :-
    Here = here(State, _, _, _),
    pointed(Here, Offset, Position, _),
    ahead(Sought, State, Position).
holds(unimplemented(Rule, Message), _) :-
    warn_despite_failure(Rule, Message),
    fail.

truth(Goal, Expected) :-
    (   call(Goal) -> Expected == true ; Expected == false ).

has_one(Reading, Codes) :-
    member(Code, Codes),
    has_code(Reading, Code),
    !.

pointed(here(State, Places, _, _), Offset, Position, Word) :-
    place(Places, Offset, Position),
    word_at(State, Position, Word).

% A word that an earlier rule matched answers with that rule's reading, even while another one is being tried.
matched(Here, Offset, Reading) :-
    pointed(Here, Offset, Position, Word),
    field(res_word:chosen, Word, Chosen),
    (   Chosen =< 0, Here = here(_, _, Position, Current)
    ->  Reading = Current
    ;   Chosen =\= 0,
        chosen_reading(Word, Reading)
    ).

compared(Here, Field, Offset, Value) :-
    pointed(Here, Offset, Position, Word),
    (   Here = here(_, _, Position, Reading) -> true ; chosen_reading(Word, Reading) ),
    code(Field, Reading, Value).
