:- module(logos_clauses,
          [ open_clause/10,             % +First, +Antecedent, +Marker (4), +Bos (3), -Flow
            close_clause/5,             % +Last, +Class, +Type, +Form, -Flow
            change_marker/4,            % +Class, +Type, +Form, +Constant
            force_clause_closed/0,
            start_clauses/0,
            enter_clause_at/1,          % +Position
            leave_clause/0,
            make_room_in_clauses/2,     % +Position, +Row
            too_many_insertions/0,
            saved_form_operand/2        % +Operand, -Form
          ]).
:- encoding(utf8).
:- use_module('../../../fields').
:- use_module('../../names').
:- use_module('../output').
:- use_module('../rows').
:- use_module('../search').
:- use_module('../state').
:- use_module('../sworks').

/** <module> Clause dislocation

TRAN2 cuts an embedded clause out, leaves a marker in its place, and puts it at the end of the sentence between a BOS
and an EOS of its own. No rule matches across clauses. After TRAN4 the clause returns to its marker.

A clause is a dict. `first` and `last` are its input sworks, and `first_out` and `last_out` its output phrases.
The register `open` has open(Clause, Origin, Marker, Bos, EosRow, FirstChild) for those that are not yet closed.
*/

:- fields(open(clause, origin, marker, bos, eos_row, first_child)).

%!  start_clauses is det.
%
%   Begin a pass in the main clause. After TRAN2, each clause's input is the phrases that it wrote in the pass before.

start_clauses :-
    (   state(pass, 2)
    ->  swork_count(Count),
        new_clause(_{first:1, last:Count}, Main)
    ;   state(clauses, Clauses),
        maplist(read_output, Clauses),
        Clauses = [Main|_]
    ),
    b_set_dict(first_out, Main, 1),
    set_state(clause, Main).

new_clause(Fields, Clause) :-
    state(clauses, Clauses0),
    length([_|Clauses0], Number),
    put_dict(Fields,
             clause{number:Number, parent:0, first:0, last:0, first_out:0, last_out:0, marker:none,
                    antecedent:none, antecedent_phrase:[], pronoun:none, cells:[], left:0, right:inf},
             Clause),
    append(Clauses0, [Clause], Clauses),
    set_state(clauses, Clauses).

read_output(Clause) :-
    _{first_out:First, last_out:Last, cells:Cells} :< Clause,
    exclude(lasts_one_pass, Cells, Kept),
    update(Clause, [first-First, last-Last, first_out-0, last_out-0, cells-Kept, left-0, right-inf]).

