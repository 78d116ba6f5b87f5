:- encoding(utf8).
:- use_module('../apertium/actions').
:- use_module('../apertium/memo').

:- dynamic seen/1.

:- begin_tests(apertium).

test(case_of, Cases == [aa, aa, 'Aa', 'Aa', 'AA']) :-
    maplist(case_of, ['', aB, 'A', 'ABc', 'AbC'], Cases).

test(tags_keep_their_case, Cased == 'SACAR<vblex># DE') :-
    copy_lemma_case('AA', 'sacar<vblex># de', Cased).

test(a_new_lemma_may_bring_tags, Word == w(b, '<x><n>', '', '')) :-
    duplicate_term(w(a, '<n>', '', ''), Word),
    set_part(lem, 1, Word, 'b<x>').

test(an_absent_part_is_not_set, fail) :-
    set_part(lemq, 1, w(a, '<n>', '', ''), '# b').

test(only_large_memo_tables_are_emptied) :-
    remember(user:seen(0)),
    trim_memos,
    once(user:seen(0)),
    forall(between(1, 50000, Number), remember(user:seen(Number))),
    trim_memos,
    \+ user:seen(_).

:- end_tests(apertium).
