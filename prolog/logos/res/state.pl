:- module(logos_res_state,
          [ new_state/3,                % +Grammar, +Words, -State
            grammar/2,                  % +State, -Grammar
            stage/2,                    % +State, -Stage
            start_stage/2,              % +State, +Stage
            word_at/3,                  % +State, ?Position, -Word
            place/3,                    % +Places, +Offset, -Position
            open_reading/2,             % +Word, -Reading
            chosen_reading/2,           % +Word, -Reading
            close_others/2,             % +Word, +Kept
            field/3,                    % +Name, +Term, -Value
            set_field/3,                % +Name, +Term, +Value
            has_code/2,                 % +Reading, +Code
            fits_form/4                 % +Test, +Grammar, +Class, +Form
          ]).
:- encoding(utf8).

/** <module> A sentence as RES sees it

RES works on its own copy of each reading, which starts out recoded:

    r(Open, Class, Type, Form, Superset, Set, Subset, Subchange, Index, Passed)

Open is `open` or `rejected`, Index counts the word's readings from 1, and Passed is the reading/11 that TRAN gets.
A word is

    w(Readings, Chosen, Settled, Hash, Firings, Cells, Scons)

Chosen is the index of the reading that last matched: 0 if none has, and negated if the match decides nothing.
Settled is `no`, `yes`, or `kept` if several readings may stay. Firings counts the rules fired from the word in this
stage. Cells has the cells as they stand at the word, and Scons what rules pass on; both are pairs, newest first.

All of it changes in place, and backtracking undoes the changes.
*/

%!  new_state(+Grammar, +Words:list, -State) is det.

new_state(Grammar, Words, res(Grammar, res1, Table, [])) :-
    compound_name_arguments(Table, words, Words).

%!  grammar(+State, -Grammar) is det.
%!  stage(+State, -Stage) is det.

grammar(State, Grammar) :- arg(1, State, Grammar).
stage(State, Stage) :- arg(2, State, Stage).

%!  start_stage(+State, +Stage) is det.

start_stage(State, Stage) :- setarg(2, State, Stage).

%!  word_at(+State, ?Position, -Word) is nondet.
%
%   Fails outside the sentence.

word_at(res(_, _, Table, _), Position, Word) :-
    (   var(Position) -> true ; Position > 0 ),
    arg(Position, Table, Word).

%!  place(+Places, +Offset, -Position) is semidet.
%
%   Where a rule's pointer leads. Places is the position of its first element, or for a RES22 rule the list of
%   the positions sent.

place(Places, Offset, Position) :-
    (   integer(Places)
    ->  Position is Places + Offset
    ;   Offset >= 0,
        nth0(Offset, Places, Position)
    ).

%!  open_reading(+Word, -Reading) is nondet.

open_reading(Word, Reading) :-
    arg(1, Word, Readings),
    member(Reading, Readings),
    arg(1, Reading, open).

%!  chosen_reading(+Word, -Reading) is det.
%
%   The reading that last matched, or else the first open one.

chosen_reading(Word, Reading) :-
    Word = w(Readings, Chosen, _, _, _, _, _),
    (   Chosen =\= 0
    ->  Index is abs(Chosen),
        nth1(Index, Readings, Reading)
    ;   open_reading(Word, Open)
    ->  Reading = Open
    ;   Readings = [Reading|_]
    ).

%!  close_others(+Word, +Kept:list) is det.
%
%   Reject every reading whose index is not in Kept.

close_others(Word, Kept) :-
    arg(1, Word, Readings),
    maplist(close_unless(Kept), Readings).

close_unless(Kept, Reading) :-
    arg(9, Reading, Index),
    (   memberchk(Index, Kept) -> true ; setarg(1, Reading, rejected) ).

%!  field(+Name, +Term, -Value) is semidet.
%!  set_field(+Name, +Term, +Value) is det.
%
%   A field of a reading, a word or the state. passed(Name) is that field of the reading that TRAN gets.

field(passed(Name), Reading, Value) :-
    !,
    arg(10, Reading, Passed),
    passed_slot(Name, Slot),
    arg(Slot, Passed, Value).
field(Name, Term, Value) :-
    slot(Name, Slot),
    arg(Slot, Term, Value).

set_field(passed(Name), Reading, Value) :-
    !,
    arg(10, Reading, Passed),
    passed_slot(Name, Slot),
    setarg(Slot, Passed, Value).
set_field(Name, Term, Value) :-
    slot(Name, Slot),
    setarg(Slot, Term, Value).

slot(open, 1).
slot(class, 2).
slot(type, 3).
slot(form, 4).
slot(superset, 5).
slot(set, 6).
slot(subset, 7).
slot(subchange, 8).
slot(index, 9).
slot(passed, 10).
slot(readings, 1).
slot(chosen, 2).
slot(settled, 3).
slot(hash, 4).
slot(firings, 5).
slot(cells, 6).
slot(scons, 7).
slot(current_cells, 4).

passed_slot(class, 1).
passed_slot(superset, 2).
passed_slot(set, 3).
passed_slot(subset, 4).
passed_slot(form, 5).
passed_slot(overflow3b, 9).

%!  has_code(+Reading, +Code) is semidet.
%
%   Code is the reading's type, superset, set, subset or subchange.

has_code(r(_, _, Type, _, Superset, Set, Subset, Subchange, _, _), Code) :-
    (   Code == Type -> true
    ;   Code == Superset -> true
    ;   Code == Set -> true
    ;   Code == Subset -> true
    ;   Code == Subchange
    ).

%!  fits_form(+Test, +Grammar, +Class, +Form) is semidet.
%
%   Test is `any`, Form itself, or a superform that has Form in the table for Class.

fits_form(Test, Grammar, Class, Form) :-
    (   Test == any -> true
    ;   Test == Form -> true
    ;   Test >= 20,
        (   superform_table(Class, Table) -> true ; Table = noun ),
        Grammar:res_superform(Test, Table, Form)
    ->  true
    ).

superform_table(2, verb).
superform_table(3, verb).
superform_table(6, verb).
superform_table(8, none).
superform_table(9, none).
superform_table(10, none).
superform_table(11, none).
superform_table(12, verb).
superform_table(13, verb).
superform_table(15, none).
superform_table(17, verb).
superform_table(19, verb).
superform_table(20, verb).
