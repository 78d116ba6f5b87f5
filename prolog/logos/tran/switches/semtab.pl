:- module(logos_semtab,
          [ call_semtab/5               % +Count, +Index, +Block, +Pairs, -Flow
          ]).
:- encoding(utf8).
:- use_module('../../names').
:- use_module('../../semtab/changes').
:- use_module('../../semtab/choice').
:- use_module('../../semtab/sending').
:- use_module('../../watch').
:- use_module('../state').
:- use_module('../sworks').

/** <module> Calling semtab from a TRAN rule
*/

%!  call_semtab(+Count:integer, +Index:integer, +Block:integer, +Pairs:list(pair), -Flow) is det.
%
%   Send the elements of Pairs, each Load-Form, to the rules that are filed under the element Index. Count has 900
%   added if all must match, and 50 if the rule's actions are not to run. Block is a WC9 rule if it is above 10.
%   Cell 2 says whether the last search found a rule.

call_semtab(Count, Index, Block, Pairs, Flow) :-
    exchange_remembered(Pairs),
    (   \+ \+ grammar(semtab_rule(_, _, _, _, _)),
        sent_positions(Index, Block, Pairs, Position, Sent)
    ->  flags(Count, Cover, Run),
        search(request(Position, Block, Sent, Cover, Run), [], missed, Outcome)
    ;   Outcome = missed
    ),
    (   state(pass, 3)              % As in the original, earlier passes leave the remembered codes in place.
    ->  exchange_remembered(Pairs)
    ;   true
    ),
    (   Outcome == hit
    ->  set_cell(cell#semtab_hit, 1)
    ;   set_cell(cell#semtab_hit, 0)
    ),
    (   Outcome \== missed,
        Block > 10
    ->  Flow = jump(Block)
    ;   Flow = next
    ).

flags(Count, Cover, Run) :-
    (   Count > 900
    ->  Cover = all
    ;   Cover = some
    ),
    (   Count mod 900 > 50
    ->  Run = false
    ;   Run = true
    ).

% Default is the outcome if no rule matches: `missed`, or `recoded` after a rule whose match counts all the same.
search(Request, Fired, Default, Outcome) :-
    Request = request(Position, Block, Sent, Cover, Run),
    index_keys(Position, Keys),
    sent_words(Sent, Keys, Words),
    choose_rule(query(Position, Keys, Words, Cover), Match),
    (   Match = match(Rule, Matched)
    ->  (   memberchk(Rule, Fired)
        ->  warn(Rule, "the rule loops and was stopped: it matched again after it had recoded its word", []),
            Outcome = hit
        ;   report(Rule, Position, Matched),
            (   Run == true
            ->  run_semtab_rule(Rule, call(Position, Block, Words, Matched), Next)
            ;   Next = done
            ),
            (   Next = again(Later)
            ->  search(Request, [Rule|Fired], Later, Outcome)
            ;   Outcome = hit
            )
        )
    ;   Outcome = Default
    ).

report(Rule, Index, Matched) :-
    convlist(word_position, Matched, Positions),
    sort([Index|Positions], Sorted),
    Sorted = [First|_],
    last(Sorted, Last),
    maplist(swork_at, Sorted, Sworks),
    maplist(swork_report, Sworks, Reports),
    fired(semtab, Rule, First, Last, Reports).
