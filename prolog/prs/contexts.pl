:- module(prs_contexts,
          [ open_contexts/0,
            close_contexts/0,
            and/3,                      % +A, +B, -Both
            or/3,                       % +A, +B, -Either
            minus/3,                    % +A, +B, -OnlyA
            and_all/2,                  % +Contexts, -All
            or_all/2,                   % +Contexts, -Any
            or_within/3,                % +Contexts, +Budget, -Any
            literals/3,                 % +Level, +Width, -Literals
            branches/3,                 % +Context, -Level, -Branches
            deepest/2,                  % +Context, -Level
            support/2,                  % +Contexts, -Levels
            nodes/2,                    % +Contexts, -Nodes
            share/2,                    % +Context, -Share
            holds/2                     % +Context, +Assignment
          ]).
:- encoding(utf8).
:- use_module(library(assoc), [get_assoc/3]).
:- use_module(library(lists), [append/3]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../fields').

/** <module> Contexts: sets of readings, as decision diagrams

A context is an integer. 0 is no reading and 1 is every reading. Any other is a node of a reduced, ordered,
many-valued decision diagram: a variable, and one branch for each of its values. A variable stands for a
choice, and is known by its level, a rational number; lower levels are nearer the root. Nodes are
hash-consed, so two contexts are the same set exactly when they are the same integer.

The tables live in a global variable from open_contexts/0 to close_contexts/0.
*/

% The tables are:
%
%   - nodes: a term whose Nth argument is the node N, as `[Level|Branches]`. It is not a trie, because a trie
%     would copy a node each time that it is read;
%   - memo: a trie from each node to its number, and from each operation already done to its result;
%   - next_node: the number that the next new node gets;
%   - node_limit: the number at which or_within/3 gives up, or `none`.
:- fields(tables(nodes, memo, next_node, node_limit)).

%!  open_contexts is det.
%!  close_contexts is det.
%
%   Make and free the tables. No context outlives them.

open_contexts :-
    functor(Nodes, nodes, 16),
    trie_new(Memo),
    nb_setval(prs_contexts, tables(Nodes, Memo, 2, none)).

close_contexts :-
    nb_getval(prs_contexts, tables(_, Memo, _, _)),
    trie_destroy(Memo),
    nb_setval(prs_contexts, closed).

%!  and(+A, +B, -Both) is det.
%!  or(+A, +B, -Either) is det.
%!  minus(+A, +B, -OnlyA) is det.
%
%   Intersection, union and difference.

and(A, B, C) :-
    (   A == 1 -> C = B
    ;   B == 1 -> C = A
    ;   A == 0 -> C = 0
    ;   B == 0 -> C = 0
    ;   A == B -> C = A
    ;   A < B  -> combine(0, A, B, C)
    ;   combine(0, B, A, C)
    ).

or(A, B, C) :-
    (   A == 0 -> C = B
    ;   B == 0 -> C = A
    ;   A == 1 -> C = 1
    ;   B == 1 -> C = 1
    ;   A == B -> C = A
    ;   A < B  -> combine(1, A, B, C)
    ;   combine(1, B, A, C)
    ).

minus(A, B, C) :-
    (   B == 0 -> C = A
    ;   A == B -> C = 0
    ;   B == 1 -> C = 0
    ;   A == 0 -> C = 0
    ;   combine(2, A, B, C)
    ).

% Operation is 0, 1 or 2, as in operate/4. One integer is a much cheaper key than a term. A trie hashes
% only a key's low bits, so A is mixed into them: otherwise all pairs with one B would collide.
combine(Operation, A, B, C) :-
    Key is (A << 30 + ((A * 40503 + B) /\ 0x3fffffff)) << 2 + Operation,
    nb_getval(prs_contexts, Tables),
    fields(tables, Tables, [nodes=Nodes, memo=Memo]),
    (   trie_lookup(Memo, Key, Known)
    ->  C = Known
    ;   arg(B, Nodes, [LevelB|Bs]),
        (   A \== 1,
            arg(A, Nodes, [LevelA|As]),
            LevelA =< LevelB
        ->  Level = LevelA,
            (   LevelA == LevelB
            ->  pairwise(As, Bs, Operation, Cs)
            ;   leftwise(As, B, Operation, Cs)
            )
        ;   Level = LevelB,
            rightwise(Bs, A, Operation, Cs)
        ),
        node(Cs, Level, Tables, Made),
        trie_insert(Memo, Key, Made),
        C = Made
    ).

pairwise([], [], _, []).
pairwise([A|As], [B|Bs], Operation, [C|Cs]) :-
    operate(Operation, A, B, C),
    pairwise(As, Bs, Operation, Cs).

leftwise([], _, _, []).
leftwise([A|As], B, Operation, [C|Cs]) :-
    operate(Operation, A, B, C),
    leftwise(As, B, Operation, Cs).

rightwise([], _, _, []).
rightwise([B|Bs], A, Operation, [C|Cs]) :-
    operate(Operation, A, B, C),
    rightwise(Bs, A, Operation, Cs).

operate(0, A, B, C) :- and(A, B, C).
operate(1, A, B, C) :- or(A, B, C).
operate(2, A, B, C) :- minus(A, B, C).

node([First|Rest], Level, Tables, Node) :-
    (   all_are(Rest, First)
    ->  Node = First
    ;   Tables = tables(Nodes, Memo, Next, Last),
        Key = [Level, First|Rest],
        (   trie_lookup(Memo, Key, Node)
        ->  true
        ;   Next == Last
        ->  throw(over_budget)
        ;   Node = Next,
            After is Next + 1,
            nb_set_field(tables:next_node, Tables, After),
            keep_node(Node, Key, Nodes, Tables),
            trie_insert(Memo, Key, Node)
        )
    ).

keep_node(Node, Key, Nodes, Tables) :-
    (   nb_setarg(Node, Nodes, Key)
    ->  true
    ;   Nodes =.. [Name|Kept],
        Room is 3 * Node,
        length(Free, Room),
        append(Kept, [Key|Free], All),
        Larger =.. [Name|All],
        nb_set_field(tables:nodes, Tables, Larger)
    ).

all_are([], _).
all_are([X|Xs], X) :-
    all_are(Xs, X).

%!  and_all(+Contexts:list, -All) is det.
%!  or_all(+Contexts:list, -Any) is det.
%
%   Contexts that are neighbours in the variable order are combined first, in a balanced tree. If they were
%   added one at a time, each step would copy all that the earlier steps had built.

and_all(Contexts, All) :-
    combine_all(Contexts, 0, 1, All).

or_all(Contexts, Any) :-
    (   Contexts = [_, _, _|_],
        length(Contexts, Count),
        Count < 64
    ->  sort(Contexts, Distinct),
        nb_getval(prs_contexts, Tables),
        union(Distinct, Tables, Union),
        Any = Union
    ;   combine_all(Contexts, 1, 0, Any)
    ).

% The union of a few contexts is found by walking them all at once, which builds no intermediate diagrams.
union([0|Contexts], Tables, Union) :-
    !,
    union(Contexts, Tables, Union).
union([], _, 0) :- !.
union([1|_], _, 1) :- !.
union([Only], _, Only) :- !.
union([A, B], _, Union) :-
    !,
    combine(1, A, B, Union).
union(Contexts, Tables, Union) :-
    fields(tables, Tables, [nodes=Nodes, memo=Memo]),
    (   trie_lookup(Memo, union(Contexts), Union)
    ->  true
    ;   Contexts = [First|Others],
        arg(First, Nodes, [Level0|Row]),
        topmost(Others, Nodes, Level0, Level, [Row], Rows, [First], Deeper0, []),
        columns(Rows, Deeper0, Tables, Branches),
        node(Branches, Level, Tables, Union),
        trie_insert(Memo, union(Contexts), Union)
    ).

% Rows are the branches of the contexts whose root is at Level, and Deeper the other contexts.
topmost([], _, Level, Level, Rows, Rows, _, Deeper, Deeper).
topmost([Context|Contexts], Nodes, Level0, Level, Rows0, Rows, Top, Deeper, Deeper0) :-
    arg(Context, Nodes, [Own|Row]),
    (   Own > Level0
    ->  topmost(Contexts, Nodes, Level0, Level, Rows0, Rows, Top, Deeper, [Context|Deeper0])
    ;   Own == Level0
    ->  topmost(Contexts, Nodes, Level0, Level, [Row|Rows0], Rows, [Context|Top], Deeper, Deeper0)
    ;   append(Top, Deeper0, Deeper1),
        topmost(Contexts, Nodes, Own, Level, [Row], Rows, [Context], Deeper, Deeper1)
    ).

columns([[]|_], _, _, []) :- !.
columns(Rows, Deeper, Tables, [Branch|Branches]) :-
    column(Rows, Deeper, Column, Rest),
    sort(Column, Distinct),
    union(Distinct, Tables, Branch),
    columns(Rest, Deeper, Tables, Branches).

column([], Deeper, Deeper, []).
column([[First|Row]|Rows], Deeper, [First|Column], [Row|Rest]) :-
    column(Rows, Deeper, Column, Rest).

%!  or_within(+Contexts:list, +Budget, -Any) is semidet.
%
%   As or_all/2, but fails rather than make more than Budget nodes.

or_within(Contexts, Budget, Any) :-
    nb_getval(prs_contexts, Tables),
    field(tables:next_node, Tables, Next),
    Last is Next + Budget,
    setup_call_cleanup(nb_set_field(tables:node_limit, Tables, Last),
                       catch(or_all(Contexts, Any), over_budget, fail),
                       nb_set_field(tables:node_limit, Tables, none)).

combine_all([], _, Unit, Result) :-
    !,
    Result = Unit.
combine_all([Only], _, _, Result) :-
    !,
    Result = Only.
combine_all([A, B], Operation, _, C) :-
    !,
    operate(Operation, A, B, C).
combine_all(Contexts, Operation, _, Result) :-
    by_depth(Contexts, Pairs),
    sort(Pairs, Sorted),
    pairs_values(Sorted, Ordered),
    rounds(Ordered, Operation, Result).

by_depth([], []).
by_depth([Context|Contexts], [Level-Context|Pairs]) :-
    deepest(Context, Level),
    by_depth(Contexts, Pairs).

rounds([Last], _, Result) :-
    !,
    Result = Last.
rounds(Contexts, Operation, Result) :-
    round(Contexts, Operation, Fewer),
    rounds(Fewer, Operation, Result).

round([A, B|Contexts], Operation, [C|Fewer]) :-
    !,
    operate(Operation, A, B, C),
    round(Contexts, Operation, Fewer).
round(Contexts, _, Contexts).

%!  literals(+Level, +Width, -Literals:list) is det.
%
%   The Nth literal is the context in which the variable at Level has the Nth of its Width values.

literals(Level, Width, Literals) :-
    nb_getval(prs_contexts, Tables),
    literals(1, Width, Level, Tables, Literals).

literals(N, Width, Level, Tables, Literals) :-
    (   N > Width
    ->  Literals = []
    ;   indicator(Width, N, [], Branches),
        node(Branches, Level, Tables, Literal),
        Literals = [Literal|More],
        Next is N + 1,
        literals(Next, Width, Level, Tables, More)
    ).

indicator(0, _, Branches, Branches) :- !.
indicator(I, N, Later, Branches) :-
    ( I == N -> Bit = 1 ; Bit = 0 ),
    J is I - 1,
    indicator(J, N, [Bit|Later], Branches).

%!  branches(+Context, -Level, -Branches:list) is semidet.
%
%   The root of a context other than 0 and 1.

branches(Context, Level, Branches) :-
    Context > 1,
    nb_getval(prs_contexts, tables(Nodes, _, _, _)),
    arg(Context, Nodes, [Level|Branches]).

%!  deepest(+Context, -Level) is det.
%
%   The last variable that Context depends on; 0 if there is none.

deepest(Context, Level) :-
    (   Context < 2
    ->  Level = 0
    ;   nb_getval(prs_contexts, tables(Nodes, Memo, _, _)),
        (   trie_lookup(Memo, deepest(Context), Level)
        ->  true
        ;   arg(Context, Nodes, [Own|Branches]),
            deepest_of(Branches, Own, Level),
            trie_insert(Memo, deepest(Context), Level)
        )
    ).

deepest_of([], Level, Level).
deepest_of([Branch|Branches], Level0, Level) :-
    deepest(Branch, Below),
    Level1 is max(Level0, Below),
    deepest_of(Branches, Level1, Level).

%!  support(+Contexts:list, -Levels:ordset) is det.
%
%   The variables that any of Contexts depends on.

support(Contexts, Levels) :-
    nodes(Contexts, Nodes),
    node_levels(Nodes, All),
    sort(All, Levels).

node_levels([], []).
node_levels([[Level|_]|Nodes], [Level|Levels]) :-
    node_levels(Nodes, Levels).

%!  nodes(+Contexts:list, -Nodes:list) is det.
%
%   Every node under Contexts, once, as `[Level|Branches]`.

nodes(Contexts, Found) :-
    nb_getval(prs_contexts, tables(Nodes, _, _, _)),
    trie_new(Seen),
    visit(Contexts, Nodes, Seen, Found, []),
    trie_destroy(Seen).

visit([], _, _, Found, Found).
visit([Context|Contexts], Nodes, Seen, Found0, Found) :-
    (   Context > 1,
        trie_insert(Seen, Context)
    ->  arg(Context, Nodes, Node),
        Node = [_|Branches],
        Found0 = [Node|Found1],
        visit(Branches, Nodes, Seen, Found1, Found2)
    ;   Found2 = Found0
    ),
    visit(Contexts, Nodes, Seen, Found2, Found).

%!  share(+Context, -Share:rational) is det.
%
%   The fraction of all assignments to the variables that Context holds in.

share(Context, Share) :-
    (   Context < 2
    ->  Share = Context
    ;   nb_getval(prs_contexts, tables(Nodes, Memo, _, _)),
        (   trie_lookup(Memo, share(Context), Share)
        ->  true
        ;   arg(Context, Nodes, [_|Branches]),
            shares(Branches, 0, Sum),
            length(Branches, Width),
            Share is Sum rdiv Width,
            trie_insert(Memo, share(Context), Share)
        )
    ).

shares([], Sum, Sum).
shares([Branch|Branches], Sum0, Sum) :-
    share(Branch, Share),
    Sum1 is Sum0 + Share,
    shares(Branches, Sum1, Sum).

%!  holds(+Context, +Assignment:assoc) is semidet.
%
%   Assignment maps levels to values, from 1. A variable that it leaves out has its first value.

holds(1, _) :- !.
holds(Context, Assignment) :-
    branches(Context, Level, Branches),
    (   get_assoc(Level, Assignment, Value)
    ->  Row =.. [row|Branches],
        arg(Value, Row, Branch)
    ;   Branches = [Branch|_]
    ),
    holds(Branch, Assignment).
