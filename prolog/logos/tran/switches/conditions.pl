:- module(logos_conditions,
          [ holds/1                     % +Condition
          ]).
:- encoding(utf8).
:- use_module('../../names').
:- use_module('../classes').
:- use_module('../rows').
:- use_module('../state').
:- use_module('../sworks').

/** <module> The tests of cells and SCONs that choose a path
*/

%!  holds(+Condition:list(list)) is semidet.
%
%   All the tests of one of the lists are true. A test is cell(Cell, Value) or scon(Element, Scon, Value), where
%   Element is a pointer or a cell that holds a row's number. The hundreds of Cell or Scon say how to compare:
%   400 added to a cell or 200 to a SCON means "not equal", and 500, 600 or 700 makes Value a superform of nouns, of
%   verbs or of other words.

holds(Alternatives) :-
    member(Tests, Alternatives),
    maplist(true_test, Tests),
    !.

true_test(cell(Coded, Expected)) :-
    Manner is (Coded - 1) // 100,
    (   Manner > 3
    ->  Cell is Coded - Manner * 100,
        cell(Cell, Value),
        compares(Manner, 4, Value, Expected)
    ;   cell(Coded, Expected)
    ).
true_test(scon(Element, Coded, Expected)) :-
    (   Element < -70
    ->  pointed_head(Element, Row)
    ;   cell(Element, Number),
        numbered_row(Number, Row)
    ),
    (   Coded > scon#last
    ->  divmod(Coded, 100, Manner, Scon),
        scon(Row, Scon, Value),
        compares(Manner, 2, Value, Expected)
    ;   scon(Row, Coded, Expected)
    ).

compares(Manner, Negation, Value, Expected) :-
    (   Manner == Negation
    ->  Value \== Expected
    ;   memberchk(Manner-Table, [5-noun, 6-verb, 7-other]),
        in_table(Table, Value, Expected)
    ).
