:- module(rws_control,
          [ start/5,                    % +Module, +Settings, +Root, -Events, -Outcome
            rewrite/6,                  % +Frame, +Site, +Place, +Constraints, +Mode, +Failure
            constrain/2,                % +Frame, +Constraints
            release/2                   % +Frame, +Attributes
          ]).
:- encoding(utf8).
:- use_module(library(apply)).
:- use_module(library(assoc)).
:- use_module(library(lists)).
:- use_module(library(nb_set)).
:- use_module(library(ordsets)).
:- use_module(library(pairs)).
:- use_module('../fields').
:- use_module('../replies').
:- use_module(graph).
:- use_module(operations).
:- use_module(why).

/** <module> Which rules are tried on which structure, and in what order

Each order in which competing rules can apply is one Prolog solution. When two orderings reach the same
state, only the first goes on: they are merged.

A compiled rule set has edge(Feature, State, Next), a net of the `on` paths; filed(Symbol, State, Rule) and
filed_any(State, Rule) at its states; main(Rule); rule(Rule, Name, File, Line, On, Constraints);
body(Rule, Slots, Frame); and subtype(Symbol, Type).
*/

% The state of a run. Backtracking restores every field but the last.
%
%   - module, settings, root: the compiled rule set, the request's settings and the whole structure;
%   - constraints: the application constraints in force, as an ordered set;
%   - events: an event(Rule, Before, After) for each application so far, the latest first;
%   - room: how many more events may keep copies of the structure for the trace;
%   - callers: the rules whose embedded rewrites are under way, the innermost first;
%   - probing: `true` during a trial that must stop at the first embedded rewrite;
%   - forks: `none` until rules compete, and then the number of orderings that were merged.
:- fields(run(module, settings, root, constraints, events, room, callers, probing, forks)).

% The rules that are switched off, the first value of a run's room, and the most rounds that a loop may take.
:- fields(settings(disabled, room, most_rounds)).

% Up to this many competing rules are tried in every order. If there are more, and one of them gives the same
% result before and after each of the others, only the orders that start with that one are tried.
exhaustive(5).
most_merged(5000).

%!  start(+Module, +Settings, +Root, -Events, -Outcome) is multi.
%
%   Rewrite Root. Settings is settings(Disabled, Room, MostRounds). Outcome is `done`, or `failed` if no
%   main rule applied. Throws `rws_enough` when too many orderings have been merged.

start(Module, Settings, Root, Events, Outcome) :-
    Settings = settings(Disabled, Room, _),
    Run = run(Module, Settings, Root, [], [], Room, [], false, none),
    (   Module:main(_)
    ->  findall(Rule, ( Module:main(Rule), \+ ord_memberchk(Rule, Disabled) ), Mains),
        (   member(Main, Mains),
            apply_rule(Run, Root, Main)
        *-> Outcome = done
        ;   Outcome = failed
        )
    ;   call_rules(mode(loop, recursive), Run, Root),
        Outcome = done
    ),
    field(run:events, Run, Latest),
    reverse(Latest, Events).

%!  rewrite(+Frame, +Site, +Place, +Constraints, +Mode, +Failure) is nondet.
%
%   A `rewrite` or an arrow. Site is site(Offset, Line), and Failure is `strict` or `forgiving`.

rewrite(Frame, site(Site, Line), Place, Constraints, Mode, Failure) :-
    Frame = frame(Rule, _, Run, Seen, Slots),
    fields(run, Run, [constraints=Outer, events=Before, callers=Callers, probing=Probing]),
    (   Probing == true
    ->  throw(rws_calls)
    ;   length(Callers, Depth),
        within_rounds(Run, Depth, "embedded rewrites do not end", [Rule|Callers])
    ),
    set_field(run:callers, Run, [Rule|Callers]),
    constrain(Frame, Constraints),
    (   reach(Frame, Place, Node)
    ->  call_rules(Mode, Run, Node)
    ;   true
    ),
    set_field(run:callers, Run, Callers),
    findall(Name, member(c(Name, _), Constraints), Names),
    release(Frame, Names),
    include(about(Names), Outer, Hidden),
    constrain(Frame, Hidden),
    (   \+ unchanged(Run, Before)
    ->  set_field(slots:it, Slots, Node)
    ;   Failure == strict
    ->  refuse(Frame, Line, strict)
    ;   set_field(slots:it, Slots, unset)
    ),
    (   field(run:forks, Run, none)
    ->  true
    ;   Slots =.. [_|Held],
        exclude(==(unset), Held, Nodes),
        findall(Slot, ( arg(Slot, Slots, Value), Value == unset ), Unset),
        (   is_new(Seen, Run, Nodes, Site-Unset)
        ->  true
        ;   merged(Run)
        )
    ).

