:- module(logos,
          [ transfer/6                  % +Grammar, +Seconds, +Request, +Detail, +Text, -Reply
          ]).
:- encoding(utf8).
:- use_module(xfer(bridge)).
:- use_module(xfer(replies)).
:- use_module(res/res).
:- use_module(sources).
:- use_module(tran/tran).
:- use_module(watch).

/** <module> Logos: coded words through RES and TRAN1 to TRAN4

A sentence is a list of word(Text, Hash1, Hash2, Readings). A reading has the 17 numbers of the input format:

    reading(Class, Superset, Set, Subset, Form, Gender, Pat, Overflow2b, Overflow3b, Auxiliary,
            target(Overflow2a, Overflow2b, Overflow3a, Overflow3b, Pat, Gender, Class))
*/

%!  transfer(+Grammar, +Seconds, +Request, +Detail, +Text:string, -Reply:string) is det.
%
%   Run the rule set in the module Grammar on Text, a list of sentences. Request is request(Disabled, Asked),
%   as start_watch/2 takes them. The output has a line of JSON for each sentence: `[Events, Passes]`. The events
%   are those of watch.pl. There are four passes, each `[Sworks, Phrases, Scons]`:
%
%     - A swork is `[Class, Type, Form, Word]`.
%     - Each swork has a phrase, a list of `[Address, Row, Content]`. Address is a word's place in the sentence, or
%       a negated constant or VC. Row is its SCON row. Content is 0, or a VC's address, or its `[Address, Row]`s.
%     - Scons has the SCON rows in order, each without its trailing zeros. It is empty unless Detail is `true`.

transfer(Grammar, Seconds, Request, Detail, Text, Reply) :-
    term_string(Sentences, Text),
    with_output_to(string(Reply),
                   ( begin_output,
                     within(Seconds, forall(member(Words, Sentences), sentence(Grammar, Request, Detail, Words)))
                   )).

sentence(Grammar, request(Disabled, Asked), Detail, Words) :-
    start_watch(Disabled, Asked),
    resolve(Grammar, Words, Resolved),
    run_passes(Grammar, Resolved, Detail, Passes),
    watched(Events),
    maplist(maplist(quoted), Events, Json),
    write([Json, Passes]),
    nl.

% Messages are xfer's own words and numbers, so none needs an escape.
quoted(Value, Json) :-
    (   ( atom(Value) ; string(Value) )
    ->  atomics_to_string(['"', Value, '"'], Json)
    ;   Json = Value
    ).
