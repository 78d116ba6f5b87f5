:- module(prs_ranking_graph,
          [ weighted_graph/4,           % +Choices, +Weights, +Most, -Graph
            counting_graph/2,           % +Choices, -Graph
            graph_readings/2,           % +Graph, -Readings
            graph_shares/3              % +Graph, +Contexts, -Shares
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/2, maplist/3]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2, put_assoc/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../../fields').
:- use_module('../../replies').
:- use_module('../contexts').
:- use_module(tree).

/** <module> All readings with their scores, as an AND/OR graph

A factor is Context-Weight: the readings of Context get that weight. The graph
decides the variables in the order of tree.pl. A node stands for a subtree together with what is left of the
factors that reach into it, so all the ways to get there share it. It has an edge for each value of its
variable, which leads to a node for each subtree. A nested choice has a factor of no weight for its first
alternative. Where nothing is left of that factor, the choice does not arise and gets no node.

A key is one integer that says all about a reading, or about a part of one. Its low bits have a field for each
choice, the first choice highest, with the number of the alternative from 0. Above them is the score, negated
and scaled to a whole number. So the keys of parts add up to that of the whole, the best reading has the lowest
key, and among equal scores the earlier alternative wins.

A mass is the number of readings in a counting graph. In a weighted graph it is the logarithm of the sum of
exp(Score - BestScore), which is small however large the scores are.
*/

% Measure is `count`, or log(Bits, Scale) for keys with that many low bits and scores multiplied by Scale. Most is
% how many keys a node keeps, and Nodes how many nodes there are so far.
:- fields(search(measure, most, places, nodes)).

% Span is the Place-Last of the node's tree. The Nth argument of Edges is edge(Keys, Mass, Nodes).
:- fields(node(id, level, span, keys, mass, edges)).

most_nodes(200000).

%!  weighted_graph(+Choices:list, +Weights:pairs, +Most:integer, -Graph) is det.
%!  counting_graph(+Choices:list, -Graph) is det.
%
%   Weights are Context-Rational. The graph knows the Most best readings.

weighted_graph(Choices, Weights, Most, Graph) :-
    variables(Choices, Variables, Bits),
    foldl(common_denominator, Weights, 1, Scale),
    maplist(as_key(Bits, Scale), Weights, Factors),
    graph(Choices, Variables, Factors, log(Bits, Scale), Most, Graph).

counting_graph(Choices, Graph) :-
    variables(Choices, Variables, _),
    graph(Choices, Variables, [], count, 1, Graph).

% A variable is Level-(Parent-Width/Shift), where Shift is the lowest bit of its field in a key.
variables([], [], 0).
variables([choice(Level, Parent, Names, _, _)|Choices], [Level-(Parent-Width/Shift)|Variables], Next) :-
    variables(Choices, Variables, Shift),
    length(Names, Width),
    Next is Shift + msb(2 * Width - 1).

common_denominator(_-Weight, Scale0, Scale) :-
    ( integer(Weight) -> Scale = Scale0 ; Scale is lcm(Scale0, denominator(Weight)) ).

as_key(Bits, Scale, Context-Weight, Context-Key) :-
    Key is -Weight * Scale * (1 << Bits).

graph(Choices, Variables, Weights, Measure, Most, graph(Search, Variables, Edge)) :-
    foldl(nesting, Choices, All, Weights),
    merged(All, Merged),
    ( Merged = [1-Key|Factors] -> true ; Key = 0, Factors = Merged ),
    choice_trees(Variables, Factors, Trees, Places),
    Search = search(Measure, Most, Places, 0),
    edge(Trees, [], Key, Search, Edge).

nesting(choice(_, Parent, _, _, [First|_]), Factors0, Factors) :-
    ( Parent == 1 -> Factors0 = Factors ; Factors0 = [First-0|Factors] ).

% Sorts pairs, and adds up the values of each key.
merged([], []) :- !.
merged(Pairs, Merged) :-
    keysort(Pairs, [Key-Value|Sorted]),
    merged(Sorted, Key, Value, Merged).

merged([], Key, Sum, [Key-Sum]).
merged([Next-Value|Pairs], Key, Sum0, Merged0) :-
    (   Next == Key
    ->  Sum is Sum0 + Value,
        merged(Pairs, Key, Sum, Merged0)
    ;   Merged0 = [Key-Sum0|Merged],
        merged(Pairs, Next, Value, Merged)
    ).

% Open are the factors that are not settled yet, as Place-Factor, in order. Each goes to the tree of its place.
edge(Trees, Open, Key, Search, edge(Keys, Total, Nodes)) :-
    field(search:measure, Search, Measure),
    ( Measure == count -> Mass = 1 ; Mass = 0.0 ),
    conjoin(Trees, Open, Search, [Key], Mass, Nodes, Keys-Total).

conjoin([], _, _, Keys, Mass, [], Keys-Mass).
conjoin([Tree|Trees], Open0, Search, Keys0, Mass0, Nodes0, Edge) :-
    Tree = tree(_, _, Place-Last, _, Subtrees, _, Kind),
    (   ( Kind == free ; Open0 = [Place-_|_] )
    ->  up_to(Open0, Last, Factors, Open),
        known_node(Tree, Factors, Search, Node),
        fields(node, Node, [keys=Own, mass=OwnMass]),
        fields(search, Search, [measure=Measure, most=Most]),
        sums(Keys0, Own, Most, Keys),
        ( Measure == count -> Mass is Mass0 * OwnMass ; Mass is Mass0 + OwnMass ),
        Nodes0 = [Node|Nodes],
        conjoin(Trees, Open, Search, Keys, Mass, Nodes, Edge)
    ;   Kind == all_nested,
        \+ ( Open0 = [Next-_|_], Next =< Last )
    ->  conjoin(Trees, Open0, Search, Keys0, Mass0, Nodes0, Edge)
    ;   append(Subtrees, Trees, Onward),
        conjoin(Onward, Open0, Search, Keys0, Mass0, Nodes0, Edge)
    ).

% Takes the values whose keys are at most Last from the front of sorted pairs.
up_to([Key-Value|Pairs0], Last, [Value|Values], Pairs) :-
    Key =< Last,
    !,
    up_to(Pairs0, Last, Values, Pairs).
up_to(Pairs, _, [], Pairs).

known_node(Tree, Factors, Search, Node) :-
    arg(6, Tree, Seen0),
    (   get_assoc(Factors, Seen0, Known)
    ->  Node = Known
    ;   new_node(Tree, Factors, Search, Node),
        put_assoc(Factors, Seen0, Node, Seen),
        setarg(6, Tree, Seen)
    ).

new_node(tree(Level, Width/Shift, Span, Own, Trees, _, _), Open, Search, Node) :-
    Search = search(Measure, Most, _, Before),
    Id is Before + 1,
    nb_set_field(search:nodes, Search, Id),
    (   most_nodes(Limit),
        Id > Limit
    ->  raise(limit, nowhere, "too many choices bear on each other to rank the readings exactly", [])
    ;   true
    ),
    append(Own, Open, Factors),
    residues(Factors, Level, Width, Residues, []),
    keysort(Residues, Sorted),
    edges(1, Width, Shift, Sorted, Trees, Search, Edges, All),
    lowest(All, Most, Keys),
    Keys = [Best|_],
    mass(Measure, Edges, Best, Mass),
    Row =.. [edges|Edges],
    Node = node(Id, Level, Span, Keys, Mass, Row).

% Value-(Rest-Weight) for each value of the variable at Level that leaves something of a factor.
residues([], _, _) --> [].
residues([Context-Weight|Factors], Level, Width) -->
    (   { runs(Context, Level, Runs) }
    ->  run_residues(Runs, 1, Weight)
    ;   value_residues(Width, Context, Level, Weight)
    ),
    residues(Factors, Level, Width).

run_residues([], _, _) --> [].
run_residues([Last-Branch|Runs], Value, Weight) -->
    (   { Branch == 0 ; Value > Last }
    ->  { Next is Last + 1 },
        run_residues(Runs, Next, Weight)
    ;   [Value-(Branch-Weight)],
        { Next is Value + 1 },
        run_residues([Last-Branch|Runs], Next, Weight)
    ).

value_residues(0, _, _, _) --> !.
value_residues(Value, Context, Level, Weight) -->
    { given(Context, Level, Value, Rest),
      Previous is Value - 1
    },
    ( { Rest == 0 } -> [] ; [Value-(Rest-Weight)] ),
    value_residues(Previous, Context, Level, Weight).

edges(Value, Width, _, _, _, _, [], []) :-
    Value > Width,
    !.
edges(Value, Width, Shift, Residues0, Trees, Search, [Edge|Edges], Keys0) :-
    up_to(Residues0, Value, Own, Residues),
    merged(Own, Merged),
    ( Merged = [1-Weight|Factors] -> true ; Weight = 0, Factors = Merged ),
    Key is Weight + (Value - 1) << Shift,
    field(search:places, Search, Places),
    placed(Factors, Places, Placed),
    keysort(Placed, Open),
    edge(Trees, Open, Key, Search, Edge),
    Edge = edge(Found, _, _),
    append(Found, Keys, Keys0),
    Next is Value + 1,
    edges(Next, Width, Shift, Residues, Trees, Search, Edges, Keys).

placed([], _, []).
placed([Factor|Factors], Places, [Place-Factor|Placed]) :-
    Factor = Context-_,
    runs(Context, Level, _),
    get_assoc(Level, Places, Place),
    placed(Factors, Places, Placed).

% The Most lowest sums of a key from each list. The Ith of one and the Jth of the other are beaten by I*J - 1 pairs.
sums([A], [B], _, [Sum]) :-
    !,
    Sum is A + B.
sums(As, Bs, Most, Sums) :-
    rows(As, 1, Bs, Most, All),
    lowest(All, Most, Sums).

rows([], _, _, _, []).
rows([A|As], I, Bs, Most, Sums0) :-
    Count is Most // I,
    row(Bs, Count, A, Sums0, Sums),
    Next is I + 1,
    rows(As, Next, Bs, Most, Sums).

row([B|Bs], Count, A, [Sum|Sums0], Sums) :-
    Count > 0,
    !,
    Sum is A + B,
    Left is Count - 1,
    row(Bs, Left, A, Sums0, Sums).
row(_, _, _, Sums, Sums).

lowest(Keys, Most, Lowest) :-
    msort(Keys, Sorted),
    row(Sorted, Most, 0, Lowest, []).

mass(count, Edges, _, Mass) :-
    foldl(add_count, Edges, 0, Mass).
mass(log(Bits, Scale), Edges, Best, Mass) :-
    logs(Edges, log(Bits, Scale), Best, Logs),
    sort(0, @>=, Logs, [Largest|Others]),
    exponentials(Others, Largest, 1.0, Sum),
    Mass is Largest + log(Sum).

add_count(edge(_, Count, _), Sum0, Sum) :-
    Sum is Sum0 + Count.

logs([], _, _, []).
logs([edge([Key|_], Mass, _)|Edges], Measure, Best, [Log|Logs]) :-
    behind(Measure, Key, Best, Gap),
    Log is Mass - Gap,
    logs(Edges, Measure, Best, Logs).

exponentials([], _, Sum, Sum).
exponentials([Log|Logs], Largest, Sum0, Sum) :-
    Sum1 is Sum0 + exp(Log - Largest),
    exponentials(Logs, Largest, Sum1, Sum).

% How much less Key scores than Best. No number of readings makes up for the largest gap.
behind(log(Bits, Scale), Key, Best, Gap) :-
    Gap is float(min((Key >> Bits - Best >> Bits) rdiv Scale, 1000000000000)).

%!  graph_readings(+Graph, -Readings:list) is det.
%
%   The best readings of a weighted graph, as reading(Score, Probability, Assignment).

graph_readings(graph(Search, Variables, edge(Keys, Mass, _)), Readings) :-
    field(search:measure, Search, Measure),
    Keys = [Best|_],
    maplist(reading(Measure, Variables, Best, Mass), Keys, Readings).

reading(Measure, Variables, Best, Mass, Key, reading(Score, Probability, Assignment)) :-
    Measure = log(Bits, Scale),
    Score is -(Key >> Bits) rdiv Scale,
    behind(Measure, Key, Best, Gap),
    Probability is min(1.0, exp(-Gap - Mass)),
    findall(Level-Value,
            ( member(Level-(_-Width/Shift), Variables),
              Value is 1 + ((Key >> Shift) /\ (1 << msb(2 * Width - 1) - 1)),
              Value > 1
            ),
            Values),
    list_to_assoc(Values, Assignment).

%!  graph_shares(+Graph, +Contexts:list, -Shares:list) is det.
%
%   The probability of each context. In a counting graph, it is an exact fraction of the readings.

graph_shares(graph(Search, _, edge(_, _, Roots)), Contexts, Shares) :-
    foldl(root_at_each_place, Roots, Spread, []),
    ByPlace =.. [roots|Spread],
    fields(search, Search, [measure=Measure, places=Places]),
    setup_call_cleanup(trie_new(Memo),
                       maplist(context_share(Measure-Memo, Places, ByPlace), Contexts, Shares),
                       trie_destroy(Memo)).

root_at_each_place(Root, Spread0, Spread) :-
    field(node:span, Root, First-Last),
    Count is Last - First + 1,
    length(Copies, Count),
    maplist(=(Root), Copies),
    append(Copies, Spread, Spread0).

context_share(_, _, _, Context, Context) :-
    Context < 2,
    !.
context_share(Walk, Places, ByPlace, Context, Share) :-
    levels(Context, Levels),
    maplist(place_and_root(Places, ByPlace), Levels, Pairs),
    keysort(Pairs, Wanted),
    pairs_values(Wanted, Repeated),
    sort(3, @<, Repeated, Roots),
    through_all(Roots, Wanted, Walk, [Context-1], Rests),
    ( Rests = [1-Sum] -> Share is min(Sum, 1) ; Share = 0 ).

place_and_root(Places, ByPlace, Level, Place-Root) :-
    get_assoc(Level, Places, Place),
    arg(Place, ByPlace, Root).

% Rests are Context-Share: what is left of a context once some variables have values, and how likely that is.
% Only the nodes above the places in Wanted can change it.
through_all([Node|Nodes], Wanted0, Walk, Rests0, Rests) :-
    Wanted0 = [Place-_|_],
    !,
    field(node:span, Node, _-Last),
    (   Place =< Last
    ->  foldl(through(Node, Wanted0, Walk), Rests0, All, []),
        merged(All, Rests1),
        up_to(Wanted0, Last, _, Wanted)
    ;   Wanted-Rests1 = Wanted0-Rests0
    ),
    through_all(Nodes, Wanted, Walk, Rests1, Rests).
through_all(_, _, _, Rests, Rests).

through(_, _, _, 1-Share) -->
    !,
    [1-Share].
through(Node, Wanted0, Walk, Context-Share) -->
    { Node = node(Id, Level, Place-_, _, _, Edges),
      Walk = _-Memo,
      (   trie_lookup(Memo, Id-Context, Known)
      ->  Rests = Known
      ;   functor(Edges, _, Width),
          residues([Context-1], Level, Width, Residues, []),
          up_to(Wanted0, Place, _, Wanted),
          foldl(along(Node, Wanted, Walk), Residues, All, []),
          merged(All, Rests),
          trie_insert(Memo, Id-Context, Rests)
      )
    },
    scaled(Rests, Share).

along(Node, Wanted, Walk, Value-Residue) -->
    { fields(node, Node, [keys=[Best|_], mass=Whole, edges=Edges]),
      arg(Value, Edges, edge([Key|_], Mass, Nodes)),
      Walk = Measure-_,
      (   Measure == count
      ->  Share is Mass rdiv Whole
      ;   behind(Measure, Key, Best, Gap),
          Share is exp(Mass - Gap - Whole)
      ),
      through_all(Nodes, Wanted, Walk, [Residue], Rests)
    },
    scaled(Rests, Share).

scaled([], _) --> [].
scaled([Context-Own|Rests], Share) -->
    { Product is Own * Share },
    [Context-Product],
    scaled(Rests, Share).
