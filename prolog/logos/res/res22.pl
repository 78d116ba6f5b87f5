:- module(logos_res_res22,
          [ sent_rows/5,                % +Call, +State, +First, -Index, -Rows
            accepting_rule/4,           % +State, +Index, +Rows, -Rule
            check_fault/5,              % +State, +Rule, +Index, +Rows, -Reason
            keeps_last/4                % +State, +Rule, +Rows, +Last
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module('../watch').
:- use_module(cells).
:- use_module(changes).
:- use_module(state).
:- use_module(tagsets).

/** <module> Finding the RES22 rule for what another rule sends

A call is call(Marks, Sent, Readings). Marks are subchanges to set first. Sent lists what is sent: elements of the
caller, or the subject or verb as the cells describe them. Each becomes a row, Position-Reading, whose reading is a
copy with the call's changes; a row from the cells has position 0.

The first row is also the Index, under whose class and codes rules are looked up. If Readings is `later` rather than
`chosen`, another reading of that word may be the Index.
*/

%!  sent_rows(+Call, +State, +First, -Index, -Rows:list) is semidet.
%
%   Fails if a pointer leaves the sentence.

sent_rows(call(Marks, Sent, Readings), State, First, Index, Rows) :-
    maplist(mark(State, First), Marks),
    maplist(row(State, First), Sent, Rows),
    Rows = [Position-Own|_],
    (   Readings == later,
        word_at(State, Position, Word),
        stand_in(State, Word, Later)
    ->  field(res_reading:index, Later, Chosen),
        set_field(res_word:chosen, Word, Chosen),
        Index = Later
    ;   Index = Own
    ).

mark(State, First, mark(Offset, Subchange)) :-
    pointed_reading(State, First, Offset, Reading),
    set_subchange(State, Reading, Subchange).

row(State, First, element(Offset, NewClass, NewType, NewForm), Position-Row) :-
    place(First, Offset, Position),
    sent_reading(State, Position, Reading),
    fields(res_reading, Reading, [class=Class0, type=Type0, form=Form0, superset=Superset,
                                  set=Set, subset=Subset, index=Index]),
    changed(NewClass, State, First, class, Class0, Class),
    changed(NewType, State, First, type, Type0, Type),
    changed(NewForm, State, First, form, Form0, Form),
    fields(res_reading, Row, [open=open, class=Class, type=Type, form=Form, superset=Superset,
                              set=Set, subset=Subset, subchange=0, index=Index, passed=none]),
    !.
row(State, _, Phrase, 0-Row) :-
    phrase_cells(Phrase, Class, Cells),
    maplist(path_cell(State), Cells, [Type, Form, Subset, Superset]),
    fields(res_reading, Row, [open=open, class=Class, type=Type, form=Form, superset=Superset,
                              set=0, subset=Subset, subchange=0, index=1, passed=none]).

% The class that a phrase is sent as, and the cells that have its type, form, subset and superset.
phrase_cells(subject, wc#noun,
             [res_cell#subject_type, res_cell#subject, res_cell#subject_subset, res_cell#subject_superset]).
phrase_cells(participle, wc#adverb, [res_cell#verb, res_cell#verb_form, res_cell#verb_subset, res_cell#verb_superset]).
phrase_cells(verb, wc#verb, [res_cell#verb, res_cell#verb_form, res_cell#verb_subset, res_cell#verb_superset]).

path_cell(State, Cell, Value) :- cell(State, by_path(Cell), Value).

% A word that no rule has decided sends its first reading, open or not.
sent_reading(State, Position, Reading) :-
    word_at(State, Position, Word),
    fields(res_word, Word, [readings=Readings, chosen=Chosen]),
    Index is max(Chosen, 1),
    nth1(Index, Readings, Reading).

changed(Source, State, First, Field, Old, New) :-
    (   Source == keep -> New = Old ; source_value(Source, State, First, Field, New) ).

% A call may let a reading after the chosen one be the index. That is the last one that is in superset 7, 11 or 12,
% or is feminine with a form in superform 85.
stand_in(State, Word, Reading) :-
    fields(res_word, Word, [readings=Readings, chosen=Chosen]),
    grammar(State, Grammar),
    reverse(Readings, Backwards),
    member(Reading, Backwards),
    fields(res_reading, Reading, [class=Class, type=Type, form=Form, superset=Superset, index=Index]),
    Index > Chosen,
    (   memberchk(Superset, [7, 11, 12])
    ;   Type =:= res_type#feminine, fits_form(85, Grammar, Class, Form)
    ),
    !.

%!  accepting_rule(+State, +Index, +Rows:list, -Rule) is semidet.
%
%   Rules are looked up under the index's type, and failing that under its subset, superset and set, in this order.
%   Of the rules under one code that accept Rows, the last in the grammar wins.

accepting_rule(State, Index, Rows, Rule) :-
    grammar(State, Grammar),
    shape(Rows, Shape, Places),
    length(Rows, Length),
    fields(res_reading, Index, [class=Class, type=Type, superset=Superset, set=Set, subset=Subset]),
    member(Code, [Type, Subset, Superset, Set]),
    Code > 0, Code < 1000,
    Key is (Class * 1000 + Code) * 10 + Length,
    Grammar:res_check_key(Key, Shape, Rule),
    Grammar:res_check(Rule, _, _, Second, Elements, _),
    fits_second_code(Second, Index),
    \+ row_fault(Elements, Rows, State, Places, 2, _),
    enabled(Rule),
    !.

shape([], [], []).
shape([Position-Reading|Rows], [Class-Form|Shape], [Position|Places]) :-
    fields(res_reading, Reading, [class=Class, form=Form]),
    shape(Rows, Shape, Places).

% The form field of a rule's index holds a second type.
fits_second_code(Code, Index) :-
    (   Code == any -> true ; has_code(Index, Code) ).

row_fault([e(ClassTest, TypeTest, FormTest)|Elements], [Row|Rows], State, Places, Number, Fault) :-
    Row = Position-Reading,
    fields(res_reading, Reading, [class=Class, form=Form, superset=Superset]),
    grammar(State, Grammar),
    (   \+ fits_class(ClassTest, Class, Superset) -> Fault = fault(Number, class, Row)
    ;   TypeTest = code(Code), \+ has_code(Reading, Code) -> Fault = fault(Number, type, Row)
    ;   TypeTest = tagset(Tests), \+ fits_tagset(Tests, State, Places, Position, Reading)
    ->  Fault = fault(Number, tagset, Row)
    ;   \+ fits_form(FormTest, Grammar, Class, Form) -> Fault = fault(Number, form, Row)
    ;   Next is Number + 1,
        row_fault(Elements, Rows, State, Places, Next, Fault)
    ).

fits_class(Test, Class, Superset) :-
    (   integer(Test) -> Test == Class
    ;   Test = among(Negative, Classes, _)
    ->  memberchk(Class, Classes),
        (   Negative-Class == 4-wc#determiner -> Superset =:= 9 ; true )
    ;   true
    ).

%!  check_fault(+State, +Rule, +Index, +Rows:list, -Fault) is semidet.
%
%   Rule does not accept Rows. Fault is fault(Element, Field, Row), with `none` for the row if the lengths differ.

check_fault(State, Rule, Index, Rows, Fault) :-
    grammar(State, Grammar),
    Grammar:res_check(Rule, Class, Type, Second, Elements, _),
    shape(Rows, _, Places),
    Places = [Position|_],
    (   \+ field(res_reading:class, Index, Class) -> Fault = fault(1, class, Position-Index)
    ;   \+ ( has_code(Index, Type), fits_second_code(Second, Index) ) -> Fault = fault(1, type, Position-Index)
    ;   row_fault(Elements, Rows, State, Places, 2, Found) -> Fault = Found
    ;   length(Elements, Wanted),
        length(Rows, Sent),
        Wanted =\= Sent,
        Number is min(Wanted + 1, Sent + 2),
        Fault = fault(Number, end, none)
    ).

%!  keeps_last(+State, +Rule, +Rows:list, +Last) is semidet.
%
%   The caller's last word may keep several readings: it was not sent, or Rule did not name its class.

keeps_last(State, Rule, Rows, Last) :-
    (   memberchk(Last-_, Rows)
    ->  grammar(State, Grammar),
        Grammar:res_check(Rule, _, _, _, Elements, _),
        once(( nth1(At, Rows, Last-_), nth1(At, Elements, e(Test, _, _)), \+ integer(Test) ))
    ;   true
    ).
