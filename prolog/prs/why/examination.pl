:- module(prs_examination,
          [ examine/4,                  % +Inquiry, +Rule, +Store, -Near
            live_match/4                % +Inquiry, +Rule, +Store, -Facts
          ]).
:- encoding(utf8).
:- use_module(library(apply), [convlist/3, include/3, maplist/3]).
:- use_module(library(lists), [append/2, member/2, nth1/3]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../../fields').
:- use_module('../journal').
:- use_module('../nogoods').
:- use_module('../values').
:- use_module(findings).
:- use_module(hints).
:- use_module(isolation).
:- use_module(nearest).
:- use_module(scene).

/** <module> Looking at one rule against the store, without disturbing the run
*/

:- meta_predicate undisturbed(+, +, 0), within_effort(0, +).

%!  examine(+Inquiry, +Rule, +Store, -Near) is det.
%
%   Near is `unknown`, `erratic` if the rule now matches, or near(Met, Untested, Unmet, Bindings, Dead, Proven).
%   Met is a count, and Untested lists texts. Dead says that it matches in readings that `stop` removed.
%   Unmet has unmet(condition(Text, Within), Lack) in written order. A Lack is `failed`, error(Message),
%   blocked(Facts, Makers) or lacks(Mode, Wanted, Deed, Elsewhere, Closest, Hints). Elsewhere is `nowhere`,
%   other_readings(Facts) or stopped(Facts).

examine(Inquiry, Rule, Store, Near) :-
    left_side(Inquiry, Rule, Rules, Steps, Texts, Bindings),
    Rule = Stage-_,
    field(inquiry:past, Inquiry, Past),
    causes(Inquiry, Rule, Causes),
    findall(Late, late(Inquiry, Rule, Late), Lates),
    Scene = scene(Rules, Stage, Store, Past, Causes, Lates),
    effort(Inquiry, Effort),
    undisturbed(Inquiry, Steps, nearest_match(Scene, Steps, Bindings, Effort, Match, Proven)),
    (   Match == none
    ->  Near = unknown
    ;   field(near:unmet, Match, [])
    ->  ( field(near:untested, Match, []) -> Near = erratic ; Near = unknown )
    ;   fields(near, Match, [context=Context, met=Places, untested=Open, unmet=Lacks]),
        length(Places, Met),
        msort(Open, Ordered),
        findall(Text, ( member(N, Ordered), nth1(N, Texts, Text-_) ), Untested),
        keysort(Lacks, Sorted),
        ( within_effort(has_only_clues(Scene, Match), Effort) -> Idle = none ; Idle = swapped ),
        maplist(described(Scene, Context, Texts, Effort-Idle), Sorted, Unmet),
        convlist(bound, Bindings, Bound),
        is_dead(Inquiry, Rule, Store, Lacks, Scene, Dead),
        Near = near(Met, Untested, Unmet, Bound, Dead, Proven)
    ).

% The rules in question share the effort, but each gets enough for an ordinary search.
effort(Inquiry, Effort) :-
    field(inquiry:chain, Inquiry, Chain),
    findall(Count, ( member(_-Options, Chain), get_dict(why, Options, Asked), length(Asked, Count) ), Counts),
    sort(0, @>, Counts, [Most|_]),
    Effort is max(50_000, min(3_000_000, 20_000_000 // Most)).

late(Inquiry, Rule, Fact-Adder) :-
    finding(Inquiry, fits(Rule, after, Last, Facts)),
    member(Fact, Facts),
    findall(Other, ( finding(Inquiry, added(Fact, Other)), Other @> Rule, Other @=< Last ), Adders),
    sort(0, @>, Adders, [Adder|_]).

bound(Name = Value, Name = Plain) :-
    ground(Value),
    writable(Value, Plain),
    nonvar(Plain).

% An attachment may make a term that no reply can hold.
writable(Term, Plain) :-
    (   acyclic_term(Term),
        copy_term(Term, Copy, _),
        plain(Copy, Plain0)
    ->  Plain = Plain0
    ;   true
    ).

% Idle is a kind of hint that is not worth giving.
described(Scene, Context, Texts, Effort-Idle, N-Lack, unmet(condition(Text, Within), Description)) :-
    nth1(N, Texts, Text-Outer),
    ( nth1(Outer, Texts, Either-_) -> Within = [Either] ; Within = [] ),
    description(Lack, Scene, Context, Effort-Idle, Description).

description(lacks(Mode, Fact, Ties, Deed), Scene, Context, Effort-Idle,
            lacks(Mode, Wanted, Deed, Elsewhere, Closest, Hints)) :-
    !,
    ignore(resolve(Ties)),
    writable(Fact, Wanted),
    elsewhere(Scene, Mode, Fact, Ties, Elsewhere),
    Most is 10 * Effort,
    findall(Facts, ( Mode == fact, within_effort(closest(Scene, Wanted, Facts), Most) ), Lists),
    append(Lists, Closest),
    findall(Hint,
            (   Deed-Elsewhere == none-nowhere,
                within_effort(limit(1000, hint(Scene, Mode, Wanted, Context, Hint)), Most),
                Hint \= hint(Idle, _)
            ),
            Found),
    sort(Found, Sorted),
    sort(1, @<, Sorted, Kinds),
    findall(Hint, limit(4, member(Hint, Kinds)), Hints).
description(blocked(All), Scene, Context, _, blocked(Facts, Makers)) :-
    !,
    findall(Fact, limit(5, ( member(Found, All), writable(Found, Fact) )), Facts),
    findall(Maker-Fact, ( member(Fact, Facts), maker(Scene, Fact, Context, Maker) ), Pairs),
    sort(0, @>, Pairs, Makers).
description(Lack, _, _, _, Lack).

within_effort(Goal, Effort) :-
    call_with_inference_limit(Goal, Effort, Outcome),
    Outcome \== inference_limit_exceeded.

elsewhere(Scene, Mode, Fact, Ties, Elsewhere) :-
    findall(Fact-Context, taken_apart(Ties, stored(Scene, Mode, Fact, 1, Context)), Found),
    sort(Found, Pairs),
    (   findall(Live, limit(5, ( member(Live-Context, Pairs), alive(Context) )), [First|Others])
    ->  Elsewhere = other_readings([First|Others])
    ;   Pairs = [Dead-_|_]
    ->  Elsewhere = stopped([Dead])
    ;   Elsewhere = nowhere
    ).

is_dead(Inquiry, Rule, Store, Lacks, Scene, Dead) :-
    (   member(_-lacks(Mode, Fact, Ties, _), Lacks),
        elsewhere(Scene, Mode, Fact, Ties, stopped(_)),
        a_match(Inquiry, Rule, Store, \==(0), _)
    ->  Dead = true
    ;   Dead = false
    ).

%!  live_match(+Inquiry, +Rule, +Store, -Facts:list) is semidet.
%
%   The compiled rule matches Facts, in a reading that is left.

live_match(Inquiry, Rule, Store, Facts) :-
    a_match(Inquiry, Rule, Store, alive, Facts).

a_match(Inquiry, Rule, Store, Wanted, Facts) :-
    left_side(Inquiry, Rule, Rules, Steps, _, _),
    Rule = _-Number,
    effort(Inquiry, Effort),
    undisturbed(Inquiry, Steps,
                within_effort(( attempt(compiled_match(Rules, Number, Store, Context, Found), Fault),
                                Fault == none,
                                call(Wanted, Context)
                              ),
                              Effort)),
    include(ground, Found, Facts).

compiled_match(Rules, Number, Store, Context, Facts) :-
    Rules:rule(Number, Shape, Row, _),
    (   Rules:shape(Shape, iterate(_), _)
    ->  Rules:item(Shape, Row, Store, 1, Start, Used, Shared),
        maplist(arg(1), Used, Items),
        Atoms = Row-Shared
    ;   Start-Items-Atoms = 1-[]-Row
    ),
    Rules:match(Shape, Atoms, Store, Start, Context, Consumed, _, Kept, _),
    append([Items, Consumed, Kept], Facts).

undisturbed(Inquiry, Steps, Goal) :-
    (   sub_term(Step, Steps),
        subsumes_term(attachment(_, _), Step)
    ->  field(inquiry:trusted, Inquiry, Trusted),
        isolated(Trusted, tentatively(Goal))
    ;   once(Goal)
    ).
