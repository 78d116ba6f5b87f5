:- module(rws_graph,
          [ node_record/1,
            new/2,                      % +Value, -Node
            next_id/1,                  % -Id
            look/3,                     % +Node, -Current, -Value
            type_prefix/2,              % +Node, -Type
            give_type/2,                % +Node, +Type
            identical/2,                % +Node, +Node
            equal/2,                    % +Node, +Node
            follow/3,                   % +Path, +Node, -End
            replace/2,                  % +Old, +New
            unify/2,                    % +Node, +Node
            overlay/3,                  % +Features, +Others, -Joined
            unflatten/2,                % +Flat, -Root
            flat/2,                     % +Root, -Flat
            fingerprint/2,              % +Nodes, -Hash
            outline/3                   % +Depth, +Node, -Outline
          ]).
:- encoding(utf8).
:- use_module(library(apply)).
:- use_module(library(assoc)).
:- use_module(library(lists)).
:- use_module('../fields').

/** <module> Feature structures as graphs that backtracking restores

Nodes are changed in place, and backtracking undoes the change, so a rule that fails leaves nothing behind.
They may be cyclic terms: never copy or compare them.

The flat form is a list of values in which nodes are positions, from 1. The root comes first. A node with a
type prefix is t(Type, Value) there.
*/

% A node has:
%
%   - id: a number that no other node has, higher for newer nodes;
%   - value: a(Symbol), f(Features) with Name-Node pairs, or to(Node) once the node has been replaced;
%   - mark: 0, or the node's number while flat/2 or fingerprint/2 is walking the graph;
%   - type: its type prefix, or `none`.
:- fields(node, n(id, value, mark, type)).

%!  new(+Value, -Node) is det.
%!  next_id(-Id) is det.
%
%   Nodes made after next_id/1 have that Id or a greater one.

new(Value, Node) :-
    flag(rws_node, Id, Id + 1),
    Node = n(Id, Value, 0, none).

next_id(Id) :-
    flag(rws_node, Id, Id).

%!  look(+Node, -Current, -Value) is det.
%
%   Current is Node itself, or the node that has since replaced it. Value is the value of Current.

look(Node, Current, Value) :-
    field(node:value, Node, Held),
    (   Held = to(Next)
    ->  look(Next, Current, Value)
    ;   Current = Node,
        Value = Held
    ).

%!  type_prefix(+Node, -Type) is det.
%!  give_type(+Node, +Type) is det.
%
%   The type that is written before a node, with its colon, or `none`. Giving `none` changes nothing.

type_prefix(Node, Type) :-
    look(Node, n(_, _, _, Type), _).

give_type(Node, Type) :-
    (   Type == none
    ->  true
    ;   look(Node, Current, _),
        set_field(node:type, Current, Type)
    ).

with_type(n(_, _, _, Type), Value, Typed) :-
    (   Type == none
    ->  Typed = Value
    ;   Typed = t(Type, Value)
    ).

%!  identical(+One, +Other) is semidet.

identical(One, Other) :-
    look(One, n(Id, _, _, _), _),
    look(Other, n(Id, _, _, _), _).

%!  equal(+One, +Other) is semidet.
%
%   The two structures have the same paths, and each path leads to the same symbol in both.

equal(One, Other) :-
    empty_assoc(Assumed),
    equal(One, Other, Assumed, _).

equal(One, Other, Assumed0, Assumed) :-
    look(One, n(I, _, _, _), These),
    look(Other, n(J, _, _, _), Those),
    (   ( I == J ; get_assoc(I-J, Assumed0, _) )
    ->  Assumed = Assumed0
    ;   These = a(Symbol)
    ->  Those = a(Symbol),
        Assumed = Assumed0
    ;   These = f(Features),
        Those = f(Others),
        same_length(Features, Others),
        put_assoc(I-J, Assumed0, true, Assumed1),
        foldl(equal_feature(Others), Features, Assumed1, Assumed)
    ).

equal_feature(Others, Name-Node, Assumed0, Assumed) :-
    memberchk(Name-Other, Others),
    equal(Node, Other, Assumed0, Assumed).

%!  follow(+Path:list, +Node, -End) is semidet.

follow([], Node, Node).
follow([Name|Names], Node, End) :-
    look(Node, _, f(Features)),
    memberchk(Name-Next, Features),
    follow(Names, Next, End).

%!  replace(+Old, +New) is det.
%
%   Whatever led to Old now leads to New.

replace(Old, New) :-
    (   identical(Old, New)
    ->  true
    ;   look(Old, Current, _),
        set_field(node:value, Current, to(New))
    ).

%!  unify(+One, +Other) is semidet.

