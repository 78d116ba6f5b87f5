:- module(logos_registers,
          [ agreement_record/1,         % -Fields
            register/2,                 % +Name, ?Value
            set_register/2,             % +Name, +Value
            take_register/2,            % +Name, -Value
            noun_register/2,            % +Name, ?Value
            remember_noun/1,            % +Row
            main_case/1,                % ?Case
            forget_case/0,
            degree_word/2               % +Row, -Content
          ]).
:- encoding(utf8).
:- use_module('../../../fields').
:- use_module('../../names').
:- use_module('../rows').
:- use_module('../state').

/** <module> The current gender, number, person and case

There is one set for the main clause, one for a relative clause, and one that the last head noun left.
*/

%!  agreement_record(-Fields) is det.
%
%   The names of the fields of the record `agreement`, for modules that use them: see fields.pl.

:- fields(agreement(gender, number, person, case)).

% place(Name, Place) finds a field whose name is only known at run time.
term_expansion(places, Places) :-
    agreement_record(Fields),
    findall(place(Name, Place), arg(Place, Fields, Name), Places).

places.

current(Agreement) :-
    (   state(relative, 0)
    ->  state(main, Agreement)
    ;   state(inner, Agreement)
    ).

%!  register(+Name:atom, ?Value:integer) is semidet.
%!  set_register(+Name:atom, +Value:integer) is det.
%!  take_register(+Name:atom, -Value:integer) is det.
%
%   Read, write, or read and clear the clause's `gender`, `number`, `person` or `case`.

register(Name, Value) :-
    place(Name, Place),
    current(Agreement),
    arg(Place, Agreement, Value).

set_register(Name, Value) :-
    place(Name, Place),
    current(Agreement),
    setarg(Place, Agreement, Value).

take_register(Name, Value) :-
    register(Name, Value),
    set_register(Name, 0).

%!  noun_register(+Name:atom, ?Value:integer) is semidet.
%!  remember_noun(+Row) is det.
%
%   Read and write what the last head noun had.

noun_register(Name, Value) :-
    place(Name, Place),
    state(noun, Agreement),
    arg(Place, Agreement, Value).

remember_noun(Row) :-
    maplist(scon(Row), [scon#gender, scon#number, scon#person, scon#inflection], [Gender, Number, Person, Case]),
    set_state(noun, agreement(Gender, Number, Person, Case)).

%!  main_case(?Case:integer) is semidet.
%!  forget_case is det.
%
%   Read and clear the main clause's case: that of the last preposition, until its noun has taken it.

main_case(Case) :-
    state(main, agreement(_, _, _, Case)).

forget_case :-
    state(main, Agreement),
    set_field(agreement:case, Agreement, 0).

%!  degree_word(+Row, -Content:integer) is semidet.
%
%   Row is a comparative or a superlative, and Content is the address of "more" or "most".

degree_word(Row, Content) :-
    scon(Row, scon#overflow_3b, Degree),
    memberchk(Degree-Content, [8-address#more, 9-address#most]).
