:- module(apertium_transfer,
          [ transfer/7                  % +Module, +Memory, +End, +HasBound, +Settings, +Text, -Reply
          ]).
:- encoding(utf8).
:- use_module('../bridge', [within/2]).
:- use_module('../fields').
:- use_module('../replies').
:- use_module(actions, [env_record/1]).
:- use_module(memo).
:- use_module(patterns).
:- use_module(tokens).
:- use_module(library(lists), [member/2, reverse/2]).

/** <module> One block of a stream through one stage

Nothing is kept between blocks. The reply has the variables, and the number of tokens that must wait for more
input; the caller sends both back with the next block.
*/

% What stays the same throughout a block:
%
%   - module, stage: the compiled rule set, and the kind of stage that it is;
%   - start: the first state of the pattern automaton;
%   - end: `more` if further blocks follow, or else `final`;
%   - env: the environment of the rules, as actions.pl declares it;
%   - manner: careful(Disabled, Report), or `quick` if no rule is disabled and nothing is traced.
:- fields(run(module, stage, start, end, env, manner)).

%!  transfer(+Module, +Memory, +End, +HasBound, +Settings, +Text:string, -Reply:string) is det.
%
%   Memory is `none`, or comes from the last reply. End is `more` or `final`. Settings is
%   settings(Disabled, Report, Seconds), where Report is `off`, `events`, or `words` for events and each
%   word's categories. The records are:
%
%     - rest(Tokens, Memory), except in a final block that reports nothing
%     - event(TokensLeft, Length, Rule, Outcome, Output, Notes)
%     - word(Categories)

transfer(Module, Memory, End, HasBound, settings(Disabled, Report, Seconds), Text, Reply) :-
    trim_memos,
    Module:stage(Stage),
    environment(Memory, Module, HasBound, Env),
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

environment(none, Module, HasBound, Env) :-
    Module:variables(Variables, Bounds),
    environment(memory(Variables, Bounds, false), Module, HasBound, Env).
environment(memory(Variables, Bounds, InUnit), _, HasBound, env(Variables, [], 0, HasBound, Bounds, InUnit, off)).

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
            Next = Others
        ;   Manner == quick,
            Module:simple(Rule)
        ->  matched(Stage, Length, Tokens, Words, Blanks, Size, After, Rest, Next),
            act(Module, Rule, Words, Blanks, Size, Env, _, Output, After)
        ;   all_matches(Tokens, Module, Start, Matches),
            try(Matches, Tokens, Read, Run, Next, Output, Rest)
        ),
        scan(Next, Run, Waiting, Rest)
    ;   Waiting = Tokens,
        Output = []
    ).

pause(start, _, _, Rest, Rest).
pause(flush, Module, Env, ['\0\'|Rest], Rest) :-
    Module:variables(Variables, _),
    set_field(env:variables, Env, Variables).

% After, which ends in Rest, is what follows the rule's output. apertium-postchunk moves a blank that
% comes before a chunk's first word behind the chunk.
matched(postchunk, Length, Tokens, Words, Blanks, Size, [Blank, Leading|Rest], Rest, Next) :-
    !,
    Tokens = [t(_, chunk(_, Leading, Words, Blanks), _, _, _)|_],
    length(Words, Count),
    Size is Count - 1,
    take(Length, Tokens, _, _, Blank, Next).
matched(_, Length, Tokens, Words, Blanks, Length, [Blank|Rest], Rest, Next) :-
    take(Length, Tokens, Words, Blanks, Blank, Next).

take(Count, [t(_, Word, Blank, _, _)|Tokens], [Word|Words], Blanks, Last, Next) :-
    (   Count == 1
    ->  Words = [], Blanks = [], Last = Blank, Next = Tokens
    ;   Blanks = [Blank|Others],
        Fewer is Count - 1,
        take(Fewer, Tokens, Words, Others, Last, Next)
    ).

act(Module, Rule, Words, Blanks, Size, Env, Verdict, Output, Rest) :-
    set_field(env:blanks, Env, Blanks),
    set_field(env:size, Env, Size),
    Module:rule(Rule, Words, Env, Verdict, Output, Unused),
    field(env:blanks, Env, Left),
    unused_blanks(Left, Unused, Rest).

unused_blanks([], Rest, Rest).
unused_blanks([Blank|Blanks], Output, Rest) :-
    ( Blank == ' ' -> Output = Others ; Output = [Blank|Others] ),
    unused_blanks(Blanks, Others, Rest).

% Try the matching rules in turn. This is the slow path, for a rule that may be disabled, be traced, reject
% itself, or clip beyond its pattern, where Apertium shows it the words that were read ahead. The rule works
% on copies of the words, so that the next rule finds them unchanged.
try([], [t(_, Word, Blank, _, _)|Next], _, Run, Next, Output, Rest) :-
    field(run:stage, Run, Stage),
    unchanged(Stage, Word, Output, [Blank|Rest]).
try([Rule-Length|Matches], Tokens, Read, Run, Next, Output, Rest) :-
    fields(run, Run, [module=Module, stage=Stage, env=Env, manner=Manner]),
    ( Manner = careful(Disabled, Report) -> true ; Disabled = [], Report = off ),
    (   memberchk(Rule, Disabled)
    ->  try(Matches, Tokens, Read, Run, Next, Output, Rest)
    ;   matched(Stage, Length, Tokens, Matched, Blanks, Size, After, Rest, Beyond),
        ( Stage == postchunk -> Seen = Matched ; take(Read, Tokens, Seen, _, _, _) ),
        duplicate_term(Seen, Words),
        ( Report == off -> true ; set_field(env:notes, Env, []) ),
        act(Module, Rule, Words, Blanks, Size, Env, Verdict, Output, Later),
        report(Report, Tokens, Rule-Length, Verdict, Env, Output-Later),
        (   Verdict == retry
        ->  keep_leading_blank(Tokens),
            unblocked(Matches, Module, Tokens, Disabled, Others),
            try(Others, Tokens, Read, Run, Next, Later, Rest)
        ;   outranked(Report, Matches, Tokens, Disabled, Rule),
            (   Verdict == shift
            ->  Tokens = [t(_, _, Blank, _, _)|Next],
                Later = [Blank|Rest]
            ;   Later = After,
                Next = Beyond
            )
        )
    ).

% apertium-postchunk moves a chunk's leading blank behind the chunk even if the rule then rejects itself.
keep_leading_blank([Token|_]) :-
    (   fields(token, Token, [word=chunk(_, Leading, _, _), blank=Blank])
    ->  atom_concat(Blank, Leading, Longer),
        set_field(token:blank, Token, Longer)
    ;   true
    ).

unblocked(Matches, Module, Tokens, Disabled, Others) :-
    findall(Rule-Length, ( member(Rule-Length, Matches), \+ is_blocked(Module, Tokens, Disabled, Rule) ), Others).

report(off, _, _, _, _, _) :-
    !.
report(_, Tokens, Rule-Length, Verdict, Env, Output-End) :-
    length(Tokens, Left),
    ( var(Verdict) -> Outcome = applied ; Outcome = rejected ),
    field(env:notes, Env, Latest),
    reverse(Latest, Notes),
    \+ \+ ( End = [],
            atomics_to_string(Output, Text),
            record(event, [Left, Length, Rule, Outcome, Text, Notes])
          ).

outranked(off, _, _, _, _) :-
    !.
outranked(_, Matches, Tokens, Disabled, Winner) :-
    length(Tokens, Left),
    forall(( member(Rule-Length, Matches), \+ memberchk(Rule, Disabled) ),
           record(event, [Left, Length, Rule, outranked, Winner, []])).
