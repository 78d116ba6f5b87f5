:- module(prs_transfer,
          [ transfer/5                  % +Chain, +Request, +Timeout, +Text, -Reply
          ]).
:- encoding(utf8).
:- use_module(library(lists), [last/2, member/2]).
:- use_module('../bridge', [within/2]).
:- use_module('../replies').
:- use_module(chain).
:- use_module(excerpts, []).
:- use_module(journal).
:- use_module(reader).
:- use_module(writer).

/** <module> One request: read a structure, run a chain of PRS rule sets, write the result

This is the module that Python calls. It opens the choice space and the journal, and leaves nothing behind.
*/

%!  transfer(+Chain:list, +Request:dict, +Timeout, +Text:string, -Reply:string) is det.
%
%   Chain lists Module-Options, with every option of `xfer.formalisms.prs.options` in the dict Options. The
%   first rule set's options govern reading, and the last one's writing. Request has `format`, `readings`,
%   `trace`, `why`, `state`, `history`, the limits, and `nodes`: a number that new nodes stay above.

transfer(Chain, Request, Timeout, Text, Reply) :-
    setup_call_cleanup(
        clear_journal,
        blaming(within(Timeout, in_choice_space(Request, run(Chain, Request, Text, Reply)))),
        clear_journal).

run(Chain, Request0, Text, Reply) :-
    (   get_dict(trace, Request0, true)
    ->  get_dict(max_trace, Request0, Room),
        put_dict(trace, Request0, room(Room), Request)
    ;   Request = Request0
    ),
    Chain = [_-First|_],
    remember(input, Text),
    read_structure(Text, First, Read, Carried0),
    run_chain(Chain, Request, Read-Carried0, Facts-Carried, Records),
    last(Chain, _-Last),
    with_output_to(string(Reply), write_reply(Request, Last, Records, Facts, Carried)).

write_reply(Request, Options, Records, Facts, Carried) :-
    _{format: Format, readings: Readings} :< Request,
    write_warnings,
    forall(member(Tag-Fields, Records), record(Tag, Fields)),
    write_memory(Facts),
    write_structure(Format, Options, Facts, Carried, Readings).
