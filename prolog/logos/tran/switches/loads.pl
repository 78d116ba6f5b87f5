:- module(logos_loads,
          [ load_any/2,                 % +Code, +Operand
            load_element/2,             % +Element, +Operand
            load_swork/3,               % +Swork, +Operand, +Degree
            loaded_sworks/2,            % +Code, -Sworks
            load_constant/2,            % +Constant, +Operand
            reserve_vc/2,               % +Vc, +Operand
            degree_vc/1,                % +Content
            inhibit/1,                  % +Constant
            enable_conjunctions/0,
            enable_article/0,
            select_black_hole/2         % +Where, +Count
          ]).
:- encoding(utf8).
:- use_module('../../../fields').
:- use_module('../../names').
:- use_module('../output').
:- use_module('../rows').
:- use_module('../state').
:- use_module('../sworks').
:- use_module(registers).
:- use_module(vcs).

/** <module> Loading elements, constants and VCs into the OPADR
*/

%!  load_any(+Code:integer, +Operand:integer) is semidet.
%
%   Load an element, a VC or a constant, as Code says.

load_any(Code, Operand) :-
    (   between(-10, 9, Code)
    ->  Element is -Code,
        load_element(Element, Operand)
    ;   between(99, 120, Code)
    ->  reserve_vc(Code, Operand)
    ;   Code > 120,
        load_constant(Code, Operand)
    ).

%!  load_element(+Element:integer, +Operand:integer) is semidet.
%
%   Copy an element's phrase to the output, or the phrases of a stretch. Operand 1 to 4 chooses an alternate word
%   class, and one above 120 is a constant that replaces the head.

load_element(Element, Operand) :-
    Code is -Element,
    loaded_sworks(Code, Sworks),
    maplist(load_with(Operand), Sworks).

load_with(Operand, Swork) :-
    load_swork(Swork, Operand, none).

%!  loaded_sworks(+Code:integer, -Sworks:list) is semidet.
%
%   The sworks that a load such as -1 names: one, or any number for a stretch.

loaded_sworks(Code, Sworks) :-
    Element is -Code,
    element_position(Element, First),
    state(frame, frame(_, Stretches)),
    (   memberchk(Element-Extra, Stretches)
    ->  Last is First + Extra,
        findall(Position, between(First, Last, Position), Positions),
        maplist(swork_at, Positions, Sworks)
    ;   swork_at(First, Swork),
        Sworks = [Swork]
    ).

%!  load_swork(+Swork, +Operand:integer, +Degree) is det.
%
%   As load_element/2. Degree is `none`; `adjectives`, to put "more" or "most" before each compared adjective; or
%   head(Content), to put a VC with Content before the head.

load_swork(Swork, Operand, Degree) :-
    (   state(open, [])
    ->  true
    ;   complain("an element was loaded while a clause was open, and will be read again when that is closed", [])
    ),
    (   state(splitting, true)
    ->  next_phrase(Swork)
    ;   true
    ),
    Swork = swork(_, _, _, _, Head, Entries),
    (   first_pass
    ->  Entries = [entry(Address, _, _)],
        load_word(Head, Address, Operand)
    ;   foldl(load_entry(Head, Operand), Entries, Degree, _)
    ),
    take_state(on_load, Request, none),
    after_load(Request, Swork).

