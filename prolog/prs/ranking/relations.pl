:- module(prs_ranking_relations,
          [ relations/2,                % +Facts, -Relations
            words/2                     % +Facts, -Words
          ]).
:- encoding(utf8).
:- use_module(library(assoc), [get_assoc/3, ord_list_to_assoc/2]).
:- use_module(library(lists), [member/2, reverse/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_values/2]).
:- use_module('../contexts').

/** <module> What a packed structure says about its words

In a packed f-structure, one node is different words in different readings, and one word is different nodes. So
a fact about nodes tells a person little. A relation says the same about words, whichever nodes they are:

  - word(Name, Id): the word is there. Name is its PRED or lemma, and Id its `lex_id`, or else its node;
  - path(From, To, Attribute, ...): these attributes lead from one word to another, or to value(Value), through
    nodes that are not words. From may be `top`, for var(0). The step from a set to a member is `in_set`.
*/

longest_path(5).

naming('PRED').
naming(pred).
naming(lemma).

bookkeeping('CHECK').
bookkeeping(check).
bookkeeping(lex_id).
bookkeeping(scopes).
bookkeeping(weight).

%!  relations(+Facts:pairs, -Relations:pairs) is det.
%
%   Both are pairs with contexts. Each relation comes once, with all the readings that have it.

relations(Facts, Relations) :-
    graph(Facts, Nodes),
    ord_list_to_assoc(Nodes, Graph),
    findall(Relation-Context, relation(Nodes, Graph, Relation, Context), Pairs),
    or_by_key(Pairs, Relations).

%!  words(+Facts:pairs, -Words:list) is det.
%
%   Each word(Name, Id) of any reading, in order.

words(Facts, Words) :-
    graph(Facts, Nodes),
    findall(Word, ( member(_-node(Own, _, _), Nodes), member(Word-_, Own) ), All),
    sort(All, Words).

graph(Facts, Nodes) :-
    findall(Node-(Attribute-Value-Context),
            ( member(Fact-Context, Facts), edge(Fact, Node, Attribute, Value) ),
            Edges),
    keysort(Edges, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall(Name-Node, ( member(Name-Own, Groups), node(Name, Own, Node) ), Nodes).

edge(in_set(Member, Set), Set, in_set, Member) :-
    !,
    Set = var(_).
edge(Fact, Node, Attribute, Value) :-
    compound(Fact),
    compound_name_arguments(Fact, Attribute, [Node, Value]),
    Node = var(_).

% node(Words, Unnamed, Edges): the words that a node is, the context in which it is none, and where it leads.
node(Name, Own, node(Words, Unnamed, Edges)) :-
    findall(Id-Context, member(lex_id-Id-Context, Own), Ids),
    elsewhere(Ids, Unnumbered),
    findall(word(Word, Id)-Context,
            ( member(Attribute-Word-Named, Own),
              names(Attribute, Word),
              member(Id-Numbered, [Name-Unnumbered|Ids]),
              both(Named, Numbered, Context)
            ),
            Words),
    elsewhere(Words, Unnamed),
    findall(Edge,
            ( member(Edge, Own), Edge = Attribute-Value-_, \+ names(Attribute, Value), \+ bookkeeping(Attribute) ),
            Edges).

names(Attribute, Value) :-
    naming(Attribute),
    atomic(Value).

elsewhere(Pairs, Context) :-
    pairs_values(Pairs, Contexts),
    or_all(Contexts, Any),
    minus(1, Any, Context).

both(A, B, Both) :-
    and(A, B, Both),
    Both \== 0.

relation(_, Graph, Relation, Context) :-
    arrive(var(0), Graph, walk(top, [], []), 1, Relation, Context).
relation(Nodes, Graph, Relation, Context) :-
    member(Name-node(Words, _, Edges), Nodes),
    member(Word-Named, Words),
    (   Relation-Context = Word-Named
    ;   leave(Edges, Graph, walk(Word, [], [Name]), Named, Relation, Context)
    ).

% A walk has its start, and the attributes and nodes so far, the latest first.
leave(Edges, Graph, walk(From, Path, Seen), Context0, Relation, Context) :-
    length(Path, Length),
    longest_path(Longest),
    Length < Longest,
    member(Attribute-Value-Own, Edges),
    both(Context0, Own, Context1),
    arrive(Value, Graph, walk(From, [Attribute|Path], Seen), Context1, Relation, Context).

arrive(Value, Graph, walk(From, Path, Seen), Context0, Relation, Context) :-
    (   Value = var(_)
    ->  get_assoc(Value, Graph, node(Words, Unnamed, Edges)),
        (   member(Word-Named, Words),
            both(Context0, Named, Context),
            path(From, Path, Word, Relation)
        ;   \+ memberchk(Value, Seen),
            both(Context0, Unnamed, Context1),
            leave(Edges, Graph, walk(From, Path, [Value|Seen]), Context1, Relation, Context)
        )
    ;   Context = Context0,
        path(From, Path, value(Value), Relation)
    ).

path(From, Backwards, To, Relation) :-
    reverse(Backwards, Attributes),
    Relation =.. [path, From, To|Attributes].
