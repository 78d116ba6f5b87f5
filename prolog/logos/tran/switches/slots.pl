:- module(logos_slots,
          [ fill_slot/4,                % +Slot, +After, +Actions, +Ending
            empty_slot/2,               % +Slot, -Deferred
            slot_is_filled/1            % +Slot
          ]).
:- encoding(utf8).
:- use_module('../state').
:- use_module(agreement).
:- use_module(phrases).

/** <module> Slots: actions that are kept, to be run later in the pass

A slot holds Frame-Actions pairs. The frame is that of the rule that filled the slot, so the actions' pointers still
name that rule's elements when they run. No load runs slot 99: it is for discarding.
*/

%!  fill_slot(+Slot:integer, +After:atom, +Actions:list, +Ending:atom) is det.
%
%   Add Actions to a slot. Other slots that they run are emptied into it now. After is the name of the action
%   before, and Ending is `last` if Actions end their line.
%
%   A rule that has loaded nothing before this makes no swork. In TRAN1, slot 74 runs what was added last first.

fill_slot(Given, After, Actions, Ending) :-
    (   state(open, [_|_])
    ->  complain("slot ~d was not filled, because a clause is open", [Given])
    ;   slot_number(Given, Slot),
        (   (   After == next_swork
            ;   After \== nothing,
                state(written, Written),
                state(rule_start, Written)
            ;   state(suppressed, true)
            )
        ->  suppress_swork
        ;   true
        ),
        contents(Slot, Old),
        state(frame, Frame),
        deferred(Actions, Frame, New),
        (   stack(Slot)
        ->  append(New, Old, All)
        ;   append(Old, New, All)
        ),
        set_contents(Slot, All),
        (   Ending == last
        ->  finish_rule
        ;   true
        )
    ).

slot_number(0, Slot) :-
    !,
    state(last_slot, Slot).
slot_number(Slot, Slot) :-
    set_state(last_slot, Slot).

stack(74) :-
    first_pass.

deferred([], _, []).
deferred([Action|Actions], Frame, Deferred) :-
    (   runs_slot(Action, Slot)
    ->  (   stack(Slot)
        ->  Moved = []
        ;   empty_slot(Slot, Moved)
        ),
        append(Moved, Rest, Deferred)
    ;   Deferred = [Frame-[Action]|Rest]
    ),
    deferred(Actions, Frame, Rest).

runs_slot(control(run_slot(Slot)), Slot).
runs_slot(control(load(Slot, _)), Slot) :-
    between(71, 98, Slot).

%!  empty_slot(+Slot:integer, -Deferred:list) is det.
%
%   Take all that a slot holds.

empty_slot(Slot, Deferred) :-
    contents(Slot, Deferred),
    (   Deferred == []
    ->  true
    ;   set_contents(Slot, [])
    ).

%!  slot_is_filled(+Slot:integer) is semidet.
%
%   Slot holds an action.

slot_is_filled(Slot) :-
    contents(Slot, [_|_]).

contents(Slot, Deferred) :-
    state(slots, Slots),
    (   memberchk(Slot-Held, Slots)
    ->  Deferred = Held
    ;   Deferred = []
    ).

set_contents(Slot, Deferred) :-
    state(slots, Slots0),
    (   selectchk(Slot-_, Slots0, Others)
    ->  true
    ;   Others = Slots0
    ),
    set_state(slots, [Slot-Deferred|Others]).
