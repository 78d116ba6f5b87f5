:- module(logos_res_elements,
          [ match_elements/6,           % +Elements, +State, +First, +Position, ?Reading, -Last
            element_fault/6,            % +Element, +State, +First, +Position, +Reading, -Field
            kept_readings/4             % +Elements, +State, +Last, -Kept
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module(state).
:- use_module(tagsets).

/** <module> Matching the pattern of a RES1 or RES2 rule

An element is e(Class, Type, Form). Class is a number, `any`, or among(N, Classes, Ending) for the negative class -N,
which stands for any of Classes. Ending matters in the last element of a rule: with `open`, all of the word's readings
in Classes stay open after the match, and with `one` only the reading that matched does.
*/

%!  match_elements(+Elements:list, +State, +First, +Position, ?Reading, -Last) is nondet.
%
%   Elements match the words from Position to Last, the first of them by Reading. Each word's first fitting reading
%   becomes its chosen one. Only the last word has its other readings tried on backtracking.

match_elements([Element|Elements], State, First, Position, Reading, Last) :-
    word_at(State, Position, Word),
    (   Elements == []
    ->  choose(Element, State, First, Position, Word, Reading),
        Last = Position
    ;   choose(Element, State, First, Position, Word, Reading)
    ->  Next is Position + 1,
        match_elements(Elements, State, First, Next, _, Last)
    ).

choose(e(ClassTest, TypeTest, FormTest), State, First, Position, Word, Reading) :-
    (   var(Reading) -> open_reading(Word, Reading) ; true ),
    fields(res_reading, Reading, [class=Class, form=Form, index=Index]),
    fits_class(ClassTest, Class),
    field(res_state:grammar, State, Grammar),
    fits_form(FormTest, Grammar, Class, Form),
    fits_type(TypeTest, Reading, State, First, Position),
    (   ClassTest == any, stage(State, res1) -> Chosen is -Index ; Chosen = Index ),
    set_field(res_word:chosen, Word, Chosen).

fits_class(Test, Class) :-
    (   integer(Test) -> Test == Class
    ;   Test = among(_, Classes, _) -> memberchk(Class, Classes)
    ;   true
    ).

fits_type(any, _, _, _, _).
fits_type(superset(Code), Reading, _, _, _) :-
    fields(res_reading, Reading, [type=Type, superset=Superset]),
    (   Code == Type -> true ; Code == Superset ).
fits_type(set(Code), Reading, _, _, _) :-
    fields(res_reading, Reading, [type=Type, set=Set]),
    (   Code == Type -> true ; Code == Set ).
fits_type(subset(Code), Reading, _, _, _) :-
    fields(res_reading, Reading, [type=Type, subset=Subset, subchange=Subchange]),
    (   Code == Type -> true ; Code == Subset -> true ; Code == Subchange ).
fits_type(restricted_adverb, Reading, _, _, _) :-
    fields(res_reading, Reading, [class=Class, superset=Superset, set=Set]),
    (   Class =\= wc#adverb, \+ passed_class(Reading, wc#adverb) -> true
    ;   Superset =:= 12 -> Set =:= 20
    ;   between(10, 15, Superset)
    ).
fits_type(no_auxiliary, Reading, _, _, _) :-
    fields(res_reading, Reading, [class=Class, type=Type]),
    (   Class =:= wc#auxiliary -> Type =:= 8 ; true ).
fits_type(tagset(Tests), Reading, State, First, Position) :-
    fits_tagset(Tests, State, First, Position, Reading).

%!  element_fault(+Element, +State, +First, +Position, +Reading, -Field) is semidet.
%
%   The first field in which Reading does not fit Element.

element_fault(e(ClassTest, TypeTest, FormTest), State, First, Position, Reading, Field) :-
    fields(res_reading, Reading, [class=Class, form=Form]),
    grammar(State, Grammar),
    (   \+ fits_class(ClassTest, Class) -> Field = class
    ;   \+ fits_type(TypeTest, Reading, State, First, Position)
    ->  (   TypeTest = tagset(_) -> Field = tagset ; Field = type )
    ;   \+ fits_form(FormTest, Grammar, Class, Form) -> Field = form
    ).

%!  kept_readings(+Elements:list, +State, +Last, -Kept) is det.
%
%   Kept is kept(N, Indexes) if the last element, of class -N, leaves these readings open; and otherwise `none`.

kept_readings(Elements, State, Last, Kept) :-
    last(Elements, e(Test, _, _)),
    (   ( Test == any, Negative = 1 ; Test = among(Negative, _, open) )
    ->  word_at(State, Last, Word),
        findall(Index,
                ( open_reading(Word, Reading),
                  fields(res_reading, Reading, [class=Class, index=Index]),
                  fits_class(Test, Class)
                ),
                Indexes),
        Kept = kept(Negative, Indexes)
    ;   Kept = none
    ).
