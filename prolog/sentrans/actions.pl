:- module(sentrans_actions,
          [ run_record/1,
            disambiguate/4,             % +Rule, +Way, +Hits, +Run
            rewrite/8                   % +Rule, +Way, +Hits, +Right0, +Plan, +Run, -Left, -Right
          ]).
:- encoding(utf8).
:- use_module('../fields').
:- use_module('../replies').
:- use_module(items).
:- use_module(matching).
:- use_module(replacement).

/** <module> What a rule does once it has matched

Way is `keep` or `reject`, and says what happens to the readings that fit the rule.
*/

% The state of one sentence's run. Compiled rules take it apart by position, so the emitter fixes this order.
%
%   - module: the compiled rule set;
%   - disabled: the numbers of the rules that are switched off;
%   - tracing: `off`, or the number of the sentence, for its trace events;
%   - changed: `true` once a rule has applied.
:- fields(run(module, disabled, tracing, changed)).

%!  disambiguate(+Rule, +Way, +Hits, +Run) is semidet.
%
%   Remove readings. Fails if none can be removed.

disambiguate(Rule, Way, Hits, Run) :-
    begin(Rule, Hits, Run, Before),
    narrow(Hits, Way, whole, narrowed),
    set_field(run:changed, Run, true),
    (   var(Before)
    ->  true
    ;   hit_items(Hits, [], Items),
        report(Rule, Run, Before, Items, whole)
    ).

%!  rewrite(+Rule, +Way, +Hits, +Right0, +Plan, +Run, -Left, -Right) is semidet.
%
%   Remove readings, and replace the match. The scan goes on between Left and Right.

rewrite(Rule, Way, Hits, Right0, Plan, Run, Left, Right) :-
    begin(Rule, Hits, Run, Before),
    narrow(Hits, Way, whole, Note),
    replace(Hits, Right0, Plan, Left, Right, Laid),
    set_field(run:changed, Run, true),
    (   var(Before)
    ->  true
    ;   onto(Laid, [], Items),
        report(Rule, Run, Before, Items, Note)
    ).

begin(Rule, Hits, run(_, Disabled, Tracing, _), Before) :-
    (   Disabled == []
    ->  true
    ;   \+ memberchk(Rule, Disabled)
    ),
    (   Tracing == off
    ->  true
    ;   hit_items(Hits, [], Items),
        shown(Items, Before)
    ).

report(Rule, run(_, _, Sentence, _), Before, Items, Note) :-
    shown(Items, After),
    record(event, [Rule, Sentence, Before, After, Note]).

narrow(left(_), _, Note, Note).
narrow(h(_, Item, Kept, Hits), Way, Note0, Note) :-
    fields(item, Item, [readings=Readings]),
    (   ( Readings = [_] ; Kept == any ; Kept == Readings )
    ->  narrow(Hits, Way, Note0, Note)
    ;   (   Way == keep
        ->  Remaining = Kept
        ;   without(Readings, Kept, Remaining)
        ),
        set_readings(Item, Remaining),
        narrow(Hits, Way, narrowed, Note)
    ).

without([], _, []).
without([Reading|Readings], Rejected, Remaining) :-
    (   Rejected = [First|Others],
        First == Reading
    ->  without(Readings, Others, Remaining)
    ;   Remaining = [Reading|More],
        without(Readings, Rejected, More)
    ).
