:- module(logos_flags,
          [ raise_flag/1,               % +Flag
            lower_flag/1,               % +Flag
            if_flag/3,                  % +Flag, +Block, -Flow
            if_subordinator/3,          % +Needs, +Block, -Flow
            remember_element/1,         % +Pointer
            relative_gender/1           % +Pointer
          ]).
:- encoding(utf8).
:- use_module('../../../fields').
:- use_module('../../names').
:- use_module('../classes').
:- use_module('../rows').
:- use_module('../state').
:- use_module('../sworks').

/** <module> What one rule notes for a later one in the same pass, and the jumps that depend on it
*/

%!  raise_flag(+Flag:atom) is det.
%!  lower_flag(+Flag:atom) is det.
%
%   Set or clear `dependent`, `relative`, `comparative`, `left_parenthesis` or `genitive`.

raise_flag(Flag) :-
    state(flags, Flags0),
    ord_add_element(Flags0, Flag, Flags),
    set_state(flags, Flags).

lower_flag(Flag) :-
    state(flags, Flags0),
    ord_del_element(Flags0, Flag, Flags),
    set_state(flags, Flags).

raised(Flag) :-
    state(flags, Flags),
    memberchk(Flag, Flags).

%!  if_flag(+Flag:atom, +Block:integer, -Flow) is det.
%
%   Go to a WC9 rule if Flag is set. This uses up the flag `comparative`.

if_flag(Flag, Block, Flow) :-
    (   raised(Flag)
    ->  lower_flag_if_used_once(Flag),
        Flow = jump(Block)
    ;   Flow = next
    ).

lower_flag_if_used_once(Flag) :-
    (   Flag == comparative
    ->  lower_flag(Flag)
    ;   true
    ).

%!  if_subordinator(+Needs:atom, +Block:integer, -Flow) is det.
%
%   In a dependent clause, go to a WC9 rule if a look to the left finds the subordinating conjunction before it finds
%   what Needs says: an `object`, or `both` a subject and an object.

if_subordinator(Needs, Block, Flow) :-
    element_position(1, First),
    (   Needs == object
    ->  Start = First,
        Wanted = [94]
    ;   Start is First - 1,
        Wanted = [91, 94]
    ),
    (   raised(dependent),
        reaches_subordinator(Start, Wanted)
    ->  Flow = jump(Block)
    ;   Flow = next
    ).

reaches_subordinator(Position, Wanted) :-
    Wanted \== [],
    swork_at(Position, swork(Class, Type, Form, _, _, _)),
    (   Class-Type == wc#conjunction-4
    ->  true
    ;   (   Class == wc#noun,
            select(Superform, Wanted, Rest),
            in_superform(Class, Form, Superform)
        ->  true
        ;   Rest = Wanted
        ),
        Before is Position - 1,
        reaches_subordinator(Before, Rest)
    ).

%!  remember_element(+Pointer:integer) is semidet.
%
%   Keep an element, with the codes that it has now, for a cell or a semtab call.

remember_element(Pointer) :-
    pointed_position(Pointer, Position),
    swork_at(Position, Swork),
    source_codes(Swork, Codes),
    set_state(remembered, Position-Codes).

%!  relative_gender(+Pointer:integer) is semidet.
%
%   Under the flag `relative`, give the phrase a type for the pointed noun's gender, or 104 unless it is singular.

relative_gender(Pointer) :-
    pointed(Pointer, swork(Class, _, Form, _, Head, _)),
    (   raised(relative),
        (   in_superform(Class, Form, 96)
        ->  scon(Head, scon#source_feature, Gender),
            between(source_gender#masculine, source_gender#neuter, Gender),
            Type is Gender + 95
        ;   Type = 104
        )
    ->  state(phrase, Phrase),
        set_field(swork:type, Phrase, Type)
    ;   true
    ).
