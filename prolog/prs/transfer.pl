:- module(prs_transfer,
          [ transfer/5                  % +Chain, +Request, +Timeout, +Text, -Reply
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/5, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, last/2, member/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../bridge', [within/2]).
:- use_module('../replies').
:- use_module(attribute_names).
:- use_module(choices).
:- use_module(expressions).
:- use_module(fstructure).
:- use_module(history).
:- use_module(journal).
:- use_module(nogoods).
:- use_module(reader).
:- use_module(rewrite).
:- use_module(writer).

/** <module> One request: read a structure, run a chain of PRS rule sets, write the result

This is the module that Python calls. It opens the choice space and the journal, and leaves nothing behind.
*/

%!  transfer(+Chain:list, +Request:dict, +Timeout, +Text:string, -Reply:string) is det.
%
%   Chain lists Module-Options, with every option of `xfer.formalisms.prs.options` in the dict Options. The
%   first rule set's options govern reading, and the last one's writing. Request has `format`, `readings`,
%   `trace`, `state`, `history` and the limits.

transfer(Chain, Request, Timeout, Text, Reply) :-
    setup_call_cleanup(
        clear_journal,
        catch(within(Timeout, attempt([], Chain, Request, Text, Reply)), Fault, blame(Fault)),
        clear_journal).

attempt(Hints, Chain, Request, Text, Reply) :-
    get_dict(max_choices, Request, Max),
    catch(setup_call_cleanup(( clear_nogoods, open_choices(Max, Hints) ),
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
    open_history(Request.history),
    read_structure(Text, First, Read, Carried0),
    findall(State-1, member(State, Request.state), Facts0, Read),
    links(Chain, 0, Request, Facts0-Carried0, Facts-Carried, Events),
    last(Chain, _-Last),
    with_output_to(string(Reply),
                   ( warnings(Warnings),
                     forall(member(Message-Place, Warnings), record(warning, [Message, Place])),
                     maplist(record(event), Events),
                     write_memory(Facts),
                     write_structure(Request.format, Last, Facts, Carried, Request.readings)
                   )).

write_memory(Facts) :-
    findall(state(Term), member(state(Term)-1, Facts), Unsorted),
    sort(Unsorted, State),
    record(state, State),
    history(Entries),
    forall(member(entry(Id, Stored, Choices), Entries), record(history, [Id, Stored, Choices])).

links([], _, _, Structure, Structure, []).
links([Rules-Options|Chain], Index, Request, Facts0-Carried0, Structure, Events0) :-
    put_dict(Options, Request, Given),
    (   Given.include_rule_traces == 1
    ->  put_dict(trace, Given, room(Given.max_facts), Settings)
    ;   Settings = Given
    ),
    limit_history(Settings.xfr_history_limit),
    show_carried(Settings, Facts0, Carried0, Shown, Carried1),
    findall(Fact-1, member(Fact, Settings.extra), Facts1, Shown),
    lower_names(Rules, Settings, Facts1, Lowered, Spelling),
    rewrite(Rules, Settings, Carried1, Lowered, Changed),
    restore_names(Spelling, Changed, Rewritten),
    take_events(Logged),
    (   Settings.include_rule_traces == 1
    ->  foldl(trace_fact, Logged, Traces, 1, _),
        append(Traces, Rewritten, Facts2)
    ;   Facts2 = Rewritten
    ),
    (   Request.trace == false
    ->  Events0 = Events
    ;   spelt_events(Logged, Index, Events0, Events)
    ),
    Carried1 = carried(Sentence, Properties, Hidden1, Tree1),
    settle([Facts2, Hidden1, Tree1], [Facts3, Hidden, Tree]),
    Carried3 = carried(Sentence, Properties, Hidden, Tree),
    (   Chain == [],
        get_dict(format, Request, records)
    ->  Facts-Carried = Facts3-Carried3
    ;   conceal_carried(Settings, Facts3, Carried3, Facts, Carried)
    ),
    Next is Index + 1,
    links(Chain, Next, Request, Facts-Carried, Structure, Events).

trace_fact(event(Rule, _, _, _, Consumed, Kept, Actions)-Context, Fact-Context, Number, Next) :-
    findall(+Read, member(Read, Kept), Marked),
    append(Consumed, Marked, Left),
    maplist(action_term, Actions, Right),
    maplist(side_text, [Left, Right], [LeftText, RightText]),
    Fact = in_set(rule_trace(Rule, Number, LeftText, RightText), attr(var(0), 'RULE-TRACE')),
    Next is Number + 1.

action_term(Action, Term) :-
    (   Action = everywhere(Inner)
    ->  action_term(Inner, Term)
    ;   ( Action = add(Fact) ; Action = enter(Fact) )
    ->  Term = Fact
    ;   Term = Action
    ).

side_text([], 0) :- !.
side_text(Terms, Text) :-
    maplist(term_text, Terms, Texts),
    atomic_list_concat(Texts, ', ', Text).

term_text(Term, Text) :-
    format(atom(Text), "~w", [Term]).

% Contexts are spelt before settle/2 takes away the readings that they may speak of.
spelt_events(Pairs, Index, Events0, Events) :-
    (   Pairs == []
    ->  Events0 = Events
    ;   pairs_values(Pairs, Uses),
        sort(Uses, Contexts),
        needed_choices(Contexts, Choices),
        describe(brief, Choices, Contexts, _, _, Table),
        findall([Index, Expression|Fields],
                ( member(Event-Context, Pairs),
                  memberchk(Context-Expression, Table),
                  Event =.. [_|Fields]
                ),
                Events0, Events)
    ).
