:- module(prs_contexts,
          [ open_contexts/0,
            close_contexts/0,
            and/3,                      % +A, +B, -Both
            or/3,                       % +A, +B, -Either
            minus/3,                    % +A, +B, -OnlyA
            and_all/2,                  % +Contexts, -All
            or_all/2,                   % +Contexts, -Any
            or_by_key/2,                % +Pairs, -Merged
            or_within/3,                % +Contexts, +Budget, -Any
            literals/3,                 % +Level, +Width, -Literals
            interval/5,                 % +Level, +Width, +From, +To, -Context
            runs/3,                     % +Context, -Level, -Runs
            run/4,                      % +Runs, -From, -To, -Branch
            given/4,                    % +Context, +Level, +Value, -Rest
            down_to/3,                  % +Context, +Level, -Upper
            deepest/2,                  % +Context, -Level
            support/2,                  % +Contexts, -Levels
            nodes/2,                    % +Contexts, -Nodes
            nodes/3,                    % +Contexts, +Seen, -Nodes
            share/2,                    % +Context, -Share
            holds/2                     % +Context, +Assignment
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(assoc), [get_assoc/3]).
:- use_module(library(lists), [append/3]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys_values/3, pairs_values/2]).
:- use_module('../fields').

/** <module> Contexts: sets of readings, as decision diagrams

A context is an integer. 0 is no reading and 1 is every reading. Any other is a node of a reduced, ordered,
many-valued decision diagram: a variable, and one branch for each run of its values. A run is
Last-Branch, and starts after the run before it, so a node of a wide choice is small. A variable stands for a
choice, and is known by its level, a rational number; lower levels are nearer the root. Nodes are
hash-consed, so two contexts are the same set exactly when they are the same integer.

The tables live in a global variable from open_contexts/0 to close_contexts/0.
*/

% The tables are:
%
%   - nodes: a term whose Nth argument is the node N, as `[Level|Runs]`. It is not a trie, because a trie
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
pairwise([LastA-A|As], [LastB-B|Bs], Operation, [Last-C|Cs]) :-
    operate(Operation, A, B, C),
    (   LastA == LastB
    ->  Last = LastA,
        pairwise(As, Bs, Operation, Cs)
    ;   LastA < LastB
    ->  Last = LastA,
        pairwise(As, [LastB-B|Bs], Operation, Cs)
    ;   Last = LastB,
        pairwise([LastA-A|As], Bs, Operation, Cs)
    ).

leftwise([], _, _, []).
leftwise([Last-A|As], B, Operation, [Last-C|Cs]) :-
    operate(Operation, A, B, C),
    leftwise(As, B, Operation, Cs).

rightwise([], _, _, []).
rightwise([Last-B|Bs], A, Operation, [Last-C|Cs]) :-
    operate(Operation, A, B, C),
    rightwise(Bs, A, Operation, Cs).

operate(0, A, B, C) :- and(A, B, C).
operate(1, A, B, C) :- or(A, B, C).
operate(2, A, B, C) :- minus(A, B, C).

