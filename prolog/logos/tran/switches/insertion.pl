:- module(logos_insertion,
          [ insert_swork/8              % +After, +Class, +Superset, +Set, +Subset, +Form, +Constant, -Flow
          ]).
:- encoding(utf8).
:- use_module('../../../fields').
:- use_module('../../names').
:- use_module('../backspace').
:- use_module('../rows').
:- use_module('../search').
:- use_module('../state').
:- use_module('../sworks').
:- use_module(clauses).

/** <module> Adding a swork to the input of the pass
*/

%!  insert_swork(+After, +Class, +Superset, +Set, +Subset, +Form, +Constant:integer, -Flow) is semidet.
%
%   Insert a word after a pointed element. It counts as an element of the match from then on. A pointer for a code
%   copies that. A rule that keeps inserting is stopped.

insert_swork(_, _, _, _, _, _, _, left) :-
    too_many_insertions,
    !,
    retire_rule("rules keep inserting sworks"),
    state(origin, Origin),
    set_state(resume, Origin).
insert_swork(After, Class, Superset, Set, Subset, Form, Constant, next) :-
    Pointer is After - 1,
    pointed_position(Pointer, Position),
    Position > 0,
    maplist(field_operand, [class, type, form], [Class, Subset, Form], [NewClass, Type, NewForm]),
    maplist(scon_operand, [scon#kind, scon#subset, scon#set, scon#superset], [Class, Subset, Set, Superset], Values),
    saved_form_operand(Form, Saved),
    inserted_row(Saved, Row),
    pairs_keys_values(Scons, [scon#kind, scon#subset, scon#set, scon#superset], Values),
    set_scons(Scons, Row),
    Address is -Constant,
    swork_list(Before),
    nth1(Position, Sworks, swork(NewClass, Type, NewForm, Row, Row, [entry(Address, Row, 0)]), Before),
    set_sworks(Sworks),
    (   first_pass                  % In TRAN1 a word's row has the number of its place.
    ->  maplist(swork_field(word), Sworks, Rows),
        renumber_rows(Rows)
    ;   make_room_in_clauses(Position, Row)
    ),
    Element is -80 - Pointer,
    make_room_in_match(Element, Position),
    resume_after_insertion.

make_room_in_match(Element, Position) :-
    state(frame, frame(Base, Before)),
    maplist(move_stretch(Element), Before, Stretches),
    set_state(frame, frame(Base, Stretches)),
    state(last_consumed, Last),
    (   Position =< Last
    ->  Moved is Last + 1,
        set_state(last_consumed, Moved)
    ;   true
    ).

move_stretch(Inserted, Element-Extra, Moved-Extra) :-
    (   Element >= Inserted
    ->  Moved is Element + 1
    ;   Moved = Element
    ).
