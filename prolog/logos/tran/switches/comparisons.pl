:- module(logos_comparisons,
          [ if_same_codes/6,            % +Levels, +First, +Second, +Third, +Block, -Flow
            if_second_is_subject/5,     % +First, +Verb, +Second, +Block, -Flow
            compare_cells/3             % +First, +Second, +Result
          ]).
:- encoding(utf8).
:- use_module('../../names').
:- use_module('../classes').
:- use_module('../state').
:- use_module('../sworks').

/** <module> Switches that compare elements
*/

%!  if_same_codes(+Levels:between(1, 3), +First, +Second, +Third, +Block:integer, -Flow) is semidet.
%
%   Go to a WC9 rule if the pointed elements share their superset, also their set, or also their type. Third may be 0.

if_same_codes(Levels, First, Second, Third, Block, Flow) :-
    exclude(==(0), [First, Second, Third], Pointers),
    maplist(codes(Levels), Pointers, [Codes|Others]),
    (   maplist(==(Codes), Others)
    ->  Flow = jump(Block)
    ;   Flow = next
    ).

codes(Levels, Pointer, Codes) :-
    pointed(Pointer, Swork),
    semantic_codes(Swork, All),
    length(Codes, Levels),
    append(Codes, _, All).

%!  compare_cells(+First:integer, +Second:integer, +Result:integer) is semidet.
%
%   Set the cell Result to 1 if two cells are equal, and otherwise to 0.

compare_cells(First, Second, Result) :-
    set_cell(Result, 0),
    cell(First, One),
    cell(Second, Other),
    (   One == Other
    ->  set_cell(Result, 1)
    ;   true
    ).

%!  if_second_is_subject(+First, +Verb, +Second, +Block:integer, -Flow) is semidet.
%
%   Go to a WC9 rule if the second of two noun phrases is the likelier subject. Number and case decide if they can.
%   Otherwise an agent is preferred.

if_second_is_subject(FirstPointer, VerbPointer, SecondPointer, Block, Flow) :-
    maplist(pointed, [FirstPointer, VerbPointer, SecondPointer], [First, Verb, Second]),
    (   second_is_subject(First, Verb, Second)
    ->  Flow = jump(Block)
    ;   Flow = next
    ).

second_is_subject(First, Verb, Second) :-
    semantic_codes(Verb, [Superset, Set, Type]),
    \+ memberchk(Superset, [1, 11]),
    (   can_be(Verb, plural_verb)
    ->  Subject = plural_subject
    ;   Subject = singular_subject
    ),
    can_be(Second, Subject),
    (   \+ can_be(First, Subject)
    ->  true
    ;   \+ memberchk(Set-Type, [26-399, 25-306, 24-897, 87-461]),
        can_be(First, object),
        (   \+ can_be(Second, object)
        ->  true
        ;   better_agent(Second, First, Superset)
        )
    ).

can_be(swork(Class, _, Form, _, _, _), Role) :-
    memberchk(Role-Superform, [plural_verb-65, singular_subject-81, plural_subject-85, object-94]),
    form_table(4, Class, Table),
    Table \== other,
    in_table(Table, Form, Superform).

better_agent(Second, First, VerbSuperset) :-
    semantic_codes(First, Rival),
    semantic_codes(Second, Codes),
    (   memberchk(VerbSuperset, [2, 4]),
        ( animate(Rival) ; animate(Codes) )
    ->  \+ animate(Rival)
    ;   \+ agentive(Rival),
        \+ ( First = swork(wc#noun, _, 33, _, _, _), memberchk(1, Rival) ),
        (   agentive(Codes),
            ( animate(Codes) ; \+ weakly_agentive(Rival) )
        ->  true
        ;   adverbial(Rival)
        )
    ).

animate([5, _, _]).

agentive(Codes) :-
    Codes = [Superset, Set, _],
    \+ memberchk(Superset, [4, 7]),
    (   Superset-Set == 9-94
    ->  true
    ;   \+ intersection(Codes, [5, 26, 35, 74, 83], [])
    ).

weakly_agentive(Codes) :-
    \+ intersection(Codes, [1, 4, 7, 23, 34, 41, 76, 749], []).

adverbial(Codes) :-
    memberchk(Codes, [[8, _, 166], [10, _, 176], [10, _, 177], [_, 52, 789]]).
