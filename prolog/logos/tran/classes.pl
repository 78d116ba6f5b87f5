:- module(logos_classes,
          [ in_negative_class/2,        % +Class, +Swork
            has_form/2,                 % +Swork, +Form
            in_superform/3,             % +Class, +Form, +Superform
            in_table/3,                 % +Table, +Form, +Superform
            form_bits/2,                % +Swork, -Bits
            form_table/3,               % +Pass, +Class, -Table
            number_in_case/3,           % +Case, +Row, -Number
            ambiguous_case_number/4,    % +Case, +Class, +Form, -Number
            clause_boundary/1           % +Swork
          ]).
:- encoding(utf8).
:- use_module('../names').
:- use_module(rows).
:- use_module(state).

/** <module> Groups of word classes and of forms

A pattern names a group of word classes by a negative number, and a group of forms by a superform, from 20 to 99. The
grammar defines the superforms. The negative word classes are part of the engine, and these are the ones for German
source.

A class is called by its name in the dictionary, but rules reuse some for other things. That is why the classes of
adjectives and determiners go with those of verbs in TRAN3 and TRAN4.
*/

%!  in_negative_class(+Class:integer, +Swork) is semidet.
%
%   Swork is in a negative word class, from -1 to -9, as this pass defines it.

in_negative_class(-1, _) :-
    !.