unchanged(Run, Before) :-
    field(run:events, Run, After),
    same_term(Before, After).

merged(Run) :-
    field(run:forks, Run, Count),
    (   most_merged(Count)
    ->  throw(rws_enough)
    ;   More is Count + 1,
        nb_set_field(run:forks, Run, More),
        fail
    ).

%!  constrain(+Frame, +Constraints:list) is det.
%!  release(+Frame, +Attributes:list) is det.
%
%   Set and unset application constraints, which are c(Attribute, Value).

constrain(Frame, Constraints) :-
    findall(Name, member(c(Name, _), Constraints), Names),
    release(Frame, Names),
    field(frame:run, Frame, Run),
    field(run:constraints, Run, Others),
    append(Constraints, Others, All),
    sort(All, Sorted),
    set_field(run:constraints, Run, Sorted).

release(Frame, Names) :-
    field(frame:run, Frame, Run),
    field(run:constraints, Run, Constraints),
    exclude(about(Names), Constraints, Left),
    set_field(run:constraints, Run, Left).

about(Names, c(Name, _)) :-
    memberchk(Name, Names).

call_rules(mode(Repeat, top), Run, Node) :-
    settle(Repeat, Run, Node, []).
call_rules(mode(Repeat, recursive), Run, Node) :-
    passes(Repeat, Run, Node, 0).

passes(Repeat, Run, Node, Round) :-
    field(run:events, Run, Before),
    empty_assoc(Visited),
    visit(Repeat, Run, [], Node, Visited, _),
    (   ( Repeat == once ; unchanged(Run, Before) )
    ->  true
    ;   next_round(Run, Round, Next),
        passes(Repeat, Run, Node, Next)
    ).

% Without :loop, a rule is not tried on the nodes that it made. To know which those are, Makers has an
% Id-Rules pair for each rewritten structure above this one: the nodes numbered Id or higher were made by
% Rules, or by rules that ran inside their results.
visit(Repeat, Run, Makers0, Node, Visited0, Visited) :-
    look(Node, n(Id, _, _, _), _),
    (   get_assoc(Id, Visited0, _)
    ->  Visited = Visited0
    ;   put_assoc(Id, Visited0, true, Visited1),
        makers(Makers0, Id, Makers1),
        (   Repeat == once
        ->  pairs_values(Makers1, Lists),
            append(Lists, Barred)
        ;   Barred = [],
            length(Makers1, Generations),
            next_round(Run, Generations, _)
        ),
        next_id(First),
        field(run:events, Run, Before),
        settle(Repeat, Run, Node, Barred),
        field(run:events, Run, After),
        rules_since(After, Before, Rules),
        (   Rules == []
        ->  Makers = Makers0
        ;   Makers = [First-Rules|Makers1]
        ),
        look(Node, n(Now, _, _, _), Value),
        (   Now \== Id,
            Now < First
        ->  visit(Repeat, Run, Makers, Node, Visited1, Visited)
        ;   put_assoc(Now, Visited1, true, Visited2),
            (   Value = f(Features)
            ->  pairs_values(Features, Nodes),
                foldl(visit(Repeat, Run, Makers), Nodes, Visited2, Visited)
            ;   Visited = Visited2
            )
        )
    ).

makers([First-_|Older], Id, Makers) :-
    Id < First,
    !,
    makers(Older, Id, Makers).
makers(Makers, _, Makers).

