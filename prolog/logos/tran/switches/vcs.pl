:- module(logos_vcs,
          [ fill_vc/4,                  % +Where, +Vc, +Content, +Mode
            vc_to_fill/4,               % +Where, +Vc, +Content, -Entry
            fill_from_entry/3,          % +Mode, +Entry, +Loaded
            fill_repeated_vc/5,         % +Pointer, +Vc, +First, +Later, +Marker
            place_unplaced_vcs/0,
            claim_awaited_vc/2,         % +Address, -Entry
            abandon_awaited_vcs/0,
            vc_content/2,               % +Operand, -Content
            put_in_vc/3,                % +How, +Content, +Entry
            find_vc/3,                  % +Vc, +Entries, -Entry
            vc_items/2,                 % +Entry, -Items
            set_items/2,                % +Items, +Entry
            filled_items/2              % +Swork, -Items
          ]).
:- encoding(utf8).
:- use_module('../../../fields').
:- use_module('../../names').
:- use_module('../classes').
:- use_module('../output').
:- use_module('../rows').
:- use_module('../state').
:- use_module('../sworks').
:- use_module(registers).

/** <module> Filling VCs
*/

:- fields(group(items)).

%!  fill_vc(+Where:integer, +Vc:integer, +Content:integer, +Mode:integer) is semidet.
%
%   Put Content, a constant or a pointed phrase, into a VC. Where is a pointer to the phrase that has the VC, -96 for
%   the next one in the clause, or -97 for the last one in the output. Mode -96, -97 or -98 adds to what the VC holds,
%   and any other replaces that. With -95 or -98 it is the phrase's last such VC. Mode -13 also locks the VC, and -99
%   or a positive one sets its case.
%
%   Content may also be another VC of the same phrase, which is emptied into this one. What finds no VC is kept for
%   place_unplaced_vcs/0. In TRAN1 the next VC does not exist yet, so it is awaited.

