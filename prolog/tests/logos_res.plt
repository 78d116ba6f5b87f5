:- encoding(utf8).
:- use_module('../fields').
:- use_module('../logos/watch').
:- use_module('../logos/res/res').
:- use_module('../logos/res/recoding').
:- use_module('../logos/res/state').
:- use_module('../logos/res/changes').
:- use_module('../logos/res/cells').
:- use_module('../logos/res/ahead').

:- dynamic no_rules:res_start/5.

% A word's readings are Class-Superset-Set-Form-Gender.
coded(Text-Codes, word(Text, 0, 0, Readings)) :-
    findall(reading(Class, Superset, Set, 0, Form, Gender, 0, 0, 0, 0, none),
            member(Class-Superset-Set-Form-Gender, Codes), Readings).

sentence(Middle, Words) :-
    append([[bos-[20-1-1-1-0]], Middle, ['?'-[20-10-10-9-0]]], All),
    maplist(coded, All, Words).

resolved(Middle, Resolved) :-
    sentence(Middle, Words),
    start_watch([], []),
    resolve(no_rules, Words, Resolved).

second_word(Codes, State, Readings) :-
    sentence([w-Codes], Input),
    recoded(Input, Words),
    new_state(no_rules, Words, State),
    word_at(State, 2, Word),
    field(res_word:readings, Word, Readings).

subset_of(Reading, Subset) :-
    field(reading:subset, Reading, Subset).

:- begin_tests(logos_res).

test(gender_and_transitivity_stand_for_the_type, Types == [102, 31, 60]) :-
    second_word([1-5-91-8-2, 2-10-85-7-0, 2-11-60-3-0], _, Readings),
    maplist(code(type), Readings, Types).

test(the_first_reading_is_the_default, Open-Scons == [open, rejected]-[54-1, 61-1, 63-1]) :-
    resolved([der-[18-1-50-1-0, 14-5-50-1-0]], [_, resolved(_, Open, Scons), _]).

test(degree_moves_to_an_overflow, Reading == reading(4, 13, 80, 0, 2, 0, 0, 0, 9, 0, none)) :-
    resolved([beste-[4-13-80-22-0]], [_, resolved(word(_, _, _, [Reading]), _, _), _]).

test(a_question_marks_bos, Subset == 909) :-
    resolved([], [resolved(word(_, _, _, [Reading]), _, _), _]),
    subset_of(Reading, Subset).

test(capitals_reach_scon_62, Marks == [3-850, 4-864, 5-851]) :-
    Noun = [1-5-91-8-1],
    resolved(['Der'-Noun, 'Ärger'-Noun, 'USA'-Noun, 'Lesen'-[2-13-40-1-0], klein-Noun], Resolved),
    findall(At-Mark, ( nth1(At, Resolved, resolved(_, _, Scons)), memberchk(62-Mark, Scons) ), Marks).

test(the_input_is_left_alone, Words == Copy) :-
    sentence([beste-[4-13-80-22-0]], Words),
    duplicate_term(Words, Copy),
    start_watch([], []),
    resolve(no_rules, Words, _).

test(verbs_are_marked_by_their_rivals, Marks == [844, 845]) :-
    second_word([2-13-40-1-0, 2-10-40-1-0], State, Readings),
    mark_verbs(Readings),
    assertion(ahead(verb, State, 1)),
    assertion(ahead(no_verb, State, 2)),
    maplist(code(subchange), Readings, Marks).

test(res1_keeps_a_verb_unambiguous, Mark == 846) :-
    second_word([2-13-40-1-0], State, [Reading]),
    set_subchange(State, Reading, 844),
    set_subchange(State, Reading, 862),
    code(subchange, Reading, Mark).

test(a_relative_clause_has_its_own_cells, Values == [0, 8, 1]) :-
    second_word([1-5-91-8-1], State, _),
    fill_cell(State, 11, 1, 2, 0, _),
    fill_cell(State, 4, 0, 2, 1, _),
    maplist(cell(State), [4, 14, 13], Values).

:- end_tests(logos_res).
