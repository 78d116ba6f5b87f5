:- module(logos_parents,
          [ hand_cells_down/4,          % +First, +Last, +Direction, +Pointer
            read_from_parent/3,         % +Cell, +Number, +Source
            set_marker_scons/2,         % +Kind, +Pairs
            mark_relative_pronoun/1,    % +Pointer
            antecedent/2,               % +Pronoun, -Noun
            fill_parent_vc/4            % +Where, +Vc, +Content, +Mode
          ]).
:- encoding(utf8).
:- use_module('../../../fields').
:- use_module('../../names').
:- use_module('../output').
:- use_module('../rows').
:- use_module('../state').
:- use_module('../sworks').
:- use_module(loads).
:- use_module(vcs).

/** <module> Passing cells, SCONs and VC contents between a dislocated clause and its parent
*/

%!  hand_cells_down(+First:integer, +Last:integer, +Direction:integer, +Pointer:integer) is semidet.
%
%   Save a range of cells for the clauses whose markers lie to the right (-96) or left (-97) of a pointed element.
%   Without a range, that element becomes the limit of the next such search.

hand_cells_down(First, Last, Direction, Pointer) :-
    pointed_position(Pointer, Position),
    state(clause, Clause),
    memberchk(Direction-Side, [(-96)-right, (-97)-left]),
    (   ( First == 0 ; Last == 0 )
    ->  b_set_dict(Side, Clause, Position)
    ;   findall(Cell-Value, ( between(First, Last, Cell), cell(Cell, Value) ), Cells),
        _{first:Start, last:End, left:Left, right:Right} :< Clause,
        (   Side == right
        ->  From = Position,
            To is min(End, Right),
            Limit = inf
        ;   From is max(Start, Left),
            To = Position,
            Limit is Position + 1
        ),
        findall(Child, marked_between(From, To, Child), Children),
        maplist(give_cells(Cells), Children),
        b_set_dict(Side, Clause, Limit)
    ).

marked_between(From, To, Child) :-
    between(From, To, Position),
    swork_at(Position, Swork),
    rows(Swork, Rows),
    member(Row, Rows),
    word_of(Row, marks, Child),
    Child > 0.

give_cells(Cells, Number) :-
    state(clauses, Clauses),
    nth1(Number, Clauses, Clause),
    get_dict(cells, Clause, Earlier),
    append(Cells, Earlier, All),
    b_set_dict(cells, Clause, All).

%!  read_from_parent(+Cell:integer, +Number:integer, +Source:between(1, 3)) is semidet.
%
%   Set Cell from a cell that was handed down (1), a SCON of the antecedent (2) or one of the marker (3). It is 0 if
%   the clause has no such thing.

read_from_parent(Cell, Number, Source) :-
    state(clause, Clause),
    memberchk(Source-Key, [1-cells, 2-antecedent, 3-marker]),
    get_dict(Key, Clause, Held),
    (   (   Key == cells
        ->  memberchk(Number-Value, Held)
        ;   scon(Held, Number, Value)
        )
    ->  set_cell(Cell, Value)
    ;   set_cell(Cell, 0)
    ).

%!  set_marker_scons(+Kind:between(1, 2), +Pairs:list(pair)) is semidet.
%
%   Set SCONs of this clause's marker, from Scon-Cell pairs (1) or Scon-Value pairs (2).

set_marker_scons(Kind, Pairs) :-
    state(clause, Clause),
    get_dict(marker, Clause, Marker),
    (   Marker == none
    ->  true
    ;   pairs_keys_values(Pairs, Scons, Operands),
        (   Kind == wc#noun
        ->  maplist(cell, Operands, Values)
        ;   Kind == wc#verb,
            Values = Operands
        ),
        pairs_keys_values(Settings, Scons, Values),
        set_scons(Settings, Marker)
    ).

%!  mark_relative_pronoun(+Pointer:integer) is semidet.
%
%   Mark the pointed word as this clause's relative pronoun. If a semtab rule gives it a target or an inflection, the
%   clause's antecedent gets that.

mark_relative_pronoun(Pointer) :-
    pointed(Pointer, swork(_, _, _, Word, _, _)),
    state(clause, Clause),
    b_set_dict(pronoun, Clause, Word).

%!  antecedent(+Pronoun, -Noun) is semidet.
%
%   The swork Pronoun is this clause's relative pronoun, and Noun the antecedent as it was when the clause was opened.

antecedent(swork(Class, Type, Form, Word, _, _), swork(Class, Type, Form, Row, Row, Entries)) :-
    state(clause, Clause),
    Clause \== none,
    _{pronoun:Marked, antecedent:Row, antecedent_phrase:Entries} :< Clause,
    same_term(Marked, Word),
    Row \== none.

%!  fill_parent_vc(+Where:integer, +Vc:integer, +Content:integer, +Mode:integer) is semidet.
%
%   Fill a VC in the output phrase that has this clause's antecedent (Where is 1) or its marker. Mode 0 or -97 takes
%   the first such VC and any other the last; -97 and -91 add. If there is none, Content is loaded here instead.

fill_parent_vc(Where, Vc, Operand, Mode) :-
    vc_content(Operand, Content),
    (   parent_vc(Where, Vc, Mode, Entry)
    ->  (   memberchk(Mode, [-97, -91])
        ->  put_in_vc(add, Content, Entry)
        ;   put_in_vc(replace, Content, Entry)
        )
    ;   complain("the parent clause has no VC ~d there, so its content was loaded in this clause", [Vc]),
        (   integer(Content)
        ->  load_constant(Content, 0)
        ;   load_swork(Content, 0, none)
        )
    ).

parent_vc(Where, Vc, Mode, Entry) :-
    state(clause, Clause),
    (   Where == 1
    ->  get_dict(antecedent, Clause, Row)
    ;   get_dict(marker, Clause, Row)
    ),
    output_sworks(Phrases),
    member(Phrase, Phrases),
    rows(Phrase, Rows),
    member(Own, Rows),
    same_term(Own, Row),
    !,
    field(swork:entries, Phrase, Entries),
    (   memberchk(Mode, [0, -97])
    ->  Searched = Entries
    ;   reverse(Entries, Searched)
    ),
    find_vc(Vc, Searched, Entry).
