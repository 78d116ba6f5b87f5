:- module(prs_runs,
          [ real_run/4,                 % +Inquiry, +Tasks, +Timeout, -Reply
            rerun/4                     % +Inquiry, +Change, +Tasks, -Outcome
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/5]).
:- use_module(library(lists), [member/2, nth0/3]).
:- use_module('../../fields').
:- use_module('../../replies').
:- use_module('../chain').
:- use_module('../journal').
:- use_module('../store').
:- use_module('../transfer').
:- use_module(examination).
:- use_module(findings).
:- use_module(hints).
:- use_module(isolation).
:- use_module(scene).

/** <module> Running the job for an inquiry, and watching what its rules do

A Change is `same`, without(Rule), option(Name, Value), `unselected` to ignore the request's `select`, or
`all_rules` to switch every rule on. A task says what to note: `count`, `survey`, `move`, `examine` or
try(Change).
*/

%!  real_run(+Inquiry, +Tasks:list, +Timeout, -Reply:string) is det.
%
%   The job as it was asked for.

real_run(Inquiry, Tasks, Timeout, Reply) :-
    fields(inquiry, Inquiry, [chain=Chain, request=Request, text=Text]),
    foldl(watched(Inquiry, same, Tasks, none), Chain, Watched, 0, _),
    noting_cost(Inquiry, Tasks, transfer(Watched, Request, Timeout, Text, Reply)).

noting_cost(Inquiry, Tasks, Goal) :-
    statistics(inferences, Before),
    once(Goal),
    statistics(inferences, After),
    Cost is After - Before,
    ( memberchk(survey, Tasks) -> note(Inquiry, cost(Cost)) ; true ).

%!  rerun(+Inquiry, +Change, +Tasks:list, -Outcome) is det.
%
%   Run the job with a Change, as far as the tasks need, and leave no trace of it. Outcome is `done`, `failed`
%   if a rule raised an error, or `unfinished` if it took far longer than the job or would have had an effect.

rerun(Inquiry, Change, Tasks, Outcome) :-
    fields(inquiry, Inquiry, [chain=Chain, request=Given, text=Text, trusted=Trusted]),
    last_needed(Inquiry, Tasks, Last),
    Last = Stage-_,
    findall(Link, ( nth0(Place, Chain, Link), Place =< Stage ), Needed),
    foldl(watched(Inquiry, Change, Tasks, Last), Needed, Watched, 0, _),
    ( Change == unselected -> del_dict(select, Given, _, Selected) ; Selected = Given ),
    put_dict(_{trace: false, weigh: false, format: records}, Selected, Request),
    Run = noting_cost(Inquiry, Tasks, in_choice_space(Request, run(Watched, Request, Text))),
    call_cleanup(catch(isolated(Trusted, ( clear_journal, bounded(Inquiry, Change, Run, Outcome) )),
                       Fault,
                       stopped(Fault, Outcome)),
                 clear_journal).

run(Chain, Request, Text) :-
    read_input(Chain, Request, Text, Structure),
    run_chain(Chain, Request, Structure, _, _).

last_needed(Inquiry, Tasks, Last) :-
    field(inquiry:findings, Inquiry, Findings),
    (   trie_lookup(Findings, last(missed), Known)
    ->  Missed = Known
    ;   findall(Rule, missed(Inquiry, Rule), Rules),
        sort(0, @>, [0-0|Rules], [Missed|_]),
        ( Tasks == [survey] -> true ; note_value(Inquiry, last(missed), Missed) )
    ),
    Missed = Stage-_,
    ( memberchk(Tasks, [[survey], [move]]) -> Last = Stage-inf ; Last = Missed ).

% A change may make the rules run for ever.
bounded(Inquiry, Change, Goal, Outcome) :-
    (   Change == same
    ->  once(Goal),
        Outcome = done
    ;   once(finding(Inquiry, cost(Cost))),
        Most is 20 * Cost + 2_000_000,
        call_with_inference_limit(Goal, Most, Result),
        ( Result == inference_limit_exceeded -> Outcome = unfinished ; Outcome = done )
    ).

stopped(Fault, Outcome) :-
    fault_error(Fault, rerun, xfer(Kind, _, _)),
    (   ( memberchk(Kind, [timeout, internal]) ; Fault == '$aborted' ; Fault = unwind(_) )
    ->  throw(Fault)
    ;   ( Fault == outside_effect ; Kind == unavailable )
    ->  Outcome = unfinished
    ;   Outcome = failed
    ).

watched(Inquiry, Change, Tasks, Last, Rules-Given, Rules-Options, Stage, Next) :-
    Next is Stage + 1,
    changed(Change, Stage, Given, Changed),
    (   Last = Stage-Number,
        integer(Number)
    ->  After is Number + 1,
        switched_off(After-inf, Changed, Short)
    ;   Short = Changed
    ),
    (   ( memberchk(examine, Tasks) ; Tasks = [try(_)], Change \= without(_) )
    ->  findall(Turn, missed(Inquiry, Stage-Turn), Turns)
    ;   Turns = []
    ),
    put_dict(watcher, Short, watcher(Turns, prs_runs:watch(Tasks, Inquiry, Rules, Stage)), Options).

changed(without(Stage-Number), Stage, Options0, Options) :-
    !,
    switched_off(Number-Number, Options0, Options).
changed(option(Name, Value), _, Options0, Options) :-
    !,
    put_dict(Name, Options0, Value, Options).
changed(all_rules, _, Options0, Options) :-
    !,
    put_dict(inactive, Options0, [], Options).
changed(_, _, Options, Options).

