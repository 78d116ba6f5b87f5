:- module(prs_journal,
          [ clear_journal/0,
            running_rules/1,            % +Module
            running/1,                  % +Number
            current_rule/2,             % -Number, -Place
            warn/2,                     % +Format, +Arguments
            warnings/1,                 % -Warnings
            remember/2,                 % +Key, +Value
            recalled/2,                 % +Key, -Value
            tentatively/1,              % :Goal
            log_event/1,                % +Event
            take_events/1               % -Events
          ]).
:- encoding(utf8).
:- use_module('../tries').

/** <module> What a request has to tell besides its result

The rule that is running, warnings, trace events, and whatever other modules remember. They survive backtracking and exceptions, and last
until clear_journal/0.
*/

:- dynamic warning/2, event/1.
:- meta_predicate tentatively(0).

%!  clear_journal is det.

clear_journal :-
    running(none),
    (   nb_current(prs_memory, Old)
    ->  trie_destroy(Old)
    ;   true
    ),
    trie_new(Memory),
    nb_setval(prs_memory, Memory),
    retractall(warning(_, _)),
    retractall(event(_)).

%!  running_rules(+Module) is det.
%!  running(+Number) is det.
%
%   Say which rule set is running, and which of its rules, or `none`.

running_rules(Rules) :-
    nb_setval(prs_rules, Rules).

running(Rule) :-
    nb_linkval(prs_rule, Rule).

%!  current_rule(-Number, -Place) is semidet.

current_rule(Number, at(File, Line, Column)) :-
    nb_getval(prs_rule, Number),
    integer(Number),
    nb_getval(prs_rules, Rules),
    Rules:rule(Number, _, _, at(Index, Line, Column)),
    Rules:file(Index, File).

%!  warn(+Format, +Arguments) is det.
%
%   Add a warning, once, at the rule that is running.

warn(Format, Arguments) :-
    format(string(Text), Format, Arguments),
    (   current_rule(Number, Place)
    ->  format(string(Message), "rule ~d: ~w", [Number, Text])
    ;   Message = Text,
        Place = nowhere
    ),
    (   warning(Message, Place)
    ->  true
    ;   assertz(warning(Message, Place))
    ).

%!  warnings(-Warnings:list(pair)) is det.
%
%   Each Message-Place, in order.

warnings(Warnings) :-
    findall(Message-Place, warning(Message, Place), Warnings).

%!  remember(+Key, +Value) is det.
%!  recalled(+Key, -Value) is semidet.
%
%   Keep a copy of Value under the ground term Key, in place of any other; look it up.

remember(Key, Value) :-
    nb_getval(prs_memory, Memory),
    trie_put(Memory, Key, Value).

recalled(Key, Value) :-
    nb_getval(prs_memory, Memory),
    trie_lookup(Memory, Key, Value).

%!  tentatively(:Goal) is semidet.
%
%   Call Goal once, and forget what it remembers.

tentatively(Goal) :-
    nb_getval(prs_memory, Memory),
    setup_call_cleanup(
        (   trie_new(Copy),
            forall(trie_gen(Memory, Key, Value), trie_insert(Copy, Key, Value)),
            nb_setval(prs_memory, Copy)
        ),
        once(Goal),
        ( nb_setval(prs_memory, Memory), trie_destroy(Copy) )).

%!  log_event(+Event) is det.
%!  take_events(-Events:list) is det.
%
%   Add a trace event; remove them all, in order.

log_event(Event) :-
    assertz(event(Event)).

take_events(Events) :-
    findall(Event, retract(event(Event)), Events).
