:- module(prs_anchors,
          [ anchor_index//3,            % +Facts, +Carried, -Index
            anchors//3                  % +Index, +Term, +Context
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(assoc), [get_assoc/3, ord_list_to_assoc/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- autoload(library(occurs), [sub_term/2]).
:- use_module(contexts, [and/3]).

/** <module> The words of its sentence that a node of an f-structure stands for

A node with a PRED stands for the word that brought that semantic form. One without stands for its span, as a
coordination does. Failing that, it stands for the word of the node that has it as a value, as `TNS-ASP` does.
Places are From-To, as the c-structure counts them. The lists described here hold records, as Tag-Fields.
*/

%!  anchor_index(+Facts:pairs, +Carried, -Index)// is det.
%
%   Describes a record `sentence`, and a record `token` with the form and the place of each token.

anchor_index(Facts, carried(Sentence, _, _, Tree, _), Index, [sentence-[Sentence]|Tokens], Rest) :-
    findall(token-[Form, From, To],
            ( member(surfaceform(_, Form, From, To)-_, Tree), integer(From), integer(To) ),
            Tokens, Rest),
    findall(Key-(Value-Context),
            (   member(Fact-Context, Facts), fact_entry(Fact, Key, Value)
            ;   member(Fact-Context, Tree), tree_entry(Fact, Key, Value), Value = From-To, integer(From), integer(To)
            ),
            Entries),
    keysort(Entries, Sorted),
    group_pairs_by_key(Sorted, Groups),
    ord_list_to_assoc(Groups, Index).

fact_entry('PRED'(Node, Word), word(Node), Word).
fact_entry(lex_id(Node, Id), id(Node), Id).
fact_entry(Fact, owner(var(N)), Owner) :-
    compound(Fact),
    compound_name_arguments(Fact, Name, [Owner, var(N)]),
    \+ memberchk(Name, [in_set, scopes]).

tree_entry(semform_data(Id, _, From, To), place(Id), From-To).
tree_entry(fspan(Node, From, To), span(Node), From-To).

%!  anchors(+Index, +Term, +Context)// is det.
%
%   Describes a record `node` for each node in Term, with the PREDs and the places that it has in Context.
%   In place of its PREDs, a node that stands for its span has `span`.

anchors(Index, Term, Context) -->
    { findall(Node, ( sub_term(Node, Term), Node = var(_) ), Found),
      sort(Found, Nodes)
    },
    foldl(anchor(Index, Context), Nodes).

anchor(Index, Context, Node) -->
    { values(Index, word(Node), Context, Found),
      ( Found == [], value(Index, span(Node), Context, _, _) -> Words = span ; Words = Found ),
      places(Index, Context, [], Node, Places)
    },
    [node-[Node, Words, Places]].

places(Index, Context, Below, Node, Places) :-
    (   value(Index, word(Node), Context, _, _)
    ->  findall(Place,
                ( value(Index, id(Node), Context, Id, Narrower), value(Index, place(Id), Narrower, Place, _) ),
                Found),
        sort(Found, Places)
    ;   values(Index, span(Node), Context, Places),
        Places \== []
    ->  true
    ;   values(Index, owner(Node), Context, [Owner]),
        \+ memberchk(Owner, Below)
    ->  places(Index, Context, [Node|Below], Owner, Places)
    ;   Places = []
    ).

values(Index, Key, Context, Values) :-
    findall(Value, value(Index, Key, Context, Value, _), Found),
    sort(Found, Values).

value(Index, Key, Context0, Value, Context) :-
    get_assoc(Key, Index, Entries),
    member(Value-Own, Entries),
    and(Context0, Own, Context),
    Context \== 0.
