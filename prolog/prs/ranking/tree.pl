:- module(prs_ranking_tree,
          [ choice_trees/4,             % +Variables, +Factors, -Trees, -Places
            levels/2                    % +Context, -Levels
          ]).
:- encoding(utf8).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, maplist/2, maplist/3, maplist/4, partition/4]).
:- use_module(library(assoc)).
:- autoload(library(heaps), [add_to_heap/4, get_from_heap/4, list_to_heap/2]).
:- use_module(library(lists), [append/3, last/2, member/2, nth1/3]).
:- use_module(library(ordsets), [ord_del_element/3, ord_union/2, ord_union/3]).
:- use_module(library(pairs)).
:- use_module('../contexts').

/** <module> An order in which to decide the choices

The variables are arranged in trees, such that those of any one factor lie on one path from a root. Once a
variable and its ancestors have values, its subtrees have no bearing on each other. These are the elimination
trees of sparse matrices, and the variable with the fewest neighbours is eliminated first. A nested variable
goes under those of its parent, so it is known on the way down whether its choice arises at all.
*/

%!  choice_trees(+Variables:pairs, +Factors:pairs, -Trees:list, -Places:assoc) is det.
%
%   Variables are Level-(Parent-Data), each after those of its parent, and Factors are Context-Weight. A tree is
%   tree(Level, Data, Place-Last, Own, Subtrees, Seen, Kind). Its variables have the places from Place to Last, and
%   Places maps levels to these. Own are the factors whose highest variable is this one. Seen is an empty assoc,
%   for the caller to set. Kind is `free` if the parent is 1, `all_nested` if no parent in the tree is, or `nested`.

choice_trees(Variables, Factors, Trees, Places) :-
    pairs_keys(Factors, Contexts),
    maplist(levels, Contexts, Supports),
    nested_order(Variables, Supports, Order),
    foldl(slot, Order, Slots, 1, _),
    list_to_assoc(Slots, ByLevel),
    pairs_values(Slots, InOrder),
    ByRank =.. [slots|InOrder],
    maplist(file_factor(ByLevel, ByRank), Factors, Supports),
    foldl(eliminate(ByRank), InOrder, Roots, []),
    trees(Roots, Trees, 0, _, Placed, []),
    list_to_assoc(Placed, Places).

%!  levels(+Context, -Levels:ordset) is det.
%
%   As support/2, for one context other than 0 and 1.

levels(Context, Levels) :-
    runs(Context, Level, Runs),
    ( ends(Runs) -> Levels = [Level] ; support([Context], Levels) ).

ends([]).
ends([_-Branch|Runs]) :-
    Branch < 2,
    ends(Runs).

% A slot has a variable's rank in the order of elimination, its level and its data. Then come three lists that
% grow: its factors, the sets of higher ranks that it is tied to, and its children.
slot(Level-Data, Level-slot(Rank, Level, Data, [], [], []), Rank, Next) :-
    Next is Rank + 1.

push(Argument, Slot, Item) :-
    arg(Argument, Slot, Items),
    setarg(Argument, Slot, [Item|Items]).

file_factor(ByLevel, _, Factor, [Level]) :-
    !,
    get_assoc(Level, ByLevel, Slot),
    push(4, Slot, Factor).
file_factor(ByLevel, ByRank, Factor, Levels) :-
    maplist(rank(ByLevel), Levels, Ranks),
    sort(Ranks, [Lowest|Higher]),
    last(Higher, Highest),
    arg(Highest, ByRank, Top),
    push(4, Top, Factor),
    arg(Lowest, ByRank, Bottom),
    push(5, Bottom, Higher).

rank(ByLevel, Level, Rank) :-
    get_assoc(Level, ByLevel, Slot),
    arg(1, Slot, Rank).

eliminate(ByRank, Slot, Roots0, Roots) :-
    arg(5, Slot, Ties),
    (   Ties \== [],
        ord_union(Ties, [Lowest|Higher])
    ->  arg(Lowest, ByRank, Parent),
        push(5, Parent, Higher),
        push(6, Parent, Slot),
        Roots0 = Roots
    ;   Roots0 = [Slot|Roots]
    ).

trees([], [], Last, Last) --> !.
trees(Slots, Trees, Before, Last) -->
    { sort(2, @<, Slots, Sorted) },
    each_tree(Sorted, Trees, Before, Last).

each_tree([], [], Last, Last) --> [].
each_tree([slot(_, Level, Parent-Data, Own, _, Children)|Slots], [Tree|Trees], Before, End) -->
    { Place is Before + 1,
      empty_assoc(Seen),
      Tree = tree(Level, Data, Place-Last, Own, Subtrees, Seen, Kind)
    },
    [Level-Place],
    trees(Children, Subtrees, Place, Last),
    {   Parent == 1
    ->  Kind = free
    ;   maplist(all_nested, Subtrees)
    ->  Kind = all_nested
    ;   Kind = nested
    },
    each_tree(Slots, Trees, Last, End).

