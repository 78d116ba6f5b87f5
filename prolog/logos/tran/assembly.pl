:- module(logos_assembly,
          [ assemble/1                  % -Sentence
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module(output).
:- use_module(rows).
:- use_module(state).
:- use_module(sworks).

/** <module> Assembling the final OPADR

Each VC is replaced by what it holds, and each dislocated clause is put back where its marker stands.
*/

%!  assemble(-Sentence) is det.
%
%   Sentence is one swork whose phrase is all that TRAN4 wrote, without VCs and blanks.

assemble(swork(wc#punctuation, 1, 1, First, First, Entries)) :-
    numbered_row(1, First),
    output_sworks(Phrases),
    state(clauses, Clauses),
    phrase(clause_entries(1, Clauses, Phrases, [], Placed), Entries),
    maplist(check_placed(Placed), Clauses),
    state(rows, Rows),
    maplist(show_black_hole, Rows).

clause_entries(Number, Clauses, Phrases, Placed0, Placed) -->
    { nth1(Number, Clauses, Clause),
      get_dict(first_out, Clause, First),
      get_dict(last_out, Clause, Last),
      numlist_or_none(First, Last, Numbers),
      foldl(phrase_items(Phrases), Numbers, Items, [])
    },
    items(Items, Clauses, Phrases, [Number|Placed0], Placed).

numlist_or_none(First, Last, Numbers) :-
    findall(Number, ( between(First, Last, Number), Number > 0 ), Numbers).

phrase_items(Phrases, Number, Items, Rest) :-
    nth1(Number, Phrases, Phrase),
    field(swork:entries, Phrase, Entries),
    foldl(entry_items, Entries, Items, Rest).

entry_items(entry(Address, Row, Content), Items, Rest) :-
    (   \+ vc(Address)
    ->  Items = [Address-Row|Rest]
    ;   Content = group(Inner)
    ->  maplist(without_vc, Inner, Plain),
        append(Plain, Rest, Items)
    ;   Content == 0
    ->  Items = Rest
    ;   Items = [Content-Row|Rest]
    ).

without_vc(Address-Row, Shown-Row) :-
    (   vc(Address)
    ->  Shown = address#blank
    ;   Shown = Address
    ).

vc(Address) :-
    between(-120, -100, Address).

items([], _, _, Placed, Placed) -->
    [].
items([Address-Row|Items], Clauses, Phrases, Placed0, Placed) -->
    (   { Address == address#blank }
    ->  []
    ;   [entry(Address, Row, 0)]
    ),
    (   { word_of(Row, marks, Child), Child > 0, \+ memberchk(Child, Placed0) }
    ->  clause_entries(Child, Clauses, Phrases, Placed0, Placed1)
    ;   { Placed1 = Placed0 }
    ),
    items(Items, Clauses, Phrases, Placed1, Placed).

check_placed(Placed, Clause) :-
    get_dict(number, Clause, Number),
    (   memberchk(Number, Placed)
    ->  true
    ;   complain("dislocated clause ~d is left out of the OPADR, because no rule loaded its marker", [Number])
    ).

% The original's next stage, which generates the target words, reads the black hole from another SCON than TRAN does.
show_black_hole(Row) :-
    scon(Row, scon#black_hole, Hole),
    set_scon(scon#final_black_hole, Hole, Row).
