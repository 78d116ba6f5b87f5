:- use_module('../apertium_dictionary/lookup').
:- use_module('../apertium_dictionary/direct').
:- use_module('../apertium_dictionary/entries').

% a<n> is y<n> or, from left to right only, x<n>. a<n><pl> is z.
tiny:entry(1, section(0), 1:1, [], [p([a, s('<n>')], [y, s('<n>')], 0)]).
tiny:entry(2, section(0), 2:1, [r(lr)], [p([a, s('<n>')], [x, s('<n>')], 0)]).
tiny:entry(3, section(0), 3:1, [], [p([a, s('<n>'), s('<pl>')], [z], 0)]).
tiny:lemma(a, lr, Number) :- between(1, 3, Number).
tiny:first_use(0'a, 0'y, lr, 1, 1).
tiny:first_use(0'a, 0'x, lr, 2, 2).
tiny:first_use(0'a, 0'z, lr, 3, 3).
:- dynamic tiny:stem/3, tiny:stem_length/2, tiny:weighed_by/3.

tiny_view(Direction, Disabled, view(tiny, Direction, variants('', '', '', ''), Disabled)).

tiny_matches(Disabled, Symbols, Found) :-
    tiny_view(lr, Disabled, View),
    word_matches(View, a, Symbols, Matches),
    findall(Length-Case-Number,
            ( member(Length-Translations, Matches), member(translation(_, _, Case, [[Number]]), Translations) ),
            Found).

:- begin_tests(apertium_dictionary).

test(the_longest_match_comes_first, Found == [3-exact-3, 2-exact-1, 2-exact-2]) :-
    tiny_matches([], [0'a, '<n>', '<pl>'], Found).

test(a_capital_matches_its_small_letter, Found == [2-folded-2]) :-
    tiny_matches([1], [0'A-0'a, '<n>', '<sg>'], Found).

test(letters_may_follow_the_match, Found == [2-exact-1, 2-exact-2]) :-
    tiny_matches([], [0'a, '<n>', 0'#], Found).

test(only_a_sole_translation_is_direct, Answers == [sole(1, folded, [z]), open, unknown]) :-
    tiny_view(lr, [], View),
    findall(Answer,
            ( member(Tags, [['<n>', '<pl>', '<x>'], ['<n>'], ['<x>']]),
              sole_translation(View, a, 'A', Tags, Answer)
            ),
            Answers).

test(a_restriction_is_an_obstacle, all(Number-Obstacle == [2-r(lr)])) :-
    tiny_view(rl, [], View),
    between(1, 3, Number),
    obstacle(View, Number, Obstacle).

:- end_tests(apertium_dictionary).
