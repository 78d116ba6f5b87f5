:- module(prs_conflicts,
          [ decide/4                    % +Applications, +Force, +Policy, -Ignored
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/2, maplist/3, foldl/4, partition/4]).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, put_assoc/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(ordsets), [ord_intersect/2, ord_intersection/2]).
:- use_module(library(pairs)).
:- use_module('../fields').
:- use_module('../replies').
:- use_module(choices).
:- use_module(contexts).
:- use_module(nogoods).

/** <module> Deciding where each application of a rule applies

Two applications are rivals in the readings where both match and both consume the same fact. A group is a
set of applications that are connected by rivalry.
*/

% An application of a rule has:
%
%   - consumed: the facts that it removes, as an ordered set;
%   - added: its actions;
%   - matched: the context in which it matches;
%   - applied: the part of that context in which it applies, which this module decides;
%   - detail: `none`, or detail(Kept, Bindings) for the trace.
:- fields(application, app(consumed, added, matched, applied, detail)).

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

% Several applications consume one fact, in whatever contexts.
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

% Each application is tagged with a fresh variable, and the tags of rivals are unified. The applications that
% end up with the same tag form a group.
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

% Contexts are taken from the bottom of the order up, so that each adds little to the union of the earlier ones.
connect(_-[_]) :- !.
connect(_-Claimants) :-
    map_list_to_pairs(root, Claimants, Pairs),
    sort(1, @>=, Pairs, Sorted),
    pairs_values(Sorted, Ordered),
    foldl(join_cluster, Ordered, 0-[], _).

root(_-Context, Level-Context) :-
    ( runs(Context, Level, _) -> true ; Level = 0 ).

join_cluster(Tag-Context, Before-Clusters, Claimed-[Tag-Joined|Apart]) :-
    (   and(Context, Before, 0)
    ->  Rivals-Apart = []-Clusters
    ;   partition(overlaps(Context), Clusters, Rivals, Apart)
    ),
    or(Before, Context, Claimed),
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
    policy_limit(Policy, Limit),
    (   Size =< Limit
    ->  resolve(Force, Group),
        Ignored = Ignored0
    ;   Policy = ignore_after(_)
    ->  maplist(unopposed(Force), Group),
        Ignored is max(Ignored0, Size)
    ;   raise(run, nowhere, "~d applications are in conflict, and conflict_resolution_limit is ~w",
              [Size, Policy])
    ).

policy_limit(ignore_after(Limit), Limit).
policy_limit(fail_after(Limit), Limit).

% If all the applications match in the same context and consume a common fact, only one of them can apply, so
% a single choice says which.
resolve(Force, Group) :-
    maplist(matched, Group, Contexts),
    sort(Contexts, [Context]),
    maplist(consumed, Group, Sets),
    ord_intersection(Sets, [_|_]),
    !,
    maplist(applied, Group, Winners),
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

consumed(Application, Facts) :-
    field(application:consumed, Application, Facts).

matched(Application, Context) :-
    field(application:matched, Application, Context).

applied(Application, Context) :-
    field(application:applied, Application, Context).

depth(Application, Level) :-
    field(application:matched, Application, Context),
    deepest(Context, Level).

% Each application in turn may apply in the readings where the earlier ones left its facts. That gives every
% conflict-free set of applications once. An obligatory application may decline only where a later rival
% matches. If that rival then declines too, the reading has missed an application, and resolve/2 removes it.
% Looking ahead makes a choice depend on all the variables of its rivals, which takes exponential time. So
% with five variables or more, the application may decline anywhere, and the removal does all the work.
in_turn([], _, Taken, Taken).
in_turn([Application|Later], Force, Taken0, Taken) :-
    fields(application, Application, [consumed=Consumed, applied=Applied]),
    available(Application, Taken0, Available),
    (   Force == optional
    ->  Open = Available
    ;   findall(Context,
                ( member(Rival, Later),
                  field(application:consumed, Rival, Wanted),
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