switched_off(Range, Options0, Options) :-
    get_dict(inactive, Options0, Ranges0),
    msort([Range|Ranges0], Ranges),
    put_dict(inactive, Options0, Ranges, Options).

:- public watch/6.

% A run may start again from its first rule, so every task bears being repeated.
watch(Tasks, Inquiry, Rules, Stage, Store, Event) :-
    (   Tasks = [try(_)],
        Event = before(Number)
    ->  missed(Inquiry, Stage-Number)
    ;   true
    ),
    !,
    catch(forall(member(Task, Tasks), ignore(task(Task, Event, Inquiry, turn(Rules, Stage, Store)))),
          error(Formal, Where),
          own_fault(error(Formal, Where))).

% Such a fault is not the running rule's.
own_fault(Fault) :-
    fault_error(Fault, nowhere, Error),
    throw(Error).

task(count, start, Inquiry, turn(_, Stage, _)) :-
    findall(Number, finding(Inquiry, asked(Stage-Number)), Numbers),
    forall(member(Number, Numbers), note_value(Inquiry, times(Stage-Number), 0)).
task(count, applied(Number, Changes), Inquiry, turn(_, Stage, _)) :-
    times_applied(Inquiry, Stage-Number, Before),
    length(Changes, Count),
    Times is Before + Count,
    note_value(Inquiry, times(Stage-Number), Times).
task(survey, start, Inquiry, turn(Rules, 0, Store)) :-
    findall(Number, finding(Inquiry, asked(0-Number)), Numbers),
    right_sides(Rules, Numbers, Added),
    forall(( member(Number, Numbers), is_hopeless(Inquiry, 0-Number, Store, Added) ),
           note(Inquiry, hopeless(0-Number))).
task(survey, applied(Number, Changes), Inquiry, turn(_, Stage, _)) :-
    note(Inquiry, fired(Stage-Number)),
    forall(( member(change(Consumed, Actions, _), Changes),
             (   member(Fact, Consumed), Deed = consumed(Fact, Stage-Number)
             ;   added_fact(Actions, Fact), Deed = added(Fact, Stage-Number)
             )
           ),
           note(Inquiry, Deed)).
task(try(Change), applied(Number, _), Inquiry, turn(_, Stage, _)) :-
    missed(Inquiry, Stage-Number),
    note(Inquiry, applies(Stage-Number, Change)).
task(try(Change), before(Number), Inquiry, turn(Rules, Stage, Store)) :-
    Change \= without(_),
    nearest(Inquiry, Stage-Number, near(_, _, Unmet, _, _, _)),
    forall(( member(unmet(_, lacks(Mode, Wanted, none, nowhere, _, _)), Unmet),
             nonvar(Wanted),
             findall(Wanted, present(scene(Rules, Stage, Store, _, _, _), Mode, Wanted, 1, _), Found),
             sort(Found, [Fact|_])
           ),
           note(Inquiry, revealed(Stage-Number, Change, Fact))).
% A rule that did not apply changes nothing by being moved. So it applies at another place if it matches there.
task(move, Event, Inquiry, turn(_, Stage, Store)) :-
    Event =.. [Side, Number],
    findall(Other, finding(Inquiry, related(Side, Stage-Number, Stage-Other)), Others),
    forall(( member(Other, Others),
             \+ finding(Inquiry, fits(Stage-Other, after, _, _)),
             live_match(Inquiry, Stage-Other, Store, Facts)
           ),
           note(Inquiry, fits(Stage-Other, Side, Stage-Number, Facts))).
task(examine, start, Inquiry, turn(Rules, Stage, Store)) :-
    (   Stage == 0
    ->  field(inquiry:past, Inquiry, Old),
        trie_new(New),
        nb_set_field(inquiry:past, Inquiry, New),
        trie_destroy(Old)
    ;   true
    ),
    field(inquiry:past, Inquiry, Past),
    findall(Fact, ( fact(Store, Fact, 1, _) ; table_row(Rules, Fact, _) ), Facts),
    learn_words(Past, Facts).
task(examine, applied(Number, Changes), Inquiry, turn(_, Stage, _)) :-
    field(inquiry:past, Inquiry, Past),
    note_changes(Past, Stage-Number, Changes),
    findall(Fact, ( member(change(_, Actions, _), Changes), added_fact(Actions, Fact) ), Facts),
    learn_words(Past, Facts).
task(examine, before(Number), Inquiry, turn(_, Stage, Store)) :-
    missed(Inquiry, Stage-Number),
    examine(Inquiry, Stage-Number, Store, Near),
    note_value(Inquiry, nearest(Stage-Number), Near).

% Added has Fact-Number for what each rule before the last of Numbers could add. A fact that a rule computes is
% a variable there. It fails if there are too many rules to look through.
right_sides(Rules, Numbers, Added) :-
    sort(0, @>, Numbers, [Last|_]),
    Last =< 5000,
    findall(Fact-Number,
            (   between(1, Last, Number),
                Rules:rule(Number, Shape, Row, _),
                Rules:adds(Shape, Row, Facts),
                member(Fact, Facts)
            ),
            Added).

% The patterns that no earlier rule could satisfy have no joint match in the input.
is_hopeless(Inquiry, Rule, Store, Added) :-
    Rule = _-Number,
    left_side(Inquiry, Rule, _, Steps, _, _),
    \+ call_with_inference_limit(may_match(Steps, Number, Store, Added), 100_000, _).

may_match([], _, _, _).
may_match([Step|Steps], Number, Store, Added) :-
    (   Step = find(_, fact, Fact, []),
        \+ ( memberchk(Fact-First, Added), First < Number )
    ->  fact(Store, Fact, 1, _)
    ;   true
    ),
    may_match(Steps, Number, Store, Added).
