:- encoding(utf8).
:- use_module('../logos/watch').
:- use_module('../logos/semtab/matching').
:- use_module('../logos/semtab/sending').
:- use_module('../logos/tran/state').
:- use_module('../logos/tran/sworks').
:- use_module('../logos/tran/words').
:- use_module('../logos/tran/switches/flags').
:- use_module('../logos/tran/switches/phrases').
:- use_module('../logos/tran/switches/semtab').

:- dynamic no_semtab:override/7, no_semtab:semtab_rule/5.

no_semtab:semtab_governing(305).

% A word is Class-Superset-Set-Subset-Form-Gender. The first is at position 2.
sentence(Pass, Middle) :-
    append([[20-1-1-0-1-0], Middle, [20-10-10-0-1-0]], All),
    maplist(coded, All, Resolved),
    start_watch([], []),
    start_state(no_semtab),
    enter_words(Resolved),
    start_pass(Pass).

coded(Class-Superset-Set-Subset-Form-Gender, resolved(word(w, 0, 0, [Reading]), [open], [])) :-
    Reading = reading(Class, Superset, Set, Subset, Form, Gender, 0, 0, 0, 0, target(0, 0, 0, 0, 0, 0, 0)).

seen(Pass, Middle, Sent, Seen) :-
    sentence(Pass, Middle),
    sent_words(Sent, [key(2, 0, 0)], Words),
    findall(Class-Type-Form, member(word(_, _, Class, [_, _, Type], Form, _), Words), Seen).

:- begin_tests(logos_semtab).

test(a_noun_is_also_filed_under_its_superset, Keys == [key(1, 501, 91), key(1, 91, 91), key(1, 5, 5)]) :-
    sentence(2, [7-5-91-501-8-0]),
    index_keys(2, Keys).

test(the_class_of_the_index,
     [ forall(member(Pass-Word-Expected,
                     [ 1-(6-3-40-0-1-0)-6, 2-(6-3-40-0-1-0)-1, 3-(8-3-40-0-1-0)-1, 4-(8-3-40-0-1-0)-8,
                       1-(1-13-40-0-1-0)-4, 1-(1-7-40-0-1-0)-2, 1-(4-13-40-740-1-0)-2,
                       1-(11-3-40-250-1-0)-13, 1-(11-3-40-305-1-0)-19
                     ])),
       Class == Expected
     ]) :-
    sentence(Pass, [Word]),
    index_keys(2, [key(Class, _, _)|_]).

test(a_form_may_be_given_or_stand_for_the_gender, Seen == [1-501-94, 1-102-8, 4-501-97]) :-
    seen(2, [1-5-91-501-8-2], [2-94, 2-(-91), 2-97], Seen).

test(a_pronominal_adverb_is_a_preposition_with_an_object, Seen == [13-250-5, 1-995-38]) :-
    seen(2, [19-3-76-250-1-0], [2-0], Seen).

test(a_relative_pronoun_has_the_case_that_its_nouns_gender_allows,
     [ forall(member(Pass-Gender-Expected, [2-1-1, 2-2-3, 2-3-17, 3-1-17])), Seen == [1-101-Expected] ]) :-
    seen(Pass, [1-5-91-0-8-Gender, 18-1-50-101-1-0], [3-0], Seen).

test(an_element_gives_up_a_word_that_a_later_one_needs, all(Numbers == [[2, 1]])) :-
    sentence(2, [1-5-91-0-8-0, 1-3-60-0-8-0]),
    sent_words([2-0, 3-0], [key(4, 0, 0)], Words),
    match_elements([e(2, free, [1], any, any), e(3, free, [1], type(91), any)], Words, Matched, []),
    maplist(arg(1), Matched, Numbers).

test(only_tran3_gives_the_remembered_element_its_new_codes_back,
     [ forall(member(Pass-Expected, [2-91, 3-60])), Set-Cell-Flow == Expected-0-next ]) :-
    sentence(Pass, [1-5-91-501-8-0]),
    remember_element(-82),
    change_swork(-82, 0, 60, 0),
    set_cell(2, 1),
    call_semtab(1, -82, 20, [(-99)-0], Flow),
    pointed_scon(-82, 11, Set),
    cell(2, Cell).

:- end_tests(logos_semtab).