in_negative_class(Negative, swork(Class, Type, Form, _, Head, _)) :-
    state(pass, Pass),
    (   listed(Pass, Negative, Classes)
    ->  memberchk(Class, Classes)
    ;   scon(Head, scon#superset, Superset),
        scon(Head, scon#set, Set),
        tested(Pass, Negative, Class, codes(Superset, Set, Type), Form)
    ->  true
    ).

% listed(Pass, Negative, Classes): the negative classes that are plain lists.
listed(1, -4, [wc#noun, wc#adjective]).
listed(1, -6, [wc#conjunction, wc#punctuation]).
listed(1, -7, [wc#second_preposition, wc#preposition, wc#conjunction]).
listed(1, -8, [wc#noun, wc#adjective, wc#determiner, wc#second_determiner, wc#arithmate]).
listed(1, -9, [wc#verb, wc#auxiliary]).
listed(2, -6, [wc#conjunction, wc#punctuation]).
listed(2, -7, [wc#second_preposition, wc#preposition, wc#conjunction]).
listed(2, -9, [wc#verb, wc#set_aside, wc#auxiliary]).
listed(3, -4, []).                  % OpenLogos has German lists for TRAN3 and TRAN4, but uses the English ones.
listed(3, -5, [wc#adverb, wc#second_adverb, wc#conjunction]).
listed(3, -6, [wc#conjunction, wc#punctuation]).
listed(3, -7, [wc#second_preposition, wc#preposition, wc#conjunction]).
listed(3, -8, [wc#noun, wc#adjective, wc#determiner, wc#second_determiner, wc#arithmate]).
listed(3, -9, [wc#verb, wc#auxiliary]).
listed(4, -4, [wc#noun, wc#set_aside]).
listed(4, -5, [wc#adverb, wc#second_adverb, wc#conjunction]).
listed(4, -7, [wc#noun, wc#verb, wc#auxiliary]).
listed(4, -8, [wc#noun, wc#adjective, wc#determiner, wc#second_determiner, wc#arithmate]).
listed(4, -9, [wc#verb, wc#auxiliary]).

% tested(Pass, Negative, Class, Codes, Form): those that exclude classes, or also look at codes or at the form.
tested(1, -2, Class, codes(Superset, _, _), _) :-
    \+ memberchk(Class, [wc#verb, wc#auxiliary]),
    \+ ( Class == wc#punctuation, memberchk(Superset, [3, 5, 6, 7, 10]) ).
tested(1, -3, Class, codes(Superset, _, _), _) :-
    \+ ( Class == wc#punctuation, memberchk(Superset, [3, 4, 5, 6, 7, 8, 10]) ).
tested(1, -5, Class, _, 1) :-
    memberchk(Class, [wc#adverb, wc#second_adverb, wc#negation, wc#conjunction]).
tested(2, -8, Class, _, Form) :-
    (   Class == wc#conjunction
    ->  Form \== 1
    ;   memberchk(Class, [wc#noun, wc#preposition])
    ).
tested(2, Negative, Class, Codes, _) :-
    Negative >= -5,
    \+ ends_second_pass_stretch(Class, Negative, Codes).
tested(3, -2, Class, codes(Superset, _, Type), Form) :-
    \+ memberchk(Class, [wc#verb, wc#adjective, wc#auxiliary, wc#determiner, wc#arithmate, wc#negation]),
    \+ ( Class == wc#punctuation,
         (   between(885, 887, Type)
         ;   Superset == type#eos
         ;   Superset == 8,
             Type-Form \== 888-48
         )
       ).
tested(Pass, -3, Class, codes(Superset, Set, Type), _) :-
    Pass >= 3,
    (   Class == wc#relative
    ->  ( Superset == 11 ; memberchk(Set, [20, 21, 24]) ; Type == 911 )
    ;   Class == wc#noun
    ).
tested(4, -2, Class, _, _) :-
    \+ memberchk(Class, [wc#verb, wc#adverb, wc#adjective, wc#relative_head, wc#auxiliary, wc#preposition,
                         wc#determiner, wc#arithmate, wc#punctuation]).
tested(4, -6, Class, _, _) :-
    Class \== wc#punctuation.

ends_second_pass_stretch(wc#verb, _, _).
ends_second_pass_stretch(wc#adjective, -5, _).
ends_second_pass_stretch(wc#set_aside, _, _).
ends_second_pass_stretch(wc#auxiliary, _, _).
ends_second_pass_stretch(wc#relative, Negative, codes(1, _, _)) :-
    memberchk(Negative, [-2, -5]).
ends_second_pass_stretch(wc#punctuation, Negative, codes(Superset, _, Type)) :-
    (   Superset == 0
    ->  Kind = Type
    ;   Kind = Superset
    ),
    (   between(885, 887, Type)
    ->  true
    ;   Negative == -3
    ->  between(6, 8, Kind)
    ;   memberchk(Kind, [8, 10])
    ).

%!  has_form(+Swork, +Form:integer) is semidet.
%
%   Swork has Form, or a form that the superform Form covers.

has_form(swork(Class, _, Actual, _, _, _), Form) :-
    (   Actual == Form
    ->  true
    ;   in_superform(Class, Actual, Form)
    ).

%!  in_superform(+Class:integer, +Form:integer, +Superform:integer) is semidet.
%!  in_table(+Table:atom, +Form:integer, +Superform:integer) is semidet.
%
%   Superform covers Form, in the table for Class, or in Table. In TRAN4 it also covers itself.

in_superform(Class, Form, Superform) :-
    Superform >= 20,
    state(pass, Pass),
    form_table(Pass, Class, Table),
    in_table(Table, Form, Superform).

in_table(Table, Form, Superform) :-
    (   Superform > 0,
        superforms(Table, Form, Superforms),
        getbit(Superforms, Superform) =:= 1
    ->  true
    ;   Form == Superform,
        between(20, 99, Form),
        state(pass, 4)
    ).

superforms(Table, Form, Superforms) :-
    state(grammar, Grammar),
    Grammar:superforms(Form, Table, Superforms),
    !.

%!  form_bits(+Swork, -Bits:integer) is det.
%
%   Bits has a bit for each form from 1 to 99 that has_form/2 accepts of Swork, and bit 0.

form_bits(swork(Class, _, Form, _, _, _), Bits) :-
    state(pass, Pass),
    form_table(Pass, Class, Table),
    Own is 1 \/ 1 << max(0, min(100, Form)),
    (   superforms(Table, Form, Superforms)
    ->  Bits is Own \/ Superforms
    ;   Bits = Own
    ).

%!  form_table(+Pass:integer, +Class:integer, -Table:atom) is det.
%
%   Which superforms a class uses: `noun`, `verb` or `other`. Later passes give nouns and verbs more classes.

form_table(Pass, Class, Table) :-
    inflecting(Pass, Nouns, Verbs),
    (   memberchk(Class, Nouns)
    ->  Table = noun
    ;   memberchk(Class, Verbs)
    ->  Table = verb
    ;   Table = other
    ).

% inflecting(Pass, Nouns, Verbs): the classes that take the superforms of nouns, and those that take the verbs'.
inflecting(1, [wc#noun, wc#pronoun], [wc#verb, wc#auxiliary]).
inflecting(2, [wc#noun, wc#pronoun, wc#set_aside, wc#nested_noun, wc#relative_head, wc#second_determiner, wc#negation],
              [wc#verb, wc#auxiliary, wc#arithmate]).
inflecting(3, [wc#noun, wc#pronoun, wc#set_aside, wc#nested_noun],
              [wc#verb, wc#adjective, wc#auxiliary, wc#determiner, wc#arithmate, wc#negation]).
inflecting(4, [wc#noun, wc#pronoun, wc#set_aside, wc#nested_noun],
              [wc#verb, wc#adverb, wc#adjective, wc#relative_head, wc#auxiliary, wc#preposition, wc#determiner,
               wc#arithmate, wc#negation]).

%!  number_in_case(+Case:integer, +Row, -Number:integer) is det.
%
%   The grammatical number of a word in case 1 to 4, or 0 if its form cannot have that case.

number_in_case(Case, Row, Number) :-
    saved_form(Row, Form),
    (   grammar(case_number(Form, Case, Known))
    ->  Number = Known
    ;   Number = 0
    ).

%!  ambiguous_case_number(+Case:integer, +Class:integer, +Form:integer, -Number:integer) is det.
%
%   The number of a noun after a preposition that takes two cases: 6 is genitive or accusative, 7 genitive or
%   dative, and any other dative or accusative. It is plural if the form can be plural in either.

ambiguous_case_number(Case, Class, Form, Number) :-
    (   Case == 6
    ->  Plurals = [86, 88]
    ;   Case == 7
    ->  Plurals = [86, 87]
    ;   Plurals = [87, 88]
    ),
    (   member(Plural, Plurals),
        in_superform(Class, Form, Plural)
    ->  Number = number#plural
    ;   Number = number#singular
    ).

%!  clause_boundary(+Swork) is semidet.
%
%   Swork is punctuation that a search for a VC does not cross. The superset that counts is that of the first entry
%   of its phrase, not of its head.

clause_boundary(swork(wc#punctuation, Type, _, _, _, Entries)) :-
    (   between(885, 887, Type)
    ->  true
    ;   Entries = [entry(_, Row, _)|_],
        scon(Row, scon#superset, Superset),
        (   between(6, 8, Superset)
        ->  true
        ;   Superset == 1,
            state(pass, 4)
        )
    ).
