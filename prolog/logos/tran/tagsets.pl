:- module(logos_tagsets,
          [ tagset_holds/3              % +Tagset, +Swork, +Place
          ]).
:- encoding(utf8).
:- use_module('../names').
:- use_module('../watch').
:- use_module(classes).
:- use_module(rows).
:- use_module(state).
:- use_module(sworks).

/** <module> Tagsets of TRAN rules

A tagset is a test that stands in the place of an element's type. It is about `self`, the swork that the element is
matched against, or about another element, given by its number.

The tagset 8000 lists shapes: triples of class, type and form. Its first two may be a pair, to be fitted by one swork
and then by a later one. The register `pair` is `none` before that, `half` after the first and `whole` after the second.
*/

%!  tagset_holds(+Tagset, +Swork, +Place) is semidet.
%
%   Place says where the elements are while a match is under way: place(Start, Stretches, From, Extra). Stretches
%   are the finished ones. The one being tried moves the elements from number From on by Extra.

tagset_holds(and(Left, Right), Swork, Place) :-
    tagset_holds(Left, Swork, Place),
    tagset_holds(Right, Swork, Place).
tagset_holds(or(Left, Right), Swork, Place) :-
    (   tagset_holds(Left, Swork, Place)
    ->  true
    ;   tagset_holds(Right, Swork, Place)
    ).
tagset_holds(not(Test), Swork, Place) :-
    \+ tagset_holds(Test, Swork, Place).
tagset_holds(types(Subject, Types), Self, Place) :-
    subject(Subject, Self, Place, Swork),
    semantic_codes(Swork, Codes),
    member(Code, Codes),
    memberchk(Code, Types),
    !.
tagset_holds(type_pairs(Subject, Pairs), Self, Place) :-
    subject(Subject, Self, Place, Swork),
    semantic_codes(Swork, Codes),
    member(First-Second, Pairs),
    select(First, Codes, Others),
    memberchk(Second, Others),
    !.
tagset_holds(words(Subject, Kinds, Hashes), Self, Place) :-
    subject(Subject, Self, Place, swork(_, _, _, Word, _, _)),
    member(Kind, Kinds),
    word_of(Word, Kind, Hash),
    memberchk(Hash, Hashes),
    !.
tagset_holds(codes(Subject, Supersets, Sets, Types), Self, Place) :-
    subject(Subject, Self, Place, swork(_, Type, _, Word, _, _)),
    (   memberchk(Type, Types)
    ;   scon(Word, scon#set, Set),
        memberchk(Set, Sets)
    ;   scon(Word, scon#superset, Superset),
        memberchk(Superset, Supersets)
    ),
    !.
tagset_holds(classes(Subject, Classes), Self, Place) :-
    subject(Subject, Self, Place, swork(Class, _, _, _, _, _)),
    memberchk(Class, Classes).
tagset_holds(cell(Cell, Value), _, _) :-
    cell(Cell, Value).
tagset_holds(scon(Subject, Scon, Value), Self, Place) :-
    subject(Subject, Self, Place, swork(_, _, _, Word, _, _)),
    scon(Word, Scon, Value).
tagset_holds(same(What, First, Second), Self, Place) :-
    subject(First, Self, Place, One),
    subject(Second, Self, Place, Other),
    property(What, One, Value),
    property(What, Other, Value).
tagset_holds(fits(Shapes), Swork, _) :-
    fits(Shapes, Swork).
tagset_holds(fits_pair(Sense, First, Second, Others), Swork, _) :-
    state(pair, Seen),
    (   Seen == none,
        fits([First], Swork)
    ->  set_state(pair, half)
    ;   Seen == half,
        fits([Second], Swork)
    ->  Sense == includes,
        set_state(pair, whole)
    ;   fits(Others, Swork)
    ).
tagset_holds(unsupported(Rule, Message), _, _) :-
    warn_despite_failure(Rule, Message),
    fail.

subject(self, Swork, _, Swork) :-
    !.
subject(Element, _, place(Start, Stretches, From, Extra), Swork) :-
    (   Element >= From
    ->  Position0 is Start + Element - 1 + Extra
    ;   Position0 is Start + Element - 1
    ),
    foldl(stretch_before(Element), Stretches, Position0, Position),
    swork_at(Position, Swork).

stretch_before(Element, Stretch-Extra, Position0, Position) :-
    (   Element > Stretch
    ->  Position is Position0 + Extra
    ;   Position = Position0
    ).

property(scon(Scon), swork(_, _, _, Word, _, _), Value) :-
    !,
    scon(Word, Scon, Value).
property(Field, Swork, Value) :-
    swork_field(Field, Swork, Value).

% A shape is shape(Sense, Tests), and its tests give the verdict `yes`, `no` or `undecided`. The first shape with a yes
% or a no decides, and the sense `excludes` reverses its verdict. The last shape's `undecided` counts as a no.
fits([shape(Sense, Tests)|Shapes], Swork) :-
    verdict(Tests, Swork, Verdict),
    (   Verdict == yes
    ->  Sense == includes
    ;   ( Verdict == no ; Shapes == [] )
    ->  Sense == excludes
    ;   fits(Shapes, Swork)
    ).

verdict([], _, yes).
verdict([Test|Tests], Swork, Verdict) :-
    (   Test = needs(Needed)
    ->  (   has(Needed, Swork)
        ->  verdict(Tests, Swork, Verdict)
        ;   Verdict = no
        )
    ;   Test = bars(Barred)
    ->  (   has(Barred, Swork)
        ->  Verdict = no
        ;   Verdict = undecided
        )
    ;   has(Test, Swork)
    ->  verdict(Tests, Swork, Verdict)
    ;   Verdict = undecided
    ).

has(class(Class), swork(Class, _, _, _, _, _)).
has(negative(Class), Swork) :-
    in_negative_class(Class, Swork).
has(type(Type), Swork) :-
    semantic_codes(Swork, Codes),
    memberchk(Type, Codes).
has(form(Form), Swork) :-
    has_form(Swork, Form).
has(saved_form(Form), swork(_, _, _, Word, _, _)) :-
    saved_form(Word, Form).
has(scon(Scon, Value), swork(_, _, _, _, Head, _)) :-
    scon(Head, Scon, Value).
