:- module(prs_why,
          [ transfer_and_answer/5       % +Chain, +Request, +Timeout, +Text, -Reply
          ]).
:- encoding(utf8).
:- use_module(library(apply), [include/3, maplist/2]).
:- use_module(library(lists), [member/2, nth0/3]).
:- use_module('../bridge', [within/2]).
:- use_module('../fields').
:- use_module('../replies').
:- use_module(fstructure, [tree_fact/1]).
:- use_module(tracing, [origin/3]).
:- use_module(why/findings).
:- use_module(why/runs).

/** <module> Why a rule did not apply

An inquiry runs the job several times, and each run adds to its findings:

  1. a survey notes which rules apply, and the facts that they consume and add;
  2. a trial for each earlier rule that applied finds the causes: the rules without which this one applies;
  3. one run tries the rule at other places in the order;
  4. one run examines the store at the rule's turn, for its nearest match;
  5. a trial for each option that could hide what that match lacks shows whether it does.

Each run serves all the rules in question. Effort is counted in inferences, so answers do not depend on the machine.
*/

%!  transfer_and_answer(+Chain:list, +Request:dict, +Timeout, +Text:string, -Reply:string) is det.
%
%   As transfer/5, with a `why` record for each rule that the option `why` lists. The `effort` of Request is
%   what the search for causes may take, and a record of that name says what is left of it.

transfer_and_answer(Chain, Request, Timeout, Text, Reply) :-
    setup_call_cleanup(
        open_inquiry(Chain, Request, Text, Inquiry),
        (   get_time(Start),
            transfer_and_inquire(Inquiry, clock(Start, Timeout), Result),
            with_output_to(string(Answers), write_answers(Inquiry))
        ),
        close_inquiry(Inquiry)),
    string_concat(Answers, Result, Reply).

% Trusted code may remember things, so its reruns come first, while it is still as the job will find it.
% If it cannot be rerun, the rules are examined in the job itself.
transfer_and_inquire(Inquiry, Clock, Result) :-
    (   field(inquiry:trusted, Inquiry, true)
    ->  in_half_the_time(Clock, Late,
                         ( rerun(Inquiry, same, [survey], done) -> inquire(Inquiry, Late) ; true )),
        ( finding(Inquiry, cost(_)) -> Tasks = [count] ; Tasks = [count, examine] ),
        time_left(Clock, Left),
        real_run(Inquiry, Tasks, Left, Result)
    ;   time_left(Clock, Left),
        real_run(Inquiry, [count, survey], Left, Result),
        in_half_the_time(Clock, Late, inquire(Inquiry, Late))
    ).

time_left(clock(_, none), none) :-
    !.
time_left(clock(Start, Timeout), Left) :-
    get_time(Now),
    Left is max(0.001, Start + Timeout - Now).

% Late is the moment at which half of that half has passed.
in_half_the_time(Clock, Late, Goal) :-
    time_left(Clock, Left),
    get_time(Now),
    ( Left == none -> Half = none, Late = inf ; Half is Left / 2, Late is Now + Half / 2 ),
    catch(within(Half, Goal), Fault, ( fault_error(Fault, nowhere, xfer(timeout, _, _)) -> true ; throw(Fault) )).

inquire(Inquiry, Late) :-
    (   missed(Inquiry, _)
    ->  note_related(Inquiry),
        seek_causes(Inquiry, Late),
        ( finding(Inquiry, related(_, _, _)) -> rerun(Inquiry, same, [move], _) ; true ),
        rerun(Inquiry, same, [examine], Outcome),
        ( Outcome == done -> note(Inquiry, examined) ; true ),
        findall(Change, to_check(Inquiry, Change), Found),
        sort(0, @>, Found, Sorted),
        include(is_possible(Inquiry), Sorted, Changes),
        once(finding(Inquiry, cost(Cost))),
        Effort is 15_000_000 + 8 * Cost,
        trials(Changes, Inquiry, inf, Effort, _)
    ;   true
    ).

% The rules that have touched a fact of the rule in question are tried first, and the latest first.
seek_causes(Inquiry, Late) :-
    findall(Rule, ( missed(Inquiry, Rule), \+ finding(Inquiry, hopeless(Rule)) ), Hopeful),
    (   sort(0, @>, Hopeful, [Last|_])
    ->  findall(Closeness-without(Rule),
                (   finding(Inquiry, fired(Rule)),
                    Rule @< Last,
                    ( finding(Inquiry, related(before, Rule, _)) -> Closeness = 1 ; Closeness = 0 )
                ),
                Pairs),
        sort(0, @>, Pairs, Sorted),
        findall(Change, member(_-Change, Sorted), Changes),
        field(inquiry:request, Inquiry, Request),
        get_dict(effort, Request, Effort),
        trials(Changes, Inquiry, Late, Effort, Left),
        note(Inquiry, effort(Left))
    ;   true
    ).

trials([Change|Changes], Inquiry, Late, Effort0, Effort) :-
    Effort0 > 0,
    get_time(Now),
    Now < Late,
    !,
    statistics(inferences, Before),
    rerun(Inquiry, Change, [try(Change)], Outcome),
    ( Outcome == unfinished -> true ; note(Inquiry, tried(Change)) ),
    statistics(inferences, After),
    Effort1 is Effort0 - (After - Before),
    trials(Changes, Inquiry, Late, Effort1, Effort).
trials(_, _, _, Effort, Effort).

