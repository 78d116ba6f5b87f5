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
            code/3,                     % +Name, +Reading, -Value
            set_code/3,                 % +Name, +Reading, +Value
            pass_code/3,                % +Name, +Reading, +Value
            passed_class/2,             % +Reading, -Class
            has_code/2,                 % +Reading, +Code
            fits_form/4,                % +Test, +Grammar, +Class, +Form
            res_state_record/1,
            res_word_record/1,
            res_reading_record/1,
            reading_record/1
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').

/** <module> A sentence as RES sees it

RES does not work on the input itself. It has its own copy of each word and reading, which recoding.pl makes.
These records are changed in place, and backtracking undoes the changes.

A `res_reading` has the codes that rules test, and:

  - open: `open`, or `rejected` once a rule has ruled the reading out;
  - subchange: an extra code that rules test like a subset, such as the mark of a capital letter;
  - index: its place among the word's readings, from 1;
  - passed: the `reading` record that TRAN will get. Most of the changes that RES makes do not reach it.

A `res_word` has:

  - readings: all of its readings, open or rejected;
  - chosen: the index of the reading that last matched. It is 0 if none has, and negative after a RES1 match by
    an element of any class, which rejects no reading;
  - settled: `no`; `yes` once a rule has made the choice final; or `kept` if that rule left several readings open;
  - hash: the two halves of its hash code, as a pair;
  - firings: how many rules have fired at the word in this stage;
  - cells: the cells as they stand at this word, as Number-Value pairs, newest first;
  - scons: the SCONs that rules have set for TRAN, in the same form.

The `res_state` has the grammar's module, the stage (`res1` or `res2`), the words, and the current cells.
*/

:- fields(res_state(grammar, stage, words, cells)).
:- fields(res_word(readings, chosen, settled, hash, firings, cells, scons)).
:- fields(res_reading(open, class, type, form, superset, set, subset, subchange, index, passed)).
:- fields(reading(class, superset, set, subset, form, gender, pat, overflow_2b, overflow_3b, auxiliary, target)).

%!  new_state(+Grammar, +Words:list, -State) is det.

new_state(Grammar, Words, State) :-
    compound_name_arguments(Table, words, Words),
    fields(res_state, State, [grammar=Grammar, stage=res1, words=Table, cells=[]]).

%!  grammar(+State, -Grammar) is det.
%!  stage(+State, -Stage) is det.

grammar(State, Grammar) :- field(res_state:grammar, State, Grammar).
stage(State, Stage) :- field(res_state:stage, State, Stage).

%!  start_stage(+State, +Stage) is det.

start_stage(State, Stage) :- set_field(res_state:stage, State, Stage).

%!  word_at(+State, ?Position, -Word) is nondet.
%
%   Fails outside the sentence.

word_at(State, Position, Word) :-
    fields(res_state, State, [words=Table]),
    (   var(Position) -> true ; Position > 0 ),
    arg(Position, Table, Word).

%!  place(+Places, +Offset, -Position) is semidet.
%
%   Position is the word that a rule's pointer names, Offset elements after its first. For a RES1 or RES2 rule, Places
%   is the position of the first element. For a RES22 rule, it lists the positions of the words that the caller sent.

place(Places, Offset, Position) :-
    (   integer(Places)
    ->  Position is Places + Offset
    ;   Offset >= 0,
        nth0(Offset, Places, Position)
    ).

%!  open_reading(+Word, -Reading) is nondet.

open_reading(Word, Reading) :-
    field(res_word:readings, Word, Readings),
    member(Reading, Readings),
    field(res_reading:open, Reading, open).

%!  chosen_reading(+Word, -Reading) is det.
%
%   The reading that last matched, or else the first open one.

chosen_reading(Word, Reading) :-
    fields(res_word, Word, [readings=Readings, chosen=Chosen]),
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
    field(res_word:readings, Word, Readings),
    maplist(close_unless(Kept), Readings).

close_unless(Kept, Reading) :-
    field(res_reading:index, Reading, Index),
    (   memberchk(Index, Kept) -> true ; set_field(res_reading:open, Reading, rejected) ).

%!  code(+Name, +Reading, -Value) is det.
%!  set_code(+Name, +Reading, +Value) is det.
%
%   Read or change a code of a reading, where a rule says which code it is.

code(Name, Reading, Value) :-
    code_position(Name, Position),
    arg(Position, Reading, Value).

set_code(Name, Reading, Value) :-
    code_position(Name, Position),
    setarg(Position, Reading, Value).

code_position(class, Position) :- field_position(res_reading:class, Position).
code_position(type, Position) :- field_position(res_reading:type, Position).
code_position(form, Position) :- field_position(res_reading:form, Position).
code_position(superset, Position) :- field_position(res_reading:superset, Position).
code_position(set, Position) :- field_position(res_reading:set, Position).
code_position(subset, Position) :- field_position(res_reading:subset, Position).
code_position(subchange, Position) :- field_position(res_reading:subchange, Position).

%!  pass_code(+Name, +Reading, +Value) is det.
%
%   Change a code in the copy of Reading that TRAN gets. RES does not see the change.

pass_code(Name, Reading, Value) :-
    field(res_reading:passed, Reading, Passed),
    set_passed(Name, Passed, Value).

set_passed(class, Passed, Value) :- set_field(reading:class, Passed, Value).
set_passed(superset, Passed, Value) :- set_field(reading:superset, Passed, Value).
set_passed(set, Passed, Value) :- set_field(reading:set, Passed, Value).
set_passed(subset, Passed, Value) :- set_field(reading:subset, Passed, Value).
set_passed(form, Passed, Value) :- set_field(reading:form, Passed, Value).
set_passed(overflow_3b, Passed, Value) :- set_field(reading:overflow_3b, Passed, Value).

%!  passed_class(+Reading, -Class) is det.
%
%   The class that TRAN will get. It is the input's class unless a rule has changed it for TRAN too.

passed_class(Reading, Class) :-
    field(res_reading:passed, Reading, Passed),
    field(reading:class, Passed, Class).

%!  has_code(+Reading, +Code) is semidet.
%
%   Code is the reading's type, superset, set, subset or subchange.

has_code(Reading, Code) :-
    fields(res_reading, Reading, [type=Type, superset=Superset, set=Set, subset=Subset, subchange=Subchange]),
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

superform_table(wc#verb, verb).
superform_table(wc#adverb, verb).
superform_table(wc#second_adverb, verb).
superform_table(wc#relative_head, none).
superform_table(wc#jump_rule, none).
superform_table(wc#subrule, none).
superform_table(wc#second_preposition, none).
superform_table(wc#auxiliary, verb).
superform_table(wc#preposition, verb).
superform_table(wc#second_determiner, none).
superform_table(wc#negation, verb).
superform_table(wc#conjunction, verb).
superform_table(wc#punctuation, verb).
