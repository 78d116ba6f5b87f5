:- module(rws_transfer,
          [ transfer/4                  % +Module, +Request, +Text, -Reply
          ]).
:- encoding(utf8).
:- use_module(library(lists)).
:- use_module(library(nb_set)).
:- use_module('../bridge', [within/2]).
:- use_module('../replies').
:- use_module(control).
:- use_module(graph).
:- use_module(operations, []).
:- use_module(why).

/** <module> Running RWS rules on an utterance */

%!  transfer(+Module, +Request, +Text:string, -Reply:string) is det.
%
%   Text is a list of flat structures: the alternatives of one utterance. Request is
%   request(Settings, Asked, MostOutputs, Seconds). The records are `result` for each distinct output,
%   followed by its `event`s; `failed` if the main rule did; `capped` if outputs are left out; and `why`.

transfer(Module, request(Settings, Asked, Most, Seconds), Text, Reply) :-
    term_string(Inputs, Text),
    setup_call_cleanup(
        watch(Asked),
        with_output_to(string(Reply),
                       ( within(Seconds, outputs(Module, Settings, Most, Inputs)),
                         forall(member(Rule, Asked), answer(Module, Rule))
                       )),
        watch([])).

outputs(Module, Settings, Most, Inputs) :-
    empty_nb_set(Seen),
    catch(forall(( member(Input, Inputs),
                   unflatten(Input, Root),
                   start(Module, Settings, Root, Events, Outcome)
                 ),
                 output(Module, Seen, Most, Root, Events, Outcome)),
          rws_enough,
          record(capped, [])).

output(Module, Seen, Most, Root, Events, Outcome) :-
    forall(( watched(Rule), memberchk(event(Rule, _, _), Events) ), note(Rule, [6], applied)),
    fingerprint([Root], Hash),
    (   add_nb_set(Hash, Seen, true)
    ->  (   size_nb_set(Seen, Count),
            Count > Most
        ->  throw(rws_enough)
        ;   true
        ),
        flat(Root, Flat),
        record(result, [Flat]),
        forall(( member(event(Rule, Before, After), Events), Before \== none ),
               ( Module:rule(Rule, Name, File, Line, _, _),
                 record(event, [Rule, Name, File, Line, Before, After])
               )),
        (   Outcome == failed
        ->  record(failed, [])
        ;   true
        )
    ;   true
    ).

answer(Module, Rule) :-
    Module:rule(Rule, Name, File, Line, On, _),
    (   finding(Rule, Rank, Reason)
    ->  true
    ;   Rank = [],
        Reason = untried
    ),
    record(why, [Rule, Name, File, Line, On, Rank, Reason]).
