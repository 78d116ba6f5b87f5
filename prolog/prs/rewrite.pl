:- module(prs_rewrite,
          [ rewrite/5                   % +Rules, +Settings, +Reserved, +Facts0, -Facts
          ]).
:- encoding(utf8).
:- use_module(library(apply), [convlist/3, foldl/4, include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, same_length/2]).
:- use_module(library(pairs)).
:- autoload(library(terms), [term_size/2]).
:- autoload(library(solution_sequences), [call_nth/2]).
:- use_module('../fields').
:- use_module('../replies').
:- use_module(agenda).
:- use_module(choices).
:- use_module(conflicts).
:- use_module(contexts, [or_by_key/2]).
:- use_module(history).
:- use_module(journal).
:- use_module(matching, []).
:- use_module(nogoods).
:- use_module(store).

/** <module> Running a rule set over packed facts

A step finds every match of a rule against the store as it stands, merges the matches into applications
(see conflicts.pl), decides where each applies, removes what they consume and adds what they add.

Steps are written as grammar rules. The list that they describe has the keys of the facts that they add,
and those keys put later rules on the agenda.
*/

% A run of one rule set has:
%
%   - rules, store: the compiled rule set and its facts;
%   - policy: how conflicts are resolved, as decide/4 takes it;
%   - tracing: `false`, or a `room` record;
%   - settings: the dict of all options and limits.
:- fields(run(rules, store, policy, tracing, settings)).

% How many more events the trace may take. Below 0 it is full.
:- fields(room(events)).

% The kind of a rule's arrow, whether its conflicts are resolved, and whether it may create nodes.
:- fields(manner(arrow, resolves, creates)).

%!  rewrite(+Rules:module, +Settings:dict, +Reserved, +Facts0:pairs, -Facts:pairs) is det.
%
%   Facts are Fact-Context pairs. New nodes stay clear of those in the term Reserved. Readings that `stop`
%   removes are left for settle/2.
%
%   Settings may have watcher(Numbers, Goal) as their `watcher`. The rules Numbers then get a turn whatever the
%   facts, and Goal is called with the store and each of `start`, before(Number), after(Number) and
%   applied(Number, Changes), where each application is change(Consumed, Actions, Context). If it fails
%   for before(Number), that rule may run unwatched, which is faster.

rewrite(Rules, Settings, Reserved, Facts0, Facts) :-
    get_dict(max_facts, Settings, Max),
    setup_call_cleanup(open_store(Rules, Max, Store),
                       rewrite_in(Store, Rules, Settings, Reserved, Facts0, Facts),
                       close_store(Store)).

rewrite_in(Store, Rules, Settings, Reserved, Facts0, Facts) :-
    _{conflicts: Policy, trace: Trace, inactive: Inactive} :< Settings,
    reserve_nodes(Store, Reserved-Facts0),
    load_facts(Facts0, Store, Keys, []),
    (   get_dict(watcher, Settings, watcher(Watched, Watcher))
    ->  ( Trace == false -> duplicate_term(room(-1), Tracing) ; Tracing = Trace ),
        call(Watcher, Store, start)
    ;   Watched = [],
        Tracing = Trace
    ),
    open_agenda(Rules, Keys, Watched, Woken, Agenda),
    running_rules(Rules),
    work(Agenda, Woken, Inactive, run(Rules, Store, Policy, Tracing, Settings)),
    close_agenda(Woken),
    running(none),
    stored_facts(Store, Facts).

% Inactive is an ordered list of From-To ranges of rule numbers.
work(Agenda0, Woken, Inactive0, Run) :-
    (   next_rule(Agenda0, Number, Agenda1),
        \+ no_readings
    ->  ( Inactive0 == [] -> Inactive = [] ; ranges_from(Inactive0, Number, Inactive) ),
        (   Inactive = [From-_|_],
            From =< Number
        ->  Agenda = Agenda1
        ;   fields(run, Run, [rules=Rules, tracing=Tracing]),
            (   Tracing == false
            ->  run_rule(Number, Run, Keys, [])
            ;   run_watched(Number, Run, Keys)
            ),
            wake(Keys, Rules, Woken, Number, Agenda1, Agenda)
        ),
        work(Agenda, Woken, Inactive, Run)
    ;   true
    ).

run_watched(Number, Run, Keys) :-
    Run = run(Rules, Store, Policy, _, Settings),
    (   report(Run, before(Number))
    ->  run_rule(Number, Run, Keys, []),
        report(Run, after(Number))
    ;   get_dict(trace, Settings, Trace),
        run_rule(Number, run(Rules, Store, Policy, Trace, Settings), Keys, [])
    ).

report(Run, Event) :-
    fields(run, Run, [store=Store, settings=Settings]),
    (   get_dict(watcher, Settings, watcher(_, Watcher))
    ->  call(Watcher, Store, Event)
    ;   true
    ).

