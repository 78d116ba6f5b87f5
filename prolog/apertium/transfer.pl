:- module(apertium_transfer,
          [ transfer/7                  % +Module, +Memory, +End, +HasBound, +Settings, +Text, -Reply
          ]).
:- encoding(utf8).
:- use_module('../bridge', [within/2]).
:- use_module('../fields').
:- use_module('../replies').
:- use_module(actions, [env_record/1]).
:- use_module(attempts).
:- use_module(memo).
:- use_module(patterns).
:- use_module(tokens).
:- use_module(library(lists), [member/2]).

/** <module> One block of a stream through one stage

Nothing is kept between blocks. The reply has the variables, and the number of tokens that must wait for more
input; the caller sends both back with the next block.
*/

%!  transfer(+Module, +Memory, +End, +HasBound, +Settings, +Text:string, -Reply:string) is det.
%
%   Memory is `none`, or comes from the last reply. End is `more` or `final`. Settings is
%   settings(Disabled, Report, KeepsCase, Seconds), where Report is `off`, `events`, `words` for events
%   and each word's categories, or `spans` for events and an output that shows what each wrote. The records are:
%
%     - rest(Tokens, Memory), except in a final block that reports nothing
%     - tried(Read, Jump, Matches), which attempts.pl explains, before the event of a rule that ran
%     - event(TokensLeft, Length, Rule, Outcome, Output, Notes)
%     - word(Categories)

% Setting an alarm costs as much as a short text does, so such a text first runs under a count of inferences.
transfer(Module, Memory, End, HasBound, settings(Disabled, Report, KeepsCase, Seconds), Text, Reply) :-
    Seconds \== none,
    string_length(Text, Length),
    Length < 20_000,
    Untimed = settings(Disabled, Report, KeepsCase, none),
    call_with_inference_limit(transfer(Module, Memory, End, HasBound, Untimed, Text, Reply), 200_000, Outcome),
    Outcome \== inference_limit_exceeded,
    !.
transfer(Module, Memory, End, HasBound, settings(Disabled, Report, KeepsCase, Seconds), Text, Reply) :-
    trim_memos,
    Module:stage(Stage),
    memory(Memory, Module, Variables, Bounds, InUnit),
    Env = env(Variables, [], 0, HasBound, Bounds, InUnit, off, KeepsCase),
    start_state(Module, Start),
    ( Report == off, Disabled == [] -> Manner = quick ; Manner = careful(Disabled, Report) ),
    Run = run(Module, Stage, Start, End, Env, Manner),
    (   End == final, Report == off
    ->  Records = "output\n",
        within(Seconds, ( tokens(Stage, Module, Text, Tokens), scan(Tokens, Run, _, Output) ))
    ;   with_output_to(string(Records), within(Seconds, block(Text, Run, Report, Output)))
    ),
    atomics_to_string([Records|Output], Reply).

block(Text, Run, Report, Output) :-
    fields(run, Run, [module=Module, stage=Stage, env=Env]),
    tokens(Stage, Module, Text, Tokens),
    ( Report == words -> forall(member(Token, Tokens), report_word(Token)) ; true ),
    scan(Tokens, Run, Waiting, Output),
    length(Waiting, Count),
    fields(env, Env, [variables=Variables, bounds=Bounds, in_unit=InUnit]),
    record(rest, [Count, memory(Variables, Bounds, InUnit)]),
    begin_output.

report_word(pause(_, _)) :-
    record(word, [[]]).
report_word(t(Class, _, _, _, _)) :-
    class_categories(Class, Categories),
    record(word, [Categories]).

memory(none, Module, Variables, Bounds, false) :-
    Module:variables(Variables, Bounds).
memory(memory(Variables, Bounds, InUnit), _, Variables, Bounds, InUnit).

scan([], _, [], []).
scan([Token|Others], Run, Waiting, Output) :-
    Run = run(Module, Stage, Start, End, Env, Manner),
    Tokens = [Token|Others],
    (   Token = pause(Kind, Blank)
    ->  pause(Kind, Module, Env, Output, [Blank|Rest]),
        scan(Others, Run, Waiting, Rest)
    ;   longest_match(Tokens, Module, Start, End, Rule, Length, Read)
    ->  (   Rule == 0
        ->  fields(token, Token, [word=Word, blank=Blank]),
            unchanged(Stage, Word, Output, [Blank|Rest]),
            scan(Others, Run, Waiting, Rest)
        ;   Manner == quick,
            Module:simple(Rule)
        ->  matched(Stage, Length, Tokens, Words, Blanks, Size, After, Rest, Next),
            act(Module, Rule, Words, Blanks, Size, Env, _, Output, After),
            scan(Next, Run, Waiting, Rest)
        ;   attempts(Tokens, Read, Run, Next, Output, Rest)
        ->  scan(Next, Run, Waiting, Rest)
        ;   End == more,
            Waiting = Tokens,
            Output = []
        )
    ;   Waiting = Tokens,
        Output = []
    ).

pause(start, _, _, Rest, Rest).
pause(flush, Module, Env, ['\0\'|Rest], Rest) :-
    Module:variables(Variables, _),
    set_field(env:variables, Env, Variables).
