:- module(prs_attribute_names,
          [ lower_names/5,              % +Rules, +Settings, +Facts0, -Facts, -Spelling
            restore_names/3             % +Spelling, +Facts0, -Facts
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, put_assoc/4]).
:- use_module(library(lists), [member/2]).
:- use_module(journal).

/** <module> The option lower_case_attributes: rules see `TNS-ASP` as `tns_asp`

An attribute is the predicate of a fact with two arguments. The input's names are lowered before the rules
run and restored afterwards. A name that the rules bring in follows the input: it is put in capitals if the
input had any name in capitals.
*/

%!  lower_names(+Rules:atom, +Settings:dict, +Facts0:pairs, -Facts:pairs, -Spelling) is det.
%
%   Spelling is what restore_names/3 needs.

lower_names(Rules, Settings, Facts0, Facts, spelling(Back)) :-
    get_dict(lower_case_attributes, Settings, 1),
    names(Facts0, Names),
    once(( member(Name, Names), \+ downcase_atom(Name, Name) )),
    !,
    empty_assoc(Empty),
    foldl(same, Names, Empty, Taken),
    foldl(lowered(Rules), Names, Empty-Taken, Forth-Known),
    (   get_dict(rank, Settings, _),
        \+ get_assoc(weight, Known, _)
    ->  same(weight, Known, Back)       % In capitals, the rules' weights would not count.
    ;   Back = Known
    ),
    maplist(renamed(Forth), Facts0, Facts).
lower_names(_, _, Facts, Facts, unchanged).

same(Name, Names0, Names) :-
    put_assoc(Name, Names0, Name, Names).

lowered(Rules, Name, Forth0-Back0, Forth-Back) :-
    downcase_atom(Name, Down),
    replaced(Down, -, '_', Lower),
    (   ( Lower == Name ; Rules:spelt(Name) )
    ->  Forth-Back = Forth0-Back0
    ;   get_assoc(Lower, Back0, Other)
    ->  warn("the input has both ~w and ~w; in these rules ~w means ~w", [Name, Other, Lower, Other]),
        Forth-Back = Forth0-Back0
    ;   put_assoc(Name, Forth0, Lower, Forth),
        put_assoc(Lower, Back0, Name, Back)
    ).

%!  restore_names(+Spelling, +Facts0:pairs, -Facts:pairs) is det.

restore_names(unchanged, Facts, Facts).
restore_names(spelling(Known), Facts0, Facts) :-
    names(Facts0, Names),
    foldl(raised, Names, Known, Back),
    maplist(renamed(Back), Facts0, Facts).

% An underscore at the start is XLE's own, as in _SUBCAT-FRAME.
raised(Name, Back0, Back) :-
    (   ( get_assoc(Name, Back0, _) ; reserved(Name) ; \+ downcase_atom(Name, Name) )
    ->  Back = Back0
    ;   upcase_atom(Name, Up),
        (   atom_concat('_', Rest, Up)
        ->  replaced(Rest, '_', -, Tail),
            atom_concat('_', Tail, Upper)
        ;   replaced(Up, '_', -, Upper)
        ),
        put_assoc(Name, Back0, Upper, Back)
    ).

reserved(Name) :-
    memberchk(Name, [lex_id, in_set, scopes, subsume, eq, phi, cproj, state]).
reserved(Name) :-
    member(Prefix, [xml_, xfr_, $]),
    sub_atom(Name, 0, _, _, Prefix).

names(Facts, Names) :-
    findall(Name, ( member(Fact-_, Facts), compound(Fact), compound_name_arity(Fact, Name, 2) ), All),
    sort(All, Names).

renamed(Names, Fact0-Context, Fact-Context) :-
    (   compound(Fact0),
        compound_name_arguments(Fact0, Old, [Node, Value]),
        get_assoc(Old, Names, New)
    ->  compound_name_arguments(Fact, New, [Node, Value])
    ;   Fact = Fact0
    ).

replaced(Atom0, Old, New, Atom) :-
    atomic_list_concat(Parts, Old, Atom0),
    atomic_list_concat(Parts, New, Atom).