% What the nearest matches point to.
to_check(Inquiry, Change) :-
    nearest(Inquiry, Rule, near(_, _, Unmet, _, _, _)),
    member(unmet(_, Lack), Unmet),
    suggested(Lack, Inquiry, Rule, Change),
    \+ finding(Inquiry, tried(Change)).

suggested(lacks(_, _, consumed(Taker), _, _, _), _, _, without(Taker)).
suggested(lacks(Mode, Wanted, none, nowhere, _, _), Inquiry, Stage-Number, Change) :-
    field(inquiry:chain, Inquiry, Chain),
    nth0(Stage, Chain, _-Options),
    (   Mode == fact,
        shows(Name, Value, Wanted),
        \+ get_dict(Name, Options, Value),
        Change = option(Name, Value)
    ;   member(Change, [option(no_select, 1), unselected])
    ;   once(( nth0(Other, Chain, _-Own), get_dict(inactive, Own, [From-_|_]), Other-From @< Stage-Number )),
        Change = all_rules
    ).

is_possible(Inquiry, Change) :-
    fields(inquiry, Inquiry, [chain=[_-First|_], request=Request, text=Text, past=Past]),
    (   Change == option(no_select, 1)
    ->  get_dict(no_select, First, 0),
        once(sub_string(Text, _, _, _, "select("))
    ;   Change == option(lower_case_attributes, 1)
    ->  once(( trie_gen(Past, predicate(Name, 2)), \+ downcase_atom(Name, Name) ))
    ;   Change == unselected
    ->  get_dict(select, Request, [_|_])
    ;   true
    ).

shows(include_cstr, 1, Fact) :- \+ \+ tree_fact(Fact).
shows(include_eqs, 1, Fact) :- \+ Fact \= eq(_, _).
shows(include_fstr_properties, 1, Fact) :- \+ Fact \= fstr_property(_).
shows(include_proj, 1, Fact) :- \+ Fact \= proj(_, _, _).
shows(include_root_category, 1, Fact) :- \+ Fact \= rootcategory(_).
shows(treat_subsumes_as_eq, 0, Fact) :- \+ Fact \= subsume(_, _).
shows(lower_case_attributes, 1, Fact) :- compound(Fact), functor(Fact, Name, 2), downcase_atom(Name, Name).

write_answers(Inquiry) :-
    field(inquiry:chain, Inquiry, Chain),
    forall(finding(Inquiry, effort(Left)), record(effort, [Left])),
    findall(Rule, ( finding(Inquiry, fired(Rule)), \+ finding(Inquiry, tried(without(Rule))) ), Found),
    sort(Found, Untried),
    forall(( nth0(Stage, Chain, Rules-Options), get_dict(why, Options, Asked), member(Number, Asked),
             origin(Rules, Number, Origin)
           ),
           (   outcome(Inquiry, Untried, Stage-Number, Outcome),
               term_variables(Outcome, Unbound),
               maplist(=('%%'), Unbound),
               record(why, [Stage, Number, Origin, Outcome])
           )).

% `xfer.formalisms.prs.answers` reads an outcome.
outcome(Inquiry, _, Rule, applied(Times)) :-
    times_applied(Inquiry, Rule, Times),
    Times > 0,
    !.
outcome(Inquiry, _, Rule, off) :-
    \+ finding(Inquiry, asked(Rule)),
    !.
outcome(Inquiry, Untried, Rule, missed(Found, Causes, Unchecked, Moves, Shown, Thorough)) :-
    (   nearest(Inquiry, Rule, Near)
    ->  Found = Near
    ;   finding(Inquiry, fired(Rule))
    ->  Found = erratic
    ;   finding(Inquiry, examined)
    ->  Found = no_reading
    ;   Found = unknown
    ),
    causes(Inquiry, Rule, Causes),
    findall(Taker, unchecked(Inquiry, Found, Rule, Taker), Unchecked),
    findall(Move, move(Inquiry, Rule, Move), Moves),
    findall(Hint, option_hint(Inquiry, Rule, Hint), Hints),
    sort(1, @<, Hints, Shown),
    (   finding(Inquiry, cost(_)),
        ( finding(Inquiry, hopeless(Rule)) ; \+ ( Untried = [First|_], First @< Rule ) )
    ->  Thorough = true
    ;   Thorough = false
    ).

unchecked(Inquiry, near(_, _, Unmet, _, _, _), Rule, Taker) :-
    member(unmet(_, lacks(_, _, consumed(Taker), _, _, _)), Unmet),
    \+ finding(Inquiry, tried(without(Taker))),
    \+ finding(Inquiry, applies(Rule, without(Taker))).

move(Inquiry, Rule, before(Number)) :-
    findall(Other, finding(Inquiry, fits(Rule, before, _-Other, _)), Found),
    sort(0, @>, Found, [Number|_]).
move(Inquiry, Rule, after(Number)) :-
    once(finding(Inquiry, fits(Rule, after, _-Number, _))).

option_hint(Inquiry, Rule, shown(Change, Facts, Applies)) :-
    (   finding(Inquiry, applies(Rule, Change))
    ;   finding(Inquiry, revealed(Rule, Change, _))
    ),
    Change \= without(_),
    findall(Fact, finding(Inquiry, revealed(Rule, Change, Fact)), Found),
    sort(Found, Facts),
    ( finding(Inquiry, applies(Rule, Change)) -> Applies = true ; Applies = false ).