ranges_from([_-To|Ranges0], Number, Ranges) :-
    To < Number,
    !,
    ranges_from(Ranges0, Number, Ranges).
ranges_from(Ranges, _, Ranges).

% A plain rule is obligatory, and the facts that it adds are fully known once it matches. If it has one match,
% or if all its matches hold in every reading and consume different facts, there is nothing to merge or
% decide, and the matches are applied directly. One fact in place of another needs no room.
run_rule(Number, Run, Keys0, Keys) :-
    fields(run, Run, [rules=Rules, store=Store, tracing=Tracing]),
    running(Number),
    Rules:rule(Number, Shape, Row, _),
    Rules:shape(Shape, Control, Manner),
    (   Control == plain,
        Tracing == false,
        plain_matches(Rules, Shape, Row, Store, Matches),
        ( Matches = [_, _|_] -> independent(Matches, Facts) ; true )
    ->  (   Matches == []
        ->  Keys = Keys0
        ;   Matches = [match([Old], [add(New)], 1)]
        ->  remove_fact(Store, Old, 1),
            add_fact(Store, New, 1, Keys0, Keys)
        ;   ( Matches = [match(Facts, _, Where)] -> true ; Where = 1 ),
            remove_facts(Facts, Store, Where),
            add_matches(Matches, Store, Keys0, Keys),
            check_room(Store)
        )
    ;   Control = iterate(Repeatable)
    ->  items(Run, Shape, Row, Items),
        (   Repeatable == true
        ->  start_holding(Store),
            iterate(Items, Shape, Row, Manner, Run, Keys0, Keys1),
            stop_holding(Store, Keys1, Keys)
        ;   iterate(Items, Shape, Row, Manner, Run, Keys0, Keys)
        )
    ;   steps(seek(Shape, Row, 1, []), Manner, Run, Keys0, Keys)
    ).

% Most rules have one match or none, and then findall/3 costs more than the search.
plain_matches(Rules, Shape, Row, Store, Matches) :-
    Found = found([]),
    (   Rules:match(Shape, Row, Store, 1, Context, Consumed, Added, _, _),
        duplicate_term(match(Consumed, Added, Context), Match),
        arg(1, Found, Earlier),
        nb_linkarg(1, Found, [Match|Earlier]),
        fail
    ;   arg(1, Found, Matches)
    ).

independent(Matches, Facts) :-
    consumed_everywhere(Matches, Facts),
    sort(Facts, Distinct),
    same_length(Facts, Distinct).

consumed_everywhere([], []).
consumed_everywhere([match(Consumed, _, 1)|Matches], Facts) :-
    ( Consumed = [Fact] -> Facts = [Fact|Rest] ; append(Consumed, Rest, Facts) ),
    consumed_everywhere(Matches, Rest).

add_matches([], _) --> [].
add_matches([match(_, Added, Context)|Matches], Store) -->
    (   { Added = [add(Fact)] }
    ->  add_fact(Store, Fact, Context)
    ;   actions(Added, Store, Context)
    ),
    add_matches(Matches, Store).

items(run(Rules, Store, _, _, _), Shape, Row, Items) :-
    findall(Facts-item(Context, Used, Shared),
            ( Rules:item(Shape, Row, Store, 1, Context, Used, Shared),
              maplist(arg(1), Used, Facts)      % Unwraps take(Fact), keep(Fact) and the like.
            ),
            Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Items).

iterate([], _, _, _, _) --> [].
iterate([item(Context, Used, Shared)|Items], Shape, Row, Manner, Run) -->
    steps(seek(Shape, Row-Shared, Context, Used), Manner, Run),
    iterate(Items, Shape, Row, Manner, Run).

steps(Seek, Manner, Run) -->
    (   { field(manner:arrow, Manner, recursive) }
    ->  recurse(0, 0, Seek, Manner, Run)
    ;   { applications(Seek, Manner, Run, Applications) },
        step(Applications, Manner, Run)
    ).

% Size is the total size of what the rounds have built. It has a limit of its own, because a term that keeps
% growing makes each round slower than the last, long before the limit on rounds is reached.
recurse(Round, Size0, Seek, Manner, Run) -->
    { applications(Seek, Manner, Run, Applications),
      field(run:settings, Run, Settings),
      get_dict(max_recursion, Settings, Max),
      get_dict(max_facts, Settings, MaxFacts),
      term_size(Applications, Cells),
      Size is Size0 + Cells
    },
    (   { Applications == [] }
    ->  []
    ;   { Round >= Max }
    ->  { raise(limit, nowhere, "the recursion does not end: the limit max_recursion is ~d", [Max]) }
    ;   { Size > 10 * MaxFacts }
    ->  { raise(limit, nowhere, "the recursion keeps growing: the limit max_facts is ~d", [MaxFacts]) }
    ;   step(Applications, Manner, Run),
        { Next is Round + 1 },
        recurse(Next, Size, Seek, Manner, Run)
    ).

