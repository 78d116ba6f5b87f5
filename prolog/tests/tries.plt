:- use_module('../tries').

:- begin_tests(tries).

test(a_value_is_replaced_and_its_atoms_released, Value-References == f(New)-0) :-
    atom_concat(old, 1, Old),
    atom_concat(new, 1, New),
    trie_new(Trie),
    trie_put(Trie, key, f(Old)),
    trie_put(Trie, key, f(New)),
    trie_lookup(Trie, key, Value),
    trie_destroy(Trie),
    '$atom_references'(Old, References).

:- end_tests(tries).
