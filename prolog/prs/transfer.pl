:- module(prs_transfer,
          [ transfer/5,                 % +Chain, +Request, +Timeout, +Text, -Reply
            read_input/4,               % +Chain, +Request, +Text, -Structure
            probabilities/4             % +MaxChoices, +Timeout, +Text, -Reply
          ]).
:- encoding(utf8).
:- use_module(library(lists), [last/2, member/2]).
:- use_module('../bridge', [within/2]).
:- use_module('../replies').
:- use_module(chain).
:- use_module(choices, [choices/1]).
:- use_module(excerpts, []).
:- use_module(journal).
:- use_module(ranking, [warn_of_idle_weights/1]).
:- use_module(ranking/choosing).
:- use_module(ranking/report).
:- use_module(reader).
:- use_module(writer).

/** <module> One request: read a structure, run a chain of PRS rule sets, write the result

This is the module that Python calls. It opens the choice space and the journal, and leaves nothing behind.
*/

%!  transfer(+Chain:list, +Request:dict, +Timeout, +Text:string, -Reply:string) is det.
%
%   Chain lists Module-Options, with every option of `xfer.formalisms.prs.options` in the dict Options. The
%   first rule set's options govern reading, and the last one's writing. Request has `format`, `readings`,
%   `trace`, `state`, `history`, the limits, and `nodes`: a number that new nodes stay above. One that
%   ranks also has `rank`, `weigh` and `picks` for ranking/report.pl, and `select` for the reader. With
%   `explain`, records `given` list the facts that rule sets got, and records `left` those that outlast them.
%   With `choosing`, for ranking/choosing.pl, `exports` says whether to write the chosen structure.

transfer(Chain, Request, Timeout, Text, Reply) :-
    setup_call_cleanup(
        clear_journal,
        blaming(within(Timeout, checking_weights(Chain, Request, Text, Reply))),
        clear_journal).

% To note which rule adds each weight costs time, so the rules run again when there is a bad one to blame.
checking_weights(Chain, Request, Text, Reply) :-
    catch(in_choice_space(Request, run(Chain, Request, Text, Reply)), bad_weight(Fact, Place, Rule), true),
    (   var(Fact)
    ->  true
    ;   \+ get_dict(weigh, Request, true)
    ->  clear_journal,
        put_dict(weigh, Request, true, Weighing),
        with_output_to(string(_), checking_weights(Chain, Weighing, Text, Reply))
    ;   ( Rule == none -> Kind = input, Who = "" ; Kind = run, format(string(Who), "rule ~d: ", [Rule]) ),
        Fact = weight(_, Weight),
        raise(Kind, Place, "~wthe readings cannot be ranked: in ~W, ~W is not a finite number",
              [Who, Fact, [max_depth(8)], Weight, [max_depth(8)]])
    ).

%!  probabilities(+MaxChoices, +Timeout, +Text:string, -Reply:string) is det.
%
%   Text is a structure with weights and facts asked(N). A record has each N that some readings lack, with its
%   probability.

probabilities(MaxChoices, Timeout, Text, Reply) :-
    within(Timeout, in_choice_space(_{max_choices: MaxChoices}, asked(Text, Probabilities))),
    with_output_to(string(Reply),
                   forall(member(asked(N)-Probability, Probabilities), record(probability, [N, Probability]))).

asked(Text, Probabilities) :-
    read_structure(Text, _{}, Facts, _),
    choices(Choices),
    prs_ranking:probabilities(Facts, Choices, Facts, Probabilities).

run(Chain, Request0, Text, Reply) :-
    (   get_dict(trace, Request0, true)
    ->  get_dict(max_trace, Request0, Room),
        put_dict(trace, Request0, room(Room), Request)
    ;   Request = Request0
    ),
    read_input(Chain, Request, Text, Input),
    answer(Chain, Request, Input, Reply).

answer(Chain, Request, Input, Reply) :-
    get_dict(exports, Request, false),
    !,
    chain_stages(Chain, Request, Input, Stages),
    with_output_to(string(Reply), ( write_choice(Request, Stages), write_warnings )).
answer(Chain, Request, Input, Reply) :-
    (   get_dict(exports, Request, true)
    ->  chain_stages(Chain, Request, Input, Stages),
        chosen_structure(Request, Stages, Structure),
        Reports = []
    ;   run_chain(Chain, Request, Input, Structure, Reports)
    ),
    ( get_dict(picks, Request, Picks) -> true ; Picks = [] ),
    narrow(Picks, Structure, Facts-Carried),
    (   get_dict(explain, Request, true)
    ->  present(Facts, Left),
        Records = [left-Left|Reports]
    ;   Records = Reports
    ),
    last(Chain, _-Last),
    with_output_to(string(Reply), write_reply(Request, Last, Records, Facts, Carried)).

%!  read_input(+Chain:list, +Request:dict, +Text:string, -Structure) is det.
%
%   Read Text into the open choice space, with the options of the first rule set.

read_input([_-First|_], Request, Text, Facts-Carried) :-
    remember(input, Text),
    ( get_dict(select, Request, Select) -> put_dict(select, First, Select, Reading) ; Reading = First ),
    read_structure(Text, Reading, Facts, Carried).

write_reply(Request, Options, Records, Facts, Carried) :-
    _{format: Format, readings: Readings} :< Request,
    (   get_dict(rank, Request, rank(Best, Likely, _)),
        ( Best > 0 ; Likely == true )
    ->  warn_of_idle_weights(Facts)
    ;   true
    ),
    write_warnings,
    forall(member(Tag-Fields, Records), record(Tag, Fields)),
    write_memory(Facts),
    (   get_dict(rank, Request, _)
    ->  write_ranked(Request, Options, Facts, Carried)
    ;   write_structure(Format, Options, Facts, Carried, Readings)
    ).
