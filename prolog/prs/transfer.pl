:- module(prs_transfer,
          [ transfer/5                  % +Chain, +Request, +Timeout, +Text, -Reply
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [last/2, member/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../bridge', [within/2]).
:- use_module('../replies').
:- use_module(choices).
:- use_module(expressions).
:- use_module(fstructure).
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
%   `trace` and the limits.

transfer(Chain, Request, Timeout, Text, Reply) :-
    setup_call_cleanup(
        ( clear_journal, clear_nogoods, open_choices(Request.max_choices) ),
        catch(within(Timeout, run(Chain, Request, Text, Reply)), Fault, blame(Fault)),
        ( close_choices, clear_journal )).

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
    read_structure(Text, First, Facts0, Carried0),
    links(Chain, 0, Request, Facts0-Carried0, Facts-Carried, Events),
    last(Chain, _-Last),
    with_output_to(string(Reply),
                   ( warnings(Warnings),
                     forall(member(Message-Place, Warnings), record(warning, [Message, Place])),
                     maplist(record(event), Events),
                     write_structure(Request.format, Last, Facts, Carried, Request.readings)
                   )).

links([], _, _, Structure, Structure, []).
links([Rules-Options|Chain], Index, Request, Facts0-Carried0, Structure, Events0) :-
    put_dict(Options, Request, Settings),
    show_carried(Settings, Facts0, Carried0, Shown, Carried1),
    findall(Fact-1, member(Fact, Settings.extra), Facts1, Shown),
    rewrite(Rules, Settings, Carried1, Facts1, Facts2),
    spelt_events(Index, Events0, Events),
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

% Contexts are spelt before settle/2 takes away the readings that they may speak of.
spelt_events(Index, Events0, Events) :-
    take_events(Pairs),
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
