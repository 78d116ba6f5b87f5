:- module(logos_features,
          [ lock/1,                     % +Operand
            lock_head/1,                % +Pointer
            unlock_head/1,              % +Pointer
            lock_adverb/1,              % +Pointer
            alternate_class/1,          % +Operand
            write_scons/2,              % +Target, +Pairs
            set_scon_in_vc/4,           % +Vc, +Pointer, +Scon, +Value
            set_head_scon/3,            % +Scon, +Value, +Pointer
            set_phrase_scon/3,          % +Scon, +Pointer, +Value
            spread_head_scon/3,         % +Which, +Pointer, +Scon
            spread_scon/3,              % +Which, +Scon, +Swork
            set_cell/3                  % +Cell, +Source, +Selector
          ]).
:- encoding(utf8).
:- use_module('../../../fields').
:- use_module('../../names').
:- use_module('../rows').
:- use_module('../state').
:- use_module('../sworks').

/** <module> Switches that write SCONs, locks and cells
*/

%!  lock(+Operand:integer) is semidet.
%
%   Lock a pointed phrase, or else the newest row. In TRAN1, -96 locks the next word to be loaded and -95 the next
%   head noun.

lock(Operand) :-
    (   Operand >= 0
    ->  newest_row(Row),
        lock_row(Row)
    ;   memberchk(Operand-Register, [(-96)-lock_next, (-95)-lock_noun])
    ->  first_pass,
        set_state(Register, true)
    ;   pointed(Operand, Swork),
        rows(Swork, Rows),
        maplist(lock_row, Rows)
    ).

%!  lock_head(+Pointer:integer) is semidet.
%!  unlock_head(+Pointer:integer) is semidet.
%!  lock_adverb(+Pointer:integer) is semidet.
%
%   Lock or unlock a head alone. An uninflected adjective that is locked as an adverb takes its alternate class.

lock_head(Pointer) :-
    pointed_head(Pointer, Head),
    lock_row(Head).

