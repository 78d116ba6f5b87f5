:- module(logos_res_handover,
          [ handed_over/3               % +Input, +Words, -Resolved
          ]).
:- encoding(utf8).
:- use_module(library(dcg/high_order), [sequence//2]).
:- use_module(state).

/** <module> What TRAN1 receives from RES
*/

%!  handed_over(+Input:list, +Words:list, -Resolved:list) is det.

handed_over(Input, Words, Resolved) :-
    maplist(emphasis, Words, Styles),
    runs(Styles, none, Runs),
    maplist(resolved, Input, Words, Runs, Resolved).

resolved(word(Text, Hash1, Hash2, _), Word, Run, resolved(word(Text, Hash1, Hash2, Passed), Open, Scons)) :-
    (   open_reading(Word, First)
    ->  true
    ;   field(readings, Word, [First|_]),
        set_field(open, First, open)
    ),
    passed_value(Word, First, Value),
    field(readings, Word, Readings),
    maplist(passed, Readings, Passed, Open),
    field(scons, Word, Given),
    (   memberchk(9-Emphasis, Given), Emphasis =\= 0 -> true ; Emphasis = Run ),
    foldl(last_subchange, Readings, 0, Subchange),
    field(cells, Word, Cells),
    sort(1, @<, Cells, Newest),
    phrase(sequence(cell_scon, Newest), FromCells),
    keysort([9-Emphasis, 17-Value, 54-1, 62-Subchange|FromCells], All),
    exclude(zero, All, Scons).

zero(_-0).

% A value above 1000 for SCON 17 is a form as well.
passed_value(Word, Reading, Value) :-
    field(scons, Word, Given),
    (   memberchk(17-Stored, Given)
    ->  (   Stored > 1000
        ->  Value is Stored - 1000,
            set_field(passed(form), Reading, Value)
        ;   Value = Stored
        )
    ;   Value = 0
    ).

% A pronoun outside supersets 1 and 5 keeps whatever class RES gave it.
passed(Reading, Passed, Open) :-
    Reading = r(Open, Class, _, _, _, _, _, _, _, Passed),
    (   arg(1, Passed, 5),
        arg(2, Passed, Superset),
        \+ memberchk(Superset, [1, 5])
    ->  set_field(passed(class), Reading, Class)
    ;   true
    ).

last_subchange(r(Open, _, _, _, _, _, _, Own, _, _), Before, Subchange) :-
    (   Open == rejected -> Subchange = Before
    ;   style(Own, _) -> Subchange = 852
    ;   Subchange = Own
    ).

cell_scon(Cell-Value) -->
    (   { scon_of_cell(Cell, Scon) } -> [Scon-Value] ; [] ).

scon_of_cell(22, 69) :- !.
scon_of_cell(32, 79) :- !.
scon_of_cell(21, 88) :- !.
scon_of_cell(31, 98) :- !.
scon_of_cell(Cell, Scon) :-
    Cell =< 18,
    \+ memberchk(Cell, [2, 9, 12]),
    Scon is 60 + Cell.

% The subchanges for underlined or bold, quoted and italic words.
style(852, 10).
style(858, 20).
style(861, 30).

emphasis(w(Readings, _, _, _, _, _, _), Style) :-
    (   member(Reading, Readings),
        arg(8, Reading, Subchange),
        style(Subchange, Found)
    ->  Style = Found
    ;   Style = none
    ).

% SCON 9 has a word's style in the tens, and its place in the run of that style in the units.
runs([], _, []).
runs([Style|Styles], Before, [Code|Codes]) :-
    (   Style == none -> Code = 0
    ;   Styles = [Style|_] -> ( Before == Style -> Code is Style + 2 ; Code is Style + 1 )
    ;   Before == Style -> Code is Style + 3
    ;   Code is Style + 9
    ),
    runs(Styles, Style, Codes).
