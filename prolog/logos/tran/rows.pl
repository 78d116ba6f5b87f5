:- module(logos_rows,
          [ row_record/1,               % -Fields
            new_row/2,                  % +Kind, -Row
            word_row/3,                 % +Number, +Fields, -Row
            inserted_row/2,             % +Form, -Row
            newest_row/1,               % -Row
            renumber_rows/1,            % +Rows
            numbered_row/2,             % +Number, -Row
            row_number/2,               % +Row, -Number
            scon/3,                     % +Row, +Scon, ?Value
            set_scon/3,                 % +Scon, +Value, +Row
            set_scons/2,                % +Pairs, +Row
            set_unlocked/3,             % +Scon, +Value, +Row
            copy_scons/3,               % +Scons, +From, +To
            unlocked/1,                 % +Row
            live/1,                     % +Row
            vc_row/1,                   % +Row
            lock_row/1,                 % +Row
            word_of/3,                  % +Row, +Field, ?Value
            set_word/3,                 % +Row, +Field, +Value
            saved_form/2,               % +Row, -Form
            scon_table/1                % -Rows
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module(state).

/** <module> SCON rows, and the words that some of them stand for

Every word, constant and VC has a row: row(Number, Word, Scons). Word is `none`, or a dict of what the
dictionary and RES said. Words have the first numbers, and twenty more are kept for words that rules insert.

The first SCON, scon#kind, is a word class, a VC's number or a kind of constant. It is negated to lock the row, which
then keeps its own gender, number, person and case when the rest of its phrase is inflected.
*/

%!  row_record(-Fields) is det.
%
%   The names of the fields of the record `row`, for modules that use them: see fields.pl.

:- fields(row(number, word, scons)).

term_expansion(no_scons, no_scons(Scons)) :-
    length(Zeros, scon#last),
    maplist(=(0), Zeros),
    Scons =.. [scons|Zeros].
term_expansion(short_row, short_row(Scons, First)) :-
    length(First, 10),
    Rest is scon#last - 10,
    length(Zeros, Rest),
    maplist(=(0), Zeros),
    append(First, Zeros, All),
    Scons =.. [scons|All].

no_scons.

% Most rows belong to a VC or a constant, and are zero after the first ten SCONs. scon_table/1 spots them by one match.
short_row.

%!  new_row(+Kind:integer, -Row) is det.
%
%   Add a row for a constant or a VC.

new_row(Kind, Row) :-
    next_number(Number),
    add_row(Number, none, Row),
    set_scon(scon#kind, Kind, Row).

next_number(Number) :-
    state(last_row, Last),
    Number is Last + 1,
    set_state(last_row, Number).

add_row(Number, Word, Row) :-
    no_scons(Scons),
    Row = row(Number, Word, Scons),
    state(rows, Rows),
    set_state(rows, [Row|Rows]),
    file_row(Row).

% The register `numbered` has the newest row of each number as its argument there. It doubles when it is full.
file_row(Row) :-
    field(row:number, Row, Number),
    state(numbered, Index),
    (   setarg(Number, Index, Row)
    ->  true
    ;   Index =.. [Name|Filed],
        same_length(Filed, Free),
        append(Filed, Free, Places),
        Larger =.. [Name|Places],
        set_state(numbered, Larger),
        file_row(Row)
    ).

%!  renumber_rows(+Rows:list) is det.
%
%   Give Rows the numbers from 1 on.

renumber_rows(Rows) :-
    foldl(renumber_row, Rows, 1, _),
    set_state(numbered, rows(_)),
    state(rows, Newest),
    reverse(Newest, All),
    maplist(file_row, All).

renumber_row(Row, Number, Next) :-
    set_field(row:number, Row, Number),
    Next is Number + 1.

%!  word_row(+Number:integer, +Fields:dict, -Row) is det.
%
%   Add a row for a word. Its fields are:
%
%     - `number`: its address, and `form`: its form as RES left it (FORMSAVE);
%     - `whole`, `head`: its two hash codes, or `none`;
%     - `readings`, `chosen`, `set`: see readings.pl;
%     - `gender`: the target's, until the alternate word class has taken it, then `used`;
%     - `overflow`: overflow 2b, as TRAN1 received it;
%     - `clause`: the clause that it is in, and `marks`: the one that it stands in for, or 0.

word_row(Number, Fields, Row) :-
    state(words, Count),
    Address is Count + 1,
    set_state(words, Address),
    put_dict(Fields,
             word{number:Address, form:0, whole:none, head:none, readings:[], chosen:0, set:0, gender:0,
                  overflow:0, clause:1, marks:0},
             Word),
    add_row(Number, Word, Row).

%!  inserted_row(+Form:integer, -Row) is det.
%
%   Add a row for a word that a rule makes.

inserted_row(Form, Row) :-
    state(words, Count),
    state(input_words, Given),
    (   Count < Given + 20
    ->  Number is Count + 1
    ;   next_number(Number)
    ),
    word_row(Number, _{form:Form}, Row).

%!  newest_row(-Row) is semidet.
%
%   Row is that of the last constant or VC.

newest_row(Row) :-
    state(last_row, Number),
    numbered_row(Number, Row).

%!  numbered_row(+Number:integer, -Row) is semidet.
%!  row_number(+Row, -Number:integer) is det.
%
%   Row has Number.

numbered_row(Number, Row) :-
    Number > 0,
    state(numbered, Index),
    arg(Number, Index, Filed),
    nonvar(Filed),
    Row = Filed.

row_number(row(Number, _, _), Number).

%!  scon(+Row, +Scon:integer, ?Value:integer) is semidet.
%!  set_scon(+Scon:integer, +Value:integer, +Row) is semidet.
%!  set_scons(+Pairs:list(pair), +Row) is semidet.
%
%   Read and write SCONs, locked or not. They fail if there is no such SCON.

scon(row(_, _, Scons), Scon, Value) :-
    Scon > 0,
    arg(Scon, Scons, Value).

set_scon(Scon, Value, row(_, _, Scons)) :-
    Scon > 0,
    setarg(Scon, Scons, Value).

set_scons([], _).
set_scons([Scon-Value|Pairs], Row) :-
    set_scon(Scon, Value, Row),
    set_scons(Pairs, Row).

%!  set_unlocked(+Scon:integer, +Value:integer, +Row) is semidet.
%
%   As set_scon/3, but a locked row stays as it is.

set_unlocked(Scon, Value, Row) :-
    (   unlocked(Row)
    ->  set_scon(Scon, Value, Row)
    ;   true
    ).

%!  copy_scons(+Scons:list(integer), +From, +To) is semidet.
%
%   Copy SCONs from one row to another.

copy_scons([], _, _).
copy_scons([Scon|Scons], From, To) :-
    scon(From, Scon, Value),
    set_scon(Scon, Value, To),
    copy_scons(Scons, From, To).

%!  unlocked(+Row) is semidet.
%!  live(+Row) is semidet.
%!  vc_row(+Row) is semidet.
%
%   unlocked/1: Row is not locked. live/1: it is not locked, and its kind is not 0. vc_row/1: it is not locked, and
%   belongs to a VC.

unlocked(row(_, _, Scons)) :-
    arg(scon#kind, Scons, Kind),
    Kind >= 0.

live(row(_, _, Scons)) :-
    arg(scon#kind, Scons, Kind),
    Kind > 0.

vc_row(row(_, _, Scons)) :-
    arg(scon#kind, Scons, Kind),
    Kind >= 99,
    Kind =< 120.

%!  lock_row(+Row) is det.
%
%   Keep Row from taking its phrase's agreement.

lock_row(row(_, _, Scons)) :-
    arg(scon#kind, Scons, Kind),
    Locked is -abs(Kind),
    setarg(scon#kind, Scons, Locked).

%!  word_of(+Row, +Field:atom, ?Value) is semidet.
%!  set_word(+Row, +Field:atom, +Value) is semidet.
%
%   Read and write a field of Row's word. They fail for a constant or a VC.

word_of(row(_, Word, _), Field, Value) :-
    Word \== none,
    get_dict(Field, Word, Value).

set_word(row(_, Word, _), Field, Value) :-
    Word \== none,
    b_set_dict(Field, Word, Value).

%!  saved_form(+Row, -Form:integer) is det.
%
%   Form is the word's form as RES left it, or 0 if Row is no word's.

saved_form(Row, Form) :-
    (   word_of(Row, form, Saved)
    ->  Form = Saved
    ;   Form = 0
    ).

%!  scon_table(-Rows:list(list(integer))) is det.
%
%   The SCONs of all rows from the first, without trailing zeros. An unused row is empty.

scon_table(Table) :-
    state(rows, Rows),
    sort(1, @<, Rows, Sorted),
    table(Sorted, 1, Table).

table([], _, []).
table([Row|Rows], Number, [Values|Table]) :-
    Next is Number + 1,
    (   Row = row(Number, _, Scons)
    ->  (   short_row(Scons, All)
        ->  true
        ;   Scons =.. [_|All]
        ),
        trimmed(All, Values),
        table(Rows, Next, Table)
    ;   Values = [],
        table([Row|Rows], Next, Table)
    ).

trimmed([], []).
trimmed([Value|Values], Trimmed) :-
    trimmed(Values, Rest),
    (   Value == 0,
        Rest == []
    ->  Trimmed = []
    ;   Trimmed = [Value|Rest]
    ).
