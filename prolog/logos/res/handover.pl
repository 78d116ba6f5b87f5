:- module(logos_res_handover,
          [ handed_over/3               % +Input, +Words, -Resolved
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module(library(dcg/high_order), [sequence//2]).
:- use_module(state).

/** <module> What TRAN1 receives from RES
*/

%!  handed_over(+Input:list, +Words:list, -Resolved:list) is det.
%
%   Resolved is as resolve/3 describes it, for the Input words and RES's own copies of them, Words.

handed_over(Input, Words, Resolved) :-
    maplist(emphasis, Words, Styles),
    runs(Styles, none, Runs),
    maplist(resolved, Input, Words, Runs, Resolved).

resolved(word(Text, Hash1, Hash2, _), Word, Run, resolved(word(Text, Hash1, Hash2, Passed), Open, Scons)) :-
    (   open_reading(Word, First)
    ->  true
    ;   field(res_word:readings, Word, [First|_]),
        set_field(res_reading:open, First, open)
    ),
    passed_value(Word, First, Value),
    field(res_word:readings, Word, Readings),
    maplist(passed, Readings, Passed, Open),
    field(res_word:scons, Word, Given),
    (   memberchk(scon#format-Emphasis, Given), Emphasis =\= 0 -> true ; Emphasis = Run ),
    foldl(last_subchange, Readings, 0, Subchange),
    field(res_word:cells, Word, Cells),
    sort(1, @<, Cells, Newest),
    phrase(sequence(cell_scon, Newest), FromCells),
    keysort([scon#format-Emphasis, scon#from_res-Value, scon#seen_by_res-1, scon#subchange-Subchange|FromCells], All),
    exclude(zero, All, Scons).

zero(_-0).

% If a rule has passed a value above 1000, the 1000 is taken off, and the rest also becomes the reading's form.
passed_value(Word, Reading, Value) :-
    field(res_word:scons, Word, Given),
    (   memberchk(scon#from_res-Stored, Given)
    ->  (   Stored > 1000
        ->  Value is Stored - 1000,
            pass_code(form, Reading, Value)
        ;   Value = Stored
        )
    ;   Value = 0
    ).

% A pronoun outside supersets 1 and 5 keeps whatever class RES gave it.
passed(Reading, Passed, Open) :-
    fields(res_reading, Reading, [open=Open, class=Class, passed=Passed]),
    (   fields(reading, Passed, [class=wc#pronoun, superset=Superset]),
        \+ memberchk(Superset, [1, 5])
    ->  pass_code(class, Reading, Class)
    ;   true
    ).

last_subchange(Reading, Before, Subchange) :-
    fields(res_reading, Reading, [open=Open, subchange=Own]),
    (   Open == rejected -> Subchange = Before
    ;   style(Own, _) -> Subchange = subchange#bold
    ;   Subchange = Own
    ).

cell_scon(Cell-Value) -->
    (   { scon_of_cell(Cell, Scon) } -> [Scon-Value] ; [] ).

% Cell N goes to SCON 60 + N. Cells 2, 9 and 12 and those from 19 on are not handed over, except for these four.
scon_of_cell(22, 69) :- !.
scon_of_cell(32, 79) :- !.
scon_of_cell(21, 88) :- !.
scon_of_cell(31, 98) :- !.
scon_of_cell(Cell, Scon) :-
    Cell =< 18,
    \+ memberchk(Cell, [2, 9, 12]),
    Scon is 60 + Cell.

% The subchanges for underlined or bold, quoted and italic words.
style(subchange#bold, 10).
style(subchange#quoted, 20).
style(subchange#italic, 30).

emphasis(Word, Style) :-
    field(res_word:readings, Word, Readings),
    (   member(Reading, Readings),
        field(res_reading:subchange, Reading, Subchange),
        style(Subchange, Found)
    ->  Style = Found
    ;   Style = none
    ).

% The format SCON has a word's style in the tens. The units give its place among the neighbours with the same
% style: 1 for the first, 2 for one in the middle, 3 for the last, and 9 for a word that stands alone.
runs([], _, []).
runs([Style|Styles], Before, [Code|Codes]) :-
    (   Style == none -> Code = 0
    ;   Styles = [Style|_] -> ( Before == Style -> Code is Style + 2 ; Code is Style + 1 )
    ;   Before == Style -> Code is Style + 3
    ;   Code is Style + 9
    ),
    runs(Styles, Style, Codes).
