:- module(logos_patterns,
          [ scope_record/1,             % -Fields
            match_pattern/5,            % +Pattern, +Length, +Scope, -End, -Stretches
            element_fails/4             % +Element, +Position, +Place, -Field
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module(classes).
:- use_module(rows).
:- use_module(state).
:- use_module(sworks).
:- use_module(tagsets).

/** <module> Matching a rule's pattern (its SP line)

A pattern is a list of e(Class, Type, Form), with `any` for a wildcard and tagset(Test) for a tagset, and of
stretch(Element, Most), which repeats Element up to Most times.
A WC10 rule's pattern is without its first element, which only names its block.

A Scope is scope(Start, Last, Reach, Header). No element lies beyond Last, and no stretch, nor the elements that
end it, beyond Reach. Header is 1 in a WC10 rule, and otherwise 0.
*/

%!  scope_record(-Fields) is det.
%
%   The names of the fields of the record `scope`, for modules that use them: see fields.pl.

:- fields(scope(start, last, reach, header)).

%!  match_pattern(+Pattern, +Length, +Scope, -End, -Stretches) is semidet.
%
%   Pattern, of Length elements, matches from the scope's start. End is the position after the match, except that
%   it is the match's last if the pattern ends with the elements that end a stretch.

match_pattern(Pattern, Length, Scope, End, Stretches) :-
    field(scope:start, Scope, Start),
    elements(Pattern, 1, Start, Scope, [], Stretches, End),
    (   Stretches == []
    ->  true
    ;   room_for(Length, Start)
    ).

% Near the end of the sentence a long pattern is not tried, even if empty stretches would let it fit.
room_for(Length, Start) :-
    swork_count(Count),
    Left is Count - Start + 1,
    Length =< min(2 * Left - 1, Left + 3).

elements([], _, End, _, Stretches, Stretches, End).
elements([Element|Pattern], Number, Position, Scope, Stretches0, Stretches, End) :-
    Scope = scope(Start, Last, Reach, Header),
    (   Element = stretch(Repeated, Most)
    ->  lookahead(Pattern, Ending, Rest),
        From is Number + Header,
        Limit is min(Last, Reach),
        stretch(0, Position, run(Repeated, Most, Ending, Limit, Start, Stretches0, From), Covered),
        Extra is Covered - 1,
        append(Stretches0, [Number-Extra], Stretches1),
        length(Ending, Taken),
        After is Position + Covered + Taken,
        (   Rest == []
        ->  End is After - 1,
            Stretches = Stretches1
        ;   Next is Number + 1 + Taken,
            elements(Rest, Next, After, Scope, Stretches1, Stretches, End)
        )
    ;   Position =< Last,
        element(Element, Position, place(Start, Stretches0, 0, 0)),
        Next is Number + 1,
        After is Position + 1,
        elements(Pattern, Next, After, Scope, Stretches0, Stretches, End)
    ).

lookahead([First, Second|Rest], [First, Second], Rest) :-
    Second = e(_, _, _),
    !.
lookahead([First|Rest], [First], Rest).

% A stretch stops at the first place where its ending, the next one or two elements, matches. If the rest of the pattern
% then fails, no longer stretch is tried.
stretch(Count, Position, Run, Covered) :-
    Run = run(Repeated, Most, Ending, Limit, Start, Stretches, From),
    Position =< Limit,
    Extra is Count - 1,
    ending(Ending, Position, Limit, place(Start, Stretches, From, Extra), Ends),
    (   Ends == true
    ->  Covered = Count
    ;   Count < Most,
        element(Repeated, Position, place(Start, Stretches, From, Count)),
        \+ swork_at(Position, swork(wc#punctuation, type#eos, _, _, _, _)),
        More is Count + 1,
        Next is Position + 1,
        stretch(More, Next, Run, Covered)
    ).

ending([], _, _, _, true).
ending([Element|Ending], Position, Limit, Place, Ends) :-
    Position =< Limit,
    (   element(Element, Position, Place)
    ->  Next is Position + 1,
        ending(Ending, Next, Limit, Place, Ends)
    ;   Ends = false
    ).

element(e(Class, Type, Form), Position, Place) :-
    swork_at(Position, Swork),
    class_matches(Class, Swork),
    form_matches(Form, Swork),
    type_matches(Type, Swork, Place).

%!  element_fails(+Element, +Position, +Place, -Field) is semidet.
%
%   The swork at Position does not match Element, because of Field: `class`, `type`, `tagset` or `form`.

element_fails(e(Class, Type, Form), Position, Place, Field) :-
    swork_at(Position, Swork),
    (   \+ class_matches(Class, Swork)
    ->  Field = class
    ;   \+ type_matches(Type, Swork, Place)
    ->  (   Type = tagset(_)
        ->  Field = tagset
        ;   Field = type
        )
    ;   \+ form_matches(Form, Swork),
        Field = form
    ).

class_matches(any, _) :-
    !.
class_matches(Class, Swork) :-
    (   Class > 0
    ->  field(swork:class, Swork, Class)
    ;   in_negative_class(Class, Swork)
    ).

type_matches(any, _, _) :-
    !.
type_matches(tagset(Test), Swork, Place) :-
    !,
    tagset_holds(Test, Swork, Place).
type_matches(Type, Swork, _) :-
    semantic_codes(Swork, Codes),
    memberchk(Type, Codes).

form_matches(any, _) :-
    !.
form_matches(Form, Swork) :-
    (   Form > 0
    ->  has_form(Swork, Form)
    ;   Source is -Form,
        Swork = swork(Class, _, _, _, Head, _),
        scon(Head, scon#source_feature, Actual),
        (   Class == wc#adjective,
            first_pass
        ->  scon(Head, scon#superset, Superset),
            adjective_source(Source, Superset, Actual)
        ;   Actual == Source
        ->  true
        ;   Class-Source-Actual == wc#verb-2-6
        )
    ).

% A negative form in a pattern tests scon#source_feature. For adjectives in TRAN1 two of them also test the superset:
% -4 asks for a descriptive or verbal adjective, and -5 for a descriptive one.
adjective_source(4, Superset, Actual) :-
    !,
    between(13, 16, Superset),
    memberchk(Actual, [2, 4, 8]).
adjective_source(5, Superset, Actual) :-
    !,
    Superset-Actual == 13-5.
adjective_source(Source, _, Source).