rules_since(Events, Before, Rules) :-
    (   same_term(Events, Before)
    ->  Rules = []
    ;   Events = [event(Rule, _, _)|Earlier],
        Rules = [Rule|More],
        rules_since(Earlier, Before, More)
    ).

next_round(Run, Round, Next) :-
    Next is Round + 1,
    (   field(run:settings, Run, Settings),
        fields(settings, Settings, [most_rounds=Most]),
        Round < Most
    ->  true
    ;   field(run:events, Run, Events),
        findall(Rule, limit(200, member(event(Rule, _, _), Events)), Rules),
        within_rounds(Run, Round, "a :loop does not end", Rules)
    ).

within_rounds(Run, Round, Problem, Latest) :-
    fields(run, Run, [module=Module, settings=Settings]),
    fields(settings, Settings, [most_rounds=Most]),
    (   Round < Most
    ->  true
    ;   findall(Rule, limit(200, member(Rule, Latest)), Recent),
        sort(Recent, Rules),
        findall(Name, ( member(Rule, Rules), Module:rule(Rule, Name, _, _, _, _) ), Names),
        atomic_list_concat(Names, ', ', Listed),
        Rules = [First|_],
        Module:rule(First, _, File, Line, _, _),
        raise(limit, at(File, Line, 1),
              "~w: still applying after ~d rounds, a tenth of the limit max_recursion: ~w",
              [Problem, Most, Listed])
    ).

% Apply the rules to one structure, in each order.
settle(Repeat, Run, Node, Barred) :-
    candidates(Run, Node, Found),
    subtract(Found, Barred, Rules),
    (   Rules == []
    ->  true
    ;   orderings(Repeat, Run, Node, Rules, seen(none), alone, 0)
    ).

orderings(Repeat, Run, Node, Candidates, Seen, Company0, Round) :-
    contenders(Repeat, Run, Node, Candidates, Rules),
    (   Rules = [_, _|_]
    ->  Company = rivals,
        (   field(run:forks, Run, none)
        ->  nb_set_field(run:forks, Run, 0)
        ;   true
        )
    ;   Company = Company0
    ),
    leaders(Repeat, Run, Node, Rules, Leaders),
    (   member(Rule, Leaders),
        step(Repeat, Run, Node, Rule)
    *-> (   Repeat == once
        ->  ord_del_element(Rules, Rule, Left),
            Next = Round
        ;   candidates(Run, Node, Left),
            next_round(Run, Round, Next)
        ),
        (   Company == alone
        ->  true
        ;   is_new(Seen, Run, [Node], Next-Left)
        ),
        orderings(Repeat, Run, Node, Left, Seen, Company, Next)
    ;   Company == alone
    ->  true
    ;   is_new(Seen, Run, [Node], done)
    ).

% The states that orderings have reached: `none` until the first, and then a set that outlives backtracking.
:- fields(seen(states)).

is_new(Seen, Run, Nodes, Key) :-
    (   field(seen:states, Seen, none)
    ->  empty_nb_set(Empty),
        nb_set_field(seen:states, Seen, Empty)
    ;   true
    ),
    field(seen:states, Seen, Set),
    state(Run, Nodes, State),
    add_nb_set(Key-State, Set, true).

state(Run, Nodes, Hash-Constraints) :-
    fields(run, Run, [root=Root, constraints=Constraints]),
    fingerprint([Root|Nodes], Hash).

% Rules are the candidates that can apply. A first, cheap trial stops at any embedded rewrite, and a full
% trial follows only if several rules pass it. Otherwise each level of embedding would double the work.
contenders(Repeat, Run, Node, Candidates, Rules) :-
    (   Candidates = [_, _|_]
    ->  include(may_apply(Repeat, Run, Node), Candidates, Likely),
        (   Likely = [_, _|_]
        ->  include(applies(Repeat, Run, Node), Likely, Rules)
        ;   Rules = Likely
        )
    ;   Rules = Candidates
    ).

may_apply(Repeat, Run, Node, Rule) :-
    catch(\+ \+ ( set_field(run:probing, Run, true), step(Repeat, Run, Node, Rule) ), rws_calls, true).