lasts_one_pass(Cell-_) :-
    between(cell#first_of_pass, cell#last_of_pass, Cell).

update(_, []).
update(Clause, [Key-Value|Pairs]) :-
    b_set_dict(Key, Clause, Value),
    update(Clause, Pairs).

%!  enter_clause_at(+Position:integer) is det.
%!  leave_clause is det.
%
%   enter_clause_at/1 goes on to the next clause if Position is past the current one. leave_clause/0 notes where the
%   current one's output ends.

enter_clause_at(Position) :-
    (   state(clause, Current),
        Current \== none,
        get_dict(last, Current, Last),
        Position > Last
    ->  swork_at(Position, Swork),
        field(swork:word, Swork, Word),
        word_of(Word, clause, Number),
        (   get_dict(number, Current, Number)
        ->  b_set_dict(last, Current, Position)
        ;   state(open, [])
        ->  enter_clause(Number, Current, Swork)
        ;   force_clause_closed
        )
    ;   true
    ).

enter_clause(Number, Current, Swork) :-
    clear_cells(cell#first_of_pass, cell#last_of_pass),
    (   state(pass, 4)
    ->  next_phrase(Swork)
    ;   true
    ),
    state(phrase_number, First),
    Last is First - 1,
    b_set_dict(last_out, Current, Last),
    state(clauses, Clauses),
    nth1(Number, Clauses, Clause),
    b_set_dict(first_out, Clause, First),
    set_state(clause, Clause).

leave_clause :-
    state(clause, Clause),
    (   Clause == none
    ->  true
    ;   state(phrase_number, Last),
        b_set_dict(last_out, Clause, Last)
    ).

%!  too_many_insertions is semidet.
%
%   Rules have added more words than any sentence of this length needs, so they must be looping.

too_many_insertions :-
    state(words, Count),
    state(input_words, Given),
    (   first_pass                  % Only twenty rows are kept for inserted words.
    ->  Count >= Given + 20
    ;   Count >= max(100, 4 * Given)
    ).

%!  saved_form_operand(+Operand:integer, -Form:integer) is semidet.
%
%   An operand is a form, or a pointer to the word whose saved form it stands for.

saved_form_operand(Operand, Form) :-
    (   Operand < -70
    ->  pointed(Operand, swork(_, _, _, Word, _, _)),
        saved_form(Word, Form)
    ;   Form = Operand
    ).

%!  open_clause(+First, +Antecedent, +Class, +Type, +Form, +Constant, +BosClass, +BosType, +BosForm, -Flow)
%!      is semidet.
%
%   Begin a clause at a pointed element. The four operands after Antecedent describe its marker.

open_clause(_, _, _, _, _, _, _, _, _, left) :-
    (   too_many_insertions
    ;   state(open, Open),
        length(Open, Depth),
        Depth >= 12
    ),
    !,
    retire_rule("rules keep opening clauses").
open_clause(FirstPointer, AntecedentPointer, Class, Type, Form, Constant, BosClass, BosType, BosForm, next) :-
    pointed_position(FirstPointer, First),
    swork_at(First, _),
    (   AntecedentPointer < -70
    ->  pointed(AntecedentPointer, swork(_, _, _, Antecedent, _, Entries))
    ;   Antecedent-Entries = none-[]
    ),
    new_swork(Class, Type, Form, Marker),
    marker_target(Constant, Marker),
    new_swork(BosClass, BosType, BosForm, Bos),
    inserted_row(0, Eos),
    state(clause, Parent),
    _{number:Outer, last:Last} :< Parent,
    field(swork:word, Marker, MarkerRow),
    new_clause(_{parent:Outer, first:First, last:Last, marker:MarkerRow, antecedent:Antecedent,
                 antecedent_phrase:Entries},
               Clause),
    get_dict(number, Clause, Number),
    set_word(MarkerRow, marks, Number),
    join(Outer, Marker),
    state(origin, Origin),
    state(open, Open),
    (   Open = [Enclosing|_],
        field(open:first_child, Enclosing, none)
    ->  set_field(open:first_child, Enclosing, Clause)
    ;   true
    ),
    set_states([clause-Clause, open-[open(Clause, Origin, Marker, Bos, Eos, none)|Open]]).

new_swork(Class, Type, Form, Swork) :-
    saved_form_operand(Form, Saved),
    inserted_row(Saved, Row),
    coded_swork(Class, Type, Form, Row, Swork).

coded_swork(ClassOperand, TypeOperand, FormOperand, Row,
            swork(Class, Type, Form, Row, Row, [entry(address#blank, Row, 0)])) :-
    maplist(field_operand, [class, type, form], [ClassOperand, TypeOperand, FormOperand], [Class, Type, Form]),
    set_codes(Class, Type, Row).

set_codes(Class, Type, Row) :-
    (   Type =< 16
    ->  Scon = scon#superset
    ;   Type =< 99
    ->  Scon = scon#set
    ;   Scon = scon#subset
    ),
    set_scons([scon#kind-Class, Scon-Type], Row).

marker_target(Operand, swork(_, _, _, _, _, [Entry])) :-
    (   Operand > 0
    ->  Address is -Operand,
        set_field(entry:address, Entry, Address)
    ;   Operand < -70,
        pointed(Operand, Model),
        head_entry(Model, entry(Address, _, _))
    ->  set_field(entry:address, Entry, Address)
    ;   true
    ).

join(Number, swork(_, _, _, Word, _, _)) :-
    set_word(Word, clause, Number).

%!  change_marker(+Class, +Type, +Form, +Constant:integer) is semidet.
%
%   Change the marker of the open clause. 0 or -1 keeps a code.

change_marker(Class, Type, Form, Constant) :-
    state(open, [open(_, _, Marker, _, _, _)|_]),
    maplist(change_code(Marker), [class, type, form], [Class, Type, Form]),
    Marker = swork(NewClass, NewType, NewForm, Row, _, _),
    set_codes(NewClass, NewType, Row),
    set_word(Row, form, NewForm),
    marker_target(Constant, Marker).

change_code(Swork, Field, Operand) :-
    (   between(-1, 0, Operand)
    ->  true
    ;   field_operand(Field, Operand, Value),
        set_swork_field(Field, Swork, Value)
    ).

%!  close_clause(+Last, +Class, +Type, +Form:integer, -Flow) is semidet.
%!  force_clause_closed is det.
%
%   End the open clause at a pointed element, give it an EOS with these codes, and move it. The search resumes where
%   the clause was opened. A clause that no rule closes reaches to the end of its parent.

close_clause(LastPointer, Class, Type, Form, Flow) :-
    (   state(open, [])
    ->  complain("no clause is open, so the rest of the rule was left out", []),
        Flow = done
    ;   pointed_position(LastPointer, Last),
        swork_at(Last, _),
        move_clause(Last, Class, Type, Form),
        Flow = next
    ).

force_clause_closed :-
    complain("a clause was opened and no rule closed it", []),
    state(clause, Clause),
    _{first:First, last:Last0} :< Clause,
    before_eos(First, Last0, Last),
    move_clause(Last, wc#punctuation, type#eos, 1).

before_eos(First, Last0, Last) :-
    (   First < Last0,
        swork_at(Last0, swork(wc#punctuation, type#eos, _, _, _, _))
    ->  Last is Last0 - 1
    ;   Last = Last0
    ).

% The clause goes after its parent's sworks, but before the clauses that were cut out of it.
move_clause(Given, Class, Type, Form) :-
    state(open, [open(Clause, Origin, Marker, Bos, EosRow, Child)|Open]),
    _{number:Number, parent:Outer, first:First} :< Clause,
    state(clauses, Clauses),
    nth1(Outer, Clauses, Parent),
    swork_count(Count),
    (   get_dict(last, Parent, Given)
    ->  before_eos(First, Given, Wanted)
    ;   Wanted = Given
    ),
    (   Child \== none,
        get_dict(first, Child, Landing),
        between(First, Count, Landing)
    ->  true
    ;   Landing is Count + 1
    ),
    Last is max(First - 1, min(Wanted, Landing - 1)),
    Kept is First - 1,
    Length is Last - Kept,
    Passed is Landing - Last - 1,
    saved_form_operand(Form, Saved),
    set_word(EosRow, form, Saved),
    coded_swork(Class, Type, Form, EosRow, Eos),
    maplist(length, [Before, Inside, After], [Kept, Length, Passed]),
    swork_list(Old),
    append([Before, Inside, After, Children], Old),
    append([Bos|Inside], [Eos], Moved),
    append([Before, [Marker|After], Moved, Children], Sworks),
    set_sworks(Sworks),
    maplist(join(Number), Moved),
    maplist(move_bounds(First, Last, Landing), Clauses),
    NewFirst is First + 1 + Passed,
    NewLast is NewFirst + Length + 1,
    update(Clause, [first-NewFirst, last-NewLast]),
    Weight is min(8, Length // 2),
    field(swork:head, Marker, MarkerRow),
    set_scon(scon#clause_weight, Weight, MarkerRow),
    set_states([clause-Parent, open-Open, resume-Origin]).

move_bounds(From, To, Landing, Clause) :-
    _{first:First, last:Last} :< Clause,
    (   First < From
    ->  NewFirst = First,
        (   Last > To
        ->  NewLast is Last - (To - From)
        ;   Last > From
        ->  NewLast is From - 1
        ;   NewLast = Last
        )
    ;   (   First =< To
        ->  Shift is Landing - To
        ;   First < Landing
        ->  Shift is From - To
        ;   Shift = 3
        ),
        NewFirst is First + Shift,
        NewLast is Last + Shift
    ),
    update(Clause, [first-NewFirst, last-NewLast]).

%!  make_room_in_clauses(+Position:integer, +Row) is det.
%
%   A word with Row has been inserted at Position, in the current clause.

make_room_in_clauses(Position, Row) :-
    state(clause, Current),
    get_dict(number, Current, Number),
    set_word(Row, clause, Number),
    state(clauses, Clauses),
    maplist(make_room(Position), Clauses),
    state(open, Open),
    maplist(move_origin(Position), Open).

make_room(Position, Clause) :-
    _{first:First0, last:Last0} :< Clause,
    maplist(after_insertion(Position), [First0, Last0], [First, Last]),
    update(Clause, [first-First, last-Last]).

move_origin(Position, Open) :-
    field(open:origin, Open, Origin0),
    after_insertion(Position, Origin0, Origin),
    set_field(open:origin, Open, Origin).

after_insertion(Position, Old, New) :-
    (   Old >= Position
    ->  New is Old + 1
    ;   New = Old
    ).