applications(Seek, manner(Arrow, _, Creates), Run, Applications) :-
    field(run:settings, Run, Settings),
    get_dict(max_facts, Settings, Max),
    matches(Seek, Creates, Run, Max, Matches),
    (   Matches == []
    ->  Applications = []
    ;   Arrow \== optional,
        Matches = [_-found(_, Added, _)|_],
        memberchk(stop, Added)
    ->  keysort(Matches, Sorted),
        foldl(alone(Creates, Run), Sorted, Applications, [])
    ;   keysort(Matches, Sorted),
        merge(Sorted, Creates, Run, Applications)
    ).

% findall/3 would copy the large facts that the store holds. So a few matches are counted, and each is then found
% again.
matches(Seek, Creates, Run, Max, Matches) :-
    (   field(run:store, Run, Store),
        holds_facts(Store),
        findall(_, match(Seek, Creates, Run, count(0, Max), _), Few),
        length(Few, Count),
        Count =< 8
    ->  foldl(nth_match(Seek, Creates, Run, Max), Few, 1, _),
        Matches = Few
    ;   findall(Match, match(Seek, Creates, Run, count(0, Max), Match), Matches)
    ).

% An iterator's match may leave variables open, and each match of its rule must find them so.
nth_match(Seek, Creates, Run, Max, Match, N, Next) :-
    copy_term(Seek, Own),
    once(call_nth(match(Own, Creates, Run, count(0, Max), Match), N)),
    Next is N + 1.

% A match is Identity-found(Context, Added, Detail). Matches with one identity are one application.
match(seek(Shape, Row, Start, Used), Creates, run(Rules, Store, _, Tracing, _), Count, Match) :-
    still_there(Used, Store, Start, Context0, Taken, Own, Kept, OwnKept),
    Rules:match(Shape, Row, Store, Context0, Context, Own, Actions, OwnKept, Bindings),
    count_match(Count),
    sort(Taken, Consumed),
    (   Creates == true,
        \+ ground(Actions)
    ->  Added = Actions,
        copy_term(Bindings, Key),
        term_variables(Key, Unbound),
        maplist(=("unbound"), Unbound)
    ;   sort(Actions, Added),
        Key = Added
    ),
    (   Tracing == false
    ->  Detail = none
    ;   Detail = detail(Kept, Bindings)
    ),
    Match = (Consumed-Key)-found(Context, Added, Detail).

% The facts that an iterator matched count as part of its rule's left side, so they must still be in the
% store.
still_there([], _, Context, Context, Taken, Taken, Kept, Kept).
still_there([Use|Used], Store, Context0, Context, Taken0, Taken, Kept0, Kept) :-
    (   Use = take(Fact)
    ->  fact(Store, Fact, Context0, Context1),
        Taken0 = [Fact|Taken1],
        Kept0 = Kept1
    ;   Use = keep(Fact)
    ->  fact(Store, Fact, Context0, Context1),
        Taken0 = Taken1,
        Kept0 = [Fact|Kept1]
    ;   Context1 = Context0,
        Taken0 = Taken1,
        Kept0 = Kept1
    ),
    still_there(Used, Store, Context1, Context, Taken1, Taken, Kept1, Kept).

% How many matches a step has found, and the most that it may find.
:- fields(count(matches, limit)).

count_match(Count) :-
    Count = count(Before, Max),
    (   Before < Max
    ->  After is Before + 1,
        nb_set_field(count:matches, Count, After)
    ;   raise(limit, nowhere, "too many matches: the limit max_facts is ~d", [Max])
    ).

% A match of an obligatory `stop` removes its readings whatever else matches, so such matches need not be
% merged. Their separate contexts stay small, while their union could be very large.
alone(Creates, Run, Match, Applications0, Applications) :-
    merge([Match], Creates, Run, Own),
    append(Own, Applications, Applications0).

merge([], _, _, []).
merge([Identity-found(First, Added, Detail)|Matches0], Creates, Run, Applications0) :-
    same_identity(Matches0, Identity, Others, Matches),
    any_of([First|Others], Context),
    (   alive(Context)
    ->  ( Creates == true -> term_variables(Added, Nodes) ; Nodes = [] ),
        field(run:store, Run, Store),
        maplist(new_node(Store), Nodes),
        Identity = Consumed-_,
        Applications0 = [app(Consumed, Added, Context, _, Detail)|Applications]
    ;   Applications0 = Applications
    ),
    merge(Matches, Creates, Run, Applications).

