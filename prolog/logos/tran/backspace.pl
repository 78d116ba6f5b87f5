:- module(logos_backspace,
          [ plan_resumption/2,          % +Backspaces, +Called
            backspace_in_table/1,       % +Backspaces
            consumed_elements/1,        % -Elements
            resume_after_insertion/0
          ]).
:- encoding(utf8).
:- use_module(state).

/** <module> Where the search resumes after a rule

A backspace (switch -41) makes the search go back over some of the elements that a rule matched. It is
back(Operand, OpensClause). An Operand below 100 steps back that many elements from the end of the match, and 100+N
resumes N elements after its start. They are elements of the rule that the search found, even if the backspace is in a
WC9 or WC10 rule that it called.

This is settled before the rule's actions run, so a backspace takes effect even in a branch that is not taken.
*/

%!  plan_resumption(+Backspaces:list, +Called:boolean) is det.
%
%   Set the registers `resume` and `last_consumed`, for the rule that is about to run. Called is `true` if another
%   rule handed over to it.

plan_resumption(Backspaces, Called) :-
    state(match, match(_, _, End, Length, _)),
    (   Backspaces == []
    ->  Resume = End,
        Consumed = Length,
        set_state(backspace, none)
    ;   resumptions(Backspaces, End, Length, Positions),
        Positions = [First|_],
        last(Positions, Last),
        (   Called == true
        ->  Resume = Last
        ;   Resume is max(First, Last)
        ),
        state(origin, Origin),
        Consumed is Last - Origin,
        last(Backspaces, back(Operand, _)),
        set_state(backspace, Operand)
    ),
    base(Base),
    Position is Base + Consumed,
    set_states([resume-Resume, last_consumed-Position]).

base(Base) :-
    (   state(caller, frame(Base, _))
    ->  true
    ;   state(frame, frame(Base, _))
    ).

resumptions([], _, _, []).
resumptions([back(Operand, OpensClause)|Backspaces], End, Length, [Position|Positions]) :-
    kept(Operand, Length, Kept),
    state(origin, Origin),
    (   \+ state(pass, 2)
    ->  Position is Origin + Kept
    ;   ( OpensClause == true ; state(open, [_|_]) )
    ->  callers_stretches(Stretches),
        extra_within(Stretches, Kept, Extra),
        Position is Origin + Kept + Extra
    ;   (   Operand >= 100          % TRAN2 goes back all the way if empty stretches leave too few sworks.
        ->  Origin + Kept > End
        ;   End < Origin + Length
        )
    ->  Position = Origin
    ;   Position is Origin + Kept
    ),
    Left is Position - Origin,
    resumptions(Backspaces, Position, Left, Positions).

kept(Operand, Length, Kept) :-
    (   Operand >= 100
    ->  Kept is Operand - 100
    ;   Kept is Length - Operand
    ).

callers_stretches(Stretches) :-
    (   state(caller, frame(_, Stretches))
    ->  true
    ;   state(frame, frame(_, Stretches))
    ).

extra_within(Stretches, Kept, Sum) :-
    aggregate_all(sum(Extra), ( member(Element-Extra, Stretches), between(1, Kept, Element) ), Sum).

%!  backspace_in_table(+Backspaces:list) is det.
%
%   A table's backspace counts only if the rule has none.

backspace_in_table(Backspaces) :-
    (   Backspaces = [back(Operand, _)|_],
        state(backspace, none)
    ->  state(match, match(_, _, End, Length, _)),
        resumptions(Backspaces, End, Length, [Resume|_]),
        set_states([resume-Resume, backspace-Operand])
    ;   true
    ).

%!  consumed_elements(-Elements:list(integer)) is det.
%
%   The numbers of the elements that the rule does not backspace over.

consumed_elements(Elements) :-
    base(Base),
    state(last_consumed, Last),
    Count is Last - Base,
    findall(Element, between(1, Count, Element), Elements).

%!  resume_after_insertion is det.
%
%   A swork has been inserted into the match. Lengthen the match, and work out again where the search resumes.

resume_after_insertion :-
    state(match, match(Rule, Start, End, Shorter, Stretches)),
    Length is Shorter + 1,
    set_state(match, match(Rule, Start, End, Length, Stretches)),
    (   state(backspace, none)
    ->  Kept = Length
    ;   state(backspace, Operand),
        kept(Operand, Length, Kept)
    ),
    state(frame, frame(_, Current)),
    aggregate_all(sum(Extra - 1), ( member(Element-Extra, Current), between(1, Kept, Element) ), Sum),
    state(origin, Origin),
    Resume is Origin + Kept + Sum,
    set_state(resume, Resume).