fill_vc(Where, vc#auxiliary, constant#blank, _) :-
    pointer(Where),
    !,
    pointed(Where, swork(_, _, _, _, _, Entries)),
    include(is_vc(vc#auxiliary), Entries, Auxiliaries),
    maplist(blank_auxiliary, Auxiliaries).
fill_vc(Where, Vc, Operand, Mode) :-
    vc_content(Operand, Content),
    candidates(Where, Mode, Entries),
    (   first_pass
    ->  (   vc_to_fill(Where, Vc, Content, Entry)
        ->  fill(Content, Mode, Entries, Entry, Entry)
        ;   true
        )
    ;   find_vc(Vc, Entries, Entry)
    ->  marked_entry(Where, Mode, Entries, Entry, Marked),
        fill(Content, Mode, Entries, Entry, Marked)
    ;   keep_unplaced(Where, Vc, Content)
    ).

% As in OpenLogos, a case or lock for a VC of the output goes to the input's entry with the same number, if any.
marked_entry(Where, Mode, Newest, Entry, Marked) :-
    (   Where == -97,
        ( Mode > 0 ; memberchk(Mode, [-13, -99]) ),
        nth0(Later, Newest, Found),
        same_term(Found, Entry),
        state(written, Written),
        Number is Written - Later,
        state(input, Sworks),
        maplist(swork_field(entries), Sworks, Phrases),
        append(Phrases, Input),
        nth1(Number, Input, Other)
    ->  Marked = Other
    ;   Marked = Entry
    ).

%!  vc_to_fill(+Where:integer, +Vc:integer, +Content, -Entry) is semidet.
%
%   In TRAN1, Entry is the last such VC, or stands in for the next.

vc_to_fill(Where, Vc, Content, Entry) :-
    candidates(Where, 0, Entries),
    (   find_vc(Vc, Entries, Entry)
    ->  true
    ;   Where == -96,
        await_vc(Vc, Content, Entry)
    ).

%!  fill_from_entry(+Mode:integer, +Entry, +Loaded) is det.
%
%   Put an entry that a slot loaded into a VC, with its own row.

fill_from_entry(Mode, Entry, entry(Address, Row, _)) :-
    (   between(-97, -96, Mode)
    ->  vc_items(Entry, Held)
    ;   Held = []
    ),
    append(Held, [Address-Row], Items),
    set_items(Items, Entry),
    field(entry:row, Entry, Own),
    mark_vc(Mode, Own).

is_vc(Vc, entry(Address, _, _)) :-
    Address =:= -Vc.

blank_auxiliary(Entry) :-
    set_field(entry:content, Entry, address#blank),
    field(entry:row, Entry, Row),
    set_scon(scon#content, constant#blank, Row).

%!  find_vc(+Vc:integer, +Entries:list, -Entry) is semidet.
%
%   Entry is the first of Entries that is Vc.

find_vc(Vc, Entries, Entry) :-
    member(Entry, Entries),
    is_vc(Vc, Entry),
    !.

candidates(-96, _, Entries) :-
    !,
    (   first_pass
    ->  state(awaited, Entries)
    ;   state(match, match(_, _, End, _, _)),
        (   swork_at(End, swork(_, _, _, _, _, First))
        ->  Next is End + 1,
            entries_ahead(Next, Ahead),
            append(First, Ahead, Entries)
        ;   Entries = []
        )
    ).
candidates(-97, _, Entries) :-
    !,
    (   boundary_in_output(Start)
    ->  entries_since(Start, Written),
        reverse(Written, Entries)
    ;   state(entries, Entries)
    ).
candidates(Pointer, Mode, Entries) :-
    \+ first_pass,
    pointed(Pointer, swork(_, _, _, _, _, Own)),
    (   memberchk(Mode, [-95, -98])
    ->  reverse(Own, Entries)
    ;   Entries = Own
    ).

entries_ahead(Position, Entries) :-
    (   swork_at(Position, Swork)
    ->  field(swork:entries, Swork, Own),
        (   clause_boundary(Swork)
        ->  Own = [First|_],
            Entries = [First]
        ;   append(Own, Rest, Entries),
            Next is Position + 1,
            entries_ahead(Next, Rest)
        )
    ;   Entries = []
    ).

% Start is the number of the entry with which the output's last clause boundary begins. TRAN4 writes no sworks, so there
% the boundary is found in the input, and then its row is looked for in the output.
boundary_in_output(Start) :-
    state(pass, Pass),
    (   Pass == 4
    ->  element_position(1, Position),
        once(( between(1, Position, Back),
               Earlier is Position + 1 - Back,
               swork_at(Earlier, Swork),
               clause_boundary(Swork)
            )),
        Swork = swork(_, _, _, _, _, [entry(_, Row, _)|_]),
        entries_since(0, Entries),
        nth1(Start, Entries, entry(_, Loaded, _)),
        same_term(Loaded, Row)
    ;   Pass > 1,
        state(phrases, Phrases),
        append(_, [Phrase|Before], Phrases),
        clause_boundary(Phrase),
        foldl(count_entries, Before, 1, Start)
    ),
    !.

count_entries(swork(_, _, _, _, _, Entries), Count0, Count) :-
    length(Entries, Length),
    Count is Count0 + Length.

fill(Content, Mode, Neighbours, Entry, Marked) :-
    (   integer(Content),
        between(100, 120, Content)
    ->  empty_into(Content, Neighbours, Entry)
    ;   (   Content == 0
        ->  true
        ;   between(-98, -96, Mode)
        ->  put_in_vc(add, Content, Entry)
        ;   put_in_vc(replace, Content, Entry)
        ),
        field(entry:row, Marked, Row),
        mark_vc(Mode, Row)
    ).

empty_into(Vc, Neighbours, Entry) :-
    (   find_vc(Vc, Neighbours, Source),
        vc_items(Source, Moved),
        Moved \== []
    ->  set_field(entry:content, Source, 0),
        vc_items(Entry, Held),
        append(Held, Moved, Items),
        set_items(Items, Entry)
    ;   true
    ).

mark_vc(Mode, Row) :-
    (   Mode > 0
    ->  set_scon(scon#inflection, Mode, Row)
    ;   Mode == -99
    ->  register(case, Case),
        set_scon(scon#inflection, Case, Row)
    ;   Mode == -13
    ->  lock_row(Row)
    ;   true
    ).

%!  vc_content(+Operand:integer, -Content) is semidet.
%
%   An operand is a constant, or a pointer to the swork that is the Content.

vc_content(Operand, Content) :-
    (   Operand < 0
    ->  pointed(Operand, Content)
    ;   Content = Operand
    ).

%!  put_in_vc(+How:atom, +Content, +Entry) is det.
%
%   Content is a constant or a swork, and How is `add` or `replace`.

put_in_vc(How, Content, Entry) :-
    Entry = entry(_, Row, Held),
    (   How == add,
        Held \== 0
    ->  vc_items(Entry, Old),
        (   integer(Content)
        ->  Address is -Content,
            New = [Address-Row]
        ;   phrase_items(Content, New)
        ),
        append(Old, New, Items),
        set_group(Items, Entry)
    ;   integer(Content)
    ->  Address is -Content,
        set_field(entry:content, Entry, Address)
    ;   Content = swork(_, _, _, _, _, [entry(Address, Own, _)]),
        ( Held == 0 ; \+ first_pass )
    ->  set_field(entry:content, Entry, Address),
        (   first_pass
        ->  copy_scons([scon#alternate_class, scon#word_id], Own, Row)
        ;   set_field(entry:row, Entry, Own)
        )
    ;   phrase_items(Content, Items),
        set_group(Items, Entry)
    ).

set_group(Items, Entry) :-
    field(entry:content, Entry, Content),
    (   Content = group(_)
    ->  set_field(group:items, Content, Items)
    ;   set_field(entry:content, Entry, group(Items))
    ).

%!  vc_items(+Entry, -Items:list(pair)) is det.
%!  set_items(+Items:list(pair), +Entry) is det.
%
%   What a VC holds, as Address-Row pairs.

vc_items(entry(_, Row, Content), Items) :-
    (   Content = group(Held)
    ->  Items = Held
    ;   Content == 0
    ->  Items = []
    ;   Items = [Content-Row]
    ).

set_items(Items, Entry) :-
    (   Items == []
    ->  set_field(entry:content, Entry, 0)
    ;   Items = [Address-Row]
    ->  set_field(entry:row, Entry, Row),
        set_field(entry:content, Entry, Address)
    ;   set_group(Items, Entry)
    ).

phrase_items(Swork, Items) :-
    (   state(pass, 4)
    ->  filled_items(Swork, Items)
    ;   field(swork:entries, Swork, Entries),
        foldl(entry_items, Entries, Items, [])
    ).

entry_items(Entry, Items, Rest) :-
    (   Entry = entry(Address, Row, 0)
    ->  Items = [Address-Row|Rest]
    ;   vc_items(Entry, Held),
        append(Held, Rest, Items)
    ).

%!  filled_items(+Swork, -Items:list(pair)) is det.
%
%   A phrase as Address-Row pairs, without its empty VCs and its blanks. A clause's marker is kept.

filled_items(swork(_, _, _, _, _, Entries), Items) :-
    exclude(vacant, Entries, Filled),
    foldl(entry_items, Filled, Items, []).

vacant(entry(Address, Row, 0)) :-
    (   Address == address#blank
    ->  \+ ( word_of(Row, marks, Clause), Clause > 0 )
    ;   between(-120, -99, Address)
    ).

% VCs that are not there

await_vc(Vc, Content, Entry) :-
    new_row(Vc, Row),
    (   Content = swork(_, _, _, _, Head, _)
    ->  row_number(Head, Number),
        set_scon(scon#content, Number, Row)
    ;   set_scon(scon#content, Content, Row)
    ),
    Address is -Vc,
    Entry = entry(Address, Row, 0),
    emit(Entry),
    state(awaited, Awaited),
    set_state(awaited, [Entry|Awaited]).

%!  claim_awaited_vc(+Address:integer, -Entry) is semidet.
%!  abandon_awaited_vcs is det.
%
%   In TRAN1, content for a VC that is not yet written waits in a stand-in entry. claim_awaited_vc/2 moves it to Entry,
%   the real VC, and blanks the stand-in. abandon_awaited_vcs/0 blanks the stand-ins whose VC never came.

claim_awaited_vc(Address, entry(Address, Row, Content)) :-
    state(awaited, Awaited),
    select(Waiting, Awaited, Others),
    Waiting = entry(Address, Row, Content),
    !,
    set_state(awaited, Others),
    vacate(Waiting).

abandon_awaited_vcs :-
    take_state(awaited, Awaited, []),
    maplist(vacate, Awaited).

vacate(Entry) :-
    numbered_row(1, Spare),
    set_field(entry:address, Entry, address#blank),
    set_field(entry:row, Entry, Spare),
    set_field(entry:content, Entry, 0).

keep_unplaced(Where, Vc, Content) :-
    (   Where-Content == (-97)-constant#not
    ->  set_state(negation, true)
    ;   true
    ),
    state(unplaced, Unplaced),
    (   Vc \== vc#auxiliary,
        length(Unplaced, Count),
        Count < 4
    ->  append(Unplaced, [Vc-Content], More),
        set_state(unplaced, More)
    ;   true
    ).

%!  place_unplaced_vcs is det.
%
%   Write a new VC for each content that fill_vc/4 kept because its VC was missing.

place_unplaced_vcs :-
    take_state(unplaced, Unplaced, []),
    maplist(place, Unplaced).

place(Vc-Content) :-
    new_row(Vc, Row),
    Address is -Vc,
    Entry = entry(Address, Row, 0),
    put_in_vc(replace, Content, Entry),
    emit(Entry).

%!  fill_repeated_vc(+Pointer, +Vc, +First, +Later, +Marker:integer) is semidet.
%
%   Put First into a phrase's first such VC, and Later into each that follows the constant Marker, as a preposition
%   is repeated in a coordination. If Later is 0, First is repeated.

fill_repeated_vc(Pointer, Vc, First, Later, Marker) :-
    pointed(Pointer, swork(_, _, _, _, _, Entries)),
    (   First \== 0,
        append(_, [Entry|After], Entries),
        is_vc(Vc, Entry)
    ->  put_operand(First, Entry),
        (   Later == 0
        ->  Repeated = First
        ;   Repeated = Later
        ),
        foldl(repeat_after(Marker, Vc, Repeated), After, false, _)
    ;   true
    ).

repeat_after(Marker, Vc, Operand, Entry, Due0, Due) :-
    (   is_vc(Marker, Entry)
    ->  Due = true
    ;   Due0 == true,
        is_vc(Vc, Entry)
    ->  put_operand(Operand, Entry),
        Due = false
    ;   Due = Due0
    ).

put_operand(Operand, Entry) :-
    vc_content(Operand, Content),
    put_in_vc(replace, Content, Entry).