node([First|Rest], Level, Tables, Node) :-
    joined(Rest, First, Runs),
    (   Runs = [_-Only]
    ->  Node = Only
    ;   Tables = tables(Nodes, Memo, Next, Last),
        Key = [Level|Runs],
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

joined([], Run, [Run]).
joined([Next|Runs], Run, Joined0) :-
    Run = _-Branch,
    (   Next = _-Branch
    ->  joined(Runs, Next, Joined0)
    ;   Joined0 = [Run|Joined],
        joined(Runs, Next, Joined)
    ).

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

% Rows are the runs of the contexts whose root is at Level, and Deeper the other contexts.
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
columns(Rows, Deeper, Tables, [Last-Branch|Runs]) :-
    Rows = [[First-_|_]|Others],
    shortest(Others, First, Last),
    column(Rows, Last, Deeper, Column, Rest),
    sort(Column, Distinct),
    union(Distinct, Tables, Branch),
    columns(Rest, Deeper, Tables, Runs).

shortest([], Last, Last).
shortest([[Own-_|_]|Rows], Last0, Last) :-
    ( Own < Last0 -> shortest(Rows, Own, Last) ; shortest(Rows, Last0, Last) ).

column([], _, Deeper, Deeper, []).
column([Row|Rows], Last, Deeper, [Branch|Column], [Left|Rest]) :-
    Row = [Own-Branch|Later],
    ( Own == Last -> Left = Later ; Left = Row ),
    column(Rows, Last, Deeper, Column, Rest).

%!  or_by_key(+Pairs:pairs, -Merged:pairs) is det.
%
%   Merged has each key once, in order, with the union of its contexts.

or_by_key(Pairs, Merged) :-
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    pairs_keys_values(Groups, Keys, Lists),
    maplist(or_all, Lists, Contexts),
    pairs_keys_values(Merged, Keys, Contexts).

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
    literals(Width, Width, Level, [], Literals).

literals(0, _, _, Literals, Literals) :- !.
literals(Value, Width, Level, Later, Literals) :-
    interval(Level, Width, Value, Value, Literal),
    Previous is Value - 1,
    literals(Previous, Width, Level, [Literal|Later], Literals).

%!  interval(+Level, +Width, +From, +To, -Context) is det.
%
%   The variable at Level has one of the values From to To.

interval(Level, Width, From, To, Context) :-
    ( To == Width -> After = [] ; After = [Width-0] ),
    Before is From - 1,
    ( Before == 0 -> Runs = [To-1|After] ; Runs = [Before-0, To-1|After] ),
    nb_getval(prs_contexts, Tables),
    node(Runs, Level, Tables, Context).

%!  runs(+Context, -Level, -Runs:pairs) is semidet.
%
%   The root of a context other than 0 and 1.

runs(Context, Level, Runs) :-
    Context > 1,
    nb_getval(prs_contexts, tables(Nodes, _, _, _)),
    arg(Context, Nodes, [Level|Runs]).

%!  run(+Runs:pairs, -From, -To, ?Branch) is nondet.
%
%   The values From to To lead to Branch.

run(Runs, From, To, Branch) :-
    run(Runs, 0, From, To, Branch).

run([Last-Own|Runs], Before, From, To, Branch) :-
    (   Branch = Own,
        From is Before + 1,
        To = Last
    ;   run(Runs, Last, From, To, Branch)
    ).

branch([Last-Own|Runs], Value, Branch) :-
    ( Value =< Last -> Branch = Own ; branch(Runs, Value, Branch) ).

%!  given(+Context, +Level, +Value, -Rest) is det.
%
%   What is left of Context once the variable at Level has Value.

given(Context, Level, Value, Rest) :-
    (   runs(Context, Own, Runs),
        Own =< Level
    ->  (   Own == Level
        ->  branch(Runs, Value, Rest)
        ;   mapped(given(Context, Level, Value), Own, Runs, Rest)
        )
    ;   Rest = Context
    ).

%!  down_to(+Context, +Level, -Upper) is det.
%
%   Upper holds where some values of the variables after Level make Context hold.

down_to(Context, Level, Upper) :-
    (   runs(Context, Own, Runs),
        Own =< Level
    ->  mapped(down_to(Context, Level), Own, Runs, Upper)
    ;   Upper is min(Context, 1)
    ).

% Result is the node whose branches are what the operation Key makes of those in Runs.
mapped(Key, Level, Runs, Result) :-
    nb_getval(prs_contexts, Tables),
    field(tables:memo, Tables, Memo),
    (   trie_lookup(Memo, Key, Known)
    ->  Result = Known
    ;   maplist(mapped_run(Key), Runs, Mapped),
        node(Mapped, Level, Tables, Result),
        trie_insert(Memo, Key, Result)
    ).

mapped_run(given(_, Level, Value), Last-Branch, Last-Rest) :- given(Branch, Level, Value, Rest).
mapped_run(down_to(_, Level), Last-Branch, Last-Upper) :- down_to(Branch, Level, Upper).

%!  deepest(+Context, -Level) is det.
%
%   The last variable that Context depends on; 0 if there is none.

deepest(Context, Level) :-
    (   Context < 2
    ->  Level = 0
    ;   nb_getval(prs_contexts, tables(Nodes, Memo, _, _)),
        (   trie_lookup(Memo, deepest(Context), Level)
        ->  true
        ;   arg(Context, Nodes, [Own|Runs]),
            deepest_of(Runs, Own, Level),
            trie_insert(Memo, deepest(Context), Level)
        )
    ).

deepest_of([], Level, Level).
deepest_of([_-Branch|Runs], Level0, Level) :-
    deepest(Branch, Below),
    Level1 is max(Level0, Below),
    deepest_of(Runs, Level1, Level).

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
%!  nodes(+Contexts:list, +Seen:trie, -Nodes:list) is det.
%
%   Every node under Contexts, once, as `[Level|Runs]`. Calls that share Seen do not repeat each other's nodes.

nodes(Contexts, Found) :-
    trie_new(Seen),
    nodes(Contexts, Seen, Found),
    trie_destroy(Seen).

nodes(Contexts, Seen, Found) :-
    nb_getval(prs_contexts, tables(Nodes, _, _, _)),
    visit(Contexts, Nodes, Seen, Found, []).

visit([], _, _, Found, Found).
visit([Context|Contexts], Nodes, Seen, Found0, Found) :-
    (   Context > 1,
        trie_insert(Seen, Context)
    ->  arg(Context, Nodes, Node),
        Node = [_|Runs],
        Found0 = [Node|Found1],
        pairs_values(Runs, Branches),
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
        ;   arg(Context, Nodes, [_|Runs]),
            shares(Runs, 0, 0, Share),
            trie_insert(Memo, share(Context), Share)
        )
    ).

shares([], Width, Sum, Share) :-
    Share is Sum rdiv Width.
shares([Last-Branch|Runs], Before, Sum0, Share) :-
    share(Branch, Own),
    Sum is Sum0 + Own * (Last - Before),
    shares(Runs, Last, Sum, Share).

%!  holds(+Context, +Assignment:assoc) is semidet.
%
%   Assignment maps levels to values, from 1. A variable that it leaves out has its first value.

holds(1, _) :- !.
holds(Context, Assignment) :-
    runs(Context, Level, Runs),
    (   get_assoc(Level, Assignment, Value)
    ->  branch(Runs, Value, Branch)
    ;   Runs = [_-Branch|_]
    ),
    holds(Branch, Assignment).