applies(Repeat, Run, Node, Rule) :-
    \+ \+ step(Repeat, Run, Node, Rule).

leaders(Repeat, Run, Node, Rules, Leaders) :-
    (   exhaustive(Most),
        length(Rules, Count),
        Count > Most,
        select(Rule, Rules, Others),
        forall(member(Other, Others),
               ( both(Repeat, Run, Node, Rule, Other, States),
                 both(Repeat, Run, Node, Other, Rule, States)
               ))
    ->  Leaders = [Rule]
    ;   Leaders = Rules
    ).

both(Repeat, Run, Node, First, Second, [State]) :-
    findall(Found,
            limit(2, ( step(Repeat, Run, Node, First),
                       step(Repeat, Run, Node, Second),
                       state(Run, [Node], Found)
                     )),
            [State]).

:- fields(doubt(raised)).

% In a loop, an application counts only if it changes something. Most changes show in the top three levels,
% which are cheap to compare. If an application leaves those alone, the doubt is raised, and the rule is run
% again to compare the whole structure.
step(once, Run, Node, Rule) :-
    apply_rule(Run, Node, Rule).
step(loop, Run, Node, Rule) :-
    outline(3, Node, Top),
    Doubt = doubt(false),
    (   apply_rule(Run, Node, Rule),
        (   outline(3, Node, Top)
        ->  nb_set_field(doubt:raised, Doubt, true),
            fail
        ;   true
        )
    ;   field(doubt:raised, Doubt, true),
        state(Run, [Node], State),
        apply_rule(Run, Node, Rule),
        outline(3, Node, Top),
        (   state(Run, [Node], State)
        ->  note(Rule, [5], idle),
            fail
        ;   true
        )
    ).

apply_rule(Run, Node, Rule) :-
    fields(run, Run, [module=Module, root=Root, constraints=InForce, events=Events, room=Room]),
    Module:rule(Rule, _, _, _, On, Constraints),
    ord_subset(Constraints, InForce),
    on(On, Node),
    (   Room > 0
    ->  Less is Room - 1,
        set_field(run:room, Run, Less),
        flat(Node, Before)
    ;   Before = none
    ),
    set_field(run:events, Run, [event(Rule, Before, After)|Events]),
    Module:body(Rule, slots(Node, Root), frame(Rule, Module, Run, seen(none), _)),
    note(Rule, [4], undone),
    (   Room > 0
    ->  flat(Node, After)
    ;   After = none
    ).

on(any(Path), Node) :-
    follow(Path, Node, _).
on(symbol(Path, Symbol), Node) :-
    follow(Path, Node, End),
    look(End, _, a(Symbol)).

candidates(Run, Node, Rules) :-
    fields(run, Run, [module=Module, settings=Settings, constraints=InForce]),
    fields(settings, Settings, [disabled=Disabled]),
    forall(watched(Rule), diagnose(Module, InForce, Node, Rule)),
    findall(Rule,
            ( indexed(Module, 0, Node, Rule),
              Module:rule(Rule, _, _, _, _, Constraints),
              ord_subset(Constraints, InForce),
              \+ ord_memberchk(Rule, Disabled)
            ),
            Found),
    sort(Found, Rules).

indexed(Module, State, Node, Rule) :-
    look(Node, _, Value),
    (   Module:filed_any(State, Rule)
    ;   Value = a(Symbol),
        Module:filed(Symbol, State, Rule)
    ;   Value = f(Features),
        member(Name-Inner, Features),
        Module:edge(Name, State, Next),
        indexed(Module, Next, Inner, Rule)
    ).

diagnose(Module, InForce, Node, Rule) :-
    Module:rule(Rule, _, _, _, On, Constraints),
    ord_subtract(Constraints, InForce, Missing),
    (   Missing \== []
    ->  length(Missing, Count),
        Closeness is -Count,
        note(Rule, [0, Closeness], constraints(Missing))
    ;   On = symbol(Path, _),
        follow(Path, Node, End),
        look(End, _, a(Found))
    ->  note(Rule, [1, 1], path([Found]))
    ;   note(Rule, [1, 0], path([]))
    ).
