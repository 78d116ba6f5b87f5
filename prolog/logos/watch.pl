:- module(logos_watch,
          [ start_watch/2,              % +Disabled, +Asked
            watched/1,                  % -Events
            enabled/1,                  % +Rule
            asked/2,                    % +Stage, -Rule
            fired/5,                    % +Stage, +Rule, +First, +Last, +Sworks
            called/2,                   % +Kind, +Number
            missed/3,                   % +Rule, +Position, +Reason
            warn/3,                     % +Rule, +Format, +Arguments
            warn_despite_failure/2,     % +Rule, +Message
            flush_warnings/0
          ]).
:- encoding(utf8).
:- use_module('../fields').

/** <module> What happens to one sentence

Rule is a rule's number in the whole grammar. A Stage is `res1`, `res2`, `res22`, `tran1` to `tran4` or `semtab`.
Events are undone by backtracking, as the sentence's other state is.
*/

:- fields(watch(disabled, asked, events)).

%!  start_watch(+Disabled:list, +Asked:list) is det.
%
%   Begin a sentence. Disabled has rules, and Asked has Stage-Rule pairs.

start_watch(Disabled, Asked) :-
    b_setval(logos_watch, watch(Disabled, Asked, [])),
    nb_setval(logos_lasting_warnings, []).

%!  watched(-Events:list) is det.
%
%   The events so far, oldest first.

watched(Events) :-
    flush_warnings,
    b_getval(logos_watch, watch(_, _, Reversed)),
    reverse(Reversed, Events).

%!  enabled(+Rule) is semidet.
%
%   The request has not switched Rule off.

enabled(Rule) :-
    b_getval(logos_watch, watch(Disabled, _, _)),
    \+ memberchk(Rule, Disabled).

%!  asked(+Stage, -Rule) is nondet.
%
%   The request asks why Rule did not fire.

asked(Stage, Rule) :-
    b_getval(logos_watch, watch(_, Asked, _)),
    member(Stage-Rule, Asked).

%!  fired(+Stage, +Rule, +First, +Last, +Sworks:list) is det.
%
%   Rule matched the stage's sworks from First to Last. Each of Sworks is [Class, Type, Form, Word], where Word
%   is the number of its head's SCON row: for a word of the input, its place in the sentence.

fired(Stage, Rule, First, Last, Sworks) :-
    event([fired, Stage, Rule, First, Last, Sworks]).

%!  called(+Kind, +Number) is det.
%
%   The last rule to fire ran a table. Kind is 30, 40 or 50.

called(Kind, Number) :-
    event([table, Kind, Number]).

%!  missed(+Rule, +Position, +Reason:list) is det.
%
%   Why a rule that was asked about did not fire at Position. Reason is one of:
%
%     - [fails, Element, Field, Swork]: its elements before number Element matched, and that one did not match
%       Swork. Field is `class`, `type`, `tagset` or `form`; or `end`, with [] for Swork.
%     - [loses, Winner]: it matched, and the rule Winner came first.
%     - [barred]: it matched, and a loop guard had barred it here.
%     - [table, Number]: it matched, and needs a 30 table that is missing.
%     - [res22]: it matched, and no RES22 rule matched what it sent.
%     - [left_over, Count]: a semtab rule matched, and left Count words of a call in which all must match. Such a rule
%       may also fail on the Field `index`, or on `free` if the noun that it found belongs to a preposition.

missed(Rule, Position, Reason) :-
    event([missed, Rule, Position|Reason]).

%!  warn(+Rule, +Format, +Arguments) is det.
%
%   Tell the user of something that Rule did or could not do. Rule is 0 if none was running.

warn(Rule, Format, Arguments) :-
    format(string(Message), Format, Arguments),
    event([warning, Rule, Message]).

%!  warn_despite_failure(+Rule, +Message) is det.
%!  flush_warnings is det.
%
%   As warn/3, from inside a match that may yet fail. Such warnings wait, once each, until they are flushed.

warn_despite_failure(Rule, Message) :-
    nb_getval(logos_lasting_warnings, Earlier),
    (   memberchk([warning, Rule, Message], Earlier)
    ->  true
    ;   nb_setval(logos_lasting_warnings, [[warning, Rule, Message]|Earlier])
    ).

flush_warnings :-
    nb_getval(logos_lasting_warnings, Newest),
    nb_setval(logos_lasting_warnings, []),
    reverse(Newest, Warnings),
    maplist(event, Warnings).

event(Event) :-
    b_getval(logos_watch, Watch),
    field(watch:events, Watch, Events),
    set_field(watch:events, Watch, [Event|Events]).
