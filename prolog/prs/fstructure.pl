:- module(prs_fstructure,
          [ constraint_role/2,          % +Constraint, -Role
            fact_constraint/2,          % +Fact, -Constraint
            settle_carried/4,           % +Facts0, +Carried0, -Facts, -Carried
            show_carried/5,             % +Settings, +Facts0, +Carried0, -Facts, -Carried
            conceal_carried/5,          % +Settings, +Facts0, +Carried0, -Facts, -Carried
            tree_fact/1                 % ?Fact
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module('../fields').
:- use_module(nogoods).
:- use_module(notes).
:- use_module(values).

/** <module> F-structure constraints as facts, and what the `include_*` options show to the rules
*/

% What a structure carries from input to output without showing it to the rules:
%
%   - sentence, properties: its text and its list of properties;
%   - hidden: the constraints that are not facts, as Term-Context pairs;
%   - tree: the c-structure, as Term-Context pairs;
%   - notes: selections and rule traces, as the pairs that notes.pl describes.
:- fields(carried(sentence, properties, hidden, tree, notes)).

%!  constraint_role(+Constraint, -Role) is semidet.
%
%   Role is fact(Fact), equality(eq(Node, Other)), or hidden(Constraint) for what is only carried.

constraint_role(eq(attr(Node, Name), Value), fact(Fact)) :-
    atom(Name),
    !,
    plain(Value, Plain),
    (   Node == null,
        Name == '$unconvertible_attribute'
    ->  Fact = Plain
    ;   plain(Node, Owner),
        compound_name_arguments(Fact, Name, [Owner, Plain])
    ).
constraint_role(eq(proj(Node, Name), Value), fact(Fact)) :-
    !,
    plain(proj(Node, Name, Value), Fact).
constraint_role(eq(A, B), equality(eq(var(N), Plain))) :-
    (   A = var(N)
    ->  Other = B
    ;   B = var(N),
        Other = A
    ),
    Other \= attr(_, _),
    Other \= proj(_, _),
    !,
    plain(Other, Plain).
constraint_role(in_set(A, B), fact(in_set(Member, Set))) :-
    !,
    plain(A, Member),
    plain(B, Set).
constraint_role(scopes(A, B), fact(Fact)) :-
    !,
    plain(scopes(A, B), Fact).
constraint_role(Constraint, hidden(Constraint)).

%!  fact_constraint(+Fact, -Constraint) is det.
%
%   The inverse of constraint_role/2, once semantic forms are whole again.

fact_constraint(Fact, Constraint) :-
    (   relation(Fact)
    ->  Constraint = Fact
    ;   Fact = proj(Node, Name, Value)
    ->  Constraint = eq(proj(Node, Name), Value)
    ;   compound(Fact),
        compound_name_arguments(Fact, Name, [Node, Value]),
        Name \== '[|]'
    ->  Constraint = eq(attr(Node, Name), Value)
    ;   Constraint = eq(attr(null, '$unconvertible_attribute'), Fact)
    ).

relation(in_set(_, _)).
relation(scopes(_, _)).
relation(subsume(_, _)).
relation(eq(_, _)).

%!  settle_carried(+Facts0:pairs, +Carried0, -Facts:pairs, -Carried) is det.
%
%   settle/2 for a whole structure.

settle_carried(Facts0, carried(S, P, Hidden0, Tree0, Notes0), Facts, carried(S, P, Hidden, Tree, Notes)) :-
    possible_selections(Notes0, Notes1),
    settle([Facts0, Hidden0, Tree0, Notes1], [Facts, Hidden, Tree, Notes]).

%!  show_carried(+Settings:dict, +Facts0:pairs, +Carried0, -Facts:pairs, -Carried) is det.
%
%   Move between the facts and what is carried, so that the facts are what these settings show to rules.

show_carried(Settings, Facts0, Carried0, Facts, Carried) :-
    show([include_cstr, include_proj, treat_subsumes_as_eq, include_fstr_properties, include_root_category],
         Settings, Facts0-Carried0, Facts-Carried).

show([], _, State, State).
show([Option|Options], Settings, State0, State) :-
    get_dict(Option, Settings, Value),
    (   shown(Option, Value, State0, State1)
    ->  show(Options, Settings, State1, State)
    ;   show(Options, Settings, State0, State)
    ).

shown(include_cstr, 1, Facts0-carried(S, P, H, Tree0, N), Facts-carried(S, P, H, Tree, N)) :-
    partition(tree_pair, Tree0, Known, Tree),
    maplist(plain, Known, Shown),
    append(Shown, Facts0, Facts).
shown(include_proj, 0, Facts0-carried(S, P, Hidden0, T, N), Facts-carried(S, P, Hidden, T, N)) :-
    partition(has_form(proj(_, _, _)), Facts0, Projections, Facts),
    append(Projections, Hidden0, Hidden).
shown(include_proj, 1, Facts0-Carried0, Facts-Carried) :-
    unhide(proj(_, _, _), Facts0-Carried0, Facts-Carried).
shown(treat_subsumes_as_eq, 0, Facts0-Carried0, Facts-Carried) :-
    unhide(subsume(_, _), Facts0-Carried0, Facts-Carried).
shown(include_fstr_properties, 1, Facts0-Carried, Facts-Carried) :-
    field(carried:properties, Carried, Properties),
    findall(fstr_property(Plain)-1, ( member(Property, Properties), plain(Property, Plain) ), Facts, Facts0).
shown(include_root_category, 1, Facts0-Carried, Facts-Carried) :-
    field(carried:properties, Carried, Properties),
    findall(rootcategory(Plain)-1, ( member(rootcategory(Name), Properties), plain(Name, Plain) ),
            Facts, Facts0).

unhide(Form, Facts0-carried(S, P, Hidden0, T, N), Facts-carried(S, P, Hidden, T, N)) :-
    Hidden0 \== [],
    partition(has_form(Form), Hidden0, Found, Hidden),
    maplist(plain, Found, Shown),
    append(Shown, Facts0, Facts).

has_form(Form, Term-_) :-
    subsumes_term(Form, Term).

%!  conceal_carried(+Settings:dict, +Facts0:pairs, +Carried0, -Facts:pairs, -Carried) is det.
%
%   Put the c-structure and the properties back, as the rules have left them.

conceal_carried(Settings, Facts0, Carried0, Facts, Carried) :-
    foldl(conceal(Settings), [include_cstr, include_fstr_properties, include_root_category],
          Facts0-Carried0, Facts-Carried).

conceal(Settings, Option, State0, State) :-
    (   get_dict(Option, Settings, 1)
    ->  concealed(Option, State0, State)
    ;   State = State0
    ).

concealed(include_cstr, Facts0-carried(S, P, H, Tree0, N), Facts-carried(S, P, H, Tree, N)) :-
    partition(tree_pair, Facts0, Shown, Facts),
    msort(Shown, Sorted),
    maplist(labelled, Sorted, Labelled),
    append(Labelled, Tree0, Tree).
concealed(include_fstr_properties, Facts0-carried(S, Before, H, T, N), Facts-carried(S, After, H, T, N)) :-
    partition(unambiguous(fstr_property(_)), Facts0, Shown, Facts),
    findall(Property, member(fstr_property(Property)-_, Shown), Left),
    revised(Before, _, Left, After).
concealed(include_root_category, Facts0-carried(S, Before, H, T, N), Facts-carried(S, After, H, T, N)) :-
    partition(unambiguous(rootcategory(_)), Facts0, Shown, Facts),
    pairs_keys(Shown, Left),
    revised(Before, rootcategory(_), Left, After).

% Properties have no contexts, so one that only some readings have stays a fact.
unambiguous(Form, Term-1) :-
    subsumes_term(Form, Term).

% The properties of one form are now Left. Those that the rules kept stay in place, as they were spelt.
revised(Before, Form, Left, After) :-
    findall(Property,
            ( member(Property, Before),
              \+ ( subsumes_term(Form, Property), plain(Property, Plain), \+ memberchk(Plain, Left) )
            ),
            After, New),
    msort(Left, Sorted),
    findall(Property, ( member(Property, Sorted), \+ ( member(Old, Before), plain(Old, Property) ) ), New).

tree_pair(Term-_) :-
    tree_fact(Term).

%!  tree_fact(?Fact) is nondet.
%
%   Fact has the form of a c-structure's.

tree_fact(phi(_, _)).
tree_fact(cproj(_, _)).
tree_fact(subtree(_, _, _, _)).
tree_fact(terminal(_, _, _)).
tree_fact(surfaceform(_, _, _, _)).
tree_fact(semform_data(_, _, _, _)).
tree_fact(fspan(_, _, _)).

% A label or a word is text, even if it is spelt like a number.
labelled(Term0-Context, Term-Context) :-
    (   Term0 =.. [Name, Id, Label|Rest],
        memberchk(Name, [subtree, terminal, surfaceform]),
        number(Label)
    ->  atom_string(Label, Text),
        atom_string(Atom, Text),
        Term =.. [Name, Id, Atom|Rest]
    ;   Term = Term0
    ).
