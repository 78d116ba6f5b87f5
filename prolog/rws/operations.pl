:- module(rws_operations,
          [ frame_record/1,
            slots_record/1,
            open_frame/2,               % ?Frame, +Slots
            end_rule/1,                 % +Frame
            has_ended/1,                % +Frame
            match/3,                    % +Frame, +Line, +Pattern
            holds/2,                    % +Frame, +Test
            assign/4,                   % +Frame, +Line, +Place, +Template
            merge_into/4,               % +Frame, +Line, +Place, +Template
            add/4,                      % +Frame, +Line, +Place, +Template
            remove/3,                   % +Frame, +Place, +Name
            set/4,                      % +Frame, +Line, +Slot, +Template
            reach/3,                    % +Frame, +Place, -Node
            refuse/3                    % +Frame, +Line, +Reason
          ]).
:- encoding(utf8).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- autoload(library(occurs), [sub_term/2]).
:- use_module('../fields').
:- use_module(graph).
:- use_module(why).

/** <module> What the body of a rule does to structures

Patterns and templates are a(Symbol), f(Pairs, Rests), a place, tag(Slot, Name, Inner), `any`,
typed(Type, Inner) and local(Slots, Inner), which clears the slots of `!` tags.
Only templates have type_of(Place) and old(Place), which is a copy if it is the node being replaced.
*/

% A frame is one application of a rule:
%
%   - rule, module: the rule's number and its compiled rule set;
%   - run: the state of the whole run, as control.pl declares it;
%   - seen: the states that the rule's embedded rewrites have already reached;
%   - slots: a node, or `unset`, for each variable and tag.
:- fields(frame(rule, module, run, seen, slots)).

% Every rule has these three slots. Those of its own variables and tags follow them.
:- fields(slots(input, root, it)).

% A place is where `path` leads from the node in a slot. Messages call it by `name`.
:- fields(place, at(slot, name, path)).

%!  open_frame(?Frame, +Slots) is det.
%!  end_rule(+Frame) is det.
%!  has_ended(+Frame) is semidet.
%
%   A rule that has ended inside a branch has no input left, and skips its other statements.

open_frame(frame(_, _, _, _, Slots), Slots).

end_rule(Frame) :-
    field_position(slots:input, Slot),
    fill(Frame, unset, Slot).

has_ended(Frame) :-
    field_position(slots:input, Slot),
    \+ slot(Frame, Slot, _).

slot(frame(_, _, _, _, Slots), Slot, Node) :-
    arg(Slot, Slots, Node),
    Node \== unset.

fill(frame(_, _, _, _, Slots), Node, Slot) :-
    setarg(Slot, Slots, Node).

%!  reach(+Frame, +Place, -Node) is semidet.
%
%   The node at a place, if there is one.

reach(Frame, at(Slot, _, Path), Node) :-
    slot(Frame, Slot, Start),
    follow(Path, Start, Node).

%!  refuse(+Frame, +Line, +Reason) is failure.
%
%   Fail, and record Reason if the user asked why this rule did not apply. Inside a condition, Line is `test`
%   and nothing is recorded, because a false condition does not make the rule fail. Of the matches that fail on one
%   line, the nearest has the fewest unmet conditions.

refuse(frame(Rule, _, _, _, Slots), Line, Reason) :-
    watched(Rule),
    integer(Line),
    aggregate_all(count, ( arg(_, Slots, Node), Node \== unset ), Bound),
    (   Reason = differences(Differences)
    ->  aggregate_all(sum(-Cost), member(Cost-_, Differences), Nearness),
        Differences = [_-differs(Path, _, _)|_],
        length(Path, Depth),
        Rank = [2, Line, Nearness, Bound, Depth]
    ;   Rank = [3, Line]
    ),
    note(Rule, Rank, line(Line, Reason)),
    fail.

%!  match(+Frame, +Line, +Pattern) is semidet.
%
%   Match the rule's input, and bind the pattern's variables.

match(Frame, Line, Pattern) :-
    field_position(slots:input, Slot),
    slot(Frame, Slot, Input),
    field(frame:rule, Frame, Rule),
    ( watched(Rule) -> Manner = lenient ; Manner = strict ),
    matches(Pattern, Input, [], Frame, Manner, Differences, []),
    ( Differences == [] -> true ; refuse(Frame, Line, differences(Differences)) ).

% A `strict` match fails at the first difference. A `lenient` one lists each, as Cost-differs(Path, Wanted, Found).
matches(any, _, _, _, _) --> [].
matches(local(Slots, Inner), Node, Path, Frame, Manner) -->
    { maplist(fill(Frame, unset), Slots) },
    matches(Inner, Node, Path, Frame, Manner).