load_word(Row, Address, Given) :-
    (   unlocked(Row)
    ->  Operand = Given
    ;   Operand = 0
    ),
    (   take_state(lock_next, true, false)
    ->  scon(Row, scon#kind, Kind),
        Flipped is -Kind,
        set_scon(scon#kind, Flipped, Row)
    ;   true
    ),
    (   Operand > 120
    ->  set_scons([scon#overflow_2b-0, scon#alternate_class-1, scon#target_pat-0], Row),
        Loaded is -Operand
    ;   Loaded = Address,
        (   Operand == 1,
            take_state(alternate, Class, 0),
            Class > 0
        ->  set_scon(scon#alternate_class, Class, Row)
        ;   set_scon(scon#alternate_class, Operand, Row)
        )
    ),
    emit(entry(Loaded, Row, 0)).

load_entry(Head, Operand, entry(Address, Row, Content), Degree0, Degree) :-
    before_entry(Degree0, Head, Row, Degree, After),
    (   Operand \== 0,
        unlocked(Row),
        \+ vc_row(Row)
    ->  change_on_load(Operand, Head, Row, Address, Loaded)
    ;   Loaded = Address
    ),
    emit(entry(Loaded, Row, Content)),
    maplist(emit, After).

change_on_load(Operand, Head, Row, Address, Loaded) :-
    (   Operand > 120,
        same_term(Row, Head)
    ->  set_scons([scon#overflow_2b-0, scon#target_pat-0], Row),
        Loaded is -Operand
    ;   Loaded = Address,
        (   Operand =< 4
        ->  set_scon(scon#alternate_class, Operand, Row)
        ;   true
        )
    ).

before_entry(head(Content), Head, Row, none, []) :-
    same_term(Row, Head),
    !,
    degree_vc(Content).
before_entry(adjectives, Head, Row, adjectives, After) :-
    scon(Row, scon#kind, wc#adjective),
    !,
    (   degree_word(Row, Content)
    ->  (   state(entries, [Last|_]),
            Last = entry(address#degree_vc, Vc, _)
        ->  set_field(entry:content, Last, Content),
            Constant is -Content,
            set_scon(scon#content, Constant, Vc)
        ;   degree_vc(Content)
        )
    ;   true
    ),
    (   scon(Row, scon#superset, 15)           % A participle used as an adverb takes a suffix.
    ->  After = [entry(-233, Head, 0)]
    ;   After = []
    ).
before_entry(Degree, _, _, Degree, []).

%!  degree_vc(+Content:integer) is det.
%
%   Write the VC that holds "more" or "most".

degree_vc(Content) :-
    new_row(vc#degree, Row),
    Constant is -Content,
    set_scon(scon#content, Constant, Row),
    emit(entry(address#degree_vc, Row, Content)).

after_load(none, _).
after_load(take_case, swork(_, _, _, _, Head, _)) :-
    saved_form(Head, Case),
    set_register(case, Case).
after_load(give_case(Operand), Swork) :-
    field(swork:head, Swork, Head),
    (   first_pass
    ->  (   Operand > 0
        ->  Case = Operand
        ;   saved_form(Head, Case)
        ),
        set_scon(scon#inflection, Case, Head)
    ;   unlocked(Head),
        scon_operand(scon#overflow_2b, Operand, Case)
    ->  rows(Swork, Rows),
        maplist(set_unlocked(scon#inflection, Case), Rows)
    ;   true
    ).

%!  load_constant(+Constant:integer, +Operand:integer) is det.
%
%   Write a constant, unless it is inhibited.

load_constant(Constant, Operand) :-
    (   constant_row(Constant, Row)
    ->  (   first_pass,
            Operand > 20
        ->  true
        ;   set_scon(scon#alternate_class, Operand, Row)
        ),
        (   Constant == constant#black_hole     % It opens the words that go into a black hole.
        ->  state(black_hole, Target-Count),
            set_scons([scon#hole_count-Count, scon#hole_owner-Target], Row)
        ;   true
        ),
        Address is -Constant,
        emit(entry(Address, Row, 0))
    ;   first_pass,
        \+ used_once(Constant)
    ->  allow([Constant])
    ;   true
    ).

% Row is a new one for Constant. It fails if the constant is inhibited.
constant_row(Constant, Row) :-
    (   Constant =< 130
    ->  new_row(kind#low_constant, Row)
    ;   use_constant(Constant),
        new_row(kind#constant, Row),
        set_scon(scon#content, Constant, Row)
    ).

use_constant(Constant) :-
    state(inhibited, Inhibited),
    \+ memberchk(Constant, Inhibited),
    (   used_once(Constant),
        first_pass
    ->  inhibit(Constant)
    ;   true
    ).

% In TRAN1 these are inhibited except just after a rule has enabled them.
used_once(146).
used_once(160).
used_once(579).

%!  inhibit(+Operand:integer) is det.
%!  enable_conjunctions is det.
%!  enable_article is det.
%
%   Keep a constant from being loaded; in TRAN1, only the next time. An operand up to 130 is no constant that
%   can be inhibited, and does nothing at run time. enable_conjunctions/0 lifts the inhibition of the constants 146 and
%   160, which TRAN1 starts with, and enable_article/0 that of the article.

inhibit(Constant) :-
    (   Constant > 130,
        ( first_pass ; Constant =< 500 )
    ->  state(inhibited, Inhibited),
        set_state(inhibited, [Constant|Inhibited])
    ;   true
    ).

enable_conjunctions :-
    allow([146, 160]).

enable_article :-
    allow([constant#article]).

allow(Constants) :-
    state(inhibited, Before),
    subtract(Before, Constants, After),
    set_state(inhibited, After).

%!  reserve_vc(+Vc:integer, +Operand:integer) is semidet.
%
%   Write a VC. It is empty, or holds the constant or the pointed element that Operand names.

reserve_vc(Vc, Operand) :-
    Address is -Vc,
    (   claim_awaited_vc(Address, Entry)
    ->  emit(Entry)
    ;   Operand < 0,
        first_pass
    ->  pointed(Operand, swork(_, _, _, _, Row, [entry(Content, _, _)])),
        emit(entry(Address, Row, Content))
    ;   new_row(Vc, Row),
        first_content(Operand, Row, Content),
        emit(entry(Address, Row, Content))
    ).

first_content(0, _, 0) :-
    !.
first_content(Operand, Row, Content) :-
    (   Operand < 0
    ->  pointed(Operand, Swork),
        set_scon(scon#content, Operand, Row),
        filled_items(Swork, Items),
        Content = group(Items)
    ;   (   first_pass
        ->  set_scon(scon#content, Operand, Row)
        ;   true
        ),
        (   use_constant(Operand)
        ->  Content is -Operand
        ;   Content = 0
        )
    ).

%!  select_black_hole(+Where:integer, +Count:integer) is semidet.
%
%   Say which word's black hole the next constant 868 opens. Where is a pointer, a cell that holds a row's number,
%   800 or 900 for the nearest to the left or right, or 0 for none.

select_black_hole(Where, Count) :-
    (   Where == 0
    ->  Hole = 0-0
    ;   pointer(Where)
    ->  pointed(Where, swork(_, _, _, Word, _, _)),
        row_number(Word, Number),
        Hole = Number-Count
    ;   memberchk(Where, [800, 900])
    ->  Hole = Where-Count
    ;   cell(Where, Number),
        Hole = Number-Count
    ),
    set_state(black_hole, Hole).
