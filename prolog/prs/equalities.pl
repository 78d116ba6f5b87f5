:- module(prs_equalities,
          [ resolve_equalities/3        % +Equalities, +Lists0, -Lists
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/3, partition/4]).
:- use_module(library(assoc)).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs)).
:- use_module('../tries').
:- use_module(contexts).

/** <module> Resolving the equalities of an f-structure, context by context

A class of equal nodes is named by its value if it has one, else by its lowest node. Each name in turn,
values first, floods along the equalities and labels the nodes that it reaches, in the contexts where it
reaches them. A class with two values keeps both.
*/

%!  resolve_equalities(+Equalities:pairs, +Lists0:list(pairs), -Lists:list(pairs)) is det.
%
%   Equalities are eq(var(N), Other)-Context pairs. Each list holds Term-Context pairs; a term comes out
%   once for each way in which its nodes are named.

resolve_equalities([], Lists, Lists) :- !.
resolve_equalities(Equalities, Lists0, Lists) :-
    partition(joins_nodes, Equalities, Joins, Valued),
    trie_new(Table),
    findall(From-(To-Context),
            ( member(eq(A, B)-Context, Joins),
              ( From-To = A-B ; From-To = B-A )
            ),
            Edges),
    grouped(Edges, Neighbours),
    forall(member(Node-Next, Neighbours), trie_insert(Table, next(Node), Next)),
    findall(Value-(Node-Context), member(eq(Node, Value)-Context, Valued), Seeds),
    grouped(Seeds, ByValue),
    forall(member(Value-Starts, ByValue), label(Value, Starts, Table)),
    findall(Node, ( member(Node-_, Neighbours) ; member(_-(Node-_), Seeds) ), Mentioned),
    sort(Mentioned, Nodes),
    forall(member(Node, Nodes), label_by_node(Node, Table)),
    maplist(rename_all(Table), Lists0, Lists),
    trie_destroy(Table).

joins_nodes(eq(_, var(_))-_).

grouped(Pairs, Groups) :-
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups).

% Nodes are taken in ascending order. In the readings where a node still has no label, it is the lowest of a
% class of equal nodes that has no value, so it names that class.
label_by_node(Node, Table) :-
    labels(Table, Node, Labels),
    pairs_values(Labels, Contexts),
    or_all(Contexts, Named),
    trie_insert(Table, named(Node), Named),
    findall(Other-Context,
            ( neighbour(Table, Node, Node, Other, Equal),
              minus(Equal, Named, Context)
            ),
            Starts),
    label(Node, Starts, Table).

neighbour(Table, Name, Node, Other, Equal) :-
    trie_lookup(Table, next(Node), Next),
    member(Other-Equal, Next),
    \+ ( Name = var(_), Other @=< Name ).

labels(Table, Node, Labels) :-
    (   trie_lookup(Table, Node, Known)
    ->  Labels = Known
    ;   Labels = []
    ).

label(Name, Starts, Table) :-
    empty_assoc(Nothing),
    flood(Starts, Name, Table, Nothing, Reached),
    forall(gen_assoc(Node, Reached, Context),
           ( labels(Table, Node, Labels),
             trie_put(Table, Node, [Name-Context|Labels])
           )).

flood([], _, _, Reached, Reached).
flood([Node-Context|Queue0], Name, Table, Reached0, Reached) :-
    (   get_assoc(Node, Reached0, Before)
    ->  true
    ;   Before = 0
    ),
    or(Before, Context, After),
    (   After == Before
    ->  flood(Queue0, Name, Table, Reached0, Reached)
    ;   put_assoc(Node, Reached0, After, Reached1),
        findall(Other-Both,
                ( neighbour(Table, Name, Node, Other, Equal),
                  and(Context, Equal, Both)
                ),
                Queue, Queue0),
        flood(Queue, Name, Table, Reached1, Reached)
    ).

rename_all(Table, Pairs0, Pairs) :-
    findall(Term-Context,
            ( member(Term0-Context0, Pairs0),
              rename(Term0, Table, [], Term, Context0, Context)
            ),
            Pairs).

% Inside lists the nodes whose values are being renamed: a value that holds its own node stops there.
rename(Term0, Table, Inside, Term, Context0, Context) :-
    (   \+ compound(Term0)
    ->  Term = Term0,
        Context = Context0
    ;   Term0 = var(_)
    ->  (   trie_lookup(Table, Term0, Labels),
            \+ memberchk(Term0, Inside)
        ->  (   member(Name-Where, Labels),
                and(Context0, Where, Context1)
            ;   trie_lookup(Table, named(Term0), Named),
                minus(Context0, Named, Context1),
                Name = Term0
            ),
            Context1 \== 0,
            (   Name = var(_)
            ->  Term = Name,
                Context = Context1
            ;   rename(Name, Table, [Term0|Inside], Term, Context1, Context)
            )
        ;   Term = Term0,
            Context = Context0
        )
    ;   compound_name_arguments(Term0, Name, Arguments0),
        rename_list(Arguments0, Table, Inside, Arguments, Context0, Context),
        compound_name_arguments(Term, Name, Arguments)
    ).

rename_list([], _, _, [], Context, Context).
rename_list([Term0|Terms0], Table, Inside, [Term|Terms], Context0, Context) :-
    rename(Term0, Table, Inside, Term, Context0, Context1),
    rename_list(Terms0, Table, Inside, Terms, Context1, Context).
