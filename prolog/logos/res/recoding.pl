:- module(logos_res_recoding,
          [ recoded/2                   % +Input, -Words
          ]).
:- encoding(utf8).
:- use_module(state).

/** <module> The recoding of German words before RES1

Nouns are matched by gender and verbs by transitivity, so those replace the type while RES runs.
*/

%!  recoded(+Input:list, -Words:list) is det.

recoded(Input, Words) :-
    length(Input, Count),
    foldl(word(Count), Input, Words, 1, _),
    mark_question(Input, Words).

word(Count, word(Text, Hash1, Hash2, Input), w(Readings, Chosen, no, Hash1-Hash2, 0, [], []), Position, Next) :-
    Next is Position + 1,
    (   Position =:= Count
    ->  Chosen = 1,
        Case = lower
    ;   Chosen = 0,
        letter_case(Text, Position, Case)
    ),
    foldl(reading(Case), Input, Readings, 1, _).

% The first word after BOS has its capital whatever it is.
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

% By code, as char_type/2 depends on the locale. The original reads Latin-1.
capital(Char) :-
    char_code(Char, Code),
    (   Code =< 0'Z -> Code >= 0'A ; Code >= 0'À, Code =< 0'Þ, Code =\= 0'× ).

small(Char) :-
    char_code(Char, Code),
    (   Code =< 0'z -> Code >= 0'a ; Code >= 0'ß, Code =< 0'ÿ, Code =\= 0'÷ ).

reading(Case, Input, Reading, Index, Next) :-
    Next is Index + 1,
    Input = reading(Class, Superset, Set, Subset, Form, Gender, Pat, _, _, _, _),
    duplicate_term(Input, Passed),
    (   Class =:= 0 -> Open = rejected ; Open = open ),
    case_subchange(Case, Class, Subchange),
    type(Class, Superset, Set, Gender, Pat, Type),
    duplicate_term(r(Open, Class, Type, Form, Superset, Set, Subset, Subchange, Index, none), Reading),
    set_field(passed, Reading, Passed),
    (   adjust(Class, Reading) -> true ; true ).

case_subchange(lower, _, 0).
case_subchange(initial, Class, Subchange) :- ( Class =:= 2 -> Subchange = 851 ; Subchange = 850 ).
case_subchange(capitals, Class, Subchange) :- ( Class =:= 2 -> Subchange = 849 ; Subchange = 864 ).

type(Class, Superset, Set, Gender, Pat, Type) :-
    (   Class =:= 2
    ->  (   Superset =:= 11, Set =:= 60, Gender =:= 0 -> Type = 60
        ;   memberchk(Superset, [10, 11, 12, 15]) -> Type = 31
        ;   Type = 21
        )
    ;   Class =:= 1, between(158, 160, Pat) -> Type = 13
    ;   Gender =\= 0 -> Type is 100 + Gender
    ;   Type = Set
    ).

adjust(1, Reading) :-
    Reading = r(_, _, Type, Form, Superset, Set, Subset, _, _, _),
    (   Set-Superset-Form == 81-13-9 -> reclassify(Reading, 4)
    ;   Type-Form == 13-6 -> set_field(passed(form), Reading, 19)
    ;   Type-Superset-Subset == 6-6-123 -> reclassify(Reading, 14)
    ).
% The tens of an adjective's form are its degree, which TRAN expects in an overflow.
adjust(4, Reading) :-
    Reading = r(_, _, _, Form, Superset, _, _, _, _, _),
    between(13, 16, Superset),
    divmod(Form, 10, Degree, Ending),
    memberchk(Degree-Overflow, [1-8, 2-9]),
    memberchk(Ending, [1, 2, 3, 5, 6]),
    set_field(form, Reading, Ending),
    set_field(passed(form), Reading, Ending),
    set_field(passed(overflow3b), Reading, Overflow).
adjust(5, Reading) :-
    Reading = r(_, _, _, 33, _, Set, Subset, _, _, _),
    (   Set =:= 61 -> set_field(form, Reading, 21) ; Subset =:= 900 ),
    reclassify(Reading, 1).

reclassify(Reading, Class) :-
    set_field(class, Reading, Class),
    set_field(passed(class), Reading, Class).

mark_question(Input, Words) :-
    (   last(Input, word(_, _, _, [Final|_])),
        arg(5, Final, 9),
        Words = [w([Start|_], _, _, _, _, _, _)|_]
    ->  set_field(subset, Start, 909),
        set_field(passed(subset), Start, 909)
    ;   true
    ).
