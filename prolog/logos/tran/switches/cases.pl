:- module(logos_cases,
          [ load_with_case/3,           % +Mode, +Code, +Operand
            take_source_case/2,         % +Case, +Pointer
            recompute_number/2          % +Pointer, +Case
          ]).
:- encoding(utf8).
:- use_module('../../../fields').
:- use_module('../../names').
:- use_module('../classes').
:- use_module('../output').
:- use_module('../rows').
:- use_module('../state').
:- use_module('../sworks').
:- use_module(features).
:- use_module(heads).
:- use_module(loads).
:- use_module(registers).

/** <module> Giving a phrase its case, and the number that its form has in that case
*/

%!  load_with_case(+Mode:integer, +Code:integer, +Operand:integer) is semidet.
%
%   Load an element, constant or VC, and set its case or tense. With a pointer for Code, nothing is loaded. Mode is
%   the value, a pointer to the element that has it, -99 for the current case, -98 for the last head noun's, 0 to
%   take only the number from the current case, or 50 for an adjective or adverb that may be compared.

load_with_case(Mode, Code, Operand) :-
    (   Code > 10
    ->  load_any(Code, Operand),
        case_of_newest(Mode, Code)
    ;   pointer(Code)
    ->  pointed(Code, Swork),
        comparison(Mode, Swork, Operand, Case, Alternate, _),
        (   between(1, 4, Alternate)
        ->  all_rows(Swork, Rows),
            exclude(vc_row, Rows, Words),
            maplist(set_unlocked(scon#alternate_class, Alternate), Words)
        ;   true
        ),
        phrase_case(Case, Swork)
    ;   first_pass
    ->  first_loaded(Code, Operand, load_word(Mode, Operand))
    ;   first_loaded(Code, Operand, load_phrase(Mode, Operand))
    ).

case_of_newest(Mode, Code) :-
    newest_row(Row),
    (   first_pass
    ->  (   Code =< 120
        ->  word_case(Mode, swork(0, 0, 0, Row, Row, []), false)
        ;   true
        ),
        forget_case
    ;   (   Mode == 0,
            \+ state(pass, 2)
        ->  register(case, Case)
        ;   case_value(Mode, Case)
        )
    ->  set_scon(scon#inflection, Case, Row)
    ;   true
    ).

case_value(Mode, Case) :-
    (   Mode > 0
    ->  Case = Mode
    ;   Mode == -99
    ->  register(case, Case)
    ;   Mode == -98
    ->  (   noun_register(case, 0)
        ->  main_case(Case)
        ;   noun_register(case, Case)
        )
    ;   pointer(Mode),
        pointed_scon(Mode, scon#inflection, Case)
    ).

% Comparatives and superlatives

% An adjective that has no alternate word class. Where it is used as an adverb, it keeps its own target.
plain_adjective(Head, Overflow) :-
    scon(Head, scon#superset, Superset),
    (   Superset == 15
    ;   Superset-Overflow == 14-4
    ;   Superset == 16,
        Overflow \== 14
    ),
    !.

% Content is the "more" or "most" to put before a compared word. If the target has forms of its own for the
% degrees, it is 0, and Case becomes 5 or 6 to ask for them.
degree(Mode, swork(Class, _, _, Word, Head, _), Content, Case) :-
    degree_word(Head, Analytic),
    scon(Head, scon#superset, Superset),
    (   Mode == 50
    ->  Content-Case = Analytic-Mode
    ;   between(13, 16, Superset),
        memberchk(Class, [wc#noun, wc#adjective, wc#pronoun, wc#second_adverb, wc#nested_noun, wc#determiner,
                          wc#second_determiner]),
        scon(Word, scon#target_pat, Pat),
        (   Superset == 13,
            Pat \== 34
        ->  ( first_pass ; between(30, 35, Pat) ),
            scon(Head, scon#overflow_3b, Degree),
            Content = 0,
            Case is Degree - 3
        ;   Content-Case = Analytic-Mode
        )
    ),
    !.

% TRAN1

load_word(Mode, Given, Swork) :-
    field(swork:head, Swork, Row),
    word_of(Row, overflow, Overflow),
    (   Mode == 50,
        plain_adjective(Row, Overflow)
    ->  Operand = 0
    ;   Operand = Given
    ),
    (   degree(Mode, Swork, Content, Case)
    ->  degree_vc(Content)
    ;   Case = Mode
    ),
    load_swork(Swork, Operand, none),
    state(entries, [entry(Address, _, _)|_]),
    (   Address > -120
    ->  word_case(Case, Swork, true)
    ;   word_case(Case, Swork, false)
    ),
    forget_case,
    (   Mode == 50,                 % A participle used as an adverb takes a suffix.
        scon(Row, scon#superset, 15),
        between(-99, 130, Address)
    ->  emit(entry(-864, Row, 0)),
        emit(entry(-233, Row, 0))
    ;   true
    ).

word_case(Mode, Swork, OwnTarget) :-
    field(swork:head, Swork, Row),
    (   Mode \== 50,
        live(Row),
        number_is_free(Row)
    ->  state(rule_start, Start),
        set_state(spread_from, Start),
        scon(Row, scon#kind, Kind),
        word_agreement(Kind, Mode, Swork, OwnTarget),
        (   case_value(Mode, Case)
        ->  set_scon(scon#inflection, Case, Row)
        ;   true
        )
    ;   true
    ).

word_agreement(Kind, Mode, Swork, OwnTarget) :-
    Swork = swork(Class, _, Form, _, Row, _),
    (   memberchk(Kind, [wc#noun, wc#nested_noun])
    ->  (   source_number(Mode, Class, Form, Row, Number)
        ->  true
        ;   default_number(Row, Number)
        ),
        set_scons([scon#number-Number, scon#person-person#third], Row),
        (   OwnTarget == true
        ->  word_of(Row, overflow, Gender),
            set_scon(scon#gender, Gender, Row)
        ;   true
        )
    ;   Kind == wc#auxiliary,
        auxiliary_number(Form, Number)
    ->  set_scon(scon#number, Number, Row),
        set_state(verb_number, number#singular)
    ;   register(gender, Gender),
        register(person, Person),
        set_scons([scon#gender-Gender, scon#person-Person], Row)
    ).

auxiliary_number(Form, number#plural) :-
    memberchk(Form, [1, 4, 5, 8, 16, 17, 19]).
auxiliary_number(Form, number#singular) :-
    memberchk(Form, [2, 3, 6, 7, 9, 13]).

% Overflow 2b above 3 means that the target has only one number.
number_is_free(Row) :-
    scon(Row, scon#overflow_2b, Overflow),
    Overflow =< 3.

source_number(Mode, Class, Form, Word, Number) :-
    (   Mode == 0
    ->  main_case(Case),
        between(2, 7, Case)
    ;   between(1, 4, Mode),
        Case = Mode
    ),
    (   Case =< 4
    ->  number_in_case(Case, Word, Number)
    ;   ambiguous_case_number(Case, Class, Form, Number)
    ).

% Later passes

load_phrase(Mode, Given, Swork) :-
    comparison(Mode, Swork, Given, Case, Operand, Degree),
    load_swork(Swork, Operand, Degree),
    phrase_case(Case, Swork).

comparison(Mode, Swork, Given, Case, Operand, Degree) :-
    state(pass, Pass),
    Swork = swork(_, _, _, _, Head, Entries),
    scon(Head, scon#overflow_2b, Overflow),
    (   Mode == 50,
        Pass \== 3,
        plain_adjective(Head, Overflow)
    ->  Case-Operand-Degree = 50-0-adjectives
    ;   Mode-Pass == 50-4
    ->  Case-Operand-Degree = 50-Given-adjectives
    ;   Pass == 2,
        degree(Mode, Swork, Content, Case)
    ->  Operand = Given,
        (   member(Entry, Entries),
            field(entry:address, Entry, address#degree_vc)
        ->  set_field(entry:content, Entry, Content),
            Degree = none
        ;   Content == 0
        ->  Degree = none
        ;   Degree = head(Content)
        )
    ;   Case-Operand-Degree = Mode-Given-none
    ).

phrase_case(Mode, Swork) :-
    state(pass, Pass),
    field(swork:head, Swork, Head),
    (   Pass < 4,
        unlocked(Head)
    ->  main_case(Source),
        set_scon(scon#source_case, Source, Head),
        spread_scon(unset, scon#source_case, Swork)
    ;   true
    ),
    (   Mode == 50,
        Pass \== 3
    ->  true
    ;   all_rows(Swork, Rows),
        (   Pass == 4,
            scon(Head, scon#kind, wc#verb)        % A verb that is translated as a noun is singular.
        ->  alternate_target(Swork, Rows, [scon#number-number#singular])
        ;   alternate_target(Swork, Rows, [])
        ),
        head_number(Pass, Mode, Swork),
        (   Pass == 2
        ->  maplist(follow_head(Mode, Head), Rows)
        ;   true
        ),
        target_case(Pass, Mode, Swork)
    ).

% Give the head the number that its form has in the case. If that is the current case (Mode 0), the number is final,
% so the head is locked unless it is an adjective.
head_number(Pass, Mode, swork(Class, _, Current, Word, Head, _)) :-
    scon(Head, scon#kind, Kind),
    (   Pass == 3
    ->  saved_form(Word, Form)
    ;   Form = Current
    ),
    (   \+ scon(Head, scon#number, number#plural),
        number_is_free(Head),
        nominal(Pass, Kind),
        Pass-Mode \== 4-0,
        source_number(Mode, Class, Form, Word, Number)
    ->  (   Number > 0
        ->  set_scon(scon#number, Number, Head)
        ;   true
        ),
        (   Mode == 0,
            scon(Head, scon#superset, Superset),
            \+ between(13, 16, Superset)
        ->  lock_row(Head)
        ;   true
        )
    ;   true
    ).

nominal(Pass, Kind) :-
    (   memberchk(Kind, [wc#noun, wc#pronoun, wc#set_aside, wc#nested_noun])
    ->  true
    ;   memberchk(Pass-Kind, [2-wc#adjective, 4-wc#relative_head])
    ).

follow_head(Mode, Head, Row) :-
    (   live(Row)
    ->  copy_scons([scon#gender, scon#number, scon#person], Head, Row),
        (   Mode > 0
        ->  renumber_noun(Mode, Row)
        ;   true
        )
    ;   true
    ).

renumber_noun(Case, Row) :-
    (   scon(Row, scon#kind, wc#noun)
    ->  number_in_case(Case, Row, Number),
        set_scon(scon#number, Number, Row)
    ;   true
    ).

target_case(Pass, Mode, Swork) :-
    Swork = swork(Class, _, _, _, Head, Entries),
    (   scon(Head, scon#format, 7)
    ->  true
    ;   live(Head),
        (   Pass-Mode == 4-0
        ->  scon(Head, scon#inflection, 0),
            register(case, Case)
        ;   case_value(Mode, Case)
        )
    ->  (   Class-Case == wc#verb-Mode
        ->  Verb = true
        ;   Verb = false
        ),
        maplist(entry_case(Pass, Verb, Case), Entries),
        all_rows(Swork, Rows),
        exclude(same_term(Head), Rows, Others),
        maplist(renumber_noun(Case), Others),
        (   Case == Mode,
            Pass < 4
        ->  forget_case
        ;   true
        )
    ;   \+ live(Head),
        pointer(Mode)
    ->  pointed_scon(Mode, scon#inflection, Case),
        maplist(locked_entry_case(Pass, Case), Entries)
    ;   true
    ).

entry_case(Pass, Verb, Case, Entry) :-
    field(entry:row, Entry, Row),
    (   unlocked(Row),
        \+ ( Verb == true, vc_row(Row) )
    ->  inner_rows(Entry, All),
        (   Pass == 4,              % TRAN4 gives no case to an adjective in a VC's group.
            Case > 0
        ->  exclude(adjective, All, Inner)
        ;   Inner = All
        ),
        include(unlocked, [Row|Inner], Rows),
        maplist(set_case_unless_compared(Pass, Case), Rows)
    ;   true
    ).

adjective(Row) :-
    scon(Row, scon#kind, Kind),
    abs(Kind) =:= wc#adjective.

locked_entry_case(Pass, Case, Entry) :-
    field(entry:row, Entry, Row),
    inner_rows(Entry, All),
    include(unlocked, All, Inner),
    maplist(set_case_unless_compared(Pass, Case), [Row|Inner]),
    lock_row(Row),
    (   Pass > 2
    ->  maplist(lock_row, Inner)
    ;   true
    ).

% An adjective's scon#inflection holds its degree, which a case must not overwrite.
set_case_unless_compared(Pass, Case, Row) :-
    (   Pass \== 3,
        adjective(Row),
        scon(Row, scon#inflection, Degree),
        Degree > 0
    ->  true
    ;   set_scon(scon#inflection, Case, Row)
    ).

%!  take_source_case(+Case:between(1, 4), +Pointer:integer) is semidet.
%
%   The pointed noun phrase is in Case in the source. Give it the number that its form has in that case. After TRAN1,
%   also note the case in scon#source_case.

take_source_case(Case, Pointer) :-
    pointed(Pointer, Swork),
    Swork = swork(Class, _, _, Word, Head, Entries),
    number_in_case(Case, Word, Number),
    scon(Head, scon#kind, Kind),
    state(pass, Pass),
    (   Pass == 1
    ->  (   memberchk(Class, [wc#noun, wc#nested_noun]),
            number_is_free(Head),
            Number \== 0
        ->  set_scon(scon#number, Number, Head)
        ;   true
        )
    ;   Kind \== wc#adjective,
        nominal(Pass, Kind)
    ->  (   unlocked(Word)
        ->  set_scon(scon#source_case, Case, Word),
            spread_scon(unset, scon#source_case, Swork)
        ;   true
        ),
        (   number_is_free(Head),
            Number > 0
        ->  foldl(entry_number(Case), Entries, Number, _)
        ;   true
        )
    ;   true
    ).

% In a coordination each noun has its own number, which holds until the next noun.
entry_number(Case, Entry, Number0, Number) :-
    field(entry:row, Entry, Row),
    row_number_in_case(Case, Row, Number0, Number),
    (   unlocked(Row)
    ->  inner_rows(Entry, Inner),
        foldl(row_number_in_case(Case), Inner, Number, _)
    ;   true
    ).

row_number_in_case(Case, Row, Number0, Number) :-
    (   scon(Row, scon#kind, wc#noun)
    ->  number_in_case(Case, Row, Number)
    ;   Number = Number0
    ),
    set_unlocked(scon#number, Number, Row).

%!  recompute_number(+Pointer:integer, +Case:integer) is semidet.
%
%   Give each unlocked noun of a phrase the number that its form has in Case.

recompute_number(Pointer, Case) :-
    pointed(Pointer, Swork),
    rows(Swork, Rows),
    maplist(recompute(Case), Rows).

recompute(Case, Row) :-
    (   scon(Row, scon#kind, Kind),
        nominal(4, Kind),
        number_in_case(Case, Row, Number),
        Number > 0
    ->  set_scon(scon#number, Number, Row)
    ;   true
    ).