matches(a(Symbol), Node, Path, _, Manner) -->
    (   { look(Node, _, a(Symbol)) }
    ->  []
    ;   differs(Manner, any, Path, symbol(Symbol), Node)
    ).
matches(at(Slot, Name, Steps), Node, Path, Frame, Manner) -->
    (   { Steps == [], \+ slot(Frame, Slot, _) }
    ->  { fill(Frame, Node, Slot) }
    ;   { reach(Frame, at(Slot, Name, Steps), Known), equal(Known, Node) }
    ->  []
    ;   differs(Manner, any, Path, equal(Name), Node)
    ).
matches(tag(Slot, Name, Inner), Node, Path, Frame, Manner) -->
    (   { slot(Frame, Slot, Known) }
    ->  (   { identical(Known, Node) }
        ->  []
        ;   differs(Manner, any, Path, shared(Name), Node)
        )
    ;   { fill(Frame, Node, Slot) }
    ),
    matches(Inner, Node, Path, Frame, Manner).
matches(typed(Type, Inner), Node, Path, Frame, Manner) -->
    (   { type_of(Node, Own),
          field(frame:module, Frame, Module),
          ( Own == Type ; Module:subtype(Own, Type) )
        }
    ->  []
    ;   differs(Manner, any, Path, type(Type), Node)
    ),
    matches(Inner, Node, Path, Frame, Manner).
matches(f(Pairs, Rests), Node, Path, Frame, Manner) -->
    (   { look(Node, _, f(Features)) }
    ->  match_pairs(Pairs, Features, Left, Node, Path, Frame, Manner),
        (   { Rests = [Rest] }
        ->  { new(f(Left), Others) },
            matches(Rest, Others, Path, Frame, Manner)
        ;   extras(Left, Node, Path, Manner)
        )
    ;   differs(Manner, Pairs, Path, structure, Node)
    ).

match_pairs([], Left, Left, _, _, _, _) --> [].
match_pairs([p(Name, Pattern)|Pairs], Features, Left, Node, Path, Frame, Manner) -->
    (   { selectchk(Name-Value, Features, Others) }
    ->  matches(Pattern, Value, [Name|Path], Frame, Manner)
    ;   { Others = Features },
        differs(Manner, Pattern, Path, with(Name), Node)
    ),
    match_pairs(Pairs, Others, Left, Node, Path, Frame, Manner).

extras([], _, _, _) --> [].
extras([Name-_|Features], Node, Path, Manner) -->
    differs(Manner, any, Path, without(Name), Node),
    extras(Features, Node, Path, Manner).

% The features of the pattern Skipped cannot be looked at, so they count as unmet too.
differs(lenient, Skipped, Path, Wanted, Node) -->
    { flat(Node, Found),
      aggregate_all(count, sub_term(p(_, _), Skipped), Count),
      Cost is Count + 1
    },
    [Cost-differs(Path, Wanted, Found)].

type_of(Node, Type) :-
    type_prefix(Node, Type),
    Type \== none,
    !.
type_of(Node, Type) :-
    member(Path, [[], ['RELN'], ['RESTR', 'RELN']]),
    follow(Path, Node, End),
    look(End, _, a(Type)),
    !.

%!  holds(+Frame, +Test) is semidet.

holds(Frame, Test) :-
    once(test(Test, Frame)).

test(and(One, Other), Frame) :-
    holds(Frame, One),
    holds(Frame, Other).
test(or(One, Other), Frame) :-
    ( holds(Frame, One) ; holds(Frame, Other) ).
test(not(Test), Frame) :-
    \+ holds(Frame, Test).
test(exists(Place), Frame) :-
    reach(Frame, Place, _).
test(fits(Subject, Pattern), Frame) :-
    subject(Subject, Frame, Node),
    matches(Pattern, Node, [], Frame, strict, [], []).
test(equal(One, Other), Frame) :-
    subject(One, Frame, This),
    subject(Other, Frame, That),
    equal(This, That).

subject(Template, Frame, Node) :-
    (   Template = at(_, _, _)
    ->  reach(Frame, Template, Node)
    ;   build(Template, Frame, test, none, Node)
    ).

% build(+Template, +Frame, +Line, +Replaced, -Node)
build(any, _, _, _, Node) :-
    new(f([]), Node).
build(a(Symbol), _, _, _, Node) :-
    new(a(Symbol), Node).
build(local(Slots, Inner), Frame, Line, Replaced, Node) :-
    maplist(fill(Frame, unset), Slots),
    build(Inner, Frame, Line, Replaced, Node).
build(at(Slot, Name, Path), Frame, Line, _, Node) :-
    (   slot(Frame, Slot, Start)
    ->  (   follow(Path, Start, Node)
        ->  true
        ;   new(f([]), Node)
        )
    ;   refuse(Frame, Line, unset(Name))
    ).
