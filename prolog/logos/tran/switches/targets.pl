:- module(logos_targets,
          [ replace_target/2,           % +Address, +Pointer
            copy_target/2,              % +From, +To
            blank_phrase/1,             % +Pointer
            drop_repeated_pronoun/1     % +Pointer
          ]).
:- encoding(utf8).
:- use_module('../../../fields').
:- use_module('../../names').
:- use_module('../classes').
:- use_module('../rows').
:- use_module('../state').
:- use_module('../sworks').

/** <module> Switches that change what an element is translated as, before it is loaded
*/

%!  replace_target(+Address:integer, +Pointer:integer) is semidet.
%
%   The head becomes a constant. Those below 1000 have negative addresses. After TRAN1 a locked head stays. Without
%   the dictionary, a constant's PAT and overflow are 0.

replace_target(Address, Pointer) :-
    pointed(Pointer, Swork),
    field(swork:head, Swork, Head),
    (   ( first_pass ; unlocked(Head) ),
        head_entry(Swork, Entry)
    ->  set_field(entry:address, Entry, Address),
        set_scon(scon#target_pat, 0, Head),
        (   Address < 0
        ->  Constant is -Address,
            set_scon(scon#constant, Constant, Head)
        ;   true
        ),
        (   first_pass
        ->  set_scon(scon#overflow_2b, 0, Head)
        ;   true
        )
    ;   true
    ).

%!  copy_target(+From:integer, +To:integer) is semidet.
%
%   Give the head of To the target of the head of From.

copy_target(From, To) :-
    pointed(From, Source),
    pointed(To, Target),
    (   head_entry(Source, entry(Address, SourceRow, _)),
        head_entry(Target, Entry)
    ->  set_field(entry:address, Entry, Address),
        field(entry:row, Entry, Row),
        copy_scons([scon#target_pat, scon#constant], SourceRow, Row)
    ;   true
    ).

%!  blank_phrase(+Pointer:integer) is semidet.
%
%   Replace each entry of the pointed phrase by a blank, so that it is not translated.

blank_phrase(Pointer) :-
    pointed(Pointer, swork(_, _, _, _, Head, Entries)),
    numbered_row(1, Spare),
    maplist(blank(Head, Spare), Entries).

blank(Head, Spare, Entry) :-
    set_field(entry:address, Entry, address#blank),
    set_field(entry:content, Entry, 0),
    (   field(entry:row, Entry, Row),
        same_term(Row, Head)
    ->  true
    ;   set_field(entry:row, Entry, Spare)
    ).

%!  drop_repeated_pronoun(+Pointer:integer) is semidet.
%
%   A reflexive of the first person (type 795 or 796) is not translated if its subject stands earlier in the clause
%   and no preposition governs it. It gets the type 800.

drop_repeated_pronoun(Pointer) :-
    pointed_position(Pointer, Position),
    swork_at(Position, Swork),
    Swork = swork(Class, Type, _, Word, _, _),
    Before is Position - 1,
    (   Class == wc#noun,
        memberchk(Type-Nominative, [795-81, 796-85]),
        \+ ( swork_at(Before, Governor), preposition(Governor) ),
        subject_before(Before, Type, Nominative)
    ->  saved_form(Word, Form),
        set_field(swork:type, Swork, 800),
        set_field(swork:form, Swork, Form),
        (   head_entry(Swork, Entry)
        ->  set_field(entry:address, Entry, address#blank)
        ;   true
        )
    ;   true
    ).

preposition(swork(Class, _, Form, _, _, _)) :-
    (   Class == wc#preposition
    ->  true
    ;   memberchk(Class, [wc#second_preposition, wc#conjunction]),
        in_superform(Class, Form, 23)
    ).

subject_before(Position, Type, Nominative) :-
    swork_at(Position, Swork),
    Swork = swork(Class, Own, _, _, Head, _),
    \+ ( Class == wc#punctuation, ( memberchk(Own, [886, 887]) ; scon(Head, scon#superset, 8) ) ),
    (   Class-Own == wc#noun-Type,
        has_form(Swork, Nominative)
    ->  true
    ;   Before is Position - 1,
        subject_before(Before, Type, Nominative)
    ).
