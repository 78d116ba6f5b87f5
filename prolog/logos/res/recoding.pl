:- module(logos_res_recoding,
          [ recoded/2                   % +Input, -Words
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module(state).

/** <module> The recoding of German words before RES1

Nouns are matched by gender and verbs by transitivity, so those replace the type while RES runs.
*/

%!  recoded(+Input:list, -Words:list) is det.
%
%   Words are the `res_word` records for the words of Input.

recoded(Input, Words) :-
    length(Input, Count),
    foldl(word(Count), Input, Words, 1, _),
    mark_question(Input, Words).

word(Count, word(Text, Hash1, Hash2, Input), Word, Position, Next) :-
    Next is Position + 1,
    (   Position =:= Count
    ->  Chosen = 1,
        Case = lower
    ;   Chosen = 0,
        letter_case(Text, Position, Case)
    ),
    foldl(reading(Case), Input, Readings, 1, _),
    fields(res_word, Word, [readings=Readings, chosen=Chosen, settled=no, hash=Hash1-Hash2,
                            firings=0, cells=[], scons=[]]).

% The first word of a sentence always starts with a capital, so there an initial capital says nothing.
letter_case(Text, Position, Case) :-
    (   Position > 1,
        sub_atom(Text, 0, 1, After, Initial),
        capital(Initial)
    ->  (   After > 0,
            atom_chars(Text, [_|Rest]),
            \+ ( member(Char, Rest), small(Char) ),
            include(capital, Rest, [_|_])
        ->  Case = capitals
        ;   Position > 2
        ->  Case = initial
        ;   Case = lower
        )
    ;   Case = lower
    ).

% Letters are told by their Latin-1 codes, as in the original. char_type/2 would depend on the locale.
capital(Char) :-
    char_code(Char, Code),
    (   Code =< 0'Z -> Code >= 0'A ; Code >= 0'À, Code =< 0'Þ, Code =\= 0'× ).

small(Char) :-
    char_code(Char, Code),
    (   Code =< 0'z -> Code >= 0'a ; Code >= 0'ß, Code =< 0'ÿ, Code =\= 0'÷ ).

reading(Case, Input, Reading, Index, Next) :-
    Next is Index + 1,
    fields(reading, Input, [class=Class, superset=Superset, set=Set, subset=Subset, form=Form, gender=Gender, pat=Pat]),
    duplicate_term(Input, Passed),
    (   Class =:= 0 -> Open = rejected ; Open = open ),
    case_subchange(Case, Class, Subchange),
    type(Class, Superset, Set, Gender, Pat, Type),
    fields(res_reading, Template, [open=Open, class=Class, type=Type, form=Form, superset=Superset,
                                   set=Set, subset=Subset, subchange=Subchange, index=Index, passed=none]),
    duplicate_term(Template, Reading),
    set_field(res_reading:passed, Reading, Passed),
    (   adjust(Class, Reading) -> true ; true ).

case_subchange(lower, _, 0).
case_subchange(initial, Class, Subchange) :-
    ( Class =:= wc#verb -> Subchange = subchange#verb_with_capital ; Subchange = subchange#initial_capital ).
case_subchange(capitals, Class, Subchange) :-
    ( Class =:= wc#verb -> Subchange = subchange#verb_in_capitals ; Subchange = subchange#in_capitals ).

type(Class, Superset, Set, Gender, Pat, Type) :-
    (   Class =:= wc#verb
    ->  (   Superset =:= 11, Set =:= 60, Gender =:= 0 -> Type = 60
        ;   memberchk(Superset, [10, 11, 12, 15]) -> Type = res_type#intransitive
        ;   Type = res_type#transitive
        )
    ;   Class =:= wc#noun, between(158, 160, Pat) -> Type = 13
    ;   Gender =\= 0 -> Type is 100 + Gender
    ;   Type = Set
    ).

adjust(wc#noun, Reading) :-
    fields(res_reading, Reading, [type=Type, form=Form, superset=Superset, set=Set, subset=Subset]),
    (   Set-Superset-Form == 81-13-9 -> reclassify(Reading, wc#adjective)
    ;   Type-Form == 13-6 -> pass_code(form, Reading, 19)
    ;   Type-Superset-Subset == 6-6-123 -> reclassify(Reading, wc#determiner)
    ).
% The tens of an adjective's form are its degree, which TRAN expects in an overflow.
adjust(wc#adjective, Reading) :-
    fields(res_reading, Reading, [form=Form, superset=Superset]),
    between(13, 16, Superset),
    divmod(Form, 10, Degree, Ending),
    memberchk(Degree-Overflow, [1-8, 2-9]),
    memberchk(Ending, [1, 2, 3, 5, 6]),
    set_field(res_reading:form, Reading, Ending),
    pass_code(form, Reading, Ending),
    pass_code(overflow_3b, Reading, Overflow).
adjust(wc#pronoun, Reading) :-
    fields(res_reading, Reading, [form=33, set=Set, subset=Subset]),
    (   Set =:= 61 -> set_field(res_reading:form, Reading, 21) ; Subset =:= 900 ),
    reclassify(Reading, wc#noun).

reclassify(Reading, Class) :-
    set_field(res_reading:class, Reading, Class),
    pass_code(class, Reading, Class).

mark_question(Input, Words) :-
    (   last(Input, word(_, _, _, [Final|_])),
        field(reading:form, Final, 9),
        Words = [First|_],
        field(res_word:readings, First, [Start|_])
    ->  set_field(res_reading:subset, Start, 909),
        pass_code(subset, Start, 909)
    ;   true
    ).