unlock_head(Pointer) :-
    pointed_head(Pointer, Head),
    scon(Head, scon#kind, Kind),
    Unlocked is abs(Kind),
    set_scon(scon#kind, Unlocked, Head).

lock_adverb(Pointer) :-
    pointed(Pointer, swork(_, _, Form, _, Head, _)),
    scon(Head, scon#superset, Superset),
    (   Form == 9,
        \+ memberchk(Superset, [4, 7, 13])
    ->  set_unlocked(scon#alternate_class, 2, Head)
    ;   true
    ),
    lock_row(Head).

%!  alternate_class(+Operand:integer) is semidet.
%
%   Translate a pointed phrase in its alternate word class. In TRAN1, a number is the class for the next load.

alternate_class(Operand) :-
    (   Operand < 0
    ->  pointed(Operand, Swork),
        rows(Swork, Rows),
        maplist(set_unlocked(scon#alternate_class, 2), Rows)
    ;   first_pass
    ->  set_state(alternate, Operand)
    ;   true
    ).

%!  write_scons(+Target:integer, +Pairs:list(pair)) is semidet.
%
%   Set SCONs (switch -54). A locked row keeps its gender, number, person, inflection and alternate class. In the place
%   of a SCON, 456 stands for gender, number and person together, taken from the three digits of a cell. Target is:
%
%     - A pointer. Its head takes Scon-Operand pairs, where a pointer copies. For 349 to 351 the operand is a SCON
%       to copy into the swork's class, type or form; 649 to 651 copy the other way.
%     - A cell, to be copied to Scon-Pointer pairs.
%     - A constant or VC. The latest in the output, if there is one, takes Scon-Cell pairs.

write_scons(Target, Pairs) :-
    (   Target < 0
    ->  pointed(Target, Swork),
        maplist(set_one(Swork), Pairs)
    ;   Target =< 100
    ->  cell(Target, Value),
        maplist(copy_value(Value), Pairs)
    ;   maplist(copy_cell_to_loaded(Target), Pairs)
    ).

set_one(Swork, Scon-Operand) :-
    field(swork:head, Swork, Head),
    (   Scon =< scon#last
    ->  scon_operand(Scon, Operand, Value),
        set_guarded(Scon, Value, Head)
    ;   Scon == 456
    ->  unpacked(Operand, Digits),
        (   memberchk(0, Digits)
        ->  true
        ;   maplist(set_digit(Head), [scon#gender, scon#number, scon#person], Digits)
        )
    ;   memberchk(Scon-Field-Most, [349-class-wc#punctuation, 350-type-998, 351-form-99])
    ->  scon(Head, Operand, Value),
        (   between(1, Most, Value)
        ->  set_swork_field(Field, Swork, Value)
        ;   true
        )
    ;   memberchk(Scon-Field, [649-class, 650-type, 651-form]),
        swork_field(Field, Swork, Value),
        set_scon(Operand, Value, Head)
    ).

set_guarded(Scon, Value, Row) :-
    (   between(scon#gender, scon#alternate_class, Scon)
    ->  set_unlocked(Scon, Value, Row)
    ;   set_scon(Scon, Value, Row)
    ).

unpacked(Cell, [Gender, Number, Person]) :-
    cell(Cell, Packed),
    Gender is Packed // 100,
    Number is Packed // 10 mod 10,
    Person is Packed mod 10.

set_digit(Row, Scon, Digit) :-
    Value is max(1, Digit),
    set_unlocked(Scon, Value, Row).

copy_value(Value, Scon-Pointer) :-
    pointed_head(Pointer, Head),
    set_guarded(Scon, Value, Head).

copy_cell_to_loaded(Constant, Scon-Cell) :-
    Address is -Constant,
    state(entries, Entries),
    (   \+ memberchk(entry(Address, _, _), Entries)
    ->  true
    ;   memberchk(entry(Address, Row, _), Entries),
        (   Scon == 456
        ->  unpacked(Cell, Digits),
            maplist(set_digit(Row), [scon#gender, scon#number, scon#person], Digits)
        ;   cell(Cell, Value),
            set_unlocked(Scon, Value, Row)
        )
    ).

%!  set_scon_in_vc(+Vc:integer, +Pointer:integer, +Scon:integer, +Value:integer) is semidet.
%
%   Set a SCON of all that a phrase has in a VC.

set_scon_in_vc(Vc, Pointer, Scon, Value) :-
    pointed(Pointer, swork(_, _, _, _, _, Entries)),
    Address is -Vc,
    maplist(set_in_entry(Address, Scon, Value), Entries).

set_in_entry(Address, Scon, Value, Entry) :-
    (   Entry = entry(Address, _, Content),
        Content \== 0
    ->  content_rows(Entry, Rows),
        maplist(set_scon(Scon, Value), Rows)
    ;   true
    ).

content_rows(Entry, Rows) :-
    (   Entry = entry(_, _, group(_))
    ->  inner_rows(Entry, Rows)
    ;   field(entry:row, Entry, Row),
        Rows = [Row]
    ).

%!  set_head_scon(+Scon:integer, +Value:integer, +Pointer:integer) is semidet.
%!  set_phrase_scon(+Scon:integer, +Pointer:integer, +Value:integer) is semidet.
%
%   Set a SCON of a head, or of a phrase's unlocked rows.

set_head_scon(Scon, Value, Pointer) :-
    pointed_head(Pointer, Head),
    set_scon(Scon, Value, Head),
    (   Scon == scon#overflow_2b,
        first_pass
    ->  set_word(Head, overflow, Value)
    ;   true
    ).

set_phrase_scon(Scon, Pointer, Value) :-
    pointed(Pointer, Swork),
    rows(Swork, Rows),
    maplist(set_unlocked(Scon, Value), Rows).

%!  spread_head_scon(+Which:atom, +Pointer:integer, +Scon:integer) is semidet.
%!  spread_scon(+Which:atom, +Scon:integer, +Swork) is semidet.
%
%   Copy a SCON from the head to the unlocked rows of its phrase: to `all`, or to those where it is `unset`.
%   Only words have SCONs above 20.

spread_head_scon(Which, Pointer, Scon) :-
    pointed(Pointer, Swork),
    spread_scon(Which, Scon, Swork).

spread_scon(Which, Scon, swork(_, _, _, Word, _, Entries)) :-
    scon(Word, Scon, Value),
    maplist(spread_to_entry(Which, Scon, Value), Entries).

spread_to_entry(Which, Scon, Value, Entry) :-
    content_rows(Entry, Rows),
    maplist(spread_to_row(Which, Scon, Value), Rows).

spread_to_row(Which, Scon, Value, Row) :-
    (   ( Scon =< scon#last_shared ; word_of(Row, number, _) ),
        ( Which == all ; scon(Row, Scon, 0) )
    ->  set_unlocked(Scon, Value, Row)
    ;   true
    ).

%!  set_cell(+Cell:integer, +Source:integer, +Selector:integer) is semidet.
%
%   Store a number in a cell, add it (selector 900) or subtract it (800); or store what Selector names of a pointed
%   element. Source 33 is the element that was remembered.

set_cell(Cell, Source, Selector) :-
    (   Source < 0
    ->  (   pointed(Source, Swork)
        ->  selected(Selector, Swork, Value)
        ;   Value = 0
        )
    ;   Source == 33,
        \+ first_pass
    ->  (   state(remembered, Position-_),
            swork_at(Position, Swork)
        ->  selected(Selector, Swork, Value)
        ;   cell(Cell, Value)
        )
    ;   Source-Selector == 0-11,
        first_pass
    ->  state(last_slot, Value)
    ;   memberchk(Selector-Sign, [900-1, 800-(-1)])
    ->  cell(Cell, Old),
        Value is Old + Sign * Source
    ;   Value = Source
    ),
    set_cell(Cell, Value).

selected(Selector, swork(_, Type, Form, Word, Head, _), Value) :-
    (   memberchk(Selector, [50, 350])
    ->  Value = Type
    ;   memberchk(Selector, [21, 51, 351])
    ->  Value = Form
    ;   memberchk(Selector, [52, 352])
    ->  saved_form(Word, Value)
    ;   Selector == 456
    ->  maplist(scon(Head), [scon#gender, scon#number, scon#person], [Gender, Number, Person]),
        Value is Gender * 100 + max(1, Number) * 10 + Person
    ;   Selector == 868
    ->  row_number(Word, Value)
    ;   scon(Head, Selector, Value)
    ).
