:- module(prs_semforms,
          [ split_semforms/2,           % +Facts0, -Facts
            join_semforms/3             % +Facts0, +Carried, -Facts
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs)).
:- autoload(library(occurs), [sub_term/2]).
:- use_module(contexts).

/** <module> Semantic forms, taken apart for the rules and put together again

`PRED(X, semform(Word, Id, Arguments, Nonarguments))` is the facts `PRED(X, Word)`, `lex_id(X, Id)`,
`arg(X, N, Argument)` and `nonarg(X, N, Argument)`. All lists here hold Fact-Context pairs.
*/

%!  split_semforms(+Facts0:pairs, -Facts:pairs) is det.

split_semforms([], []).
split_semforms([Pair|Pairs], Facts0) :-
    (   Pair = 'PRED'(Node, semform(Word, Id, Arguments, Nonarguments))-Context,
        is_list(Arguments),
        is_list(Nonarguments)
    ->  Facts0 = ['PRED'(Node, Word)-Context, lex_id(Node, Id)-Context|Facts1],
        numbered(Arguments, 1, arg, Node, Context, Facts1, Facts2),
        numbered(Nonarguments, 1, nonarg, Node, Context, Facts2, Facts)
    ;   Facts0 = [Pair|Facts]
    ),
    split_semforms(Pairs, Facts).

numbered([], _, _, _, _, Facts, Facts).
numbered([Argument|Arguments], N, Name, Node, Context, [Fact-Context|Facts0], Facts) :-
    Fact =.. [Name, Node, N, Argument],
    Next is N + 1,
    numbered(Arguments, Next, Name, Node, Context, Facts0, Facts).

%!  join_semforms(+Facts0:pairs, +Carried, -Facts:pairs) is det.
%
%   The inverse, in each context. A missing argument before the last is 'NULL'. A missing identifier is a
%   new one, unused in Facts0 and in the term Carried. The parts of a node without a PRED are dropped.

join_semforms(Facts0, Carried, Facts) :-
    parts(Facts0, Parts, Others),
    keysort(Parts, Sorted),
    group_pairs_by_key(Sorted, Nodes),
    foldl(join_node, Nodes, Facts-Unnumbered, Others-[]),
    (   Unnumbered == []
    ->  true
    ;   highest_id(Facts0-Carried, Highest),
        foldl(next_id, Unnumbered, Highest, _)
    ).

parts([], [], []).
parts([Fact-Context|Pairs], Parts0, Others0) :-
    (   part(Fact, Node, Slot, Value)
    ->  Parts0 = [Node-(Slot-(Value-Context))|Parts],
        Others0 = Others
    ;   Parts0 = Parts,
        Others0 = [Fact-Context|Others]
    ),
    parts(Pairs, Parts, Others).

part('PRED'(Node, Word), Node, word, Word) :-
    Word \= var(_),
    Word \= semform(_, _, _, _).
part(lex_id(Node, Id), Node, id, Id).
part(arg(Node, N, Argument), Node, arg(N), Argument) :-
    position(N).
part(nonarg(Node, N, Argument), Node, nonarg(N), Argument) :-
    position(N).

position(N) :-
    integer(N),
    between(1, 1000, N).

join_node(Node-Parts, Facts0-Ids0, Facts-Ids) :-
    keysort(Parts, Sorted),
    group_pairs_by_key(Sorted, Slots),
    findall(Filled-Context,
            ( memberchk(word-Words, Slots),
              member(Word-Start, Words),
              fill(Slots, Start, Context, Others),
              Filled = [word-Word|Others]
            ),
            Forms),
    foldl(semform(Node, NewId), Forms, Facts0, Facts),
    (   member(Filled-_, Forms),
        \+ memberchk(id-_, Filled)
    ->  Ids0 = [NewId|Ids]
    ;   Ids0 = Ids
    ).

fill([], Context, Context, []).
fill([Slot-Values|Slots], Context0, Context, Filled0) :-
    (   Slot == word
    ->  Context1 = Context0,
        Filled0 = Filled
    ;   member(Value-Where, Values),
        and(Context0, Where, Context1),
        Filled0 = [Slot-Value|Filled]
    ;   foldl(without, Values, Context0, Context1),
        Filled0 = Filled
    ),
    Context1 \== 0,
    fill(Slots, Context1, Context, Filled).

without(_-Where, Context0, Context) :-
    minus(Context0, Where, Context).

semform(Node, NewId, Filled-Context, [Fact-Context|Facts], Facts) :-
    Fact = 'PRED'(Node, semform(Word, Id, Arguments, Nonarguments)),
    memberchk(word-Word, Filled),
    (   memberchk(id-Known, Filled)
    ->  Id = Known
    ;   Id = NewId
    ),
    arguments(Filled, arg, 1, Arguments),
    arguments(Filled, nonarg, 1, Nonarguments).

arguments([], _, _, []).
arguments([Slot-Value|Filled], Name, N, Arguments) :-
    (   functor(Slot, Name, 1)
    ->  Next is N + 1,
        (   arg(1, Slot, N)
        ->  Arguments = [Value|Rest],
            arguments(Filled, Name, Next, Rest)
        ;   Arguments = ['NULL'|Rest],
            arguments([Slot-Value|Filled], Name, Next, Rest)
        )
    ;   arguments(Filled, Name, N, Arguments)
    ).

highest_id(Term, Highest) :-
    findall(Id, ( sub_term(Part, Term), nonvar(Part), has_id(Part, Id), integer(Id) ), Ids),
    sort(0, @>, [0|Ids], [Highest|_]).

has_id(lex_id(_, Id), Id).
has_id(semform(_, Id, _, _), Id).
has_id(semform_data(Id, _, _, _), Id).

next_id(Id, Last, Id) :-
    Id is Last + 1.
