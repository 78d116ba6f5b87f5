:- module(logos_heads,
          [ load_verb/3,                % +Tense, +Code, +Operand
            load_noun/3,                % +Case, +Code, +Operand
            preset_case/1,              % +Operand
            alternate_target/3,         % +Swork, +Rows, +Also
            first_loaded/3,             % +Code, +Operand, :Load
            default_number/2            % +Row, -Number
          ]).
:- encoding(utf8).
:- use_module('../../../fields').
:- use_module('../../names').
:- use_module('../classes').
:- use_module('../output').
:- use_module('../rows').
:- use_module('../state').
:- use_module('../sworks').
:- use_module(loads).
:- use_module(registers).

/** <module> Loading the verb or the noun that heads a phrase
*/

:- meta_predicate first_loaded(+, +, 1).

%!  first_loaded(+Code:integer, +Operand:integer, :Load) is semidet.
%
%   Call Load on the swork that Code names. Of a stretch, it gets the first, and the others are loaded plainly.

first_loaded(Code, Operand, Load) :-
    loaded_sworks(Code, Sworks),
    (   Sworks = [First|Others]
    ->  call(Load, First),
        maplist(load_other(Operand), Others)
    ;   true
    ).

load_other(Operand, Swork) :-
    load_swork(Swork, Operand, none).

%!  load_verb(+Tense:integer, +Code:integer, +Operand:integer) is semidet.
%
%   Load a verb, and give it Tense and the current agreement.

load_verb(Tense, Code, Operand) :-
    first_loaded(Code, Operand, verb(Tense, Operand)).

verb(Given, Operand, Swork) :-
    load_swork(Swork, Operand, none),
    (   state(relative, 2)
    ->  set_state(relative, 0)
    ;   true
    ),
    take_state(tense, Current, 0),
    (   first_pass
    ->  word_verb(Given, Current, Operand, Swork)
    ;   phrase_verb(Given, Current, Swork)
    ),
    (   state(relative, 1)          % The relative clause ends with the verb after this one.
    ->  set_state(relative, 2)
    ;   true
    ),
    (   state(pass, Pass),
        Pass =< 2
    ->  set_state(spread_verb, true)
    ;   true
    ).