unify(One, Other) :-
    look(One, This, These),
    look(Other, That, Those),
    type_prefix(This, Own),
    type_prefix(That, Type),
    once(( Own == Type ; Own == none ; Type == none )),
    give_type(This, Type),
    give_type(That, Own),
    (   ( identical(This, That) ; These = f([]) ; These = a(Symbol), Those = a(Symbol) )
    ->  replace(This, That)
    ;   Those = f([])
    ->  replace(That, This)
    ;   These = f(_),
        Those = f(Others),
        replace(That, This),
        maplist(unify_feature(This), Others)
    ).

unify_feature(Node, Name-Value) :-
    look(Node, Current, f(Features)),
    (   memberchk(Name-Own, Features)
    ->  unify(Own, Value)
    ;   append(Features, [Name-Value], More),
        set_field(node:value, Current, f(More))
    ).

%!  overlay(+Features, +Others, -Joined) is det.
%
%   Joined has Features, then those of Others with other names.

overlay(Features, Others, Joined) :-
    exclude(named_in(Features), Others, More),
    append(Features, More, Joined).

named_in(Features, Name-_) :-
    memberchk(Name-_, Features).

%!  unflatten(+Flat:list, -Root) is det.

unflatten(Flat, Root) :-
    same_length(Flat, Nodes),
    maplist(new(f([])), Nodes),
    Table =.. [nodes|Nodes],
    maplist(fill(Table), Flat, Nodes),
    Nodes = [Root|_].

fill(Table, Flat, Node) :-
    (   Flat = t(Type, Value)
    ->  give_type(Node, Type),
        fill(Table, Value, Node)
    ;   Flat = f(Numbered)
    ->  maplist(link(Table), Numbered, Features),
        set_field(node:value, Node, f(Features))
    ;   set_field(node:value, Node, Flat)
    ).

link(Table, p(Name, Number), Name-Node) :-
    arg(Number, Table, Node).

%!  flat(+Root, -Flat:list) is det.

flat(Root, Flat) :-
    findall(Values, flat_node(Root, _, 1, _, Values, []), [Flat]).

flat_node(Node, Number, Next0, Next, Values0, Values) :-
    look(Node, Current, Value),
    (   field(node:mark, Current, Number),
        Number > 0
    ->  Next = Next0,
        Values0 = Values
    ;   Number = Next0,
        set_field(node:mark, Current, Number),
        Next1 is Next0 + 1,
        with_type(Current, Plain, Typed),
        Values0 = [Typed|Values1],
        (   Value = f(Features)
        ->  Plain = f(Numbered),
            flat_features(Features, Numbered, Next1, Next, Values1, Values)
        ;   Plain = Value,
            Values1 = Values,
            Next = Next1
        )
    ).

flat_features([], [], Next, Next, Values, Values).
flat_features([Name-Node|Features], [p(Name, Number)|Numbered], Next0, Next, Values0, Values) :-
    flat_node(Node, Number, Next0, Next1, Values0, Values1),
    flat_features(Features, Numbered, Next1, Next, Values1, Values).

%!  fingerprint(+Nodes:list, -Hash) is det.
%
%   Two graphs have the same Hash if they differ only in the order of features and in the sharing of symbols.

fingerprint(Nodes, Hash) :-
    findall(Found, ( foldl(shape, Nodes, Shapes, 1, _), variant_sha1(Shapes, Found) ), [Hash]).

shape(Node, Shape, Next0, Next) :-
    look(Node, Current, Value),
    field(node:mark, Current, Mark),
    (   Mark > 0
    ->  Shape = Mark,
        Next = Next0
    ;   Value = f(Features)
    ->  set_field(node:mark, Current, Next0),
        Next1 is Next0 + 1,
        keysort(Features, Sorted),
        with_type(Current, Shapes, Shape),
        feature_shapes(Sorted, Shapes, Next1, Next)
    ;   with_type(Current, Value, Shape),
        Next = Next0
    ).

feature_shapes([], [], Next, Next).
feature_shapes([Name-Node|Features], [Name-Shape|Shapes], Next0, Next) :-
    shape(Node, Shape, Next0, Next1),
    feature_shapes(Features, Shapes, Next1, Next).

%!  outline(+Depth, +Node, -Outline) is det.
%
%   The top of a structure as a tree. If outlines differ, so do fingerprints.

outline(Depth, Node, Outline) :-
    look(Node, _, Value),
    (   Value = a(_)
    ->  Outline = Value
    ;   Depth =:= 0
    ->  Outline = more
    ;   Value = f(Features),
        Less is Depth - 1,
        keysort(Features, Sorted),
        maplist(feature_outline(Less), Sorted, Outline)
    ).

feature_outline(Depth, Name-Node, Name-Outline) :-
    outline(Depth, Node, Outline).