build(old(Inner), Frame, Line, Replaced, Node) :-
    build(Inner, Frame, Line, Replaced, Found),
    (   Replaced \== none,
        identical(Found, Replaced)
    ->  look(Found, _, Value),
        new(Value, Node),
        type_prefix(Found, Type),
        give_type(Node, Type)
    ;   Node = Found
    ).
build(typed(Type, Inner), Frame, Line, Replaced, Node) :-
    build(Inner, Frame, Line, Replaced, Node),
    give_type(Node, Type).
build(type_of(Place), Frame, _, _, Node) :-
    (   reach(Frame, Place, Found),
        type_of(Found, Type)
    ->  new(a(Type), Node)
    ;   new(f([]), Node)
    ).
build(tag(Slot, Name, Inner), Frame, Line, Replaced, Node) :-
    (   slot(Frame, Slot, Node)
    ->  true
    ;   new(f([]), Node),
        fill(Frame, Node, Slot)
    ),
    build(Inner, Frame, Line, Replaced, Content),
    (   Inner == any
    ->  true
    ;   unify(Node, Content)
    ->  true
    ;   refuse(Frame, Line, clash(Name))
    ).
build(f(Pairs, Rests), Frame, Line, Replaced, Node) :-
    maplist(build_pair(Frame, Line, Replaced), Pairs, Own),
    foldl(splice(Frame, Line), Rests, Own, Features),
    new(f(Features), Node).

build_pair(Frame, Line, Replaced, p(Name, Template), Name-Node) :-
    build(Template, Frame, Line, Replaced, Node).

splice(Frame, Line, Rest, Features, Joined) :-
    build(Rest, Frame, Line, none, Node),
    features(Frame, Line, Node, _, Others),
    overlay(Features, Others, Joined).

features(Frame, Line, Node, Current, Features) :-
    look(Node, Current, Value),
    (   Value = a(Symbol)
    ->  refuse(Frame, Line, symbol(Symbol))
    ;   Value = f(Features)
    ).

% As reach/3, adding the features that are missing.
make(Frame, Line, at(Slot, Name, Path), Node) :-
    (   slot(Frame, Slot, Start)
    ->  foldl(step(Frame, Line), Path, Start, Node)
    ;   refuse(Frame, Line, unset(Name))
    ).

step(Frame, Line, Name, Node, Next) :-
    features(Frame, Line, Node, Current, Features),
    (   memberchk(Name-Next, Features)
    ->  true
    ;   new(f([]), Next),
        append(Features, [Name-Next], More),
        set_field(node:value, Current, f(More))
    ).

%!  assign(+Frame, +Line, +Place, +Template) is semidet.
%!  merge_into(+Frame, +Line, +Place, +Template) is semidet.
%!  add(+Frame, +Line, +Place, +Template) is semidet.
%!  remove(+Frame, +Place, +Name) is det.
%!  set(+Frame, +Line, +Slot, +Template) is semidet.
%
%   The statements `=`, `==`, `add`, `delete` and `set`.

assign(Frame, Line, Place, Template) :-
    (   reach(Frame, Place, Old)
    ->  build(Template, Frame, Line, Old, New),
        replace(Old, New)
    ;   Place = at(Slot, _, [])
    ->  set(Frame, Line, Slot, Template)
    ;   build(Template, Frame, Line, none, New),
        make(Frame, Line, Place, Old),
        replace(Old, New)
    ).

merge_into(Frame, Line, Place, Template) :-
    build(Template, Frame, Line, none, Other),
    make(Frame, Line, Place, Node),
    (   unify(Node, Other)
    ->  true
    ;   field(place:name, Place, Name),
        refuse(Frame, Line, clash(Name))
    ).

add(Frame, Line, Place, Template) :-
    build(Template, Frame, Line, none, Source),
    features(Frame, Line, Source, _, Added),
    make(Frame, Line, Place, Node),
    features(Frame, Line, Node, Current, Features),
    maplist(updated(Added), Features, Kept),
    overlay(Kept, Added, Joined),
    set_field(node:value, Current, f(Joined)).

updated(Added, Name-Old, Name-Value) :-
    (   memberchk(Name-Value, Added)
    ->  true
    ;   Value = Old
    ).

remove(Frame, Place, Name) :-
    (   reach(Frame, Place, Node),
        look(Node, Current, f(Features)),
        selectchk(Name-_, Features, Left)
    ->  set_field(node:value, Current, f(Left))
    ;   true
    ).

set(Frame, Line, Slot, Template) :-
    build(Template, Frame, Line, none, Node),
    fill(Frame, Node, Slot).
