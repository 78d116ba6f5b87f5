:- module(prs_matching,
          [ qp/3,                       % ?Name, ?Arguments, ?Term
            qp_if_known/3,              % ?Name, ?Arguments, ?Term
            splice/4,                   % +Facts, +Where, -Actions, ?Tail
            computed/2                  % +Terms, -Plain
          ]).
:- encoding(utf8).
:- reexport(store, [fact/4, fact_by/6, entry/4, absent/3]).
:- use_module('../replies').
:- use_module(values).

/** <module> All that compiled rules call

`docs/architecture.md` lists the predicates that a compiled rule set defines.
*/

%!  qp(?Name, ?Arguments:list, ?Term) is semidet.
%
%   Term is the predicate Name with Arguments. Either Term or Name must be known.

qp(Name, Arguments, Term) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Functor, Arguments),
        atom_value(Functor, Name)
    ;   nonvar(Term)
    ->  Name = Term,
        Arguments = []
    ;   Arguments == [],
        nonvar(Name)
    ->  Term = Name
    ;   ( atom(Name) ; number(Name) ),
        is_list(Arguments)
    ->  atom_string(Name, Text),
        atom_string(Functor, Text),
        compound_name_arguments(Term, Functor, Arguments)
    ;   raise(run, nowhere, "qp needs an atom and a list of arguments, and has ~p and ~p", [Name, Arguments])
    ).

%!  qp_if_known(?Name, ?Arguments:list, ?Term) is semidet.
%
%   As qp/3, but does nothing if too little is known yet.

qp_if_known(Name, Arguments, Term) :-
    (   var(Term),
        \+ ( nonvar(Name), is_list(Arguments) )
    ->  true
    ;   qp(Name, Arguments, Term)
    ).

%!  splice(+Facts:list, +Where, -Actions:list, ?Tail) is det.
%
%   The actions that add Facts, for `$splice`. Where is `here` or `everywhere`.

splice(Facts, Where, Actions, Tail) :-
    (   is_list(Facts)
    ->  spliced(Facts, Where, Actions, Tail)
    ;   raise(run, nowhere, "$splice needs a list, and has ~p", [Facts])
    ).

spliced([], _, Tail, Tail).
spliced([Fact|Facts], Where, [Action|Actions], Tail) :-
    ( Where == here -> Action = add(Fact) ; Action = everywhere(add(Fact)) ),
    spliced(Facts, Where, Actions, Tail).

%!  computed(+Terms, -Plain) is det.
%
%   What an attachment has computed, as it would be read from a file: `'12'` is 12, and a string an atom.

computed(Terms, Plain) :-
    (   acyclic_term(Terms),
        plain(Terms, Plain0)
    ->  Plain = Plain0
    ;   raise(run, nowhere, "an attachment made a term that a fact cannot hold", [])
    ).