same_identity([Other-found(Context, _, _)|Matches0], Identity, [Context|Contexts], Matches) :-
    Other == Identity,
    !,
    same_identity(Matches0, Identity, Contexts, Matches).
same_identity(Matches, _, [], Matches).

step([], _, _) --> !.
step(Applications, manner(Arrow, Resolves, _), Run) -->
    { fields(run, Run, [store=Store, policy=Limit, tracing=Tracing]),
      ( Arrow == optional -> Force = optional ; Force = obligatory ),
      (   Resolves == true,
          \+ ( Force == obligatory, Applications = [app(_, Added, _, _, _)|_], memberchk(stop, Added) )
      ->  Policy = Limit
      ;   Policy = off
      ),
      decide(Applications, Force, Policy, Ignored),
      (   Ignored == 0
      ->  true
      ;   warn("~d applications are in conflict, so all of them apply: conflict_resolution_limit is ~w",
               [Ignored, Policy])
      ),
      (   Tracing == false
      ->  true
      ;   maplist(trace_application(Tracing), Applications),
          report_applied(Applications, Run)
      ),
      gathered(Applications, Gathered),
      consume(Gathered, Store)
    },
    produce(Gathered, Store),
    { check_room(Store),
      warn_if_stopped(Applications)
    }.

% Asked once for a step, and not for each `stop`, so that its removals are combined all at once.
warn_if_stopped(Applications) :-
    (   Applications = [app(_, Added, _, _, _)|_],
        ( memberchk(stop, Added) ; memberchk(everywhere(stop), Added) ),
        no_readings
    ->  warn("stop has removed every reading", [])
    ;   true
    ).

% Changing one fact in many contexts, one after another, would copy its diagram each time. So many packed
% applications that only remove and add facts are replaced by one for each fact.
gathered(Applications, Gathered) :-
    (   length(Applications, Count),
        Count > 32,
        \+ \+ ( member(app(_, _, _, Packed, _), Applications), Packed > 1 ),
        Applications = [app(_, Actions, _, _, _)|_],
        forall(member(Action, Actions), Action = add(_))
    ->  findall(Change-Context, change(Applications, Change, Context), Pairs),
        or_by_key(Pairs, Changes),
        findall(app(Consumed, Added, Context, Context, none), member(Consumed/Added-Context, Changes), Gathered)
    ;   Gathered = Applications
    ).

change(Applications, Change, Context) :-
    member(app(Consumed, Added, _, Context, _), Applications),
    (   member(Fact, Consumed), Change = [Fact]/[]
    ;   member(Action, Added), Change = []/[Action]
    ).

report_applied(Applications, Run) :-
    convlist(as_change, Applications, Changes),
    current_rule(Number, _),
    ( Changes == [] -> true ; report(Run, applied(Number, Changes)) ).

as_change(app(Consumed, Added, _, Context, _), change(Consumed, Added, Context)) :-
    Context \== 0.

trace_application(Tracing, app(Consumed, Added, Matched, Applied, detail(Kept, Bindings))) :-
    field(room:events, Tracing, Room),
    Less is Room - 1,
    nb_set_field(room:events, Tracing, Less),
    (   Room > 0
    ->  current_rule(Number, _),
        (   Applied == 0
        ->  Outcome = outranked, Context = Matched
        ;   Outcome = applied, Context = Applied
        ),
        include(ground, Bindings, Bound),
        log_event(event(Number, Matched, Outcome, Bound, Consumed, Kept, Added)-Context)
    ;   Room == 0
    ->  warn("the trace is cut short here, by the limit max_trace", [])
    ;   true
    ).

consume([], _).
consume([app(Consumed, _, _, Context, _)|Applications], Store) :-
    remove_facts(Consumed, Store, Context),
    consume(Applications, Store).

remove_facts([], _, _).
remove_facts([Fact|Facts], Store, Context) :-
    remove_fact(Store, Fact, Context),
    remove_facts(Facts, Store, Context).

produce([], _) --> [].
produce([app(_, Added, _, Context, _)|Applications], Store) -->
    (   { Context == 0 }
    ->  []
    ;   actions(Added, Store, Context)
    ),
    produce(Applications, Store).

actions([], _, _) --> [].
actions([Action|Actions], Store, Context) -->
    action(Action, Store, Context),
    actions(Actions, Store, Context).

action(add(Fact), Store, Context) -->
    add_fact(Store, Fact, Context).
action(enter(Entry), Store, Context) -->
    { add_entry(Store, Entry, Context) }.
action(everywhere(Action), Store, _) -->
    action(Action, Store, 1).
action(store(Naming), Store, _) -->
    { stored_facts(Store, Pairs),
      store_history(Naming, Pairs)
    }.
action(forget, _, _) -->
    { clear_history }.
action(stop, _, Context) -->
    { exclude_readings(Context) }.
