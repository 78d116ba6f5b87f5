:- module(logos_res_cells,
          [ start_cells/1,              % +State
            cell/3,                     % +State, +Cell, -Value
            cell_number/3,              % +State, +Cell, -Number
            put_cell/4,                 % +State, +Number, +Value, +From
            fill_cell/6,                % +State, +Cell, +Value, +Position, +Mode, -Described
            subject_number/2            % +Form, -Number
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module(ahead).
:- use_module(state).

/** <module> RES's cells: what is known of the clause so far

Cells 1-10 and 21-30 describe the main clause. While cell 11 is set, the cells ten higher describe a relative clause,
and by_path(Cell) names whichever applies. Each word keeps cells 1-40 as they stood when RES passed it.
docs/logos-names.md says what each cell holds.
*/

%!  start_cells(+State) is det.
%
%   Give the cells their values for the start of RES2.

start_cells(State) :-
    (   ahead(verb, State, 0) -> Ahead = [res_cell#verb_ahead-1] ; Ahead = [] ),
    Cells = [res_cell#main_clause-1, res_cell#verb-1|Ahead],
    set_field(res_state:cells, State, Cells),
    from(1, State, set_cells(Cells)).

set_cells(Cells, Word) :- set_field(res_word:cells, Word, Cells).

from(Position, State, Goal) :-
    (   word_at(State, Position, Word)
    ->  call(Goal, Word),
        Next is Position + 1,
        from(Next, State, Goal)
    ;   true
    ).

%!  cell(+State, +Cell, -Value) is det.

cell(State, Cell, Value) :-
    cell_number(State, Cell, Number),
    field(res_state:cells, State, Cells),
    value(Cells, Number, Value).

value(Cells, Number, Value) :-
    (   memberchk(Number-Found, Cells) -> Value = Found ; Value = 0 ).

%!  cell_number(+State, +Cell, -Number) is det.

cell_number(State, Cell, Number) :-
    (   Cell = by_path(Main)
    ->  (   cell(State, res_cell#relative_clause, 0) -> Number = Main ; Number is Main + 10 )
    ;   Number = Cell
    ).

%!  put_cell(+State, +Number, +Value, +From) is det.
%
%   Set a cell. Unless From is `none`, the words from that position on record it.

put_cell(State, Number, Value, From) :-
    field(res_state:cells, State, Cells),
    set_field(res_state:cells, State, [Number-Value|Cells]),
    (   From \== none, Number =< res_cell#last_recorded
    ->  from(From, State, record_cell(Number-Value))
    ;   true
    ).

record_cell(Pair, Word) :-
    field(res_word:cells, Word, Pairs),
    set_field(res_word:cells, Word, [Pair|Pairs]).

%!  fill_cell(+State, +Cell, +Value, +Position, +Mode, -Described:boolean) is det.
%
%   The `set_cell` switch. Value 0 takes the value from the word at Position. Described is `true` if that made the
%   word the clause's verb or subject. In modes 1 and 2, Cell means by_path(Cell), and mode 2 does not replace a
%   subject that is known already. In mode 3, Value is the number of another cell, which is copied.

fill_cell(State, Cell, Value, Position, Mode, Described) :-
    (   memberchk(Mode, [1, 2]) -> cell_number(State, by_path(Cell), Number) ; Number = Cell ),
    (   Cell-Mode == res_cell#subject-2,
        \+ awaits_subject(State, Number)
    ->  Described = false
    ;   Value =:= 0
    ->  word_at(State, Position, Word),
        chosen_reading(Word, Reading),
        Role is Number mod 10,
        describe(State, Number, Role, Reading, Position),
        (   memberchk(Number, [res_cell#verb, res_cell#subject, res_cell#relative_verb, res_cell#relative_subject])
        ->  Described = true
        ;   Described = false
        )
    ;   given(State, Mode, Value, Position, New),
        put_cell(State, Number, New, Position),
        enter_relative_clause(State, Number-New, Mode, Position),
        (   memberchk(Cell, [res_cell#subject, res_cell#relative_subject]), Position \== none
        ->  word_at(State, Position, Word),
            chosen_reading(Word, Reading),
            put_codes(State, Number, Reading, Position, [20-superset, 21-type, 22-subset])
        ;   true
        ),
        Described = false
    ).

awaits_subject(State, Number) :-
    cell(State, Number, 0),
    VerbCell is Number - 1,
    cell(State, VerbCell, Verb),
    memberchk(Verb, [1, 3]).

given(State, Mode, Value, Position, New) :-
    (   Mode =\= 3 -> New = Value
    ;   Value =< res_cell#last_recorded, Position \== none
    ->  word_at(State, Position, Word),
        field(res_word:cells, Word, Cells),
        value(Cells, Value, New)
    ;   cell(State, Value, New)
    ).

enter_relative_clause(State, Setting, Mode, Position) :-
    (   Setting == res_cell#relative_clause-1,
        ( Mode =\= 1 ; cell(State, res_cell#relative_verb, 0) )
    ->  put_cell(State, res_cell#relative_verb, 1, Position)
    ;   true
    ).

describe(State, Number, res_cell#verb, Reading, Position) :-
    Number < 20,
    !,
    put_codes(State, Number, Reading, Position, [0-set, 19-subset, 20-superset]).
describe(State, Number, res_cell#subject, Reading, Position) :-
    Number < 20,
    !,
    field(res_reading:form, Reading, Form),
    subject_number(Form, Value),
    put_cell(State, Number, Value, Position),
    put_codes(State, Number, Reading, Position, [20-superset, 21-type, 22-subset]).
describe(State, Number, res_cell#verb_form, Reading, Position) :-
    Number < 20,
    !,
    cell(State, Number, Old),
    Saved is Number + 50,
    (   Old =:= 0 -> true ; put_cell(State, Saved, Old, none) ),
    put_codes(State, Number, Reading, Position, [0-form]).
describe(State, Number, _, Reading, _) :-
    memberchk(Number, [29, 39]),
    put_codes(State, Number, Reading, none, [0-subset]).

% Codes has Distance-Field: that field of Reading goes into the cell that is Distance above the cell Base.
put_codes(State, Base, Reading, Position, Codes) :-
    maplist(put_code(State, Base, Reading, Position), Codes).

put_code(State, Base, Reading, Position, Distance-Field) :-
    Number is Base + Distance,
    code(Field, Reading, Value),
    put_cell(State, Number, Value, Position).

%!  subject_number(+Form, -Number) is det.
%
%   What the subject cell holds for a noun's form: 1 for singular, 2 for plural, 10 for either, or the form.

subject_number(Form, Number) :-
    (   memberchk(Form, [13, 50, 60, 70]) -> Number = 1
    ;   memberchk(Form, [12, 14, 15]) -> Number = 2
    ;   Form =:= 17 -> Number = 10
    ;   Number = Form
    ).
