:- module(apertium_attempts,
          [ run_record/1,
            matched/9,                  % +Stage, +Length, +Tokens, -Words, -Blanks, -Size, -After, ?Rest, -Next
            act/9,                      % +Module, +Rule, +Words, +Blanks, +Size, +Env, -Verdict, -Output, ?Rest
            attempts/6                  % +Tokens, +Read, +Run, -Next, -Output, ?Rest
          ]).
:- encoding(utf8).
:- use_module('../fields').
:- use_module('../replies', [record/2]).
:- use_module(actions, [env_record/1]).
:- use_module(patterns).
:- use_module(tokens, [unchanged/4]).
:- use_module(library(lists), [member/2, reverse/2]).

/** <module> Running a rule, and going on after one that rejects itself

A place is Index-Tokens, where Index counts words from the first attempt. After a rule that shifts, Apertium
still takes the end of that rule's match for the start of the next one. If the next rule rejects itself too,
it therefore goes on from there, and words are skipped or read twice. Language pairs are tested with this
behaviour, so it is kept.
*/

% What stays the same throughout a block:
%
%   - module, stage: the compiled rule set, and the kind of stage that it is;
%   - start: the first state of the pattern automaton;
%   - end: `more` if further blocks follow, or else `final`;
%   - env: the environment of the rules, as actions.pl declares it;
%   - manner: careful(Disabled, Report), or `quick` if no rule is disabled and nothing is traced.
:- fields(run(module, stage, start, end, env, manner)).

% What an attempt inherits from those before it:
%
%   - back: the place that a rejection counts from;
%   - astray: `no`, or the place to go on from if no rule matches;
%   - seen: how much has been read, counting each word and each blank;
%   - banned: the rules that have rejected themselves without shifting.
:- fields(marks(back, astray, seen, banned)).

%!  matched(+Stage, +Length, +Tokens, -Words, -Blanks, -Size, -After, ?Rest, -Next) is det.
%
%   What a rule of this Length takes. After, which ends in Rest, is what follows the rule's output.
%   apertium-postchunk moves a blank that comes before a chunk's first word behind the chunk.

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

%!  act(+Module, +Rule, +Words, +Blanks, +Size, +Env, -Verdict, -Output, ?Rest) is det.
%
%   Run a rule. Verdict is `retry` or shift(Words) if it rejects itself, and `stop` if it only ends early.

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

%!  attempts(+Tokens, +Read, +Run, -Next, -Output, ?Rest) is semidet.
%
%   Try rules until one applies or none is left. This is the slow path, for a rule that may be disabled, be
%   traced, reject itself, or clip beyond its pattern, where Apertium shows it the Read words that it has
%   looked at. Fails, having reported nothing, if the outcome depends on words that have yet to come.

attempts(Tokens, Read, Run, Next, Output, Rest) :-
    Place = 0-Tokens,
    Marks = marks(Place, no, 0, []),
    (   fields(run, Run, [end=more, manner=careful(_, _)])
    ->  with_output_to(string(Records), attempt(Place, Read, Marks, Run, Next, Output, Rest)),
        write(Records)
    ;   attempt(Place, Read, Marks, Run, Next, Output, Rest)
    ).

attempt(Index-Tokens, Read, marks(Back, Astray, Seen0, Banned), Run, Next, Output, Rest) :-
    fields(run, Run, [module=Module, stage=Stage, start=Start, manner=Manner]),
    ( Manner = careful(Disabled, Report) -> true ; Disabled = [], Report = off ),
    all_matches(Tokens, Module, Start, All, Fitting),
    (   Disabled == [], Banned == []
    ->  Matches = All
    ;   findall(Rule-Length, ( member(Rule-Length, All), is_left(Rule, Disabled, Banned, Module, Tokens) ), Matches)
    ),
    (   Matches == []
    ->  Tokens = [t(_, Word, Blank, _, _)|Others],
        ( Astray = _-Next -> After = Rest ; After = [Blank|Rest], Next = Others ),
        unchanged(Stage, Word, Output, After)
    ;   Seen is max(Seen0, 2 * Index + Read + Fitting),
        try(Matches, Index-Tokens, Read, marks(Back, no, Seen, Banned), Run, Report, Next, Output, Rest)
    ).

is_left(Rule, Disabled, Banned, Module, Tokens) :-
    \+ memberchk(Rule, Disabled),
    \+ memberchk(Rule, Banned),
    ( Banned == [] -> true ; \+ is_blocked(Module, Tokens, Disabled, Rule) ).