all_nested(Tree) :-
    arg(7, Tree, all_nested).

% The free variables are put in order, each standing for those nested in it. A nested one is then eliminated just
% before the first variable of its parent.
nested_order(Variables, Supports, Order) :-
    partition(is_free, Variables, Free, Nested),
    (   Nested == []
    ->  elimination_order(Free, Supports, Order)
    ;   findall(Level-Level, member(Level-_, Free), Selves),
        list_to_assoc(Selves, Heads0),
        foldl(head, Nested, Heads0, Heads),
        maplist(heads(Heads), Supports, HeadSets),
        elimination_order(Free, HeadSets, Ordered),
        findall(Level-key(Rank, Height, 0), ( nth1(Rank, Ordered, Level-_), Height is -Level ), Ranked),
        list_to_assoc(Ranked, Keys0),
        foldl(nested_key, Nested, Keys0, Keys),
        map_list_to_pairs(key_of(Keys), Variables, Keyed),
        keysort(Keyed, Sorted),
        pairs_values(Sorted, Order)
    ).

is_free(_-(1-_)).

head(Level-(Parent-_), Heads0, Heads) :-
    deepest(Parent, Outer),
    get_assoc(Outer, Heads0, Head),
    put_assoc(Level, Heads0, Head, Heads).

heads(Heads, Levels, Set) :-
    maplist(value_in(Heads), Levels, All),
    sort(All, Set).

value_in(Assoc, Key, Value) :-
    get_assoc(Key, Assoc, Value).

key_of(Keys, Level-_, Key) :-
    get_assoc(Level, Keys, Key).

% Diagrams are cheapest to take apart from the top, so the key follows the level unless the variable is raised.
nested_key(Level-(Parent-_), Keys0, Keys) :-
    levels(Parent, Levels),
    maplist(value_in(Keys0), Levels, Outer),
    msort(Outer, [key(Rank, Above, Step)|_]),
    Height is min(Above, -Level),
    Next is Step - 1,
    put_assoc(Level, Keys0, key(Rank, Height, Next), Keys).

% A factor of many variables would make them all neighbours, and hide the shape of the others. Its diagram is
% small in the order of the levels, so that order settles whatever the smaller factors leave open.
elimination_order(Variables, Supports, Order) :-
    sort(1, @>, Variables, Upwards),
    findall(Level-Others,
            ( member(Levels, Supports),
              Levels = [_, _|_],
              length(Levels, Size),
              Size =< 8,
              member(Level, Levels),
              ord_del_element(Levels, Level, Others)
            ),
            Links),
    (   Links == []
    ->  Order = Upwards
    ;   sort(Links, Sorted),
        group_pairs_by_key(Sorted, Groups),
        maplist(neighbours, Groups, Neighbours, Queue),
        ord_list_to_assoc(Neighbours, Graph),
        list_to_heap(Queue, Heap),
        list_to_assoc(Variables, Data),
        fewest_first(Heap, Graph, Data, Linked),
        exclude(is_linked(Graph), Upwards, Unlinked),
        append(Unlinked, Linked, Order)
    ).

is_linked(Graph, Level-_) :-
    get_assoc(Level, Graph, _).

neighbours(Level-Sets, Level-Others, Priority-Level) :-
    ord_union(Sets, Others),
    priority(Level, Others, Priority).

priority(Level, Others, Degree-Height) :-
    length(Others, Degree),
    Height is -Level.

% The heap keeps a variable's earlier priorities too. They are passed over.
fewest_first(Heap0, Graph0, Data, Order0) :-
    (   get_from_heap(Heap0, Priority, Level, Heap1)
    ->  (   get_assoc(Level, Graph0, Others),
            priority(Level, Others, Priority)
        ->  del_assoc(Level, Graph0, _, Graph1),
            foldl(inherit(Level, Others), Others, Heap1-Graph1, Heap-Graph),
            get_assoc(Level, Data, Own),
            Order0 = [Level-Own|Order]
        ;   Heap-Graph-Order = Heap1-Graph0-Order0
        ),
        fewest_first(Heap, Graph, Data, Order)
    ;   Order0 = []
    ).

inherit(Gone, Others, Level, Heap0-Graph0, Heap-Graph) :-
    get_assoc(Level, Graph0, Own),
    ord_union(Own, Others, All),
    ord_del_element(All, Gone, Left),
    ord_del_element(Left, Level, Neighbours),
    put_assoc(Level, Graph0, Neighbours, Graph),
    priority(Level, Neighbours, Priority),
    add_to_heap(Heap0, Priority, Level, Heap).
