:- module(logos_agreement,
          [ set_case/1,                 % +Operand
            set_agreement/3,            % +Gender, +Number, +Person
            set_number/1,               % +Number
            set_tense/1,                % +Tense
            reset_clause/1,             % +Operand
            enter_relative/2,           % +Kind, +Case
            inflect/5,                  % +Gender, +Number, +Person, +Case, +Target
            inflect_swork/5,            % +Gender, +Number, +Person, +Case, +Swork
            agree_with_head/1,          % +Pointer
            agree_with_subject/2,       % +Subject, +Verb
            spread_agreement/1,         % +VerbScons
            finish_rule/0
          ]).
:- encoding(utf8).
:- use_module('../../../fields').
:- use_module('../../names').
:- use_module('../output').
:- use_module('../rows').
:- use_module('../state').
:- use_module('../sworks').
:- use_module(loads).
:- use_module(registers).

/** <module> Gender, number, person, and case or tense: SCONs 4 to 7
*/

%!  set_case(+Operand:integer) is semidet.
%
%   Set the current case: to Operand, to a pointed preposition's saved form, or for 0 to that of the next load.

set_case(0) :-
    !,
    set_state(on_load, take_case).
set_case(Operand) :-
    (   Operand > 0
    ->  Case = Operand
    ;   pointed_head(Operand, Head),
        saved_form(Head, Case)
    ),
    set_register(case, Case).

%!  set_agreement(+Gender:integer, +Number:integer, +Person:integer) is semidet.
%!  set_number(+Number:integer) is det.
%!  set_tense(+Tense:integer) is det.
%
%   Set the agreement, number or tense that the next verb or noun to be loaded takes. After TRAN1, set_agreement/3
%   does nothing unless the current case is the nominative.

