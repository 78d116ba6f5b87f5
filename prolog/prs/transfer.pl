:- module(prs_transfer,
          [ transfer/5                  % +Chain, +Request, +Timeout, +Text, -Reply
          ]).
:- encoding(utf8).
:- use_module(library(lists), [append/3, last/2, member/2]).
:- use_module('../bridge', [within/2]).
:- use_module('../replies').
:- use_module(attribute_names).
:- use_module(choices).
:- use_module(composition).
:- use_module(fstructure).
:- use_module(history).
:- use_module(journal).
:- use_module(nogoods).
:- use_module(reader).
:- use_module(rewrite).
:- use_module(tracing).
:- use_module(writer).

/** <module> One request: read a structure, run a chain of PRS rule sets, write the result

This is the module that Python calls. It opens the choice space and the journal, and leaves nothing behind.
*/

%!  transfer(+Chain:list, +Request:dict, +Timeout, +Text:string, -Reply:string) is det.
%
%   Chain lists Module-Options, with every option of `xfer.formalisms.prs.options` in the dict Options. The
%   first rule set's options govern reading, and the last one's writing. Request has `format`, `readings`,
%   `trace`, `why`, `state`, `history` and the limits.

transfer(Chain, Request, Timeout, Text, Reply) :-
    setup_call_cleanup(
        clear_journal,
        catch(within(Timeout, attempt([], Chain, Request, Text, Reply)), Fault, blame(Fault)),
        clear_journal).

attempt(Hints, Chain, Request, Text, Reply) :-
    get_dict(max_choices, Request, Max),
    clear_nogoods,
    catch(setup_call_cleanup(open_choices(Max, Hints),
                             once(run(Chain, Request, Text, Reply)),
                             close_choices),
          reorder(More),
          ( clear_journal,
            attempt([More|Hints], Chain, Request, Text, Reply)
          )).

blame(Fault) :-
    (   current_rule(Number, Place)
    ->  fault_error(Fault, Place, xfer(Kind, Message, Where)),
        raise(Kind, Where, "rule ~d: ~w", [Number, Message])
    ;   throw(Fault)
    ).

run(Chain, Request0, Text, Reply) :-
    (   get_dict(trace, Request0, true)
    ->  get_dict(max_trace, Request0, Room),
        put_dict(trace, Request0, room(Room), Request)
    ;   Request = Request0
    ),
    Chain = [_-First|_],
    remember(input, Text),
    _{history: History, state: State} :< Request,
    open_history(History),
    read_structure(Text, First, Read, Carried0),
    everywhere(State, Read, Facts0),
    links(Chain, 0, Request, Facts0-Carried0, Facts-Carried, Records),
    last(Chain, _-Last),
    with_output_to(string(Reply), write_reply(Request, Last, Records, Facts, Carried)).

% Adds facts that every reading has.
everywhere([], Pairs, Pairs).
everywhere([Fact|Facts], Pairs0, [Fact-1|Pairs]) :-
    everywhere(Facts, Pairs0, Pairs).

write_reply(Request, Options, Records, Facts, Carried) :-
    _{format: Format, readings: Readings} :< Request,
    warnings(Warnings),
    forall(member(Message-Place, Warnings), record(warning, [Message, Place])),
    forall(member(Tag-Fields, Records), record(Tag, Fields)),
    write_memory(Facts),
    write_structure(Format, Options, Facts, Carried, Readings).

write_memory(Facts) :-
    findall(state(Term), member(state(Term)-1, Facts), Unsorted),
    sort(Unsorted, State),
    record(state, State),
    history(Entries),
    forall(member(entry(Id, Stored, Choices), Entries), record(history, [Id, Stored, Choices])).

links([], _, _, Structure, Structure, []).
links([Rules-Options|Chain], Index, Request, Facts0-Carried0, Structure, Records0) :-
    put_dict(Options, Request, Given),
    _{include_rule_traces: RuleTraces, why: Why, xfr_history_limit: HistoryLimit, extra: Extra} :< Given,
    documents_traces(Given, Documented),
    (   ( RuleTraces == 1 ; Documented == 1 ; Why \== [] )
    ->  put_dict(trace, Given, room(Given.max_facts), Settings)
    ;   Settings = Given
    ),
    limit_history(HistoryLimit),
    show_carried(Settings, Facts0, Carried0, Shown, Carried1),
    everywhere(Extra, Shown, Facts1),
    compose_facts(Settings, Facts1, Composed, Letters),
    lower_names(Rules, Settings, Composed, Lowered, Spelling),
    rewrite(Rules, Settings, Carried1, Lowered, Changed),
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
    settle_carried(Facts2, Carried2, Facts3, Carried3),
    (   Chain == [],
        get_dict(format, Request, records)
    ->  Facts-Carried = Facts3-Carried3
    ;   conceal_carried(Settings, Facts3, Carried3, Facts, Carried)
    ),
    Next is Index + 1,
    links(Chain, Next, Request, Facts-Carried, Structure, Records).

documents_traces(Settings, Documented) :-
    _{format: Format, include_rule_traces: AsFacts, write_rule_traces: Asked} :< Settings,
    (   Format == xfr
    ->  Documented is max(AsFacts, Asked)
    ;   Documented = 0,
        ( Asked == 1 -> warn("the option write_rule_traces has no effect unless the output is xfr", []) ; true )
    ).
