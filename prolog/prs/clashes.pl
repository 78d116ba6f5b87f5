:- module(prs_clashes,
          [ report_clashes/2            % +Facts, +Written
          ]).
:- encoding(utf8).
:- use_module(library(lists), [member/2]).
:- use_module('../replies').
:- use_module(contexts).
:- use_module(fstructure, [fact_constraint/2]).

/** <module> Attributes with two values in one reading, which no f-structure may have
*/

%!  report_clashes(+Facts:pairs, +Written) is det.
%
%   Write a warning record for each of the first few. Facts are in the writer's order, so the values of an
%   attribute stand together. Written is `all`, or the assignments of the readings that are written.

report_clashes(Facts, Written) :-
    clashes(Facts, Written, Clashes),
    report(Clashes, 10).

clashes([], _, []).
clashes([Fact-Context|Pairs0], Written, Clashes0) :-
    (   Pairs0 = [Next-_|_],
        same_attribute(Fact, Next),
        fact_constraint(Fact, eq(Path, _)),
        \+ functor(Fact, eq, 2)
    ->  rivals(Pairs0, Fact, Rivals, Pairs),
        (   clash(Rivals, [Fact-Context], Context, Written, One, Other)
        ->  Clashes0 = [clash(Path, One, Other)|Clashes]
        ;   Clashes0 = Clashes
        )
    ;   Pairs = Pairs0,
        Clashes0 = Clashes
    ),
    clashes(Pairs, Written, Clashes).

same_attribute(proj(Node, Name, _), Other) :-
    !,
    Other = proj(Node, Name, _).
same_attribute(Fact, Other) :-
    compound(Fact),
    compound(Other),
    compound_name_arity(Fact, Name, 2),
    compound_name_arity(Other, Name, 2),
    Name \== '[|]',
    arg(1, Fact, Node),
    arg(1, Other, Node).

rivals([Next-Context|Pairs0], Fact, [Next-Context|Rivals], Pairs) :-
    same_attribute(Fact, Next),
    !,
    rivals(Pairs0, Fact, Rivals, Pairs).
rivals(Pairs, _, [], Pairs).

% Covered is the union of the contexts of Seen.
clash([Fact-Context|Rivals], Seen, Covered0, Written, One, Other) :-
    (   overlap(Covered0, Context, Written)
    ->  once(( member(Earlier-Where, Seen), overlap(Where, Context, Written) )),
        fact_constraint(Earlier, eq(_, One)),
        fact_constraint(Fact, eq(_, Other))
    ;   or(Covered0, Context, Covered),
        clash(Rivals, [Fact-Context|Seen], Covered, Written, One, Other)
    ).

overlap(A, B, Written) :-
    and(A, B, Both),
    Both \== 0,
    (   Written == all
    ->  true
    ;   once(( member(Assignment, Written), holds(Both, Assignment) ))
    ).

report([], _).
report([clash(Path, One0, Other0)|Clashes], Room) :-
    (   Room > 0
    ->  Path =.. [_, Node, Name],
        telling(One0, Other0, One, Other),
        Brief = [max_depth(8)],
        warning("the f-structure is inconsistent: ~W has two values for ~W in one reading, ~W and ~W",
                [Node, Brief, Name, Brief, One, Brief, Other, Brief]),
        Less is Room - 1,
        report(Clashes, Less)
    ;   length([_|Clashes], Count),
        warning("~d more attribute(s) have two values in one reading", [Count])
    ).

% Semantic forms are told apart by their words, if that is enough.
telling(semform(One, _, _, _), semform(Other, _, _, _), One, Other) :-
    One \== Other,
    !.
telling(One, Other, One, Other).

warning(Format, Arguments) :-
    format(string(Message), Format, Arguments),
    record(warning, [Message, nowhere]).