word_verb(Given, Current, Operand, swork(_, _, Form, _, Row, _)) :-
    inhibit(146),
    take_register(gender, Gender),
    take_register(person, Person),
    (   take_state(verb_number, Number, 0),
        Number \== 0
    ->  true
    ;   take_register(number, Number)
    ),
    subtract([scon#gender-Gender, scon#number-Number, scon#person-Person],
             [scon#gender-0, scon#number-0, scon#person-0], Known),
    set_scons(Known, Row),
    (   Current > 0
    ->  Tense = Current
    ;   between(tense#present, tense#past, Given),
        \+ scon(Row, scon#overflow_3b, 6),
        follows_auxiliary
    ->  Tense = tense#infinitive
    ;   Tense = Given
    ),
    set_scon(scon#inflection, Tense, Row),
    (   memberchk(Form, [1, 4, 5, 8, 11, 12, 16, 17, 19])
    ->  set_scon(scon#number, number#plural, Row)
    ;   memberchk(Form, [2, 3, 6, 9, 13])
    ->  set_scon(scon#number, number#singular, Row)
    ;   true
    ),
    state(main, Agreement),
    set_field(agreement:case, Agreement, 1),
    alternate_verb(Operand, Row).

follows_auxiliary :-
    state(spread_from, Start),
    entries_since(Start, Entries),
    memberchk(entry(address#auxiliary_vc, _, Content), Entries),
    Content \== 0.

alternate_verb(Operand, Row) :-
    state(alternate, Alternate),
    (   Alternate == 2              % The verb is translated as a noun.
    ->  state(phrase, Phrase),
        set_field(swork:class, Phrase, wc#noun),
        set_field(swork:form, Phrase, 45)
    ;   Alternate > 2
    ->  set_scon(scon#alternate_class, Alternate, Row)
    ;   true
    ),
    (   ( Alternate >= 2 ; Operand > 1 )
    ->  set_state(alternate, 0)
    ;   true
    ).

phrase_verb(Given, Current, Swork) :-
    rows(Swork, All),
    include(unlocked, All, Rows),
    (   ( take_state(agreement_set, true, false) ; \+ state(pass, 2) )
    ->  maplist(register, [gender, number, person], [Gender, Number, Person]),
        subtract([scon#gender-Gender, scon#number-Number, scon#person-Person],
                 [scon#gender-0, scon#number-0, scon#person-person#third], Known),
        maplist(set_scons(Known), Rows)
    ;   true
    ),
    (   member(Tense, [Current, Given]),
        Tense \== 0
    ->  exclude(vc_row, Rows, Words),
        maplist(set_scon(scon#inflection, Tense), Words)
    ;   true
    ),
    (   state(pass, 4)
    ->  govern_case(Swork)
    ;   true
    ).

% A verb's overflow 2b is the case of its object, or 4 more than that.
govern_case(swork(_, _, _, _, Head, _)) :-
    scon(Head, scon#overflow_2b, Overflow),
    (   between(5, 8, Overflow)
    ->  Case is Overflow - 4
    ;   Case = Overflow
    ),
    set_register(case, Case).

%!  load_noun(+Case:integer, +Code:integer, +Operand:integer) is semidet.
%
%   Load a noun as the head of its phrase, and settle its number and case. Case is 0 to leave that alone, or -99
%   for the current one.

load_noun(Case, Code, Operand) :-
    first_loaded(Code, Operand, noun(Case, Operand)).

noun(Case, Operand, Swork) :-
    load_swork(Swork, Operand, none),
    (   first_pass
    ->  word_noun(Case, Swork)
    ;   phrase_noun(Case, Swork)
    ).

become_head(Swork) :-
    (   state(fixed, false)
    ->  name_phrase(Swork),
        state(suppressed, Suppressed),
        set_states([fixed-true, noun_is_head-Suppressed])
    ;   first_pass                  % A second noun gives its agreement only to what this rule loads.
    ->  state(rule_start, Start),
        set_state(spread_from, Start)
    ;   true
    ).

word_noun(Case, Swork) :-
    field(swork:head, Swork, Row),
    take_register(number, Current),
    (   unlocked(Row)
    ->  (   scon(Row, scon#inflection, 0),
            ( Case > 1 ; Case == -99 )
        ->  case_operand(Case, Value),
            set_scon(scon#inflection, Value, Row)
        ;   true
        ),
        noun_number(Current, Row)
    ;   true
    ),
    remember_noun(Row),
    become_head(Swork),
    (   take_state(lock_noun, true, false)
    ->  lock_row(Row)
    ;   true
    ),
    forget_case,
    enable_article,
    set_state(spread_noun, true).

% Overflow 2b from 4 to 9 means that the target has only a singular or only a plural.
noun_number(Current, Row) :-
    scon(Row, scon#overflow_2b, Overflow),
    (   Overflow == 9,
        scon(Row, scon#overflow_3b, 9)
    ->  Regular = false
    ;   Regular = true
    ),
    (   Regular == true,
        between(4, 9, Overflow)
    ->  Number is (Overflow - 1) // 3
    ;   Current \== 0
    ->  Number = Current
    ;   default_number(Row, Number)
    ),
    set_if_unset(scon#number, Number, Row),
    (   Regular == true
    ->  set_if_unset(scon#person, person#third, Row)
    ;   true
    ).

%!  default_number(+Row, -Number:integer) is det.
%
%   A noun is singular unless its saved form can only be plural.

default_number(Row, Number) :-
    saved_form(Row, Form),
    (   memberchk(Form, [12, 13, 14, 15, 16, 18, 19, 24, 26, 27, 36, 57, 85, 87])
    ->  Number = number#plural
    ;   Number = number#singular
    ).

set_if_unset(Scon, Value, Row) :-
    (   scon(Row, Scon, 0)
    ->  set_scon(Scon, Value, Row)
    ;   true
    ).

case_operand(-99, Case) :-
    !,
    register(case, Case).
case_operand(Operand, Case) :-
    scon_operand(scon#inflection, Operand, Case).

phrase_noun(Case, Swork) :-
    field(swork:head, Swork, Head),
    rows(Swork, Rows),
    alternate_target(Swork, Rows, []),
    (   state(pass, 4)
    ->  true
    ;   become_head(Swork),
        use_preset_case(Swork, Rows),
        remember_noun(Head),
        include(live, Rows, Live),
        maplist(copy_scons([scon#gender, scon#number, scon#person], Head), Live)
    ),
    (   Case \== 0,
        ( unlocked(Head) ; \+ state(pass, 4) )
    ->  case_operand(Case, Value),
        maplist(set_unlocked(scon#inflection, Value), Rows),
        remember_noun(Head)
    ;   true
    ).

%!  alternate_target(+Swork, +Rows:list, +Also:list(pair)) is det.
%
%   The first time that a noun or verb is loaded in its alternate class, Rows take that target's gender, and the
%   Scon-Value pairs of Also.

alternate_target(swork(_, _, _, Word, Head, _), Rows, Also) :-
    (   scon(Head, scon#alternate_class, 2),
        scon(Head, scon#kind, Class),
        between(wc#noun, wc#verb, Class),
        word_of(Word, gender, Gender),
        Gender \== used
    ->  include(live, Rows, Live),
        maplist(set_scons([scon#gender-Gender|Also]), Live),
        set_word(Word, gender, used)
    ;   true
    ).

%!  preset_case(+Operand:integer) is semidet.
%
%   Give the next head noun a source case, or that of a pointed preposition. Its phrase is then locked.

preset_case(Operand) :-
    (   Operand < -70
    ->  pointed_head(Operand, Head),
        saved_form(Head, Case)
    ;   Case = Operand
    ),
    set_state(noun_case, Case).

use_preset_case(Swork, Rows) :-
    state(noun_case, Case),
    field(swork:head, Swork, Head),
    (   Case \== 0,
        live(Head)
    ->  set_scon(scon#source_case, Case, Head),
        number_for_preset(Case, Swork),
        maplist(settle(Case, Head), Rows)
    ;   true
    ),
    (   state(suppressed, false)
    ->  set_state(noun_case, 0)
    ;   true
    ).

number_for_preset(Case, swork(Class, _, Form, Word, Head, _)) :-
    scon(Head, scon#overflow_2b, Overflow),
    (   scon(Head, scon#source_feature, 9)
    ->  set_scon(scon#inflection, 4, Head)
    ;   Overflow =< 3,
        (   Case =< 4
        ->  number_in_case(Case, Word, Number)
        ;   ambiguous_case_number(Case, Class, Form, Number)
        ),
        Number > 0
    ->  set_scon(scon#number, Number, Head)
    ;   true
    ).

settle(Case, Head, Row) :-
    (   live(Row)
    ->  copy_scons([scon#gender, scon#number, scon#person], Head, Row),
        (   word_of(Row, number, _)
        ->  set_if_unset(scon#source_case, Case, Row)
        ;   true
        ),
        lock_row(Row)
    ;   true
    ).
