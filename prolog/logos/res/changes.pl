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
        field(Field, Reading, Value)
    ;   Value = Source
    ).

%!  change(+Field, +Source, +State, +Places, +Reading) is semidet.
%
%   Change a field for RES alone.

change(Field, Source, State, Places, Reading) :-
    (   Source == keep
    ->  true
    ;   source_value(Source, State, Places, Field, Value),
        set_field(Field, Reading, Value)
    ).

%!  change_type(+Source, +State, +Places, +Reading) is semidet.
%
%   Change the type for RES alone. A number's range says which code it is, and it also replaces the narrower codes
%   that hold nothing narrower. Source may be mark(Subchange).

change_type(keep, _, _, _) :- !.
change_type(mark(Subchange), State, _, Reading) :-
    !,
    set_subchange(State, Reading, Subchange).
change_type(at(Offset), State, Places, Reading) :-
    !,
    maplist(copy_field(at(Offset), State, Places, Reading), [type, subchange, subset, superset]).
change_type(Code, _, _, Reading) :-
    (   Code >= 100
    ->  set_field(subset, Reading, Code)
    ;   Code >= 17
    ->  set_field(type, Reading, Code),
        replace_within(subset, 0, 99, Reading, Code)
    ;   set_field(superset, Reading, Code),
        replace_within(type, 0, 16, Reading, Code),
        replace_within(subset, 0, 16, Reading, Code)
    ).

copy_field(Source, State, Places, Reading, Field) :-
    change(Field, Source, State, Places, Reading).

replace_within(Field, Low, High, Reading, Code) :-
    field(Field, Reading, Old),
    (   between(Low, High, Old) -> set_field(Field, Reading, Code) ; true ).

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
    set_field(Field, Reading, Value),
    set_field(passed(Field), Reading, Value).

%!  set_subchange(+State, +Reading, +Subchange) is det.
%
%   Emphasis is not overwritten, and in RES1 an unambiguous verb does not become a possible one.

set_subchange(State, Reading, New) :-
    Reading = r(_, Class, _, _, _, _, _, Old, _, _),
    (   stage(State, res1), New >= 862, between(844, 848, Old)
    ->  (   New-Old == 862-844 -> Result = 846 ; Result = Old )
    ;   stage(State, res1), New =:= 862
    ->  Result = New
    ;   ( memberchk(Old, [852, 858, 861]) ; New-Old-Class == 845-846-13 ; New =:= 855 )
    ->  Result = Old
    ;   Result = New
    ),
    set_field(subchange, Reading, Result).

%!  recode_kept(+Negative, +Form, +Reading) is det.
%
%   Recode a reading that the class -8 or -9 left open, so that later rules can tell it has been seen with Form.

recode_kept(Negative, Form, Reading) :-
    field(class, Reading, Class),
    (   once(recoding(Negative, Class, Form, NewClass, NewForm))
    ->  set_field(class, Reading, NewClass),
        change(form, NewForm, _, _, Reading)
    ;   true
    ).

recoding(9, 2, 15, 4, keep).
recoding(9, 2, 17, 10, keep).
recoding(9, 12, Form, Form, Form) :- memberchk(Form, [15, 17]).
recoding(8, 14, Form, 11, Form).
recoding(8, 18, Form, 18, Form).
recoding(8, Class, Form, NewClass, keep) :-
    memberchk(Class, [1, 16]),
    memberchk(Form-NewClass, [13-3, 83-3, 15-5, 17-7, 18-8]).

%!  mark_verbs(+Readings:list) is det.
%
%   If all Readings are verbal, give each the subchange of its kind of unambiguous verb.

mark_verbs(Readings) :-
    (   maplist(verb_kind, Readings, Kinds),
        \+ ( member(Reading, Readings), field(subchange, Reading, Old), memberchk(Old, [852, 858, 861]) )
    ->  maplist(mark_verb(Kinds), Kinds, Readings)
    ;   true
    ).

verb_kind(r(_, Class, Type, _, _, _, _, _, _, _), Kind) :-
    memberchk(Class, [2, 12]),
    (   memberchk(Type, [60, 61]) -> Kind = copula
    ;   Class =:= 12 -> Kind = auxiliary
    ;   memberchk(Type-Kind, [21-transitive, 31-intransitive])
    ).

mark_verb(Kinds, Kind, Reading) :-
    subtract(Kinds, [Kind, copula], Rivals),
    (   Rivals == [] -> verb_subchanges(Kind, Subchange, _) ; verb_subchanges(Kind, _, Subchange) ),
    change(subchange, Subchange, _, _, Reading).

% verb_subchanges(Kind, Alone, WithRivals)
verb_subchanges(copula, 847, 847).
verb_subchanges(transitive, 846, 844).
verb_subchanges(intransitive, 847, 845).
verb_subchanges(auxiliary, 848, keep).
