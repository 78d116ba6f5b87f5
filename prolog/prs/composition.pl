:- module(prs_composition,
          [ compose_facts/4,            % +Settings, +Facts, -Composed, -Spelling
            restore_facts/4             % +Spelling, +Rules, +Facts, -Restored
          ]).
:- encoding(utf8).
:- use_module(library(apply), [convlist/3, foldl/4, maplist/3]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).

/** <module> Rules see composed letters, and the output has the letters that came

Rule files are composed when they are read. Facts are composed for each rule set, if Python has found that any
need it. Python composes each atom, as python:compose/2.
*/

%!  compose_facts(+Settings:dict, +Facts:list(pair), -Composed:list(pair), -Spelling) is det.
%
%   Facts are Fact-Context. Spelling is for restore_facts/4.

compose_facts(Settings, Facts, Facts, same) :-
    \+ get_dict(compose, Settings, true),
    !.
compose_facts(_, Facts, Composed, spelling(Originals, Written)) :-
    findall(Atom, ( member(Fact-_, Facts), atom_in(Fact, Atom) ), Found),
    sort(Found, Atoms),
    maplist(atom_form, Atoms, Pairs),
    list_to_assoc(Pairs, Forms),
    maplist(composed(Forms), Facts, Composed, Sources),
    grouped(Sources, Originals),
    findall(Form-Atom, member(Atom-Form, Pairs), Inverse),
    grouped(Inverse, Written).

atom_in(Atom, Atom) :-
    atom(Atom).
atom_in(Term, Atom) :-
    compound(Term),
    (   compound_name_arity(Term, Atom, _)
    ;   arg(_, Term, Argument),
        atom_in(Argument, Atom)
    ).

atom_form(Atom, Atom-Form) :-
    atom_string(Atom, Text),
    python:compose(Text, Composed),
    (   Composed == Text
    ->  Form = Atom
    ;   atom_string(Form, Composed)
    ).

composed(Forms, Fact-Context, Form-Context, Form-(Fact-Context)) :-
    map_atoms(form(Forms), Fact, Form).

form(Forms, Atom, Form) :-
    get_assoc(Atom, Forms, Form).

grouped(Pairs, Assoc) :-
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    list_to_assoc(Groups, Assoc).

map_atoms(Change, Term, Changed) :-
    (   atom(Term)
    ->  call(Change, Term, Changed)
    ;   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        call(Change, Name, NewName),
        maplist(map_atoms(Change), Arguments, NewArguments),
        compound_name_arguments(Changed, NewName, NewArguments)
    ;   Changed = Term
    ).

%!  restore_facts(+Spelling, +Rules:atom, +Facts:list(pair), -Restored:list(pair)) is det.
%
%   A fact of the input is spelt as it came. An atom of a new fact is spelt as in the input, or else as in
%   the rule files of the module Rules.

restore_facts(same, _, Facts, Facts).
restore_facts(spelling(Originals, Written), Rules, Facts, Restored) :-
    foldl(restored(Originals, Written, Rules), Facts, Restored, []).

% Of two spellings of one fact, both return if every reading had both.
restored(Originals, Written, Rules, Form-Context, Restored, Rest) :-
    (   get_assoc(Form, Originals, [First-_|Others])
    ->  convlist(certain(First, Context), Others, More),
        foldl(listed, [First-Context|More], Restored, Rest)
    ;   map_atoms(written(Written, Rules), Form, Fact),
        Restored = [Fact-Context|Rest]
    ).

certain(First, Context, Fact-1, Fact-Context) :-
    Fact \== First.

listed(Item, [Item|Rest], Rest).

written(Written, Rules, Form, Atom) :-
    (   get_assoc(Form, Written, [Known|_])
    ->  Atom = Known
    ;   current_predicate(Rules:spelt/2),
        Rules:spelt(Form, Known)
    ->  Atom = Known
    ;   Atom = Form
    ).