% The rule works on copies of the words, so that the next rule finds them unchanged. In the record `tried`,
% Jump is the number of words from the match to the place that a rejection counts from.
try([Rule-Length|Others], Index-Tokens, Read, Marks, Run, Report, Next, Whole, Rest) :-
    fields(run, Run, [module=Module, stage=Stage, env=Env]),
    fields(marks, Marks, [back=Back, seen=Seen, banned=Banned]),
    matched(Stage, Length, Tokens, Matched, Blanks, Size, After, Rest, Beyond),
    ( Stage == postchunk -> Shown = Matched ; take(Read, Tokens, Shown, _, _, _) ),
    duplicate_term(Shown, Words),
    (   Report == off
    ->  true
    ;   set_field(env:notes, Env, []),
        Back = From-_,
        Jump is From - Index,
        findall([Each, Its], member(Each-Its, [Rule-Length|Others]), Pairs),
        record(tried, [Read, Jump, Pairs])
    ),
    fenced(Report, Whole, Output, Written, Later),
    act(Module, Rule, Words, Blanks, Size, Env, Verdict, Output, Ending),
    ( var(Verdict) -> Verdict = stop ; true ),
    report(Report, Tokens, Rule-Length, Verdict, Env, Blanks, Output-Ending),
    Ending = Written,
    (   Verdict == retry
    ->  keep_leading_blank(Tokens),
        resume(Back, marks(Back, no, Seen, [Rule|Banned]), Run, Next, Later, Rest)
    ;   outranked(Report, Others, Tokens, Rule),
        (   Verdict = shift(Count)
        ->  keep_leading_blank(Tokens),
            End is Index + Length,
            shift(Count, Back, End-Beyond, Seen, Run, Next, Later, Rest)
        ;   Later = After,
            Next = Beyond
        )
    ).

% Under the report `spans`, U+FFFF stands before and after what each rule writes.
fenced(Report, Whole, Output, Written, Later) :-
    (   Report == spans
    ->  Whole = ['\xFFFF\'|Output],
        Written = ['\xFFFF\'|Later]
    ;   Whole = Output,
        Written = Later
    ).

% A shift goes no further than what has been read. If that ends with a blank, the blank is lost.
shift(Count, From-Tokens, End, Seen, Run, Next, Output, Rest) :-
    Reach is min(2 * (From + Count) - 1, Seen),
    Index is (Reach + 1) // 2,
    Taken is Index - From,
    ( Taken =:= 0 -> Left = Tokens ; take(Taken, Tokens, _, _, Blank, Left) ),
    (   Reach mod 2 =:= 0
    ->  resume(Index-Left, marks(From-Tokens, End, Seen, []), Run, Next, Output, Rest)
    ;   Output = [Blank|Later],
        (   End = Index-_
        ->  Next = Left,
            Later = Rest
        ;   resume(Index-Left, marks(End, no, Seen, []), Run, Next, Later, Rest)
        )
    ).

resume(Index-Tokens, Marks, Run, Next, Output, Rest) :-
    fields(run, Run, [module=Module, start=Start, end=End]),
    longest_match(Tokens, Module, Start, End, _, _, Read),
    (   Read =:= 0
    ->  Next = Tokens,
        Output = Rest
    ;   attempt(Index-Tokens, Read, Marks, Run, Next, Output, Rest)
    ).

% apertium-postchunk moves a chunk's leading blank behind the chunk even if the rule then rejects itself.
keep_leading_blank([Token|_]) :-
    (   fields(token, Token, [word=chunk(_, Leading, _, _), blank=Blank])
    ->  atom_concat(Blank, Leading, Longer),
        set_field(token:blank, Token, Longer)
    ;   true
    ).

% The record `blanks` is left out if all the blanks are single spaces, since none can then be misplaced.
report(off, _, _, _, _, _, _) :-
    !.
report(_, Tokens, Rule-Length, Verdict, Env, Blanks, Output-End) :-
    length(Tokens, Left),
    ( Verdict == stop -> Outcome = applied ; Outcome = rejected ),
    field(env:notes, Env, Latest),
    reverse(Latest, Notes),
    \+ \+ ( End = [],
            atomics_to_string(Output, Text),
            (   member(Blank, Blanks), Blank \== ' '
            ->  field(env:blanks, Env, Unwritten),
                record(blanks, [Blanks, Unwritten, Output])
            ;   true
            ),
            record(event, [Left, Length, Rule, Outcome, Text, Notes])
          ).

outranked(off, _, _, _) :-
    !.
outranked(_, Matches, Tokens, Winner) :-
    length(Tokens, Left),
    forall(member(Rule-Length, Matches), record(event, [Left, Length, Rule, outranked, Winner, []])).
