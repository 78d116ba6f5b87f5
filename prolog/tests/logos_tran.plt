:- encoding(utf8).
:- use_module('../logos/watch').
:- use_module('../logos/tran/backspace').
:- use_module('../logos/tran/classes').
:- use_module('../logos/tran/output').
:- use_module('../logos/tran/patterns').
:- use_module('../logos/tran/rows').
:- use_module('../logos/tran/sieve').
:- use_module('../logos/tran/state').
:- use_module('../logos/tran/sworks').
:- use_module('../logos/tran/words').
:- use_module('../logos/tran/switches/comparisons').
:- use_module('../logos/tran/switches/features').
:- use_module('../logos/tran/switches/loads').

:- dynamic small_tran:override/7.

% Nouns of form 8 are in superforms 81 and 94, and those of form 3 in 81 alone.
small_tran:superforms(8, noun, Bits) :-
    Bits is 1 << 81 \/ 1 << 94.
small_tran:superforms(3, noun, Bits) :-
    Bits is 1 << 81.

small_tran:candidate(7, 1, 2, _, _, 94, 0, 0b110, 0, object_and_verb).
small_tran:candidate(7, 1, _, _, _, 0, 0, 0b1010, 0, adverb_somewhere).
small_tran:candidate(7, 1, _, _, _, 0, 0, 0b10, 0b100000, superset_5_somewhere).

% A word is Class-Superset-Form. The first is at position 2, and is element 1.
coded_sentence(Pass, Middle) :-
    append([[20-1-1], Middle, [20-10-1]], All),
    maplist(resolved_word, All, Resolved),
    start_watch([], []),
    start_state(small_tran),
    enter_words(Resolved),
    start_pass(Pass),
    set_states([origin-2, frame-frame(1, [])]).

resolved_word(Class-Superset-Form, resolved(word(w, 0, 0, [Reading]), [open], [])) :-
    Reading = reading(Class, Superset, 50, 0, Form, 0, 0, 0, 0, 0, target(0, 0, 0, 0, 0, 0, 0)).

:- begin_tests(logos_tran).

test(a_negative_class_depends_on_the_pass, Passes == [1, 2]) :-
    findall(Pass,
            ( between(1, 4, Pass), coded_sentence(Pass, [4-13-1]), swork_at(2, Swork), in_negative_class(-2, Swork) ),
            Passes).

test(a_stretch_is_lazy_and_not_reconsidered,
     [ forall(member(Words-Expected,
                     [ [14-5-1, 1-5-1, 2-3-1]-[2-(-1)],
                       [14-5-1, 4-13-1, 1-5-1, 1-5-1, 2-3-1]-[2-1],
                       [14-5-1, 3-4-1, 1-5-1, 2-3-1]-none
                     ])),
       true(Found == Expected)
     ]) :-
    coded_sentence(1, Words),
    Pattern = [e(14, any, any), stretch(e(-4, any, any), 101), e(1, any, any), e(2, any, any)],
    (   match_pattern(Pattern, 4, scope(2, 9, 9, 0), _, Stretches)
    ->  Found = Stretches
    ;   Found = none
    ).

test(the_sieve,
     [ forall(member(Words-Expected,
                     [ [1-5-8, 2-3-1]-[object_and_verb, superset_5_somewhere],
                       [1-3-3, 2-3-1]-[],
                       [1-3-8, 1-3-8, 3-4-1]-[adverb_somewhere]
                     ])),
       true(Rules == Expected)
     ]) :-
    coded_sentence(2, Words),
    sieve(2, Sieve),
    findall(Rule, candidate(Sieve, 7, Rule), Rules).

test(backspaces, [forall(member(Backspaces-Expected, [[]-5, [back(1, false)]-4, [back(101, false)]-3])),
                  true(Resume == Expected)]) :-
    coded_sentence(3, [1-5-8, 2-3-1, 1-5-8]),
    set_state(match, match(1, 2, 5, 3, [])),
    plan_resumption(Backspaces, false),
    state(resume, Resume).

test(a_locked_row_keeps_only_its_agreement, Values == [0, 7]) :-
    coded_sentence(2, [1-5-8]),
    lock(-81),
    write_scons(-81, [5-2, 30-7]),
    maplist(pointed_scon(-81), [5, 30], Values).

test(a_cell_packs_agreement, Values == [213, 2, 1, 3]) :-
    coded_sentence(2, [1-5-8, 2-3-1]),
    write_scons(-81, [4-2, 6-3]),
    set_cell(9, -81, 456),
    write_scons(-82, [456-9]),
    cell(9, Packed),
    maplist(pointed_scon(-82), [4, 5, 6], Unpacked),
    Values = [Packed|Unpacked].

test(tran1_inhibits_a_constant_once, [forall(member(Pass-Expected, [1-1, 2-0])), true(Count == Expected)]) :-
    coded_sentence(Pass, [1-5-8]),
    inhibit(400),
    maplist(load_constant(400), [0, 0]),
    entries_since(0, Entries),
    length(Entries, Count).

test(the_subject, [forall(member(Words-Expected, [ [1-3-8, 2-2-1, 1-5-8]-jump(9),
                                                    [1-5-8, 2-2-1, 1-3-8]-next,
                                                    [1-5-8, 2-2-1, 1-3-3]-jump(9)
                                                  ])),
                   true(Flow == Expected)]) :-
    coded_sentence(4, Words),
    if_second_is_subject(-81, -82, -83, 9, Flow).

test(an_action_that_fails_leaves_no_trace, Value == 0) :-
    coded_sentence(2, [1-5-8]),
    \+ write_scons(-81, [30-7, 31-(-89)]),
    pointed_scon(-81, 30, Value).

:- end_tests(logos_tran).
