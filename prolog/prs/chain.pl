:- module(prs_chain,
          [ blaming/1,                  % :Goal
            in_choice_space/2,          % +Request, :Goal
            run_chain/5,                % +Chain, +Request, +Structure0, -Structure, -Records
            present/2,                  % +Pairs, -Facts
            start_chain/3,              % +Request, +Read, -Facts
            run_link/7,                 % +Link, +Index, +Request, +Structure0, -Structure, -Records0, ?Records
            shown_facts/5,              % +Options, +Facts0, +Carried0, -Facts, -Carried
            write_warnings/0,
            write_memory/1              % +Facts
          ]).
:- encoding(utf8).
:- autoload(library(apply), [maplist/3]).
:- autoload(library(ordsets), [ord_subtract/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../replies').
:- use_module(attribute_names).
:- use_module(choices).
:- use_module(composition).
:- use_module(fstructure).
:- use_module(history).
:- use_module(journal).
:- use_module(nogoods).
:- use_module(ranking, [blaming_weights/2]).
:- use_module(rewrite).
:- use_module(ties).
:- use_module(tracing).

/** <module> Running a chain of PRS rule sets on one structure

transfer.pl describes the chain and the request.
*/

:- meta_predicate blaming(0), in_choice_space(+, 0).

%!  blaming(:Goal) is semidet.
%
%   A fault is put down to the rule that is running, if there is one.

blaming(Goal) :-
    catch(Goal, Fault, blame(Fault)).

blame(Fault) :-
    (   current_rule(Number, Place)
    ->  fault_error(Fault, Place, xfer(Kind, Message, Where)),
        raise(Kind, Where, "rule ~d: ~w", [Number, Message])
    ;   throw(Fault)
    ).

%!  in_choice_space(+Request:dict, :Goal) is semidet.
%
%   Call Goal once in a new choice space. It starts again if its choices turn out to be in a bad order.

in_choice_space(Request, Goal) :-
    get_dict(max_choices, Request, Max),
    attempt([], Max, Goal).

attempt(Hints, Max, Goal) :-
    clear_nogoods,
    catch(setup_call_cleanup(open_choices(Max, Hints), once(Goal), close_choices),
          reorder(More),
          ( clear_journal,
            attempt([More|Hints], Max, Goal)
          )).

%!  run_chain(+Chain:list, +Request:dict, +Structure0, -Structure, -Records:pairs) is det.
%
%   A structure is Facts-Carried. Records are Tag-Fields, for the trace.

run_chain(Chain, Request, Read-Carried, Structure, Records) :-
    start_chain(Request, Read, Facts),
    links(Chain, 0, Request, Facts-Carried, Structure, Records).

%!  start_chain(+Request:dict, +Read:pairs, -Facts:pairs) is det.
%
%   Open the request's history, and add its state to the facts that were read.

start_chain(Request, Read, Facts) :-
    _{history: History, state: State} :< Request,
    open_history(History),
    everywhere(State, Read, Facts).

% Adds facts that every reading has.
everywhere([], Pairs, Pairs).
everywhere([Fact|Facts], Pairs0, [Fact-1|Pairs]) :-
    everywhere(Facts, Pairs0, Pairs).

links([], _, _, Structure, Structure, []).
links([Rules-Options|Chain], Index, Request, Structure0, Structure, Records0) :-
    run_link(Rules-Options, Index, Request, Structure0, Facts0-Carried0, Records0, Records),
    (   Chain == [],
        get_dict(format, Request, records)
    ->  Facts-Carried = Facts0-Carried0
    ;   conceal_carried(Options, Facts0, Carried0, Facts, Carried)
    ),
    (   get_dict(explain, Request, true)
    ->  maplist(present, [Facts0, Facts], [Made, Onward]),
        ord_subtract(Made, Onward, Concealed),
        Records = [left-Concealed|Later]
    ;   Records = Later
    ),
    Next is Index + 1,
    links(Chain, Next, Request, Facts-Carried, Structure, Later).

%!  shown_facts(+Options:dict, +Facts0:pairs, +Carried0, -Facts:pairs, -Carried) is det.
%
%   The facts that a rule set with these options starts from.

shown_facts(Options, Facts0, Carried0, Facts, Carried) :-
    show_carried(Options, Facts0, Carried0, Shown, Carried),
    get_dict(extra, Options, Extra),
    everywhere(Extra, Shown, Facts).

%!  run_link(+Link, +Index, +Request:dict, +Structure0, -Structure, -Records0:pairs, ?Records:pairs) is det.
%
%   Run the rule set at Index of a chain. What it was shown of the carried parts is still among the facts.

run_link(Rules-Options, Index, Request, Facts0-Carried0, Facts-Carried, Records0, Later) :-
    put_dict(Options, Request, Given),
    _{include_rule_traces: RuleTraces, xfr_history_limit: HistoryLimit} :< Given,
    documents_traces(Given, Documented),
    (   ( RuleTraces == 1 ; Documented == 1 ; get_dict(weigh, Request, true) )
    ->  put_dict(trace, Given, room(Given.max_facts), Settings)
    ;   Settings = Given
    ),
    limit_history(HistoryLimit),
    shown_facts(Settings, Facts0, Carried0, Facts1, Carried1),
    compose_facts(Settings, Facts1, Composed, Letters),
    lower_names(Rules, Settings, Composed, Lowered, Spelling),
    get_dict(nodes, Request, Highest),
    ( Highest > 0 -> Reserved = var(Highest)-Carried1 ; Reserved = Carried1 ),
    rewrite(Rules, Settings, Reserved, Lowered, Changed),
    restore_names(Spelling, Changed, Named),
    restore_facts(Letters, Rules, Named, Rewritten),
    take_events(Logged),
    (   RuleTraces == 1
    ->  rule_trace_facts(Logged, Traces),
        append(Traces, Rewritten, Facts2)
    ;   Facts2 = Rewritten
    ),
    (   get_dict(trace, Settings, false)
    ->  Records0 = Records
    ;   trace_records(Rules, Index, Given, Logged, Own),
        append(Own, Records, Records0)
    ),
    (   Documented == 1
    ->  document_traces(Logged, Carried1, Carried2)
    ;   Carried2 = Carried1
    ),
    (   get_dict(weigh, Request, true)
    ->  weight_sources(Rules, Index, Logged, Carried2, Unsettled)
    ;   Unsettled = Carried2
    ),
    settle_carried(Facts2, Unsettled, Settled, SettledCarried),
    (   get_dict(keep_best, Settings, 1)
    ->  SettledCarried = carried(_, _, _, _, Notes),
        blaming_weights(Notes, keep_best(Settled, Unweighted)),
        settle_carried(Unweighted, SettledCarried, Facts, Carried)
    ;   Facts-Carried = Settled-SettledCarried
    ),
    (   get_dict(explain, Request, true)
    ->  present(Facts1, Got),
        Records = [given-Got|Later]
    ;   Records = Later
    ).

%!  present(+Pairs, -Facts:ordset) is det.
%
%   The facts that some reading has.

present(Pairs, Facts) :-
    findall(Fact, ( member(Fact-Context, Pairs), Context \== 0 ), Unsorted),
    sort(Unsorted, Facts).

documents_traces(Settings, Documented) :-
    _{format: Format, include_rule_traces: AsFacts, write_rule_traces: Asked} :< Settings,
    (   Format == xfr
    ->  Documented is max(AsFacts, Asked)
    ;   Documented = 0,
        ( Asked == 1 -> warn("the option write_rule_traces has no effect unless the output is xfr", []) ; true )
    ).

%!  write_warnings is det.
%!  write_memory(+Facts:pairs) is det.
%
%   Write the records of the warnings; and those of the state and the history.

write_warnings :-
    warnings(Warnings),
    forall(member(Message-Place, Warnings), record(warning, [Message, Place])).

write_memory(Facts) :-
    findall(state(Term), member(state(Term)-1, Facts), Unsorted),
    sort(Unsorted, State),
    record(state, State),
    history(Entries),
    forall(member(entry(Id, Stored, Choices), Entries), record(history, [Id, Stored, Choices])).
