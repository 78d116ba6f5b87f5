:- module(logos_vc_moves,
          [ copy_vc/4,                  % +From, +FromVc, +To, +ToVc
            move_vc/3,                  % +Vc, +From, +To
            share_modifiers/3,          % +How, +From, +To
            renumber_vcs/2,             % +Pointer, +Pairs
            lift_vcs/1,                 % +Operand
            load_negation/0
          ]).
:- encoding(utf8).
:- use_module('../../../fields').
:- use_module('../../names').
:- use_module('../rows').
:- use_module('../state').
:- use_module('../sworks').
:- use_module(loads).
:- use_module(vcs).

/** <module> Moving what VCs hold from one phrase to another
*/

%!  copy_vc(+From:integer, +FromVc:integer, +To:integer, +ToVc:integer) is semidet.
%
%   Add what one VC holds to another. A positive From empties the first, and a positive To replaces.

copy_vc(From, FromVc, To, ToVc) :-
    maplist(phrase_entries, [From, To], [Sources, Targets]),
    (   find_vc(FromVc, Sources, Source),
        find_vc(ToVc, Targets, Target)
    ->  (   To > 0
        ->  set_field(entry:content, Target, 0)
        ;   true
        ),
        add_contents(Source, Target),
        (   From > 0
        ->  set_field(entry:content, Source, 0)
        ;   true
        )
    ;   true
    ).

phrase_entries(Signed, Entries) :-
    Pointer is -abs(Signed),
    pointed(Pointer, swork(_, _, _, _, _, Entries)).

add_contents(entry(_, _, 0), _) :-
    !.
add_contents(entry(_, From, Address), Target) :-
    integer(Address),
    Target = entry(_, Row, 0),
    !,
    set_field(entry:content, Target, Address),
    copy_scons([scon#alternate_class, scon#word_id], From, Row).
add_contents(Source, Target) :-
    vc_items(Target, Held),
    vc_items(Source, Added),
    append(Held, Added, Items),
    set_items(Items, Target).

%!  move_vc(+Vc:integer, +From:integer, +To:integer) is semidet.
%
%   Move what a VC holds to the same VC of another phrase, if that is empty.

move_vc(Vc, From, To) :-
    maplist(phrase_entries, [From, To], [Sources, Targets]),
    (   find_vc(Vc, Sources, Source),
        Source = entry(_, Row, Content),
        Content \== 0,
        find_vc(Vc, Targets, Target),
        field(entry:content, Target, 0)
    ->  set_field(entry:row, Target, Row),
        set_field(entry:content, Target, Content),
        set_field(entry:content, Source, 0)
    ;   true
    ).

%!  share_modifiers(+How:atom, +From:integer, +To:integer) is semidet.
%
%   `copy` or `move` the auxiliaries and adverbs of one verb (VCs 110, 112, 113 and 115) and its tense to another.

share_modifiers(How, From, To) :-
    pointed(From, swork(_, _, _, _, Model, Sources)),
    pointed(To, swork(_, _, _, _, Head, Targets)),
    maplist(share(How, Targets), Sources),
    copy_scons([scon#inflection], Model, Head).

share(How, Targets, Source) :-
    Source = entry(Address, From, Content),
    Vc is -Address,
    (   memberchk(Vc, [110, 112, 113, 115]),
        Content \== 0,
        find_vc(Vc, Targets, Target)
    ->  (   Content = group(Items)
        ->  set_field(entry:content, Target, group(Items)),
            inner_rows(Target, Rows)
        ;   set_field(entry:content, Target, Content),
            field(entry:row, Target, Row),
            (   state(pass, 2)
            ->  copy_scons([scon#gender, scon#number, scon#person, scon#inflection], From, Row)
            ;   copy_scons([scon#inflection], From, Row)
            ),
            Rows = [Row]
        ),
        maplist(lock_row, Rows),
        (   How == move
        ->  set_field(entry:content, Source, 0)
        ;   true
        )
    ;   true
    ).

%!  renumber_vcs(+Pointer:integer, +Pairs:list(pair)) is semidet.
%
%   Give a phrase's VCs other numbers, from Old-New pairs. The new number 140 blanks one.

renumber_vcs(Pointer, Pairs) :-
    phrase_entries(Pointer, Entries),
    maplist(renumber(Pairs), Entries).

renumber(Pairs, Entry) :-
    field(entry:address, Entry, Address),
    Old is -Address,
    (   between(100, 120, Old),
        memberchk(Old-New, Pairs)
    ->  Renumbered is -New,
        set_field(entry:address, Entry, Renumbered)
    ;   true
    ).

%!  lift_vcs(+Operand:integer) is semidet.
%
%   With a pointer, take the filled VCs 111 to 120 out of a phrase. With 1, put what they held into the latest such
%   VCs of the output.

lift_vcs(1) :-
    !,
    take_state(lifted, Lifted, []),
    state(entries, Entries),
    maplist(put_back(Entries), Lifted).
lift_vcs(Pointer) :-
    phrase_entries(Pointer, Entries),
    foldl(lift, Entries, Lifted, []),
    set_state(lifted, Lifted).

lift(Entry, Lifted, Rest) :-
    Entry = entry(Address, Row, Content),
    (   between(-120, -111, Address),
        ( Content \== 0 ; state(pass, 2) )
    ->  numbered_row(1, Spare),
        set_field(entry:address, Entry, address#blank),
        set_field(entry:row, Entry, Spare),
        set_field(entry:content, Entry, 0),
        (   Content == 0
        ->  Lifted = Rest
        ;   Lifted = [entry(Address, Row, Content)|Rest]
        )
    ;   Lifted = Rest
    ).

put_back(Entries, entry(Address, Row, Content)) :-
    Vc is -Address,
    (   find_vc(Vc, Entries, Entry)
    ->  set_field(entry:row, Entry, Row),
        set_field(entry:content, Entry, Content)
    ;   complain("what was lifted out of VC ~d is lost: the output has no such VC", [Vc])
    ).

%!  load_negation is det.
%
%   Load "not", if it found no VC to its left.

load_negation :-
    (   take_state(negation, true, false)
    ->  load_constant(constant#not, 0)
    ;   true
    ).
