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
:- use_module('../replies').
:- use_module(graph).
:- use_module(operations).
:- use_module(why).

/** <module> Which rules are tried on which structure, and in what order

Each ordering of competing rules is a solution. Orderings that reach the same state go on as one.

A compiled rule set has edge(Feature, State, Next), a net of the `on` paths; filed(Symbol, State, Rule) and
filed_any(State, Rule) at its states; main(Rule); rule(Rule, Name, File, Line, On, Constraints);
body(Rule, Slots, Frame); and subtype(Symbol, Type).

A run is run(Module, Settings, Root, Constraints, Events, Room, Callers, Probing, Forks). Events has the
latest first, and Room is how many more may have snapshots. Forks outlives backtracking: it is `none` until
rules compete, and then counts the orderings that were merged.
*/

% Up to this many competitors are tried in every order. Beyond it, one that commutes with each of the
% others goes first.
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
    arg(5, Run, Latest),
    reverse(Latest, Events).

%!  rewrite(+Frame, +Site, +Place, +Constraints, +Mode, +Failure) is nondet.
%
%   A `rewrite` or an arrow. Site is site(Offset, Line), and Failure is `strict` or `forgiving`.

rewrite(Frame, site(Site, Line), Place, Constraints, Mode, Failure) :-
    Frame = frame(Rule, _, Run, Seen, Slots),
    Run = run(_, _, _, Outer, Before, _, Callers, Probing, _),
    (   Probing == true
    ->  throw(rws_calls)
    ;   length(Callers, Depth),
        within_rounds(Run, Depth, "embedded rewrites do not end", [Rule|Callers])
    ),
    setarg(7, Run, [Rule|Callers]),
    constrain(Frame, Constraints),
    (   reach(Frame, Place, Node)
    ->  call_rules(Mode, Run, Node)
    ;   true
    ),
    setarg(7, Run, Callers),
    findall(Name, member(c(Name, _), Constraints), Names),
    release(Frame, Names),
    include(about(Names), Outer, Hidden),
    constrain(Frame, Hidden),
    (   \+ unchanged(Run, Before)
    ->  setarg(3, Slots, Node)
    ;   Failure == strict
    ->  refuse(Frame, Line, strict)
    ;   setarg(3, Slots, unset)
    ),
    (   arg(9, Run, none)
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
    arg(5, Run, After),
    same_term(Before, After).

merged(Run) :-
    arg(9, Run, Count),
    (   most_merged(Count)
    ->  throw(rws_enough)
    ;   More is Count + 1,
        nb_setarg(9, Run, More),
        fail
    ).

%!  constrain(+Frame, +Constraints:list) is det.
%!  release(+Frame, +Attributes:list) is det.
%
%   Set and unset application constraints, which are c(Attribute, Value).

constrain(Frame, Constraints) :-
    findall(Name, member(c(Name, _), Constraints), Names),
    release(Frame, Names),
    arg(3, Frame, Run),
    arg(4, Run, Others),
    append(Constraints, Others, All),
    sort(All, Sorted),
    setarg(4, Run, Sorted).

release(Frame, Names) :-
    arg(3, Frame, Run),
    arg(4, Run, Constraints),
    exclude(about(Names), Constraints, Left),
    setarg(4, Run, Left).

about(Names, c(Name, _)) :-
    memberchk(Name, Names).

call_rules(mode(Repeat, top), Run, Node) :-
    settle(Repeat, Run, Node, []).
call_rules(mode(Repeat, recursive), Run, Node) :-
    passes(Repeat, Run, Node, 0).

passes(Repeat, Run, Node, Round) :-
    arg(5, Run, Before),
    empty_assoc(Visited),
    visit(Repeat, Run, [], Node, Visited, _),
    (   ( Repeat == once ; unchanged(Run, Before) )
    ->  true
    ;   next_round(Run, Round, Next),
        passes(Repeat, Run, Node, Next)
    ).

% Makers has Id-Rules for the rewritten structures above: nodes from Id on were made by those rules or
% below them. Without :loop, a rule is not tried on what it made.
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
        arg(5, Run, Before),
        settle(Repeat, Run, Node, Barred),
        arg(5, Run, After),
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
    (   arg(2, Run, settings(_, _, Most)),
        Round < Most
    ->  true
    ;   arg(5, Run, Events),
        findall(Rule, limit(200, member(event(Rule, _, _), Events)), Rules),
        within_rounds(Run, Round, "a :loop does not end", Rules)
    ).

within_rounds(Run, Round, Problem, Latest) :-
    Run = run(Module, settings(_, _, Most), _, _, _, _, _, _, _),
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
        (   arg(9, Run, none)
        ->  nb_setarg(9, Run, 0)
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

is_new(Seen, Run, Nodes, Key) :-
    (   arg(1, Seen, none)
    ->  empty_nb_set(Empty),
        nb_setarg(1, Seen, Empty)
    ;   true
    ),
    arg(1, Seen, Set),
    state(Run, Nodes, State),
    add_nb_set(Key-State, Set, true).

state(Run, Nodes, Hash-Constraints) :-
    Run = run(_, _, Root, Constraints, _, _, _, _, _),
    fingerprint([Root|Nodes], Hash).

% The first trial stops at an embedded rewrite. Otherwise each level of embedding would double the work.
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
    catch(\+ \+ ( setarg(8, Run, true), step(Repeat, Run, Node, Rule) ), rws_calls, true).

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

% In a loop, a rule that changes nothing is exhausted. Most changes show near the top, so the whole
% structure is compared only for those that do not.
step(once, Run, Node, Rule) :-
    apply_rule(Run, Node, Rule).
step(loop, Run, Node, Rule) :-
    outline(3, Node, Top),
    Doubt = doubt(false),
    (   apply_rule(Run, Node, Rule),
        (   outline(3, Node, Top)
        ->  nb_setarg(1, Doubt, true),
            fail
        ;   true
        )
    ;   arg(1, Doubt, true),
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
    Run = run(Module, _, Root, InForce, Events, Room, _, _, _),
    Module:rule(Rule, _, _, _, On, Constraints),
    ord_subset(Constraints, InForce),
    on(On, Node),
    (   Room > 0
    ->  Less is Room - 1,
        setarg(6, Run, Less),
        flat(Node, Before)
    ;   Before = none
    ),
    setarg(5, Run, [event(Rule, Before, After)|Events]),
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
    Run = run(Module, settings(Disabled, _, _), _, InForce, _, _, _, _, _),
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
