:- use_module('../sentrans/affixes', []).
:- use_module('../sentrans/matching', []).

:- begin_tests(sentrans).

go(i(0, w, [r(0, v, [m(r, go, v, []), m(s, a, '', [odd]), m(s, b, '', [])])], 1, '', [])).

test(a_gap_passes_fewer_items_than_its_limit, all(Rest == [[a, b, c, d], [b, c, d], [c, d]])) :-
    sentrans_matching:gap(3, 1, [a, b, c, d], left([]), Rest, _).

test(an_affix_is_replaced_where_it_stood, Found-Text == m(s, a, '', [])-'v=go-x-b') :-
    go(Word),
    sentrans_affixes:strip(Word, s, is(a), hole, Found),
    sentrans_affixes:fill(Word, s, [m(s, x, '', [])]),
    sentrans_items:shown([Word], Text).

test(a_compound_root_goes_before_the_suffixes, Text == 'v=go--cart-a-b') :-
    go(Word),
    sentrans_affixes:attach(Word, m(c, cart, n, [])),
    sentrans_items:shown([Word], Text).

:- end_tests(sentrans).
