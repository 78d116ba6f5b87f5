:- module(logos_res_passes,
          [ run_pass/2                  % +State, +Stage
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../watch').
:- use_module(misses).
:- use_module(rules).
:- use_module(state).
:- use_module(switches).

/** <module> One pass of RES over a sentence, from left to right
*/

% The original gives up on a word after this many rules have fired at it.
most_firings(41).

%!  run_pass(+State, +Stage) is det.
%
%   Fire the best rule of Stage, `res1` or `res2`, at each word in turn.

run_pass(State, Stage) :-
    start_stage(State, Stage),
    step(State, 1, 0, []).

% Start is where the last match began. Barred has the rules that a loop guard keeps from firing again; they are free
% once the pass is beyond Start.
step(State, Position, Start, Barred0) :-
    Next is Position + 1,
    (   word_at(State, Next, _)
    ->  (   Position > Start -> Barred = [] ; Barred = Barred0 ),
        word_at(State, Position, Word),
        explain_misses(State, Position, Barred),
        (   best_match(State, Position, Barred, Match, Accepted, Actions)
        ->  Match = match(Rule, _, _, _),
            (   count_firing(Word)
            ->  fire(State, Match, Accepted, Actions, Resume),
                (   memberchk(guard_loop, Actions) -> Barred1 = [Rule|Barred] ; Barred1 = Barred ),
                step(State, Resume, Position, Barred1)
            ;   format(atom(Message), "it loops at word ~d, so RES moved on", [Position]),
                warn_despite_failure(Rule, Message),
                step(State, Next, Start, Barred)
            )
        ;   choose_default(State, Word),
            step(State, Next, Start, Barred)
        )
    ;   true
    ).

count_firing(Word) :-
    field(res_word:firings, Word, Before),
    most_firings(Most),
    Before < Most,
    Firings is Before + 1,
    set_field(res_word:firings, Word, Firings).

choose_default(State, Word) :-
    (   stage(State, res2),
        field(res_word:readings, Word, [_, _|_]),
        open_reading(Word, Reading)
    ->  field(res_reading:index, Reading, Index),
        close_others(Word, [Index])
    ;   true
    ).

fire(State, Match, Accepted, Actions, Resume) :-
    Match = match(Rule, First, Last, _),
    report_firing(State, Match),
    (   Accepted = accepted(Check, Rows) -> run_res22(State, Match, Check, Rows) ; true ),
    run_actions(Actions, State, Match),
    foldl(backspace(State, Rule), Actions, Last, Stepped),
    Resume is max(Stepped, 1),
    numlist(First, Last, Positions),
    maplist(decide(State, Match, Resume), Positions).

% A pass resumes at the last element, so a backspace of 1 changes nothing. One beyond the rule's level is ignored.
backspace(State, Rule, Action, Position0, Position) :-
    (   Action = backspace(Count),
        grammar(State, Grammar),
        once(Grammar:res_ranked(_, _, Rule, Level-_)),
        Count =< Level
    ->  Position is Position0 - Count + 1
    ;   Position = Position0
    ).

% A match rejects a word's other readings. RES1 spares the unsettled words that it will come back to.
decide(State, match(_, _, Last, Kept), Resume, Position) :-
    word_at(State, Position, Word),
    fields(res_word, Word, [chosen=Chosen, settled=Settled]),
    (   stage(State, res1),
        (   Position >= Resume, Settled == no
        ;   Position < Last, ( Chosen < 0 ; Settled == kept )
        )
    ->  true
    ;   Position =:= Last, Kept = kept(_, Others)
    ->  close_others(Word, [Chosen|Others])
    ;   close_others(Word, [Chosen])
    ).
