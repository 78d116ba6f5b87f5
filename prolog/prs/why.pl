:- module(prs_why,
          [ reach/4,                    % +Log, +Depth, +Stage, +Bindings
            examine/3,                  % +Rules, +Number, +Store
            explanations/3              % +Numbers, +Events, -Explanations
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/5, include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2, reverse/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- autoload(library(solution_sequences), [limit/2]).
:- use_module('../fields').
:- use_module(journal).
:- use_module(store).

/** <module> Why a rule did not apply

Rules:probe/4 is a rule's left side with reach/4 before each of its stages. It runs at the rule's turn, and
the deepest stage that any partial match reaches is where the nearest match failed.

A stage is stage(Kind, Text, Terms): Kind is `fact`, `table`, `either`, `absent` or `attachment`, Text the
condition as written, and Terms its patterns or its goal.
*/

% The greatest depth that a partial match has reached, and the number and the list of the matches kept for
% that depth. Each is Stage-Bindings, and the latest comes first. The log outlives backtracking.
:- fields(log(depth, count, attempts)).

%!  reach(+Log, +Depth, +Stage, +Bindings) is det.
%
%   Keep the first few partial matches at the greatest Depth so far.

reach(Log, Depth, Stage, Bindings) :-
    Log = log(Deepest, Count, Attempts),
    (   Depth > Deepest
    ->  nb_set_field(log:depth, Log, Depth),
        nb_set_field(log:count, Log, 1),
        nb_set_field(log:attempts, Log, [Stage-Bindings])
    ;   Depth == Deepest,
        Count < 20
    ->  More is Count + 1,
        nb_set_field(log:count, Log, More),
        nb_set_field(log:attempts, Log, [Stage-Bindings|Attempts])
    ;   true
    ).

%!  examine(+Rules, +Number, +Store) is det.
%
%   Remember how far a rule that changed nothing gets, and the facts that are most like what it wants.

examine(Rules, Number, Store) :-
    Rules:rule(Number, Shape, Row, _),
    Log = log(0, 0, []),
    (   Rules:probe(Shape, Row, Store, Log)
    ->  remember(why(Number), dead)
    ;   field(log:attempts, Log, Latest),
        reverse(Latest, Attempts),
        maplist(with_near_facts(Store), Attempts, Examined),
        remember(why(Number), failed(Examined))
    ).

with_near_facts(Store, Stage-Bindings, attempt(Stage, Bindings, Present, Near)) :-
    Stage = stage(Kind, _, Terms),
    (   memberchk(Kind, [attachment, table])
    ->  Present = [],
        Near = []
    ;   findall(Term, limit(5, ( member(Term, Terms), fact(Store, Term, 1, _) )), Present),
        findall(Distance-Fact, ( member(Term, Terms), near_fact(Store, Term, Fact, Distance) ), Pairs),
        sort(Pairs, Sorted),
        findall(Fact, limit(3, ( Sorted = [Least-_|_], member(Least-Fact, Sorted) )), Near)
    ).

% A fact about the same node is nearer than one about another.
near_fact(Store, Term, Fact, Distance) :-
    compound(Term),
    compound_name_arguments(Term, Name, Wanted),
    functor(Term, Name, Arity),
    functor(Fact, Name, Arity),
    fact(Store, Fact, 1, _),
    Fact =.. [_|Found],
    foldl(difference, Wanted, Found, 2-0, _-Distance),
    Distance > 0.

difference(Wanted, Found, Weight-Distance0, 1-Distance) :-
    (   Wanted \= Found
    ->  Distance is Distance0 + Weight
    ;   Distance = Distance0
    ).

%!  explanations(+Numbers:list, +Events:pairs, -Explanations:list) is det.
%
%   After a rule set has run, the fields of a `why` record for each of Numbers: the number, and one of
%   applied(Times), `unreached`, `dead` and
%   failed(Kind, Text, Terms, Bindings, Present, Near, ConsumedBy, AddedBy). The last two are Rule-Fact or
%   `none`. An unbound variable is `'%%'`.

explanations(Numbers, Events, Explanations) :-
    maplist(explanation(Events), Numbers, Explanations).

explanation(Events, Number, [Number, Outcome]) :-
    findall(Number, member(event(Number, _, applied, _, _, _, _)-_, Events), Applied),
    (   Applied \== []
    ->  length(Applied, Times),
        Outcome = applied(Times)
    ;   recalled(why(Number), Examined)
    ->  outcome(Examined, Number, Events, Outcome)
    ;   Outcome = unreached
    ),
    remember(why(Number), unreached).

outcome(unreached, _, _, unreached).
outcome(dead, _, _, dead).
outcome(failed(Attempts), Number, Events, Outcome) :-
    maplist(with_history(Number, Events), Attempts, Ranked),
    keysort(Ranked, Sorted),
    pairs_values(Sorted, [Outcome|_]),
    term_variables(Outcome, Unbound),
    maplist(=('%%'), Unbound).

% An attempt ranks first if an earlier rule consumed the fact that it lacks, and second if a later rule adds
% that fact, because these explanations help the user most.
with_history(Number, Events, attempt(stage(Kind, Text, Terms), All, Present, Near), Rank-Outcome) :-
    include(ground, All, Bindings),
    (   memberchk(Kind, [fact, either])
    ->  culprit(consumed, Number, Terms, Events, Taker),
        culprit(added, Number, Terms, Events, Maker)
    ;   Taker = none,
        Maker = none
    ),
    ( Taker \== none -> Rank = 0 ; Maker \== none -> Rank = 1 ; Rank = 2 ),
    Outcome = failed(Kind, Text, Terms, Bindings, Present, Near, Taker, Maker).

culprit(Deed, Number, Terms, Events, Culprit) :-
    findall(Rule-Fact,
            ( member(Event-_, Events),
              deed(Deed, Number, Event, Rule, Fact),
              \+ \+ member(Fact, Terms)
            ),
            Found),
    (   Deed == consumed
    ->  reverse(Found, Ordered)
    ;   Ordered = Found
    ),
    (   Ordered = [First|_]
    ->  Culprit = First
    ;   Culprit = none
    ).

deed(consumed, Number, event(Rule, _, applied, _, Consumed, _, Actions), Rule, Fact) :-
    Rule < Number,
    member(Fact, Consumed),
    \+ memberchk(add(Fact), Actions).
deed(added, Number, event(Rule, _, applied, _, _, _, Actions), Rule, Fact) :-
    Rule > Number,
    ( member(add(Fact), Actions) ; member(everywhere(add(Fact)), Actions) ).
