:- module(dictionary_direct,
          [ sole_translation/5          % +View, +Lemma, +Written, +Tags, -Answer
          ]).
:- encoding(utf8).
:- use_module(library(lists)).
:- use_module('../fields').
:- use_module(entries).

/** <module> A short cut for words that have one translation

paths.pl follows all entries together, a symbol at a time. That is only needed to put several translations
in the right order. Here each entry is matched on its own, a whole side at a time, which is faster.
*/

%!  sole_translation(+View, +Lemma:atom, +Written:atom, +Tags:list, -Answer) is det.
%
%   The word is the letters Written, which are Lemma in lower case, and then one or more Tags. Answer is
%   `unknown`, or sole(Left, Case, Pieces) if just one way matches the most: Left tags are left over, and a
%   piece is an atom of letters or s(Tag). Otherwise it is `open`, and word_matches/4 must decide.

sole_translation(View, Lemma, Written, Tags, Answer) :-
    atom_codes(Written, Codes),
    (   Lemma == Written
    ->  append(Codes, Tags, Symbols)
    ;   atom_codes(Lemma, Smalls),
        cased(Codes, Smalls, Tags, Symbols)
    ),
    % Going depth first, an ambiguous regular expression could take exponential time.
    call_with_inference_limit(findall(Way, way(View, Lemma, Symbols, Way), Ways), 5000, Outcome),
    (   Outcome == inference_limit_exceeded
    ->  Answer = open
    ;   keysort(Ways, Sorted),
        answer(Sorted, Tags, Answer)
    ).

cased([], [], Tags, Tags).
cased([Code|Codes], [Small|Smalls], Tags, [Symbol|Symbols]) :-
    ( Code == Small -> Symbol = Code ; Symbol = Code-Small ),
    cased(Codes, Smalls, Tags, Symbols).

answer([], _, unknown).
answer([Left-(Case-Pieces)|Others], Tags, Answer) :-
    length(Tags, Count),
    (   Left =< Count,
        Others \= [Left-_|_]
    ->  Answer = sole(Left, Case, Pieces)
    ;   Answer = open
    ).

% Case is bound to `folded` by the first capital that matches a small letter.
way(View, Lemma, Symbols, Left-(Case-Pieces)) :-
    fields(view, View, [module=Module, direction=Direction]),
    filed_near(Module, Direction, Lemma, Number),
    Module:entry(Number, _, _, _, Parts),
    parts(Parts, View, Number, Case, Symbols, Rest, Pieces, []),
    \+ obstacle(View, Number, _),
    length(Rest, Left),
    ( var(Case) -> Case = exact ; true ).

parts([], _, _, _, Symbols, Symbols, Pieces, Pieces).
parts([Part|Parts], View, Number, Case, Symbols0, Symbols, Pieces0, Pieces) :-
    part(Part, View, Number, Case, Symbols0, Symbols1, Pieces0, Pieces1),
    parts(Parts, View, Number, Case, Symbols1, Symbols, Pieces1, Pieces).

part(p(Left, Right, _), view(_, Direction, _, _), _, Case, Symbols0, Symbols, Pieces0, Pieces) :-
    ( Direction == lr -> In = Left, Out = Right ; In = Right, Out = Left ),
    side(In, Case, Symbols0, Symbols),
    append(Out, Pieces, Pieces0).
part(par(Name), View, User, Case, Symbols0, Symbols, Pieces0, Pieces) :-
    paradigm_entry(View, Name, User, Number),
    field(view:module, View, Module),
    Module:entry(Number, _, _, _, Parts),
    parts(Parts, View, Number, Case, Symbols0, Symbols, Pieces0, Pieces).
part(re(State), view(Module, _, _, _), _, Case, Symbols0, Symbols, [Letters|Pieces], Pieces) :-
    expression(State, Module, Case, Symbols0, Symbols, Codes),
    atom_codes(Letters, Codes).

side([], _, Symbols, Symbols).
side([Piece|Pieces], Case, Symbols0, Symbols) :-
    (   Piece = s(Tag)
    ->  Symbols0 = [Tag|Symbols1]
    ;   atom_codes(Piece, Codes),
        letters(Codes, Case, Symbols0, Symbols1)
    ),
    side(Pieces, Case, Symbols1, Symbols).

letters([], _, Symbols, Symbols).
letters([Code|Codes], Case, [Symbol|Symbols0], Symbols) :-
    (   Symbol == Code
    ->  true
    ;   once(letter(Symbol, Case, Code))
    ),
    letters(Codes, Case, Symbols0, Symbols).

letter(Symbol, Case, Code) :-
    (   integer(Symbol)
    ->  Code = Symbol
    ;   Symbol = Capital-Small,
        ( Code = Capital ; Code = Small, Case = folded )
    ).

expression(State, Module, Case, Symbols0, Symbols, Codes) :-
    Module:follows(State, Next),
    (   Next == end
    ->  Symbols = Symbols0,
        Codes = []
    ;   Symbols0 = [Symbol|Symbols1],
        letter(Symbol, Case, Code),
        Module:letters(Next, Low, High),
        Code >= Low,
        Code =< High,
        Codes = [Code|Rest],
        expression(Next, Module, Case, Symbols1, Symbols, Rest)
    ).
