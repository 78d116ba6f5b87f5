:- module(logos_sworks,
          [ swork_record/1,             % -Fields
            entry_record/1,             % -Fields
            swork_at/2,                 % +Position, -Swork
            swork_count/1,              % -Count
            swork_list/1,               % -Sworks
            set_sworks/1,               % +Sworks
            pointer/1,                  % +Operand
            element_position/2,         % +Element, -Position
            pointed_position/2,         % +Pointer, -Position
            pointed/2,                  % +Pointer, -Swork
            pointed_head/2,             % +Pointer, -Row
            pointed_scon/3,             % +Pointer, +Scon, -Value
            swork_field/3,              % +Field, +Swork, ?Value
            set_swork_field/3,          % +Field, +Swork, +Value
            field_operand/3,            % +Field, +Operand, -Value
            scon_operand/3,             % +Scon, +Operand, -Value
            semantic_codes/2,           % +Swork, -Codes
            source_codes/2,             % +Swork, -Codes
            rows/2,                     % +Swork, -Rows
            all_rows/2,                 % +Swork, -Rows
            inner_rows/2,               % +Entry, -Rows
            head_entry/2,               % +Swork, -Entry
            swork_report/2              % +Swork, -Report
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module(rows).
:- use_module(state).

/** <module> The sworks that a pass reads, and the pointers to them

A swork is swork(Class, Type, Form, Word, Head, Entries). Word and Head are rows (see rows.pl), and nearly always the
same one. Entries is its phrase in the OPADR: a list of entry(Address, Row, Content). A VC's Content is 0, an address,
or group(Items) with Address-Row pairs. Copies of an entry share its group.

The register `frame` is frame(Base, Stretches). The running rule's first element is at Base+1, and Stretches
has Element-Extra for each stretch, where Extra is one less than the number of sworks that it covers.
*/

%!  swork_record(-Fields) is det.
%
%   The names of the fields of the record `swork`, for modules that use them: see fields.pl.

:- fields(swork(class, type, form, word, head, entries)).

%!  entry_record(-Fields) is det.
%
%   The names of the fields of the record `entry`, for modules that use them: see fields.pl.

:- fields(entry(address, row, content)).

%!  swork_at(+Position:integer, -Swork) is semidet.
%!  swork_count(-Count:integer) is det.
%!  swork_list(-Sworks:list) is det.
%!  set_sworks(+Sworks:list) is det.
%
%   Read and write the input of the pass.

swork_at(Position, Swork) :-
    Position > 0,
    state(sworks, Sworks),
    arg(Position, Sworks, Swork).

swork_count(Count) :-
    state(sworks, Sworks),
    functor(Sworks, _, Count).

swork_list(List) :-
    state(sworks, Sworks),
    Sworks =.. [_|List].

set_sworks(List) :-
    Sworks =.. [sworks|List],
    set_state(sworks, Sworks).

%!  pointer(+Operand:integer) is semidet.
%
%   Operand points to an element: -81 to the first, -82 to the second, -80 to the swork before the match.

pointer(Operand) :-
    Operand =< -71,
    Operand >= -90.

%!  element_position(+Element:integer, -Position:integer) is det.
%!  pointed_position(+Pointer:integer, -Position:integer) is det.
%
%   Where an element of the running rule is. Element 1 is the first.

element_position(Element, Position) :-
    state(frame, frame(Base, Stretches)),
    Plain is Base + Element,
    stretched(Stretches, Element, Plain, Position).

stretched([], _, Position, Position).
stretched([Stretch-Extra|Stretches], Element, Position0, Position) :-
    (   Element > Stretch
    ->  Position1 is Position0 + Extra
    ;   Position1 = Position0
    ),
    stretched(Stretches, Element, Position1, Position).

pointed_position(Pointer, Position) :-
    Element is -80 - Pointer,
    element_position(Element, Position).

%!  pointed(+Pointer:integer, -Swork) is semidet.
%!  pointed_head(+Pointer:integer, -Row) is semidet.
%!  pointed_scon(+Pointer:integer, +Scon:integer, -Value:integer) is semidet.
%
%   What a pointer names. They fail outside the sentence.

pointed(Pointer, Swork) :-
    pointed_position(Pointer, Position),
    swork_at(Position, Swork).

pointed_head(Pointer, Head) :-
    pointed(Pointer, swork(_, _, _, _, Head, _)).

pointed_scon(Pointer, Scon, Value) :-
    pointed_head(Pointer, Head),
    scon(Head, Scon, Value).

%!  swork_field(+Field:atom, +Swork, ?Value) is semidet.
%!  set_swork_field(+Field:atom, +Swork, +Value) is det.
%
%   Read and write a field whose name is only known at run time. Otherwise use field(swork:Name, Swork, Value).

swork_field(Field, Swork, Value) :-
    place(Field, Place),
    arg(Place, Swork, Value).

set_swork_field(Field, Swork, Value) :-
    place(Field, Place),
    setarg(Place, Swork, Value).

term_expansion(places, Places) :-
    swork_record(Fields),
    findall(place(Name, Place), arg(Place, Fields, Name), Places).

places.

%!  field_operand(+Field:atom, +Operand:integer, -Value:integer) is semidet.
%!  scon_operand(+Scon:integer, +Operand:integer, -Value:integer) is semidet.
%
%   An operand is a value, or a pointer to the element that has it.

field_operand(Field, Operand, Value) :-
    (   Operand < -70
    ->  pointed(Operand, Swork),
        swork_field(Field, Swork, Value)
    ;   Value = Operand
    ).

scon_operand(Scon, Operand, Value) :-
    (   Operand < -70
    ->  pointed_scon(Operand, Scon, Value)
    ;   Value = Operand
    ).

%!  semantic_codes(+Swork, -Codes:list(integer)) is det.
%
%   Codes is [Superset, Set, Type].

semantic_codes(swork(_, Type, _, _, Head, _), [Superset, Set, Type]) :-
    scon(Head, scon#superset, Superset),
    scon(Head, scon#set, Set).

%!  source_codes(+Swork, -Codes) is det.
%
%   Codes is codes(Class, Type, Form, SavedForm, Scons): a copy of all that semtab matches on.

source_codes(swork(Class, Type, Form, _, Head, _),
             codes(Class, Type, Form, Saved, [scon#set-Set, scon#superset-Superset, scon#source_feature-Source])) :-
    saved_form(Head, Saved),
    maplist(scon(Head), [scon#set, scon#superset, scon#source_feature], [Set, Superset, Source]).

%!  rows(+Swork, -Rows:list) is det.
%!  all_rows(+Swork, -Rows:list) is det.
%!  inner_rows(+Entry, -Rows:list) is det.
%
%   rows/2 gives the rows of a phrase's entries. all_rows/2 adds the rows of the groups that its VCs hold.
%   inner_rows/2 gives those of one entry's group.

rows(swork(_, _, _, _, _, Entries), Rows) :-
    maplist(entry_row, Entries, Rows).

entry_row(entry(_, Row, _), Row).

all_rows(swork(_, _, _, _, _, Entries), Rows) :-
    entry_rows(Entries, Rows).

entry_rows([], []).
entry_rows([Entry|Entries], [Row|Rows]) :-
    field(entry:row, Entry, Row),
    inner_rows(Entry, Inner),
    append(Inner, Rest, Rows),
    entry_rows(Entries, Rest).

inner_rows(entry(_, _, Content), Rows) :-
    (   Content = group(Items)
    ->  pairs_values(Items, Rows)
    ;   Rows = []
    ).

%!  head_entry(+Swork, -Entry) is semidet.
%
%   Entry is the first in the phrase that has the head's row.

head_entry(swork(_, _, _, _, Head, Entries), Entry) :-
    member(Entry, Entries),
    field(entry:row, Entry, Row),
    same_term(Row, Head),
    !.

%!  swork_report(+Swork, -Report:list(integer)) is det.
%
%   Report is [Class, Type, Form, Word], with the number of the word's row.

swork_report(swork(Class, Type, Form, Word, _, _), [Class, Type, Form, Number]) :-
    row_number(Word, Number).