set_agreement(Gender, Number, Person) :-
    (   ( first_pass ; register(case, 1) )
    ->  maplist(set_from, [gender-scon#gender, number-scon#number, person-scon#person], [Gender, Number, Person]),
        set_state(agreement_set, true)
    ;   true
    ).

set_from(_, 0) :-
    !.
set_from(Name-Scon, Operand) :-
    scon_operand(Scon, Operand, Value),
    set_register(Name, Value).

set_number(Number) :-
    set_register(number, Number).

set_tense(Tense) :-
    set_state(tense, Tense).

%!  reset_clause(+Operand:integer) is det.
%
%   Forget case, tense and agreement, as at the start of a clause.

reset_clause(_) :-
    (   first_pass
    ->  Case = 0
    ;   Case = 1,
        enable_article
    ),
    state(flags, Flags0),
    subtract(Flags0, [left_parenthesis, genitive], Flags),
    set_states([ relative-0, main-agreement(0, 0, person#third, Case), inner-agreement(0, 0, person#third, 1),
                 noun-agreement(0, 0, person#third, 1), tense-0, alternate-0, agreement_set-false, noun_case-0,
                 flags-Flags
               ]).

%!  enter_relative(+Kind:integer, +Case:integer) is det.
%
%   Switch to the registers of a relative clause. The next element to be loaded gets Case, unless that is 0.

enter_relative(Kind, Case) :-
    set_state(relative, Kind),
    (   Case \== 0
    ->  set_states([inner-agreement(0, 0, person#third, 1), on_load-give_case(Case)])
    ;   first_pass
    ->  set_state(inner, agreement(0, 0, person#third, 1))
    ;   true
    ).

%!  inflect(+Gender, +Number, +Person, +Case, +Target:integer) is semidet.
%
%   Inflect the unlocked rows of the phrase that Target points to, or else the newest row. An operand is 0 to keep
%   the value, a pointer, -99 for the current value or -98 for the last head noun's. If the head is locked, only a
%   case that a pointer gives is set.

inflect(Gender, Number, Person, Case, Target) :-
    (   Target < 0
    ->  pointed(Target, Swork),
        inflect_swork(Gender, Number, Person, Case, Swork)
    ;   first_pass,
        state(inhibited, Inhibited),
        memberchk(Target, Inhibited)
    ->  true
    ;   newest_row(Row),
        (   first_pass
        ->  inflect_swork(Gender, Number, Person, Case, swork(0, 0, 0, Row, Row, [entry(0, Row, 0)]))
        ;   maplist(inflect_rows(set_scon, [Row]),
                    [gender-scon#gender-Gender, number-scon#number-Number, person-scon#person-Person,
                     case-scon#inflection-Case])
        )
    ).

%!  inflect_swork(+Gender, +Number, +Person, +Case:integer, +Swork) is semidet.
%
%   As inflect/5 with a pointer to Swork.

inflect_swork(Gender, Number, Person, Case, Swork) :-
    Swork = swork(Class, _, _, _, Head, Entries),
    (   live(Head)
    ->  all_rows(Swork, Rows),
        maplist(inflect_rows(set_unlocked, Rows),
                [gender-scon#gender-Gender, number-scon#number-Number, person-scon#person-Person])
    ;   true
    ),
    (   \+ ( live(Head) ; pointer(Case) )
    ->  true
    ;   first_pass
    ->  inflect_rows(set_scon, [Head], case-scon#inflection-Case)
    ;   scon(Head, scon#format, 7)
    ->  true
    ;   foldl(case_bearers(Class), Entries, Bearers, []),
        inflect_rows(set_unlocked, Bearers, case-scon#inflection-Case)
    ).

% The rows of an entry that take the phrase's case or tense. The VCs of a verb do not take its tense.
case_bearers(Class, Entry, Rows, Rest) :-
    field(entry:row, Entry, Row),
    (   unlocked(Row),
        \+ ( Class == wc#verb, vc_row(Row) )
    ->  inner_rows(Entry, Inner),
        append([Row|Inner], Rest, Rows)
    ;   Rows = Rest
    ).

inflect_rows(_, _, _-_-0) :-
    !.
inflect_rows(Set, Rows, Name-Scon-Operand) :-
    (   Operand == -99
    ->  register(Name, Value)
    ;   Operand == -98
    ->  noun_register(Name, Value)
    ;   scon_operand(Scon, Operand, Value)
    ),
    maplist(call(Set, Scon, Value), Rows).

%!  agree_with_head(+Pointer:integer) is semidet.
%
%   Give a phrase the gender, number and person of the last head noun.

agree_with_head(Pointer) :-
    pointed(Pointer, Swork),
    rows(Swork, Rows),
    maplist(agree_with_noun, Rows).

agree_with_noun(Row) :-
    state(noun, agreement(Gender, Number, Person, _)),
    set_scons([scon#gender-Gender, scon#number-Number, scon#person-Person], Row).

%!  agree_with_subject(+Subject:integer, +Verb:integer) is semidet.
%
%   The verb takes the subject's gender and person. A target noun that has only one number gives it to both;
%   otherwise a subject whose form leaves its number open takes the verb's.

agree_with_subject(SubjectPointer, VerbPointer) :-
    pointed(SubjectPointer, Subject),
    pointed(VerbPointer, Verb),
    field(swork:head, Subject, Noun),
    Verb = swork(_, _, _, _, Finite, Entries),
    maplist(take_person(Noun), Entries),
    (   memberchk(entry(address#auxiliary_vc, _, -171), Entries),    % After an auxiliary, the verb is an infinitive.
        scon(Finite, scon#inflection, Tense),
        between(tense#present, tense#past, Tense)
    ->  set_scon(scon#inflection, tense#infinitive, Finite)
    ;   true
    ),
    rows(Subject, Rows),
    (   \+ state(pass, 3),
        scon(Noun, scon#overflow_2b, Overflow),
        between(4, 9, Overflow)
    ->  Number is (Overflow - 1) // 3,
        rows(Verb, VerbRows),
        maplist(set_unlocked(scon#number, Number), VerbRows),
        maplist(set_unlocked(scon#number, Number), Rows)
    ;   scon(Finite, scon#number, Number),
        take_number(Subject, Rows, Number)
    ).

take_person(Noun, Entry) :-
    Entry = entry(_, Row, Content),
    (   \+ unlocked(Row)
    ->  true
    ;   Content = group(_)
    ->  inner_rows(Entry, Rows),
        maplist(copy_scons([scon#gender, scon#person], Noun), Rows)
    ;   copy_scons([scon#gender, scon#person], Noun, Row)
    ).

take_number(swork(_, _, _, Word, Noun, _), Rows, Number) :-
    (   state(pass, 4),
        \+ unlocked(Noun)
    ->  (   forall(( member(Row, Rows), scon(Row, scon#kind, wc#noun) ), number_is_open(Row))
        ->  maplist(set_unlocked(scon#number, Number), Rows),
            maplist(lock_row, Rows)
        ;   true
        )
    ;   number_is_open(Word),
        Number \== 0,
        unlocked(Noun)
    ->  (   state(pass, 4)
        ->  include(live, Rows, Live),
            maplist(set_scon(scon#number, Number), Live)
        ;   set_scon(scon#number, Number, Noun),
            lock_row(Noun)
        ),
        lock_determiner(Noun, Rows)
    ;   true
    ).

number_is_open(Row) :-
    saved_form(Row, Form),
    memberchk(Form, [21, 22, 23, 28, 50, 56]).

lock_determiner(Noun, [First|_]) :-
    row_number(Noun, Number),
    Before is Number - 1,
    (   \+ same_term(First, Noun),
        numbered_row(Before, Row),
        scon(Row, scon#kind, wc#determiner)
    ->  lock_row(Row)
    ;   true
    ).

%!  spread_agreement(+VerbScons:list(integer)) is det.
%!  finish_rule is det.
%
%   When a phrase or a rule of TRAN1 ends, a head noun or verb that was loaded gives its agreement to the rest of
%   the phrase. At the end of a rule, a verb's tense only goes to words that have none.

spread_agreement(VerbScons) :-
    spread(VerbScons, _),
    state(written, Written),
    set_state(spread_from, Written).

finish_rule :-
    (   first_pass
    ->  spread([scon#gender, scon#number, scon#person], Agreeing),
        state(phrase, swork(_, _, _, _, Head, _)),
        maplist(default_tense(Head), Agreeing)
    ;   true
    ).

spread(VerbScons, Agreeing) :-
    (   take_state(spread_noun, true, false)
    ->  agreeing_rows(Rows),
        maplist(agree_with_noun, Rows)
    ;   true
    ),
    (   take_state(spread_verb, true, false)
    ->  agreeing_rows(Agreeing),
        state(phrase, swork(_, _, _, _, Head, _)),
        (   first_pass
        ->  Scons = VerbScons
        ;   Scons = [scon#gender, scon#number, scon#person]
        ),
        maplist(copy_scons(Scons, Head), Agreeing)
    ;   Agreeing = []
    ).

agreeing_rows(Rows) :-
    state(spread_from, Start),
    entries_since(Start, Entries),
    convlist(agreeing_row, Entries, Rows).

agreeing_row(entry(_, Row, _), Row) :-
    live(Row),
    \+ scon(Row, scon#format, 1).

default_tense(Head, Row) :-
    (   scon(Row, scon#inflection, 0),
        \+ vc_row(Row)
    ->  copy_scons([scon#inflection], Head, Row)
    ;   true
    ).
