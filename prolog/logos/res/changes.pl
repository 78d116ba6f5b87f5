:- module(logos_res_changes,
          [ pointed_reading/4,          % +State, +Places, +Offset, -Reading
            source_value/5,             % +Source, +State, +Places, +Field, -Value
            change/5,                   % +Field, +Source, +State, +Places, +Reading
            change_type/4,              % +Source, +State, +Places, +Reading
            pass_change/3,              % +Field, +Value, +Reading
            set_subchange/3,            % +State, +Reading, +Subchange
            recode_kept/3,              % +Negative, +Form, +Reading
            mark_verbs/1                % +Readings
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module(state).

/** <module> Changing the codes of a reading

A Source is `keep`, a number, or at(Offset) for the same field of another element.
*/

%!  pointed_reading(+State, +Places, +Offset, -Reading) is semidet.

pointed_reading(State, Places, Offset, Reading) :-
    place(Places, Offset, Position),
    word_at(State, Position, Word),
    chosen_reading(Word, Reading).

%!  source_value(+Source, +State, +Places, +Field, -Value) is semidet.

source_value(Source, State, Places, Field, Value) :-
    (   Source = at(Offset)
    ->  pointed_reading(State, Places, Offset, Reading),
        code(Field, Reading, Value)
    ;   Value = Source
    ).

%!  change(+Field, +Source, +State, +Places, +Reading) is semidet.
%
%   Change a field for RES alone.

change(Field, Source, State, Places, Reading) :-
    (   Source == keep
    ->  true
    ;   source_value(Source, State, Places, Field, Value),
        set_code(Field, Reading, Value)
    ).

%!  change_type(+Source, +State, +Places, +Reading) is semidet.
%
%   Change the type for RES alone. A number up to 16 is a superset, up to 99 a set, and from 100 a subset. A word
%   that has no set or subset repeats a broader code in that field, so such a repetition is replaced too. Source
%   may also be mark(Subchange).

change_type(keep, _, _, _) :- !.
change_type(mark(Subchange), State, _, Reading) :-
    !,
    set_subchange(State, Reading, Subchange).
change_type(at(Offset), State, Places, Reading) :-
    !,
    maplist(copy_field(at(Offset), State, Places, Reading), [type, subchange, subset, superset]).
change_type(Code, _, _, Reading) :-
    (   Code >= 100
    ->  set_field(res_reading:subset, Reading, Code)
    ;   Code >= 17
    ->  set_field(res_reading:type, Reading, Code),
        replace_within(subset, 0, 99, Reading, Code)
    ;   set_field(res_reading:superset, Reading, Code),
        replace_within(type, 0, 16, Reading, Code),
        replace_within(subset, 0, 16, Reading, Code)
    ).

copy_field(Source, State, Places, Reading, Field) :-
    change(Field, Source, State, Places, Reading).

replace_within(Field, Low, High, Reading, Code) :-
    code(Field, Reading, Old),
    (   between(Low, High, Old) -> set_code(Field, Reading, Code) ; true ).

%!  pass_change(+Field, +Value, +Reading) is det.
%
%   Change the class, type or form for RES and TRAN, unless Value is `keep`.

pass_change(_, keep, _) :- !.
pass_change(type, Code, Reading) :-
    !,
    (   Code >= 100
    ->  pass_change(subset, Code, Reading),
        replace_within(type, 100, inf, Reading, Code),
        replace_within(superset, 100, inf, Reading, Code)
    ;   Code >= 17
    ->  pass_change(set, Code, Reading),
        change_type(Code, _, _, Reading),
        replace_within(superset, 17, inf, Reading, Code)
    ;   pass_change(superset, Code, Reading),
        change_type(Code, _, _, Reading)
    ).
pass_change(Field, Value, Reading) :-
    set_code(Field, Reading, Value),
    pass_code(Field, Reading, Value).

%!  set_subchange(+State, +Reading, +Subchange) is det.
%
%   The subchange of an emphasised word is not overwritten, and in RES1 an unambiguous verb does not become a
%   possible one.

set_subchange(State, Reading, New) :-
    fields(res_reading, Reading, [class=Class, subchange=Old]),
    (   stage(State, res1),
        New >= subchange#possible_verb,
        between(subchange#transitive_rival, subchange#auxiliary, Old)
    ->  (   New-Old == subchange#possible_verb-subchange#transitive_rival
        ->  Result = subchange#transitive
        ;   Result = Old
        )
    ;   stage(State, res1), New =:= subchange#possible_verb
    ->  Result = New
    ;   (   emphasised(Old)
        ;   New-Old-Class == subchange#intransitive_rival-subchange#transitive-wc#preposition
        ;   New =:= 855
        )
    ->  Result = Old
    ;   Result = New
    ),
    set_field(res_reading:subchange, Reading, Result).

emphasised(Subchange) :-
    memberchk(Subchange, [subchange#bold, subchange#quoted, subchange#italic]).

%!  recode_kept(+Negative, +Form, +Reading) is det.
%
%   Recode a reading that the class -8 or -9 left open, so that later rules can tell it has been seen with Form.

recode_kept(Negative, Form, Reading) :-
    field(res_reading:class, Reading, Class),
    (   once(recoding(Negative, Class, Form, NewClass, NewForm))
    ->  set_field(res_reading:class, Reading, NewClass),
        change(form, NewForm, _, _, Reading)
    ;   true
    ).

% recoding(Negative, Class, Form, NewClass, NewForm). A new class is only a label for later RES rules to match.
recoding(9, wc#verb, 15, 4, keep).
recoding(9, wc#verb, 17, 10, keep).
recoding(9, wc#auxiliary, Form, Form, Form) :- memberchk(Form, [15, 17]).
recoding(8, wc#determiner, Form, 11, Form).
recoding(8, wc#relative, Form, 18, Form).
recoding(8, Class, Form, NewClass, keep) :-
    memberchk(Class, [wc#noun, wc#arithmate]),
    memberchk(Form-NewClass, [13-3, 83-3, 15-5, 17-7, 18-8]).

%!  mark_verbs(+Readings:list) is det.
%
%   If all Readings are verbal, give each the subchange of its kind of unambiguous verb.

mark_verbs(Readings) :-
    (   maplist(verb_kind, Readings, Kinds),
        \+ ( member(Reading, Readings), field(res_reading:subchange, Reading, Old), emphasised(Old) )
    ->  maplist(mark_verb(Kinds), Kinds, Readings)
    ;   true
    ).

verb_kind(Reading, Kind) :-
    fields(res_reading, Reading, [class=Class, type=Type]),
    memberchk(Class, [wc#verb, wc#auxiliary]),
    (   memberchk(Type, [60, 61]) -> Kind = copula
    ;   Class =:= wc#auxiliary -> Kind = auxiliary
    ;   memberchk(Type-Kind, [res_type#transitive-transitive, res_type#intransitive-intransitive])
    ).

mark_verb(Kinds, Kind, Reading) :-
    subtract(Kinds, [Kind, copula], Rivals),
    (   Rivals == [] -> verb_subchanges(Kind, Subchange, _) ; verb_subchanges(Kind, _, Subchange) ),
    change(subchange, Subchange, _, _, Reading).

% verb_subchanges(Kind, Alone, WithRivals): WithRivals applies if the word can also be another kind of verb, other
% than a copula.
verb_subchanges(copula, subchange#intransitive, subchange#intransitive).
verb_subchanges(transitive, subchange#transitive, subchange#transitive_rival).
verb_subchanges(intransitive, subchange#intransitive, subchange#intransitive_rival).
verb_subchanges(auxiliary, subchange#auxiliary, keep).
