:- module(prs_conflicts,
          [ decide/4,                   % +Applications, +Force, +Policy, -Ignored
            contested/1                 % +Applications
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/2, maplist/3, foldl/4, partition/4]).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, put_assoc/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(ordsets), [ord_intersect/2, ord_intersection/2]).
:- use_module(library(pairs)).
:- use_module('../replies').
:- use_module(choices).
:- use_module(contexts).
:- use_module(nogoods).

/** <module> Deciding where each application of a rule applies

An application is app(Consumed, Added, Matched, Applied, Detail). Consumed is an ordered set, Matched the
context of the match, and Applied the part of it that this module decides on. Two applications are rivals
where both match and consume one fact. A group is a set of applications that rivalry connects.
*/

%!  decide(+Applications:list, +Force, +Policy, -Ignored:integer) is det.
%
%   Bind each Applied. Force is `obligatory` or `optional`. Policy is `off`, ignore_after(N) or
%   fail_after(N). Ignored is the size of the largest group that passed the limit, or 0.

decide(Applications, Force, Policy, Ignored) :-
    (   Policy \== off,
        contested(Applications)
    ->  groups(Applications, Groups),
        foldl(decide_group(Force, Policy), Groups, 0, Ignored)
    ;   maplist(unopposed(Force), Applications),
        Ignored = 0
    ).

%!  contested(+Applications:list) is semidet.
%
%   Several applications consume one fact, in whatever contexts.

contested(Applications) :-
    Applications = [_, _|_],
    all_consumed(Applications, Facts),
    sort(Facts, Distinct),
    length(Facts, Count),
    \+ length(Distinct, Count).

all_consumed([], []).
all_consumed([app(Consumed, _, _, _, _)|Applications], Facts) :-
    append(Consumed, Rest, Facts),
    all_consumed(Applications, Rest).

unopposed(obligatory, app(_, _, Context, Context, _)).
unopposed(optional, app(_, _, Context, Applied, _)) :-
    split(Context, 2, [Applied, _]).

% Each application has a tag, a variable; rivals' tags are unified.
groups(Applications, Groups) :-
    pairs_keys_values(Tagged, Tags, Applications),
    foldl(claims, Tagged, Claims, []),
    keysort(Claims, Sorted),
    group_pairs_by_key(Sorted, ByFact),
    maplist(connect, ByFact),
    numbervars(Tags, 0, _),
    keysort(Tagged, ByTag),
    group_pairs_by_key(ByTag, Keyed),
    pairs_values(Keyed, Groups).

claims(Tag-app(Consumed, _, Context, _, _), Claims0, Claims) :-
    foldl(claim(Tag-Context), Consumed, Claims0, Claims).

claim(Claimant, Fact, [Fact-Claimant|Claims], Claims).

connect(_-Claimants) :-
    foldl(join_cluster, Claimants, [], _).

join_cluster(Tag-Context, Clusters, [Tag-Joined|Apart]) :-
    partition(overlaps(Context), Clusters, Rivals, Apart),
    pairs_keys_values(Rivals, Tags, Contexts),
    maplist(=(Tag), Tags),
    or_all([Context|Contexts], Joined).

overlaps(Context, _-Other) :-
    and(Context, Other, Both),
    alive(Both).

decide_group(Force, _, [Only], Ignored, Ignored) :-
    !,
    unopposed(Force, Only).
decide_group(Force, Policy, Group, Ignored0, Ignored) :-
    length(Group, Size),
    arg(1, Policy, Limit),
    (   Size =< Limit
    ->  resolve(Force, Group),
        Ignored = Ignored0
    ;   Policy = ignore_after(_)
    ->  maplist(unopposed(Force), Group),
        Ignored is max(Ignored0, Size)
    ;   raise(run, nowhere, "~d applications are in conflict, and conflict_resolution_limit is ~w",
              [Size, Policy])
    ).

% When all want one fact in one context, a single choice says who gets it.
resolve(Force, Group) :-
    maplist(arg(3), Group, Contexts),
    sort(Contexts, [Context]),
    maplist(arg(1), Group, Sets),
    ord_intersection(Sets, [_|_]),
    !,
    maplist(arg(4), Group, Winners),
    (   Force == optional
    ->  append(Winners, [_Nobody], Alternatives)
    ;   Alternatives = Winners
    ),
    length(Alternatives, Width),
    split(Context, Width, Alternatives).
resolve(Force, Group) :-
    empty_assoc(Nothing),
    map_list_to_pairs(depth, Group, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Ordered),
    in_turn(Ordered, Force, Nothing, Taken),
    (   Force == obligatory
    ->  forall(member(Application, Group),
               ( available(Application, Taken, Missed),
                 exclude_readings(Missed)
               ))
    ;   true
    ).

depth(Application, Level) :-
    arg(3, Application, Context),
    deepest(Context, Level).

% Each application in turn may apply where the earlier ones left its facts. That gives every conflict-free
% set once. An obligatory one may stand back only where a later rival matches; the readings in which it
% did so for nothing are not maximal, and are removed. Looking ahead makes a choice depend on all its
% rivals' variables, which is exponential when they are many, so it is then left to that removal.
in_turn([], _, Taken, Taken).
in_turn([Application|Later], Force, Taken0, Taken) :-
    Application = app(Consumed, _, _, Applied, _),
    available(Application, Taken0, Available),
    (   Force == optional
    ->  Open = Available
    ;   findall(Context,
                ( member(Rival, Later),
                  arg(1, Rival, Wanted),
                  ord_intersect(Consumed, Wanted),
                  available(Rival, Taken0, Context)
                ),
                Contexts),
        or_all(Contexts, Rivalled),
        (   support([Rivalled], [_, _, _, _, _|_])
        ->  Open = Available
        ;   and(Available, Rivalled, Open)
        )
    ),
    (   Open == 0
    ->  Applied = Available
    ;   split(Open, 2, [_, Declined]),
        minus(Available, Declined, Applied)
    ),
    foldl(take(Applied), Consumed, Taken0, Taken1),
    in_turn(Later, Force, Taken1, Taken).

available(app(Consumed, _, Matched, _, _), Taken, Available) :-
    foldl(without_taken(Taken), Consumed, Matched, Available).

without_taken(Taken, Fact, Context0, Context) :-
    (   get_assoc(Fact, Taken, Gone)
    ->  minus(Context0, Gone, Context)
    ;   Context = Context0
    ).

take(Context, Fact, Taken0, Taken) :-
    (   get_assoc(Fact, Taken0, Before)
    ->  or(Before, Context, Gone)
    ;   Gone = Context
    ),
    put_assoc(Fact, Taken0, Gone, Taken).
