:- module(dictionary_entries,
          [ view_record/1,
            candidates/3,               % +View, +Lemma, -Numbers
            filed_near/4,               % +Module, +Direction, +Lemma, -Number
            entry_steps/4,              % +View, +Number, -Home, -Steps
            paradigm_entry/4,           % +View, +Name, +User, -Number
            obstacle/3,                 % +View, +Number, -Obstacle
            pair_rank/4                 % +View, +In, +Out, -Rank
          ]).
:- encoding(utf8).
:- use_module(library(lists)).
:- use_module('../fields').

/** <module> The entries of a compiled dictionary, as one request sees them

A symbol is a character code, or a tag such as '<n>'. The number 0 stands for no symbol.
docs/apertium-dictionaries.md lists the predicates of Module.
*/

% A view is a dictionary with the options of one request. Python writes this term.
%
%   - module: the compiled dictionary;
%   - direction: `lr` or `rl`;
%   - variants: variants(Alt, V, Vl, Vr), with '' for each that was not asked for;
%   - disabled: the numbers of the entries that are switched off.
:- fields(view(module, direction, variants, disabled)).

%!  candidates(+View, +Lemma:atom, -Numbers:list) is det.
%
%   Numbers are the entries in use that can match a word, given its lemma in lower case, and the earlier
%   entries that they may take a weight from.

candidates(View, Lemma, Numbers) :-
    fields(view, View, [module=Module, direction=Direction]),
    findall(Number,
            ( filed_near(Module, Direction, Lemma, Filed),
              ( Number = Filed ; Module:weighed_by(Filed, Direction, Number) ),
              \+ obstacle(View, Number, _)
            ),
            Found),
    sort(Found, Numbers).

%!  filed_near(+Module, +Direction, +Lemma:atom, -Number:integer) is nondet.
%
%   The index has the entry Number for a word with this lemma. The entry need not be in use.

filed_near(Module, Direction, Lemma, Number) :-
    Module:lemma(Lemma, Direction, Number).
filed_near(Module, Direction, Lemma, Number) :-
    Module:stem_length(Direction, Length),
    sub_atom(Lemma, 0, Length, _, Stem),
    Module:stem(Stem, Direction, Number).

%!  paradigm_entry(+View, +Name, +User:integer, -Number:integer) is nondet.
%
%   Number is an entry in use of the paradigm that the entry User calls.

paradigm_entry(View, Name, User, Number) :-
    field(view:module, View, Module),
    Module:paradigm(Name, Number),
    Number < User,
    \+ obstacle(View, Number, _).

%!  obstacle(+View, +Number:integer, -Obstacle) is nondet.
%
%   The entry is not in use. Obstacle is `disabled`, a condition that fails, or empty(Paradigm).

obstacle(View, Number, Obstacle) :-
    obstacle(View, Number, known([]), Obstacle).

obstacle(view(_, _, _, Disabled), Number, _, disabled) :-
    memberchk(Number, Disabled).
obstacle(View, Number, Known, Obstacle) :-
    View = view(Module, Direction, Variants, _),
    Module:entry(Number, _, _, Conditions, Parts),
    (   member(Obstacle, Conditions),
        \+ holds(Obstacle, Direction, Variants)
    ;   member(par(Name), Parts),
        \+ ( Module:paradigm(Name, Inner), Inner < Number, in_use(View, Inner, Known) ),
        Obstacle = empty(Name)
    ).

% Known remembers the answers for entries that call paradigms, since one may be reached in very many ways.
in_use(View, Number, Known) :-
    (   Known = known(Before),
        memberchk(Number-Answer, Before)
    ->  true
    ;   ( obstacle(View, Number, Known, _) -> Answer = false ; Answer = true ),
        (   field(view:module, View, Module),
            Module:entry(Number, _, _, _, Parts),
            memberchk(par(_), Parts)
        ->  Known = known(Answers),
            nb_setarg(1, Known, [Number-Answer|Answers])
        ;   true
        )
    ),
    Answer == true.

holds(r(Direction), Direction, _).
holds(alt(Names), _, variants(Name, _, _, _)) :-
    memberchk(Name, Names).
holds(v(Names), _, variants(_, Name, _, _)) :-
    memberchk(Name, [''|Names]).
holds(vl(Names), Direction, variants(_, _, Name, _)) :-
    ( Direction == lr -> true ; memberchk(Name, Names) ).
holds(vr(Names), Direction, variants(_, _, _, Name)) :-
    ( Direction == rl -> true ; memberchk(Name, Names) ).

%!  pair_rank(+View, +In, +Out, -Rank:integer) is det.
%
%   Pairs of symbols rank by their first use in the file, which decides the order of translations.
%   Disabling an entry leaves that order alone.

pair_rank(view(Module, Direction, Variants, _), In, Out, Rank) :-
    Module:first_use(In, Out, Direction, Rank, Number),
    \+ obstacle(view(Module, Direction, Variants, []), Number, _),
    !.

%!  entry_steps(+View, +Number:integer, -Home, -Steps:list) is det.
%
%   Home is section(Index) or paradigm(Name). A step is pair(In, Out, weight(Sharers, Number, Weight)),
%   par(Name, Number) or re(State). Entries with equal Sharers share the pairs that they start with.

entry_steps(view(Module, Direction, _, _), Number, Home, Steps) :-
    Module:entry(Number, Home, _, _, Parts),
    !,
    steps(Parts, Direction, Home, Number, Steps).

steps([], _, _, _, []).
steps([Part|Parts], Direction, Sharers, Number, Steps) :-
    (   Part = p(Left, Right, Weight)
    ->  symbols(Left, Lefts),
        symbols(Right, Rights),
        (   Direction == lr
        ->  aligned(Lefts, Rights, Sharers, Number, Weight, Steps, Rest)
        ;   aligned(Rights, Lefts, Sharers, Number, Weight, Steps, Rest)
        ),
        ( Steps == Rest -> Later = Number ; Later = Sharers )
    ;   Part = par(Name)
    ->  Steps = [par(Name, Number)|Rest],
        ( Sharers = section(_) -> Later = after(Name) ; Later = Number )
    ;   Steps = [Part|Rest],
        Later = Number
    ),
    steps(Parts, Direction, Later, Number, Rest).

symbols([], []).
symbols([Piece|Pieces], Symbols) :-
    (   Piece = s(Tag)
    ->  Symbols = [Tag|Rest]
    ;   atom_codes(Piece, Codes),
        append(Codes, Rest, Symbols)
    ),
    symbols(Pieces, Rest).

% The symbols of the two sides are paired from the left, and the shorter side is padded with 0. Only the last
% pair has the weight.
aligned([], [], _, _, _, Steps, Steps) :-
    !.
aligned(Ins0, Outs0, Sharers, Number, Weight, [pair(In, Out, weight(Sharers, Number, Own))|Steps], Rest) :-
    ( Ins0 = [In|Ins] -> true ; In = 0, Ins = [] ),
    ( Outs0 = [Out|Outs] -> true ; Out = 0, Outs = [] ),
    ( Ins == [], Outs == [] -> Own = Weight ; Own = 0 ),
    aligned(Ins, Outs, Sharers, Number, Weight, Steps, Rest).
